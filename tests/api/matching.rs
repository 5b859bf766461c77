//! Matching statistics against brute force.

use crate::{
    inputs::{batch, build, reverse_complement, text},
    kmer_model::{STRANDS, Strands, builder, kmers_of, rounds, sequences, some_encoding, with_errors},
};
use fastrand::Rng;
use std::collections::BTreeSet;
use wheeler::{Builder, Encoding, Graph, Letters};

/// Each suffix of each k-mer. A part of a k-mer starts one of them.
struct Parts(BTreeSet<Vec<u8>>);

impl Parts {
    fn of(sequences: &[Vec<u8>], k: usize, strands: Strands, min_count: u32) -> Self {
        let kmers = kmers_of(sequences, k, strands != Strands::One, min_count);
        // The suffixes of a k-mer with a successor are prefixes of that one's, or that one.
        let is_followed = |kmer: &[u8]| {
            kmers.range(kmer[1..].to_vec()..).next().is_some_and(|next| next.starts_with(&kmer[1..]))
        };
        let suffixes = |kmer: &Vec<u8>| {
            Vec::from_iter((0..if is_followed(kmer) { 1 } else { k }).map(|start| kmer[start..].to_vec()))
        };
        Self(kmers.iter().flat_map(suffixes).collect())
    }

    fn lengths(&self, read: &[u8]) -> Vec<u32> {
        let read = read.to_ascii_uppercase();
        let is_part =
            |part: &[u8]| self.0.range(part.to_vec()..).next().is_some_and(|own| own.starts_with(part));
        let mut start = 0;
        let length = |end: usize| {
            while start < end && !is_part(&read[start..end]) {
                start += 1;
            }
            (end - start) as u32
        };
        (1..=read.len()).map(length).collect()
    }

    fn check(&self, graph: &Graph, reads: &[Vec<u8>]) {
        let (letters, offsets) = batch(reads);
        // The first read is left out, so that the offsets do not start at 0.
        let mut lengths = vec![99; letters.len() - reads[0].len()];
        graph.matching_lengths(&letters, &offsets[1..], &mut lengths).unwrap();
        let mut rest = &lengths[..];
        for read in &reads[1..] {
            let own = rest.split_off(..read.len()).unwrap();
            assert_eq!(own, self.lengths(read), "{graph:?}: {}", read.escape_ascii());
        }
    }
}

fn some_reads(rng: &mut Rng, input: &[Vec<u8>], count: usize, most: usize) -> Vec<Vec<u8>> {
    let mut reads = vec![b"GATTACA".to_vec(), Vec::new()];
    for _ in 0..count {
        let whole = &input[rng.usize(..input.len())];
        let start = rng.usize(..whole.len().saturating_sub(most) + 1);
        let piece = &whole[start..whole.len().min(start + most)];
        let piece = if rng.bool() { piece.to_vec() } else { reverse_complement(&piece.to_ascii_uppercase()) };
        reads.push(match rng.u32(..5) {
            0 => text(rng, b"ACGT", piece.len()),
            1 => [&reads[reads.len() - 1][..], &piece].concat(),
            2 => with_errors(rng, &piece, 8),
            3 => with_errors(rng, &piece, 60),
            _ => piece,
        });
    }
    reads
}

#[test]
fn lengths_are_those_of_brute_force() {
    let mut rng = Rng::with_seed(1);
    for (k, _) in rounds(1) {
        for strands in STRANDS {
            let input = sequences(&mut rng, k);
            let min_count = [1, 1, 2][rng.usize(..3)];
            let mut builder = builder(k, strands, false);
            builder.set_min_count(min_count).unwrap();
            let graph = build(builder, &input, some_encoding(&mut rng));
            Parts::of(&input, k, strands, min_count).check(&graph, &some_reads(&mut rng, &input, 10, 600));
        }
    }
}

/// Large enough for a prefix table, of which the skewed letters leave many entries empty; with diverged repeats and
/// runs of one letter, where probes live.
#[test]
fn repeats_and_empty_entries_of_the_table_change_nothing() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    let repeat = text(&mut rng, b"ACGT", 300);
    let mut genome = Vec::new();
    for copy in 0..60 {
        genome.extend(text(&mut rng, b"AAAAAAAAATTTTTTTTTCG", 400));
        genome.extend(with_errors(&mut rng, &repeat, 15));
        genome.extend(vec![b'A'; copy]);
    }
    let input = [genome];
    for (k, strands) in [(31, Strands::Canonical), (64, Strands::One), (12, Strands::Canonical)] {
        let parts = Parts::of(&input, k, strands, 1);
        let mut reads = some_reads(&mut rng, &input, 200, 150);
        reads.extend([with_errors(&mut rng, &input[0][..9000], 50), vec![b'A'; 3000], vec![b'N'; 3000]]);
        let graph = build(builder(k, strands, false), &input, Encoding::Auto);
        for encoding in [Encoding::Auto, Encoding::Fast, Encoding::Sparse] {
            parts.check(&graph.recode(encoding).unwrap(), &reads);
        }
    }
}

#[test]
fn letters_are_read_as_the_graph_reads_them() {
    let lengths = |letters, input: &str| {
        let mut builder = Builder::canonical(4).unwrap();
        builder.set_letters(letters).unwrap();
        let mut lengths = [9; 6];
        build(builder, &[input], Encoding::Auto).matching_lengths(b"uUTtGa", &[0, 6], &mut lengths).unwrap();
        lengths
    };
    assert_eq!(lengths(Letters::Rna, "AAAAA"), [1, 2, 3, 4, 0, 1]);
    assert_eq!(lengths(Letters::Dna, "AAAAA"), [0, 0, 1, 2, 0, 1]);
    assert_eq!(lengths(Letters::Dna, "AAA"), [0; 6]);
}

#[test]
fn wrong_arguments_are_named() {
    let graph = build(Builder::canonical(4).unwrap(), &["GATTACA"], Encoding::Auto);
    let refusal = |graph: &Graph, offsets: &[u64]| {
        graph.matching_lengths(b"GATT", offsets, &mut [0; 3]).unwrap_err().to_string()
    };
    assert!(refusal(&graph, &[0, 4]).contains("4 letters, but there is room for 3"));
    assert!(refusal(&graph, &[2, 5]).contains("offsets"));
    assert!(
        refusal(&build(Builder::trie(), &["GATT"], Encoding::Auto), &[0, 3]).contains("a de Bruijn graph")
    );
    graph.matching_lengths(b"", &[], &mut []).unwrap();
}
