//! Picks the occurrences of one partition's vertices out of a chunk of text, a block at a time.

use super::key::{Key, NO_EDGE};
use crate::construct::de_bruijn::text::{BACK, Chunk, FRONT};
use crate::{Result, bits::cpu::on_cpu};

/// The words that are searched at a time.
const BLOCK: usize = 256;
/// The keys that are read at a time.
pub(in crate::construct) const KEYS: usize = 256;

const LOW_BITS: u64 = 0x5555_5555_5555_5555;

/// The vertices that end in some letters. Numeric order is Wheeler order.
#[derive(Clone, Copy)]
pub(in crate::construct) struct Partition {
    pub letters: usize,
    pub value: u64,
}

impl Partition {
    /// The letter `back` places before the last.
    pub fn letter(self, back: usize) -> u8 {
        (self.value >> (2 * (self.letters - 1 - back))) as u8 & 3
    }
}

/// Calls `visit` with the positions at which the partition's letters end, some at a time and in no order.
pub(in crate::construct) fn scan(
    chunk: Chunk,
    partition: Partition,
    visit: &mut dyn FnMut(&mut [u32]) -> Result<()>,
) -> Result<()> {
    let words = chunk.words();
    let mut found = [0; 32 * BLOCK];
    let end = words.len() - BACK / 32;
    for first in (FRONT / 32..end).step_by(BLOCK) {
        let block = &words[first - 1..(first + BLOCK).min(end)];
        chunk.prefetch(32 * (first + BLOCK)..32 * (first + 2 * BLOCK));
        let hits = find_ends(block, 32 * first as u32, partition, &mut found);
        found[..hits].chunks_mut(KEYS).try_for_each(&mut *visit)?;
    }
    Ok(())
}

/// The low bit of each letter of `words`, from the second word on, at which `LETTERS` wanted ones end.
#[inline(always)]
fn match_letters<const LETTERS: usize>(words: &[[u8; 8]], partition: Partition, matches: &mut [u64; BLOCK]) {
    let wanted: [u64; LETTERS] = std::array::from_fn(|back| LOW_BITS * u64::from(partition.letter(back)));
    for ((matches, &word), &before) in matches.iter_mut().zip(&words[1..]).zip(words) {
        let word = u64::from_le_bytes(word);
        let before = u64::from_le_bytes(before);
        let mut difference = 0;
        for (back, letters) in wanted.into_iter().enumerate() {
            difference |= (word << (2 * back) | before >> 1 >> (63 - 2 * back)) ^ letters;
        }
        *matches = !(difference | difference >> 1) & LOW_BITS;
    }
}

/// Lists where the partition's letters end in `words`, from the second on, and gives their number. That word
/// has the letters from `start` on.
fn find_ends(words: &[[u8; 8]], start: u32, partition: Partition, found: &mut [u32; 32 * BLOCK]) -> usize {
    on_cpu!(|_cpu| {
        let mut matches = [0; BLOCK];
        match partition.letters {
            1 => match_letters::<1>(words, partition, &mut matches),
            2 => match_letters::<2>(words, partition, &mut matches),
            3 => match_letters::<3>(words, partition, &mut matches),
            _ => match_letters::<4>(words, partition, &mut matches),
        }
        // Two words have about one hit. Each round takes one from every pair that has any left, without a branch.
        let mut left = [(0, 0); BLOCK / 2];
        let mut pairs = 0;
        for (first, &[even, odd]) in (0..).step_by(64).zip(matches.as_chunks().0) {
            // The even bits are one word's and the odd bits the next one's.
            left[pairs % (BLOCK / 2)] = (even | odd << 1, first);
            pairs += usize::from(even | odd != 0);
        }
        let mut hits = 0;
        while pairs > 0 {
            let mut still = 0;
            for (index, hit) in (0..BLOCK / 2).zip(&mut found[hits..hits + pairs]) {
                let (matches, first): (u64, u32) = left[index];
                *hit = first + matches.trailing_zeros();
                let rest = matches & matches.wrapping_sub(1);
                left[still % (BLOCK / 2)] = (rest, first);
                still += usize::from(rest != 0);
            }
            hits += pairs;
            pairs = still;
        }
        for hit in &mut found[..hits] {
            *hit = start + ((*hit & !63) | (*hit % 2 * 32) | (*hit % 64 / 2));
        }
        hits
    })
}

/// Keeps those of `ends` for which `is_wanted` holds, without a branch.
#[inline(always)]
pub(in crate::construct) fn retain(ends: &mut [u32], is_wanted: impl Fn(usize) -> bool) -> &mut [u32] {
    let mut kept = 0;
    for index in 0..ends.len() {
        let end = ends[index];
        ends[kept] = end;
        kept += usize::from(is_wanted(end as usize));
    }
    &mut ends[..kept]
}

/// Writes the keys of the vertices that end at `ends`, with their edges, and gives their number. Where no vertex
/// ends, it drops the position from `ends`.
pub(in crate::construct) fn read_keys<const N: usize>(
    chunk: Chunk,
    k: usize,
    mask: Key<N>,
    ends: &mut [u32],
    keys: &mut [Key<N>; KEYS],
) -> usize {
    /// For whether an edge enters and whether one leaves: what stays of their letters, and what is added.
    const ADJUSTED: [[u8; 2]; 4] =
        [[0, NO_EDGE << 3 | NO_EDGE], [3 << 3, NO_EDGE], [3, NO_EDGE << 3], [3 << 3 | 3, 0]];
    on_cpu!(|_cpu| {
        let mut count = 0;
        for index in 0..ends.len().min(KEYS) {
            let end = ends[index] as usize;
            let edges = chunk.edges_around(end);
            let (mut key, entering) = Key::read_with_letter_before(chunk, end + 2 - k, &mask);
            let [kept, added] = ADJUSTED[edges];
            key.0[N - 1] |= u64::from((entering << 3 | chunk.letter(end + 1)) & kept | added);
            keys[count % KEYS] = key;
            ends[count] = end as u32;
            count += usize::from(edges != 0);
        }
        count
    })
}
