//! BITVECTOR: Mäkinen and Navarro's unary code, in a compressed bitvector.
//!
//! A value `v` is `v - 1` zeros and a one, so that
//!
//! ```text
//! sum(i) = select(i - 1) + 1        search(j) = rank(j)
//! ```
//!
//! If the sequence has zeros, each value is first raised by one, as in the paper's Theorem 2. Then
//! `sum(i)` is less by `i`, and `search` selects a zero, which takes logarithmic time.
//!
//! Space: `n lg(u / n) + O(n)` bits for a total of `u`, and 0.15 bits per unit. Work: one rank or select.

use super::{Encoded, PartialSums, histogram::Histogram, patched::Body, stream::Stream};
use crate::{
    Result,
    bits::{Cpu, RrrBits},
    error::fail,
    store::{Reader, Writer},
};

/// Space and building time follow the total, so a large one needs a sequence to match.
const MAX_MEAN: u64 = 256;
const ALWAYS_HELD: u64 = 1 << 27;

pub(super) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<()> {
    let (len, total, raise) = (histogram.len, histogram.total, u64::from(histogram.count(0) > 0));
    if total > ALWAYS_HELD.max(MAX_MEAN * len) {
        fail!(
            Unsupported,
            "BITVECTOR holds a total of 2^27 or a mean of {MAX_MEAN} at most, but {len} values add up to {total}"
        );
    }
    let (mut bits, mut end) = (RrrBits::buffer(total + raise * len)?, 0);
    values.each(|_, value| {
        end += u64::from(value) + raise;
        bits.set(end - 1);
        Ok(())
    })?;
    out.number(raise)?;
    RrrBits::encode(&bits, out)
}

#[derive(Clone)]
pub(crate) struct Bitvector {
    raised: bool,
    /// The bitvector has no zeros, as for the in-degrees of any trie, so a rank needs no look-up.
    is_full: bool,
    bits: RrrBits,
}

impl Body for Bitvector {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let (raised, bits) = (from.number_up_to(1, "the raise")? == 1, RrrBits::open(from)?);
        from.require(len <= bits.len(), "the bitvector does not match the length")?;
        Ok(Self { raised, is_full: !raised && len == bits.len(), bits })
    }
}

impl PartialSums for Bitvector {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        let end = if i == 0 { 0 } else { self.bits.select(cpu, i - 1).wrapping_add(1) };
        end.wrapping_sub(if self.raised { i } else { 0 })
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        if self.is_full {
            return j;
        }
        if self.raised { self.bits.select_zero(cpu, j).wrapping_sub(j) } else { self.bits.rank(j) }
    }
}

impl Encoded {
    /// `search`, if this is a bitvector without zeros. Choosing a CPU path would cost more than the answer.
    #[inline(always)]
    pub(super) fn search_full_bitvector(&self, j: u64) -> Option<u64> {
        match self {
            Self::Bitvector(sums) if sums.body.is_full => Some(j.wrapping_add(sums.leading_zeros)),
            _ => None,
        }
    }
}
