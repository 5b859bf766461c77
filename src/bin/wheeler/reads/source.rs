//! The records of several files, cut into batches of bounded size.

use super::{Batch, Inputs, Layout};
use crate::{
    failure::Result,
    messages::{self, warning},
    names::{NameCheck, Quote},
};
use std::{collections::VecDeque, ffi::OsString, os::unix::ffi::OsStrExt, path::PathBuf};
use wheeler::{ReadOptions, Records};

/// The bytes of a batch's letters and names. Fewer would leave too few look-ups to interleave, and more would take
/// memory on every thread.
const BATCH_BYTES: usize = 1 << 18;
/// The same, if each k-mer gets a line, with those lines.
const BATCH_BYTES_WITH_LINES: usize = 1 << 19;
/// The same for an index without k-mers, whose reads are not cut. It gives the lanes of a batch enough long reads.
const BATCH_BYTES_UNCUT: usize = 1 << 22;
/// About what a k-mer's line has besides its name and its letters.
const LINE_BYTES: usize = 24;
/// About what a read takes besides its own bytes.
const READ_BYTES: usize = 32;
/// Waiting for a text of this size to be written costs less than copying it.
const MIN_UNCOPIED_BYTES: usize = 1 << 23;

#[derive(Default)]
pub struct ReadSource {
    /// From the command line. They come first, each under itself as a name.
    pub sequences: VecDeque<OsString>,
    pub inputs: Inputs,
    pub options: ReadOptions,
    /// If names are printed: how, and those that would be misread.
    pub names: Option<(Quote, NameCheck)>,
    /// Whether to warn of records that are shorter than k.
    pub wants_kmers: bool,
    /// Whether records come with their texts.
    pub is_whole: bool,
    /// Whether there will be a line for each k-mer, for which batches leave room.
    pub has_kmer_lines: bool,
    /// Whether long reads stay in one piece.
    pub is_uncut: bool,
    /// Whether mates stay in one batch, and so in one piece.
    pub keeps_pairs: bool,
    /// What each read counts for in its batch, besides its own bytes.
    pub answer_bytes: usize,

    records: Option<Records>,
    /// While the current read is not all in batches: how many of its windows are.
    windows_taken: Option<usize>,
    batches: u64,
    /// How many records have been shorter than k, and which was the first.
    short: (u64, String),
    failure: Option<wheeler::Error>,
}

struct Read<'a> {
    name: &'a [u8],
    sequence: &'a [u8],
    text: &'a [u8],
}

impl ReadSource {
    pub fn new(files: &[PathBuf], layout: Layout) -> Self {
        Self { inputs: Inputs::new(files, layout), ..Self::default() }
    }

    /// Moves on to the next record of the files. False after the last.
    fn read_record(&mut self) -> wheeler::Result<bool> {
        loop {
            if let Some(records) = &mut self.records {
                let is_found = match self.is_whole {
                    true => records.next_whole_record().map(|record| record.is_some()),
                    false => records.next_record().map(|record| record.is_some()),
                };
                if matches!(is_found, Ok(true)) {
                    return Ok(true);
                }
                records.empty_inputs().for_each(messages::warn_of_empty);
                is_found?;
            }
            self.records = None;
            self.records = self.inputs.open_next()?;
            let Some(records) = &mut self.records else { return Ok(false) };
            records.set_options(self.options);
        }
    }

    /// The read that comes next, and how many of its windows are in batches already.
    fn current(&mut self, k: usize) -> Option<(Read<'_>, usize)> {
        if self.windows_taken.is_none() {
            let is_found = !self.sequences.is_empty() || self.failure.is_none() && self.advance();
            self.windows_taken = is_found.then_some(0);
            if is_found && (self.names.is_some() || self.wants_kmers) {
                self.check_read(k);
            }
        }
        let taken = self.windows_taken?;
        Some((latest_read(&self.sequences, self.records.as_ref())?, taken))
    }

