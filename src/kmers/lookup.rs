//! The ids of all k-mers along some sequences.
//!
//! After a hit, the next k-mer is one step. After a miss, searching every window from its start
//! would cost k steps each. But every substring of a k-mer labels a path, so a *probe* that starts
//! inside a window and dies there rules out all the windows up to its start. Probes start just
//! far enough from the window's end to die by chance, and no later than the letter that ended the
//! last match, which is most likely an error. In a repeat they survive, so they grow until the next hit.
//!
//! In a canonical graph, the windows that are still absent after that are looked up again, reversed.
//! Ruling a window out can cost more than finding it, so a stretch whose last window is found reversed
//! is looked up that way first.

use super::{
    ABSENT,
    ids::{Kmers, Strands},
};
use crate::{
    Graph, Range, Result,
    error::fail,
    graph::{
        check_offsets,
        search::{Client, Span, Text},
    },
    labels::NO_SYMBOL,
};
use std::cell::Cell;

/// Sequences are cut into stretches of at most this many k-mers, so that a long one fills all lanes.
/// Each cut costs k steps.
const LONGEST_STRETCH: usize = 1024;
/// A small batch is cut into this many, if they are no shorter than k: the steps that this adds cost
/// less than waiting for memory alone.
const FEWEST_STRETCHES: usize = 32;
/// Fewer k-mers and fewer sequences than these are looked up one after another, which needs no setting up.
const LEAST_BATCH: usize = 512;
const FEWEST_SEQUENCES: usize = 8;
/// A probe is this many letters longer than the logarithm of the graph's size, so a wrong one
/// survives about one time in 64.
const PROBE_MARGIN: isize = 3;
/// What a probe that survives adds to the next. One that dies takes a letter off.
const PROBE_GROWTH: isize = 6;

/// A place among so many answers fits a byte.
const NUMBERED_TOGETHER: usize = 256;

/// Marks an edge that was found reversed. No edge has this bit.
pub(super) const REVERSED_EDGE: u64 = 1 << 62;

/// Stands for a window that is absent when reversed, and may yet be found as it stands.
const NOT_REVERSED: u64 = ABSENT - 1;

/// Whether an answer of [`Kmers::find_edges`] is an edge.
#[inline(always)]
pub(super) fn is_found(answer: u64) -> bool {
    answer < NOT_REVERSED
}

/// A stretch in flight. A window is named by the position of its first letter in the text.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The window after the stretch's last.
    end: isize,
    /// What leads from a window to its answer: see [`Lookup::slot`].
    shift: isize,
    /// The first window without an answer.
    window: isize,
    /// Where the current search began. It is a probe if that is after `window`.
    began: isize,
    /// The latest start for a probe.
    ceiling: isize,
    /// How much longer than the shortest a probe is.
    growth: isize,
    /// Whether a search has died as soon as a random one would, since the last hit.
    is_lost: bool,
    is_on_trial: bool,
}

struct Lookup<'a, S, const REVERSED: bool> {
    text: Text<'a, REVERSED>,
    k: isize,
    probe_len: isize,
    /// The windows of each stretch to come as the text has them, and the first one's place in `edges`.
    stretches: S,
    edges: &'a [Cell<u64>],
    /// Whether to leave a stretch as it is unless its first window is found.
    is_trial: bool,
}

