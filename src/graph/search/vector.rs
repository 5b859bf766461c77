//! The step for a whole batch, eight lanes at a time: the same four look-ups, a pass for each.
//!
//! It needs AVX2, sparse degrees, at most four labels, and positions that fit 32 bits.

use super::step::Lanes;
use crate::{
    Sums,
    bits::{
        Cpu,
        cpu::{CHOSEN, Path, x86::Avx2},
        lanes::LANES,
    },
    labels::{Flat, Labels, NO_SYMBOL},
    sums::quick::{ANY, QuickQuery},
};

/// Fewer lanes than this are quicker one by one.
const LEAST_LANES: usize = 16;
/// Leaves room for the end of the last line of labels.
const MOST_POSITIONS: u64 = u32::MAX as u64 - 256;

pub(super) struct VectorStepper<'a> {
    cpu: Avx2,
    sum: QuickQuery<'a, ANY>,
    labels: Flat<'a>,
    search: QuickQuery<'a, ANY>,
}

impl<'a> VectorStepper<'a> {
    pub fn new(outs: &'a Sums, labels: &'a Labels, ins: &'a Sums, lanes: usize) -> Option<Self> {
        let Path::Avx2(cpu) = CHOSEN.1 else { return None };
        let fits = outs.len().max(outs.total()) <= MOST_POSITIONS;
        (fits && lanes >= LEAST_LANES).then_some(Self {
            cpu,
            sum: outs.encoded.quick_sum()?,
            labels: labels.flat()?,
            search: ins.encoded.quick_search()?,
        })
    }

    /// Steps the first `count` lanes, and spoils the rest of their last group.
    pub fn step_lanes(self, lanes: &mut Lanes, count: usize) {
        let Self { cpu, sum, labels, search } = self;
        let groups = count.div_ceil(8);
        lanes.start[count..8 * groups].fill(0);
        lanes.end[count..8 * groups].fill(0);
        let Lanes { start, end, symbol, edge, scratch: [here, there, spare] } = lanes;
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
