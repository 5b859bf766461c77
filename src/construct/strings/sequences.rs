//! The sequences that a builder has been given, end to end.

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

    /// No fewer than the vertices of any graph of them.
    pub fn max_positions(&self) -> usize {
        self.letters.len() + self.ends.len() + 1
    }
}
