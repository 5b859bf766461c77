//! Runs of nucleotides at two bits a letter, and the scan that picks one partition out of them.
//!
//! Later letters lie in higher bits, so a stretch of the text, read as a number, sorts
//! colexicographically. One more bit per letter says that an edge ends there. Where edges stand for
//! several occurrences each, their *weights* follow, as wide as the chunk's largest needs.

use crate::{
    Result,
    bits::cpu::on_cpu,
    build::spool::{Blob, Spool},
    store::memory::Grow,
};

/// Zeros before a chunk's first letter, so that the widest key can be read behind any letter.
pub(super) const FRONT: usize = 288;
/// Zeros after the last, for the same reason.
const BACK: usize = 96;
/// A chunk is closed at this many letters: it then fits the second-level cache.
const CHUNK_LETTERS: usize = 1 << 19;

/// The vertices that end in some letters. Numeric order is Wheeler order.
#[derive(Clone, Copy)]
pub(super) struct Partition {
    pub letters: usize,
    pub value: u64,
}

impl Partition {
    /// The letter `back` places before the last.
    pub fn letter(self, back: usize) -> u8 {
        (self.value >> (2 * (self.letters - 1 - back))) as u8 & 3
    }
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
        self.letters.make_room(words - self.letters.len())?;
        self.ends.make_room(words - self.ends.len())?;
        self.letters.resize(words, 0);
        self.ends.resize(words, 0);
        for (position, piece) in (start..).step_by(32).zip(run.chunks(32)) {
            let (word, offset) = (position / 32, position % 32);
            let packed = piece.iter().rev().fold(0, |packed, &letter| packed << 2 | u64::from(letter));
            let packed = u128::from(packed) << (2 * offset);
            let unmarked = (start + first_end).saturating_sub(position).min(piece.len());
            let ends = ((1u64 << piece.len()) - (1 << unmarked)) << offset;
            for half in 0..2 {
                self.letters[word + half] |= (packed >> (64 * half)) as u64;
                self.ends[word + half] |= (ends >> (32 * half)) as u32;
            }
        }
        if weights.iter().any(|&weight| weight != 1) {
            self.weights.make_room(self.len - self.weights.len())?;
            self.weights.resize(start + first_end, 1);
            self.weights.extend(weights);
        }
        if self.len + 3 * self.weights.len() >= CHUNK_LETTERS { self.close_chunk(spool) } else { Ok(()) }
    }

    fn close_chunk(&mut self, spool: &Spool) -> Result<()> {
        let mut bytes = Vec::new();
        let (positions, largest) = (32 * self.letters.len(), self.weights.iter().max());
        let width = largest.map_or(0, |largest| largest.ilog2() as usize / 8 + 1);
        bytes.make_room(12 * self.letters.len() + width * positions + 4)?;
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
        let bytes = self.letters[position / 4..].first_chunk().unwrap_or(&[0; 16]);
        (u128::from_le_bytes(*bytes) >> (position % 4 * 2)) as u64
    }

    #[inline(always)]
    pub fn letter(self, position: usize) -> u8 {
        self.letters[position / 4] >> (position % 4 * 2) & 3
    }

    #[inline(always)]
    pub fn edge_ends_at(self, position: usize) -> bool {
        self.ends[position / 8] >> (position % 8) & 1 == 1
    }

    /// Calls `visit` with each position at which the partition's letters end, in no order.
    #[inline(always)]
    pub fn scan(self, partition: Partition, mut visit: impl FnMut(usize) -> Result<()>) -> Result<()> {
        let (words, mut found) = (self.letters.as_chunks().0, [0; 32 * BLOCK + BLIND]);
        // The last two words are padding.
        for first in (FRONT / 32..words.len() - 2).step_by(BLOCK) {
            let hits =
                find_ends(&words[first - 1..(first + BLOCK).min(words.len() - 2)], partition, &mut found);
            for &offset in &found[..hits] {
                visit(32 * first + usize::from(offset))?;
            }
        }
        Ok(())
    }
}

/// The words that are searched at a time.
const BLOCK: usize = 128;
/// Two words have about one hit. Writing this many without looking spares a wrong guess.
const BLIND: usize = 3;

/// Lists where the partition's letters end in `words`, from the second on, and gives their number.
fn find_ends(words: &[[u8; 8]], partition: Partition, found: &mut [u16; 32 * BLOCK + BLIND]) -> usize {
    const LOW_BITS: u64 = 0x5555_5555_5555_5555;
    let letter =
        |back: usize| (back < partition.letters).then(|| LOW_BITS * u64::from(partition.letter(back)));
    let wanted: [_; 4] = std::array::from_fn(|back| letter(back).map_or((0, 0), |letters| (letters, !0)));
    on_cpu!(|_cpu| {
        let (mut matches, mut hits) = ([0u64; BLOCK], 0);
        for ((matches, &word), &before) in matches.iter_mut().zip(&words[1..]).zip(words) {
            let (word, before, mut difference) = (u64::from_le_bytes(word), u64::from_le_bytes(before), 0);
            for (back, (letters, matters)) in wanted.into_iter().enumerate() {
                difference |= ((word << (2 * back) | before >> 1 >> (63 - 2 * back)) ^ letters) & matters;
            }
            *matches = !(difference | difference >> 1) & LOW_BITS;
        }
        // The even bits are one word's and the odd bits the next one's.
        for (pair, &[even, odd]) in (0..).step_by(64).zip(matches.as_chunks().0) {
            let mut matches = even | odd << 1;
            loop {
                let count = BLIND.min(matches.count_ones() as usize);
                for slot in &mut found[hits..][..BLIND] {
                    *slot = pair + matches.trailing_zeros() as u16;
                    matches &= matches.wrapping_sub(1);
                }
                hits += count;
                if matches == 0 {
                    break;
                }
            }
        }
        found[..hits].iter_mut().for_each(|hit| *hit = (*hit & !63) | ((*hit % 2 * 32) | (*hit % 64 / 2)));
        hits
    })
}
