//! WAVELET: the degenerate wavelet tree of the paper's postscript.
//!
//! The distinct values are taken most frequent first. Level `l` has a bit for each entry that is
//! none of the earlier values: 0 if it is value `l`. With `i[0] = i` and `i[l + 1] = B[l].rank1(i[l])`,
//!
//! ```text
//! sum(i) = value[0] * (i[0] - i[1]) + value[1] * (i[1] - i[2]) + ...
//! ```
//!
//! The levels lie end to end in one compressed bitvector. A trie has dozens of very short ones at the
//! bottom, all of which a sum passes, so those are left plain: the *tail*.
//!
//! `search` starts from two sampled sums, and closes in with `sum`: by interpolation at first, and
//! then by halving. Each sum after the first stops at the level where it meets the one before.
//!
//! Space: `H0` plus 0.15 bits per entry and level that it reaches, and at most 1/8 bit per entry for
//! the tail. Work: a rank per distinct value for a sum, and at most 20 sums for a search.

mod hash;

pub(super) use hash::{Hashed, encode as encode_hashed};

use super::{Alphabet, PartialSums, histogram::Histogram, patched::Body, stream::Stream};
use crate::{
    Result,
    bits::{BitBuffer, Cpu, GroupSums, RrrBits, load, low_bits},
    store::{Reader, Words, Writer, memory},
};

/// A sum costs a rank per distinct value, so more would be of no use.
const MAX_VALUES: usize = 256;
/// A sampled sum per this many entries costs at most 0.04 bits per entry of a graph's degrees. Closer
/// ones would spare a search less than one sum.
const GROUP: u64 = 1024;
/// Interpolation nearly always ends a search within this many sums. Halving takes 10 more at worst.
const GUESSES: u32 = 10;
/// The levels of a DNA graph's degrees, which never go into the tail.
const ALWAYS_COMPRESSED: usize = 4;
/// The tail has at most one bit per this many entries. It is several times as quick as a
/// compressed level, and over twice as large.
const ENTRIES_PER_TAIL_BIT: u64 = 16;
/// A word of the tail holds this many bits, below the number of ones before them.
const TAIL_BITS: u64 = 32;

pub(super) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<()> {
    encode_tree::<GROUP>(values, histogram, out).map(drop)
}

/// Samples the sum at every `GROUP`th entry, and also gives those sums.
fn encode_tree<const GROUP: u64>(
    values: &dyn Stream,
    histogram: &Histogram,
    out: &mut Writer,
) -> Result<Vec<u64>> {
    let alphabet = Alphabet::up_to(values, MAX_VALUES, "a wavelet tree")?;
    let (order, symbol_of) = (alphabet.by_frequency()?, alphabet.symbols());
    let (mut level_of, mut levels) = ([0; MAX_VALUES], Vec::new());
    let (mut start, mut ones, mut reaching) = (0, 0, histogram.len);
    for (level, &symbol) in order.iter().enumerate() {
        level_of[symbol] = level;
        levels.push([alphabet.values[symbol], start, ones]);
        // The last value needs no bits: it is all that is left.
        if level + 1 < order.len() {
            start += reaching;
            reaching -= alphabet.frequencies[symbol];
            ones += reaching;
        }
    }
    let (with_bits, max_in_tail) =
        (levels.len().saturating_sub(1), (histogram.len / ENTRIES_PER_TAIL_BIT).min(u32::MAX.into()));
    let compressed = (ALWAYS_COMPRESSED..with_bits)
        .find(|&level| start - levels[level][1] <= max_in_tail)
        .unwrap_or(with_bits);
    let [_, head_len, head_ones] = levels.get(compressed).copied().unwrap_or_default();
    for level in &mut levels[compressed..] {
        *level = [level[0], level[1] - head_len, level[2] - head_ones];
    }

    let mut cursors = Vec::from_iter(levels[..with_bits].iter().map(|level| level[1]));
    let (mut head, mut tail) = (RrrBits::buffer(head_len)?, BitBuffer::zeros(start - head_len, 0)?);
    let groups = (histogram.len / GROUP + 1) as usize;
    let (mut sums, mut sum) = (memory::with_capacity(groups + 1)?, 0);
    values.each(|position, value| {
        if position % GROUP == 0 {
            sums.push(sum);
        }
        sum += u64::from(value);
        let last = level_of[symbol_of(value)];
        for (level, cursor) in cursors.iter_mut().enumerate().take(last + 1) {
            if level < last {
                if level < compressed { &mut head } else { &mut tail }.set(*cursor);
            }
            *cursor += 1;
        }
        Ok(())
    })?;
    sums.resize(groups + 1, sum);
    out.number((histogram.count(0) == 0).into())?;
    out.number(compressed as u64)?;
    out.array(levels.as_flattened())?;
    RrrBits::encode(&head, out)?;
    out.array(&with_counts(&tail)?)?;
    GroupSums::encode_spaced(&sums, 2, out).map(|()| sums)
}

/// The words of the tail.
fn with_counts(tail: &BitBuffer) -> Result<Vec<u64>> {
    let (words, mut ones) = (if tail.len() == 0 { 0 } else { tail.len() / TAIL_BITS + 1 }, 0);
    memory::collect((0..words as usize).map(|index| {
        let bits = tail.get(index as u64 * TAIL_BITS, TAIL_BITS as u32);
        let word = ones << TAIL_BITS | bits;
        ones += u64::from(bits.count_ones());
        word
    }))
}

/// A position's `i[l]` in each level, and its sum.
struct Finger {
    places: [u64; MAX_VALUES],
    sum: u64,
}

