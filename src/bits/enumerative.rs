//! Numbers the 63-bit blocks that have equally many ones, so that a query decodes one byte of a block.
//!
//! A block is halved three times, down to pieces of 8 or 7 bits. With `k` ones in a piece, `h` of
//! them in its upper half, and `l` bits in its lower half,
//!
//! ```text
//! number(piece) = (the pieces with fewer than h ones in the upper half)
//!               + number(upper half) * C(l, k - h) + number(lower half)
//! ```
//!
//! A byte's number is its rank among the bytes with as many ones. A block with more ones than zeros
//! is inverted first.
//!
//! Work: three searches in a table row and three divisions. The tables take 14 KB, once per process.

use super::{Cpu, low_bits};
use std::hint::select_unpredictable;

pub(super) const BLOCK: u64 = 63;

/// `n choose k`.
const fn choose(n: usize, k: usize) -> u64 {
    let (mut product, mut factors) = ((k <= n) as u128, 0);
    while factors < k && k <= n {
        product = product * (n - factors) as u128 / (factors + 1) as u128;
        factors += 1;
    }
    product as u64
}

/// The pieces with `ones` ones of which fewer than `upper_ones` are in the upper half.
const fn pieces_before(lower_bits: usize, upper_bits: usize, ones: usize, upper_ones: usize) -> u64 {
    let (mut pieces, mut upper) = (0, 0);
    while upper < upper_ones && upper <= ones {
        pieces += choose(upper_bits, upper) * choose(lower_bits, ones - upper);
        upper += 1;
    }
    pieces
}

/// An array made at compile time, an entry at a time.
macro_rules! table {
    ([$zero:expr; $len:expr], |$index:ident| $entry:expr) => {{
        let (mut table, mut $index) = ([$zero; $len], 0);
        while $index < $len {
            table[$index] = $entry;
            $index += 1;
        }
        table
    }};
}

/// By ones and upper ones: the first number.
static STARTS_63: [[u64; 32]; 32] =
    table!([[0; 32]; 32], |k| table!([0; 32], |h| pieces_before(32, 31, k, h)));
/// By ones, plus 32 for the piece at the top of the block, and by upper ones: the number after the
/// last. These are signed because vector compares are.
static ENDS_32: [[i32; 16]; 64] =
    table!([[0; 16]; 64], |row| table!([0; 16], |h| pieces_before(16, 16 - row / 32, row % 32, h + 1)
        as i32));
static ENDS_16: [[i16; 8]; 64] =
    table!([[0; 8]; 64], |row| table!([0; 8], |h| pieces_before(8, 8 - row / 32, row % 32, h + 1) as i16));
/// By ones: how many lower halves there are of 32, 16 and 8 bits. Never 0, which damaged data could ask for.
static HALVES: [[u32; 32]; 3] = table!([[0; 32]; 3], |depth| table!([0; 32], |k| {
    choose(32 >> depth, k) as u32 + (k > 32 >> depth) as u32
}));
/// By ones: the bytes that have fewer.
static FIRST_BYTES: [u8; 32] = table!([0; 32], |k| bytes_with_fewer(k) as u8);
/// The number of each byte.
static BYTE_NUMBERS: [u8; 256] = table!([0; 256], |byte| byte_number(byte) as u8);
/// The bytes, by ones and then by number.
static BYTES: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0usize);
    while byte < 256 {
        bytes[bytes_with_fewer(byte.count_ones() as usize) + byte_number(byte)] = byte as u8;
        byte += 1;
    }
    bytes
};

const fn bytes_with_fewer(ones: usize) -> usize {
    if ones == 0 { 0 } else { bytes_with_fewer(ones - 1) + choose(8, ones - 1) as usize }
}

const fn byte_number(byte: usize) -> usize {
    let Some(top) = byte.checked_ilog2() else { return 0 };
    choose(top as usize, byte.count_ones() as usize) as usize + byte_number(byte ^ 1 << top)
}

/// The bits of a block's number, by its ones.
pub(super) static NUMBER_BITS: [u8; 64] =
    table!([0; 64], |k| (u64::BITS - (choose(63, k) - 1).leading_zeros()) as u8);

/// A part of a block that has no more ones than zeros.
#[derive(Clone, Copy)]
struct Piece {
    start: u64,
    ones_before: u64,
    ones: u64,
    number: u64,
}

impl Piece {
    /// The table row of a piece of `bits` bits.
    #[inline(always)]
    fn row(self, bits: u64) -> usize {
        (self.ones % 32 + ((self.start + bits) & 64) / 2) as usize
    }

    /// The first number with `upper` ones in the upper half, after `depth` halvings.
    #[inline(always)]
    fn first_number(self, depth: usize, upper: usize) -> u64 {
        let before = upper.wrapping_sub(1);
        match depth {
            0 => STARTS_63[self.row(0)][upper % 32],
            1 => select_unpredictable(upper > 0, ENDS_32[self.row(32)][before % 16] as u64, 0),
            _ => select_unpredictable(upper > 0, ENDS_16[self.row(16)][before % 8] as u64, 0),
        }
    }

