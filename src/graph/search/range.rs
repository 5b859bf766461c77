//! A half-open interval.

/// The vertices from `start` up to but not including `end`, in Wheeler order.
///
/// ```
/// let range = wheeler::Range::from(6..8);
/// assert_eq!(range.len(), 2);
/// assert!(range.into_iter().eq([6, 7]));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Range {
    /// The first vertex.
    pub start: u64,
    /// One past the last vertex.
    pub end: u64,
}

impl Range {
    /// What every search that finds nothing returns.
    pub const EMPTY: Self = Self { start: 0, end: 0 };

    /// The number of vertices.
    #[inline(always)]
    pub fn len(self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// Whether there are no vertices.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// The part below `limit`, or [`Self::EMPTY`]. Keeps even a damaged index's answers usable as
    /// subscripts.
    #[inline(always)]
    pub(crate) fn within(self, limit: u64) -> Self {
        let clipped = Self { start: self.start, end: self.end.min(limit) };
        if clipped.is_empty() { Self::EMPTY } else { clipped }
    }
}

impl From<std::ops::Range<u64>> for Range {
    fn from(range: std::ops::Range<u64>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

impl IntoIterator for Range {
    type Item = u64;
    type IntoIter = std::ops::Range<u64>;

    fn into_iter(self) -> Self::IntoIter {
        self.start..self.end
    }
}
