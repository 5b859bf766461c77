//! The distinct sets of colours, by number.
//!
//! Each colour has a *place* in an [order](super::order) that suits the sets, and a set is the [runs](super::runs) of
//! its colours' places. Such a set is *whole*. Others are in [chains](super::chains), as their differences from each other.
//! Work: a set's runs, whatever the number of colours.

use super::{
    chains::Chains,
    changes::{Applied, Change},
    order::{self, BLOCK, EachSet},
    runs::{self, Run, Runs},
};
use crate::{
    Result,
    bits::{BitBuffer, Packed, TwoLevel, cpu},
    store::{
        Reader, Words, Writer,
        memory::{self, Grow},
    },
};
use bytes::Bytes;

/// The 32-bit numbers from here on are free to mean other things.
pub(crate) const MAX_SETS: u32 = 0xfe00_0000;

pub(crate) struct Sets {
    /// The number of whole sets.
    wholes: u32,
    colours: u32,
    /// For each place, the bits in which its colour differs from it. So the user's own order takes no space.
    order: Packed,
    starts: TwoLevel,
    code: Words,
    pub chains: Option<Chains>,
}

/// The place of each colour, from the colour at each place.
fn places_of(colours: impl ExactSizeIterator<Item = u32>) -> Result<Vec<u32>> {
    let mut places = memory::filled(0, colours.len())?;
    (0..).zip(colours).for_each(|(place, colour)| places[colour as usize] = place);
    Ok(places)
}

impl Sets {
    /// `go_on` can cancel.
    pub fn encode(colours: u32, each_set: EachSet, go_on: &dyn Fn() -> Result<()>) -> Result<Bytes> {
        let as_named = Self::encode_places(colours, each_set, &[])?;
        let Some(order) = order::choose(colours, each_set, go_on)? else { return Ok(as_named) };
        let places = places_of(order.iter().copied())?;
        let each_moved = |visit: &mut dyn FnMut(&[Run]) -> Result<()>| {
            let mut moved = Vec::new();
            each_set(&mut |runs| {
                moved.clear();
                let runs = runs.iter().map(|run| (run.clone(), ()));
                let place_of = |colour| places[colour as usize];
                order::rearrange(runs, place_of, &mut [(); BLOCK], |place, ()| {
                    Self::extend(&mut moved, place)
                })?;
                visit(&moved)
            })
        };
        let reordered = Self::encode_places(colours, &each_moved, &order)?;
        Ok(if reordered.len() < as_named.len() { reordered } else { as_named })
    }

    /// Adds a member to some runs. It may be their last again, but none before that.
    #[inline]
    pub fn extend(runs: &mut Vec<Run>, member: u32) -> Result<()> {
        match runs.last_mut() {
            Some(last) if last.end >= member => last.end = member + 1,
            _ => runs.try_push(member..member + 1)?,
        }
        Ok(())
    }

    /// Some of its whole sets, with the same places.
    pub(super) fn encode_some(&self, wholes: &[u32]) -> Result<Bytes> {
        let each_set = |visit: &mut dyn FnMut(&[Run]) -> Result<()>| {
            let mut runs = Vec::new();
            wholes.iter().try_for_each(|&whole| {
                runs.clear();
                self.runs(whole).try_for_each(|run| runs.try_push(run))?;
                visit(&runs)
            })
        };
        let order = memory::collect((0..self.colours).map(|place| self.colour_at(place)))?;
        Self::encode_places(self.colours, &each_set, &order)
    }

    fn encode_places(colours: u32, each_set: EachSet, order: &[u32]) -> Result<Bytes> {
        let mut code = BitBuffer::default();
        let mut starts = vec![0];
        each_set(&mut |runs| {
            runs::write(runs, colours, &mut code)?;
            starts.try_push(code.len())
        })?;
        let differences = order.iter().enumerate().map(|(place, &colour)| place as u64 ^ u64::from(colour));
        let mut out = Writer::default();
        out.number(starts.len() as u64 - 1)?;
        Packed::encode(&memory::collect(differences)?, &mut out)?;
        TwoLevel::encode(&starts, &mut out)?;
        code.write(&mut out)?;
        Ok(out.finish())
    }

    pub(super) fn open(from: &mut Reader, colours: u32) -> Result<Self> {
        let count = from.number_up_to(MAX_SETS.into(), "the number of sets")?;
        let order = Packed::open(from)?;
        let starts = TwoLevel::open(from, count + 1)?;
        let code = from.array()?;
        Ok(Self { wholes: count as u32, colours, order, starts, code, chains: None })
    }

