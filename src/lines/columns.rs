//! The step for many ranges of vertices, a vector of them at a time.
//!
//! Most ranges lie within half a line, which gives both the new start and the new length. A range that *crosses* into
//! a later half has only its start ranked there. Then the ends of all those are ranked in the same way.
//!
//! Ranks that are flagged are corrected one by one, in passes that each prefetch what the next one reads.

use super::{HALF, LINES_PER_GROUP, NearbyExceptions, PLACE_BITS, PLACES, Ranks};
use crate::bits::{
    Cpu,
    columns::{Column, Reads, Scratch, Steps, vectors},
    cpu::{LaneList, Marks, Mask, Number, Simd, Vector},
};
use std::hint::select_unpredictable;

/// Some ranges that each lie within half a line, and may be empty.
struct Within<'a, N: Number> {
    starts: &'a Column<N>,
    /// Without these, all are empty.
    lens: Option<&'a Column<N>>,
    symbols: &'a Column<N>,
    count: usize,
}

/// The vertices that their edges enter, and the place of each one's first edge. An empty range gives the next edge.
struct Entered<'a, N: Number> {
    starts: &'a mut Column<N>,
    lens: Option<&'a mut Column<N>>,
    places: &'a mut Column<N>,
}

/// What the ranks of some ranges keep between their passes.
struct Work<'a, N: Number> {
    reads: &'a mut Reads<N>,
    /// The word of the lane with each one's count, and later the word of its next line.
    words: &'a mut Column<N>,
    flagged: &'a mut LaneList,
}

/// How many vertices the edges from `first` up to `end` enter.
#[inline(always)]
fn vertices_between(first: u64, end: u64) -> u64 {
    let last = end.wrapping_sub(1) >> PLACE_BITS;
    select_unpredictable(first < end, last.wrapping_sub(first >> PLACE_BITS).wrapping_add(1), 0)
}

