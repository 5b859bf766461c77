//! Each query call in the working tree and in the releases, which `make bench` builds from git's history.

use crate::{
    calls::{Call, LOOK_UPS, OF_EITHER_STRAND, OF_ONE_STRAND, Queries, Subject},
    data,
    measure::{bits, race_each, row, table},
    ours::{AUTO, CANONICAL, FAST},
    targets::{at_least, at_most},
};
use std::path::{Path, PathBuf};

/// The most time that AUTO may take on a genome, over that of a release.
const TARGETS: [(&str, &str, f64); 7] = [
    ("`wg_sum`, out-degrees", "1.0.0", 1.5),
    ("`wg_search`, in-degrees", "1.0.0", 1.5),
    ("`wg_backward_step`, one vertex", "1.0.0", 1.0),
    ("`wg_backward_step`, up to 1,000", "1.0.0", 1.0),
    ("`wg_kmer_successors`", "1.0.0", 1.1),
    ("`wg_label_rank`", "1.0.0", 1.5),
    ("`wg_sum`, in-degrees", "1.1.0", 1.0),
];
/// Those of them that hold for noisy reads too.
const OF_ANY_DATA: [&str; 2] = ["`wg_label_rank`", "`wg_sum`, in-degrees"];
/// Two runs of the same code differ by up to this factor.
const NOISE: f64 = 1.1;

pub fn library(release: &str) -> PathBuf {
    format!("../releases/{release}/target/release/libwheeler.so").into()
}

pub fn current_library() -> PathBuf {
    Path::new(option_env!("WHEELER_RELEASE").unwrap_or_default()).join("libwheeler.so")
}

/// Each release with AUTO, the last one with FAST, and then the working tree with AUTO and with FAST.
fn subjects(releases: &[&str], fasta: &Path, flags: u32) -> Vec<Subject> {
    let mut all = vec![Subject::build(&library(releases[0]), fasta, flags, AUTO)];
    let current = current_library();
    let latest = library(releases[releases.len() - 1]);
    let later = releases[1..].iter().map(|release| (library(release), AUTO));
    for (library, encoding) in later.chain([(latest, FAST), (current.clone(), AUTO), (current, FAST)]) {
        // Releases choose other strands, and so other ids.
        all.push(match flags {
            CANONICAL => Subject::recode(&library, &all[0], encoding),
            _ => Subject::build(&library, fasta, flags, encoding),
        });
    }
    all
}

/// The time of each subject. All must give the same answers.
fn time(subjects: &[Subject], queries: &Queries, (name, count, work): Call) -> Vec<f64> {
    let mut answers = vec![Vec::new(); subjects.len()];
    let times = race_each(count, subjects.len(), |index| {
        answers[index].clear();
        work(&subjects[index], queries, &mut answers[index]);
    });
    assert!(answers.iter().all(|own| *own == answers[0]), "{name}: the answers differ");
    times
}

fn cells(numbers: &[f64], digits: usize) -> String {
    Vec::from_iter(numbers.iter().map(|number| format!("{number:.digits$}"))).join(" | ")
}

fn compare(name: &str, flags: u32, releases: &[&str], calls: &[Call]) {
    let graph = format!("{name}, {}", if flags == CANONICAL { "canonical" } else { "one strand" });
    table(
        &format!("Calls on {graph}, ns"),
        &format!("call | {} | its FAST | AUTO | FAST", releases.join(" | ")),
    );
    let subjects = subjects(releases, &data::fasta(name), flags);
    let queries = Queries::new(&data::sequences(name), &subjects[0], flags == CANONICAL);
    let size =
        |subject: &Subject| bits(subject.count("wg_graph_size_bytes"), subject.count("wg_graph_kmer_count"));
    let sizes = Vec::from_iter(subjects.iter().map(size));
    row!("bits per k-mer | {}", cells(&sizes, 2));
    let [latest, _, auto, _] = *sizes.last_chunk().unwrap();
    at_most(&format!("{graph}: AUTO's bits per k-mer less the latest release's"), auto - latest, 0.0);

    for &call in calls {
        let (what, times) = (call.0, time(&subjects, &queries, call));
        row!("{what} | {}", cells(&times, 1));
        let [latest, latest_fast, auto, fast] = *times.last_chunk().unwrap();
        let time_in = |release| times[releases.iter().position(|&own| own == release).unwrap()];
        let has_targets = name != "nanopore" || OF_ANY_DATA.contains(&what);
        for (_, release, most) in TARGETS.into_iter().filter(|target| target.0 == what && has_targets) {
            at_most(&format!("{graph}: {what}, AUTO over {release}"), auto / time_in(release), most);
        }
        if what == "`wg_kmer_successors`" {
            at_most(&format!("{graph}: {what}, FAST over 1.1.0"), fast / time_in("1.1.0"), 0.5);
        }
        if what.starts_with("`wg_lookup_kmers_batch`") && flags == CANONICAL {
            at_least(&format!("{graph}: {what}, AUTO, times as fast as 1.2.0"), time_in("1.2.0") / auto, 1.2);
        }
        // These hold for every call, so only those that miss are listed.
        for (ratio, who) in [
            (auto / latest, "AUTO over the latest release"),
            (fast / latest_fast, "FAST over the latest release"),
            (fast / auto, "FAST over AUTO"),
        ] {
            if ratio > NOISE {
                at_most(&format!("{graph}: {what}, {who}"), ratio, 1.0);
            }
        }
    }
}

pub fn run() {
    for name in ["ecoli", "nanopore", "chrx"] {
        compare(name, 0, &["1.0.0", "1.1.0", "1.2.0"], &[&OF_ONE_STRAND[..], &LOOK_UPS].concat());
        compare(name, CANONICAL, &["1.1.0", "1.2.0"], &[&LOOK_UPS[..], &OF_EITHER_STRAND].concat());
    }
}
