//! The sequences that a builder has been given, end to end.

use crate::{Result, bits::complement_of_base, store::memory::Grow};

#[derive(Default)]
pub(super) struct Sequences {
    pub letters: Vec<u8>,
    pub ends: Vec<usize>,
}

impl Sequences {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let start = |number: usize| number.checked_sub(1).map_or(0, |before| self.ends[before]);
        (0..self.ends.len()).map(move |number| &self.letters[start(number)..self.ends[number]])
    }

    /// Adds that of each sequence, after all. The letters must be capitals. Any but A, C, G and T becomes N.
    pub fn add_reverse_complements(&mut self) -> Result<()> {
        let len = self.letters.len();
        self.letters.try_grow(len)?;
        self.letters.extend_from_within(..);
        let complements: [u8; 256] =
            std::array::from_fn(|byte| complement_of_base(byte as u8).unwrap_or(b'N'));
        self.letters[len..].iter_mut().for_each(|letter| *letter = complements[usize::from(*letter)]);
        let mut start = len;
        for number in 0..self.ends.len() {
            let end = len + self.ends[number];
            self.letters[start..end].reverse();
            self.ends.try_push(end)?;
            start = end;
        }
        Ok(())
    }

    /// No fewer than the vertices of any graph of them.
    pub fn max_positions(&self) -> usize {
        self.letters.len() + self.ends.len() + 1
    }
}
