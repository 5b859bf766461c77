//! Unitigs against their definition.

use crate::{
    canonical::noisy_reads,
    inputs::{build, reverse_complement, text},
    kmer_model::{
        Counts, Kmers, STRANDS, Strands, builder, counts_of, rounds, sequences, some_encoding, some_of,
    },
};
use fastrand::Rng;
use std::collections::BTreeMap;
use wheeler::{ABSENT, Encoding, Error, Graph, UnitigOptions};

/// The unitigs cover each k-mer once, have no branch inside, and cannot be made longer.
fn check(graph: &Graph, options: UnitigOptions, kmers: &Kmers, counts: &Counts, k: usize, strands: Strands) {
    let both_strands = strands != Strands::One;
    let is_palindrome = |letters: &[u8]| both_strands && letters == reverse_complement(letters);
    let joins = |vertex: &[u8]| {
        let ins =
            Vec::from_iter(b"ACGT".iter().filter_map(|&letter| kmers.get(&[&[letter], vertex].concat())));
        let outs =
            Vec::from_iter(b"ACGT".iter().filter_map(|&letter| kmers.get(&[vertex, &[letter]].concat())));
        ins.len() == 1 && outs.len() == 1 && ![vertex, ins[0], outs[0]].into_iter().any(is_palindrome)
    };
    let (mut unitigs, mut left) =
        (graph.unitigs_with(options.kmers(true).links(true)).unwrap(), kmers.clone());
    let all = Vec::from_iter(unitigs.next_batch().unwrap());
    let readings = Vec::from_iter(
        all.iter().flat_map(|unitig| [unitig.sequence.to_vec(), reverse_complement(unitig.sequence)]),
    );
    // On one strand, a reverse complement only leads to others.
    let side = |number: usize| if both_strands { 0 } else { number % 2 };
    let starting = BTreeMap::from_iter(
        readings
            .iter()
            .enumerate()
            .rev()
            .map(|(number, letters)| ((side(number), &letters[..k]), number as u64)),
    );
    let mut plain = graph.unitigs_with(options.fast(true)).unwrap();
    for (number, unitig) in all.iter().enumerate() {
        let (letters, len) = (unitig.sequence, unitig.sequence.len());
        for kmer in letters.windows(k) {
            assert!(left.remove(kmer));
            assert!(!both_strands || is_palindrome(kmer) || left.remove(&reverse_complement(kmer)));
        }
        assert!(letters[1..len - 1].windows(k - 1).all(joins));
        let (first, last) = (&letters[..k - 1], &letters[len + 1 - k..]);
        assert!(first == last || !joins(first) && !joins(last));
        let mut oriented = vec![0; len + 1 - k];
        graph.lookup_oriented(letters, &[0, len as u64], &mut oriented).unwrap();
        assert!(
            unitig.kmers == oriented
                && [unitig.first_kmer, unitig.last_kmer] == [oriented[0] / 2, oriented[len - k] / 2]
        );
        assert_eq!(unitig.total_count, letters.windows(k).map(|kmer| u64::from(counts[kmer])).sum::<u64>());
        for reading in [2 * number, 2 * number + 1] {
            let next = |letter| [&readings[reading][len + 1 - k..], &[letter]].concat();
            let links = b"ACGT"
                .map(|letter| starting.get(&(side(reading), &next(letter)[..])).copied().unwrap_or(ABSENT));
            assert_eq!(unitig.links[reading % 2], links);
        }
        let same = plain.next_unitig().unwrap().unwrap();
        assert!((same.sequence, same.total_count) == (letters, unitig.total_count) && same.kmers.is_empty());
    }
    assert!(
        left.is_empty() && plain.next_unitig().unwrap().is_none() && unitigs.next_batch().unwrap().len() == 0
    );
}

fn check_masked(rng: &mut Rng, input: &[Vec<u8>], k: usize, strands: Strands, encoding: Encoding) {
    let (graph, counts) =
        (build(builder(k, strands, true), input, encoding), counts_of(input, k, strands != Strands::One, 1));
    check(&graph, UnitigOptions::default(), &counts.keys().cloned().collect(), &counts, k, strands);
    // Without counts, a mask or a list of k-mers, a walk takes short cuts.
    let bare = build(builder(k, strands, false), input, encoding);
    let [mut one, mut other] = [&graph, &bare].map(|graph| graph.unitigs().unwrap());
    while let Some(expected) = one.next_unitig().unwrap() {
        let found = other.next_unitig().unwrap().unwrap();
        assert!(
            (found.sequence, found.first_kmer, found.last_kmer)
                == (expected.sequence, expected.first_kmer, expected.last_kmer)
        );
    }
    assert!(other.next_unitig().unwrap().is_none());
    for one_in in [3, 2 * k as u32] {
        let (keep, kept) = some_of(rng, &graph, k, strands, one_in);
        check(&graph, UnitigOptions::default().within(&keep), &kept, &counts, k, strands);
    }
}

#[test]
fn agree_with_their_definition() {
    let mut rng = Rng::with_seed(1);
    for (k, _) in rounds(1) {
        let (input, encoding) = (sequences(&mut rng, k), some_encoding(&mut rng));
        STRANDS.into_iter().for_each(|strands| check_masked(&mut rng, &input, k, strands, encoding));
    }
    let reads = noisy_reads(&mut rng, 3000, 200);
    for k in [8, 21] {
        STRANDS.into_iter().for_each(|strands| check_masked(&mut rng, &reads, k, strands, Encoding::Auto));
    }
}

