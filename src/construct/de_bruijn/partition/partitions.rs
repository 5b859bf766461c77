//! The vertices cut into partitions by their last letters, and what the input says of each.

use super::{
    key::{Key, Occurrence},
    scan::{self, KEYS, Partition},
};
use crate::construct::de_bruijn::{Settings, lone::Buckets, text::Chunk};
use crate::{
    Result,
    construct::{
        Stage,
        job::Job,
        sorter::{Group, Item, Sorter},
        spool::Blob,
    },
    kmers::Strands,
    parallel,
    store::memory::Grow,
};
use std::sync::Mutex;

/// Every partition fixes this many letters, if the vertices have them, and keys leave them out.
/// More would mean smaller sorts but more scans of the text.
const IMPLIED_LETTERS: usize = 3;
/// No partition fixes more.
pub(in crate::construct) const MAX_PARTITION_LETTERS: usize = IMPLIED_LETTERS + 1;

/// How many letters of a vertex a key holds.
pub(in crate::construct) fn key_letters(k: usize) -> usize {
    (k - 1).saturating_sub(IMPLIED_LETTERS)
}

/// The number of partitions wherever builders must agree on them.
pub(in crate::construct) fn shared_count(k: usize) -> usize {
    1 << (2 * IMPLIED_LETTERS.min(k - 1))
}

/// How often each k-mer occurred that enters a vertex, by its first letter, and then each that leaves it, by
/// its last. On both strands, a palindrome is counted twice.
pub(in crate::construct) type Edges = [[u64; 4]; 2];

type Choose<'a> = &'a dyn Fn(Chunk, &mut [u32]) -> usize;
type Visit<'a, const N: usize> = &'a mut dyn FnMut(Chunk, &[u32], &[Key<N>]) -> Result<()>;

pub(in crate::construct) struct Partitions<'a, const N: usize> {
    pub settings: Settings,
    pub text: &'a [Blob],
    pub lone: &'a Buckets,
    /// For each partition, or for none.
    pub tallies: &'a [Vec<Blob>],
    pub job: &'a Job,
    letters: usize,
}

impl<'a, const N: usize> Partitions<'a, N> {
    /// The partitions are those of `tallies`, if there are any.
    pub fn new(settings: Settings, text: &'a [Blob], tallies: &'a [Vec<Blob>], job: &'a Job) -> Self {
        // AAA and TTT alone are a tenth of a mammal, which would leave many threads idle.
        let free =
            if job.threads() > 8 { MAX_PARTITION_LETTERS } else { IMPLIED_LETTERS }.min(settings.k - 1);
        let letters = tallies.len().checked_ilog2().map_or(free, |bits| bits as usize / 2);
        Self { settings, text, lone: &[], tallies, job, letters }
    }

    pub fn with_lone(self, lone: &'a Buckets) -> Self {
        Self { lone, ..self }
    }

    pub fn all(&self) -> Vec<Partition> {
        Vec::from_iter((0..1 << (2 * self.letters)).map(|value| Partition { letters: self.letters, value }))
    }

    /// Runs `pass` on each of `partitions`, reporting that as the hundredths `done` of the sorting. Fresh
    /// pages cost as much as filling them, so a finished task's room is handed on.
    pub fn sweep<R: Send, T: Send>(
        &self,
        partitions: &[Partition],
        done: std::ops::Range<usize>,
        new_room: impl Fn() -> Result<R> + Sync,
        pass: impl Fn(Partition, &mut R) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (rooms, count) = (Mutex::new(Vec::new()), partitions.len());
        parallel::map(self.job.threads(), count, &|index| {
            self.job.report(
                Stage::Sorting,
                (done.start * count + done.len() * index) as u64,
                100 * count as u64,
            )?;
            let mut room = rooms.lock().ok().and_then(|mut rooms| rooms.pop()).map_or_else(&new_room, Ok)?;
            let out = pass(partitions[index], &mut room)?;
            rooms.lock().into_iter().next().map_or(Ok(()), |mut rooms| rooms.try_push(room))?;
            Ok(out)
        })
    }

