//! WAVELET_HASH: the wavelet tree, searched through a monotone minimal perfect hash.
//!
//! The hash maps each partial sum to the last position that has it. `search(j)` hashes `j`,
//! `j - 1` and so on, until a `sum` confirms that the number was a partial sum. If four tries
//! fail, the values there are large, and it searches as WAVELET does.
//!
//! The tree's sampled sums cut the keys into groups. Within a group, a straight line predicts the
//! position, and a retrieval structure gives the error without storing the keys (as in LeMonHash,
//! by Ferragina, Lehmann, Sanders and Vinciguerra). That structure is a *ribbon* (Dillinger and
//! Walzer): each bit of the error is the parity of some stored bits that the key's hash selects.
//!
//! Space: the tree, and per entry the bits of its group's largest error.

use super::{Tree, encode_tree};
use crate::{
    Result,
    bits::{BitBuffer, Cpu, Packed, TwoLevel, low_bits, width_of},
    store::{
        Reader, Words, Writer,
        memory::{self, Grow},
    },
    sums::{PartialSums, histogram::Histogram, patched::Body, stream::Stream},
};

/// The entries between two sampled sums. Four times as many would widen each error by a bit.
const GROUP: u64 = 256;
/// Enough for every degree of a DNA graph.
const TRIES: u64 = 4;
/// The bits that one load yields.
const BAND: u64 = 57;
/// A group's shape is its least error, plus `GROUP`, above the width of its errors.
const WIDTH_BITS: u32 = 4;

/// Where in a group the partial sum `key` would be if all its values were equal.
#[inline(always)]
fn predict(key: u64, group_sum: u64) -> u64 {
    key.wrapping_mul(GROUP) / group_sum.max(1)
}

