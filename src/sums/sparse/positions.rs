//! A sorted list of positions that counts those below any other, at a byte per position.
//!
//! Positions are cut into *buckets* of 256, and a mark is its offset within its bucket. A *block* of
//! 16 buckets has a record of 21 bytes: the marks before the block in four, and the marks before each
//! bucket's start and the block's end in one each. A count reads one record and compares up to 16
//! marks at once.
//!
//! Positions cluster in real genomes. A bucket of more than 16 is read window by window, at most 64
//! of them, and a *crowded* block, of more than 255, keeps its 17 counts in a table of their own.

use super::MAX_MARKS_PER_VALUE;
use crate::{
    Result,
    bits::{
        BitBuffer, Cpu, Packed,
        cpu::{self, Baseline, WINDOW},
    },
    error::cold,
    error::cold_path,
    store::{Reader, Words, Writer, memory::Grow},
};

use std::hint::select_unpredictable;

const BUCKET_SHIFT: u32 = 8;
const BUCKETS: usize = 16;
const BLOCK_SHIFT: u32 = 12;
const RECORD_BYTES: usize = 4 + BUCKETS + 1;
/// The marks of an overfull bucket that are compared without a branch.
const MARKS_PER_PASS: u32 = 4 * WINDOW as u32;
const MAX_PER_BUCKET: u64 = (MAX_MARKS_PER_VALUE as u64) << BUCKET_SHIFT;

/// What the records of `len` positions and `count` marks take.
pub(super) fn bits(len: u64, count: u64) -> u64 {
    if count == 0 { 0 } else { 8 * (count + RECORD_BYTES as u64 * ((len >> BLOCK_SHIFT) + 1)) }
}

#[inline(always)]
pub(super) fn share_bucket(position: u64, other: u64) -> bool {
    (position ^ other) >> BUCKET_SHIFT == 0
}

#[derive(Default)]
pub(super) struct PositionsBuilder {
    records: BitBuffer,
    offsets: BitBuffer,
    overflow: Vec<u64>,
    /// The marks before each bucket of the open block so far.
    firsts: Vec<u64>,
    buckets: u64,
}

impl PositionsBuilder {
    /// Positions must not decrease.
    pub fn push(&mut self, position: u64) -> Result<()> {
        self.start_buckets(position >> BUCKET_SHIFT)?;
        self.offsets.push(position % 256, 8)
    }

    fn start_buckets(&mut self, last: u64) -> Result<()> {
        while self.buckets <= last {
            self.buckets += 1;
            self.firsts.push(self.offsets.len() / 8);
            if self.firsts.len() > BUCKETS {
                self.write_record()?;
                self.firsts.drain(..BUCKETS);
            }
        }
        Ok(())
    }

    /// A crowded block's counts fall, so that each of its buckets seems to be overfull.
    fn write_record(&mut self) -> Result<()> {
        let before = self.firsts[0];
        if self.firsts[BUCKETS] - before <= 255 {
            self.records.push(before, 32)?;
            return self.firsts.iter().try_for_each(|first| self.records.push(first - before, 8));
        }
        self.records.push((self.overflow.len() / (BUCKETS + 1)) as u64, 32)?;
        (0..=BUCKETS as u64).try_for_each(|bucket| self.records.push(255 - bucket, 8))?;
        self.overflow.try_extend(&self.firsts)
    }

    pub fn write(mut self, len: u64, out: &mut Writer) -> Result<()> {
        if self.offsets.len() > 0 {
            self.start_buckets(((len >> BLOCK_SHIFT) + 1) * BUCKETS as u64)?;
            // With the buffer's spare word, a window can start at the very end.
            self.offsets.push(0, 64)?;
        }
        self.records.write(out)?;
        self.offsets.write(out)?;
        Packed::encode(&self.overflow, out)
    }
}

#[derive(Clone)]
pub(super) struct Positions {
    records: Words,
    offsets: Words,
    overflow: Packed,
}

#[derive(Clone, Copy)]
struct Bucket<'a> {
    first: u64,
    len: u32,
    window: &'a [u8; WINDOW],
}

impl Bucket<'_> {
    #[inline(always)]
    fn count_below(self, cpu: impl Cpu, position: u64) -> u64 {
        self.first + u64::from(cpu.count_below(self.window, self.len, position as u8))
    }
}

