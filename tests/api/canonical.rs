//! Canonical graphs and counts against a plain map of k-mers.

use crate::{
    de_bruijn::check_arrays,
    inputs::{batch, build, bytes_of, reverse_complement, text},
    kmer_model::{
        Counts, STRANDS, Strands, builder, colex, counts_of, graph_of, rounds, sequences, some_encoding,
        spelt, with_errors,
    },
};
use fastrand::Rng;
use std::collections::BTreeMap;
use wheeler::{ABSENT, Encoding, Error, Graph};

fn check_canonical(graph: &Graph, counts: &Counts, k: usize, reads: &[Vec<u8>]) {
    let stored = spelt(graph, k);
    let mut oriented = BTreeMap::new();
    for (id, kmer) in (0u64..).zip(&stored) {
        assert!(oriented.insert(reverse_complement(kmer), 2 * id + 1).is_none());
        oriented.insert(kmer.clone(), 2 * id);
    }
    assert!(graph.is_canonical() && stored == colex(stored.clone()) && oriented.keys().eq(counts.keys()));

    for number in (0..2 * stored.len()).step_by((stored.len() / 2000) | 1) {
        let kmer = if number % 2 == 0 {
            stored[number / 2].clone()
        } else {
            reverse_complement(&stored[number / 2])
        };
        let after = b"ACGT".map(|letter| oriented.get(&[&kmer[1..], &[letter]].concat()).copied());
        let before = b"ACGT".map(|letter| oriented.get(&[&[letter], &kmer[..k - 1]].concat()).copied());
        assert_eq!(graph.oriented_successors(number as u64).unwrap(), after);
        assert_eq!(graph.oriented_predecessors(number as u64).unwrap(), before);
        for (backwards, expected) in [(false, after), (true, before)] {
            let found = Vec::from_iter(graph.oriented_neighbours(number as u64, backwards).unwrap());
            assert!(
                found.len() == expected.iter().flatten().count()
                    && expected.iter().flatten().all(|id| found.contains(id))
            );
        }
        if number % 2 == 0 {
            assert_eq!(graph.kmer_successors(number as u64 / 2).unwrap(), after.map(|id| Some(id? / 2)));
        }
        let mut alone = [0];
        graph.lookup_oriented(&kmer, &[0, k as u64], &mut alone).unwrap();
        assert_eq!(alone[0], oriented[&kmer]);
    }

    let expected = |read: &Vec<u8>| {
        Vec::from_iter(read.to_ascii_uppercase().windows(k).map(|kmer| oriented.get(kmer).copied()))
    };
    for read in reads {
        let mut ids = vec![0; expected(read).len()];
        graph.lookup_kmers(read, &mut ids).unwrap();
        assert!(
            ids.into_iter()
                .eq(expected(read).iter().map(|number| number.map_or(ABSENT, |number| number / 2)))
        );
    }
    let (all, (letters, offsets)) = (Vec::from_iter(reads.iter().flat_map(expected)), batch(reads));
    let mut found = vec![0; all.len()];
    graph.lookup_oriented(&letters, &offsets, &mut found).unwrap();
    assert!(found.into_iter().eq(all.iter().map(|number| number.unwrap_or(ABSENT))));
}

pub fn check_counts(graph: &Graph, counts: &Counts, k: usize) {
    let expected = Vec::from_iter(spelt(graph, k).iter().map(|kmer| counts[kmer]).chain([0]));
    let (ids, mut found) = (Vec::from_iter((0..graph.kmer_count()).chain([ABSENT])), vec![9; expected.len()]);
    graph.kmer_counts(&ids, &mut found).unwrap();
    assert_eq!(found, expected, "k = {k}");
    let mut histogram = [9; 6];
    graph.count_histogram(&mut histogram).unwrap();
    let with = |count| expected[..ids.len() - 1].iter().filter(|&&own| own.min(5) == count).count() as u64;
    assert_eq!(histogram, [0, 1, 2, 3, 4, 5].map(with));
}

#[test]
fn agrees_with_a_map_of_kmers() {
    let mut rng = Rng::with_seed(1);
    for (k, round) in rounds(1) {
        let (input, min_count) = (sequences(&mut rng, k), [1, 2, 1, 3, 1][round % 5]);
        let encoding = some_encoding(&mut rng);
        for strands in STRANDS {
            let (counts, mut builder) =
                (counts_of(&input, k, strands != Strands::One, min_count), builder(k, strands, true));
            builder.set_min_count(min_count).unwrap();
            let graph = build(builder, &input, encoding);
            check_counts(&graph, &counts, k);
            if strands == Strands::Canonical {
                let mut reads = Vec::from_iter(
                    input.iter().map(|sequence| with_errors(&mut rng, sequence, 2 * k as u32)),
                );
                reads.extend(input.iter().map(|sequence| reverse_complement(sequence)));
                check_canonical(&graph, &counts, k, &reads);
                check_arrays(&graph, &spelt(&graph, k).into_iter().collect(), k);
                assert!(bytes_of(&graph) == bytes_of(&graph_of(&counts, k, strands, true, encoding)));
            }
        }
    }
}

fn check_built(input: &[Vec<u8>], k: usize) {
    let counts = counts_of(input, k, true, 1);
    let graph = build(builder(k, Strands::Canonical, true), input, Encoding::Auto);
    check_canonical(&graph, &counts, k, input);
    check_counts(&graph, &counts, k);
    check_arrays(&graph, &spelt(&graph, k).into_iter().collect(), k);
}

