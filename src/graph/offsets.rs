//! Strings that lie end to end, and the offsets that cut them apart.

use super::search::MAX_NARROW_LETTERS;
use crate::{Result, error::fail};

/// Checks offsets that cut `len` bytes into strings, and returns the number of strings.
pub(crate) fn check_offsets(offsets: &[u64], len: usize) -> Result<usize> {
    // Offsets in order and below 2^63 are told without a branch, so that it is vectorised.
    let signs = offsets.windows(2).fold(0, |signs, pair| signs | pair[0] | pair[1].wrapping_sub(pair[0]));
    if signs >> 63 != 0
        && let Some(index) = offsets.windows(2).position(|pair| pair[0] > pair[1])
    {
        let (before, after) = (offsets[index], offsets[index + 1]);
        fail!(InvalidArgument, "offsets[{}] is {after}, below the {before} before it", index + 1);
    }
    let count = offsets.len().saturating_sub(1);
    match offsets.last() {
        Some(&end) if end > len as u64 => {
            fail!(OutOfRange, "offsets[{count}] is {end}, past the end of {len} bytes")
        }
        _ => Ok(count),
    }
}

/// Some consecutive strings of a batch.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    /// The number of the first.
    pub first: usize,
    /// They count from the start of the whole batch, and `letters` starts at the first of them.
    pub offsets: &'a [u64],
    pub letters: &'a [u8],
}

impl Batch<'_> {
    /// Where a string lies in the letters, if there is one of that index.
    #[inline(always)]
    pub fn string(&self, index: usize) -> Option<std::ops::Range<usize>> {
        let &[start, end] = self.offsets.get(index..)?.first_chunk()?;
        Some((start - self.offsets[0]) as usize..(end - self.offsets[0]) as usize)
    }
}

/// Cuts a batch, whose offsets have been checked, into as few parts as let the engine use its vectors. A string
/// that is too long for those is a part of its own.
pub(crate) fn parts<'a>(letters: &'a [u8], offsets: &'a [u64]) -> impl Iterator<Item = Batch<'a>> {
    parts_of_at_most(MAX_NARROW_LETTERS as u64, letters, offsets)
}

fn parts_of_at_most<'a>(
    limit: u64,
    letters: &'a [u8],
    offsets: &'a [u64],
) -> impl Iterator<Item = Batch<'a>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let first = next;
        let rest = offsets.get(first..).filter(|rest| rest.len() > 1)?;
        let count = match rest[rest.len() - 1] - rest[0] <= limit {
            true => rest.len() - 1,
            false => rest[1..].partition_point(|&end| end - rest[0] <= limit).max(1),
        };
        next += count;
        Some(Batch {
            first,
            offsets: &rest[..=count],
            letters: &letters[rest[0] as usize..rest[count] as usize],
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_have_every_string_once() {
        let parts = parts_of_at_most(4, b"-abcdefghijklmn", &[1, 3, 3, 5, 11, 12, 15]);
        let found = Vec::from_iter(parts.map(|part| (part.first, part.letters, part.string(1))));
        assert_eq!(found, [(0, &b"abcd"[..], Some(2..2)), (3, b"efghij", None), (4, b"klmn", Some(1..4))]);
    }
}
