//! The quick query of a sparse sequence of mostly ones, compiled for the lists that it has.

use super::{
    Sparse,
    positions::{Positions, share_bucket},
};
use crate::{
    bits::{Cpu, cpu::Baseline},
    sums::{Encoded, patched::Patched, view::Query},
};
use std::hint::select_unpredictable;

/// No marks at all: the in-degrees of a trie, transposed.
pub(super) const NEITHER: u8 = 0;
/// Raises alone: a genome's out-degrees.
pub(crate) const RAISES: u8 = 1;
/// Drops alone, and no outliers: a genome's in-degrees, transposed.
pub(crate) const DROPS: u8 = 2;
/// Whatever there is, found out at each query.
pub(crate) const ANY: u8 = 3;

#[derive(Clone, Copy)]
pub(crate) struct QuickQuery<'a, const LISTS: u8> {
    pub(super) sums: &'a Patched<Sparse>,
    /// Added to each answer.
    pub(super) offset: u64,
}

impl Encoded {
    /// `sum`, if that is the quick query.
    #[inline(always)]
    pub(crate) fn quick_sum(&self) -> Option<QuickQuery<'_, ANY>> {
        if let Self::Sparse(sums) = self { Some(QuickQuery { sums, offset: 0 }) } else { None }
    }

    /// `search`, if that is the quick query.
    #[inline(always)]
    pub(crate) fn quick_search(&self) -> Option<QuickQuery<'_, ANY>> {
        if let Self::Transposed(sums) = self { Some(sums.quick()) } else { None }
    }
}

impl<'a> QuickQuery<'a, ANY> {
    /// The narrowest description of its lists.
    #[inline(always)]
    pub fn lists(self) -> u8 {
        let body = &self.sums.body;
        if body.usual != 1 || self.sums.leading_zeros != 0 {
            return ANY;
        }
        match (body.raises.is_empty(), body.drops.is_empty()) {
            (true, true) => NEITHER,
            (false, true) => RAISES,
            (true, false) if !self.sums.has_outliers() => DROPS,
            _ => ANY,
        }
    }

    #[inline(always)]
    pub fn has_raises(self) -> bool {
        !self.sums.body.raises.is_empty()
    }

    /// The raises and the leading zeros, if the ones of a sequence of zeros and ones are all raises.
    #[inline(always)]
    pub(super) fn only_raises(self) -> Option<(&'a Positions, u64)> {
        let body = &self.sums.body;
        (body.usual == 0 && !self.sums.has_outliers()).then_some((&body.raises, self.sums.leading_zeros))
    }

    /// [`Sums::ones_among`](crate::Sums::ones_among), if so.
    #[inline(always)]
    pub fn try_ones_among(self, cpu: impl Cpu, positions: &[u64], sums: &mut [u64]) -> Option<u64> {
        let (raises, leading_zeros) = self.only_raises()?;
        Some(raises.find_each(cpu, positions.iter().map(|i| i.wrapping_sub(leading_zeros)), sums))
    }

    /// Replaces each position by its sum, if these are ones with drops alone. Says whether they are.
    #[inline(always)]
    pub fn try_sum_each(self, cpu: impl Cpu, positions: &mut [u64]) -> bool {
        let body = &self.sums.body;
        if body.usual != 1 || !body.raises.is_empty() || body.drops.is_empty() || self.sums.has_outliers() {
            return false;
        }
        let leading_zeros = self.sums.leading_zeros;
        positions.iter_mut().for_each(|i| *i = i.saturating_sub(leading_zeros));
        body.drops.count_each(cpu, positions, u64::wrapping_sub);
        true
    }

    /// `LISTS` must be what [`Self::lists`] says.
    #[inline(always)]
    pub fn with<const LISTS: u8>(self) -> QuickQuery<'a, LISTS> {
        QuickQuery { sums: self.sums, offset: self.offset }
    }
}

impl<const LISTS: u8> QuickQuery<'_, LISTS> {
    #[inline(always)]
    fn in_body(&self, i: u64) -> u64 {
        if LISTS == ANY { i.saturating_sub(self.sums.leading_zeros) } else { i }
    }

    #[inline(always)]
    fn try_correction(&self, i: u64) -> Option<u64> {
        if LISTS == DROPS { Some(0) } else { self.sums.try_correction(i) }
    }

    /// One answer, where that is a few instructions and no call.
    #[inline(always)]
    pub fn try_answer(&self, i: u64) -> Option<u64> {
        let i = self.in_body(i);
        let correction = self.try_correction(i)?;
        let mut fits = true;
        let [sum] = self.sums.body.sums::<LISTS, 1>(
            [i],
            #[inline(always)]
            |list| {
                let count = list.try_count_below(Baseline, i);
                fits &= count.is_some();
                [count.unwrap_or(0)]
            },
        );
        fits.then_some(sum.wrapping_add(self.offset).wrapping_add(correction))
    }
}

