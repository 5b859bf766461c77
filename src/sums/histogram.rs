//! What one pass over a sequence tells an encoder.

use super::stream::{BLOCK, Stream};
use crate::{Result, error::fail};

/// Values below this are counted one by one.
const SMALL: usize = 256;
/// The longest sequence. Far beyond any memory, and it keeps sizes in bits from overflowing.
pub(crate) const MAX_ENTRIES: u64 = 1 << 48;

pub(super) struct Histogram {
    /// The zeros in front, which no encoding stores. The other fields leave them out.
    pub leading_zeros: u64,
    pub len: u64,
    pub total: u64,
    pub largest: u32,
    small: [u64; SMALL],
    /// The majority among the values that are not small, if there is one.
    large_candidate: u32,
    large_count: u64,
}

/// The ones in a whole [`BLOCK`] of zeros and ones.
#[inline(always)]
fn count_if_binary(values: &[u32]) -> Option<u32> {
    let block: &[u32; BLOCK] = values.first_chunk()?;
    let bits = block.iter().fold(0, |bits, value| bits | value);
    (bits <= 1).then(|| block.iter().sum())
}

impl Histogram {
    pub fn take(values: &dyn Stream) -> Result<Self> {
        let (mut leading_zeros, mut len, mut total, mut largest) = (0, 0, 0u128, 0);
        // Four tallies in turn, or a run of one value would wait on its own counter.
        let mut tallies = [[0; SMALL]; 4];
        let (mut large_candidate, mut lead) = (0, 0u64);
        values.replay(&mut |piece| {
            let zeros = if len == 0 { piece.iter().take_while(|&&value| value == 0).count() } else { 0 };
            let piece = &piece[zeros..];
            leading_zeros += zeros as u64;
            len += piece.len() as u64;
            let mut zeros_and_ones = 0;
            let mut ones = 0;
            for block in piece.chunks(BLOCK) {
                if let Some(count) = count_if_binary(block) {
                    zeros_and_ones += BLOCK as u64;
                    ones += u64::from(count);
                    continue;
                }
                total += u128::from(block.iter().map(|&value| u64::from(value)).sum::<u64>());
                largest = block.iter().copied().fold(largest, u32::max);
                for (index, &value) in block.iter().enumerate() {
                    match tallies[index % 4].get_mut(value as usize) {
                        Some(tally) => *tally += 1,
                        // Boyer and Moore's majority vote.
                        None if lead == 0 || value == large_candidate => {
                            (large_candidate, lead) = (value, lead + 1)
                        }
                        None => lead -= 1,
                    }
                }
            }
            tallies[0][0] += zeros_and_ones - ones;
            tallies[0][1] += ones;
            total += u128::from(ones);
            largest = largest.max((ones > 0).into());
            Ok(())
        })?;
        let Some(total) = u64::try_from(total).ok().filter(|&total| total < u64::MAX) else {
            fail!(Unsupported, "the values add up to {total}, but the limit is 2^64 - 2");
        };
        let small = std::array::from_fn(|value| tallies.iter().map(|tally| tally[value]).sum());
        let mut large_count = 0;
        if lead > 0 {
            values.each(|_, value| {
                large_count += u64::from(value == large_candidate);
                Ok(())
            })?;
        }
        Ok(Self { leading_zeros, len, total, largest, small, large_candidate, large_count })
    }

    /// With the leading zeros counted as any others are.
    pub fn keeping_zeros(mut self) -> Self {
        let zeros = std::mem::take(&mut self.leading_zeros);
        (self.len, self.small[0]) = (self.len + zeros, self.small[0] + zeros);
        self
    }

    pub fn counts_exactly(value: u32) -> bool {
        (value as usize) < SMALL
    }

    /// How often `value` occurs; 0 for a large value other than the usual one.
    pub fn count(&self, value: u32) -> u64 {
        match self.small.get(value as usize) {
            Some(&count) => count,
            None if value == self.large_candidate => self.large_count,
            None => 0,
        }
    }

    /// The most frequent value, if one has a majority; otherwise some frequent value.
    pub fn usual(&self) -> u32 {
        (0..SMALL as u32)
            .chain([self.large_candidate])
            .max_by_key(|&value| (self.count(value), value == 1))
            .unwrap_or(1)
    }
}
