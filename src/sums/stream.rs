//! A sequence that an encoder can read several times without anyone holding it as an array.

use crate::{
    Result,
    bits::{BitBuffer, ones},
};

/// Takes the next piece of a sequence.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

/// Pieces of this many values stay in the first-level cache.
pub(crate) const PIECE: usize = 4096;

/// So many values are tested at once for being the usual one, which most of a genome's degrees are.
pub(crate) const BLOCK: usize = 16;

pub(crate) trait Stream: Sync {
    /// Hands the whole sequence to `sink`, in pieces of any size.
    fn replay(&self, sink: Sink) -> Result<()>;
}

impl dyn Stream + '_ {
    /// Calls `visit` with each position and value.
    #[inline]
    pub fn each(&self, mut visit: impl FnMut(u64, u32) -> Result<()>) -> Result<()> {
        let mut start = 0;
        self.replay(&mut |piece| {
            for (position, &value) in (start..).zip(piece) {
                visit(position, value)?;
            }
            start += piece.len() as u64;
            Ok(())
        })
    }

    /// The same for the values other than `usual`. Gives the length.
    #[inline]
    pub fn each_unusual(&self, usual: u32, mut visit: impl FnMut(u64, u32) -> Result<()>) -> Result<u64> {
        let mut start = 0;
        self.replay(&mut |piece| {
            for (first, block) in (start..).step_by(BLOCK).zip(piece.chunks(BLOCK)) {
                if is_block_of(block, usual) {
                    continue;
                }
                let flags =
                    block.iter().enumerate().map(|(index, &value)| u32::from(value != usual) << index);
                for index in ones(flags.sum::<u32>().into()) {
                    visit(first + index as u64, block[index])?;
                }
            }
            start += piece.len() as u64;
            Ok(())
        })?;
        Ok(start)
    }
}

/// Whether `values` are a whole [`BLOCK`] of `usual`. There is no early exit, so that it is vectorised.
#[inline(always)]
pub(crate) fn is_block_of(values: &[u32], usual: u32) -> bool {
    let differences = |block: &[u32; BLOCK]| block.iter().fold(0, |any, value| any | value ^ usual);
    values.first_chunk().is_some_and(|block| differences(block) == 0)
}

impl<F: Fn(Sink) -> Result<()> + Sync> Stream for F {
    fn replay(&self, sink: Sink) -> Result<()> {
        self(sink)
    }
}

/// Hands `items`, each turned into a value by `convert`, to `sink`.
#[inline]
pub(crate) fn feed<T: Copy>(items: &[T], sink: Sink, mut convert: impl FnMut(T) -> u32) -> Result<()> {
    let mut values = [0; PIECE];
    for piece in items.chunks(PIECE) {
        for (value, &item) in values.iter_mut().zip(piece) {
            *value = convert(item);
        }
        sink(&values[..piece.len()])?;
    }
    Ok(())
}

/// The stream of a slice.
pub(crate) fn of<T: Copy + Into<u32> + Sync>(items: &[T]) -> impl Stream {
    move |sink: Sink| feed(items, sink, T::into)
}

/// The stream of some zeros and ones.
pub(crate) fn of_bits(bits: &BitBuffer) -> impl Stream {
    from_reads(bits.len(), |start, piece| {
        piece.fill(0);
        for (&word, values) in bits.words()[(start / 64) as usize..].iter().zip(piece.chunks_mut(64)) {
            ones(word).for_each(|bit| values[bit] = 1);
        }
        Ok(())
    })
}

/// The stream of `len` values, any stretch of which `read` gives from its start.
pub(crate) fn from_reads(len: u64, read: impl Fn(u64, &mut [u32]) -> Result<()> + Sync) -> impl Stream {
    move |sink: Sink| {
        let mut piece = [0; PIECE];
        for start in (0..len).step_by(PIECE) {
            let piece = &mut piece[..PIECE.min((len - start) as usize)];
            read(start, piece)?;
            sink(piece)?;
        }
        Ok(())
    }
}
