//! The passes over the partitions that make a graph: perhaps one that counts, one that finds the sources, and
//! one that lists the vertices.

use super::{vertex_writer::VertexWriter, vertices::Vertices};
use crate::construct::de_bruijn::{
    Settings,
    count::exchange::{Imports, misfit},
    count::tally::paired,
    partition::key::{Key, Occurrence, Weighted},
    partition::partitions::Partitions,
    text::Text,
};
use crate::{
    Result,
    construct::{job::Job, spool::Blob},
    store::memory::Grow,
};
use std::ops::Range;

pub(in crate::construct) fn run<const N: usize>(
    settings: Settings,
    text: Text,
    is_weighted: bool,
    imports: Imports,
    job: &Job,
) -> Result<Vertices> {
    if !settings.drops_kmers() && imports.is_empty() {
        let all = Partitions::<N>::new(settings, &text.chunks, &[], job).with_lone(&text.lone);
        let sources = all.sources(&text.starts, 0..15)?;
        return all.vertices(&sources, is_weighted, 15..100);
    }
    let imported = if imports.is_empty() { &[] } else { imports.tallies() };
    let tallies =
        Partitions::<N>::new(settings, &text.chunks, imported, job).with_lone(&text.lone).tally_all(0..88)?;
    let is_imported = !imports.is_empty();
    drop(text);
    drop(imports);
    let all = Partitions::<N>::new(settings, &[], &tallies, job);
    if is_imported && !all.make_a_graph(true)? {
        return Err(misfit());
    }
    let sources = all.sources(&[], 88..90)?;
    all.vertices(&sources, true, 90..100)
}

/// The input is either a text or tallies, in which every k-mer counts.
impl<const N: usize> Partitions<'_, N> {
    fn vertices(&self, sources: &[Blob], is_weighted: bool, done: Range<usize>) -> Result<Vertices> {
        match is_weighted && self.settings.keeps_counts {
            true => self.vertices_by::<Weighted<N>>(sources, done),
            false => self.vertices_by::<Key<N>>(sources, done),
        }
    }

    fn vertices_by<T: Occurrence<N> + Send>(&self, sources: &[Blob], done: Range<usize>) -> Result<Vertices> {
        let room = self.job.sort_budget();
        let new_room = || Ok((self.sorter::<T>(room), self.sorter(room / 7 * 4)));
        let lists = self.sweep(&self.all(), done, new_room, |partition, (items, dummies)| {
            self.gather_dummies(partition, sources, dummies)?;
            items.clear();
            // Only the count of the edge that enters is kept.
            self.occurrences(partition, &|_, ends| ends.len(), &mut |chunk, ends, keys| {
                items
                    .extend(keys.iter().zip(ends).map(|(&key, &end)| T::new(key, chunk.weight(end as usize))))
            })?;
            self.lone_occurrences(partition, &mut |keys, weights| {
                items.extend(keys.iter().zip(weights).map(|(&key, &weight)| T::new(key, weight)))
            })?;
            self.read_tallies(partition, |key, edges| {
                paired(key, edges).try_for_each(|item| items.push(T::new(item.key, item.weight)))
            })?;
            VertexWriter::new(self, partition).list(items.groups()?, dummies.groups()?)
        })?;
        let mut all = Vertices::default();
        for Vertices { bytes, counts, junctions } in lists {
            all.bytes.try_append(bytes)?;
            all.counts.try_append(counts)?;
            all.junctions.try_append(junctions)?;
        }
        Ok(all)
    }
}