/// The first of a key's slots among `slots`, and which from there on count. A group that cannot be
/// solved gets one more slot, and with it a new hash.
#[inline(always)]
fn equation(key: u64, slots: u64) -> (u64, u64) {
    let mix = |word: u64| {
        let product = u128::from(word ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let (hash, band) = (mix(mix(key) ^ slots), slots.min(BAND));
    (((u128::from(hash) * u128::from(slots - band + 1)) >> 64) as u64, mix(hash) & low_bits(band as u32) | 1)
}

/// A number per slot, such that each key's slots XOR to its value; by Gaussian elimination.
fn solve(entries: &[(u64, u64)], slots: u64) -> Option<Vec<u64>> {
    let mut rows = vec![(0u64, 0); slots as usize];
    for &(key, mut value) in entries {
        let (start, mut mask) = equation(key, slots);
        let mut slot = start as usize;
        while mask != 0 && rows[slot].0 != 0 {
            (mask, value) = (mask ^ rows[slot].0, value ^ rows[slot].1);
            let skip = mask.trailing_zeros() % 64;
            (slot, mask) = (slot + skip as usize, mask >> skip);
        }
        match (mask, value) {
            (0, 0) => {}
            (0, _) => return None,
            row => rows[slot] = row,
        }
    }
    let (mut solution, mut planes) = (vec![0; rows.len()], [0u64; 16]);
    let width = width_of(entries.iter().fold(0, |all, entry| all | entry.1)) as usize;
    for (number, &(mask, value)) in solution.iter_mut().zip(&rows).rev() {
        for (bit, later) in planes[..width].iter_mut().enumerate() {
            *later = *later << 1 | (value >> bit ^ u64::from((*later << 1 & mask).count_ones())) & 1;
            *number |= (*later & 1) << bit;
        }
    }
    Some(solution)
}

#[derive(Default)]
struct Encoder {
    /// The current group's keys, each with its error plus `GROUP`.
    entries: Vec<(u64, u64)>,
    shapes: Vec<u64>,
    pointers: Vec<u64>,
    planes: BitBuffer,
}

impl Encoder {
    fn end_group(&mut self) -> Result<()> {
        let min = self.entries.iter().map(|entry| entry.1).min().unwrap_or(0);
        self.entries.iter_mut().for_each(|entry| entry.1 -= min);
        let width = width_of(self.entries.iter().fold(0, |all, entry| all | entry.1));
        self.shapes.try_push(min << WIDTH_BITS | u64::from(width))?;
        self.pointers.try_push(self.planes.len())?;
        if width > 0 {
            let solution = (self.entries.len() as u64 + 3..).find_map(|slots| solve(&self.entries, slots));
            for (bit, numbers) in (0..width)
                .flat_map(|bit| solution.iter().flat_map(|all| all.chunks(32)).map(move |n| (bit, n)))
            {
                let word = numbers.iter().rev().fold(0, |word, number| word << 1 | number >> bit & 1);
                self.planes.push(word, numbers.len() as u32)?;
            }
        }
        self.entries.clear();
        Ok(())
    }
}

pub(in crate::sums) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<()> {
    let sums = encode_tree::<GROUP>(values, histogram, out)?;
    let (mut encoder, mut key) =
        (Encoder { entries: memory::with_capacity(GROUP as usize)?, ..Encoder::default() }, 0);
    values.each(|position, value| {
        let (group, offset) = ((position / GROUP) as usize, position % GROUP);
        if value > 0 {
            encoder.entries.push((key, GROUP + offset - predict(key, sums[group + 1] - sums[group])));
        }
        key = if offset == GROUP - 1 { encoder.end_group().map(|()| 0)? } else { key + u64::from(value) };
        Ok(())
    })?;
    encoder.end_group()?;
    encoder.pointers.try_push(encoder.planes.len())?;
    Packed::encode(&encoder.shapes, out)?;
    TwoLevel::encode(&encoder.pointers, out)?;
    encoder.planes.write(out)
}

#[derive(Clone)]
pub(crate) struct Hashed {
    tree: Tree<GROUP>,
    shapes: Packed,
    pointers: TwoLevel,
    /// Per group and bit of the error, a bit per slot.
    planes: Words,
}

impl Body for Hashed {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        Ok(Self {
            tree: Tree::open(from, len)?,
            shapes: Packed::open(from.part("perfect hash"))?,
            pointers: TwoLevel::open(from, len / GROUP + 2)?,
            planes: from.array()?,
        })
    }
}

impl Hashed {
    /// The offset in `group` at which the sum has grown by `key`, if there is one; else anything.
    #[inline(always)]
    fn hash(&self, group: u64, key: u64, group_sum: u64) -> u64 {
        let (shape, pointer) = (self.shapes.get(group), self.pointers.get(group));
        let width = shape & low_bits(WIDTH_BITS);
        let slots = self.pointers.get(group.wrapping_add(1)).wrapping_sub(pointer) / width.max(1);
        let (start, mask) = equation(key, slots);
        let error = (0..width).fold(0, |error, bit| {
            let plane = self.planes.bits_from(pointer.wrapping_add(bit * slots).wrapping_add(start));
            error | u64::from((plane & mask).count_ones() & 1) << bit
        });
        predict(key, group_sum).wrapping_add(error + (shape >> WIDTH_BITS)) % GROUP
    }
}

impl PartialSums for Hashed {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        self.tree.sum(cpu, i)
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        let group = self.tree.samples.find(j);
        let base = self.tree.samples.before(group);
        let (units, group_sum) =
            (j.wrapping_sub(base), self.tree.samples.before(group.wrapping_add(1)).wrapping_sub(base));
        for key in (units.saturating_sub(TRIES - 1)..=units).rev() {
            let i = group.wrapping_mul(GROUP) | self.hash(group, key, group_sum);
            // The first try usually hits, so a finger would cost more to set up than it saves.
            let sum = cpu.enter(
                #[inline(always)]
                || self.tree.sum(cpu, i.min(self.tree.len)),
            );
            if sum.wrapping_sub(base) == key {
                return i;
            }
        }
        self.tree.search_group(cpu, group, j)
    }
}
