//! The ids of all k-mers along some sequences.
//!
//! After a hit, the next k-mer is one step. After a miss, searching every window from its start
//! would cost k steps each. But every substring of a k-mer labels a path, so a *probe* that starts
//! inside a window and dies there rules out all the windows up to its start. Probes start just
//! far enough from the window's end to die by chance, and no later than the letter that ended the
//! last match, which is most likely an error.

use super::{
    ABSENT, Graph,
    search::check_offsets,
    step::{LANES, Lane},
};
use crate::{Result, error::fail, labels::NO_SYMBOL};

/// A sequence is cut into stretches of this many k-mers, so that a long one fills all lanes. Each
/// cut costs k steps.
const STRETCH: usize = 1024;
/// A probe is this many letters longer than the logarithm of the graph's size, so a wrong one
/// survives about one time in 64.
const PROBE_MARGIN: usize = 3;

/// A stretch in flight. Positions count from its first letter.
#[derive(Clone, Copy, Default)]
struct Cursor<'a> {
    letters: &'a [u8],
    /// Where its ids go.
    out: usize,
    /// The first window without an answer.
    window: usize,
    /// Where the current search began, and its next letter.
    began: usize,
    next: usize,
    /// The latest start for a probe.
    ceiling: usize,
}

struct Lookup<'a> {
    graph: &'a Graph,
    k: usize,
    probe_len: usize,
}

impl Lookup<'_> {
    /// Begins a search for the first open window.
    #[inline(always)]
    fn begin(&self, lane: &mut Lane<Cursor>) {
        let (graph, cursor) = (self.graph, &mut lane.query);
        let end = cursor.window + self.k;
        cursor.began = cursor.ceiling.min(end - self.probe_len).max(cursor.window);
        // The window's last letter is left to a step, which yields the edge.
        let front = cursor.letters.get(cursor.began..end - 1).unwrap_or_default();
        (lane.range, cursor.next) = match graph.prefixes.entry(&graph.components.labels, front) {
            Some(entry) => (graph.prefixes.range(entry), cursor.began + graph.prefixes.letters()),
            None => (graph.components.all(), cursor.began),
        };
    }

    /// Takes in the result of the lane's last step and chooses its next. False when it is done.
    #[inline(always)]
    fn advance(&self, lane: &mut Lane<Cursor>, in_edges: &mut [u64]) -> bool {
        while lane.query.window + self.k <= lane.query.letters.len() {
            let cursor = &mut lane.query;
            if lane.range.is_empty() {
                if cursor.began <= cursor.window {
                    cursor.ceiling = cursor.next.saturating_sub(1);
                }
                cursor.window = cursor.window.max(cursor.began) + 1;
            } else if cursor.next < cursor.window + self.k {
                lane.symbol = self.graph.components.labels.symbol(cursor.letters[cursor.next].into());
                cursor.next += 1;
                if lane.symbol != NO_SYMBOL {
                    return true;
                }
                cursor.window = cursor.next;
            } else if cursor.began <= cursor.window {
                in_edges[cursor.out + cursor.window] = lane.edge;
                cursor.window += 1;
                continue;
            } else {
                cursor.ceiling = cursor.window.midpoint(cursor.began);
            }
            self.begin(lane);
        }
        false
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
        let lookup = Lookup { graph: self, k, probe_len };
        let mut stretches = offsets.windows(2).flat_map(|pair| {
            let sequence = &sequences[pair[0] as usize..pair[1] as usize];
            let firsts = (0..sequence.len().saturating_sub(k - 1)).step_by(STRETCH);
            firsts.map(move |first| &sequence[first..sequence.len().min(first + STRETCH + k - 1)])
        });

        let mut lanes = [Lane::<Cursor>::default(); LANES];
        let (mut busy, mut out) = (0, 0);
        loop {
            for letters in stretches.by_ref().take(LANES - busy) {
                lanes[busy] = Lane { query: Cursor { letters, out, ..Cursor::default() }, ..Lane::default() };
                lookup.begin(&mut lanes[busy]);
                ids[out..=out + letters.len() - k].fill(ABSENT);
                (busy, out) = (busy + 1, out + letters.len() + 1 - k);
            }
            if busy == 0 {
                return Ok(());
            }
            let mut index = 0;
            while index < busy {
                if lookup.advance(&mut lanes[index], ids) {
                    index += 1;
                } else {
                    let Cursor { letters, out, .. } = lanes[index].query;
                    for id in ids[out..=out + letters.len() - k].iter_mut().filter(|id| **id != ABSENT) {
                        *id = kmers
                            .marks
                            .sum(kmers.marks.len().min(*id))?
                            .min(kmers.marks.total().wrapping_sub(1));
                    }
                    busy -= 1;
                    lanes[index] = lanes[busy];
                }
            }
            self.components.step_lanes(&mut lanes[..busy]);
        }
    }
}
