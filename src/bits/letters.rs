//! Nucleotides: their complements, and two bits a letter for building.

use crate::{Result, store::memory::Grow};

/// Of a nucleotide or an IUPAC code, in its case. Anything else stays.
#[inline]
pub(crate) fn complement(letter: u8) -> u8 {
    const TABLE: [u8; 256] = {
        let (from, to) = (b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd");
        let mut table = [0; 256];
        let mut index = 0;
        while index < 256 {
            table[index] = index as u8;
            index += 1;
        }
        index = 0;
        while index < from.len() {
            table[from[index] as usize] = to[index];
            index += 1;
        }
        table
    };
    TABLE[usize::from(letter)]
}

/// The same, but only for a capital A, C, G or T.
pub(crate) fn complement_of_base(letter: u8) -> Option<u8> {
    b"ACGT".contains(&letter).then(|| complement(letter))
}

/// Up to 32 letters, each a number from 0 to 3, with the first in the lowest bits.
#[inline(always)]
pub(crate) fn pack_letters(letters: &[u8]) -> u64 {
    let (eights, rest) = letters.as_chunks();
    let last = rest.iter().rev().fold(0, |packed, &letter| packed << 2 | u64::from(letter));
    eights
        .iter()
        .rev()
        .fold(last, |packed, &eight| packed << 16 | pack_eight_letters(u64::from_le_bytes(eight)))
}

/// The same for eight, a byte each, the first lowest.
#[inline(always)]
pub(crate) fn pack_eight_letters(bytes: u64) -> u64 {
    let pairs = (bytes | bytes >> 6) & 0x000f_000f_000f_000f;
    let fours = (pairs | pairs >> 12) & 0x0000_00ff_0000_00ff;
    (fours | fours >> 24) & 0xffff
}

/// Appends any number of such letters, four to a byte.
#[inline]
pub(crate) fn append_packed(letters: &[u8], bytes: &mut Vec<u8>) -> Result<()> {
    let end = bytes.len() + letters.len().div_ceil(4);
    bytes.try_grow(8 * letters.len().div_ceil(32))?;
    for word in letters.chunks(32) {
        bytes.extend_from_slice(&pack_letters(word).to_le_bytes());
    }
    bytes.truncate(end);
    Ok(())
}