    pub fn sorter<T: Item>(&self, sort_budget: usize) -> Sorter<'a, T> {
        Sorter::new(sort_budget, Key::<N>::unused_bits(key_letters(self.settings.k)), &self.job.spool)
    }

    /// Calls `visit` with the partition's places in `text`, some at a time.
    pub fn scan(
        &self,
        text: &[Blob],
        partition: Partition,
        visit: &mut dyn FnMut(Chunk, &mut [u32]) -> Result<()>,
    ) -> Result<()> {
        self.job.spool.read(text, |bytes| {
            let chunk = Chunk::new(bytes);
            scan::scan(chunk, partition, &mut |ends| visit(chunk, ends))
        })
    }

    /// Calls `visit` with the occurrences of the partition's vertices in the text, some at a time: where each
    /// ends, and its key. `choose` gets their ends first. It moves those that it wants to the front, and counts them.
    pub fn occurrences(&self, partition: Partition, choose: Choose, visit: Visit<N>) -> Result<()> {
        let k = self.settings.k;
        let mask = Key::mask(0, key_letters(k));
        let mut keys = [Key([0; N]); KEYS];
        self.scan(self.text, partition, &mut |chunk, ends| {
            let chosen = choose(chunk, ends);
            let count = scan::read_keys(chunk, k, mask, &mut ends[..chosen], &mut keys);
            visit(chunk, &ends[..count], &keys[..count])
        })
    }

    /// Letter `index` of a vertex.
    pub fn letter(&self, partition: Partition, key: &Key<N>, index: usize) -> u8 {
        let k = self.settings.k;
        if index < key_letters(k) { key.letter(index) } else { partition.letter(k - 2 - index) }
    }

    /// Writes all k - 1 of them.
    pub fn spell(&self, partition: Partition, key: &Key<N>, letters: &mut [u8]) {
        let (in_key, implied) = letters.split_at_mut(key_letters(self.settings.k));
        in_key.iter_mut().enumerate().for_each(|(index, letter)| *letter = key.letter(index));
        implied.iter_mut().rev().enumerate().for_each(|(back, letter)| *letter = partition.letter(back));
    }

    /// Whether the k-mer that enters a vertex by `extra` (`side` 0), or leaves it (1), has been counted twice.
    #[inline]
    pub fn is_counted_twice(&self, partition: Partition, key: &Key<N>, side: usize, extra: usize) -> bool {
        let k = self.settings.k;
        let letter = |index: usize| match (index + side).checked_sub(1).filter(|&index| index < k - 1) {
            Some(index) => self.letter(partition, key, index),
            None => extra as u8,
        };
        self.settings.strands != Strands::One
            && k.is_multiple_of(2)
            && (0..k / 2).all(|i| letter(i) + letter(k - 1 - i) == 3)
    }
}

/// From all the occurrences of a vertex.
#[inline(always)]
pub(in crate::construct) fn count_edges<const N: usize>(occurrences: Group<impl Occurrence<N>>) -> Edges {
    let mut counts = [[0u64; 8]; 2];
    for (item, count) in occurrences.counted() {
        let (key, weight) = (item.key(), item.weight().saturating_mul(count));
        for (side, letter) in [key.entering(), key.leaving()].into_iter().enumerate() {
            counts[side][usize::from(letter)] = counts[side][usize::from(letter)].saturating_add(weight);
        }
    }
    let [[a, b, c, d, ..], [e, f, g, h, ..]] = counts;
    [[a, b, c, d], [e, f, g, h]]
}

/// A bit for each count that is not 0.
#[inline(always)]
pub(in crate::construct) fn present(counts: [u64; 4]) -> u8 {
    counts.iter().rev().fold(0, |bits, &count| bits << 1 | u8::from(count > 0))
}
