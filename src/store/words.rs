//! A read-only array of little-endian words inside an image.

use super::memory;
use crate::Result;
use bytes::Bytes;

/// Reads past the end give zeros, so a damaged offset costs a wrong answer and nothing worse.
#[derive(Clone, Default)]
pub(crate) struct Words(Bytes);

impl Words {
    pub(super) fn new(bytes: Bytes) -> Self {
        Self(bytes)
    }

    /// An array of its own, of `count` zeros as `fill` leaves them. It starts on a cache line.
    pub fn made(count: usize, fill: impl FnOnce(&mut [u64]) -> Result<()>) -> Result<Self> {
        let bytes = memory::aligned(count.saturating_mul(8), |bytes| {
            let words: &mut [u64] = bytemuck::cast_slice_mut(bytes);
            fill(words)?;
            words.iter_mut().for_each(|word| *word = word.to_le());
            Ok(())
        });
        bytes.map(Self)
    }

    pub fn copy_of(words: &[u64]) -> Result<Self> {
        Self::made(words.len(), |copy| {
            copy.copy_from_slice(words);
            Ok(())
        })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.0.len() as u64 / 8
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        u64::from_le_bytes(*self.chunk(index))
    }

    /// Entry `index` of the array seen as 16-bit numbers.
    #[inline(always)]
    pub fn get_u16(&self, index: u64) -> u64 {
        u16::from_le_bytes(*self.chunk(index)).into()
    }

    /// Piece `index` of the array cut into pieces of `N` bytes.
    #[inline(always)]
    pub fn chunk<const N: usize>(&self, index: u64) -> &[u8; N] {
        self.0.as_chunks().0.get(index as usize).unwrap_or(&[0; N])
    }

    /// The `N` bytes from byte `offset` on; all zeros unless all of them exist.
    #[inline(always)]
    pub fn window<const N: usize>(&self, offset: u64) -> &[u8; N] {
        self.0.get(offset as usize..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; N])
    }

    /// At least 57 bits from bit `position` on. The array must end in a spare word.
    #[inline(always)]
    pub fn bits_from(&self, position: u64) -> u64 {
        u64::from_le_bytes(*self.window(position / 8)) >> (position % 8)
    }

    /// All 64 bits from bit `position` on. The array must end in two spare words.
    #[inline(always)]
    pub fn word_from(&self, position: u64) -> u64 {
        (u128::from_le_bytes(*self.window(position / 8)) >> (position % 8)) as u64
    }

    /// Where byte `offset` would be, for prefetching.
    #[inline(always)]
    pub fn address(&self, offset: u64) -> *const u8 {
        self.0.as_ptr().wrapping_add(offset as usize)
    }
}
