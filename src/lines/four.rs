//! Line ranks for four ranges at once. A range that lies within half a line needs one rank, and a count
//! of the symbols that it shows.

use super::{HALF, LINES_PER_GROUP, Ranks};
use crate::bits::{Cpu, Four, cpu};

/// What their lines alone say of four steps. The last two have a bit for each.
pub(crate) struct LineRanks<F> {
    /// The targets that a line rank at each end of a range gives.
    pub starts: F,
    pub ends: F,
    pub flagged: u64,
    /// Those for which the rest means nothing: the range has over 64 vertices or ends in another half,
    /// or the symbol is none.
    pub irregular: u64,
}

impl<C: Cpu> Ranks<'_, C> {
    /// Also starts loading the lines of the targets.
    #[inline(always)]
    pub fn line_ranks(&self, starts: C::Four, ends: C::Four, symbols: C::Four) -> LineRanks<C::Four> {
        let (cpu, halves, words) =
            (self.cpu, self.lines.as_flattened().as_chunks::<32>().0, self.totals.as_flattened());
        let all = |number: u64| cpu.four([number; 4]);
        // Exact below 2^35. Beyond, the offset shows that it is wrong.
        let half_of = |vertices: C::Four| vertices.shr(all(4)).product(all((1 << 34) / 7 + 1)).shr(all(34));
        let half = half_of(starts).min(all((halves.len() as u64 - 1).min(u32::MAX.into())));
        let (offset, len, symbol) =
            (starts.sub(half.product(all(HALF))), ends.sub(starts), symbols.and(all(3)));
        let room = all(HALF - 1).sub(offset).sub(len).or(all(64).sub(len));
        let irregular = offset.or(len).or(room).or(all(3).sub(symbols));

        let [a, b, c, d] = half.numbers();
        let row = |half: u64, plane: usize| &halves[half as usize].as_chunks().0[plane];
        let [low, high] = cpu.columns([row(a, 0), row(b, 0), row(c, 0), row(d, 0)]);
        let [second_low, second_high] = cpu.columns([row(a, 1), row(b, 1), row(c, 1), row(d, 1)]);
        let field = |half: u64, symbol: u64| super::Line(&self.lines[half as usize / 2]).field(symbol as u32);
        let total = |half: u64, symbol: u64| {
            let index = half / (2 * LINES_PER_GROUP) * 4 + symbol;
            u64::from_le_bytes(words.as_chunks().0[index as usize])
        };
        let count = |half, symbol| (total(half, symbol) << 2).wrapping_add(field(half, symbol));
        let [s, t, u, v] = symbol.numbers();
        let counts = cpu.four([count(a, s), count(b, t), count(c, u), count(d, v)]);

        let (flip, second_flip) = (symbol.and(all(1)).sub(all(1)), symbol.shr(all(1)).sub(all(1)));
        let low = low.xor(flip).and(second_low.xor(second_flip));
        let high = high.xor(flip).and(second_high.xor(second_flip)).and(all((1 << (HALF - 64)) - 1));
        // All ones in the second half, where the middle is behind the vertex.
        let behind = all(0).sub(half.and(all(1)));
        let low_ahead = all(!0).shl(offset);
        let high_ahead = all(!0).shl(offset.sub(all(64)).and(offset.exceeds(all(64))));
        let passed = low.and(low_ahead.xor(behind)).count_ones(high.and(high_ahead.xor(behind)));
        let targets = counts.shr(all(2)).add(behind.sub(passed.xor(behind)));

        let ahead = low.shr(offset).or(high.shl(all(64).sub(offset))).or(high.shr(offset.sub(all(64))));
        let shown = ahead.shl(all(64).sub(len)).count_ones(all(0));
        for half in half_of(targets).numbers() {
            cpu::prefetch(halves.as_ptr().wrapping_add(half as usize).cast());
        }
        let flagged = counts.shl(all(63).add(behind)).signs();
        LineRanks { starts: targets, ends: targets.add(shown), flagged, irregular: irregular.signs() }
    }
}
