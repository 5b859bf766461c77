//! Numbers of one width, end to end, whose bits any thread may set.

use crate::{Result, store::memory};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) struct Fields {
    /// One more than are used, so that each number can be read from two.
    words: Vec<AtomicU64>,
    width: usize,
}

impl Fields {
    /// `width` is from 1 to 64.
    pub fn zeros(count: usize, width: u32) -> Result<Self> {
        let words = memory::collect((0..count * width as usize / 64 + 2).map(|_| AtomicU64::new(0)))?;
        Ok(Self { words, width: width as usize })
    }

    /// A number that another thread is setting may have only some of its new bits.
    #[inline(always)]
    pub fn get(&self, index: usize) -> u64 {
        let bit = index * self.width;
        let [low, high] = [bit / 64, bit / 64 + 1].map(|word| self.words[word].load(Relaxed));
        (low >> (bit % 64) | high << 1 << (63 - bit % 64)) & u64::MAX >> (64 - self.width)
    }

    /// The two words of a number, each with its share of `bits`.
    #[inline(always)]
    fn shares(&self, index: usize, bits: u64) -> [(usize, u64); 2] {
        let bit = index * self.width;
        [(bit / 64, bits << (bit % 64)), (bit / 64 + 1, bits >> 1 >> (63 - bit % 64))]
    }

    #[inline(always)]
    pub fn set_bits(&self, index: usize, bits: u64) {
        for (word, bits) in self.shares(index, bits) {
            self.words[word].fetch_or(bits, Relaxed);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, number: u64) {
        for (word, bits) in self.shares(index, self.get(index) ^ number) {
            *self.words[word].get_mut() ^= bits;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_width_keeps_its_numbers_apart() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in 1..=64 {
            let mut fields = Fields::zeros(70, width).unwrap();
            let mut expected = [0; 70];
            for _ in 0..300 {
                let index = rng.usize(..70);
                let number = rng.u64(..) >> (64 - width);
                if rng.bool() {
                    fields.set(index, number);
                    expected[index] = number;
                } else {
                    fields.set_bits(index, number);
                    expected[index] |= number;
                }
            }
            assert!((0..70).map(|index| fields.get(index)).eq(expected), "{width}");
        }
    }
}
