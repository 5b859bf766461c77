//! What a de Bruijn graph must hold, worked out with plain sets, and inputs that are hard on one.

use crate::inputs::{ENCODINGS, reverse_complement, text};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wheeler::{Builder, Encoding, Graph};

pub type Kmers = BTreeSet<Vec<u8>>;
pub type Counts = BTreeMap<Vec<u8>, u32>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strands {
    One,
    Both,
    Canonical,
}

pub const STRANDS: [Strands; 3] = [Strands::One, Strands::Both, Strands::Canonical];

/// Lines and planes more often than each form of components.
pub fn some_encoding(rng: &mut Rng) -> Encoding {
    [Encoding::Auto, Encoding::Fast, ENCODINGS[rng.usize(1..ENCODINGS.len())]][rng.usize(..3)]
}

pub fn builder(k: usize, strands: Strands, keeps_counts: bool) -> Builder {
    let mut builder = match strands {
        Strands::Canonical => Builder::canonical(k as u32),
        _ => Builder::de_bruijn(k as u32, strands == Strands::Both),
    }
    .unwrap();
    builder.set_keep_counts(keeps_counts).unwrap();
    builder
}

/// With `both_strands`, a k-mer and its reverse complement are both listed, with the same count.
pub fn counts_of(sequences: &[Vec<u8>], k: usize, both_strands: bool, min_count: u32) -> Counts {
    let mut counts = BTreeMap::new();
    for sequence in sequences {
        for kmer in
            sequence.to_ascii_uppercase().windows(k).filter(|kmer| kmer.iter().all(|l| b"ACGT".contains(l)))
        {
            let opposite = both_strands.then(|| reverse_complement(kmer));
            for form in BTreeSet::from_iter(opposite.into_iter().chain([kmer.to_vec()])) {
                *counts.entry(form).or_insert(0) += 1;
            }
        }
    }
    counts.into_iter().filter(|&(_, count)| count >= min_count).collect()
}

pub fn kmers_of(sequences: &[Vec<u8>], k: usize, both_strands: bool, min_count: u32) -> Kmers {
    counts_of(sequences, k, both_strands, min_count).into_keys().collect()
}

/// The graph that a build gives where each k-mer is a sequence of its own, as often as it counts.
pub fn graph_of(
    counts: &Counts,
    k: usize,
    strands: Strands,
    keeps_counts: bool,
    encoding: Encoding,
) -> Graph {
    let mut builder = builder(k, strands, keeps_counts);
    for (kmer, &count) in
        counts.iter().filter(|(kmer, _)| strands == Strands::One || **kmer <= reverse_complement(kmer))
    {
        (0..count).for_each(|_| builder.add(kmer).unwrap());
    }
    builder.finish(encoding).unwrap()
}

/// By id.
pub fn spelt(graph: &Graph, k: usize) -> Vec<Vec<u8>> {
    let mut letters = vec![0; k * graph.kmer_count() as usize];
    graph.read_kmers(0, &mut letters).unwrap();
    letters.chunks(k).map(<[u8]>::to_vec).collect()
}

/// A mask that drops about one k-mer in `one_in`, and the k-mers that it keeps, on both strands if the graph is.
pub fn some_of(rng: &mut Rng, graph: &Graph, k: usize, strands: Strands, one_in: u32) -> (Vec<u64>, Kmers) {
    let forms = |kmer: &Vec<u8>| {
        [kmer.clone(), if strands == Strands::One { kmer.clone() } else { reverse_complement(kmer) }]
    };
    let all = spelt(graph, k);
    let dropped = Kmers::from_iter(all.iter().filter(|_| rng.u32(..one_in) == 0).flat_map(forms));
    // The bits past the last k-mer must not matter.
    let mut keep = vec![!0; all.len().div_ceil(64)];
    (0..all.len()).for_each(|id| keep[id / 64] ^= u64::from(dropped.contains(&all[id])) << (id % 64));
    (keep, all.iter().filter(|kmer| !dropped.contains(*kmer)).flat_map(forms).collect())
}

/// Each k with a number of rounds: many where palindromes and branches are common.
pub fn rounds(scale: usize) -> impl Iterator<Item = (usize, usize)> {
    let ks = [2, 3, 4, 5, 6, 7, 9, 10, 31, 32, 33, 34, 35, 63, 64, 65, 66, 129, 130, 255];
    ks.into_iter().flat_map(move |k| {
        (0..scale * [20, 4, 1][usize::from(k >= 12) + usize::from(k >= 100)]).map(move |round| (k, round))
    })
}

pub fn colex(strings: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    let mut strings = Vec::from_iter(strings);
    strings.sort_by(|one, other| one.iter().rev().cmp(other.iter().rev()));
    strings.dedup();
    strings
}

/// Repeats, homopolymers, palindromes, cycles, N, lower case, and sequences shorter than k.
pub fn sequences(rng: &mut Rng, k: usize) -> Vec<Vec<u8>> {
    let mut all = vec![text(rng, b"ACGT", k + 30)];
    for _ in 0..rng.usize(..8) {
        let (len, old) = (rng.usize(1..2 * k), all[rng.usize(..all.len())].clone());
        let fresh = text(rng, b"ACGT", len);
        all.push(match rng.u32(..9) {
            0 => vec![fresh[0]; k + len],
            1 => [fresh.clone(), reverse_complement(&fresh)].concat(),
            2 => fresh.repeat(k / len + 3),
            3 => [fresh.clone(), reverse_complement(&fresh)].concat().repeat(k / len + 3),
            4 => [&old[rng.usize(..old.len())..], &fresh].concat(),
            5 => [&fresh, &old[..rng.usize(1..=old.len())]].concat(),
            6 => [&old.to_ascii_lowercase()[..], b"N", &fresh].concat(),
            7 => reverse_complement(&old),
            _ => fresh,
        });
    }
    all
}

pub fn with_errors(rng: &mut Rng, sequence: &[u8], one_in: u32) -> Vec<u8> {
    sequence
        .iter()
        .map(|&letter| if rng.u32(..one_in) == 0 { b"ACGTNa"[rng.usize(..6)] } else { letter })
        .collect()
}