impl<'a, C: Cpu> Ranks<'a, C> {
    /// Steps each range, and prefetches its next line. An edge's place goes to [`Steps::edges`].
    #[inline(always)]
    pub fn step_all<S: Simd>(&self, simd: S, steps: &mut Steps<S::Number>) {
        let all = |number| simd.splat(number);
        let mut crosses = Marks::default();
        for first in vectors(simd, steps.count) {
            let lens = steps.lens.load(simd, first);
            // Empty ranges read the first line, which is sure to be cached.
            let starts = steps.starts.load(simd, first).replace(lens.equals(all(0)), all(0));
            let is_crossing = lens.exceeds(all(HALF - 1) - (starts - starts.divide_by_112() * all(HALF)));
            crosses.set(simd, first, is_crossing);
            steps.advance(simd, first, starts, lens);
            steps.scratch.earlier_starts.store(simd, first, starts);
            steps.scratch.earlier_lens.store(simd, first, lens.replace(is_crossing, all(0)));
        }
        let Scratch {
            earlier_starts,
            earlier_lens,
            earlier_symbols,
            reads,
            next_lines,
            crossing,
            spare: ends,
            listed,
        } = &mut steps.scratch;
        simd.list(&crosses, steps.count, crossing);
        for (index, lane) in crossing.iter().enumerate() {
            let end = steps.starts.get(lane).wrapping_add(steps.lens.get(lane));
            ends.set(index, end);
            self.prefetch(end);
        }
        let work = &mut Work { reads, words: next_lines, flagged: listed };
        let within = Within {
            starts: earlier_starts,
            lens: Some(earlier_lens),
            symbols: earlier_symbols,
            count: steps.count,
        };
        let entered =
            Entered { starts: &mut steps.starts, lens: Some(&mut steps.lens), places: &mut steps.edges };
        self.rank_all(simd, within, entered, work);

        for (index, lane) in crossing.iter().enumerate() {
            earlier_symbols.set(index, earlier_symbols.get(lane));
        }
        let within = Within { starts: ends, lens: None, symbols: earlier_symbols, count: crossing.len() };
        let (far_starts, far_places) = (earlier_starts, earlier_lens);
        self.rank_all(simd, within, Entered { starts: far_starts, lens: None, places: far_places }, work);
        for (index, lane) in crossing.iter().enumerate() {
            let first = steps.starts.get(lane) << PLACE_BITS | steps.edges.get(lane);
            let end = far_starts.get(index) << PLACE_BITS | far_places.get(index);
            steps.lens.set(lane, vertices_between(first, end));
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        self.lines.as_flattened()
    }

    #[inline(always)]
    fn rank_all<S: Simd>(
        &self,
        simd: S,
        within: Within<S::Number>,
        mut entered: Entered<S::Number>,
        work: &mut Work<S::Number>,
    ) {
        self.locate(simd, &within, work);
        self.line_ranks(simd, &within, &mut entered, work);
        // In a function of its own, with a copy of the slices, the loops keep more in registers.
        let ranks = *self;
        simd.run(
            #[inline(always)]
            move || ranks.correct_flagged(within, entered, work),
        );
    }

    #[inline(always)]
    fn correct_flagged<N: Number>(self, within: Within<N>, mut entered: Entered<N>, work: &mut Work<N>) {
        let Work { reads: Reads { rows: first_keys, offsets, totals: key_counts }, flagged, .. } = work;
        if self.has_many_exceptions() {
            flagged.iter().for_each(|lane| self.prefetch_exception_pointers(within.starts.get(lane)));
        }
        for lane in flagged.iter() {
            let nearby = self.nearby_exceptions(within.starts.get(lane));
            first_keys.set(lane, nearby.keys.0);
            key_counts.set(lane, nearby.keys.1);
            offsets.set(lane, nearby.offset.into());
        }
        for lane in flagged.iter() {
            let keys = (first_keys.get(lane), key_counts.get(lane));
            let nearby = NearbyExceptions { keys, offset: offsets.get(lane) as u8 };
            let symbol = within.symbols.get(lane) as u32;
            // A line rank can be up to half a line below 0 until it is corrected.
            let start = (entered.starts.get(lane).wrapping_add(HALF) & N::MAX).wrapping_sub(HALF);
            let first = match within.lens.zip(entered.lens.as_mut()) {
                None => self.correct_edges(nearby, [(0, start)], symbol)[0],
                Some((earlier_lens, lens)) => {
                    let uncorrected =
                        [(0, start), (earlier_lens.get(lane) as u8, start.wrapping_add(lens.get(lane)))];
                    let [first, end] = self.correct_edges(nearby, uncorrected, symbol);
                    lens.set(lane, vertices_between(first, end));
                    first
                }
            };
            entered.starts.set(lane, first >> PLACE_BITS);
            entered.places.set(lane, first % PLACES);
        }
    }

    /// Finds the half of a line that each range reads, the lane with its count, and its total.
    #[inline(always)]
    fn locate<S: Simd>(&self, simd: S, within: &Within<S::Number>, work: &mut Work<S::Number>) {
        let all = |number| simd.splat(number);
        for first in vectors(simd, within.count) {
            let starts = within.starts.load(simd, first);
            let symbols = within.symbols.load(simd, first) & all(3);
            let halves = starts.divide_by_112();
            work.reads.offsets.store(simd, first, starts - halves * all(HALF));
            let halves = halves.min(all(2 * self.lines.len() as u64 - 1));
            let groups = halves >> all(1 + u64::from(LINES_PER_GROUP.ilog2()));
            work.reads.rows.store(simd, first, halves << all(2));
            work.reads.totals.store(simd, first, groups << all(2) | symbols & all(2));
            work.words.store(simd, first, halves >> all(1) << all(3) | symbols << all(1));
        }
    }

    /// Also lists the ranges that are flagged.
    #[inline(always)]
    fn line_ranks<S: Simd>(
        &self,
        simd: S,
        within: &Within<S::Number>,
        entered: &mut Entered<S::Number>,
        work: &mut Work<S::Number>,
    ) {
        let all = |number| simd.splat(number);
        let bytes = self.bytes();
        let reads = &*work.reads;
        let mut flagged = Marks::default();
        for first in vectors(simd, within.count) {
            let symbols = within.symbols.load(simd, first);
            let mut showing = simd.rows::<8>(bytes, reads.rows.of_vector(simd, first));
            let high_bits = simd.rows::<8>(&bytes[16..], reads.rows.of_vector(simd, first));
            let flip_low = (symbols & all(1)) - all(1);
            let flip_high = (symbols >> all(1) & all(1)) - all(1);
            for (low, high) in showing.iter_mut().zip(high_bits) {
                *low = (*low ^ flip_low) & (high ^ flip_high);
            }

            let field = simd.rows::<8>(bytes, work.words.of_vector(simd, first))[3] >> all(16);
            let totals = reads.totals.load_words(simd, self.totals.as_flattened(), first, symbols);
            let is_second = reads.rows.load(simd, first) >> all(2) & all(1);
            let before_middle = all(HALF).ones_before(showing) & (is_second - all(1));
            let offsets = reads.offsets.load(simd, first);
            let passed = offsets.ones_before(showing);
            let starts = totals + (field >> all(2)) - before_middle + passed;
            let is_flagged = (field >> is_second & all(1)).equals(all(1));
            flagged.set(simd, first, is_flagged);
            entered.starts.store(simd, first, starts);
            entered.places.store(simd, first, all(0));
            if let Some((earlier_lens, new_lens)) = within.lens.zip(entered.lens.as_mut()) {
                let earlier_lens = earlier_lens.load(simd, first);
                let lens = (offsets + earlier_lens).ones_before(showing) - passed;
                new_lens.store(simd, first, lens);
                // Those that were empty either cross, or read the first line and lead to one of four.
                let has_died = lens.equals(all(0)).without(is_flagged | earlier_lens.equals(all(0)));
                let words = (starts.divide_by_112() << all(2)).replace(has_died, all(0));
                work.words.prefetch(simd, bytes, first, words);
            }
        }
        if within.lens.is_some() {
            work.words.finish_prefetching(bytes, within.count);
        }
        simd.list(&flagged, within.count, work.flagged);
    }
}
