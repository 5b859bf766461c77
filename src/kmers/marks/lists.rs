//! The value of each k-mer of a list.
//!
//! Where the successor of a k-mer without a mark is its neighbour in the list, as along a read, it waits for that one's
//! answer instead of walking.

use super::{
    super::{ABSENT, ids::KmerIndex},
    Marked,
    walks::{self, Walks},
};
use crate::{
    coordinates::InEdge,
    graph::search::{LANES, Row},
};

/// Where a k-mer gets its value if it has no mark. It is an index of [`Marked::RESERVED`].
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Absent,
    Next,
    Previous,
    Walk,
}

impl KmerIndex<'_> {
    /// For any ids, which are shifted up by `strand_bits` and may be absent. A step from each shows which are neighbours.
    pub(in super::super) fn values_of_ids<M: Marked>(
        self,
        marked: &M,
        ids: &[u64],
        strand_bits: u32,
        values: &mut [M::Value],
    ) {
        let mut row = Row::EMPTY;
        self.resolve(marked, ids, strand_bits, values, |first, in_edges, sources| {
            let ids = &ids[first..][..in_edges.len()];
            let edges = &mut [0; LANES][..ids.len()];
            for (edge, &in_edge) in edges.iter_mut().zip(in_edges) {
                let position = self.layout.edge(InEdge(in_edge));
                self.layout.prefetch_target(position);
                *edge = position.0;
            }
            walks::follow(self, edges, &mut row);
            for (index, source) in sources.iter_mut().enumerate() {
                let leads_to =
                    |other: usize| edges.get(other) == Some(&row.edges[index]) && ids[other] != ABSENT;
                *source = match ids[index] {
                    ABSENT => Source::Absent,
                    _ if leads_to(index + 1) => Source::Next,
                    _ if leads_to(index.wrapping_sub(1)) => Source::Previous,
                    _ => Source::Walk,
                };
            }
        });
    }

    /// For the oriented ids of a path.
    pub(in super::super) fn values_along<M: Marked>(
        self,
        marked: &M,
        oriented: &[u64],
        values: &mut [M::Value],
    ) {
        let strand = |index: usize| oriented.get(index).map(|oriented| oriented % 2);
        self.resolve(marked, oriented, 1, values, |first, _, sources| {
            for (index, source) in (first..).zip(sources) {
                *source = match strand(index) {
                    Some(0) if strand(index + 1) == Some(0) => Source::Next,
                    Some(1) if strand(index.wrapping_sub(1)) == Some(1) => Source::Previous,
                    _ => Source::Walk,
                };
            }
        });
    }

    /// Finds the values of some ids, which are shifted up by `strand_bits`. `plan` gets the index of the first of some, and
    /// their in-edges. It writes each one's source.
    fn resolve<M: Marked>(
        self,
        marked: &M,
        ids: &[u64],
        strand_bits: u32,
        values: &mut [M::Value],
        mut plan: impl FnMut(usize, &[u64], &mut [Source]),
    ) {
        let mut walks = Walks::new(self, marked, values);
        for (first, ids) in (0..).step_by(LANES).zip(ids.chunks(LANES)) {
            let in_edges = &mut [0; LANES][..ids.len()];
            for (in_edge, &id) in in_edges.iter_mut().zip(ids).filter(|&(_, &id)| id != ABSENT) {
                *in_edge = self.is_kmer.search_clamped(id >> strand_bits);
            }
            let sources = &mut [Source::Absent; LANES][..ids.len()];
            plan(first, in_edges, sources);
            let mut ranks = [0; LANES];
            let has_mark = marked.marks().is_marked.ones_among(in_edges, &mut ranks);
            for (index, (&in_edge, &mut source)) in in_edges.iter().zip(sources).enumerate() {
                match source {
                    _ if source != Source::Absent && has_mark >> index & 1 == 1 => {
                        walks.values[first + index] = marked.value_of_mark(ranks[index])
                    }
                    Source::Walk => walks.begin(InEdge(in_edge), first + index),
                    _ => walks.values[first + index] = M::RESERVED[source as usize],
                }
            }
        }
        walks.finish();
        pass_on::<M>(values.iter_mut().rev(), Source::Next);
        pass_on::<M>(values.iter_mut(), Source::Previous);
    }
}

/// Gives each k-mer that waits for `source` its value, which follows from the one before it in `values`.
#[inline(always)]
fn pass_on<'a, M: Marked>(values: impl Iterator<Item = &'a mut M::Value>, source: Source)
where
    M::Value: 'a,
{
    let mut latest = M::Value::default();
    for value in values {
        if *value == M::RESERVED[source as usize] {
            // Only in a damaged graph do two wait for each other. They get a value all the same.
            *value =
                M::value_before(if M::RESERVED.contains(&latest) { M::Value::default() } else { latest }, 1);
        }
        latest = *value;
    }
}
