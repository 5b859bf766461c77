//! The two passes over the partitions that make a graph: one finds the sources, the other lists the vertices.

use super::{
    Settings,
    key::{Key, NO_EDGE, Occurrence, Weighted},
    parcel::Imports,
    partitions::{MOST_PARTITION_LETTERS, Partitions, count_edges, key_letters, present},
    tally::weighted,
    text::{FRONT, Partition, TextWriter},
    vertices::{Vertex, Vertices},
};
use crate::{
    Result,
    bits::ones,
    build::{
        job::Job,
        sorter::{Group, Item, Sorter},
        spool::{Blob, BlobWriter},
        varint,
    },
    error::fail,
    store::memory::{self, Grow},
};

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

pub(super) fn run<const N: usize>(
    settings: Settings,
    text: Vec<Blob>,
    is_weighted: bool,
    imports: Imports,
    job: &Job,
) -> Result<Vertices> {
    if settings.min_count == 1 && imports.is_empty() {
        let all = Partitions::<N>::new(settings, &text, &[], job);
        let sources = all.sources(0..40)?;
        return match is_weighted && settings.keeps_counts {
            true => all.vertices::<Weighted<N>>(&sources, 40..100),
            false => all.vertices::<Key<N>>(&sources, 40..100),
        };
    }
    let all =
        Partitions::<N>::new(settings, &text, if imports.is_empty() { &[] } else { imports.tallies() }, job);
    let tallies = all.tally(&all.all(), 0..90)?;
    drop((text, imports));
    let all = Partitions::<N>::new(settings, &[], &tallies, job);
    all.check_balance()?;
    all.vertices::<Weighted<N>>(&all.sources(90..92)?, 92..100)
}

fn append(all: &mut Vec<Blob>, more: Vec<Blob>) -> Result<()> {
    all.make_room(more.len()).map(|()| all.extend(more))
}