    #[inline(always)]
    fn upper_ones(self, depth: usize) -> usize {
        match depth {
            0 => [16, 8, 4, 2, 1].into_iter().fold(0, |upper, step| {
                select_unpredictable(self.first_number(0, upper + step) <= self.number, upper + step, upper)
            }),
            1 => {
                16 - ENDS_32[self.row(32)].iter().map(|&end| i32::from(end > self.number as i32)).sum::<i32>()
                    as usize
            }
            _ => {
                8 - ENDS_16[self.row(16)].iter().map(|&end| i16::from(end > self.number as i16)).sum::<i16>()
                    as usize
            }
        }
    }

    /// The upper half if `is_upper` says so, given where that starts and the ones before it.
    #[inline(always)]
    fn half(self, depth: usize, is_upper: impl Fn(u64, u64) -> bool) -> Self {
        let upper = self.upper_ones(depth);
        let (rest, lower) = (
            self.number.wrapping_sub(self.first_number(depth, upper)),
            self.ones.wrapping_sub(upper as u64) % 32,
        );
        let halves = HALVES[depth][lower as usize];
        // Many CPUs divide 32 bits much faster than 64.
        let quotient = if depth == 0 { rest / u64::from(halves) } else { (rest as u32 / halves).into() };
        let (middle, ones_before) = (self.start + (32 >> depth), self.ones_before + lower);
        let pick = |upper, lower| select_unpredictable(is_upper(middle, ones_before), upper, lower);
        Self {
            start: pick(middle, self.start),
            ones_before: pick(ones_before, self.ones_before),
            ones: pick(upper as u64, lower),
            number: pick(quotient, rest - quotient * u64::from(halves)),
        }
    }

    /// The number of the piece of `block` from bit `start` on, after `depth` halvings.
    fn number_of(block: u64, start: u64, depth: usize) -> u64 {
        let (piece, half) = (block >> start & u64::MAX >> (64 - (64 >> depth)), 32 >> depth);
        if depth == 3 || piece == 0 {
            return BYTE_NUMBERS[piece as usize].into();
        }
        let (ones, upper) = (piece.count_ones() as usize, (piece >> half).count_ones() as usize);
        Self { start, ones_before: 0, ones: ones as u64, number: 0 }.first_number(depth, upper)
            + Self::number_of(block, start + half, depth + 1) * u64::from(HALVES[depth][ones - upper])
            + Self::number_of(block, start, depth + 1)
    }
}

/// A block, by its ones and its number among the blocks with as many.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub ones: u64,
    pub number: u64,
}

impl Block {
    pub fn of(bits: u64) -> Self {
        let ones = bits.count_ones().into();
        Self { ones, number: Piece::number_of(if ones < 32 { bits } else { bits ^ low_bits(63) }, 0, 0) }
    }

    /// Goes down to one byte, into the upper half wherever `is_upper` says so, given where that
    /// starts and the ones before it. Gives the same two numbers for the byte, and its bits.
    #[inline(always)]
    fn descend(self, is_upper: impl Fn(u64, u64) -> bool + Copy) -> (u64, u64, u64) {
        let inverted = self.ones >= 32;
        let flip = 0u64.wrapping_sub(inverted.into());
        let true_ones =
            |start: u64, ones: u64| select_unpredictable(inverted, start.wrapping_sub(ones), ones);
        let block = Piece { start: 0, ones_before: 0, ones: (self.ones ^ flip) % 32, number: self.number };
        if block.ones <= 1 {
            // The usual block of a genome. Its number is the place of the one.
            return (0, 0, block.ones << (block.number % 64) ^ flip);
        }
        let is_upper = |start, ones| is_upper(start, true_ones(start, ones));
        let byte = block.half(0, is_upper).half(1, is_upper).half(2, is_upper);
        let bits = BYTES[usize::from(FIRST_BYTES[byte.ones as usize % 32].wrapping_add(byte.number as u8))];
        (byte.start, true_ones(byte.start, byte.ones_before), u64::from(bits) ^ flip)
    }

    /// The ones before `place`, which is below 63.
    #[inline(always)]
    pub fn rank(self, place: u64) -> u64 {
        let (start, ones, bits) = self.descend(|middle, _| middle <= place);
        ones.wrapping_add((bits & low_bits((place - start) as u32)).count_ones().into())
    }

    /// The place of the one that has `rank` ones before it.
    #[inline(always)]
    pub fn select(self, cpu: impl Cpu, rank: u64) -> u64 {
        let (start, ones, bits) = self.descend(|_, ones| ones <= rank);
        start + u64::from(cpu.select(bits, rank.wrapping_sub(ones) as u32))
    }

    /// The block with its zeros and ones exchanged.
    #[inline(always)]
    pub fn inverse(self) -> Self {
        Self { ones: BLOCK - self.ones, ..self }
    }
}