    pub(super) fn open_chains(&self, from: &mut Reader) -> Result<Chains> {
        Chains::open(from, self.wholes, self.colours)
    }

    pub fn count(&self) -> u32 {
        self.chains.as_ref().map_or(self.wholes, |chains| chains.sets.end)
    }

    pub fn colours(&self) -> u32 {
        self.colours
    }

    #[inline(always)]
    pub fn colour_at(&self, place: u32) -> u32 {
        (place ^ self.order.load(place.into()) as u32).min(self.colours - 1)
    }

    /// The place of each colour.
    pub fn places(&self) -> Result<Vec<u32>> {
        places_of((0..self.colours).map(|place| self.colour_at(place)))
    }

    #[inline(always)]
    fn bits(&self, whole: u32) -> std::ops::Range<u64> {
        self.starts.get(whole.into())..self.starts.get(u64::from(whole) + 1)
    }

    /// The size of a whole set.
    #[inline]
    pub fn bits_of(&self, whole: u32) -> u64 {
        let bits = self.bits(whole);
        bits.end.wrapping_sub(bits.start).min(self.colours.into())
    }

    /// Prefetches the first runs of a whole set.
    #[inline]
    pub fn prefetch(&self, whole: u32) {
        cpu::prefetch(self.code.address(self.starts.get(whole.into()) / 8));
    }

    /// The places of a whole set's colours.
    #[inline(always)]
    pub fn runs(&self, whole: u32) -> Runs<'_> {
        Runs::new(&self.code, self.bits(whole), self.colours)
    }

    /// The chains, if `set` is in one.
    #[inline(always)]
    pub fn chains_with(&self, set: u32) -> Option<&Chains> {
        self.chains.as_ref().filter(|chains| chains.sets.contains(&set))
    }

    /// Calls `visit` with the colours of any set, in rising order.
    pub fn each_colour_of(&self, set: u32, mut visit: impl FnMut(u32) -> Result<()>) -> Result<()> {
        let visit = |colour, ()| visit(colour);
        let Some(chains) = self.chains_with(set) else {
            return self.each_colour(self.runs(set).map(|run| (run, ())), &mut [(); BLOCK], visit);
        };
        let indexes = chains.holding(set).first_change..chains.end_of(set);
        chains.prefetch(indexes.clone());
        let mut runs = Applied::new(chains.changes(indexes));
        self.each_colour(runs.by_ref().map(|run| (run, ())), &mut [(); BLOCK], visit)
    }

    /// Calls `visit` with the first set of each chain, where a whole set counts as a chain of one. It also gets the chain's
    /// changes, and for each of its sets, how many of those make it of the empty set. So all sets take as long as their bytes.
    pub fn each_chain(&self, mut visit: impl FnMut(u32, &[Change], &[usize]) -> Result<()>) -> Result<()> {
        let mut changes = Vec::new();
        for whole in 0..self.wholes {
            changes.clear();
            self.runs(whole).try_for_each(|run| changes.try_push(run.into()))?;
            visit(whole, &changes, &[changes.len()])?;
        }
        let Some(chains) = &self.chains else { return Ok(()) };
        let mut ends = Vec::new();
        let mut first = chains.sets.start;
        let mut next_change = 0;
        while first < chains.sets.end {
            changes.clear();
            ends.clear();
            for set in first..chains.holding(first).sets.end {
                let end = chains.end_of(set).max(next_change);
                chains.changes(next_change..end).try_for_each(|change| changes.try_push(change))?;
                ends.try_push(changes.len())?;
                next_change = end;
            }
            visit(first, &changes, &ends)?;
            first += ends.len() as u32;
        }
        Ok(())
    }

    /// Calls `visit` with the colours at some places, in rising order, and the value of each one's run. `values` is
    /// room for those.
    #[inline]
    pub fn each_colour<T: Copy>(
        &self,
        runs: impl Iterator<Item = (Run, T)>,
        values: &mut [T; BLOCK],
        mut visit: impl FnMut(u32, T) -> Result<()>,
    ) -> Result<()> {
        if self.order.width() == 0 {
            for (mut run, value) in runs {
                run.try_for_each(|colour| visit(colour, value))?;
            }
            return Ok(());
        }
        let colour_at = |place: u32| place ^ self.order.load(place.into()) as u32;
        order::rearrange(runs, colour_at, values, |colour, value| visit(colour.min(self.colours - 1), value))
    }
}
