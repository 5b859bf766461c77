//! Runs a client's searches on planes, interleaved so that their waits for memory overlap.
//!
//! A step is so short that choosing what to do would cost more. So each search in flight is on one of a few
//! lists, by what it does next, and a round runs a loop of its own over each list.

use super::{
    super::{
        Range,
        engine::Client,
        text::{Run, Span, Text},
    },
    OnPlanes,
};
use crate::{
    bits::Cpu,
    labels::NO_SYMBOL,
    planes::{Ranks, Slot},
};

/// The searches in flight. A round of them takes several trips to memory, and their lines fit the first cache.
const LANES: usize = 128;

/// Some lanes.
struct List {
    lanes: [u8; LANES],
    len: usize,
}

impl List {
    const EMPTY: Self = Self { lanes: [0; LANES], len: 0 };

    #[inline(always)]
    fn get(&self, index: usize) -> usize {
        usize::from(self.lanes[index % LANES]) % LANES
    }

    /// Empties it, and gives the indexes of the lanes that it had. Each can be read until as many are pushed.
    #[inline(always)]
    fn drain(&mut self) -> std::ops::Range<usize> {
        0..std::mem::take(&mut self.len)
    }

    /// Takes no branch. The lane must be on no list, so there is room.
    #[inline(always)]
    fn push_if(&mut self, lane: usize, is_wanted: bool) {
        self.lanes[self.len % LANES] = lane as u8;
        self.len += usize::from(is_wanted);
    }

    #[inline(always)]
    fn push(&mut self, lane: usize) {
        self.push_if(lane, true);
    }
}

/// The searches in flight, in columns.
struct Lanes<Q> {
    starts: [Slot; LANES],
    ends: [Slot; LANES],
    /// The letters that each reads next, and the position in the text after those.
    runs: [Run; LANES],
    run_ends: [isize; LANES],
    /// The two ends of its span.
    origins: [isize; LANES],
    stops: [isize; LANES],
    queries: [Q; LANES],
}

struct Batch<'a, P, C: Client, const REVERSED: bool> {
    cpu: P,
    graph: &'a OnPlanes,
    ranks: Ranks<'a>,
    text: Text<'a, REVERSED>,
    client: &'a mut C,
    quiet_letters: isize,
    /// So many letters of a search can be read in runs: no merge matters, and the client hears only of the last.
    unheeded: isize,
    /// The letters of the prefix table, or more than a run has if it is of no use.
    depth: usize,
    lanes: &'a mut Lanes<C::Query>,
    /// Waiting for an entry of the table.
    fresh: &'a mut List,
    /// Stepping by a run from several positions, and from one.
    wide: &'a mut List,
    thin: &'a mut List,
    /// Stepping from one position by letters after the unheeded ones.
    trailing: &'a mut List,
    /// With an empty range or run.
    halted: &'a mut List,
}

