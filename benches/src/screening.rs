//! Screening reads on a canonical graph, and one long sequence, each beside looking reads up.

use crate::{
    data,
    measure::{race, row, table},
    ours::{self, Builder, Graph, LAYOUTS},
    strings::{Strings, mutated},
    targets::at_least,
};
use fastrand::Rng;

const READS: usize = 20_000;
const WINDOWS: usize = 120;
const LONG: usize = 1_000_000;

/// The times per k-mer of a look-up, and of screening for 1 and for 60 k-mers, whose answers are compared.
fn race_screening(graph: &Graph, reads: &Strings) -> [f64; 3] {
    let mut ids = Vec::new();
    let [mut any, mut half] = [Vec::new(), Vec::new()];
    let times = race(
        READS * WINDOWS,
        [&mut || graph.lookup_batch(reads, &mut ids), &mut || graph.screen(reads, 1, &mut any), &mut || {
            graph.screen(reads, 60, &mut half)
        }],
    );
    for (min_kmers, matches) in [(1, any), (60, half)] {
        let has_enough =
            |ids: &[u64]| u8::from(ids.iter().filter(|&&id| id != u64::MAX).count() >= min_kmers);
        assert!(ids.chunks(WINDOWS).map(has_enough).eq(matches));
    }
    times
}

/// The times per k-mer of one long sequence, and of the same k-mers cut into reads.
fn race_lengths(graph: &Graph, long: &[u8]) -> [f64; 2] {
    let whole = Strings::from_iter([long]);
    let reads = Strings::from_iter(long.windows(WINDOWS + 30).step_by(WINDOWS));
    let [mut one, mut other] = [Vec::new(), Vec::new()];
    let times =
        race(LONG, [&mut || graph.lookup(&whole, &mut one), &mut || graph.lookup_batch(&reads, &mut other)]);
    assert!(one.starts_with(&other));
    times
}

pub fn run() {
    table(
        "Screening, ns per k-mer",
        "data | index | reads: look-up | for 1 | for 60 | foreign reads: look-up | for 1 | for 60 | a million letters | cut into reads",
    );
    for name in ["ecoli", "nanopore", "chrx"] {
        let genome = data::sequences(name);
        let reads = genome.sample(READS, 150, 0.01).half_reversed();
        let foreign = data::random_dna(READS, 150);
        let letters =
            Vec::from_iter(genome.letters.iter().rev().copied().filter(|&letter| letter != b'N').take(LONG));
        let long = mutated(&mut Rng::with_seed(1), &Vec::from_iter(letters.into_iter().rev()), 0.01);
        for (layout, graph) in
            LAYOUTS.into_iter().zip(Builder::of_kmers(31, ours::CANONICAL).of(&genome).and_fast())
        {
            let own = race_screening(&graph, &reads);
            let lengths = race_lengths(&graph, &long);
            let times = [&own[..], &race_screening(&graph, &foreign), &lengths].concat();
            row!(
                "{name} | {layout} | {}",
                Vec::from_iter(times.iter().map(|time| format!("{time:.1}"))).join(" | ")
            );
            at_least(
                &format!("{name}, {layout}: screening for 1 k-mer, times as fast as a look-up"),
                own[0] / own[1],
                4.0,
            );
            at_least(
                &format!("{name}, {layout}: a long sequence, times as fast as its reads"),
                lengths[1] / lengths[0],
                1.0,
            );
        }
    }
}
