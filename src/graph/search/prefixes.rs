//! The ranges of all patterns of one short length, which spare a search its first steps.
//!
//! An *entry* is a pattern read as a number in base 4, its last letter the most significant. So
//! ranges rise with their entries, and only vertices that are too near a source to have so many
//! letters lie between them. Those come before the first of four entries that differ in their first
//! letter alone, so four ranges are stored as one start and four ends relative to it. That
//! start is itself relative to a *base*, which 64 such records share.
//!
//! A rare label, such as an N between G and T, can leave a gap among four such ranges. The entries after it are stored as
//! empty, so in a graph with rare labels an empty entry proves nothing.
//!
//! On planes, the ranges are of positions.

use super::Range;
use crate::{
    Result,
    bits::{
        BitBuffer,
        columns::{Column, Reads, vectors},
        cpu::{self, Simd, Vector},
        low_bits, width_of,
    },
    error::cold_path,
    labels::NO_SYMBOL,
    parallel,
    store::{Reader, Words, Writer, memory},
};
use bytes::Bytes;

/// Bounds the work of a look-up in a damaged table.
const MAX_LETTERS: u64 = 16;
/// An end and the one before it are read in one load of 57 bits.
const MAX_END_WIDTH: u32 = 28;
const MAX_START_WIDTH: u32 = 57;
/// A search whose entry is missing leaves its batch, and takes several times as long. So at most one in this many may be.
const ENTRIES_PER_MISSING: usize = 16;
const RECORDS_PER_BASE: usize = 64;
/// These stay in the second-level cache through the passes of a step.
const RANGES_PER_TASK: usize = 1 << 13;

/// Of a record, in bits.
#[derive(Clone, Copy, Default)]
struct Shape {
    start_width: u64,
    end_width: u64,
    record_width: u64,
    /// An end is read with the one before it, which for the first is a part of the start.
    before_first_end: u64,
    start_mask: u64,
    end_mask: u64,
    /// The bits of an entry. Look-ups ignore any above them.
    entry_mask: u64,
}

#[derive(Clone, Default)]
pub(super) struct Prefixes {
    /// 0 where there is no table.
    letters: usize,
    shape: Shape,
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
                if !range.is_empty() && range.start < end {
                    return u64::MAX;
                }
                end += if range.start == end { range.len() } else { 0 };
                end - start.unwrap_or(0)
            });
            (start, ends)
        };
        let fours = ranges.as_chunks().0;
        let end_width = width_of(fours.iter().flat_map(|four| bounds(four).1).max().unwrap_or(0));
        let missing_among = |four: &[Range; 4]| {
            let (start, [.., len]) = bounds(four);
            four.iter().filter(|range| !range.is_empty() && range.start > start.unwrap_or(0) + len).count()
        };
        if end_width > MAX_END_WIDTH
            || letters > MAX_LETTERS
            || fours.iter().map(missing_among).sum::<usize>() > ranges.len() / ENTRIES_PER_MISSING
        {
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
        let letters = from.number_up_to(MAX_LETTERS, "the length of a prefix")? as usize;
        let start_width = from.number_up_to(MAX_START_WIDTH.into(), "the width of a start")?;
        let end_width = from.number_up_to(MAX_END_WIDTH.into(), "the width of an end")?;
        let shape = Shape {
            start_width,
            end_width,
            record_width: start_width + 4 * end_width,
            before_first_end: start_width.saturating_sub(end_width),
            start_mask: low_bits(start_width as u32),
            end_mask: low_bits(end_width as u32),
            entry_mask: low_bits(2 * letters as u32),
        };
        Ok(Self { letters, shape, bases: from.array()?, records: from.array()? })
    }

    #[inline(always)]
    pub fn letters(&self) -> usize {
        self.letters
    }

    #[inline(always)]
    pub fn table(&self) -> Table<'_> {
        Table { shape: self.shape, bases: self.bases.bytes().as_chunks().0, records: self.records.bytes() }
    }
}

/// What a look-up reads, copied out so that a loop need not load it again.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    shape: Shape,
    bases: &'a [[u8; 8]],
    records: &'a [u8],
}

