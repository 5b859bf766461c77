//! An uncompressed bitvector with rank and select.
//!
//! Rank adds a 64-bit count per 65,536 bits, a 16-bit count per 256 bits and four masked
//! popcounts: 6.3% on top of the bits. Select starts from the position of every 64th one and
//! looks at the 256 bits from there without a branch. Only where the ones are too sparse for
//! that, and for zeros, does it halve over the rank counts between two samples.

use super::{BitBuffer, Cpu, Packed, cpu, low_bits, partition_point};
use crate::{
    Result,
    store::{
        Reader, Words, Writer,
        memory::{self, Grow},
    },
};
use std::hint::select_unpredictable;

const BLOCK_BITS: u64 = 256;
const BLOCKS_PER_TOTAL: u64 = 256;
/// Costs about 0.25 bits per one, and keeps the wanted one inside the window down to a density of 1/4.
const ONES_PER_SAMPLE: u64 = 64;
const SAMPLES_PER_BASE: u64 = 16;
const ZEROS_PER_SAMPLE: u64 = 1024;
/// A window is four words from any byte.
const SPARE_WORDS: usize = 4;

#[derive(Clone)]
pub(crate) struct PlainBits {
    bits: Words,
    totals: Words,
    counts: Words,
    one_bases: Packed,
    one_offsets: Packed,
    zero_blocks: Packed,
}

impl PlainBits {
    pub fn buffer(len: u64) -> Result<BitBuffer> {
        BitBuffer::zeros(len, SPARE_WORDS)
    }

    pub fn encode(bits: &BitBuffer, out: &mut Writer) -> Result<()> {
        let blocks = bits.len() / BLOCK_BITS + 1;
        let mut counts = BitBuffer::zeros(16 * blocks, 0)?;
        let mut totals = memory::with_capacity(blocks.div_ceil(BLOCKS_PER_TOTAL) as usize)?;
        let (mut samples, mut zero_blocks) = (Vec::new(), Vec::new());
        let mut ones = 0;
        for (block, words) in (0..blocks).zip(bits.words().chunks(4)) {
            if block % BLOCKS_PER_TOTAL == 0 {
                totals.push(ones);
            }
            counts.put(16 * block, ones - totals[totals.len() - 1]);
            for (start, &word) in (block * BLOCK_BITS..).step_by(64).zip(words) {
                let wanted = samples.len() as u64 * ONES_PER_SAMPLE - ones;
                if wanted < word.count_ones().into() {
                    samples.try_push(start + u64::from(cpu::Portable.select(word, wanted as u32)))?;
                }
                ones += u64::from(word.count_ones());
            }
            if zero_blocks.len() as u64 * ZEROS_PER_SAMPLE < (block + 1) * BLOCK_BITS - ones {
                zero_blocks.try_push(block)?;
            }
        }
        samples.try_push(bits.len())?;
        zero_blocks.try_push(blocks - 1)?;

        let mut bases = memory::with_capacity(samples.len().div_ceil(SAMPLES_PER_BASE as usize))?;
        for group in samples.chunks_mut(SAMPLES_PER_BASE as usize) {
            let base = group[0];
            bases.push(base);
            group.iter_mut().for_each(|sample| *sample -= base);
        }
        bits.write(out)?;
        out.array(&totals)?;
        counts.write(out)?;
        Packed::encode(&bases, out)?;
        Packed::encode(&samples, out)?;
        Packed::encode(&zero_blocks, out)
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        Ok(Self {
            bits: from.part("bits").array()?,
            totals: from.part("rank counts").array()?,
            counts: from.array()?,
            one_bases: Packed::open(from.part("select samples"))?,
            one_offsets: Packed::open(from)?,
            zero_blocks: Packed::open(from)?,
        })
    }

    /// No fewer bits than the vector has.
    pub fn capacity(&self) -> u64 {
        64 * self.bits.len()
    }

    /// At least 57 bits from `position` on.
    #[inline(always)]
    pub fn bits_from(&self, position: u64) -> u64 {
        self.bits.bits_from(position)
    }

    #[inline(always)]
    fn window(&self, byte: u64) -> [u64; 4] {
        let (words, _) = self.bits.window::<32>(byte).as_chunks();
        [0, 1, 2, 3].map(|index| u64::from_le_bytes(words[index]))
    }