impl<P: Cpu, C: Client, const REVERSED: bool> Batch<'_, P, C, REVERSED> {
    /// Gives `lane` to a search from all vertices.
    #[inline(always)]
    fn launch(&mut self, lane: usize, Span { start, end }: Span) {
        let run = self.text.run(self.cpu, start..end.min(start + self.unheeded));
        self.lanes.runs[lane] = run;
        self.lanes.run_ends[lane] = start + run.len();
        self.lanes.origins[lane] = start;
        self.lanes.stops[lane] = end;
        if run.len() >= self.depth as isize {
            self.graph.prefixes.prefetch(run.front(self.depth));
            self.fresh.push(lane);
        } else {
            self.lanes.starts[lane] = Slot::of(0);
            self.lanes.ends[lane] = Slot::of(self.graph.all().end);
            self.wide.push_if(lane, !run.is_empty());
            self.halted.push_if(lane, run.is_empty());
        }
    }

    /// Notes where a lane has come to, and what is left of its run.
    #[inline(always)]
    fn arrive(&mut self, lane: usize, range: Range, run: Run) {
        let (start, end) = (Slot::of(range.start), Slot::of(range.end));
        self.ranks.prefetch(start);
        self.ranks.prefetch(end);
        self.lanes.starts[lane] = start;
        self.lanes.ends[lane] = end;
        self.lanes.runs[lane] = run;
        let len = if run.is_empty() { 0 } else { range.end.wrapping_sub(range.start) };
        self.wide.push_if(lane, len > 1);
        self.thin.push_if(lane, len == 1);
        self.halted.push_if(lane, len == 0);
    }

    #[inline(always)]
    fn read_table(&mut self) {
        for index in self.fresh.drain() {
            let lane = self.fresh.get(index);
            let run = self.lanes.runs[lane];
            self.arrive(lane, self.graph.prefixes.range(run.front(self.depth)), run.skip(self.depth));
        }
    }

    #[inline(always)]
    fn step_wide(&mut self) {
        for index in self.wide.drain() {
            let lane = self.wide.get(index);
            let run = self.lanes.runs[lane];
            let start = self.ranks.target(self.lanes.starts[lane], run.front(1) as u32);
            let end = self.ranks.target(self.lanes.ends[lane], run.front(1) as u32);
            self.arrive(lane, Range { start, end }, run.skip(1));
        }
    }

    #[inline(always)]
    fn step_thin(&mut self) {
        for index in self.thin.drain() {
            let lane = self.thin.get(index);
            let run = self.lanes.runs[lane];
            let (edge, has_edge) = self.ranks.step(self.lanes.starts[lane], run.front(1) as u32);
            let slot = Slot::of(edge);
            self.ranks.prefetch(slot);
            self.lanes.starts[lane] = slot;
            self.lanes.ends[lane] = slot.after(has_edge);
            self.lanes.runs[lane] = run.skip(1);
            let goes_on = has_edge & !run.skip(1).is_empty();
            self.thin.push_if(lane, goes_on);
            self.halted.push_if(lane, !goes_on);
        }
    }

    /// These have no run, and go on for long, so a branch is cheaper than a list.
    #[inline(always)]
    fn step_trailing(&mut self) {
        for index in self.trailing.drain() {
            let lane = self.trailing.get(index);
            let symbol = self.text.symbol(self.lanes.run_ends[lane]);
            let next = self.lanes.run_ends[lane] + 1;
            self.lanes.run_ends[lane] = next;
            let edge = match self.ranks.step(self.lanes.starts[lane], symbol) {
                _ if symbol == NO_SYMBOL => None,
                (edge, true) => Some(edge),
                _ => self.graph.follow_from_merge(self.cpu, self.lanes.starts[lane], symbol),
            };
            let slot = Slot::of(edge.unwrap_or(0));
            self.lanes.starts[lane] = slot;
            match edge {
                Some(edge) if next < self.lanes.stops[lane] => {
                    self.ranks.prefetch(slot);
                    self.report(lane, next, edge);
                    self.trailing.push(lane);
                }
                _ => {
                    self.lanes.ends[lane] = slot.after(edge.is_some());
                    self.halted.push(lane);
                }
            }
        }
    }

    #[inline(always)]
    fn report(&mut self, lane: usize, next: isize, edge: u64) {
        if next - self.lanes.origins[lane] > self.quiet_letters {
            self.client.stepped(&self.lanes.queries[lane], next, edge);
        }
    }

    /// Finds the next letters for a search that lives, and has read its run.
    #[inline(always)]
    fn go_on(&mut self, lane: usize, range: Range) {
        let next = self.lanes.run_ends[lane];
        let unheeded_end = self.lanes.origins[lane] + self.unheeded;
        if next >= unheeded_end && range.len() == 1 {
            return self.trailing.push(lane);
        }
        let run = self.text.run(self.cpu, next..self.lanes.stops[lane].min(unheeded_end.max(next + 1)));
        self.lanes.run_ends[lane] = next + run.len().max(1);
        let range = match run.is_empty() {
            true => Range::EMPTY,
            false if next < unheeded_end => range,
            false => Range { start: self.graph.rewound(self.cpu, range.start).position(), ..range },
        };
        self.arrive(lane, range, run);
    }

    #[inline(always)]
    fn see_to_halted(&mut self) {
        for index in self.halted.drain() {
            let lane = self.halted.get(index);
            let next = self.lanes.run_ends[lane] - self.lanes.runs[lane].len();
            let range =
                Range { start: self.lanes.starts[lane].position(), end: self.lanes.ends[lane].position() };
            if !range.is_empty() {
                self.report(lane, next, range.start);
                if next < self.lanes.stops[lane] {
                    self.go_on(lane, range);
                    continue;
                }
            }
            let query = &mut self.lanes.queries[lane];
            let span = match self.client.resume(query, next, range) {
                Some(span) => span,
                None => {
                    let Some((admitted, span)) = self.client.admit() else { continue };
                    *query = admitted;
                    span
                }
            };
            self.launch(lane, span);
        }
    }
}

impl OnPlanes {
    /// The client is told ranges of positions.
    #[inline(always)]
    pub(in super::super) fn interleave<const REVERSED: bool, C: Client>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        client: &mut C,
    ) {
        let quiet_letters = client.quiet_letters();
        let depth = self.prefixes.letters();
        let uses_table = depth > 0 && depth as isize <= quiet_letters.min(self.whole_letters);
        let [mut fresh, mut wide, mut thin, mut trailing, mut halted] = [List::EMPTY; 5];
        let mut batch = Batch {
            cpu,
            graph: self,
            ranks: self.planes.ranks(),
            text,
            client,
            quiet_letters,
            unheeded: quiet_letters.min(self.whole_letters) + 1,
            depth: if uses_table { depth } else { Run::LONGEST as usize + 1 },
            lanes: &mut Lanes {
                starts: [Slot::default(); LANES],
                ends: [Slot::default(); LANES],
                runs: [Run::EMPTY; LANES],
                run_ends: [0; LANES],
                origins: [0; LANES],
                stops: [0; LANES],
                queries: [Default::default(); LANES],
            },
            fresh: &mut fresh,
            wide: &mut wide,
            thin: &mut thin,
            trailing: &mut trailing,
            halted: &mut halted,
        };
        for lane in 0..LANES {
            let Some((query, span)) = batch.client.admit() else { break };
            batch.lanes.queries[lane] = query;
            batch.launch(lane, span);
        }
        while batch.fresh.len + batch.wide.len + batch.thin.len + batch.trailing.len + batch.halted.len > 0 {
            batch.step_thin();
            batch.step_wide();
            batch.read_table();
            batch.step_trailing();
            batch.see_to_halted();
        }
    }
}
