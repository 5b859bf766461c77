//! The batch engine: it runs a visitor's searches side by side, so that their waits for memory overlap.
//!
//! A query keeps one lane of some [columns](crate::bits::columns) until it is done, on whichever strand it searches.
//! In a *round*, every search takes a step, by the layout's own code and a vector at a time. Then the visitor is told
//! of the searches that have ended, and starts others in their lanes.
//!
//! The rounds are compiled for each kind of vectors, and the loops that call a visitor for each kind of visitor. Nothing is
//! compiled for each pair of a visitor and a layout.

mod by_lanes;
mod lanes;
mod letters;
mod round;

use super::{Layout, Span, Text, Visitor, visitor::TakenEdges};
use crate::bits::{
    Cpu,
    columns::Steps,
    cpu::{BATCH_LANES, Number, Simd, on_simd},
};
use lanes::{Columns, Lanes, Search};
use round::Round;

/// Vectors of 32-bit numbers can search a text of up to this many letters. Its reverse strand lies below 0.
pub(crate) const MAX_NARROW_LETTERS: usize = 1 << 30;
/// A visitor is given so many edges at once, so that its own waits for memory overlap.
const MIN_HITS: usize = 64;

impl Layout {
    /// Runs all of `visitor`'s searches, whose spans lie in `bytes`, with up to `QUERIES` of its queries at a time.
    /// That is at most [`BATCH_LANES`].
    pub fn run_batch<const QUERIES: usize>(&self, bytes: &[u8], visitor: &mut impl Visitor) {
        const { assert!(QUERIES <= BATCH_LANES) };
        let text = Text { bytes, symbols: self.symbols() };
        let places = self.slot_count().max(self.vertex_count());
        let fits = places < Steps::<u32>::MAX_PLACES && bytes.len() <= MAX_NARROW_LETTERS;
        on_simd!(fits, |simd| serve::<QUERIES, _, _>(simd.cpu(), self, text, &simd, visitor))
    }
}

#[inline(always)]
fn search<C: Visitor>(visitor: &C, query: &C::Query, span: Span) -> Search {
    Search { first_tag: C::WANTS_EDGES.then(|| visitor.first_tag(query, span.start)), span }
}

fn serve<const QUERIES: usize, N: Number, C: Visitor>(
    cpu: impl Cpu,
    layout: &Layout,
    text: Text,
    round: &dyn Round<N>,
    visitor: &mut C,
) {
    cpu.enter(
        #[inline(always)]
        move || {
            let queries = &mut [C::Query::default(); QUERIES];
            let hits = &mut TakenEdges::default();
            let mut columns = Columns::EMPTY;
            let lanes = &mut Lanes::new(layout, text, visitor.quiet_letters(), C::WANTS_EDGES, &mut columns);
            loop {
                // A visitor that has no query now may have one once others are done.
                while let Some(query) = queries[..QUERIES.min(N::SEARCHES)].get_mut(lanes.count())
                    && let Some(span) = visitor.admit(query)
                {
                    lanes.add(search(visitor, query, span));
                }
                if lanes.count() == 0 {
                    return hits.visit(visitor);
                }
                round.prepare(lanes);
                if C::WANTS_EDGES && hits.len >= MIN_HITS {
                    hits.visit(visitor);
                }
                round.step(lanes);
                if C::WANTS_EDGES {
                    if hits.len + lanes.hit_count() > BATCH_LANES {
                        hits.visit(visitor);
                    }
                    lanes.list_hits(hits);
                }
                if C::WANTS_RANGES {
                    let ranges = (0..lanes.count()).map(|lane| lanes.columns.range(lane));
                    queries.iter_mut().zip(ranges).for_each(|(query, range)| C::reached(query, range));
                }
                let is_any_idle = lanes.restart_ended(
                    #[inline(always)]
                    |lane, next, range| {
                        let query = &mut queries[lane];
                        let span = match visitor.resume(cpu, query, next, range) {
                            Some(span) => span,
                            None => visitor.admit(query)?,
                        };
                        Some(search(visitor, query, span))
                    },
                );
                if is_any_idle {
                    lanes.close_idle(|from, to| queries[to] = queries[from]);
                }
            }
        },
    );
}