#[test]
fn every_set_of_2_mers_and_some_of_longer_ones_are_right() {
    let kmer =
        |number: usize, k: usize| Vec::from_iter((0..k).map(|index| b"ACGT"[number >> (2 * index) & 3]));
    let all = |k: usize| {
        (0..1 << (2 * k)).map(move |number| kmer(number, k)).filter(|kmer| *kmer <= reverse_complement(kmer))
    };
    for set in 0..1 << all(2).count() {
        check_built(
            &Vec::from_iter(all(2).zip(0..).filter(|(_, bit)| set >> bit & 1 == 1).map(|(kmer, _)| kmer)),
            2,
        );
    }
    let mut rng = Rng::with_seed(5);
    for k in [3, 4, 5].repeat(100) {
        let one_in = rng.u32(2..10);
        check_built(&Vec::from_iter(all(k).filter(|_| rng.u32(..one_in) == 0)), k);
    }
}

/// Alone, so that they have no junction, and together.
#[test]
fn hairpins_and_cycles_of_each_length_are_right() {
    let mut rng = Rng::with_seed(6);
    for k in [3, 4, 7, 8, 31, 32] {
        let mut together = Vec::new();
        for len in (1..5).chain(k / 2..k / 2 + 3).chain([3 * k]).chain((k > 30).then_some(4500)) {
            let half = text(&mut rng, b"ACGT", len);
            let hairpin = [half.clone(), reverse_complement(&half)].concat();
            for shape in [half.repeat(k / len + 3), hairpin.repeat(k / len + 3), hairpin] {
                check_built(std::slice::from_ref(&shape), k);
                together.push(shape);
            }
        }
        check_built(&together, k);
    }
}

/// Reads of both strands, with errors, from a genome with inverted repeats.
pub fn noisy_reads(rng: &mut Rng, len: usize, count: usize) -> Vec<Vec<u8>> {
    let mut genome = text(rng, b"ACGT", len);
    genome.extend(reverse_complement(&with_errors(rng, &genome[..len / 8], 60)));
    let read = |_| {
        let start = rng.usize(..genome.len() - 150);
        let read = with_errors(rng, &genome[start..][..150], 300);
        if rng.bool() { reverse_complement(&read) } else { read }
    };
    (0..count).map(read).collect()
}

#[test]
fn streams_reads_of_mixed_strands() {
    let mut rng = Rng::with_seed(2);
    let mut reads = noisy_reads(&mut rng, 20_000, 1200);
    for (k, min_count) in [(31, 1), (24, 2), (9, 1)] {
        let (counts, mut builder) =
            (counts_of(&reads[..1000], k, true, min_count), builder(k, Strands::Canonical, true));
        builder.set_min_count(min_count).unwrap();
        let graph = build(builder, &reads[..1000], Encoding::Auto);
        reads.push(reads[900..1100].concat());
        check_canonical(&graph, &counts, k, &reads[800..]);
        check_counts(&graph, &counts, k);
    }
}

#[test]
fn bytes_do_not_depend_on_the_settings() {
    let mut rng = Rng::with_seed(3);
    let reads = noisy_reads(&mut rng, 60_000, 4000);
    for min_count in [1, 2] {
        let [one, other] = [(1, 1 << 20), (12, 0)].map(|(threads, limit)| {
            let mut builder = builder(31, Strands::Canonical, true);
            builder
                .set_threads(threads)
                .and(builder.set_memory_limit(limit))
                .and(builder.set_min_count(min_count))
                .unwrap();
            let mut input = Vec::from_iter(reads.iter().map(|read| {
                if rng.bool() { reverse_complement(&read.to_ascii_uppercase()) } else { read.clone() }
            }));
            rng.shuffle(&mut input);
            bytes_of(&build(builder, &input, Encoding::Auto))
        });
        assert!(one == other);
    }
}

#[test]
fn choosing_strands_leaves_little_padding() {
    let mut rng = Rng::with_seed(4);
    let genome = text(&mut rng, b"ACGT", 30_000);
    // Each variant makes a bubble, which needs no padding if it lies on the strand of the genome.
    let variant = Vec::from_iter(
        (0..).zip(&genome).map(|(place, &letter)| if place % 100 == 50 { b'A' } else { letter }),
    );
    let graph = build(
        builder(31, Strands::Canonical, false),
        &[genome, reverse_complement(&variant)],
        Encoding::Auto,
    );
    assert_eq!(graph.edge_count() - graph.kmer_count(), 30);
}

#[test]
fn calls_without_an_answer_say_why() {
    let graph = build(builder(3, Strands::Canonical, false), &["GATTACA"], Encoding::Auto);
    let error = graph.kmer_predecessors(0).unwrap_err();
    assert!(matches!(error, Error::Unsupported(_)) && error.to_string().contains("wg_oriented_predecessors"));
    assert!(matches!(graph.oriented_successors(2 * graph.kmer_count()), Err(Error::OutOfRange(_))));
    assert!(graph.kmer_counts(&[0], &mut [0]).unwrap_err().to_string().contains("no counts"));
    let counted = build(builder(3, Strands::One, true), &["GATTACA"], Encoding::Auto);
    assert!(counted.kmer_counts(&[0, 5], &mut [0; 2]).unwrap_err().to_string().contains("ids[1] is 5"));
}
