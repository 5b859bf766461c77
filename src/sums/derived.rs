//! Sums that another structure answers from its own data.

use super::PartialSums;
use crate::bits::Cpu;
use std::sync::Arc;

/// The queries of [`PartialSums`].
pub(crate) trait Derived: Send + Sync + std::panic::RefUnwindSafe {
    fn sum(&self, i: u64) -> u64;
    /// A search, and the sum there.
    fn locate(&self, j: u64) -> (u64, u64);
    fn read(&self, start: u64, values: &mut [u32]);
}

#[derive(Clone)]
pub(crate) struct Delegate {
    /// Always 0: the other structure stores every value.
    pub(super) leading_zeros: u64,
    pub(super) to: Arc<dyn Derived>,
}

impl PartialSums for Delegate {
    fn sum(&self, _cpu: impl Cpu, i: u64) -> u64 {
        self.to.sum(i)
    }

    fn search(&self, _cpu: impl Cpu, j: u64) -> u64 {
        self.to.locate(j).0
    }

    fn read(&self, _cpu: impl Cpu, start: u64, values: &mut [u32]) {
        self.to.read(start, values);
    }
}
