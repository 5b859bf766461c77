//! The passes over the partitions that make a graph: perhaps one that counts, one that finds the sources, and
//! one that lists the vertices.

use super::{
    Settings,
    key::{Key, Occurrence, Weighted},
    parcel::Imports,
    partitions::{Partitions, count_edges, present},
    scan::Partition,
    sources::Dummy,
    tally::paired,
    text::Text,
    vertices::{Vertex, Vertices},
};
use crate::{
    Result,
    bits::{gallop, ones},
    build::{
        job::Job,
        sorter::{Group, Groups, Sorter},
        spool::{Blob, BlobWriter},
        varint,
    },
    error::fail,
    store::memory::Grow,
};
use std::ops::Range;

pub(super) fn run<const N: usize>(
    settings: Settings,
    text: Text,
    is_weighted: bool,
    imports: Imports,
    job: &Job,
) -> Result<Vertices> {
    if settings.min_count == 1 && imports.is_empty() {
        let all = Partitions::<N>::new(settings, &text.chunks, &[], job);
        let sources = all.sources(&text.starts, 0..15)?;
        return all.vertices(&sources, is_weighted, 15..100);
    }
    let imported = if imports.is_empty() { &[] } else { imports.tallies() };
    let tallies = Partitions::<N>::new(settings, &text.chunks, imported, job).tally_all(0..88)?;
    let is_imported = !imports.is_empty();
    drop(text);
    drop(imports);
    let all = Partitions::<N>::new(settings, &[], &tallies, job);
    if is_imported {
        all.check_balance()?;
    }
    let sources = all.sources(&[], 88..90)?;
    all.vertices(&sources, true, 90..100)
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

    fn vertices(&self, sources: &[Blob], is_weighted: bool, done: Range<usize>) -> Result<Vertices> {
        match is_weighted && self.settings.keeps_counts {
            true => self.vertices_by::<Weighted<N>>(sources, done),
            false => self.vertices_by::<Key<N>>(sources, done),
        }
    }

    fn vertices_by<T: Occurrence<N> + Send>(&self, sources: &[Blob], done: Range<usize>) -> Result<Vertices> {
        let room = self.room_bytes();
        let new_room = || Ok((self.sorter::<T>(room), self.sorter(room / 7 * 4)));
        let lists = self.sweep(&self.all(), done, new_room, |partition, (items, dummies)| {
            self.gather_dummies(partition, sources, dummies)?;
            items.clear();
            // Only the count of the edge that enters is kept.
            self.occurrences(partition, &|_, ends| ends.len(), &mut |chunk, ends, keys| {
                items
                    .extend(keys.iter().zip(ends).map(|(&key, &end)| T::new(key, chunk.weight(end as usize))))
            })?;
            self.read_tallies(partition, |key, edges| {
                paired(key, edges).try_for_each(|item| items.push(T::new(item.key, item.weight)))
            })?;
            self.list_vertices(partition, items, dummies)
        })?;
        let mut all = Vertices::default();
        for Vertices { bytes, counts } in lists {
            all.bytes.try_append(bytes)?;
            all.counts.try_append(counts)?;
        }
        Ok(all)
    }

    fn list_vertices<T: Occurrence<N>>(
        &self,
        partition: Partition,
        items: &mut Sorter<T>,
        dummies: &mut Sorter<Dummy<N>>,
    ) -> Result<Vertices> {
        let spool = &self.job.spool;
        let mut padding = dummies.groups()?;
        let mut stretches = items.groups()?;
        let mut bytes = BlobWriter::default();
        let mut counts = BlobWriter::default();
        while let Some(stretch) = stretches.next_stretch()? {
            let mut rest = stretch.items;
            while !rest.is_empty() {
                let is_before = |dummy: &Dummy<N>, index: u64| rest[index as usize].key() < dummy.key;
                let len = rest.len() as u64;
                let len =
                    padding.peek().map_or(len, |dummy| gallop(0, len, 0, |index| is_before(dummy, index)));
                let before;
                (before, rest) = rest.split_at(len as usize);
                list_real(before, bytes.record(spool)?)?;
                if !rest.is_empty() {
                    list_dummy(&mut padding, bytes.record(spool)?)?;
                }
            }
            if self.settings.keeps_counts {
                for occurrences in stretch.split() {
                    self.list_counts(partition, occurrences, counts.record(spool)?)?;
                }
            }
        }
        while padding.peek().is_some() {
            list_dummy(&mut padding, bytes.record(spool)?)?;
        }
        Ok(Vertices { bytes: bytes.finish(spool)?, counts: counts.finish(spool)? })
    }

    /// Of the k-mers that enter a vertex.
    #[inline]
    fn list_counts(
        &self,
        partition: Partition,
        occurrences: Group<impl Occurrence<N>>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let key = occurrences.items[0].key();
        let [ins, _] = count_edges(occurrences);
        for letter in ones(present(ins).into()) {
            let count = ins[letter % 4] >> u32::from(self.is_counted_twice(partition, &key, 0, letter));
            varint::push(out, count.clamp(1, u32::MAX.into()))?;
        }
        Ok(())
    }
}

/// Appends a byte for each vertex of some sorted occurrences, without a branch on where one ends.
#[inline]
fn list_real<const N: usize>(occurrences: &[impl Occurrence<N>], out: &mut Vec<u8>) -> Result<()> {
    /// A real vertex has few distinct occurrences but may have any number, so room is made for some at a time.
    const PIECE: usize = 4096;
    let Some(first) = occurrences.first() else { return Ok(()) };
    let mut vertex = first.key().vertex();
    let mut edges = 0;
    out.try_push(0)?;
    for piece in occurrences.chunks(PIECE) {
        let start = out.len() - 1;
        out.make_room(piece.len())?;
        out.resize(start + 1 + piece.len(), 0);
        let bytes = &mut out[start..];
        let mut last = 0;
        for occurrence in piece {
            let key = occurrence.key();
            let is_new = key.vertex() != vertex;
            vertex = key.vertex();
            last += usize::from(is_new);
            edges = edges & u8::from(is_new).wrapping_sub(1) | key.edge_bits();
            bytes[last] = Vertex::OF_EDGE_BITS[usize::from(edges)].0;
        }
        out.truncate(start + 1 + last);
    }
    Ok(())
}

fn list_dummy<const N: usize>(padding: &mut Groups<Dummy<N>>, out: &mut Vec<u8>) -> Result<()> {
    let Some(Group { items: same, .. }) = padding.next()? else { return Ok(()) };
    let outs = same.iter().fold(0, |outs, dummy| outs | 1 << dummy.leaving);
    let vertex = if same[0].depth == 0 { Vertex::root(outs) } else { Vertex::new(0, outs) };
    out.try_push(vertex.0)
}