impl<S, const REVERSED: bool> Lookup<'_, S, REVERSED> {
    #[inline(always)]
    fn slot(&self, cursor: &Cursor, window: isize) -> &Cell<u64> {
        &self.edges[(if REVERSED { cursor.shift - window } else { cursor.shift + window }) as usize]
    }

    /// Answers the windows before `end` as absent.
    #[inline(always)]
    fn rule_out(&self, cursor: &mut Cursor, end: isize) {
        let start = std::mem::replace(&mut cursor.window, end.min(cursor.end));
        // All are absent until they are found.
        if REVERSED && self.is_trial {
            let (first, last) = (cursor.shift - (cursor.window - 1), cursor.shift - start);
            self.edges[first as usize..=last as usize].iter().for_each(|edge| edge.set(NOT_REVERSED));
        }
    }

    #[inline(always)]
    fn is_unknown(&self, position: isize) -> bool {
        self.text.symbol(position) == NO_SYMBOL
    }

    /// Takes in a search that died at the letter before `next`.
    #[inline(always)]
    fn note_death(&mut self, cursor: &mut Cursor, next: isize) {
        if cursor.began == cursor.window {
            if next > cursor.window + self.k {
                (cursor.window, cursor.growth) = (next - self.k, 0);
            }
            // One early death may be an error's doing. After a second, there is no match to go on with.
            let is_early = next - cursor.began <= self.probe_len;
            cursor.ceiling = if is_early && cursor.is_lost { isize::MAX } else { next - 1 };
            cursor.is_lost = is_early;
        } else {
            cursor.growth = (cursor.growth - 1).max(0);
        }
        let mut end = cursor.window.max(cursor.began) + 1;
        if next > cursor.began && self.is_unknown(next - 1) {
            end = (next..cursor.end).find(|&position| !self.is_unknown(position)).unwrap_or(cursor.end);
        }
        self.rule_out(cursor, end);
    }
}

impl<S: Iterator<Item = (Span, isize)>, const REVERSED: bool> Client for Lookup<'_, S, REVERSED> {
    type Query = Cursor;

    #[inline(always)]
    fn admit(&mut self) -> Option<(Cursor, Span)> {
        let ((Span { start, end }, slot), k) = (self.stretches.next()?, self.k);
        // Reversed, the window at `w` starts at `-w - k`.
        let (first, end, shift) = if REVERSED {
            (1 - end - k, 1 - start - k, slot - start - k)
        } else {
            (start, end, slot - start)
        };
        Some((
            Cursor {
                end,
                shift,
                window: first,
                began: first,
                ceiling: first,
                growth: 0,
                is_lost: false,
                is_on_trial: self.is_trial,
            },
            first..end + k - 1,
        ))
    }

    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        self.k - 1
    }

    #[inline(always)]
    fn stepped(&mut self, cursor: &Cursor, next: isize, edge: u64) {
        self.slot(cursor, next - self.k).set(if REVERSED { edge | REVERSED_EDGE } else { edge });
    }

    #[inline(always)]
    fn resume(&mut self, cursor: &mut Cursor, next: isize, range: Range) -> Option<Span> {
        if range.is_empty() {
            let gives_up = std::mem::take(&mut cursor.is_on_trial) && next <= cursor.window + self.k;
            self.note_death(cursor, next);
            if gives_up {
                return None;
            }
        } else if cursor.began == cursor.window {
            cursor.window = cursor.end;
        } else {
            cursor.growth = cursor.window + self.k - cursor.began + PROBE_GROWTH - self.probe_len;
        }
        if cursor.window == cursor.end {
            return None;
        }
        let end = cursor.window + self.k;
        cursor.began = cursor.ceiling.min(end - self.probe_len - cursor.growth).max(cursor.window);
        Some(cursor.began..if cursor.began > cursor.window { end } else { cursor.end + self.k - 1 })
    }
}

/// Sequences of one k-mer each, which need no probes. A query is a sequence's number.
struct Singles<'a, const REVERSED: bool> {
    k: isize,
    /// Where the first sequence starts.
    start: isize,
    edges: &'a [Cell<u64>],
    admitted: usize,
}

impl<const REVERSED: bool> Client for Singles<'_, REVERSED> {
    type Query = usize;

    #[inline(always)]
    fn admit(&mut self) -> Option<(usize, Span)> {
        let mut number = self.admitted;
        while self.edges.get(number)?.get() != ABSENT {
            number += 1;
        }
        self.admitted = number + 1;
        let start = self.start + number as isize * self.k;
        Some((number, if REVERSED { -start - self.k..-start } else { start..start + self.k }))
    }

    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        self.k - 1
    }

    #[inline(always)]
    fn stepped(&mut self, &number: &usize, _next: isize, edge: u64) {
        self.edges[number].set(if REVERSED { edge | REVERSED_EDGE } else { edge });
    }

    #[inline(always)]
    fn resume(&mut self, _number: &mut usize, _next: isize, _range: Range) -> Option<Span> {
        None
    }
}

