//! DENSE: the partial sums as an uncompressed bitvector, for degrees of high entropy.
//!
//! Small positive values take the *direct* form, in which bit `sum(i)` is set for every `i`:
//!
//! ```text
//! sum(i) = select(i)        search(j) = rank(j + 1) - 1
//! ```
//!
//! A few zeros among them become outliers. Anything else takes the Elias-Fano form: the lowest
//! `w` bits of each `sum(i)` go into an array, and bit `(sum(i) >> w) + i` is set. For a trie's
//! out-degrees `w` is 0, and this is the unary code.
//!
//! Space: 1.06 bits per unit of the total and 0.25 per entry in the direct form, and at most
//! `3.5 + w` bits per entry in the other, where `w` is the logarithm of the mean, rounded down.

use super::{
    PartialSums,
    histogram::Histogram,
    patched::{BITS_PER_OUTLIER, Body, Filter},
    stream::Stream,
};
use crate::{
    Result,
    bits::{Cpu, Packed, PackedBuilder, PlainBits, low_bits, partition_point},
    store::{Reader, Writer},
};

/// Zeros are outliers only if rarer than one in this many: more would slow every query.
const RARE: u64 = 1024;

/// The shape of the encoding, known from the histogram alone.
pub(super) struct Plan {
    pub filter: Filter,
    pub outliers: u64,
    /// The sum of the body.
    pub total: u64,
    len: u64,
    direct: bool,
    low_width: u32,
}

impl Plan {
    pub fn new(histogram: &Histogram) -> Self {
        let (len, total, zeros) = (histogram.len, histogram.total, histogram.count(0));
        let low_width = (total / len.max(1)).max(1).ilog2();
        // Below a mean of 4 the direct form is about as small, and its search is faster.
        if zeros <= len / RARE && low_width < 2 {
            let filter = Filter { min: 1, max: u32::MAX, filler: 1 };
            Self { filter, outliers: zeros, total: total + zeros, len, direct: true, low_width: 0 }
        } else {
            Self { filter: Filter::KEEP_ALL, outliers: 0, total, len, direct: false, low_width }
        }
    }

    /// Ends with a zero, so that a search can always find the end of the last bucket.
    fn bitvector_len(&self) -> u64 {
        (self.total >> self.low_width) + if self.direct { 0 } else { self.len } + 2
    }

    /// Roughly the size.
    pub fn bits(&self) -> u64 {
        let per_entry = self.len * u64::from(self.low_width) + self.len / 4;
        self.bitvector_len() * 17 / 16 + per_entry + BITS_PER_OUTLIER * self.outliers
    }

    pub fn encode(&self, body: &dyn Stream, out: &mut Writer) -> Result<()> {
        let mut high = PlainBits::buffer(self.bitvector_len())?;
        let mut low = PackedBuilder::new(self.len + 1, low_bits(self.low_width))?;
        high.set(0);
        low.push(0);
        let mut sum = 0;
        body.each(|position, value| {
            sum += u64::from(value);
            high.set((sum >> self.low_width) + if self.direct { 0 } else { position + 1 });
            low.push(sum & low_bits(self.low_width));
            Ok(())
        })?;
        out.number(self.direct.into())?;
        low.write(out)?;
        PlainBits::encode(&high, out)
    }
}

#[derive(Clone)]
pub(crate) struct Dense {
    direct: bool,
    low: Packed,
    high: PlainBits,
}

impl Body for Dense {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let direct = from.number_up_to(1, "the form")? == 1;
        let low = Packed::open(from.part("low bits"))?;
        let high = PlainBits::open(from)?;
        from.require(low.width() < 32 && len < high.capacity(), "the arrays do not match the length")?;
        Ok(Self { direct, low, high })
    }
}

impl Dense {
    /// `sum(i)`, from the position of its one.
    #[inline(always)]
    fn decode(&self, i: u64, position: u64) -> u64 {
        if self.direct {
            position
        } else if self.low.width() == 0 {
            position.wrapping_sub(i)
        } else {
            position.wrapping_sub(i) << self.low.width() | self.low.get(i)
        }
    }

    /// How many partial sums have a high part of `bucket` or less.
    #[inline(always)]
    fn sums_through(&self, cpu: impl Cpu, bucket: u64) -> u64 {
        self.high.select_zero(cpu, bucket).wrapping_sub(bucket)
    }

    #[inline(always)]
    fn search_elias_fano(&self, cpu: impl Cpu, j: u64) -> u64 {
        let width = self.low.width();
        let bucket = j >> width;
        let mut end = self.sums_through(cpu, bucket);
        if width > 0 {
            let start = if bucket == 0 { 0 } else { self.sums_through(cpu, bucket - 1) };
            end = partition_point(start, end, |i| self.low.get(i) <= j & low_bits(width));
        }
        end.wrapping_sub(1)
    }
}

impl PartialSums for Dense {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        self.decode(i, self.high.select(cpu, i))
    }

    #[inline(always)]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let first = self.high.select(cpu, i);
        let second = self.high.select_after(cpu, i, first, later.wrapping_sub(i));
        (self.decode(i, first), self.decode(later, second))
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        if self.direct {
            self.high.rank(j.wrapping_add(1)).wrapping_sub(1)
        } else {
            cpu.enter(
                #[inline(always)]
                || self.search_elias_fano(cpu, j),
            )
        }
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        self.high.prefetch_select(i);
    }

    #[inline(always)]
    fn prefetch_search(&self, j: u64) {
        if self.direct {
            self.high.prefetch_rank(j);
        }
    }
}
