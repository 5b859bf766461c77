//! Walking paths from their first k-mers.
//!
//! A vertex is *plain* if one k-mer enters it and one leaves, counting those of its twin and only those
//! that the mask keeps. Each k-mer that leaves any other vertex starts a path.

use super::{
    super::{
        ids::{Kmers, reverse_complement},
        is_kept,
        neighbours::{Fork, Oriented},
    },
    batch::Path,
};
use crate::{
    Result,
    bits::{
        Cpu,
        cpu::{self, on_cpu},
        ones,
    },
    error::fail,
    graph::{MOST_K, nucleotide_number},
    store::memory::{self, Grow},
};
use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

/// How many paths are walked in turn, so that their waits for memory overlap.
const LANES: usize = 32;
/// A path notes this many k-mers before it marks and counts them together.
const UNSETTLED: usize = 64;
/// So many vertices are tested at once for being plain, which most of a genome's are.
const BLOCK: usize = 16;

/// Stands for an id that was not worked out.
const UNNUMBERED: u64 = u64::MAX / 2;

/// What all threads share.
#[derive(Clone, Copy)]
pub(super) struct Walker<'a> {
    pub kmers: Kmers<'a>,
    pub keep: Option<&'a [u64]>,
    pub lists_kmers: bool,
    /// Whether to work out the id of each k-mer, and mark it as visited. Else only those at the ends of a
    /// path are right, which takes half the time, and no path may be a cycle.
    pub numbers_kmers: bool,
    /// A bit per k-mer.
    pub visited: &'a [AtomicU64],
    /// The steps taken so far, by which a damaged graph is kept from taking any number.
    pub steps: &'a AtomicU64,
}

/// A path, and how far it has got.
#[derive(Default)]
pub(super) struct Walk {
    pub path: Path,
    pub last: Oriented,
    pub is_cycle: bool,
    /// The symbol and the edge that follow `last`, if no other edge enters or leaves the vertex between,
    /// and whether it may be the only one into its target.
    ahead: Option<(u32, u64, bool)>,
    /// How many of `path.kmers` are marked and counted.
    settled: usize,
}

