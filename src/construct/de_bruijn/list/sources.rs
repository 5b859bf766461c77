//! The vertices that no k-mer enters, and the padding that leads to them.
//!
//! Only a vertex that starts a run of the text, or a lone k-mer, can be a source. So each partition has a filter of
//! those, and only the occurrences in the text that pass it are sorted.

use crate::construct::de_bruijn::{
    partition::key::{Key, NO_EDGE},
    partition::partitions::{MAX_PARTITION_LETTERS, Partitions, key_letters},
    partition::scan::{self, Partition},
    text::{self, FRONT, TextWriter},
};
use crate::{
    Result,
    bits::cpu::on_cpu,
    construct::{
        sorter::{Group, Item, Sorter},
        spool::Blob,
    },
    store::memory::{self, Grow},
};
use std::ops::Range;

/// A filter has about so many bits for each start, and lets through one in as many other vertices.
const BITS_PER_START: usize = 32;

/// A vertex of the padding with one of its out-edges. `$` reads as A, so `depth` breaks ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::construct) struct Dummy<const N: usize> {
    pub key: Key<N>,
    /// The number of real letters.
    pub depth: u8,
    pub leaving: u8,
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

    #[inline(always)]
    fn radix_key(&self, unused_bits: u32) -> u64 {
        self.key.radix_key(unused_bits)
    }
}

/// A bit for each hash of the last letters of a vertex.
struct Filter {
    words: Vec<u64>,
    shift: u32,
}

impl Filter {
    /// It takes no more than `room` bytes.
    fn new(starts: usize, room: usize) -> Result<Self> {
        let bits = (2 * BITS_PER_START * starts).min(room.saturating_mul(8)).max(1 << 14).ilog2();
        Ok(Self { words: memory::filled(0, 1 << (bits - 6))?, shift: 64 - bits })
    }

    #[inline(always)]
    fn bit(&self, tail: u64) -> usize {
        (Key([tail ^ tail >> 32]).hash() >> self.shift) as usize
    }

    fn add(&mut self, tail: u64) {
        let bit = self.bit(tail);
        self.words[bit / 64] |= 1 << (bit % 64);
    }

    #[inline(always)]
    fn has(&self, tail: u64) -> bool {
        self.words[self.bit(tail) / 64] >> (self.bit(tail) % 64) & 1 == 1
    }
}

impl<const N: usize> Partitions<'_, N> {
    fn each_start(&self, starts: &[Blob], partition: Partition, mut visit: impl FnMut(u64)) -> Result<()> {
        self.job.spool.read(starts, |bytes| {
            let tails = bytes.as_chunks().0.iter().map(|&tail| u64::from_le_bytes(tail));
            tails.filter(|tail| tail >> (64 - 2 * partition.letters) == partition.value).for_each(&mut visit);
            Ok(())
        })
    }

    /// Gathers all occurrences of the partition's vertices that start runs, and few others.
    fn gather_starts(&self, starts: &[Blob], partition: Partition, keys: &mut Sorter<Key<N>>) -> Result<()> {
        let mut count = 0;
        self.lone_occurrences(partition, &mut |found, _| {
            count += found.len() / 2 + 1;
            keys.extend(found.iter().copied())
        })?;
        self.each_start(starts, partition, |_| count += 1)?;
        if count == 0 || self.text.is_empty() {
            return Ok(());
        }
        let mut filter = Filter::new(count, self.job.sort_budget() / 2)?;
        self.each_start(starts, partition, |tail| filter.add(tail))?;
        let mut vertex = vec![0; self.settings.k - 1];
        self.lone_occurrences(partition, &mut |found, _| {
            for key in found.iter().filter(|key| key.entering() == NO_EDGE) {
                self.spell(partition, key, &mut vertex);
                filter.add(text::tail(&vertex));
            }
            Ok(())
        })?;
        let (filter, len) = (&filter, self.settings.k - 1);
        self.occurrences(
            partition,
            &|chunk, ends| on_cpu!(|_cpu| scan::retain(ends, |end| filter.has(chunk.tail(end, len))).len()),
            &mut |_, _, found| keys.extend(found.iter().copied()),
        )
    }

    /// The sources, as a text of their own. Each follows some A's, which stand for `$`. `starts` are the text's.
    pub fn sources(&self, starts: &[Blob], done: Range<usize>) -> Result<Vec<Blob>> {
        let spool = &self.job.spool;
        let texts = self.sweep(
            &self.all(),
            done,
            || Ok(self.sorter(self.job.sort_budget())),
            |partition, keys| {
                let mut sources = TextWriter::default();
                let mut run = vec![0; MAX_PARTITION_LETTERS + self.settings.k - 1];
                let mut write = |key: Key<N>| {
                    self.spell(partition, &key, &mut run[MAX_PARTITION_LETTERS..]);
                    sources.push(&run, MAX_PARTITION_LETTERS, &[], spool)
                };
                self.read_tallies(
                    partition,
                    |key, [ins, _]| if *ins == [0; 4] { write(key) } else { Ok(()) },
                )?;
                keys.clear();
                self.gather_starts(starts, partition, keys)?;
                let mut vertices = keys.groups()?;
                while let Some(Group { items, .. }) = vertices.next()? {
                    // No edge sorts after every letter.
                    if items[0].entering() == NO_EDGE {
                        write(items[0])?;
                    }
                }
                sources.finish(spool)
            },
        )?;
        let mut all = Vec::new();
        texts.into_iter().try_for_each(|text| all.try_append(text))?;
        Ok(all)
    }

    /// Each proper prefix of a source is a vertex of the padding.
    pub fn gather_dummies(
        &self,
        partition: Partition,
        sources: &[Blob],
        dummies: &mut Sorter<Dummy<N>>,
    ) -> Result<()> {
        let k = self.settings.k;
        let stride = MAX_PARTITION_LETTERS + k - 1;
        let masks: Vec<_> = (0..k - 1).map(|depth| Key::mask(k - 1 - depth, key_letters(k))).collect();
        dummies.clear();
        self.scan(sources, partition, &mut |chunk, ends| {
            for end in ends.iter().map(|&end| end as usize).filter(|&end| chunk.edge_ends_at(end + 1)) {
                let depth = (end + 1 - FRONT) % stride - MAX_PARTITION_LETTERS;
                let (key, _) = Key::read_with_letter_before(chunk, end + 2 - k, &masks[depth]);
                dummies.push(Dummy { key, depth: depth as u8, leaving: chunk.letter(end + 1) })?;
            }
            Ok(())
        })
    }
}
