//! Batches against single searches, with lengths, strands, errors and N mixed within one batch.

use crate::{
    inputs::{batch, build, reverse_complement, text, wheeler_graph},
    kmer_model::{STRANDS, Strands, builder},
};
use fastrand::Rng;
use wheeler::{ABSENT, Builder, Encoding, Error, Graph, Letters, Range};

const LAYOUTS: [Encoding; 3] = [Encoding::Auto, Encoding::Fast, Encoding::Sparse];

/// Random letters with repeats, inverted repeats, a palindrome and a run of one letter.
fn genome(rng: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    let mut genome = text(rng, letters, len / 4);
    while genome.len() < len {
        let start = rng.usize(..genome.len());
        let mut copy = genome[start..genome.len().min(start + rng.usize(10..400))].to_vec();
        match rng.usize(..6) {
            0 => copy = reverse_complement(&copy),
            1 => copy.extend(reverse_complement(&copy)),
            2 => copy.fill(letters[0]),
            3 => {}
            _ => copy = text(rng, letters, 600),
        }
        genome.extend(copy);
    }
    genome
}

/// From the genome or not, on either strand, and of any length from none to many pieces.
fn read(rng: &mut Rng, genome: &[u8], k: usize) -> Vec<u8> {
    let len = match rng.usize(..16) {
        0 => rng.usize(..k),
        1..4 => k,
        4 => k + rng.usize(250..260),
        5 => rng.usize(..3000),
        _ => k + rng.usize(..150),
    };
    let start = rng.usize(..genome.len());
    let mut read = genome[start..genome.len().min(start + len)].to_vec();
    match rng.usize(..8) {
        0 => read = text(rng, b"ACGT", len),
        1..4 => read = reverse_complement(&read),
        4 => read.make_ascii_lowercase(),
        _ => {}
    }
    let (one_in, wrong) =
        [(usize::MAX, &b"A"[..]), (100, b"ACGT"), (12, b"ACGT"), (60, b"NU-\xc1")][rng.usize(..4)];
    for letter in &mut read {
        if rng.usize(..one_in) == 0 {
            *letter = wrong[rng.usize(..wrong.len())];
        }
    }
    read
}

/// The oriented id of a k-mer by itself, which takes no batch.
fn single(graph: &Graph, kmer: &[u8]) -> u64 {
    let mut oriented = [0];
    graph.lookup_oriented(kmer, &[0, kmer.len() as u64], &mut oriented).unwrap();
    oriented[0]
}

/// `answers` has each read's oriented ids.
fn check_screening(graph: &Graph, reads: &[Vec<u8>], answers: &[Vec<u64>], k: usize, alphabet: &[u8]) {
    let (letters, offsets) = batch(reads);
    let is_kmer =
        |window: &&[u8]| window.iter().all(|letter| alphabet.contains(&letter.to_ascii_uppercase()));
    let counts = Vec::from_iter(reads.iter().zip(answers).map(|(read, answers)| {
        (
            answers.iter().filter(|&&id| id != ABSENT).count() as u64,
            read.windows(k).filter(is_kmer).count() as u64,
        )
    }));
    // The last has the share of some read exactly, where a product could round either way.
    let (present, kmers) =
        counts.iter().copied().find(|&(present, kmers)| 0 < present && present < kmers).unwrap_or((1, 3));
    let exact = present as f64 / kmers as f64;
    for (min_kmers, min_fraction) in
        [(0, 0.0), (1, 0.0), (60, 0.0), (0, 1.0), (3, 0.5), (700, 0.1), (u64::MAX, 0.0), (0, exact)]
    {
        let mut matches = vec![7; reads.len()];
        graph.screen(&letters, &offsets, min_kmers, min_fraction, &mut matches).unwrap();
        for (index, &(present, kmers)) in counts.iter().enumerate() {
            let expected = kmers > 0 && present >= min_kmers && present as f64 / kmers as f64 >= min_fraction;
            assert_eq!(
                matches[index],
                u8::from(expected),
                "k {k}: {present} of {kmers}, for {min_kmers} and {min_fraction}"
            );
        }
    }
}

