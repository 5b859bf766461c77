//! What a layout and the source of some searches need to know of each other.

use super::Range;
use crate::{bits::Cpu, labels::Symbols};

/// The letters that one search is to read, as positions in a [`Text`].
pub(crate) type Span = std::ops::Range<isize>;

/// Some bytes, read as symbols. If `REVERSED`, as their reverse complement, which lies before them:
/// position `!i` is the complement of byte `i`.
#[derive(Clone, Copy)]
pub(super) struct Text<'a, const REVERSED: bool> {
    pub bytes: &'a [u8],
    pub symbols: &'a Symbols,
}

impl<const REVERSED: bool> Text<'_, REVERSED> {
    #[inline(always)]
    pub fn symbol(self, position: isize) -> u32 {
        match REVERSED {
            false => self.symbols.of_byte[usize::from(self.bytes[position as usize])],
            true => self.symbols.of_byte[256 + usize::from(self.bytes[!position as usize])],
        }
    }
}

/// The source of some queries. A query is one search after another, each from all vertices.
pub(crate) trait Client {
    type Query: Copy + Default;

    /// The next query and its first search.
    fn admit(&mut self) -> Option<(Self::Query, Span)>;

    /// A search has read its letters before `next` and reached `range`: either it is empty, or no
    /// letter is left. Gives the query's next search, unless it is done.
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

/// A layout's part in searching.
pub(super) trait Engine {
    /// What is kept between the two halves of some steps.
    type Unfinished: Default;

    fn all(&self) -> Range;

    /// How many letters the prefix table spares a search.
    fn prefix_len(&self) -> usize;

    /// The table's entry for the front of `span`, if it has one. It is sent for.
    fn entry<const REVERSED: bool>(&self, text: Text<REVERSED>, span: &Span) -> Option<u64>;

    fn prefix_range(&self, entry: u64) -> Range;

    /// Starts loading what a step from `range` reads first.
    fn prefetch(&self, cpu: impl Cpu, range: Range);

    /// Takes the steps as far as it can without waiting for memory, and sends for the rest.
    fn begin(&self, cpu: impl Cpu, steps: &mut Steps, unfinished: &mut Self::Unfinished);

    /// Completes them. A range that has become empty may be any empty range.
    fn finish(&self, cpu: impl Cpu, steps: &mut Steps, unfinished: &Self::Unfinished);

    /// One search by itself, from `entry` or else from all vertices. Gives where it ended, and the
    /// position after the last letter that it read. `stepped` is as for a [`Client`].
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        span: Span,
        entry: Option<u64>,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize);
}
