//! An entropy-compressed bitvector, after Raman, Raman and Rao.
//!
//! A block of 63 bits is stored as its *class*, the number of its ones, and its *offset*, its
//! rank among all blocks of that class. Every 16 blocks, samples give the ones so far and the
//! place of the next offset. A query adds up at most 15 classes and decodes one block.
//!
//! Space: `H0` plus at most 0.12 bits per bit, and a table of binomial coefficients of up to 16 KB.

use super::{BitBuffer, Cpu, GroupSums, TwoLevel, low_bits, partition_point};
use crate::{
    Result,
    store::{Reader, Words, Writer, memory},
};
use std::hint::select_unpredictable;

const BLOCK: u64 = 63;
const CLASS_BITS: u64 = 6;
const GROUP: u64 = 16;
/// Up to this many ones are faster found one by one, by halving, than by going through the block.
const FEW: u64 = 6;

/// Row `k` has `n choose k` for each `n`. Blocks with more ones than zeros are coded inverted.
const BINOMIALS: [[u64; 64]; 32] = {
    let mut table = [[1; 64]; 32];
    let mut cell = 64;
    while cell < 32 * 64 {
        let (k, n) = (cell / 64, cell % 64);
        table[k][n] = if n == 0 { 0 } else { table[k][n - 1] + table[k - 1][n - 1] };
        cell += 1;
    }
    table
};

/// The bits of an offset, by class.
static OFFSET_BITS: [u8; 64] = {
    let mut bits = [0; 64];
    let mut class = 1;
    while class < 32 {
        bits[class] = (BINOMIALS[class][63] - 1).ilog2() as u8 + 1;
        bits[63 - class] = bits[class];
        class += 1;
    }
    bits
};

#[derive(Clone)]
pub(crate) struct RrrBits {
    classes: Words,
    offsets: Words,
    binomials: Words,
    pointers: TwoLevel,
    ones: GroupSums,
    groups: u64,
}

impl RrrBits {
    pub fn buffer(len: u64) -> Result<BitBuffer> {
        BitBuffer::zeros(len, 0)
    }

    pub fn encode(bits: &BitBuffer, out: &mut Writer) -> Result<()> {
        let groups = bits.len() / (GROUP * BLOCK) + 1;
        let blocks = || (0..groups * GROUP).map(|number| (number, bits.get(number * BLOCK, BLOCK as u32)));
        let offset_bits = |block: u64| u64::from(OFFSET_BITS[block.count_ones() as usize]);
        let mut classes = BitBuffer::zeros(groups * GROUP * CLASS_BITS, 1)?;
        let mut offsets = BitBuffer::zeros(blocks().map(|(_, block)| offset_bits(block)).sum(), 2)?;
        let samples = || memory::with_capacity(groups as usize + 1);
        let (mut pointers, mut sums, mut pointer, mut ones, mut rows) = (samples()?, samples()?, 0, 0, 0);
        for (number, block) in blocks() {
            if number % GROUP == 0 {
                pointers.push(pointer);
                sums.push(ones);
            }
            let class = u64::from(block.count_ones());
            let (mut rest, mut offset, mut row) =
                (if class < 32 { block } else { block ^ low_bits(63) }, 0, 0);
            while rest != 0 {
                row += 1;
                offset += BINOMIALS[row][rest.trailing_zeros() as usize];
                rest &= rest - 1;
            }
            classes.put(number * CLASS_BITS, class);
            offsets.put(pointer, offset);
            (pointer, ones, rows) = (pointer + offset_bits(block), ones + class, rows.max(row));
        }
        sums.push(ones);
        out.number(groups)?;
        classes.write(out)?;
        offsets.write(out)?;
        out.array(BINOMIALS[1..=rows].as_flattened())?;
        TwoLevel::encode(&pointers, out)?;
        GroupSums::encode(&sums, out)
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        let groups = from.part("classes").number_up_to(1 << 48, "the number of groups")?;
        Ok(Self {
            classes: from.array()?,
            offsets: from.part("offsets").array()?,
            binomials: from.part("universal table").array()?,
            pointers: TwoLevel::open(from.part("pointers"), groups)?,
            ones: GroupSums::open(from, groups)?,
            groups,
        })
    }

