//! Finds a Wheeler order of any labelled graph, or a reason why it has none.
//!
//! Refinement settles what every Wheeler order must agree on, which for a trie or a deterministic
//! graph with one source is everything. The remaining ties fall into parts that do not depend on each
//! other. A part is ordered at a guess, and only if that fails by the exact search, whose time can
//! be exponential: the problem is NP-complete (Gibney and Thankachan).

mod adjacency;
mod input;
mod named;
mod parts;
mod refine;
mod search;
mod settle;
mod ties;

use crate::{Encoding, Graph, Result, error::fail, store::memory};
pub use input::Edges;
use input::{Input, Names, RankedEdge};
use refine::Classes;

/// The budget that [`Graph::from_edges`] is meant to get: some seconds of search.
pub const DEFAULT_BUDGET: u64 = 1 << 28;

fn wheeler_ranks(input: &Input, budget: u64) -> Result<Vec<u32>> {
    let mut classes = Classes::by_label(input)?;
    classes.refine()?;
    let forced = classes.ranks()?;
    drop(classes);
    let edges = input.ranked_edges(&forced)?;
    if let Some(crossing) = RankedEdge::crossings(&edges).next() {
        let [(u, v), (w, x)] = crossing.map(|edge| (input.edges.from[edge], input.edges.to[edge]));
        let label = input.show_entering(v as u32);
        let [u, v, w, x] = [u, v, w, x].map(|vertex| input.show(vertex));
        fail!(
            NotWheeler,
            "edges {u} -> {v} and {w} -> {x}, both labelled {label}, cross: the paths that lead to these \
             vertices put {u} before {w}, so the first edge must not end after the second, yet they put {v} after {x}"
        );
    }
    settle::ranks(input, forced, edges, budget)
}

impl Graph {
    /// Finds a Wheeler order and indexes the graph. Also returns each vertex's rank in that order,
    /// which is its number in the index.
    ///
    /// Fails with [`Error::NotWheeler`](crate::Error::NotWheeler), naming vertices or edges, if
    /// there is no such order. Forests and deterministic graphs with one source take O(m log n) time.
    /// Parts of other graphs may need a search, which fails with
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
        Self::from_named_edges(edges, None, encoding, budget)
    }

    fn from_named_edges(
        edges: Edges,
        names: Option<Names>,
        encoding: Encoding,
        budget: u64,
    ) -> Result<(Self, Vec<u64>)> {
        let input = Input::new(edges, names)?;
        let ranks = wheeler_ranks(&input, budget)?;
        drop(input);
        // Passes over the edges wait less for memory than a walk over the ordered vertices would.
        let rank = |vertex: u64| ranks[vertex as usize];
        let mut in_degrees = memory::filled(0, edges.vertices)?;
        edges.to.iter().for_each(|&target| in_degrees[rank(target) as usize] += 1);
        let keyed = |(&origin, &label)| u64::from(rank(origin)) << 32 | u64::from(label);
        let mut leaving = memory::collect(edges.from.iter().zip(edges.labels).map(keyed))?;
        leaving.sort_unstable();
        let mut out_degrees = memory::filled(0, edges.vertices)?;
        leaving.iter().for_each(|edge| out_degrees[(edge >> 32) as usize] += 1);
        let labels = memory::collect(leaving.into_iter().map(|edge| edge as u32))?;
        let graph = Self::from_arrays(&out_degrees, &in_degrees, &labels, encoding)?;
        Ok((graph, memory::collect(ranks.into_iter().map(u64::from))?))
    }
}
