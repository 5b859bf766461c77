//! Which of a vertex and its reverse complement is counted, and the other one's tally from that.
//!
//! A vertex's first letters name the partition of its reverse complement. Of two partitions, one counts all that
//! they share. Where both strands lie in one partition, both are counted.

use crate::construct::de_bruijn::{
    partition::key::Key,
    partition::partitions::{Edges, key_letters},
    partition::scan::Partition,
};

/// For one partition: whether it counts a vertex, by the first four letters.
pub(in crate::construct) struct CountedStrand([bool; 256]);

impl CountedStrand {
    pub fn new(own: Partition) -> Self {
        Self(std::array::from_fn(|first_letters| {
            let complement = |index: usize| 3 - (first_letters as u64 >> (2 * index) & 3);
            let other = (0..own.letters).fold(0, |value, index| value << 2 | complement(index));
            // Each partition wins about half of its pairs.
            (own.value <= other) == (own.value + other).is_multiple_of(2)
        }))
    }

    /// The first letter is in the lowest bits.
    #[inline(always)]
    pub fn is_counted(&self, first_letters: u8) -> bool {
        self.0[usize::from(first_letters)]
    }

    /// The partition, the key and the edges of the reverse complement of a vertex, which `letters` are left as.
    #[inline]
    pub fn reverse_complement<const N: usize>(
        own: Partition,
        letters: &mut [u8],
        mut edges: Edges,
    ) -> (usize, Key<N>, Edges) {
        letters.reverse();
        letters.iter_mut().for_each(|letter| *letter ^= 3);
        edges.as_flattened_mut().reverse();
        let last_letters = letters.iter().rev().take(own.letters);
        let partition = last_letters.fold(0, |value, &letter| value << 2 | usize::from(letter));
        (partition, Key::of(&letters[..key_letters(letters.len() + 1)]), edges)
    }
}
