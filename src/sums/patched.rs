//! Leading zeros and outliers, taken out of a sequence before its body is encoded.
//!
//! The zeros in front are only counted, as in the paper's Theorem 2. An outlier is a value that
//! would cost the body too much: the body holds a filler in its place, and a short sorted list
//! holds the correction. With `k` outliers before position `i`,
//!
//! ```text
//! sum(i) = body.sum(i) + correction[k]
//! ```
//!
//! and `search` finds the two outliers that its answer lies between, and asks the body.
//!
//! A table of *levels* spares most sums that list: it cuts the positions into equal stretches, and
//! holds the correction of each stretch that has no outlier in it.

use super::{
    PartialSums,
    stream::{self, Sink, Stream},
};
use crate::{
    Result,
    bits::{BitBuffer, Cpu, Packed, SortedInts, width_of},
    store::{Reader, Words, Writer, memory::Grow},
};

/// About what one outlier costs, for choosing between encodings.
pub(super) const BITS_PER_OUTLIER: u64 = 160;

/// The level of a stretch that has an outlier, or too large a correction.
const UNEVEN: u32 = u32::MAX;

/// Says which values the body holds.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    pub min: u32,
    pub max: u32,
    /// Stands in the body for any other value.
    pub filler: u32,
}

impl Filter {
    pub const KEEP_ALL: Self = Self { min: 0, max: u32::MAX, filler: 0 };

    #[inline]
    fn apply(self, value: u32) -> u32 {
        if (self.min..=self.max).contains(&value) { value } else { self.filler }
    }

    /// What the body is to hold of `values`.
    pub fn body(self, values: &dyn Stream) -> impl Stream {
        move |sink: Sink| values.replay(&mut |piece| stream::feed(piece, sink, |value| self.apply(value)))
    }

    /// Writes the `count` outliers of the `len` values.
    pub fn encode_outliers(self, values: &dyn Stream, len: u64, count: u64, out: &mut Writer) -> Result<()> {
        out.number(count)?;
        if count == 0 {
            return Ok(());
        }
        let (mut positions, mut ends, mut corrections) = (Vec::new(), Vec::new(), vec![0i128]);
        let (mut sum, mut added, mut correction) = (0, 0, 0);
        values.each_unusual(self.filler, |position, value| {
            sum += u64::from(self.filler) * (position - added) + u64::from(value);
            added = position + 1;
            if self.apply(value) != value {
                correction += i128::from(value) - i128::from(self.filler);
                positions.try_push(position)?;
                ends.try_push(sum)?;
                corrections.try_push(correction)?;
            }
            Ok(())
        })?;
        positions.try_push(len)?;
        SortedInts::encode(&positions, count, out)?;
        SortedInts::encode(&ends, count, out)?;
        let min = corrections.iter().copied().min().unwrap_or(0);
        out.number(min as u64)?;
        ends.clear();
        ends.try_grow(corrections.len())?;
        ends.extend(corrections.iter().map(|correction| (correction - min) as u64));
        Packed::encode(&ends, out)?;

        // Under 2% of the stretches are uneven, unless that would cost over 0.002 bits per entry.
        let shift = width_of(len / (128 * count).min(len / 16384).max(1));
        let (mut levels, mut passed) = (BitBuffer::default(), 0);
        for stretch in 0..=len >> shift {
            let before = passed;
            passed +=
                positions[passed..count as usize].partition_point(|position| position >> shift == stretch);
            levels
                .push(if passed == before { ends[passed].min(UNEVEN.into()) } else { UNEVEN.into() }, 32)?;
        }
        out.number(shift.into())?;
        levels.write(out)
    }
}

/// `values` without its first `count`.
pub(super) fn skip(values: &dyn Stream, count: u64) -> impl Stream {
    move |sink: Sink| {
        let mut left = count;
        values.replay(&mut |piece| {
            let skipped = left.min(piece.len() as u64);
            left -= skipped;
            sink(&piece[skipped as usize..])
        })
    }
}

#[derive(Clone)]
struct Outliers {
    /// Ends with the length of the body.
    positions: SortedInts,
    /// The sum up to and including each outlier.
    ends: SortedInts,
    min_correction: u64,
    corrections: Packed,
    level_shift: u32,
    levels: Words,
}

impl Outliers {
    #[inline(always)]
    fn correction(&self, passed: u64) -> u64 {
        self.corrections.get(passed).wrapping_add(self.min_correction)
    }

    /// Turns the body's values from position `start` on into the sequence's.
    fn put_back(&self, start: u64, values: &mut [u32]) {
        let first = self.positions.count_below(start);
        let mut min = start;
        for passed in first..first.saturating_add(values.len() as u64) {
            let position = self.positions.get(passed);
            // What follows the list need not rise.
            let Some(value) =
                values.get_mut(position.wrapping_sub(start) as usize).filter(|_| position >= min)
            else {
                return;
            };
            let excess = self.correction(passed + 1).wrapping_sub(self.correction(passed));
            *value = value.wrapping_add(excess as u32);
            min = position + 1;
        }
    }

