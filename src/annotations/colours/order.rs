//! An order of the colours in which related ones are neighbours, so that sets have few runs.
//!
//! The runs of all sets number half the sum, over neighbours, of the sets that tell them apart. So the best order is a
//! travelling salesman's tour, as Johnson, Krishnan, Chhugani, Kumar and Venkatasubramanian saw for any matrix of bits.
//! This one goes to the nearest colour each time, by a sample of the sets. A colour stays within its *block*, which
//! bounds both the work per colour and the room that it takes to read a set in the user's order again.

use super::runs::Run;
use crate::{
    Result,
    bits::{cpu::on_cpu, ones},
    store::memory::{self, Grow},
};

pub(crate) const BLOCK: usize = 1 << 12;

/// The most words of a sample. With one or two, near relatives cannot be told from far ones.
const MAX_WORDS: u64 = 64;
/// A sample has a word for so many runs per colour. That keeps ordering about as quick as reading the runs.
const RUNS_PER_WORD: u64 = 2;

/// Calls its argument with the runs of each set, in order.
pub(crate) type EachSet<'a> = &'a dyn Fn(&mut dyn FnMut(&[Run]) -> Result<()>) -> Result<()>;

/// A run, cut where blocks end: each piece's block, and its numbers within that.
#[inline(always)]
fn pieces(run: Run) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
    let (start, end) = (run.start as usize, run.end as usize);
    (start / BLOCK..end.div_ceil(BLOCK))
        .map(move |block| (block, start.saturating_sub(block * BLOCK)..BLOCK.min(end - block * BLOCK)))
}

/// Puts the members of some runs in another order, in which each stays within its block. `visit` gets each with the
/// value of its run, for which `values` is room.
#[inline]
pub(super) fn rearrange<T: Copy>(
    runs: impl Iterator<Item = (Run, T)>,
    moved: impl Fn(u32) -> u32,
    values: &mut [T; BLOCK],
    mut visit: impl FnMut(u32, T) -> Result<()>,
) -> Result<()> {
    let mut members = [0u64; BLOCK / 64];
    let mut pieces = runs.flat_map(|(run, value)| pieces(run).map(move |piece| (piece, value))).peekable();
    while let Some(&((block, _), _)) = pieces.peek() {
        let first = block * BLOCK;
        let mut used_words = 0u64;
        while let Some(((_, offsets), value)) = pieces.next_if(|((own, _), _)| *own == block) {
            for offset in offsets {
                let offset = moved((first + offset) as u32) as usize % BLOCK;
                members[offset / 64] |= 1 << (offset % 64);
                used_words |= 1 << (offset / 64);
                values[offset] = value;
            }
        }
        for word in ones(used_words) {
            for offset in ones(std::mem::take(&mut members[word])).map(|bit| 64 * word + bit) {
                visit((first + offset) as u32, values[offset])?;
            }
        }
    }
    Ok(())
}

/// What the sets hold of one block.
#[derive(Clone, Default)]
struct Sample {
    runs: u64,
    /// Those that have any of its colours: all of them, and then as many as have been read again.
    sets: u64,
    sets_read: u64,
    /// For each colour, `words` words with a bit for each set of the sample.
    bits: Vec<u64>,
    words: usize,
}

impl Sample {
    fn prepare(&mut self, colours: usize) -> Result<()> {
        self.words =
            (self.runs / RUNS_PER_WORD / colours as u64).min(self.sets.div_ceil(64)).min(MAX_WORDS) as usize;
        self.bits = memory::filled(0, self.words * colours)?;
        Ok(())
    }

    /// Takes a piece of the set that was counted last. The sample is spread evenly over the sets.
    fn add(&mut self, offsets: std::ops::Range<usize>) {
        let size = self.sets.min(64 * self.words as u64);
        let bit = ((self.sets_read - 1) * size / self.sets) as usize;
        if (self.sets_read * size / self.sets) as usize > bit {
            offsets.for_each(|offset| self.bits[offset * self.words + bit / 64] |= 1 << (bit % 64));
        }
    }

    /// The offsets of the block's colours, in the order of the tour.
    fn tour(&self, colours: usize) -> Result<Vec<u32>> {
        let mut tour = memory::collect(0..colours as u32)?;
        let of = |offset: u32| &self.bits[offset as usize * self.words..][..self.words];
        for next in (1..colours).take_while(|_| self.words > 0) {
            let last = of(tour[next - 1]);
            let left = &tour[next..];
            let (_, nearest) = on_cpu!(|_cpu| {
                let mut nearest = (u32::MAX, 0);
                for (index, &offset) in left.iter().enumerate() {
                    let mut distance = 0;
                    for (own, other) in last.iter().zip(of(offset)) {
                        distance += (own ^ other).count_ones();
                    }
                    nearest = nearest.min((distance, index));
                }
                nearest
            });
            tour[next..=next + nearest].rotate_right(1);
        }
        Ok(tour)
    }
}

/// Calls `visit` with each piece of each set, its block, and whether it is the set's first there.
fn each_piece(each_set: EachSet, mut visit: impl FnMut(usize, std::ops::Range<usize>, bool)) -> Result<()> {
    each_set(&mut |runs| {
        let mut latest = None;
        for (block, offsets) in runs.iter().cloned().flat_map(pieces) {
            visit(block, offsets, latest.replace(block) != Some(block));
        }
        Ok(())
    })
}

/// The colour for each place, unless the sets have too few runs for that to matter. `go_on` can cancel.
pub(super) fn choose(
    colours: u32,
    each_set: EachSet,
    go_on: &dyn Fn() -> Result<()>,
) -> Result<Option<Vec<u32>>> {
    let len_of = |block: usize| BLOCK.min(colours as usize - block * BLOCK);
    let mut samples = memory::filled(Sample::default(), (colours as usize).div_ceil(BLOCK))?;
    each_piece(each_set, |block, _, is_first| {
        samples[block].runs += 1;
        samples[block].sets += u64::from(is_first);
    })?;
    for (block, sample) in samples.iter_mut().enumerate() {
        sample.prepare(len_of(block))?;
    }
    if samples.iter().all(|sample| sample.words == 0) {
        return Ok(None);
    }
    each_piece(each_set, |block, offsets, is_first| {
        samples[block].sets_read += u64::from(is_first);
        samples[block].add(offsets);
    })?;
    let mut order = Vec::new();
    order.try_grow(colours as usize)?;
    for (block, sample) in samples.iter().enumerate() {
        go_on()?;
        order.extend(sample.tour(len_of(block))?.into_iter().map(|offset| (block * BLOCK) as u32 + offset));
    }
    Ok(Some(order))
}
