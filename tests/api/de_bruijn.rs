//! De Bruijn graphs against a plain set of k-mers.

use crate::{
    inputs::{batch, build, bytes_of, text},
    kmer_model::{Kmers, colex, kmers_of, rounds, sequences, some_encoding, with_errors},
};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wheeler::{ABSENT, Builder, Encoding, Graph, Letters};

/// The three arrays, from the definition of the padding.
pub fn check_arrays(graph: &Graph, kmers: &Kmers, k: usize) {
    let entered: BTreeSet<_> = kmers.iter().map(|kmer| &kmer[1..]).collect();
    let mut edges = kmers.clone();
    for source in kmers.iter().map(|kmer| &kmer[..k - 1]).filter(|vertex| !entered.contains(vertex)) {
        edges.extend([&vec![b'$'; k - 1], source].concat().windows(k).map(<[u8]>::to_vec));
    }
    let vertices = colex(edges.iter().flat_map(|edge| [edge[1..].to_vec(), edge[..k - 1].to_vec()]));
    assert_eq!((graph.vertex_count(), graph.edge_count()), (vertices.len() as u64, edges.len() as u64));
    for (number, vertex) in (0..).zip(&vertices) {
        let leaving = b"ACGT".iter().filter(|&&letter| edges.contains(&[vertex, &[letter][..]].concat()));
        assert!(
            graph
                .out_edges(number)
                .unwrap()
                .map(|edge| edge.label)
                .eq(leaving.map(|&letter| u32::from(letter)))
        );
        let entering = b"$ACGT".iter().filter(|&&letter| edges.contains(&[&[letter], &vertex[..]].concat()));
        assert_eq!(graph.in_edges(number).unwrap().len(), entering.count());
    }
}

fn check_ids(graph: &Graph, kmers: &Kmers, k: usize, reads: &[Vec<u8>]) {
    let ordered = colex(kmers.iter().cloned());
    let ids: BTreeMap<_, _> = ordered.iter().map(|kmer| &kmer[..]).zip(0u64..).collect();
    let mut spelt = vec![0; k * ordered.len()];
    graph.read_kmers(0, &mut spelt).unwrap();
    assert!(graph.kmer_count() == ordered.len() as u64 && spelt == ordered.concat());
    // Few k-mers are spelt one by one, and many along paths.
    for count in [1, 20, ordered.len() / k + 1, ordered.len() / 2].map(|count| count.min(ordered.len())) {
        let (start, some) = ((ordered.len() - count) / 2, &mut spelt[..k * count]);
        graph.read_kmers(start as u64, some).unwrap();
        assert!(*some == ordered[start..][..count].concat());
    }
    for (id, kmer) in (0..).zip(&ordered) {
        let after = b"ACGT".map(|letter| ids.get(&[&kmer[1..], &[letter]].concat()[..]).copied());
        let before = b"ACGT".map(|letter| ids.get(&[&[letter], &kmer[..k - 1]].concat()[..]).copied());
        assert_eq!(graph.kmer_successors(id).unwrap(), after);
        let oriented =
            [graph.oriented_successors(2 * id).unwrap(), graph.oriented_predecessors(2 * id).unwrap()];
        assert_eq!(oriented, [after, before].map(|ids| ids.map(|id| Some(2 * id?))));
        assert!(graph.oriented_successors(2 * id + 1).is_err());
        assert!(graph.kmer_predecessors(id).unwrap().into_iter().eq(before.into_iter().flatten()));
    }
    let mut all = Vec::new();
    for read in reads {
        let expected = Vec::from_iter(
            read.to_ascii_uppercase().windows(k).map(|kmer| ids.get(kmer).copied().unwrap_or(ABSENT)),
        );
        let mut found = vec![0; expected.len()];
        graph.lookup_kmers(read, &mut found).unwrap();
        assert_eq!(found, expected);
        assert!(
            read.windows(k).zip(&expected).all(|(kmer, &id)| graph.find(kmer).is_empty() == (id == ABSENT))
        );
        all.extend(expected);
    }
    let ((letters, offsets), mut found) = (batch(reads), vec![0; all.len()]);
    graph.lookup_kmers_batch(&letters, &offsets, &mut found).unwrap();
    assert!(found == all);
    graph.lookup_oriented(&letters, &offsets, &mut found).unwrap();
    assert!(found.into_iter().eq(all.iter().map(|id| id.saturating_mul(2))));
}

#[test]
fn agrees_with_a_set_of_kmers() {
    let mut rng = Rng::with_seed(1);
    for (k, round) in rounds(2) {
        let (both_strands, min_count) = (round % 2 == 1, [1, 1, 2, 1, 1, 3, 1][round % 7]);
        let input = sequences(&mut rng, k);
        let kmers = kmers_of(&input, k, both_strands, min_count);
        let mut builder = Builder::de_bruijn(k as u32, both_strands).unwrap();
        builder.set_min_count(min_count).unwrap();
        let graph = build(builder, &input, some_encoding(&mut rng));
        let mut reads =
            Vec::from_iter(input.iter().map(|sequence| with_errors(&mut rng, sequence, 2 * k as u32)));
        reads.extend(input);
        check_arrays(&graph, &kmers, k);
        check_ids(&graph, &kmers, k, &reads);
    }
}

/// Long enough for the prefix table, for runs written in pieces, and for probes that survive.
#[test]
fn streams_reads_through_a_genome() {
    let mut rng = Rng::with_seed(2);
    let mut genome = text(&mut rng, b"ACGT", 66_000);
    genome.extend(with_errors(&mut rng, &genome[..9000], 25));
    let mut reads = vec![with_errors(&mut rng, &genome, 100), text(&mut rng, b"ACGT", 3000), Vec::new()];
    reads.extend(genome.chunks(150).map(|read| with_errors(&mut rng, read, 30)));
    let input = [genome];
    for k in [4, 11, 31] {
        let graph = build(Builder::de_bruijn(k as u32, false).unwrap(), &input, Encoding::Auto);
        check_ids(&graph, &kmers_of(&input, k, false, 1), k, &reads);
    }
}

#[test]
fn bytes_depend_on_the_kmers_alone() {
    let mut rng = Rng::with_seed(3);
    for k in [3, 8, 31, 70] {
        let input = sequences(&mut rng, k);
        let mut kmers = Vec::from_iter(kmers_of(&input, k, true, 1));
        kmers.extend_from_within(..kmers.len() / 2);
        rng.shuffle(&mut kmers);
        let [one, other] = [(&input, 1), (&kmers, 12)].map(|(sequences, threads)| {
            let mut builder = Builder::de_bruijn(k as u32, true).unwrap();
            builder.set_threads(threads).unwrap();
            bytes_of(&build(builder, sequences, Encoding::Auto))
        });
        assert!(one == other);
    }
}

#[test]
fn uracil_is_counted_or_read_as_thymine() {
    let mut dna = Builder::de_bruijn(3, false).unwrap();
    dna.add(b"GAUuACAN").unwrap();
    assert_eq!((dna.finish(Encoding::Auto).unwrap().kmer_count(), dna.skipped_letters()), (1, 3));
    let mut rna = Builder::de_bruijn(3, false).unwrap();
    rna.set_letters(Letters::Rna).unwrap();
    let graph = build(rna, &[b"GAUuACAN"], Encoding::Auto);
    assert_eq!((graph.kmer_count(), graph.find(b"GATT").len(), graph.find(b"gauu").len()), (5, 1, 1));
}
