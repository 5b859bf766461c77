//! What turns one set of places into another.

use super::runs::Run;
use crate::{Result, bits::ones};

/// The places that [`Applied`] works out at a time, at a bit of the stack each.
pub(super) const WINDOW: u32 = 1 << 15;

/// A run of places that join a set if `from` is the lower, or else leave it. Either way, the number of times that
/// a place is in the set rises by one from `from` on, and falls by one from `to` on.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub from: u32,
    pub to: u32,
}

impl From<Run> for Change {
    #[inline(always)]
    fn from(run: Run) -> Self {
        Self { from: run.start, to: run.end }
    }
}

/// Calls `visit` with the fewest changes that turn `old` into `new`.
#[inline]
pub(super) fn between(old: &[Run], new: &[Run], mut visit: impl FnMut(Change) -> Result<()>) -> Result<()> {
    let bound = |runs: &[Run], index: usize| {
        runs.get(index / 2).map_or(u32::MAX, |run| [run.start, run.end][index % 2])
    };
    let mut old_passed = 0;
    let mut new_passed = 0;
    // How the two differ, and from which place on.
    let mut difference = 0;
    let mut since = 0;
    loop {
        let old_bound = bound(old, old_passed);
        let new_bound = bound(new, new_passed);
        let place = old_bound.min(new_bound);
        if place == u32::MAX {
            return Ok(());
        }
        old_passed += usize::from(old_bound == place);
        new_passed += usize::from(new_bound == place);
        match std::mem::replace(&mut difference, (new_passed % 2) as i8 - (old_passed % 2) as i8) {
            1 => visit(Change { from: since, to: place })?,
            -1 => visit(Change { from: place, to: since })?,
            _ => {}
        }
        since = place;
    }
}

/// The runs of the set that some changes make of the empty one. They start and end where an odd number of changes do.
///
/// It allocates nothing, and so reads the changes once for each window that they touch.
pub(super) struct Applied<I> {
    changes: I,
    /// The bounds in the current window that have yet to be given, and the first word that may have any.
    bounds: [u64; WINDOW as usize / 64],
    word: usize,
    used_words: usize,
    window_start: u32,
    /// The first bound after that window.
    next_start: Option<u32>,
}

impl<I: Iterator<Item = Change> + Clone> Applied<I> {
    #[inline]
    pub fn new(changes: I) -> Self {
        Self {
            changes,
            bounds: [0; WINDOW as usize / 64],
            word: 0,
            used_words: 0,
            window_start: 0,
            next_start: Some(0),
        }
    }

    fn fill_window(&mut self, start: u32) {
        let mut next_start = u32::MAX;
        let mut last_offset = 0;
        self.changes.clone().for_each(|change| {
            for place in [change.from, change.to] {
                let offset = place.wrapping_sub(start);
                if offset < WINDOW {
                    self.bounds[offset as usize / 64] ^= 1 << (offset % 64);
                    last_offset = last_offset.max(offset);
                } else if place > start {
                    next_start = next_start.min(place);
                }
            }
        });
        self.word = 0;
        self.used_words = last_offset as usize / 64 + 1;
        self.window_start = start;
        self.next_start = (next_start != u32::MAX).then_some(next_start);
    }

    #[inline]
    fn next_bound(&mut self) -> Option<u32> {
        loop {
            if self.word == self.used_words {
                self.fill_window(self.next_start?);
            }
            let bits = &mut self.bounds[self.word];
            if let Some(bit) = ones(*bits).next() {
                *bits &= *bits - 1;
                return Some(self.window_start + (64 * self.word + bit) as u32);
            }
            self.word += 1;
        }
    }
}

impl<I: Iterator<Item = Change> + Clone> Iterator for Applied<I> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        let start = self.next_bound()?;
        Some(start..self.next_bound()?)
    }
}
