//! Moving along single edges of either layout, in either direction.

use super::{Layout, Range};
use crate::{
    bits::{Cpu, cpu::on_cpu},
    lines::PLACE_BITS,
};

/// The edges that leave a vertex, in the order of L: each one's symbol and name.
pub(crate) struct Leaving<'a> {
    layout: &'a Layout,
    /// Their positions in L or, on lines, in `found`.
    positions: std::ops::Range<usize>,
    found: [(u32, u64); 4],
}

impl Iterator for Leaving<'_> {
    type Item = (u32, u64);

    #[inline]
    fn next(&mut self) -> Option<(u32, u64)> {
        let position = self.positions.next()?;
        Some(match self.layout {
            Layout::Lined(_) => self.found[position % 4],
            Layout::Components(graph) => graph.cross(position as u64),
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl ExactSizeIterator for Leaving<'_> {}

impl Layout {
    #[inline]
    pub fn leaving(&self, vertex: u64) -> Leaving<'_> {
        let mut found = [(0, 0); 4];
        let positions = match self {
            Self::Lined(graph) => {
                let (lines, found) = (&graph.lines, &mut found);
                on_cpu!(|cpu| {
                    let (mut symbols, mut len) = (lines.leaving(vertex), 0);
                    while symbols != 0 {
                        let symbol = symbols.trailing_zeros();
                        found[len % 4] = (symbol, lines.ranks(cpu).next_edge(vertex, symbol).0);
                        (symbols, len) = (symbols & (symbols - 1), len + 1);
                    }
                    0..len
                })
            }
            Self::Components(graph) => {
                let (start, end) = graph.out_degrees.units_of(vertex);
                start as usize..end as usize
            }
        };
        Leaving { layout: self, positions, found }
    }

    /// If `vertex` has just one out-edge, and that is quick to tell: its symbol, the edge, and whether no
    /// other edge has its target.
    #[inline(always)]
    pub fn only_edge(&self, cpu: impl Cpu, vertex: u64) -> Option<(u32, u64, bool)> {
        let Self::Lined(graph) = self else { return None };
        let symbol =
            Some(graph.lines.leaving(vertex)).filter(|symbols| symbols.is_power_of_two())?.trailing_zeros();
        let (edge, next) = graph.lines.ranks(cpu).next_edges(vertex, vertex + 1, symbol);
        Some((symbol, edge, (edge | next) % (1 << PLACE_BITS) == 0))
    }

    /// Starts loading what that reads first for the target of `edge` or, once that has come, `again` what it
    /// reads next. The same goes for [`in_edge`](Self::in_edge), if it is `numbered`.
    #[inline(always)]
    pub fn prefetch_target(&self, cpu: impl Cpu, edge: u64, numbered: bool, again: bool) {
        let (Self::Lined(graph), vertex) = (self, edge >> PLACE_BITS) else { return };
        if numbered {
            graph.in_degrees.prefetch_sum(vertex, again);
        }
        let ranks = graph.lines.ranks(cpu);
        if again {
            return ranks.prefetch_exceptions(vertex);
        }
        ranks.prefetch(vertex);
        ranks.prefetch_totals(vertex);
    }

    /// Starts loading what [`origin`](Self::origin) reads.
    #[inline]
    pub fn prefetch_origin(&self, edge: u64) {
        if let Self::Lined(graph) = self {
            graph.lines.prefetch_origin(edge);
        }
    }

    /// The first edge that enters `vertex`, if any does.
    #[inline]
    pub fn first_into(&self, vertex: u64) -> u64 {
        match self {
            Self::Lined(_) => vertex << PLACE_BITS,
            Self::Components(graph) => graph.in_degrees.sum_or_total(vertex),
        }
    }

    /// The edges that enter `vertex`.
    #[inline]
    pub fn entering(&self, vertex: u64) -> Range {
        let (start, end) = self.in_degrees().units_of(vertex);
        match self {
            Self::Lined(_) => {
                Range::from(vertex << PLACE_BITS..(vertex << PLACE_BITS) + (end - start).min(4))
            }
            Self::Components(_) => Range { start, end },
        }
    }

    #[inline(always)]
    pub fn target(&self, edge: u64) -> u64 {
        match self {
            Self::Lined(_) => (edge >> PLACE_BITS).min(self.vertex_count().saturating_sub(1)),
            Self::Components(graph) => graph.in_degrees.holder_of(edge),
        }
    }

    /// An edge's symbol and origin.
    #[inline]
    pub fn origin(&self, edge: u64) -> (u32, u64) {
        match self {
            Self::Lined(graph) => {
                let (symbol, vertex) = on_cpu!(|cpu| graph.lines.origin(cpu, edge));
                (symbol, vertex.min(self.vertex_count().saturating_sub(1)))
            }
            Self::Components(graph) => graph.origin(edge),
        }
    }

    #[inline(always)]
    pub fn in_edge(&self, edge: u64) -> u64 {
        match self {
            Self::Lined(graph) => graph.in_edge(edge),
            Self::Components(_) => edge,
        }
    }

    /// The inverse of [`in_edge`](Self::in_edge).
    #[inline]
    pub fn edge(&self, in_edge: u64) -> u64 {
        let Self::Lined(graph) = self else { return in_edge };
        let target = graph.in_degrees.holder_of(in_edge);
        target << PLACE_BITS | in_edge.wrapping_sub(graph.in_degrees.sum_or_total(target)).min(3)
    }

    /// The symbols of a path that ends with `edge`, last first. Where paths merge, it takes the first
    /// in-edge, and it ends at a source.
    pub fn symbols_behind(&self, edge: u64) -> impl Iterator<Item = u32> {
        let (mut next, sources) = (Some(edge), self.in_degrees().search(0));
        std::iter::from_fn(move || {
            let (symbol, vertex) = self.origin(next?);
            next = (vertex >= sources).then(|| self.first_into(vertex));
            Some(symbol)
        })
    }
}
