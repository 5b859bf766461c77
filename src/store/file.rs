//! Images to and from the file system.

use super::{
    Content, Image,
    container::HEADER_BYTES,
    memory::{self, Grow},
};
use crate::{Error, Result, error::fail};
use bytes::Bytes;
use std::{
    fs::{self, File, Permissions},
    io::{self, Read, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

/// How to open a saved index. The default reads the file into memory and verifies its checksum.
#[derive(Clone, Copy, Debug, Default)]
pub struct LoadOptions {
    map: bool,
    skip_checksum: bool,
}

impl LoadOptions {
    /// Whether to query the file in place. It must then not be cut or written to while the index
    /// lives; replacing it, as `save` does, is safe.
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

    /// Writes a temporary file beside `path`, syncs it, renames it over `path` and syncs the folder.
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let target = follow_links(path);
        let old = fs::metadata(&target).ok();
        if target.is_symlink() || old.as_ref().is_some_and(|old| !old.is_file()) {
            let source = io::Error::other("it exists and is not a regular file");
            return Err(Error::io("save to", path)(source));
        }
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let replace = || -> io::Result<()> {
            let folder_handle = File::open(folder)?;
            // Mode 666 at creation lets the umask decide, as for any new file.
            let mut file = tempfile::Builder::new()
                .prefix(".wheeler-")
                .suffix(".tmp")
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(folder)?;
            if let Some(old) = old {
                // Some file systems have no modes to keep.
                let _ = file.as_file().set_permissions(old.permissions());
            }
            file.as_file_mut().write_all(self.bytes())?;
            file.as_file().sync_all()?;
            file.persist(&target)?;
            match folder_handle.sync_all() {
                // Some network file systems cannot sync a folder, and need not.
                Err(error) if error.raw_os_error() == Some(libc::EINVAL) => Ok(()),
                synced => synced,
            }
        };
        replace().map_err(Error::io("save to", path))
    }
}

/// Saving through a symbolic link replaces the file that it names, not the link.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}

fn contents(path: &Path, map: bool) -> Result<Bytes> {
    let failed = Error::io("read", path);
    let file = File::open(path).map_err(Error::io("open", path))?;
    let metadata = file.metadata().map_err(&failed)?;
    let mut head = Vec::new();
    (&file).take(HEADER_BYTES as u64).read_to_end(&mut head).map_err(&failed)?;
    if !metadata.is_file() {
        if map {
            fail!(InvalidArgument, "cannot map {}: it is not a regular file", path.display());
        }
        return read_stream(file, head, &failed);
    }
    Image::check_len(&head, metadata.len())?;
    if map {
        return map_file(&file).map_err(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => Error::OutOfMemory { bytes: metadata.len() },
            _ => Error::io("map", path)(error),
        });
    }
    memory::aligned(metadata.len() as usize, |image| {
        head.as_slice().chain(&file).read_exact(image).map_err(&failed)
    })
}

/// A pipe has no size to check the header against, so the buffer grows only as data arrives.
fn read_stream(file: File, mut bytes: Vec<u8>, failed: &impl Fn(io::Error) -> Error) -> Result<Bytes> {
    const PIECE: usize = 1 << 20;
    let promised = Image::promised_len(&bytes)?;
    while bytes.len() as u64 <= promised {
        bytes.make_room(PIECE)?;
        if (&file).take(PIECE as u64).read_to_end(&mut bytes).map_err(failed)? == 0 {
            break;
        }
    }
    memory::aligned_copy(&bytes)
}

#[allow(unsafe_code)]
fn map_file(file: &File) -> io::Result<Bytes> {
    // SAFETY: the mapping is read-only, and `LoadOptions::map` tells the caller not to change the
    // file in place. This library itself only ever replaces files by renaming.
    let map = unsafe { memmap2::Mmap::map(file)? };
    // Where the file system can, this reads and maps the file in huge pages.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(Bytes::from_owner(map))
}
