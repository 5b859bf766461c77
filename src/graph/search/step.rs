//! The backward step: the paper's four look-ups, for one range or for many interleaved.

use super::{Range, forecast::Forecast};
use crate::{
    bits::{
        Cpu,
        lanes::{Column, LANES},
    },
    labels::{Follow, NO_SYMBOL},
    sums::view::Query,
};

/// The most prefetches in one burst. A CPU drops those that it has no room for.
const GROUP: usize = 16;
/// How many steps the forecast is ahead: enough to cover a trip to memory.
const LEAD: usize = 3;
/// How far off its guesses usually are.
const SLACK: u64 = 64;

/// A graph's components with their types known, so that a loop over steps chooses nothing.
pub(super) struct Stepper<C, O, L, I> {
    pub cpu: C,
    /// Dout.sum.
    pub sum: O,
    pub labels: L,
    /// Din.search.
    pub search: I,
}

/// The ranges of a batch.
pub(super) struct Lanes {
    pub start: Column<u64>,
    pub end: Column<u64>,
    /// What to step by next.
    pub symbol: Column<u32>,
    /// After a step that did not end empty: the first in-edge that it took.
    pub edge: Column<u64>,
    /// What the vector passes hand to each other.
    #[cfg(target_arch = "x86_64")]
    pub scratch: [crate::bits::cpu::eight::Pairs; 3],
}

impl Default for Lanes {
    #[inline(always)]
    fn default() -> Self {
        Self {
            start: [0; LANES],
            end: [0; LANES],
            symbol: [0; LANES],
            edge: [0; LANES],
            #[cfg(target_arch = "x86_64")]
            scratch: [crate::bits::cpu::eight::Pairs::ZEROS; 3],
        }
    }
}

impl Lanes {
    #[inline(always)]
    pub fn range(&self, lane: usize) -> Range {
        Range { start: self.start[lane], end: self.end[lane] }
    }

    #[inline(always)]
    pub fn set_range(&mut self, lane: usize, range: Range) {
        (self.start[lane], self.end[lane]) = (range.start, range.end);
    }
}

impl<C: Cpu, O: Query, L: Follow, I: Query> Stepper<C, O, L, I> {
    /// Dout.sum: from vertices to the positions of their labels.
    #[inline(always)]
    fn leave(&self, vertices: Range) -> Range {
        let (start, end) = self.sum.pair(self.cpu, vertices.start, vertices.end);
        Range { start, end }
    }

    /// L.rank and C.sum: from positions of labels to the in-edges of those that are `symbol`.
    #[inline(always)]
    fn follow(&self, labels: Range, symbol: u32) -> Range {
        if symbol == NO_SYMBOL {
            return Range::EMPTY;
        }
        let (start, end) = self.labels.follow(symbol, labels.start, labels.end);
        Range { start, end }
    }

    /// Din.search: from in-edges to their vertices.
    #[inline(always)]
    fn arrive(&self, edges: Range) -> Range {
        if edges.is_empty() {
            return Range::EMPTY;
        }
        let (first, last) = self.search.pair(self.cpu, edges.start, edges.end - 1);
        Range { start: first, end: last.wrapping_add(1) }
    }

    /// Steps by each of `symbols` in turn.
    #[inline(always)]
    pub fn walk(
        &self,
        mut range: Range,
        symbols: impl Iterator<Item = u32> + Clone,
        forecast: Option<&Forecast>,
    ) -> Range {
        let (mut ahead, mut guess) = (symbols.clone(), None);
        for symbol in symbols {
            if range.is_empty() {
                break;
            }
            let labels = self.leave(range);
            if let Some(forecast) = forecast {
                for symbol in ahead.by_ref().take(if guess.is_none() { LEAD } else { 1 }) {
                    let position = forecast.guess(guess.unwrap_or(labels.start), symbol);
                    self.labels.prefetch(position.saturating_sub(SLACK));
                    self.labels.prefetch(position.wrapping_add(SLACK));
                    guess = Some(position);
                }
            }
            range = self.arrive(self.follow(labels, symbol));
        }
        range
    }

    /// Steps the first `count` lanes, a group at a time and one look-up at a time. While one group's labels come
    /// from memory, the group before is finished. The prefetches have loops of their own: one that
    /// misses the TLB holds up all that follows it, and only in a tight loop do those waits overlap.
    #[inline(always)]
    pub fn step_lanes(&self, lanes: &mut Lanes, count: usize) {
        let (count, mut waiting) = (count.min(LANES), 0..0);
        for first in (0..count + GROUP).step_by(GROUP) {
            let fresh = first.min(count)..count.min(first + GROUP);
            prefetch_all(&self.sum, &lanes.start[fresh.clone()]);
            for lane in fresh.clone() {
                lanes.set_range(lane, self.leave(lanes.range(lane)));
            }
            for lane in fresh.clone() {
                self.labels.prefetch(lanes.start[lane]);
                self.labels.prefetch(lanes.end[lane]);
            }
            let ready = std::mem::replace(&mut waiting, fresh);
            for lane in ready.clone() {
                let edges = self.follow(lanes.range(lane), lanes.symbol[lane]);
                lanes.edge[lane] = edges.start;
                lanes.set_range(lane, if I::READS_MEMORY { edges } else { self.arrive(edges) });
            }
            if I::READS_MEMORY {
                prefetch_all(&self.search, &lanes.start[ready.clone()]);
                for lane in ready {
                    lanes.set_range(lane, self.arrive(lanes.range(lane)));
                }
            }
        }
    }
}

#[inline(always)]
fn prefetch_all<Q: Query>(query: &Q, arguments: &[u64]) {
    if Q::READS_MEMORY {
        for &argument in arguments {
            query.prefetch(argument);
        }
        for &argument in arguments {
            query.prefetch_again(argument);
        }
    }
}
