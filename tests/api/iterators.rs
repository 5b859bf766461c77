//! The iterators, accessors and streams of the Rust API, against sets of strings.

use std::{
    collections::BTreeSet,
    io::{Cursor, Read},
};
use wheeler::{Builder, Encoding, Graph, Input, Letters, Records, Stored, Strands, UnitigOptions};

fn dna(rng: &mut fastrand::Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    letters
        .iter()
        .rev()
        .map(|letter| b"TGCAN"[b"ACGTN".iter().position(|own| own == letter).unwrap()])
        .collect()
}

/// Graphs of each kind, each with all the k-mers that it should find.
fn graphs() -> impl Iterator<Item = (Graph, BTreeSet<Vec<u8>>)> {
    let mut rng = fastrand::Rng::with_seed(1);
    let all_strands = [Strands::One, Strands::Both, Strands::Canonical];
    let shapes = [(4, 60), (5, 200), (6, 900), (31, 3000), (255, 1500)];
    shapes.into_iter().flat_map(move |shape| all_strands.map(|strands| (shape, strands))).map(
        move |((k, len), strands)| {
            let genome = dna(&mut rng, b"ACGT", len);
            let mut builder = Builder::with_strands(k as u32, strands).unwrap();
            builder.add(&genome).unwrap();
            let mut kmers = BTreeSet::from_iter(genome.windows(k).map(<[u8]>::to_vec));
            if strands != Strands::One {
                kmers.extend(genome.windows(k).map(reverse_complement));
            }
            let graph = builder.finish(if rng.bool() { Encoding::Auto } else { Encoding::Fast }).unwrap();
            assert_eq!((graph.k(), graph.strands()), (Some(k), Some(strands)));
            (graph, kmers)
        },
    )
}

#[test]
fn kmers_and_edges_come_once_each() {
    for (graph, expected) in graphs() {
        let mut found = BTreeSet::new();
        for (id, kmer) in (0..).zip(graph.kmers().unwrap()) {
            assert_eq!((kmer.id(), graph.kmer_id(kmer.letters()).unwrap()), (id, Some(id)));
            assert!(id % 50 != 0 || graph.kmer(id).unwrap() == kmer);
            found.insert(kmer.letters().to_vec());
            found.extend(graph.is_canonical().then(|| reverse_complement(kmer.letters())));
        }
        assert_eq!(found, expected);
        let entering = |to| graph.in_edges(to).unwrap().map(move |edge| (edge.vertex, to, edge.label));
        let leaving = graph.edges().map(|(from, edge)| (from, edge.vertex, edge.label));
        assert_eq!(
            BTreeSet::from_iter(leaving),
            BTreeSet::from_iter((0..graph.vertex_count()).flat_map(entering))
        );
    }
    let trie = Builder::trie().finish(Encoding::Auto).unwrap();
    assert!(trie.k().is_none() && trie.strands().is_none() && trie.kmers().is_err());
}

#[test]
fn a_pattern_is_contained_if_all_its_kmers_are() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (graph, kmers) in graphs().filter(|(graph, _)| graph.k() < Some(7)) {
        let k = graph.k().unwrap();
        for _ in 0..1000 {
            let len = rng.usize(1..k + 3);
            let pattern = dna(&mut rng, b"ACGTACGTACGTACGTN", len);
            let expected = match len < k {
                true => kmers.iter().any(|kmer| kmer.windows(len).any(|part| part == pattern)),
                false => pattern.windows(k).all(|kmer| kmers.contains(kmer)),
            };
            assert_eq!(graph.contains(&pattern), expected, "{}", pattern.escape_ascii());
            let present = graph.kmer_ids(&pattern).unwrap().map(|id| id.is_some());
            assert!(present.eq(pattern.windows(k).map(|kmer| kmers.contains(kmer))));
        }
    }
}

#[test]
fn letters_are_counted() {
    let mut rng = fastrand::Rng::with_seed(3);
    for len in 0..300 {
        let alphabet = [&b"ACGTacgt".repeat(rng.usize(1..20))[..], b"NUu-"].concat();
        let sequence = dna(&mut rng, &alphabet, len);
        for (letters, known) in
            [(Letters::Dna, &b"ACGTacgt"[..]), (Letters::Rna, b"ACGTUacgtu"), (Letters::Bytes, &alphabet)]
        {
            let skipped = sequence.iter().filter(|letter| !known.contains(letter)).count();
            let kmers =
                sequence.windows(7).filter(|kmer| kmer.iter().all(|letter| known.contains(letter))).count();
            assert_eq!(
                [letters.count_skipped(&sequence), letters.count_kmers(&sequence, 7)],
                [skipped as u64, kmers as u64]
            );
        }
    }
}

#[test]
fn a_unitig_s_successors_are_all_that_overlap_it() {
    for (graph, _) in
        graphs().filter(|(graph, _)| graph.strands() != Some(Strands::One) && graph.k() < Some(7))
    {
        let k = graph.k().unwrap();
        let unitigs = graph.unitigs_with(UnitigOptions::default().links(true)).unwrap();
        let unitigs = Vec::from_iter(unitigs.into_iter().map(Result::unwrap));
        let strands =
            unitigs.iter().flat_map(|unitig| [unitig.sequence.clone(), reverse_complement(&unitig.sequence)]);
        let strands = Vec::from_iter(strands);
        for (from, successors) in strands.iter().zip(unitigs.iter().flat_map(|unitig| &unitig.successors)) {
            let overlapping =
                (0..).zip(&strands).filter(|(_, to)| from.ends_with(&to[..k - 1])).map(|(to, _)| to);
            assert!(BTreeSet::from_iter(successors.iter().copied()).into_iter().eq(overlapping));
        }
    }
}

/// Gives a byte at a time.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

#[test]
fn graphs_pass_through_streams() {
    let all = Vec::from_iter(graphs().take(4).map(|(graph, _)| graph));
    let mut bytes = Vec::new();
    all.iter().for_each(|graph| graph.write_to(&mut bytes).unwrap());
    let mut input = Input::new("stream", Trickle(Cursor::new(bytes[..all[0].serialized_size()].to_vec())));
    assert!(input.is_index().unwrap() && input.is_index().unwrap());
    assert!(input.load(crate::mapped_if(true)).unwrap().kmers().unwrap().eq(all[0].kmers().unwrap()));
    let mut stream = Trickle(Cursor::new(bytes));
    for graph in &all {
        assert!(Graph::read_from(&mut stream).unwrap().kmers().unwrap().eq(graph.kmers().unwrap()));
    }
    assert!(Graph::read_from(&mut stream).is_err());
}

#[test]
fn mates_are_known_by_their_names() {
    let are_mates = |first: &str, second: &str| {
        let text = format!(">{first}\nA\n>{second}\nC\n");
        Records::interleaved(Input::new("pair", Cursor::new(text)))
            .unwrap()
            .into_iter()
            .all(|record| record.is_ok())
    };
    for (first, second) in
        [("a", "a"), ("a/1", "a/2"), ("a.1 x", "a.2 y"), ("a_R1", "a_R2"), ("", ""), ("a1", "a1")]
    {
        assert!(are_mates(first, second), "{first} {second}");
    }
    for (first, second) in
        [("a", "b"), ("a1", "a2"), ("a/1", "b/2"), ("aR1", "aR2"), ("1", "2"), ("R1", "R2")]
    {
        assert!(!are_mates(first, second), "{first} {second}");
    }
}
