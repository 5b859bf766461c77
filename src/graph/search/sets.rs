//! L, where a layout stores it as a set of symbols for each vertex or position.

use crate::{
    bits::{ones, spread},
    labels::Symbols,
    lines, planes,
};

/// The places in half a line of lines, or a whole one of planes.
const PLACES: u64 = planes::POSITIONS_PER_LINE;
const _: () = assert!(PLACES == lines::HALF);

/// Fills `labels` from the sets in `places`, less their first `skipped` symbols. `planes(i)` has, for each symbol, a
/// bit for each of the [`PLACES`] from `PLACES * i` on.
#[inline(always)]
pub(super) fn read_labels(
    symbols: &Symbols,
    places: std::ops::Range<u64>,
    skipped: u64,
    planes: impl Fn(u64) -> [u128; 4],
    labels: &mut [u32],
) {
    let alphabet = [0, 1, 2, 3].map(|symbol| symbols.label(symbol));
    let mut first = (places.start % PLACES) as usize;
    let mut skipped = skipped.min(4) as usize;
    let mut filled = 0;
    for index in places.start / PLACES..places.end.div_ceil(PLACES) {
        let planes = planes(index).map(|plane| (plane >> first << first).to_le_bytes());
        for byte in first / 8..PLACES as usize / 8 {
            let eight = planes.each_ref().map(|plane| plane[byte]);
            if skipped == 0
                && let Some(slots) = labels[filled..].first_chunk_mut::<8>()
                && let Some(symbols) = only_symbols(eight)
            {
                slots
                    .iter_mut()
                    .zip(symbols)
                    .for_each(|(slot, symbol)| *slot = alphabet[usize::from(symbol % 4)]);
                filled += 8;
                continue;
            }
            let sets = (0..4).fold(0, |sets, symbol| sets | spread(eight[symbol]) << symbol);
            for (bit, slot) in ones(sets).skip(std::mem::take(&mut skipped)).zip(&mut labels[filled..]) {
                *slot = alphabet[bit % 4];
                filled += 1;
            }
            if filled == labels.len() {
                return;
            }
        }
        first = 0;
    }
}

/// The symbols at eight places, if they have one each.
#[inline(always)]
fn only_symbols(planes: [u8; 4]) -> Option<[u8; 8]> {
    let [first, second, third, fourth] = planes;
    // Only bytes that share no bit add up to their union.
    let is_plain =
        (first | second | third | fourth == 0xff) & (planes.map(u32::from).iter().sum::<u32>() == 0xff);
    is_plain.then(|| (spread(second | fourth) + 2 * spread(third | fourth)).to_le_bytes())
}

/// Whether `symbol` is among the first `count` of a set.
pub(super) fn is_among_first(set: u8, count: u64, symbol: u32) -> bool {
    ones(set.into()).take(count as usize).any(|member| member == symbol as usize)
}
