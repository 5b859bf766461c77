//! The two passes over the partitions: one finds the sources, the other lists the vertices.

use super::{
    Vertex,
    key::{Key, NO_EDGE},
    text::{Chunk, FRONT, Partition, TextWriter},
};
use crate::{
    Result,
    build::{Stage, job::Job, spool::Blob},
    parallel,
    store::memory::{self, Grow},
};
use std::sync::Mutex;

/// Every partition fixes this many letters, if the vertices have them, and keys leave them out.
/// More would mean smaller sorts but more scans of the text.
const IMPLIED_LETTERS: usize = 3;
/// Partitions are split no further. A source is written after this many A's, which stand for `$`.
const MOST_PARTITION_LETTERS: usize = 8;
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

pub(super) struct Sweeps<'a, const N: usize> {
    pub k: usize,
    pub both_strands: bool,
    pub min_count: usize,
    pub text: Vec<Blob>,
    pub job: &'a Job,
}

/// Takes a partition and room to sort in, and adds to the output. False if the partition is too large.
type Pass<'a, const N: usize> =
    &'a (dyn Fn(Partition, &mut Vec<Key<N>>, &mut Vec<Blob>) -> Result<bool> + Sync);

impl<const N: usize> Sweeps<'_, N> {
    /// One [`Vertex`] byte per vertex, in Wheeler order.
    pub fn run(self) -> Result<Vec<Blob>> {
        let sources = self.sweep(0, &|partition, keys, out| self.find_sources(partition, keys, out))?;
        self.sweep(1, &|partition, keys, out| self.list_vertices(partition, &sources, keys, out))
    }

    fn sweep(&self, number: usize, pass: Pass<N>) -> Result<Vec<Blob>> {
        let threads = self.job.threads();
        // AAA and TTT alone are a tenth of a mammal, which would leave many threads idle.
        let letters = (IMPLIED_LETTERS + usize::from(threads > 8)).min(self.k - 1);
        let count = 1 << (2 * letters);
        // Fresh pages cost as much as filling them, so a finished task's room is handed on.
        let rooms = Mutex::new(Vec::new());
        let task = |index: usize| {
            let mut keys = rooms.lock().ok().and_then(|mut rooms| rooms.pop()).unwrap_or_default();
            let (mut pending, mut out) = (vec![Partition { letters, value: index as u64 }], Vec::new());
            while let Some(partition) = pending.pop() {
                self.job.report(Stage::Sorting, (number * count + index) as u64, 2 * count as u64)?;
                if !pass(partition, &mut keys, &mut out)? {
                    pending.extend(partition.quarters().into_iter().rev());
                }
            }
            rooms.lock().into_iter().next().map_or(Ok(()), |mut rooms| rooms.try_push(keys))?;
            Ok(out)
        };
        Ok(parallel::map(threads, count, &task)?.into_iter().flatten().collect())
    }

    /// Fills `items` with what `make` gives at the partition's places in `text`. When they outgrow
    /// `share` of the memory limit it drops surplus copies, and if that does not help, gives up.
    #[inline(always)]
    fn gather<T: Ord + Copy>(
        &self,
        (text, partition): (&[Blob], Partition),
        (items, share): (&mut Vec<T>, u64),
        make: impl Fn(Chunk, usize) -> Option<T>,
    ) -> Result<bool> {
        let limit = self.job.spool.memory_limit.unwrap_or(u64::MAX);
        let mut room = (limit / share / self.job.threads() as u64) as usize / size_of::<T>();
        let can_split = partition.letters < MOST_PARTITION_LETTERS.min(self.k - 1);
        let mut fits = true;
        items.clear();
        self.job.spool.read(text, |bytes| {
            let chunk = Chunk::new(bytes);
            if fits {
                chunk.scan(partition, |end| make(chunk, end).map_or(Ok(()), |item| items.try_push(item)))?;
            }
            if fits && items.len() > room {
                drop_surplus(items, 2 * self.min_count);
                fits = items.len() <= room / 2 || !can_split;
                room = room.max(2 * items.len());
            }
            Ok(())
        })?;
        Ok(fits)
    }

    fn gather_keys(&self, partition: Partition, keys: &mut Vec<Key<N>>) -> Result<bool> {
        let (k, mask) = (self.k, Key::mask(0, key_letters(self.k)));
        self.gather(
            (&self.text, partition),
            (keys, 3),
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
    fn edges(&self, partition: Partition, occurrences: &[Key<N>]) -> (u8, u8) {
        if self.min_count > 1 {
            return self.frequent_edges(partition, occurrences);
        }
        let add =
            |(ins, outs): (u8, u8), key: &Key<N>| (ins | 1 << key.entering(), outs | 1 << key.leaving());
        let (ins, outs) = occurrences.iter().fold((0, 0), add);
        (ins & 15, outs & 15)
    }

    fn frequent_edges(&self, partition: Partition, occurrences: &[Key<N>]) -> (u8, u8) {
        let mut counts = [[0; 8]; 2];
        for key in occurrences {
            counts[0][usize::from(key.entering())] += 1;
            counts[1][usize::from(key.leaving())] += 1;
        }
        let k = self.k;
        let [ins, outs] = [0, 1].map(|side| {
            let frequent = |&extra: &u8| {
                let count = counts[side][usize::from(extra)];
                let letter = |index: usize| match (index + side).checked_sub(1).filter(|&index| index < k - 1)
                {
                    Some(index) => self.letter(partition, &occurrences[0], index),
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
    fn find_sources(
        &self,
        partition: Partition,
        keys: &mut Vec<Key<N>>,
        out: &mut Vec<Blob>,
    ) -> Result<bool> {
        if !self.gather_keys(partition, keys)? {
            return Ok(false);
        }
        if self.min_count == 1 {
            keep_run_starts(keys)?;
        }
        keys.sort_unstable();
        let (mut sources, mut run) = (TextWriter::default(), vec![0; MOST_PARTITION_LETTERS]);
        for occurrences in keys.chunk_by(|a, b| a.vertex() == b.vertex()) {
            if let (0, 1..) = self.edges(partition, occurrences) {
                run.truncate(MOST_PARTITION_LETTERS);
                run.extend((0..self.k - 1).map(|index| self.letter(partition, &occurrences[0], index)));
                sources.push(&run, MOST_PARTITION_LETTERS, &self.job.spool)?;
            }
        }
        out.extend(sources.finish(&self.job.spool)?);
        Ok(true)
    }

    /// Each proper prefix of a source is a vertex of the padding.
    fn gather_dummies(
        &self,
        partition: Partition,
        sources: &[Blob],
        dummies: &mut Vec<Dummy<N>>,
    ) -> Result<bool> {
        let (k, stride) = (self.k, MOST_PARTITION_LETTERS + self.k - 1);
        let masks: Vec<_> = (0..k - 1).map(|depth| Key::mask(k - 1 - depth, key_letters(k))).collect();
        self.gather((sources, partition), (dummies, 8), |chunk, end| {
            chunk.edge_ends_at(end + 1).then(|| {
                let depth = (end + 1 - FRONT) % stride - MOST_PARTITION_LETTERS;
                let key = Key::read(chunk, end + 2 - k, &masks[depth]);
                Dummy { key, depth: depth as u8, leaving: chunk.letter(end + 1) }
            })
        })
    }

    fn list_vertices(
        &self,
        partition: Partition,
        sources: &[Blob],
        keys: &mut Vec<Key<N>>,
        out: &mut Vec<Blob>,
    ) -> Result<bool> {
        let mut dummies = Vec::new();
        if !self.gather_dummies(partition, sources, &mut dummies)? || !self.gather_keys(partition, keys)? {
            return Ok(false);
        }
        dummies.sort_unstable();
        keys.sort_unstable();
        let mut bytes = Vec::new();
        let mut emit = |vertex: Vertex| {
            if bytes.len() == VERTICES_PER_BLOB {
                out.try_push(self.job.spool.keep(std::mem::take(&mut bytes))?)?;
            }
            bytes.try_push(vertex.0)
        };
        let padding = dummies.chunk_by(|a, b| (a.key, a.depth) == (b.key, b.depth)).map(|same| {
            let outs = same.iter().fold(0, |outs, dummy| outs | 1 << dummy.leaving);
            (same[0].key, if same[0].depth == 0 { Vertex::root(outs) } else { Vertex::new(0, outs) })
        });
        let mut padding = padding.peekable();
        for occurrences in keys.chunk_by(|a, b| a.vertex() == b.vertex()) {
            while let Some((_, dummy)) = padding.next_if(|(key, _)| *key <= occurrences[0]) {
                emit(dummy)?;
            }
            match self.edges(partition, occurrences) {
                (0, 0) => {}
                (ins, outs) => emit(Vertex::new(ins, outs))?,
            }
        }
        padding.try_for_each(|(_, dummy)| emit(dummy))?;
        out.try_push(self.job.spool.keep(bytes)?).map(|()| true)
    }
}

/// Sorts `items` and keeps at most `most` copies of each.
fn drop_surplus<T: Ord + Copy>(items: &mut Vec<T>, most: usize) {
    items.sort_unstable();
    let mut kept = 0;
    for index in 0..items.len() {
        if kept < most || items[kept - most] != items[index] {
            items[kept] = items[index];
            kept += 1;
        }
    }
    items.truncate(kept);
}

/// Where every k-mer counts, only a vertex that starts a run can be a source. Keeps all
/// occurrences of those, and few others.
fn keep_run_starts<const N: usize>(keys: &mut Vec<Key<N>>) -> Result<()> {
    let starts = || keys.iter().filter(|key| key.entering() == NO_EDGE);
    let bits = (64 * starts().count()).max(1 << 12).next_power_of_two();
    let bit = |key: &Key<N>| (key.hash() >> (64 - bits.ilog2())) as usize;
    let mut filter = memory::filled(0u64, bits / 64)?;
    starts().map(bit).for_each(|bit| filter[bit / 64] |= 1 << (bit % 64));
    keys.retain(|key| filter[bit(key) / 64] >> (bit(key) % 64) & 1 == 1);
    Ok(())
}