    fn check_read(&mut self, k: usize) {
        let Some(read) = latest_read(&self.sequences, self.records.as_ref()) else { return };
        let place = || match self.records.as_ref().map(Records::latest_place) {
            Some(place) => format!("record {} of {}", place.number, place.file),
            None => "a sequence from -s".into(),
        };
        if let Some((_, check)) = &mut self.names {
            check.add(read.name, place);
        }
        if self.wants_kmers && read.sequence.len() < k {
            if self.short.0 == 0 {
                self.short.1 = place();
            }
            self.short.0 += 1;
        }
    }

    /// Of what all the records have had.
    pub(super) fn warn(&self, k: usize) {
        if let (count @ 1.., first) = &self.short {
            warning!("{first} is shorter than k = {k}, so it has no k-mer ({count} in all)");
        }
        if let Some((quote, check)) = &self.names {
            check.warn(*quote);
        }
    }

    fn advance(&mut self) -> bool {
        self.read_record().unwrap_or_else(|error| {
            self.failure = Some(error);
            false
        })
    }

    fn finish_read(&mut self) {
        self.windows_taken = None;
        self.sequences.pop_front();
    }

    /// It leaves the batch empty only at the end, or after a failure.
    pub(super) fn fill(&mut self, batch: &mut Batch, k: usize) {
        let has_kmer_lines = self.has_kmer_lines;
        let quote = self.names.as_ref().map_or_else(Quote::default, |(quote, _)| *quote);
        let limit = match k {
            0 => BATCH_BYTES_UNCUT,
            _ if has_kmer_lines => BATCH_BYTES_WITH_LINES,
            _ => BATCH_BYTES,
        };
        let mut used = 0;
        batch.clear();
        let is_uncut = self.is_uncut || self.keeps_pairs || k == 0;
        while (used < limit && batch.text_bytes() < 4 * limit || self.keeps_pairs && batch.len() % 2 == 1)
            && let Some((read, taken)) = self.current(k)
        {
            let read = Read { name: &quote.apply(read.name), ..read };
            let window_bytes = if has_kmer_lines { read.name.len() + k + LINE_BYTES } else { 1 };
            let max_windows = limit / window_bytes + 1;
            if !is_uncut && read.sequence.len() >= max_windows + k {
                if batch.is_empty() {
                    put_piece(&read, taken, max_windows + k - 1, batch);
                    if batch.goes_on {
                        self.windows_taken = Some(taken + max_windows)
                    } else {
                        self.finish_read()
                    }
                }
                break;
            }
            batch.push(read.name, read.sequence, read.text);
            used += read.sequence.len() * window_bytes + read.name.len() + READ_BYTES + self.answer_bytes;
            self.finish_read();
        }
        batch.number = self.batches;
        self.batches += 1;
    }

    pub(super) fn latest_text(&self) -> Option<&[u8]> {
        Some(self.records.as_ref()?.latest_record().text)
    }

    pub(super) fn take_failure(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), |error| Err(error.into()))
    }
}

#[inline]
fn latest_read<'a>(sequences: &'a VecDeque<OsString>, records: Option<&'a Records>) -> Option<Read<'a>> {
    if let Some(sequence) = sequences.front() {
        let sequence = sequence.as_bytes();
        let name = sequence.split(|&byte| byte <= b' ').next().unwrap_or_default();
        return Some(Read { name, sequence, text: &[] });
    }
    let record = records?.latest_record();
    Some(Read { name: record.name(), sequence: record.sequence, text: record.text })
}

/// Makes `batch` the piece of a read that starts at `start`.
fn put_piece(read: &Read, start: usize, max_len: usize, batch: &mut Batch) {
    let rest = &read.sequence[start..];
    batch.start = start as u64;
    batch.goes_on = rest.len() > max_len;
    batch.lacks_text = !batch.goes_on && read.text.len() >= MIN_UNCOPIED_BYTES;
    let text = if batch.goes_on || batch.lacks_text { &[] } else { read.text };
    batch.push(read.name, &rest[..rest.len().min(max_len)], text);
}
