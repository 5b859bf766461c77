//! A [`QuickQuery`]'s query for a whole batch, eight lanes at a time.
//!
//! The passes assume the usual case: both arguments in one bucket, which fits one window and has no
//! outlier near it. They note the lanes where that fails, and those are answered singly at the end.

use super::{
    positions::{BLOCK_SHIFT, BUCKET_SHIFT, BUCKETS, Positions, RECORD_BYTES},
    quick::{ANY, DROPS, QuickQuery, RAISES},
};
use crate::{
    bits::{
        cpu::{
            WINDOW,
            eight::{Pairs, Table},
            x86::Avx2,
        },
        lanes::LaneSet,
    },
    sums::{PartialSums, patched::UNEVEN},
};

impl Positions {
    /// Each lane's bucket: the marks before it in `first`, and its own number of them in `later`.
    /// The pass is short, so many of its waits for the cache overlap.
    #[inline(always)]
    fn find_buckets(&self, cpu: Avx2, groups: usize, positions: &Pairs, buckets: &mut Pairs) {
        let records = Table::new(self.records.bytes());
        for group in 0..groups {
            let position = positions.first.get(cpu, group);
            let record = (position >> BLOCK_SHIFT) * RECORD_BYTES as u32;
            let counts = records.gather(record + 4 + (position >> BUCKET_SHIFT & (BUCKETS as u32 - 1)));
            buckets.first.set(group, records.gather(record) + (counts & 255));
            buckets.later.set(group, (counts >> 8 & 255) - (counts & 255));
        }
    }
}

impl QuickQuery<'_, ANY> {
    /// Answers the first `8 * groups` of `arguments`, and spoils them and `spare`.
    #[inline(always)]
    pub fn pairs(self, cpu: Avx2, groups: usize, [arguments, answers, spare]: [&mut Pairs; 3]) {
        let (sums, zeros) = (self.sums, self.sums.leading_zeros as u32);
        // Lanes whose first answer is wrong, and those whose later one is.
        let (mut wrong_first, mut wrong_later) = (LaneSet::default(), LaneSet::default());

        let (levels, shift, least) = sums.levels();
        let (table, usual) = (Table::new(levels), sums.body.usual as u32);
        for group in 0..groups {
            let (i, later) = (arguments.first.get(cpu, group), arguments.later.get(cpu, group));
            let (i, later) = (i - i.min(zeros), later - later.min(zeros));
            let mut base = cpu.eight([self.offset.wrapping_add(least) as u32; 8]);
            if !levels.is_empty() {
                let level = table.gather((i >> shift) * 4);
                wrong_first.add(group, level.equals(UNEVEN).bits());
                wrong_later.add(group, (level.equals(UNEVEN) | ((i ^ later) >> shift).exceeds(0)).bits());
                base = base + level;
            }
            arguments.first.set(group, i);
            arguments.later.set(group, later);
            answers.first.set(group, if usual == 1 { i } else { i * usual } + base);
            answers.later.set(group, if usual == 1 { later } else { later * usual } + base);
        }

        for which in [RAISES, DROPS] {
            let Some(list) = sums.body.list::<ANY>(which) else { continue };
            list.find_buckets(cpu, groups, arguments, spare);
            let (windows, sign) =
                (Table::new(list.offsets.bytes()), if which == DROPS { u32::MAX } else { 0 });
            for group in 0..groups {
                let (i, later) = (arguments.first.get(cpu, group), arguments.later.get(cpu, group));
                let (before, len) = (spare.first.get(cpu, group), spare.later.get(cpu, group));
                let counts = windows.count_below(before & len.exceeds(0), len, [i, later]);
                let overfull = len.exceeds(WINDOW as u32);
                wrong_first.add(group, overfull.bits());
                wrong_later.add(group, (overfull | ((i ^ later) >> BUCKET_SHIFT).exceeds(0)).bits());
                answers
                    .first
                    .set(group, answers.first.get(cpu, group) + ((before + counts[0]) ^ sign) - sign);
                answers
                    .later
                    .set(group, answers.later.get(cpu, group) + ((before + counts[1]) ^ sign) - sign);
            }
        }

        for (wrong, arguments, answers) in [
            (wrong_first, &arguments.first.0, &mut answers.first.0),
            (wrong_later, &arguments.later.0, &mut answers.later.0),
        ] {
            wrong.each(
                #[inline(always)]
                |lane| {
                    let i = u64::from(arguments[lane]);
                    let sum = sums.body.sum(cpu, i).wrapping_add(sums.correction(i));
                    answers[lane] = sum.wrapping_add(self.offset) as u32;
                },
            );
        }
    }
}
