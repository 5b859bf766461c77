//! What a sequence may hold.

use super::{foreign, lines::Place};
use crate::{Error, Result, error::show_byte};

/// Takes the next piece of a record's sequence.
pub(crate) type Take<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

pub(super) const JOINED: &str = "if files were joined, end each with a newline first";

pub(super) fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

#[inline(always)]
pub(super) fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() | (*byte == b'*') | (*byte == b'-') | (*byte == b'.')
}

/// `Iterator::all` without the early exit, so that it is vectorised.
#[inline(always)]
pub(super) fn all(bytes: &[u8], holds: impl Fn(&u8) -> bool) -> bool {
    let Some(last) = bytes.last_chunk::<32>() else {
        let Some((first, last)) = bytes.first_chunk::<16>().zip(bytes.last_chunk::<16>()) else {
            return bytes.iter().all(holds);
        };
        return first.iter().zip(last).fold(true, |all, (one, other)| all & holds(one) & holds(other));
    };
    // The last block overlaps the one before, so that no byte is left to a slower loop.
    let mut misses = [0u8; 32];
    for index in 0..bytes.len().div_ceil(32) {
        let block = bytes.as_chunks().0.get(index).unwrap_or(last);
        for (miss, byte) in misses.iter_mut().zip(block) {
            *miss |= u8::from(!holds(byte));
        }
    }
    misses == [0; 32]
}

/// Hands on a piece of a sequence line without its spaces.
pub(super) fn letters(piece: &[u8], place: &Place, take: Take) -> Result<()> {
    letters_among(is_letter, piece, place, take)
}

/// The same, for a format with letters of its own.
#[inline]
pub(super) fn letters_among(
    is_letter: impl Fn(&u8) -> bool,
    piece: &[u8],
    place: &Place,
    take: Take,
) -> Result<()> {
    if all(piece, &is_letter) {
        return take(piece);
    }
    match piece.iter().position(|byte| !is_letter(byte) && !is_space(byte)) {
        Some(at) => Err(refusal(piece, at, place)),
        None => piece.split(is_space).try_for_each(take),
    }
}

#[cold]
fn refusal(piece: &[u8], at: usize, place: &Place) -> Error {
    let remedy = match piece[at..] {
        [b'>' | b'@', ..] | [0xef, 0xbb, 0xbf, ..] => JOINED,
        [b'0'..=b'9', ..] => "remove any numbering",
        [0xc2, 0xa0, ..] | [0xa0, ..] => "it is a no-break space, so replace it with a plain one",
        _ => "only letters, '*', '-' and '.' can",
    };
    let known = foreign::recognise(piece).or_else(|| foreign::recognise(&piece[at..]));
    place.error(
        known.unwrap_or_else(|| {
            format!("{} cannot be part of a sequence; {remedy}", show_byte(piece[at])).into()
        }),
    )
}
