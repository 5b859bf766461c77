//! How many of a sequence's k-mers each colour holds, from the sets that the sequence has met.
//!
//! A [`Change`] adds its k-mers at one place and takes them away at another. A running sum then gives each place's number. In a
//! chain, a change counts for the k-mers of its own set and of all later ones. So the work is the changes of the chains
//! that are met, the runs of the whole sets, and the answer.

use super::matcher::ColourMatches;
use crate::{
    Result,
    annotations::{BLOCK, Chain, Chains, Change, Run, Sets},
    bits::cpu::{BATCH_LANES, Cpu, LaneList, Marks, Number, Simd, Vector, on_simd},
    store::memory::{self, Grow},
};
use std::ops::Range;

/// Changes are sorted unless there is one for so many colours. Then going through all colours is quicker.
const COLOURS_PER_CHANGE: u64 = 32;
/// About what a run of a whole set takes.
const RUN_BITS: u64 = 8;

/// Which colours are wanted.
#[derive(Clone, Copy)]
pub(super) struct Threshold {
    /// No colour holds more.
    pub present: u64,
    /// At least 1.
    pub min_held: u64,
    pub only_best: bool,
}

impl Threshold {
    fn among(self, held: impl Iterator<Item = u64>) -> u64 {
        if self.only_best { held.fold(self.min_held, u64::max) } else { self.min_held }
    }
}

/// Some sets of one chain that have been met one after another.
struct Visit {
    chain: Chain,
    /// Among `Terms::chained`.
    entries: Range<usize>,
    /// Where the changes that they need end.
    end: u64,
}

/// What a sequence's sets are made of.
#[derive(Default)]
struct Terms {
    /// Whole sets, each with some k-mers.
    wholes: Vec<(u32, u64)>,
    /// For sets in chains: where their changes end, and their k-mers.
    chained: Vec<(u64, u64)>,
    visits: Vec<Visit>,
    /// For one chain, the k-mers whose sets end at each change. It holds zeros between calls.
    ending: Vec<u64>,
}

/// Leaves each key once, in order, with its values added up.
pub(super) fn add_up(pairs: &mut Vec<(u32, u64)>) {
    pairs.sort_unstable_by_key(|&(key, _)| key);
    pairs.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 = first.1.wrapping_add(later.1);
        }
        later.0 == first.0
    });
}

impl Terms {
    /// Gives about how many changes there are.
    fn gather(&mut self, sets: &Sets, met: &[(u32, u64)]) -> Result<u64> {
        self.wholes.clear();
        self.chained.clear();
        self.visits.clear();
        self.chained.try_grow(met.len())?;
        let mut changes = 0;
        let mut rest = met;
        while let [(set, count), ref later @ ..] = *rest {
            let Some(chains) = sets.chains_with(set) else {
                self.wholes.try_push((set, count))?;
                rest = later;
                continue;
            };
            let visit = self.visit(chains, rest);
            chains.prefetch(visit.chain.first_change..visit.end);
            changes += visit.end - visit.chain.first_change;
            rest = &rest[visit.entries.len()..];
            self.visits.try_push(visit)?;
        }
        add_up(&mut self.wholes);
        for &(whole, _) in &self.wholes {
            sets.prefetch(whole);
            changes += sets.bits_of(whole) / RUN_BITS;
        }
        self.visits.sort_unstable_by_key(|visit| visit.chain.first_change);
        Ok(changes)
    }

    /// Takes the first of some sets, and those after it that are in its chain.
    #[inline]
    fn visit(&mut self, chains: &Chains, met: &[(u32, u64)]) -> Visit {
        let chain = chains.holding(met[0].0);
        let first = self.chained.len();
        let mut end = chain.first_change;
        for &(set, count) in met.iter().take_while(|(set, _)| chain.sets.contains(set)) {
            let own_end = chains.end_of(set).max(chain.first_change);
            end = end.max(own_end);
            self.chained.push((own_end, count));
        }
        Visit { chain, entries: first..self.chained.len(), end }
    }

    /// Calls `add` with each change, and the k-mers that it counts for.
    #[inline(always)]
    fn each_change(&mut self, sets: &Sets, mut add: impl FnMut(Change, u64) -> Result<()>) -> Result<()> {
        for &(whole, count) in &self.wholes {
            for run in sets.runs(whole) {
                add(run.into(), count)?;
            }
        }
        let Some(chains) = &sets.chains else { return Ok(()) };
        for visits in self.visits.chunk_by(|one, other| one.chain.first_change == other.chain.first_change) {
            let first = visits[0].chain.first_change;
            let len = visits.iter().map(|visit| visit.end - first).max().unwrap_or(0) as usize;
            if self.ending.len() <= len {
                memory::resize(&mut self.ending, len + 1, 0)?;
            }
            for visit in visits {
                for &(end, count) in &self.chained[visit.entries.clone()] {
                    self.ending[(end - first) as usize] += count;
                }
            }
            // One loop for all its sets, since the end of each one's own would be mispredicted.
            let mut count = 0;
            for (change, ending) in
                chains.changes(first..first + len as u64).rev().zip(self.ending[1..=len].iter_mut().rev())
            {
                count += std::mem::take(ending);
                add(change, count)?;
            }
            self.ending[0] = 0;
        }
        Ok(())
    }
}

