//! How often k-mers occurred.

use super::{ABSENT, Unitig};
use crate::{Graph, Result, annotations::Counts, error::fail, graph::Annotation, store::memory::Grow};

/// How many ids ahead a batch prefetches.
const LOOK_AHEAD: usize = 16;

impl Graph {
    /// Whether this is a de Bruijn graph that keeps its k-mers' counts.
    pub fn has_counts(&self) -> bool {
        matches!(self.annotation, Annotation::Kmers { counts: Some(_), .. })
    }

    fn counts(&self) -> Result<&Counts> {
        let Some(counts) = self.kmer_index()?.counts else {
            fail!(InvalidArgument, "the graph has no counts: its builder must be told to keep them")
        };
        Ok(counts)
    }

    /// Writes how often each of `ids` occurred to `counts`: exact up to `u32::MAX`, where it stays, and 0
    /// for [`ABSENT`]. Unless the graph has one strand, a k-mer's reverse complement counts too.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(3)?;
    /// builder.set_keep_counts(true)?;
    /// builder.add(b"AAAACTTT")?;
    /// let (graph, mut ids, mut counts) = (builder.finish(Encoding::Auto)?, [0; 3], [0; 3]);
    /// graph.lookup_kmers(b"AAACC", &mut ids)?;
    /// graph.kmer_counts(&ids, &mut counts)?;
    /// assert_eq!(counts, [3, 1, 0]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn kmer_counts(&self, ids: &[u64], counts: &mut [u32]) -> Result<()> {
        let stored = self.counts()?;
        self.kmer_index()?.check_ids(ids, counts.len(), "counts")?;
        for (index, (&id, count)) in ids.iter().zip(counts).enumerate() {
            stored.prefetch(ids.get(index + LOOK_AHEAD).copied().unwrap_or(0));
            *count = if id == ABSENT { 0 } else { stored.get(id) };
        }
        Ok(())
    }

    /// How often the k-mer with this id occurred, as for [`kmer_counts`](Self::kmer_counts).
    pub fn count_of_kmer(&self, id: u64) -> Result<u32> {
        let mut count = [0];
        self.kmer_counts(&[id], &mut count)?;
        Ok(count[0])
    }

    /// Sets `weights` to the count of each k-mer of a unitig that lists them, or to ones if there are no counts.
    pub(crate) fn weights_of(&self, unitig: &Unitig, weights: &mut Vec<u32>) -> Result<()> {
        let kmers = self.kmer_index()?;
        let len = unitig.sequence.len() + 1 - kmers.k;
        weights.clear();
        weights.try_grow(len)?;
        weights.resize(len, 1);
        let Some(counts) = kmers.counts else { return Ok(()) };
        for (oriented, weights) in unitig.kmers.chunks(64).zip(weights.chunks_mut(64)) {
            let ids = &mut [0; 64][..oriented.len()];
            ids.iter_mut().zip(oriented).for_each(|(id, oriented)| *id = oriented / 2);
            counts.get_each(ids, weights);
        }
        Ok(())
    }

    /// Sets `histogram[c]` to the number of k-mers with count `c`. The last entry takes in all larger counts.
    pub fn count_histogram(&self, histogram: &mut [u64]) -> Result<()> {
        let stored = self.counts()?;
        histogram.fill(0);
        if let Some(last) = histogram.len().checked_sub(1) {
            for (count, kmers) in stored.frequencies() {
                let slot = &mut histogram[last.min(count as usize)];
                *slot = slot.wrapping_add(kmers);
            }
        }
        Ok(())
    }
}
