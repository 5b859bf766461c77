//! One occurrence of a vertex, as a number that sorts in Wheeler order.

use crate::construct::sorter::Item;
use crate::{bits::pack_letters, construct::de_bruijn::text::Chunk};

/// The letters before the vertex's first one that a key has room for; they give way to the edges.
const SPARE_LETTERS: usize = 3;
/// In place of a letter: no edge.
pub(in crate::construct) const NO_EDGE: u8 = 4;

/// `letters << 6 | in << 3 | out` in `N` words, the most significant first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::construct) struct Key<const N: usize>(pub [u64; N]);

impl<const N: usize> Ord for Key<N> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let wide = |key: &Self| u128::from(key.0[0]) << 64 | u128::from(key.0[N - 1]);
        match N {
            // Plain integers sort without branches.
            1 => self.0[0].cmp(&other.0[0]),
            2 => wide(self).cmp(&wide(other)),
            _ => self.0.cmp(&other.0),
        }
    }
}

impl<const N: usize> PartialOrd for Key<N> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// A group is the occurrences of one vertex.
impl<const N: usize> Item for Key<N> {
    const BYTES: usize = 8 * N;

    #[inline(always)]
    fn write(&self, bytes: &mut [u8]) {
        bytes.copy_from_slice(self.0.map(u64::to_ne_bytes).as_flattened());
    }

    #[inline(always)]
    fn parse(bytes: &[u8]) -> Self {
        Self(std::array::from_fn(|word| u64::from_ne_bytes(bytes.as_chunks().0[word])))
    }

    #[inline(always)]
    fn same_group(&self, other: &Self) -> bool {
        self.vertex() == other.vertex()
    }

    #[inline(always)]
    fn radix_key(&self, unused_bits: u32) -> u64 {
        if N == 1 {
            return self.0[0];
        }
        let first = (unused_bits as usize / 64).min(N - 2);
        let pair = u128::from(self.0[first]) << 64 | u128::from(self.0[first + 1]);
        (pair << (unused_bits - 64 * first as u32) >> 64) as u64
    }
}

impl<const N: usize> Key<N> {
    pub const MAX_LETTERS: usize = 32 * N - SPARE_LETTERS;

    /// Selects letters `from..to` of a key.
    pub fn mask(from: usize, to: usize) -> Self {
        let below = |letters: usize, word: usize| {
            let bits = (2 * (letters + SPARE_LETTERS)).saturating_sub(64 * (N - 1 - word));
            !u64::MAX.unbounded_shl(bits as u32)
        };
        Self(std::array::from_fn(|word| below(to, word) & !below(from, word)))
    }

    /// Of some numbers from 0 to 3.
    #[inline]
    pub fn of(letters: &[u8]) -> Self {
        let (first, later) = letters.split_at(letters.len().min(32 - SPARE_LETTERS));
        let mut words = [0; N];
        words[N - 1] = pack_letters(first) << (2 * SPARE_LETTERS);
        words[..N - 1]
            .iter_mut()
            .rev()
            .zip(later.chunks(32))
            .for_each(|(word, piece)| *word = pack_letters(piece));
        Self(words)
    }

    /// Of the letters that `mask` selects from those in some bytes, four to a byte.
    #[inline(always)]
    pub fn unpack(bytes: &[u8], mask: &Self) -> Self {
        let mut padded = [[0; 8]; N];
        match bytes.get(..8 * N) {
            Some(whole) => padded.as_flattened_mut().copy_from_slice(whole),
            None => padded.as_flattened_mut()[..bytes.len()].copy_from_slice(bytes),
        }
        let word = |index: usize| u64::from_le_bytes(padded[index]);
        let carried =
            |index: usize| index.checked_sub(1).map_or(0, |lower| word(lower) >> (64 - 2 * SPARE_LETTERS));
        Self(std::array::from_fn(|at| {
            (word(N - 1 - at) << (2 * SPARE_LETTERS) | carried(N - 1 - at)) & mask.0[at]
        }))
    }

    /// All others are 0.
    pub fn with_one_letter(index: usize, letter: u8) -> Self {
        let bit = 2 * (index + SPARE_LETTERS);
        let mut words = [0; N];
        words[N - 1 - bit / 64] = u64::from(letter) << (bit % 64);
        Self(words)
    }

    /// Moves the other letters down, and adds those of `end`.
    #[inline(always)]
    pub fn without_first_letter(self, end: Self) -> Self {
        let carried = |at: usize| at.checked_sub(1).map_or(0, |higher| self.0[higher] << 62);
        Self(std::array::from_fn(|at| self.0[at] >> 2 | carried(at) | end.0[at])).vertex()
    }

    /// The first in the lowest bits.
    #[inline(always)]
    pub fn first_four_letters(&self) -> u8 {
        (self.0[N - 1] >> (2 * SPARE_LETTERS)) as u8
    }

