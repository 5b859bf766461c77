//! The source of some searches, and how a layout runs them one by one.

use super::{
    Range,
    text::{Span, Text},
};
use crate::bits::{Cpu, cpu::BATCH_LANES};

/// The source of some queries. A query is one search after another, each from all vertices.
///
/// A batch may read a letter that has no symbol as one that has. So a visitor keeps such letters out of its spans,
/// or else distrusts a search that has survived one. In a graph of fewer than four labels, they end a search as they should.
pub(crate) trait Visitor {
    type Query: Copy + Default;
    /// Whether it wants the calls of [`stepped`](Self::stepped).
    const WANTS_EDGES: bool = false;
    /// Whether it wants those of [`reached`](Self::reached).
    const WANTS_RANGES: bool = false;

    /// Sets the next query up, and gives its first search.
    fn admit(&mut self, query: &mut Self::Query) -> Option<Span>;

    /// A search has read its letters before `next` and reached `range`: either it is empty, or no
    /// letter is left. It is in the layout's own terms: see [`Layout::to_vertices`](super::Layout::to_vertices).
    /// Gives the query's next search, unless it is done.
    fn resume(&mut self, cpu: impl Cpu, query: &mut Self::Query, next: isize, range: Range) -> Option<Span>;

    /// The visitor need not know what becomes of a search within its first so many letters. A prefix table that
    /// would spare more is not used.
    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        isize::MAX / 2
    }

    /// A search that begins at `start` has this *tag* at first, and one more with each letter that it reads.
    #[inline(always)]
    fn first_tag(&self, _query: &Self::Query, start: isize) -> isize {
        start
    }

    /// Some searches have each taken a step after their quiet letters, live, and now have these tags. Where a step was from a
    /// single vertex, it took that edge. The visitor may be called after it has resumed the query.
    #[inline(always)]
    fn stepped(&mut self, _tags: &[isize], _edges: &mut [u64]) {}

    /// A query's search has got to `range`, which may be empty. A batch says so after every step, and other searches never do.
    #[inline(always)]
    fn reached(_query: &mut Self::Query, _range: Range) {}
}

/// The steps that a visitor has yet to be given.
pub(super) struct TakenEdges {
    pub tags: [isize; BATCH_LANES],
    pub edges: [u64; BATCH_LANES],
    pub len: usize,
}

impl Default for TakenEdges {
    #[inline(always)]
    fn default() -> Self {
        Self { tags: [0; BATCH_LANES], edges: [0; BATCH_LANES], len: 0 }
    }
}

impl TakenEdges {
    #[inline(always)]
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        let len = std::mem::take(&mut self.len);
        visitor.stepped(&self.tags[..len], &mut self.edges[..len]);
    }
}

/// A layout's search by itself.
pub(super) trait Search {
    /// Searches from all vertices. Gives where it ended, and the position after the last letter that it read.
    /// The range and `quiet_letters` are as for a [`Visitor`]. `stepped` gets that position and the edge after each step
    /// that it survives.
    /// `REVERSED` says whether the span lies on the reverse strand.
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text,
        span: Span,
        quiet_letters: isize,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize);
}

#[inline(always)]
pub(super) fn one_by_one<C: Visitor>(cpu: impl Cpu, layout: &impl Search, text: Text, visitor: &mut C) {
    let quiet_letters = visitor.quiet_letters();
    let mut query = C::Query::default();
    let hits = &mut TakenEdges::default();
    let mut search = visitor.admit(&mut query);
    while let Some(span) = search {
        let quiet_end = span.start + quiet_letters;
        let tag_offset = visitor.first_tag(&query, span.start) - span.start;
        let stepped = {
            #[inline(always)]
            |next, edge| {
                if next > quiet_end {
                    hits.tags[hits.len % BATCH_LANES] = next + tag_offset;
                    hits.edges[hits.len % BATCH_LANES] = edge;
                    hits.len += 1;
                    if hits.len == BATCH_LANES {
                        hits.visit(visitor);
                    }
                }
            }
        };
        let (range, next) = match span.start < 0 {
            true => layout.search::<true>(cpu, text, span, quiet_letters, stepped),
            false => layout.search::<false>(cpu, text, span, quiet_letters, stepped),
        };
        search = visitor.resume(cpu, &mut query, next, range);
        if search.is_none() {
            search = visitor.admit(&mut query);
        }
    }
    hits.visit(visitor);
}
