//! The graph of both strands as something to walk on and to mark, at one cache line per step.
//!
//! As in [`crate::planes`], the root and each in-edge have a *position*, and a step is a rank on the plane of
//! its letter. But a line has only 88 positions, which leaves room for a *mark* on each. It is four lanes of two
//! words: a plane's 88 bits, a quarter of the marks, and a 16-bit count. That is 5.8 bits per position.

use crate::construct::de_bruijn::list::vertices::Vertex;
use crate::{
    Result,
    bits::{
        cpu::{self, on_cpu},
        gather,
    },
    construct::{Stage, job::Job, spool::Blob},
    parallel,
    store::memory::{self, HugePageArray},
};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) const PER_LINE: u64 = 88;
/// As many lines as keep a count within 16 bits.
const LINES_PER_GROUP: usize = 512;
/// Where the marks and the count start in a lane's second word.
const MARKS_SHIFT: u64 = PER_LINE - 64;
const COUNT_SHIFT: u64 = 48;
const MARKS_PER_LANE: u64 = PER_LINE / 4;

/// So many walks or searches step together, so that their waits for memory overlap.
pub(super) const LANES: usize = 64;

type Line = [[AtomicU64; 2]; 4];

/// For each offset in a line, the bits before it in either word of a lane.
const BEFORE: [[u64; 2]; 128] = {
    let mut masks = [[0; 2]; 128];
    let mut offset = 0;
    while offset < PER_LINE as usize {
        let before = (1u128 << offset) - 1;
        masks[offset] = [before as u64, (before >> 64) as u64];
        offset += 1;
    }
    masks
};

/// What a [`MarkedPlanes`] borrows.
pub(super) struct MarkedLines {
    words: HugePageArray<u64>,
    totals: Vec<[u64; 4]>,
    /// The vertices that one k-mer enters and one leaves.
    pub plain_count: u64,
}

fn lines_of(words: &mut HugePageArray<u64>) -> &[Line] {
    words.shared().as_chunks().0.as_chunks().0
}

/// Sets the planes' bits for some vertices from `position` on.
fn fill(lines: &[Line], position: u64, vertices: &[u8]) {
    let mut lines = lines[(position / PER_LINE) as usize..].iter();
    let mut flush = |sets: &[u8]| {
        for (letter, lane) in lines.next().into_iter().flatten().enumerate() {
            let of_eight = |&eight: &[u8; 8]| gather(u64::from_le_bytes(eight) >> letter);
            let (low, high) = sets.as_chunks().0[..PER_LINE as usize / 8].split_at(8);
            for (word, eights) in lane.iter().zip([low, high]) {
                word.fetch_or(
                    eights.iter().rev().fold(0, |bits, eight| bits << 8 | of_eight(eight)),
                    Relaxed,
                );
            }
        }
    };
    let mut sets = [0; 128];
    let mut filled = (position % PER_LINE) as usize;
    for &byte in vertices {
        sets[filled % 128] = byte;
        filled += usize::from(Vertex(byte).position_count());
        if filled >= PER_LINE as usize {
            flush(&sets);
            sets = [0; 128];
            filled -= PER_LINE as usize;
        }
    }
    flush(&sets);
}

impl MarkedLines {
    /// Nothing is marked yet.
    pub fn of(vertices: &[Blob], job: &Job) -> Result<Self> {
        let sizes = parallel::map(job.threads(), vertices.len(), &|index| {
            job.spool.with(&vertices[index], |bytes| {
                let sum = |value: fn(Vertex) -> u8| {
                    bytes.iter().map(|&byte| u32::from(value(Vertex(byte)))).sum::<u32>()
                };
                Ok([sum(Vertex::position_count), sum(|vertex| vertex.is_plain().into())].map(u64::from))
            })
        })?;
        let mut positions = 0;
        let starts = memory::collect(sizes.iter().map(|[len, _]| {
            positions += len;
            positions - len
        }))?;
        let mut words = HugePageArray::zeros(8 * (positions / PER_LINE + 1) as usize)?;
        let lines = lines_of(&mut words);
        parallel::map(job.threads(), vertices.len(), &|index| {
            job.report(Stage::Sorting, index as u64, vertices.len() as u64)?;
            job.spool.with(&vertices[index], |bytes| {
                fill(lines, starts[index], bytes);
                Ok(())
            })
        })?;
        let totals = add_counts(words.as_chunks_mut().0.as_chunks_mut().0, positions)?;
        Ok(Self { words, totals, plain_count: sizes.iter().map(|[_, plain]| plain).sum() })
    }

    pub fn planes(&mut self) -> MarkedPlanes<'_> {
        MarkedPlanes { lines: lines_of(&mut self.words), totals: &self.totals }
    }
}

