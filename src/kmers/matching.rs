//! Matching statistics, from searches alone.
//!
//! A string of up to k letters is part of a k-mer exactly if it labels a path. So a search from each *start* would tell
//! how far that start reaches, and the lengths by their ends follow from that. Most starts need no search. A start
//! matters only if it reaches its *target*: one letter past all that is known to be reached from it or before it. A *probe*
//! from a later start that dies before the target rules out all starts up to its own. If it lives, the stretch in doubt
//! is halved.
//!
//! A canonical graph takes a pass on each strand, the second with what the first has found. A read on the wrong strand
//! would need a search for each letter. So a rough pass comes first, which only starts again where a search has died.
//!
//! Work: a pass settles a start by at most log2(k) + 3 searches of k + 1 steps. One that goes further settles another start
//! with each step. Space: the answers hold all that a pass knows.

use super::{
    fragments::Fragments,
    ids::{KmerIndex, Strands},
};
use crate::{
    Graph, Range, Result,
    bits::{Cpu, cpu::BATCH_LANES},
    error::fail,
    graph::{
        Batch, check_offsets, parts,
        search::{Span, Text, Visitor},
    },
    labels::NO_SYMBOL,
};

/// Sequences are cut into stretches of at most this many starts, so that a long one fills all lanes.
const MAX_STRETCH_LEN: usize = 1024;
/// A small batch is cut into this many, if they are no shorter than k.
const MIN_STRETCHES: usize = 64;
/// A first probe is this many letters longer than the logarithm of the graph's size. A longer one dies more surely, but
/// leaves more starts to be searched.
const PROBE_MARGIN: isize = 2;

/// A stretch in flight.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The first start that is not settled, and the one after the stretch's last.
    start: isize,
    end: isize,
    /// The end of the letters that its starts may need.
    limit: isize,
    /// The furthest that a settled start reaches.
    reached: isize,
    /// Where the current search began and may stop, and how far it must get to matter.
    began: isize,
    stop: isize,
    target: isize,
    /// The earliest start that is known to reach the target, or the target itself.
    survivor: isize,
    /// The next start with k letters known, or the end. No search need pass that one's k-mer.
    next_full: isize,
}

struct Pass<'a, const REVERSED: bool> {
    text: Text<'a>,
    k: isize,
    probe_len: isize,
    /// The letters of the prefix table.
    depth: isize,
    is_rough: bool,
    fragments: Fragments<'a>,
    /// For each letter, how many are known to match from it on, in the direction of this pass.
    lengths: &'a mut [u32],
    max_stretch_len: isize,
    /// The starts of the current fragment that no stretch has yet.
    unread: Span,
}

impl<const REVERSED: bool> Pass<'_, REVERSED> {
    #[inline(always)]
    fn index(&self, start: isize) -> usize {
        (if REVERSED { !start } else { start }) as usize
    }

    #[inline(always)]
    fn known(&self, start: isize) -> isize {
        self.lengths[self.index(start)] as isize
    }

    /// Takes in that the first unsettled start reaches so far.
    #[inline(always)]
    fn settle(&mut self, cursor: &mut Cursor, reach: isize) {
        let first = cursor.start;
        cursor.reached = reach;
        cursor.start = (reach - self.k + 1).max(first + 1).min(cursor.end);
        let [one, other] = [first, cursor.start - 1].map(|start| self.index(start));
        self.lengths[one.min(other)..=one.max(other)].fill((reach - first).min(self.k) as u32);
    }

    fn plan_roughly(&self, cursor: &mut Cursor) -> Option<Span> {
        cursor.start =
            (cursor.start..cursor.end).find(|&start| self.text.symbol::<REVERSED>(start) != NO_SYMBOL)?;
        cursor.began = cursor.start;
        cursor.stop = cursor.limit;
        Some(cursor.began..cursor.stop)
    }

    /// The next search. One that `is_likely` to matter is from the first start, even if a probe could be.
    #[inline(always)]
    fn plan(&self, cursor: &mut Cursor, is_likely: bool) -> Option<Span> {
        let (start, target) = loop {
            let start = cursor.start;
            if start >= cursor.end {
                return None;
            }
            let known = self.known(start);
            if known == self.k {
                cursor.start += 1;
                continue;
            }
            let target = cursor.reached.max(start + known) + 1;
            if target > cursor.limit {
                return None;
            }
            if self.text.symbol::<REVERSED>(target - 1) != NO_SYMBOL {
                break (start, target);
            }
            cursor.start = target;
        };
        if target != cursor.target {
            cursor.target = target;
            cursor.survivor = target;
        }
        cursor.began = match cursor.survivor < target {
            true => (start + cursor.survivor) >> 1,
            false if is_likely => start,
            false => target - self.probe_len,
        };
        if cursor.began > start {
            cursor.stop = target;
            return Some(cursor.began..target);
        }
        if cursor.next_full <= start {
            cursor.next_full =
                (start..cursor.end).find(|&later| self.known(later) == self.k).unwrap_or(cursor.end);
        }
        cursor.began = start;
        cursor.stop = cursor.limit.min(cursor.next_full + self.k - 1);
        Some(start..cursor.stop)
    }
}

