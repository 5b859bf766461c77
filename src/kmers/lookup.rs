//! The ids of all k-mers along some sequences.
//!
//! After a hit, the next k-mer is one step. After a miss, searching every window from its start
//! would cost k steps each. But every substring of a k-mer labels a path, so a *probe* that starts
//! inside a window and dies there rules out all the windows up to its start. Probes start just
//! far enough from the window's end to die by chance, and no later than the letter that ended the
//! last match, which is most likely an error. In a repeat they survive, so they grow until the next hit.

use super::ABSENT;
use crate::{
    Graph, Range, Result, Sums,
    error::fail,
    graph::{
        check_offsets,
        search::{Client, Prefixes, Span},
    },
    labels::{Labels, NO_SYMBOL},
};

/// Sequences are cut into stretches of at most this many k-mers, so that a long one fills all lanes.
/// Each cut costs k steps.
const LONGEST_STRETCH: usize = 1024;
/// A small batch is cut into this many, if they are no shorter than k: the steps that this adds cost
/// less than waiting for memory alone.
const FEWEST_STRETCHES: usize = 32;
/// A probe is this many letters longer than the logarithm of the graph's size, so a wrong one
/// survives about one time in 64.
const PROBE_MARGIN: usize = 3;
/// What a probe that survives adds to the next. One that dies takes a letter off.
const PROBE_GROWTH: usize = 6;

/// A stretch in flight. A window is named by the position of its first letter in the text.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The stretch's first window, and the one after its last.
    first: usize,
    end: usize,
    /// How far a window's id lies before its position.
    lag: usize,
    /// The first window without an answer.
    window: usize,
    /// Where the current search began. It is a probe if that is after `window`.
    began: usize,
    /// The latest start for a probe.
    ceiling: usize,
    /// How much longer than the shortest a probe is.
    growth: usize,
}

struct Lookup<'a, S> {
    text: &'a [u8],
    labels: &'a Labels,
    is_kmer: &'a Sums,
    k: usize,
    probe_len: usize,
    /// The windows of each stretch to come.
    stretches: S,
    admitted: usize,
    /// Until a stretch is done, in-edges in place of its ids.
    ids: &'a mut [u64],
}

impl<S> Lookup<'_, S> {
    /// Answers the windows before `end` as absent.
    #[inline(always)]
    fn rule_out(&mut self, cursor: &mut Cursor, end: usize) {
        let end = end.min(cursor.end);
        self.ids[cursor.window - cursor.lag..end - cursor.lag].fill(ABSENT);
        cursor.window = end;
    }

    #[inline(always)]
    fn is_unknown(&self, position: usize) -> bool {
        self.labels.symbol(self.text[position].into()) == NO_SYMBOL
    }

    /// Takes in a search that died at the letter before `next`.
    #[inline(always)]
    fn note_death(&mut self, cursor: &mut Cursor, next: usize) {
        if cursor.began == cursor.window {
            if next > cursor.window + self.k {
                (cursor.window, cursor.growth) = (next - self.k, 0);
            }
            cursor.ceiling = next.saturating_sub(1);
        } else {
            cursor.growth = cursor.growth.saturating_sub(1);
        }
        let mut end = cursor.window.max(cursor.began) + 1;
        if next > cursor.began && self.is_unknown(next - 1) {
            end = (next..cursor.end).find(|&position| !self.is_unknown(position)).unwrap_or(cursor.end);
        }
        self.rule_out(cursor, end);
    }
}