    /// The zeros that all keys of so many letters start with.
    pub fn unused_bits(letters: usize) -> u32 {
        2 * (Self::MAX_LETTERS - letters) as u32
    }

    /// The letters from `start` on that `mask` selects, and the one before `start`.
    #[inline(always)]
    pub fn read_with_letter_before(chunk: Chunk, start: usize, mask: &Self) -> (Self, u8) {
        let words: [_; N] =
            std::array::from_fn(|word| chunk.word(start - SPARE_LETTERS + 32 * (N - 1 - word)));
        let before = words[N - 1] as u8 >> (2 * (SPARE_LETTERS - 1)) & 3;
        (Self(std::array::from_fn(|word| words[word] & mask.0[word])), before)
    }

    #[inline(always)]
    pub fn with_edges(mut self, entering: u8, leaving: u8) -> Self {
        self.0[N - 1] |= u64::from(entering << 3 | leaving);
        self
    }

    /// Without the edges.
    #[inline(always)]
    pub fn vertex(mut self) -> Self {
        self.0[N - 1] &= !63;
        self
    }

    /// The first letter of the k-mer that enters this occurrence.
    #[inline(always)]
    pub fn entering(&self) -> u8 {
        self.0[N - 1] as u8 >> 3 & 7
    }

    /// The last letter of the k-mer that leaves it.
    #[inline(always)]
    pub fn leaving(&self) -> u8 {
        self.0[N - 1] as u8 & 7
    }

    /// A bit for the letter that leaves, and above those four, one for that which enters.
    #[inline(always)]
    pub fn edge_bits(&self) -> u8 {
        const BITS: [u8; 64] = {
            let mut bits = [0; 64];
            let mut edges = 0;
            while edges < 64 {
                bits[edges] = (1u32 << (edges % 8) & 15 | (1 << (edges / 8) & 15) << 4) as u8;
                edges += 1;
            }
            bits
        };
        BITS[self.0[N - 1] as usize % 64]
    }

    #[inline]
    pub fn letter(&self, index: usize) -> u8 {
        let bit = 2 * (index + SPARE_LETTERS);
        (self.0[N - 1 - bit / 64] >> (bit % 64)) as u8 & 3
    }

    /// The XOR of its letters, with letter `i` at bit `2 i` modulo 64. It must have no edges.
    #[inline(always)]
    pub fn fold(&self) -> u64 {
        self.0.iter().fold(0, |fold, word| fold ^ word).rotate_right(2 * SPARE_LETTERS as u32)
    }

    /// A hash whose high bits are good.
    #[inline(always)]
    pub fn hash(self) -> u64 {
        self.0
            .iter()
            .fold(0u64, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }
}

/// A key, and how many occurrences of its edges it stands for.
pub(in crate::construct) trait Occurrence<const N: usize>: Item {
    fn new(key: Key<N>, weight: u64) -> Self;
    fn key(&self) -> Key<N>;
    fn weight(&self) -> u64;
}

/// Half the size, for where no weight matters or all are 1.
impl<const N: usize> Occurrence<N> for Key<N> {
    #[inline(always)]
    fn new(key: Self, _weight: u64) -> Self {
        key
    }

    #[inline(always)]
    fn key(&self) -> Self {
        *self
    }

    #[inline(always)]
    fn weight(&self) -> u64 {
        1
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::construct) struct Weighted<const N: usize> {
    pub key: Key<N>,
    pub weight: u64,
}

impl<const N: usize> Ord for Weighted<N> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        match N {
            1 => Key([self.key.0[0], self.weight]).cmp(&Key([other.key.0[0], other.weight])),
            _ => (self.key, self.weight).cmp(&(other.key, other.weight)),
        }
    }
}

impl<const N: usize> PartialOrd for Weighted<N> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize> Item for Weighted<N> {
    const BYTES: usize = 8 * N + 8;

    #[inline(always)]
    fn write(&self, bytes: &mut [u8]) {
        self.key.write(&mut bytes[..8 * N]);
        bytes[8 * N..].copy_from_slice(&self.weight.to_ne_bytes());
    }

    #[inline(always)]
    fn parse(bytes: &[u8]) -> Self {
        Self { key: Key::parse(bytes), weight: u64::from_ne_bytes(bytes.as_chunks().0[N]) }
    }

    #[inline(always)]
    fn same_group(&self, other: &Self) -> bool {
        self.key.same_group(&other.key)
    }

    #[inline(always)]
    fn radix_key(&self, unused_bits: u32) -> u64 {
        self.key.radix_key(unused_bits)
    }
}

impl<const N: usize> Occurrence<N> for Weighted<N> {
    #[inline(always)]
    fn new(key: Key<N>, weight: u64) -> Self {
        Self { key, weight }
    }

    #[inline(always)]
    fn key(&self) -> Key<N> {
        self.key
    }

    #[inline(always)]
    fn weight(&self) -> u64 {
        self.weight
    }
}
