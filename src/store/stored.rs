//! Saving, loading, mapping and embedding, for every kind of handle.

use super::{Content, Image, LoadOptions, Source};
use crate::{Error, Result, error::fail};
use bytes::Bytes;
use std::{
    borrow::Cow,
    io::{self, Read, Write},
    path::Path,
};

/// What a handle provides to be [`Stored`]. Not nameable outside the crate, which seals that trait.
pub trait Imaged: Sized {
    #[doc(hidden)]
    const CONTENT: Content;
    #[doc(hidden)]
    fn from_image(image: Image) -> Result<Self>;
    #[doc(hidden)]
    fn image(&self) -> Result<Cow<'_, Image>>;
    #[doc(hidden)]
    fn image_size(&self) -> usize;
}

/// Saving and opening [`Sums`](crate::Sums) and [`Graph`](crate::Graph)s, in the format of
/// `docs/format.md`.
///
/// ```
/// use wheeler::{Encoding, Stored, Sums};
///
/// let sums = Sums::new(&[3, 1, 4], Encoding::Auto)?;
/// let mut buffer = vec![0; sums.serialized_size()];
/// sums.serialize(&mut buffer)?;
/// assert_eq!(Sums::deserialize(&buffer, true)?.sum(2)?, 4);
/// # Ok::<(), wheeler::Error>(())
/// ```
pub trait Stored: Imaged {
    /// Saves atomically and durably: after any failure or crash, `path` holds the old file or the
    /// new one, whole. Only an open file, such as `/dev/fd/3`, is written in place.
    fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.image()?.save(path.as_ref())
    }

    /// Reads or maps a saved file. `-` is standard input, unless a file has that name.
    fn load(path: impl AsRef<Path>, options: LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let is_standard_input = path == Path::new("-") && !path.exists();
        let source =
            if is_standard_input { Source::Stream(Box::new(io::stdin())) } else { Source::open(path)? };
        load(source, path, options).map_err(Error::into_general)
    }

    /// Writes the saved file's bytes to any stream, and does not flush it.
    ///
    /// ```
    /// use wheeler::{Encoding, Stored, Sums};
    ///
    /// let mut bytes = Vec::new();
    /// Sums::new(&[3, 1, 4], Encoding::Auto)?.write_to(&mut bytes)?;
    /// bytes.extend(b"more");
    /// let mut stream = &bytes[..];
    /// assert_eq!(Sums::read_from(&mut stream)?.total(), 8);
    /// assert_eq!(stream, b"more");
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    fn write_to(&self, mut stream: impl Write) -> Result<()> {
        stream.write_all(self.image()?.bytes()).map_err(Error::io("write", Path::new("the index")))
    }

    /// Reads what [`write_to`](Self::write_to) wrote, and verifies it. Whatever follows stays in the stream.
    fn read_from(stream: impl Read) -> Result<Self> {
        Self::from_image(Image::read_from(stream, Self::CONTENT)?)
    }

    /// The number of bytes that [`save`](Self::save) and [`serialize`](Self::serialize) write.
    fn serialized_size(&self) -> usize {
        self.image_size()
    }

    /// Writes the saved file's bytes to the front of `buffer`.
    fn serialize(&self, buffer: &mut [u8]) -> Result<()> {
        let (needed, room) = (self.image_size(), buffer.len());
        if room < needed {
            fail!(InvalidArgument, "the buffer has {room} bytes, but {needed} are needed");
        }
        buffer[..needed].copy_from_slice(self.image()?.bytes());
        Ok(())
    }

    /// Opens a copy of the index at the front of `bytes`; whatever follows it is ignored.
    fn deserialize(bytes: &[u8], verify: bool) -> Result<Self> {
        let len = Image::leading_len(bytes).map_err(Error::into_general)?;
        let image = Image::copy(&bytes[..len], Self::CONTENT, verify);
        image.and_then(Self::from_image).map_err(Error::into_general)
    }

    /// Opens the index at the front of `bytes` in place. It must start at a multiple of 8 bytes,
    /// and is fastest at a multiple of 64.
    fn view(bytes: impl AsRef<[u8]> + Send + 'static, verify: bool) -> Result<Self> {
        let bytes = Bytes::from_owner(bytes);
        let len = Image::leading_len(&bytes).map_err(Error::into_general)?;
        let excess = bytes.as_ptr().addr() % 8;
        if excess != 0 {
            fail!(
                InvalidArgument,
                "the buffer must be aligned to 8 bytes, but its address is {excess} past that"
            );
        }
        let image = Image::open(bytes.slice(..len), Self::CONTENT, verify);
        image.and_then(Self::from_image).map_err(Error::into_general)
    }
}

impl<T: Imaged> Stored for T {}

pub(crate) fn load<T: Imaged>(source: Source, name: &Path, options: LoadOptions) -> Result<T> {
    let image = Image::load(source, name, T::CONTENT, options);
    image.and_then(T::from_image).map_err(|error| error.in_file(name))
}
