//! An entropy-compressed bitvector, after Raman, Raman and Rao.
//!
//! A block of 63 bits is stored as its *class*, the number of its ones, and its *offset*, its
//! number among all blocks of that class. Every 16 blocks, samples give the ones so far and the
//! place of the next offset.
//!
//! Space: `H0` plus at most 0.15 bits per bit. Work: adding up 15 classes, and decoding one byte of
//! one block. `select` first halves over the groups between two samples.

use super::{
    BitBuffer, Cpu, GroupSums, TwoLevel, cpu,
    enumerative::{BLOCK, Block, NUMBER_BITS},
    load, low_bits, partition_point,
};
use crate::{
    Result,
    store::{Reader, Words, Writer, memory},
};
use std::hint::select_unpredictable;

const CLASS_BITS: u64 = 6;
const GROUP: u64 = 16;
const MAX_BITS: u64 = 1 << 58;
/// The classes of half a group fit a word.
const HALF_BITS: u64 = GROUP / 2 * CLASS_BITS;

/// The classes of a group's first eight blocks, and of its last eight.
#[derive(Clone, Copy)]
struct Classes([u64; 2]);

impl Classes {
    #[inline(always)]
    fn get(self, block: u64) -> u64 {
        select_unpredictable(block < GROUP / 2, self.0[0], self.0[1]) >> (block % (GROUP / 2) * CLASS_BITS)
            & 63
    }

    /// With all but the first `count` blocks made empty.
    #[inline(always)]
    fn first(self, count: u64) -> Self {
        let bits = count * CLASS_BITS;
        let lower = bits.min(HALF_BITS);
        Self([self.0[0] & low_bits(lower as u32), self.0[1] & low_bits((bits - lower) as u32)])
    }

    /// Adds up the classes in four lanes of 12 bits, and then the lanes.
    #[inline(always)]
    fn ones(self) -> u64 {
        const LANES: u64 = 0x001_001_001_001;
        let [first, last] = self.0.map(|half| (half & (63 * LANES)) + (half >> CLASS_BITS & (63 * LANES)));
        (first + last).wrapping_mul(LANES) >> 36 & 0xfff
    }

    /// Takes all 16 blocks, since a loop that ends in mid-group would be mispredicted.
    #[inline(always)]
    fn offset_bits(self) -> u64 {
        let bits =
            |half: u64, block: u64| u64::from(NUMBER_BITS[(half >> (block * CLASS_BITS)) as usize % 64]);
        (0..GROUP / 2).map(|block| bits(self.0[0], block) + bits(self.0[1], block)).sum()
    }
}

#[derive(Clone)]
pub(crate) struct RrrBits {
    len: u64,
    classes: Words,
    offsets: Words,
    pointers: TwoLevel,
    ones: GroupSums,
}

impl RrrBits {
    pub fn buffer(len: u64) -> Result<BitBuffer> {
        BitBuffer::zeros(len, 0)
    }

    fn groups(len: u64) -> u64 {
        len / (GROUP * BLOCK) + 1
    }

