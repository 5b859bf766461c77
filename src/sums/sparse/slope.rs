//! The quick query of a sparse sequence of mostly ones, compiled for the lists that it has.

use super::{Sparse, marks::Marks};
use crate::{
    bits::Cpu,
    sums::{Encoded, patched::Patched, view::Query},
};

/// Neither raises nor drops: the degrees of paths.
pub(crate) const LEVEL: u8 = 0;
/// Raises alone: a genome's out-degrees.
pub(crate) const RAISES: u8 = 1;
/// Drops alone: a genome's in-degrees, transposed.
pub(crate) const DROPS: u8 = 2;
/// Whatever there is, found out at each query.
pub(crate) const ANY: u8 = 3;

#[derive(Clone, Copy)]
pub(crate) struct Slope<'a, const LISTS: u8> {
    sums: &'a Patched<Sparse>,
    /// Added to each answer.
    offset: u64,
}

impl Encoded {
    /// `sum`, if that is the quick query.
    #[inline(always)]
    pub(crate) fn sum_slope(&self) -> Option<Slope<'_, ANY>> {
        if let Self::Sparse(sums) = self { Some(Slope { sums, offset: 0 }) } else { None }
    }

    /// `search`, if that is the quick query.
    #[inline(always)]
    pub(crate) fn search_slope(&self) -> Option<Slope<'_, ANY>> {
        if let Self::Transposed(sums) = self {
            Some(Slope { sums: &sums.units, offset: sums.leading_zeros })
        } else {
            None
        }
    }
}

impl<'a> Slope<'a, ANY> {
    /// The narrowest description of its lists.
    #[inline(always)]
    pub fn lists(self) -> u8 {
        let body = &self.sums.body;
        let is_plain = body.usual == 1 && self.sums.leading_zeros == 0;
        if is_plain {
            u8::from(!body.raises.is_empty()) * RAISES + u8::from(!body.drops.is_empty()) * DROPS
        } else {
            ANY
        }
    }

    /// `LISTS` must be what [`Self::lists`] says.
    #[inline(always)]
    pub fn with<const LISTS: u8>(self) -> Slope<'a, LISTS> {
        Slope { sums: self.sums, offset: self.offset }
    }
}

impl<const LISTS: u8> Slope<'_, LISTS> {
    #[inline(always)]
    fn each_list(&self, i: u64, visit: impl Fn(&Marks, u64)) {
        let (body, i) =
            (&self.sums.body, if LISTS == ANY { i.saturating_sub(self.sums.leading_zeros) } else { i });
        if LISTS == RAISES || LISTS == ANY && !body.raises.is_empty() {
            visit(&body.raises, i);
        }
        if LISTS == DROPS || LISTS == ANY && !body.drops.is_empty() {
            visit(&body.drops, i);
        }
    }
}

impl<const LISTS: u8> Query for Slope<'_, LISTS> {
    const READS_MEMORY: bool = LISTS != LEVEL;

    #[inline(always)]
    fn pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let add =
            |one: (u64, u64), other: (u64, u64)| (one.0.wrapping_add(other.0), one.1.wrapping_add(other.1));
        let (body, offset) = (&self.sums.body, (self.offset, self.offset));
        let sums = match LISTS {
            LEVEL => (i, later),
            RAISES => add((i, later), body.raises.count_pair(cpu, i, later)),
            DROPS => {
                let drops = body.drops.count_pair(cpu, i, later);
                (i.wrapping_sub(drops.0), later.wrapping_sub(drops.1))
            }
            _ => return add(crate::sums::PartialSums::sum_pair(self.sums, cpu, i, later), offset),
        };
        add(self.sums.correct_pair(sums, i, later), offset)
    }

    #[inline(always)]
    fn prefetch(&self, i: u64) {
        self.each_list(i, Marks::prefetch_record);
    }

    #[inline(always)]
    fn prefetch_again(&self, i: u64) {
        self.each_list(i, Marks::prefetch_marks);
    }
}
