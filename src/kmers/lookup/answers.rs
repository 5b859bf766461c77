//! Where the edges that look-ups find go, as they are or as ids.

use super::super::ids::{ABSENT, KmerIndex};
use crate::{
    bits::cpu::prefetch_early,
    graph::{Batch, nucleotide_number},
};

/// Marks an edge that was found reversed. No edge has this bit.
pub(in super::super) const REVERSED_EDGE: u64 = 1 << 62;

/// Answers are prefetched so far ahead of those that are cleared.
const PREFETCHED: usize = 1024;

/// What a window that is found gets.
#[derive(Clone, Copy, PartialEq)]
pub(in super::super) enum Answer {
    /// Perhaps with [`REVERSED_EDGE`]. A palindrome may be found on either strand.
    Edge,
    Id,
    OrientedId,
}

pub(super) struct Answers<'a> {
    kmers: KmerIndex<'a>,
    kind: Answer,
    answers: &'a mut [u64],
    /// The answers before this one have been written.
    written: usize,
}

impl<'a> Answers<'a> {
    #[inline(always)]
    pub fn new(kmers: KmerIndex<'a>, kind: Answer, answers: &'a mut [u64]) -> Self {
        Self { kmers, kind, answers, written: 0 }
    }

    /// Makes the windows before `end` absent until they are found. Done as a batch goes along, that finds them cached.
    #[inline(always)]
    pub fn clear_up_to(&mut self, end: usize) {
        if end > self.written {
            self.answers[self.written..end].fill(ABSENT);
            // Stores that miss the cache would hold up all later ones.
            for ahead in (self.written + PREFETCHED..end + PREFETCHED).step_by(8).take(PREFETCHED / 8) {
                prefetch_early(self.answers.as_ptr().wrapping_add(ahead).cast());
            }
            self.written = end;
        }
    }

    pub fn finish(&mut self) {
        self.clear_up_to(self.answers.len());
    }

    /// A window's tag is its number, or the complement of that if it was found reversed.
    #[inline(never)]
    pub fn add(&mut self, tags: &[isize], edges: &mut [u64]) {
        let last_id = self.kmers.count().wrapping_sub(1);
        if self.kind != Answer::Edge {
            self.kmers.layout.to_in_edges(edges);
            self.kmers.is_kmer.sum_each(edges, 0);
        }
        match self.kind {
            Answer::Edge => scatter(self.answers, tags, edges, |edge, is_reversed| {
                edge % REVERSED_EDGE + is_reversed * REVERSED_EDGE
            }),
            Answer::Id => scatter(self.answers, tags, edges, |id, _| id.min(last_id)),
            Answer::OrientedId => {
                scatter(self.answers, tags, edges, |id, is_reversed| 2 * id.min(last_id) + is_reversed)
            }
        }
    }
}

#[inline(always)]
fn scatter(answers: &mut [u64], tags: &[isize], numbers: &[u64], answer: impl Fn(u64, u64) -> u64) {
    for (&tag, &number) in tags.iter().zip(numbers) {
        answers[tag.max(!tag) as usize] = answer(number, (tag < 0).into());
    }
}

/// Gives the oriented ids of the k-mers that are their own reverse complements as even, on whichever strand they were found.
pub(super) fn turn_palindromes(batch: Batch, k: usize, oriented: &mut [u64]) {
    let windows =
        (0..).map_while(|index| batch.string(index)).flat_map(|letters| batch.letters[letters].windows(k));
    for (window, oriented) in windows.zip(oriented) {
        if is_palindrome(window) && *oriented != ABSENT {
            *oriented &= !1;
        }
    }
}

/// Whether some nucleotides are their own reverse complement.
#[inline(always)]
fn is_palindrome(letters: &[u8]) -> bool {
    // Eight letters from either end rule nearly all out, with a branch that can be predicted.
    if let (Some(&first), Some(&last)) = (letters.first_chunk(), letters.last_chunk()) {
        let differences = u64::from_le_bytes(first) ^ u64::from_be_bytes(last);
        if !(differences >> 1 ^ differences >> 2) & 0x0303_0303_0303_0303 != 0 {
            return false;
        }
    }
    let numbers = letters.iter().map(|&letter| nucleotide_number(letter));
    numbers.clone().eq(numbers.rev().map(|number| 3 - number))
}
