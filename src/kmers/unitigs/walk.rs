//! Walking paths from their first k-mers.
//!
//! Between [stops](super::stops), up to 64 paths step together and leave only a log of edges and symbols.
//! A path takes its letters and ids from the log a stretch at a time. At a stop, and on the other strand, it
//! goes alone.

use super::{
    super::{ids::reverse_complement, neighbours::Oriented},
    batch::Path,
    stops::{Kept, Paths, Starts, Stops},
};
use crate::{
    Result,
    bits::{
        cpu::{self, on_cpu},
        ones_from_top,
    },
    coordinates::{KmerId, Position},
    error::fail,
    graph::{
        MAX_K,
        search::{LANES, Row},
    },
    store::memory::{self, Grow},
};
use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

/// The steps that a log holds. More would push it out of the first-level cache.
const ROWS: usize = 32;
/// So many ids are worked out together. More would be prefetched in vain, as a CPU drops what it has no room for.
const GROUP_LEN: usize = 32;
/// A walk holds up to so many edges whose ids it may never need.
const UNSETTLED: usize = 1 << 10;
/// A walk adds its steps to the shared count when it has taken this many.
const UNCOUNTED: u64 = 1 << 12;

/// What all threads share.
#[derive(Clone, Copy)]
pub(super) struct Walker<'a> {
    pub kept: Kept<'a>,
    pub stops: &'a Stops,
    /// The capital for each symbol.
    pub letters: [u8; 4],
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
    /// Where its unitig turns at its start and at its end, if paths [end there](Kept::ends_at_turns): the k-mer beyond.
    pub turns: [Option<KmerId>; 2],
    /// The smallest of its ids, if it starts at a turn and is settled.
    pub smallest: KmerId,
    /// The row of the log that holds `last`.
    row: usize,
    uncounted: u64,
    /// The latest edges, which the path's k-mers and count do not have yet.
    unsettled: Vec<u64>,
}

/// The latest steps, with a column for each walk.
pub(super) struct StepLog {
    rows: Vec<Row>,
    latest: usize,
}

impl StepLog {
    pub fn new() -> Result<Self> {
        Ok(Self { rows: memory::filled(Row::EMPTY, ROWS + 1)?, latest: 1 })
    }

    /// Lets `walk` step on from its last k-mer.
    #[inline]
    fn enter(&mut self, lane: usize, walk: &mut Walk) {
        walk.row = self.latest;
        self.rows[self.latest].edges[lane] = walk.last.edge.0;
    }

    fn move_lane(&mut self, from: usize, to: usize) {
        for row in &mut self.rows[..=self.latest] {
            row.edges[to] = row.edges[from];
            row.symbols[to] = row.symbols[from];
        }
    }
}

