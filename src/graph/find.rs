//! Pattern search, one at a time and in batches.

use super::{
    Graph, Range,
    offsets::{Batch, check_offsets, parts},
    search::{Irregular, Span, Text, Visitor},
};
use crate::{
    Result,
    bits::{Cpu, cpu::BATCH_LANES},
    error::{cold_path, fail},
    labels::NO_SYMBOL,
};

/// A batch of patterns. A query is a pattern's number.
struct Patterns<'a> {
    text: Text<'a>,
    part: Batch<'a>,
    found: &'a mut [Range],
    admitted: usize,
    /// A search that dies within fewer letters may have met a gap in the prefix table. It is 0 if there are none.
    sure_letters: isize,
}

/// Stands for the range of such a search. It is empty.
const DOUBTFUL: Range = Range { start: 1, end: 1 };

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
    fn resume(&mut self, cpu: impl Cpu, &mut number: &mut usize, next: isize, range: Range) -> Option<Span> {
        let span = self.span(number)?;
        let missed = if next - span.start < self.sure_letters { DOUBTFUL } else { Range::EMPTY };
        // Checked only now, since most of a long pattern that is absent is never read.
        let is_found = !range.is_empty() && self.text.is_read_rightly(cpu, span);
        self.found[number] = if is_found { range } else { missed };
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
        if range.start > range.end || range.end >= self.regular_limit {
            cold_path();
            return self.step_with_checks(range, label);
        }
        Ok(self.layout.step(range, label))
    }

    #[inline(never)]
    fn step_with_checks(&self, range: Range, label: u32) -> Result<Range> {
        self.check_range(range, None)?;
        Ok(match &self.irregular {
            Some(irregular) => irregular.step(&self.layout, range, label),
            None => self.layout.step(range, label),
        })
    }

    /// Replaces each of `ranges` by its [`step`](Self::step) with the label at the same index,
    /// interleaving the work. If a range is invalid, none is replaced.
    pub fn step_batch(&self, ranges: &mut [Range], labels: &[u32]) -> Result<()> {
        let (range_count, label_count) = (ranges.len(), labels.len());
        if range_count != label_count {
            fail!(InvalidArgument, "there are {range_count} ranges but {label_count} labels");
        }
        ranges.iter().enumerate().try_for_each(|(index, &range)| self.check_range(range, Some(index)))?;
        match &self.irregular {
            Some(irregular) => irregular.step_batch(&self.layout, ranges, labels),
            None => self.layout.step_batch(ranges, labels),
        }
        Ok(())
    }

    /// The vertices reached by paths that spell `pattern`, read left to right.
    #[inline]
    pub fn find(&self, pattern: &[u8]) -> Range {
        match &self.irregular {
            Some(irregular) => irregular.find(&self.layout, pattern),
            None => self.layout.find(pattern),
        }
    }

    #[inline]
    fn walk<T: Copy + Into<u32>>(&self, range: Range, pattern: &[T]) -> Result<Range> {
        self.check_range(range, None)?;
        Ok(match &self.irregular {
            Some(irregular) => irregular.walk(&self.layout, range, pattern),
            None => self.layout.walk(range, pattern),
        })
    }

    /// The vertices reached from `range` by paths that spell `pattern`.
    pub fn find_from(&self, range: Range, pattern: &[u8]) -> Result<Range> {
        self.walk(range, pattern)
    }

    /// [`find_from`](Self::find_from) for a pattern of 32-bit labels.
    pub fn find_from_wide(&self, range: Range, pattern: &[u32]) -> Result<Range> {
        self.walk(range, pattern)
    }

    /// [`find`](Self::find) for many patterns, interleaved so that their waits for memory
    /// overlap. Pattern `p` is `patterns[offsets[p]..offsets[p + 1]]`, and its range goes to `found[p]`.
    pub fn find_batch(&self, patterns: &[u8], offsets: &[u64], found: &mut [Range]) -> Result<()> {
        let (count, room) = (check_offsets(offsets, patterns.len())?, found.len());
        if count != room {
            fail!(InvalidArgument, "there are {count} patterns but room for {room} ranges");
        }
        let has_gaps = self.irregular.as_ref().is_some_and(|irregular| irregular.has_gaps());
        // A search takes one step after its entry before it is seen to have died.
        let sure_letters = if has_gaps { self.layout.prefix_len() as isize + 2 } else { 0 };
        for part in parts(patterns, offsets) {
            let text = Text { bytes: part.letters, symbols: self.layout.symbols() };
            let found = &mut found[part.first..];
            let mut visitor = Patterns { text, part, found, admitted: 0, sure_letters };
            self.layout.run_batch::<BATCH_LANES>(part.letters, &mut visitor);
        }
        match &self.irregular {
            Some(irregular) => self.finish_irregular_batch(irregular, patterns, offsets, found),
            None => self.layout.to_vertices(found),
        }
        Ok(())
    }

    /// How many of `letters` come before the first that labels no edge.
    pub(crate) fn leading_labels(&self, letters: &[u8]) -> usize {
        let symbols = self.all_symbols();
        if self.letters.are_nucleotides() && symbols.count() == 4 {
            return self.letters.leading_nucleotides(letters);
        }
        letters.iter().take_while(|&&letter| symbols.of(letter.into()) != NO_SYMBOL).count()
    }

    /// [`Layout::run_batch`](super::Layout::run_batch) for paths or cycles, with rare labels too. Those take their
    /// searches a step at a time, and have no reverse strand.
    pub(crate) fn run_searches<const QUERIES: usize>(&self, bytes: &[u8], visitor: &mut impl Visitor) {
        match &self.irregular {
            Some(irregular) => irregular.run_one_by_one(&self.layout, bytes, visitor),
            None => self.layout.run_batch::<QUERIES>(bytes, visitor),
        }
    }

    /// Turns the ranges that a batch has found into vertices, and searches again for the patterns that it may have missed.
    fn finish_irregular_batch(
        &self,
        irregular: &Irregular,
        patterns: &[u8],
        offsets: &[u64],
        found: &mut [Range],
    ) {
        let layout = &self.layout;
        let pattern = |number: usize| &patterns[offsets[number] as usize..offsets[number + 1] as usize];
        let walk = |number| irregular.walk(layout, Range::from(0..self.vertex_count()), pattern(number));
        let mut number = 0;
        for stretch in found.split_inclusive_mut(|&range| range == DOUBTFUL) {
            let is_doubtful = stretch.last() == Some(&DOUBTFUL);
            layout.to_vertices(stretch);
            number += stretch.len();
            if is_doubtful && irregular.may_be_in_gap(layout, pattern(number - 1)) {
                stretch[stretch.len() - 1] = walk(number - 1);
            }
        }
        let &[mut start, .., end] = offsets else { return };
        while let Some(index) = irregular.first_rare(layout, &patterns[start as usize..end as usize]) {
            let number = offsets.partition_point(|&offset| offset <= start + index as u64) - 1;
            found[number] = walk(number);
            start = offsets[number + 1];
        }
    }
}