    #[inline(always)]
    fn ones_before_block(&self, block: u64) -> u64 {
        self.totals.get(block / BLOCKS_PER_TOTAL).wrapping_add(self.counts.get_u16(block))
    }

    /// The number of ones before `position`.
    #[inline(always)]
    pub fn rank(&self, position: u64) -> u64 {
        let block = position / BLOCK_BITS;
        let words = self.window(block * (BLOCK_BITS / 8));
        let last = (position / 64 % 4) as usize;
        let before = ones_before_each(words)[last];
        let inside = (words[last] & low_bits(position as u32 % 64)).count_ones();
        self.ones_before_block(block).wrapping_add((before + inside).into())
    }

    #[inline(always)]
    fn sample(&self, index: u64) -> u64 {
        self.one_bases.get(index / SAMPLES_PER_BASE).wrapping_add(self.one_offsets.get(index))
    }

    /// The position of the one that has `rank` ones before it.
    #[inline(always)]
    pub fn select(&self, cpu: impl Cpu, rank: u64) -> u64 {
        let start = self.sample(rank / ONES_PER_SAMPLE);
        let mut words = self.window(start / 8);
        words[0] &= !low_bits(start as u32 % 8);
        match select_in_window(cpu, words, rank % ONES_PER_SAMPLE) {
            Some(offset) => (start & !7).wrapping_add(offset),
            None => {
                let end = self.sample(rank / ONES_PER_SAMPLE + 1);
                self.select_between::<true>(cpu, rank, start / BLOCK_BITS, end / BLOCK_BITS)
            }
        }
    }

    /// `select(rank + skip)`, given that `position` is `select(rank)`.
    #[inline(always)]
    pub fn select_after(&self, cpu: impl Cpu, rank: u64, position: u64, skip: u64) -> u64 {
        let word = self.bits.bits_from(position);
        if skip < word.count_ones().into() {
            position.wrapping_add(cpu.select(word, skip as u32).into())
        } else {
            self.select(cpu, rank.wrapping_add(skip))
        }
    }

    /// The position of the zero that has `rank` zeros before it.
    #[inline(always)]
    pub fn select_zero(&self, cpu: impl Cpu, rank: u64) -> u64 {
        let sample = rank / ZEROS_PER_SAMPLE;
        self.select_between::<false>(
            cpu,
            rank,
            self.zero_blocks.get(sample),
            self.zero_blocks.get(sample + 1),
        )
    }

    #[inline(always)]
    fn select_between<const ONES: bool>(&self, cpu: impl Cpu, rank: u64, first: u64, last: u64) -> u64 {
        let before = |block: u64| match self.ones_before_block(block) {
            ones if ONES => ones,
            ones => block.wrapping_mul(BLOCK_BITS).wrapping_sub(ones),
        };
        let block = partition_point(first, last, |block| before(block + 1) <= rank);
        let words =
            self.window(block.wrapping_mul(BLOCK_BITS / 8)).map(|word| if ONES { word } else { !word });
        let offset = select_in_window(cpu, words, rank.wrapping_sub(before(block)));
        block.wrapping_mul(BLOCK_BITS).wrapping_add(offset.unwrap_or(0))
    }

    #[inline(always)]
    pub fn prefetch_rank(&self, position: u64) {
        cpu::prefetch(self.bits.address(position / 8));
        cpu::prefetch(self.counts.address(position / BLOCK_BITS * 2));
    }

    #[inline(always)]
    pub fn prefetch_select(&self, rank: u64) {
        self.one_offsets.prefetch(rank / ONES_PER_SAMPLE);
    }
}

/// The ones before each of the words, and then the ones in all of them.
#[inline(always)]
fn ones_before_each(words: [u64; 4]) -> [u32; 5] {
    let one = words[0].count_ones();
    let two = one + words[1].count_ones();
    let three = two + words[2].count_ones();
    [0, one, two, three, three + words[3].count_ones()]
}

#[inline(always)]
fn select_in_window(cpu: impl Cpu, words: [u64; 4], rank: u64) -> Option<u64> {
    let before = ones_before_each(words);
    if rank >= before[4].into() {
        return None;
    }
    let rank = rank as u32;
    let mut found = (words[0], 0, 0);
    for index in 1..4 {
        found =
            select_unpredictable(before[index] <= rank, (words[index], before[index], index as u32), found);
    }
    let (word, skipped, index) = found;
    Some((64 * index + cpu.select(word, rank - skipped)).into())
}
