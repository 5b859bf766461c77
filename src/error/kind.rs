//! The kinds of error, and the variant that stands for each kind in the calls of release 1.2.

use super::{Error, ListFault};

/// The kind of an [`Error`], whichever variant holds its details. C has a status for each.
///
/// ```
/// use wheeler::{ErrorKind, Graph, LoadOptions, Stored};
///
/// let error = Graph::load("missing.wg", LoadOptions::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Io);
/// assert_eq!(error.io_error().map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A position, vertex or id lies outside the structure.
    OutOfRange,
    /// An argument makes no sense, or the call does not apply to this handle.
    InvalidArgument,
    /// The input is no Wheeler graph.
    NotWheeler,
    /// The search for a Wheeler order used up its budget without a verdict.
    Undecided,
    /// The input is valid, but beyond a stated limit.
    Unsupported,
    /// The operating system refused to read or write.
    Io,
    /// An input file is broken, or has another format.
    Parse,
    /// Saved data is cut, altered, foreign or of the wrong kind.
    Corrupt,
    /// Saved data needs a later release of this library.
    NewerFormat,
    /// An allocation failed.
    OutOfMemory,
    /// The caller's callback asked to stop.
    Cancelled,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::OutOfRange(_) => ErrorKind::OutOfRange,
            Self::InvalidArgument(_) | Self::Mismatch { .. } | Self::MixedColours { .. } => {
                ErrorKind::InvalidArgument
            }
            Self::NotWheeler(_) => ErrorKind::NotWheeler,
            Self::Undecided(_) => ErrorKind::Undecided,
            Self::Unsupported(_) => ErrorKind::Unsupported,
            Self::Io { .. } | Self::TemporaryFile { .. } => ErrorKind::Io,
            Self::BadList { fault: ListFault::Missing(..), .. } => ErrorKind::Io,
            Self::Parse { .. } | Self::WrongFormat { .. } | Self::BadList { .. } => ErrorKind::Parse,
            Self::MissingMate { .. } | Self::MatesDiffer { .. } | Self::SameMate { .. } => ErrorKind::Parse,
            Self::Corrupt(_) | Self::NotAnIndex { .. } => ErrorKind::Corrupt,
            Self::NewerFormat(_) | Self::TooNew { .. } => ErrorKind::NewerFormat,
            Self::OutOfMemory { .. } | Self::NoMemoryToUnpack { .. } => ErrorKind::OutOfMemory,
            Self::Cancelled => ErrorKind::Cancelled,
        }
    }

    /// What the operating system or a caller's stream said, if the failure came from there. It has the errno.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        match self {
            Self::Io { source, .. } | Self::TemporaryFile { source, .. } => Some(source),
            Self::BadList { fault: ListFault::Missing(_, source), .. } => Some(source),
            _ => None,
        }
    }

    /// The same message in a variant of release 1.2. Programs match on the variants that its calls gave, so each of
    /// those calls passes its errors through here.
    #[cold]
    pub(crate) fn into_general(self) -> Self {
        match self {
            Self::NotAnIndex { .. } => Self::Corrupt(self.to_string()),
            Self::TooNew { .. } => Self::NewerFormat(self.to_string()),
            Self::Mismatch { .. } | Self::MixedColours { .. } => Self::InvalidArgument(self.to_string()),
            Self::WrongFormat { file, line, found } => Self::Parse { file, line, cause: found.with_remedy() },
            Self::TemporaryFile { context, source } => Self::Io { context, source },
            general => general,
        }
    }
}
