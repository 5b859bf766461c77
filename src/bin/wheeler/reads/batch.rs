//! A batch of reads.

use crate::{
    failure::{Result, reserve, resize},
    files::Index,
};
use wheeler::ABSENT;

/// Strings end to end, as the library's batch calls take them.
struct Strings {
    bytes: Vec<u8>,
    offsets: Vec<u64>,
}

impl Default for Strings {
    fn default() -> Self {
        Self { bytes: Vec::new(), offsets: vec![0] }
    }
}

impl Strings {
    #[inline]
    fn push(&mut self, string: &[u8]) {
        reserve(&mut self.bytes, string.len());
        reserve(&mut self.offsets, 1);
        self.bytes.extend_from_slice(string);
        self.offsets.push(self.bytes.len() as u64);
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.offsets.truncate(1);
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.offsets.windows(2).map(|pair| &self.bytes[pair[0] as usize..pair[1] as usize])
    }
}

/// Whole reads, or one piece of a long read. Each piece starts with the last k - 1 letters of the one before.
#[derive(Default)]
pub struct Batch {
    sequences: Strings,
    names: Strings,
    /// Empty strings unless records are read whole. A long read's text comes with its last piece.
    texts: Strings,
    /// Whether that text is so long that it was left in the reader.
    pub lacks_text: bool,
    /// Counted from 0.
    pub number: u64,
    /// Where a piece starts in its read.
    pub start: u64,
    /// Whether another piece of the read follows.
    pub goes_on: bool,
}

impl Batch {
    #[inline]
    pub(super) fn push(&mut self, name: &[u8], sequence: &[u8], text: &[u8]) {
        self.sequences.push(sequence);
        self.names.push(name);
        self.texts.push(text);
    }

    pub(super) fn clear(&mut self) {
        self.sequences.clear();
        self.names.clear();
        self.texts.clear();
        self.lacks_text = false;
        self.start = 0;
        self.goes_on = false;
    }

    pub(super) fn text_bytes(&self) -> usize {
        self.texts.bytes.len()
    }

    pub fn len(&self) -> usize {
        self.offsets().len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn is_piece(&self) -> bool {
        self.start > 0 || self.goes_on
    }

    /// Of all its reads, end to end.
    pub fn letters(&self) -> &[u8] {
        &self.sequences.bytes
    }

    /// Without those that the next piece has too.
    pub fn own_letters(&self, k: usize) -> &[u8] {
        let shared = if self.goes_on { k - 1 } else { 0 };
        &self.letters()[..self.letters().len() - shared]
    }

    pub fn offsets(&self) -> &[u64] {
        &self.sequences.offsets
    }

    pub fn sequences(&self) -> impl Iterator<Item = &[u8]> {
        self.sequences.iter()
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.names.iter()
    }

    pub fn name(&self, read: usize) -> &[u8] {
        &self.names.bytes[self.names.offsets[read] as usize..self.names.offsets[read + 1] as usize]
    }

    /// The name of the read that this is a piece of.
    pub fn piece_name(&self) -> &[u8] {
        &self.names.bytes
    }

    pub fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.texts.iter()
    }

    /// Fills `ids` with an oriented id for each window of k letters, and gives those of each read.
    pub fn look_up<'a>(
        &'a self,
        index: &Index,
        ids: &'a mut Vec<u64>,
    ) -> Result<impl Iterator<Item = &'a [u64]> + use<'a>> {
        let k = index.k;
        let windows = move |sequence: &[u8]| (sequence.len() + 1).saturating_sub(k);
        resize(ids, self.sequences().map(windows).sum());
        index.graph.lookup_oriented(self.letters(), self.offsets(), ids)?;
        let mut rest = &ids[..];
        Ok(self.sequences().map(move |sequence| rest.split_off(..windows(sequence)).unwrap_or_default()))
    }
}

/// Some k-mers of a read, and how many of them are present.
#[derive(Clone, Copy, Default)]
pub struct KmerCounts {
    pub kmers: u64,
    pub present: u64,
}

impl KmerCounts {
    /// Every window counts as a k-mer here, even one with an N.
    pub fn of_ids(ids: &[u64]) -> Self {
        Self { kmers: ids.len() as u64, present: ids.iter().filter(|&&id| id != ABSENT).count() as u64 }
    }

    pub fn add(&mut self, more: Self) {
        self.kmers += more.kmers;
        self.present += more.present;
    }

    /// The library's rule, for a read that comes in pieces. A product could round the other way, as 0.07 * 100 does.
    pub fn has_fraction(self, fraction: f64) -> bool {
        self.kmers > 0 && self.present as f64 / self.kmers as f64 >= fraction
    }
}
