//! A sequence that an encoder can read several times without anyone holding it as an array.

use crate::Result;

/// Takes the next piece of a sequence.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

/// Pieces of this many values stay in the first-level cache.
pub(crate) const PIECE: usize = 4096;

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
