//! Walking paths from their first k-mers.
//!
//! Between [stops](super::stops), up to 64 paths stride together and leave only a trail of edges and symbols.
//! A path takes its letters and ids from the trail a stretch at a time. At a stop, and on the other strand, it
//! goes alone.

use super::{
    super::{ids::reverse_complement, neighbours::Oriented},
    batch::Path,
    stops::{Kept, Stops},
};
use crate::{
    Result,
    bits::{
        cpu::{self, on_cpu},
        ones,
    },
    error::fail,
    graph::{
        MOST_K, nucleotide_number,
        search::{LANES, Row},
    },
    store::memory::{self, Grow},
};
use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

/// The strides that a trail holds. More would push it out of the first-level cache.
const ROWS: usize = 32;
/// A walk adds its steps to the shared count when it has taken this many.
const UNCOUNTED: u64 = 1 << 12;

/// What all threads share.
#[derive(Clone, Copy)]
pub(super) struct Walker<'a> {
    pub kept: Kept<'a>,
    pub stops: &'a Stops,
    pub lists_kmers: bool,
    /// A bit per k-mer, to be set for each that is walked; or nothing.
    pub visited: &'a [AtomicU64],
    /// The steps taken so far, by which a damaged graph is kept from taking any number.
    pub steps: &'a AtomicU64,
}

/// A path, and how far it has got.
#[derive(Default)]
pub(super) struct Walk {
    pub path: Path,
    /// Between stops, only its edge is kept up.
    pub last: Oriented,
    pub is_cycle: bool,
    /// Its number among the paths that are walked together.
    pub place: usize,
    /// The row of the trail that holds `last`.
    row: usize,
    uncounted: u64,
}

/// The latest strides, with a column for each walk.
struct Trail {
    rows: Vec<Row>,
    latest: usize,
}

impl Trail {
    fn new() -> Result<Self> {
        Ok(Self { rows: memory::filled(Row::EMPTY, ROWS + 1)?, latest: 1 })
    }

    /// Lets `walk` stride on from its last k-mer.
    #[inline]
    fn enter(&mut self, lane: usize, walk: &mut Walk) {
        walk.row = self.latest;
        self.rows[self.latest].edges[lane] = walk.last.edge;
    }

    fn move_lane(&mut self, from: usize, to: usize) {
        for row in &mut self.rows[..=self.latest] {
            row.edges[to] = row.edges[from];
            row.symbols[to] = row.symbols[from];
        }
    }
}

