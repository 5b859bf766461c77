//! De Bruijn graphs against a plain set of k-mers.

use crate::inputs::{ENCODINGS, batch, build, bytes_of, reverse_complement, text};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wheeler::{ABSENT, Builder, Encoding, Graph, Letters};

type Kmers = BTreeSet<Vec<u8>>;

fn kmers_of(sequences: &[Vec<u8>], k: usize, both_strands: bool, min_count: u32) -> Kmers {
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
    counts.into_iter().filter(|&(_, count)| count >= min_count).map(|(kmer, _)| kmer).collect()
}

fn colex(strings: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    let mut strings = Vec::from_iter(strings);
    strings.sort_by(|one, other| one.iter().rev().cmp(other.iter().rev()));
    strings.dedup();
    strings
}

/// Repeats, homopolymers, palindromes, cycles, N, lower case, and sequences shorter than k.
fn sequences(rng: &mut Rng, k: usize) -> Vec<Vec<u8>> {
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

/// The three arrays, from the definition of the padding.
fn check_arrays(graph: &Graph, kmers: &Kmers, k: usize) {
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
    for (id, kmer) in (0..).zip(&ordered) {
        let after = b"ACGT".map(|letter| ids.get(&[&kmer[1..], &[letter]].concat()[..]).copied());
        let before = b"ACGT".map(|letter| ids.get(&[&[letter], &kmer[..k - 1]].concat()[..]).copied());
        assert_eq!(graph.kmer_successors(id).unwrap(), after);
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
}

/// The unitigs cover each k-mer once, have no branch inside, and cannot be made longer.
fn check_unitigs(graph: &Graph, kmers: &Kmers, k: usize, both_strands: bool) {
    let is_palindrome = |letters: &[u8]| both_strands && letters == reverse_complement(letters);
    let joins = |vertex: &[u8]| {
        let ins =
            Vec::from_iter(b"ACGT".iter().filter_map(|&letter| kmers.get(&[&[letter], vertex].concat())));
        let outs =
            Vec::from_iter(b"ACGT".iter().filter_map(|&letter| kmers.get(&[vertex, &[letter]].concat())));
        ins.len() == 1 && outs.len() == 1 && ![vertex, ins[0], outs[0]].into_iter().any(is_palindrome)
    };
    let (mut unitigs, mut left) = (graph.unitigs().unwrap(), kmers.clone());
    while let Some(unitig) = unitigs.next_unitig().unwrap() {
        let (letters, len) = (unitig.sequence, unitig.sequence.len());
        for kmer in letters.windows(k) {
            assert!(left.remove(kmer));
            assert!(!both_strands || is_palindrome(kmer) || left.remove(&reverse_complement(kmer)));
        }
        assert!(letters[1..len - 1].windows(k - 1).all(joins));
        let (first, last) = (&letters[..k - 1], &letters[len + 1 - k..]);
        assert!(first == last || !joins(first) && !joins(last));
        let mut ids = vec![0; len + 1 - k];
        graph.lookup_kmers(letters, &mut ids).unwrap();
        assert_eq!([unitig.first_kmer, unitig.last_kmer], [ids[0], ids[len - k]]);
    }
    assert!(left.is_empty() && unitigs.next_unitig().unwrap().is_none());
}

fn with_errors(rng: &mut Rng, sequence: &[u8], one_in: u32) -> Vec<u8> {
    sequence
        .iter()
        .map(|&letter| if rng.u32(..one_in) == 0 { b"ACGTNa"[rng.usize(..6)] } else { letter })
        .collect()
}

#[test]
fn agrees_with_a_set_of_kmers() {
    let mut rng = Rng::with_seed(1);
    for k in [2, 3, 4, 5, 6, 7, 9, 10, 31, 32, 33, 34, 35, 63, 64, 65, 66, 129, 130, 255] {
        for round in 0..if k < 12 {
            40
        } else if k < 100 {
            8
        } else {
            2
        } {
            let (both_strands, min_count) = (round % 2 == 1, [1, 1, 2, 1, 1, 3, 1][round % 7]);
            let input = sequences(&mut rng, k);
            let kmers = kmers_of(&input, k, both_strands, min_count);
            let mut builder = Builder::de_bruijn(k as u32, both_strands).unwrap();
            builder.set_min_count(min_count).unwrap();
            let graph = build(builder, &input, ENCODINGS[rng.usize(..8)]);
            let mut reads =
                Vec::from_iter(input.iter().map(|sequence| with_errors(&mut rng, sequence, 2 * k as u32)));
            reads.extend(input);
            check_arrays(&graph, &kmers, k);
            check_ids(&graph, &kmers, k, &reads);
            check_unitigs(&graph, &kmers, k, both_strands);
        }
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
