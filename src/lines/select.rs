//! From an edge back to its origin. A hint leads near the group, and the search goes outwards from there,
//! and then from the line where an even spread would put the edge.

use super::{
    HALF, HINT_SHIFT, LINES_PER_GROUP, Lines, PLACE_BITS, PLACES, VERTICES_PER_GROUP, VERTICES_PER_LINE,
};
use crate::bits::{Cpu, cpu, gallop, low_bits, select_wide};

impl Lines {
    /// The symbol of the edges that enter `vertex`.
    #[inline(always)]
    pub fn symbol_into(&self, vertex: u64) -> u32 {
        (1..4).map(|symbol| u32::from(self.total(0, symbol) <= vertex)).sum()
    }

    /// The vertices of one half of a line that have a first edge with `symbol`.
    #[inline(always)]
    fn first_edges(&self, number: u64, half: bool, symbol: u32) -> u128 {
        let line = self.line(number);
        let mut bits = line.showing(half, symbol) & ((1 << HALF) - 1);
        if line.is_flagged(half, symbol) {
            for key in self.exceptions.view().of_half(number, half) {
                let flips = (key.symbol() == symbol) & (key.first_edges() != 0);
                bits ^= u128::from(flips) << (u64::from(key.offset()) % HALF);
            }
        }
        bits
    }

    /// The group of the line where the first edge into `target` starts, and a guess at that line.
    #[inline(always)]
    fn guess_line(&self, target: u64, symbol: u32) -> (u64, u64) {
        let total = |group| self.total(group, symbol);
        // A symbol has about a quarter of a group's targets.
        let near = self
            .hints
            .get(target >> HINT_SHIFT)
            .wrapping_add((target & low_bits(HINT_SHIFT)) / (VERTICES_PER_GROUP / 4));
        let groups = self.totals.len() / 4;
        let group = gallop(1, groups, near.min(groups - 1).max(1), |group| total(group) <= target) - 1;
        let [before, inside] = [target, total(group + 1)].map(|end| end.wrapping_sub(total(group)) as u16);
        (
            group,
            group * LINES_PER_GROUP
                + u64::from(u32::from(before) * LINES_PER_GROUP as u32 / u32::from(inside).max(1)),
        )
    }

    /// The origin of the first edge into `target`, whose symbol is `symbol`.
    #[inline(always)]
    fn first_origin(&self, cpu: impl Cpu, target: u64, symbol: u32) -> u64 {
        let (group, guess) = self.guess_line(target, symbol);
        let (first, end) =
            (group * LINES_PER_GROUP, ((group + 1) * LINES_PER_GROUP).min(self.lines.len() / 8));
        let next = gallop(first, end, guess, |number| self.target_at_middle(number, symbol) <= target);

        // It lies between the middles of line `next` and the line before.
        if next > first {
            let bits = self.first_edges(next - 1, true, symbol);
            let rank = target.wrapping_sub(self.target_at_middle(next - 1, symbol));
            if rank < bits.count_ones().into() {
                return (next - 1) * VERTICES_PER_LINE + HALF + select_wide(cpu, bits, rank);
            }
        }
        let bits = self.first_edges(next, false, symbol);
        let rank =
            target.wrapping_sub(self.target_at_middle(next, symbol)).wrapping_add(bits.count_ones().into());
        next * VERTICES_PER_LINE + select_wide(cpu, bits, rank)
    }

    /// Starts loading the lines that [`origin`](Self::origin) is likely to read.
    #[inline(always)]
    pub fn prefetch_origin(&self, edge: u64) {
        let (_, guess) = self.guess_line(edge >> PLACE_BITS, self.symbol_into(edge >> PLACE_BITS));
        for number in [guess.wrapping_sub(1), guess, guess + 1] {
            cpu::prefetch(self.lines.address(number.wrapping_mul(64)));
        }
    }

    /// The symbol and the origin of an edge.
    #[inline(always)]
    pub fn origin(&self, cpu: impl Cpu, edge: u64) -> (u32, u64) {
        let (target, place) = (edge >> PLACE_BITS, edge % PLACES);
        let symbol = self.symbol_into(target);
        let first = self.first_origin(cpu, target, symbol);
        let has_edge = |&vertex: &u64| self.leaving(vertex) >> symbol & 1 != 0;
        let later = place
            .checked_sub(1)
            .and_then(|skipped| (first + 1..first + PLACES).filter(has_edge).nth(skipped as usize));
        (symbol, later.unwrap_or(first))
    }
}
