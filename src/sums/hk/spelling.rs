//! How the values of one block are written, in the dictionary or outside it.
//!
//! Each block takes the shorter of two *forms*, at the width that its own values need:
//!
//! - a *list* of the places and values that differ from the sequence's usual value;
//! - *planes*: the lowest bit of every value, then the next bit of every value, and so on.
//!
//! Counting the ones of each plane does the job of Lemma 2's universal table.

use crate::{
    bits::{load, low_bits, width_of},
    store::Words,
};
use std::hint::select_unpredictable;

pub(super) const MAX_BLOCK_LEN: u64 = 128;
/// A longer list would be slower to go through than planes.
const MAX_LISTED: u64 = 23;
/// The values of a plane that one load yields.
const CHUNK: u64 = 32;

/// What the blocks of a sequence share.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub len: u64,
    pub usual: u64,
    place_bits: u64,
}

impl Shape {
    pub fn new(len: u64, usual: u64) -> Self {
        Self { len, usual, place_bits: width_of(len - 1).into() }
    }
}

/// From the lowest bit: 6 for the width of a value, 2 for a base that is added to each, and 5 for the
/// length of the list, which are all ones for planes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Form(pub u16);

impl Form {
    const PLANES: u64 = 31;

    /// The form of a block, and its sum.
    pub fn of(values: &[u32], shape: Shape) -> (Self, u64) {
        let usual = shape.usual as u32;
        let new = |listed: u64, min: u32, max: u32| {
            let base = min.min(3).min(max);
            Self((listed << 8) as u16 | (base << 6 | width_of((max - base).into())) as u16)
        };
        let listed = values.iter().map(|&value| u32::from(value != usual)).sum::<u32>().into();
        if listed == 0 {
            return (new(0, 0, 0), shape.len * shape.usual);
        }
        let (mut min, mut max, mut sum) = (u32::MAX, 0, 0);
        for &value in values {
            min = min.min(if value == usual { u32::MAX } else { value });
            max = max.max(if value == usual { 0 } else { value });
            sum += u64::from(value);
        }
        let planes = match listed < shape.len {
            true => new(Self::PLANES, min.min(usual), max.max(usual)),
            false => new(Self::PLANES, min, max),
        };
        let list = (listed <= MAX_LISTED).then(|| new(listed, min, max));
        (list.filter(|list| list.bits(shape) < planes.bits(shape)).unwrap_or(planes), sum)
    }

    #[inline(always)]
    fn width(self) -> u64 {
        u64::from(self.0 % 64)
    }

    #[inline(always)]
    fn base(self) -> u64 {
        u64::from(self.0 >> 6 & 3)
    }

    /// The length of the list, or none for planes.
    #[inline(always)]
    fn listed(self) -> Option<u64> {
        Some(u64::from(self.0 >> 8 & 31)).filter(|&listed| listed != Self::PLANES)
    }

    /// The length of a spelling.
    #[inline(always)]
    pub fn bits(self, shape: Shape) -> u64 {
        self.listed().map_or(shape.len * self.width(), |listed| listed * (shape.place_bits + self.width()))
    }

    /// Hands `push` the spelling of a block of this form, as fields and their widths.
    pub fn spell(self, values: &[u32], shape: Shape, mut push: impl FnMut(u64, u64)) {
        if let Some(listed) = self.listed() {
            let unusual = (0..).zip(values).filter(|&(_, &value)| u64::from(value) != shape.usual);
            for (place, &value) in unusual.take(listed as usize) {
                let item = (u64::from(value) - self.base()) << shape.place_bits | place;
                push(item, shape.place_bits + self.width());
            }
            return;
        }
        for plane in 0..self.width() {
            for chunk in values.chunks(CHUNK as usize) {
                let bit = |&value: &u32| (value - self.base() as u32) >> plane & 1;
                let bits = chunk.iter().rev().fold(0, |bits, value| bits << 1 | bit(value));
                push(bits.into(), chunk.len() as u64);
            }
        }
    }
}

/// A stored block.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub shape: Shape,
    pub form: Form,
    pub words: &'a Words,
    pub start: u64,
}

impl Spelling<'_> {
    /// The place and the value of an item of a list.
    #[inline(always)]
    fn item(self, index: u64) -> (u64, u64) {
        let (place_bits, width) = (self.shape.place_bits, self.form.width());
        let item = load::bits(self.words, self.start.wrapping_add(index * (place_bits + width)));
        (item & low_bits(place_bits as u32), (item >> place_bits & low_bits(width as u32)) + self.form.base())
    }

    /// The sum of `count` values of planes from `place` on, for a chunk at most.
    #[inline(always)]
    fn total(self, place: u64, count: u64) -> u64 {
        let (mut total, mut start, mut weight) =
            (count * self.form.base(), self.start.wrapping_add(place), 1u64);
        // Counting by the weight keeps the compiler from unrolling a loop of two or three rounds.
        while weight >> self.form.width() == 0 {
            let ones = (load::bits(self.words, start) & low_bits(count as u32)).count_ones();
            total = total.wrapping_add(weight.wrapping_mul(ones.into()));
            (start, weight) = (start.wrapping_add(self.shape.len), weight << 1);
        }
        total
    }

    /// The first `count` values added up.
    #[inline(always)]
    pub fn sum(self, count: u64) -> u64 {
        if let Some(listed) = self.form.listed() {
            return (0..listed).fold(count * self.shape.usual, |sum, index| {
                let (place, value) = self.item(index);
                sum.wrapping_add(select_unpredictable(place < count, value.wrapping_sub(self.shape.usual), 0))
            });
        }
        let (mut sum, mut place) = (0u64, 0);
        while place + CHUNK < count {
            (sum, place) = (sum.wrapping_add(self.total(place, CHUNK)), place + CHUNK);
        }
        sum.wrapping_add(self.total(place, count - place))
    }

    /// How many values add up to `units` at most, which is less than all do.
    #[inline(always)]
    pub fn search(self, mut units: u64) -> u64 {
        let (Shape { len, usual, .. }, mut passed) = (self.shape, 0);
        if let Some(listed) = self.form.listed() {
            for index in 0..listed {
                let (place, value) = self.item(index);
                let Some(left) = units.checked_sub(place.wrapping_sub(passed).wrapping_mul(usual)) else {
                    break;
                };
                let Some(left) = left.checked_sub(value) else { return place };
                (passed, units) = (place + 1, left);
            }
            return passed.wrapping_add(if usual <= 1 { units } else { units / usual });
        }
        while passed + CHUNK < len
            && let Some(left) = units.checked_sub(self.total(passed, CHUNK))
        {
            (passed, units) = (passed + CHUNK, left);
        }
        let max = (len - passed).min(CHUNK) - 1;
        let (mut fit, mut step) = (0, 1 << width_of(max) >> 1);
        while step > 0 {
            let more = max.min(fit + step);
            (fit, step) = (select_unpredictable(self.total(passed, more) <= units, more, fit), step / 2);
        }
        passed + fit
    }

    /// Fills `values` with those from place `first` on.
    #[inline(always)]
    pub fn read(self, first: u64, values: &mut [u32]) {
        let Some(listed) = self.form.listed() else {
            return (first..).zip(values).for_each(|(place, value)| *value = self.total(place, 1) as u32);
        };
        values.fill(self.shape.usual as u32);
        for (place, value) in (0..listed).map(|index| self.item(index)) {
            if let Some(slot) = values.get_mut(place.wrapping_sub(first) as usize) {
                *slot = value as u32;
            }
        }
    }
}
