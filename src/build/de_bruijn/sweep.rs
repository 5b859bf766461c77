//! The two passes over the partitions: one finds the sources, the other lists the vertices.

use super::{
    Vertex,
    key::{Key, NO_EDGE},
    text::{Chunk, FRONT, Partition, TextWriter},
};
use crate::{
    Result,
    build::{
        Stage,
        job::Job,
        sorter::{Group, Item, Sorter},
        spool::Blob,
    },
    parallel,
    store::memory::{self, Grow},
};
use std::sync::Mutex;

/// Every partition fixes this many letters, if the vertices have them, and keys leave them out.
/// More would mean smaller sorts but more scans of the text.
const IMPLIED_LETTERS: usize = 3;
/// No partition fixes more. A source is written after this many A's, which stand for `$`.
const MOST_PARTITION_LETTERS: usize = IMPLIED_LETTERS + 1;
const VERTICES_PER_BLOB: usize = 1 << 18;

/// How many letters of a vertex a key holds.
pub(super) fn key_letters(k: usize) -> usize {
    (k - 1).saturating_sub(IMPLIED_LETTERS)
}

/// A vertex of the padding with one of its out-edges. `$` reads as A, so `depth` breaks ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Dummy<const N: usize> {
    key: Key<N>,
    /// The number of real letters.
    depth: u8,
    leaving: u8,
}

impl<const N: usize> Item for Dummy<N> {
    const BYTES: usize = Key::<N>::BYTES + 2;

    fn write(&self, bytes: &mut [u8]) {
        let (key, rest) = bytes.split_at_mut(Key::<N>::BYTES);
        self.key.write(key);
        rest.copy_from_slice(&[self.depth, self.leaving]);
    }

    fn parse(bytes: &[u8]) -> Self {
        let (key, rest) = bytes.split_at(Key::<N>::BYTES);
        Self { key: Key::parse(key), depth: rest[0], leaving: rest[1] }
    }

    fn same_group(&self, other: &Self) -> bool {
        (self.key, self.depth) == (other.key, other.depth)
    }
}

/// Where a thread sorts a partition.
struct Room<'a, const N: usize> {
    keys: Sorter<'a, Key<N>>,
    dummies: Sorter<'a, Dummy<N>>,
}

pub(super) struct Sweeps<'a, const N: usize> {
    pub k: usize,
    pub both_strands: bool,
    pub min_count: u64,
    pub text: Vec<Blob>,
    pub job: &'a Job,
}

type Pass<'a, const N: usize> = &'a (dyn Fn(Partition, &mut Room<N>) -> Result<Vec<Blob>> + Sync);