/// The input is either a text or tallies, in which every k-mer counts.
impl<const N: usize> Partitions<'_, N> {
    /// Each k-mer is tallied at both of its vertices. Parts that do not belong together would make no graph.
    fn check_balance(&self) -> Result<()> {
        let mut balance = [0u64; 4];
        for partition in self.all() {
            self.read_tallies(partition, |_, [ins, outs]| {
                let mark = |count: u64| count.wrapping_add(u64::from(count > 0) << 40);
                for letter in 0..4 {
                    balance[letter] = balance[letter].wrapping_add(mark(outs[letter]));
                    let last = &mut balance[usize::from(partition.letter(0))];
                    *last = last.wrapping_sub(mark(ins[letter]));
                }
                Ok(())
            })?;
        }
        if balance != [0; 4] {
            fail!(
                InvalidArgument,
                "the tallies do not fit together: their parts differ in input or in minimum count"
            );
        }
        Ok(())
    }

    /// The vertices that no k-mer enters, as a text of their own. Each follows some A's, which stand for `$`.
    fn sources(&self, done: std::ops::Range<usize>) -> Result<Vec<Blob>> {
        let new_room = || Ok(Sorter::new(self.room_bytes(), &self.job.spool));
        let texts = self.sweep(&self.all(), done, new_room, |partition, keys| {
            let (mut sources, mut run) = (TextWriter::default(), vec![0; MOST_PARTITION_LETTERS]);
            let mut write = |key: Key<N>| {
                run.truncate(MOST_PARTITION_LETTERS);
                run.extend((0..self.settings.k - 1).map(|index| self.letter(partition, &key, index)));
                sources.push(&run, MOST_PARTITION_LETTERS, &[], &self.job.spool)
            };
            self.read_tallies(partition, |key, [ins, _]| if *ins == [0; 4] { write(key) } else { Ok(()) })?;
            keys.clear();
            self.occurrences(
                partition,
                #[inline(always)]
                |key, _| keys.push(key),
            )?;
            keys.in_memory().map_or(Ok(()), keep_run_starts)?;
            let mut vertices = keys.groups()?;
            while let Some(Group { items, .. }) = vertices.next()? {
                // No edge sorts after every letter.
                if items[0].entering() == NO_EDGE {
                    write(items[0])?;
                }
            }
            sources.finish(&self.job.spool)
        })?;
        let mut all = Vec::new();
        texts.into_iter().try_for_each(|text| append(&mut all, text)).map(|()| all)
    }

    /// Each proper prefix of a source is a vertex of the padding.
    fn gather_dummies(
        &self,
        partition: Partition,
        sources: &[Blob],
        dummies: &mut Sorter<Dummy<N>>,
    ) -> Result<()> {
        let (k, stride) = (self.settings.k, MOST_PARTITION_LETTERS + self.settings.k - 1);
        let masks: Vec<_> = (0..k - 1).map(|depth| Key::mask(k - 1 - depth, key_letters(k))).collect();
        dummies.clear();
        self.scan(sources, partition, |chunk, end| {
            if !chunk.edge_ends_at(end + 1) {
                return Ok(());
            }
            let depth = (end + 1 - FRONT) % stride - MOST_PARTITION_LETTERS;
            let key = Key::read(chunk, end + 2 - k, &masks[depth]);
            dummies.push(Dummy { key, depth: depth as u8, leaving: chunk.letter(end + 1) })
        })
    }

    fn vertices<T: Occurrence<N> + Send>(
        &self,
        sources: &[Blob],
        done: std::ops::Range<usize>,
    ) -> Result<Vertices> {
        let (room, spool) = (self.room_bytes(), &self.job.spool);
        let new_room = || Ok((Sorter::<T>::new(room, spool), Sorter::new(room / 7 * 4, spool)));
        let lists = self.sweep(&self.all(), done, new_room, |partition, (items, dummies)| {
            self.gather_dummies(partition, sources, dummies)?;
            items.clear();
            // Only the count of the edge that enters is kept.
            self.occurrences(
                partition,
                #[inline(always)]
                |key, [weight, _]| items.push(T::new(key, weight)),
            )?;
            self.read_tallies(partition, |key, edges| {
                weighted(key, edges).try_for_each(|item| items.push(T::new(item.key, item.weight)))
            })?;
            self.list_vertices(partition, items, dummies)
        })?;
        let mut all = Vertices::default();
        for Vertices { bytes, counts } in lists {
            append(&mut all.bytes, bytes).and(append(&mut all.counts, counts))?;
        }
        Ok(all)
    }

    fn list_vertices<T: Occurrence<N>>(
        &self,
        partition: Partition,
        items: &mut Sorter<T>,
        dummies: &mut Sorter<Dummy<N>>,
    ) -> Result<Vertices> {
        let (mut padding, mut vertices, spool) = (dummies.groups()?, items.groups()?, &self.job.spool);
        let (mut bytes, mut counts) = (BlobWriter::default(), BlobWriter::default());
        loop {
            let occurrences = vertices.next()?;
            while padding
                .peek()
                .is_some_and(|dummy| occurrences.is_none_or(|real| dummy.key <= real.items[0].key()))
                && let Some(Group { items: same, .. }) = padding.next()?
            {
                let outs = same.iter().fold(0, |outs, dummy| outs | 1 << dummy.leaving);
                let vertex = if same[0].depth == 0 { Vertex::root(outs) } else { Vertex::new(0, outs) };
                bytes.record(spool)?.try_push(vertex.0)?;
            }
            let Some(occurrences) = occurrences else { break };
            let add = |(ins, outs): (u8, u8), item: &T| {
                (ins | 1 << item.key().entering(), outs | 1 << item.key().leaving())
            };
            let (ins, outs) = occurrences.items.iter().fold((0, 0), add);
            bytes.record(spool)?.try_push(Vertex::new(ins & 15, outs & 15).0)?;
            if self.settings.keeps_counts {
                let (key, [ins, _]) = (occurrences.items[0].key(), count_edges(occurrences));
                for letter in ones(present(ins).into()) {
                    let count =
                        ins[letter % 4] >> u32::from(self.is_counted_twice(partition, &key, 0, letter));
                    varint::push(counts.record(spool)?, count.clamp(1, u32::MAX.into()))?;
                }
            }
        }
        Ok(Vertices { bytes: bytes.finish(spool)?, counts: counts.finish(spool)? })
    }
}

/// Only a vertex that starts a run can be a source. Keeps all
/// occurrences of those, and few others.
fn keep_run_starts<const N: usize>(keys: &mut Vec<Key<N>>) -> Result<()> {
    let starts = || keys.iter().filter(|key| key.entering() == NO_EDGE);
    let bits = (64 * starts().count()).min(8 * keys.len()).max(1 << 12).next_power_of_two();
    let bit = |key: &Key<N>| (key.vertex().hash() >> (64 - bits.ilog2())) as usize;
    let mut filter = memory::filled(0u64, bits / 64)?;
    starts().map(bit).for_each(|bit| filter[bit / 64] |= 1 << (bit % 64));
    keys.retain(|key| filter[bit(key) / 64] >> (bit(key) % 64) & 1 == 1);
    Ok(())
}
