//! From an edge back to its origin. The search goes outwards from the line where an even spread between two
//! hints would put it.

use super::{
    HINT_SHIFT, POSITIONS_PER_LINE, Planes,
    rank::{Lane, line_of},
};
use crate::bits::{Cpu, gallop, low_bits, ones, select_wide};

/// So many lines are tried in turn, in a batch, before an edge is searched for by itself.
const MOVES: usize = 5;

impl Planes {
    #[inline(always)]
    fn symbol_of(&self, edge: u64) -> u32 {
        (1..4).map(|symbol| u32::from(self.totals.get(symbol) <= edge)).sum()
    }

    #[inline(always)]
    fn guess_line(&self, edge: u64) -> u64 {
        let in_edge = edge.wrapping_sub(self.sources);
        let low = self.hints.get(in_edge >> HINT_SHIFT);
        let high = self.hints.get((in_edge >> HINT_SHIFT) + 1);
        // Where two hints have different symbols, the guess means nothing, and the search takes longer.
        let share = high.saturating_sub(low).wrapping_mul(in_edge & low_bits(HINT_SHIFT)) >> HINT_SHIFT;
        line_of(low.wrapping_add(share).min(self.positions))
    }

    /// Prefetches the lines where the origin of `edge` is likely to be, and gives a position near it.
    #[inline(always)]
    pub fn prefetch_origin(&self, edge: u64) -> u64 {
        let guess = self.guess_line(edge);
        for line in [guess, guess + 1, guess.wrapping_sub(1)] {
            self.ranks().prefetch_line(line);
        }
        guess * POSITIONS_PER_LINE + POSITIONS_PER_LINE / 2
    }

    /// The line of the origin of `edge`.
    #[inline(always)]
    fn find_line(&self, edge: u64, symbol: u32, guess: u64) -> u64 {
        let first_target = |line| self.ranks().lane(line, symbol).map_or(u64::MAX, Lane::first_target);
        gallop(0, self.lines.len() / 8, guess, |line| first_target(line) <= edge).saturating_sub(1)
    }

    #[inline(always)]
    fn origin_in(&self, cpu: impl Cpu, line: u64, edge: u64, symbol: u32) -> u64 {
        let Some(lane) = self.ranks().lane(line, symbol) else { return 0 };
        line * POSITIONS_PER_LINE + select_wide(cpu, lane.bits(), edge.wrapping_sub(lane.first_target()))
    }

    /// The symbol of an edge, and the first position of its origin.
    #[inline(always)]
    pub fn origin(&self, cpu: impl Cpu, edge: u64) -> (u32, u64) {
        let symbol = self.symbol_of(edge);
        let guess = line_of(self.prefetch_origin(edge));
        (symbol, self.origin_in(cpu, self.find_line(edge, symbol, guess), edge, symbol))
    }

    /// The same for up to 64 edges. Each that has guessed the wrong line moves by one, while the others read theirs.
    #[inline(always)]
    pub fn origins(&self, cpu: impl Cpu, edges: &[u64], symbols: &mut [u8], origins: &mut [u64]) {
        let ranks = self.ranks();
        let lines = origins;
        for ((&edge, symbol), line) in edges.iter().zip(&mut *symbols).zip(&mut *lines) {
            *symbol = self.symbol_of(edge) as u8;
            *line = self.guess_line(edge);
            ranks.prefetch_line(*line);
        }
        let mut astray = !u64::MAX.unbounded_shl(edges.len() as u32);
        for _ in 0..MOVES {
            for index in ones(astray) {
                let Some(lane) = ranks.lane(lines[index], symbols[index].into()) else { continue };
                let rank = edges[index].wrapping_sub(lane.first_target()) as i64;
                let is_later = rank >= lane.bits().count_ones().into();
                let change = i64::from(is_later) - i64::from(rank < 0);
                lines[index] = lines[index].wrapping_add_signed(change);
                ranks.prefetch_line(lines[index]);
                astray ^= u64::from(change == 0) << index;
            }
        }
        for index in ones(astray) {
            let guess = lines[index].min(self.lines.len() / 8 - 1);
            lines[index] = self.find_line(edges[index], symbols[index].into(), guess);
        }
        for ((&edge, &mut symbol), line) in edges.iter().zip(symbols).zip(lines) {
            *line = self.origin_in(cpu, *line, edge, symbol.into());
        }
    }
}
