//! Every way in which a call can fail.

use std::{io, path::Path};

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. Each message names the cause and the place.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A position, vertex or id lies outside the structure.
    #[error("{0}")]
    OutOfRange(String),
    /// An argument makes no sense, or the call does not apply to this handle.
    #[error("{0}")]
    InvalidArgument(String),
    /// The input is no Wheeler graph.
    #[error("{0}")]
    NotWheeler(String),
    /// The search for a Wheeler order used up its budget without a verdict.
    #[error("{0}")]
    Undecided(String),
    /// The input is valid, but beyond a stated limit.
    #[error("{0}")]
    Unsupported(String),
    /// The operating system refused to read or write.
    #[error("{context}: {source}")]
    Io {
        /// What was being done, and to which file.
        context: String,
        /// What the operating system said.
        source: io::Error,
    },
    /// A sequence file is broken, or is no sequence file.
    #[error("{file}:{line}: {cause}")]
    Parse {
        /// The file's name.
        file: String,
        /// The line, counted from 1 after decompression.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
    /// Saved data is cut, altered, foreign or of the wrong kind.
    #[error("{0}")]
    Corrupt(String),
    /// Saved data needs a later release of this library.
    #[error("{0}")]
    NewerFormat(String),
    /// An allocation failed.
    #[error("out of memory while allocating {bytes} bytes")]
    OutOfMemory {
        /// The size of the request.
        bytes: u64,
    },
    /// A decompressor could not allocate its window, whose size the file sets.
    #[error("out of memory while unpacking {file}: its {compressor} stream needs more than is left")]
    NoMemoryToUnpack {
        /// The file's name.
        file: String,
        /// The name of the format.
        compressor: &'static str,
    },
    /// The caller's callback asked to stop.
    #[error("cancelled by the caller's callback")]
    Cancelled,
}

impl Error {
    /// For `map_err`: an I/O error that reads "cannot `verb` `path`: ...".
    pub(crate) fn io<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Self + 'a {
        move |source| Self::Io { context: format!("cannot {verb} {}", path.display()), source }
    }
}

/// Returns the named variant of [`Error`] with a formatted message. The formatting is kept out
/// of line so that a check costs a query one compare.
macro_rules! fail {
    ($variant:ident, $($message:tt)+) => {
        return Err($crate::error::cold(move || $crate::Error::$variant(format!($($message)+))).into())
    };
}
pub(crate) use fail;

#[cold]
#[inline(never)]
pub(crate) fn cold<T>(make: impl FnOnce() -> T) -> T {
    make()
}

/// Tells the compiler that the branch it stands in is seldom taken.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}
