//! Finds a Wheeler order of any labelled graph, or a reason why it has none.
//!
//! Refinement settles what every Wheeler order must agree on, which for a trie or a deterministic
//! graph with one source is everything. The remaining ties fall into parts that do not depend on each
//! other. A part is ordered at a guess, and only if that fails by the exact search, whose time can
//! be exponential: the problem is NP-complete (Gibney and Thankachan).

mod adjacency;
mod input;
mod parts;
mod refine;
mod search;
mod settle;
mod ties;

use crate::{Encoding, Graph, Result, error::fail, store::memory};
use adjacency::Adjacency;
pub use input::Edges;
use input::{Input, RankedEdge};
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
        fail!(
            NotWheeler,
            "edges {u} -> {v} and {w} -> {x}, both labelled {label}, cross: the paths that lead to these \
             vertices put {u} before {w}, but {x} before {v}"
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
        let input = Input::new(edges)?;
        let ranks = wheeler_ranks(&input, budget)?;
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
