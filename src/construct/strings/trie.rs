//! The trie of some words.
//!
//! The sorted words give the vertices in preorder. These are put in Wheeler order by prefix doubling
//! (Larsson and Sadakane) towards the root: vertices that agree in their last h letters are told
//! apart by the ranks of their ancestors h edges up. Beyond sorting the words, n vertices of depth
//! at most d take O(n log n log d) time at worst, however many words share them.

use super::{sequences::Sequences, text::Int};
use crate::{
    Encoding, Graph, Kind, Result,
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    graph::{Arrays, NewAnnotation},
    store::memory::{self, Grow},
    sums::{
        Alphabet,
        stream::{self, Sink},
    },
};
use std::ops::Range;

/// The distinct words in order, each with the length of the prefix that it shares with the one before.
struct Words<'a, I> {
    words: Vec<&'a [u8]>,
    shared: Vec<I>,
    vertices: usize,
}

impl<'a, I: Int> Words<'a, I> {
    fn new(input: &'a Sequences) -> Result<Self> {
        let mut words = memory::collect(input.iter())?;
        words.sort_unstable();
        words.dedup();
        let (mut shared, mut last, mut vertices) = (memory::with_capacity(words.len())?, &[][..], 1);
        for &word in &words {
            let len = word.iter().zip(last).take_while(|(one, other)| one == other).count();
            shared.push(I::new(len));
            (last, vertices) = (word, vertices + word.len() - len);
        }
        Ok(Self { words, shared, vertices })
    }

    /// Calls `visit` for each vertex but the root, in preorder, with its ancestors from the root on,
    /// its number, the letter that enters it, and whether a word ends there.
    fn walk(&self, mut visit: impl FnMut(&[I], usize, u8, bool)) -> Result<()> {
        let (mut path, mut vertex) = (vec![I::new(0)], 0);
        for (word, shared) in self.words.iter().zip(&self.shared) {
            path.truncate(shared.get() + 1);
            path.try_grow(word.len() - shared.get())?;
            for &letter in &word[shared.get()..] {
                vertex += 1;
                visit(&path, vertex, letter, path.len() == word.len());
                path.push(I::new(vertex));
            }
        }
        Ok(())
    }

    /// Each vertex with as many of its last letters as fit in a number, and its ancestor that far up.
    fn first_keys(&self) -> Result<(Vec<[I; 2]>, Vec<I>)> {
        let (mut codes, mut last_code) = ([0usize; 256], 0);
        self.walk(|_, _, letter, _| codes[usize::from(letter)] = 1)?;
        for code in codes.iter_mut().filter(|code| **code == 1) {
            last_code += 1;
            *code = last_code;
        }
        let bits = last_code.max(1).ilog2() as usize + 1;
        let letters = 8 * size_of::<I>() / bits;
        let mut keyed = memory::filled([I::new(0); 2], self.vertices)?;
        let mut ancestors = memory::filled(I::new(0), self.vertices)?;
        self.walk(|path, vertex, letter, _| {
            let before = keyed[path[path.len() - 1].get()][0].get();
            let key = codes[usize::from(letter)] << (bits * (letters - 1)) | before >> bits;
            keyed[vertex] = [key, vertex].map(I::new);
            ancestors[vertex] = path[path.len().saturating_sub(letters)];
        })?;
        Ok((keyed, ancestors))
    }

    /// Each vertex's place in Wheeler order.
    fn ranks(&self, job: &Job) -> Result<Vec<I>> {
        let (mut keyed, mut ancestors) = self.first_keys()?;
        let mut ranks = memory::filled(I::new(0), self.vertices)?;
        let (mut ties, mut unreported) = (Vec::new(), 0);
        split(&mut keyed, 0..self.vertices, &mut ranks, &mut ties)?;
        while !ties.is_empty() {
            for [start, end] in std::mem::take(&mut ties) {
                let tie = start.get()..end.get();
                unreported += tie.len();
                if unreported >= REPORT_EVERY {
                    unreported = 0;
                    job.report(Stage::Sorting, 0, 0)?;
                }
                for [key, vertex] in &mut keyed[tie.clone()] {
                    *key = ranks[ancestors[vertex.get()].get()];
                }
                split(&mut keyed, tie, &mut ranks, &mut ties)?;
            }
            // An ancestor has the smaller number, so it has not been moved yet.
            (0..self.vertices)
                .rev()
                .for_each(|vertex| ancestors[vertex] = ancestors[ancestors[vertex].get()]);
        }
        Ok(ranks)
    }
}

/// Sorts a stretch of tied vertices by their keys, ranks them, and lists the ties that are left.
fn split<I: Int>(
    keyed: &mut [[I; 2]],
    tie: Range<usize>,
    ranks: &mut [I],
    ties: &mut Vec<[I; 2]>,
) -> Result<()> {
    let (mut start, keyed) = (tie.start, &mut keyed[tie]);
    keyed.sort_unstable_by_key(|&[key, _]| key);
    for same in keyed.chunk_by(|one, other| one[0] == other[0]) {
        same.iter().for_each(|[_, vertex]| ranks[vertex.get()] = I::new(start));
        if same.len() > 1 {
            ties.try_push([start, start + same.len()].map(I::new))?;
        }
        start += same.len();
    }
    Ok(())
}

pub(super) fn build<I: Int>(input: Sequences, job: &Job, encoding: Encoding) -> Result<Graph> {
    let words = Words::<I>::new(&input)?;
    let (ranks, vertices, count) = (words.ranks(job)?, words.vertices, words.words.len() as u64);
    let parent = |path: &[I]| ranks[path[path.len() - 1].get()].get();
    let (mut out_degrees, mut irregular) =
        (memory::filled(0u16, vertices)?, memory::filled(false, vertices)?);
    irregular[0] = words.words.first().is_some_and(|word| word.is_empty());
    words.walk(|path, vertex, _, ends_word| {
        out_degrees[parent(path)] += 1;
        if ends_word {
            irregular[ranks[vertex].get()] = true;
        }
    })?;
    let (mut next_edge, mut edges) = (memory::with_capacity(vertices)?, 0);
    for (mark, &degree) in irregular.iter_mut().zip(&out_degrees) {
        *mark ^= degree == 0;
        next_edge.push(I::new(edges));
        edges += usize::from(degree);
    }
    let mut labels = memory::filled(0, edges)?;
    words.walk(|path, _, letter, _| {
        let next = &mut next_edge[parent(path)];
        labels[next.get()] = letter;
        *next = I::new(next.get() + 1);
    })?;
    drop((words, ranks, next_edge));
    drop(input);
    let arrays = Arrays {
        kind: Kind::Trie,
        letters: job.letters,
        out_degrees: &stream::of(&out_degrees),
        in_degrees: &|sink: Sink| sink(&[0]).and_then(|()| stream::feed(&labels, sink, |_| 1)),
        labels: &stream::of(&labels),
        alphabet: &Alphabet::of(&stream::of(&labels))?,
        annotation: NewAnnotation::Words { count, irregular: &stream::of(&irregular) },
    };
    job.assemble(arrays, encoding)
}
