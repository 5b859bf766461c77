//! From k-mers to the numbers of their colour sets.
//!
//! A k-mer without a mark has the set of its successor. Where that is its neighbour in a list, as along a read, it waits
//! for that one's answer. Any other walks to the next mark, together with up to 63 more.

use super::super::ids::Kmers;
use crate::{
    annotations::Colours,
    bits::cpu::on_cpu,
    graph::search::{LANES, Row},
};

/// The set of a k-mer that is not in the graph.
pub const NO_SET: u32 = u32::MAX;

/// These stand for a set that is not known yet, and say where a k-mer without a mark gets it.
pub(super) const AS_NEXT: u32 = NO_SET - 1;
pub(super) const AS_PREVIOUS: u32 = NO_SET - 2;
pub(super) const BY_WALKING: u32 = NO_SET - 3;

/// So many marks are asked for at once. More would be sent for in vain.
pub(super) const TOGETHER: usize = 64;

/// Says where each k-mer along a sequence gets its set. `strand` is `None` for an absent one, and else whether it is
/// read reversed.
#[inline(always)]
pub(super) fn link(kmers: &[u64], strand: impl Fn(u64) -> Option<bool>, sets: &mut [u32]) {
    let mut previous = None;
    let mut own = kmers.first().and_then(|&kmer| strand(kmer));
    for (index, set) in sets.iter_mut().enumerate() {
        let next = kmers.get(index + 1).and_then(|&kmer| strand(kmer));
        *set = match own {
            None => NO_SET,
            Some(false) if next == own => AS_NEXT,
            Some(true) if previous == own => AS_PREVIOUS,
            Some(_) => BY_WALKING,
        };
        (previous, own) = (own, next);
    }
}

/// Fills in a list of sets.
pub(super) struct Walks<'a> {
    kmers: Kmers<'a>,
    colours: &'a Colours,
    sets: &'a mut [u32],
    /// For each walk: where it has got to, its index in `sets`, and its steps.
    edges: [u64; LANES],
    owners: [usize; LANES],
    steps: [u32; LANES],
    len: usize,
}

impl<'a> Walks<'a> {
    /// Each of `sets` is one of the four constants.
    #[inline]
    pub fn new(kmers: Kmers<'a>, colours: &'a Colours, sets: &'a mut [u32]) -> Self {
        Self { kmers, colours, sets, edges: [0; LANES], owners: [0; LANES], steps: [0; LANES], len: 0 }
    }

    /// Takes the in-edges of up to [`TOGETHER`] k-mers, and the index of each one's set.
    pub fn add(&mut self, in_edges: &[u64], owners: &[usize]) {
        let marked = self.read_marks(in_edges, owners);
        for (index, &owner) in owners.iter().enumerate() {
            if (self.sets[owner] == BY_WALKING) & (marked >> index & 1 == 0) {
                self.begin(in_edges[index], owner);
            }
        }
    }

    /// Writes down the sets of those that are marked, and gives a bit for each of them.
    fn read_marks(&mut self, in_edges: &[u64], owners: &[usize]) -> u64 {
        let Colours { marks, sets, .. } = self.colours;
        let mut ranks = [0; TOGETHER];
        let mut marked = 0;
        marks.is_marked.units_of_each(in_edges, |index, (before, after)| {
            ranks[index % TOGETHER] = before;
            marked |= u64::from(before < after) << (index % TOGETHER);
        });
        for index in crate::bits::ones(marked) {
            let last = sets.count().saturating_sub(1);
            self.sets[owners[index]] = (marks.numbers.get(ranks[index]) as u32).min(last);
        }
        marked
    }

    fn begin(&mut self, in_edge: u64, owner: usize) {
        // What a walk finds in a graph with one set, which has no marks.
        self.sets[owner] = 0;
        if self.colours.marks.spacing <= 1 {
            return;
        }
        while self.len == LANES {
            self.stride();
        }
        let edge = self.kmers.layout.edge(in_edge);
        self.kmers.layout.prefetch_target(edge);
        self.edges[self.len] = edge;
        self.owners[self.len] = owner;
        self.steps[self.len] = 0;
        self.len += 1;
    }

    fn stride(&mut self) {
        let len = std::mem::take(&mut self.len);
        let mut row = Row::EMPTY;
        follow(self.kmers, &self.edges[..len], &mut row);
        let mut in_edges = row.edges;
        self.kmers.layout.to_in_edges(&mut in_edges[..len]);
        let owners = self.owners;
        let marked = self.read_marks(&in_edges[..len], &owners[..len]);
        for (lane, &owner) in owners[..len].iter().enumerate() {
            let steps = self.steps[lane] + 1;
            self.edges[self.len] = row.edges[lane];
            self.owners[self.len] = owner;
            self.steps[self.len] = steps;
            self.len += usize::from((marked >> lane & 1 == 0) & (steps < self.colours.marks.spacing));
        }
    }

    pub fn finish(&mut self) {
        while self.len > 0 {
            self.stride();
        }
        // Only in a damaged graph do two wait for each other. They get the first set.
        let mut later = 0;
        for set in self.sets.iter_mut().rev() {
            *set = if *set == AS_NEXT { later } else { *set };
            later = *set;
        }
        let mut earlier = 0;
        for set in self.sets.iter_mut() {
            *set = if *set == AS_PREVIOUS { earlier } else { *set };
            earlier = if *set == NO_SET { 0 } else { *set };
        }
    }
}

/// Writes the edge after each of some to `row`. That means nothing for a marked one.
#[inline(never)]
pub(super) fn follow(kmers: Kmers, edges: &[u64], row: &mut Row) {
    on_cpu!(|cpu| kmers.layout.stride(cpu, None, edges, row));
}
