//! What a text has beyond plain paths or cycles: names, the letters that get no edges, and the other strand.

use super::sequences::Sequences;
use crate::{
    Letters, Result,
    annotations::{Gap, NameListBuilder, NewContents},
    error::fail,
    graph::bases_of,
    store::memory::{self, Grow},
};
use std::collections::HashMap;
use xxhash_rust::xxh3::xxh3_128;

pub(in super::super) struct Naming {
    pub has_both_strands: bool,
    /// Otherwise the letters are guessed.
    pub has_chosen_letters: bool,
    names: NameListBuilder,
    hashes: HashMap<u128, ()>,
}

impl Naming {
    pub fn new(has_both_strands: bool) -> Self {
        Self {
            has_both_strands,
            has_chosen_letters: false,
            names: NameListBuilder::default(),
            hashes: HashMap::new(),
        }
    }

    pub fn check(name: &[u8]) -> Result<()> {
        if name.contains(&0) {
            fail!(InvalidArgument, "the name '{}' holds a NUL", name.escape_ascii());
        }
        Ok(())
    }

    /// Names the next sequence, by its number if `name` is empty. Says whether no earlier one has that name.
    pub fn push(&mut self, name: &[u8]) -> Result<bool> {
        if name.is_empty() {
            return self.push(self.names.len().to_string().as_bytes());
        }
        Self::check(name)?;
        self.names.push(name)?;
        let before = self.hashes.len();
        memory::entry(&mut self.hashes, xxh3_128(name))?.or_default();
        Ok(self.hashes.len() > before)
    }

    /// Gives the latest of `count` sequences its number for a name, unless it has one.
    pub fn end_sequence(&mut self, count: usize) -> Result<()> {
        if self.names.len() < count { self.push(b"").map(drop) } else { Ok(()) }
    }

    /// Settles how the letters are read, and adds any reverse complements to the sequences.
    pub(super) fn finish(self, input: &mut Sequences, letters: &mut Letters) -> Result<NewContents> {
        if !self.has_chosen_letters && !looks_like_nucleotides(&input.letters) {
            *letters = Letters::FoldCase;
        }
        let gaps = gaps_of(input, *letters)?;
        let has_both_strands = self.has_both_strands && letters.are_nucleotides();
        if has_both_strands {
            input.add_reverse_complements()?;
        }
        Ok(NewContents { has_both_strands, names: self.names, gaps })
    }
}

/// A third of a protein's letters are no IUPAC codes. X and some signs stand in masked or aligned DNA too.
fn looks_like_nucleotides(letters: &[u8]) -> bool {
    let is_foreign = |&&letter: &&u8| bases_of(letter) == 0 && !b"X-.*".contains(&letter);
    let sample = letters.iter().step_by((letters.len() >> 20) | 1);
    10 * sample.clone().filter(is_foreign).count() <= sample.len()
}

fn gaps_of(input: &Sequences, letters: Letters) -> Result<Vec<Gap>> {
    let mut gaps = Vec::new();
    let mut start = 0;
    for sequence in input.iter() {
        let mut offset = letters.leading_nucleotides(sequence);
        while let Some(&letter) = sequence.get(offset) {
            let end = offset + sequence[offset..].iter().take_while(|&&other| other == letter).count();
            gaps.try_push(Gap { places: start + offset as u64..start + end as u64, letter })?;
            offset = end + letters.leading_nucleotides(&sequence[end..]);
        }
        start += sequence.len() as u64 + 1;
    }
    Ok(gaps)
}
