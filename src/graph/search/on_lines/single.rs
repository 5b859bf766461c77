//! One search by itself on lines.

use super::{
    super::{
        Range,
        single::{self, PrefetchPolicy},
        text::{Span, Text},
        visitor::Search,
    },
    OnLines, entered,
};
use crate::{
    bits::Cpu,
    lines::{PLACE_BITS, Ranks},
};

/// Four steps cover a trip to memory. Prefetching all at once gains nothing, as exceptions stay unforeseen.
const UNCACHED: PrefetchPolicy = PrefetchPolicy { delay: 0, distance: 4, is_table_far: true };
/// Lines of no more bytes stay so near the CPU that an absent pattern would lose more than it saves.
const CACHED_BYTES: u64 = 3 << 20;
const CACHED: PrefetchPolicy = PrefetchPolicy { delay: 9, distance: 4, is_table_far: false };

impl OnLines {
    #[inline(always)]
    pub(in super::super) fn single_steps(&self, cpu: impl Cpu) -> impl single::Steps {
        SingleSteps { graph: self, ranks: self.lines.ranks(cpu) }
    }
}

struct SingleSteps<'a, C> {
    graph: &'a OnLines,
    ranks: Ranks<'a, C>,
}

impl<C: Cpu> single::Steps for SingleSteps<'_, C> {
    #[inline(always)]
    fn all(&self) -> Range {
        self.graph.all()
    }

    #[inline(always)]
    fn prefetch_policy(&self) -> PrefetchPolicy {
        if self.graph.lines.size_bytes() > CACHED_BYTES { UNCACHED } else { CACHED }
    }

    #[inline(always)]
    fn prefetch(&self, vertex: u64) {
        self.ranks.prefetch(vertex);
    }

    #[inline(always)]
    fn step(&self, range: Range, symbol: u32, _read: isize) -> (Range, u64) {
        let edges = self.ranks.next_edges(range.start, range.end, symbol);
        (entered(edges), edges.0)
    }

    #[inline(always)]
    fn follow(&self, vertex: u64, symbol: u32, _read: isize) -> Option<(u64, u64)> {
        let (edge, has_edge) = self.ranks.next_edge(vertex, symbol);
        has_edge.then_some((edge >> PLACE_BITS, edge))
    }
}

impl Search for OnLines {
    #[inline(always)]
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text,
        span: Span,
        quiet_letters: isize,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let steps = self.single_steps(cpu);
        single::search::<REVERSED>(cpu, &steps, &self.prefixes, text, span, quiet_letters, stepped)
    }
}