impl Walker<'_> {
    fn kept(&self, fork: &Fork) -> impl Iterator<Item = Oriented> {
        fork.kmers().iter().copied().filter(move |kmer| self.keep.is_none_or(|keep| is_kept(keep, kmer.id)))
    }

    /// The k-mer that goes on from `vertex`, on one strand or the other, if the vertex is plain.
    fn only_way(&self, vertex: u64, is_reversed: bool) -> Option<Oriented> {
        let twin = self.kmers.twin(vertex);
        let only = |is_reversed| {
            let fork = self.kmers.fork(vertex, twin, is_reversed);
            let mut kept = self.kept(&fork);
            kept.next().filter(|kmer| !kmer.is_palindrome && kept.next().is_none())
        };
        only(!is_reversed)
            .and_then(|_| only(is_reversed))
            .filter(|_| twin.is_none_or(|twin| twin.vertex != vertex))
    }

    /// Whether each of `vertices` is sure to be plain, given that one edge leaves each.
    fn are_plain(&self, Range { start, end }: Range<u64>) -> bool {
        let (ins, len) = (self.kmers.layout.in_degrees(), end - start);
        let edges = [start, end].map(|vertex| ins.sum_or_total(vertex));
        let ids = edges.map(|edge| self.kmers.is_kmer.sum_or_total(edge));
        // Only the root has no in-edge, so only it could hide a vertex with two.
        start > 0
            && [edges, ids].iter().all(|[start, end]| end.wrapping_sub(*start) == len)
            && self.kmers.twins.is_none_or(|twins| !twins.any_within(start, end))
            && self.keep.is_none_or(|keep| (ids[0]..ids[1]).all(|id| is_kept(keep, id)))
    }

    /// The k-mers that start a path at `vertices` as they are stored, each with its vertex.
    fn starts(&self, vertices: Range<u64>) -> Result<Vec<(u64, Oriented)>> {
        let (layout, mut starts, mut degrees) = (self.kmers.layout, Vec::new(), [0; 256 * BLOCK]);
        for first in vertices.clone().step_by(degrees.len()) {
            let degrees = &mut degrees[..(256 * BLOCK).min((vertices.end - first) as usize)];
            layout.out_degrees().read(first, degrees)?;
            for (first, degrees) in (first..).step_by(BLOCK).zip(degrees.chunks(BLOCK)) {
                let all_plain = self.are_plain(first..first + degrees.len() as u64);
                for (vertex, &degree) in (first..).zip(degrees) {
                    // If the mask drops the only out-edge, that starts no path either.
                    if degree == 0 || degree == 1 && (all_plain || self.are_plain(vertex..vertex + 1)) {
                        continue;
                    }
                    if self.only_way(vertex, false).is_some() {
                        continue;
                    }
                    for (symbol, edge) in layout.leaving(vertex).take(4) {
                        if self
                            .kmers
                            .id(edge)
                            .is_some_and(|id| self.keep.is_none_or(|keep| is_kept(keep, id)))
                        {
                            starts.try_push((vertex, self.kmers.forward((symbol, edge))))?;
                        }
                    }
                }
            }
        }
        Ok(starts)
    }

    /// Starts `walk` again, at `first`. Its letters are those of `vertex` and one more, unless it is reversed.
    fn begin(&self, walk: &mut Walk, first: Oriented, vertex: &[u8]) -> Result<()> {
        let path = &mut walk.path;
        path.letters.clear();
        path.letters.try_extend(vertex)?;
        path.kmers.clear();
        walk.ahead = None;
        (path.ends, path.total_count, walk.settled, walk.is_cycle) = ([first.id; 2], 0, 0, false);
        self.push(walk, first)
    }

    #[inline(always)]
    fn push(&self, walk: &mut Walk, kmer: Oriented) -> Result<()> {
        (walk.last, walk.path.ends[1]) = (kmer, kmer.id);
        walk.path.letters.try_push(b"ACGT"[usize::from(kmer.last.unwrap_or(0) % 4)])?;
        walk.path.kmers.try_push(kmer.number())?;
        if walk.path.kmers.len() - walk.settled == UNSETTLED { self.settle(walk) } else { Ok(()) }
    }

    /// Notes the edge after the last k-mer, where that is the only one into a vertex with nothing unusual.
    #[inline(always)]
    fn look_ahead(&self, cpu: impl Cpu, walk: &mut Walk, is_alone: bool) {
        let (layout, last) = (self.kmers.layout, walk.last);
        let has_twin = self.kmers.twins.is_some() && self.kmers.twin(layout.target(last.edge)).is_some();
        let is_usual = is_alone && !last.is_reversed && !has_twin;
        walk.ahead = if is_usual { layout.only_edge_after(cpu, last.edge) } else { None };
        if let Some((_, edge, _)) = walk.ahead {
            layout.prefetch_target(cpu, edge, self.numbers_kmers, false);
        }
    }

    /// Adds the next k-mer. False if there is none, and the path is complete.
    #[inline(always)]
    fn extend(&self, cpu: impl Cpu, walk: &mut Walk) -> Result<bool> {
        if let Some((symbol, edge, is_alone)) = walk.ahead {
            let id = if self.numbers_kmers { self.kmers.id_of_kmer(edge) } else { UNNUMBERED };
            if id != walk.path.ends[0] && self.keep.is_none_or(|keep| is_kept(keep, id)) {
                let last = Some(nucleotide_number(self.kmers.letter(symbol)));
                self.push(walk, Oriented { edge, id, last, ..Oriented::default() })?;
                self.look_ahead(cpu, walk, is_alone);
                return Ok(true);
            }
        }
        let (goes_on, layout) = (self.extend_anywhere(walk)?, self.kmers.layout);
        if goes_on {
            self.look_ahead(cpu, walk, layout.entering(layout.target(walk.last.edge)).len() == 1);
        }
        Ok(goes_on)
    }

    #[inline(never)]
    fn settle(&self, walk: &mut Walk) -> Result<()> {
        let (path, counts) = (&mut walk.path, self.kmers.counts);
        let ids = || path.kmers[walk.settled..].iter().map(|oriented| oriented / 2);
        // No k-mer is walked more than twice.
        if self.steps.fetch_add(ids().len() as u64, Relaxed) / 2 > self.kmers.count() {
            fail!(Corrupt, "the graph is damaged: its paths hold more k-mers than it has");
        }
        if !self.numbers_kmers {
            path.kmers.clear();
            return Ok(());
        }
        for id in ids() {
            cpu::prefetch(self.visited.as_ptr().wrapping_add(id as usize / 64).cast());
            counts.inspect(|counts| counts.prefetch(id));
        }
        for id in ids() {
            self.visited.get(id as usize / 64).map(|word| word.fetch_or(1 << (id % 64), Relaxed));
        }
        let count = counts.map_or(0, |counts| ids().map(|id| u64::from(counts.get(id))).sum());
        path.total_count = path.total_count.saturating_add(count);
        if !self.lists_kmers {
            path.kmers.clear();
        }
        walk.settled = path.kmers.len();
        Ok(())
    }

    /// The same at a branch, at a twin, at the edge of the mask, or on the other strand.
    #[inline(never)]
    fn extend_anywhere(&self, walk: &mut Walk) -> Result<bool> {
        if walk.last.id == UNNUMBERED {
            walk.path.ends[1] = self.kmers.id_of_kmer(walk.last.edge);
        }
        let (last, k) = (walk.last, self.kmers.k);
        let behind = last.is_reversed.then(|| self.kmers.layout.origin(last.edge));
        let next = match behind {
            Some((_, vertex)) => self.only_way(vertex, true),
            None => self.only_way(self.kmers.layout.target(last.edge), false),
        };
        walk.is_cycle = next.is_some_and(|next| next.id == walk.path.ends[0]);
        let next = next.filter(|_| !walk.is_cycle);
        if let Some((symbol, _)) = behind {
            // A reversed k-mer tells only its first letter. The last of a row is spelt, to fill in the rest.
            let (len, mut stored) = (walk.path.letters.len(), [self.kmers.letter(symbol); MOST_K as usize]);
            let stored = &mut stored[..if next.is_some_and(|next| next.is_reversed) { 1 } else { k }];
            if stored.len() == k {
                self.kmers.spell(&[last.edge], stored);
            }
            let letters = walk.path.letters[len - k..].iter_mut();
            letters.zip(reverse_complement(stored)).for_each(|(slot, letter)| *slot = letter);
        }
        match next {
            Some(next) => self.push(walk, next).map(|()| true),
            None => self.settle(walk).map(|()| false),
        }
    }

    /// Walks from `first` to the end of its path, or once round its cycle.
    pub fn walk_from(&self, first: Oriented, walk: &mut Walk) -> Result<()> {
        let (k, mut letters) = (self.kmers.k, [b'A'; MOST_K as usize]);
        if !first.is_reversed {
            self.kmers.spell(&[first.edge], &mut letters[..k]);
        }
        self.begin(walk, first, &letters[..k - 1])?;
        walk.path.letters[k - 1] = letters[k - 1];
        on_cpu!(|cpu| {
            while self.extend(cpu, walk)? {}
            Ok(())
        })
    }

    /// Extends all the walks until some are complete, and gives a bit for each of those.
    fn extend_all(&self, lanes: &mut [(usize, Walk)]) -> Result<u64> {
        on_cpu!(|cpu| loop {
            for (_, edge, _) in lanes.iter().filter_map(|(_, walk)| walk.ahead) {
                self.kmers.layout.prefetch_target(cpu, edge, self.numbers_kmers, true);
            }
            let mut complete = 0;
            for (lane, (_, walk)) in lanes.iter_mut().enumerate() {
                complete |= u64::from(!self.extend(cpu, walk)?) << lane;
            }
            if complete != 0 {
                return Ok(complete);
            }
        })
    }

    /// Walks the paths that start at `vertices`, and hands each to `take` with its place among them.
    pub fn walk_all(
        &self,
        vertices: Range<u64>,
        mut take: impl FnMut(usize, &mut Walk) -> Result<()>,
    ) -> Result<()> {
        let (starts, len) = (self.starts(vertices)?, self.kmers.k - 1);
        let (mut edges, by_vertex) = (Vec::new(), || starts.chunk_by(|one, other| one.0 == other.0));
        by_vertex().try_for_each(|same| edges.try_push(self.kmers.layout.first_into(same[0].0)))?;
        let mut letters = memory::filled(0, len * edges.len())?;
        self.kmers.spell(&edges, &mut letters);
        let spelt = by_vertex().zip(letters.chunks(len));
        let mut waiting =
            spelt.flat_map(|(same, vertex)| same.iter().map(move |&(_, first)| (first, vertex))).enumerate();

        let mut lanes = Vec::with_capacity(LANES);
        for (place, (first, vertex)) in waiting.by_ref().take(LANES) {
            let mut walk = Walk::default();
            self.begin(&mut walk, first, vertex)?;
            lanes.push((place, walk));
        }
        while !lanes.is_empty() {
            for lane in ones(self.extend_all(&mut lanes)?.reverse_bits()).map(|bit| 63 - bit) {
                let (place, walk) = &mut lanes[lane];
                take(*place, walk)?;
                match waiting.next() {
                    Some((next, (first, vertex))) => {
                        self.begin(walk, first, vertex).map(|()| *place = next)?
                    }
                    None => drop(lanes.swap_remove(lane)),
                }
            }
        }
        Ok(())
    }
}
