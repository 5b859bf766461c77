//! Paths as one text of bytes, whose suffixes libsais (Grebnov) sorts.
//!
//! The order must be that of the rotations, in which a separator is followed by its own string
//! again. libsais orders separators by their positions, so the strings are laid out in sorted order.

use super::text::{Piece, SEPARATOR, Text};
use crate::{
    Error, Result,
    bits::cpu::prefetch,
    store::memory::{self, HugePageArray},
};
use libsais::SuffixArrayConstruction;

/// libsais counts in 32 signed bits. Its wider variant would take more memory than sorting rotations.
pub(super) const MAX_POSITIONS: usize = i32::MAX as usize;

/// A byte value that none of `letters` has. The letters below it move up, to make way for the separator.
pub(super) fn spare_byte(letters: &[u8]) -> Option<u8> {
    (0..=u8::MAX).find(|&byte| memchr::memchr(byte, letters).is_none())
}

pub(super) struct Suffixes {
    text: HugePageArray<u8>,
    /// One past each string's separator.
    ends: Vec<usize>,
    spare: u8,
}

impl Suffixes {
    /// Puts `paths` in the order in which the text holds them.
    pub fn new(paths: &mut [Piece], spare: u8) -> Result<Self> {
        paths.sort_unstable_by(|one, other| {
            one.letters.iter().rev().cmp(other.letters.iter().rev()).then(one.origin.cmp(&other.origin))
        });
        let mut text = HugePageArray::zeros(paths.iter().map(|path| path.letters.len() + 1).sum())?;
        let (mut ends, mut start) = (memory::with_capacity(paths.len())?, 0);
        for path in paths {
            for (symbol, &letter) in text[start..].iter_mut().zip(path.letters.iter().rev()) {
                *symbol = letter + u8::from(letter < spare);
            }
            start += path.letters.len() + 1;
            ends.push(start);
        }
        Ok(Self { text, ends, spare })
    }

    /// The positions in the order of their rotations.
    pub fn sort(&self) -> Result<HugePageArray<u32>> {
        let mut order = HugePageArray::zeros(self.text.len())?;
        // libsais takes no empty strings. They come first, in the text as in the order.
        let empty = self.text.iter().take_while(|&&symbol| usize::from(symbol) == SEPARATOR).count();
        let (front, rest) = order.split_at_mut(empty);
        front.iter_mut().zip(0..).for_each(|(slot, position)| *slot = position);
        if !rest.is_empty() {
            // It can fail only for want of its own tables, of at most half the text's entries.
            let bytes = 2 * rest.len() as u64;
            SuffixArrayConstruction::for_text(&self.text[empty..])
                .in_borrowed_buffer::<i32>(bytemuck::cast_slice_mut(rest))
                .single_threaded()
                .generalized_suffix_array()
                .run()
                .map_err(|_| Error::OutOfMemory { bytes })?;
        }
        if empty > 0 {
            rest.iter_mut().for_each(|position| *position += empty as u32);
        }
        Ok(order)
    }
}

impl Text for Suffixes {
    fn ends(&self) -> &[usize] {
        &self.ends
    }

    #[inline(always)]
    fn is_entered(&self, position: usize) -> bool {
        usize::from(self.text[position]) != SEPARATOR
    }

    #[inline(always)]
    fn leaving(&self, position: usize) -> Option<u8> {
        let symbol = self.text[position.checked_sub(1)?];
        (usize::from(symbol) != SEPARATOR).then(|| symbol - u8::from(symbol <= self.spare))
    }

    #[inline(always)]
    fn prefetch_at(&self, position: usize) {
        prefetch(self.text.as_ptr().wrapping_add(position));
    }
}
