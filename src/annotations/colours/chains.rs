//! Sets that are stored as differences, after MetaGraph's RowDiff (Danciu, Karasikov, Mustafa, Kahles and Rätsch).
//!
//! Neighbours along a path differ in a few colours. So such sets are numbered one after another, in *chains*. Each is stored
//! as its [changes](super::changes) from the one before, and a chain's first as those from the empty set. Unlike in
//! RowDiff, a set thus needs no walk and no pointer, and the sets of a read lie in a few cache lines.
//!
//! Space: two places for each change. They have a fixed width, so that none waits for the one before to be decoded.
//! Work for a set: a few times as many changes as it has runs.

use super::changes::Change;
use crate::{
    Result,
    bits::{BitBuffer, SortedInts, TwoLevel, cpu, load, low_bits, width_of},
    store::{Reader, Words, Writer, memory::Grow},
};
use bytes::Bytes;
use std::ops::Range;

pub(crate) struct Chains {
    /// The sets that are in chains. Those before them are whole.
    pub sets: Range<u32>,
    /// The first set of each chain, and then the end of the last.
    firsts: SortedInts,
    /// Where the changes of each of `sets` start, and then where the last end.
    starts: TwoLevel,
    code: Words,
    change_count: u64,
    colours: u32,
    place_bits: u32,
}

pub(crate) struct Chain {
    pub sets: Range<u32>,
    pub first_change: u64,
}

pub(super) fn change_bits(colours: u32) -> u32 {
    2 * width_of(colours.into())
}

impl Chains {
    pub(super) fn open(from: &mut Reader, wholes: u32, colours: u32) -> Result<Self> {
        let count = from.number_up_to((super::MAX_SETS - wholes).into(), "the number of sets")?;
        let sets = wholes..wholes + count as u32;
        let firsts = SortedInts::open(from)?;
        let starts = TwoLevel::open(from, count + 1)?;
        let code = from.array()?;
        let change_count = 64 * code.len() / u64::from(change_bits(colours));
        Ok(Self { sets, firsts, starts, code, change_count, colours, place_bits: change_bits(colours) / 2 })
    }

    /// The chain of one of `sets`. It has that set even if it is damaged.
    #[inline]
    pub fn holding(&self, set: u32) -> Chain {
        let next = self.firsts.count_below(u64::from(set) + 1);
        let first = (self.firsts.get(next.wrapping_sub(1)) as u32).clamp(self.sets.start, set);
        let end = (self.firsts.get(next) as u32).clamp(set + 1, self.sets.end);
        Chain { sets: first..end, first_change: self.start_of(first) }
    }

    #[inline(always)]
    fn start_of(&self, set: u32) -> u64 {
        self.starts.get((set - self.sets.start).into()).min(self.change_count)
    }

    /// Where the changes that lead to one of `sets` end.
    #[inline(always)]
    pub fn end_of(&self, set: u32) -> u64 {
        self.start_of(set + 1)
    }

    /// Even in a damaged file, their places are at most the number of colours.
    #[inline(always)]
    pub fn changes(&self, indexes: Range<u64>) -> impl DoubleEndedIterator<Item = Change> + Clone {
        let Self { place_bits, colours, .. } = *self;
        let code = self.code.bytes();
        let place = move |bits: u64| ((bits & low_bits(place_bits)) as u32).min(colours);
        indexes.map(move |index| {
            let bits = load::bits_of_bytes(code, index * u64::from(2 * place_bits));
            Change { from: place(bits), to: place(bits >> place_bits) }
        })
    }

    #[inline]
    pub fn prefetch(&self, changes: Range<u64>) {
        let [start, end] = [changes.start, changes.end].map(|index| index * u64::from(self.place_bits) / 4);
        (start..end + 63).step_by(64).for_each(|offset| cpu::prefetch(self.code.address(offset)));
    }
}

pub(super) struct ChainsBuilder {
    first_set: u64,
    firsts: Vec<u64>,
    starts: Vec<u64>,
    code: BitBuffer,
    change_bits: u32,
}

impl ChainsBuilder {
    pub fn new(first_set: usize, colours: u32) -> Self {
        Self {
            first_set: first_set as u64,
            firsts: Vec::new(),
            starts: Vec::new(),
            code: BitBuffer::default(),
            change_bits: change_bits(colours),
        }
    }

    /// The changes that are pushed from now on are those of the next set. Gives its number.
    pub fn start_set(&mut self, starts_chain: bool) -> Result<u32> {
        let set = self.first_set + self.starts.len() as u64;
        if starts_chain {
            self.firsts.try_push(set)?;
        }
        self.starts.try_push(self.code.len() / u64::from(self.change_bits))?;
        Ok(set as u32)
    }

    pub fn push(&mut self, change: Change) -> Result<()> {
        self.code
            .push(u64::from(change.to) << (self.change_bits / 2) | u64::from(change.from), self.change_bits)
    }

    pub fn finish(mut self) -> Result<Bytes> {
        let mut out = Writer::default();
        out.number(self.starts.len() as u64)?;
        self.start_set(true)?;
        SortedInts::encode(&self.firsts, self.firsts.len() as u64, &mut out)?;
        TwoLevel::encode(&self.starts, &mut out)?;
        self.code.write(&mut out)?;
        Ok(out.finish())
    }
}
