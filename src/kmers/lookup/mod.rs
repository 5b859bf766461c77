//! The ids of all k-mers along some sequences, and whether enough of them are present.
//!
//! Sequences are cut at letters such as N, and then into overlapping [pieces](piece), so that a long one fills all lanes of a
//! batch. Each piece is a query of the engine.

mod answers;
mod piece;
mod screen;
mod visitors;
mod windows;

pub(super) use answers::{Answer, REVERSED_EDGE};

use super::{
    ABSENT,
    fragments::{Fragments, Scanner},
    ids::{KmerIndex, Strands},
};
use crate::{
    Graph, Result,
    bits::cpu::BATCH_LANES,
    error::fail,
    graph::{Batch, check_offsets, parts},
};
use answers::{Answers, turn_palindromes};
use piece::{Piece, Rules};
use visitors::{Sequences, Singles};

/// The words in a set of a piece's windows. Each cut costs k steps, so a large k gets long pieces.
const SHORT: usize = 4;
const LONG: usize = 16;
/// As many pieces are in flight as leave some room on a stack of 64 KB.
const SHORT_QUERIES: usize = 224;
const LONG_QUERIES: usize = 76;
const MAX_K_OF_SHORT: usize = 64;
/// A small batch is cut into this many pieces, if they are no shorter than k: the steps that this adds cost
/// less than waiting for memory alone.
const MIN_PIECES: usize = 32;
/// Fewer windows and fewer sequences than these are looked up one after another, which needs no setting up.
const MIN_BATCH_WINDOWS: usize = 512;
const MIN_BATCH_SEQUENCES: usize = 10;

impl KmerIndex<'_> {
    fn rules(self) -> Rules {
        Rules::new(self.k, self.random_match_len(), self.strands == Strands::Canonical)
    }

    fn needs_long_pieces(self) -> bool {
        self.k > MAX_K_OF_SHORT
    }

    /// The most windows in a piece, for a batch of about so many in all.
    fn piece_windows(self, windows: usize, capacity: usize) -> usize {
        (windows / MIN_PIECES).clamp(self.k, capacity)
    }

    fn sequences<'a, 'b, const WORDS: usize>(
        self,
        batch: Batch<'a>,
        max_windows: usize,
        answers: &'a mut Answers<'b>,
    ) -> Sequences<'a, 'b, WORDS> {
        Sequences {
            rules: self.rules(),
            max_windows,
            fragments: Fragments::new(batch, self.letters, self.k),
            fragment: 0..0,
            answers,
        }
    }

    fn look_up_part(self, batch: Batch, kind: Answer, room: &mut [u64]) {
        let windows = room.len();
        let count = batch.offsets.len() - 1;
        let are_singles = windows == count && windows_in(batch.offsets, self.k + 1) == 0;
        if are_singles && count < MIN_BATCH_SEQUENCES && kind != Answer::Edge {
            for (kmer, id) in batch.letters.chunks(self.k).zip(room) {
                *id = self.look_up_one(kmer, kind);
            }
            return;
        }
        let answers = &mut Answers::new(self, kind, room);
        if windows < MIN_BATCH_WINDOWS && count < MIN_BATCH_SEQUENCES {
            let visitor = &mut self.sequences::<SHORT>(batch, Piece::<SHORT>::MAX_WINDOWS, answers);
            self.layout.run_one_by_one(batch.letters, visitor);
        } else if are_singles {
            let scanner = Scanner::new(batch.letters, self.letters);
            let is_canonical = self.strands == Strands::Canonical;
            let visitor =
                &mut Singles { k: self.k, is_canonical, count, admitted: 0, ready: 0, scanner, answers };
            self.layout.run_batch::<BATCH_LANES>(batch.letters, visitor);
        } else if self.needs_long_pieces() {
            let max_windows = self.piece_windows(windows, Piece::<LONG>::MAX_WINDOWS);
            let visitor = &mut self.sequences::<LONG>(batch, max_windows, answers);
            self.layout.run_batch::<LONG_QUERIES>(batch.letters, visitor);
        } else {
            let max_windows = self.piece_windows(windows, Piece::<SHORT>::MAX_WINDOWS);
            let visitor = &mut self.sequences::<SHORT>(batch, max_windows, answers);
            self.layout.run_batch::<SHORT_QUERIES>(batch.letters, visitor);
        }
        answers.finish();
        if kind == Answer::OrientedId && self.strands == Strands::Canonical && self.k.is_multiple_of(2) {
            turn_palindromes(batch, self.k, room);
        }
    }

    /// Gives each window of some sequences its answer, or [`ABSENT`]. There must be room for just those.
    pub fn look_up(self, text: &[u8], offsets: &[u64], kind: Answer, mut room: &mut [u64]) {
        // A damaged graph might find edges all the same, and there would be no id to give them.
        if self.count() == 0 {
            return room.fill(ABSENT);
        }
        for batch in parts(text, offsets) {
            let is_last = batch.first + batch.offsets.len() == offsets.len();
            let windows = if is_last { room.len() } else { windows_in(batch.offsets, self.k) };
            let (own, later) = room.split_at_mut(windows);
            self.look_up_part(batch, kind, own);
            room = later;
        }
    }

    /// A single k-mer's id or oriented id.
    #[inline(always)]
    fn look_up_one(self, kmer: &[u8], kind: Answer) -> u64 {
        let strand_bits = u32::from(kind == Answer::OrientedId);
        let k = kmer.len() as isize;
        if let Some(edge) = self.layout.last_edge::<false>(kmer, 0..k) {
            return self.id_of_kmer(edge).0 << strand_bits;
        }
        let reversed = self.twins.and_then(|_| self.layout.last_edge::<true>(kmer, -k..0));
        reversed.map_or(ABSENT, |edge| self.id_of_kmer(edge).0 << strand_bits | u64::from(strand_bits))
    }
}

