//! Which searches settle all windows of a piece of a sequence, on both strands at once.
//!
//! A *walk* starts at a window. Once it has read k letters, each step finds another k-mer. After a miss, walking from every
//! window would cost k steps each. But every substring of a k-mer labels a path, so a *probe* that starts inside a window
//! and dies there rules out all the windows up to its start. Probes start just far enough from the window's end to die by
//! chance, and no later than the letter that ended the last match, which is most likely an error. In a repeat they
//! survive, so they grow until the next hit.
//!
//! A canonical graph stores each k-mer on one strand. So a window that is found on either is settled, and any other must be
//! ruled out on both. Finding is the cheaper, so both strands get a walk before either is probed.
//!
//! Each strand numbers the windows in its own direction, by their first letters.

use super::windows::Windows;
use crate::graph::search::Span;
use std::{hint::select_unpredictable, ops::Range};

/// A probe is this many letters longer than a random string that labels a path, so a wrong one survives about one
/// time in 64.
const PROBE_MARGIN: i32 = 3;
/// What a probe that survives adds to the next. One that dies takes a letter off.
const PROBE_GROWTH: i32 = 8;
/// A search that gets so many letters further than the shortest probe has most likely been ended by an error.
const LEAD: i32 = 2;
/// Stands for no limit on a probe's start.
const NO_CEILING: i16 = i16::MAX;

/// What all pieces of a batch have in common.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub k: i32,
    probe_len: i32,
    is_canonical: bool,
}

impl Rules {
    /// About `random_match_len` letters of a random string label a path.
    pub fn new(k: usize, random_match_len: isize, is_canonical: bool) -> Self {
        Self { k: k as i32, probe_len: (random_match_len as i32 + PROBE_MARGIN).min(k as i32), is_canonical }
    }

    /// Takes the letters of a piece from the front of a fragment. Pieces have up to `max_windows` windows, and the last
    /// two share theirs evenly.
    #[inline(always)]
    pub fn next_piece(self, fragment: &mut Range<usize>, max_windows: usize) -> Option<Range<usize>> {
        let overlap = self.k as usize - 1;
        // Pieces about as long as reads are the fastest, although each cut costs k steps.
        let best = (4 * overlap).max(128);
        let windows = match fragment.len().saturating_sub(overlap) {
            0 => return None,
            all if all <= max_windows => all,
            all => max_windows.min(best).min(all / 2 + 1),
        };
        let start = fragment.start;
        fragment.start += windows;
        Some(start..fragment.start + overlap)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Piece<const WORDS: usize> {
    /// For each strand, the windows that may yet be found on it.
    open: [Windows<WORDS>; 2],
    /// Where the strand of the current search starts in the text.
    origin: isize,
    windows: i32,
    /// Where on that strand the search began.
    began: i32,
    /// For each strand, the latest start for a probe. These and the next are short, so that a batch takes less stack.
    ceilings: [i16; 2],
    /// How much longer than the shortest a probe is.
    growth: i16,
    /// Whether the other strand has had a walk since the last hit.
    has_tried_other: bool,
}

/// A search to come.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    is_other_strand: bool,
    start: i32,
    /// The first open window, for which it is made. It is a probe if that lies before its start.
    window: i32,
}

impl Plan {
    /// A piece's first search.
    pub const FIRST: Self = Self::walk(false, 0);

    #[inline(always)]
    const fn walk(is_other_strand: bool, start: i32) -> Self {
        Self { is_other_strand, start, window: start }
    }
}

impl<const WORDS: usize> Piece<WORDS> {
    pub const MAX_WINDOWS: usize = Windows::<WORDS>::CAPACITY as usize;

    /// For some letters that are all nucleotides.
    #[inline(always)]
    pub fn new(rules: Rules, letters: Range<usize>) -> Self {
        let windows = letters.len() as i32 - rules.k + 1;
        Self {
            open: [Windows::before(windows), Windows::before(if rules.is_canonical { windows } else { 0 })],
            origin: letters.start as isize,
            windows,
            began: 0,
            ceilings: [NO_CEILING; 2],
            growth: 0,
            has_tried_other: false,
        }
    }

