//! SPARSE: a usual value and its exceptions.
//!
//! A value that is `d` above the usual one leaves `d` *raises* at its position, and one that is
//! `d` below leaves `d` *drops*, so that
//!
//! ```text
//! sum(i) = usual * i + (raises before i) - (drops before i)
//! ```
//!
//! `search` guesses its answer between two hints, and corrects the guess by its error a few times
//! before it resorts to halving. Where `search` matters more than `sum`, as in a graph's in-degrees,
//! the sequence is stored [`Transposed`]. In ones with few zeros, as that is, the guess nearly always finds the
//! right bucket, and one comparison of its marks gives the answer: see [`quick`].
//!
//! Space: for each of the two lists that is needed, 8 bits per mark and 0.041 per entry.

mod finder;
mod positions;
pub(crate) mod quick;
mod transposed;

pub(crate) use finder::{Nearby, OneFinder};
pub(crate) use transposed::Transposed;
pub(super) use transposed::transpose;

use super::{
    Favour, PartialSums,
    histogram::Histogram,
    patched::{BITS_PER_OUTLIER, Body, Filter},
    stream::Stream,
};
use crate::{
    Result,
    bits::{Cpu, low_bits},
    error::fail,
    store::{Reader, Words, Writer, memory},
};
use positions::{Positions, PositionsBuilder};
use quick::{ANY, DROPS, RAISES};

/// Values further than this from the usual one are outliers. It covers every degree of a DNA graph.
pub(super) const MAX_MARKS_PER_VALUE: u32 = 4;
/// Raises or drops that are rarer than one in this many become outliers, which spares their list.
const RARE: u64 = 1 << 16;
/// A hint per this many entries costs 0.001 bits each, and is a few tens of entries off.
const HINT_SHIFT: u32 = 16;
/// One per this many costs 0.008 bits each, and nearly always leads to the right bucket of marks.
const CLOSE_HINT_SHIFT: u32 = 13;
const CORRECTIONS: u32 = 4;

/// The shape of the encoding, known from the histogram alone.
pub(super) struct Plan {
    pub filter: Filter,
    pub outliers: u64,
    len: u64,
    raises: u64,
    drops: u64,
}

impl Plan {
    pub fn new(histogram: &Histogram) -> Self {
        let (usual, len) = (histogram.usual(), histogram.len);
        // The histogram counts only small values one by one, so a large one has no neighbours.
        let reach = if Histogram::counts_exactly(usual.saturating_add(MAX_MARKS_PER_VALUE)) {
            MAX_MARKS_PER_VALUE
        } else {
            0
        };
        let entries = |low: u32, high: u32| (low..=high).map(|value| histogram.count(value)).sum::<u64>();
        let marks = |low: u32, high: u32| {
            (low..=high).map(|value| histogram.count(value) * u64::from(value.abs_diff(usual))).sum::<u64>()
        };
        let [low, high] = [usual.saturating_sub(reach), usual + reach]
            .map(|bound| if marks(bound.min(usual), bound.max(usual)) <= len / RARE { usual } else { bound });
        let (filter, outliers) = (Filter { min: low, max: high, filler: usual }, len - entries(low, high));
        Self { filter, outliers, len, raises: marks(usual, high), drops: marks(low, usual) }
    }

    fn fits(&self) -> bool {
        self.raises.max(self.drops) <= u32::MAX.into()
    }

    /// Roughly the size.
    pub fn bits(&self) -> u64 {
        let lists = positions::bits(self.len, self.raises) + positions::bits(self.len, self.drops);
        if self.fits() { lists + BITS_PER_OUTLIER * self.outliers } else { u64::MAX }
    }

    /// The sum of the body.
    pub fn total(&self) -> u64 {
        u64::from(self.filter.filler)
            .wrapping_mul(self.len)
            .wrapping_add(self.raises)
            .wrapping_sub(self.drops)
    }

    pub fn encode(&self, body: &dyn Stream, favour: Favour, out: &mut Writer) -> Result<()> {
        let (&Self { len, raises, drops, .. }, usual) = (self, self.filter.filler);
        if !self.fits() {
            fail!(
                Unsupported,
                "SPARSE holds fewer than 2^32 units above its usual value and below, not {raises} and {drops}"
            );
        }
        // Hint h is the position that holds unit h << shift of the sum.
        let spacing =
            if favour == Favour::Both && raises + drops > 0 { CLOSE_HINT_SHIFT } else { HINT_SHIFT };
        let shift = (self.total() / ((len >> spacing) + 1)).max(1).saturating_mul(3).ilog2() - 1;
        let hint_count = (self.total() >> shift).max(len >> HINT_SHIFT) as usize + 2;
        let mut hints = memory::with_capacity(hint_count)?;
        let (mut added, mut sum) = (0, 0);
        // Takes in the values before position `end`, which are all `value`.
        let mut add_up_to = |end: u64, value: u32| {
            let after = sum + u64::from(value) * (end - added);
            while u128::from(after) > (hints.len() as u128) << shift {
                hints.push(added + (((hints.len() as u64) << shift) - sum) / u64::from(value));
            }
            (added, sum) = (end, after);
        };
        let mut lists = [PositionsBuilder::default(), PositionsBuilder::default()];
        body.each_unusual(usual, |position, value| {
            add_up_to(position, usual);
            add_up_to(position + 1, value);
            (0..value.abs_diff(usual)).try_for_each(|_| lists[usize::from(value < usual)].push(position))
        })?;
        add_up_to(len, usual);
        hints.resize(hint_count, len);
        out.number(usual.into())?;
        lists.into_iter().try_for_each(|list| list.write(len, out))?;
        out.number(shift.into())?;
        out.array(&hints)
    }
}