fn check(graph: &Graph, reads: &[Vec<u8>], k: usize, alphabet: &[u8]) {
    let answers = Vec::from_iter(
        reads.iter().map(|read| Vec::from_iter(read.windows(k).map(|kmer| single(graph, kmer)))),
    );
    let expected = answers.concat();
    let (letters, offsets) = batch(reads);
    let mut found = vec![0; expected.len()];
    graph.lookup_oriented(&letters, &offsets, &mut found).unwrap();
    assert!(found == expected, "k {k}: oriented ids");
    graph.lookup_kmers_batch(&letters, &offsets, &mut found).unwrap();
    assert!(
        found
            .iter()
            .zip(&expected)
            .all(|(&id, &oriented)| id == if oriented == ABSENT { ABSENT } else { oriented / 2 })
    );
    check_screening(graph, reads, &answers, k, alphabet);

    // A batch that starts inside its letters, of few sequences and of one window each.
    let skipped = answers[0].len();
    let few = answers[1..4].concat();
    graph.lookup_oriented(&letters, &offsets[1..5], &mut found[..few.len()]).unwrap();
    assert!(found[..few.len()] == expected[skipped..][..few.len()]);
    let kmers = Vec::from_iter(reads.iter().flat_map(|read| read.windows(k)).step_by(7).map(<[u8]>::to_vec));
    let (letters, offsets) = batch(&kmers);
    graph.lookup_oriented(&letters, &offsets, &mut found[..kmers.len()]).unwrap();
    assert!(expected.iter().step_by(7).eq(&found[..kmers.len()]), "k {k}: single k-mers");
    check_patterns(graph, reads);
}

fn check_patterns(graph: &Graph, patterns: &[Vec<u8>]) {
    let (letters, offsets) = batch(patterns);
    let mut found = vec![Range::from(1..2); patterns.len()];
    graph.find_batch(&letters, &offsets, &mut found).unwrap();
    for (pattern, range) in patterns.iter().zip(found) {
        assert_eq!(range, graph.find(pattern), "{}", String::from_utf8_lossy(pattern));
    }
}

#[test]
fn mixed_batches_agree_with_single_kmers() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(1);
    for (index, k) in [2, 5, 8, 12, 21, 31, 32, 64, 65, 130, 255].into_iter().enumerate() {
        let genome = genome(&mut rng, b"ACGT", 12_000);
        for (layout, encoding) in LAYOUTS.into_iter().enumerate() {
            // Each k has each layout and each choice of strands, and all have a canonical graph of planes.
            let strands = if encoding == Encoding::Fast {
                Strands::Canonical
            } else {
                STRANDS[(index + layout / 2) % 3]
            };
            let count = if encoding == Encoding::Sparse || k > 64 { 40 } else { 300 };
            let reads = Vec::from_iter((0..count).map(|_| read(&mut rng, &genome, k)));
            check(&build(builder(k, strands, false), &[&genome], encoding), &reads, k, b"ACGT");
        }
    }
}

/// A letter may then have a symbol on one strand and none on the other.
#[test]
fn graphs_that_lack_some_nucleotides() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    for letters in [&b"A"[..], b"CT", b"ACG"] {
        let genome = text(&mut rng, letters, 3000);
        let reads = Vec::from_iter((0..60).map(|_| read(&mut rng, &genome, 11)));
        for (encoding, strands) in
            LAYOUTS.into_iter().flat_map(|encoding| STRANDS.map(|strands| (encoding, strands)))
        {
            check(&build(builder(11, strands, false), &[&genome], encoding), &reads, 11, b"ACGT");
        }
    }
}

#[test]
fn rna_reads_u_as_t() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(3);
    let genome = genome(&mut rng, b"ACGT", 5000);
    let mut reads = Vec::from_iter((0..100).map(|_| read(&mut rng, &genome, 15)));
    reads.iter_mut().step_by(2).flatten().filter(|letter| **letter == b'T').for_each(|letter| *letter = b'U');
    for encoding in LAYOUTS {
        let mut builder = Builder::canonical(15).unwrap();
        builder.set_letters(Letters::Rna).unwrap();
        check(&build(builder, &[&genome], encoding), &reads, 15, b"ACGTU");
    }
}

