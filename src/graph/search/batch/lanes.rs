//! The searches in flight, and a round of their steps.

use super::{
    super::{Layout, Range, Span, Text, client::Hits, components::Components, prefixes::Table},
    letters::{self, PACKED_LETTERS},
};
use crate::{
    bits::{
        columns::{Column, Scratch, Steps, prefetch_word, vectors},
        cpu::{LaneList, Marks, Mask, Number, Simd, Vector},
    },
    error::seldom,
    lines::PLACE_BITS,
};

/// All that a batch keeps of its searches, apart from the client's queries.
#[derive(Default)]
pub(super) struct Columns<N: Number> {
    steps: Steps<N>,
    /// Where in the text each search began.
    begins: Column<N>,
    /// For a client that wants edges: see [`Client::first_tag`](super::Client::first_tag).
    first_tags: Column<N>,
    /// The lanes that have taken an edge which the client wants to know.
    hits: LaneList,
    /// The lanes whose searches have ended. Once the client has restarted them, those of the new searches.
    fresh: LaneList,
    /// In the order of that list: where each new search begins, and then its first symbols.
    fresh_letters: Column<N>,
    /// The new searches that have no letter left to step by. They sit the step out as if they had died.
    parked: LaneList,
    parked_starts: Column<N>,
    parked_lens: Column<N>,
}

pub(super) struct Lanes<'a, N: Number> {
    layout: &'a Layout,
    text: Text<'a>,
    /// The letters of the prefix table, or 0 if it is of no use.
    depth: u64,
    /// The client wants the edges that are taken after so many letters.
    quiet_letters: Option<u64>,
    rounds_until_refill: u64,
    columns: &'a mut Columns<N>,
}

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

pub(super) struct Search {
    pub span: Span,
    pub first_tag: Option<isize>,
}

/// In place of an entry of the prefix table, or of the length of an idle lane's search.
const NOTHING: u64 = u64::MAX;

/// The two halves of a round, compiled for some kind of vectors. What the caller does between them hides a wait for memory.
pub(super) trait Round<N: Number> {
    fn prepare(&self, lanes: &mut Lanes<N>);
    fn step(&self, lanes: &mut Lanes<N>);
}

impl<S: Simd> Round<S::Number> for S {
    fn prepare(&self, lanes: &mut Lanes<S::Number>) {
        self.run(
            #[inline(always)]
            || lanes.prepare(*self),
        );
    }

    fn step(&self, lanes: &mut Lanes<S::Number>) {
        self.run(
            #[inline(always)]
            || lanes.step(*self),
        );
    }
}

impl<'a, N: Number> Lanes<'a, N> {
    #[inline(always)]
    pub fn new(
        layout: &'a Layout,
        text: Text<'a>,
        quiet_letters: isize,
        wants_edges: bool,
        columns: &'a mut Columns<N>,
    ) -> Self {
        let depth = layout.prefix_len() as isize;
        Self {
            layout,
            text,
            depth: if depth <= quiet_letters { depth as u64 } else { 0 },
            quiet_letters: wants_edges.then_some(quiet_letters as u64),
            rounds_until_refill: 0,
            columns,
        }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.columns.steps.count
    }

    /// Starts a search in a new lane.
    #[inline(always)]
    pub fn add(&mut self, search: Search) {
        let lane = self.count();
        self.columns.start(lane, self.columns.fresh.len(), search);
        self.columns.fresh.push_if(true, lane);
        self.columns.steps.count += 1;
    }

    #[inline(always)]
    pub fn hit_count(&self) -> usize {
        self.columns.hits.len()
    }

    /// Adds the last steps that the client wants to know to a list that has room.
    #[inline(always)]
    pub fn list_hits(&self, list: &mut Hits) {
        let Columns { steps, first_tags, hits, .. } = &*self.columns;
        let scale = match self.layout {
            Layout::Lines(_) => 1 << PLACE_BITS,
            Layout::Planes(_) => 1,
            Layout::Components(_) => 0,
        };
        let room = list.tags[list.len..].iter_mut().zip(&mut list.edges[list.len..]);
        list.len += hits.len();
        for (lane, (tag, edge)) in hits.iter().zip(room) {
            *tag = first_tags.signed(lane) + steps.read.get(lane) as isize;
            *edge = steps.starts.get(lane).wrapping_mul(scale).wrapping_add(steps.edges.get(lane));
        }
    }

    /// Gives each lane whose search has ended the one that `next_search` has for it, its next letter and its
    /// range. Says whether there was none for some.
    #[inline(always)]
    pub fn restart_ended(
        &mut self,
        mut next_search: impl FnMut(usize, isize, Range) -> Option<Search>,
    ) -> bool {
        let columns = &mut *self.columns;
        let mut is_any_idle = false;
        for index in 0..columns.fresh.len() {
            let lane = columns.fresh.get(index);
            let next = columns.begins.signed(lane) + columns.steps.read.get(lane) as isize;
            let start = columns.steps.starts.get(lane);
            let range = Range { start, end: start.wrapping_add(columns.steps.lens.get(lane)) };
            match next_search(lane, next, range) {
                Some(search) => columns.start(lane, index, search),
                None => {
                    columns.steps.lengths.set(lane, NOTHING);
                    is_any_idle = true;
                }
            }
        }
        is_any_idle
    }

    /// Fills each idle lane with the last one, and tells `moved` from where to where.
    #[inline(always)]
    pub fn close_idle(&mut self, mut moved: impl FnMut(usize, usize)) {
        let columns = &mut *self.columns;
        for index in (0..columns.fresh.len()).rev() {
            let lane = columns.fresh.get(index);
            if columns.steps.lengths.get(lane) == NOTHING & N::MAX {
                moved(columns.move_last_to(lane), lane);
            }
        }
        columns.list_fresh_again();
    }

