//! SPARSE with `sum` and `search` exchanged.
//!
//! Of positive values, it stores the sequence `T` that has an entry per unit of the sum: 1 at the last
//! unit of a value, and 0 at any other. Then
//!
//! ```text
//! search(j) = T.sum(j)        sum(i) = T.search(i - 1) + 1
//! ```

use super::{
    Sparse,
    quick::{ANY, DROPS, NEITHER, QuickQuery},
};
use crate::{
    Result,
    bits::{Cpu, cpu::on_cpu},
    store::Reader,
    sums::{
        PartialSums,
        patched::{self, Patched},
        stream::{BLOCK, PIECE, Sink, Stream, is_block_of},
        view::Query,
    },
};

/// `T` for `values`, which are from 1 to 8.
pub(in crate::sums) fn transpose(values: &dyn Stream) -> impl Stream {
    move |sink: Sink| {
        let mut units = [1; PIECE];
        let mut len = 0;
        values.replay(&mut |piece| {
            for block in piece.chunks(BLOCK) {
                if len + 8 * BLOCK > PIECE {
                    sink(&units[..len])?;
                    units.fill(1);
                    len = 0;
                }
                if is_block_of(block, 1) {
                    len += BLOCK;
                    continue;
                }
                for &value in block {
                    for _ in 1..value {
                        units[len] = 0;
                        len += 1;
                    }
                    len += 1;
                }
            }
            Ok(())
        })?;
        sink(&units[..len])
    }
}

#[derive(Clone)]
pub(crate) struct Transposed {
    pub(in crate::sums) leading_zeros: u64,
    total: u64,
    /// What [`QuickQuery::lists`] says of `units`.
    lists: u8,
    has_rare_drops: bool,
    pub(super) units: Patched<Sparse>,
}

impl Transposed {
    pub(in crate::sums) fn open(from: &mut Reader, len: u64, total: u64) -> Result<Self> {
        let leading_zeros = from.number_up_to(len, "the number of leading zeros")?;
        let units = patched::open(from, total)?;
        from.require(
            len - leading_zeros <= total && units.leading_zeros == 0,
            "the total does not match the length",
        )?;
        let lists = QuickQuery::<ANY> { sums: &units, offset: 0 }.lists();
        let has_rare_drops = lists == DROPS && units.body.drops.is_rare();
        Ok(Self { leading_zeros, total, lists, has_rare_drops, units })
    }

    #[inline(always)]
    pub(super) fn quick(&self) -> QuickQuery<'_, ANY> {
        QuickQuery { sums: &self.units, offset: self.leading_zeros }
    }

    /// The ones of `T` that come before the last unit of the first `i` values. It wraps if they have no unit.
    #[inline(always)]
    fn rank_of_last_unit(&self, i: u64) -> u64 {
        i.wrapping_sub(self.leading_zeros + 1)
    }

    /// Some sums in order and close together, where that is a few instructions and no call.
    #[inline(always)]
    pub(in crate::sums) fn try_sums<const N: usize>(&self, positions: [u64; N]) -> Option<[u64; N]> {
        let ranks = positions.map(|i| self.rank_of_last_unit(i));
        let last_units = if self.has_rare_drops
            && let Some(found) = self.quick().with::<DROPS>().try_inverse_if_empty(ranks)
        {
            found
        } else if self.lists == DROPS {
            self.quick().with::<DROPS>().try_inverse(ranks)?
        } else if self.lists == NEITHER {
            self.quick().with::<NEITHER>().try_inverse(ranks)?
        } else {
            return None;
        };
        Some(last_units.map(|unit| unit.wrapping_add(1)))
    }

    /// Prefetches the marks that the sums at some positions read. Their records are read now, all at once.
    #[inline(always)]
    pub(in crate::sums) fn prefetch_marks(&self, positions: impl Iterator<Item = u64>) {
        if self.lists == DROPS && !self.has_rare_drops {
            for i in positions {
                self.quick().with::<DROPS>().prefetch_again(self.guess_sum(i).unwrap_or(0));
            }
        }
    }

    /// A search for `j` below the total, if its bucket is empty and nearly all are.
    #[inline(always)]
    pub(in crate::sums) fn try_search_if_rare(&self, j: u64) -> Option<u64> {
        if self.has_rare_drops { self.quick().with::<DROPS>().try_answer_if_empty(j) } else { None }
    }

    #[inline(always)]
    pub(in crate::sums) fn guess_sum(&self, i: u64) -> Option<u64> {
        self.units.body.guess(self.rank_of_last_unit(i))
    }

    /// A sum for which [`try_sums`](Self::try_sums) has failed.
    #[inline(never)]
    pub(in crate::sums) fn sum_by_search(&self, i: u64) -> u64 {
        let Some(rank) = i.checked_sub(self.leading_zeros + 1) else { return 0 };
        if self.lists == DROPS
            && let Some(unit) = self.quick().with::<DROPS>().inverse(rank)
        {
            return unit.wrapping_add(1);
        }
        on_cpu!(|cpu| self.units.search(cpu, rank).wrapping_add(1))
    }
}

impl PartialSums for Transposed {
    #[inline(always)]
    fn sum(&self, _cpu: impl Cpu, i: u64) -> u64 {
        match self.try_sums([i]) {
            Some([sum]) => sum,
            None => self.sum_by_search(i),
        }
    }

    #[inline(always)]
    fn sum_pair(&self, _cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        match self.try_sums([i, later]) {
            Some(sums) => sums.into(),
            None => (self.sum_by_search(i), self.sum_by_search(later)),
        }
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        self.units.sum(cpu, j).wrapping_add(self.leading_zeros)
    }

    #[inline(always)]
    fn read(&self, cpu: impl Cpu, start: u64, values: &mut [u32]) {
        values.fill(0);
        let mut filled = self.leading_zeros.saturating_sub(start) as usize;
        let mut next = self.sum(cpu, start);
        let mut units = [0; 256];
        while filled < values.len() && next < self.total {
            let len = units.len().min(values.len() - filled).min((self.total - next) as usize);
            self.units.read(cpu, next, &mut units[..len]);
            next += len as u64;
            // Each unit ends at most one value, so all of them belong to values that are wanted.
            for block in units[..len].chunks(BLOCK) {
                if is_block_of(block, 1) {
                    values[filled] = values[filled].wrapping_add(1);
                    values[filled + 1..filled + BLOCK].fill(1);
                    filled += BLOCK;
                    continue;
                }
                for &unit in block {
                    values[filled] = values[filled].wrapping_add(1);
                    filled += usize::from(unit != 0);
                }
            }
        }
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        if let Some(unit) = self.guess_sum(i) {
            self.quick().prefetch(unit);
        }
    }

    #[inline(always)]
    fn prefetch_search(&self, j: u64) {
        self.units.prefetch_sum(j);
    }
}
