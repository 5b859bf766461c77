//! The ranges of all patterns of one short length, which spare a search its first steps.
//!
//! An *entry* is a pattern read as a number in base 4, its last letter the most significant. So
//! ranges rise with their entries, and only vertices that are too near a source to have so many
//! letters lie between them. Those come before the first of four entries that differ in their first
//! letter alone, so four ranges are stored as one start and four ends relative to it. That
//! start is itself relative to a *base*, which 64 such records share.
//!
//! On planes, the ranges are of positions.

use super::Range;
use crate::{
    Result,
    bits::{BitBuffer, cpu, low_bits, width_of},
    error::seldom,
    labels::NO_SYMBOL,
    parallel,
    store::{Reader, Words, Writer, memory},
};
use bytes::Bytes;

/// Bounds the work of a look-up in a damaged table.
const MOST_LETTERS: u64 = 16;
/// An end and the one before it are read in one load of 57 bits.
const MOST_END_WIDTH: u32 = 28;
const MOST_START_WIDTH: u32 = 57;
const RECORDS_PER_BASE: usize = 64;
/// These stay in the second-level cache through the passes of a step.
const RANGES_PER_TASK: usize = 1 << 13;

#[derive(Clone, Default)]
pub(super) struct Prefixes {
    /// 0 where there is no table.
    letters: usize,
    end_width: u32,
    record_width: u64,
    start_mask: u64,
    end_mask: u64,
    /// Where in a record the field before each end would start, if that were an end too.
    before_ends: [u64; 4],
    bases: Words,
    records: Words,
}

impl Prefixes {
    /// The deepest table that takes no more bytes than `room` allows for its letters. `step_each` steps each
    /// range by the symbol that its other argument gives for the range's index.
    pub fn encode_deepest(
        all: Range,
        symbols: u64,
        room: impl Fn(u64) -> usize,
        threads: usize,
        step_each: impl Fn(&mut [Range], &dyn Fn(usize) -> u32) + Sync,
    ) -> Result<Option<Bytes>> {
        let mut ranges = vec![all];
        let mut best = None;
        for letters in 1.. {
            // An entry takes over a byte, so this one is known to be too large before it is built.
            if 4 * ranges.len() > room(letters) {
                break;
            }
            let mut longer = memory::with_capacity(4 * ranges.len())?;
            (0..4).for_each(|_| longer.extend_from_slice(&ranges));
            let shift = ranges.len().ilog2();
            let symbol_of = |entry: usize| (entry >> shift) as u32;
            parallel::map_chunks(threads, &mut longer, RANGES_PER_TASK, &|first, ranges| {
                let occurring = |symbol: u32| if u64::from(symbol) < symbols { symbol } else { NO_SYMBOL };
                step_each(ranges, &|index| occurring(symbol_of(first + index)));
                Ok(())
            })?;
            ranges = longer;
            match Self::encode(&ranges, letters)? {
                Some(section) if section.len() > room(letters) => break,
                section => best = section.or(best),
            }
        }
        Ok(best)
    }

    /// The section for the ranges of all entries of `letters` letters, if they have the shape above.
    fn encode(ranges: &[Range], letters: u64) -> Result<Option<Bytes>> {
        let bounds = |four: &[Range; 4]| {
            let start = four.iter().find(|range| !range.is_empty()).map(|range| range.start);
            let mut end = start.unwrap_or(0);
            let ends = four.map(|range| {
                let follows = range.is_empty() || range.start == end;
                end += range.len();
                if follows { end - start.unwrap_or(0) } else { u64::MAX }
            });
            (start, ends)
        };
        let fours = ranges.as_chunks().0;
        let end_width = width_of(fours.iter().flat_map(|four| bounds(four).1).max().unwrap_or(0));
        if end_width > MOST_END_WIDTH || letters > MOST_LETTERS {
            return Ok(None);
        }
        let first_start = |fours: &[[Range; 4]]| fours.iter().find_map(|four| bounds(four).0).unwrap_or(0);
        let bases = memory::collect(fours.chunks(RECORDS_PER_BASE).map(first_start))?;
        let relative =
            |index: usize| bounds(&fours[index]).0.map_or(0, |start| start - bases[index / RECORDS_PER_BASE]);
        // The load of the first end starts an end's width before it.
        let start_width = width_of((0..fours.len()).map(relative).max().unwrap_or(0)).max(end_width);
        let mut records = BitBuffer::default();
        for (index, (_, ends)) in fours.iter().map(bounds).enumerate() {
            records.push(relative(index), start_width)?;
            ends.into_iter().try_for_each(|end| records.push(end, end_width))?;
        }
        let mut out = Writer::default();
        [letters, start_width.into(), end_width.into()]
            .into_iter()
            .try_for_each(|number| out.number(number))?;
        out.array(&bases)?;
        records.write(&mut out)?;
        Ok(Some(out.finish()))
    }

    pub fn open_if_any(section: Option<Reader>) -> Result<Self> {
        section.map_or(Ok(Self::default()), |from| from.read_all(Self::open))
    }

    fn open(from: &mut Reader) -> Result<Self> {
        let letters = from.number_up_to(MOST_LETTERS, "the length of a prefix")? as usize;
        let start_width = from.number_up_to(MOST_START_WIDTH.into(), "the width of a start")? as u32;
        let end_width = from.number_up_to(MOST_END_WIDTH.into(), "the width of an end")? as u32;
        let record_width = (start_width + 4 * end_width).into();
        Ok(Self {
            letters,
            end_width,
            record_width,
            start_mask: low_bits(start_width),
            end_mask: low_bits(end_width),
            before_ends: [0, 1, 2, 3]
                .map(|index| (start_width + index * end_width).saturating_sub(end_width).into()),
            bases: from.array()?,
            records: from.array()?,
        })
    }

    #[inline(always)]
    pub fn letters(&self) -> usize {
        self.letters
    }

    #[inline(always)]
    pub fn prefetch(&self, entry: u64) {
        let first = entry / 4 * self.record_width;
        cpu::prefetch(self.records.address(first / 8));
        cpu::prefetch(self.records.address((first + self.record_width) / 8));
    }

    #[inline(always)]
    pub fn range(&self, entry: u64) -> Range {
        self.try_range(entry).unwrap_or_else(|| {
            seldom();
            Range::EMPTY
        })
    }

    /// Only a damaged table lacks an entry.
    #[inline(always)]
    fn try_range(&self, entry: u64) -> Option<Range> {
        let word = |bytes: &[u8], start: u64| {
            let start = start as usize;
            Some(u64::from_le_bytes(*bytes.get(start..start + 8)?.first_chunk()?))
        };
        let bits_from = |position: u64| Some(word(self.records.bytes(), position / 8)? >> (position % 8));
        let (first, index) = (entry / 4 * self.record_width, entry % 4);
        let base = word(self.bases.bytes(), entry / 4 / RECORDS_PER_BASE as u64 * 8)?;
        let start = base.wrapping_add(bits_from(first)? & self.start_mask);
        let both = bits_from(first.wrapping_add(self.before_ends[index as usize]))?;
        let before = std::hint::select_unpredictable(index == 0, 0, both & self.end_mask);
        let end = both >> self.end_width & self.end_mask;
        Some(Range { start: start.wrapping_add(before), end: start.wrapping_add(end) })
    }
}
