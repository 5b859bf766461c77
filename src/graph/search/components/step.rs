//! The backward step: the paper's four look-ups, for one range or for many interleaved.

use super::super::Range;
use crate::{
    bits::Cpu,
    labels::{Follow, NO_SYMBOL},
    sums::view::Query,
};

/// The most prefetches in one burst. A CPU drops those that it has no room for.
const GROUP: usize = 16;

/// The most ranges that step together.
pub(super) const RANGES: usize = 64;

/// Some ranges, each with the symbol to step by, and afterwards with the first edge that it has taken.
pub(super) struct Ranges {
    starts: [u64; RANGES],
    ends: [u64; RANGES],
    pub symbols: [u32; RANGES],
    pub edges: [u64; RANGES],
    pub len: usize,
}

impl Default for Ranges {
    fn default() -> Self {
        Self { starts: [0; RANGES], ends: [0; RANGES], symbols: [0; RANGES], edges: [0; RANGES], len: 0 }
    }
}

impl Ranges {
    #[inline(always)]
    pub fn range(&self, index: usize) -> Range {
        Range { start: self.starts[index], end: self.ends[index] }
    }

    #[inline(always)]
    pub fn set_range(&mut self, index: usize, range: Range) {
        self.starts[index] = range.start;
        self.ends[index] = range.end;
    }
}

/// A graph's components with their types known, so that a loop over steps chooses nothing.
pub(super) struct Stepper<C, O, L, I> {
    pub cpu: C,
    /// Dout.sum.
    pub sum: O,
    pub labels: L,
    /// Din.search.
    pub search: I,
}

impl<C: Cpu, O: Query, L: Follow, I: Query> Stepper<C, O, L, I> {
    /// Dout.sum: from vertices to the positions of their labels.
    #[inline(always)]
    fn leave(&self, vertices: Range) -> Range {
        let (start, end) = self.sum.pair(self.cpu, vertices.start, vertices.end);
        Range { start, end }
    }

    /// L.rank and C.sum: from positions of labels to the in-edges of those that are `symbol`.
    #[inline(always)]
    fn follow(&self, labels: Range, symbol: u32) -> Range {
        if symbol == NO_SYMBOL {
            return Range::EMPTY;
        }
        let (start, end) = self.labels.follow(symbol, labels.start, labels.end);
        Range { start, end }
    }

    /// Din.search: from in-edges to their vertices.
    #[inline(always)]
    fn arrive(&self, edges: Range) -> Range {
        if edges.is_empty() {
            return Range::EMPTY;
        }
        let (first, last) = self.search.pair(self.cpu, edges.start, edges.end - 1);
        Range { start: first, end: last.wrapping_add(1) }
    }

    /// One step, and the first edge that it takes.
    #[inline(always)]
    pub fn step(&self, range: Range, symbol: u32) -> (Range, u64) {
        let edges = self.follow(self.leave(range), symbol);
        (self.arrive(edges), edges.start)
    }

    /// Steps by each of `symbols` in turn.
    #[inline(always)]
    pub fn walk(&self, mut range: Range, symbols: impl Iterator<Item = u32>) -> Range {
        for symbol in symbols {
            if range.is_empty() {
                break;
            }
            range = self.step(range, symbol).0;
        }
        range
    }

    /// Steps each range by its symbol, and notes the first edge that it takes. It goes a group at a time
    /// and one look-up at a time: while one group's labels come from memory, the group before is
    /// finished. The prefetches have loops of their own: one that misses the TLB holds up all that
    /// follows it, and only in a tight loop do those waits overlap.
    #[inline(always)]
    pub fn step_all(&self, steps: &mut Ranges) {
        let (count, mut waiting) = (steps.len, 0..0);
        for first in (0..count + GROUP).step_by(GROUP) {
            let fresh = first.min(count)..count.min(first + GROUP);
            prefetch_all(&self.sum, &steps.starts[fresh.clone()]);
            for lane in fresh.clone() {
                steps.set_range(lane, self.leave(steps.range(lane)));
            }
            for lane in fresh.clone() {
                self.labels.prefetch(steps.starts[lane]);
                self.labels.prefetch(steps.ends[lane]);
            }
            let ready = std::mem::replace(&mut waiting, fresh);
            for lane in ready.clone() {
                steps.set_range(lane, self.follow(steps.range(lane), steps.symbols[lane]));
                steps.edges[lane] = steps.starts[lane];
            }
            prefetch_all(&self.search, &steps.starts[ready.clone()]);
            for lane in ready {
                steps.set_range(lane, self.arrive(steps.range(lane)));
            }
        }
    }
}

#[inline(always)]
fn prefetch_all(query: &impl Query, arguments: &[u64]) {
    for &argument in arguments {
        query.prefetch(argument);
    }
    for &argument in arguments {
        query.prefetch_again(argument);
    }
}
