//! The step for a whole batch, eight lanes at a time: the same four look-ups, a pass for each.
//!
//! It needs AVX2, sparse degrees, at most four labels, and positions that fit 32 bits.

use super::{Components, step::Lanes};
use crate::{
    bits::{
        Cpu,
        cpu::{CHOSEN, Path, eight::Pairs, x86::Avx2},
        lanes::LANES,
    },
    labels::{Flat, NO_SYMBOL},
    sums::slope::{ANY, Slope},
};

/// Fewer lanes than this are quicker one by one.
const LEAST_LANES: usize = 16;
/// Leaves room for the end of the last line of labels.
const MOST_POSITIONS: u64 = u32::MAX as u64 - 256;

/// What the passes hand to each other.
pub(super) struct Scratch([Pairs; 3]);

impl Default for Scratch {
    fn default() -> Self {
        Self([Pairs::ZEROS; 3])
    }
}

pub(super) struct VectorStepper<'a> {
    cpu: Avx2,
    sum: Slope<'a, ANY>,
    labels: Flat<'a>,
    search: Slope<'a, ANY>,
}

impl Components {
    pub(super) fn vector_stepper(&self, lanes: usize) -> Option<VectorStepper<'_>> {
        let Path::Avx2(cpu) = CHOSEN.1 else { return None };
        let fits = self.vertex_count().max(self.out_degrees.total()) <= MOST_POSITIONS;
        (fits && lanes >= LEAST_LANES).then_some(VectorStepper {
            cpu,
            sum: self.out_degrees.encoded.sum_slope()?,
            labels: self.labels.flat()?,
            search: self.in_degrees.encoded.search_slope()?,
        })
    }
}

impl VectorStepper<'_> {
    /// Steps the first `count` lanes, and spoils the rest of their last group.
    pub fn step_lanes(self, lanes: &mut Lanes, count: usize) {
        let Self { cpu, sum, labels, search } = self;
        let groups = count.div_ceil(8);
        lanes.start[count..8 * groups].fill(0);
        lanes.end[count..8 * groups].fill(0);
        let Lanes { start, end, symbol, edge, scratch: Scratch([here, there, spare]) } = lanes;
        let [start, end, edge] = [start, end, edge].map(|column| &mut column.as_chunks_mut().0[..groups]);
        cpu.enter(
            #[inline(always)]
            || {
                for group in 0..groups {
                    here.first.set(group, cpu.narrow(&start[group]));
                    here.later.set(group, cpu.narrow(&end[group]));
                }
                sum.pairs(cpu, groups, [here, there, spare]);
                labels.follow_pairs(cpu, groups, symbol, [there, here, spare]);
                let mut alive = [cpu.eight([0; 8]); LANES / 8];
                for group in 0..groups {
                    let (x, y) = (here.first.get(cpu, group), here.later.get(cpu, group));
                    alive[group] = y.exceeds(x) & !cpu.eight(symbol.as_chunks().0[group]).equals(NO_SYMBOL);
                    edge[group] = x.widen();
                    here.first.set(group, x & alive[group]);
                    here.later.set(group, (y - 1) & alive[group]);
                }
                search.pairs(cpu, groups, [here, there, spare]);
                for group in 0..groups {
                    start[group] = (there.first.get(cpu, group) & alive[group]).widen();
                    end[group] = ((there.later.get(cpu, group) + 1) & alive[group]).widen();
                }
            },
        );
    }
}
