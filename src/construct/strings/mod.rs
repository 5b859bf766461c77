//! Tries, paths, cycles and texts.

mod naming;
mod rotations;
mod sequences;
mod suffixes;
mod text;
mod trie;
mod walks;

use super::job::Job;
use crate::{
    Encoding, Graph, Kind, Letters, Result,
    store::{Tag, memory::Grow},
};
pub(super) use naming::Naming;
use sequences::Sequences;

/// Adds about 1.1 bits per letter to a genome, and 16 steps to each occurrence located.
const DEFAULT_SAMPLE_RATE: u32 = 32;

pub(super) struct Strings {
    pub kind: Kind,
    pub sample_rate: u32,
    pub skipped_letters: u64,
    /// Only a text has this.
    pub naming: Option<Naming>,
    input: Sequences,
}

impl Strings {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            sample_rate: DEFAULT_SAMPLE_RATE,
            skipped_letters: 0,
            naming: None,
            input: Sequences::default(),
        }
    }

    pub fn extend(&mut self, letters: &[u8], job: &Job) -> Result<()> {
        let reading = job.letters;
        if reading == Letters::Bytes {
            return self.input.letters.try_extend(letters);
        }
        self.skipped_letters += letters.iter().filter(|&&letter| reading.skips(letter)).count() as u64;
        self.input.letters.try_grow(letters.len())?;
        self.input.letters.extend(letters.iter().map(|&letter| reading.fold(letter)));
        Ok(())
    }

    pub fn end_sequence(&mut self) -> Result<()> {
        self.input.ends.try_push(self.input.letters.len())?;
        self.naming.as_mut().map_or(Ok(()), |naming| naming.end_sequence(self.input.ends.len()))
    }

    pub fn finish(mut self, job: &mut Job, encoding: Encoding) -> Result<Graph> {
        let Some(naming) = self.naming.take() else { return self.build(job, encoding) };
        let contents = naming.finish(&mut self.input, &mut job.letters)?;
        let graph = self.build(job, encoding)?;
        graph.with_sections(&[], vec![(Tag::CONTENTS, graph.encode_contents(contents)?)])
    }

    fn build(self, job: &Job, encoding: Encoding) -> Result<Graph> {
        let Self { kind, sample_rate, input, .. } = self;
        match (kind, input.max_positions() < u32::MAX as usize) {
            (Kind::Trie, true) => trie::build::<u32>(input, job, encoding),
            (Kind::Trie, false) => trie::build::<u64>(input, job, encoding),
            (_, true) => walks::build::<u32>(input, kind, sample_rate, job, encoding),
            (_, false) => walks::build::<u64>(input, kind, sample_rate, job, encoding),
        }
    }
}
