//! A partition's distinct vertices in order, with how often each of their edges occurred.
//!
//! Reads hold most k-mers many times, and many just once. So a build with a minimum count reduces each
//! partition to a tally of its frequent k-mers first. Tallies add up, which lets builders share the work.
//!
//! On both strands, a vertex and its reverse complement have the same counts. So a build counts only one of them,
//! and [copies](super::strands) what is frequent to the other strand.
//!
//! A vertex is its key, the first word as a varint less the one before it in the blob; a bit for each edge
//! that enters, below one for each that leaves; and a varint for each of those.

use super::strands::CountedStrand;
use crate::construct::de_bruijn::{
    Settings,
    partition::key::{Key, NO_EDGE, Weighted},
    partition::partitions::{Edges, Partitions, count_edges, key_letters, present},
    partition::scan::{self, Partition},
    text::Chunk,
};
use crate::{
    Result,
    bits::{cpu, ones},
    construct::{
        sorter::Sorter,
        spool::{Blob, BlobWriter, Spool},
        varint,
    },
    error::fail,
    graph::MAX_K,
    kmers::Strands,
    store::memory::{self, Grow, HugePageArray},
};
use std::ops::Range;

/// The most that [`Merger`] takes. It should hold a bacterium's partition, and stay in the last-level cache.
const MAX_CACHE_BYTES: usize = 12 << 20;
/// How many keys wait for their slots to arrive.
const DELAY: usize = 16;

/// Adds up equal keys before they are sorted, as far as a cache with one slot for each hash sees them meet.
struct Merger<'a, const N: usize> {
    sorter: Sorter<'a, Weighted<N>>,
    /// Each is a key and its weight, which is 0 if the slot is free.
    slots: HugePageArray<u64>,
    waiting: [(Weighted<N>, usize); DELAY],
    pushed: usize,
}

