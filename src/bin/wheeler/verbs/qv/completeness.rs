//! Which of an index's k-mers an assembly has.

use crate::{
    failure::{Result, reserve},
    files::Index,
};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use wheeler::{ABSENT, Strands};

/// A bit for each k-mer.
pub struct Seen(Vec<AtomicU64>);

impl Seen {
    pub fn none_of(index: &Index) -> Self {
        let len = index.graph.kmer_count().div_ceil(64) as usize;
        let mut words = Vec::new();
        reserve(&mut words, len);
        words.resize_with(len, AtomicU64::default);
        Self(words)
    }

    fn mark(&self, ids: impl Iterator<Item = u64>) {
        for id in ids {
            self.0[id as usize / 64].fetch_or(1 << (id % 64), Relaxed);
        }
    }

    /// Adds the k-mers of a sequence, which have these oriented ids.
    pub fn add(&self, index: &Index, sequence: &[u8], oriented: &[u64]) -> Result<()> {
        self.mark(oriented.iter().filter(|&&id| id != ABSENT).map(|id| id / 2));
        if index.graph.strands() == Some(Strands::Both) {
            let is_rna = index.graph.letters() == wheeler::Letters::Rna;
            let complement = |letter: &u8| match letter.to_ascii_uppercase() {
                b'A' => b'T',
                b'C' => b'G',
                b'G' => b'C',
                b'T' => b'A',
                b'U' if is_rna => b'A',
                _ => b'N',
            };
            self.mark(
                index.graph.kmer_ids(&Vec::from_iter(sequence.iter().rev().map(complement)))?.flatten(),
            );
        }
        Ok(())
    }

    /// In words, for the k-mers that have at least this count.
    pub fn completeness(self, index: &Index, min_count: u32) -> Result<String> {
        let total = index.graph.kmer_count();
        let (mut reliable, mut found) = (0, 0);
        for (first, seen) in (0..total).step_by(64).zip(self.0) {
            let len = (total - first).min(64) as usize;
            let counts = &mut [min_count; 64][..len];
            if min_count > 1 {
                let ids: [u64; 64] = std::array::from_fn(|offset| first + offset as u64);
                index.graph.kmer_counts(&ids[..len], counts)?;
            }
            let mask =
                counts.iter().rev().fold(0u64, |mask, &count| mask << 1 | u64::from(count >= min_count));
            reliable += u64::from(mask.count_ones());
            found += u64::from((mask & seen.into_inner()).count_ones());
        }
        let share = if reliable == 0 {
            "NA".into()
        } else {
            format!("{:.4}%", 100.0 * found as f64 / reliable as f64)
        };
        let which = if min_count > 1 {
            format!("k-mers that occur at least {min_count} times")
        } else {
            "k-mers of the index".into()
        };
        Ok(format!("completeness {share}: the assembly has {found} of the {reliable} {which}"))
    }
}