/// Some sequences, and a place for the answer to each of their windows.
#[derive(Clone, Copy)]
struct Windows<'a> {
    text: &'a [u8],
    offsets: &'a [u64],
    edges: &'a [Cell<u64>],
}

impl Kmers<'_> {
    /// Looks up the windows that are still absent.
    fn search<const REVERSED: bool>(self, Windows { text, offsets, edges }: Windows, is_trial: bool) {
        let (layout, k) = (self.layout, self.k as isize);
        let interleaves = edges.len() >= LEAST_BATCH || offsets.len() > FEWEST_SEQUENCES;
        let longest = match interleaves {
            true => (edges.len() / FEWEST_STRETCHES).clamp(self.k, LONGEST_STRETCH),
            false => LEAST_BATCH,
        };
        let are_all_open = is_trial || self.strands != Strands::Canonical;
        let (mut sequences, mut windows, mut slot) = (offsets.windows(2), 0..0, 0);
        let stretches = std::iter::from_fn(
            #[inline(always)]
            || loop {
                while windows.start >= windows.end {
                    let pair = sequences.next()?;
                    windows = pair[0] as isize..pair[1] as isize - (k - 1);
                }
                let next = &edges[slot..][..windows.len().min(longest)];
                let is_open = |edge: &Cell<u64>| edge.get() >= if REVERSED { ABSENT } else { NOT_REVERSED };
                let (wanted, first) = (is_open(&next[0]), (windows.start, slot as isize));
                let ends =
                    if are_all_open { None } else { next.iter().position(|edge| is_open(edge) != wanted) };
                let len = ends.unwrap_or(next.len());
                (windows.start, slot) = (windows.start + len as isize, slot + len);
                if wanted {
                    return Some((first.0..windows.start, first.1));
                }
            },
        );
        let probe_len = k.min(self.chance_len() + PROBE_MARGIN);
        let lookup = &mut Lookup::<_, REVERSED> {
            text: Text { bytes: text, symbols: layout.symbols() },
            k,
            probe_len,
            stretches,
            edges,
            is_trial,
        };
        match interleaves {
            true => layout.run_batch::<REVERSED>(text, lookup),
            false => layout.run_one_by_one::<REVERSED>(text, lookup),
        }
    }

    /// The same where each sequence is one window.
    fn search_singles<const REVERSED: bool>(self, Windows { text, offsets, edges }: Windows) {
        let mut singles =
            Singles::<REVERSED> { k: self.k as isize, start: offsets[0] as isize, edges, admitted: 0 };
        self.layout.run_batch::<REVERSED>(text, &mut singles);
    }

    /// Gives each window's id, shifted up by `strand_bits` to make room for its strand.
    fn look_up(self, text: &[u8], offsets: &[u64], ids: &mut [u64], strand_bits: u32) {
        // A damaged graph might find edges all the same, and there would be no id to give them.
        if self.count() == 0 {
            return ids.fill(ABSENT);
        }
        self.find_edges(text, offsets, ids);
        for answers in ids.chunks_mut(NUMBERED_TOGETHER) {
            self.number(answers, strand_bits);
        }
    }

    /// Gives each window's edge, perhaps with [`REVERSED_EDGE`], or something that [`is_found`] is false of.
    pub fn find_edges(self, text: &[u8], offsets: &[u64], edges: &mut [u64]) {
        edges.fill(ABSENT);
        let windows = Windows { text, offsets, edges: Cell::from_mut(edges).as_slice_of_cells() };
        let is_canonical = self.strands == Strands::Canonical;
        if offsets.len() > FEWEST_SEQUENCES
            && offsets.windows(2).all(|pair| pair[1] - pair[0] == self.k as u64)
        {
            self.search_singles::<false>(windows);
            if is_canonical {
                self.search_singles::<true>(windows);
            }
        } else {
            // A palindrome must be found as it stands, and single k-mers would gain nothing.
            if is_canonical && self.k % 2 == 1 && windows.edges.len() > 2 * offsets.len() {
                self.search::<true>(windows, true);
            }
            self.search::<false>(windows, false);
            if is_canonical {
                self.search::<true>(windows, false);
            }
        }
    }

    /// Turns the edges that were found into ids. They are gathered first, which takes no branch.
    fn number(self, answers: &mut [u64], strand_bits: u32) {
        let mut found = [0; NUMBERED_TOGETHER];
        let mut places = [0; NUMBERED_TOGETHER];
        let mut count = 0;
        for (place, answer) in answers.iter_mut().enumerate() {
            let is_found = is_found(*answer);
            found[count % NUMBERED_TOGETHER] = *answer & !REVERSED_EDGE;
            places[count % NUMBERED_TOGETHER] = place as u8;
            count += usize::from(is_found);
            *answer |= u64::from(!is_found);
        }
        let found = &mut found[..count];
        self.layout.to_in_edges(found);
        self.is_kmer.sum_each(found, 0);
        for (&id, place) in found.iter().zip(places) {
            let answer = &mut answers[usize::from(place)];
            let strand = u64::from(*answer & REVERSED_EDGE != 0) & u64::from(strand_bits);
            *answer = id.min(self.count().wrapping_sub(1)) << strand_bits | strand;
        }
    }

    /// The same for a single k-mer.
    #[inline(always)]
    fn look_up_one(self, kmer: &[u8], strand_bits: u32) -> u64 {
        let k = kmer.len() as isize;
        if let Some(edge) = self.layout.last_edge::<false>(kmer, 0..k) {
            return self.id_of_kmer(edge) << strand_bits;
        }
        let reversed = self.twins.and_then(|_| self.layout.last_edge::<true>(kmer, -k..0));
        reversed.map_or(ABSENT, |edge| self.id_of_kmer(edge) << strand_bits | u64::from(strand_bits))
    }
}

