//! Writing N over the stretches of sequences that a graph has.

use super::ABSENT;
use crate::{
    Graph, Result,
    graph::check_offsets,
    store::memory::{self, Grow},
};
use std::ops::Range;

/// So many windows are looked up at a time, whose ids stay in the second-level cache.
const WINDOWS: usize = 1 << 15;

impl Graph {
    /// Replaces each letter that lies in a present k-mer by N, and gives their number. `offsets` is as for
    /// [`lookup_kmers_batch`](Self::lookup_kmers_batch). It allocates under a megabyte, however long the sequences are.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// builder.add(b"GATTACA")?;
    /// let mut read = *b"CCTGTAAGG";
    /// assert_eq!(builder.finish(Encoding::Auto)?.mask_sequences(&mut read, &[0, 9])?, 5);
    /// assert_eq!(&read, b"CCNNNNNGG");
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn mask_sequences(&self, sequences: &mut [u8], offsets: &[u64]) -> Result<u64> {
        let k = self.kmer_len()?;
        check_offsets(offsets, sequences.len())?;
        let &[first, .., last] = offsets else { return Ok(0) };
        let mut cuts = Vec::new();
        let mut ids = Vec::new();
        // Letters that are to be masked, but that the next look-up may still read.
        let mut pending = first as usize..first as usize;
        let mut masked = 0;
        let mut fill = |sequences: &mut [u8], letters: Range<usize>| {
            masked += letters.len() as u64;
            sequences[letters].fill(b'N');
        };
        for start in (first..last).step_by(WINDOWS) {
            cut(offsets, start..last.min(start + (WINDOWS + k - 1) as u64), &mut cuts)?;
            memory::resize(&mut ids, self.kmers_in(&cuts, sequences.len())?, 0)?;
            self.lookup_kmers_batch(sequences, &cuts, &mut ids)?;
            let windows =
                cuts.windows(2).flat_map(|pair| pair[0] as usize..(pair[1] as usize + 1).saturating_sub(k));
            for (window, _) in windows.zip(&ids).filter(|&(_, &id)| id != ABSENT) {
                if window > pending.end {
                    fill(sequences, pending.clone());
                    pending.start = window;
                }
                pending.end = window + k;
            }
        }
        fill(sequences, pending);
        Ok(masked)
    }
}

/// Makes `cuts` the offsets of the pieces of sequences that lie among some letters.
fn cut(offsets: &[u64], letters: Range<u64>, cuts: &mut Vec<u64>) -> Result<()> {
    let later = &offsets[offsets.partition_point(|&offset| offset <= letters.start)..];
    cuts.clear();
    cuts.try_push(letters.start)?;
    for same in later[..later.partition_point(|&offset| offset < letters.end)].chunk_by(u64::eq) {
        cuts.try_push(same[0])?;
    }
    cuts.try_push(letters.end)
}
