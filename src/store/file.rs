//! Images to and from the file system.

use super::{
    Content, Image,
    container::HEADER_BYTES,
    memory::{self, Grow},
};
use crate::{Error, Result};
use bytes::Bytes;
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

/// How to open a saved index. The default reads the file into memory and verifies its checksum.
///
/// ```
/// use wheeler::{Encoding, LoadOptions, Stored, Sums};
///
/// let file = tempfile::NamedTempFile::new()?;
/// Sums::new(&[3, 1, 4], Encoding::Auto)?.save(file.path())?;
/// // SAFETY: nothing else knows of this file.
/// let options = unsafe { LoadOptions::default().mapped() };
/// assert_eq!(Sums::load(file.path(), options)?.total(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct LoadOptions {
    map: bool,
    skip_checksum: bool,
}

impl LoadOptions {
    /// Queries the file in place, so that opening is quick and processes share the memory. What cannot be mapped, such as
    /// a pipe, is read.
    ///
    /// # Safety
    /// The file must not be cut or written to for as long as the index or any clone of it lives. Replacing it, as saving
    /// does, is safe.
    #[must_use]
    #[allow(unsafe_code)]
    pub unsafe fn mapped(self) -> Self {
        Self { map: true, ..self }
    }

    /// Whether to do as [`mapped`](Self::mapped) does. The caller has the same duty, though this is not marked unsafe.
    #[must_use]
    #[deprecated(since = "1.3.0", note = "it is unsound if the file changes; use the unsafe `mapped`")]
    pub fn map(self, map: bool) -> Self {
        Self { map, ..self }
    }

    /// Whether to compare the checksum. Without that, damaged data may give wrong answers, but nothing worse.
    #[must_use]
    pub fn verify(self, verify: bool) -> Self {
        Self { skip_checksum: !verify, ..self }
    }
}

/// Where bytes come from.
pub(crate) enum Source {
    /// A regular file that nothing has been read from. Only this has a size, and can be mapped.
    File(File),
    Stream(Box<dyn Read + Send>),
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(Error::io("open", path))?;
        let metadata = file.metadata().map_err(Error::io("read", path))?;
        Ok(if metadata.is_file() { Self::File(file) } else { Self::Stream(Box::new(file)) })
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Stream(stream) => stream.read(buffer),
        }
    }
}

impl Image {
    pub(super) fn load(source: Source, name: &Path, content: Content, options: LoadOptions) -> Result<Self> {
        let bytes = match source {
            Source::File(file) => read_file(&file, name, options.map)?,
            // One byte more shows whether the stream goes on after the index.
            Source::Stream(stream) => read_stream(stream, name, 1)?,
        };
        Self::open(bytes, content, !options.skip_checksum)
    }

    /// Reads no byte beyond the image.
    pub(super) fn read_from(stream: impl Read, content: Content) -> Result<Self> {
        Self::open(read_stream(stream, Path::new("the index"), 0)?, content, true)
    }

    pub(super) fn save(&self, path: &Path) -> Result<()> {
        super::save::save(self.bytes(), path).map_err(Error::io("save to", path))
    }
}

fn read_file(file: &File, path: &Path, map: bool) -> Result<Bytes> {
    let failed = Error::io("read", path);
    let len = file.metadata().map_err(&failed)?.len();
    let head = read_head(file).map_err(&failed)?;
    Image::check_len(&head, len)?;
    match map.then(|| map_file(file)) {
        Some(Ok(mapped)) => return Ok(mapped),
        Some(Err(error)) if error.kind() == io::ErrorKind::OutOfMemory => {
            return Err(Error::OutOfMemory { bytes: len });
        }
        // ENODEV is from a file system that maps no files.
        Some(Err(error)) if error.raw_os_error() != Some(libc::ENODEV) => {
            return Err(Error::io("map", path)(error));
        }
        _ => {}
    }
    memory::aligned(len as usize, |image| head.as_slice().chain(file).read_exact(image).map_err(&failed))
}

fn read_head(input: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    input.take(HEADER_BYTES as u64).read_to_end(&mut head).map(|_| head)
}

/// A pipe has no size to check the header against, so the buffer grows only as data arrives.
fn read_stream(mut input: impl Read, name: &Path, extra_bytes: u64) -> Result<Bytes> {
    const PIECE: u64 = 1 << 20;
    let failed = Error::io("read", name);
    let mut bytes = read_head(&mut input).map_err(&failed)?;
    let wanted = Image::promised_len(&bytes)?.saturating_add(extra_bytes);
    while (bytes.len() as u64) < wanted {
        let piece = PIECE.min(wanted - bytes.len() as u64);
        bytes.try_grow(piece as usize)?;
        if input.by_ref().take(piece).read_to_end(&mut bytes).map_err(&failed)? == 0 {
            break;
        }
    }
    memory::aligned_copy(&bytes)
}

#[allow(unsafe_code)]
fn map_file(file: &File) -> io::Result<Bytes> {
    // SAFETY: the mapping is read-only, and the caller of `LoadOptions::mapped` has promised not to change the
    // file in place. Saving to a file's name replaces it by renaming.
    let map = unsafe { memmap2::Mmap::map(file)? };
    // Where the file system can, this reads and maps the file in huge pages.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(Bytes::from_owner(map))
}
