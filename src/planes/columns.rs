//! The step for many ranges of positions, a vector of them at a time.
//!
//! Most ranges lie within a line, where one lane gives both the new start and the new length. A range that
//! *crosses* into a later line has the rank of its end taken afterwards.

use super::{LINES_PER_GROUP, POSITIONS_PER_LINE, Ranks};
use crate::bits::{
    columns::{Reads, Scratch, Steps, prefetch_word, vectors},
    cpu::{Marks, Mask, Simd, Vector},
};

impl<'a> Ranks<'a> {
    /// Steps each range. Afterwards, [`Scratch::listed`] has every lane that has died after more than `safe_letters`,
    /// and perhaps some that cross.
    #[inline(always)]
    pub fn step_all<S: Simd>(self, simd: S, steps: &mut Steps<S::Number>, safe_letters: u64) {
        let mut crosses = Marks::default();
        for first in vectors(simd, steps.count) {
            let lens = steps.lens.load(simd, first);
            // Empty ranges read the first line, which is sure to be cached.
            let starts = steps.starts.load(simd, first).replace(lens.equals(simd.splat(0)), simd.splat(0));
            let offsets =
                self.locate(simd, first, starts, steps.symbols.load(simd, first), &mut steps.scratch.reads);
            crosses.set(simd, first, lens.exceeds(simd.splat(POSITIONS_PER_LINE) - offsets));
            if S::PREFETCH_DISTANCE.is_some_and(|distance| first < distance) {
                steps.scratch.reads.rows.prefetch_vector(simd, self.bytes(), first);
            }
        }
        simd.list(&crosses, steps.count, &mut steps.scratch.crossing);
        for (index, lane) in steps.scratch.crossing.iter().enumerate() {
            let end = steps.starts.get(lane).wrapping_add(steps.lens.get(lane));
            steps.scratch.spare.set(index, end);
            prefetch_word(self.bytes(), self.word_of(end));
        }
        self.step_within_lines(simd, steps, safe_letters);
        self.rank_far_ends(simd, steps);
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.lines.as_flattened().as_flattened()
    }

    #[inline(always)]
    fn word_of(self, position: u64) -> u64 {
        8 * super::rank::line_of(position)
    }

    /// Notes where a vector of ranks reads, and gives their offsets.
    #[inline(always)]
    fn locate<S: Simd>(
        self,
        simd: S,
        first: usize,
        positions: S::Vector,
        symbols: S::Vector,
        reads: &mut Reads<S::Number>,
    ) -> S::Vector {
        let all = |number| simd.splat(number);
        let lines = positions.divide_by_112();
        let offsets = positions - lines * all(POSITIONS_PER_LINE);
        let lines = lines.min(all(self.lines.len() as u64 - 1));
        let groups = lines >> all(LINES_PER_GROUP.ilog2().into());
        reads.rows.store(simd, first, lines << all(3) | (symbols & all(3)) << all(1));
        reads.offsets.store(simd, first, offsets);
        reads.totals.store(simd, first, groups << all(2) | symbols & all(2));
        offsets
    }

    /// The lanes that a vector of ranks reads, and where their first ones lead.
    #[inline(always)]
    fn load<S: Simd>(self, simd: S, first: usize, reads: &Reads<S::Number>) -> ([S::Vector; 4], S::Vector) {
        let lanes = simd.rows::<8>(self.bytes(), reads.rows.of_vector(simd, first));
        let symbols = reads.rows.load(simd, first) >> simd.splat(1);
        let totals = reads.totals.load_words(simd, self.totals.as_flattened().as_flattened(), first, symbols);
        (lanes, totals + (lanes[3] >> simd.splat(16)))
    }

    /// The length of a range that crosses may be any.
    #[inline(always)]
    fn step_within_lines<S: Simd>(self, simd: S, steps: &mut Steps<S::Number>, safe_letters: u64) {
        let all = |number| simd.splat(number);
        let mut late_deaths = Marks::default();
        for first in vectors(simd, steps.count) {
            let (lanes, first_targets) = self.load(simd, first, &steps.scratch.reads);
            let offsets = steps.scratch.reads.offsets.load(simd, first);
            let earlier_lens = steps.lens.load(simd, first);
            let passed = offsets.ones_before(lanes);
            let starts = first_targets + passed;
            let lens = (offsets + earlier_lens).ones_before(lanes) - passed;

            let is_dead = lens.equals(all(0));
            let is_late = steps.read.load(simd, first).exceeds(all(safe_letters));
            late_deaths.set(simd, first, (is_dead & is_late).without(earlier_lens.equals(all(0))));
            let has_letters = steps.advance(simd, first, starts, lens);
            match S::PREFETCH_DISTANCE {
                Some(distance) if first + distance < steps.count => {
                    steps.scratch.reads.rows.prefetch_vector(simd, self.bytes(), first + distance)
                }
                Some(_) => {}
                None => {
                    let crosses = earlier_lens.exceeds(all(POSITIONS_PER_LINE) - offsets);
                    let goes_on = has_letters.without(is_dead.without(crosses));
                    let words = all(0).replace(goes_on, starts.divide_by_112() << all(3));
                    steps.scratch.next_lines.prefetch(simd, self.bytes(), first, words);
                }
            }
        }
        if S::PREFETCH_DISTANCE.is_none() {
            steps.scratch.next_lines.finish_prefetching(self.bytes(), steps.count);
        }
        simd.list(&late_deaths, steps.count, &mut steps.scratch.listed);
    }

    /// Corrects the lengths of the ranges that cross. Their ends are in the spare column, in the order of their list.
    #[inline(always)]
    fn rank_far_ends<S: Simd>(self, simd: S, steps: &mut Steps<S::Number>) {
        let Scratch { earlier_symbols, reads, next_lines: symbols, crossing, spare: ends, .. } =
            &mut steps.scratch;
        for (index, lane) in crossing.iter().enumerate() {
            symbols.set(index, earlier_symbols.get(lane));
        }
        for first in vectors(simd, crossing.len()) {
            self.locate(simd, first, ends.load(simd, first), symbols.load(simd, first), reads);
        }
        for first in vectors(simd, crossing.len()) {
            let (lanes, first_targets) = self.load(simd, first, reads);
            ends.store(simd, first, first_targets + reads.offsets.load(simd, first).ones_before(lanes));
        }
        for (index, lane) in crossing.iter().enumerate() {
            steps.lens.set(lane, ends.get(index).wrapping_sub(steps.starts.get(lane)));
        }
    }
}
