//! Many ranges of positions that step together, four at a time.
//!
//! Most ranges lie within a line, where one lane gives both the new start and the new length. A range that
//! *crosses* into a later line has the rank of its end taken first, by itself.

use super::{
    LINES_PER_GROUP, POSITIONS_PER_LINE, Ranks,
    rank::{line_of, offset_of},
};
use crate::bits::{Cpu, Four, cpu, ones};
use std::ops::Range;

/// A set of ranges is a word with a bit for each.
const RANGES: usize = 64;
/// Each stage of a step follows the last by so many fours, so that it need not wait for its input.
const LAG: usize = 2;

type Column = [u64; RANGES];

/// Every lane that it names exists, even if the planes are damaged.
#[repr(C, align(64))]
pub(crate) struct Columns {
    starts: Column,
    lens: Column,
    /// Where each started before its last step.
    earlier_starts: Column,
    /// The symbols that each will step by: two bits each, the next lowest, under a one.
    symbols: Column,
    /// The indexes of the lane and of the total that each reads next, and its offset in that lane.
    lanes: Column,
    totals: Column,
    offsets: Column,
    /// The end of the edges that each takes, if it crosses.
    far_ends: Column,
    crossing: u64,
}

#[inline(always)]
fn load<C: Cpu>(cpu: C, column: &Column, four: usize) -> C::Four {
    cpu.four(column.as_chunks().0[four])
}

#[inline(always)]
fn store(column: &mut Column, four: usize, numbers: impl Four) {
    column.as_chunks_mut().0[four] = numbers.numbers();
}

/// [`line_of`]. As 2^30 is 1 modulo 7, the division takes two products of 32 bits.
#[inline(always)]
fn lines_of<C: Cpu>(cpu: C, positions: C::Four) -> C::Four {
    let all = |number: u64| cpu.four([number; 4]);
    let high = positions.shr(all(34));
    let rest = positions.shr(all(4)).and(all((1 << 30) - 1)).add(high);
    high.product(all((1 << 30) / 7)).add(rest.product(all((1 << 34) / 7 + 1)).shr(all(34)))
}

impl Columns {
    pub const LEN: usize = RANGES;
    pub const EMPTY: Self = Self {
        starts: [0; RANGES],
        lens: [0; RANGES],
        earlier_starts: [0; RANGES],
        symbols: [0; RANGES],
        lanes: [0; RANGES],
        totals: [0; RANGES],
        offsets: [0; RANGES],
        far_ends: [0; RANGES],
        crossing: 0,
    };

    /// Also starts loading its lines.
    #[inline(always)]
    pub fn set(&mut self, ranks: Ranks, index: usize, positions: Range<u64>, symbols: u64) {
        let start = positions.start.min(ranks.positions);
        let len = positions.end.wrapping_sub(start);
        ranks.prefetch(start);
        ranks.prefetch(positions.end);
        self.starts[index] = start;
        self.lens[index] = len;
        self.symbols[index] = symbols;
        self.lanes[index] = 4 * line_of(start) + symbols % 4;
        self.totals[index] = 4 * (line_of(start) / LINES_PER_GROUP) + symbols % 4;
        self.offsets[index] = offset_of(start) as u64;
        self.note_crossing(index, len.wrapping_add(self.offsets[index]) > POSITIONS_PER_LINE);
    }

    #[inline(always)]
    fn note_crossing(&mut self, index: usize, crosses: bool) {
        self.crossing = self.crossing & !(1 << index) | u64::from(crosses) << index;
    }

    #[inline(always)]
    pub fn copy(&mut self, from: usize, to: usize) {
        let Self { starts, lens, symbols, lanes, totals, offsets, .. } = self;
        for column in [starts, lens, symbols, lanes, totals, offsets] {
            column[to] = column[from];
        }
        self.note_crossing(to, self.crossing >> from & 1 != 0);
    }

    /// After a step, these are the edges that it took. It may be any empty range.
    #[inline(always)]
    pub fn positions(&self, index: usize) -> Range<u64> {
        self.starts[index]..self.starts[index].wrapping_add(self.lens[index])
    }

    /// Where a range started before its last step.
    #[inline(always)]
    pub fn earlier_start(&self, index: usize) -> u64 {
        self.earlier_starts[index]
    }

    /// Steps the first `count` ranges, and starts loading their next lines. Gives the set of those that are
    /// not empty, and of those among them that have another symbol.
    #[inline(always)]
    pub fn step(&mut self, cpu: impl Cpu, ranks: Ranks, count: usize) -> (u64, u64) {
        // In a function of its own, it has all the registers, and is compiled once for all callers.
        cpu.enter(
            #[inline(always)]
            move || self.step_all(cpu, ranks, count),
        )
    }

