//! Moving along single edges of any layout, in either direction.

use super::{Layout, Range};
use crate::{
    bits::{Cpu, cpu, cpu::on_cpu, ones},
    lines::PLACE_BITS,
};

/// The edges that leave a vertex, in the order of L: each one's symbol and name. They are found one by one,
/// since a list of them would have to pass through memory.
pub(crate) struct Leaving<'a> {
    layout: &'a Layout,
    /// The vertex on lines, its first position on planes, and else the next edge's position in L.
    place: u64,
    /// On lines and planes, a bit for the symbol of each edge to come.
    symbols: u8,
    len: usize,
}

impl Iterator for Leaving<'_> {
    type Item = (u32, u64);

    #[inline(always)]
    fn next(&mut self) -> Option<(u32, u64)> {
        self.len = self.len.checked_sub(1)?;
        let (place, symbol) = (self.place, self.symbols.trailing_zeros());
        self.symbols &= self.symbols.wrapping_sub(1);
        Some(match self.layout {
            Layout::Lines(graph) => {
                (symbol, on_cpu!(|cpu| graph.lines.ranks(cpu).next_edge(place, symbol).0))
            }
            Layout::Planes(graph) => (symbol, on_cpu!(|_cpu| graph.planes.ranks().target(place, symbol))),
            Layout::Components(graph) => {
                self.place += 1;
                graph.cross(place)
            }
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl ExactSizeIterator for Leaving<'_> {}

impl Layout {
    #[inline(always)]
    pub fn leaving(&self, vertex: u64) -> Leaving<'_> {
        let (place, symbols) = match self {
            Self::Lines(graph) => (vertex, graph.lines.leaving(vertex)),
            Self::Planes(graph) => {
                let position = graph.first_position_prefetching(vertex);
                (position, graph.planes.ranks().leaving(position))
            }
            Self::Components(graph) => {
                let (start, end) = graph.out_degrees.sum_range(vertex);
                return Leaving { layout: self, place: start, symbols: 0, len: (end - start) as usize };
            }
        };
        Leaving { layout: self, place, symbols, len: symbols.count_ones() as usize }
    }

    /// Visits the symbol and the name of the first four edges that leave the target of an in-edge. Planes need
    /// not know that vertex's number.
    #[inline(always)]
    pub fn each_edge_after(&self, cpu: impl Cpu, in_edge: u64, mut visit: impl FnMut(u32, u64)) {
        match self {
            Self::Lines(graph) => {
                let vertex = graph.in_degrees.search_clamped(in_edge);
                for symbol in ones(graph.lines.leaving(vertex).into()) {
                    visit(symbol as u32, graph.lines.ranks(cpu).next_edge(vertex, symbol as u32).0);
                }
            }
            Self::Planes(graph) => {
                let position = graph.first_of_vertex(cpu, self.edge(in_edge));
                let ranks = graph.planes.ranks();
                for symbol in ones(ranks.leaving(position).into()) {
                    visit(symbol as u32, ranks.target(position, symbol as u32));
                }
            }
            Self::Components(graph) => {
                let (start, end) = graph.out_degrees.sum_range(graph.in_degrees.search_clamped(in_edge));
                for (symbol, edge) in (start..end).take(4).map(|position| graph.cross(position)) {
                    visit(symbol, edge);
                }
            }
        }
    }

    /// Prefetches the line of the target of `edge`.
    #[inline(always)]
    pub fn prefetch_target(&self, edge: u64) {
        match self {
            Self::Lines(graph) => {
                let ranks = graph.lines.ranks(cpu::Baseline);
                ranks.prefetch(edge >> PLACE_BITS);
                ranks.prefetch_totals(edge >> PLACE_BITS);
            }
            Self::Planes(graph) => graph.planes.ranks().prefetch(edge),
            Self::Components(_) => {}
        }
    }

    /// Prefetches all that a step reads from the target of an in-edge, or from a vertex near that.
    #[inline(always)]
    pub fn prefetch_near(&self, cpu: impl Cpu, in_edge: u64) {
        match self {
            Self::Lines(graph) => {
                let ranks = graph.lines.ranks(cpu);
                let vertex = graph.in_degrees.try_search(in_edge).unwrap_or(0);
                ranks.prefetch(vertex);
                ranks.prefetch_totals(vertex);
                ranks.nearby_exceptions(vertex);
            }
            Self::Planes(graph) => graph.planes.ranks().prefetch(self.edge(in_edge)),
            Self::Components(_) => {}
        }
    }

    /// The first edge that enters `vertex`, if any does.
    #[inline]
    pub fn first_into(&self, vertex: u64) -> u64 {
        match self {
            Self::Lines(_) => vertex << PLACE_BITS,
            _ => self.edge(self.in_degrees().sum_or_total(vertex)),
        }
    }

    /// The edges that enter `vertex`.
    #[inline]
    pub fn entering(&self, vertex: u64) -> Range {
        let (start, end) = self.in_degrees().sum_range(vertex);
        match self {
            Self::Lines(_) => {
                Range::from(vertex << PLACE_BITS..(vertex << PLACE_BITS) + (end - start).min(4))
            }
            _ => Range { start: self.edge(start), end: self.edge(end) },
        }
    }

    #[inline(always)]
    pub fn target(&self, edge: u64) -> u64 {
        match self {
            Self::Lines(_) => (edge >> PLACE_BITS).min(self.vertex_count().saturating_sub(1)),
            _ => self.in_degrees().search_clamped(self.in_edge(edge)),
        }
    }

    /// An edge's symbol and origin.
    #[inline]
    pub fn origin(&self, edge: u64) -> (u32, u64) {
        match self {
            Self::Lines(graph) => {
                let (symbol, vertex) = on_cpu!(|cpu| graph.lines.origin(cpu, edge));
                (symbol, vertex.min(self.vertex_count().saturating_sub(1)))
            }
            Self::Planes(graph) => {
                let (symbol, position) = on_cpu!(|cpu| graph.planes.origin(cpu, edge));
                (symbol, graph.vertex(position))
            }
            Self::Components(graph) => graph.origin(edge),
        }
    }

    /// An edge's symbol, and the first edge into its origin, unless that is a source.
    #[inline]
    pub fn behind(&self, edge: u64) -> (u32, Option<u64>) {
        if let Self::Planes(graph) = self {
            let (symbol, position) = on_cpu!(|cpu| graph.planes.origin(cpu, edge));
            return (symbol, (position >= graph.planes.source_count()).then_some(position));
        }
        let (symbol, vertex) = self.origin(edge);
        (symbol, (vertex >= self.in_degrees().leading_zeros()).then(|| self.first_into(vertex)))
    }

    #[inline(always)]
    pub fn in_edge(&self, edge: u64) -> u64 {
        match self {
            Self::Lines(graph) => graph.in_edge(edge),
            Self::Planes(graph) => edge.wrapping_sub(graph.planes.source_count()),
            Self::Components(_) => edge,
        }
    }

    /// Prefetches what [`to_in_edges`](Self::to_in_edges) reads.
    pub fn prefetch_in_edges(&self, edges: &[u64]) {
        if let Self::Lines(graph) = self {
            graph.in_degrees.prefetch_sums(edges, PLACE_BITS);
        }
    }

    /// Replaces each edge by its [`in_edge`](Self::in_edge).
    pub fn to_in_edges(&self, edges: &mut [u64]) {
        match self {
            Self::Lines(graph) => graph.in_degrees.sum_each(edges, PLACE_BITS),
            Self::Planes(graph) => {
                let sources = graph.planes.source_count();
                edges.iter_mut().for_each(|edge| *edge = edge.wrapping_sub(sources));
            }
            Self::Components(_) => {}
        }
    }

    /// The inverse of [`in_edge`](Self::in_edge).
    #[inline(always)]
    pub fn edge(&self, in_edge: u64) -> u64 {
        match self {
            Self::Lines(graph) => graph.edge(in_edge),
            Self::Planes(graph) => in_edge.wrapping_add(graph.planes.source_count()),
            Self::Components(_) => in_edge,
        }
    }

    /// The symbols of a path that ends with `edge`, last first. Where paths merge, it takes the first
    /// in-edge, and it ends at a source.
    pub fn symbols_behind(&self, edge: u64) -> impl Iterator<Item = u32> {
        let mut next = Some(edge);
        std::iter::from_fn(move || {
            let symbol;
            (symbol, next) = self.behind(next?);
            Some(symbol)
        })
    }
}
