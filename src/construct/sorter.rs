//! Sorts and counts more items than fit in memory: an external merge sort.
//!
//! Whenever its room is full, the sorter writes the distinct items, in order and with their counts,
//! to a file of its own. These runs are merged as they are read back. So n items take O(n log n)
//! time however they are spread, and no more than the room, a quarter of it again, and 256 KB.

use super::{
    radix::Radix,
    spool::{SpillFile, Spool},
};
use crate::{
    Result,
    store::memory::{self, Grow},
};
use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

/// Runs are read and written in blocks of this size. Larger ones would mean fewer system calls,
/// but fewer runs merged at once.
const BLOCK_BYTES: usize = 8 << 10;
/// Even the smallest room merges this many runs at once.
const MIN_WAYS: usize = 8;
/// Groups are handed over together until they have this many items.
const STRETCH: usize = 4096;
/// An item that occurred more often is written several times.
type Count = u32;

/// What a [`Sorter`] sorts. The items of a group must be neighbours in the order, and few of them
/// may differ.
pub(super) trait Item: Copy + Ord {
    const BYTES: usize;
    fn write(&self, bytes: &mut [u8]);
    fn parse(bytes: &[u8]) -> Self;
    fn same_group(&self, other: &Self) -> bool;
    /// The 64 bits that decide its order first, given that all items start with `unused_bits` zeros.
    fn radix_key(&self, unused_bits: u32) -> u64;
}

pub(super) struct Sorter<'a, T> {
    items: Vec<T>,
    /// The most items to hold.
    room: usize,
    unused_bits: u32,
    radix: Radix<T>,
    file: SpillFile,
    spool: &'a Spool,
    /// Stretches of the file; the last is at its end.
    runs: Vec<Range<u64>>,
}

impl<'a, T: Item> Sorter<'a, T> {
    const ENTRY_BYTES: usize = T::BYTES + size_of::<Count>();

    pub fn new(sort_budget: usize, unused_bits: u32, spool: &'a Spool) -> Self {
        let room = (sort_budget / size_of::<T>()).max(1);
        let radix = Radix::new();
        Self {
            items: Vec::new(),
            room,
            unused_bits,
            radix,
            file: SpillFile::default(),
            spool,
            runs: Vec::new(),
        }
    }

    /// Forgets the items, but keeps the memory and the file.
    pub fn clear(&mut self) {
        self.items.clear();
        self.runs.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<()> {
        if self.items.len() == self.room {
            self.spill()?;
        }
        self.items.try_push(item)
    }

    #[inline(always)]
    pub fn extend(&mut self, mut items: impl ExactSizeIterator<Item = T>) -> Result<()> {
        if items.len() > self.room - self.items.len() {
            return items.try_for_each(|item| self.push(item));
        }
        // Sizes that are powers of two leave the heap holes that the next blobs fill.
        let len = self.items.len();
        self.items.try_grow((len + items.len()).next_power_of_two().min(self.room) - len)?;
        self.items.extend(items);
        Ok(())
    }

    fn sort(&mut self) -> Result<()> {
        let unused_bits = self.unused_bits;
        self.radix.sort(&mut self.items, move |item| item.radix_key(unused_bits))
    }

    #[cold]
    fn spill(&mut self) -> Result<()> {
        self.sort()?;
        let mut distinct = self.items.chunk_by(T::eq).flat_map(|same| same.chunks(Count::MAX as usize));
        let run = self.write_run(|| Ok(distinct.next().map(|same| (same[0], same.len() as Count))))?;
        self.items.clear();
        self.runs.try_push(run)
    }

    fn write_run(&self, mut next: impl FnMut() -> Result<Option<(T, Count)>>) -> Result<Range<u64>> {
        let start = self.runs.last().map_or(0, |run| run.end);
        let (mut block, mut end) = ([0; BLOCK_BYTES], start);
        loop {
            let mut len = 0;
            for entry in block.chunks_exact_mut(Self::ENTRY_BYTES) {
                let Some((item, count)) = next()? else { break };
                item.write(&mut entry[..T::BYTES]);
                entry[T::BYTES..].copy_from_slice(&count.to_ne_bytes());
                len += Self::ENTRY_BYTES;
            }
            if len == 0 {
                return Ok(start..end);
            }
            self.file.write(&block[..len], end, self.spool)?;
            end += len as u64;
        }
    }

    /// The items in order, a group at a time.
    pub fn groups(&mut self) -> Result<Groups<'_, T>> {
        if self.runs.is_empty() {
            self.sort()?;
            return Ok(Groups { rest: &self.items, merge: None });
        }
        self.spill()?;
        let ways = (self.room * size_of::<T>() / 4 / BLOCK_BYTES).max(MIN_WAYS);
        let mut first = 0;
        while self.runs.len() - first > ways {
            let count = ways.min(self.runs.len() - first - ways + 1);
            let mut merge = Merge::new(self, first..first + count)?;
            let run = self.write_run(|| merge.next())?;
            self.runs.try_push(run)?;
            first += count;
        }
        Ok(Groups { rest: &[], merge: Some(Merge::new(self, first..self.runs.len())?) })
    }
}