impl Walker<'_> {
    fn needs_ids(&self) -> bool {
        self.lists_kmers || self.kept.kmers.counts.is_some() || !self.visited.is_empty()
    }

    fn count_steps(&self, walk: &mut Walk) -> Result<()> {
        // No k-mer is walked more than twice.
        if self.steps.fetch_add(std::mem::take(&mut walk.uncounted), Relaxed) / 2 > self.kept.kmers.count() {
            fail!(Corrupt, "the graph is damaged: its paths hold more k-mers than it has");
        }
        Ok(())
    }

    /// Lists, counts and marks some k-mers that have joined a path.
    #[inline]
    fn note_ids(&self, path: &mut Path, ids: &[u64], is_reversed: bool) -> Result<()> {
        if self.lists_kmers {
            path.kmers.make_room(ids.len())?;
            path.kmers.extend(ids.iter().map(|id| 2 * id + u64::from(is_reversed)));
        }
        if !self.visited.is_empty() {
            let word = |id: u64| id as usize / 64;
            ids.iter().for_each(|&id| cpu::prefetch(self.visited.as_ptr().wrapping_add(word(id)).cast()));
            for &id in ids {
                self.visited.get(word(id)).map(|word| word.fetch_or(1 << (id % 64), Relaxed));
            }
        }
        if let Some(counts) = self.kept.kmers.counts {
            ids.iter().for_each(|&id| counts.prefetch(id));
            let count = ids.iter().map(|&id| u64::from(counts.get(id))).sum();
            path.total_count = path.total_count.saturating_add(count);
        }
        Ok(())
    }

    /// Starts `walk` again, at `first`. Its letters are those of `vertex` and one more, unless it is reversed.
    fn begin(&self, walk: &mut Walk, first: Oriented, vertex: &[u8]) -> Result<()> {
        walk.path.letters.clear();
        walk.path.letters.try_extend(vertex)?;
        walk.path.kmers.clear();
        walk.path.ends[0] = first.id;
        walk.path.total_count = 0;
        walk.is_cycle = false;
        self.push(walk, first)
    }

    fn push(&self, walk: &mut Walk, kmer: Oriented) -> Result<()> {
        walk.last = kmer;
        walk.path.ends[1] = kmer.id;
        walk.path.letters.try_push(b"ACGT"[usize::from(kmer.last.unwrap_or(0) % 4)])?;
        walk.uncounted += 1;
        if walk.uncounted >= UNCOUNTED {
            self.count_steps(walk)?;
        }
        self.note_ids(&mut walk.path, &[kmer.id], kmer.is_reversed)
    }

    /// Adds the k-mers that a lane has in the rows after the walk's own, up to and with `last_row`.
    #[inline]
    fn catch_up(&self, walk: &mut Walk, trail: &Trail, lane: usize, last_row: usize) -> Result<()> {
        let (kmers, lane) = (self.kept.kmers, lane % LANES);
        let Some(rows @ [.., last]) = trail.rows.get(walk.row + 1..=last_row) else { return Ok(()) };
        let letters =
            [0, 1, 2, 3].map(|symbol| b"ACGT"[usize::from(nucleotide_number(kmers.letter(symbol)))]);
        walk.path.letters.make_room(rows.len())?;
        walk.path.letters.extend(rows.iter().map(|row| letters[usize::from(row.symbols[lane] % 4)]));
        walk.last.edge = last.edges[lane];
        walk.row = last_row;
        walk.uncounted += rows.len() as u64;
        if walk.uncounted >= UNCOUNTED {
            self.count_steps(walk)?;
        }
        if !self.needs_ids() {
            return Ok(());
        }
        let ids = &mut [0; ROWS][..rows.len()];
        ids.iter_mut().zip(rows).for_each(|(id, row)| *id = row.edges[lane]);
        kmers.ids_of_kmers(ids);
        self.note_ids(&mut walk.path, ids, false)
    }

    /// Takes the one k-mer that goes on from a stop, or along the other strand. False if the path is complete.
    #[inline(never)]
    fn step_alone(&self, walk: &mut Walk) -> Result<bool> {
        let (kmers, last) = (self.kept.kmers, walk.last);
        let behind = last.is_reversed.then(|| kmers.layout.origin(last.edge));
        let next = match behind {
            Some((_, vertex)) => self.kept.only_way(vertex, true),
            None => self.kept.only_way(kmers.layout.target(last.edge), false),
        };
        walk.is_cycle = next.is_some_and(|next| next.id == walk.path.ends[0]);
        let next = next.filter(|_| !walk.is_cycle);
        if let Some((symbol, _)) = behind {
            // A reversed k-mer tells only its first letter. The last of a row is spelt, to fill in the rest.
            let mut stored = [kmers.letter(symbol); MOST_K as usize];
            let stored = &mut stored[..if next.is_some_and(|next| next.is_reversed) { 1 } else { kmers.k }];
            if stored.len() == kmers.k {
                kmers.spell(&[last.edge], stored);
            }
            let start = walk.path.letters.len() - kmers.k;
            let letters = walk.path.letters[start..].iter_mut();
            letters.zip(reverse_complement(stored)).for_each(|(slot, letter)| *slot = letter);
        }
        next.map_or(Ok(false), |next| self.push(walk, next).map(|()| true))
    }

    /// Steps alone until the last k-mer is read as it is stored. False if the path is complete first.
    fn reach_stored_strand(&self, walk: &mut Walk) -> Result<bool> {
        while walk.last.is_reversed {
            if !self.step_alone(walk)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For a lane whose edge before the latest stride enters a stop. False if its path is complete.
    #[inline]
    fn pass_stop(&self, walk: &mut Walk, trail: &Trail, lane: usize) -> Result<bool> {
        let (kmers, row) = (self.kept.kmers, trail.latest - 1);
        let id = kmers.id_of_kmer(trail.rows[row].edges[lane]);
        // The stride took that edge on trust.
        walk.is_cycle = row > walk.row && id == walk.path.ends[0];
        if walk.is_cycle || !self.kept.has(id) {
            self.catch_up(walk, trail, lane, row - 1)?;
            walk.last.id = kmers.id_of_kmer(walk.last.edge);
            walk.path.ends[1] = walk.last.id;
            return Ok(false);
        }
        self.catch_up(walk, trail, lane, row)?;
        walk.last.id = id;
        walk.path.ends[1] = id;
        Ok(!self.stops.end_paths && self.step_alone(walk)? && self.reach_stored_strand(walk)?)
    }

    /// Strides until some of the first `count` lanes stop, or the trail is full. Gives a bit for each of those.
    fn stride_on(&self, trail: &mut Trail, count: usize) -> u64 {
        let (layout, stops) = (self.kept.kmers.layout, &self.stops.bits[..]);
        on_cpu!(|cpu| loop {
            let (earlier, later) = trail.rows.split_at_mut(trail.latest + 1);
            let stopped = layout.stride(cpu, stops, &earlier[trail.latest].edges[..count], &mut later[0]);
            trail.latest += 1;
            if stopped != 0 || trail.latest == ROWS {
                return stopped;
            }
        })
    }

    /// Takes `walks` to their ends. `renew` gets each that is complete, and says whether it has begun it again.
    fn walk_together(
        &self,
        mut walks: &mut [Walk],
        mut renew: impl FnMut(&mut Walk) -> Result<bool>,
    ) -> Result<()> {
        let mut trail = Trail::new()?;
        for (lane, walk) in walks.iter_mut().enumerate() {
            trail.enter(lane, walk);
        }
        while !walks.is_empty() {
            let stopped = self.stride_on(&mut trail, walks.len());
            // From the last, so that a lane that is moved has been seen to.
            for lane in ones(stopped.reverse_bits()).map(|bit| 63 - bit) {
                let walk = &mut walks[lane];
                if self.pass_stop(walk, &trail, lane)? || renew(walk)? {
                    self.kept.kmers.layout.prefetch_stride(&self.stops.bits, walk.last.edge);
                    trail.enter(lane, walk);
                    continue;
                }
                self.count_steps(walk)?;
                let last = walks.len() - 1;
                trail.move_lane(last, lane);
                walks.swap(last, lane);
                walks = &mut walks[..last];
            }
            if trail.latest == ROWS {
                for (lane, walk) in walks.iter_mut().enumerate() {
                    self.catch_up(walk, &trail, lane, ROWS - 1)?;
                    walk.row -= ROWS - 1;
                }
                trail.rows[1] = trail.rows[ROWS];
                trail.latest = 1;
            }
        }
        Ok(())
    }

    /// Walks from `first` to the end of its path, or once round its cycle. For that, its target must be a stop.
    pub fn walk_from(&self, first: Oriented, walk: &mut Walk) -> Result<()> {
        let (kmers, k) = (self.kept.kmers, self.kept.kmers.k);
        let mut letters = [b'A'; MOST_K as usize];
        if !first.is_reversed {
            kmers.spell(&[first.edge], &mut letters[..k]);
        }
        self.begin(walk, first, &letters[..k - 1])?;
        walk.path.letters[k - 1] = letters[k - 1];
        if !self.reach_stored_strand(walk)? {
            return self.count_steps(walk);
        }
        self.walk_together(std::slice::from_mut(walk), |_| Ok(false))
    }

    /// Walks the paths that start within some words of the stops, and hands each to `take`. Without that,
    /// they are only marked as visited.
    pub fn walk_all(
        &self,
        words: Range<usize>,
        mut take: Option<&mut dyn FnMut(&Walk) -> Result<()>>,
    ) -> Result<()> {
        let starts = self.stops.starts(self.kept, words)?;
        let len = self.kept.kmers.k - 1;
        let mut letters = memory::filled(0, len * starts.origins.len())?;
        if take.is_some() {
            self.kept.kmers.spell(&starts.origins, &mut letters);
        }
        let mut waiting = starts.kmers.iter().enumerate();
        let mut begin_next = |walk: &mut Walk| {
            let Some((place, &(first, origin))) = waiting.next() else { return Ok(false) };
            walk.place = place;
            self.begin(walk, first, &letters[origin * len..][..len]).map(|()| true)
        };
        let mut walks = memory::collect((0..starts.kmers.len().min(LANES)).map(|_| Walk::default()))?;
        for walk in &mut walks {
            begin_next(walk)?;
        }
        self.walk_together(&mut walks, |walk| {
            if let Some(take) = &mut take {
                take(walk)?;
            }
            begin_next(walk)
        })
    }
}
