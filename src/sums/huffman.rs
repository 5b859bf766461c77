//! Huffman's codeword lengths, with a limit.

use std::{cmp::Reverse, collections::BinaryHeap};

/// The length of each symbol's codeword, 0 for an unused one. Rare symbols are given more weight
/// until none is above `longest`. There must be no more than `2^longest` symbols.
pub(super) fn code_lengths(counts: &[u64], longest: u32) -> Vec<u32> {
    let mut min = 1;
    loop {
        let used = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        let mut heap: BinaryHeap<_> =
            used.map(|(symbol, &count)| Reverse((count.max(min), symbol))).collect();
        let mut parents = vec![None; counts.len()];
        while let (Some(Reverse(one)), Some(Reverse(other))) = (heap.pop(), heap.pop()) {
            (parents[one.1], parents[other.1]) = (Some(parents.len()), Some(parents.len()));
            heap.push(Reverse((one.0 + other.0, parents.len())));
            parents.push(None);
        }
        let depth = |symbol: usize| {
            std::iter::successors(parents[symbol], |&node: &usize| parents[node]).count() as u32
        };
        let lengths: Vec<_> =
            (0..counts.len()).map(|symbol| depth(symbol).max((counts[symbol] > 0).into())).collect();
        if lengths.iter().all(|&len| len <= longest) {
            return lengths;
        }
        min *= 2;
    }
}
