//! K-mers on one strand, beside sbwt.

use crate::{
    data::{self, PATTERNS},
    measure::{beside, bits, race, row, table},
    ours::{Graph, LAYOUTS},
    sdsl,
    strings::Strings,
    targets::{at_least, at_most},
};
use sbwt::{
    BitPackedKmerSortingMem, LcsArray, SbwtIndex, StreamingIndex, SubsetCorrectionSets, SubsetMatrix,
    SubsetSeq,
};
use std::io::sink;

pub type Sbwt = (SbwtIndex<SubsetMatrix>, LcsArray);

/// For a data set and a layout: the most bits per k-mer, and the least times as fast as sbwt for each kind of
/// query that has a target.
const TARGETS: [(&str, &str, f64, [f64; 4]); 4] = [
    ("chrx", "AUTO", 2.8, [8.0, 2.0, 1.5, 6.0]),
    ("ecoli", "AUTO", 2.7, [2.5, 1.0, 1.0, 2.0]),
    ("nanopore", "AUTO", 4.7, [1.5, 0.8, 0.8, 1.2]),
    ("nanopore", "FAST", 5.8, [1.5, 0.0, 0.0, 0.0]),
];
const QUERIES: [&str; 4] =
    ["present, in a batch", "present, one at a time", "absent, one at a time", "reads, in a batch"];

pub fn sbwt_of(sequences: &Strings, both_strands: bool) -> Sbwt {
    let slices = Vec::from_iter(sequences.iter());
    let builder = BitPackedKmerSortingMem::new_from_slices(&slices, 31).add_rev_comp(both_strands);
    let (index, lcs) = builder.n_threads(2).precalc_length(8).build_lcs(true).run();
    (index, lcs.unwrap())
}

pub fn sbwt_bytes(index: &SbwtIndex<impl SubsetSeq>) -> u64 {
    index.serialize(&mut sink()).unwrap() as u64
}

pub fn sbwt_search(index: &SbwtIndex<impl SubsetSeq>, patterns: &Strings, found: &mut Vec<bool>) {
    found.clear();
    found.extend(patterns.iter().map(|pattern| index.search(pattern).is_some()));
}

/// By matching statistics.
pub fn sbwt_stream((index, lcs): &Sbwt, reads: &Strings, found: &mut Vec<bool>) {
    let streaming = StreamingIndex::new(index, lcs);
    found.clear();
    reads.iter().for_each(|read| {
        found.extend(streaming.matching_statistics_iter(read).skip(30).map(|(len, _)| len == 31))
    });
}

/// The times of `wg_find`, `wg_find_batch`, `wg_lookup_kmers` and sbwt's `search`.
fn race_patterns(graph: &Graph, peer: &SbwtIndex<impl SubsetSeq>, patterns: &Strings) -> [f64; 4] {
    let (mut single, mut batched, mut ids, mut expected) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let times = race(
        patterns.len(),
        [
            &mut || graph.find(patterns, &mut single),
            &mut || graph.find_batch(patterns, &mut batched),
            &mut || graph.lookup(patterns, &mut ids),
            &mut || sbwt_search(peer, patterns, &mut expected),
        ],
    );
    assert!(single == batched && single.iter().map(|range| range[1] > 0).eq(expected.iter().copied()));
    assert!(ids.iter().map(|&id| id != u64::MAX).eq(expected));
    times
}

fn compare(name: &str, who: &str, graph: &Graph, peer: &Sbwt, genome: &Strings) {
    let [single, batch, lookup, theirs] = race_patterns(graph, &peer.0, &genome.sample(PATTERNS, 31, 0.0));
    let [absent, _, _, their_absent] = race_patterns(graph, &peer.0, &data::random_dna(PATTERNS, 31));
    let reads = genome.sample(20_000, 150, 0.01);
    let mut ids = Vec::new();
    let mut expected = Vec::new();
    let streamed = race(
        reads.kmer_count(31),
        [&mut || graph.lookup_batch(&reads, &mut ids), &mut || sbwt_stream(peer, &reads, &mut expected)],
    );
    assert!(ids.iter().map(|&id| id != u64::MAX).eq(expected));
    let pairs = [[batch, theirs], [single, theirs], [absent, their_absent], streamed];
    let sizes = [graph.bits_per_kmer(), bits(sbwt_bytes(&peer.0), graph.counts()[0])];
    row!("{name} | {who} | {:.2} | {:.2} | {}", sizes[0], sizes[1], pairs.map(beside).join(" | "));
    for (.., max_bits, factors) in TARGETS.into_iter().filter(|target| (target.0, target.1) == (name, who)) {
        let what = format!("one strand, {name}, {who}");
        at_most(&format!("{what}: bits per k-mer"), sizes[0], max_bits);
        for ((query, [ours, theirs]), factor) in QUERIES.into_iter().zip(pairs).zip(factors) {
            if factor > 0.0 {
                at_least(&format!("{what}: {query}, times as fast as sbwt"), theirs / ours, factor);
            }
        }
        at_most(&format!("{what}: `wg_lookup_kmers` on one k-mer over `wg_find`"), lookup / single, 1.15);
    }
}

pub fn run() {
    table(
        "One strand: ns, and times as fast as sbwt",
        &format!("data | index | bits per k-mer | sbwt's | {}", QUERIES.join(" | ")),
    );
    for name in ["ecoli", "nanopore", "plasmodium", "bacteria", "repeats", "chrx"] {
        let (genome, graph) = data::load(name);
        let peer = sbwt_of(&genome, false);
        assert_eq!(peer.0.n_kmers() as u64, graph.counts()[0]);
        for (who, graph) in LAYOUTS.into_iter().zip(graph.and_fast()) {
            compare(name, who, &graph, &peer, &genome);
        }
    }
}

/// sbwt with a larger table or its compact subsets, and sdsl.
pub fn other_peers() {
    table(
        "Other peers on chrx, one 31-mer at a time",
        "index | bits per k-mer | present, ns | ours | absent, ns | ours",
    );
    let (genome, graph) = data::load("chrx");
    let (sets, kmers) =
        ([genome.sample(PATTERNS, 31, 0.0), data::random_dna(PATTERNS, 31)], graph.counts()[0]);
    fn report(name: &str, graph: &Graph, peer: &SbwtIndex<impl SubsetSeq>, sets: &[Strings; 2]) {
        let size = bits(sbwt_bytes(peer), graph.counts()[0]);
        let [[a, _, _, b], [c, _, _, d]] =
            sets.each_ref().map(|patterns| race_patterns(graph, peer, patterns));
        row!("{name} | {size:.2} | {b:.0} | {a:.0} | {d:.0} | {c:.0}");
    }
    let peer = sbwt_of(&genome, false).0;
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
    let ([ours, theirs], [_, bytes]) = sdsl::race_index(&graph, &genome.sample(PATTERNS / 4, 31, 0.0));
    row!("sdsl-built | {:.2} | {theirs:.0} | {ours:.0} | |", bits(bytes, kmers));
}
