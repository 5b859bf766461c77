//! One query of a sequence, with what is known about the sequence settled at compile time, for
//! loops that ask it many times.

use super::PartialSums;
use crate::bits::Cpu;

/// `sum` or `search`.
pub(crate) trait Query {
    /// The answers for two arguments in order, usually close together.
    fn pair(&self, cpu: impl Cpu, first: u64, later: u64) -> (u64, u64);

    /// Prefetches what an answer reads first.
    fn prefetch(&self, argument: u64);

    /// Once that has come, starts loading what it reads next.
    #[inline(always)]
    fn prefetch_again(&self, _argument: u64) {}
}

pub(crate) struct Sum<'a, S>(pub &'a S);

impl<S: PartialSums> Query for Sum<'_, S> {
    #[inline(always)]
    fn pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        self.0.sum_pair(cpu, i, later)
    }

    #[inline(always)]
    fn prefetch(&self, i: u64) {
        self.0.prefetch_sum(i);
    }
}

pub(crate) struct Search<'a, S>(pub &'a S);

impl<S: PartialSums> Query for Search<'_, S> {
    #[inline(always)]
    fn pair(&self, cpu: impl Cpu, j: u64, later: u64) -> (u64, u64) {
        let first = self.0.search(cpu, j);
        (first, if later == j { first } else { self.0.search(cpu, later) })
    }

    #[inline(always)]
    fn prefetch(&self, j: u64) {
        self.0.prefetch_search(j);
    }
}
