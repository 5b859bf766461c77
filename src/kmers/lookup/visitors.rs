//! The searches that find every window of some sequences.

use super::{
    super::fragments::{Fragments, Scanner},
    answers::Answers,
    piece::{Piece, Plan, Rules},
};
use crate::{
    Range,
    bits::Cpu,
    graph::search::{Span, Visitor},
};
use std::hint::select_unpredictable;

pub(super) struct Sequences<'a, 'b, const WORDS: usize> {
    pub rules: Rules,
    pub max_windows: usize,
    pub fragments: Fragments<'a>,
    /// What no piece has yet of the latest.
    pub fragment: std::ops::Range<usize>,
    pub answers: &'a mut Answers<'b>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Query<const WORDS: usize> {
    piece: Piece<WORDS>,
    /// As [`Fragments::lag`].
    lag: usize,
}

impl<const WORDS: usize> Visitor for Sequences<'_, '_, WORDS> {
    type Query = Query<WORDS>;
    const WANTS_EDGES: bool = true;

    #[inline(always)]
    fn admit(&mut self, query: &mut Query<WORDS>) -> Option<Span> {
        let letters = loop {
            match self.rules.next_piece(&mut self.fragment, self.max_windows) {
                Some(letters) => break letters,
                None => self.fragment = self.fragments.next()?,
            }
        };
        query.lag = self.fragments.lag();
        query.piece = Piece::new(self.rules, letters);
        self.answers.clear_up_to(self.fragment.start - query.lag);
        Some(query.piece.begin(self.rules, Plan::FIRST, None))
    }

    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        self.rules.k as isize - 1
    }

    #[inline(always)]
    fn first_tag(&self, query: &Query<WORDS>, start: isize) -> isize {
        let lag = query.lag as isize;
        start + select_unpredictable(start < 0, lag - 1, -lag - self.rules.k as isize)
    }

    #[inline(always)]
    fn stepped(&mut self, tags: &[isize], edges: &mut [u64]) {
        self.answers.add(tags, edges);
    }

    #[inline(always)]
    fn resume(
        &mut self,
        _cpu: impl Cpu,
        query: &mut Query<WORDS>,
        next: isize,
        range: Range,
    ) -> Option<Span> {
        let (_, plan) = query.piece.resume(self.rules, next, range.is_empty());
        Some(query.piece.begin(self.rules, plan?, None))
    }
}

/// So many are made ready together.
const SINGLES_AT_ONCE: usize = 64;

/// Sequences of one window each, which need no plan. A query is a sequence's number.
pub(super) struct Singles<'a, 'b> {
    pub k: usize,
    pub is_canonical: bool,
    pub count: usize,
    pub admitted: usize,
    /// The sequences from the next up to this one have only nucleotides, and their answers are cleared.
    pub ready: usize,
    pub scanner: Scanner<'a>,
    pub answers: &'a mut Answers<'b>,
}

impl Visitor for Singles<'_, '_> {
    type Query = usize;
    const WANTS_EDGES: bool = true;

    #[inline(always)]
    fn admit(&mut self, number: &mut usize) -> Option<Span> {
        while self.admitted >= self.ready {
            if self.admitted == self.count {
                return None;
            }
            let end = self.count.min(self.admitted + SINGLES_AT_ONCE);
            self.ready = self.scanner.first_skipped(self.admitted * self.k..end * self.k) / self.k;
            self.answers.clear_up_to(self.ready);
            if self.admitted == self.ready {
                self.admitted += 1;
                self.ready += 1;
            }
        }
        *number = self.admitted;
        self.admitted += 1;
        Some((*number * self.k) as isize..(self.admitted * self.k) as isize)
    }

    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        self.k as isize - 1
    }

    #[inline(always)]
    fn first_tag(&self, &number: &usize, start: isize) -> isize {
        select_unpredictable(start < 0, !number, number) as isize - self.k as isize
    }

    #[inline(always)]
    fn stepped(&mut self, tags: &[isize], edges: &mut [u64]) {
        self.answers.add(tags, edges);
    }

    /// Whether it goes on to the other strand or to the next sequence cannot be predicted, so that takes no branch.
    #[inline(always)]
    fn resume(&mut self, _cpu: impl Cpu, number: &mut usize, next: isize, range: Range) -> Option<Span> {
        let turns = self.is_canonical & range.is_empty() & (next > 0);
        if self.admitted + usize::from(!turns) > self.ready {
            return None;
        }
        *number = select_unpredictable(turns, *number, self.admitted);
        self.admitted += usize::from(!turns);
        let k = self.k as isize;
        let start = select_unpredictable(turns, !*number, *number) as isize * k;
        Some(start..start + k)
    }
}