impl<S: Iterator<Item = Span>> Client for Lookup<'_, S> {
    type Query = Cursor;

    #[inline(always)]
    fn admit(&mut self) -> Option<(Cursor, Span)> {
        let Span { start: first, end } = self.stretches.next()?;
        let lag = first - self.admitted;
        self.admitted += end - first;
        Some((
            Cursor { first, end, lag, window: first, began: first, ceiling: first, growth: 0 },
            first..end + self.k - 1,
        ))
    }

    /// A search that has not finished a window yet writes over the first open one, whose answer is
    /// still to come. That spares a branch.
    #[inline(always)]
    fn stepped(&mut self, cursor: &Cursor, next: usize, edge: u64) {
        self.ids[next.max(cursor.window + self.k) - self.k - cursor.lag] = edge;
    }

    #[inline(always)]
    fn resume(&mut self, cursor: &mut Cursor, next: usize, range: Range) -> Option<Span> {
        if range.is_empty() {
            self.note_death(cursor, next);
        } else if cursor.began == cursor.window {
            cursor.window = cursor.end;
        } else {
            cursor.growth = cursor.window + self.k - cursor.began + PROBE_GROWTH - self.probe_len;
        }
        if cursor.window == cursor.end {
            self.is_kmer.units_at(&mut self.ids[cursor.first - cursor.lag..cursor.end - cursor.lag]);
            return None;
        }
        let end = cursor.window + self.k;
        cursor.began =
            cursor.ceiling.min(end.saturating_sub(self.probe_len + cursor.growth)).max(cursor.window);
        Some(cursor.began..if cursor.began > cursor.window { end } else { cursor.end + self.k - 1 })
    }
}

impl Graph {
    /// Writes the id of each k-mer of `sequence` to `ids`, or [`ABSENT`]. A sequence has
    /// `len - k + 1` k-mers, or none if it is shorter than k.
    ///
    /// ```
    /// use wheeler::{ABSENT, Builder, Encoding};
    ///
    /// let mut builder = Builder::de_bruijn(3, false)?;
    /// builder.add(b"GATTACA")?;
    /// let mut ids = [0; 3];
    /// builder.finish(Encoding::Auto)?.lookup_kmers(b"tacaN", &mut ids)?;
    /// assert_eq!(ids, [2, 0, ABSENT]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn lookup_kmers(&self, sequence: &[u8], ids: &mut [u64]) -> Result<()> {
        self.lookup_kmers_batch(sequence, &[0, sequence.len() as u64], ids)
    }

    /// How many k-mers the sequences that `offsets` cuts out of `len` bytes have.
    pub(crate) fn kmers_in(&self, offsets: &[u64], len: usize) -> Result<usize> {
        let k = self.k()?;
        check_offsets(offsets, len)?;
        Ok(offsets.windows(2).map(|pair| ((pair[1] - pair[0]) as usize).saturating_sub(k - 1)).sum())
    }

    /// [`lookup_kmers`](Self::lookup_kmers) for many sequences, interleaved. Sequence `s` is
    /// `sequences[offsets[s]..offsets[s + 1]]`, and the ids are written one after another.
    pub fn lookup_kmers_batch(&self, sequences: &[u8], offsets: &[u64], ids: &mut [u64]) -> Result<()> {
        let (kmers, count, room) = (self.kmers()?, self.kmers_in(offsets, sequences.len())?, ids.len());
        if count != room {
            fail!(InvalidArgument, "the sequences have {count} k-mers, but there is room for {room} ids");
        }
        let k = kmers.k;
        let probe_len = k.min(self.edge_count().max(1).ilog(4) as usize + 1 + PROBE_MARGIN);
        let stretch = (count / FEWEST_STRETCHES).min(LONGEST_STRETCH).max(k);
        let stretches = offsets.windows(2).flat_map(|pair| {
            let end = (pair[1] as usize).saturating_sub(k - 1);
            (pair[0] as usize..end).step_by(stretch).map(move |first| first..end.min(first + stretch))
        });
        let (text, labels, is_kmer) = (sequences, &self.components.labels, kmers.is_kmer);
        // An id comes from the step by a k-mer's last letter, which the table must not spare.
        let prefixes = if self.prefixes.letters() < k { &self.prefixes } else { &Prefixes::default() };
        self.components.run_batch(
            text,
            prefixes,
            &mut Lookup { text, labels, is_kmer, k, probe_len, stretches, admitted: 0, ids },
        );
        Ok(())
    }
}
