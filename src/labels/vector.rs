//! `C.sum + L.rank` on up to four symbols for a whole batch, eight lanes at a time.
//!
//! The pass assumes that both positions lie in one half of a line. The later positions that do not
//! are answered singly at the end.

use super::{
    Flat,
    quad::{DIGITS_PER_LINE, LINES_PER_TOTAL},
};
use crate::bits::{
    cpu::{
        eight::{Pairs, Table},
        x86::Avx2,
    },
    lanes::{Column, LaneSet},
};

const LINE: u32 = DIGITS_PER_LINE as u32;
const HALF: u32 = LINE / 2;
/// How many groups ahead lines are prefetched. Fewer leave the pass waiting, and a CPU drops
/// prefetches that it has no room for.
const LEAD: usize = 6;

impl Flat<'_> {
    #[inline(always)]
    fn prefetch_group(self, numbers: &Pairs, group: usize) {
        self.0.digits.prefetch_lines(&numbers.first.0.as_chunks::<8>().0[group]);
        self.0.digits.prefetch_lines(&numbers.later.0.as_chunks::<8>().0[group]);
    }

    /// Answers the first `8 * groups` of `positions`, and spoils `spare`.
    #[inline(always)]
    pub fn follow_pairs(
        self,
        cpu: Avx2,
        groups: usize,
        symbols: &Column<u32>,
        [positions, edges, spare]: [&mut Pairs; 3],
    ) {
        let (digits, shifts) = (&self.0.digits, self.0.root_shifts);
        let (numbers, mut far) = (spare, LaneSet::default());
        for group in 0..groups {
            let (position, later) = (positions.first.get(cpu, group), positions.later.get(cpu, group));
            // 224 is 32 * 7, and this product divides any 27-bit number by 7.
            let number = (position >> 5).mul_high(u32::MAX / 7 + 1);
            numbers.first.set(group, number);
            numbers.later.set(group, (later >> 5).mul_high(u32::MAX / 7 + 1));
            let half_end = ((position - number * LINE).exceeds(HALF - 1) & HALF) + HALF;
            far.add(group, (later - number * LINE).exceeds(half_end).bits());
        }

        let (lines, totals) = (digits.lines.bytes(), Table::new(digits.totals.bytes()));
        let (planes, counts) = (Table::new(lines), Table::new(lines));
        let shift_table = cpu.eight(std::array::from_fn(|digit| shifts[digit % 4] as u32));
        for group in 0..groups.min(LEAD) {
            self.prefetch_group(numbers, group);
        }
        for group in 0..groups {
            if group + LEAD < groups {
                self.prefetch_group(numbers, group + LEAD);
            }
            let (number, digit) =
                (numbers.first.get(cpu, group), cpu.eight(symbols.as_chunks().0[group]) & 3);
            let middle = number * LINE + HALF;
            let (position, later) = (positions.first.get(cpu, group), positions.later.get(cpu, group));
            // `(x ^ back) - back` negates `x` in the first half of a line.
            let back = middle.exceeds(position);
            let lens = [((position - middle) ^ back) - back, ((later - middle) ^ back) - back];
            let between = planes.count_digits(number * 64 + (!back & 32), digit, lens);
            let total = totals.gather((number >> LINES_PER_TOTAL.ilog2()) * 32 + digit * 8);
            let count = counts.gather(number * 64 + digit * 16 + 12) >> 16;
            let base = digit.pick(shift_table) + total + count - back;
            edges.first.set(group, base + (between[0] ^ back));
            edges.later.set(group, base + (between[1] ^ back));
        }

        far.each(
            #[inline(always)]
            |lane| {
                let digit = symbols[lane] % 4;
                let rank = digits.rank(digit.into(), positions.later.0[lane].into());
                edges.later.0[lane] = rank.wrapping_add(shifts[digit as usize]) as u32;
            },
        );
    }
}