/// The positions of a bucket that have no mark.
#[derive(Clone, Copy)]
pub(super) struct Unmarked<'a> {
    bucket: Bucket<'a>,
    /// Those of all earlier buckets.
    before: u64,
}

impl Unmarked<'_> {
    #[inline(always)]
    pub fn holds(self, rank: u64) -> bool {
        rank.wrapping_sub(self.before) < u64::from(256 - self.bucket.len)
    }

    /// For a `rank` that it holds.
    #[inline(always)]
    pub fn select(self, rank: u64) -> u64 {
        let Bucket { first, len, window } = self.bucket;
        rank.wrapping_add(
            first + u64::from(marks_passed(window, len, 0, rank.wrapping_sub(self.before) as u8)),
        )
    }
}

/// How many of `len` marks come before the unmarked position of some rank in their bucket, which has `skipped` earlier
/// marks. A mark less its index counts the unmarked positions before it.
#[inline(always)]
fn marks_passed(window: &[u8; WINDOW], len: u32, skipped: u8, rank: u8) -> u32 {
    let mut unmarked_before = [0; WINDOW];
    // `array::from_fn` would not always be compiled in line.
    for ((unmarked, mark), index) in unmarked_before.iter_mut().zip(window).zip(0..) {
        *unmarked = mark.wrapping_sub(skipped).wrapping_sub(index);
    }
    // Only in a bucket without marks can this wrap.
    Baseline.count_below(&unmarked_before, len, rank.wrapping_add(1))
}

/// What a count reads, copied out so that a loop need not load it again.
#[derive(Clone, Copy)]
struct View<'a> {
    records: &'a [u8],
    offsets: &'a [u8],
}

impl<'a> View<'a> {
    /// The record's number, and its counts before and after the bucket of `position`.
    #[inline(always)]
    fn record(self, position: u64) -> Option<(u64, u32, u32)> {
        let start = (position >> BLOCK_SHIFT) as usize * RECORD_BYTES;
        let (number, counts) = self.records.get(start..start + RECORD_BYTES)?.split_first_chunk()?;
        let bucket = (position >> BUCKET_SHIFT) as usize % BUCKETS;
        Some((u32::from_le_bytes(*number).into(), counts[bucket].into(), counts[bucket + 1].into()))
    }

    /// The bucket of `position`, if one window holds it.
    #[inline(always)]
    fn bucket(self, position: u64) -> Option<Bucket<'a>> {
        let (before, start, end) = self.record(position)?;
        let (first, len) = (before + u64::from(start), end.wrapping_sub(start));
        if len > WINDOW as u32 {
            return None;
        }
        // Most buckets are empty. They all read one line, which is sure to be cached.
        let start = select_unpredictable(len == 0, 0, first as usize);
        Some(Bucket { first, len, window: self.offsets.get(start..start + WINDOW)?.first_chunk()? })
    }

    #[inline(always)]
    fn try_count_if_empty(self, position: u64) -> Option<u64> {
        let (before, start, end) = self.record(position)?;
        (start == end).then_some(before + u64::from(start))
    }
}

impl Positions {
    pub fn open(from: &mut Reader) -> Result<Self> {
        let (records, offsets) = (from.part("directory").array()?, from.part("exceptions").array()?);
        Ok(Self { records, offsets, overflow: Packed::open(from.part("directory"))? })
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.records.bytes().is_empty()
    }

