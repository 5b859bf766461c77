//! The colour sets along some sequences.
//!
//! A sequence's k-mers come in *stretches* that are present on one strand. Read as they are stored, each follows the one
//! before. So a stretch falls into *segments* of one set each, which end at its marks and at its end. Only the last can
//! need a walk.

use super::{
    super::lookup::{Answer, REVERSED_EDGE},
    walks::Walks,
};
use crate::{
    ABSENT, Graph, Result,
    annotations::Colours,
    bits::ones,
    coordinates::InEdge,
    graph::search::LANES,
    store::memory::{self, Grow},
};

#[derive(Default)]
pub(super) struct Segments {
    /// The edge of each window, and then the in-edges of the stretches, end to end.
    edges: Vec<u64>,
    /// A bit for each of those that ends a stretch.
    stretch_ends: Vec<u64>,
    /// How many k-mers are present up to the end of each sequence.
    sequence_ends: Vec<usize>,
    /// For each segment: the same, and its set.
    ends: Vec<usize>,
    sets: Vec<u32>,
    /// The segments that have been taken, and their k-mers.
    taken: usize,
    taken_kmers: usize,
}

/// Each of `marks` is a segment and the rank of the mark at its end.
#[inline]
fn read_marks(colours: &Colours, marks: &[(usize, u64)], sets: &mut [u32]) {
    for &(segment, rank) in marks {
        sets[segment] = colours.set_of_mark(rank);
    }
}

impl Segments {
    pub fn find(&mut self, graph: &Graph, sequences: &[u8], offsets: &[u64]) -> Result<()> {
        let kmers = graph.kmer_index()?;
        let colours = graph.colours()?;
        let windows = graph.kmers_in(offsets, sequences.len())?;
        memory::resize(&mut self.edges, windows, 0)?;
        kmers.look_up(sequences, offsets, Answer::Edge, &mut self.edges);
        self.join_stretches(offsets, kmers.k)?;
        memory::resize(&mut self.sets, windows, 0)?;
        self.ends.clear();
        self.ends.try_grow(windows)?;
        self.taken = 0;
        self.taken_kmers = 0;
        let present = self.sequence_ends.last().copied().unwrap_or(0);
        let mut walks = Walks::new(kmers, colours, &mut self.sets);
        let mut ranks = [0; LANES];
        // The marks of the word before, whose sets are being prefetched.
        let mut waiting = [(0, 0); LANES];
        let mut waiting_len = 0;
        for (word, in_edges) in self.edges[..present].chunks_mut(LANES).enumerate() {
            kmers.layout.to_in_edges(in_edges);
            let marked = colours.marks.is_marked.ones_among(in_edges, &mut ranks);
            read_marks(colours, &waiting[..std::mem::take(&mut waiting_len)], walks.sets);
            for index in ones(marked | self.stretch_ends[word]) {
                match marked >> index & 1 {
                    1 => {
                        colours.marks.numbers.prefetch(ranks[index]);
                        waiting[waiting_len] = (self.ends.len(), ranks[index]);
                        waiting_len += 1;
                    }
                    _ => walks.begin(InEdge(in_edges[index]), self.ends.len()),
                }
                self.ends.push(LANES * word + index + 1);
            }
        }
        walks.finish();
        read_marks(colours, &waiting[..waiting_len], &mut self.sets);
        Ok(())
    }

    /// Moves the stretches to the front of `edges`, each in the order in which it is stored.
    fn join_stretches(&mut self, offsets: &[u64], k: usize) -> Result<()> {
        self.stretch_ends.clear();
        memory::resize(&mut self.stretch_ends, self.edges.len().div_ceil(LANES), 0)?;
        self.sequence_ends.clear();
        let mut start = 0;
        let mut joined = 0;
        for pair in offsets.windows(2) {
            let end = start + ((pair[1] - pair[0]) as usize).saturating_sub(k - 1);
            while start < end {
                let first = self.edges[start];
                let is_alike = |&&edge: &&u64| edge ^ first < REVERSED_EDGE;
                let len = self.edges[start..end].iter().take_while(is_alike).count();
                if first != ABSENT {
                    self.edges.copy_within(start..start + len, joined);
                    if first & REVERSED_EDGE != 0 {
                        let stretch = &mut self.edges[joined..joined + len];
                        stretch.reverse();
                        stretch.iter_mut().for_each(|edge| *edge ^= REVERSED_EDGE);
                    }
                    joined += len;
                    self.stretch_ends[(joined - 1) / LANES] |= 1 << ((joined - 1) % LANES);
                }
                start += len;
            }
            self.sequence_ends.try_push(joined)?;
        }
        Ok(())
    }

    /// Adds each set of the next sequence, which has this index, to `met`, with some of its k-mers.
    pub fn take(&mut self, sequence: usize, met: &mut Vec<(u32, u64)>) -> Result<()> {
        while self.taken_kmers < self.sequence_ends[sequence] {
            let set = self.sets[self.taken];
            let count = (self.ends[self.taken] - self.taken_kmers) as u64;
            match met.last_mut() {
                Some((latest, so_far)) if *latest == set => *so_far += count,
                _ => met.try_push((set, count))?,
            }
            self.taken_kmers = self.ends[self.taken];
            self.taken += 1;
        }
        Ok(())
    }
}
