//! Some of the lanes of a batch: as a bit each while vectors find them, and as a list to go through.

use super::simd::{Mask, MaskOf, Simd};

/// The most searches in flight. Fewer leave a large graph waiting for memory, and more overflow the first cache.
pub(crate) const BATCH_LANES: usize = 256;

/// A vector of fewer than eight lanes has a byte of its own, so that no store waits for the one before.
pub(crate) struct Marks([u8; BATCH_LANES]);

impl Default for Marks {
    #[inline(always)]
    fn default() -> Self {
        Self([0; BATCH_LANES])
    }
}

impl Marks {
    /// Sets the bits of the vector that starts at lane `first`.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, _simd: S, first: usize, mask: MaskOf<S>) {
        let vector = first % BATCH_LANES / S::LANES;
        match S::LANES {
            16 => self.0.as_chunks_mut().0[vector] = mask.bits().to_le_bytes(),
            _ => self.0[vector] = mask.bits() as u8,
        }
    }

    /// The bits of the `index`-th 64 lanes.
    #[inline(always)]
    fn word<S: Simd>(&self, index: usize) -> u64 {
        let words = self.0.as_chunks().0;
        if S::LANES >= 8 {
            return u64::from_le_bytes(words[index]);
        }
        let parts = 8 / S::LANES;
        let mut word = 0;
        for (part, &bytes) in words[index * parts..][..parts].iter().enumerate() {
            let mut bits = u64::from_le_bytes(bytes);
            // Each round joins neighbouring fields, and so halves their number.
            for (field, kept) in [(8, 0x00ff_00ff_00ff_00ff), (16, 0x0000_ffff_0000_ffff), (32, 0xffff_ffff)]
            {
                bits = (bits | bits >> (field - field / 8 * S::LANES)) & kept;
            }
            word |= bits << (8 * S::LANES * part);
        }
        word
    }
}

pub(crate) struct LaneList {
    lanes: [u8; BATCH_LANES],
    len: usize,
}

/// For each byte, the places of its set bits, a byte each.
static SET_BITS: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 1usize;
    while byte < 256 {
        table[byte] = table[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
        byte += 1;
    }
    table
};

impl LaneList {
    pub const EMPTY: Self = Self { lanes: [0; BATCH_LANES], len: 0 };

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> usize {
        self.lanes[index % BATCH_LANES].into()
    }

    #[inline(always)]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.lanes[..self.len.min(BATCH_LANES)].iter().map(|&lane| lane.into())
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Takes no branch. The list must not be full.
    #[inline(always)]
    pub fn push_if(&mut self, is_wanted: bool, lane: usize) {
        self.lanes[self.len % BATCH_LANES] = lane as u8;
        self.len += usize::from(is_wanted);
    }

    /// Lists the marked lanes among the first `count`. `of_word` is given 64 of them, the first's number and room for all.
    #[inline(always)]
    pub(super) fn fill<S: Simd>(
        &mut self,
        marks: &Marks,
        count: usize,
        of_word: impl Fn(u64, u8, &mut [u8; 64]),
    ) {
        let mut len = 0;
        for index in 0..count.min(BATCH_LANES).div_ceil(64) {
            let word = marks.word::<S>(index) & !u64::MAX.unbounded_shl((count - 64 * index) as u32);
            of_word(
                word,
                64 * index as u8,
                self.lanes[len..].first_chunk_mut().expect("no more are listed than have passed"),
            );
            len += word.count_ones() as usize;
        }
        self.len = len;
    }
}

/// For [`LaneList::fill`], on any CPU.
#[inline(always)]
pub(super) fn list_by_table(word: u64, first: u8, room: &mut [u8; 64]) {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    let mut len = 0;
    for (index, byte) in (0..).zip(word.to_le_bytes()) {
        let lanes = SET_BITS[usize::from(byte)] + (u64::from(first) + 8 * index) * BYTES;
        room[len..len + 8].copy_from_slice(&lanes.to_le_bytes());
        len += byte.count_ones() as usize;
    }
}
