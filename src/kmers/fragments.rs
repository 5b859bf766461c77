//! The *fragments* of some sequences: the longest stretches that have only nucleotides.

use crate::{Letters, graph::Batch};
use std::ops::Range;

/// Letters are checked so far ahead of those that are asked for, so that short sequences share the work.
const LOOK_AHEAD: usize = 1024;

/// Finds the letters of a text that a graph skips, such as N.
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    letters: Letters,
    /// The letters that were last found to be nucleotides.
    clean: Range<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], letters: Letters) -> Self {
        Self { bytes, letters, clean: 0..0 }
    }

    /// The first of some letters that is skipped, or their end.
    #[inline(always)]
    pub fn first_skipped(&mut self, among: Range<usize>) -> usize {
        if among.start < self.clean.start || among.end > self.clean.end {
            self.scan(among.clone());
        }
        among.end.min(self.clean.end)
    }

    #[inline(never)]
    fn scan(&mut self, among: Range<usize>) {
        if !(self.clean.start..=self.clean.end).contains(&among.start) {
            self.clean = among.start..among.start;
        }
        let end = self.bytes.len().min(among.end + LOOK_AHEAD);
        self.clean.end += self.letters.leading_nucleotides(&self.bytes[self.clean.end..end]);
    }

    /// Takes the first fragment that has at least `min_len` letters from the front of `rest`. `min_len` is not 0.
    #[inline(always)]
    pub fn next_fragment(&mut self, rest: &mut Range<usize>, min_len: usize) -> Option<Range<usize>> {
        while rest.len() >= min_len {
            let fragment = rest.start..self.first_skipped(rest.clone());
            rest.start = fragment.end;
            while rest.start < rest.end && self.letters.skips(self.bytes[rest.start]) {
                rest.start += 1;
            }
            if fragment.len() >= min_len {
                return Some(fragment);
            }
        }
        None
    }
}

/// The fragments of a batch that have a window of some length, in order.
pub(super) struct Fragments<'a> {
    batch: Batch<'a>,
    scanner: Scanner<'a>,
    window_len: usize,
    /// The sequences that have been begun, and what is left of the last.
    begun: usize,
    rest: Range<usize>,
    /// The letters before that sequence at which no window starts.
    without_window: usize,
    /// The same, with its own.
    without_window_after: usize,
}

impl<'a> Fragments<'a> {
    pub fn new(batch: Batch<'a>, letters: Letters, window_len: usize) -> Self {
        let scanner = Scanner::new(batch.letters, letters);
        Self { batch, scanner, window_len, begun: 0, rest: 0..0, without_window: 0, without_window_after: 0 }
    }

    /// What leads from the start of a window of the latest fragment down to its number among all windows of the batch.
    #[inline(always)]
    pub fn lag(&self) -> usize {
        self.without_window
    }
}

impl Iterator for Fragments<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        loop {
            if let Some(fragment) = self.scanner.next_fragment(&mut self.rest, self.window_len) {
                return Some(fragment);
            }
            self.rest = self.batch.string(self.begun)?;
            self.begun += 1;
            self.without_window = self.without_window_after;
            self.without_window_after += self.rest.len().min(self.window_len - 1);
        }
    }
}