impl<const N: usize> Merger<'_, N> {
    #[inline(always)]
    fn push(&mut self, item: Weighted<N>) -> Result<()> {
        let slot = (((item.key.hash() >> 32) as usize * (self.slots.len() / (N + 1))) >> 32) * (N + 1);
        cpu::prefetch(self.slots.as_ptr().wrapping_add(slot).cast());
        let (item, slot) = std::mem::replace(&mut self.waiting[self.pushed % DELAY], (item, slot));
        self.pushed += 1;
        let held = self.replace(slot, item);
        if held.key == item.key {
            self.slots[slot + N] = held.weight.saturating_add(item.weight);
        } else if held.weight > 0 {
            self.sorter.push(held)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn replace(&mut self, slot: usize, item: Weighted<N>) -> Weighted<N> {
        let words = &mut self.slots[slot..][..N + 1];
        let held = Weighted { key: Key(std::array::from_fn(|word| words[word])), weight: words[N] };
        words[..N].copy_from_slice(&item.key.0);
        words[N] = item.weight;
        held
    }

    /// Hands everything on to the sorter.
    fn flush(&mut self) -> Result<()> {
        let nothing = Weighted { key: Key([0; N]), weight: 0 };
        (0..DELAY).try_for_each(|_| self.push(nothing))?;
        for slot in (0..self.slots.len()).step_by(N + 1) {
            let held = self.replace(slot, nothing);
            if held.weight > 0 {
                self.sorter.push(held)?;
            }
        }
        Ok(())
    }
}

impl<const N: usize> Partitions<'_, N> {
    /// Calls `visit` with each vertex of the partition's tallies.
    pub fn read_tallies(
        &self,
        partition: Partition,
        mut visit: impl FnMut(Key<N>, &Edges) -> Result<()>,
    ) -> Result<()> {
        let mask = Key::<N>::mask(0, key_letters(self.settings.k));
        let parse = |bytes: &mut &[u8], first: &mut u64| {
            *first = first.wrapping_add(varint::take(bytes)?);
            let (rest, mut edges) = (bytes.split_off(..8 * (N - 1))?.as_chunks().0, Edges::default());
            let word =
                |index: usize| index.checked_sub(1).map_or(*first, |index| u64::from_le_bytes(rest[index]));
            for bit in ones((*bytes.split_off_first()?).into()) {
                edges[bit / 4 % 2][bit % 4] = varint::take(bytes)?;
            }
            Some((Key(std::array::from_fn(|index| word(index) & mask.0[index])), edges))
        };
        self.job.spool.read(
            self.tallies.get(partition.value as usize).map_or(&[], Vec::as_slice),
            |mut bytes| {
                let mut first = 0;
                while !bytes.is_empty() {
                    let Some((key, edges)) = parse(&mut bytes, &mut first) else {
                        fail!(Corrupt, "a tally is damaged: it ends inside a vertex")
                    };
                    visit(key, &edges)?;
                }
                Ok(())
            },
        )
    }

    /// The tally of every partition, from the text and the tallies so far, without the k-mers that are too rare or too common.
    pub fn tally_all(&self, done: Range<usize>) -> Result<Vec<Vec<Blob>>> {
        let partitions = self.all();
        let mut tallies = memory::collect(partitions.iter().map(|_| Vec::new()))?;
        for shares in self.tally_each(&partitions, self.settings.strands != Strands::One, done)? {
            tallies.iter_mut().zip(shares).try_for_each(|(tally, share)| tally.try_append(share))?;
        }
        Ok(tallies)
    }

    /// The same for some partitions, each in order.
    pub fn tally(&self, partitions: &[Partition], done: Range<usize>) -> Result<Vec<Vec<Blob>>> {
        let shares = self.tally_each(partitions, false, done)?.into_iter().zip(partitions);
        memory::collect(shares.map(|(mut shares, partition)| shares.swap_remove(partition.value as usize)))
    }

    /// What each of `partitions` adds to the tallies of all. That is only its own, unless it `counts_one_strand`.
    fn tally_each(
        &self,
        partitions: &[Partition],
        counts_one_strand: bool,
        done: Range<usize>,
    ) -> Result<Vec<Vec<Vec<Blob>>>> {
        // A blob is some 2^18 bytes, and a small input need not clear a large cache for each partition.
        let input = self.text.len() + self.tallies.iter().chain(self.lone).map(Vec::len).sum::<usize>() / 64;
        let slots = (input << 14).min(self.job.sort_budget() / 2).min(MAX_CACHE_BYTES) / (8 * N + 8) + 1;
        let new_room = || {
            let (sorter, slots) =
                (self.sorter(self.job.sort_budget()), HugePageArray::zeros(slots * (N + 1))?);
            Ok(Merger {
                sorter,
                slots,
                waiting: [(Weighted { key: Key([0; N]), weight: 0 }, 0); DELAY],
                pushed: 0,
            })
        };
        let k = self.settings.k;
        self.sweep(partitions, done, new_room, |partition, merger| {
            merger.sorter.clear();
            let strand = counts_one_strand.then(|| CountedStrand::new(partition));
            let choose = |chunk: Chunk, ends: &mut [u32]| match &strand {
                Some(strand) => {
                    scan::retain(ends, |end| strand.is_counted(chunk.four_letters(end + 2 - k))).len()
                }
                None => ends.len(),
            };
            self.occurrences(partition, &choose, &mut |chunk, ends, keys| {
                for (&key, &end) in keys.iter().zip(ends) {
                    let [entering, leaving] = [end, end + 1].map(|end| chunk.weight(end as usize));
                    if entering == leaving {
                        merger.push(Weighted { key, weight: entering })?;
                        continue;
                    }
                    merger.push(Weighted {
                        key: key.vertex().with_edges(key.entering(), NO_EDGE),
                        weight: entering,
                    })?;
                    merger.push(Weighted {
                        key: key.vertex().with_edges(NO_EDGE, key.leaving()),
                        weight: leaving,
                    })?;
                }
                Ok(())
            })?;
            self.lone_occurrences(partition, &mut |keys, weights| {
                let is_counted = |key: &Key<N>| {
                    strand.as_ref().is_none_or(|strand| strand.is_counted(key.first_four_letters()))
                };
                let mut counted = keys.iter().zip(weights).filter(|(key, _)| is_counted(key));
                counted.try_for_each(|(&key, &weight)| merger.push(Weighted { key, weight }))
            })?;
            self.read_tallies(partition, |key, edges| {
                let letter = |index: usize| self.letter(partition, &key, index) << (2 * index);
                if strand
                    .as_ref()
                    .is_some_and(|strand| !strand.is_counted((0..partition.letters).map(letter).sum()))
                {
                    return Ok(());
                }
                weighted(key, edges).try_for_each(|item| merger.push(item))
            })?;
            merger.flush()?;
            self.write_tallies(partition, counts_one_strand, &mut merger.sorter)
        })
    }

    /// The edges of a vertex whose counts are within the bounds.
    #[inline]
    fn within_bounds(&self, partition: Partition, key: &Key<N>, mut edges: Edges) -> Edges {
        let Settings { k, min_count, max_count, .. } = self.settings;
        for (bit, count) in edges.as_flattened_mut().iter_mut().enumerate() {
            let halving_matters = (min_count..2 * min_count).contains(count) || *count > max_count;
            let is_doubled = k.is_multiple_of(2)
                && halving_matters
                && self.is_counted_twice(partition, key, bit / 4, bit % 4);
            if !(min_count..=max_count).contains(&(*count >> u32::from(is_doubled))) {
                *count = 0;
            }
        }
        edges
    }

    fn write_tallies(
        &self,
        partition: Partition,
        counts_one_strand: bool,
        sorter: &mut Sorter<Weighted<N>>,
    ) -> Result<Vec<Vec<Blob>>> {
        let spool = &self.job.spool;
        let count = 1 << (2 * partition.letters);
        let blob_bytes = if counts_one_strand { self.job.sort_budget() / 4 / count } else { usize::MAX };
        let mut writers = memory::collect((0..count).map(|_| TallyWriter::new(blob_bytes)))?;
        let letters = &mut [0; MAX_K as usize][..self.settings.k - 1];
        let mut stretches = sorter.groups()?;
        while let Some(stretch) = stretches.next_stretch()? {
            for occurrences in stretch.split() {
                // Most vertices of noisy reads are errors that occur once.
                let weights = occurrences.counted().map(|(item, count)| item.weight.saturating_mul(count));
                if weights.fold(0, u64::saturating_add) < self.settings.min_count {
                    continue;
                }
                let key = occurrences.items[0].key.vertex();
                let edges = self.within_bounds(partition, &key, count_edges(occurrences));
                writers[partition.value as usize].push(key, &edges, spool)?;
                if counts_one_strand {
                    self.spell(partition, &key, letters);
                    let (other, key, edges) =
                        CountedStrand::reverse_complement::<N>(partition, letters, edges);
                    if other != partition.value as usize {
                        writers[other].push(key, &edges, spool)?;
                    }
                }
            }
        }
        let mut shares = memory::with_capacity(count)?;
        for writer in writers {
            shares.push(writer.out.finish(spool)?);
        }
        Ok(shares)
    }
}

