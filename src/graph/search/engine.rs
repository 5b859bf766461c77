//! What a layout and the source of some searches need to know of each other.

use super::{
    Range,
    text::{Span, Text},
};
use crate::bits::Cpu;

/// The source of some queries. A query is one search after another, each from all vertices.
pub(crate) trait Client {
    type Query: Copy + Default;

    /// The next query and its first search.
    fn admit(&mut self) -> Option<(Self::Query, Span)>;

    /// A search has read its letters before `next` and reached `range`: either it is empty, or no
    /// letter is left. It is in the layout's own terms: see [`Layout::to_vertices`](super::Layout::to_vertices).
    /// Gives the query's next search, unless it is done.
    fn resume(&mut self, query: &mut Self::Query, next: isize, range: Range) -> Option<Span>;

    /// The client hears of no step by a search's first so many letters. A prefix table that would spare
    /// more is not used.
    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        isize::MAX / 2
    }

    /// A search has stepped by the letter before `next`, and lives. If that was from a single vertex, it
    /// took `edge`.
    #[inline(always)]
    fn stepped(&mut self, _query: &Self::Query, _next: isize, _edge: u64) {}
}

/// The steps that are taken together. A set of them is a word with a bit for each.
pub(crate) const LANES: usize = 64;

/// Some steps, in columns. Each goes from a range, by a symbol, to a range that replaces it.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct Steps {
    pub starts: [u64; LANES],
    pub ends: [u64; LANES],
    pub symbols: [u64; LANES],
    /// The first edge that each has taken, if it took any.
    pub edges: [u64; LANES],
    pub len: usize,
}

impl Steps {
    pub const EMPTY: Self =
        Self { starts: [0; LANES], ends: [0; LANES], symbols: [0; LANES], edges: [0; LANES], len: 0 };

    #[inline(always)]
    pub fn range(&self, lane: usize) -> Range {
        Range { start: self.starts[lane], end: self.ends[lane] }
    }

    #[inline(always)]
    pub fn set_range(&mut self, lane: usize, range: Range) {
        (self.starts[lane], self.ends[lane]) = (range.start, range.end);
    }

    /// The set of the lanes in use.
    #[inline(always)]
    pub fn used(&self) -> u64 {
        !u64::MAX.unbounded_shl(self.len as u32)
    }
}

/// A layout's part in a batch of [`Steps`].
pub(super) trait Engine {
    /// What is kept between the two halves of some steps.
    type Unfinished: Default;

    fn all(&self) -> Range;

    /// How many letters the prefix table spares a search.
    fn prefix_len(&self) -> usize;

    /// The table's entry for the front of `span`, if it has one. It is sent for.
    fn entry<const REVERSED: bool>(&self, cpu: impl Cpu, text: Text<REVERSED>, span: &Span) -> Option<u64>;

    fn prefix_range(&self, entry: u64) -> Range;

    /// Starts loading what a step from `range` reads first.
    fn prefetch(&self, cpu: impl Cpu, range: Range);

    /// Takes the steps as far as it can without waiting for memory, and sends for the rest.
    fn begin(&self, cpu: impl Cpu, steps: &mut Steps, unfinished: &mut Self::Unfinished);

    /// Completes them. A range that has become empty may be any empty range.
    fn finish(&self, cpu: impl Cpu, steps: &mut Steps, unfinished: &Self::Unfinished);
}

/// A layout's search by itself.
pub(super) trait Search {
    /// Searches from all vertices. Gives where it ended, and the position after the last letter that it read.
    /// The range, `quiet_letters` and `stepped` are as for a [`Client`], but it may tell of quiet steps too.
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        span: Span,
        quiet_letters: isize,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize);
}
