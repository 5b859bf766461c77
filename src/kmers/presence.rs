//! Whether a graph has a pattern, and the ids of single k-mers as `Option`s.

use super::{ABSENT, ids::reverse_complement};
use crate::{Graph, Result, error::fail, graph::MAX_K, store::memory};

impl Graph {
    /// Whether some path spells `pattern`. In a trie, that may be any part of a word.
    ///
    /// A canonical graph has both strands here, though [`find`](Self::find) sees only those that are stored. It contains
    /// a pattern of k letters or more if it has each of its k-mers, on either strand.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// builder.add(b"GATTACA")?;
    /// let graph = builder.finish(Encoding::Auto)?;
    /// assert!(graph.contains(b"TGTAATC") && graph.contains(b"TGT") && !graph.contains(b"GATTAA"));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn contains(&self, pattern: &[u8]) -> bool {
        let Some(k) = self.k().filter(|_| self.is_canonical()) else { return !self.find(pattern).is_empty() };
        if self.letters().leading_nucleotides(pattern) < pattern.len() {
            return false;
        }
        if pattern.len() >= k {
            let mut has_all = [0];
            let screened = self.screen(pattern, &[0, pattern.len() as u64], 1, 1.0, &mut has_all);
            return screened.is_ok() && has_all == [1];
        }
        let opposite = &mut [0; MAX_K as usize][..pattern.len()];
        opposite.iter_mut().zip(reverse_complement(pattern)).for_each(|(slot, letter)| *slot = letter);
        !self.find(pattern).is_empty() || !self.find(opposite).is_empty()
    }

    /// The id of one k-mer, or `None` if the graph lacks it. A canonical graph finds it on either strand.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::de_bruijn(3, false)?;
    /// builder.add(b"GATTACA")?;
    /// let graph = builder.finish(Encoding::Auto)?;
    /// assert_eq!(graph.kmer_id(b"ACA")?, Some(0));
    /// assert!(graph.kmer_ids(b"TACAN")?.eq([Some(2), Some(0), None]));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn kmer_id(&self, kmer: &[u8]) -> Result<Option<u64>> {
        let k = self.kmer_len()?;
        let len = kmer.len();
        if len != k {
            fail!(InvalidArgument, "the k-mer has {len} letters, but k is {k}");
        }
        let mut id = [ABSENT];
        self.lookup_kmers(kmer, &mut id)?;
        Ok(present(id[0]))
    }

    /// The same for each window of k letters along `sequence`. This allocates. For many short sequences,
    /// [`lookup_kmers_batch`](Self::lookup_kmers_batch) is several times as fast.
    pub fn kmer_ids(&self, sequence: &[u8]) -> Result<impl ExactSizeIterator<Item = Option<u64>> + use<>> {
        let windows = (sequence.len() + 1).saturating_sub(self.kmer_len()?);
        let mut ids = memory::filled(ABSENT, windows)?;
        self.lookup_kmers(sequence, &mut ids)?;
        Ok(ids.into_iter().map(present))
    }
}

fn present(id: u64) -> Option<u64> {
    (id != ABSENT).then_some(id)
}
