//! The places of a list of k-mers, found by walking along it.
//!
//! The list is cut into *runs* of ids on one strand, and up to 64 runs are walked together. Along a read, the edge after
//! one k-mer's is the next one's, so only a run's first id is turned into an edge. Each mark on the way gives the places
//! before it, and those after it too unless it ends its stretch. Where the list leads elsewhere before any mark has come,
//! the walk goes on alone until one does.

use super::super::{ABSENT, ids::KmerIndex};
use crate::{
    annotations::{Marks, Place},
    bits::{cpu::on_cpu, ones, ones_from_top},
    coordinates::{InEdge, OrientedId},
    graph::search::{LANES, Row},
};

/// A short list is cut into runs this short, so that it fills more lanes. A shorter run would seldom have a mark.
const MIN_RUN: usize = 16;
/// A longer run would be left walking alone at the end of a list.
const MAX_RUN: usize = 256;

/// A run, and how far its walk has got.
#[derive(Clone, Copy, Default)]
struct Walk {
    /// The next entry of the list that has no k-mer of the walk yet, and how many are left from there on.
    index: usize,
    left: usize,
    /// 1, or -1 for ids that are odd: the edges lead towards the front of the list then.
    direction: isize,
    /// How many entries before `index` wait for a mark.
    waiting: usize,
    /// The steps since the walk has left the list. While it is 0, the walk is at the k-mer of `index`.
    beyond: u32,
    /// The place of the k-mer that the walk is at, if an earlier mark has told it.
    place: Option<Place>,
}

pub(super) struct Placer<'a> {
    kmers: KmerIndex<'a>,
    marks: &'a Marks,
    oriented: &'a [u64],
    places: &'a mut [u64],
    /// The entries from here on are in no run yet.
    next: usize,
    walks: [Walk; LANES],
    edges: [u64; LANES],
    in_edges: [u64; LANES],
    len: usize,
}

impl<'a> Placer<'a> {
    /// Writes a [`Place`] for each id that is not absent.
    pub fn run(kmers: KmerIndex<'a>, marks: &'a Marks, oriented: &'a [u64], places: &'a mut [u64]) {
        let walks = [Walk::default(); LANES];
        let placer = &mut Self {
            kmers,
            marks,
            oriented,
            places,
            next: 0,
            walks,
            edges: [0; LANES],
            in_edges: [0; LANES],
            len: 0,
        };
        loop {
            while placer.len < LANES && placer.add_run() {}
            if placer.len == 0 {
                return;
            }
            placer.step();
        }
    }

    /// False if none is left.
    fn add_run(&mut self) -> bool {
        let absent = self.oriented[self.next..].iter().take_while(|&&id| id == ABSENT).count();
        let start = self.next + absent;
        self.next = start;
        let Some(&first) = self.oriented.get(start) else { return false };
        let max_len = (self.oriented.len() / LANES).clamp(MIN_RUN, MAX_RUN);
        let is_alike = |&&id: &&u64| id != ABSENT && id % 2 == first % 2;
        let left = self.oriented[start..].iter().take(max_len).take_while(is_alike).count();
        self.next += left;
        let (index, direction) =
            if OrientedId(first).is_reversed() { (self.next - 1, -1) } else { (start, 1) };
        self.walks[self.len] = Walk { index, left, direction, ..Walk::default() };
        self.jump(self.len);
        self.len += 1;
        true
    }

    /// Puts a walk at the k-mer of its next entry.
    #[inline]
    fn jump(&mut self, lane: usize) {
        let walk = &mut self.walks[lane];
        walk.beyond = 0;
        walk.place = None;
        let in_edge = self.kmers.is_kmer.search_clamped(OrientedId(self.oriented[walk.index]).id().0);
        let edge = self.kmers.layout.edge(InEdge(in_edge));
        self.kmers.layout.prefetch_target(edge);
        self.edges[lane] = edge.0;
        self.in_edges[lane] = in_edge;
    }

    fn step(&mut self) {
        let (KmerIndex { layout, is_kmer, .. }, len) = (self.kmers, self.len);
        let mut ranks = [0; LANES];
        let marked = self.marks.is_marked.ones_among(&self.in_edges[..len], &mut ranks);
        ones(marked).for_each(|lane| self.marks.numbers.prefetch(ranks[lane]));
        let mut row = Row::EMPTY;
        let (edges, next) = (&self.edges[..len], &mut row);
        on_cpu!(|cpu| layout.step_paths(cpu, None, edges, next));
        self.edges = row.edges;
        self.in_edges = row.edges;
        layout.to_in_edges(&mut self.in_edges[..len]);
        let mut next_ids = self.in_edges;
        is_kmer.sum_each(&mut next_ids[..len], 0);

        for lane in ones(marked) {
            self.arrive(lane, Place(self.marks.numbers.get(ranks[lane])));
        }
        let mut lost = 0;
        for (lane, &next_id) in next_ids[..len].iter().enumerate() {
            lost |= u64::from(!self.advance(lane, next_id)) << lane;
        }
        // From the last, so that a lane that is moved has been seen to.
        for lane in ones_from_top(lost) {
            if self.walks[lane].left > 0 {
                self.jump(lane);
                continue;
            }
            self.len -= 1;
            self.walks[lane] = self.walks[self.len];
            self.edges[lane] = self.edges[self.len];
            self.in_edges[lane] = self.in_edges[self.len];
        }
    }

    /// Gives a walk the place of the k-mer that it is at, and the entries that wait theirs.
    #[inline]
    fn arrive(&mut self, lane: usize, place: Place) {
        let walk = &mut self.walks[lane];
        walk.place = Some(place);
        for passed in 1..=std::mem::take(&mut walk.waiting) as isize {
            let steps = passed + walk.beyond.saturating_sub(1) as isize;
            self.places[walk.index.wrapping_add_signed(-passed * walk.direction)] = place.moved(-steps).0;
        }
    }

    /// Moves a walk on to the k-mer after its own. False if that is of no use to it.
    #[inline(always)]
    fn advance(&mut self, lane: usize, next_id: u64) -> bool {
        let walk = &mut self.walks[lane];
        if walk.beyond > 0 {
            walk.beyond += 1;
            // Only in a damaged graph does no mark come.
            let goes_on = walk.waiting > 0 && walk.beyond <= self.marks.spacing;
            walk.waiting *= usize::from(goes_on);
            return goes_on;
        }
        let place = walk.place.unwrap_or_default();
        self.places[walk.index] = place.0;
        walk.waiting += usize::from(walk.place.is_none());
        walk.index = walk.index.wrapping_add_signed(walk.direction);
        walk.left -= 1;
        walk.place = walk.place.map(|place| place.moved(1));
        if walk.left > 0 && self.oriented[walk.index] / 2 == next_id && !place.ends_stretch() {
            return true;
        }
        walk.beyond = 1;
        walk.waiting > 0
    }
}