    #[inline(always)]
    fn view(&self) -> View<'_> {
        View { records: self.records.bytes(), offsets: self.offsets.bytes() }
    }

    #[inline(always)]
    pub fn try_count_below(&self, cpu: impl Cpu, position: u64) -> Option<u64> {
        Some(self.view().bucket(position)?.count_below(cpu, position))
    }

    /// Whether there is at most about a mark for every ten buckets.
    pub fn is_rare(&self) -> bool {
        let buckets = self.records.bytes().len() / RECORD_BYTES * BUCKETS;
        self.offsets.bytes().len() <= buckets / 10 + 2 * WINDOW
    }

    #[inline(always)]
    pub fn try_count_if_empty(&self, position: u64) -> Option<u64> {
        self.view().try_count_if_empty(position)
    }

    /// The marks before `position`, from the first mark of its bucket and their number. A bucket seldom has more than two
    /// windows, unless marks are so many that this is DENSE.
    #[inline(always)]
    fn count_in_bucket(&self, cpu: impl Cpu, first: u64, len: u32, position: u64) -> u64 {
        let start = select_unpredictable(len == 0, 0, first as usize);
        match self.offsets.bytes().get(start..).and_then(<[u8]>::first_chunk) {
            Some(windows) if len <= 2 * WINDOW as u32 => {
                first.wrapping_add(cpu.count_below_in_two(windows, len, position as u8).into())
            }
            _ => self.count_by_windows(position),
        }
    }

    /// Replaces each position by what `answer` makes of it and of the marks before it.
    #[inline(always)]
    pub fn count_each(&self, cpu: impl Cpu, positions: &mut [u64], answer: impl Fn(u64, u64) -> u64) {
        let list = self.view();
        if self.is_rare() {
            for position in positions {
                let count = list.try_count_if_empty(*position);
                let count = count.unwrap_or_else(|| cold(|| self.count_below(cpu, *position)));
                *position = answer(*position, count);
            }
        } else {
            // The records first, so that their waits for memory overlap, and then those of the marks.
            let mut buckets = [(0u32, 0u32); 64];
            for positions in positions.chunks_mut(buckets.len()) {
                for (&position, bucket) in positions.iter().zip(&mut buckets) {
                    let (before, start, end) = list.record(position).unwrap_or_default();
                    *bucket = ((before as u32).wrapping_add(start), end.wrapping_sub(start));
                    let first = select_unpredictable(start == end, 0, bucket.0);
                    cpu::prefetch(list.offsets.as_ptr().wrapping_add(first as usize));
                }
                for (position, &(first, len)) in positions.iter_mut().zip(&buckets) {
                    let count = self.count_in_bucket(cpu, first.into(), len, *position);
                    *position = answer(*position, count);
                }
            }
        }
    }

    /// In a list without repeats: the bucket of `guess`, if one window holds it, and it has the position that is not in
    /// the list and has `rank` such positions before it. A wrong guess is corrected once.
    #[inline(always)]
    pub fn try_select_unmarked(&self, guess: u64, rank: u64) -> Option<Unmarked<'_>> {
        let in_bucket = {
            #[inline(always)]
            |guess: u64| {
                let bucket = self.view().bucket(guess)?;
                Some(Unmarked { bucket, before: (guess & !255).wrapping_sub(bucket.first) })
            }
        };
        let first = in_bucket(guess)?;
        if first.holds(rank) {
            return Some(first);
        }
        cold_path();
        let is_later = rank >= first.before;
        let passed = first.bucket.first + u64::from(if is_later { first.bucket.len } else { 0 });
        in_bucket(rank.wrapping_add(passed)).filter(|second| second.holds(rank))
    }

    /// That position in any bucket, if a few tries find it.
    #[inline(always)]
    pub fn select_unmarked(&self, mut guess: u64, rank: u64) -> Option<u64> {
        const TRIES: usize = 4;
        for _ in 0..TRIES {
            let (first, len) = self.marks(guess);
            let within = rank.wrapping_add(first).wrapping_sub(guess & !255);
            if within < 256u64.saturating_sub(len.into()) {
                let passed_in = |skipped: u32| {
                    let window = self.offsets.window(first.wrapping_add(skipped.into()));
                    marks_passed(window, (len - skipped).min(WINDOW as u32), skipped as u8, within as u8)
                };
                let passed: u32 = (0..len).step_by(WINDOW).map(passed_in).sum();
                return Some(rank.wrapping_add(first).wrapping_add(passed.into()));
            }
            let passed = if within as i64 > 0 { len } else { 0 };
            guess = rank.wrapping_add(first).wrapping_add(passed.into());
        }
        None
    }

    /// The first mark of the bucket of `position`, and the number of its marks.
    #[inline]
    fn marks(&self, position: u64) -> (u64, u32) {
        let (number, start, end) = self.view().record(position).unwrap_or_default();
        let index = number * (BUCKETS as u64 + 1) + (position >> BUCKET_SHIFT) % BUCKETS as u64;
        let (start, end) = match start <= end {
            true => (number + u64::from(start), number + u64::from(end)),
            false => (self.overflow.get(index), self.overflow.get(index + 1)),
        };
        (start, end.wrapping_sub(start).min(MAX_PER_BUCKET) as u32)
    }

    /// The first mark of a position's bucket, which it prefetches, and the number of marks there.
    #[inline(always)]
    pub fn marks_prefetching(&self, position: u64) -> (u64, u32) {
        let (first, len) = self.marks(position);
        cpu::prefetch(self.offsets.address(first));
        (first, len)
    }

    /// How many positions come before one, if it is among those marks.
    #[inline(always)]
    pub fn find_among(&self, cpu: impl Cpu, first: u64, len: u32, position: u64) -> Option<u64> {
        let count = self.count_in_bucket(cpu, first, len, position);
        // This test seldom passes, so it is predicted well. The other is not.
        if *self.offsets.chunk(count) != [position as u8] {
            return None;
        }
        cold_path();
        (count.wrapping_sub(first) < len.into()).then_some(count)
    }

    /// Gives a bit for each of up to 64 positions that is in the list, and writes how many come before each to `counts`.
    #[inline(always)]
    pub fn find_each(
        &self,
        cpu: impl Cpu,
        positions: impl Iterator<Item = u64> + Clone,
        counts: &mut [u64],
    ) -> u64 {
        let mut lens = [0; 64];
        for ((position, count), len) in positions.clone().zip(&mut *counts).zip(&mut lens) {
            (*count, *len) = self.marks_prefetching(position);
            cpu::prefetch(self.offsets.address(count.wrapping_add(2 * WINDOW as u64 - 1)));
        }
        let mut found = 0;
        for (index, ((position, count), len)) in positions.zip(counts).zip(lens).enumerate() {
            let end = count.wrapping_add(len.into());
            *count = self.count_in_bucket(cpu, *count, len, position);
            found |= u64::from((*count < end) & (*self.offsets.chunk(*count) == [position as u8])) << index;
        }
        found
    }

    /// Visits the marks of each bucket that has some of `positions`.
    #[inline]
    pub fn each_near(&self, positions: std::ops::Range<u64>, mut visit: impl FnMut(u64)) {
        for start in (positions.start & !255..positions.end).step_by(256) {
            let (first, len) = self.marks(start);
            let offsets = self.offsets.bytes().get(first as usize..).unwrap_or_default();
            offsets.iter().take(len as usize).for_each(|&offset| visit(start + u64::from(offset)));
        }
    }

    #[cold]
    #[inline(never)]
    fn count_by_windows(&self, position: u64) -> u64 {
        let (mut count, mut left) = self.marks(position);
        loop {
            let below_in = |skipped: u32| {
                let (window, len) = (count.wrapping_add(skipped.into()), left.saturating_sub(skipped));
                Baseline.count_below(self.offsets.window(window), len.min(WINDOW as u32), position as u8)
            };
            let below = (0..MARKS_PER_PASS).step_by(WINDOW).map(below_in).sum::<u32>();
            (count, left) = (count.wrapping_add(below.into()), left - below);
            if below < MARKS_PER_PASS {
                return count;
            }
        }
    }

    #[inline(always)]
    pub fn count_below(&self, cpu: impl Cpu, position: u64) -> u64 {
        self.try_count_below(cpu, position).unwrap_or_else(|| self.count_by_windows(position))
    }

    #[inline(always)]
    pub fn count_pair(&self, cpu: impl Cpu, position: u64, later: u64) -> (u64, u64) {
        match self.view().bucket(position) {
            Some(bucket) if share_bucket(position, later) => {
                (bucket.count_below(cpu, position), bucket.count_below(cpu, later))
            }
            Some(bucket) => (bucket.count_below(cpu, position), self.count_below(cpu, later)),
            None => (self.count_by_windows(position), self.count_by_windows(later)),
        }
    }

    #[inline(always)]
    pub fn prefetch_marks(&self, position: u64) {
        if let Some((before, start, end)) = self.view().record(position) {
            cpu::prefetch(self.offsets.address(select_unpredictable(
                start == end,
                0,
                before + u64::from(start),
            )));
        }
    }

    #[inline(always)]
    pub fn prefetch_record(&self, position: u64) {
        cpu::prefetch(self.records.address((position >> BLOCK_SHIFT) * RECORD_BYTES as u64));
    }
}
