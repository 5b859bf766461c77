//! A string of bits under construction.

use crate::{
    Result,
    store::{
        Writer,
        memory::{self, Grow},
    },
};

/// Zeros to start with, bit `i` being bit `i % 64` of word `i / 64`.
#[derive(Default)]
pub(crate) struct BitBuffer {
    words: Vec<u64>,
    len: u64,
}

impl BitBuffer {
    /// `spare_words` of zeros follow the last bit's word, so that a reader may load a whole window.
    pub fn zeros(len: u64, spare_words: usize) -> Result<Self> {
        Ok(Self { words: memory::filled(0, len.div_ceil(64) as usize + spare_words)?, len })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline]
    pub fn set(&mut self, position: u64) {
        self.words[(position / 64) as usize] |= 1 << (position % 64);
    }

    #[inline(always)]
    pub fn has(&self, position: u64) -> bool {
        self.words[(position / 64) as usize] >> (position % 64) & 1 != 0
    }

    /// Sets the bits of `value` from `position` on. Needs a spare word.
    #[inline]
    pub fn put(&mut self, position: u64, value: u64) {
        let (word, spread) = ((position / 64) as usize, u128::from(value) << (position % 64));
        self.words[word] |= spread as u64;
        if spread >> 64 != 0 {
            self.words[word + 1] |= (spread >> 64) as u64;
        }
    }

    /// Appends the `width` bits of `value`, and keeps a spare word after them.
    #[inline]
    pub fn push(&mut self, value: u64, width: u32) -> Result<()> {
        let start = self.len;
        self.len += u64::from(width);
        while (self.words.len() as u64) < self.len.div_ceil(64) + 1 {
            self.words.try_push(0)?;
        }
        self.put(start, value);
        Ok(())
    }

    /// The `width` bits from `position` on; zeros past the end.
    #[inline]
    pub fn get(&self, position: u64, width: u32) -> u64 {
        let word = |index: u64| self.words.get(index as usize).map_or(0, |&word| u128::from(word));
        let pair = word(position / 64) | word(position / 64 + 1) << 64;
        (pair >> (position % 64)) as u64 & !u64::MAX.unbounded_shl(width)
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.array(&self.words)
    }
}
