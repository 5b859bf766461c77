//! HK: the paper's Theorem 1, in space near the k-th order entropy.
//!
//! The sequence is a Ferragina-Venturini string. It is cut into blocks; the distinct blocks form a
//! dictionary, most frequent first; and a block is written as its rank there, in a codeword that
//! is shorter the lower the rank. Eight blocks make a *group*. Two-level samples give each group's
//! first codeword and the sum before it, and each block has the length of its codeword.
//!
//! ```text
//! sum(i) = (sum before the group) + (sums of up to 7 dictionary entries) + (a prefix of one entry)
//! ```
//!
//! `search` gets its group from the two-level search samples. Both read the prefix of an entry
//! through the universal table, a chunk of a few symbols at a time.
//!
//! Theorem 2 adds one to each degree to be rid of zeros. A symbol is its value less one, so the two
//! cancel, and a sequence with zeros is stored as it is.
//!
//! Work: at most 8 codewords and the chunks of one entry of 256 bits, whatever the values.
//! `search` first halves over the groups between two samples.

mod encode;
mod table;

pub(super) use encode::encode;

use super::{PartialSums, patched::Body};
use crate::{
    Result,
    bits::{Cpu, GroupSums, Packed, TwoLevel, low_bits},
    store::{Reader, Words},
};
use table::{Symbols, Table};

/// Blocks per sample. The paper samples every block, which would cost 30 bits each, not 4.
const GROUP: u64 = 8;
const MOST_BLOCK_BITS: u64 = 256;

#[derive(Clone)]
pub(crate) struct Hk {
    symbols: Symbols,
    block_len: u64,
    dictionary: Words,
    block_sums: Packed,
    code: Words,
    lengths: Packed,
    pointers: TwoLevel,
    samples: GroupSums,
    table: Table,
}

impl Body for Hk {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let symbols = Symbols {
            width: from.number_up_to(32, "a symbol's width")?,
            bias: from.number_up_to(1, "the bias")?,
        };
        let block_len = from.number_up_to(MOST_BLOCK_BITS, "the length of a block")?;
        from.require(symbols.width * block_len > 0, "a block is empty")?;
        let groups = len / (block_len * GROUP) + 1;
        Ok(Self {
            symbols,
            block_len,
            dictionary: from.part("dictionary").array()?,
            block_sums: Packed::open(from)?,
            code: from.part("codewords").array()?,
            lengths: Packed::open(from.part("pointers"))?,
            pointers: TwoLevel::open(from, groups)?,
            samples: GroupSums::open(from, groups)?,
            table: Table::open(from, symbols)?,
        })
    }
}

impl Hk {
    /// The dictionary ranks of a group's blocks.
    #[inline(always)]
    fn ranks(&self, group: u64) -> impl FnMut() -> u64 {
        let (mut pointer, mut block) = (self.pointers.get(group), group.wrapping_mul(GROUP));
        #[inline(always)]
        move || {
            let len = self.lengths.get(block) as u32 % 64;
            let rank = (self.code.bits_from(pointer) & low_bits(len)) + low_bits(len);
            (pointer, block) = (pointer.wrapping_add(len.into()), block.wrapping_add(1));
            rank
        }
    }

    /// The symbols of a dictionary entry from `offset` on.
    #[inline(always)]
    fn entry(&self, rank: u64, offset: u64) -> u64 {
        self.dictionary.bits_from(
            rank.wrapping_mul(self.block_len).wrapping_add(offset).wrapping_mul(self.symbols.width),
        )
    }
}

impl PartialSums for Hk {
    #[inline(always)]
    fn sum(&self, _: impl Cpu, i: u64) -> u64 {
        let (block, count) = (i / self.block_len, i % self.block_len);
        let (mut next_rank, mut sum) = (self.ranks(block / GROUP), self.samples.before(block / GROUP));
        for _ in 0..block % GROUP {
            sum = sum.wrapping_add(self.block_sums.get(next_rank()));
        }
        let (rank, chunk, mut offset) = (next_rank(), self.table.chunk, 0);
        while offset + chunk < count {
            sum = sum.wrapping_add(self.table.sum(self.entry(rank, offset), chunk));
            offset += chunk;
        }
        sum.wrapping_add(self.table.sum(self.entry(rank, offset), count - offset))
    }

    #[inline(always)]
    fn search(&self, _: impl Cpu, j: u64) -> u64 {
        let group = self.samples.find(j);
        let (mut next_rank, mut units) = (self.ranks(group), j.wrapping_sub(self.samples.before(group)));
        let (mut rank, mut block) = (next_rank(), 0);
        while let Some(left) = units.checked_sub(self.block_sums.get(rank)).filter(|_| block < GROUP - 1) {
            (rank, block, units) = (next_rank(), block + 1, left);
        }
        // The last chunk may run into the next entry, but the answer comes before that.
        let (chunk, mut offset) = (self.table.chunk, 0);
        while let Some(left) = units.checked_sub(self.table.sum(self.entry(rank, offset), chunk))
            && offset + chunk < self.block_len
        {
            (offset, units) = (offset + chunk, left);
        }
        let start = (group.wrapping_mul(GROUP) + block).wrapping_mul(self.block_len).wrapping_add(offset);
        start.wrapping_add(self.table.fit(self.entry(rank, offset), units))
    }

    /// Extracts a substring at a constant cost per block.
    #[inline(always)]
    fn read(&self, _: impl Cpu, mut start: u64, mut values: &mut [u32]) {
        while !values.is_empty() {
            let (block, first) = (start / self.block_len, start % self.block_len);
            let rank =
                std::iter::repeat_with(self.ranks(block / GROUP)).take(1 + (block % GROUP) as usize).last();
            let piece;
            (piece, values) = values.split_at_mut(values.len().min((self.block_len - first) as usize));
            for (offset, value) in (first..).zip(&mut *piece) {
                let symbol = self.entry(rank.unwrap_or(0), offset) & low_bits(self.symbols.width as u32);
                *value = (symbol + self.symbols.bias) as u32;
            }
            start += piece.len() as u64;
        }
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        let block = i / self.block_len;
        self.lengths.prefetch(block);
        self.pointers.prefetch(block / GROUP);
        self.samples.prefetch(block / GROUP);
    }
}