struct TallyWriter {
    out: BlobWriter,
    /// The first word of the latest key.
    previous: u64,
}

impl TallyWriter {
    fn new(blob_bytes: usize) -> Self {
        Self { out: BlobWriter::of_at_most(blob_bytes), previous: 0 }
    }

    /// Passes over a vertex without edges.
    #[inline]
    fn push<const N: usize>(&mut self, key: Key<N>, edges: &Edges, spool: &Spool) -> Result<()> {
        let bits = present(edges[0]) | present(edges[1]) << 4;
        if bits == 0 {
            return Ok(());
        }
        let bytes = self.out.record(spool)?;
        let previous = if bytes.is_empty() { 0 } else { self.previous };
        self.previous = key.0[0];
        varint::push(bytes, key.0[0].wrapping_sub(previous))?;
        key.0[1..].iter().try_for_each(|word| bytes.try_extend(&word.to_le_bytes()))?;
        bytes.try_push(bits)?;
        ones(bits.into()).try_for_each(|bit| varint::push(bytes, edges.as_flattened()[bit]))
    }
}

/// A vertex's edges as an occurrence each, in order.
fn weighted<const N: usize>(key: Key<N>, edges: &Edges) -> impl Iterator<Item = Weighted<N>> {
    ones((present(edges[0]) | present(edges[1]) << 4).into()).map(move |bit| {
        let (entering, leaving) = if bit < 4 { (bit as u8, NO_EDGE) } else { (NO_EDGE, bit as u8 - 4) };
        Weighted { key: key.with_edges(entering, leaving), weight: edges.as_flattened()[bit] }
    })
}

/// The same in as few occurrences as can be, whose weights are right only for the edges that enter.
pub(in crate::construct) fn paired<const N: usize>(
    key: Key<N>,
    edges: &Edges,
) -> impl Iterator<Item = Weighted<N>> {
    let [mut ins, mut outs] = edges.map(present);
    std::iter::from_fn(move || {
        let [entering, leaving] = [ins, outs].map(|bits| (bits | 1 << NO_EDGE).trailing_zeros() as u8);
        let weight = edges[0][usize::from(entering % 4)];
        let is_left = ins | outs != 0;
        ins &= ins.wrapping_sub(1);
        outs &= outs.wrapping_sub(1);
        is_left.then(|| Weighted { key: key.with_edges(entering, leaving), weight })
    })
}
