//! Many paths that each take one edge at once, forwards or backwards, so that their waits for memory overlap.
//!
//! Each prefetches its next line as soon as it knows that. Prefetched all at once, many lines would be dropped.

use super::Layout;
use crate::{
    bits::{Cpu, cpu, cpu::on_cpu, ones},
    coordinates::{InEdge, Position},
    lines::{NearbyExceptions, PLACE_BITS},
};
use std::ops::Range;

/// The most paths in a step. A set of them is a word.
pub(crate) const LANES: usize = 64;

/// An edge and its symbol for each path.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub edges: [u64; LANES],
    pub symbols: [u8; LANES],
}

impl Row {
    pub const EMPTY: Self = Self { edges: [0; LANES], symbols: [0; LANES] };
}

/// Slots that do not exist count as set.
#[inline(always)]
fn bit_of(stops: Option<&[u64]>, slot: u64) -> u64 {
    let Some(stops) = stops else { return 0 };
    stops.get((slot / 64) as usize).map_or(1, |word| word >> (slot % 64) & 1)
}

#[inline(always)]
fn prefetch_bit(stops: Option<&[u64]>, slot: u64) {
    if let Some(stops) = stops {
        cpu::prefetch(stops.as_ptr().wrapping_add((slot / 64) as usize).cast());
    }
}

impl Layout {
    /// An edge's *slot* is its position without so many low bits. Slots rise with the target, and no two vertices
    /// share one. So they can index what is noted about vertices, and take no memory access to find.
    #[inline(always)]
    pub fn slot_shift(&self) -> u32 {
        if matches!(self, Self::Lines(_)) { PLACE_BITS } else { 0 }
    }

    pub fn slot_count(&self) -> u64 {
        match self {
            Self::Lines(_) => self.vertex_count(),
            _ => self.edge(InEdge(self.in_degrees().total())).0,
        }
    }

    /// The in-edges that have some slots.
    pub fn in_edges_of(&self, slots: Range<u64>) -> Range<u64> {
        let [start, end] = [slots.start, slots.end].map(|slot| match self {
            Self::Lines(_) => self.in_degrees().sum_or_total(slot),
            _ => slot.saturating_sub(self.edge(InEdge(0)).0).min(self.in_degrees().total()),
        });
        start..end
    }

    /// Prefetches what a step from `edge` reads.
    #[inline(always)]
    pub fn prefetch_path_step(&self, stops: &[u64], edge: Position) {
        prefetch_bit(Some(stops), edge.0 >> self.slot_shift());
        self.prefetch_target(edge);
    }

    /// For each edge of `from`, writes the edge after it to `to`. Gives the set of those whose slot has its bit in
    /// `stops`, for which that means nothing. Any other must be the first edge into a vertex with one out-edge.
    #[inline(always)]
    pub fn step_paths(&self, cpu: impl Cpu, stops: Option<&[u64]>, from: &[u64], to: &mut Row) -> u64 {
        let from = &from[..from.len().min(LANES)];
        let mut stopped = 0;
        match self {
            Self::Lines(graph) => {
                let ranks = graph.lines.ranks(cpu);
                let mut flagged = 0;
                for (lane, edge) in from.iter().enumerate() {
                    let (symbol, target, is_flagged) = ranks.line_rank_of_shown(edge >> PLACE_BITS);
                    to.edges[lane] = target << PLACE_BITS;
                    to.symbols[lane] = symbol as u8;
                    stopped |= bit_of(stops, edge >> PLACE_BITS) << lane;
                    flagged |= u64::from(is_flagged) << lane;
                    // Exceptions seldom move a target into another line.
                    ranks.prefetch(target);
                    ranks.prefetch_totals(target);
                    prefetch_bit(stops, target);
                }
                let mut keys = [(0, 0); LANES];
                for lane in ones(flagged & !stopped) {
                    keys[lane] = ranks.nearby_exceptions(from[lane] >> PLACE_BITS).keys;
                }
                for lane in ones(flagged & !stopped) {
                    let nearby = NearbyExceptions::with_keys(from[lane] >> PLACE_BITS, keys[lane]);
                    let in_line = (0, to.edges[lane] >> PLACE_BITS);
                    let [(edge, _)] = ranks.apply_exceptions(nearby, [in_line], to.symbols[lane].into());
                    to.edges[lane] = edge;
                    ranks.prefetch(edge >> PLACE_BITS);
                }
            }
            Self::Planes(graph) => {
                let ranks = graph.planes.ranks();
                for (lane, &position) in from.iter().enumerate() {
                    let (symbol, edge) = ranks.only_edge(position);
                    to.edges[lane] = edge;
                    to.symbols[lane] = symbol as u8;
                    stopped |= bit_of(stops, position) << lane;
                    ranks.prefetch(edge);
                    prefetch_bit(stops, edge);
                }
            }
            Self::Components(_) => {
                for (lane, &edge) in from.iter().enumerate() {
                    let goes_on = bit_of(stops, edge) == 0;
                    match goes_on.then(|| self.leaving(self.target(Position(edge))).next()).flatten() {
                        Some((symbol, edge)) => (to.symbols[lane], to.edges[lane]) = (symbol as u8, edge.0),
                        None => stopped |= 1 << lane,
                    }
                }
            }
        }
        stopped
    }

