//! Runs of nucleotides at two bits a letter.
//!
//! Later letters lie in higher bits, so a stretch of the text, read as a number, sorts
//! colexicographically. One more bit per letter says that an edge ends there. Where edges stand for
//! several occurrences each, their *weights* follow, as wide as the chunk's largest needs.

use crate::{
    Result,
    bits::{cpu, pack_letters},
    construct::spool::{Blob, Spool},
    store::memory::Grow,
};

/// Zeros before a chunk's first letter, so that the widest key can be read behind any letter.
pub(super) const FRONT: usize = 288;
/// Zeros after the last, for the same reason.
pub(super) const BACK: usize = 160;
/// A chunk is closed at this many letters: it then fits the second-level cache.
const CHUNK_LETTERS: usize = 1 << 19;

/// A whole input.
pub(super) struct Text {
    pub chunks: Vec<Blob>,
    /// The [`tail`] of the first vertex of each run, unless a k-mer is known to enter it.
    pub starts: Vec<Blob>,
    /// The buckets of the [lone](super::lone) k-mers, any of which may start at a source too.
    pub lone: Vec<Vec<Blob>>,
}

/// The last 32 letters of a vertex, or as many as it has, with the last in the highest bits.
pub(super) fn tail(vertex: &[u8]) -> u64 {
    let letters = &vertex[vertex.len().saturating_sub(32)..];
    pack_letters(letters) << (64 - 2 * letters.len())
}

#[derive(Default)]
pub(super) struct TextWriter {
    letters: Vec<u64>,
    ends: Vec<u32>,
    /// By position, as far as any is not 1.
    weights: Vec<u32>,
    len: usize,
    chunks: Vec<Blob>,
}

impl TextWriter {
    /// Appends `run`, with an edge ending at each of its letters from `first_end` on. `weights` has one
    /// for each edge, or none.
    pub fn push(&mut self, run: &[u8], first_end: usize, weights: &[u32], spool: &Spool) -> Result<()> {
        let start = self.len.max(FRONT);
        self.len = start + run.len();
        let words = (self.len + BACK).div_ceil(32);
        self.letters.try_grow(words - self.letters.len())?;
        self.ends.try_grow(words - self.ends.len())?;
        self.letters.resize(words, 0);
        self.ends.resize(words, 0);
        for (position, piece) in (start..).step_by(32).zip(run.chunks(32)) {
            let (word, offset) = (position / 32, position % 32);
            let packed = u128::from(pack_letters(piece)) << (2 * offset);
            let unmarked = (start + first_end).saturating_sub(position).min(piece.len());
            let ends = ((1u64 << piece.len()) - (1 << unmarked)) << offset;
            for half in 0..2 {
                self.letters[word + half] |= (packed >> (64 * half)) as u64;
                self.ends[word + half] |= (ends >> (32 * half)) as u32;
            }
        }
        if weights.iter().any(|&weight| weight != 1) {
            self.weights.try_grow(self.len - self.weights.len())?;
            self.weights.resize(start + first_end, 1);
            self.weights.extend(weights);
        }
        if self.len + 3 * self.weights.len() >= CHUNK_LETTERS { self.close_chunk(spool) } else { Ok(()) }
    }

    fn close_chunk(&mut self, spool: &Spool) -> Result<()> {
        let mut bytes = Vec::new();
        let (positions, largest) = (32 * self.letters.len(), self.weights.iter().max());
        let width = largest.map_or(0, |largest| largest.ilog2() as usize / 8 + 1);
        bytes.try_grow(12 * self.letters.len() + width * positions + 4)?;
        bytes.extend(self.letters.drain(..).flat_map(u64::to_le_bytes));
        bytes.extend(self.ends.drain(..).flat_map(u32::to_le_bytes));
        for weight in self.weights.drain(..).chain(std::iter::repeat(1)).take(positions * width.min(1)) {
            bytes.extend(&weight.to_le_bytes()[..width]);
        }
        // These also let the last weight be read as four bytes.
        bytes.extend([width as u8; 4]);
        self.len = 0;
        self.chunks.try_push(spool.keep(bytes)?)
    }

