//! A caller's choice of k-mers, as a bit per id.

use super::ids::{Strands, reverse_complement};
use crate::{Graph, Result, error::fail, store::memory};

/// Whether bit `id` is set.
#[inline]
pub(crate) fn is_kept(keep: &[u64], id: u64) -> bool {
    keep.get((id / 64) as usize).is_some_and(|word| word >> (id % 64) & 1 == 1)
}

impl Graph {
    pub(crate) fn check_mask(&self, keep: &[u64]) -> Result<()> {
        let (count, words) = (self.kmer_index()?.count(), keep.len());
        if count.div_ceil(64) != words as u64 {
            fail!(
                InvalidArgument,
                "the mask has {words} words, but {count} k-mers need {}",
                count.div_ceil(64)
            );
        }
        Ok(())
    }

    /// On both strands, a mask must treat each k-mer of `letters` and its reverse complement alike.
    pub(crate) fn check_strands_agree(&self, keep: &[u64], letters: &[u8]) -> Result<()> {
        let kmers = self.kmer_index()?;
        if kmers.strands != Strands::Both {
            return Ok(());
        }
        let look_up = |letters: &[u8]| {
            let mut ids = memory::filled(0, (letters.len() + 1).saturating_sub(kmers.k))?;
            self.lookup_kmers(letters, &mut ids).map(|()| ids)
        };
        let (ids, opposites) = (look_up(letters)?, look_up(&memory::collect(reverse_complement(letters))?)?);
        let differ = |&(id, opposite): &(u64, u64)| is_kept(keep, id) != is_kept(keep, opposite);
        if let Some((id, opposite)) = ids.into_iter().zip(opposites.into_iter().rev()).find(differ) {
            fail!(
                InvalidArgument,
                "the mask keeps only one of k-mers {id} and {opposite}, which are each other's reverse complement"
            );
        }
        Ok(())
    }
}
