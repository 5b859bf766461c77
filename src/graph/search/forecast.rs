//! A rough copy of the step, which tells a single search what to prefetch.
//!
//! A step cannot begin before the last has ended, so one pattern waits for memory once per letter.
//! But where a step leads changes slowly with where it starts. The table holds the exact answer
//! for every 8,192nd label position and each of four symbols, and a straight line in between is
//! usually within a cache line of the truth. Errors do not pile up, because a step shrinks every
//! distance. So the forecast can run ahead of the search on its own guesses. No answer depends on it.

use crate::{
    Encoding, Result, Sums,
    bits::{BitBuffer, low_bits, width_of},
    labels::{Follow, Labels},
    store::{Reader, Words, Writer},
};
use bytes::Bytes;

/// Costs 0.016 bits per edge. Half this guesses a little better, but crowds the cache.
const BLOCK_SHIFT: u32 = 13;
/// Smaller labels stay in a cache anyway.
const LEAST_EDGES: u64 = 1 << 21;

#[derive(Clone)]
pub(crate) struct Forecast {
    /// Entries are positions shifted down by this, to fit 32 bits.
    scale: u32,
    table: Words,
}

impl Forecast {
    /// The section, if the graph is large and its steps are quick enough to be waiting for labels.
    pub fn encode(outs: &Sums, labels: &Labels, ins: &Sums) -> Result<Option<Bytes>> {
        let edges = labels.len();
        let Some(labels) =
            labels.flat().filter(|_| edges >= LEAST_EDGES && outs.encoding() == Encoding::Sparse)
        else {
            return Ok(None);
        };
        let (scale, mut table) = (width_of(edges).saturating_sub(32), BitBuffer::default());
        for block in 0..(edges >> BLOCK_SHIFT) + 2 {
            let position = edges.min(block << BLOCK_SHIFT);
            for symbol in 0..4 {
                let (in_edge, _) = labels.follow(symbol, position, position);
                table.push(outs.sum(ins.search(in_edge))? >> scale, 32)?;
            }
        }
        let mut out = Writer::default();
        out.number(scale.into())?;
        table.write(&mut out)?;
        Ok(Some(out.finish()))
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        Ok(Self { scale: from.number_up_to(31, "the scale")? as u32, table: from.array()? })
    }

    /// About where a step by `symbol` from the label at `position` finds its next label.
    #[inline(always)]
    pub fn guess(&self, position: u64, symbol: u32) -> u64 {
        let (entries, _) = self.table.window::<32>((position >> BLOCK_SHIFT) * 16).as_chunks();
        let [here, next] = [0, 4].map(|block| u32::from_le_bytes(entries[block + symbol as usize % 4]));
        let rise = (u64::from(next.wrapping_sub(here)) * (position & low_bits(BLOCK_SHIFT))) >> BLOCK_SHIFT;
        (u64::from(here) + rise) << self.scale
    }
}