    #[inline(always)]
    fn step_all(&mut self, cpu: impl Cpu, ranks: Ranks, count: usize) -> (u64, u64) {
        let used = !u64::MAX.unbounded_shl(count as u32);
        for index in ones(self.crossing & used) {
            self.far_ends[index] = ranks.target(self.positions(index).end, self.symbols[index] as u32);
        }
        let fours = count.min(RANGES).div_ceil(4);
        let (mut living, mut going, mut crossing) = (0, 0, 0);
        for turn in 0..fours + 2 * LAG {
            let stage = |stage: usize| Some(turn.wrapping_sub(stage * LAG)).filter(|&four| four < fours);
            if let Some(four) = stage(0) {
                self.rank_four(cpu, ranks, four);
            }
            if let Some(four) = stage(1) {
                let [lives, goes, crosses] = self.place_four(cpu, ranks, four);
                living |= lives << (4 * four);
                going |= goes << (4 * four);
                crossing |= crosses << (4 * four);
            }
            if let Some(four) = stage(2) {
                for &lane in &self.lanes.as_chunks::<4>().0[four] {
                    cpu::prefetch(ranks.lines.as_flattened().as_ptr().wrapping_add(lane as usize).cast());
                }
            }
        }
        self.crossing = crossing;
        for index in ones(crossing & going & used) {
            ranks.prefetch(self.positions(index).end);
        }
        (living & used, going & used)
    }

    /// Finds the edges that four ranges take.
    #[inline(always)]
    fn rank_four<C: Cpu>(&mut self, cpu: C, ranks: Ranks, four: usize) {
        let all = |number: u64| cpu.four([number; 4]);
        let (lanes, totals) = (ranks.lines.as_flattened(), ranks.totals.as_flattened());
        let lane = |index: usize| &lanes[self.lanes[4 * four + index] as usize];
        let total = |index: usize| u64::from_le_bytes(totals[self.totals[4 * four + index] as usize]);
        let [low, high] = cpu.columns([lane(0), lane(1), lane(2), lane(3)]);
        let totals = cpu.four([total(0), total(1), total(2), total(3)]);
        let low_before = |offsets: C::Four| low.shl(all(64).sub(offsets.min(all(64))));
        let high_before = |offsets: C::Four| high.shl(all(128).sub(offsets));

        let starts = load(cpu, &self.offsets, four);
        let ends = starts.add(load(cpu, &self.lens, four));
        let passed = low_before(starts).count_ones(high_before(starts));
        let edges = totals.add(high.shr(all(POSITIONS_PER_LINE - 64))).add(passed);
        let near_lens = low_before(ends).count_ones(high_before(ends)).sub(passed);
        let far_lens = load(cpu, &self.far_ends, four).sub(edges);
        let lens = near_lens.xor(far_lens).and(ends.exceeds(all(POSITIONS_PER_LINE))).xor(near_lens);
        store(&mut self.earlier_starts, four, load(cpu, &self.starts, four));
        store(&mut self.starts, four, edges);
        store(&mut self.lens, four, lens);
    }

    /// Finds the lanes of their next steps. Gives a bit for each range that lives, goes on, and crosses.
    #[inline(always)]
    fn place_four<C: Cpu>(&mut self, cpu: C, ranks: Ranks, four: usize) -> [u64; 3] {
        let all = |number: u64| cpu.four([number; 4]);
        let starts = load(cpu, &self.starts, four).and(all(u64::MAX >> 1));
        let lens = load(cpu, &self.lens, four);
        let lives = lens.exceeds(all(0)).and(all(ranks.positions).exceeds(starts));
        let symbols = load(cpu, &self.symbols, four).shr(all(2));
        let goes = lives.and(symbols.exceeds(all(3)));
        // The others name the first line, which is sure to be cached.
        let lines = lines_of(cpu, starts).and(goes);
        let offsets = starts.add(lines.shl(all(4))).and(all(127));
        let index = |row: C::Four| row.shl(all(2)).or(symbols.and(all(3)));
        store(&mut self.symbols, four, symbols);
        store(&mut self.lanes, four, index(lines));
        store(&mut self.totals, four, index(lines.shr(all(LINES_PER_GROUP.ilog2().into()))));
        store(&mut self.offsets, four, offsets);
        [lives.signs(), goes.signs(), offsets.add(lens).exceeds(all(POSITIONS_PER_LINE)).signs()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::cpu::Portable;

    #[test]
    fn lines_are_exact_at_every_size() {
        for shift in 0..57 {
            let line_start = (1u64 << shift).next_multiple_of(POSITIONS_PER_LINE);
            let positions = [(1 << shift) - 1, 1 << shift, line_start - 1, line_start];
            let expected = positions.map(|position| position / 112);
            assert_eq!(lines_of(Portable, positions), expected);
            assert_eq!(positions.map(line_of), expected);
        }
    }
}
