//! From an edge back to its origin. A hint leads near the group, and the search goes outwards from there,
//! and then from the line where an even spread would put the edge.

use super::{
    HALF, HINT_SHIFT, LINES_PER_GROUP, Lines, PLACE_BITS, PLACES, VERTICES_PER_GROUP, VERTICES_PER_LINE,
    rank::own_bit,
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
    fn first_edges(&self, cpu: impl Cpu, number: u64, half: bool, symbol: u32) -> u128 {
        let line = self.line(number);
        let mut bits = line.showing(half, symbol) & ((1 << HALF) - 1);
        if line.is_flagged(half, symbol) {
            self.exceptions
                .view()
                .each_flipped_first(cpu, number, half, symbol, |offset| bits ^= own_bit(offset));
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

    /// Prefetches the lines where the origin of the first edge into `target` is likely to be, and gives a vertex near it.
    #[inline(always)]
    pub fn prefetch_origin(&self, cpu: impl Cpu, target: u64) -> u64 {
        let (_, guess) = self.guess_line(target, self.symbol_into(target));
        for number in [guess, guess.wrapping_sub(1), guess + 1, guess.wrapping_sub(2)] {
            cpu::prefetch(self.lines.address(number.wrapping_mul(64)));
        }
        let vertex = guess.wrapping_mul(VERTICES_PER_LINE).min(self.vertices);
        self.ranks(cpu).nearby_exceptions(vertex);
        vertex
    }

    /// The first line of `group` whose middle lies after the origin of the first edge into `target`, or else
    /// the first of the next group.
    #[inline(always)]
    fn next_middle(&self, target: u64, symbol: u32, group: u64, guess: u64) -> u64 {
        let end = ((group + 1) * LINES_PER_GROUP).min(self.lines.len() / 8);
        gallop(group * LINES_PER_GROUP, end, guess, |number| self.target_at_middle(number, symbol) <= target)
    }

    /// The origin of the first edge into `target`, which lies between the middles of line `next` and the line before.
    #[inline(always)]
    fn first_origin(&self, cpu: impl Cpu, target: u64, symbol: u32, group: u64, next: u64) -> u64 {
        if next > group * LINES_PER_GROUP {
            let bits = self.first_edges(cpu, next - 1, true, symbol);
            let rank = target.wrapping_sub(self.target_at_middle(next - 1, symbol));
            if rank < bits.count_ones().into() {
                return (next - 1) * VERTICES_PER_LINE + HALF + select_wide(cpu, bits, rank);
            }
        }
        let bits = self.first_edges(cpu, next, false, symbol);
        let rank =
            target.wrapping_sub(self.target_at_middle(next, symbol)).wrapping_add(bits.count_ones().into());
        next * VERTICES_PER_LINE + select_wide(cpu, bits, rank)
    }

    /// The origin of an edge, from that of the first edge into its target.
    #[inline(always)]
    fn origin_after(&self, first: u64, edge: u64, symbol: u32) -> u64 {
        let has_edge = |&vertex: &u64| self.leaving(vertex) >> symbol & 1 != 0;
        let later = (edge % PLACES)
            .checked_sub(1)
            .and_then(|skipped| (first + 1..first + PLACES).filter(has_edge).nth(skipped as usize));
        later.unwrap_or(first)
    }

    /// The symbol and the origin of an edge.
    #[inline(always)]
    pub fn origin(&self, cpu: impl Cpu, edge: u64) -> (u32, u64) {
        let target = edge >> PLACE_BITS;
        let symbol = self.symbol_into(target);
        let (group, guess) = self.guess_line(target, symbol);
        let next = self.next_middle(target, symbol, group, guess);
        (symbol, self.origin_after(self.first_origin(cpu, target, symbol, group, next), edge, symbol))
    }

    /// The same for up to 64 edges, in stages that each prefetch what the next one reads.
    #[inline(always)]
    pub fn origins(&self, cpu: impl Cpu, edges: &[u64], symbols: &mut [u8], origins: &mut [u64]) {
        let prefetch = |number: u64| cpu::prefetch(self.lines.address(number.wrapping_mul(64)));
        let mut groups = [0; 64];
        let lines = origins;
        for (index, &edge) in edges.iter().enumerate() {
            let symbol = self.symbol_into(edge >> PLACE_BITS);
            symbols[index] = symbol as u8;
            (groups[index], lines[index]) = self.guess_line(edge >> PLACE_BITS, symbol);
            prefetch(lines[index]);
        }
        for (index, &edge) in edges.iter().enumerate() {
            let (symbol, first) = (symbols[index].into(), groups[index] * LINES_PER_GROUP);
            let guess = lines[index].min(first + LINES_PER_GROUP - 1);
            let miss = (edge >> PLACE_BITS).wrapping_sub(self.target_at_middle(guess, symbol)) as i16;
            let line = self.line(guess);
            let shown = |half| (line.showing(half, symbol) << (128 - HALF)).count_ones();
            // As if the lines around had as many such edges as this one.
            let distance = f32::from(miss) / (shown(false) + shown(true)).max(8) as f32;
            let next = guess.wrapping_add_signed(distance as i64 + i64::from(miss >= 0));
            lines[index] =
                first + (next.wrapping_sub(first) as i64).clamp(0, LINES_PER_GROUP as i64 - 1) as u64;
            prefetch(lines[index]);
            prefetch(lines[index].wrapping_sub(1));
        }
        for (index, &edge) in edges.iter().enumerate() {
            lines[index] =
                self.next_middle(edge >> PLACE_BITS, symbols[index].into(), groups[index], lines[index]);
            self.exceptions.view().prefetch_keys(lines[index], false);
            self.exceptions.view().prefetch_keys(lines[index].wrapping_sub(1), true);
        }
        for (index, &edge) in edges.iter().enumerate() {
            let symbol = symbols[index].into();
            let first = self.first_origin(cpu, edge >> PLACE_BITS, symbol, groups[index], lines[index]);
            lines[index] = self.origin_after(first, edge, symbol);
        }
    }
}
