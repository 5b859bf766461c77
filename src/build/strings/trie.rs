//! The trie of some words: their paths, with equal prefixes merged.

use super::{
    SEPARATOR, Strings, backwards, leaving,
    rotations::{Cycles, Int},
    sort,
};
use crate::{
    Encoding, Graph, Kind, Result,
    build::job::Job,
    graph::{Arrays, NewAnnotation},
    store::memory::{self, Grow},
    sums::stream,
};

/// The text of the distinct words, and for each position a number that equal prefixes share.
fn number_prefixes<I: Int>(input: &Strings) -> Result<(Cycles<u16>, Vec<I>)> {
    let mut words = memory::collect(input.sequences())?;
    words.sort_unstable();
    words.dedup();
    let mut text = Cycles::with_capacity(input.most_positions())?;
    let mut numbers = memory::with_capacity(input.most_positions())?;
    // The numbers of the last word's prefixes, from the empty one on.
    let (mut path, mut last_word, mut next) = (vec![I::new(0)], &[][..], 1);
    for word in words {
        let shared = word.iter().zip(last_word).take_while(|(one, other)| one == other).count();
        path.truncate(shared + 1);
        path.make_room(word.len() - shared)?;
        path.extend((next..next + word.len() - shared).map(I::new));
        (last_word, next) = (word, next + word.len() - shared);
        text.push(backwards(word.iter()).chain([SEPARATOR]))?;
        numbers.extend(path.iter().rev());
    }
    Ok((text, numbers))
}

pub(super) fn build<I: Int>(input: Strings, job: &Job, encoding: Encoding) -> Result<Graph> {
    let (text, numbers) = number_prefixes::<I>(&input)?;
    drop(input);
    let (mut out_degrees, mut word_ends, mut labels) = (Vec::<u16>::new(), Vec::new(), Vec::new());
    let mut children = Vec::new();
    for same in sort::<I>(&text, job)?.chunk_by(|one, other| numbers[one.get()] == numbers[other.get()]) {
        children.clear();
        children.make_room(same.len())?;
        children.extend(same.iter().filter_map(|position| leaving(&text, position.get())));
        word_ends.try_push(children.len() < same.len())?;
        children.sort_unstable();
        children.dedup();
        out_degrees.try_push(children.len() as u16)?;
        labels.try_extend(&children)?;
    }
    drop((text, numbers));
    if out_degrees.is_empty() {
        (out_degrees, word_ends) = (vec![0], vec![false]);
    }
    let word_count = word_ends.iter().filter(|&&ends| ends).count() as u64;
    word_ends.iter_mut().zip(&out_degrees).for_each(|(mark, &degree)| *mark ^= degree == 0);
    let in_degrees = memory::collect((0..out_degrees.len()).map(|vertex| vertex > 0))?;
    let arrays = Arrays {
        kind: Kind::Trie,
        letters: job.letters,
        out_degrees: &stream::of(&out_degrees),
        in_degrees: &stream::of(&in_degrees),
        labels: &stream::of(&labels),
        annotation: NewAnnotation::Words { count: word_count, irregular: &stream::of(&word_ends) },
    };
    job.assemble(arrays, encoding)
}
