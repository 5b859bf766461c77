//! Chooses HK's block length, and writes the section.

use super::{
    GROUP, MOST_BLOCK_BITS,
    table::{Symbols, Table},
};
use crate::{
    Result,
    bits::{BitBuffer, GroupSums, Packed, PackedBuilder, TwoLevel, low_bits, width_of},
    store::{Writer, memory},
    sums::{histogram::Histogram, stream::Stream},
};
use std::{cmp::Reverse, collections::HashMap};
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

/// Short blocks pay for more pointers, long ones for a larger dictionary. Each is tried.
const BLOCK_LENGTHS: [u64; 10] = [128, 96, 64, 48, 32, 24, 16, 12, 8, 4];
/// What the samples of a group cost, roughly.
const BITS_PER_GROUP: u64 = 30;

type Block = [u64; MOST_BLOCK_BITS as usize / 64];

/// The sequence cut into blocks of one length.
struct Blocks<'a> {
    symbols: &'a BitBuffer,
    bits: u64,
    count: u64,
}

impl Blocks<'_> {
    /// The last group is filled up with symbol 0.
    fn iter(&self) -> impl Iterator<Item = Block> {
        (0..self.count).map(|number| {
            std::array::from_fn(|word| {
                let skipped = 64 * word as u64;
                self.symbols
                    .get(number * self.bits + skipped, self.bits.saturating_sub(skipped).min(64) as u32)
            })
        })
    }

    /// The distinct blocks with their frequencies, the most frequent first. Empty if they would
    /// take more than `most_bits`.
    fn dictionary(&self, most_bits: u64) -> Result<Vec<(Reverse<u64>, Block)>> {
        let mut counts = HashMap::with_hasher(Xxh3DefaultBuilder);
        for block in self.iter() {
            *memory::entry(&mut counts, block)?.or_insert(0) += 1;
            if counts.len() as u64 * self.bits > most_bits {
                return Ok(Vec::new());
            }
        }
        let mut dictionary =
            memory::collect(counts.into_iter().map(|(block, count)| (Reverse(count), block)))?;
        dictionary.sort_unstable();
        Ok(dictionary)
    }
}

/// The block of rank `r` gets the bits of `r + 1` without their leading one.
fn codeword(rank: usize) -> (u64, u32) {
    let len = (rank + 1).ilog2();
    ((rank as u64 + 1) & low_bits(len), len)
}

pub(in crate::sums) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<()> {
    let bias = u64::from(histogram.count(0) == 0);
    let width = u64::from(width_of(u64::from(histogram.largest).saturating_sub(bias))).max(1);
    let mut symbols = BitBuffer::zeros(histogram.len * width, 1)?;
    values.each(|position, value| {
        symbols.put(position * width, u64::from(value) - bias);
        Ok(())
    })?;
    let cut = |len: u64| Blocks {
        symbols: &symbols,
        bits: len * width,
        count: (histogram.len / (len * GROUP) + 1) * GROUP,
    };

    let (mut best_bits, mut block_len, mut dictionary) = (u64::MAX, 0, Vec::new());
    for len in BLOCK_LENGTHS.into_iter().filter(|len| len * width <= MOST_BLOCK_BITS) {
        let blocks = cut(len);
        let pointer_bits = |longest: u32| {
            blocks.count * u64::from(width_of(longest.into())) + blocks.count / GROUP * BITS_PER_GROUP
        };
        if pointer_bits(1) > best_bits {
            break;
        }
        let tried = blocks.dictionary(best_bits)?;
        let Some(last) = tried.len().checked_sub(1) else { continue };
        let code_bits: u64 =
            tried.iter().enumerate().map(|(rank, (count, _))| count.0 * u64::from(codeword(rank).1)).sum();
        let entry_bits = blocks.bits + u64::from(width_of(len * u64::from(histogram.largest)));
        let bits = code_bits + pointer_bits(codeword(last).1) + tried.len() as u64 * entry_bits;
        if bits < best_bits {
            (best_bits, block_len, dictionary) = (bits, len, tried);
        }
    }
    let longest = codeword(dictionary.len() - 1).1;

    let blocks = cut(block_len);
    let (mut entries, mut ranks) = (BitBuffer::default(), HashMap::with_hasher(Xxh3DefaultBuilder));
    for (rank, (_, block)) in dictionary.iter().enumerate() {
        memory::entry(&mut ranks, *block)?.or_insert(rank);
        for (skipped, &word) in (0..blocks.bits).step_by(64).zip(block) {
            entries.push(word, (blocks.bits - skipped).min(64) as u32)?;
        }
    }
    let sum_of = |rank: usize| {
        (0..block_len)
            .map(|index| entries.get(rank as u64 * blocks.bits + index * width, width as u32) + bias)
            .sum()
    };
    let block_sums: Vec<u64> = memory::collect((0..dictionary.len()).map(sum_of))?;

    let (mut code, mut lengths) = (BitBuffer::default(), PackedBuilder::new(blocks.count, longest.into())?);
    let samples = || memory::with_capacity((blocks.count / GROUP) as usize + 1);
    let (mut pointers, mut sums, mut sum) = (samples()?, samples()?, 0);
    for (number, block) in (0..).zip(blocks.iter()) {
        if number % GROUP == 0 {
            pointers.push(code.len());
            sums.push(sum);
        }
        let rank = ranks[&block];
        let (bits, len) = codeword(rank);
        code.push(bits, len)?;
        lengths.push(len.into());
        sum += block_sums[rank];
    }
    sums.push(histogram.total);

    for number in [width, bias, block_len] {
        out.number(number)?;
    }
    entries.write(out)?;
    Packed::encode(&block_sums, out)?;
    code.write(out)?;
    lengths.write(out)?;
    TwoLevel::encode(&pointers, out)?;
    GroupSums::encode(&sums, out)?;
    Table::encode(Symbols { width, bias }, histogram.len, out)
}