/// How far a run has been read.
struct Cursor {
    unread: Range<u64>,
    block: Vec<u8>,
    used: usize,
}

struct Merge<'a, T> {
    sorter: &'a Sorter<'a, T>,
    cursors: Vec<Cursor>,
    /// Each unfinished run's next item, its count, and the run's number.
    heads: BinaryHeap<Reverse<(T, Count, u32)>>,
    /// The latest group.
    items: Vec<T>,
    counts: Vec<u64>,
}

impl Cursor {
    #[inline(always)]
    fn next<T: Item>(&mut self, sorter: &Sorter<T>) -> Result<Option<(T, Count)>> {
        let width = Sorter::<T>::ENTRY_BYTES;
        if self.used == self.block.len() {
            if self.unread.is_empty() {
                return Ok(None);
            }
            let len = (self.unread.end - self.unread.start).min((BLOCK_BYTES / width * width) as u64);
            self.block.resize(len as usize, 0);
            sorter.file.read(&mut self.block, self.unread.start, sorter.spool)?;
            (self.unread.start, self.used) = (self.unread.start + len, 0);
        }
        let entry = &self.block[self.used..][..width];
        self.used += width;
        Ok(entry.split_last_chunk().map(|(item, count)| (T::parse(item), Count::from_ne_bytes(*count))))
    }
}

impl<'a, T: Item> Merge<'a, T> {
    fn new(sorter: &'a Sorter<T>, runs: Range<usize>) -> Result<Self> {
        let (mut cursors, mut heads) =
            (memory::with_capacity(runs.len())?, memory::with_capacity(runs.len())?);
        for (number, run) in (0..).zip(&sorter.runs[runs]) {
            let mut cursor =
                Cursor { unread: run.clone(), block: memory::with_capacity(BLOCK_BYTES)?, used: 0 };
            heads.extend(cursor.next(sorter)?.map(|(item, count)| Reverse((item, count, number))));
            cursors.push(cursor);
        }
        Ok(Self { sorter, cursors, heads: heads.into(), items: Vec::new(), counts: Vec::new() })
    }

    #[inline(always)]
    fn next(&mut self) -> Result<Option<(T, Count)>> {
        let Some(mut smallest) = self.heads.peek_mut() else { return Ok(None) };
        let (item, count, run) = smallest.0;
        match self.cursors[run as usize].next(self.sorter)? {
            Some((item, count)) => smallest.0 = (item, count, run),
            None => drop(std::collections::binary_heap::PeekMut::pop(smallest)),
        }
        Ok(Some((item, count)))
    }

    fn next_group(&mut self) -> Result<Option<Group<'_, T>>> {
        self.items.clear();
        self.counts.clear();
        while let Some((item, count)) = self.next()? {
            match self.counts.last_mut().filter(|_| self.items.last() == Some(&item)) {
                Some(total) => *total += u64::from(count),
                None => {
                    self.items.push(item);
                    self.counts.push(count.into());
                }
            }
            if !self.heads.peek().is_some_and(|Reverse((next, ..))| next.same_group(&item)) {
                return Ok(Some(Group { items: &self.items, counts: &self.counts }));
            }
        }
        Ok(None)
    }
}

