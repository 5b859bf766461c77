//! Time and memory of builds, each in a process of its own.

use crate::{
    data,
    measure::{child, median, peak_megabytes, race, row, seconds, table},
    ours::{Builder, Graph},
    strings::Strings,
};
use std::{collections::BTreeSet, fs::File, path::Path, process::Command};

/// Prints the seconds, the peak MB and the k-mers; for ours, also the bits per k-mer.
pub fn build_in_child(who: &str, path: &str, threads: u32, megabytes: u64) {
    if who == "sbwt" {
        // Without the LCS array, which `search` does not need.
        let builder = sbwt::BitPackedKmerSortingMem::new_from_fasta(File::open(path).unwrap(), 31);
        let (time, (index, _)) =
            seconds(|| builder.n_threads(threads as usize).precalc_length(8).build_lcs(false).run());
        return println!("{time} {} {}", peak_megabytes(), index.n_kmers());
    }
    let builder = if who == "paths" { Builder::dna_paths() } else { Builder::de_bruijn(31) };
    let (time, graph) = seconds(|| builder.of_file(Path::new(path), threads, megabytes * 1_000_000));
    println!(
        "{time} {} {} {}",
        peak_megabytes(),
        graph.counts()[0],
        crate::measure::bits(graph.bytes(), graph.counts()[2])
    );
    graph.save(Path::new("built.wg"));
}

fn build(who: &str, path: &Path, threads: u32, megabytes: u64) -> Vec<f64> {
    child(&["build", who, path.to_str().unwrap(), &threads.to_string(), &megabytes.to_string()], "")
}

/// The seconds, and the peak MB, of ours and of sbwt's.
pub fn against_sbwt() -> [[f64; 2]; 2] {
    let path = data::fasta("chrx");
    let rounds = [(); 3].map(|()| ["ours", "sbwt"].map(|who| build(who, &path, 2, 0)));
    assert_eq!(rounds[0][0][2], rounds[0][1][2]);
    [0, 1].map(|measure| [0, 1].map(|who| median(rounds.iter().map(|round| round[who][measure]).collect())))
}

pub fn scaling() {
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
            let (graph, mut found) = (Graph::load(Path::new("built.wg"), 0), Vec::new());
            let [query] = race(patterns.len(), [&mut || graph.find_batch(&patterns, &mut found)]);
            assert!(found.iter().all(|range| range[1] > 0));
            let [limit, kmers] =
                [limit as f64, kmers / 1e6].map(|n| if n > 0.0 { format!("{n:.0}") } else { String::new() });
            row!("{name} | {threads} | {limit} | {kmers} | {time:.2} | {peak:.0} | {bits:.2} | {query:.0}");
        }
        std::fs::remove_file(path).unwrap();
    };
    run("ecoli", "ours", &data::sequences("ecoli"), &[(2, 0)]);
    run("chrx", "ours", &data::sequences("chrx"), &[(1, 0), (2, 0), (2, 256), (2, 100)]);
    for millions in [250, 610, 1000] {
        run("random", "ours", &data::random_dna(millions, 1_000_030), &[(2, 4000)]);
    }
    run("chrx as paths", "paths", &data::sequences("chrx"), &[(2, 0)]);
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

/// Each sequence or its reverse complement, whichever is smaller.
fn canonical(path: &str) -> BTreeSet<Vec<u8>> {
    let mut sequences = Strings::default();
    crate::ours::read_sequences(Path::new(path), &mut sequences);
    let smaller = |sequence: &[u8]| {
        let mut opposite = sequence.to_vec();
        sbwt::reverse_complement_in_place(&mut opposite);
        opposite.min(sequence.to_vec())
    };
    sequences.iter().map(smaller).collect()
}

pub fn unitigs() {
    if Command::new("bcalm").arg("-version").output().is_err() {
        return println!("\nThe unitigs are not timed: install Debian's bcalm package.");
    }
    table(
        "Unitigs of ecoli, k = 31, both strands, 2 threads",
        "unitigs | bases | `wg-unitigs`, s | BCALM 2, s",
    );
    data::fasta("ecoli");
    let run = |program: &str, arguments: &str| {
        assert!(Command::new(program).args(arguments.split(' ')).output().unwrap().status.success())
    };
    let ours = format!("{}/wg-unitigs", option_env!("WHEELER_RELEASE").unwrap_or("."));
    let [ours, theirs] = race(
        1_000_000_000,
        [&mut || run(&ours, "-k 31 -t 2 -o ours.fa --gfa ours.gfa ecoli.fa"), &mut || {
            run("bcalm", "-in ecoli.fa -kmer-size 31 -abundance-min 1 -nb-cores 2 -out bcalm")
        }],
    );
    let unitigs = canonical("ours.fa");
    assert!(unitigs == canonical("bcalm.unitigs.fa"));
    row!("{} | {} | {ours:.2} | {theirs:.2}", unitigs.len(), unitigs.iter().map(Vec::len).sum::<usize>());
}
