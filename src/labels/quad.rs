//! A string of two-bit digits whose rank reads one cache line.
//!
//! A line holds 224 digits in four 128-bit lanes. Each lane has 112 bits of one bit plane of one
//! half of the line, under a 16-bit count of one digit. The counts are taken at the *middle* of
//! the line and the first half is stored backwards, so rank counts outwards over one half only,
//! with two popcounts (the idea of Groot Koerkamp's QuadRank):
//!
//! ```text
//! rank(d, p) = total[p / 57344][d] + count[p / 224][d] ± (digits d between the middle and p)
//! ```
//!
//! Space: 2.29 bits per digit.

use crate::{
    Result,
    bits::{Cpu, cpu, gallop, partition_point},
    store::{Reader, Words, Writer, memory},
};
use std::hint::select_unpredictable;

const DIGITS_PER_LINE: u64 = 224;
const HALF: u64 = DIGITS_PER_LINE / 2;
/// As many lines as keep a count within 16 bits.
const LINES_PER_TOTAL: u64 = 256;

/// Entry `offset` selects the bits between the middle of a line and `offset`.
static BETWEEN: [u128; DIGITS_PER_LINE as usize + 1] = {
    let mut masks = [0; DIGITS_PER_LINE as usize + 1];
    let mut offset = 0;
    while offset <= DIGITS_PER_LINE {
        masks[offset as usize] = (1 << offset.abs_diff(HALF)) - 1;
        offset += 1;
    }
    masks
};

/// The half of a line that holds `offset`, and the bit within that half's lanes.
#[inline(always)]
fn place(offset: u64) -> (usize, u32) {
    let second = offset >= HALF;
    (
        second.into(),
        select_unpredictable(second, offset.wrapping_sub(HALF), (HALF - 1).wrapping_sub(offset)) as u32,
    )
}

/// The bits of one half at which `digit` stands, with noise where the counts are.
#[inline(always)]
fn matches(low: u128, high: u128, digit: u64) -> u128 {
    let flip = |bit: u64| (bit & 1).wrapping_sub(1) as i64 as u128;
    (low ^ flip(digit)) & (high ^ flip(digit >> 1))
}

/// Digits under construction: all 0 until set.
pub(super) struct QuadsBuilder {
    words: Vec<u64>,
}

impl QuadsBuilder {
    pub fn new(len: u64) -> Result<Self> {
        Ok(Self { words: memory::filled(0, 8 * (len / DIGITS_PER_LINE + 1) as usize)? })
    }

    #[inline]
    pub fn set(&mut self, position: u64, digit: u64) {
        let (half, bit) = place(position % DIGITS_PER_LINE);
        let word = 8 * (position / DIGITS_PER_LINE) as usize + 4 * half + bit as usize / 64;
        self.words[word] |= (digit & 1) << (bit % 64);
        self.words[word + 2] |= (digit >> 1 & 1) << (bit % 64);
    }

    pub fn write(mut self, out: &mut Writer) -> Result<()> {
        let mut totals =
            memory::with_capacity(4 * (self.words.len() / 8).div_ceil(LINES_PER_TOTAL as usize))?;
        let (mut seen, mut base) = ([0u64; 4], [0; 4]);
        for (number, line) in (0..).zip(self.words.as_chunks_mut::<8>().0) {
            if number % LINES_PER_TOTAL == 0 {
                base = seen;
                totals.extend(base);
            }
            let lanes = [0, 2, 4, 6].map(|word| u128::from(line[word]) | u128::from(line[word + 1]) << 64);
            for digit in 0..4 {
                let [first, second] =
                    [0, 2].map(|lane| matches(lanes[lane], lanes[lane + 1], digit as u64) & BETWEEN[0]);
                seen[digit] += u64::from(first.count_ones());
                line[2 * digit + 1] |= (seen[digit] - base[digit]) << 48;
                seen[digit] += u64::from(second.count_ones());
            }
        }
        out.array(&self.words)?;
        out.array(&totals)
    }
}

#[derive(Clone)]
pub(super) struct Quads {
    lines: Words,
    totals: Words,
}

#[derive(Clone, Copy)]
struct Line<'a>(&'a [u8; 64]);

impl Line<'_> {
    #[inline(always)]
    fn planes(self, half: usize) -> (u128, u128) {
        let (lanes, _) = self.0.as_chunks();
        (u128::from_le_bytes(lanes[2 * half]), u128::from_le_bytes(lanes[2 * half + 1]))
    }

    #[inline(always)]
    fn matches(self, half: usize, digit: u64) -> u128 {
        let (low, high) = self.planes(half);
        matches(low, high, digit)
    }

    #[inline(always)]
    fn count(self, digit: u64) -> u64 {
        u16::from_le_bytes(self.0.as_chunks().0[digit as usize % 4 * 8 + 7]).into()
    }

    /// The digits from the middle up to `offset`, negated in the first half.
    #[inline(always)]
    fn count_from_middle(self, digit: u64, offset: u64) -> u64 {
        let second = offset >= HALF;
        let between = u64::from((self.matches(second.into(), digit) & BETWEEN[offset as usize]).count_ones());
        select_unpredictable(second, between, between.wrapping_neg())
    }
}