pub(crate) type Wavelet = Tree<GROUP>;

/// The tree, with a sampled sum at every `GROUP`th entry.
#[derive(Clone)]
pub(crate) struct Tree<const GROUP: u64> {
    len: u64,
    /// No value is 0.
    is_positive: bool,
    /// The levels before the tail.
    compressed: usize,
    /// Per level: its value, where its bits start, and the ones before that.
    levels: Words,
    head: RrrBits,
    tail: Words,
    samples: GroupSums,
}

impl<const GROUP: u64> Body for Tree<GROUP> {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let is_positive = from.number_up_to(1, "the flag for positive values")? == 1;
        let compressed = from.number_up_to(MAX_VALUES as u64, "the number of compressed levels")? as usize;
        let levels = from.part("levels").array()?;
        from.require(levels.len() <= 3 * MAX_VALUES as u64, "the tree has too many levels")?;
        Ok(Self {
            len,
            is_positive,
            compressed,
            levels,
            head: RrrBits::open(from)?,
            tail: from.part("plain levels").array()?,
            samples: GroupSums::open(from, len / GROUP + 1)?,
        })
    }
}

impl<const GROUP: u64> Tree<GROUP> {
    #[inline(always)]
    fn tail_rank(&self, position: u64) -> u64 {
        let word = load::word(&self.tail, position / TAIL_BITS);
        (word >> TAIL_BITS) + u64::from((word & low_bits((position % TAIL_BITS) as u32)).count_ones())
    }

    /// How much the sum at `i` exceeds that at another position. `swap(l, i[l])` gives the other's `i[l]`.
    /// Once the two meet, they agree in all the levels below.
    ///
    /// Gathers the formula's terms by `i[l]`, which has the factor `value[l] - value[l - 1]`.
    #[inline(always)]
    fn difference(&self, mut i: u64, mut swap: impl FnMut(usize, u64) -> u64) -> u64 {
        let levels = self.levels.bytes().as_chunks::<8>().0.as_chunks::<3>().0;
        let Some((last, levels)) = levels.split_last() else { return 0 };
        let (head, tail) = levels.split_at(self.compressed.min(levels.len()));
        let (mut sum, mut previous) = (0u64, 0);
        // Gives the sum if the positions have met.
        let mut add = |level: usize, value: u64, i: u64| {
            let count = i.wrapping_sub(swap(level, i));
            sum = sum.wrapping_add(value.wrapping_sub(previous).wrapping_mul(count));
            previous = value;
            (count == 0).then_some(sum)
        };
        for (level, words) in head.iter().enumerate() {
            let [value, start, ones] = words.map(u64::from_le_bytes);
            if let Some(sum) = add(level, value, i) {
                return sum;
            }
            i = self.head.rank(start.wrapping_add(i)).wrapping_sub(ones);
        }
        for (level, words) in (head.len()..).zip(tail) {
            let [value, start, ones] = words.map(u64::from_le_bytes);
            if let Some(sum) = add(level, value, i) {
                return sum;
            }
            i = self.tail_rank(start.wrapping_add(i)).wrapping_sub(ones);
        }
        add(levels.len(), u64::from_le_bytes(last[0]), i);
        sum
    }

    /// `sum`, from the `finger` of the one before, if any. It is a call, since a search makes several.
    #[inline(always)]
    fn next_sum(&self, cpu: impl Cpu, finger: &mut Option<Finger>, i: u64) -> u64 {
        let Finger { places, sum } = finger.get_or_insert_with(|| Finger { places: [0; MAX_VALUES], sum: 0 });
        let swap = |level: usize, i| std::mem::replace(&mut places[level % MAX_VALUES], i);
        *sum = sum.wrapping_add(cpu.enter(
            #[inline(always)]
            || self.difference(i.min(self.len), swap),
        ));
        *sum
    }

    #[inline(always)]
    fn search_group(&self, cpu: impl Cpu, group: u64, j: u64) -> u64 {
        let group = group.min(self.len / GROUP);
        // The sum at `low` is `under` short of `j`, and the sum at `high` is `over` beyond it.
        let (mut low, mut high) = (group * GROUP, self.len.min((group + 1) * GROUP));
        let mut under = j.wrapping_sub(self.samples.before(group));
        let mut over = self.samples.before(group + 1).wrapping_sub(j);
        let (mut first, mut last) = (low, high.saturating_sub(1));
        let mut finger = None;
        for round in 0.. {
            if self.is_positive {
                // Among nearly all ones, this leaves few candidates, and often one.
                (first, last) = (first.max(high.saturating_sub(over)), last.min(low.saturating_add(under)));
            }
            if first >= last {
                break;
            }
            let probe = if round < GUESSES {
                let span = under.wrapping_add(over).max(1);
                let guess = under.wrapping_mul(high - low).wrapping_add(span / 2) / span;
                low.wrapping_add(guess).clamp(first + 1, last)
            } else {
                (first + last).div_ceil(2)
            };
            match self.next_sum(cpu, &mut finger, probe) {
                sum if sum <= j => (low, first, under) = (probe, probe, j - sum),
                sum => (high, last, over) = (probe, probe - 1, sum - j),
            }
        }
        first
    }
}

impl<const GROUP: u64> PartialSums for Tree<GROUP> {
    #[inline(always)]
    fn sum(&self, _: impl Cpu, i: u64) -> u64 {
        self.difference(i, |_, _| 0)
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        self.search_group(cpu, self.samples.find(j), j)
    }
}
