//! Time and memory of builds, each in a process of its own.

use crate::{
    data,
    measure::{child, median, peak_megabytes, race, row, seconds, table},
    ours::{self, Builder, Graph},
    strings::Strings,
    targets::{at_least, at_most},
};
use std::{fs::File, path::Path};

/// Prints the seconds, the peak MB and the k-mers; for ours, also the bits per k-mer.
pub fn build_in_child(who: &str, path: &str, threads: u32, megabytes: u64) {
    if who == "sbwt" {
        // Without the LCS array, which `search` does not need.
        let builder = sbwt::BitPackedKmerSortingMem::new_from_fasta(File::open(path).unwrap(), 31);
        let (time, (index, _)) =
            seconds(|| builder.n_threads(threads as usize).precalc_length(8).build_lcs(false).run());
        return println!("{time} {} {}", peak_megabytes(), index.n_kmers());
    }
    let builder = match who {
        "canonical" => Builder::of_kmers(31, ours::CANONICAL),
        "both strands" => Builder::of_kmers(31, ours::BOTH_STRANDS),
        _ => Builder::de_bruijn(31),
    };
    let (time, graph) = seconds(|| builder.of_file(Path::new(path), threads, megabytes * 1_000_000));
    println!(
        "{time} {} {} {}",
        peak_megabytes(),
        graph.counts()[0],
        crate::measure::bits(graph.bytes(), graph.counts()[2])
    );
    graph.save(Path::new("built.wg"));
}

pub fn build(who: &str, path: &Path, threads: u32, megabytes: u64) -> Vec<f64> {
    child(&["build", who, path.to_str().unwrap(), &threads.to_string(), &megabytes.to_string()], "")
}

fn against_sbwt() {
    table("Building chrx on one strand and two threads", "index | s | peak MB");
    let (path, names) = (data::fasta("chrx"), ["libwheeler", "sbwt"]);
    let rounds = [(); 3].map(|()| names.map(|who| build(who, &path, 2, 0)));
    assert_eq!(rounds[0][0][2], rounds[0][1][2]);
    let [times, peaks] = [0, 1]
        .map(|measure| [0, 1].map(|who| median(rounds.iter().map(|round| round[who][measure]).collect())));
    (0..2).for_each(|who| row!("{} | {:.2} | {:.0}", names[who], times[who], peaks[who]));
    at_least("one strand, chrx: building, times as fast as sbwt", times[1] / times[0], 1.5);
    at_least("one strand, chrx: building, sbwt's memory over ours", peaks[1] / peaks[0], 2.0);
}

pub fn scaling() {
    against_sbwt();
    table(
        "Builds",
        "input | threads | limit, MB | million k-mers | s | peak MB | bits per edge | batched 31-mer, ns",
    );
    let run = |name: &str, who: &str, sequences: &Strings, settings: &[(u32, u64)]| {
        let (path, patterns, mut first) = (Path::new("input.fa"), sequences.sample(200_000, 31, 0.0), None);
        sequences.write_fasta(path);
        for &(threads, limit) in settings {
            let [time, peak, kmers, bits] = build(who, path, threads, limit)[..] else { unreachable!() };
            let bytes = std::fs::read("built.wg").unwrap();
            assert!(*first.get_or_insert_with(|| bytes.clone()) == bytes, "the settings changed the index");
            let (graph, mut found, mut ids) = (Graph::load(Path::new("built.wg"), 0), Vec::new(), Vec::new());
            let [query] = race(
                patterns.len(),
                [&mut || match who {
                    "canonical" => graph.lookup_batch(&patterns, &mut ids),
                    _ => graph.find_batch(&patterns, &mut found),
                }],
            );
            assert!(found.iter().all(|range| range[1] > 0) && !ids.contains(&u64::MAX));
            let [limit, kmers] =
                [limit as f64, kmers / 1e6].map(|n| if n > 0.0 { format!("{n:.0}") } else { String::new() });
            row!("{name} | {threads} | {limit} | {kmers} | {time:.2} | {peak:.0} | {bits:.2} | {query:.0}");
        }
        std::fs::remove_file(path).unwrap();
    };
    run("ecoli", "ours", &data::sequences("ecoli"), &[(2, 0)]);
    run("chrx", "ours", &data::sequences("chrx"), &[(1, 0), (2, 0), (2, 100)]);
    run("chrx, both strands", "both strands", &data::sequences("chrx"), &[(2, 0)]);
    run("chrx, canonical", "canonical", &data::sequences("chrx"), &[(2, 0), (2, 200)]);
    for millions in [250, 1000] {
        run("random", "ours", &data::random_dna(millions, 1_000_030), &[(2, 4000)]);
    }
    run("random, canonical", "canonical", &data::random_dna(1000, 1_000_030), &[(2, 4000)]);
}

pub fn recoding() {
    table("`wg_graph_recode` of a canonical graph, s", "data | to FAST | to AUTO | building one strand");
    for name in ["ecoli", "nanopore", "chrx"] {
        let path = data::fasta(name);
        let small = Builder::of_kmers(31, ours::CANONICAL).of_file(&path, 2, 0);
        let fast = small.recoded(ours::FAST);
        let [to_fast, to_auto, build] = race(
            1_000_000_000,
            [&mut || drop(small.recoded(ours::FAST)), &mut || drop(fast.recoded(ours::AUTO)), &mut || {
                drop(Builder::de_bruijn(31).of_file(&path, 2, 0))
            }],
        );
        row!("{name} | {to_fast:.3} | {to_auto:.3} | {build:.3}");
        at_most(&format!("{name}: recoding over building one strand"), to_fast.max(to_auto) / build, 0.5);
    }
}

pub fn ordering() {
    table("`wg_graph_from_edges` on a million shuffled vertices", "graph | s");
    let (mut rng, mut names) = (fastrand::Rng::with_seed(1), Vec::from_iter(0..1_000_000));
    rng.shuffle(&mut names);
    // Vertex v hangs from vertex (v - 1) / branching.
    for (name, branching, letters) in
        [("a path of one letter", 1, 1), ("a path of random letters", 1, 4), ("a trie", 4, 0)]
    {
        let from = Vec::from_iter((0..names.len() - 1).map(|edge| names[edge / branching]));
        let labels = Vec::from_iter(
            (0..from.len() as u32).map(|edge| if letters > 0 { rng.u32(..letters) } else { edge % 4 }),
        );
        let [time] =
            race(1_000_000_000, [&mut || drop(Graph::from_edges(&from, &names[1..], &labels, names.len()))]);
        row!("{name} | {time:.2}");
    }
}