    /// In paths or cycles, where no vertex has two in-edges: prefetches what a step from `vertex` reads.
    #[inline(always)]
    pub fn prefetch_vertex_of_path(&self, vertex: u64) {
        self.prefetch_target(Position(vertex << self.slot_shift()));
    }

    /// The label that leaves one of their vertices, if any does. Components do not tell.
    #[inline(always)]
    pub fn label_of_path(&self, vertex: u64) -> Option<u8> {
        let symbols = match self {
            Self::Lines(graph) => graph.lines.leaving(vertex),
            Self::Planes(graph) => graph.planes.ranks().leaving(vertex),
            Self::Components(_) => return None,
        };
        Some(self.symbols().label(symbols.trailing_zeros() % 4) as u8)
    }

    /// The edge that leaves one of their vertices, as its symbol and its target, whose line it prefetches. For a sink, both
    /// mean nothing. It gives `None` where it would take longer: on components, and near the exceptions of lines.
    #[inline(always)]
    pub fn follow_path(&self, cpu: impl Cpu, vertex: u64) -> Option<(u32, u64)> {
        let (symbol, target) = match self {
            Self::Lines(graph) => {
                let (symbol, target, is_flagged) = graph.lines.ranks(cpu).line_rank_of_shown(vertex);
                (!is_flagged).then_some((symbol, target))?
            }
            Self::Planes(graph) => graph.planes.ranks().only_edge(vertex),
            Self::Components(_) => return None,
        };
        self.prefetch_vertex_of_path(target);
        Some((symbol, target))
    }

    /// Replaces each of up to [`LANES`] edges by its origin.
    pub fn to_origins(&self, edges: &mut [u64]) {
        let symbols = &mut [0; LANES][..edges.len()];
        let origins = &mut [0; LANES][..edges.len()];
        let (from, found) = (&*edges, &mut *origins);
        match self {
            Self::Lines(graph) => on_cpu!(|cpu| graph.lines.origins(cpu, from, symbols, found)),
            Self::Planes(graph) => on_cpu!(|cpu| {
                graph.planes.origins(cpu, from, symbols, found);
                found.iter_mut().for_each(|origin| *origin = graph.vertex(*origin));
            }),
            Self::Components(graph) => {
                found.iter_mut().zip(from).for_each(|(origin, &edge)| *origin = graph.origin(edge).1)
            }
        }
        let last = self.vertex_count().saturating_sub(1);
        edges.iter_mut().zip(origins).for_each(|(edge, origin)| *edge = last.min(*origin));
    }

    /// [`behind`](Self::behind) for the first `count` edges of `row`: gives each its symbol, and replaces it by
    /// the edge before it, if there is one.
    pub fn step_paths_back(&self, row: &mut Row, count: usize) {
        let edges = &mut row.edges[..count];
        let symbols = &mut row.symbols[..count];
        let mut origins = [0; LANES];
        let origins = &mut origins[..count];
        match self {
            Self::Lines(graph) => {
                on_cpu!(|cpu| {
                    graph.lines.origins(cpu, edges, symbols, origins);
                    let vertices = graph.in_degrees.leading_zeros()..graph.lines.vertex_count();
                    for (edge, vertex) in edges.iter_mut().zip(origins) {
                        *edge = if vertices.contains(vertex) { *vertex << PLACE_BITS } else { *edge };
                    }
                });
            }
            Self::Planes(graph) => {
                on_cpu!(|cpu| {
                    graph.planes.origins(cpu, edges, symbols, origins);
                    for (edge, &mut position) in edges.iter_mut().zip(origins) {
                        *edge = if position >= graph.planes.source_count() { position } else { *edge };
                    }
                });
            }
            Self::Components(_) => {
                for (edge, slot) in edges.iter_mut().zip(symbols) {
                    let (symbol, before) = self.behind(Position(*edge));
                    *slot = symbol as u8;
                    *edge = before.map_or(*edge, |before| before.0);
                }
            }
        }
    }
}
