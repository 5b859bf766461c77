//! From k-mers without a mark to the numbers of their colour sets, by walking to the next mark.

use super::super::ids::KmerIndex;
use crate::{
    annotations::Colours,
    bits::{cpu::on_cpu, ones},
    coordinates::{InEdge, Position},
    graph::search::{LANES, Row},
};

/// Up to 64 walks that step together, and the list of sets that they fill in.
pub(super) struct Walks<'a> {
    kmers: KmerIndex<'a>,
    colours: &'a Colours,
    pub sets: &'a mut [u32],
    /// For each walk: where it has got to, its index in `sets`, and its steps.
    edges: [u64; LANES],
    owners: [usize; LANES],
    steps: [u32; LANES],
    len: usize,
}

impl<'a> Walks<'a> {
    #[inline]
    pub fn new(kmers: KmerIndex<'a>, colours: &'a Colours, sets: &'a mut [u32]) -> Self {
        Self { kmers, colours, sets, edges: [0; LANES], owners: [0; LANES], steps: [0; LANES], len: 0 }
    }

    /// By the time of [`finish`](Self::finish), `sets[owner]` will be that of a k-mer without a mark.
    pub fn begin(&mut self, in_edge: InEdge, owner: usize) {
        // What a walk finds in a graph with one set, which has no marks.
        self.sets[owner] = 0;
        if self.colours.marks.spacing <= 1 {
            return;
        }
        while self.len == LANES {
            self.step_paths();
        }
        let edge = self.kmers.layout.edge(in_edge);
        self.kmers.layout.prefetch_target(edge);
        self.edges[self.len] = edge.0;
        self.owners[self.len] = owner;
        self.steps[self.len] = 0;
        self.len += 1;
    }

    fn step_paths(&mut self) {
        let marks = &self.colours.marks;
        let len = std::mem::take(&mut self.len);
        let mut row = Row::EMPTY;
        follow(self.kmers, &self.edges[..len], &mut row);
        // The walks' own column is free until they are moved up.
        let in_edges = &mut self.edges[..len];
        in_edges.copy_from_slice(&row.edges[..len]);
        self.kmers.layout.to_in_edges(in_edges);
        let mut ranks = [0; LANES];
        let marked = marks.is_marked.ones_among(in_edges, &mut ranks);
        for lane in ones(marked) {
            self.sets[self.owners[lane]] = self.colours.set_of_mark(ranks[lane]);
        }
        for lane in 0..len {
            let steps = self.steps[lane] + 1;
            self.edges[self.len] = row.edges[lane];
            self.owners[self.len] = self.owners[lane];
            self.steps[self.len] = steps;
            self.len += usize::from((marked >> lane & 1 == 0) & (steps < marks.spacing));
        }
    }

    pub fn finish(&mut self) {
        while self.len > 0 {
            self.step_paths();
        }
    }
}

/// The set of one k-mer, from its in-edge.
pub(super) fn walk_alone(kmers: KmerIndex, colours: &Colours, mut in_edge: InEdge) -> u32 {
    let mut edge = kmers.layout.edge(in_edge);
    let mut row = Row::EMPTY;
    for _ in 0..colours.marks.spacing {
        // The step comes first, so that its wait for memory overlaps with that for the mark.
        follow(kmers, &[edge.0], &mut row);
        let mut rank = [0];
        if colours.marks.is_marked.ones_among(&[in_edge.0], &mut rank) != 0 {
            return colours.set_of_mark(rank[0]);
        }
        edge = Position(row.edges[0]);
        in_edge = kmers.layout.in_edge(edge);
    }
    0
}

/// Writes the edge after each of some to `row`. That means nothing for a marked one.
#[inline(never)]
pub(super) fn follow(kmers: KmerIndex, edges: &[u64], row: &mut Row) {
    on_cpu!(|cpu| kmers.layout.step_paths(cpu, None, edges, row));
}
