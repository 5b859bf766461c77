//! The lines' part in batches.

use super::{super::Range, OnLines};
use crate::{
    bits::{
        columns::Steps,
        cpu::{Baseline, Number, Simd, on_simd},
    },
    labels::NO_SYMBOL,
};

impl OnLines {
    #[inline(always)]
    pub(in super::super) fn step_all<S: Simd>(&self, simd: S, steps: &mut Steps<S::Number>) {
        simd.run(
            #[inline(always)]
            move || self.lines.ranks(simd.cpu()).step_all(simd, steps),
        );
    }

    /// Steps each range by the symbol that `symbol_at` gives for its index.
    pub(in super::super) fn step_each(&self, ranges: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        on_simd!(self.lines.vertex_count() < Steps::<u32>::MAX_PLACES, |simd| {
            self.step_groups(ranges, &symbol_at, &|steps| self.step_all(simd, steps))
        });
    }

    #[inline(never)]
    fn step_groups<N: Number>(
        &self,
        ranges: &mut [Range],
        symbol_at: &impl Fn(usize) -> u32,
        step_all: &dyn Fn(&mut Steps<N>),
    ) {
        let mut steps = Steps::EMPTY;
        let steps = &mut steps;
        for first in (0..ranges.len()).step_by(N::SEARCHES) {
            let count = N::SEARCHES.min(ranges.len() - first);
            for lane in 0..count {
                let range = ranges[first + lane];
                let symbol = symbol_at(first + lane);
                steps.starts.set(lane, range.start);
                steps.lens.set(lane, if symbol == NO_SYMBOL { 0 } else { range.len() });
                steps.symbols.set(lane, symbol.into());
                self.lines.ranks(Baseline).prefetch(range.start);
            }
            (count..steps.count).for_each(|lane| steps.lens.set(lane, 0));
            steps.count = count;
            step_all(steps);
            for (lane, range) in ranges[first..first + count].iter_mut().enumerate() {
                let start = steps.starts.get(lane);
                *range =
                    Range { start, end: start.wrapping_add(steps.lens.get(lane)) }.within(self.all().end);
            }
        }
    }
}
