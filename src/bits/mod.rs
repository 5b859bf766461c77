//! Packed integers, bitvectors and the CPU kernels under them.

mod buffer;
pub(crate) mod columns;
pub(crate) mod cpu;
mod enumerative;
mod letters;
pub(crate) mod load;
mod packed;
mod plain;
mod rrr;
mod sorted;
mod two_level;

pub(crate) use buffer::BitBuffer;
pub(crate) use cpu::Cpu;
pub(crate) use letters::{append_packed, complement, complement_of_base, pack_eight_letters, pack_letters};
pub(crate) use packed::{Packed, PackedBuilder};
pub(crate) use plain::PlainBits;
pub(crate) use rrr::RrrBits;
pub(crate) use sorted::SortedInts;
pub(crate) use two_level::{GroupSums, TwoLevel};

/// The number of bits that `value` needs; 0 for 0.
#[inline(always)]
pub(crate) fn width_of(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// A word with its lowest `count` bits set, for `count` below 64.
#[inline(always)]
pub(crate) fn low_bits(count: u32) -> u64 {
    !u64::MAX.wrapping_shl(count)
}

/// The first number in `start..end` for which `holds` is false, or `end`, given that it is true
/// up to some point and false from there on. Takes at most 64 rounds whatever `holds` answers.
#[inline(always)]
pub(crate) fn partition_point(mut start: u64, mut end: u64, mut holds: impl FnMut(u64) -> bool) -> u64 {
    while start < end {
        let middle = start + (end - start) / 2;
        (start, end) = std::hint::select_unpredictable(holds(middle), (middle + 1, end), (start, middle));
    }
    start
}

/// [`partition_point`], searching outwards from `guess` in growing steps.
#[inline(always)]
pub(crate) fn gallop(
    mut start: u64,
    mut end: u64,
    mut guess: u64,
    mut holds: impl FnMut(u64) -> bool,
) -> u64 {
    let mut step = 1;
    while (start..end).contains(&guess) {
        if holds(guess) {
            (start, guess) = (guess + 1, guess + step);
        } else {
            (end, guess) = (guess, guess.wrapping_sub(step));
        }
        step *= 2;
    }
    partition_point(start, end, holds)
}

/// The positions of the set bits of `word`, from the lowest.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let position = (word != 0).then_some(word.trailing_zeros() as usize % 64)?;
            word &= word - 1;
            Some(position)
        },
    )
}

/// The same from the highest.
#[inline(always)]
pub(crate) fn ones_from_top(word: u64) -> impl Iterator<Item = usize> {
    ones(word.reverse_bits()).map(|position| 63 - position)
}

/// The lowest bit of each of eight bytes, the lowest first: the inverse of [`spread`].
#[inline(always)]
pub(crate) fn gather(bytes: u64) -> u64 {
    // The product has them in its top byte.
    (bytes & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// A byte of 0 or 1 for each of eight bits, the lowest first.
#[inline(always)]
pub(crate) fn spread(bits: u8) -> u64 {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    let own = (u64::from(bits) * BYTES) & 0x8040_2010_0804_0201;
    (own + 0x7f * BYTES) >> 7 & BYTES
}

/// The position of the set bit of `bits` that has `rank` set bits below it.
#[inline(always)]
pub(crate) fn select_wide(cpu: impl Cpu, bits: u128, rank: u64) -> u64 {
    let (low, high) = (bits as u64, (bits >> 64) as u64);
    let in_high = rank.checked_sub(low.count_ones().into());
    let (word, rank, skipped) = in_high.map_or((low, rank, 0), |rank| (high, rank, 64));
    skipped + u64::from(cpu.select(word, rank as u32))
}

/// The pairs of bits in the opposite order.
#[inline(always)]
pub(crate) fn reverse_pairs(pairs: u64) -> u64 {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    let bytes = pairs.swap_bytes();
    let nibbles = bytes >> 4 & (0x0f * BYTES) | (bytes & (0x0f * BYTES)) << 4;
    nibbles >> 2 & (0x33 * BYTES) | (nibbles & (0x33 * BYTES)) << 2
}