impl Graph {
    /// Writes the id of each k-mer of `sequence` to `ids`, or [`ABSENT`]. A sequence has
    /// `len - k + 1` k-mers, or none if it is shorter than k. A canonical graph finds a k-mer on either strand.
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
    #[inline]
    pub fn lookup_kmers(&self, sequence: &[u8], ids: &mut [u64]) -> Result<()> {
        self.look_up(sequence, &[0, sequence.len() as u64], ids, 0)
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
        self.look_up(sequences, offsets, ids, 0)
    }

    /// As [`lookup_kmers_batch`](Self::lookup_kmers_batch), but gives *oriented ids*: `2 * id` for a k-mer
    /// that reads as [`read_kmers`](Self::read_kmers) spells it, and `2 * id + 1` for the reverse complement
    /// of that. A k-mer that is its own reverse complement is given as `2 * id`, and accepted as either.
    /// Only a canonical graph has odd ones.
    pub fn lookup_oriented(&self, sequences: &[u8], offsets: &[u64], oriented: &mut [u64]) -> Result<()> {
        self.look_up(sequences, offsets, oriented, 1)
    }

    #[inline(always)]
    fn look_up(&self, sequences: &[u8], offsets: &[u64], ids: &mut [u64], strand_bits: u32) -> Result<()> {
        let kmers = self.kmers()?;
        if let ([id], &[0, end]) = (&mut *ids, offsets)
            && [end as usize, sequences.len()] == [kmers.k; 2]
            && kmers.count() > 0
        {
            *id = kmers.look_up_one(sequences, strand_bits);
            return Ok(());
        }
        let (count, room) = (self.kmers_in(offsets, sequences.len())?, ids.len());
        if count != room {
            fail!(InvalidArgument, "the sequences have {count} k-mers, but there is room for {room} ids");
        }
        kmers.look_up(sequences, offsets, ids, strand_bits);
        Ok(())
    }
}