    #[inline(always)]
    fn level(&self, i: u64) -> Option<u64> {
        let level =
            u32::from_le_bytes(*self.levels.bytes().as_chunks().0.get((i >> self.level_shift) as usize)?);
        (level != UNEVEN).then(|| self.min_correction.wrapping_add(level.into()))
    }

    #[cold]
    #[inline(never)]
    fn search_correction(&self, i: u64) -> u64 {
        self.correction(self.positions.count_below(i))
    }

    #[inline(always)]
    fn correction_at(&self, i: u64) -> u64 {
        self.level(i).unwrap_or_else(|| self.search_correction(i))
    }

    #[inline(always)]
    fn correction_pair(&self, i: u64, later: u64) -> (u64, u64) {
        match self.level(i) {
            Some(level) if (i ^ later) >> self.level_shift == 0 => (level, level),
            _ => crate::error::cold(|| (self.correction_at(i), self.correction_at(later))),
        }
    }
}

/// What an encoding gives [`Patched`] besides the queries.
pub(super) trait Body: PartialSums + Sized {
    /// Opens a body of `len` values, and checks that its arrays are large enough to justify `len`.
    fn open(from: &mut Reader, len: u64) -> Result<Self>;
}

#[derive(Clone)]
pub(crate) struct Patched<B> {
    pub(super) leading_zeros: u64,
    outliers: Option<Outliers>,
    pub(super) body_total: u64,
    pub(super) body: B,
}

/// Opens the part of a section that follows the length and the total.
pub(super) fn open<B: Body>(from: &mut Reader, len: u64) -> Result<Patched<B>> {
    let leading_zeros = from.number_up_to(len, "the number of leading zeros")?;
    let body_total = from.number()?;
    let outliers = match from.part("outliers").number()? {
        0 => None,
        _ => Some(Outliers {
            positions: SortedInts::open(from)?,
            ends: SortedInts::open(from)?,
            min_correction: from.number()?,
            corrections: Packed::open(from)?,
            level_shift: from.number_up_to(63, "a stretch's shift")? as u32,
            levels: from.array()?,
        }),
    };
    Ok(Patched {
        leading_zeros,
        outliers,
        body_total,
        body: B::open(from.part("header"), len - leading_zeros)?,
    })
}

impl<B> Patched<B> {
    pub(super) fn has_outliers(&self) -> bool {
        self.outliers.is_some()
    }

    /// What the outliers add to the body's sum at `i`.
    #[inline(always)]
    pub(super) fn correction(&self, i: u64) -> u64 {
        self.outliers.as_ref().map_or(0, |outliers| outliers.correction_at(i))
    }

    /// [`correction`](Self::correction), if the levels tell.
    #[inline(always)]
    pub(super) fn try_correction(&self, i: u64) -> Option<u64> {
        self.outliers.as_ref().map_or(Some(0), |outliers| outliers.level(i))
    }

    /// From the body's sums at `i` and `later` to the sequence's.
    #[inline(always)]
    pub(super) fn correct_pair(&self, sums: (u64, u64), i: u64, later: u64) -> (u64, u64) {
        let Some(outliers) = &self.outliers else { return sums };
        let (first, second) = outliers.correction_pair(i, later);
        (sums.0.wrapping_add(first), sums.1.wrapping_add(second))
    }
}

impl<B: PartialSums> PartialSums for Patched<B> {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        let i = i.saturating_sub(self.leading_zeros);
        self.body.sum(cpu, i).wrapping_add(self.correction(i))
    }

    #[inline(always)]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let (i, later) = (i.saturating_sub(self.leading_zeros), later.saturating_sub(self.leading_zeros));
        self.correct_pair(self.body.sum_pair(cpu, i, later), i, later)
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        let (j, max) = match &self.outliers {
            None => (j, u64::MAX),
            Some(outliers) => {
                let passed = outliers.ends.count_below(j.wrapping_add(1));
                (j.wrapping_sub(outliers.correction(passed)), outliers.positions.get(passed))
            }
        };
        let found = if j < self.body_total { self.body.search(cpu, j).min(max) } else { max };
        found.wrapping_add(self.leading_zeros)
    }

    #[inline(always)]
    fn read(&self, cpu: impl Cpu, start: u64, values: &mut [u32]) {
        let (zeros, rest) =
            values.split_at_mut(values.len().min(self.leading_zeros.saturating_sub(start) as usize));
        zeros.fill(0);
        let start = start.saturating_sub(self.leading_zeros);
        self.body.read(cpu, start, rest);
        if let Some(outliers) = &self.outliers {
            outliers.put_back(start, rest);
        }
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        self.body.prefetch_sum(i.saturating_sub(self.leading_zeros));
    }

    #[inline(always)]
    fn prefetch_search(&self, j: u64) {
        self.body.prefetch_search(j);
    }
}
