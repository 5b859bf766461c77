//! Sequences and queries in the form that the batch calls take.

use fastrand::Rng;
use std::{
    fs,
    io::{BufWriter, Write},
    path::Path,
};

/// Strings end to end, as the batch calls take them.
pub struct Strings {
    pub letters: Vec<u8>,
    pub offsets: Vec<u64>,
}

impl Default for Strings {
    fn default() -> Self {
        Self { letters: Vec::new(), offsets: vec![0] }
    }
}

impl<T: AsRef<[u8]>> FromIterator<T> for Strings {
    fn from_iter<I: IntoIterator<Item = T>>(strings: I) -> Self {
        let mut all = Self::default();
        strings.into_iter().for_each(|string| all.push(string.as_ref()));
        all
    }
}

impl Strings {
    pub fn push(&mut self, string: &[u8]) {
        self.letters.extend_from_slice(string);
        self.offsets.push(self.letters.len() as u64);
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.offsets.windows(2).map(|pair| &self.letters[pair[0] as usize..pair[1] as usize])
    }

    pub fn kmer_count(&self, k: usize) -> usize {
        self.iter().map(|string| string.len().saturating_sub(k - 1)).sum()
    }

    /// Substrings from random places, with a share of their letters replaced by another.
    pub fn sample(&self, count: usize, len: usize, error_rate: f64) -> Self {
        let mut rng = Rng::with_seed(len as u64);
        let draw = || {
            let start = rng.usize(..self.letters.len() - len);
            let end_of_string = self.offsets[self.offsets.partition_point(|&offset| offset <= start as u64)];
            let piece = &self.letters[start..start + len];
            let is_clean =
                (start + len) as u64 <= end_of_string && piece.iter().all(|letter| b"ACGT".contains(letter));
            is_clean.then(|| mutated(&mut rng, piece, error_rate))
        };
        std::iter::repeat_with(draw).flatten().take(count).collect()
    }

    /// With every other string turned into its reverse complement.
    pub fn half_reversed(mut self) -> Self {
        for pair in self.offsets.windows(2).step_by(2) {
            sbwt::reverse_complement_in_place(&mut self.letters[pair[0] as usize..pair[1] as usize]);
        }
        self
    }

    pub fn write_fasta(&self, path: &Path) {
        let mut file = BufWriter::new(fs::File::create(path).unwrap());
        for (number, sequence) in self.iter().enumerate() {
            writeln!(file, ">{number}").and(file.write_all(sequence)).and(writeln!(file)).unwrap();
        }
        file.flush().unwrap();
    }
}

pub fn mutated(rng: &mut Rng, letters: &[u8], rate: f64) -> Vec<u8> {
    let other = |letter: u8, rng: &mut Rng| {
        b"ACGT".iter().copied().filter(|&other| other != letter).nth(rng.usize(..3)).unwrap()
    };
    letters.iter().map(|&letter| if rng.f64() < rate { other(letter, rng) } else { letter }).collect()
}
