//! The ranges of all patterns of one short length, which spare a search its first steps.

use super::super::Range;
use crate::{
    Result,
    bits::{Packed, PackedBuilder},
    labels::NO_SYMBOL,
    store::{Reader, Writer, memory},
};
use bytes::Bytes;

/// The table may take this fraction of the labels' size.
const SHARE_OF_LABELS: u64 = 10;
/// Fewer letters would spare a search too little for their space.
const MIN_LETTERS: u64 = 3;
/// Bounds the table of a graph with one label, and the work of a look-up in a damaged one.
const MAX_LETTERS: u64 = 16;

/// Entry `2 n` is the start and `2 n + 1` the end for the pattern that spells `n` in base
/// `symbols`, first letter first.
#[derive(Clone, Default)]
pub(super) struct Prefixes {
    /// 0 where there is no table.
    letters: usize,
    ranges: Packed,
}

impl Prefixes {
    /// The section, unless the graph is too small to be worth one. `step_batch` steps each range by
    /// the symbol that is its index modulo `symbols`.
    pub fn encode(
        vertices: u64,
        symbols: u64,
        label_bytes: u64,
        step_batch: impl Fn(&mut [Range]),
    ) -> Result<Option<Bytes>> {
        let room = 8 * label_bytes / SHARE_OF_LABELS / (2 * PackedBuilder::width_for(vertices)).max(1);
        let letters = if symbols < 2 { 0 } else { u64::from(room.max(1).ilog(symbols)).min(MAX_LETTERS) };
        if letters < MIN_LETTERS {
            return Ok(None);
        }
        let mut ranges = vec![Range::from(0..vertices)];
        for _ in 0..letters {
            let mut longer = memory::with_capacity(ranges.len() * symbols as usize)?;
            for range in ranges {
                longer.extend(std::iter::repeat_n(range, symbols as usize));
            }
            step_batch(&mut longer);
            ranges = longer;
        }
        let mut packed = PackedBuilder::new(2 * ranges.len() as u64, vertices)?;
        ranges.iter().flat_map(|range| [range.start, range.end]).for_each(|bound| packed.push(bound));
        let mut out = Writer::default();
        out.number(letters)?;
        packed.write(&mut out)?;
        Ok(Some(out.finish()))
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        let letters = from.number_up_to(MAX_LETTERS, "the length of a prefix")? as usize;
        Ok(Self { letters, ranges: Packed::open(from)? })
    }

    #[inline(always)]
    pub fn letters(&self) -> usize {
        self.letters
    }

    /// The entry for a pattern of as many letters as the table has, if it has one.
    #[inline(always)]
    pub fn entry(&self, symbols: u64, pattern: impl Iterator<Item = u32>) -> Option<u64> {
        let (mut entry, mut unknown) = (0u64, self.letters == 0);
        for symbol in pattern {
            unknown |= symbol == NO_SYMBOL;
            entry = entry.wrapping_mul(symbols).wrapping_add(symbol.into());
        }
        (!unknown).then_some(entry.wrapping_mul(2))
    }

    #[inline(always)]
    pub fn prefetch(&self, entry: u64) {
        self.ranges.prefetch(entry);
    }

    #[inline(always)]
    pub fn range(&self, entry: u64) -> Range {
        Range { start: self.ranges.get(entry), end: self.ranges.get(entry | 1) }
    }
}