/// Follows `sequence` from k-mer to k-mer, along the readings of the unitigs and their links.
fn is_walk(sequence: &[u8], k: usize, readings: &[Vec<u8>], links: &[[u64; 4]]) -> bool {
    let starts = |reading: usize| (0..=readings[reading].len() - k).map(move |at| (reading, at));
    let mut places = Vec::from_iter((0..readings.len()).flat_map(starts));
    for kmer in sequence.windows(k) {
        let mut next = Vec::new();
        places.retain(|&(reading, at)| &readings[reading][at..][..k] == kmer);
        if places.is_empty() {
            return false;
        }
        for (reading, at) in places {
            if at + k < readings[reading].len() {
                next.push((reading, at + 1));
            } else {
                next.extend(links[reading].iter().filter(|&&to| to != ABSENT).map(|&to| (to as usize, 0)));
            }
        }
        places = next;
    }
    true
}

/// A palindrome reads the same both ways, and a link names it as it stands.
#[test]
fn links_make_each_sequence_a_walk_and_hold_from_both_ends() {
    let mut rng = Rng::with_seed(3);
    for k in [2, 3, 4, 5, 6, 7, 32] {
        let half = text(&mut rng, b"ACGT", 20);
        let hairpin = [&b"CA"[..], &half, &reverse_complement(&half), b"CA"].concat();
        let input = [hairpin, b"CAGTTAACA".to_vec(), text(&mut rng, b"AT", 60), text(&mut rng, b"ACGT", 120)];
        for strands in STRANDS {
            let graph = build(builder(k, strands, false), &input, Encoding::Auto);
            let kmers = counts_of(&input, k, strands != Strands::One, 1);
            let mut unitigs = graph.unitigs_with(UnitigOptions::default().links(true)).unwrap();
            let mut readings = Vec::new();
            let mut links = Vec::new();
            for unitig in unitigs.next_batch().unwrap() {
                readings.extend([unitig.sequence.to_vec(), reverse_complement(unitig.sequence)]);
                links.extend(unitig.links);
            }
            for sequence in &input {
                assert!(is_walk(sequence, k, &readings, &links), "k = {k}");
                assert!(is_walk(&reverse_complement(sequence), k, &readings, &links), "k = {k}");
            }
            for (from, next) in links.iter().enumerate() {
                for to in next.iter().filter(|&&to| to != ABSENT).map(|&to| to as usize) {
                    let mut back = links[to ^ 1].iter().filter(|&&back| back != ABSENT);
                    assert!(back.any(|&back| readings[back as usize] == readings[from ^ 1]));
                    let mut spelled = [&readings[from], &readings[to][k - 1..]].concat();
                    if from % 2 == 1 {
                        spelled = reverse_complement(&spelled);
                    }
                    assert!(spelled.windows(k).all(|kmer| kmers.contains_key(kmer)));
                }
            }
        }
    }
}

#[test]
fn their_order_does_not_depend_on_the_threads_or_a_copy() {
    let genome = text(&mut Rng::with_seed(2), b"ACGT", 1_200_000);
    let graph = build(builder(15, Strands::Both, false), &[genome], Encoding::Auto);
    let [one, other] = [(1, false), (3, true)].map(|(threads, fast)| {
        let mut unitigs = graph.unitigs_with(UnitigOptions::default().threads(threads).fast(fast)).unwrap();
        let mut all = Vec::new();
        while let Some(unitig) = unitigs.next_unitig().unwrap() {
            all.push((unitig.first_kmer, unitig.sequence.len() as u64 - 14));
        }
        all
    });
    assert!(one == other && 2 * one.iter().map(|unitig| unitig.1).sum::<u64>() == graph.kmer_count());
}

#[test]
fn progress_rises_to_the_kept_kmers_and_can_cancel() {
    let mut rng = Rng::with_seed(4);
    let input = [text(&mut rng, b"ACGT", 3000), text(&mut rng, b"ACGT", 50).repeat(3)];
    let graph = build(builder(21, Strands::Canonical, false), &input, Encoding::Auto);
    let (keep, kept) = some_of(&mut rng, &graph, 21, Strands::Canonical, 50);
    let all = UnitigOptions::default();
    for (options, total) in [(all, graph.kmer_count()), (all.within(&keep), kept.len() as u64 / 2)] {
        let (sender, reports) = std::sync::mpsc::channel();
        let mut unitigs = graph.unitigs_with(options).unwrap();
        unitigs.set_progress(move |done, total| sender.send((done, total)).is_ok());
        while unitigs.next_unitig().unwrap().is_some() {}
        let reports = Vec::from_iter(reports.try_iter());
        assert!(reports.is_sorted() && reports.last() == Some(&(total, total)), "{reports:?}");
        let mut unitigs = graph.unitigs_with(options).unwrap();
        unitigs.set_progress(|_, _| false);
        assert!(matches!(unitigs.next_unitig(), Err(Error::Cancelled)));
    }
}

#[test]
fn a_wrong_mask_is_refused() {
    let graph = build(builder(5, Strands::Both, false), &["GATTACA"], Encoding::Auto);
    for (keep, words) in
        [(&[1, 0][..], "the mask has 2 words, but 6 k-mers need 1"), (&[1], "reverse complement")]
    {
        let errors =
            [graph.unitigs_with(UnitigOptions::default().within(keep)).err(), graph.subset(keep).err()];
        assert!(errors.iter().all(|error| error.as_ref().unwrap().to_string().contains(words)), "{errors:?}");
    }
}
