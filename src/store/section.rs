//! A section: numbers and arrays, one after another, in an order that its structure fixes.

use super::{Words, memory::Grow};
use crate::{Error, Result};
use bytes::Bytes;

/// Arrays start on a cache line, given that sections do.
pub(super) const ALIGNMENT: usize = 64;

/// The size of one named piece of an index.
///
/// ```
/// use wheeler::{Encoding, Sums};
///
/// let sums = Sums::new(&[3, 1, 4], Encoding::Auto)?;
/// assert_eq!(sums.parts().iter().map(|part| part.bytes).sum::<u64>(), sums.size_bytes());
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// What the piece holds. Names describe today's layouts and may change between releases.
    pub name: &'static str,
    /// Its size, with its counters and alignment.
    pub bytes: u64,
}

/// Writes a section.
#[derive(Default)]
pub(crate) struct Writer(Vec<u8>);

impl Writer {
    pub fn number(&mut self, value: u64) -> Result<()> {
        self.0.try_extend(&value.to_le_bytes())
    }

    pub fn array(&mut self, words: &[u64]) -> Result<()> {
        self.number(words.len() as u64)?;
        if !words.is_empty() {
            self.0.try_grow(ALIGNMENT + 8 * words.len())?;
            self.0.resize(self.0.len().next_multiple_of(ALIGNMENT), 0);
            self.0.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        }
        Ok(())
    }

    /// Another section, as an array.
    pub fn nested(&mut self, section: &[u8]) -> Result<()> {
        self.number(section.len() as u64 / 8)?;
        self.0.try_grow(ALIGNMENT + section.len())?;
        self.0.resize(self.0.len().next_multiple_of(ALIGNMENT), 0);
        self.0.try_extend(section)
    }

    pub fn finish(self) -> Bytes {
        self.0.into()
    }
}

/// Reads a section without touching the contents of its arrays, and notes where the bytes go.
pub(crate) struct Reader {
    name: &'static str,
    bytes: Bytes,
    position: usize,
    parts: Vec<Part>,
}

impl Reader {
    /// `name` is what error messages call the section.
    pub(super) fn new(name: &'static str, bytes: Bytes) -> Self {
        Self { name, bytes, position: 0, parts: vec![Part { name: "header", bytes: 0 }] }
    }

    /// The whole section.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// Counts what is read from here on under `name`.
    pub fn part(&mut self, name: &'static str) -> &mut Self {
        self.parts.push(Part { name, bytes: 0 });
        self
    }

    fn take(&mut self, len: u64) -> Result<Bytes> {
        self.require(len <= (self.bytes.len() - self.position) as u64, "it ends too early")?;
        let start = self.position;
        self.position += len as usize;
        if let Some(part) = self.parts.last_mut() {
            part.bytes += len;
        }
        Ok(self.bytes.slice(start..self.position))
    }

    pub fn number(&mut self) -> Result<u64> {
        Ok(Words::new(self.take(8)?).get(0))
    }

    /// A number that no valid section makes larger than `limit`.
    pub fn number_up_to(&mut self, limit: u64, what: &str) -> Result<u64> {
        match self.number()? {
            value if value <= limit => Ok(value),
            value => Err(self.damaged(&format!("{what} is {value}, above its limit of {limit}"))),
        }
    }

    pub fn array(&mut self) -> Result<Words> {
        let len = self.number()?;
        if len > 0 {
            self.take((self.position.wrapping_neg() % ALIGNMENT) as u64)?;
        }
        self.take(len.saturating_mul(8)).map(Words::new)
    }

    /// The section that the next array holds.
    pub fn nested(&mut self) -> Result<Self> {
        let len = self.array()?.bytes().len();
        Ok(Self::new(self.name, self.bytes.slice(self.position - len..self.position)))
    }

    pub fn require(&self, holds: bool, otherwise: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.damaged(otherwise)) }
    }

    fn damaged(&self, cause: &str) -> Error {
        Error::Corrupt(format!(
            "the {} section is damaged near its byte {}: {cause}",
            self.name, self.position
        ))
    }

    /// Opens a structure that takes up the whole section.
    pub fn read_all<T>(mut self, open: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let opened = open(&mut self)?;
        self.finish().map(|_| opened)
    }

    /// The sizes of the parts, those of one name added up.
    pub fn finish(self) -> Result<Vec<Part>> {
        self.require(self.position == self.bytes.len(), "it goes on after its last field")?;
        let mut merged: Vec<Part> = Vec::new();
        for part in self.parts {
            match merged.iter_mut().find(|seen| seen.name == part.name) {
                Some(seen) => seen.bytes += part.bytes,
                None => merged.push(part),
            }
        }
        Ok(merged)
    }
}
