//! The backward step: the paper's four look-ups, for one range or for many interleaved.

use super::Range;
use crate::{
    bits::Cpu,
    labels::{Follow, NO_SYMBOL},
    sums::PartialSums,
};

/// How many queries a batch keeps in flight: enough to cover a trip to memory, few enough for
/// their cache lines to stay in the first-level cache.
pub(super) const LANES: usize = 64;

/// A graph's components with their types known, so that a loop over steps chooses nothing.
pub(super) struct Stepper<'a, C, O, L, I> {
    pub cpu: C,
    pub out_degrees: &'a O,
    pub labels: L,
    pub in_degrees: &'a I,
}

/// One query of a batch.
#[derive(Clone, Copy, Default)]
pub(super) struct Lane<T> {
    pub range: Range,
    /// What to step by next.
    pub symbol: u32,
    /// After a step that did not end empty: the first in-edge that it took.
    pub edge: u64,
    pub query: T,
}

impl<C: Cpu, O: PartialSums, L: Follow, I: PartialSums> Stepper<'_, C, O, L, I> {
    /// Dout.sum: from vertices to the positions of their labels.
    #[inline(always)]
    fn leave(&self, vertices: Range) -> Range {
        let (start, end) = self.out_degrees.sum_pair(self.cpu, vertices.start, vertices.end);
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
        let first = self.in_degrees.search(self.cpu, edges.start);
        let last = if edges.len() == 1 { first } else { self.in_degrees.search(self.cpu, edges.end - 1) };
        Range { start: first, end: last.wrapping_add(1) }
    }

    #[inline(always)]
    pub fn step(&self, range: Range, symbol: u32) -> Range {
        self.arrive(self.follow(self.leave(range), symbol))
    }

    /// Steps every lane. Each look-up is done for all lanes before the next, and prefetches for it.
    #[inline(always)]
    pub fn step_lanes<T>(&self, lanes: &mut [Lane<T>]) {
        for lane in &mut *lanes {
            lane.range = self.leave(lane.range);
            self.labels.prefetch(lane.range.start);
            self.labels.prefetch(lane.range.end);
        }
        for lane in &mut *lanes {
            lane.range = self.follow(lane.range, lane.symbol);
            lane.edge = lane.range.start;
            self.in_degrees.prefetch_search(lane.edge);
        }
        for lane in lanes {
            lane.range = self.arrive(lane.range);
            self.out_degrees.prefetch_sum(lane.range.start);
        }
    }
}

/// Evaluates `$work` with `$stepper` bound to a [`Stepper`] for `$graph`. The pairs of encodings
/// that AUTO gives real graphs are compiled as such; any other pair makes a call per look-up.
macro_rules! on_stepper {
    ($graph:expr, |$stepper:ident| $work:expr) => {{
        use $crate::sums::Encoded::{Dense, Sparse};
        let graph: &$crate::graph::Components = $graph;
        macro_rules! with {
            ($out_degrees:expr, $labels:expr, $in_degrees:expr) => {
                $crate::bits::cpu::on_cpu!(|cpu| {
                    let (out_degrees, labels, in_degrees) = ($out_degrees, $labels, $in_degrees);
                    let $stepper = $crate::graph::step::Stepper { cpu, out_degrees, labels, in_degrees };
                    $work
                })
            };
        }
        match (&graph.out_degrees.encoded, graph.labels.flat(), &graph.in_degrees.encoded) {
            (Sparse(outs), Some(flat), Sparse(ins)) => with!(outs, flat, ins),
            (Dense(outs), Some(flat), Dense(ins)) => with!(outs, flat, ins),
            (Sparse(outs), None, Sparse(ins)) => with!(outs, &graph.labels, ins),
            (Dense(outs), _, Sparse(ins)) => with!(outs, &graph.labels, ins),
            (outs, _, ins) => with!(outs, &graph.labels, ins),
        }
    }};
}
pub(super) use on_stepper;