    #[inline(always)]
    fn strand(&self) -> usize {
        usize::from(self.origin < 0)
    }

    #[inline(always)]
    pub fn window_count(&self) -> i32 {
        self.windows
    }

    /// At most so many more windows can be found.
    #[inline(always)]
    pub fn open_count(&self) -> i32 {
        self.open[0].len() + self.open[1].len()
    }

    /// The letters of a search. If so many more hits would be `enough`, a walk stops at those. Any hit then helps, so a
    /// probe from an open window goes on as a walk.
    #[inline(always)]
    pub fn begin(&mut self, rules: Rules, plan: Plan, enough: Option<i32>) -> Span {
        let len = self.windows + rules.k - 1;
        self.origin = select_unpredictable(plan.is_other_strand, -self.origin - len as isize, self.origin);
        self.began = plan.start;
        let (is_walk, walk_end) = match enough {
            None => (plan.start == plan.window, len),
            Some(hits) => {
                (self.open[self.strand()].contains(plan.start), len.min(plan.start + rules.k - 1 + hits))
            }
        };
        let end = select_unpredictable(is_walk, walk_end, plan.window + rules.k);
        self.origin + plan.start as isize..self.origin + end as isize
    }

    /// Takes in a search that has read its letters before `next`, the last of which killed it if it `has_died`. Gives how many
    /// windows it is the first to have found, and the next search unless all are settled.
    #[inline(always)]
    pub fn resume(&mut self, rules: Rules, next: isize, has_died: bool) -> (i32, Option<Plan>) {
        let (own, other) = (self.strand(), 1 - self.strand());
        let next = (next - self.origin) as i32;
        let found_end = next - i32::from(has_died) - rules.k + 1;
        let len = next - self.began;
        let mut hits = 0;
        if found_end > self.began {
            hits = self.open[own].take(self.began, found_end).len();
            self.open[own].take(found_end, found_end + i32::from(has_died));
            self.open[other].take(self.windows - found_end, self.windows - self.began);
            self.growth = 0;
            self.has_tried_other = false;
        } else if has_died {
            self.open[own].take(next - rules.k, self.began + 1);
            self.growth = (self.growth - 1).max(0);
        } else {
            self.growth = (len + PROBE_GROWTH - rules.probe_len) as i16;
        }
        if has_died && len >= rules.probe_len + LEAD {
            // If that letter was an error, the match goes on after it.
            self.ceilings[own] = self.ceilings[own].min(next as i16 - 1);
            if self.open[own].contains(next) {
                return (hits, Some(Plan::walk(false, next)));
            }
        }
        if !self.has_tried_other && found_end <= self.began {
            self.has_tried_other = true;
            let window = self.open[other].first();
            if window < self.windows {
                return (0, Some(Plan::walk(true, window)));
            }
        }
        (hits, self.plan(rules))
    }

    /// A search for the first open window: on the same strand, if that has one.
    #[inline(always)]
    fn plan(&mut self, rules: Rules) -> Option<Plan> {
        let mut strand = self.strand();
        let mut window = self.open[strand].first();
        let is_other_strand = window >= self.windows;
        if is_other_strand {
            strand = 1 - strand;
            window = self.open[strand].first();
            self.growth = 0;
            if window >= self.windows {
                return None;
            }
        }
        let ceiling = self.ceilings[strand];
        let ceiling = select_unpredictable(i32::from(ceiling) < window, NO_CEILING, ceiling);
        self.ceilings[strand] = ceiling;
        let probe_len = rules.probe_len + i32::from(self.growth);
        let start = (window + rules.k - probe_len).min(ceiling.into()).max(window);
        Some(Plan { is_other_strand, start, window })
    }
}
