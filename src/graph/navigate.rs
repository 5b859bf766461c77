//! Moving along single edges, in either direction.
//!
//! An edge has two numbers: its *position* in L, where edges are grouped by origin, and its
//! number as an *in-edge*, where they are grouped by target. `C.sum + L.rank` leads from the first
//! to the second, and `L.select` back.

use super::{Graph, Range, search::Components};
use crate::{
    Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::fail,
    sums::PartialSums,
};

/// An edge, seen from one of its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Edge {
    /// The other end.
    pub vertex: u64,
    /// The label.
    pub label: u32,
}

/// The units of the sum that value `i` takes up.
#[inline(always)]
pub(crate) fn span(sums: &Sums, cpu: impl Cpu, i: u64) -> Range {
    let (start, end) = sums.encoded.sum_pair(cpu, i, i + 1);
    Range { start, end }.within(sums.total())
}

/// The value that takes up unit `j` of the sum. There must be a value.
#[inline(always)]
pub(crate) fn owner(sums: &Sums, cpu: impl Cpu, j: u64) -> u64 {
    sums.encoded.search(cpu, j.min(sums.total().saturating_sub(1))).min(sums.len().saturating_sub(1))
}

impl Components {
    /// The label at `position`, and the number of that edge as an in-edge.
    #[inline(always)]
    pub(crate) fn cross(&self, position: u64) -> (u32, u64) {
        let (symbol, in_edge) = self.labels.get(position);
        (self.labels.label(symbol), in_edge.min(self.in_degrees.total().saturating_sub(1)))
    }

    /// An in-edge's origin and label.
    #[inline(always)]
    pub(crate) fn trace(&self, cpu: impl Cpu, in_edge: u64) -> Edge {
        let (symbol, position) = self.labels.select(cpu, in_edge);
        Edge { vertex: owner(&self.out_degrees, cpu, position), label: self.labels.label(symbol) }
    }

    /// Hands `take` the labels of a path into `vertex`, last first, until it returns false or the
    /// path meets a source.
    #[inline(never)]
    pub(crate) fn spell_backwards(&self, mut vertex: u64, take: &mut dyn FnMut(u32) -> bool) {
        on_cpu!(|cpu| while let Some(in_edge) = span(&self.in_degrees, cpu, vertex).into_iter().next() {
            let edge = self.trace(cpu, in_edge);
            if !take(edge.label) {
                break;
            }
            vertex = edge.vertex;
        });
    }
}

impl Graph {
    #[inline]
    pub(crate) fn check_vertex(&self, vertex: u64) -> Result<()> {
        let vertices = self.vertex_count();
        if vertex >= vertices {
            fail!(OutOfRange, "there is no vertex {vertex} among {vertices} vertices");
        }
        Ok(())
    }

    /// The edges that leave `vertex`, in the order of L. The iterator's length is the out-degree.
    pub fn out_edges(&self, vertex: u64) -> Result<impl ExactSizeIterator<Item = Edge>> {
        self.check_vertex(vertex)?;
        let graph = &self.components;
        let positions = on_cpu!(|cpu| span(&graph.out_degrees, cpu, vertex));
        Ok((positions.start as usize..positions.end as usize).map(move |position| {
            on_cpu!(|cpu| {
                let (label, in_edge) = graph.cross(position as u64);
                Edge { vertex: owner(&graph.in_degrees, cpu, in_edge), label }
            })
        }))
    }

    /// The edges that enter `vertex`, by origin. The iterator's length is the in-degree.
    pub fn in_edges(&self, vertex: u64) -> Result<impl ExactSizeIterator<Item = Edge>> {
        self.check_vertex(vertex)?;
        let graph = &self.components;
        let in_edges = on_cpu!(|cpu| span(&graph.in_degrees, cpu, vertex));
        Ok((in_edges.start as usize..in_edges.end as usize)
            .map(move |edge| on_cpu!(|cpu| graph.trace(cpu, edge as u64))))
    }

    /// The vertex that `label` leads to from `vertex`; the first, if there are several.
    pub fn follow(&self, vertex: u64, label: u32) -> Result<Option<u64>> {
        self.check_vertex(vertex)?;
        Ok(self.step(Range { start: vertex, end: vertex + 1 }, label)?.into_iter().next())
    }

    /// Writes the last labels of a path into `vertex` to the front of `labels`, in reading order,
    /// and returns their number: all that fit, or fewer if the path starts at a source. Where paths
    /// merge, it takes the first in-edge. A label too large for `L` is an error.
    pub fn spell<L: TryFrom<u32>>(&self, vertex: u64, labels: &mut [L]) -> Result<usize> {
        self.check_vertex(vertex)?;
        let (mut len, mut too_large) = (0, None);
        if !labels.is_empty() {
            self.components.spell_backwards(vertex, &mut |label| {
                match L::try_from(label) {
                    Ok(label) => labels[len] = label,
                    Err(_) => too_large = Some(label),
                }
                len += 1;
                len < labels.len() && too_large.is_none()
            });
        }
        if let Some(label) = too_large {
            fail!(
                InvalidArgument,
                "label {label}, on the way to vertex {vertex}, is too large for the buffer's type"
            );
        }
        labels[..len].reverse();
        Ok(len)
    }
}
