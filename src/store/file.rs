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
#[derive(Clone, Copy, Debug, Default)]
pub struct LoadOptions {
    map: bool,
    skip_checksum: bool,
}

impl LoadOptions {
    /// Whether to query the file in place. It must then not be cut or written to while the index
    /// lives; replacing it, as `save` does, is safe. What cannot be mapped, such as a pipe, is read.
    #[must_use]
    pub fn map(self, map: bool) -> Self {
        Self { map, ..self }
    }

    /// Whether to verify the checksum. Unverified, a damaged file may give wrong answers.
    #[must_use]
    pub fn verify(self, verify: bool) -> Self {
        Self { skip_checksum: !verify, ..self }
    }
}

impl Image {
    /// Reads or maps the file and hands it to `open`. Any complaint names the file.
    pub(super) fn load<T>(
        path: &Path,
        content: Content,
        options: LoadOptions,
        open: impl FnOnce(Self) -> Result<T>,
    ) -> Result<T> {
        let named = |message| format!("{}: {message}", path.display());
        contents(path, options.map)
            .and_then(|bytes| open(Self::open(bytes, content, !options.skip_checksum)?))
            .map_err(|error| match error {
                Error::Corrupt(message) => Error::Corrupt(named(message)),
                Error::NewerFormat(message) => Error::NewerFormat(named(message)),
                other => other,
            })
    }

    pub(super) fn save(&self, path: &Path) -> Result<()> {
        super::save::save(self.bytes(), path).map_err(Error::io("save to", path))
    }
}

fn contents(path: &Path, map: bool) -> Result<Bytes> {
    let failed = Error::io("read", path);
    let file = match File::open(path) {
        Err(_) if path == Path::new("-") && !path.exists() => return read_stream(io::stdin(), &failed),
        opened => opened.map_err(Error::io("open", path))?,
    };
    let metadata = file.metadata().map_err(&failed)?;
    if !metadata.is_file() {
        return read_stream(file, &failed);
    }
    let head = read_head(&file).map_err(&failed)?;
    Image::check_len(&head, metadata.len())?;
    match map.then(|| map_file(&file)) {
        Some(Ok(mapped)) => return Ok(mapped),
        Some(Err(error)) if error.kind() == io::ErrorKind::OutOfMemory => {
            return Err(Error::OutOfMemory { bytes: metadata.len() });
        }
        // ENODEV is from a file system that maps no files.
        Some(Err(error)) if error.raw_os_error() != Some(libc::ENODEV) => {
            return Err(Error::io("map", path)(error));
        }
        _ => {}
    }
    memory::aligned(metadata.len() as usize, |image| {
        head.as_slice().chain(&file).read_exact(image).map_err(&failed)
    })
}

fn read_head(input: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    input.take(HEADER_BYTES as u64).read_to_end(&mut head).map(|_| head)
}

/// A pipe has no size to check the header against, so the buffer grows only as data arrives.
fn read_stream(mut input: impl Read, failed: &impl Fn(io::Error) -> Error) -> Result<Bytes> {
    const PIECE: usize = 1 << 20;
    let mut bytes = read_head(&mut input).map_err(failed)?;
    let promised = Image::promised_len(&bytes)?;
    while bytes.len() as u64 <= promised {
        bytes.try_grow(PIECE)?;
        if input.by_ref().take(PIECE as u64).read_to_end(&mut bytes).map_err(failed)? == 0 {
            break;
        }
    }
    memory::aligned_copy(&bytes)
}

#[allow(unsafe_code)]
fn map_file(file: &File) -> io::Result<Bytes> {
    // SAFETY: the mapping is read-only, and `LoadOptions::map` tells the caller not to change the
    // file in place. Saving to a file's name replaces it by renaming.
    let map = unsafe { memmap2::Mmap::map(file)? };
    // Where the file system can, this reads and maps the file in huge pages.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(Bytes::from_owner(map))
}
