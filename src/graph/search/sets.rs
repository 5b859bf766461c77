//! L, where a layout stores it as a set of symbols for each vertex or position.

use crate::{bits::ones, labels::Symbols};

/// Fills `labels` from the sets in `places`, less their first `skipped` symbols. `eight_sets(i)` has a byte
/// for each place from `8 * i` on.
#[inline(always)]
pub(super) fn read_labels(
    symbols: &Symbols,
    places: std::ops::Range<u64>,
    skipped: u64,
    eight_sets: impl Fn(u64) -> u64,
    labels: &mut [u32],
) {
    let alphabet = [0, 1, 2, 3].map(|symbol| symbols.label(symbol));
    let mut index = places.start / 8;
    let mut sets = eight_sets(index) >> (places.start % 8 * 8);
    for _ in 0..skipped.min(4) {
        sets &= sets.wrapping_sub(1);
    }
    let mut filled = 0;
    loop {
        if let Some(eight) = labels[filled..].first_chunk_mut::<8>()
            && let Some(symbols) = only_symbols(sets)
        {
            eight
                .iter_mut()
                .zip(symbols)
                .for_each(|(slot, symbol)| *slot = alphabet[usize::from(symbol % 4)]);
            filled += 8;
        } else {
            for (bit, slot) in ones(sets).zip(&mut labels[filled..]) {
                *slot = alphabet[bit % 4];
                filled += 1;
            }
        }
        index += 1;
        if filled == labels.len() || 8 * index >= places.end {
            return;
        }
        sets = eight_sets(index);
    }
}

/// The members of eight sets, if they have one each.
#[inline(always)]
fn only_symbols(sets: u64) -> Option<[u8; 8]> {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|symbol| sets >> symbol & BYTES);
    (first + second + third + fourth == BYTES).then(|| (second + 2 * third + 3 * fourth).to_le_bytes())
}

/// Whether `symbol` is among the first `count` of a set.
pub(super) fn is_among_first(set: u8, count: u64, symbol: u32) -> bool {
    ones(set.into()).take(count as usize).any(|member| member == symbol as usize)
}
