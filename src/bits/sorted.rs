//! A short sorted list that counts its entries below a key.
//!
//! The keys are cut into equal buckets, and a directory gives each bucket's first entry. Most
//! buckets are empty; a crowded one is searched by halving.

use super::{Packed, partition_point, width_of};
use crate::{
    Result,
    store::{Reader, Writer, memory},
};

#[derive(Clone)]
pub(crate) struct SortedInts {
    shift: u32,
    last_bucket: u64,
    firsts: Packed,
    values: Packed,
}

impl SortedInts {
    /// `values` must not decrease. There will be between half of `buckets` and `buckets`.
    pub fn encode(values: &[u64], buckets: u64, out: &mut Writer) -> Result<()> {
        let largest = values.last().copied().unwrap_or(0);
        let shift = width_of(largest / buckets.max(2));
        let last_bucket = largest >> shift;
        let mut firsts = memory::with_capacity(last_bucket as usize + 2)?;
        for (index, value) in (0..).zip(values) {
            firsts.resize((value >> shift) as usize + 1, index);
        }
        firsts.resize(last_bucket as usize + 2, values.len() as u64);
        out.number(shift.into())?;
        out.number(last_bucket)?;
        Packed::encode(&firsts, out)?;
        Packed::encode(values, out)
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        Ok(Self {
            shift: from.number_up_to(63, "a bucket shift")? as u32,
            last_bucket: from.number_up_to(u64::MAX - 1, "a bucket count")?,
            firsts: Packed::open(from)?,
            values: Packed::open(from)?,
        })
    }

    pub fn len(&self) -> u64 {
        self.firsts.get(self.last_bucket + 1)
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        self.values.get(index)
    }

    #[inline(always)]
    pub fn count_below(&self, key: u64) -> u64 {
        let bucket = (key >> self.shift).min(self.last_bucket);
        partition_point(self.firsts.get(bucket), self.firsts.get(bucket + 1), |index| self.get(index) < key)
    }
}
