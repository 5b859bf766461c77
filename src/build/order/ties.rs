//! A good order in which to break ties.
//!
//! Tied vertices that share neighbours must lie side by side, as along a zigzag. So each connected
//! part of the tied vertices is listed breadth first from one of its far ends, vertices of few edges
//! first: Cuthill and McKee's order.

use super::Input;
use crate::{Result, store::memory};

/// The vertices for which `is_tied` holds.
pub(super) fn in_order(input: &Input, is_tied: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
    let neighbours = |vertex| input.predecessors.of(vertex).iter().chain(input.successors.of(vertex));
    let degree = |vertex| input.predecessors.of(vertex).len() + input.successors.of(vertex).len();
    let count = input.entering.len();
    let (mut order, mut sweeps) = (memory::with_capacity(count)?, memory::filled(0u8, count)?);
    for mut start in (0..count as u32).filter(|&vertex| is_tied(vertex)) {
        let first = order.len();
        // The first sweep only finds a far end.
        for sweep in sweeps[start as usize] + 1..=2 {
            order.truncate(first);
            order.push(start);
            sweeps[start as usize] = sweep;
            let mut next = first;
            while let Some(&vertex) = order.get(next) {
                let found = order.len();
                for &other in neighbours(vertex).filter(|&&other| is_tied(other)) {
                    if std::mem::replace(&mut sweeps[other as usize], sweep) != sweep {
                        order.push(other);
                    }
                }
                order[found..].sort_unstable_by_key(|&other| (degree(other), other));
                (start, next) = (vertex, next + 1);
            }
        }
    }
    Ok(order)
}
