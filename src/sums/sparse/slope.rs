//! The quick query of a sparse sequence of mostly ones, compiled for the lists that it has.

use super::{Sparse, marks::Marks};
use crate::{
    bits::{Cpu, cpu::Baseline},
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
    fn in_body(&self, i: u64) -> u64 {
        if LISTS == ANY { i.saturating_sub(self.sums.leading_zeros) } else { i }
    }

    /// The raises or the drops, if there are any.
    #[inline(always)]
    fn list(&self, which: u8) -> Option<&Marks> {
        let list = if which == RAISES { &self.sums.body.raises } else { &self.sums.body.drops };
        (LISTS == which || LISTS == ANY && !list.is_empty()).then_some(list)
    }

    #[inline(always)]
    fn each_list(&self, i: u64, visit: impl Fn(&Marks, u64)) {
        for which in [RAISES, DROPS] {
            if let Some(list) = self.list(which) {
                visit(list, self.in_body(i));
            }
        }
    }

    /// The answer at position `i` of the body, but for the outliers.
    #[inline(always)]
    fn combine(&self, i: u64, raises: u64, drops: u64) -> u64 {
        let usual = if LISTS == ANY { self.sums.body.usual } else { 1 };
        usual.wrapping_mul(i).wrapping_add(self.offset).wrapping_add(raises).wrapping_sub(drops)
    }

    /// One answer, where that is a few instructions and no call.
    #[inline(always)]
    pub fn try_answer(&self, i: u64) -> Option<u64> {
        let i = self.in_body(i);
        let correction = self.sums.try_correction(i)?;
        let raises = self.list(RAISES).map_or(
            Some(0),
            #[inline(always)]
            |list| list.try_count_below(Baseline, i),
        )?;
        let drops = self.list(DROPS).map_or(
            Some(0),
            #[inline(always)]
            |list| list.try_count_below(Baseline, i),
        )?;
        Some(self.combine(i, raises, drops).wrapping_add(correction))
    }
}

impl<const LISTS: u8> Query for Slope<'_, LISTS> {
    const READS_MEMORY: bool = LISTS != LEVEL;

    #[inline(always)]
    fn pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let (i, later) = (self.in_body(i), self.in_body(later));
        let raises = if let Some(list) = self.list(RAISES) { list.count_pair(cpu, i, later) } else { (0, 0) };
        let drops = if let Some(list) = self.list(DROPS) { list.count_pair(cpu, i, later) } else { (0, 0) };
        self.sums.correct_pair(
            (self.combine(i, raises.0, drops.0), self.combine(later, raises.1, drops.1)),
            i,
            later,
        )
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
