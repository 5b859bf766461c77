//! Tries, paths and cycles against plain string search.

use crate::{
    inputs::{build, text},
    kmer_model::some_encoding,
};
use fastrand::Rng;
use std::collections::BTreeSet;
use wheeler::{Builder, Encoding, Error, Graph, Letters, Occurrence, Stage};

/// Empty, repeated and periodic strings, and rotations of one another.
fn strings(rng: &mut Rng, letters: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let mut all: Vec<Vec<u8>> = Vec::new();
    for _ in 0..rng.usize(..8) {
        let len = rng.usize(..=longest);
        let mut string = if all.is_empty() || rng.bool() {
            text(rng, letters, len)
        } else {
            all[rng.usize(..all.len())].clone()
        };
        let turn = rng.usize(..=string.len());
        match rng.u32(..5) {
            0 => string.rotate_left(turn),
            1 => string = string[..turn].repeat(3),
            2 => string.truncate(turn),
            _ => {}
        }
        all.push(string);
    }
    all
}

fn located(graph: &Graph, pattern: &[u8]) -> Vec<Occurrence> {
    let range = graph.find(pattern);
    let mut found = vec![Occurrence::default(); range.len() as usize];
    graph.locate(range, pattern.len(), &mut found).unwrap();
    found.sort_unstable();
    found
}

fn check_walks(rng: &mut Rng, input: &[Vec<u8>], letters: Letters, alphabet: &[u8], cyclic: bool) {
    let mut builder = if cyclic { Builder::cycles() } else { Builder::paths() };
    builder.set_letters(letters).unwrap();
    builder.set_sample_rate([1, 2, 5, 32][rng.usize(..4)]).unwrap();
    let graph = build(builder, input, some_encoding(rng));
    let same = |one: u8, other: u8| match letters {
        Letters::Bytes => one == other,
        _ => one.eq_ignore_ascii_case(&other) && (letters == Letters::FoldCase || b"ACGTacgt".contains(&one)),
    };
    for round in 0..30 {
        let len = rng.usize(1..if round % 5 == 0 { 60 } else { 6 });
        let pattern = match input.get(rng.usize(..=input.len())).filter(|string| !string.is_empty()) {
            Some(string) => {
                string.iter().copied().cycle().skip(rng.usize(..string.len())).take(len).collect()
            }
            None => text(rng, alphabet, len),
        };
        let mut expected = Vec::new();
        for (sequence, string) in (0..).zip(input) {
            for offset in (0..string.len()).filter(|offset| cyclic || offset + len <= string.len()) {
                if (offset..).zip(&pattern).all(|(i, &letter)| same(string[i % string.len()], letter)) {
                    expected.push(Occurrence { sequence, offset: offset as u64 });
                }
            }
        }
        assert_eq!(located(&graph, &pattern), expected, "{pattern:?} in {input:?}");
    }
}

#[test]
fn paths_and_cycles_locate_every_occurrence() {
    let mut rng = Rng::with_seed(1);
    let cases: [(_, &[u8]); 5] = [
        (Letters::Bytes, b"a"),
        (Letters::Bytes, b"aA"),
        (Letters::Bytes, b"\0\x01\xffxyz"),
        (Letters::FoldCase, b"aAbn"),
        (Letters::Dna, b"AaCcGTtNU"),
    ];
    for round in 0..600 {
        let (letters, alphabet) = cases[round % 5];
        let input = strings(&mut rng, alphabet, [3, 12, 300][round % 3]);
        check_walks(&mut rng, &input, letters, alphabet, round % 2 == 0);
    }
}

/// Fibonacci words make the suffix sorter recurse as deep as it can.
#[test]
fn repetitive_text() {
    let mut words = vec![b"b".to_vec(), b"a".to_vec()];
    (0..19).for_each(|i| words.push([&words[i + 1][..], &words[i]].concat()));
    for cyclic in [false, true] {
        check_walks(&mut Rng::with_seed(2), &words, Letters::Bytes, b"ab", cyclic);
    }
}

