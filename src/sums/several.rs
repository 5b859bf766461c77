//! A few dozen queries at once, for the library's own use: no argument is refused.

use super::{Encoded, PartialSums, Sums, view::Query};
use crate::{
    bits::{Cpu, cpu::on_cpu},
    error::cold,
};

impl Sums {
    /// Replaces each number by the sum at what lies above its `low_bits`, plus those bits. Past the end, that may be
    /// anything. The encoding is told apart once for all.
    pub(crate) fn sum_each(&self, numbers: &mut [u64], low_bits: u32) {
        #[inline(always)]
        fn each(sums: &Sums, numbers: &mut [u64], shift: u32, quick: impl Fn(u64) -> Option<u64>) {
            for number in numbers {
                let i = (*number >> shift).min(sums.len);
                let sum = quick(i).unwrap_or_else(|| cold(move || sums.sum_or_total(i)));
                *number = sum.wrapping_add(*number & crate::bits::low_bits(shift));
            }
        }
        on_cpu!(|cpu| match (self.encoded.quick_sum(), &self.encoded) {
            (Some(sums), _) if low_bits == 0 && sums.try_sum_each(cpu, numbers) => {}
            (Some(sums), _) => each(
                self,
                numbers,
                low_bits,
                #[inline(always)]
                |i| sums.try_answer(i)
            ),
            (_, Encoded::Transposed(sums)) => {
                sums.prefetch_marks(numbers.iter().map(|number| number >> low_bits));
                each(
                    self,
                    numbers,
                    low_bits,
                    #[inline(always)]
                    |i| Some(sums.try_sums([i])?[0]),
                )
            }
            (_, Encoded::Bits(sums)) => each(
                self,
                numbers,
                low_bits,
                #[inline(always)]
                |i| Some(sums.sum(cpu, i))
            ),
            _ => each(self, numbers, low_bits, |_| None),
        });
    }

    /// Tells `visit`, for each pair of units in order, whether one value holds both.
    #[inline(always)]
    pub(crate) fn search_clamped_each<T>(
        &self,
        cpu: impl Cpu,
        pairs: impl Iterator<Item = (T, [u64; 2])> + Clone,
        mut visit: impl FnMut(T, bool),
    ) {
        let quick = self.encoded.quick_search();
        if let Some(searches) = quick {
            for (_, [unit, _]) in pairs.clone() {
                searches.prefetch_again(unit.min(self.total));
            }
        }
        for (name, [unit, later]) in pairs {
            let (holder, later_holder) = match quick {
                Some(searches) => searches.pair(cpu, unit.min(self.total), later.min(self.total)),
                None => cold(|| (self.search_clamped(unit), self.search_clamped(later))),
            };
            visit(name, holder == later_holder);
        }
    }

    /// Prefetches what sums read at what lies above the `low_bits` of each number.
    pub(crate) fn prefetch_sums(&self, numbers: &[u64], low_bits: u32) {
        let positions = numbers.iter().map(|number| (number >> low_bits).min(self.len));
        match (self.encoded.quick_sum(), &self.encoded) {
            (Some(sums), _) => {
                positions.clone().for_each(|i| sums.prefetch(i));
                positions.for_each(|i| sums.prefetch_again(i));
            }
            (_, Encoded::Transposed(sums)) => positions.for_each(|i| sums.prefetch_sum(i)),
            (_, Encoded::Dense(sums)) => positions.for_each(|i| sums.prefetch_sum(i)),
            (_, Encoded::Bits(sums)) => positions.for_each(|i| sums.prefetch_sum(i)),
            _ => {}
        }
    }

    /// In a sequence of zeros and ones: gives a bit for each of up to 64 positions that has a one, and writes the sum at
    /// each of those to `sums`.
    #[inline(never)]
    pub(crate) fn ones_among(&self, positions: &[u64], sums: &mut [u64]) -> u64 {
        let room = &mut *sums;
        if let Some(ones) = on_cpu!(|cpu| self.encoded.quick_sum()?.try_ones_among(cpu, positions, room)) {
            return ones;
        }
        let mut ones = 0;
        self.sum_ranges(positions, |index, (before, after)| {
            sums[index] = before;
            ones |= u64::from(before < after) << index;
        });
        ones
    }

    /// Hands [`sum_range`](Self::sum_range) each position to `visit`, with its index.
    pub(crate) fn sum_ranges(&self, positions: &[u64], mut visit: impl FnMut(usize, (u64, u64))) {
        self.prefetch_sums(positions, 0);
        let Some(sums) = self.encoded.quick_sum() else {
            return positions.iter().enumerate().for_each(|(index, &i)| visit(index, self.sum_range(i)));
        };
        on_cpu!(|cpu| for (index, &i) in positions.iter().enumerate() {
            visit(index, sums.pair(cpu, i.min(self.len), i.saturating_add(1).min(self.len)));
        });
    }
}
