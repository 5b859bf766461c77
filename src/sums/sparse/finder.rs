//! Finds the ones among zeros and ones in three stages, between which a caller does other work.

use super::positions::Positions;
use crate::{Sums, bits::Cpu};

#[derive(Clone, Copy)]
pub(crate) struct OneFinder<'a> {
    sums: &'a Sums,
    /// If the ones are all raises: those, and the zeros before them that are not stored.
    raises: Option<(&'a Positions, u64)>,
}

/// What the second stage has learnt: the first mark of a bucket, and how many that has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nearby(u64, u32);

impl<'a> OneFinder<'a> {
    pub fn new(sums: &'a Sums) -> Self {
        Self { sums, raises: sums.encoded.quick_sum().and_then(|quick| quick.only_raises()) }
    }

    #[inline(always)]
    pub fn prefetch(self, i: u64) {
        if let Some((raises, skipped)) = self.raises {
            raises.prefetch_record(i.wrapping_sub(skipped));
        }
    }

    #[inline(always)]
    pub fn approach(self, i: u64) -> Nearby {
        let Some((raises, skipped)) = self.raises else { return Nearby::default() };
        let (first, len) = raises.marks_prefetching(i.wrapping_sub(skipped));
        Nearby(first, len)
    }

    /// The sum at `i`, if that has a one.
    #[inline(always)]
    pub fn find(self, cpu: impl Cpu, i: u64, Nearby(first, len): Nearby) -> Option<u64> {
        if let Some((raises, skipped)) = self.raises {
            return raises.find_among(cpu, first, len, i.wrapping_sub(skipped));
        }
        let (before, after) = self.sums.sum_range(i);
        (before < after).then_some(before)
    }
}
