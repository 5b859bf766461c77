//! The next letters of many searches, as two bits each. They are read straight from the caller's text, on either
//! strand, so a batch copies nothing and a sequence can have any length.

use super::super::Text;
use crate::bits::{
    columns::{Column, vectors},
    cpu::{Number, Simd, Vector},
};

/// As many as fill 32 bits.
pub(super) const PACKED_LETTERS: u64 = 16;

/// Replaces each of the first `count` positions of a column by the symbols from there on, the first lowest. Those
/// past the end of the strand may be any, and so may the numbers that fill the last vector up.
#[inline(always)]
pub(super) fn pack<S: Simd>(
    simd: S,
    text: Text,
    column: &mut Column<S::Number>,
    count: usize,
    scratch: &mut Column<S::Number>,
) {
    if text.symbols.nucleotide_mask == 0 || text.bytes.len() < PACKED_LETTERS as usize {
        return pack_by_table(text, column, count);
    }
    simd.run(
        #[inline(always)]
        move || pack_nucleotides(simd, text.bytes, column, count, scratch),
    );
}

#[inline(always)]
fn pack_nucleotides<S: Simd>(
    simd: S,
    bytes: &[u8],
    column: &mut Column<S::Number>,
    count: usize,
    offsets: &mut Column<S::Number>,
) {
    let all = |number| simd.splat(number);
    let last_start = all(bytes.len() as u64 - PACKED_LETTERS);
    // Whether each is on the reverse strand, its place on its strand, and where 16 letters start that include it.
    let locate = {
        #[inline(always)]
        |positions: S::Vector| {
            let is_reversed = positions.exceeds(all(S::Number::MAX / 2));
            let places = positions.replace(is_reversed, positions + all(bytes.len() as u64));
            (is_reversed, places, places.min(last_start))
        }
    };
    for first in vectors(simd, count) {
        let (is_reversed, _, starts) = locate(column.load(simd, first));
        offsets.store(simd, first, starts.replace(is_reversed, last_start - starts));
    }
    for first in vectors(simd, count) {
        let (is_reversed, places, starts) = locate(column.load(simd, first));
        let flip = all(0).replace(is_reversed, all(u32::MAX.into()));
        // A product by this moves the low two bits of four bytes into the highest, in their order or against it.
        let gatherer = all(0x0104_1040).replace(is_reversed, all(0x4010_0401));
        let mut packed = flip;
        for (index, letters) in (0..).zip(simd.rows::<1>(bytes, offsets.of_vector(simd, first))) {
            let numbers = (letters >> all(1) ^ letters >> all(2)) & all(0x0303_0303);
            let four = (numbers * gatherer) >> all(24) & all(0xff);
            packed = packed ^ four << (all(8 * index) ^ flip & all(24));
        }
        column.store(simd, first, packed >> ((places - starts) << all(1)));
    }
}

/// A letter that has no symbol becomes symbol 3, which has no edges unless there are four labels.
#[inline(never)]
fn pack_by_table<N: Number>(text: Text, column: &mut Column<N>, count: usize) {
    for lane in 0..count {
        let start = column.signed(lane);
        let positions = (0..PACKED_LETTERS as isize).rev().map(|offset| start.wrapping_add(offset));
        column.set(
            lane,
            positions.fold(0, |packed, position| packed << 2 | u64::from(text.symbol_at(position) % 4)),
        );
    }
}
