//! WAVELET: the degenerate wavelet tree of the paper's postscript.
//!
//! The distinct values are taken most frequent first. Level `l` has a bit for each entry that is
//! none of the earlier values: 0 if it is value `l`. With `i[0] = i` and `i[l + 1] = B[l].rank1(i[l])`,
//!
//! ```text
//! sum(i) = value[0] * (i[0] - i[1]) + value[1] * (i[1] - i[2]) + ...
//! ```
//!
//! All levels lie end to end in one compressed bitvector. `search` halves with `sum` between two
//! sampled sums.
//!
//! Space: `H0` plus 0.12 bits per entry and level that it reaches. Work: a rank per distinct value.

mod hash;

pub(super) use hash::{Hashed, encode as encode_hashed};

use super::{Alphabet, PartialSums, histogram::Histogram, patched::Body, stream::Stream};
use crate::{
    Result,
    bits::{Cpu, GroupSums, RrrBits, partition_point},
    store::{Reader, Words, Writer, memory},
};

/// A sum costs a rank per distinct value, so more would be of no use.
const MOST_VALUES: usize = 256;
/// A sampled sum per 256 entries costs about 0.05 bits per entry, and leaves a search 8 sums.
const GROUP: u64 = 256;

/// Also gives the sampled sums.
pub(super) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<Vec<u64>> {
    let alphabet = Alphabet::up_to(values, MOST_VALUES, "a wavelet tree")?;
    let (order, symbol_of) = (alphabet.by_frequency()?, alphabet.symbols());
    let (mut level_of, mut cursors, mut levels) = ([0; MOST_VALUES], Vec::new(), Vec::new());
    let (mut start, mut ones, mut reaching) = (0, 0, histogram.len);
    for (level, &symbol) in order.iter().enumerate() {
        level_of[symbol] = level;
        levels.extend([alphabet.values[symbol], start, ones]);
        // The last value needs no bits: it is all that is left.
        if level + 1 < order.len() {
            cursors.push(start);
            start += reaching;
            reaching -= alphabet.frequencies[symbol];
            ones += reaching;
        }
    }
    let groups = (histogram.len / GROUP + 1) as usize;
    let (mut bits, mut sums, mut sum) = (RrrBits::buffer(start)?, memory::with_capacity(groups + 1)?, 0);
    values.each(|position, value| {
        if position % GROUP == 0 {
            sums.push(sum);
        }
        sum += u64::from(value);
        let last = level_of[symbol_of(value)];
        for (level, cursor) in cursors.iter_mut().enumerate().take(last + 1) {
            if level < last {
                bits.set(*cursor);
            }
            *cursor += 1;
        }
        Ok(())
    })?;
    sums.resize(groups + 1, sum);
    out.array(&levels)?;
    RrrBits::encode(&bits, out)?;
    GroupSums::encode(&sums, out).map(|()| sums)
}

#[derive(Clone)]
pub(crate) struct Wavelet {
    len: u64,
    /// Per level: its value, where its bits start, and the ones before that.
    levels: Words,
    bits: RrrBits,
    samples: GroupSums,
}

impl Body for Wavelet {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let levels = from.part("levels").array()?;
        from.require(levels.len() <= 3 * MOST_VALUES as u64, "the tree has too many levels")?;
        Ok(Self { len, levels, bits: RrrBits::open(from)?, samples: GroupSums::open(from, len / GROUP + 1)? })
    }
}

impl Wavelet {
    /// `sum`, as a call: a search makes many.
    #[inline(always)]
    fn call_sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        cpu.enter(
            #[inline(always)]
            || self.sum(cpu, i.min(self.len)),
        )
    }

    #[inline(always)]
    fn search_group(&self, cpu: impl Cpu, group: u64, j: u64) -> u64 {
        let first = group.wrapping_mul(GROUP);
        partition_point(first, first | (GROUP - 1), |i| self.call_sum(cpu, i + 1) <= j)
    }
}

impl PartialSums for Wavelet {
    #[inline(always)]
    fn sum(&self, _: impl Cpu, mut i: u64) -> u64 {
        let (count, mut level, mut sum) = (self.levels.len() / 3, 0, 0u64);
        while i > 0 && level < count {
            let [value, start, ones] = [0, 1, 2].map(|field| self.levels.get(3 * level + field));
            level += 1;
            let passing =
                if level < count { self.bits.rank(start.wrapping_add(i)).wrapping_sub(ones) } else { 0 };
            (sum, i) = (sum.wrapping_add(value.wrapping_mul(i.wrapping_sub(passing))), passing);
        }
        sum
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        self.search_group(cpu, self.samples.find(j), j)
    }
}