impl Walker<'_> {
    fn needs_ids(&self, walk: &Walk) -> bool {
        walk.turns[0].is_some()
            || self.lists_kmers
            || self.kept.kmers.counts.is_some()
            || !self.visited.is_empty()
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
            path.kmers.try_grow(ids.len())?;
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
            let own = &mut [0; GROUP_LEN][..ids.len()];
            counts.get_each(ids, own);
            let count = own.iter().copied().map(u64::from).sum();
            path.total_count = path.total_count.saturating_add(count);
        }
        Ok(())
    }

    /// Brings the path's k-mers and count up to date.
    pub fn settle(&self, walk: &mut Walk) -> Result<()> {
        for ids in walk.unsettled.chunks_mut(GROUP_LEN) {
            self.kept.kmers.ids_of_kmers(ids);
            if walk.turns[0].is_some() {
                walk.smallest = ids.iter().copied().map(KmerId).fold(walk.smallest, KmerId::min);
            }
            self.note_ids(&mut walk.path, ids, false)?;
        }
        walk.unsettled.clear();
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
        walk.smallest = first.id;
        walk.unsettled.clear();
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
        if !self.needs_ids(walk) {
            return Ok(());
        }
        if !kmer.is_reversed && walk.unsettled.len() < UNSETTLED {
            return walk.unsettled.try_push(kmer.edge.0);
        }
        self.settle(walk)?;
        self.note_ids(&mut walk.path, &[kmer.id.0], kmer.is_reversed)
    }

    /// Adds the k-mers that a lane has in the rows after the walk's own, up to and with `last_row`.
    #[inline]
    fn catch_up(&self, walk: &mut Walk, log: &StepLog, lane: usize, last_row: usize) -> Result<()> {
        let lane = lane % LANES;
        let Some(rows @ [.., last]) = log.rows.get(walk.row + 1..=last_row) else { return Ok(()) };
        let letters = self.letters;
        walk.path.letters.try_grow(rows.len())?;
        walk.path.letters.extend(rows.iter().map(|row| letters[usize::from(row.symbols[lane] % 4)]));
        walk.last.edge = Position(last.edges[lane]);
        walk.row = last_row;
        walk.uncounted += rows.len() as u64;
        if walk.uncounted >= UNCOUNTED {
            self.count_steps(walk)?;
        }
        if !self.needs_ids(walk) {
            return Ok(());
        }
        walk.unsettled.try_grow(rows.len())?;
        walk.unsettled.extend(rows.iter().map(|row| row.edges[lane]));
        if walk.unsettled.len() < UNSETTLED { Ok(()) } else { self.settle(walk) }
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
        if let Some(turn) = next.filter(|next| next.is_reversed && self.kept.ends_at_turns) {
            walk.turns[1] = Some(turn.id);
            return Ok(false);
        }
        walk.is_cycle = next.is_some_and(|next| next.id == walk.path.ends[0]);
        let next = next.filter(|_| !walk.is_cycle);
        if let Some((symbol, _)) = behind {
            // A reversed k-mer tells only its first letter. The last of a row is spelt, to fill in the rest.
            let mut stored = [kmers.letter(symbol); MAX_K as usize];
            let stored = &mut stored[..if next.is_some_and(|next| next.is_reversed) { 1 } else { kmers.k }];
            if stored.len() == kmers.k {
                kmers.spell(&[last.edge.0], stored);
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

    /// For a lane whose edge before the latest step enters a stop. False if its path is complete.
    #[inline]
    fn pass_stop(&self, walk: &mut Walk, log: &StepLog, lane: usize) -> Result<bool> {
        let (kmers, row) = (self.kept.kmers, log.latest - 1);
        let id = kmers.id_of_kmer(Position(log.rows[row].edges[lane]));
        // The step took that edge on trust.
        walk.is_cycle = row > walk.row && id == walk.path.ends[0];
        if walk.is_cycle || !self.kept.has(id) {
            self.catch_up(walk, log, lane, row - 1)?;
            walk.last.id = kmers.id_of_kmer(walk.last.edge);
            walk.path.ends[1] = walk.last.id;
            return Ok(false);
        }
        self.catch_up(walk, log, lane, row)?;
        walk.last.id = id;
        walk.path.ends[1] = id;
        Ok(!self.stops.end_paths && self.step_alone(walk)? && self.reach_stored_strand(walk)?)
    }

    /// Steps until some of the first `count` lanes stop, or the log is full. Gives a bit for each of those.
    fn step_until_stop(&self, log: &mut StepLog, count: usize) -> u64 {
        let (layout, stops) = (self.kept.kmers.layout, &self.stops.bits[..]);
        on_cpu!(|cpu| loop {
            let (earlier, later) = log.rows.split_at_mut(log.latest + 1);
            let stopped =
                layout.step_paths(cpu, Some(stops), &earlier[log.latest].edges[..count], &mut later[0]);
            log.latest += 1;
            if stopped != 0 || log.latest == ROWS {
                return stopped;
            }
        })
    }

    /// Takes `walks` to their ends. `renew` gets each that is complete, and says whether it has begun it again.
    fn walk_together(
        &self,
        log: &mut StepLog,
        mut walks: &mut [Walk],
        mut renew: impl FnMut(&mut Walk) -> Result<bool>,
    ) -> Result<()> {
        log.latest = 1;
        for (lane, walk) in walks.iter_mut().enumerate() {
            log.enter(lane, walk);
        }
        while !walks.is_empty() {
            let stopped = self.step_until_stop(log, walks.len());
            // From the last, so that a lane that is moved has been seen to.
            for lane in ones_from_top(stopped) {
                let walk = &mut walks[lane];
                if self.pass_stop(walk, log, lane)? || renew(walk)? {
                    self.kept.kmers.layout.prefetch_path_step(&self.stops.bits, walk.last.edge);
                    log.enter(lane, walk);
                    continue;
                }
                self.count_steps(walk)?;
                let last = walks.len() - 1;
                log.move_lane(last, lane);
                walks.swap(last, lane);
                walks = &mut walks[..last];
            }
            if log.latest == ROWS {
                for (lane, walk) in walks.iter_mut().enumerate() {
                    self.catch_up(walk, log, lane, ROWS - 1)?;
                    walk.row -= ROWS - 1;
                }
                log.rows[1] = log.rows[ROWS];
                log.latest = 1;
            }
        }
        Ok(())
    }

    /// Walks from `first` to the end of its path, or once round its cycle. For that, its target must be a stop.
    pub fn walk_from(&self, first: Oriented, walk: &mut Walk, log: &mut StepLog) -> Result<()> {
        let (kmers, k) = (self.kept.kmers, self.kept.kmers.k);
        let mut letters = [b'A'; MAX_K as usize];
        if !first.is_reversed {
            kmers.spell(&[first.edge.0], &mut letters[..k]);
        }
        self.begin(walk, first, &letters[..k - 1])?;
        walk.path.letters[k - 1] = letters[k - 1];
        if self.reach_stored_strand(walk)? {
            self.walk_together(log, std::slice::from_mut(walk), |_| Ok(false))?;
        }
        self.count_steps(walk)?;
        self.settle(walk)
    }

    /// Walks the paths that start within some stretches of the stops' words, and hands each to `take`, which must
    /// [`settle`](Self::settle) those that it uses. Without that, they are only marked as visited.
    pub fn walk_all(&self, stretches: Stretches, mut take: Option<Take>) -> Result<()> {
        let mut waiting = Waiting {
            stretches,
            spells: take.is_some() && self.kept.paths != Paths::Fixed,
            starts: Starts::default(),
            letters: Vec::new(),
            first_place: 0,
            next: 0,
        };
        let mut walks = memory::with_capacity(LANES)?;
        let mut walk = Walk::default();
        while walks.len() < LANES && waiting.begin_next(self, &mut walk)? {
            walks.push(std::mem::take(&mut walk));
        }
        self.walk_together(&mut StepLog::new()?, &mut walks, |walk| {
            if !self.visited.is_empty() {
                self.settle(walk)?;
            }
            if let Some(take) = &mut take {
                take(walk)?;
            }
            waiting.begin_next(self, walk)
        })
    }
}

pub(super) type Stretches<'a> = &'a mut dyn Iterator<Item = Range<usize>>;
type Take<'a> = &'a mut dyn FnMut(&mut Walk) -> Result<()>;

/// The paths that have not begun. Those of one stretch are found at a time.
struct Waiting<'a> {
    stretches: Stretches<'a>,
    spells: bool,
    starts: Starts,
    /// Of each of their origins.
    letters: Vec<u8>,
    first_place: usize,
    next: usize,
}

impl Waiting<'_> {
    /// False if none is left.
    fn begin_next(&mut self, walker: &Walker, walk: &mut Walk) -> Result<bool> {
        let len = walker.kept.kmers.k - 1;
        while self.next == self.starts.kmers.len() {
            let Some(words) = self.stretches.next() else { return Ok(false) };
            // A word has 64 slots, and up to four paths start at each.
            self.first_place = 256 * words.start;
            self.next = 0;
            self.starts = walker.stops.starts(walker.kept, words)?;
            self.letters = memory::filled(0, len * self.starts.origins.len())?;
            if self.spells {
                walker.kept.kmers.spell(&self.starts.origins, &mut self.letters);
            }
        }
        let (first, origin) = self.starts.kmers[self.next];
        walk.place = self.first_place + self.next;
        walk.path.is_entered = self.starts.are_entered[origin];
        walk.turns = [self.starts.turns[origin], None];
        self.next += 1;
        walker.begin(walk, first, &self.letters[origin * len..][..len]).map(|()| true)
    }
}
