//! Tries, paths and cycles.
//!
//! Wheeler order compares what leads to a vertex, last letter first. So each sequence is written
//! backwards as a cyclic string, a path with a separator after it, and the rotations are sorted.
//! Each position is a vertex: its symbol enters it, and the symbol before that leaves it.

mod rotations;
mod trie;
mod walks;

use super::{Stage, job::Job};
use crate::{Encoding, Graph, Kind, Result, store::memory::Grow};
use rotations::{Cycles, Int};

/// Symbol 0; a letter is its byte plus one.
const SEPARATOR: usize = 0;
const SYMBOLS: usize = 257;
/// Adds about 1.1 bits per letter to a genome, and 16 steps to each occurrence located.
const DEFAULT_SAMPLE_RATE: u32 = 32;

pub(super) struct Strings {
    pub kind: Kind,
    pub sample_rate: u32,
    pub skipped_letters: u64,
    letters: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            sample_rate: DEFAULT_SAMPLE_RATE,
            skipped_letters: 0,
            letters: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub fn extend(&mut self, letters: &[u8], job: &Job) -> Result<()> {
        self.skipped_letters += letters.iter().filter(|&&letter| job.letters.skips(letter)).count() as u64;
        self.letters.make_room(letters.len())?;
        self.letters.extend(letters.iter().map(|&letter| job.letters.fold(letter)));
        Ok(())
    }

    pub fn end_sequence(&mut self) -> Result<()> {
        self.ends.try_push(self.letters.len())
    }

    fn sequences(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let start = |number: usize| number.checked_sub(1).map_or(0, |before| self.ends[before]);
        (0..self.ends.len()).map(move |number| &self.letters[start(number)..self.ends[number]])
    }

    /// No fewer than the positions of the text to sort.
    fn most_positions(&self) -> usize {
        self.letters.len() + self.ends.len() + 1
    }

    pub fn finish(self, job: &Job, encoding: Encoding) -> Result<Graph> {
        match (self.kind, self.most_positions() < u32::MAX as usize) {
            (Kind::Trie, true) => trie::build::<u32>(self, job, encoding),
            (Kind::Trie, false) => trie::build::<u64>(self, job, encoding),
            (_, true) => walks::build::<u32>(self, job, encoding),
            (_, false) => walks::build::<u64>(self, job, encoding),
        }
    }
}

fn backwards<'a>(letters: impl DoubleEndedIterator<Item = &'a u8>) -> impl Iterator<Item = usize> {
    letters.rev().map(|&letter| usize::from(letter) + 1)
}

fn sort<I: Int>(text: &Cycles<u16>, job: &Job) -> Result<Vec<I>> {
    text.sort(SYMBOLS, &|| job.report(Stage::Sorting, 0, 0))
}

/// The label that leaves `position`, if any does.
#[inline(always)]
fn leaving(text: &Cycles<u16>, position: usize) -> Option<u8> {
    text.symbol(text.previous(position)).checked_sub(1).map(|letter| letter as u8)
}
