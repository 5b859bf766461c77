//! Finds a Wheeler order of any labelled graph, or a reason why it has none.
//!
//! Refinement settles what every Wheeler order must agree on, which for a trie or a deterministic
//! graph with one source is everything. Remaining ties are first broken at a guess. Only if that
//! fails does the exact search run, whose time can be exponential: the problem is NP-complete
//! (Gibney and Thankachan).

mod adjacency;
mod refine;
mod search;
mod ties;

use crate::{Encoding, Graph, Result, error::fail, graph::show_label, store::memory};
use adjacency::Adjacency;
use refine::Classes;

/// The budget that [`Graph::from_edges`] is meant to get: some seconds of search.
pub const DEFAULT_BUDGET: u64 = 1 << 28;
/// Vertices and edges are numbered in 32 bits here.
const MOST: usize = u32::MAX as usize - 1;

/// A labelled graph with its vertices in any order: edge `e` leads from `from[e]` to `to[e]`.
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
        if vertices.max(edges) > MOST {
            fail!(
                Unsupported,
                "{vertices} vertices and {edges} edges cannot be ordered: the limit is {MOST} of each"
            );
        }
        Ok(())
    }
}

struct Input<'a> {
    edges: Edges<'a>,
    /// The label that enters each vertex. `None`, for a source, sorts first.
    entering: Vec<Option<u32>>,
    successors: Adjacency,
    predecessors: Adjacency,
}

impl<'a> Input<'a> {
    fn new(edges: Edges<'a>) -> Result<Self> {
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
                let [other, label] = [other, label].map(|label| show_label(label.into()));
                fail!(
                    NotWheeler,
                    "vertex {target} has in-edges labelled both {other} and {label} (edge {edge})"
                );
            }
        }
        let (successors, predecessors) =
            (Adjacency::new(vertices, from, to)?, Adjacency::new(vertices, to, from)?);
        Ok(Self { edges, entering, successors, predecessors })
    }

    fn show_entering(&self, vertex: u32) -> String {
        show_label(self.entering[vertex as usize].unwrap_or(0).into())
    }

    /// Two edges with one label whose origins and targets `ranks` puts in opposite orders.
    fn crossing(&self, ranks: &[u32]) -> Result<Option<[usize; 2]>> {
        let Edges { from, to, labels, .. } = self.edges;
        let key =
            |edge: usize| (labels[edge], ranks[from[edge] as usize], ranks[to[edge] as usize], edge as u32);
        let mut sorted = memory::collect((0..labels.len()).map(key))?;
        sorted.sort_unstable();
        Ok(sorted
            .windows(2)
            .find(|pair| pair[0].2 > pair[1].2)
            .map(|pair| [pair[0].3 as usize, pair[1].3 as usize]))
    }

    fn wheeler_ranks(&self, budget: u64) -> Result<Vec<u32>> {
        let mut classes = Classes::new(self)?;
        classes.refine()?;
        let forced = classes.ranks()?;
        if let Some(edges) = self.crossing(&forced)? {
            let [(u, v), (w, x)] = edges.map(|edge| (self.edges.from[edge], self.edges.to[edge]));
            let label = self.show_entering(v as u32);
            fail!(
                NotWheeler,
                "edges {u} -> {v} and {w} -> {x}, both labelled {label}, cross: the paths that lead to these \
                 vertices put {u} before {w}, but {x} before {v}"
            );
        }
        if classes.order.iter().zip(0..).all(|(&vertex, rank)| forced[vertex as usize] == rank) {
            return Ok(forced);
        }
        let order = memory::collect(classes.order.iter().copied())?;
        if classes.guess()? {
            let guessed = classes.ranks()?;
            if self.crossing(&guessed)?.is_none() {
                return Ok(guessed);
            }
        }
        drop(classes);
        search::search(self, &order, &forced, budget)
    }
}

impl Graph {
    /// Finds a Wheeler order and indexes the graph. Also returns each vertex's rank in that order,
    /// which is its number in the index.
    ///
    /// Fails with [`Error::NotWheeler`](crate::Error::NotWheeler), naming vertices or edges, if
    /// there is no such order. Tries and deterministic graphs with one source take O(m log n) time.
    /// Other graphs may need a search, which fails with
    /// [`Error::Undecided`](crate::Error::Undecided) after `budget` steps.
    ///
    /// ```
    /// use wheeler::{DEFAULT_BUDGET, Edges, Encoding, Graph};
    ///
    /// let edges = Edges { vertices: 3, from: &[2, 0], to: &[0, 1], labels: &[7, 5] };
    /// let (graph, ranks) = Graph::from_edges(edges, Encoding::Auto, DEFAULT_BUDGET)?;
    /// assert_eq!(ranks, [2, 1, 0]);
    /// assert_eq!(graph.find(&[7, 5]).start, ranks[1]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn from_edges(edges: Edges, encoding: Encoding, budget: u64) -> Result<(Self, Vec<u64>)> {
        let input = Input::new(edges)?;
        let ranks = input.wheeler_ranks(budget)?;
        let mut order = memory::filled(0, edges.vertices)?;
        ranks.iter().zip(0..).for_each(|(&rank, vertex)| order[rank as usize] = vertex);
        let degrees =
            |edges: &Adjacency| memory::collect(order.iter().map(|&vertex| edges.of(vertex).len() as u32));
        let mut labels = memory::with_capacity(edges.labels.len())?;
        for &vertex in &order {
            let start = labels.len();
            labels.extend(
                input.successors.of(vertex).iter().filter_map(|&target| input.entering[target as usize]),
            );
            labels[start..].sort_unstable();
        }
        let graph = Self::from_arrays(
            &degrees(&input.successors)?,
            &degrees(&input.predecessors)?,
            &labels,
            encoding,
        )?;
        Ok((graph, memory::collect(ranks.into_iter().map(u64::from))?))
    }
}
