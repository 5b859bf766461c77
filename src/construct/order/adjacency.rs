//! A graph's edges, grouped by one of their ends.

use crate::{Result, store::memory};

/// For each vertex, the other ends of its edges.
pub(super) struct Adjacency {
    starts: Vec<u32>,
    others: Vec<u32>,
}

impl Adjacency {
    /// Edge `e` belongs to `owners[e]` and leads to `others[e]`.
    pub fn new(vertices: usize, owners: &[u64], others: &[u64]) -> Result<Self> {
        let mut starts = memory::filled(0u32, vertices + 1)?;
        owners.iter().for_each(|&owner| starts[owner as usize] += 1);
        (0..vertices).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut grouped = memory::filled(0, others.len())?;
        for (&owner, &other) in owners.iter().zip(others).rev() {
            starts[owner as usize] -= 1;
            grouped[starts[owner as usize] as usize] = other as u32;
        }
        Ok(Self { starts, others: grouped })
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[u32] {
        &self.others[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }
}
