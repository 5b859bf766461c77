//! H0: space `n H0` plus lower-order terms and bounded work, the bound of Arroyuelo and Raman.
//!
//! The `2 sqrt(n)` strings that are likeliest under the values' frequencies alone are the *phrases*
//! (Tunstall's idea), so a phrase stands for about `lg(n) / 2` bits of entropy. The sequence is
//! cut into groups, each group into phrases, and each phrase gets a Huffman codeword. Coding loses
//! a bit or so per phrase, which vanishes per entry as `n` grows.
//!
//! Samples give each group's first codeword and the sum before it. A query steps over whole
//! phrases, by a table of their lengths and sums, and then into the last one, a run at a time.
//!
//! Work: the codewords of one group of 128 or 256 entries, about ten on average.

mod encode;

pub(super) use encode::encode;

use super::{PartialSums, patched::Body};
use crate::{
    Result,
    bits::{Cpu, GroupSums, Packed, TwoLevel, low_bits},
    store::{Reader, Words},
};

/// The longest codeword. All limits then fit one vector of 16-bit numbers.
const CODE_BITS: u32 = 15;

#[derive(Clone)]
pub(crate) struct H0 {
    group_shift: u32,
    /// By length: where longer codewords begin, and a codeword's distance from its phrase's number.
    limits: [u16; 16],
    shifts: [u64; 16],
    lengths: Packed,
    sums: Packed,
    /// A phrase is its stem and then a run of one value.
    stems: Packed,
    values: Packed,
    /// A group's codewords run downwards, so that a load has the first bit on top.
    code: Words,
    pointers: TwoLevel,
    samples: GroupSums,
}

impl Body for H0 {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let group_shift = from.number_up_to(10, "the group shift")? as u32;
        let (mut limits, mut shifts, mut next, mut number) = ([0; 16], [0; 16], 0, 0u64);
        for len in 1..=CODE_BITS {
            let count =
                from.number_up_to(((1 << CODE_BITS) - next) >> (CODE_BITS - len), "a count of codewords")?;
            shifts[len as usize] = number.wrapping_sub(next >> (CODE_BITS - len));
            (next, number) = (next + (count << (CODE_BITS - len)), number + count);
            limits[len as usize] = next as u16;
        }
        limits[CODE_BITS as usize] = u16::MAX;
        let groups = (len >> group_shift) + 1;
        Ok(Self {
            group_shift,
            limits,
            shifts,
            lengths: Packed::open(from.part("phrases"))?,
            sums: Packed::open(from)?,
            stems: Packed::open(from)?,
            values: Packed::open(from)?,
            code: from.part("codewords").array()?,
            pointers: TwoLevel::open(from.part("pointers"), groups)?,
            samples: GroupSums::open(from, groups)?,
        })
    }
}

impl H0 {
    /// Goes `wanted` along a group by one `measure`, lengths or sums, as far as whole runs reach.
    /// Gives what is left of it, the `other` measure of the way, and the value of the next run.
    #[inline(always)]
    fn seek(&self, group: u64, mut wanted: u64, measure: &Packed, other: &Packed) -> (u64, u64, u64) {
        let (mut pointer, mut passed, mut phrase) = (self.pointers.get(group), 0u64, 0);
        for _ in 0..1 << self.group_shift {
            let window = (self.code.bits_from(pointer) & low_bits(CODE_BITS)) as u16;
            let len = self.limits.iter().map(|&limit| u16::from(limit <= window)).sum::<u16>() % 16;
            phrase =
                u64::from(window >> (CODE_BITS - u32::from(len))).wrapping_add(self.shifts[usize::from(len)]);
            let Some(left) = wanted.checked_sub(measure.get(phrase)) else { break };
            (wanted, passed, pointer) =
                (left, passed.wrapping_add(other.get(phrase)), pointer.wrapping_sub(len.into()));
        }
        let mut stem = self.stems.get(phrase);
        for _ in 0..1 << self.group_shift {
            if measure.get(stem) <= wanted {
                break;
            }
            (phrase, stem) = (stem, self.stems.get(stem));
        }
        (
            wanted.wrapping_sub(measure.get(stem)),
            passed.wrapping_add(other.get(stem)),
            self.values.get(phrase),
        )
    }
}

impl PartialSums for H0 {
    #[inline(always)]
    fn sum(&self, _: impl Cpu, i: u64) -> u64 {
        let group = i >> self.group_shift;
        // At the very end, this decodes a stray phrase and takes nothing of it.
        let (count, sum, value) = self.seek(group, i & low_bits(self.group_shift), &self.lengths, &self.sums);
        self.samples.before(group).wrapping_add(sum).wrapping_add(count.wrapping_mul(value))
    }

    #[inline(always)]
    fn search(&self, _: impl Cpu, j: u64) -> u64 {
        let group = self.samples.find(j);
        let (units, count, value) =
            self.seek(group, j.wrapping_sub(self.samples.before(group)), &self.sums, &self.lengths);
        (group << self.group_shift).wrapping_add(count).wrapping_add(units / value.max(1))
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        self.pointers.prefetch(i >> self.group_shift);
        self.samples.prefetch(i >> self.group_shift);
    }
}
