//! The distinct sets of colours, by number.
//!
//! Each colour has a *place* in an [order](super::order) that suits the sets, and a set is the [runs](super::runs) of
//! its colours' places. Work: a set's runs, whatever the number of colours.

use super::{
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
    count: u32,
    colours: u32,
    /// For each place, the bits in which its colour differs from it. So the user's own order takes no space.
    order: Packed,
    starts: TwoLevel,
    code: Words,
}

impl Sets {
    /// `go_on` can cancel.
    pub fn encode(colours: u32, each_set: EachSet, go_on: &dyn Fn() -> Result<()>) -> Result<Bytes> {
        let as_named = Self::encode_places(colours, each_set, &[])?;
        let Some(order) = order::choose(colours, each_set, go_on)? else { return Ok(as_named) };
        let mut places = memory::filled(0, order.len())?;
        (0..).zip(&order).for_each(|(place, &colour)| places[colour as usize] = place);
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
        Ok(Self { count: count as u32, colours, order, starts, code })
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    /// Prefetches the first runs of a set.
    #[inline]
    pub fn prefetch(&self, set: u32) {
        cpu::prefetch(self.code.address(self.starts.get(set.into()) / 8));
    }

    /// The places of a set's colours.
    #[inline(always)]
    pub fn runs(&self, set: u32) -> Runs<'_> {
        let bits = self.starts.get(set.into())..self.starts.get(u64::from(set) + 1);
        Runs::new(&self.code, bits, self.colours)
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
