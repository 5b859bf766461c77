//! One search by itself, on lines or planes.
//!
//! Each step waits for the one before, and so would wait for memory too. But wherever a search has come
//! from, it is within the range of its last few letters, which the prefix table has. So it can prefetch the
//! lines of later steps.

use super::{
    Range,
    prefixes::Prefixes,
    text::{Span, Text},
};
use crate::{bits::Cpu, labels::NO_SYMBOL};

/// When a search prefetches lines. What it prefetches is wasted if it dies first, as most absent patterns do
/// within a few steps of the table's letters.
#[derive(Clone, Copy)]
pub(super) struct PrefetchPolicy {
    /// It prefetches none of so many first steps.
    pub delay: isize,
    /// It stays so many steps ahead.
    pub distance: isize,
    /// Whether it first prefetches the table's entries of all those steps.
    pub is_table_far: bool,
}

/// The steps of a layout, with all that they read at hand. `read` counts the search's letters so far.
pub(super) trait Steps {
    fn all(&self) -> Range;

    fn prefetch_policy(&self) -> PrefetchPolicy;

    /// Prefetches what a step from one place reads first.
    fn prefetch(&self, place: u64);

    /// A step, which may give any empty range, and the first edge that it takes.
    fn step(&self, range: Range, symbol: u32, read: isize) -> (Range, u64);

    /// The same from one place: the next place, and the edge.
    fn follow(&self, place: u64, symbol: u32, read: isize) -> Option<(u64, u64)>;
}

/// Prefetches the lines that a search will come to.
struct Lookahead {
    /// The entry of the symbols before `next`, above a byte for four more.
    recent: u64,
    /// Where its last symbol lies.
    shift: u32,
    next: isize,
    /// It prefetches the steps by the letters after these.
    wanted: Span,
}

impl Lookahead {
    #[inline(always)]
    fn advance<const REVERSED: bool>(&mut self, steps: &impl Steps, prefixes: &Prefixes, text: Text) {
        if self.next >= self.wanted.end {
            return;
        }
        self.recent = self.recent >> 2 | u64::from(text.symbol::<REVERSED>(self.next) % 4) << self.shift;
        self.next += 1;
        if self.next <= self.wanted.start {
            return;
        }
        let range = prefixes.table().range_of_exact(self.recent >> 8);
        // The letters before those of the entry say about where in its range the search will be.
        let inside = range.end.wrapping_sub(range.start).wrapping_mul(self.recent % 256) >> 8;
        steps.prefetch(range.start.wrapping_add(inside));
    }
}

/// See [`Search::search`](super::visitor::Search::search).
#[inline(always)]
pub(super) fn search<const REVERSED: bool>(
    cpu: impl Cpu,
    steps: &impl Steps,
    prefixes: &Prefixes,
    text: Text,
    span: Span,
    quiet_letters: isize,
    mut stepped: impl FnMut(isize, u64),
) -> (Range, isize) {
    let (mut range, mut next) = (steps.all(), span.start);
    let mut ahead = Lookahead { recent: 0, shift: 0, next: 0, wanted: 0..0 };
    let (run, depth) = (text.run::<REVERSED>(cpu, span.clone()), prefixes.letters());
    if depth > 0 && depth as isize <= run.len().min(quiet_letters) {
        let policy = steps.prefetch_policy();
        range = prefixes.table().range_of_exact(run.front(depth));
        next += depth as isize;
        if policy.is_table_far {
            for skipped in 1..policy.distance.min(run.len() - depth as isize) {
                prefixes.table().prefetch(run.skip(skipped as usize).front(depth));
            }
        }
        steps.prefetch(range.start);
        steps.prefetch(range.end);
        // The letters before the search are unknown, so the middle of a range is the best guess.
        let recent = run.front(depth) << 8 | 128;
        ahead = Lookahead {
            recent,
            shift: 2 * depth as u32 + 6,
            next,
            wanted: next + policy.delay..span.end - 1,
        };
        for _ in 1..policy.distance {
            ahead.advance::<REVERSED>(steps, prefixes, text);
        }
    }
    while range.len() > 1 && next < span.end {
        ahead.advance::<REVERSED>(steps, prefixes, text);
        let symbol = text.symbol::<REVERSED>(next);
        let (reached, edge) = steps.step(range, symbol, next - span.start);
        next += 1;
        if symbol == NO_SYMBOL || reached.is_empty() {
            return (Range::EMPTY, next);
        }
        stepped(next, edge);
        range = reached;
    }
    if range.len() != 1 {
        return (range, next);
    }
    let mut place = range.start;
    while next < span.end {
        ahead.advance::<REVERSED>(steps, prefixes, text);
        let symbol = text.symbol::<REVERSED>(next);
        let followed = steps.follow(place, symbol, next - span.start);
        next += 1;
        let Some((reached, edge)) = followed.filter(|_| symbol != NO_SYMBOL) else {
            return (Range::EMPTY, next);
        };
        stepped(next, edge);
        place = reached;
    }
    (Range { start: place, end: place.wrapping_add(1) }, next)
}
