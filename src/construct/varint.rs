//! Numbers at seven bits a byte, for intermediate data.

use crate::{Result, store::memory::Grow};

#[inline]
pub(super) fn push(bytes: &mut Vec<u8>, mut number: u64) -> Result<()> {
    bytes.try_grow(10)?;
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
    Ok(())
}

/// Takes a number off the front of `bytes`, if there is a whole one.
#[inline]
pub(super) fn take(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte % 128) << shift;
        if byte < 128 {
            return Some(number);
        }
    }
    None
}

/// Its length, and then its bytes.
pub(super) fn push_string(bytes: &mut Vec<u8>, string: &[u8]) -> Result<()> {
    push(bytes, string.len() as u64)?;
    bytes.try_extend(string)
}

pub(super) fn take_string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let len = take(bytes)?;
    bytes.split_off(..len as usize)
}
