//! The components' part in batches. Each step makes several look-ups, so it gains nothing from vectors.

use super::{
    super::{Range, Text},
    Components,
    step::{RANGES, Ranges},
};
use crate::bits::{
    columns::{Column, Steps},
    cpu::Number,
};

impl Components {
    /// Steps each search that lives by its next letter. `begins` has the positions of their first letters.
    pub(in super::super) fn step_lanes<N: Number>(
        &self,
        text: Text,
        begins: &Column<N>,
        steps: &mut Steps<N>,
    ) {
        let living = &mut steps.scratch.listed;
        living.clear();
        for lane in 0..steps.count {
            living.push_if(steps.lens.get(lane) != 0, lane);
        }
        let ranges = &mut Ranges::default();
        for first in (0..living.len()).step_by(RANGES) {
            let lanes = || living.iter().skip(first).take(RANGES).enumerate();
            ranges.len = lanes().len();
            for (index, lane) in lanes() {
                let start = steps.starts.get(lane);
                let read = steps.read.get(lane);
                ranges.set_range(index, Range { start, end: start + steps.lens.get(lane) });
                ranges.symbols[index] = text.symbol_at(begins.signed(lane) + read as isize);
                steps.read.set(lane, read + 1);
            }
            self.step_all(ranges);
            for (index, lane) in lanes() {
                let range = ranges.range(index).within(self.all().end);
                steps.starts.set(lane, range.start);
                steps.lens.set(lane, range.len());
                steps.edges.set(lane, ranges.edges[index]);
            }
        }
    }

    /// Steps each range by the symbol that `symbol_at` gives for its index.
    pub(in super::super) fn step_each(&self, all: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        let ranges = &mut Ranges::default();
        for (first, some) in (0..).step_by(RANGES).zip(all.chunks_mut(RANGES)) {
            ranges.len = some.len();
            for (index, &range) in some.iter().enumerate() {
                ranges.set_range(index, range);
                ranges.symbols[index] = symbol_at(first + index);
            }
            self.step_all(ranges);
            for (index, range) in some.iter_mut().enumerate() {
                *range = ranges.range(index).within(self.all().end);
            }
        }
    }
}
