//! Intermediate data, in memory up to a limit and on disk beyond it.
//!
//! A file here has no name, so the system removes it however the build or the process ends.

use crate::{
    Error, Result,
    error::fail,
    store::memory::{self, Grow},
};
use std::{
    fs::File,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

/// The spool holds one part in this many of the memory limit. Sorting takes half, and the index
/// being encoded the rest.
const SHARE_OF_LIMIT: u64 = 4;

/// Below this, the fixed buffers alone would break the limit.
const MIN_MEMORY_LIMIT: u64 = 1 << 20;

/// Bytes that a [`Spool`] keeps.
pub(super) enum Blob {
    Memory(Vec<u8>),
    Disk { offset: u64, len: usize },
}

fn temporary_file_error(verb: &str, folder: &Path, source: std::io::Error) -> Error {
    Error::TemporaryFile {
        context: format!("cannot {verb} a temporary file in {}", folder.display()),
        source,
    }
}

/// A temporary file in a spool's folder, made when it is first written to, and the process that made it.
#[derive(Default)]
pub(super) struct SpillFile(OnceLock<(File, u32)>);

impl SpillFile {
    fn open(&self, spool: &Spool) -> std::io::Result<&File> {
        if let Some((file, _)) = self.0.get() {
            return Ok(file);
        }
        let file = tempfile::tempfile_in(spool.folder())?;
        Ok(&self.0.get_or_init(|| (file, std::process::id())).0)
    }

    /// A forked child shares the file, and would write where its parent does.
    fn check_process(&self) -> Result<()> {
        if let Some(&(_, owner)) = self.0.get()
            && owner != std::process::id()
        {
            fail!(
                InvalidArgument,
                "the builder spilled to disk before a fork, so only process {owner} can use it; make a new \
                 builder in this one"
            );
        }
        Ok(())
    }

    pub fn write(&self, bytes: &[u8], offset: u64, spool: &Spool) -> Result<()> {
        self.check_process()?;
        let written = self.open(spool).and_then(|file| file.write_all_at(bytes, offset));
        written.map_err(|error| temporary_file_error("write", &spool.folder(), error))
    }

    pub fn read(&self, bytes: &mut [u8], offset: u64, spool: &Spool) -> Result<()> {
        self.check_process()?;
        let read = self.open(spool).and_then(|file| file.read_exact_at(bytes, offset));
        read.map_err(|error| temporary_file_error("read", &spool.folder(), error))
    }
}

#[derive(Default)]
pub(super) struct Spool {
    /// For the whole build.
    pub memory_limit: Option<u64>,
    folder: Option<PathBuf>,
    in_memory: AtomicU64,
    on_disk: AtomicU64,
    file: SpillFile,
}

impl Spool {
    /// 0 is none.
    pub fn set_memory_limit(&mut self, bytes: u64) -> Result<()> {
        if (1..MIN_MEMORY_LIMIT).contains(&bytes) {
            fail!(
                InvalidArgument,
                "the memory limit is {bytes} bytes, but must be at least {MIN_MEMORY_LIMIT}"
            );
        }
        self.memory_limit = (bytes > 0).then_some(bytes);
        Ok(())
    }

    /// An empty name is no choice. A relative one keeps its meaning if the working directory changes.
    pub fn set_folder(&mut self, folder: &Path) -> Result<()> {
        if folder.as_os_str().is_empty() {
            self.folder = None;
            return Ok(());
        }
        let failed = |error| temporary_file_error("write", folder, error);
        let absolute = std::path::absolute(folder).map_err(failed)?;
        tempfile::tempfile_in(&absolute).map_err(failed)?;
        self.folder = Some(absolute);
        Ok(())
    }

    /// Fails in the child of a process that had spilled.
    pub fn check_process(&self) -> Result<()> {
        self.file.check_process()
    }

    fn folder(&self) -> PathBuf {
        let from_environment =
            || std::env::var_os("TMPDIR").filter(|name| !name.is_empty()).map(PathBuf::from);
        self.folder.clone().or_else(from_environment).unwrap_or_else(|| "/tmp".into())
    }

    /// In all, whether in memory or not.
    pub fn bytes_kept(&self) -> u64 {
        self.in_memory.load(Relaxed)
    }

    pub fn keep(&self, mut bytes: Vec<u8>) -> Result<Blob> {
        let len = bytes.len();
        let held = self.in_memory.fetch_add(len as u64, Relaxed) + len as u64;
        if self.memory_limit.is_none_or(|limit| held <= limit / SHARE_OF_LIMIT) {
            bytes.shrink_to_fit();
            return Ok(Blob::Memory(bytes));
        }
        let offset = self.on_disk.fetch_add(len as u64, Relaxed);
        self.file.write(&bytes, offset, self)?;
        Ok(Blob::Disk { offset, len })
    }

    /// Uses up a blob, and gives its bytes.
    pub fn take(&self, blob: Blob) -> Result<Vec<u8>> {
        match blob {
            Blob::Memory(bytes) => Ok(bytes),
            Blob::Disk { offset, len } => self.load(offset, len),
        }
    }

    fn load(&self, offset: u64, len: usize) -> Result<Vec<u8>> {
        let mut bytes = memory::filled(0, len)?;
        self.file.read(&mut bytes, offset, self)?;
        Ok(bytes)
    }

    /// What `visit` makes of a blob's bytes.
    pub fn with<T>(&self, blob: &Blob, visit: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        match *blob {
            Blob::Memory(ref bytes) => visit(bytes),
            Blob::Disk { offset, len } => visit(&self.load(offset, len)?),
        }
    }

    /// Hands each blob's bytes to `visit`.
    pub fn read(&self, blobs: &[Blob], mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut buffer = Vec::new();
        blobs.iter().try_for_each(|blob| match *blob {
            Blob::Memory(ref bytes) => visit(bytes),
            Blob::Disk { offset, len } => {
                memory::resize(&mut buffer, len, 0)?;
                self.file.read(&mut buffer, offset, self)?;
                visit(&buffer)
            }
        })
    }
}

/// Records on their way into a spool. No blob ends inside one.
pub(super) struct BlobWriter {
    open: Vec<u8>,
    blobs: Vec<Blob>,
    /// A blob is closed at this size.
    bytes: usize,
}

impl Default for BlobWriter {
    fn default() -> Self {
        Self::of_at_most(usize::MAX)
    }
}

impl BlobWriter {
    /// For one of many that are open together. Any blob fits the second-level cache, and is worth a system call.
    pub fn of_at_most(bytes: usize) -> Self {
        Self { open: Vec::new(), blobs: Vec::new(), bytes: bytes.clamp(1 << 11, 1 << 18) }
    }

    /// Where the next record is to be appended.
    #[inline]
    pub fn record(&mut self, spool: &Spool) -> Result<&mut Vec<u8>> {
        if self.open.len() >= self.bytes {
            self.close_blob(spool)?;
        }
        Ok(&mut self.open)
    }

    /// The next one gets all its room at once. Growing by halves would leave holes in the heap.
    #[cold]
    fn close_blob(&mut self, spool: &Spool) -> Result<()> {
        self.blobs.try_push(spool.keep(std::mem::take(&mut self.open))?)?;
        self.open = memory::with_capacity(self.bytes + self.bytes / 64)?;
        Ok(())
    }

    /// Adds another's blobs, before the records that are still open.
    pub fn append(&mut self, blobs: Vec<Blob>) -> Result<()> {
        self.blobs.try_append(blobs)
    }

    /// All that has been written so far.
    pub fn blobs(&mut self, spool: &Spool) -> Result<&[Blob]> {
        if !self.open.is_empty() {
            self.blobs.try_push(spool.keep(std::mem::take(&mut self.open))?)?;
        }
        Ok(&self.blobs)
    }

    /// The same, which it then forgets.
    pub fn take_blobs(&mut self, spool: &Spool) -> Result<Vec<Blob>> {
        self.blobs(spool)?;
        Ok(std::mem::take(&mut self.blobs))
    }

    pub fn finish(mut self, spool: &Spool) -> Result<Vec<Blob>> {
        self.take_blobs(spool)
    }
}
