//! Pattern search, one at a time and in batches.

use super::{
    Graph, Range,
    offsets::{Batch, check_offsets, parts},
    search::{Span, Text, Visitor},
};
use crate::{
    Result,
    bits::{Cpu, cpu::BATCH_LANES},
    error::fail,
};

/// A batch of patterns. A query is a pattern's number.
struct Patterns<'a> {
    text: Text<'a>,
    part: Batch<'a>,
    found: &'a mut [Range],
    admitted: usize,
}

impl Patterns<'_> {
    #[inline(always)]
    fn span(&self, number: usize) -> Option<Span> {
        self.part.string(number).map(|string| string.start as isize..string.end as isize)
    }
}

impl Visitor for Patterns<'_> {
    type Query = usize;

    #[inline(always)]
    fn admit(&mut self, number: &mut usize) -> Option<Span> {
        *number = self.admitted;
        self.admitted += 1;
        self.span(*number)
    }

    #[inline(always)]
    fn resume(&mut self, cpu: impl Cpu, &mut number: &mut usize, _next: isize, range: Range) -> Option<Span> {
        // Checked only now, since most of a long pattern that is absent is never read.
        let is_found = !range.is_empty() && self.text.is_read_rightly(cpu, self.span(number)?);
        self.found[number] = if is_found { range } else { Range::EMPTY };
        None
    }
}

impl Graph {
    #[inline]
    pub(super) fn check_range(&self, range: Range, index: Option<usize>) -> Result<()> {
        let (Range { start, end }, vertices) = (range, self.vertex_count());
        let name = move || index.map_or("the range".to_owned(), |index| format!("ranges[{index}]"));
        if start > end {
            fail!(InvalidArgument, "{} is reversed: it starts at {start} and ends at {end}", name());
        }
        if end > vertices {
            fail!(OutOfRange, "{} ends at {end}, but the graph has {vertices} vertices", name());
        }
        Ok(())
    }

    /// The vertices reached from `range` by one edge labelled `label`.
    #[inline(always)]
    pub fn step(&self, range: Range, label: u32) -> Result<Range> {
        self.check_range(range, None)?;
        Ok(self.layout.step(range, label))
    }

    /// Replaces each of `ranges` by its [`step`](Self::step) with the label at the same index,
    /// interleaving the work. If a range is invalid, none is replaced.
    pub fn step_batch(&self, ranges: &mut [Range], labels: &[u32]) -> Result<()> {
        let (range_count, label_count) = (ranges.len(), labels.len());
        if range_count != label_count {
            fail!(InvalidArgument, "there are {range_count} ranges but {label_count} labels");
        }
        ranges.iter().enumerate().try_for_each(|(index, &range)| self.check_range(range, Some(index)))?;
        self.layout.step_batch(ranges, labels);
        Ok(())
    }

    /// The vertices reached by paths that spell `pattern`, read left to right.
    #[inline]
    pub fn find(&self, pattern: &[u8]) -> Range {
        self.layout.find(pattern)
    }

    /// The vertices reached from `range` by paths that spell `pattern`.
    pub fn find_from(&self, range: Range, pattern: &[u8]) -> Result<Range> {
        self.check_range(range, None)?;
        Ok(self.layout.walk(range, pattern))
    }

    /// [`find_from`](Self::find_from) for a pattern of 32-bit labels.
    pub fn find_from_wide(&self, range: Range, pattern: &[u32]) -> Result<Range> {
        self.check_range(range, None)?;
        Ok(self.layout.walk(range, pattern))
    }

    /// [`find`](Self::find) for many patterns, interleaved so that their waits for memory
    /// overlap. Pattern `p` is `patterns[offsets[p]..offsets[p + 1]]`, and its range goes to `found[p]`.
    pub fn find_batch(&self, patterns: &[u8], offsets: &[u64], found: &mut [Range]) -> Result<()> {
        let (count, room) = (check_offsets(offsets, patterns.len())?, found.len());
        if count != room {
            fail!(InvalidArgument, "there are {count} patterns but room for {room} ranges");
        }
        for part in parts(patterns, offsets) {
            let text = Text { bytes: part.letters, symbols: self.layout.symbols() };
            let found = &mut found[part.first..];
            let mut visitor = Patterns { text, part, found, admitted: 0 };
            self.layout.run_batch::<BATCH_LANES>(part.letters, &mut visitor);
        }
        self.layout.to_vertices(found);
        Ok(())
    }
}
