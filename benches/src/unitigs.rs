//! What walks along unitigs: beside Cuttlefish 3 and BCALM 2, and beside a plain build. All run on two threads.

use crate::{
    data,
    measure::{race, row, table},
    one_strand::sbwt_of,
    ours::Builder,
    programs::{canonical, has, in_turn, prepare_inputs, run, sequences},
    strings::Strings,
    targets::{at_least, at_most},
};
use std::{fs, path::Path, sync::Arc};

/// The unitigs in order. A cycle may start anywhere, so only its length is kept.
fn unitigs(path: &str) -> Vec<Vec<u8>> {
    let entry = |letters: &[u8]| {
        if letters.ends_with(&letters[..30]) { vec![0; letters.len()] } else { canonical(letters) }
    };
    let mut all = Vec::from_iter(sequences(path).iter().map(entry));
    all.sort_unstable();
    all
}

struct Input {
    name: &'static str,
    file: &'static str,
    min_count: u32,
    /// How many times as fast as Cuttlefish 3 we should be, and how many times as small.
    targets: [Option<f64>; 2],
}

const INPUTS: [Input; 2] = [
    Input { name: "chrx", file: "chrx.fa", min_count: 1, targets: [Some(1.3), Some(3.0)] },
    Input { name: "illumina", file: "illumina.fq", min_count: 3, targets: [Some(1.1), None] },
];

const OUR_WAYS: [&str; 3] = ["`wg-unitigs`", "`wg-unitigs --counts`", "`wheeler build`, then `unitigs`"];

/// Cuttlefish's k-mers are vertices, so its unitigs are others, and its minimum count is of 32-mers.
fn check_cuttlefish(min_count: u32) {
    run("wheeler build -o theirs.wg cuttlefish.fa && wheeler combine -i -o shared.wg theirs.wg canonical.wg");
    let [ours, theirs, shared] =
        ["canonical.wg", "theirs.wg", "shared.wg"].map(|path| fs::read(path).unwrap());
    assert!(theirs == shared && (min_count > 1 || theirs == ours));
    assert!(theirs.len() as f64 > 0.99 * ours.len() as f64);
}

fn compact(Input { name, file, min_count, targets }: Input) {
    let kind = if min_count > 1 { "--read" } else { "--ref" };
    let cuttlefish =
        format!("cuttlefish build -s {file} -k 31 {kind} -c {min_count} -t 2 -w . -o cuttlefish");
    let lines: [&str; 4] = [
        &format!("wg-unitigs -c{min_count} -t2 -f -o ours0.fa {file}"),
        &format!("wg-unitigs -a -c{min_count} -t2 -f -o ours1.fa {file}"),
        &format!(
            "wheeler build -c{min_count} -t2 -o canonical.wg {file} && wheeler unitigs -t2 canonical.wg >ours2.fa"
        ),
        if has("cuttlefish") { &cuttlefish } else { "true" },
    ];
    let [ours @ .., [their_time, their_peak]] = in_turn(3, lines);
    let expected = unitigs("ours0.fa");
    assert!(unitigs("ours1.fa") == expected && unitigs("ours2.fa") == expected);
    for (way, [time, peak]) in OUR_WAYS.iter().zip(ours) {
        row!("{name} | {way} | {time:.1} | {peak:.0}");
    }
    if has("cuttlefish") {
        check_cuttlefish(min_count);
        row!("{name} | Cuttlefish 3 | {their_time:.1} | {their_peak:.0}");
        for (way, [time, peak]) in OUR_WAYS.iter().zip(ours) {
            let ratios = [("times as fast as", their_time / time), ("times as small as", their_peak / peak)];
            for ((what, ratio), least) in ratios.into_iter().zip(targets) {
                least
                    .inspect(|&least| at_least(&format!("{name}, {way}: {what} Cuttlefish 3"), ratio, least));
            }
        }
    }
    if has("bcalm") {
        let [time, peak] =
            run(&format!("bcalm -in {file} -kmer-size 31 -abundance-min {min_count} -nb-cores 2 -out bcalm"));
        assert!(unitigs("bcalm.unitigs.fa") == expected);
        row!("{name} | BCALM 2 | {time:.1} | {peak:.0}");
    }
}

