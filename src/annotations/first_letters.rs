//! The first letter of each k-mer as it is stored, by id. Space: 2 bits per k-mer.

use crate::{
    Result,
    bits::{BitBuffer, cpu},
    coordinates::KmerId,
    store::{Reader, Words, Writer},
};
use bytes::Bytes;

#[derive(Clone)]
pub(crate) struct FirstLetters(Words);

impl FirstLetters {
    /// `letters` has a field of two bits for each k-mer.
    pub fn encode(letters: &BitBuffer) -> Result<Bytes> {
        let mut out = Writer::default();
        letters.write(&mut out)?;
        Ok(out.finish())
    }

    pub fn open(from: &mut Reader, kmers: u64) -> Result<Self> {
        let letters = from.array()?;
        from.require(letters.len() == kmers.div_ceil(32), "it is for another number of k-mers")?;
        Ok(Self(letters))
    }

    /// From 0 to 3, for A, C, G and T.
    #[inline(always)]
    pub fn get(&self, KmerId(id): KmerId) -> u8 {
        self.0.chunk::<1>(id / 4)[0] >> (id % 4 * 2) & 3
    }

    #[inline(always)]
    pub fn prefetch(&self, KmerId(id): KmerId) {
        cpu::prefetch(self.0.address(id / 4));
    }
}