impl Table<'_> {
    /// Whether it is unlikely to stay in the second-level cache.
    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.records.len() > 256 << 10
    }

    #[inline(always)]
    pub fn prefetch(&self, entry: u64) {
        let first = (entry & self.shape.entry_mask) / 4 * self.shape.record_width;
        cpu::prefetch(self.records.as_ptr().wrapping_add((first / 8) as usize));
        cpu::prefetch(self.records.as_ptr().wrapping_add(((first + self.shape.record_width) / 8) as usize));
    }

    #[inline(always)]
    pub fn range(&self, entry: u64) -> Range {
        self.range_of_exact(entry & self.shape.entry_mask)
    }

    /// For an entry without any bits above it.
    #[inline(always)]
    pub fn range_of_exact(&self, entry: u64) -> Range {
        self.try_range(entry).unwrap_or_else(|| {
            cold_path();
            Range::EMPTY
        })
    }

    /// Looks up the entries in the low bits of the first `count` numbers of a column. `reads` is for its own use.
    #[inline(always)]
    pub fn look_up_all<S: Simd>(
        &self,
        simd: S,
        (symbols, count): (&Column<S::Number>, usize),
        reads: &mut Reads<S::Number>,
        [starts, lens]: [&mut Column<S::Number>; 2],
    ) {
        let Shape { start_width, end_width, record_width, start_mask, end_mask, entry_mask, .. } = self.shape;
        // A record must lie within a row, wherever in a byte it starts.
        if S::LANES == 1 || record_width > 121 || self.records.len() < 16 || self.bases.len() < 2 {
            for index in 0..count {
                let range = self.range(symbols.get(index));
                starts.set(index, range.start);
                lens.set(index, range.len());
            }
            return;
        }
        let all = |number| simd.splat(number);
        let base_of =
            |symbols: S::Vector| (symbols & all(entry_mask)) >> all((4 * RECORDS_PER_BASE).ilog2().into());
        for first in vectors(simd, count) {
            let symbols = symbols.load(simd, first);
            let first_bit = ((symbols & all(entry_mask)) >> all(2)) * all(record_width);
            let first_byte = (first_bit >> all(3)).min(all(self.records.len() as u64 - 16));
            reads.rows.store(simd, first, first_byte);
            reads.offsets.store(simd, first, first_bit - (first_byte << all(3)));
            reads.totals.store(simd, first, base_of(symbols).min(all(self.bases.len() as u64 - 2)));
        }
        for first in vectors(simd, count) {
            let symbols = symbols.load(simd, first);
            let is_last_base = base_of(symbols) - reads.totals.load(simd, first);
            let base = reads.totals.load_words(simd, self.bases.as_flattened(), first, is_last_base);
            let record = simd.rows::<1>(self.records, reads.rows.of_vector(simd, first));
            let offset = reads.offsets.load(simd, first);
            let end_offset = offset + all(start_width) + (symbols & all(3)) * all(end_width);
            let before = bits_from(simd, record, end_offset - all(end_width)) & all(end_mask);
            let before = before.replace((symbols & all(3)).equals(all(0)), all(0));
            starts.store(simd, first, base + (bits_from(simd, record, offset) & all(start_mask)) + before);
            lens.store(simd, first, (bits_from(simd, record, end_offset) & all(end_mask)) - before);
        }
    }

    /// Only a damaged table lacks an entry.
    #[inline(always)]
    fn try_range(&self, entry: u64) -> Option<Range> {
        let Shape { before_first_end, end_width, record_width, start_mask, end_mask, .. } = self.shape;
        let bits_from = |position: u64| {
            let start = (position / 8) as usize;
            Some(u64::from_le_bytes(*self.records.get(start..start + 8)?.first_chunk()?) >> (position % 8))
        };
        let (first, index) = (entry / 4 * record_width, entry % 4);
        let base = u64::from_le_bytes(*self.bases.get(entry as usize / 4 / RECORDS_PER_BASE)?);
        let start = base.wrapping_add(bits_from(first)? & start_mask);
        let both = bits_from(first.wrapping_add(before_first_end + index * end_width))?;
        let before = std::hint::select_unpredictable(index == 0, 0, both & end_mask);
        let end = both >> end_width & end_mask;
        Some(Range { start: start.wrapping_add(before), end: start.wrapping_add(end) })
    }
}

/// At least 32 bits of each row, from some bit on.
#[inline(always)]
fn bits_from<S: Simd>(simd: S, rows: [S::Vector; 4], offsets: S::Vector) -> S::Vector {
    let all = |number| simd.splat(number);
    let (mut low, mut high) = (rows[0], rows[1]);
    for index in 1..4 {
        let is_later = (offsets >> all(5)).equals(all(index as u64));
        low = low.replace(is_later, rows[index]);
        high = high.replace(is_later, rows[(index + 1) % 4]);
    }
    low >> (offsets & all(31)) | high << (all(32) - (offsets & all(31)))
}