/// With all 256 bytes in use, none is left for a separator, and another sorter takes over.
#[test]
fn paths_are_in_the_order_of_what_leads_to_them() {
    let mut rng = Rng::with_seed(4);
    for round in 0..400 {
        let mut input = strings(&mut rng, [&b"ab"[..], b"\0\x01\xfe\xff"][round % 2], 9);
        input.extend([Some(0..=255), Some(0..=254), None][round % 3].clone().map(Vec::from_iter));
        let graph = build(Builder::paths(), &input, Encoding::Auto);
        let mut vertices = Vec::new();
        for (sequence, string) in (0..).zip(&input) {
            let backwards = |len: usize| Vec::from_iter(string[..len].iter().rev());
            vertices
                .extend((0..=string.len()).map(|len| (backwards(len), backwards(string.len()), sequence)));
        }
        vertices.sort_unstable();
        let expected =
            vertices.iter().map(|vertex| Occurrence { sequence: vertex.2, offset: vertex.0.len() as u64 });
        let mut found = vec![Occurrence::default(); vertices.len()];
        graph.locate(graph.find(b""), 0, &mut found).unwrap();
        assert_eq!(found, Vec::from_iter(expected), "{input:?}");
    }
}

#[test]
fn a_trie_sorts_a_shared_prefix_once() {
    let prefix = text(&mut Rng::with_seed(5), b"ab", 10_000);
    let words = Vec::from_iter((0..1000).map(|number| [&prefix, format!("{number:03}").as_bytes()].concat()));
    let (mut builder, mut reports) = (Builder::trie(), 0);
    // Sorting reports as it goes, and would do so many times for ten million letters.
    let is_brief = move |stage, _, _| {
        reports += usize::from(stage == Stage::Sorting);
        reports < 3
    };
    builder.set_progress(is_brief).unwrap();
    let trie = build(builder, &words, Encoding::Auto);
    assert_eq!((trie.vertex_count(), trie.word_count()), (11_111, 1000));
    assert!(words.iter().step_by(99).all(|word| trie.find_word(word).unwrap().is_some()));
}

#[test]
fn locate_says_why_it_cannot() {
    let mut builder = Builder::paths();
    builder.set_sample_rate(0).unwrap();
    let (graph, found) = (build(builder, &[b"abc"], Encoding::Auto), &mut [Occurrence::default()]);
    assert!(graph.locate(graph.find(b"b"), 1, found).unwrap_err().to_string().contains("sample rate 0"));
    let graph = build(Builder::paths(), &[b"abc"], Encoding::Auto);
    assert!(matches!(graph.locate(graph.find(b"b"), 3, found), Err(Error::OutOfRange(_))));
}

#[test]
fn a_trie_has_its_prefixes_in_colexicographic_order() {
    let mut rng = Rng::with_seed(3);
    for round in 0..300 {
        let alphabet = [&b"ab"[..], b"\0\xffabcdef"][round % 2];
        let words = strings(&mut rng, alphabet, if round % 15 == 0 { 100 } else { 9 });
        let trie = build(Builder::trie(), &words, some_encoding(&mut rng));
        let reversed = |letters: &[u8]| Vec::from_iter(letters.iter().rev().copied());
        let mut prefixes = BTreeSet::from([Vec::new()]);
        prefixes.extend(words.iter().flat_map(|word| (0..=word.len()).map(|len| reversed(&word[..len]))));
        assert_eq!(trie.vertex_count(), prefixes.len() as u64);
        for (vertex, prefix) in (0..).zip(prefixes.iter().map(|prefix| reversed(prefix))) {
            let id = words.contains(&prefix).then_some(vertex);
            assert_eq!(trie.find_prefix(&prefix).unwrap(), (!words.is_empty()).then_some(vertex));
            assert_eq!(
                (trie.find_word(&prefix).unwrap(), trie.ends_word(vertex).unwrap()),
                (id, id.is_some())
            );
            let mut spelt = [0u8; 999];
            let len = trie.spell(vertex, &mut spelt).unwrap();
            assert_eq!(spelt[..len], prefix);
        }
        assert_eq!(trie.word_count(), BTreeSet::from_iter(&words).len() as u64);
        let other = text(&mut rng, alphabet, 3);
        assert_eq!(trie.find_prefix(&other).unwrap().is_some(), prefixes.contains(&reversed(&other)));
        assert_eq!(
            trie.find(&other).len(),
            prefixes.iter().filter(|prefix| prefix.starts_with(&reversed(&other))).count() as u64
        );
    }
}