#[derive(Clone)]
pub(crate) struct Sparse {
    usual: u64,
    raises: Positions,
    drops: Positions,
    /// Whether there are no drops, and nearly all buckets of raises are empty.
    has_rare_raises: bool,
    hint_shift: u32,
    hint_mask: u64,
    hints: Words,
}

impl Body for Sparse {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let usual = from.number_up_to(u32::MAX.into(), "the usual value")?;
        let (raises, drops) = (Positions::open(from)?, Positions::open(from)?);
        let (hint_shift, hints) =
            (from.part("search hints").number_up_to(63, "the hint shift")? as u32, from.array()?);
        from.require(hints.len() > len >> HINT_SHIFT, "the hints do not match the length")?;
        let has_rare_raises = drops.is_empty() && raises.is_rare();
        Ok(Self { usual, raises, drops, has_rare_raises, hint_shift, hint_mask: low_bits(hint_shift), hints })
    }
}

/// `LISTS` is what is known at compile time; see [`quick`].
impl Sparse {
    /// The raises or the drops, if there are any.
    #[inline(always)]
    fn list<const LISTS: u8>(&self, which: u8) -> Option<&Positions> {
        let list = if which == RAISES { &self.raises } else { &self.drops };
        (LISTS == which || LISTS == ANY && !list.is_empty()).then_some(list)
    }

    #[inline(always)]
    fn each_list<const LISTS: u8>(&self, mut visit: impl FnMut(&Positions, u8)) {
        if let Some(list) = self.list::<LISTS>(RAISES) {
            visit(list, RAISES);
        }
        if let Some(list) = self.list::<LISTS>(DROPS) {
            visit(list, DROPS);
        }
    }

    /// The sums at `positions`, where `count` gives a list's marks before each.
    #[inline(always)]
    fn sums<const LISTS: u8, const N: usize>(
        &self,
        positions: [u64; N],
        mut count: impl FnMut(&Positions) -> [u64; N],
    ) -> [u64; N] {
        let mut sums = positions.map(|i| if LISTS == ANY { self.usual.wrapping_mul(i) } else { i });
        self.each_list::<LISTS>(
            #[inline(always)]
            |list, which| {
                for (sum, marks) in sums.iter_mut().zip(count(list)) {
                    *sum = if which == RAISES { sum.wrapping_add(marks) } else { sum.wrapping_sub(marks) };
                }
            },
        );
        sums
    }

    /// Where unit `j` of the sum would be if the values between two hints were even, for a usual value of 1.
    #[inline(always)]
    fn guess(&self, j: u64) -> Option<u64> {
        let start = (j >> self.hint_shift) as usize % (1 << 48) * 8;
        let hints = self.hints.bytes().get(start..start + 16)?.as_chunks().0;
        let (low, high) = (u64::from_le_bytes(hints[0]), u64::from_le_bytes(hints[1]));
        let share = high.wrapping_sub(low).wrapping_mul(j & self.hint_mask) >> self.hint_shift;
        Some(low.wrapping_add(share))
    }

    #[inline(always)]
    fn pair<const LISTS: u8>(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        self.sums::<LISTS, 2>(
            [i, later],
            #[inline(always)]
            |list| list.count_pair(cpu, i, later).into(),
        )
        .into()
    }
}

impl PartialSums for Sparse {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        self.sums::<ANY, 1>(
            [i],
            #[inline(always)]
            |list| [list.count_below(cpu, i)],
        )[0]
    }

    #[inline(always)]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        self.pair::<ANY>(cpu, i, later)
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        let hint = j >> self.hint_shift;
        let (mut low, mut high) = (self.hints.get(hint), self.hints.get(hint.wrapping_add(1)));
        let share = (u128::from(high.wrapping_sub(low)) * u128::from(j & self.hint_mask)) >> self.hint_shift;
        let (mut guess, mut round) =
            (low.wrapping_add(share as u64), if self.usual == 1 { 0 } else { CORRECTIONS });
        while low < high {
            let i = guess.clamp(low, high - 1);
            let (before, after) = self.sum_pair(cpu, i, i + 1);
            if j < before {
                (high, guess) = (i.saturating_sub(1), i.wrapping_sub(before - j));
            } else if j >= after {
                (low, guess) = (i + 1, (i + 1).wrapping_add(j - after));
            } else {
                return i;
            }
            round += 1;
            if round > CORRECTIONS {
                guess = low.midpoint(high);
            }
        }
        low
    }

    fn read(&self, _cpu: impl Cpu, start: u64, values: &mut [u32]) {
        values.fill(self.usual as u32);
        self.each_list::<ANY>(|list, which| {
            let change = if which == RAISES { 1 } else { -1 };
            list.each_near(start..start + values.len() as u64, |position| {
                if let Some(value) = values.get_mut(position.wrapping_sub(start) as usize) {
                    *value = value.wrapping_add_signed(change);
                }
            });
        });
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        self.each_list::<ANY>(|list, _| list.prefetch_record(i));
    }
}