/// More of them than there are tallies, so some must wait, and the last ones are helped.
#[test]
fn many_sequences_of_several_pieces_are_screened() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(4);
    let genome = genome(&mut rng, b"ACGT", 20_000);
    let graph = build(builder(21, Strands::Canonical, false), &[&genome], Encoding::Fast);
    let joined =
        |count| Vec::from_iter((0..count).flat_map(|_| read(&mut rng, &genome, 21).into_iter().chain(*b"N")));
    let reads = Vec::from_iter([2; 200].into_iter().chain([100]).map(joined));
    check(&graph, &reads, 21, b"ACGT");
}

/// Patterns of every short length, since some end within the prefix table, and some just at its end.
#[test]
fn patterns_agree_on_every_kind_of_graph() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(5);
    for letters in [&b"ACGT"[..], b"ab", b"0123", b"abcde"] {
        let sequence = text(&mut rng, letters, 30_000);
        let mut patterns =
            Vec::from_iter((0..600).map(|len| sequence[rng.usize(..29_000)..][..len % 40].to_vec()));
        patterns.push(sequence[..5000].to_vec());
        for pattern in patterns.iter_mut().step_by(3).filter(|pattern| !pattern.is_empty()) {
            let place = rng.usize(..pattern.len());
            pattern[place] = [letters[0], b'N', b'D', 0][rng.usize(..4)];
        }
        let labels = Vec::from_iter(letters.iter().map(|&letter| letter.into()));
        for encoding in LAYOUTS {
            check_patterns(&build(Builder::paths(), &[&sequence], encoding), &patterns);
            check_patterns(&merging_graph(&mut rng, &labels, encoding), &patterns);
        }
    }
}

/// No vertex has a label twice, so it can have planes, in which whole ranges of positions merge.
fn merging_graph(rng: &mut Rng, labels: &[u32], encoding: Encoding) -> Graph {
    const VERTICES: usize = 400;
    let mut edges = wheeler_graph(rng, VERTICES as u64, labels, 0.6);
    edges.sort_unstable_by_key(|&(origin, target, label)| (origin, label, target));
    edges.dedup_by_key(|&mut (origin, _, label)| (origin, label));
    // The targets that are left are numbered again, after the sources.
    let mut targets = Vec::from_iter(edges.iter().map(|&(_, target, _)| target));
    targets.sort_unstable();
    let entered = Vec::from_iter(targets.chunk_by(|one, other| one == other).map(|same| same.len() as u32));
    let in_degrees = [vec![0; VERTICES - entered.len()], entered].concat();
    let mut out_degrees = vec![0; VERTICES];
    edges.iter().for_each(|&(origin, ..)| out_degrees[origin as usize] += 1);
    let labels = Vec::from_iter(edges.iter().map(|&(.., label)| label));
    Graph::from_arrays(&out_degrees, &in_degrees, &labels, encoding).unwrap()
}

#[test]
fn screening_refuses_bad_arguments() {
    crate::cpu_paths::also_on_lower_paths();
    let graph = build(builder(3, Strands::One, false), &[b"GATTACA"], Encoding::Auto);
    for fraction in [-0.1, 1.5, f64::NAN] {
        let Err(Error::InvalidArgument(message)) = graph.screen(b"GAT", &[0, 3], 1, fraction, &mut [0])
        else {
            panic!("{fraction} is taken")
        };
        assert!(message.contains(&format!("the fraction is {fraction}")), "{message}");
    }
    assert!(matches!(graph.screen(b"GAT", &[0, 3], 1, 0.0, &mut [0; 2]), Err(Error::InvalidArgument(_))));
    assert!(matches!(graph.screen(b"GAT", &[0, 4], 1, 0.0, &mut [0]), Err(Error::OutOfRange(_))));
    let paths = build(Builder::paths(), &[b"GATTACA"], Encoding::Auto);
    assert!(matches!(paths.screen(b"GAT", &[0, 3], 1, 0.0, &mut [0]), Err(Error::InvalidArgument(_))));
}
