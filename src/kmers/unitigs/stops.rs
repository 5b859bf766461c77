//! The vertices at which a walk has to look about, marked once so that each step tests a single bit.
//!
//! A vertex is *plain* if one k-mer enters it and one leaves, counting those of its twin and only those
//! that the mask keeps. Each k-mer that leaves any other vertex starts a path. A vertex is a *stop* if it has
//! a degree other than 1, a twin, or an in-edge that is padding or that the mask drops.

use super::super::{
    ids::{KmerIndex, Strands},
    is_kept,
    neighbours::{Fork, Oriented},
};
use crate::{
    Graph, Result, Sums,
    annotations::Twins,
    bits::ones,
    coordinates::{InEdge, KmerId, Position, Vertex},
    parallel,
    store::memory::{Grow, HugePageArray},
    sums::stream::{self, Stream},
};
use std::ops::Range;

/// The words of the stops that one task marks.
const WORDS_PER_TASK: usize = 1 << 14;

/// Where paths need not be unitigs, every so many in-edges end one. Those are scattered along any path, so none is
/// long enough to take much memory, or to be left walking alone. Each cut costs k steps.
const MEAN_PATH: usize = 1 << 12;

/// What is to be walked. Only unitigs come with their total counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Paths {
    Unitigs,
    /// Any that have each k-mer once; on both strands, it or its reverse complement.
    Any,
    /// Any that have each id once, as it is stored.
    Stored,
    /// The same, but no other in any layout, and without their letters.
    Fixed,
}

/// A graph's k-mers, or those that a mask keeps.
#[derive(Clone, Copy)]
pub(super) struct Kept<'a> {
    pub kmers: KmerIndex<'a>,
    pub mask: Option<&'a [u64]>,
    pub paths: Paths,
    /// The graph's. Paths stop at them even where they keep to the stored strands, or a cycle that leads on only
    /// through a twin would be left over, and cost a second walk.
    twins: Option<&'a Twins>,
    /// Whether paths keep to the stored strands, and may be cut anywhere.
    ends_anywhere: bool,
    /// Whether a path ends where its unitig [turns](super::turns), and another starts there.
    pub ends_at_turns: bool,
}

impl<'a> Kept<'a> {
    pub fn new(mut kmers: KmerIndex<'a>, mask: Option<&'a [u64]>, paths: Paths) -> Self {
        let twins = kmers.twins;
        // Of both strands, a unitig or its reverse complement is given, so the two must end alike.
        let ends_anywhere = match paths {
            Paths::Unitigs => false,
            Paths::Any => mask.is_none() && kmers.strands != Strands::Both,
            Paths::Stored | Paths::Fixed => mask.is_none(),
        };
        if ends_anywhere {
            kmers.strands = Strands::One;
            kmers.twins = None;
        }
        if paths != Paths::Unitigs {
            kmers.counts = None;
        }
        Self { kmers, mask, paths, twins, ends_anywhere, ends_at_turns: false }
    }

    /// Whether a path goes on through a merge if it comes by the first in-edge. That needs a slot for each edge.
    fn passes_merges(&self) -> bool {
        self.ends_anywhere && self.paths != Paths::Fixed && self.kmers.layout.slot_shift() == 0
    }

    #[inline]
    pub fn has(&self, id: KmerId) -> bool {
        self.mask.is_none_or(|mask| is_kept(mask, id.0))
    }

    fn only_of(&self, fork: Fork) -> Option<Oriented> {
        let mut kept = fork.kmers().iter().copied().filter(|kmer| self.has(kmer.id));
        kept.next().filter(|kmer| !kmer.is_palindrome && kept.next().is_none())
    }

    /// The k-mer that goes on from `vertex`, on one strand or the other, if the vertex is plain.
    pub fn only_way(&self, vertex: Vertex, is_reversed: bool) -> Option<Oriented> {
        let twin = self.kmers.twin(vertex);
        if twin.is_some_and(|twin| twin.vertex == vertex) {
            return None;
        }
        // Where merges are passed, only a cycle that is left over asks.
        if !self.passes_merges() {
            self.only_of(self.kmers.fork(vertex, twin, !is_reversed))?;
        }
        self.only_of(self.kmers.fork(vertex, twin, is_reversed))
    }
}

/// The first k-mers of some paths, in order.
#[derive(Default)]
pub(super) struct Starts {
    /// Each with the index of its origin in `origins`.
    pub kmers: Vec<(Oriented, usize)>,
    /// An edge into each.
    pub origins: Vec<u64>,
    /// Whether that is a k-mer.
    pub are_entered: Vec<bool>,
    /// If a unitig turns there, its k-mer that leaves the twin.
    pub turns: Vec<Option<KmerId>>,
}

