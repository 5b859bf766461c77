//! The project's twelve targets, each beside its peer.

use crate::{
    building,
    data::{self, SETS},
    measure::{bits, point, race, row, table},
    ours::{self, Builder, Graph, Sums},
    sdsl::{self, Bits},
    strings::Strings,
};
use genedex::{FmIndexConfig, alphabet, text_with_rank_support as genedex_rank};
use sbwt::{
    BitPackedKmerSortingMem, LcsArray, SbwtIndex, StreamingIndex, SubsetCorrectionSets, SubsetMatrix,
    SubsetSeq,
};
use std::io::sink;

const PATTERNS: usize = 200_000;

fn verdict(holds: bool) -> &'static str {
    if holds { "yes" } else { "NO" }
}

fn size_row(what: &str, ours: f64, most: f64) {
    row!("{what} | {ours:.3} | | | at most {most:.2} | {}", verdict(ours <= most));
}

/// `ours` is to be `factor` times as small as `theirs`.
fn ratio_row(what: &str, [ours, theirs]: [f64; 2], factor: f64) {
    let digits = if ours < 100.0 { 2 - usize::from(ours >= 10.0) } else { 0 };
    row!(
        "{what} | {ours:.digits$} | {theirs:.digits$} | {:.2} | {factor} | {}",
        theirs / ours,
        verdict(theirs / ours >= factor)
    );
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

fn degrees(graph: &Graph) {
    let (outs, ins) = (graph.out_degrees(), graph.in_degrees());
    size_row("T1 out-degrees, bits per entry", outs.bits_per_entry(), 0.08);
    size_row("T1 in-degrees, bits per entry", ins.bits_per_entry(), 0.08);
    let (theirs, queries) =
        (sdsl::Sums::for_sum(Bits::Plain, &outs.values()), data::random_numbers(2_000_000, outs.len()));
    ratio_row("T2 `wg_sum`, ns; sdsl plain", race_sums(|q, out| outs.sum(q, out), &theirs, &queries), 10.0);
    let (theirs, queries) =
        (sdsl::Sums::for_search(Bits::Plain, &ins.values()), data::random_numbers(2_000_000, ins.total()));
    ratio_row(
        "T2 `wg_search`, ns; sdsl plain",
        race_sums(|q, out| ins.search(q, out), &theirs, &queries),
        2.0,
    );
}

pub fn sbwt_of(sequences: &Strings) -> (SbwtIndex<SubsetMatrix>, LcsArray) {
    let slices = Vec::from_iter(sequences.iter());
    let (index, lcs) = BitPackedKmerSortingMem::new_from_slices(&slices, 31)
        .n_threads(2)
        .precalc_length(8)
        .build_lcs(true)
        .run();
    (index, lcs.unwrap())
}

/// The times of `wg_find`, `wg_find_batch` and sbwt's `search`.
pub fn race_patterns(graph: &Graph, peer: &SbwtIndex<impl SubsetSeq>, patterns: &Strings) -> [f64; 3] {
    let (mut single, mut batched, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    let mut search = || {
        expected.clear();
        expected.extend(patterns.iter().map(|pattern| peer.search(pattern).is_some()));
    };
    let times = race(
        patterns.len(),
        [
            &mut || graph.find(patterns, &mut single),
            &mut || graph.find_batch(patterns, &mut batched),
            &mut search,
        ],
    );
    assert!(single == batched && single.iter().map(|range| range[1] > 0).eq(expected));
    times
}

/// The times per k-mer of `wg_lookup_kmers_batch` and of sbwt's matching statistics.
pub fn race_reads(
    graph: &Graph,
    (peer, lcs): &(SbwtIndex<SubsetMatrix>, LcsArray),
    genome: &Strings,
) -> [f64; 2] {
    let (reads, streaming) = (genome.sample(20_000, 150, 0.01), StreamingIndex::new(peer, lcs));
    let (mut ids, mut expected) = (Vec::new(), Vec::new());
    let mut stream = || {
        expected.clear();
        reads.iter().for_each(|read| {
            expected.extend(streaming.matching_statistics_iter(read).skip(30).map(|(len, _)| len == 31))
        });
    };
    let times = race(reads.kmer_count(31), [&mut || graph.lookup_batch(&reads, &mut ids), &mut stream]);
    assert!(ids.iter().map(|&id| id != u64::MAX).eq(expected));
    times
}

/// The times and sizes of ours and of the sdsl-built index.
fn race_sdsl(graph: &Graph, patterns: &Strings) -> ([f64; 2], [u64; 2]) {
    let (theirs, mut found, mut expected) = (sdsl::Index::of(graph), Vec::new(), Vec::new());
    let times = race(
        patterns.len(),
        [&mut || graph.find(patterns, &mut found), &mut || theirs.find(patterns, &mut expected)],
    );
    assert!(found == expected && found.iter().all(|range| range[1] > 0));
    (times, [graph.bytes(), theirs.bytes()])
}

fn kmers(genome: &Strings, graph: &Graph) {
    let (peer, kmers) = (sbwt_of(genome), graph.counts()[0]);
    assert_eq!(peer.0.n_kmers() as u64, kmers);
    let (present, absent) = (genome.sample(PATTERNS, 31, 0.0), data::random_dna(PATTERNS, 31));
    let peer_bits = bits(peer.0.serialize(&mut sink()).unwrap() as u64, kmers);
    size_row("T3 whole index, bits per k-mer", graph.bits_per_kmer(), 2.7);
    let [single, batched, theirs] = race_patterns(graph, &peer.0, &present);
    ratio_row("T4 present 31-mers in a batch, ns; sbwt has no batch call", [batched, theirs], 6.0);
    ratio_row("T5 present 31-mers one at a time, ns; sbwt", [single, theirs], 1.0);
    point("index", "libwheeler, one at a time", graph.bits_per_kmer(), single);
    point("index", "libwheeler, batch", graph.bits_per_kmer(), batched);
    point("index", "sbwt", peer_bits, theirs);
    let [single, _, theirs] = race_patterns(graph, &peer.0, &absent);
    ratio_row("T5 absent 31-mers one at a time, ns; sbwt", [single, theirs], 1.0);
    ratio_row(
        "T6 reads in a batch, ns per k-mer; sbwt has no batch call",
        race_reads(graph, &peer, genome),
        4.0,
    );
}

/// The peers that the targets leave out: sbwt with a larger table or its compact subsets, and sdsl.
pub fn other_peers() {
    table(
        "Other peers on chrx, one 31-mer at a time",
        "index | bits per k-mer | present, ns | ours | absent, ns | ours",
    );
    let (genome, graph) = data::load("chrx");
    let (sets, kmers) =
        ([genome.sample(PATTERNS, 31, 0.0), data::random_dna(PATTERNS, 31)], graph.counts()[0]);
    fn report(name: &str, graph: &Graph, peer: &SbwtIndex<impl SubsetSeq>, sets: &[Strings; 2]) {
        let size = bits(peer.serialize(&mut sink()).unwrap() as u64, graph.counts()[0]);
        let [[a, _, b], [c, _, d]] = sets.each_ref().map(|patterns| race_patterns(graph, peer, patterns));
        row!("{name} | {size:.2} | {b:.0} | {a:.0} | {d:.0} | {c:.0}");
        point("index", name, size, b);
    }
    let peer = sbwt_of(&genome).0;
    report("sbwt", &graph, &peer, &sets);
    let matrix = peer.into_parts().0;
    report(
        "sbwt, 11-letter table",
        &graph,
        &SbwtIndex::from_subset_seq(matrix.clone(), kmers as usize, 31, 11),
        &sets,
    );
    let compact = SubsetCorrectionSets::new_from_bit_vectors(matrix.into_bitvectors());
    report(
        "sbwt, correction sets",
        &graph,
        &SbwtIndex::from_subset_seq(compact, kmers as usize, 31, 8),
        &sets,
    );
    let ([ours, theirs], [_, bytes]) = race_sdsl(&graph, &genome.sample(PATTERNS / 4, 31, 0.0));
    row!("sdsl-built | {:.2} | {theirs:.0} | {ours:.0} | |", bits(bytes, kmers));
    point("index", "sdsl-built", bits(bytes, kmers), theirs);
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
    let (times, sizes) = race_sdsl(&graph, &patterns);
    ratio_row(&format!("T8 {name}, `wg_find`, ns; sdsl-built"), times, 2.0);
    ratio_row(
        &format!("T8 {name}, bits per edge; sdsl-built"),
        sizes.map(|bytes| bits(bytes, graph.counts()[2])),
        1.0,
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
    ratio_row("T9 counting 50-mers in a batch, ns; genedex's batch", [ours, first.min(second)], 2.0);
}

fn hk(name: &str, graph: &Graph) {
    let (outs, ins) = (graph.out_degrees().values(), graph.in_degrees().values());
    let (hk_outs, hk_ins) = (Sums::new(&outs, ours::HK), Sums::new(&ins, ours::HK));
    size_row(
        &format!("T10 HK on {name}, bits per entry"),
        hk_outs.bits_per_entry().max(hk_ins.bits_per_entry()),
        0.25,
    );
    let (rrr, queries) =
        (sdsl::Sums::for_sum(Bits::Rrr, &outs), data::random_numbers(500_000, hk_outs.len()));
    let [sum, select] = race_sums(|q, out| hk_outs.sum(q, out), &rrr, &queries);
    let [search, _] =
        race_sums(|q, out| hk_ins.search(q, out), &sdsl::Sums::for_search(Bits::Rrr, &ins), &queries);
    ratio_row(&format!("T10 HK on {name}, the slower query, ns; RRR select"), [sum.max(search), select], 1.0);
}

pub fn run() {
    table("Targets", "measure; peer | ours | peer | ratio | target | met");
    let (genome, graph) = data::load("chrx");
    degrees(&graph);
    kmers(&genome, &graph);
    let [times, peaks] = building::against_sbwt();
    ratio_row("T7 build on 2 threads, s; sbwt", times, 1.0);
    ratio_row("T7 peak memory, MB; sbwt", peaks, 2.0);
    high_entropy("dense");
    high_entropy("words");
    paths(&genome);
    hk("chrx", &graph);
    hk("bacteria", &data::load("bacteria").1);
    size_row(
        "T11 HK on a Markov chain, bits per entry",
        Sums::new(&data::markov(1 << 24), ours::HK).bits_per_entry(),
        1.0,
    );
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
    size_row("T12 H0, most bits per entry above the entropy", h0, 0.5);
    size_row("T12 WAVELET, most bits per entry above the entropy", wavelet, 0.5);
}
