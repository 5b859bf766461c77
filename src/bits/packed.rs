//! An array of integers of one width, read with a single unaligned load.

use super::{BitBuffer, cpu, load, width_of};
use crate::{
    Result,
    store::{Reader, Words, Writer},
};

/// A load from the right byte holds 57 bits of any entry. Wider entries take whole words.
const MAX_UNALIGNED_WIDTH: u32 = 57;

#[derive(Clone, Default)]
pub(crate) struct Packed {
    words: Words,
    width: u64,
    mask: u64,
}

impl Packed {
    /// Stores `values` at the width of the largest.
    pub fn encode(values: &[u64], out: &mut Writer) -> Result<()> {
        PackedBuilder::of(values)?.write(out)
    }

    /// The same in an array of its own.
    pub fn of(values: &[u64]) -> Result<Self> {
        let PackedBuilder { bits, width, .. } = PackedBuilder::of(values)?;
        Ok(Self::new(Words::copy_of(bits.words())?, width))
    }

    fn new(words: Words, width: u64) -> Self {
        Self { words, width, mask: u64::MAX.unbounded_shr(64 - width as u32) }
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        let width = from.number_up_to(64, "the width of an array")?;
        Ok(Self::new(from.array()?, width))
    }

    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.width as u32
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        self.words.bits_from(index.wrapping_mul(self.width)) & self.mask
    }

    /// [`get`](Self::get), through [`load`].
    #[inline(always)]
    pub fn load(&self, index: u64) -> u64 {
        load::bits(&self.words, index.wrapping_mul(self.width)) & self.mask
    }

    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        cpu::prefetch(self.words.address(index.wrapping_mul(self.width) / 8));
    }
}

/// Fills a [`Packed`] whose length and largest value are known in advance.
pub(crate) struct PackedBuilder {
    bits: BitBuffer,
    width: u64,
    pushed: u64,
}

impl PackedBuilder {
    pub fn new(len: u64, largest: u64) -> Result<Self> {
        let width = Self::width_for(largest);
        Ok(Self { bits: BitBuffer::zeros(len * width, usize::from(width > 0))?, width, pushed: 0 })
    }

    fn of(values: &[u64]) -> Result<Self> {
        let mut packed = Self::new(values.len() as u64, values.iter().copied().max().unwrap_or(0))?;
        values.iter().for_each(|&value| packed.push(value));
        Ok(packed)
    }

    /// The bits that each entry takes.
    pub fn width_for(largest: u64) -> u64 {
        match width_of(largest) {
            width @ ..=MAX_UNALIGNED_WIDTH => width.into(),
            _ => 64,
        }
    }

    #[inline]
    pub fn push(&mut self, value: u64) {
        if value != 0 {
            self.bits.put(self.pushed * self.width, value);
        }
        self.pushed += 1;
    }

    /// Pushes zeros until it has `len` entries.
    #[inline]
    pub fn skip_to(&mut self, len: u64) {
        self.pushed = len;
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.number(self.width)?;
        self.bits.write(out)
    }
}
