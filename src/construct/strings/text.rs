//! What the two sorters of paths and cycles have in common.
//!
//! Wheeler order compares what leads to a vertex, last letter first. So each sequence is written
//! backwards as a cyclic string, a path with a separator after it, and the rotations are sorted.
//! Each position is a vertex: its symbol enters it, and the symbol before that leaves it.

use std::ops::Range;

/// The least symbol.
pub(super) const SEPARATOR: usize = 0;
/// How many entries ahead a scan prefetches the text.
pub(super) const LOOK_AHEAD: usize = 24;

/// A string's sequence, and the letters of that sequence read at the string's first position.
pub(super) type Origin = (usize, usize);

/// A string to sort. A sequence becomes several if it has skipped letters or is periodic.
pub(super) struct Piece<'a> {
    pub letters: &'a [u8],
    pub origin: Origin,
}

/// Strings, end to end.
pub(super) trait Text: Sync {
    /// One past each string's last position.
    fn ends(&self) -> &[usize];

    fn is_entered(&self, position: usize) -> bool;

    /// The label that leaves `position`, if any does.
    fn leaving(&self, position: usize) -> Option<u8>;

    fn prefetch_at(&self, position: usize);

    /// The number of the string that holds `position`, and its positions.
    fn string_at(&self, position: usize) -> (usize, Range<usize>) {
        let ends = self.ends();
        let number = ends.partition_point(|&end| end <= position);
        (number, number.checked_sub(1).map_or(0, |before| ends[before])..ends[number])
    }

    fn strings(&self) -> impl Iterator<Item = Range<usize>> {
        self.ends().iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
    }
}

/// An unsigned integer of some width.
pub(super) trait Int: bytemuck::Pod + Ord + Send + Sync {
    const EMPTY: Self;
    fn new(value: usize) -> Self;
    fn get(self) -> usize;
}

macro_rules! int {
    ($($type:ty),+) => {$(
        impl Int for $type {
            const EMPTY: Self = Self::MAX;
            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }
            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )+};
}
int!(u16, u32, u64);
