//! Lemma 2's universal table: what every short string of symbols adds up to, and how many of its
//! values fit within each smaller sum.

use crate::{
    Result,
    bits::{Packed, low_bits},
    store::{Reader, Writer},
};

/// The paper indexes the table by `lg(n) / 2` bits. More than this many would push it out of the
/// first-level cache.
const MOST_INDEX_BITS: u32 = 9;

/// How values are written in a block.
#[derive(Clone, Copy)]
pub(super) struct Symbols {
    /// Bits per symbol.
    pub width: u64,
    /// A value is its symbol plus this: 1, or 0 if the sequence has zeros.
    pub bias: u64,
}

#[derive(Clone)]
pub(super) struct Table {
    symbols: Symbols,
    /// The symbols in a chunk. A chunk of one needs no table.
    pub chunk: u64,
    row_len: u64,
    totals: Packed,
    fits: Packed,
}

impl Table {
    fn row_len(symbols: Symbols, chunk: u64) -> u64 {
        chunk * (low_bits(symbols.width as u32) + symbols.bias)
    }

    pub fn encode(symbols: Symbols, len: u64, out: &mut Writer) -> Result<()> {
        let chunk = (u64::from((len.max(1).ilog2() / 2).min(MOST_INDEX_BITS)) / symbols.width).max(1);
        let (mut totals, mut fits) = (Vec::new(), Vec::new());
        for bits in 0..if chunk > 1 { 1u64 << (chunk * symbols.width) } else { 0 } {
            let row = fits.len();
            for index in 0..chunk {
                let value = (bits >> (index * symbols.width) & low_bits(symbols.width as u32)) + symbols.bias;
                fits.resize(fits.len() + value as usize, index);
            }
            totals.push((fits.len() - row) as u64);
            fits.resize(row + Self::row_len(symbols, chunk) as usize, chunk);
        }
        out.number(chunk)?;
        Packed::encode(&totals, out)?;
        Packed::encode(&fits, out)
    }

    pub fn open(from: &mut Reader, symbols: Symbols) -> Result<Self> {
        let chunk = from.part("universal table").number_up_to(32 / symbols.width, "the length of a chunk")?;
        from.require(chunk > 0, "a chunk is empty")?;
        let row_len = Self::row_len(symbols, chunk);
        Ok(Self { symbols, chunk, row_len, totals: Packed::open(from)?, fits: Packed::open(from)? })
    }

    /// The sum of the first `count` values of the chunk at the bottom of `bits`.
    #[inline(always)]
    pub fn sum(&self, bits: u64, count: u64) -> u64 {
        let Symbols { width, bias } = self.symbols;
        let bits = bits & low_bits((count * width) as u32);
        let total = if self.chunk == 1 { bits + bias } else { self.totals.get(bits) };
        total.wrapping_sub((self.chunk - count) * bias)
    }

    /// How many of that chunk's values add up to `units` at most, which is less than all do.
    #[inline(always)]
    pub fn fit(&self, bits: u64, units: u64) -> u64 {
        let bits = bits & low_bits((self.chunk * self.symbols.width) as u32);
        self.fits.get(bits.wrapping_mul(self.row_len).wrapping_add(units))
    }
}