    /// More than the number of bits.
    pub fn capacity(&self) -> u64 {
        self.groups * GROUP * BLOCK
    }

    /// A block's bits. Below bit `lowest`, only the number of ones is sure to be right.
    #[inline(always)]
    fn decode(&self, class: u64, pointer: u64, lowest: u64) -> u64 {
        let mut offset = self.offsets.word_from(pointer) & low_bits(OFFSET_BITS[class as usize].into());
        let choose = |n: u64, k: u64| self.binomials.get(k.wrapping_sub(1).wrapping_mul(64) | n);
        let (mut left, mut block, mut place) = (class.min(BLOCK - class), 0, BLOCK);
        while left > FEW {
            if place == lowest {
                (block, left) = (block | low_bits(left as u32), 0);
                break;
            }
            place -= 1;
            let passed = choose(place, left);
            let is_one = passed <= offset;
            offset -= select_unpredictable(is_one, passed, 0);
            (left, block) = (left - u64::from(is_one), block | u64::from(is_one) << place);
        }
        for left in (2..=left).rev() {
            let higher = |place: u64, step| {
                select_unpredictable(choose(place + step, left) <= offset, place + step, place)
            };
            let place = [32, 16, 8, 4, 2, 1].into_iter().fold(0, higher);
            (offset, block) = (offset.wrapping_sub(choose(place, left)), block | 1 << place);
        }
        block |= u64::from(left > 0) << (offset % 64);
        if class < 32 { block } else { block ^ low_bits(63) }
    }

    /// Goes through a group until `stop(block, ones after it)`. Gives that block's number, the
    /// ones before it, and its bits from `lowest` up.
    #[inline(always)]
    fn seek(&self, group: u64, lowest: u64, stop: impl Fn(u64, u64) -> bool) -> (u64, u64, u64) {
        let bytes = self.classes.window::<16>(group.wrapping_mul(GROUP * CLASS_BITS / 8));
        let (mut classes, mut number) = (u128::from_le_bytes(*bytes), group.wrapping_mul(GROUP));
        let (mut pointer, mut ones) = (self.pointers.get(group), self.ones.before(group));
        loop {
            let class = classes as u64 % 64;
            if stop(number, ones.wrapping_add(class)) || number % GROUP == GROUP - 1 {
                return (number, ones, self.decode(class, pointer, lowest));
            }
            (pointer, ones) =
                (pointer.wrapping_add(OFFSET_BITS[class as usize].into()), ones.wrapping_add(class));
            (classes, number) = (classes >> CLASS_BITS, number + 1);
        }
    }

    /// The number of ones before `position`.
    #[inline(always)]
    pub fn rank(&self, position: u64) -> u64 {
        let wanted = position / BLOCK;
        let (_, ones, block) = self.seek(wanted / GROUP, position % BLOCK, |number, _| number == wanted);
        ones.wrapping_add((block & low_bits((position % BLOCK) as u32)).count_ones().into())
    }

    /// The position of the one that has `rank` ones before it.
    #[inline(always)]
    pub fn select(&self, cpu: impl Cpu, rank: u64) -> u64 {
        let (number, ones, block) = self.seek(self.ones.find(rank), 0, |_, ones| ones > rank);
        number.wrapping_mul(BLOCK).wrapping_add(cpu.select(block, rank.wrapping_sub(ones) as u32).into())
    }

    /// The position of the zero that has `rank` zeros before it, by halving over all groups.
    #[inline(always)]
    pub fn select_zero(&self, cpu: impl Cpu, rank: u64) -> u64 {
        let zeros = |blocks: u64, ones: u64| (blocks * BLOCK).wrapping_sub(ones);
        let group =
            partition_point(1, self.groups, |group| zeros(group * GROUP, self.ones.before(group)) <= rank)
                - 1;
        let (number, ones, block) = self.seek(group, 0, |number, ones| zeros(number + 1, ones) > rank);
        number * BLOCK + u64::from(cpu.select(!block, rank.wrapping_sub(zeros(number, ones)) as u32))
    }
}
