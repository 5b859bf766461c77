//! Steps on planes from vertices that the caller names, one at a time and in batches.

use super::{super::Range, OnPlanes};
use crate::{
    bits::{Cpu, cpu::on_cpu},
    labels::NO_SYMBOL,
};
use std::hint::select_unpredictable;

/// So many steps of a batch are taken together: their lines are prefetched, and then read.
const GROUP_LEN: usize = 32;

impl OnPlanes {
    /// Positions that step as some vertices do. The two ends are found apart: a test of whether they are near
    /// enough to share the work would be mispredicted too often. The same goes for the way back.
    #[inline(always)]
    fn positions(&self, vertices: Range) -> Range {
        let start = self.first_position(vertices.start);
        // A step cannot tell the first position of a vertex from all of them.
        let end = if vertices.len() == 1 { start.wrapping_add(1) } else { self.first_position(vertices.end) };
        Range { start, end }
    }

    /// A step from positions to positions. It may give any empty range.
    #[inline(always)]
    fn step(&self, Range { start, end }: Range, symbol: u32) -> Range {
        let ranks = self.planes.ranks();
        let reached = Range { start: ranks.target(start, symbol), end: ranks.target(end, symbol) };
        if symbol == NO_SYMBOL { Range::EMPTY } else { reached }
    }

    /// The step from the vertex whose first position this is. It takes no branch on whether there is an edge,
    /// so that the caller's next step can begin meanwhile.
    #[inline(always)]
    fn step_from_vertex(&self, position: u64, symbol: u32) -> Range {
        let (edge, has_edge) = self.planes.ranks().step(position, symbol);
        let target = self.in_degrees.search_clamped(edge.wrapping_sub(self.planes.source_count()));
        let is_reached = has_edge & (symbol != NO_SYMBOL);
        select_unpredictable(is_reached, Range { start: target, end: target + 1 }, Range::EMPTY)
    }

    /// A step from vertices to vertices.
    #[inline(always)]
    pub(in super::super) fn step_vertices(&self, cpu: impl Cpu, from: Range, label: u32) -> Range {
        let symbol = self.planes.symbols.of(label);
        if from.len() == 1 {
            return self.step_from_vertex(self.first_position_prefetching(from.start), symbol);
        }
        cpu.enter(
            #[inline(always)]
            move || {
                let start = self.first_position_prefetching(from.start);
                let end = self.first_position_prefetching(from.end);
                self.vertices(self.step(Range { start, end }, symbol))
            },
        )
    }

    /// Steps from some vertices by each label of `pattern`.
    #[inline(always)]
    pub(in super::super) fn walk<T: Copy + Into<u32>>(
        &self,
        cpu: impl Cpu,
        from: Range,
        pattern: &[T],
    ) -> Range {
        let Some((&first, rest)) = pattern.split_first() else { return from.within(self.in_degrees.len()) };
        let symbol = |label: T| self.planes.symbols.of(label.into());
        self.prefetch_vertex(from.start);
        let mut range = self.step(self.positions(from), symbol(first));
        for &label in rest {
            if range.is_empty() {
                break;
            }
            range.start = self.first_of_vertex(cpu, range.start);
            range = self.step(range, symbol(label));
        }
        self.vertices(range)
    }

    /// Steps each range of vertices by the symbol that `symbol_at` gives for its index.
    pub(in super::super) fn step_each(&self, ranges: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        on_cpu!(|_cpu| for (first, group) in (0..).step_by(GROUP_LEN).zip(ranges.chunks_mut(GROUP_LEN)) {
            if group.iter().all(|range| range.len() <= 1) {
                self.step_single_vertices(group, |index| symbol_at(first + index));
            } else {
                self.step_ranges(group, |index| symbol_at(first + index));
            }
        });
    }

    /// A group in which no range has two vertices, so that a step takes one rank.
    #[inline(always)]
    fn step_single_vertices(&self, group: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        let ranks = self.planes.ranks();
        let mut positions = [0; GROUP_LEN];
        for (position, range) in positions.iter_mut().zip(&*group) {
            *position = self.first_position(range.start);
            ranks.prefetch(*position);
        }
        let (mut living, mut count) = ([(0, 0); GROUP_LEN], 0);
        for (index, (&position, range)) in positions.iter().zip(&mut *group).enumerate() {
            let symbol = symbol_at(index);
            let (edge, has_edge) = ranks.step(position, symbol);
            living[count % GROUP_LEN] = (index, edge);
            count += usize::from(has_edge & (symbol != NO_SYMBOL) & !range.is_empty());
            *range = Range::EMPTY;
        }
        for &(index, edge) in &living[..count] {
            let target = self.in_degrees.search_clamped(edge.wrapping_sub(self.planes.source_count()));
            group[index] = Range { start: target, end: target + 1 };
        }
    }

    #[inline(always)]
    fn step_ranges(&self, group: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        let ranks = self.planes.ranks();
        for range in group.iter_mut() {
            *range = self.positions(*range);
            ranks.prefetch(range.start);
            ranks.prefetch(range.end);
        }
        // The steps that reach something are listed without a branch.
        let (mut living, mut count) = ([0; GROUP_LEN], 0);
        for (index, range) in group.iter_mut().enumerate() {
            let reached = self.step(*range, symbol_at(index));
            *range = select_unpredictable(reached.is_empty(), Range::EMPTY, reached);
            living[count % GROUP_LEN] = index;
            count += usize::from(!reached.is_empty());
        }
        for &index in &living[..count] {
            group[index] = self.vertices(group[index]);
        }
    }
}
