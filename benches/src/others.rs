//! The degrees by themselves, graphs of high entropy, and paths.

use crate::{
    data::{self, PATTERNS, SETS},
    measure::{bits, race, row, table},
    ours::{self, Builder, Graph, Sums},
    sdsl::{self, Bits},
    strings::Strings,
    targets::{at_least, at_most},
};
use genedex::{FmIndexConfig, alphabet, text_with_rank_support as genedex_rank};

/// `ours` is to be `factor` times as small as `theirs`.
fn compare(what: &str, [ours, theirs]: [f64; 2], factor: Option<f64>) {
    let digits = if ours < 100.0 { 2 - usize::from(ours >= 10.0) } else { 0 };
    row!("{what} | {ours:.digits$} | {theirs:.digits$} | {:.2}", theirs / ours);
    factor.inspect(|&factor| at_least(&format!("{what}: the peer's over ours"), theirs / ours, factor));
}

/// The times of ours and of sdsl's, whose answers must agree.
fn race_sums(ours: impl Fn(&[u64], &mut Vec<u64>), theirs: &sdsl::Sums, queries: &[u64]) -> [f64; 2] {
    let (mut found, mut expected) = (Vec::new(), Vec::new());
    let times = race(
        queries.len(),
        [&mut || ours(queries, &mut found), &mut || theirs.answer(queries, &mut expected)],
    );
    assert!(found == expected);
    times
}

fn degrees(genome: &Strings, auto: &Graph) {
    let sparse = Builder::de_bruijn(31).encoded(genome, ours::SPARSE);
    let (outs, ins) = (sparse.out_degrees(), sparse.in_degrees());
    at_most("SPARSE degrees of chrx, bits per entry", outs.bits_per_entry().max(ins.bits_per_entry()), 0.08);
    let (sums, positions) =
        (sdsl::Sums::for_sum(Bits::Plain, &outs.values()), data::random_numbers(2_000_000, outs.len()));
    let (searches, targets) =
        (sdsl::Sums::for_search(Bits::Plain, &ins.values()), data::random_numbers(2_000_000, ins.total()));
    for (name, graph, factors) in [("SPARSE", &sparse, Some([10.0, 2.0])), ("AUTO", auto, None)] {
        let (outs, ins) = (graph.out_degrees(), graph.in_degrees());
        let times = race_sums(|q, out| outs.sum(q, out), &sums, &positions);
        compare(
            &format!("chrx in {name}, `wg_sum` on the out-degrees, ns; sdsl plain"),
            times,
            factors.map(|both| both[0]),
        );
        let times = race_sums(|q, out| ins.search(q, out), &searches, &targets);
        compare(
            &format!("chrx in {name}, `wg_search` on the in-degrees, ns; sdsl plain"),
            times,
            factors.map(|both| both[1]),
        );
    }
}

fn high_entropy(name: &str) {
    let (sequences, graph) = data::load(name);
    let patterns = if name == "words" {
        let words = Vec::from_iter(sequences.iter());
        data::random_numbers(PATTERNS, words.len() as u64)
            .into_iter()
            .map(|number| words[number as usize])
            .collect()
    } else {
        sequences.sample(PATTERNS, 13, 0.0)
    };
    let (times, sizes) = sdsl::race_index(&graph, &patterns);
    compare(&format!("{name}, `wg_find`, ns; sdsl-built"), times, Some(2.0));
    compare(
        &format!("{name}, bits per edge; sdsl-built"),
        sizes.map(|bytes| bits(bytes, graph.counts()[2])),
        Some(1.0),
    );
}

/// Against whichever of genedex's two fast layouts is faster, with a 10-letter table.
fn paths(genome: &Strings) {
    type Flat = genedex_rank::FlatTextWithRankSupport<i32, genedex_rank::Block64>;
    let (graph, patterns) = (Builder::dna_paths().of(genome), genome.sample(PATTERNS, 50, 0.0));
    // Without N, genedex needs fewer bits per letter.
    let runs = Vec::from_iter(
        genome
            .iter()
            .flat_map(|text| text.split(|letter| !b"ACGT".contains(letter)))
            .filter(|run| !run.is_empty()),
    );
    let condensed =
        FmIndexConfig::<i32>::new().lookup_table_depth(10).construct_index(&runs, alphabet::ascii_dna());
    let flat = FmIndexConfig::<i32, Flat>::new()
        .lookup_table_depth(10)
        .construct_index(&runs, alphabet::ascii_dna());
    let (mut found, mut one, mut other) = (Vec::new(), Vec::new(), Vec::new());
    let [ours, first, second] = race(
        PATTERNS,
        [
            &mut || graph.find_batch(&patterns, &mut found),
            &mut || one = condensed.count_many(patterns.iter()).collect(),
            &mut || other = flat.count_many(patterns.iter()).collect(),
        ],
    );
    assert!(one == other && found.iter().map(|range| (range[1] - range[0]) as usize).eq(one));
    compare(
        "chrx as paths, counting 50-mers in a batch, ns; genedex's batch",
        [ours, first.min(second)],
        Some(2.0),
    );
}

pub fn run() {
    table("Degrees, other graphs and paths", "measure; peer | ours | peer | ratio");
    let (genome, graph) = data::load("chrx");
    degrees(&genome, &graph);
    high_entropy("dense");
    high_entropy("words");
    paths(&genome);
    let sequences = SETS
        .iter()
        .map(|(name, _)| data::load(name).1)
        .flat_map(|g| [g.out_degrees().values(), g.in_degrees().values()]);
    let excesses = sequences.map(|values| {
        [ours::H0, ours::WAVELET].map(|encoding| {
            let sums = Sums::new(&values, encoding);
            sums.bits_per_entry() - Sums::new(&values, 0).entropy(0)
        })
    });
    let [h0, wavelet] = excesses.fold([0.0; 2], |[a, b], [c, d]| [c.max(a), d.max(b)]);
    at_most("H0, most bits per entry above the entropy", h0, 0.5);
    at_most("WAVELET, most bits per entry above the entropy", wavelet, 0.5);
}
