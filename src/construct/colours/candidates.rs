//! The k-mers after which the set of colours may change: those that end a path of the graph, or a fragment, and those
//! that come just before a fragment. Any other has the set of its successor, since every fragment passes both or neither.
//!
//! Space: two bits per k-mer.

use super::text::{Fragment, Lookups};
use crate::{
    ABSENT, Graph, Result,
    bits::{cpu, low_bits},
    coordinates::OrientedId,
    store::memory::{Grow, HugePageArray},
};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A word has a bit for each of so many ids, and above those the candidates before them in its block.
const IDS: u64 = 32;
const BLOCK_WORDS: usize = 1 << 20;
/// How many ids ahead a loop prefetches.
const LOOK_AHEAD: usize = 16;

/// Collects them from several threads.
#[derive(Clone, Copy)]
pub(super) struct CandidateSet<'a> {
    graph: &'a Graph,
    words: &'a [AtomicU64],
}

impl CandidateSet<'_> {
    fn add(self, id: u64) {
        self.words[(id / IDS) as usize].fetch_or(1 << (id % IDS), Relaxed);
    }

    /// For a k-mer at which a fragment starts or ends, as it is read.
    fn add_end(self, oriented: u64, is_start: bool) -> Result<()> {
        let oriented = OrientedId(oriented);
        if is_start == oriented.is_reversed() {
            self.add(oriented.id().0);
        } else if let Some(before) = self.graph.first_predecessor(oriented.id())? {
            self.add(before.0);
        }
        Ok(())
    }

    /// Takes a blob of fragments. If the graph `may_lack` some of their k-mers, each gap counts as an end.
    pub fn add_fragments(self, bytes: &[u8], may_lack: bool) -> Result<()> {
        let k = self.graph.kmer_len()?;
        let mut lookups = Lookups::new(self.graph, |_, oriented: &[u64]| {
            for stretch in oriented.split(|&id| id == ABSENT).filter(|stretch| !stretch.is_empty()) {
                self.add_end(stretch[0], true)?;
                self.add_end(stretch[stretch.len() - 1], false)?;
            }
            Ok(())
        });
        for fragment in Fragment::all(bytes) {
            // A k-mer alone both starts and ends, which doubles the candidates. Only long fragments save enough for that.
            if may_lack || fragment.len < 8 * k {
                lookups.add(fragment, 0..fragment.len)?;
            } else {
                lookups.add(fragment, 0..k)?;
                lookups.add(fragment, fragment.len - k..fragment.len)?;
            }
        }
        lookups.flush()
    }
}

pub(super) struct Candidates {
    words: HugePageArray<u64>,
    /// Those before each block.
    totals: Vec<u64>,
    pub count: u64,
}

impl Candidates {
    /// `add_fragments` must hand on all the input.
    pub fn find(
        graph: &Graph,
        threads: usize,
        add_fragments: impl FnOnce(CandidateSet) -> Result<()>,
    ) -> Result<Self> {
        let mut words = HugePageArray::zeros((graph.kmer_count() / IDS) as usize + 1)?;
        let candidate_set = CandidateSet { graph, words: words.shared() };
        graph.each_path_end(threads, &|id| candidate_set.add(id))?;
        add_fragments(candidate_set)?;
        let mut totals = Vec::new();
        let mut count = 0;
        for block in words.chunks_mut(BLOCK_WORDS) {
            let first = count;
            totals.try_push(first)?;
            for word in block {
                let own = u64::from(word.count_ones());
                *word |= (count - first) << IDS;
                count += own;
            }
        }
        Ok(Self { words, totals, count })
    }

    /// Calls `visit` with the index of each candidate among some oriented ids, and its rank among all.
    #[inline]
    pub fn each_among(
        &self,
        oriented: &[u64],
        mut visit: impl FnMut(usize, u64) -> Result<()>,
    ) -> Result<()> {
        let words = &self.words[..];
        for (index, id) in oriented.iter().map(|oriented| oriented / 2).enumerate() {
            if let Some(ahead) = oriented.get(index + LOOK_AHEAD) {
                cpu::prefetch(
                    words.as_ptr().wrapping_add(((ahead / 2 / IDS) as usize).min(words.len())).cast(),
                );
            }
            let word = words.get((id / IDS) as usize).copied().unwrap_or(0);
            if word >> (id % IDS) & 1 == 1 {
                let in_block = (word >> IDS) + u64::from((word & low_bits((id % IDS) as u32)).count_ones());
                visit(index, self.totals[(id / IDS) as usize / BLOCK_WORDS] + in_block)?;
            }
        }
        Ok(())
    }
}
