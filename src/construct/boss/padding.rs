//! Finds a table's padding, and drops what is spare.
//!
//! The padding is the tree of the first k - 1 edges from the root. A build has only the branches that end at a vertex
//! which some k-mer leaves and none enters.

use super::table::{Edges, Table};
use crate::{Result, bits::ones, store::memory};

/// A count of the first edges is kept for every so many vertices.
const SAMPLE_RATE: usize = 32;

/// A bit for each letter that leaves it, its in-degree above those, and then whether its in-edge is padding.
#[derive(Clone, Copy)]
pub(super) struct Vertex(u8);

impl Vertex {
    const IN_EDGE: u8 = 1 << 4;
    const PADDED: u8 = 1 << 7;

    pub fn letters(self) -> u8 {
        self.0 & 15
    }

    pub fn in_degree(self) -> u32 {
        (self.0 >> 4 & 7).into()
    }

    pub fn is_padded(self) -> bool {
        self.0 & Self::PADDED != 0
    }
}

struct Pruner {
    edges: Vec<Edges>,
    /// For each sample of the vertices, the target of the next first edge with each letter.
    targets: Vec<[usize; 4]>,
    vertices: Vec<Vertex>,
}

impl Pruner {
    fn new(table: Table) -> Result<Self> {
        let mut vertices = memory::collect(table.vertices.iter().map(|edges| Vertex(edges.all())))?;
        let mut targets = memory::with_capacity(vertices.len().div_ceil(SAMPLE_RATE))?;
        let mut next = table.starts;
        for sample in table.vertices.chunks(SAMPLE_RATE) {
            targets.push(next);
            for edges in sample {
                for letter in ones(edges.all().into()) {
                    next[letter] += usize::from(edges.firsts() >> letter & 1);
                    vertices[next[letter] - 1].0 += Vertex::IN_EDGE;
                }
            }
        }
        Ok(Self { edges: table.vertices, targets, vertices })
    }

    /// The target of a first edge, which all padding is.
    fn target(&self, vertex: usize, letter: usize) -> usize {
        let earlier = &self.edges[vertex - vertex % SAMPLE_RATE..vertex];
        let passed = earlier.iter().filter(|edges| edges.firsts() >> letter & 1 != 0).count();
        self.targets[vertex / SAMPLE_RATE][letter] + passed
    }

    /// Drops the spare padding after a vertex that lacks so many letters. Says whether the padding into it is needed.
    fn prune(&mut self, vertex: usize, lacking: u32) -> bool {
        for letter in ones(self.edges[vertex].firsts().into()).filter(|_| lacking > 0) {
            let target = self.target(vertex, letter);
            if self.prune(target, lacking - 1) {
                self.vertices[target].0 |= Vertex::PADDED;
            } else {
                self.vertices[target].0 -= Vertex::IN_EDGE;
                self.vertices[vertex].0 ^= 1 << letter;
            }
        }
        self.vertices[vertex].letters() != 0 && self.vertices[vertex].in_degree() == 1
    }
}

/// The vertices that a build of the same k-mers has. The table must have been checked.
pub(super) fn needed_vertices(table: Table, k: u32) -> Result<Vec<Vertex>> {
    let has_root = table.has_root();
    let mut pruner = Pruner::new(table)?;
    if has_root {
        pruner.prune(0, k - 1);
    }
    pruner.vertices.retain(|vertex| vertex.0 != 0);
    Ok(pruner.vertices)
}
