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
        let ranges = &mut Ranges::default();
        let vertices = self.all().end;
        for first in (0..steps.count).step_by(RANGES) {
            ranges.len = RANGES.min(steps.count - first);
            for (index, lane) in (first..first + ranges.len).enumerate() {
                let (start, len, read) = (steps.starts.get(lane), steps.lens.get(lane), steps.read.get(lane));
                ranges.set_range(index, Range { start, end: start + len });
                ranges.symbols[index] = text.symbol_at(begins.signed(lane) + read as isize);
                steps.read.set(lane, read + u64::from(len != 0));
            }
            self.step_all(ranges);
            for (index, lane) in (first..first + ranges.len).enumerate() {
                let Range { start, end } = ranges.range(index);
                steps.starts.set(lane, start.min(vertices));
                steps.lens.set(lane, end.min(vertices).saturating_sub(start));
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
