//! One search by itself, on lines or planes.
//!
//! Each step waits for the one before, and so would wait for memory too. But wherever a search has come
//! from, it is within the range of its last few letters, which the prefix table has. So it sends for the lines
//! of many steps at once.

use super::{
    Range,
    prefixes::Prefixes,
    text::{Run, Span, Text},
};
use crate::{bits::Cpu, labels::NO_SYMBOL};

pub(super) static TUNE: std::sync::LazyLock<[isize; 8]> = std::sync::LazyLock::new(|| {
    let text = std::env::var("TUNE").unwrap_or("0,5,3,17,6,0,0,0".into());
    let mut all = [0; 8];
    all.iter_mut().zip(text.split(',')).for_each(|(slot, word)| *slot = word.parse().unwrap());
    all
});

/// The steps of a layout, with all that they read at hand. `read` counts the search's letters so far.
pub(super) trait Steps {
    fn all(&self) -> Range;

    /// The size of the lines.
    fn size_bytes(&self) -> u64;

    /// Starts loading what a step from one place reads first.
    fn prefetch(&self, place: u64);

    /// A step, which may give any empty range, and the first edge that it takes.
    fn step(&self, range: Range, symbol: u32, read: isize) -> (Range, u64);

    /// The same from one place: the next place, and the edge.
    fn follow(&self, place: u64, symbol: u32, read: isize) -> Option<(u64, u64)>;
}

/// Sends for the lines that a search will come to.
struct Lookahead {
    /// It has sent for the steps by the letters before this.
    sent: isize,
    /// When the search is at this letter, it sends for `more`.
    due: isize,
    more: isize,
}

impl Lookahead {
    #[inline(always)]
    fn send<const REVERSED: bool>(
        &mut self,
        cpu: impl Cpu,
        steps: &impl Steps,
        prefixes: &Prefixes,
        text: Text<REVERSED>,
        span: &Span,
    ) {
        let depth = prefixes.letters();
        let first = span.start.max(self.sent - depth as isize - 4);
        let run = text.run(cpu, first..span.end);
        let end = (first + run.len()).min(self.sent + self.more);
        let indexes = (self.sent - first) as usize - depth..((end - first) as usize).saturating_sub(depth);
        for index in indexes.clone() {
            prefixes.prefetch(run.skip(index).front(depth));
        }
        for index in indexes {
            let range = prefixes.range(run.skip(index).front(depth));
            // The letters before those of the entry say about where in its range the search will be.
            let inside = range.end.wrapping_sub(range.start).wrapping_mul(run.four_before(index)) >> 8;
            steps.prefetch(range.start.wrapping_add(inside));
        }
        let goes_on = self.sent < end && end < span.end;
        self.due = if goes_on {
            (end - if self.more == TUNE[1] { TUNE[2] } else { TUNE[4] }).max(self.due + 1)
        } else {
            isize::MAX
        };
        self.sent = end;
        self.more = TUNE[3].min(Run::LONGEST);
    }
}

/// See [`Search::search`](super::engine::Search::search).
#[inline(always)]
pub(super) fn search<const REVERSED: bool>(
    cpu: impl Cpu,
    steps: &impl Steps,
    prefixes: &Prefixes,
    text: Text<REVERSED>,
    span: Span,
    quiet_letters: isize,
    mut stepped: impl FnMut(isize, u64),
) -> (Range, isize) {
    let (mut range, mut next) = (steps.all(), span.start);
    let mut ahead = Lookahead { sent: 0, due: isize::MAX, more: TUNE[1] };
    let (run, depth) = (text.run(cpu, span.clone()), prefixes.letters());
    if depth > 0 && depth as isize <= run.len().min(quiet_letters) {
        range = prefixes.range(run.front(depth));
        next += depth as isize;
        steps.prefetch(range.start);
        steps.prefetch(range.end);
        ahead.due = next + TUNE[0] + (steps.size_bytes() == 0) as isize;
        ahead.sent = ahead.due + 1;
    }
    while !range.is_empty() && next < span.end {
        if next == ahead.due {
            ahead.send(cpu, steps, prefixes, text, &span);
        }
        let stop = span.end.min(ahead.due);
        while range.len() > 1 && next < stop {
            let symbol = text.symbol(next);
            let (reached, edge) = steps.step(range, symbol, next - span.start);
            next += 1;
            if symbol == NO_SYMBOL || reached.is_empty() {
                return (Range::EMPTY, next);
            }
            stepped(next, edge);
            range = reached;
        }
        if range.len() > 1 {
            continue;
        }
        let mut place = range.start;
        while next < stop {
            let symbol = text.symbol(next);
            let followed = steps.follow(place, symbol, next - span.start);
            next += 1;
            let Some((reached, edge)) = followed.filter(|_| symbol != NO_SYMBOL) else {
                return (Range::EMPTY, next);
            };
            stepped(next, edge);
            place = reached;
        }
        range = Range { start: place, end: place.wrapping_add(1) };
    }
    (range, next)
}
