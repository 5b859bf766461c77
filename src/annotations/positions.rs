//! The sampled positions of paths and cycles.
//!
//! A sample is stored as one number: the sequences lie end to end, each taking its length plus one,
//! and the number says how many letters have been read at the vertex.

use crate::{
    Result,
    bits::{Packed, SortedInts},
    store::{Reader, Writer, memory},
};
use bytes::Bytes;

/// Bounds the walk to a sample, in a damaged file too.
pub(crate) const MAX_SAMPLE_RATE: u32 = 1 << 16;

/// Lets places be added up, in a damaged file too.
const MAX_PLACE: u64 = 1 << 60;

/// Where a pattern occurs. [`Graph::locate`](crate::Graph::locate) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Occurrence {
    /// The sequence, counted from 0 in the order of adding.
    pub sequence: u64,
    /// The offset of the pattern's first letter in it.
    pub offset: u64,
}

pub(crate) struct PositionsBuilder {
    rate: u32,
    starts: Vec<u64>,
}

impl PositionsBuilder {
    /// What is stored for a sampled vertex. On a cycle, `letters_read` may have gone round once.
    pub fn place(&self, sequence: usize, letters_read: usize) -> u64 {
        let (start, letters_read) = (self.starts[sequence], letters_read as u64);
        let len = self.starts[sequence + 1] - start - 1;
        start + if letters_read > len { letters_read - len } else { letters_read }
    }

    /// Takes the places of the sampled vertices in order, in any groups.
    pub fn encode(&self, groups: Vec<Vec<u64>>) -> Result<Bytes> {
        let mut samples = memory::with_capacity(groups.iter().map(Vec::len).sum())?;
        groups.into_iter().for_each(|group| samples.extend(group));
        let mut out = Writer::default();
        out.number(self.rate.into())?;
        SortedInts::encode(&self.starts, self.starts.len() as u64, &mut out)?;
        Packed::encode(&samples, &mut out)?;
        Ok(out.finish())
    }
}

#[derive(Clone)]
pub(crate) struct Positions {
    pub(crate) rate: u64,
    sequence_count: u64,
    starts: SortedInts,
    samples: Packed,
}

impl Positions {
    pub fn builder(rate: u32, lengths: impl ExactSizeIterator<Item = usize>) -> Result<PositionsBuilder> {
        let mut starts = memory::with_capacity(lengths.len() + 1)?;
        starts.push(0);
        lengths.for_each(|len| starts.push(starts[starts.len() - 1] + len as u64 + 1));
        Ok(PositionsBuilder { rate, starts })
    }

    pub(crate) fn open(from: &mut Reader) -> Result<Self> {
        let rate = from.number_up_to(MAX_SAMPLE_RATE.into(), "the sample rate")?;
        let starts = SortedInts::open(from)?;
        // Each start takes at least a bit, unless the file is damaged.
        let sequence_count = starts.len().saturating_sub(1).min(8 * from.bytes().len() as u64);
        Ok(Self { rate, sequence_count, starts, samples: Packed::open(from)? })
    }

    /// Reverse complements count too.
    pub(crate) fn sequence_count(&self) -> u64 {
        self.sequence_count
    }

    /// The places of a sequence's letters. For the number after the last, they start after all.
    pub(crate) fn letters_of(&self, sequence: u64) -> std::ops::Range<u64> {
        let start = self.starts.get(sequence).min(MAX_PLACE);
        start..self.starts.get(sequence + 1).saturating_sub(1).clamp(start, MAX_PLACE)
    }

    /// Whether all letters of a sequence have been read at `place`.
    pub(crate) fn ends_sequence(&self, place: u64) -> bool {
        let next = place.wrapping_add(1);
        self.starts.get(self.starts.count_below(next)) == next
    }

    pub(crate) fn sample(&self, number: u64) -> u64 {
        self.samples.get(number)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, number: u64) {
        self.samples.prefetch(number);
    }

    /// The place `letters` before sample `number`; `None` if that is before the start of a path.
    pub(crate) fn before(&self, number: u64, letters: u128, is_cycle: bool) -> Option<Occurrence> {
        let sample = self.samples.get(number);
        let sequence = self.starts.count_below(sample.wrapping_add(1)).saturating_sub(1);
        let start = self.starts.get(sequence);
        let len = self.starts.get(sequence + 1).wrapping_sub(start).wrapping_sub(1);
        let offset = i128::from(sample.wrapping_sub(start)) - letters as i128;
        let offset = if is_cycle { offset.checked_rem_euclid(len.into())? } else { offset };
        Some(Occurrence { sequence, offset: offset.try_into().ok()? })
    }
}