pub(super) struct Groups<'a, T> {
    rest: &'a [T],
    merge: Option<Merge<'a, T>>,
}

impl<T: Item> Groups<'_, T> {
    /// The first item of the next group.
    #[inline(always)]
    pub fn peek(&self) -> Option<&T> {
        match &self.merge {
            Some(merge) => merge.heads.peek().map(|Reverse((item, ..))| item),
            None => self.rest.first(),
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Group<'_, T>>> {
        if let Some(merge) = &mut self.merge {
            return merge.next_group();
        }
        let Some(items) = self.rest.chunk_by(T::same_group).next() else { return Ok(None) };
        self.rest = &self.rest[items.len()..];
        Ok(Some(Group { items, counts: &[] }))
    }

    /// The next few groups as one, which [`Group::split`] parts again.
    pub fn next_stretch(&mut self) -> Result<Option<Group<'_, T>>> {
        if let Some(merge) = &mut self.merge {
            return merge.next_group();
        }
        let Some(last) = self.rest.len().min(STRETCH).checked_sub(1) else { return Ok(None) };
        let more = self.rest[last..].iter().take_while(|item| item.same_group(&self.rest[last])).count();
        let items;
        (items, self.rest) = self.rest.split_at(last + more);
        Ok(Some(Group { items, counts: &[] }))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Group<'a, T> {
    /// At least one. Equal items may be listed once or several times.
    pub items: &'a [T],
    /// Empty if each stands for itself alone.
    counts: &'a [u64],
}

impl<'a, T: Item> Group<'a, T> {
    /// The groups of a stretch. One that has counts is a single group.
    #[inline(always)]
    pub fn split(self) -> impl Iterator<Item = Self> {
        self.items.chunk_by(T::same_group).map(move |items| Self { items, counts: self.counts })
    }

    /// Each of the items, and the number of occurrences that it stands for.
    pub fn counted(self) -> impl Iterator<Item = (&'a T, u64)> {
        self.items.iter().zip(self.counts.iter().copied().chain(std::iter::repeat(1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    impl Item for u16 {
        const BYTES: usize = 2;
        fn write(&self, bytes: &mut [u8]) {
            bytes.copy_from_slice(&self.to_ne_bytes());
        }
        fn parse(bytes: &[u8]) -> Self {
            Self::from_ne_bytes([bytes[0], bytes[1]])
        }
        fn same_group(&self, other: &Self) -> bool {
            self / 4 == other / 4
        }
        fn radix_key(&self, _: u32) -> u64 {
            (*self).into()
        }
    }

    #[test]
    fn counts_agree_with_a_map_in_any_room() {
        let (mut rng, spool) = (fastrand::Rng::with_seed(1), Spool::default());
        for room in [2, 14, 5000, 1 << 20] {
            let mut sorter = Sorter::new(room, 0, &spool);
            for (len, max) in [(9000, u16::MAX), (0, 0), (7, 3), (3000, 20)] {
                let (mut expected, mut found, mut groups_seen) =
                    (BTreeMap::new(), BTreeMap::new(), Vec::new());
                sorter.clear();
                for item in (0..len).map(|_| rng.u16(..=max)) {
                    *expected.entry(item).or_insert(0) += 1;
                    sorter.push(item).unwrap();
                    assert!(2 * sorter.items.len() <= room);
                }
                let mut groups = sorter.groups().unwrap();
                while let Some(group) = groups.next().unwrap() {
                    groups_seen.push(group.items[0] / 4);
                    assert!(group.items.iter().all(|item| item.same_group(&group.items[0])));
                    group.counted().for_each(|(&item, count)| *found.entry(item).or_insert(0) += count);
                }
                assert!(found == expected && groups_seen.is_sorted_by(|a, b| a < b));
            }
        }
    }
}
