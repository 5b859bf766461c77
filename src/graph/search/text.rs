//! The letters that searches read.

use crate::{
    bits::{Cpu, low_bits, reverse_pairs},
    labels::{NO_SYMBOL, Symbols},
};

/// The letters that one search is to read, as positions in a [`Text`].
pub(crate) type Span = std::ops::Range<isize>;

/// Some bytes, read as symbols. Their reverse complement lies before them: position `!i` is the complement of
/// byte `i`. Where a method takes `REVERSED`, it says whether the positions are on that strand.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub bytes: &'a [u8],
    pub symbols: &'a Symbols,
}

/// Some symbols of a graph that has at most four. They take two bits each, the first lowest, under a one.
#[derive(Clone, Copy, Default)]
pub(super) struct Run(u64);

impl Run {
    pub const MAX_LEN: isize = 31;

    #[inline(always)]
    pub fn len(self) -> isize {
        ((self.0 | 1).ilog2() / 2) as isize
    }

    /// The first `count` symbols, as a number in base 4.
    #[inline(always)]
    pub fn front(self, count: usize) -> u64 {
        self.0 & low_bits(2 * count as u32)
    }

    /// Without them.
    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self(self.0 >> (2 * count))
    }
}

impl Text<'_> {
    /// The symbol at any position: none outside the text.
    #[inline(always)]
    pub(super) fn symbol_at(self, position: isize) -> u32 {
        let (index, table) = (position.max(!position), 256 * usize::from(position < 0));
        self.bytes
            .get(index as usize)
            .map_or(NO_SYMBOL, |&byte| self.symbols.of_byte[table + usize::from(byte)])
    }

    /// The symbols of the first `len` letters of a span, as a number in base 4, if it has so many and all have symbols.
    #[inline(always)]
    pub(super) fn front(self, cpu: impl Cpu, span: Span, len: usize) -> Option<u64> {
        let span = span.start..span.end.min(span.start + len as isize);
        let run = if span.start < 0 { self.run::<true>(cpu, span) } else { self.run::<false>(cpu, span) };
        (run.len() == len as isize).then_some(run.front(len))
    }

    /// Whether a batch reads every letter of a span on the forward strand as what it is.
    #[inline(always)]
    pub fn is_read_rightly(self, cpu: impl Cpu, mut span: Span) -> bool {
        while self.symbols.count() == 4 && span.start < span.end {
            let len = self.run::<false>(cpu, span.clone()).len();
            if len == 0 {
                return false;
            }
            span.start += len;
        }
        true
    }

    #[inline(always)]
    pub fn symbol<const REVERSED: bool>(self, position: isize) -> u32 {
        match REVERSED {
            false => self.symbols.of_byte[usize::from(self.bytes[position as usize])],
            true => self.symbols.of_byte[256 + usize::from(self.bytes[!position as usize])],
        }
    }

    /// As many symbols from the front of `span` as a run holds, up to the first letter that has none.
    #[inline(always)]
    pub(super) fn run<const REVERSED: bool>(self, cpu: impl Cpu, span: Span) -> Run {
        let len = (span.end - span.start).min(Run::MAX_LEN) as usize;
        match self.nucleotides::<REVERSED>(cpu, span.start, len) {
            Some(symbols) => Run(symbols | 1 << (2 * len)),
            None => self.run_by_letters::<REVERSED>(span.start, len),
        }
    }

    /// The same from two windows of 16 bytes, which overlap, if those hold nothing but A, C, G and T.
    #[inline(always)]
    fn nucleotides<const REVERSED: bool>(self, cpu: impl Cpu, start: isize, len: usize) -> Option<u64> {
        let first = if REVERSED { -start - len as isize } else { start };
        let bytes = self.bytes.get(first as usize..)?;
        let skipped = len.saturating_sub(16);
        let halves = [bytes.first_chunk()?, bytes.get(skipped..)?.first_chunk()?];
        let both = cpu.nucleotides(halves, self.symbols.nucleotide_mask)?;
        let symbols = both & low_bits(32) | both >> 32 << (2 * skipped);
        Some(match REVERSED {
            false => symbols & low_bits(2 * len as u32),
            true => reverse_pairs(!symbols) >> 1 >> (63 - 2 * len),
        })
    }

    #[inline(never)]
    fn run_by_letters<const REVERSED: bool>(self, start: isize, len: usize) -> Run {
        let known = (start..).take(len).map(|position| self.symbol::<REVERSED>(position));
        let known = known.take_while(|&symbol| symbol != NO_SYMBOL);
        let (symbols, top) =
            known.fold((0, 1), |(symbols, top), symbol| (symbols | (u64::from(symbol % 4) * top), top << 2));
        Run(symbols | top)
    }
}