impl Quads {
    pub fn open(from: &mut Reader) -> Result<Self> {
        Ok(Self { lines: from.array()?, totals: from.array()? })
    }

    /// More than the number of digits.
    pub fn capacity(&self) -> u64 {
        self.lines.len() / 8 * DIGITS_PER_LINE
    }

    #[inline(always)]
    fn line(&self, number: u64) -> Line<'_> {
        Line(self.lines.chunk(number))
    }

    #[inline(always)]
    fn rank_at_middle(&self, digit: u64, number: u64) -> u64 {
        self.totals.get(number / LINES_PER_TOTAL * 4 + digit).wrapping_add(self.line(number).count(digit))
    }

    /// How many of the digits before `position` are `digit`.
    #[inline(always)]
    pub fn rank(&self, digit: u64, position: u64) -> u64 {
        let (number, offset) = (position / DIGITS_PER_LINE, position % DIGITS_PER_LINE);
        self.rank_at_middle(digit, number).wrapping_add(self.line(number).count_from_middle(digit, offset))
    }

    #[inline(always)]
    pub fn rank_pair(&self, digit: u64, position: u64, later: u64) -> (u64, u64) {
        let (number, offset) = (position / DIGITS_PER_LINE, position % DIGITS_PER_LINE);
        let line = self.lines.bytes().as_chunks().0.get(number as usize);
        let total = self.totals.bytes().as_chunks().0.get((number / LINES_PER_TOTAL * 4 + digit) as usize);
        let (Some(line), Some(&total)) = (line.map(Line), total) else { return (0, 0) };
        let middle = u64::from_le_bytes(total).wrapping_add(line.count(digit));
        let second_half = offset >= HALF;
        let matches = line.matches(second_half.into(), digit);
        let rank = |offset: u64| {
            let between = u64::from((matches & BETWEEN[offset as usize]).count_ones());
            select_unpredictable(second_half, middle.wrapping_add(between), middle.wrapping_sub(between))
        };
        let later_offset = offset.wrapping_add(later.wrapping_sub(position));
        if later_offset <= select_unpredictable(second_half, DIGITS_PER_LINE, HALF) {
            (rank(offset), rank(later_offset))
        } else {
            (rank(offset), self.rank(digit, later))
        }
    }

    /// The position of the `digit` that has `rank` others before it. It has no samples of its own:
    /// it halves over the totals, and then searches outwards from where an even spread would put it.
    #[inline(always)]
    pub fn select(&self, cpu: impl Cpu, digit: u64, rank: u64) -> u64 {
        let total = |group: u64| self.totals.get(4 * group + digit);
        let group = partition_point(1, self.totals.len() / 4, |group| total(group) <= rank) - 1;
        let (first, end) =
            (group * LINES_PER_TOTAL, ((group + 1) * LINES_PER_TOTAL).min(self.lines.len() / 8));
        let (before, inside) =
            (rank.wrapping_sub(total(group)) as u32, total(group + 1).wrapping_sub(total(group)) as u32);
        let guess = first + u64::from(before.wrapping_mul(LINES_PER_TOTAL as u32) / inside.max(1));
        // Finds the first line whose middle lies beyond the digit.
        let next = gallop(first, end, guess, |number| self.rank_at_middle(digit, number) <= rank);

        // It is in the second half of the line before that, or else in that line's first half.
        let select = |number: u64, half: usize, rank: u64| {
            let bits = self.line(number).matches(half, digit) & BETWEEN[0];
            let (low, high) = (bits as u64, (bits >> 64) as u64);
            match rank.checked_sub(low.count_ones().into()) {
                None => Some(u64::from(cpu.select(low, rank as u32))),
                Some(rank) => {
                    (rank < high.count_ones().into()).then(|| 64 + u64::from(cpu.select(high, rank as u32)))
                }
            }
        };
        if next > 0
            && let Some(offset) = select(next - 1, 1, rank.wrapping_sub(self.rank_at_middle(digit, next - 1)))
        {
            return (next - 1) * DIGITS_PER_LINE + HALF + offset;
        }
        let behind = select(next, 0, self.rank_at_middle(digit, next).wrapping_sub(rank).wrapping_sub(1));
        (next * DIGITS_PER_LINE + HALF - 1).wrapping_sub(behind.unwrap_or(0))
    }

    #[inline(always)]
    pub fn get(&self, position: u64) -> u64 {
        let (half, bit) = place(position % DIGITS_PER_LINE);
        let bytes = self.line(position / DIGITS_PER_LINE).0;
        let byte = 32 * half + bit as usize / 8 % 16;
        u64::from(bytes[byte] >> (bit % 8) & 1 | (bytes[byte + 16] >> (bit % 8) & 1) << 1)
    }

    #[inline(always)]
    pub fn prefetch(&self, position: u64) {
        cpu::prefetch(self.lines.address((position / DIGITS_PER_LINE).wrapping_mul(64)));
    }
}