    /// Reads the first letters of the new searches, and prefetches their entries of the prefix table.
    #[inline(always)]
    fn prepare<S: Simd<Number = N>>(&mut self, simd: S) {
        let Columns { steps, begins, fresh, fresh_letters, .. } = &mut *self.columns;
        let table = match self.layout {
            Layout::Lines(graph) => graph.prefixes.table(),
            Layout::Planes(graph) => graph.prefixes.table(),
            Layout::Components(graph) => {
                for (index, lane) in fresh.iter().enumerate() {
                    let start = begins.signed(lane);
                    let entry = graph.entry(self.text, start..start + steps.lengths.get(lane) as isize);
                    fresh_letters.set(index, entry.filter(|_| self.depth > 0).unwrap_or(NOTHING));
                }
                return;
            }
        };
        letters::pack(simd, self.text, fresh_letters, fresh.len(), &mut steps.scratch.spare);
        (0..fresh.len()).for_each(|index| table.prefetch(fresh_letters.get(index)));
    }

    /// Looks the new searches up, steps all, and lists those that the client must be told of.
    #[inline(always)]
    fn step<S: Simd<Number = N>>(&mut self, simd: S) {
        self.columns.parked.clear();
        match self.layout {
            Layout::Lines(graph) => {
                let lines = graph.lines.ranks(simd.cpu()).bytes();
                let rows = Rows { table: graph.prefixes.table(), all: graph.all(), lines, word_shift: 2 };
                self.step_packed(simd, &rows, |steps| graph.step_all(simd, steps));
            }
            Layout::Planes(graph) => {
                let lines = graph.planes.ranks().bytes();
                let rows = Rows { table: graph.prefixes.table(), all: graph.all(), lines, word_shift: 3 };
                self.step_packed(simd, &rows, |steps| graph.step_all(simd, steps));
            }
            Layout::Components(graph) => self.step_components(graph),
        }
        self.columns.unpark();
        self.list_events(simd);
    }

    /// On lines and planes. If the table is far from the CPU, the new searches sit this step out, and so need not wait for it.
    #[inline(always)]
    fn step_packed<S: Simd<Number = N>>(
        &mut self,
        simd: S,
        rows: &Rows,
        step_all: impl FnOnce(&mut Steps<N>),
    ) {
        let is_table_far = rows.table.is_large() && self.columns.fresh.len() < MANY_FRESH;
        if !is_table_far {
            self.enter_packed(simd, rows);
        }
        if self.rounds_until_refill == 0 {
            self.refill(simd);
        }
        self.rounds_until_refill -= 1;
        step_all(&mut self.columns.steps);
        if is_table_far {
            self.enter_packed(simd, rows);
        }
    }

    /// Gives the new searches their first ranges and symbols.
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
                next_lines.store(
                    simd,
                    first,
                    starts.load(simd, first).divide_by_112() << simd.splat(word_shift),
                );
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
                seldom();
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

    /// Components read each letter as they need it.
    #[inline(never)]
    fn step_components(&mut self, graph: &Components) {
        let columns = &mut *self.columns;
        for index in 0..columns.fresh.len() {
            let lane = columns.fresh.get(index);
            match columns.fresh_letters.get(index) {
                entry if entry == NOTHING & N::MAX => columns.enter(lane, graph.all(), 0),
                entry => columns.enter(lane, graph.prefix_range(entry), self.depth),
            }
        }
        graph.step_lanes(self.text, &columns.begins, &mut columns.steps);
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

impl<N: Number> Columns<N> {
    /// Puts a new search into a lane, which has this index among the fresh ones. It has no range yet.
    #[inline(always)]
    fn start(&mut self, lane: usize, index: usize, Search { span, first_tag }: Search) {
        self.begins.set(lane, span.start as u64);
        self.fresh_letters.set(index, span.start as u64);
        self.steps.lengths.set(lane, (span.end - span.start) as u64);
        self.steps.lens.set(lane, 0);
        if let Some(tag) = first_tag {
            self.first_tags.set(lane, tag as u64);
        }
    }

    /// Gives a new search the range of its first so many letters.
    #[inline(always)]
    fn enter(&mut self, lane: usize, range: Range, read: u64) {
        self.steps.read.set(lane, read);
        if read < self.steps.lengths.get(lane) {
            self.steps.starts.set(lane, range.start);
            self.steps.lens.set(lane, range.end.wrapping_sub(range.start));
        } else {
            seldom();
            self.parked.push_if(true, lane);
            self.parked_starts.set(lane, range.start);
            self.parked_lens.set(lane, range.len());
        }
    }

    #[inline(always)]
    fn unpark(&mut self) {
        for lane in self.parked.iter() {
            self.steps.starts.set(lane, self.parked_starts.get(lane));
            self.steps.lens.set(lane, self.parked_lens.get(lane));
        }
    }

    /// Gives the lane that it has moved.
    fn move_last_to(&mut self, lane: usize) -> usize {
        let Steps { starts, lens, symbols, read, lengths, count, .. } = &mut self.steps;
        *count -= 1;
        for column in [starts, lens, symbols, read, lengths, &mut self.begins, &mut self.first_tags] {
            column.set(lane, column.get(*count));
        }
        self.steps.lens.set(self.steps.count, 0);
        self.steps.count
    }

    /// Lists the lanes that have no range.
    fn list_fresh_again(&mut self) {
        self.fresh.clear();
        for lane in 0..self.steps.count {
            self.fresh_letters.set(self.fresh.len(), self.begins.get(lane));
            self.fresh.push_if(self.steps.lens.get(lane) == 0, lane);
        }
    }
}