    pub fn encode(bits: &BitBuffer, out: &mut Writer) -> Result<()> {
        let groups = Self::groups(bits.len());
        let blocks = || (0..groups * GROUP).map(|number| (number, bits.get(number * BLOCK, BLOCK as u32)));
        let offset_bits = |block: u64| u64::from(NUMBER_BITS[block.count_ones() as usize]);
        let mut classes = BitBuffer::zeros(groups * GROUP * CLASS_BITS, 1)?;
        let mut offsets = BitBuffer::zeros(blocks().map(|(_, block)| offset_bits(block)).sum(), 2)?;
        let samples = || memory::with_capacity(groups as usize + 1);
        let (mut pointers, mut sums, mut pointer, mut ones) = (samples()?, samples()?, 0, 0);
        for (number, bits) in blocks() {
            if number % GROUP == 0 {
                pointers.push(pointer);
                sums.push(ones);
            }
            let block = Block::of(bits);
            classes.put(number * CLASS_BITS, block.ones);
            offsets.put(pointer, block.number);
            (pointer, ones) = (pointer + offset_bits(bits), ones + block.ones);
        }
        sums.push(ones);
        out.number(bits.len())?;
        classes.write(out)?;
        offsets.write(out)?;
        TwoLevel::encode(&pointers, out)?;
        GroupSums::encode(&sums, out)
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        let len = from.part("classes").number_up_to(MAX_BITS - 1, "the number of bits")?;
        Ok(Self {
            len,
            classes: from.array()?,
            offsets: from.part("offsets").array()?,
            pointers: TwoLevel::open(from.part("pointers"), Self::groups(len))?,
            ones: GroupSums::open(from, Self::groups(len))?,
        })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    fn classes(&self, group: u64) -> Classes {
        let start = group.wrapping_mul(2 * HALF_BITS);
        Classes([start, start.wrapping_add(HALF_BITS)].map(|half| load::bits(&self.classes, half)))
    }

    /// The block with `ones` ones that comes after the blocks `before`, in a group whose offsets
    /// start at `pointer`.
    #[inline(always)]
    fn block(&self, pointer: u64, before: Classes, ones: u64) -> Block {
        let offset = self.offsets.word_from(pointer.wrapping_add(before.offset_bits()));
        Block { ones, number: offset & low_bits(NUMBER_BITS[ones as usize].into()) }
    }

    /// The number of ones before `position`.
    #[inline(always)]
    pub fn rank(&self, position: u64) -> u64 {
        // A number below the limit is quicker to divide.
        let position = position % MAX_BITS;
        let (number, place) = (position / BLOCK, position % BLOCK);
        let (group, classes) = (number / GROUP, self.classes(number / GROUP));
        let (before, class) = (classes.first(number % GROUP), classes.get(number % GROUP));
        let ones = self.ones.before(group).wrapping_add(before.ones());
        // An empty or a full block has no offset.
        ones.wrapping_add(match (class + 1) % 64 <= 1 {
            true => class & place,
            false => self.block(self.pointers.get(group), before, class).rank(place),
        })
    }

    /// The position of the bit of `group` that has `rank` like it before it there.
    #[inline(always)]
    fn select_in<const ONES: bool>(&self, cpu: impl Cpu, group: u64, rank: u64) -> u64 {
        let (classes, pointer) = (self.classes(group), self.pointers.get(group));
        // The offset is in one of these two lines, which can load while the classes do.
        [0, 64].into_iter().for_each(|ahead| cpu::prefetch(self.offsets.address(pointer / 8 + ahead)));
        let like = Classes(classes.0.map(|half| if ONES { half } else { !half }));
        let number = [8, 4, 2, 1].into_iter().fold(0, |number, step| {
            select_unpredictable(like.first(number + step).ones() <= rank, number + step, number)
        });
        let block = self.block(pointer, classes.first(number), classes.get(number));
        let block = if ONES { block } else { block.inverse() };
        let place = block.select(cpu, rank.wrapping_sub(like.first(number).ones()));
        (group.wrapping_mul(GROUP) + number).wrapping_mul(BLOCK).wrapping_add(place)
    }

    /// The position of the one that has `rank` ones before it.
    #[inline(always)]
    pub fn select(&self, cpu: impl Cpu, rank: u64) -> u64 {
        let group = self.ones.find(rank);
        self.select_in::<true>(cpu, group, rank.wrapping_sub(self.ones.before(group)))
    }

    /// The position of the zero that has `rank` zeros before it, by halving over all groups.
    #[inline(always)]
    pub fn select_zero(&self, cpu: impl Cpu, rank: u64) -> u64 {
        let zeros = |group: u64| (group * GROUP * BLOCK).wrapping_sub(self.ones.before(group));
        let group = partition_point(1, Self::groups(self.len), |group| zeros(group) <= rank) - 1;
        self.select_in::<false>(cpu, group, rank.wrapping_sub(zeros(group)))
    }
}
