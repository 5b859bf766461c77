//! Reads of stored words whose check of the bounds is a branch.
//!
//! [`Words`] picks between two addresses instead, which suits a query of a few loads. The compressed
//! encodings make dozens, each waiting for the last, and a branch that is never taken keeps the check
//! out of that chain. Reads past the end give zeros here too.

use crate::{error::cold_path, store::Words};

/// The word that starts at a byte, for an `offset` below 2^63.
#[inline(always)]
fn word_at(bytes: &[u8], offset: u64) -> u64 {
    match bytes.get(offset as usize..offset as usize + 8).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => {
            cold_path();
            0
        }
    }
}

/// As [`Words::get`].
#[inline(always)]
pub(crate) fn word(words: &Words, index: u64) -> u64 {
    match words.bytes().as_chunks().0.get(index as usize) {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => {
            cold_path();
            0
        }
    }
}

/// As [`Words::get_u16`].
#[inline(always)]
pub(crate) fn short(words: &Words, index: u64) -> u64 {
    match words.bytes().as_chunks().0.get(index as usize) {
        Some(&bytes) => u16::from_le_bytes(bytes).into(),
        None => {
            cold_path();
            0
        }
    }
}

/// As [`Words::bits_from`].
#[inline(always)]
pub(crate) fn bits(words: &Words, position: u64) -> u64 {
    bits_of_bytes(words.bytes(), position)
}

/// The same for a loop that stores, and so would otherwise load the array's address each time.
#[inline(always)]
pub(crate) fn bits_of_bytes(bytes: &[u8], position: u64) -> u64 {
    word_at(bytes, position / 8) >> (position % 8)
}