fn windows_in(offsets: &[u64], k: usize) -> usize {
    // A saturating subtraction would not be vectorised without AVX2.
    let beyond_overlap = offsets.windows(2).map(|pair| (pair[1] - pair[0]) as isize - (k as isize - 1));
    beyond_overlap.map(|windows| (windows & !(windows >> 63)) as usize).sum()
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
        self.look_up(sequence, &[0, sequence.len() as u64], ids, Answer::Id)
    }

    /// How many k-mers the sequences that `offsets` cuts out of `len` bytes have.
    pub(crate) fn kmers_in(&self, offsets: &[u64], len: usize) -> Result<usize> {
        let k = self.kmer_len()?;
        check_offsets(offsets, len)?;
        Ok(windows_in(offsets, k))
    }

    /// [`lookup_kmers`](Self::lookup_kmers) for many sequences, interleaved. Sequence `s` is
    /// `sequences[offsets[s]..offsets[s + 1]]`, and the ids are written one after another.
    pub fn lookup_kmers_batch(&self, sequences: &[u8], offsets: &[u64], ids: &mut [u64]) -> Result<()> {
        self.look_up(sequences, offsets, ids, Answer::Id)
    }

    /// As [`lookup_kmers_batch`](Self::lookup_kmers_batch), but gives *oriented ids*: `2 * id` for a k-mer
    /// that reads as [`read_kmers`](Self::read_kmers) spells it, and `2 * id + 1` for the reverse complement
    /// of that. A k-mer that is its own reverse complement is given as `2 * id`, and accepted as either.
    /// Only a canonical graph has odd ones.
    pub fn lookup_oriented(&self, sequences: &[u8], offsets: &[u64], oriented: &mut [u64]) -> Result<()> {
        self.look_up(sequences, offsets, oriented, Answer::OrientedId)
    }

    #[inline(always)]
    fn look_up(&self, sequences: &[u8], offsets: &[u64], ids: &mut [u64], kind: Answer) -> Result<()> {
        let kmers = self.kmer_index()?;
        if let ([id], &[0, end]) = (&mut *ids, offsets)
            && [end as usize, sequences.len()] == [kmers.k; 2]
            && kmers.count() > 0
        {
            *id = kmers.look_up_one(sequences, kind);
            return Ok(());
        }
        let (count, room) = (self.kmers_in(offsets, sequences.len())?, ids.len());
        if count != room {
            fail!(InvalidArgument, "the sequences have {count} k-mers, but there is room for {room} ids");
        }
        kmers.look_up(sequences, offsets, kind, ids);
        Ok(())
    }
}