/// The memory for that work.
pub(super) struct Holdings {
    terms: Terms,
    /// What is added to the number of k-mers held from a place on, as a list and by place. The second holds numbers of the
    /// vectors, which take half of the cache if they have 32 bits.
    steps: Vec<(u32, u64)>,
    by_place: Vec<u64>,
    /// The place of each colour, once all have been gone through.
    places: Vec<u32>,
    /// The places that hold any, with how many.
    runs: Vec<(Run, u64)>,
    held_in_block: Box<[u64; BLOCK]>,
}

impl Holdings {
    pub fn new() -> Self {
        Self {
            terms: Terms::default(),
            steps: Vec::new(),
            by_place: Vec::new(),
            places: Vec::new(),
            runs: Vec::new(),
            held_in_block: Box::new([0; BLOCK]),
        }
    }

    /// Adds the colours that hold enough to those `found`. `met` has sets, each with some k-mers.
    pub fn list(
        &mut self,
        sets: &Sets,
        met: &[(u32, u64)],
        threshold: Threshold,
        found: &mut ColourMatches,
    ) -> Result<()> {
        let changes = self.terms.gather(sets, met)?;
        let listed = match changes * COLOURS_PER_CHANGE >= sets.colours().into() {
            true => on_simd!(threshold.present < i32::MAX as u64, |simd| self
                .list_by_place(simd, sets, threshold, found)),
            false => self.list_by_sorting(sets, threshold, found),
        };
        listed.inspect_err(|_| self.terms.ending.clear())
    }

    fn list_by_sorting(
        &mut self,
        sets: &Sets,
        threshold: Threshold,
        found: &mut ColourMatches,
    ) -> Result<()> {
        let steps = &mut self.steps;
        steps.clear();
        self.terms.each_change(sets, |change, count| {
            steps.try_extend(&[(change.from, count), (change.to, count.wrapping_neg())])
        })?;
        add_up(steps);
        self.runs.clear();
        let mut held = 0u64;
        for pair in steps.windows(2) {
            held = held.wrapping_add(pair[0].1);
            self.runs.try_push((pair[0].0..pair[1].0, held))?;
        }
        let min_held = threshold.among(self.runs.iter().map(|&(_, held)| held));
        let enough = self.runs.iter().filter(|&&(_, held)| held >= min_held).cloned();
        sets.each_colour(enough, &mut self.held_in_block, |colour, held| {
            found.colours.try_push(colour)?;
            found.held.try_push(held)
        })
    }

    fn list_by_place<S: Simd<Number: bytemuck::Pod>>(
        &mut self,
        simd: S,
        sets: &Sets,
        threshold: Threshold,
        found: &mut ColourMatches,
    ) -> Result<()> {
        let len = sets.colours() as usize + 1;
        if self.places.is_empty() {
            memory::resize(&mut self.by_place, len, 0)?;
            self.places = sets.places()?;
        }
        let by_place = &mut bytemuck::cast_slice_mut::<u64, S::Number>(&mut self.by_place)[..len];
        by_place.fill(Number::new(0));
        let terms = &mut self.terms;
        let steps = &mut *by_place;
        simd.cpu().enter(
            #[inline(always)]
            move || {
                terms.each_change(
                    sets,
                    #[inline(always)]
                    |change, count| {
                        add(&mut steps[change.from as usize], count);
                        add(&mut steps[change.to as usize], count.wrapping_neg());
                        Ok(())
                    },
                )
            },
        )?;
        let mut held = 0;
        for step in &mut *by_place {
            add(step, held);
            held = step.get();
        }
        let min_held = threshold.among(by_place.iter().map(|held| held.get()));
        list_enough(simd, by_place, &self.places, min_held, found)
    }
}

#[inline(always)]
fn add(number: &mut impl Number, more: u64) {
    *number = Number::new(number.get().wrapping_add(more));
}

/// Which colours hold enough cannot be predicted, so they are listed without a branch, as the lanes of a batch are. Only that
/// is compiled for the vectors: the copying would become gathers, which are slower.
fn list_enough<S: Simd>(
    simd: S,
    by_place: &[S::Number],
    places: &[u32],
    min_held: u64,
    found: &mut ColourMatches,
) -> Result<()> {
    found.colours.try_grow(places.len())?;
    found.held.try_grow(places.len())?;
    let mut held = [S::Number::default(); BATCH_LANES];
    let mut marks = Marks::default();
    let mut enough = LaneList::EMPTY;
    for (first, places) in (0..).step_by(BATCH_LANES).zip(places.chunks(BATCH_LANES)) {
        for (held, &place) in held.iter_mut().zip(places) {
            *held = by_place[place as usize];
        }
        simd.run(
            #[inline(always)]
            || {
                let too_few = simd.splat(min_held - 1);
                for lane in (0..places.len()).step_by(S::LANES) {
                    marks.set(simd, lane, simd.load(&held[lane..]).exceeds(too_few));
                }
                simd.list(&marks, places.len(), &mut enough);
            },
        );
        found.colours.extend(enough.iter().map(|lane| first + lane as u32));
        found.held.extend(enough.iter().map(|lane| held[lane].get()));
    }
    Ok(())
}
