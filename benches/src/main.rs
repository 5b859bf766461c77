//! libwheeler's shared library beside its peers. `docs/performance.md` has the method.
//!
//! It runs in a working folder that holds the unpacked data sets, and prints Markdown tables.

mod assemblers;
mod assembly;
mod building;
mod calls;
mod canonical;
mod colours;
mod data;
mod encodings;
mod jobs;
mod matching;
mod measure;
mod one_strand;
mod others;
mod ours;
mod programs;
mod queries;
mod releases;
mod screening;
mod sdsl;
mod sizes;
mod strings;
mod targets;
mod texts;
mod unitigs;

const PARTS: [(&str, fn()); 27] = [
    ("sizes", sizes::of_graphs),
    ("canonical", canonical::run),
    ("one-strand", one_strand::run),
    ("screening", screening::run),
    ("colours", colours::run),
    ("matching", matching::run),
    ("arrays", assemblers::own_arrays),
    ("annotations", assemblers::annotations),
    ("masks", assemblers::masks),
    ("texts", texts::all),
    ("releases", releases::run),
    ("recode", building::recoding),
    ("peers", one_strand::other_peers),
    ("others", others::run),
    ("assembly", assembly::tools),
    ("unitigs", unitigs::beside_peers),
    ("walks", unitigs::beside_one_strand),
    ("union", unitigs::union),
    ("jobs", jobs::all),
    ("limits", queries::limits),
    ("cpu", queries::cpu_paths),
    ("files", queries::files),
    ("ordering", building::ordering),
    ("builds", building::scaling),
    ("values", sizes::of_values),
    ("encodings", encodings::compare),
    ("hk", encodings::hk),
];

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["child", "build", who, path, threads, megabytes] => {
            building::build_in_child(who, path, threads.parse().unwrap(), megabytes.parse().unwrap());
        }
        ["child", "queries", path, layout] => queries::queries_in_child(path, layout),
        ref wanted => {
            let names = PARTS.map(|part| part.0);
            if let Some(unknown) = wanted.iter().find(|name| !names.contains(name)) {
                eprintln!("there is no part '{unknown}'; the parts are {}", names.join(", "));
                std::process::exit(2);
            }
            println!("libwheeler runs on the {} path.", ours::cpu_path());
            PARTS
                .iter()
                .filter(|(name, _)| wanted.is_empty() || wanted.contains(name))
                .for_each(|(_, run)| run());
            targets::list();
        }
    }
}
