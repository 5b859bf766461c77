//! The colour set of each k-mer of a list.
//!
//! A k-mer without a mark has the set of its successor. Where that is its neighbour in the list, as along a read, it
//! waits for that one's answer instead of walking.

use super::{
    super::{ABSENT, ids::KmerIndex},
    walks::{self, Walks},
};
use crate::{
    annotations::Colours,
    coordinates::InEdge,
    graph::search::{LANES, Row},
};

/// The set of a k-mer that is not in the graph.
pub const NO_SET: u32 = u32::MAX;

/// These stand for a set that is not known yet, and say where a k-mer without a mark gets it.
const AS_NEXT: u32 = NO_SET - 1;
const AS_PREVIOUS: u32 = NO_SET - 2;
const BY_WALKING: u32 = NO_SET - 3;

impl KmerIndex<'_> {
    /// For any ids, which may be absent. A step from each shows which are neighbours.
    pub(super) fn sets_of_ids(self, colours: &Colours, ids: &[u64], sets: &mut [u32]) {
        let mut row = Row::EMPTY;
        self.resolve(colours, ids, 0, sets, |first, in_edges, sets| {
            let ids = &ids[first..][..in_edges.len()];
            let edges = &mut [0; LANES][..ids.len()];
            for (edge, &in_edge) in edges.iter_mut().zip(in_edges) {
                let position = self.layout.edge(InEdge(in_edge));
                self.layout.prefetch_target(position);
                *edge = position.0;
            }
            walks::follow(self, edges, &mut row);
            for (index, set) in sets.iter_mut().enumerate() {
                let leads_to =
                    |other: usize| edges.get(other) == Some(&row.edges[index]) && ids[other] != ABSENT;
                *set = match ids[index] {
                    ABSENT => NO_SET,
                    _ if leads_to(index + 1) => AS_NEXT,
                    _ if leads_to(index.wrapping_sub(1)) => AS_PREVIOUS,
                    _ => BY_WALKING,
                };
            }
        });
    }

    /// For the oriented ids of a path.
    pub(in super::super) fn sets_along(self, colours: &Colours, oriented: &[u64], sets: &mut [u32]) {
        let strand = |index: usize| oriented.get(index).map(|oriented| oriented % 2);
        self.resolve(colours, oriented, 1, sets, |first, _, sets| {
            for (index, set) in (first..).zip(sets) {
                *set = match strand(index) {
                    Some(0) if strand(index + 1) == Some(0) => AS_NEXT,
                    Some(1) if strand(index.wrapping_sub(1)) == Some(1) => AS_PREVIOUS,
                    _ => BY_WALKING,
                };
            }
        });
    }

    /// Finds the sets of some ids, which are shifted up by `strand_bits`. `plan` gets the index of the first of some, and
    /// their in-edges. It writes a stand-in for each one's set.
    fn resolve(
        self,
        colours: &Colours,
        ids: &[u64],
        strand_bits: u32,
        sets: &mut [u32],
        mut plan: impl FnMut(usize, &[u64], &mut [u32]),
    ) {
        let mut walks = Walks::new(self, colours, sets);
        for (first, ids) in (0..).step_by(LANES).zip(ids.chunks(LANES)) {
            let in_edges = &mut [0; LANES][..ids.len()];
            for (in_edge, &id) in in_edges.iter_mut().zip(ids).filter(|&(_, &id)| id != ABSENT) {
                *in_edge = self.is_kmer.search_clamped(id >> strand_bits);
            }
            plan(first, in_edges, &mut walks.sets[first..][..ids.len()]);
            let mut ranks = [0; LANES];
            let marked = colours.marks.is_marked.ones_among(in_edges, &mut ranks);
            for (index, &in_edge) in in_edges.iter().enumerate() {
                match walks.sets[first + index] {
                    NO_SET => {}
                    _ if marked >> index & 1 == 1 => {
                        walks.sets[first + index] = colours.set_of_mark(ranks[index])
                    }
                    BY_WALKING => walks.begin(InEdge(in_edge), first + index),
                    _ => {}
                }
            }
        }
        walks.finish();
        // Only in a damaged graph do two wait for each other. They get a set all the same.
        let mut later = 0;
        for set in sets.iter_mut().rev() {
            *set = if *set == AS_NEXT { later } else { *set };
            later = *set;
        }
        let mut earlier = 0;
        for set in sets {
            *set = if *set == AS_PREVIOUS { earlier } else { *set };
            earlier = if *set == NO_SET { 0 } else { *set };
        }
    }
}
