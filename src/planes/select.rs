//! From an edge back to its origin. The search goes outwards from the line where an even spread between two
//! hints would put it.

use super::{
    HINT_SHIFT, POSITIONS_PER_LINE, Planes,
    rank::{Lane, line_of},
};
use crate::bits::{Cpu, gallop, low_bits, select_wide};

impl Planes {
    #[inline(always)]
    fn symbol_of(&self, edge: u64) -> u32 {
        (1..4).map(|symbol| u32::from(self.totals.get(symbol) <= edge)).sum()
    }

    /// Guesses the line of the origin of `edge`, and starts loading that and its neighbours.
    #[inline(always)]
    pub fn send_for_origin(&self, edge: u64) -> u64 {
        let in_edge = edge.wrapping_sub(self.sources);
        let least = self.hints.get(in_edge >> HINT_SHIFT);
        let most = self.hints.get((in_edge >> HINT_SHIFT) + 1);
        // Where two hints have different symbols, the guess means nothing, and the search takes longer.
        let share = most.saturating_sub(least).wrapping_mul(in_edge & low_bits(HINT_SHIFT)) >> HINT_SHIFT;
        let guess = line_of(least.wrapping_add(share).min(self.positions));
        for line in [guess, guess + 1, guess.wrapping_sub(1)] {
            self.ranks().prefetch_line(line);
        }
        guess
    }

    /// The symbol of an edge, and the first position of its origin.
    #[inline(always)]
    pub fn origin(&self, cpu: impl Cpu, edge: u64) -> (u32, u64) {
        let (ranks, symbol) = (self.ranks(), self.symbol_of(edge));
        let guess = self.send_for_origin(edge);
        let first_target = |line| ranks.lane(line, symbol).map_or(u64::MAX, Lane::first_target);
        let line =
            gallop(0, self.lines.len() / 8, guess, |line| first_target(line) <= edge).saturating_sub(1);
        let Some(lane) = ranks.lane(line, symbol) else { return (symbol, 0) };
        let offset = select_wide(cpu, lane.bits(), edge.wrapping_sub(lane.first_target()));
        (symbol, line * POSITIONS_PER_LINE + offset)
    }
}