impl<const REVERSED: bool> Visitor for Pass<'_, REVERSED> {
    type Query = Cursor;

    fn admit(&mut self, cursor: &mut Cursor) -> Option<Span> {
        loop {
            if self.unread.is_empty() {
                let fragment = self.fragments.next()?;
                let (start, end) = (fragment.start as isize, fragment.end as isize);
                self.unread = if REVERSED { -end..-start } else { start..end };
            }
            let start = self.unread.start;
            let end = self.unread.end.min(start + self.max_stretch_len);
            let limit = self.unread.end.min(end + self.k - 1);
            self.unread.start = end;
            *cursor = Cursor {
                start,
                end,
                limit,
                reached: start,
                target: start,
                next_full: start,
                ..Cursor::default()
            };
            let search = if self.is_rough { self.plan_roughly(cursor) } else { self.plan(cursor, true) };
            if search.is_some() {
                return search;
            }
        }
    }

    // A copy for each CPU path would slow every build of the tests.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resume(&mut self, _cpu: impl Cpu, cursor: &mut Cursor, next: isize, range: Range) -> Option<Span> {
        let reach = next - isize::from(range.is_empty());
        // The table does not say at which of its letters a search has died. A shorter search does without it.
        let is_vague = range.is_empty() && next - cursor.began == self.depth;
        if self.is_rough {
            if !is_vague {
                self.settle(cursor, reach);
            }
            cursor.start = next;
            return self.plan_roughly(cursor);
        }
        let mut is_likely = false;
        if reach < cursor.target {
            cursor.start = cursor.began + 1;
        } else if is_vague {
            cursor.stop = reach;
            return Some(cursor.began..reach);
        } else if cursor.began > cursor.start {
            cursor.survivor = cursor.began;
        } else {
            is_likely = reach - cursor.start < self.k;
            self.settle(cursor, reach);
        }
        self.plan(cursor, is_likely)
    }
}

/// Gives each entry the length that is left of its neighbour's match, if that is more. The neighbour comes before it.
#[inline(always)]
fn spread<'a>(lengths: impl Iterator<Item = &'a mut u32>) {
    let mut left = 0;
    for length in lengths {
        *length = left.max(*length);
        left = length.saturating_sub(1);
    }
}

/// From some lengths by their first letters to all by their last, or back if `REVERSED`.
fn turn<const REVERSED: bool>(lengths: &mut [u32]) {
    // Of the matches with one end, the longest is moved last.
    if REVERSED {
        for end in 0..lengths.len() {
            let length = std::mem::take(&mut lengths[end]);
            lengths[end - length.saturating_sub(1) as usize] = length;
        }
        spread(lengths.iter_mut());
    } else {
        for start in (0..lengths.len()).rev() {
            let length = std::mem::take(&mut lengths[start]);
            lengths[start + length.saturating_sub(1) as usize] = length;
        }
        spread(lengths.iter_mut().rev());
    }
}

impl KmerIndex<'_> {
    fn pass<const REVERSED: bool>(self, batch: Batch, lengths: &mut [u32], is_rough: bool) {
        let mut pass = Pass::<REVERSED> {
            text: Text { bytes: batch.letters, symbols: self.layout.symbols() },
            k: self.k as isize,
            probe_len: self.random_match_len() + PROBE_MARGIN,
            depth: self.layout.prefix_len() as isize,
            is_rough,
            fragments: Fragments::new(batch, self.letters, 1),
            max_stretch_len: (lengths.len() / MIN_STRETCHES).clamp(self.k, MAX_STRETCH_LEN) as isize,
            lengths,
            unread: 0..0,
        };
        self.layout.run_batch::<BATCH_LANES>(batch.letters, &mut pass);
    }

    fn matching_lengths(self, batch: Batch, lengths: &mut [u32]) {
        lengths.fill(0);
        // Without vertices, a search would end before its first letter, and a pass would never move on.
        if self.layout.vertex_count() == 0 {
            return;
        }
        if self.strands != Strands::Canonical {
            self.pass::<false>(batch, lengths, false);
            return turn::<false>(lengths);
        }
        self.pass::<true>(batch, lengths, true);
        turn::<true>(lengths);
        self.pass::<false>(batch, lengths, false);
        turn::<false>(lengths);
        self.pass::<true>(batch, lengths, false);
        spread(lengths.iter_mut().rev());
    }
}

impl Graph {
    /// Writes, for each letter of each sequence, the length of the longest string that ends there and is part of some
    /// k-mer: from 0 to k. A canonical graph has both strands. `offsets` is as for
    /// [`lookup_kmers_batch`](Self::lookup_kmers_batch). Whatever the input, a letter takes O(k log k) steps.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::de_bruijn(4, false)?;
    /// builder.add(b"GATTACA")?;
    /// let mut lengths = [0; 8];
    /// builder.finish(Encoding::Auto)?.matching_lengths(b"ATTACGAN", &[0, 8], &mut lengths)?;
    /// assert_eq!(lengths, [1, 2, 3, 4, 4, 1, 2, 0]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn matching_lengths(&self, sequences: &[u8], offsets: &[u64], lengths: &mut [u32]) -> Result<()> {
        let kmers = self.kmer_index()?;
        check_offsets(offsets, sequences.len())?;
        let count = letter_count(offsets);
        let room = lengths.len();
        if count != room {
            fail!(
                InvalidArgument,
                "the sequences have {count} letters, but there is room for {room} lengths"
            );
        }
        for batch in parts(sequences, offsets) {
            let before = (batch.offsets[0] - offsets[0]) as usize;
            kmers.matching_lengths(batch, &mut lengths[before..][..batch.letters.len()]);
        }
        Ok(())
    }
}

/// Of the sequences that some offsets in order cut out.
pub(crate) fn letter_count(offsets: &[u64]) -> usize {
    offsets.last().map_or(0, |end| (end - offsets[0]) as usize)
}