    /// Adds another's chunks, in no particular place.
    pub fn append(&mut self, chunks: Vec<Blob>) -> Result<()> {
        self.chunks.try_append(chunks)
    }

    /// All that has been written so far.
    pub fn chunks(&mut self, spool: &Spool) -> Result<&[Blob]> {
        if self.len > 0 {
            self.close_chunk(spool)?;
        }
        Ok(&self.chunks)
    }

    pub fn finish(mut self, spool: &Spool) -> Result<Vec<Blob>> {
        self.chunks(spool)?;
        Ok(self.chunks)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    letters: &'a [u8],
    ends: &'a [u8],
    weights: &'a [u8],
    weight_width: usize,
}

impl<'a> Chunk<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let weight_width = usize::from(bytes[bytes.len() - 1]);
        let words = (bytes.len() - 4) / (12 + 32 * weight_width);
        let (letters, ends, weights) =
            (&bytes[..8 * words], &bytes[8 * words..12 * words], &bytes[12 * words..]);
        Self { letters, ends, weights, weight_width }
    }

    /// Where an edge may end. Only zeros come before the first.
    pub fn positions(self) -> std::ops::Range<usize> {
        FRONT..4 * self.letters.len()
    }

    /// Of the edge that ends at `position`.
    #[inline(always)]
    pub fn weight(self, position: usize) -> u64 {
        if self.weight_width == 0 {
            return 1;
        }
        let bytes = self.weights[position * self.weight_width..].first_chunk().unwrap_or(&[0; 4]);
        u64::from(u32::from_le_bytes(*bytes)) & !(!0 << (8 * self.weight_width))
    }

    /// The 32 letters from `position` on.
    #[inline(always)]
    pub fn word(self, position: usize) -> u64 {
        let bytes = &self.letters[position / 4..position / 4 + 9];
        let word = |start: usize| u64::from_le_bytes(*bytes[start..].first_chunk().unwrap_or(&[0; 8]));
        // The two overlap in seven bytes, and agree there.
        word(0) >> (position % 4 * 2) | word(1) << (8 - position % 4 * 2)
    }

    #[inline(always)]
    pub fn letter(self, position: usize) -> u8 {
        self.letters[position / 4] >> (position % 4 * 2) & 3
    }

    /// Those from `position` on, the first in the lowest bits.
    #[inline(always)]
    pub fn four_letters(self, position: usize) -> u8 {
        let bytes = self.letters[position / 4..position / 4 + 2].first_chunk().unwrap_or(&[0; 2]);
        (u16::from_le_bytes(*bytes) >> (position % 4 * 2)) as u8
    }

    #[inline(always)]
    pub fn edge_ends_at(self, position: usize) -> bool {
        self.ends[position / 8] >> (position % 8) & 1 == 1
    }

    /// Whether an edge enters the vertex that ends at `position`, and above that, whether one leaves it.
    #[inline(always)]
    pub fn edges_around(self, position: usize) -> usize {
        let bytes = self.ends.get(position / 8..position / 8 + 2).and_then(<[u8]>::first_chunk);
        usize::from(u16::from_le_bytes(*bytes.unwrap_or(&[0; 2]))) >> (position % 8) & 3
    }

    /// The [`tail`] of the vertex of `len` letters that ends at `position`.
    #[inline(always)]
    pub fn tail(self, position: usize, len: usize) -> u64 {
        self.word(position - 31) & !u64::MAX.unbounded_shr(2 * len as u32)
    }

    /// Prefetches the letters and the ends at some positions.
    #[inline]
    pub fn prefetch(self, positions: std::ops::Range<usize>) {
        for position in positions.step_by(512) {
            cpu::prefetch(self.letters.as_ptr().wrapping_add(position / 4));
            cpu::prefetch(self.letters.as_ptr().wrapping_add(position / 4 + 64));
            cpu::prefetch(self.ends.as_ptr().wrapping_add(position / 8));
        }
    }

    pub fn words(self) -> &'a [[u8; 8]] {
        self.letters.as_chunks().0
    }
}