pub fn beside_peers() {
    if let Some(missing) = ["time", "art_illumina"].iter().find(|name| !has(name)) {
        return println!("\nUnitigs are not measured: there is no program {missing}.");
    }
    for missing in ["cuttlefish", "bcalm"].iter().filter(|name| !has(name)) {
        println!("\nThere is no program {missing}, so that peer is left out.");
    }
    prepare_inputs();
    table("From sequences to unitigs", "data | program | s | peak MB");
    INPUTS.into_iter().for_each(compact);
}

pub fn beside_one_strand() {
    if !has("time") {
        return println!("\nWalks are not measured: there is no program time.");
    }
    data::fasta("chrx");
    run("wheeler build -e fast -o fast.wg chrx.fa");
    table("The command on chrx", "work | s | peak MB | time over one strand's");
    let works = [
        ("`build`, one strand", "wheeler build -s -t2 -o one.wg chrx.fa"),
        ("`build`, canonical", "wheeler build -t2 -o canonical.wg chrx.fa"),
        ("`unitigs` of that", "wheeler unitigs -t2 canonical.wg >ours.fa"),
        ("`unitigs --small`", "wheeler unitigs -s -t2 canonical.wg >ours.fa"),
        ("`unitigs` of the same in FAST", "wheeler unitigs -t2 fast.wg >ours.fa"),
    ];
    let all @ [[one_strand, _], canonical, unitigs, ..] = in_turn(5, works.map(|(_, line)| line));
    for ((work, _), [time, peak]) in works.iter().zip(all) {
        row!("{work} | {time:.2} | {peak:.0} | {:.2}", time / one_strand);
    }
    at_most("chrx, canonical: time over one strand's", canonical[0] / one_strand, 3.5);
    at_most("chrx, canonical: peak MB", canonical[1], 400.0);
    at_most("chrx, `wheeler unitigs`: time over building one strand", unitigs[0] / one_strand, 1.0);
}

pub fn union() {
    table(
        "The union of two halves of bacteria, s",
        "`wg_graph_combine` | building it from FASTA | sbwt's merge",
    );
    let (all, path) = (data::sequences("bacteria"), data::fasta("bacteria"));
    let first = all.offsets.partition_point(|&offset| 2 * offset < all.letters.len() as u64);
    let halves: [Strings; 2] = [all.iter().take(first).collect(), all.iter().skip(first).collect()];
    let (graphs, peers) = (
        halves.each_ref().map(|half| Builder::de_bruijn(31).of(half)),
        halves.map(|half| Arc::new(sbwt_of(&half, false).0)),
    );
    let (mut combined, mut built, mut merged) = (None, None, 0);
    let mut merge = || {
        let interleaving = Arc::new(sbwt::MergeInterleaving::new(&peers[0], &peers[1], false, 2));
        merged = sbwt::merge(peers[0].clone(), peers[1].clone(), interleaving, 8, 2).n_kmers() as u64;
    };
    let [ours, from_fasta, theirs] = race(
        1_000_000_000,
        [
            &mut || combined = Some(graphs[0].union(&graphs[1])),
            &mut || built = Some(Builder::de_bruijn(31).of_file(&path, 2, 0)),
            &mut merge,
        ],
    );
    let [combined, built] = [(combined, "combined.wg"), (built, "built.wg")].map(|(graph, path)| {
        graph.as_ref().inspect(|graph| assert_eq!(graph.counts()[0], merged)).unwrap().save(Path::new(path));
        fs::read(path).unwrap()
    });
    assert!(combined == built);
    row!("{ours:.2} | {from_fasta:.2} | {theirs:.2}");
    at_most("the union: time over that of building it", ours / from_fasta, 1.2);
    at_least("the union: times as fast as sbwt's merge", theirs / ours, 1.0);
}
