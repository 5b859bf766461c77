//! The fields that HK's encoder writes and its queries read.

use super::spelling::Form;
use crate::bits::low_bits;

/// Up to 32 blocks share a sample. The paper samples every block, which would cost 30 bits each.
pub(super) const MAX_GROUP_SHIFT: u32 = 5;
/// The longest codeword of a class. The table that decodes them then takes 8 KB of the first-level cache.
pub(super) const MAX_CODE_BITS: u32 = 12;
/// An entry of that table has 16 bits: the length of a head in this many, and above them the class.
pub(super) const HEAD_LEN_BITS: u32 = 6;
pub(super) const MAX_CLASSES: usize = 1 << (16 - HEAD_LEN_BITS);
/// A *step* is a block's sum above this many bits for the length of its body. A group's steps add
/// up without a carry from one field into the other.
pub(super) const BODY_LEN_BITS: u32 = 20;

/// Where a class's blocks are spelt. As a word: its form in 16 bits, `sum_bits` in 6, and `entries` plus one.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub form: Form,
    /// The width of the field that a head adds to the class's sum.
    pub sum_bits: u32,
    /// The bit of the dictionary where the class's blocks start, or none if they are escaped.
    pub entries: Option<u64>,
}

impl Source {
    pub fn pack(self) -> u64 {
        u64::from(self.form.0)
            | u64::from(self.sum_bits) << 16
            | self.entries.map_or(0, |start| start + 1) << 22
    }

    #[inline(always)]
    pub fn unpack(word: u64) -> Self {
        let sum_bits = (word >> 16 & low_bits(6)) as u32;
        Self { form: Form(word as u16), sum_bits, entries: (word >> 22).checked_sub(1) }
    }
}