pub(super) struct Stops {
    /// A bit for each slot of the layout.
    pub bits: HugePageArray<u64>,
    /// Whether no stop is plain, so that a path ends at the first that it meets.
    pub end_paths: bool,
    /// Whether some unitig turns onto the other strand.
    pub has_turns: bool,
}

impl std::fmt::Debug for Stops {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stops").finish_non_exhaustive()
    }
}

/// Calls `visit` with the positions among `some` at which `sums` has a value other than 1.
fn each_unusual(sums: &Sums, some: Range<u64>, mut visit: impl FnMut(u64)) -> Result<()> {
    let len = some.end.min(sums.len()).saturating_sub(some.start);
    let values = stream::from_reads(len, |start, piece| sums.read(some.start + start, piece));
    let visit = |position, _| {
        visit(some.start + position);
        Ok(())
    };
    <dyn Stream>::each_unusual(&values, 1, visit).map(drop)
}

/// Marks the stops among the slots from `first_slot` on, as far as it has words for.
struct Marker<'a> {
    kept: Kept<'a>,
    first_slot: u64,
    words: &'a mut [u64],
}

impl Marker<'_> {
    #[inline]
    fn mark(&mut self, Position(edge): Position) {
        let slot = (edge >> self.kept.kmers.layout.slot_shift()).wrapping_sub(self.first_slot);
        if let Some(word) = self.words.get_mut((slot / 64) as usize) {
            *word |= 1 << (slot % 64);
        }
    }

    fn mark_vertex(&mut self, vertex: Vertex) {
        self.kept.kmers.layout.entering(vertex).take(4).for_each(|edge| self.mark(edge));
    }

    /// Says whether a path may turn onto the other strand at one of them.
    fn mark_all(&mut self) -> Result<bool> {
        let KmerIndex { layout, is_kmer, .. } = self.kept.kmers;
        let in_edges = layout.in_edges_of(self.first_slot..self.first_slot + 64 * self.words.len() as u64);
        if in_edges.is_empty() {
            return Ok(false);
        }
        // Only a damaged graph has more than this, of any kind.
        let bounded =
            |start: u64, end: u64| start..end.min(start.saturating_add(256 * WORDS_PER_TASK as u64));
        let in_edges = bounded(in_edges.start, in_edges.end);
        let target = |in_edge| layout.in_degrees().search_clamped(in_edge);
        let vertices = bounded(target(in_edges.start), target(in_edges.end - 1).saturating_add(1));
        each_unusual(layout.out_degrees(), vertices.clone(), |vertex| self.mark_vertex(Vertex(vertex)))?;
        each_unusual(layout.in_degrees(), vertices.clone(), |vertex| {
            let edges = layout.entering(Vertex(vertex)).take(4);
            edges.skip(self.kept.passes_merges().into()).for_each(|edge| self.mark(edge));
        })?;
        if self.kept.ends_anywhere {
            let first = in_edges.start.next_multiple_of(MEAN_PATH as u64);
            (first..in_edges.end)
                .step_by(MEAN_PATH)
                .for_each(|in_edge| self.mark(layout.edge(InEdge(in_edge))));
        }
        // Between two edges of padding, ids and in-edges rise together.
        let mut next = (in_edges.start, is_kmer.sum_or_total(in_edges.start).min(is_kmer.total()));
        each_unusual(is_kmer, in_edges.clone(), |padding| {
            self.mark(layout.edge(InEdge(padding)));
            self.mark_dropped(next.0..padding, next.1);
            next = (padding + 1, next.1 + (padding - next.0));
        })?;
        self.mark_dropped(next.0..in_edges.end, next.1);
        Ok(self.mark_twins(vertices))
    }

    /// Marks what the mask drops of some in-edges that are k-mers, whose ids start at `first_id`.
    fn mark_dropped(&mut self, in_edges: Range<u64>, first_id: u64) {
        let Kept { kmers, mask, .. } = self.kept;
        let ids = first_id..first_id + in_edges.end.saturating_sub(in_edges.start);
        let words = mask.unwrap_or_default().iter().skip((ids.start / 64) as usize);
        for (first, word) in (ids.start / 64 * 64..ids.end).step_by(64).zip(words) {
            let own = !word & !0 << ids.start.saturating_sub(first);
            for id in ones(own).map(|bit| first + bit as u64).take_while(|&id| id < ids.end) {
                self.mark(kmers.layout.edge(InEdge(in_edges.start + (id - first_id))));
            }
        }
    }

    /// Says whether a path turns at any of them.
    fn mark_twins(&mut self, vertices: Range<u64>) -> bool {
        let kept = self.kept;
        let layout = kept.kmers.layout;
        let Some(twins) = kept.twins else { return false };
        let mut turns = false;
        for vertex in twins.within(vertices.start..vertices.end.min(layout.vertex_count())) {
            let edge = layout.first_into(vertex);
            self.mark(edge);
            if kept.ends_anywhere || turns {
                continue;
            }
            // Its twin has a k-mer too, which makes three unless this vertex lacks one, or the mask drops some.
            let may_turn =
                kept.mask.is_some() || layout.leaving(vertex).len() == 0 || kept.kmers.id(edge).is_none();
            let ways = || kept.only_way(vertex, false).zip(kept.only_way(vertex, true));
            turns = may_turn && ways().is_some_and(|(on, back)| on.is_reversed == back.is_reversed);
        }
        turns
    }
}