impl<const LISTS: u8> QuickQuery<'_, LISTS> {
    /// About the answer of the other query.
    #[inline(always)]
    pub fn guess_inverse(&self, unit: u64) -> Option<u64> {
        Some(self.sums.body.guess(unit)?.wrapping_add(self.sums.leading_zeros))
    }

    /// The position that holds a unit below the total, and the sum before it, if these are mostly ones and a few tries find it.
    /// Each try is off by the exceptions between the answer and the try before.
    #[inline(always)]
    pub fn try_locate(&self, cpu: impl Cpu, unit: u64, len: u64) -> Option<(u64, u64)> {
        const TRIES: usize = 4;
        if self.sums.body.usual != 1 {
            return None;
        }
        let last = len.checked_sub(1)?;
        let guess = self.guess_inverse(unit.min(self.sums.body_total))?.min(last);
        if self.sums.body.has_rare_raises
            && let Some(position) = self.try_locate_if_empty(guess, unit)
        {
            return Some((position, unit));
        }
        let mut position =
            guess.wrapping_add(unit.wrapping_sub(self.try_answer(guess).unwrap_or(unit))).min(last);
        for _ in 0..TRIES {
            let (before, after) = self.pair(cpu, position, position + 1);
            if (before..after).contains(&unit) {
                return Some((position, before));
            }
            let nearest = select_unpredictable(unit < before, before, after.wrapping_sub(1));
            position = position.wrapping_add(unit.wrapping_sub(nearest)).min(last);
        }
        None
    }

    /// In ones with raises alone: the position that holds a unit, if it lies in the bucket of `guess` and that is empty.
    #[inline(always)]
    fn try_locate_if_empty(&self, guess: u64, unit: u64) -> Option<u64> {
        let guess = self.in_body(guess);
        let correction = self.try_correction(guess)?;
        let position =
            unit.wrapping_sub(correction).wrapping_sub(self.sums.body.raises.try_count_if_empty(guess)?);
        let is_right = share_bucket(position, guess) && self.try_correction(position)? == correction;
        is_right.then_some(position.wrapping_add(self.sums.leading_zeros))
    }

    /// The other query, for arguments below the total that are in order and close together, where that is a
    /// few instructions and no call. It is in ones with few zeros.
    #[inline(always)]
    pub fn try_inverse<const N: usize>(&self, units: [u64; N]) -> Option<[u64; N]> {
        let body = &self.sums.body;
        if LISTS == ANY && (body.usual != 1 || !body.raises.is_empty()) {
            return None;
        }
        // The outliers before a unit are taken to be those before the position of that number.
        let correction = self.try_correction(units[0])?;
        let mut found = units.map(|unit| unit.wrapping_sub(correction));
        if found.iter().any(|&unit| unit >= self.sums.body_total) {
            return None;
        }
        if let Some(drops) = body.list::<LISTS>(DROPS) {
            let mut bucket = drops.try_select_unmarked(body.guess(found[0])?, found[0])?;
            for (index, position) in found.iter_mut().enumerate() {
                if index > 0 && !bucket.holds(*position) {
                    bucket = drops.try_select_unmarked(body.guess(*position)?, *position)?;
                }
                *position = bucket.select(*position);
            }
        }
        for position in &mut found {
            if self.try_correction(*position)? != correction {
                return None;
            }
            if LISTS == ANY {
                *position = position.wrapping_add(self.sums.leading_zeros);
            }
        }
        Some(found)
    }
}

/// Where nearly all buckets are empty, as in a bacterium, a branch on that is cheaper than comparing marks.
impl QuickQuery<'_, DROPS> {
    /// The other query, also where [`try_inverse`](Self::try_inverse) has guessed a wrong or an overfull bucket.
    #[inline(always)]
    pub fn inverse(&self, unit: u64) -> Option<u64> {
        let guess = self.sums.body.guess(unit).filter(|_| unit < self.sums.body_total)?;
        self.sums.body.drops.select_unmarked(guess, unit)
    }

    /// [`try_answer`](Self::try_answer), in an empty bucket.
    #[inline(always)]
    pub fn try_answer_if_empty(&self, i: u64) -> Option<u64> {
        let drops = self.sums.body.drops.try_count_if_empty(i)?;
        Some(i.wrapping_sub(drops).wrapping_add(self.offset))
    }

    /// [`try_inverse`](Self::try_inverse), in the bucket that is guessed, if it is empty.
    #[inline(always)]
    pub fn try_inverse_if_empty<const N: usize>(&self, units: [u64; N]) -> Option<[u64; N]> {
        let guess = self.sums.body.guess(units[0])?;
        let drops = self.sums.body.drops.try_count_if_empty(guess)?;
        let found = units.map(|unit| unit.wrapping_add(drops));
        let is_in_range = units.iter().all(|&unit| unit < self.sums.body_total);
        (is_in_range && found.iter().all(|&position| share_bucket(position, guess))).then_some(found)
    }
}

impl<const LISTS: u8> Query for QuickQuery<'_, LISTS> {
    #[inline(always)]
    fn pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let (i, later) = (self.in_body(i), self.in_body(later));
        let sums = self.sums.correct_pair(self.sums.body.pair::<LISTS>(cpu, i, later), i, later);
        (sums.0.wrapping_add(self.offset), sums.1.wrapping_add(self.offset))
    }

    #[inline(always)]
    fn prefetch(&self, i: u64) {
        self.sums.body.each_list::<LISTS>(|list, _| list.prefetch_record(self.in_body(i)));
    }

    #[inline(always)]
    fn prefetch_again(&self, i: u64) {
        self.sums.body.each_list::<LISTS>(
            #[inline(always)]
            |list, _| list.prefetch_marks(self.in_body(i)),
        );
    }
}
