//! Moving along single edges of any layout, in either direction.

use super::Layout;
use crate::{
    bits::{Cpu, cpu, cpu::on_cpu, ones},
    coordinates::{InEdge, Position, Vertex},
    lines::PLACE_BITS,
};

/// The edges that leave a vertex, in the order of L: each one's symbol and position. They are found one by one,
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
    type Item = (u32, Position);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.len = self.len.checked_sub(1)?;
        let (place, symbol) = (self.place, self.symbols.trailing_zeros());
        self.symbols &= self.symbols.wrapping_sub(1);
        let (symbol, edge) = match self.layout {
            Layout::Lines(graph) => {
                (symbol, on_cpu!(|cpu| graph.lines.ranks(cpu).next_edge(place, symbol).0))
            }
            Layout::Planes(graph) => (symbol, on_cpu!(|_cpu| graph.planes.ranks().target(place, symbol))),
            Layout::Components(graph) => {
                self.place += 1;
                graph.cross(place)
            }
        };
        Some((symbol, Position(edge)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl ExactSizeIterator for Leaving<'_> {}

impl Layout {
    #[inline(always)]
    pub fn leaving(&self, Vertex(vertex): Vertex) -> Leaving<'_> {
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

    /// Visits the symbol and the position of the first four edges that leave the target of an in-edge. Planes need
    /// not know that vertex's number.
    #[inline(always)]
    pub fn each_edge_after(&self, cpu: impl Cpu, in_edge: InEdge, mut visit: impl FnMut(u32, Position)) {
        match self {
            Self::Lines(graph) => {
                let vertex = graph.in_degrees.search_clamped(in_edge.0);
                for symbol in ones(graph.lines.leaving(vertex).into()) {
                    visit(symbol as u32, Position(graph.lines.ranks(cpu).next_edge(vertex, symbol as u32).0));
                }
            }
            Self::Planes(graph) => {
                let position = graph.first_of_vertex(cpu, self.edge(in_edge).0);
                let ranks = graph.planes.ranks();
                for symbol in ones(ranks.leaving(position).into()) {
                    visit(symbol as u32, Position(ranks.target(position, symbol as u32)));
                }
            }
            Self::Components(graph) => {
                let (start, end) = graph.out_degrees.sum_range(graph.in_degrees.search_clamped(in_edge.0));
                for (symbol, edge) in (start..end).take(4).map(|position| graph.cross(position)) {
                    visit(symbol, Position(edge));
                }
            }
        }
    }

    /// Prefetches the line of the target of `edge`.
    #[inline(always)]
    pub fn prefetch_target(&self, Position(edge): Position) {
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
    pub fn prefetch_near(&self, cpu: impl Cpu, in_edge: InEdge) {
        match self {
            Self::Lines(graph) => {
                let ranks = graph.lines.ranks(cpu);
                let vertex = graph.in_degrees.try_search(in_edge.0).unwrap_or(0);
                ranks.prefetch(vertex);
                ranks.prefetch_totals(vertex);
                ranks.nearby_exceptions(vertex);
            }
            Self::Planes(graph) => graph.planes.ranks().prefetch(self.edge(in_edge).0),
            Self::Components(_) => {}
        }
    }

    /// Prefetches what [`origin`](Self::origin) reads for an in-edge, or one near it. Gives a vertex near that origin, and
    /// about its first in-edge.
    #[inline(always)]
    pub fn prefetch_origin(&self, cpu: impl Cpu, in_edge: InEdge) -> Option<(Vertex, InEdge)> {
        match self {
            Self::Lines(graph) => {
                let vertex = graph.lines.prefetch_origin(cpu, self.target_of_in_edge(in_edge).0);
                Some((Vertex(vertex), InEdge(graph.in_degrees.sum_or_total(vertex))))
            }
            Self::Planes(graph) => {
                let near = self.in_edge(Position(graph.planes.prefetch_origin(self.edge(in_edge).0)));
                Some((self.target_of_in_edge(near), near))
            }
            Self::Components(_) => None,
        }
    }

    /// The first edge that enters `vertex`, if any does.
    #[inline]
    pub fn first_into(&self, Vertex(vertex): Vertex) -> Position {
        match self {
            Self::Lines(_) => Position(vertex << PLACE_BITS),
            _ => self.edge(InEdge(self.in_degrees().sum_or_total(vertex))),
        }
    }

    /// The edges that enter `vertex`.
    #[inline]
    pub fn entering(&self, Vertex(vertex): Vertex) -> impl ExactSizeIterator<Item = Position> + use<> {
        let (start, end) = self.in_degrees().sum_range(vertex);
        let (Position(first), len) = match self {
            Self::Lines(_) => (Position(vertex << PLACE_BITS), (end - start).min(4)),
            _ => (self.edge(InEdge(start)), end - start),
        };
        (0..len as usize).map(move |place| Position(first.wrapping_add(place as u64)))
    }

    #[inline(always)]
    pub fn target(&self, edge: Position) -> Vertex {
        match self {
            Self::Lines(_) => Vertex((edge.0 >> PLACE_BITS).min(self.vertex_count().saturating_sub(1))),
            _ => self.target_of_in_edge(self.in_edge(edge)),
        }
    }

    #[inline(always)]
    pub fn target_of_in_edge(&self, InEdge(in_edge): InEdge) -> Vertex {
        Vertex(self.in_degrees().search_clamped(in_edge))
    }

    /// An edge's symbol and origin.
    #[inline]
    pub fn origin(&self, Position(edge): Position) -> (u32, Vertex) {
        let (symbol, vertex) = match self {
            Self::Lines(graph) => {
                let (symbol, vertex) = on_cpu!(|cpu| graph.lines.origin(cpu, edge));
                (symbol, vertex.min(self.vertex_count().saturating_sub(1)))
            }
            Self::Planes(graph) => {
                let (symbol, position) = on_cpu!(|cpu| graph.planes.origin(cpu, edge));
                (symbol, graph.vertex(position))
            }
            Self::Components(graph) => graph.origin(edge),
        };
        (symbol, Vertex(vertex))
    }

    /// An edge's symbol, and the first edge into its origin, unless that is a source.
    #[inline]
    pub fn behind(&self, edge: Position) -> (u32, Option<Position>) {
        if let Self::Planes(graph) = self {
            let (symbol, position) = on_cpu!(|cpu| graph.planes.origin(cpu, edge.0));
            return (symbol, (position >= graph.planes.source_count()).then_some(Position(position)));
        }
        let (symbol, vertex) = self.origin(edge);
        (symbol, (vertex.0 >= self.in_degrees().leading_zeros()).then(|| self.first_into(vertex)))
    }

    #[inline(always)]
    pub fn in_edge(&self, Position(edge): Position) -> InEdge {
        InEdge(match self {
            Self::Lines(graph) => graph.in_edge(edge),
            Self::Planes(graph) => edge.wrapping_sub(graph.planes.source_count()),
            Self::Components(_) => edge,
        })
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
    pub fn edge(&self, InEdge(in_edge): InEdge) -> Position {
        Position(match self {
            Self::Lines(graph) => graph.edge(in_edge),
            Self::Planes(graph) => in_edge.wrapping_add(graph.planes.source_count()),
            Self::Components(_) => in_edge,
        })
    }

    /// The symbols of a path that ends with `edge`, last first. Where paths merge, it takes the first
    /// in-edge, and it ends at a source.
    pub fn symbols_behind(&self, edge: Position) -> impl Iterator<Item = u32> {
        let mut next = Some(edge);
        std::iter::from_fn(move || {
            let symbol;
            (symbol, next) = self.behind(next?);
            Some(symbol)
        })
    }
}
