//! Storing whole sets anew, as [chains](super::chains).

use super::{
    chains::{ChainsBuilder, change_bits},
    changes::{self, WINDOW},
    runs::Run,
    sets::Sets,
};
use crate::{
    Result,
    store::memory::{self, Grow},
};
use bytes::Bytes;
use std::ops::Range;

/// A chain has at most so many changes for each run of its last set. Longer ones have fewer first sets, but each set takes longer to read.
const CHANGES_PER_RUN: u64 = 4;
/// Where reading a set takes more passes than this, its chain is shorter to make up for them.
const FREE_PASSES: u64 = 16;
const SETS_PER_REPORT: usize = 1 << 12;

/// The sections for some sets.
pub(crate) struct Chained {
    pub wholes: Bytes,
    pub chains: Bytes,
    /// The new number of each set.
    pub numbers: Vec<u32>,
}

/// How a set is to be stored.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Whole,
    First,
    Later,
}

/// Compares a whole set with one after another.
pub(crate) struct Comparer<'a> {
    sets: &'a Sets,
    old: Vec<Run>,
    new: Vec<Run>,
}

impl<'a> Comparer<'a> {
    pub fn new(sets: &'a Sets) -> Self {
        Self { sets, old: Vec::new(), new: Vec::new() }
    }

    /// Makes `set` the new one, and the new one the old.
    pub fn advance(&mut self, set: u32) -> Result<()> {
        std::mem::swap(&mut self.old, &mut self.new);
        self.new.clear();
        self.sets.runs(set).try_for_each(|run| self.new.try_push(run))
    }

    pub fn count_changes(&self) -> Result<u64> {
        let mut count = 0;
        changes::between(&self.old, &self.new, |_| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }
}

/// All of these are for sets that are whole so far.
impl Sets {
    /// The most changes that take no more space than a set.
    pub fn max_changes(&self, set: u32) -> u64 {
        self.bits_of(set) / u64::from(change_bits(self.colours()))
    }

    /// The form of each set of a tour.
    fn cut(&self, tour: &[u32], go_on: &dyn Fn() -> Result<()>) -> Result<Vec<Form>> {
        let passes = u64::from(self.colours().div_ceil(WINDOW)).max(FREE_PASSES);
        let mut forms = memory::filled(Form::Whole, tour.len())?;
        let mut settle = |chain: Range<usize>, changes: u64| {
            let whole_bits = tour[chain.clone()].iter().map(|&set| self.bits_of(set)).sum::<u64>();
            if chain.len() > 1 && changes * u64::from(change_bits(self.colours())) < whole_bits {
                forms[chain.clone()].fill(Form::Later);
                forms[chain.start] = Form::First;
            }
        };
        let mut comparer = Comparer::new(self);
        // Where the current chain starts, the runs of its first set, and the changes of the later ones.
        let mut first = 0;
        let mut first_runs = 0;
        let mut later_changes = 0;
        for (index, &set) in tour.iter().enumerate() {
            if index % SETS_PER_REPORT == 0 {
                go_on()?;
            }
            comparer.advance(set)?;
            let changes = comparer.count_changes()?;
            let runs = comparer.new.len() as u64;
            let room = CHANGES_PER_RUN * runs * FREE_PASSES / passes;
            if index > 0 && changes < runs && later_changes + changes <= room {
                later_changes += changes;
                continue;
            }
            settle(first..index, first_runs + later_changes);
            first = index;
            first_runs = runs;
            later_changes = 0;
        }
        settle(first..tour.len(), first_runs + later_changes);
        Ok(forms)
    }

    /// Cuts a `tour` of all sets into chains, unless none would be smaller than its sets are. `go_on` can cancel.
    pub fn chained(&self, tour: &[u32], go_on: &dyn Fn() -> Result<()>) -> Result<Option<Chained>> {
        let forms = self.cut(tour, go_on)?;
        if !forms.contains(&Form::First) {
            return Ok(None);
        }
        let each_set = || tour.iter().copied().zip(forms.iter().copied());
        let mut numbers = memory::filled(0, tour.len())?;
        let mut wholes = Vec::new();
        for (set, _) in each_set().filter(|&(_, form)| form == Form::Whole) {
            numbers[set as usize] = wholes.len() as u32;
            wholes.try_push(set)?;
        }
        let mut chains = ChainsBuilder::new(wholes.len(), self.colours());
        let mut comparer = Comparer::new(self);
        for (set, form) in each_set().filter(|&(_, form)| form != Form::Whole) {
            let number = chains.start_set(form == Form::First)?;
            if (number as usize).is_multiple_of(SETS_PER_REPORT) {
                go_on()?;
            }
            numbers[set as usize] = number;
            comparer.advance(set)?;
            let before = if form == Form::First { &[] } else { &comparer.old[..] };
            changes::between(before, &comparer.new, |change| chains.push(change))?;
        }
        Ok(Some(Chained { wholes: self.encode_some(&wholes)?, chains: chains.finish()?, numbers }))
    }
}