impl<const N: usize> Sweeps<'_, N> {
    /// One [`Vertex`] byte per vertex, in Wheeler order.
    pub fn run(self) -> Result<Vec<Blob>> {
        let sources = self.sweep(0, &|partition, room| self.find_sources(partition, &mut room.keys))?;
        self.sweep(1, &|partition, room| self.list_vertices(partition, &sources, room))
    }

    fn sweep(&self, number: usize, pass: Pass<N>) -> Result<Vec<Blob>> {
        let (threads, spool) = (self.job.threads(), &self.job.spool);
        // AAA and TTT alone are a tenth of a mammal, which would leave many threads idle.
        let letters = if threads > 8 { MOST_PARTITION_LETTERS } else { IMPLIED_LETTERS }.min(self.k - 1);
        let count = 1 << (2 * letters);
        // With their buffers for merging, the sorters take half of the limit.
        let share = spool.memory_limit.map_or(usize::MAX, |limit| limit as usize / threads);
        let new_room =
            || Room { keys: Sorter::new(share / 4, spool), dummies: Sorter::new(share / 7, spool) };
        // Fresh pages cost as much as filling them, so a finished task's room is handed on.
        let rooms = Mutex::new(Vec::new());
        let task = |index: usize| {
            self.job.report(Stage::Sorting, (number * count + index) as u64, 2 * count as u64)?;
            let mut room = rooms.lock().ok().and_then(|mut rooms| rooms.pop()).unwrap_or_else(new_room);
            let out = pass(Partition { letters, value: index as u64 }, &mut room)?;
            rooms.lock().into_iter().next().map_or(Ok(()), |mut rooms| rooms.try_push(room))?;
            Ok(out)
        };
        let outs = parallel::map(threads, count, &task)?;
        let mut blobs = memory::with_capacity(outs.iter().map(Vec::len).sum())?;
        blobs.extend(outs.into_iter().flatten());
        Ok(blobs)
    }

    /// Fills `items` with what `make` gives at the partition's places in `text`.
    #[inline(always)]
    fn gather<T: Item>(
        &self,
        (text, partition): (&[Blob], Partition),
        items: &mut Sorter<T>,
        make: impl Fn(Chunk, usize) -> Option<T>,
    ) -> Result<()> {
        items.clear();
        self.job.spool.read(text, |bytes| {
            let chunk = Chunk::new(bytes);
            chunk.scan(partition, |end| make(chunk, end).map_or(Ok(()), |item| items.push(item)))
        })
    }

    fn gather_keys(&self, partition: Partition, keys: &mut Sorter<Key<N>>) -> Result<()> {
        let (k, mask) = (self.k, Key::mask(0, key_letters(self.k)));
        self.gather(
            (&self.text, partition),
            keys,
            #[inline(always)]
            |chunk, end| {
                let (entered, left) = (chunk.edge_ends_at(end), chunk.edge_ends_at(end + 1));
                let entering = if entered { chunk.letter(end + 1 - k) } else { NO_EDGE };
                let leaving = if left { chunk.letter(end + 1) } else { NO_EDGE };
                (entered | left).then(|| Key::read(chunk, end + 2 - k, &mask).with_edges(entering, leaving))
            },
        )
    }

    /// Letter `index` of a vertex.
    fn letter(&self, partition: Partition, key: &Key<N>, index: usize) -> u8 {
        if index < key_letters(self.k) { key.letter(index) } else { partition.letter(self.k - 2 - index) }
    }

    /// The k-mers that enter and leave a vertex, a bit per letter, from all its occurrences.
    #[inline(always)]
    fn edges(&self, partition: Partition, occurrences: Group<Key<N>>) -> (u8, u8) {
        if self.min_count > 1 {
            return self.frequent_edges(partition, occurrences);
        }
        let add =
            |(ins, outs): (u8, u8), key: &Key<N>| (ins | 1 << key.entering(), outs | 1 << key.leaving());
        let (ins, outs) = occurrences.items.iter().fold((0, 0), add);
        (ins & 15, outs & 15)
    }

    fn frequent_edges(&self, partition: Partition, occurrences: Group<Key<N>>) -> (u8, u8) {
        let mut counts = [[0; 8]; 2];
        for (key, count) in occurrences.counted() {
            counts[0][usize::from(key.entering())] += count;
            counts[1][usize::from(key.leaving())] += count;
        }
        let k = self.k;
        let [ins, outs] = [0, 1].map(|side| {
            let frequent = |&extra: &u8| {
                let count = counts[side][usize::from(extra)];
                let letter = |index: usize| match (index + side).checked_sub(1).filter(|&index| index < k - 1)
                {
                    Some(index) => self.letter(partition, &occurrences.items[0], index),
                    None => extra,
                };
                // Both strands hold a palindrome once each, which is one occurrence.
                let counted_twice =
                    || self.both_strands && (0..k).all(|i| letter(i) + letter(k - 1 - i) == 3);
                count >= 2 * self.min_count || count >= self.min_count && !counted_twice()
            };
            (0..4).filter(frequent).fold(0, |mask, letter| mask | 1 << letter)
        });
        (ins, outs)
    }

    /// Writes the vertices that no k-mer enters as a text of their own.
    fn find_sources(&self, partition: Partition, keys: &mut Sorter<Key<N>>) -> Result<Vec<Blob>> {
        self.gather_keys(partition, keys)?;
        if let Some(keys) = keys.in_memory().filter(|_| self.min_count == 1) {
            keep_run_starts(keys)?;
        }
        let mut vertices = keys.groups()?;
        let (mut sources, mut run) = (TextWriter::default(), vec![0; MOST_PARTITION_LETTERS]);
        while let Some(occurrences) = vertices.next()? {
            if let (0, 1..) = self.edges(partition, occurrences) {
                run.truncate(MOST_PARTITION_LETTERS);
                run.extend((0..self.k - 1).map(|index| self.letter(partition, &occurrences.items[0], index)));
                sources.push(&run, MOST_PARTITION_LETTERS, &self.job.spool)?;
            }
        }
        sources.finish(&self.job.spool)
    }

    /// Each proper prefix of a source is a vertex of the padding.
    fn gather_dummies(
        &self,
        partition: Partition,
        sources: &[Blob],
        dummies: &mut Sorter<Dummy<N>>,
    ) -> Result<()> {
        let (k, stride) = (self.k, MOST_PARTITION_LETTERS + self.k - 1);
        let masks: Vec<_> = (0..k - 1).map(|depth| Key::mask(k - 1 - depth, key_letters(k))).collect();
        self.gather((sources, partition), dummies, |chunk, end| {
            chunk.edge_ends_at(end + 1).then(|| {
                let depth = (end + 1 - FRONT) % stride - MOST_PARTITION_LETTERS;
                let key = Key::read(chunk, end + 2 - k, &masks[depth]);
                Dummy { key, depth: depth as u8, leaving: chunk.letter(end + 1) }
            })
        })
    }

    fn list_vertices(&self, partition: Partition, sources: &[Blob], room: &mut Room<N>) -> Result<Vec<Blob>> {
        self.gather_dummies(partition, sources, &mut room.dummies)?;
        self.gather_keys(partition, &mut room.keys)?;
        let (mut padding, mut vertices) = (room.dummies.groups()?, room.keys.groups()?);
        let (mut bytes, mut out) = (Vec::new(), Vec::new());
        let mut emit = |vertex: Vertex| {
            if bytes.len() == VERTICES_PER_BLOB {
                out.try_push(self.job.spool.keep(std::mem::take(&mut bytes))?)?;
            }
            bytes.try_push(vertex.0)
        };
        loop {
            let occurrences = vertices.next()?;
            while padding
                .peek()
                .is_some_and(|dummy| occurrences.is_none_or(|real| dummy.key <= real.items[0]))
                && let Some(Group { items: same, .. }) = padding.next()?
            {
                let outs = same.iter().fold(0, |outs, dummy| outs | 1 << dummy.leaving);
                emit(if same[0].depth == 0 { Vertex::root(outs) } else { Vertex::new(0, outs) })?;
            }
            match occurrences.map(|occurrences| self.edges(partition, occurrences)) {
                None => break,
                Some((0, 0)) => {}
                Some((ins, outs)) => emit(Vertex::new(ins, outs))?,
            }
        }
        out.try_push(self.job.spool.keep(bytes)?).map(|()| out)
    }
}

/// Where every k-mer counts, only a vertex that starts a run can be a source. Keeps all
/// occurrences of those, and few others.
fn keep_run_starts<const N: usize>(keys: &mut Vec<Key<N>>) -> Result<()> {
    let starts = || keys.iter().filter(|key| key.entering() == NO_EDGE);
    let bits = (64 * starts().count()).min(8 * keys.len()).max(1 << 12).next_power_of_two();
    let bit = |key: &Key<N>| (key.hash() >> (64 - bits.ilog2())) as usize;
    let mut filter = memory::filled(0u64, bits / 64)?;
    starts().map(bit).for_each(|bit| filter[bit / 64] |= 1 << (bit % 64));
    keys.retain(|key| filter[bit(key) / 64] >> (bit(key) % 64) & 1 == 1);
    Ok(())
}
