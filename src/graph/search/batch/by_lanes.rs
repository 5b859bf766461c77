//! A round that takes its lanes one by one: on components, whose step gains nothing from vectors, and for so few
//! searches that the passes of a vector step would take longer.

use super::{
    super::{Layout, Range, Span, prefixes::Table, single},
    lanes::{Columns, Lanes},
};
use crate::{
    bits::{Cpu, cpu::Number},
    labels::NO_SYMBOL,
};

/// In place of an entry of the prefix table.
const NO_ENTRY: u64 = u64::MAX;

impl<N: Number> Lanes<'_, N> {
    #[inline(always)]
    pub(super) fn step_by_lanes(&mut self, cpu: impl Cpu) {
        // The symbols that vectors step by are not kept up.
        self.rounds_until_refill = 0;
        match self.layout {
            Layout::Lines(graph) => self.step_few(cpu, graph.prefixes.table(), &graph.single_steps(cpu)),
            Layout::Planes(graph) => self.step_few(cpu, graph.prefixes.table(), &graph.single_steps(cpu)),
            Layout::Components(graph) => {
                let text = self.text;
                self.enter_fresh(
                    graph.all(),
                    |span| graph.entry(text, span),
                    |entry| graph.prefix_range(entry),
                );
                graph.step_lanes(text, &self.columns.begins, &mut self.columns.steps);
            }
        }
        self.columns.unpark();
        let Columns { steps, hits, fresh, .. } = &mut *self.columns;
        hits.clear();
        fresh.clear();
        for lane in 0..steps.count {
            let (read, lives) = (steps.read.get(lane), steps.lens.get(lane) != 0);
            hits.push_if(lives & (read > self.quiet_letters.unwrap_or(u64::MAX)), lane);
            fresh.push_if(!lives | (read == steps.lengths.get(lane)), lane);
        }
    }

    /// Gives the new searches their first ranges. `entry_of` prefetches what `range_of` reads.
    #[inline(always)]
    fn enter_fresh(
        &mut self,
        all: Range,
        entry_of: impl Fn(Span) -> Option<u64>,
        range_of: impl Fn(u64) -> Range,
    ) {
        let columns = &mut *self.columns;
        for (index, lane) in columns.fresh.iter().enumerate() {
            let start = columns.begins.signed(lane);
            let entry = entry_of(start..start + columns.steps.lengths.get(lane) as isize);
            columns.fresh_letters.set(index, entry.filter(|_| self.depth > 0).unwrap_or(NO_ENTRY));
        }
        for index in 0..columns.fresh.len() {
            let lane = columns.fresh.get(index);
            match columns.fresh_letters.get(index) {
                entry if entry == NO_ENTRY & N::MAX => columns.enter(lane, all, 0),
                entry => columns.enter(lane, range_of(entry), self.depth),
            }
        }
    }

    #[inline(always)]
    fn step_few(&mut self, cpu: impl Cpu, table: Table, layout: &impl single::Steps) {
        let (text, depth) = (self.text, self.depth as usize);
        self.enter_fresh(
            layout.all(),
            #[inline(always)]
            |span| {
                let entry = text.front(cpu, span, depth)?;
                table.prefetch(entry);
                Some(entry)
            },
            #[inline(always)]
            |entry| {
                let range = table.range(entry);
                layout.prefetch(range.start);
                range
            },
        );
        let scale = self.layout.edge_scale();
        let Columns { steps, begins, .. } = &mut *self.columns;
        for lane in 0..steps.count {
            let (start, len, read) = (steps.starts.get(lane), steps.lens.get(lane), steps.read.get(lane));
            if len == 0 {
                continue;
            }
            let symbol = text.symbol_at(begins.signed(lane) + read as isize);
            let (range, edge) =
                layout.step(Range { start, end: start.wrapping_add(len) }, symbol, read as isize);
            layout.prefetch(range.start);
            steps.starts.set(lane, range.start);
            steps.lens.set(lane, if symbol == NO_SYMBOL { 0 } else { range.len() });
            steps.edges.set(lane, edge.wrapping_sub(range.start.wrapping_mul(scale)));
            steps.read.set(lane, read + 1);
        }
    }
}
