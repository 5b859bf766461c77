//! Moving along single edges, in either direction.

use super::{Graph, Range};
use crate::{
    Result,
    coordinates::{InEdge, Vertex},
    error::fail,
};
use either::Either;

/// An edge, seen from one of its ends.
///
/// ```
/// use wheeler::{Edge, Encoding, Graph};
///
/// let graph = Graph::from_arrays(&[2, 0, 0], &[0, 1, 1], b"ab", Encoding::Auto)?;
/// let by_b = Edge { vertex: 2, label: b'b'.into() };
/// assert_eq!(graph.out_edges(0)?.last(), Some(by_b));
/// assert_eq!(graph.edges().last(), Some((0, by_b)));
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Edge {
    /// The other end.
    pub vertex: u64,
    /// The label.
    pub label: u32,
}

/// The same numbers, from an iterator that knows its length.
fn exactly(numbers: std::ops::Range<u64>) -> impl ExactSizeIterator<Item = u64> {
    (numbers.start as usize..numbers.end as usize).map(|number| number as u64)
}

impl Graph {
    #[inline]
    pub(crate) fn check_vertex(&self, vertex: u64) -> Result<Vertex> {
        let vertices = self.vertex_count();
        if vertex >= vertices {
            fail!(OutOfRange, "there is no vertex {vertex} among {vertices} vertices");
        }
        Ok(Vertex(vertex))
    }

    /// The edges that leave `vertex`, in the order of L. The iterator's length is the out-degree.
    #[inline]
    pub fn out_edges(&self, vertex: u64) -> Result<impl ExactSizeIterator<Item = Edge>> {
        let vertex = self.check_vertex(vertex)?;
        let layout = &self.layout;
        let listed = self.irregular.as_ref().and_then(|irregular| irregular.positions_of(layout, vertex));
        Ok(match self.irregular.as_deref().zip(listed) {
            Some((irregular, positions)) => Either::Left(exactly(positions).map(|position| {
                let (label, Vertex(vertex)) = irregular.cross(layout, position);
                Edge { vertex, label }
            })),
            None => Either::Right(layout.leaving(vertex).map(|(symbol, edge)| Edge {
                vertex: layout.target(edge).0,
                label: layout.symbols().label(symbol),
            })),
        })
    }

    /// All edges in the order of L, each after its origin. A de Bruijn graph's padding is among them.
    pub fn edges(&self) -> impl Iterator<Item = (u64, Edge)> {
        let leaving = |origin| self.out_edges(origin).into_iter().flatten().map(move |edge| (origin, edge));
        (0..self.vertex_count()).flat_map(leaving)
    }

    /// The edges that enter `vertex`, by origin. The iterator's length is the in-degree.
    #[inline]
    pub fn in_edges(&self, vertex: u64) -> Result<impl ExactSizeIterator<Item = Edge>> {
        let vertex = self.check_vertex(vertex)?;
        let layout = &self.layout;
        let rare = self.irregular.as_ref().and_then(|irregular| irregular.rare_in_edges(layout, vertex));
        Ok(match self.irregular.as_deref().zip(rare) {
            Some((irregular, in_edges)) => Either::Left(exactly(in_edges).map(|in_edge| {
                let (label, Vertex(vertex)) = irregular.origin(layout, InEdge(in_edge));
                Edge { vertex, label }
            })),
            None => Either::Right(layout.entering(vertex).map(|edge| {
                let (symbol, Vertex(vertex)) = layout.origin(edge);
                Edge { vertex, label: layout.symbols().label(symbol) }
            })),
        })
    }

    /// The vertex that `label` leads to from `vertex`; the first, if there are several.
    #[inline]
    pub fn follow(&self, vertex: u64, label: u32) -> Result<Option<u64>> {
        self.check_vertex(vertex)?;
        Ok(self.step(Range { start: vertex, end: vertex + 1 }, label)?.into_iter().next())
    }

    /// The labels of a path into `vertex`, last first.
    #[inline]
    pub(crate) fn labels_behind(&self, vertex: Vertex) -> impl Iterator<Item = u32> {
        if self.irregular.is_some() {
            let first_into = |vertex| self.in_edges(vertex).ok()?.next();
            let edges = std::iter::successors(first_into(vertex.0), move |edge| first_into(edge.vertex));
            return Either::Left(edges.map(|edge| edge.label));
        }
        let layout = &self.layout;
        let symbols = layout.entering(vertex).take(1).flat_map(|edge| layout.symbols_behind(edge));
        Either::Right(symbols.map(|symbol| layout.symbols().label(symbol)))
    }

    /// In paths or cycles, a label that any edge from `range` must have, if that is quick to tell.
    #[inline(always)]
    pub(crate) fn only_label_of(&self, range: Range) -> Option<u8> {
        (range.len() == 1 && self.irregular.is_none()).then(|| self.layout.label_of_path(range.start))?
    }

    /// Writes the last labels of a path into `vertex` to the front of `labels`, in reading order,
    /// and returns their number: all that fit, or fewer if the path starts at a source. Where paths
    /// merge, it takes the first in-edge. A label too large for `L` is an error.
    pub fn spell<L: TryFrom<u32>>(&self, vertex: u64, labels: &mut [L]) -> Result<usize> {
        let behind = self.labels_behind(self.check_vertex(vertex)?);
        let mut len = 0;
        for (slot, label) in labels.iter_mut().zip(behind) {
            let Ok(narrow) = L::try_from(label) else {
                fail!(
                    InvalidArgument,
                    "label {label}, on the way to vertex {vertex}, is too large for the buffer's type"
                )
            };
            (*slot, len) = (narrow, len + 1);
        }
        labels[..len].reverse();
        Ok(len)
    }
}
