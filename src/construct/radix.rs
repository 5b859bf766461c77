//! Sorts by the leading bits of the items, and compares only those that share them.
//!
//! A long slice is distributed into 256 buckets in place, by the swaps of Skarupke's ska sort. One that fits the cache
//! is distributed through a buffer into more buckets than it has items, which leaves insertion little to do. The crates
//! that do this allocate as much again as they sort, and abort if they cannot.

use crate::{Result, store::memory::Grow};

/// Up to so many items are only compared.
const FEW: usize = 24;
/// The largest slice that goes through the buffer. With that and its counts, it fits the second-level cache.
const BUFFER_BYTES: usize = 128 << 10;

pub(super) struct Radix<T> {
    buffer: Vec<T>,
    /// Where each bucket of a short slice starts, and then ends.
    bounds: Vec<u16>,
}

impl<T: Copy + Ord> Radix<T> {
    pub fn new() -> Self {
        Self { buffer: Vec::new(), bounds: Vec::new() }
    }

    /// `radix_key` must never fall as the items rise.
    pub fn sort(&mut self, items: &mut [T], radix_key: impl Fn(&T) -> u64 + Copy) -> Result<()> {
        let Some(first) = items.first().map(radix_key) else { return Ok(()) };
        let varying = items.iter().fold(0, |any, item| any | radix_key(item) ^ first);
        if items.len() <= FEW || varying == 0 {
            items.sort_unstable();
            return Ok(());
        }
        let shared = varying.leading_zeros();
        if items.len() <= (BUFFER_BYTES / size_of::<T>()).min(1 << 14) {
            return self.sort_short(items, shared, radix_key);
        }
        let mut start = 0;
        for end in distribute_in_place(items, |item| (radix_key(item) << shared >> 56) as u8) {
            self.sort(&mut items[start..end], radix_key)?;
            start = end;
        }
        Ok(())
    }

    /// The leads of the items have their first `shared` bits in common.
    fn sort_short(
        &mut self,
        items: &mut [T],
        shared: u32,
        radix_key: impl Fn(&T) -> u64 + Copy,
    ) -> Result<()> {
        let bits = items.len().ilog2() + 2;
        let bucket = |item: &T| (radix_key(item) << shared >> (64 - bits)) as usize;
        self.bounds.clear();
        self.bounds.try_grow(1 << bits)?;
        self.bounds.resize(1 << bits, 0);
        self.buffer.clear();
        self.buffer.try_extend(items)?;
        let bounds = &mut self.bounds[..];
        items.iter().for_each(|item| bounds[bucket(item)] += 1);
        let largest = bounds.iter().fold(0, |largest, &len| len.max(largest));
        start_buckets(bounds);
        for item in &self.buffer {
            let next = &mut bounds[bucket(item)];
            items[usize::from(*next)] = *item;
            *next += 1;
        }
        if usize::from(largest) > FEW {
            self.sort_crowded(items, bucket, radix_key)?;
        }
        insert_each(items);
        Ok(())
    }

    /// Sorts the buckets that have more than a few items.
    fn sort_crowded(
        &mut self,
        items: &mut [T],
        bucket: impl Fn(&T) -> usize,
        radix_key: impl Fn(&T) -> u64 + Copy,
    ) -> Result<()> {
        let mut start = 0;
        while let Some(later) = items.get(start + FEW / 2) {
            let own = bucket(later);
            if bucket(&items[start]) != own {
                start += FEW / 2;
                continue;
            }
            let first = start - items[..start].iter().rev().take_while(|item| bucket(item) == own).count();
            start += items[start..].iter().take_while(|item| bucket(item) == own).count();
            self.sort(&mut items[first..start], radix_key)?;
        }
        Ok(())
    }
}

/// From each bucket's length to its start, four at a time. They add up to less than 2^16.
fn start_buckets(lens: &mut [u16]) {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let mut before = 0u64;
    for four in lens.as_chunks_mut::<4>().0 {
        let own = four.iter().rev().fold(0, |word, &len| word << 16 | u64::from(len));
        let ends = own.wrapping_mul(EACH);
        let starts = ends - own + before;
        *four = [0, 16, 32, 48].map(|shift| (starts >> shift) as u16);
        before += (ends >> 48) * EACH;
    }
}

/// An insertion sort, in which a move by one place takes no branch.
fn insert_each<T: Copy + Ord>(items: &mut [T]) {
    let Some(mut greatest) = items.first().copied() else { return };
    for index in 1..items.len() {
        let item = items[index];
        let lesser;
        (lesser, greatest) =
            std::hint::select_unpredictable(item < greatest, (item, greatest), (greatest, item));
        let mut place = index - 1;
        while place > 0 && lesser < items[place - 1] {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = lesser;
    }
    items[items.len() - 1] = greatest;
}

/// Gives the end of each bucket.
fn distribute_in_place<T>(items: &mut [T], bucket: impl Fn(&T) -> u8) -> [usize; 256] {
    let mut ends = [0; 256];
    items.iter().for_each(|item| ends[usize::from(bucket(item))] += 1);
    let mut next = [0; 256];
    let mut total = 0;
    for (next, end) in next.iter_mut().zip(&mut ends) {
        *next = total;
        total += *end;
        *end = total;
    }
    // Each swap puts one item in its place. What it brings back waits for a later round, so swaps overlap.
    while next != ends {
        for own in 0..256 {
            for index in next[own]..ends[own] {
                let place = &mut next[usize::from(bucket(&items[index]))];
                crate::bits::cpu::prefetch(
                    items.as_ptr().wrapping_add(*place).cast::<u8>().wrapping_add(128),
                );
                items.swap(index, *place);
                *place += 1;
            }
        }
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_comparing_however_the_items_are_spread() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut radix = Radix::new();
        let spreads: [fn(u64) -> u64; 6] =
            [|x| x, |x| x % 3, |x| x >> (x % 64), |x| x & 0xf000_00f0_0000_f00f, |x| 1 << (x % 64), |_| 7];
        for len in [0, 1, 2, FEW, FEW + 1, 1000, 1 << 13, (1 << 13) + 1, 100_000] {
            for spread in spreads {
                let mut items = Vec::from_iter((0..len).map(|_| (spread(rng.u64(..)), rng.u64(..4))));
                let mut expected = items.clone();
                expected.sort();
                radix.sort(&mut items, |item| item.0).unwrap();
                assert!(items == expected, "{len} items");
            }
        }
    }
}
