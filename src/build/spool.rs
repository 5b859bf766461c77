//! Intermediate data, in memory up to a limit and on disk beyond it.
//!
//! The file has no name, so the system removes it however the build or the process ends.

use crate::{Error, Result, store::memory::Grow};
use std::{
    fs::File,
    os::unix::fs::FileExt,
    path::PathBuf,
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

/// The spool holds one part in this many of the memory limit. Sorting takes half, and the index
/// being encoded the rest.
const SHARE_OF_LIMIT: u64 = 4;

/// Bytes that a [`Spool`] keeps.
pub(super) enum Blob {
    Memory(Vec<u8>),
    Disk { offset: u64, len: usize },
}

#[derive(Default)]
pub(super) struct Spool {
    /// For the whole build.
    pub memory_limit: Option<u64>,
    pub folder: Option<PathBuf>,
    in_memory: AtomicU64,
    on_disk: AtomicU64,
    file: OnceLock<File>,
}

impl Spool {
    fn folder(&self) -> PathBuf {
        self.folder.clone().unwrap_or_else(std::env::temp_dir)
    }

    fn file(&self) -> std::io::Result<&File> {
        if let Some(file) = self.file.get() {
            return Ok(file);
        }
        let file = tempfile::tempfile_in(self.folder())?;
        Ok(self.file.get_or_init(|| file))
    }

    pub fn keep(&self, mut bytes: Vec<u8>) -> Result<Blob> {
        let len = bytes.len();
        let held = self.in_memory.fetch_add(len as u64, Relaxed) + len as u64;
        if self.memory_limit.is_none_or(|limit| held <= limit / SHARE_OF_LIMIT) {
            bytes.shrink_to_fit();
            return Ok(Blob::Memory(bytes));
        }
        let offset = self.on_disk.fetch_add(len as u64, Relaxed);
        let written = self.file().and_then(|file| file.write_all_at(&bytes, offset));
        written.map_err(Error::io("write a temporary file in", &self.folder()))?;
        Ok(Blob::Disk { offset, len })
    }

    /// Hands each blob's bytes to `visit`.
    pub fn read(&self, blobs: &[Blob], mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut buffer = Vec::new();
        blobs.iter().try_for_each(|blob| match *blob {
            Blob::Memory(ref bytes) => visit(bytes),
            Blob::Disk { offset, len } => {
                buffer.make_room(len.saturating_sub(buffer.len()))?;
                buffer.resize(len, 0);
                let read = self.file().and_then(|file| file.read_exact_at(&mut buffer, offset));
                read.map_err(Error::io("read a temporary file in", &self.folder()))?;
                visit(&buffer)
            }
        })
    }
}