impl Graph {
    /// Calls `visit`, on any thread, with the id of each k-mer that ends a path of [`Paths::Fixed`], but for cycles.
    pub(crate) fn each_path_end(&self, threads: usize, visit: &(dyn Fn(u64) + Sync)) -> Result<()> {
        let kmers = self.kmer_index()?;
        let mut stops = Stops::find(Kept::new(kmers, None, Paths::Fixed), threads)?;
        let visit_words = |first: usize, words: &mut [u64]| {
            let slots =
                (first..).zip(&*words).flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit));
            for in_edge in slots.flat_map(|slot| kmers.layout.in_edges_of(slot as u64..slot as u64 + 1)) {
                let (before, after) = kmers.is_kmer.sum_range(in_edge);
                (before..after).for_each(visit);
            }
            Ok(())
        };
        parallel::map_chunks(threads, &mut stops.bits, WORDS_PER_TASK, &visit_words).map(drop)
    }
}

impl Stops {
    pub fn find(kept: Kept, threads: usize) -> Result<Self> {
        let mut bits = HugePageArray::zeros(kept.kmers.layout.slot_count().div_ceil(64) as usize)?;
        let turns = parallel::map_chunks(threads, &mut bits, WORDS_PER_TASK, &|first, words| {
            Marker { kept, first_slot: 64 * first as u64, words }.mark_all()
        })?;
        let has_turns = turns.contains(&true);
        Ok(Self { bits, end_paths: kept.mask.is_none() && !has_turns, has_turns })
    }

    /// Makes a stop of the target of `edge`, plain or not.
    pub fn add(&mut self, kept: Kept, edge: Position) {
        Marker { kept, first_slot: 0, words: &mut self.bits }.mark(edge);
        self.end_paths = false;
    }

    /// The end of the shortest stretch of words from `first` on that has `wanted` marks, within `lens`.
    pub fn end_of_stretch(&self, first: usize, lens: Range<usize>, wanted: usize) -> usize {
        let mut marks = 0;
        let mut end = first;
        for word in self.bits[first..].iter().take(lens.end.max(lens.start)) {
            if marks >= wanted && end - first >= lens.start {
                break;
            }
            marks += word.count_ones() as usize;
            end += 1;
        }
        end
    }

    /// The k-mers that start a path, as they are stored, at the vertices whose first slots are in `words`.
    pub fn starts(&self, kept: Kept, words: Range<usize>) -> Result<Starts> {
        let (kmers, layout) = (kept.kmers, kept.kmers.layout);
        let mut starts = Starts::default();
        let slots_in = |word: usize| ones(self.bits[word]).map(move |bit| (64 * word + bit) as u64);
        for edge in words.flat_map(slots_in).map(|slot| Position(slot << layout.slot_shift())) {
            let vertex = layout.target(edge);
            if layout.first_into(vertex) != edge {
                continue;
            }
            let before = starts.kmers.len();
            for (symbol, edge) in layout.leaving(vertex).take(4) {
                if let Some(id) = kmers.id(edge).filter(|&id| kept.has(id)) {
                    starts.kmers.try_push((kmers.numbered(symbol, edge, id), starts.origins.len()))?;
                }
            }
            let found = starts.kmers.len() - before;
            let back = (found == 1 && !self.end_paths).then(|| kept.only_way(vertex, true)).flatten();
            if back.is_some_and(|back| back.is_reversed || !kept.ends_at_turns) {
                starts.kmers.pop();
            } else if found > 0 {
                starts.turns.try_push(back.map(|back| back.id))?;
                starts.origins.try_push(edge.0)?;
                starts.are_entered.try_push(kmers.id(edge).is_some())?;
            }
        }
        Ok(starts)
    }
}
