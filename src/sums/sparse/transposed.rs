//! SPARSE with `sum` and `search` exchanged.
//!
//! Of positive values, it stores the sequence `T` that has an entry per unit of the sum: 1 at the last
//! unit of a value, and 0 at any other. Then
//!
//! ```text
//! search(j) = T.sum(j)        sum(i) = T.search(i - 1) + 1
//! ```

use super::Sparse;
use crate::{
    Result,
    bits::Cpu,
    store::Reader,
    sums::{
        PartialSums,
        patched::{self, Patched},
        stream::{PIECE, Sink, Stream},
    },
};

/// `T` for `values`, which are from 1 to 8.
pub(in crate::sums) fn transpose(values: &dyn Stream) -> impl Stream {
    move |sink: Sink| {
        values.replay(&mut |piece| {
            piece.chunks(PIECE / 8).try_for_each(|piece| {
                let (mut units, mut len) = ([0; PIECE], 0);
                for &value in piece {
                    len += value as usize;
                    units[len - 1] = 1;
                }
                sink(&units[..len])
            })
        })
    }
}

#[derive(Clone)]
pub(crate) struct Transposed {
    pub(in crate::sums) leading_zeros: u64,
    total: u64,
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
        Ok(Self { leading_zeros, total, units })
    }
}

impl PartialSums for Transposed {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        if i <= self.leading_zeros {
            0
        } else {
            self.units.search(cpu, i - self.leading_zeros - 1).wrapping_add(1)
        }
    }

    #[inline(always)]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let first = self.sum(cpu, i);
        // Most values are 1, which one look at the next unit shows.
        if later == i.wrapping_add(1) && i >= self.leading_zeros {
            let next = first.wrapping_add(1);
            if self.units.sum(cpu, next) == later.wrapping_sub(self.leading_zeros) {
                return (first, next);
            }
        }
        (
            first,
            cpu.enter(
                #[inline(always)]
                || self.sum(cpu, later),
            ),
        )
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        self.units.sum(cpu, j).wrapping_add(self.leading_zeros)
    }

    #[inline(always)]
    fn read(&self, cpu: impl Cpu, start: u64, values: &mut [u32]) {
        values.fill(0);
        for unit in self.sum(cpu, start)..self.total {
            let Some(value) = values.get_mut(self.search(cpu, unit).wrapping_sub(start) as usize) else {
                break;
            };
            *value = value.wrapping_add(1);
        }
    }

    #[inline(always)]
    fn prefetch_search(&self, j: u64) {
        self.units.prefetch_sum(j);
    }
}