/// Gives where the first edge of each group with each letter leads.
fn add_counts(lines: &mut [[[u64; 2]; 4]], positions: u64) -> Result<Vec<[u64; 4]>> {
    let mut totals = memory::with_capacity(lines.len().div_ceil(LINES_PER_GROUP))?;
    let mut edges = [0; 4];
    for group in lines.chunks_mut(LINES_PER_GROUP) {
        let before = edges;
        totals.push(before);
        for line in group {
            for (letter, [low, high]) in line.iter_mut().enumerate() {
                let count = edges[letter] - before[letter];
                edges[letter] += u64::from(low.count_ones() + high.count_ones());
                *high |= count << COUNT_SHIFT;
            }
        }
    }
    for letter in 0..4 {
        let first_target = positions - edges[letter..].iter().sum::<u64>();
        totals.iter_mut().for_each(|total| total[letter] += first_target);
    }
    Ok(totals)
}

#[derive(Clone, Copy)]
pub(super) struct MarkedPlanes<'a> {
    lines: &'a [Line],
    totals: &'a [[u64; 4]],
}

/// A position, with its line at hand.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    line: &'a Line,
    totals: &'a [u64; 4],
    offset: u64,
}

impl<'a> Place<'a> {
    /// The letter that leaves a plain vertex.
    #[inline(always)]
    pub fn letter(self) -> u8 {
        let word = |letter: usize| self.line[letter][self.offset as usize / 64 % 2].load(Relaxed);
        let bit = |word: u64| (word >> (self.offset % 64)) as u8 & 1;
        let last = word(3);
        bit(word(1) | last) | bit(word(2) | last) << 1
    }

    /// Where the first edge with `letter` from here or from a later position leads.
    #[inline(always)]
    pub fn target(self, letter: u8) -> u64 {
        let letter = usize::from(letter % 4);
        let [low, high] = &self.line[letter];
        let (low, high) = (low.load(Relaxed), high.load(Relaxed));
        let [low_mask, high_mask] = BEFORE[self.offset as usize % 128];
        let passed = (low & low_mask).count_ones() + (high & high_mask).count_ones();
        self.totals[letter] + (high >> COUNT_SHIFT) + u64::from(passed)
    }

    /// The position after a plain vertex.
    #[inline(always)]
    pub fn next(self) -> u64 {
        self.target(self.letter())
    }

    #[inline(always)]
    fn mark_bit(self) -> (&'a AtomicU64, u64) {
        let (lane, bit) =
            (self.offset as u8 / MARKS_PER_LANE as u8, self.offset as u8 % MARKS_PER_LANE as u8);
        (&self.line[usize::from(lane % 4)][1], 1 << MARKS_SHIFT << bit)
    }

    #[inline(always)]
    pub fn is_marked(self) -> bool {
        let (word, bit) = self.mark_bit();
        word.load(Relaxed) & bit != 0
    }

    #[inline(always)]
    pub fn mark(self) {
        let (word, bit) = self.mark_bit();
        word.fetch_or(bit, Relaxed);
    }
}

impl<'a> MarkedPlanes<'a> {
    #[inline(always)]
    pub fn at(self, position: u64) -> Place<'a> {
        let number = (position / PER_LINE) as usize;
        Place {
            line: &self.lines[number],
            totals: &self.totals[number / LINES_PER_GROUP],
            offset: position % PER_LINE,
        }
    }

    /// More than any position.
    pub fn end(self) -> u64 {
        PER_LINE * self.lines.len() as u64
    }

    #[inline(always)]
    pub fn prefetch(self, position: u64) {
        cpu::prefetch(self.lines.as_ptr().wrapping_add((position / PER_LINE) as usize).cast());
    }

    /// Steps each of `positions` by the letter that `letter_of` gives for its index. From 0, a step by each of up
    /// to k - 1 letters leads to the first position of the first vertex that ends with them.
    #[inline(always)]
    pub fn step_each(self, positions: &mut [u64], letter_of: impl Fn(usize) -> u8) {
        on_cpu!(|_cpu| {
            for (index, position) in positions.iter_mut().enumerate() {
                *position = self.at(*position).target(letter_of(index));
                self.prefetch(*position);
            }
        });
    }

    /// A bit for each position of a line.
    #[inline(always)]
    pub fn marks_of_line(self, number: u64) -> u128 {
        let of_lane =
            |lane: &[AtomicU64; 2]| lane[1].load(Relaxed) >> MARKS_SHIFT & ((1 << MARKS_PER_LANE) - 1);
        self.lines[number as usize]
            .iter()
            .rev()
            .fold(0, |marks, lane| marks << MARKS_PER_LANE | u128::from(of_lane(lane)))
    }

    /// Those of every line.
    pub fn marks(self) -> Result<Vec<u128>> {
        memory::collect((0..self.lines.len()).map(|number| self.marks_of_line(number as u64)))
    }

    /// Puts back what [`marks`](Self::marks) gave.
    pub fn set_marks(self, marks: &[u128]) {
        const FIELD: u64 = ((1 << MARKS_PER_LANE) - 1) << MARKS_SHIFT;
        for (line, marks) in self.lines.iter().zip(marks) {
            for (lane, [_, word]) in (0..).zip(line) {
                let own = ((marks >> (lane * MARKS_PER_LANE)) as u64) << MARKS_SHIFT;
                word.store(word.load(Relaxed) & !FIELD | own & FIELD, Relaxed);
            }
        }
    }
}
