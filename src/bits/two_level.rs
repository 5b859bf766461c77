//! Rising numbers in two levels: a full word for every 64th, and short offsets in between.
//!
//! ```text
//! get(i) = base[i / 64] + slope * (i % 64) + offset[i]
//! ```
//!
//! The slope is the mean step, so the offsets only hold how far the numbers stray from it.

use super::{Packed, load, partition_point};
use crate::{
    Result,
    store::{Reader, Words, Writer, memory},
};

const PER_BASE: u64 = 64;

#[derive(Clone)]
pub(crate) struct TwoLevel {
    slope: u64,
    bases: Words,
    offsets: Packed,
}

impl TwoLevel {
    pub fn encode(values: &[u64], out: &mut Writer) -> Result<()> {
        let steps = (values.len() as u64).saturating_sub(1).max(1);
        let rise = values.last().map_or(0, |last| last - values[0]);
        let slope = rise / steps + u64::from(rise % steps > steps / 2);
        let mut bases = memory::with_capacity(values.len().div_ceil(PER_BASE as usize))?;
        let mut offsets = memory::with_capacity(values.len())?;
        for group in values.chunks(PER_BASE as usize) {
            let level =
                || (0..).zip(group).map(|(index, &value)| i128::from(value) - index * i128::from(slope));
            let base = level().min().unwrap_or(0);
            bases.push(base as u64);
            offsets.extend(level().map(|value| (value - base) as u64));
        }
        out.number(slope)?;
        out.array(&bases)?;
        Packed::encode(&offsets, out)
    }

    /// Opens `len` numbers.
    pub fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let (slope, bases) = (from.number()?, from.array()?);
        from.require(bases.len() == len.div_ceil(PER_BASE), "the samples do not match the length")?;
        Ok(Self { slope, bases, offsets: Packed::open(from)? })
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let level = self.slope.wrapping_mul(index % PER_BASE).wrapping_add(self.offsets.load(index));
        load::word(&self.bases, index / PER_BASE).wrapping_add(level)
    }

    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        self.offsets.prefetch(index);
    }
}

/// The sum before each group of a sequence, and the samples that find the group of a unit of the
/// sum: the paper's Lemmas 1 and 2.
///
/// A search sample names the group at every multiple of an interval, which is one to two times the mean sum of a
/// group. If no value is 0 or above `σ`, two samples are at most `2σ` groups apart.
#[derive(Clone)]
pub(crate) struct GroupSums {
    sums: TwoLevel,
    sample_shift: u32,
    groups: TwoLevel,
}

impl GroupSums {
    /// `sums` has the sum before each of one or more groups, and then the total.
    pub fn encode(sums: &[u64], out: &mut Writer) -> Result<()> {
        Self::encode_spaced(sums, 1, out)
    }

    /// With an interval `spacing` times as long: each doubling halves the search samples, and costs a
    /// search one more round.
    pub fn encode_spaced(sums: &[u64], spacing: u64, out: &mut Writer) -> Result<()> {
        let (count, total) = (sums.len() - 1, sums[sums.len() - 1]);
        let shift = (total / count as u64).max(1).saturating_mul(2 * spacing).ilog2();
        let mut groups = memory::with_capacity((total >> shift) as usize + 2)?;
        for (group, end) in (0..).zip(&sums[1..]) {
            groups.resize(end.div_ceil(1 << shift) as usize, group);
        }
        groups.resize((total >> shift) as usize + 2, count as u64 - 1);
        TwoLevel::encode(sums, out)?;
        out.number(shift.into())?;
        out.number(groups.len() as u64)?;
        TwoLevel::encode(&groups, out)
    }

    /// Opens the sums of `count` groups.
    pub fn open(from: &mut Reader, count: u64) -> Result<Self> {
        let sums = TwoLevel::open(from.part("sum samples"), count + 1)?;
        let sample_shift = from.part("search samples").number_up_to(63, "the shift of the samples")? as u32;
        let len = from.number()?;
        Ok(Self { sums, sample_shift, groups: TwoLevel::open(from, len)? })
    }

    #[inline(always)]
    pub fn before(&self, group: u64) -> u64 {
        self.sums.get(group)
    }

    /// The group that holds unit `j`, which must be below the total.
    #[inline(always)]
    pub fn find(&self, j: u64) -> u64 {
        let sample = j >> self.sample_shift;
        let (first, last) = (self.groups.get(sample), self.groups.get(sample.wrapping_add(1)));
        partition_point(first, last, |group| self.before(group + 1) <= j)
    }

    #[inline(always)]
    pub fn prefetch(&self, group: u64) {
        self.sums.prefetch(group);
    }
}
