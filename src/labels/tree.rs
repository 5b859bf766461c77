//! The shape of the label tree: a Huffman tree with four children per node.

use crate::{
    Result,
    store::memory::{self, Grow},
};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Marks a child as a symbol rather than a node.
pub(super) const LEAF: u64 = 1 << 63;
/// A path has two bits per level under a leading 1.
pub(super) const MAX_LEVELS: usize = 31;

/// The tree for some label frequencies. Node 0 is the root, and parents come before children.
pub(super) struct Tree {
    /// Per node and digit: a node's number or `LEAF | symbol`; 0 where there is no child.
    pub children: Vec<[u64; 4]>,
    /// Per symbol: its digits from the root down, lowest bits first, then a 1.
    pub paths: Vec<u64>,
}

impl Tree {
    /// Up to four symbols hang from the root in order, so that a symbol is its own digit.
    pub fn new(frequencies: &[u64]) -> Result<Self> {
        // The depth grows as the logarithm, to base 2.3, of the total over the least weight.
        // Raising the least weight to 2^-32 of the total keeps it within `MAX_LEVELS`.
        let min = frequencies.iter().sum::<u64>() >> 32;
        let mut leaves = memory::with_capacity(frequencies.len())?;
        leaves
            .extend((0..).zip(frequencies).map(|(symbol, &count)| Reverse((count.max(min), LEAF | symbol))));
        let mut heap = BinaryHeap::from(leaves);

        // Only the deepest node has empty slots. Nodes are made from the last number down.
        let count = frequencies.len().saturating_sub(1).div_ceil(3).max(1);
        let mut children = memory::filled([0; 4], count)?;
        for node in (0..count).rev() {
            let take = heap.len() - 3 * node;
            let mut lightest: Vec<_> =
                std::iter::from_fn(|| heap.pop()).take(take).map(|entry| entry.0).collect();
            lightest.sort_unstable_by_key(|&(_, child)| child);
            for (slot, (_, child)) in children[node].iter_mut().zip(&lightest) {
                *slot = *child;
            }
            heap.push(Reverse((lightest.iter().map(|(weight, _)| weight).sum(), node as u64)));
        }

        let mut paths = memory::filled(0, frequencies.len())?;
        let mut pending = vec![(0, 0u64, 0)];
        while let Some((node, digits, width)) = pending.pop() {
            for (digit, child) in (0..).zip(children[node]) {
                let digits = digits | digit << width;
                if child & LEAF != 0 {
                    paths[(child & !LEAF) as usize] = digits | 4 << width;
                } else if child != 0 {
                    pending.try_push((child as usize, digits, width + 2))?;
                }
            }
        }
        Ok(Self { children, paths })
    }
}
