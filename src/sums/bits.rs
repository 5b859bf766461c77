//! Zeros and ones as a plain bitvector, for the library's own marks where neither value is rare.
//!
//! The bitvector has a one for each zero, since it is the zeros that are the fewer among the marks of k-mers, and only
//! its ones are sampled closely. So `sum(i) = i - rank(i)`, and `search` selects a zero.
//!
//! Space: 1.07 bits per entry, and 0.2 more per zero.

use super::{Encoding, Favour, PartialSums, encode, stream::Stream};
use crate::{
    Result,
    bits::{Cpu, PlainBits},
    store::{Reader, Writer},
};
use bytes::Bytes;

/// Stands for this encoding in a section.
pub(super) const NUMBER: u64 = 0x100 | Encoding::Dense as u64;
/// It must save so many bytes. Releases up to 1.2 cannot read it, and a smaller gain is not worth that.
const MIN_SAVING: usize = 256;

/// The smallest section that holds some zeros and ones, and sums them quickly.
pub(crate) fn encode_bits(values: &dyn Stream) -> Result<Bytes> {
    let general = encode(values, Encoding::Auto, Favour::Sum)?;
    let word = |index: usize| u64::from_le_bytes(general.as_chunks().0[index]);
    let (len, total) = (word(1), word(2));
    if len as usize / 8 + MIN_SAVING > general.len() {
        return Ok(general);
    }
    let mut bits = PlainBits::buffer(len)?;
    values.each_unusual(1, |position, _| {
        bits.set(position);
        Ok(())
    })?;
    let mut out = Writer::default();
    [NUMBER, len, total].into_iter().try_for_each(|number| out.number(number))?;
    PlainBits::encode(&bits, &mut out)?;
    let plain = out.finish();
    Ok(if plain.len() + MIN_SAVING > general.len() { general } else { plain })
}

#[derive(Clone)]
pub(crate) struct Bits {
    /// Always 0: every value is stored.
    pub(super) leading_zeros: u64,
    zeros: PlainBits,
}

impl Bits {
    pub(super) fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let zeros = PlainBits::open(from)?;
        from.require(len < zeros.capacity(), "the arrays do not match the length")?;
        Ok(Self { leading_zeros: 0, zeros })
    }
}

impl PartialSums for Bits {
    #[inline(always)]
    fn sum(&self, _cpu: impl Cpu, i: u64) -> u64 {
        i.wrapping_sub(self.zeros.rank(i))
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        self.zeros.select_zero(cpu, j)
    }

    fn read(&self, _cpu: impl Cpu, start: u64, values: &mut [u32]) {
        for (first, values) in (start..).step_by(32).zip(values.chunks_mut(32)) {
            let ones = !self.zeros.bits_from(first) as u32;
            (0..).zip(values).for_each(|(bit, value)| *value = ones >> bit & 1);
        }
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        self.zeros.prefetch_rank(i);
    }
}
