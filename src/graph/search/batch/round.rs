//! A round: the new searches get their first ranges, all take a step, and those that concern the visitor are listed.

use super::{
    super::{Layout, Range, prefixes::Table},
    lanes::{Columns, Lanes},
    letters::{self, PACKED_LETTERS},
};
use crate::{
    bits::{
        Cpu,
        columns::{Scratch, Steps, prefetch_word, vectors},
        cpu::{Baseline, Marks, Mask, Number, Simd, Vector},
    },
    error::cold_path,
};

/// Up to so many searches are stepped one by one.
const FEW_LANES: usize = 12;
/// By the time that so many entries of a large prefix table have been prefetched, the first have arrived.
const MANY_FRESH: usize = 40;

/// What new searches need of lines or planes.
#[derive(Clone, Copy)]
struct Rows<'a> {
    table: Table<'a>,
    all: Range,
    lines: &'a [u8],
    /// Each 112 places take `1 << word_shift` words of the lines.
    word_shift: u64,
}

/// The two halves of a round, compiled for some kind of vectors. What the caller does between them hides a wait for memory.
pub(super) trait Round<N: Number> {
    fn prepare(&self, lanes: &mut Lanes<N>);
    fn step(&self, lanes: &mut Lanes<N>);
}

impl<S: Simd> Round<S::Number> for S {
    fn prepare(&self, lanes: &mut Lanes<S::Number>) {
        if let Some(rows) = lanes.rows() {
            self.run(
                #[inline(always)]
                || lanes.prepare(*self, rows.table),
            );
        }
    }

    fn step(&self, lanes: &mut Lanes<S::Number>) {
        lanes.columns.parked.clear();
        match lanes.rows() {
            Some(rows) => self.run(
                #[inline(always)]
                || lanes.step(*self, &rows),
            ),
            None => by_lanes(self.cpu(), lanes),
        }
    }
}

/// Compiled once for the kinds of vectors that share a CPU path.
fn by_lanes<N: Number>(cpu: impl Cpu, lanes: &mut Lanes<N>) {
    cpu.enter(
        #[inline(always)]
        || lanes.step_by_lanes(cpu),
    );
}

impl<'a, N: Number> Lanes<'a, N> {
    /// `None` if this round is not for vectors.
    #[inline(always)]
    fn rows(&self) -> Option<Rows<'a>> {
        let (prefixes, all, lines, word_shift) = match self.layout {
            _ if self.count() <= FEW_LANES => return None,
            Layout::Lines(graph) => (&graph.prefixes, graph.all(), graph.lines.ranks(Baseline).bytes(), 2),
            Layout::Planes(graph) => (&graph.prefixes, graph.all(), graph.planes.ranks().bytes(), 3),
            Layout::Components(_) => return None,
        };
        Some(Rows { table: prefixes.table(), all, lines, word_shift })
    }

    /// Reads the first letters of the new searches, and prefetches their entries of the prefix table.
    #[inline(always)]
    fn prepare<S: Simd<Number = N>>(&mut self, simd: S, table: Table) {
        let Columns { steps, fresh, fresh_letters, .. } = &mut *self.columns;
        letters::pack(simd, self.text, fresh_letters, fresh.len(), &mut steps.scratch.spare);
        (0..fresh.len()).for_each(|index| table.prefetch(fresh_letters.get(index)));
    }

    /// Looks the new searches up, steps all, and lists those that the visitor must be given.
    #[inline(always)]
    fn step<S: Simd<Number = N>>(&mut self, simd: S, rows: &Rows) {
        // A few new searches would wait for a large table, so they sit this step out.
        let enters_later = rows.table.is_large() && self.columns.fresh.len() < MANY_FRESH;
        if !enters_later {
            self.enter_packed(simd, rows);
        }
        if self.rounds_until_refill == 0 {
            self.refill(simd);
        }
        self.rounds_until_refill -= 1;
        match self.layout {
            Layout::Lines(graph) => graph.step_all(simd, &mut self.columns.steps),
            Layout::Planes(graph) => graph.step_all(simd, &mut self.columns.steps),
            Layout::Components(_) => unreachable!("components have no rows"),
        }
        if enters_later {
            self.enter_packed(simd, rows);
        }
        self.columns.unpark();
        self.list_events(simd);
    }

    /// Gives the new searches their first ranges and symbols. It is a function of its own, as it has two callers.
    #[inline(always)]
    fn enter_packed<S: Simd<Number = N>>(&mut self, simd: S, rows: &Rows) {
        simd.run(
            #[inline(always)]
            || self.enter_each(simd, *rows),
        );
    }

    #[inline(always)]
    fn enter_each<S: Simd<Number = N>>(&mut self, simd: S, Rows { table, all, lines, word_shift }: Rows) {
        let columns = &mut *self.columns;
        let depth = self.depth;
        let count = columns.fresh.len();
        let Scratch { earlier_starts: starts, earlier_lens: lens, reads, next_lines, .. } =
            &mut columns.steps.scratch;
        if depth > 0 {
            table.look_up_all(simd, (&columns.fresh_letters, count), reads, [starts, lens]);
            for first in vectors(simd, count) {
                let words = starts.load(simd, first).divide_by_112() << simd.splat(word_shift);
                next_lines.store(simd, first, words);
            }
        }
        for index in 0..count {
            let lane = columns.fresh.get(index);
            let symbols = columns.fresh_letters.get(index);
            let Steps { scratch, lengths, .. } = &columns.steps;
            let start = scratch.earlier_starts.get(index);
            let range = Range { start, end: start.wrapping_add(scratch.earlier_lens.get(index)) };
            if depth > 0 && depth <= lengths.get(lane) {
                prefetch_word(lines, scratch.next_lines.get(index));
                columns.steps.symbols.set(lane, symbols >> (2 * depth));
                columns.enter(lane, range, depth);
            } else {
                cold_path();
                columns.steps.symbols.set(lane, symbols);
                columns.enter(lane, all, 0);
            }
        }
    }

    /// Gives every search its next symbols.
    #[inline(always)]
    fn refill<S: Simd<Number = N>>(&mut self, simd: S) {
        let Columns { steps, begins, .. } = &mut *self.columns;
        for first in vectors(simd, steps.count) {
            steps.symbols.store(simd, first, begins.load(simd, first) + steps.read.load(simd, first));
        }
        letters::pack(simd, self.text, &mut steps.symbols, steps.count, &mut steps.scratch.spare);
        // As many steps as a new search has letters for, after those of the table.
        self.rounds_until_refill = (PACKED_LETTERS - self.depth).max(1);
    }

    #[inline(always)]
    fn list_events<S: Simd<Number = N>>(&mut self, simd: S) {
        let Columns { steps, hits, fresh, .. } = &mut *self.columns;
        let quiet_letters = simd.splat(self.quiet_letters.unwrap_or(0));
        let (mut is_hit, mut has_ended) = (Marks::default(), Marks::default());
        for first in vectors(simd, steps.count) {
            let read = steps.read.load(simd, first);
            let is_dead = steps.lens.load(simd, first).equals(simd.splat(0));
            is_hit.set(simd, first, read.exceeds(quiet_letters).without(is_dead));
            has_ended.set(simd, first, is_dead | read.equals(steps.lengths.load(simd, first)));
        }
        if self.quiet_letters.is_some() {
            simd.list(&is_hit, steps.count, hits);
        }
        simd.list(&has_ended, steps.count, fresh);
    }
}
