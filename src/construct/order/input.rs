//! A graph whose vertices are yet to be ordered.

use super::adjacency::Adjacency;
use crate::{Result, annotations::NameListBuilder, error::fail, graph::show_label, store::memory};

/// Vertices and edges are numbered in 32 bits here.
const MAX: usize = u32::MAX as usize - 1;

/// A labelled graph with its vertices in any order: edge `e` leads from `from[e]` to `to[e]`.
///
/// ```
/// use wheeler::{DEFAULT_BUDGET, Edges, Encoding, Graph};
///
/// let edges = Edges { vertices: 3, from: &[2, 2], to: &[0, 1], labels: &[b'b'.into(), b'a'.into()] };
/// let (graph, ranks) = Graph::from_edges(edges, Encoding::Auto, DEFAULT_BUDGET)?;
/// assert_eq!(ranks, [2, 1, 0]);
/// assert_eq!(graph.follow(0, b'b'.into())?, Some(2));
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Edges<'a> {
    /// The number of vertices.
    pub vertices: usize,
    /// Each edge's origin.
    pub from: &'a [u64],
    /// Each edge's target.
    pub to: &'a [u64],
    /// Each edge's label.
    pub labels: &'a [u32],
}

impl Edges<'_> {
    /// Fails if a graph of this size is beyond the limit.
    pub(crate) fn check_size(vertices: usize, edges: usize) -> Result<()> {
        if vertices.max(edges) > MAX {
            fail!(
                Unsupported,
                "{vertices} vertices and {edges} edges cannot be ordered: the limit is {MAX} of each"
            );
        }
        Ok(())
    }
}

/// What messages call the vertices and the labels. The labels may have no names.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub vertices: &'a NameListBuilder,
    pub labels: &'a NameListBuilder,
}

fn show_vertex(names: Option<Names>, vertex: u64) -> String {
    names.map_or(vertex.to_string(), |names| quoted(names.vertices.get(vertex as usize)))
}

fn show_named_label(names: Option<Names>, label: u32) -> String {
    let named = names.filter(|names| names.labels.len() > 0);
    named.map_or(show_label(label.into()), |names| quoted(names.labels.get(label as usize)))
}

fn quoted(name: &[u8]) -> String {
    format!("'{}'", String::from_utf8_lossy(name))
}

pub(super) struct Input<'a> {
    /// In a part of a graph, they are those of the whole.
    pub names: Option<Names<'a>>,
    pub edges: Edges<'a>,
    /// The label that enters each vertex. `None`, for a source, sorts first.
    pub entering: Vec<Option<u32>>,
    pub successors: Adjacency,
    pub predecessors: Adjacency,
}

impl<'a> Input<'a> {
    pub fn new(edges: Edges<'a>, names: Option<Names<'a>>) -> Result<Self> {
        let Edges { vertices, from, to, labels } = edges;
        let (origins, targets, count) = (from.len(), to.len(), labels.len());
        if origins != count || targets != count {
            fail!(InvalidArgument, "there are {origins} origins, {targets} targets and {count} labels");
        }
        Edges::check_size(vertices, count)?;
        for (name, ends) in [("from", from), ("to", to)] {
            if let Some((edge, &end)) = ends.iter().enumerate().find(|&(_, &end)| end >= vertices as u64) {
                fail!(OutOfRange, "{name}[{edge}] is {end}, but the graph has {vertices} vertices");
            }
        }
        let mut entering = memory::filled(None, vertices)?;
        for (edge, (&target, &label)) in to.iter().zip(labels).enumerate() {
            if let Some(other) = entering[target as usize].replace(label).filter(|&other| other != label) {
                let [other, label] = [other, label].map(|label| show_named_label(names, label));
                let target = show_vertex(names, target);
                let place = match names {
                    Some(_) => format!("the edge from {}", show_vertex(names, from[edge])),
                    None => format!("edge {edge}"),
                };
                fail!(NotWheeler, "vertex {target} has in-edges labelled both {other} and {label} ({place})");
            }
        }
        let (successors, predecessors) =
            (Adjacency::new(vertices, from, to)?, Adjacency::new(vertices, to, from)?);
        Ok(Self { names, edges, entering, successors, predecessors })
    }

    pub fn show_entering(&self, vertex: u32) -> String {
        show_named_label(self.names, self.entering[vertex as usize].unwrap_or(0))
    }

    pub fn show(&self, vertex: impl Into<u64>) -> String {
        show_vertex(self.names, vertex.into())
    }

    pub fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.predecessors.of(vertex).iter().chain(self.successors.of(vertex)).copied()
    }

    /// The edges, sorted, with `ranks` in place of their ends.
    pub fn ranked_edges(&self, ranks: &[u32]) -> Result<Vec<RankedEdge>> {
        let Edges { from, to, labels, .. } = self.edges;
        let mut edges = memory::collect((0..labels.len()).map(|edge| RankedEdge {
            label: labels[edge],
            from: ranks[from[edge] as usize],
            to: ranks[to[edge] as usize],
            number: edge as u32,
        }))?;
        // One wide number sorts without branches.
        edges.sort_unstable_by_key(|edge| {
            [edge.label, edge.from, edge.to, edge.number]
                .into_iter()
                .fold(0, |key, field| key << 32 | u128::from(field))
        });
        Ok(edges)
    }
}

#[derive(Clone, Copy)]
pub(super) struct RankedEdge {
    pub label: u32,
    pub from: u32,
    pub to: u32,
    pub number: u32,
}

impl RankedEdge {
    /// The numbers of neighbours in `sorted` that have one label, and origins and targets in opposite
    /// orders. If any two edges cross, two neighbours do.
    pub fn crossings(sorted: &[Self]) -> impl Iterator<Item = [usize; 2]> {
        let cross = |pair: &&[Self]| pair[0].label == pair[1].label && pair[0].to > pair[1].to;
        sorted.windows(2).filter(cross).map(|pair| [pair[0].number as usize, pair[1].number as usize])
    }
}
