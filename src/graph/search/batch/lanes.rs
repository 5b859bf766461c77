//! The searches in flight, as a visitor sees them between two rounds.

use super::super::{Layout, Range, Span, Text, visitor::TakenEdges};
use crate::{
    bits::{
        columns::{Column, Steps},
        cpu::{LaneList, Number},
    },
    error::cold_path,
    lines::PLACE_BITS,
};

/// All that a batch keeps of its searches, apart from the visitor's queries.
pub(super) struct Columns<N: Number> {
    pub steps: Steps<N>,
    /// Where in the text each search began.
    pub begins: Column<N>,
    /// For a visitor that wants edges: see [`Visitor::first_tag`](super::Visitor::first_tag).
    pub first_tags: Column<N>,
    /// The lanes that have taken an edge which the visitor wants to know.
    pub hits: LaneList,
    /// The lanes whose searches have ended. Once the visitor has restarted them, those of the new searches.
    pub fresh: LaneList,
    /// In the order of that list: where each new search begins, and then its first symbols.
    pub fresh_letters: Column<N>,
    /// The new searches that have no letter left to step by. They sit the step out as if they had died.
    pub parked: LaneList,
    pub parked_starts: Column<N>,
    pub parked_lens: Column<N>,
}

pub(super) struct Lanes<'a, N: Number> {
    pub layout: &'a Layout,
    pub text: Text<'a>,
    /// The letters of the prefix table, or 0 if it is of no use.
    pub depth: u64,
    /// The visitor wants the edges that are taken after so many letters.
    pub quiet_letters: Option<u64>,
    pub rounds_until_refill: u64,
    pub columns: &'a mut Columns<N>,
}

pub(super) struct Search {
    pub span: Span,
    pub first_tag: Option<isize>,
}

/// In place of the length of a search, in a lane that has no query any more.
const IDLE: u64 = u64::MAX;

impl Layout {
    /// The first edge that a step has taken is its new start times this, plus what [`Steps::edges`] has.
    #[inline(always)]
    pub(super) fn edge_scale(&self) -> u64 {
        match self {
            Self::Lines(_) => 1 << PLACE_BITS,
            Self::Planes(_) => 1,
            Self::Components(_) => 0,
        }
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

    /// Adds the last steps that the visitor wants to know to a list that has room.
    #[inline(always)]
    pub fn list_hits(&self, list: &mut TakenEdges) {
        let Columns { steps, first_tags, hits, .. } = &*self.columns;
        let scale = self.layout.edge_scale();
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
            match next_search(lane, next, columns.range(lane)) {
                Some(search) => columns.start(lane, index, search),
                None => {
                    columns.steps.lengths.set(lane, IDLE);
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
            if columns.steps.lengths.get(lane) == IDLE & N::MAX {
                moved(columns.move_last_to(lane), lane);
            }
        }
        columns.list_fresh_again();
    }
}

impl<N: Number> Columns<N> {
    pub const EMPTY: Self = Self {
        steps: Steps::EMPTY,
        begins: Column::ZEROS,
        first_tags: Column::ZEROS,
        hits: LaneList::EMPTY,
        fresh: LaneList::EMPTY,
        fresh_letters: Column::ZEROS,
        parked: LaneList::EMPTY,
        parked_starts: Column::ZEROS,
        parked_lens: Column::ZEROS,
    };

    #[inline(always)]
    pub fn range(&self, lane: usize) -> Range {
        let start = self.steps.starts.get(lane);
        Range { start, end: start.wrapping_add(self.steps.lens.get(lane)) }
    }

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
    pub fn enter(&mut self, lane: usize, range: Range, read: u64) {
        self.steps.read.set(lane, read);
        if read < self.steps.lengths.get(lane) {
            self.steps.starts.set(lane, range.start);
            self.steps.lens.set(lane, range.end.wrapping_sub(range.start));
        } else {
            cold_path();
            self.parked.push_if(true, lane);
            self.parked_starts.set(lane, range.start);
            self.parked_lens.set(lane, range.len());
        }
    }

    #[inline(always)]
    pub fn unpark(&mut self) {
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
