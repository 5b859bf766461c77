//! Numbers for strings of bytes, in the order in which they first come.

use crate::{
    Result,
    annotations::MAX_SETS,
    error::fail,
    store::memory::{self, Grow},
};
use std::collections::HashMap;
use xxhash_rust::xxh3::xxh3_64;

/// The strings lie end to end, since millions of small allocations could not report failure.
#[derive(Default)]
pub(in super::super) struct Interner {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// By a string's hash, or by the next key after that which was free.
    numbers: HashMap<u64, u32>,
}

impl Interner {
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn get(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[number as usize]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.len()).map(|number| self.get(number))
    }

    /// The string's number, or else a free key for it.
    pub fn find(&self, string: &[u8]) -> std::result::Result<u32, u64> {
        let mut key = xxh3_64(string);
        while let Some(&number) = self.numbers.get(&key) {
            if self.get(number) == string {
                return Ok(number);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
    }

    /// A failure changes nothing.
    pub fn intern(&mut self, string: &[u8]) -> Result<u32> {
        let key = match self.find(string) {
            Ok(number) => return Ok(number),
            Err(key) => key,
        };
        let number = self.len();
        if number == MAX_SETS {
            fail!(Unsupported, "a graph can have at most {MAX_SETS} distinct sets of colours");
        }
        self.bytes.try_grow(string.len())?;
        self.ends.try_grow(1)?;
        memory::entry(&mut self.numbers, key)?.or_insert(number);
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
        Ok(number)
    }
}
