//! Every way in which a call can fail.

mod details;
mod kind;
mod warnings;

pub use {
    details::{FoundFormat, GraphProperty, ListFault, NewerFeature, RecordPlace},
    kind::ErrorKind,
    warnings::{Warning, WarningKind},
};
pub(crate) use {
    details::{counted, show_byte, show_name},
    warnings::Warnings,
};

use std::{io, path::Path};

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. Each message names the cause and the place.
///
/// Match on [`kind`](Self::kind) to tell failures apart, and on the variants for their details. The variants up to
/// [`Cancelled`](Self::Cancelled) are the *general* ones. Those after it carry a cause as data.
///
/// The calls that release 1.2 had give only general variants, since programs match on those. Later calls, such as those of
/// [`Input`](crate::Input) and [`Records`](crate::Records), may give any variant.
///
/// ```
/// use wheeler::{Error, ErrorKind, Input, LoadOptions};
///
/// let error = Input::new("reads.fa", &b">read\nGATTACA\n"[..]).load(LoadOptions::default()).unwrap_err();
/// assert!(matches!(error, Error::NotAnIndex { .. }));
/// assert_eq!(error.kind(), ErrorKind::Corrupt);
/// assert_eq!(error.to_string(), "reads.fa: not a libwheeler index: the magic number is missing");
/// ```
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
        /// The line, counted from 1 after decompression. In BAM, it is the number of the record.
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
    /// The data does not start as a saved index does.
    #[error("{}not a libwheeler index: the magic number is missing", prefix(file))]
    #[non_exhaustive]
    NotAnIndex {
        /// The file's name, if it has one.
        file: Option<String>,
    },
    /// Saved data has a feature of a later release.
    #[error("{}{}", prefix(file), feature.newer_than("this library"))]
    #[non_exhaustive]
    TooNew {
        /// The file's name, if it has one.
        file: Option<String>,
        /// What this release does not know.
        feature: NewerFeature,
    },
    /// Two graphs differ in something that they must share.
    #[error("the graphs differ in {property}: the first has {first}, and the second {second}")]
    #[non_exhaustive]
    Mismatch {
        /// The first property in which they differ.
        property: GraphProperty,
        /// What the first graph has, in words.
        first: String,
        /// What the second has.
        second: String,
    },
    /// An input would leave some k-mers of a build with colours, and some without.
    #[error("{}", mixed_colours(input, *has_colours))]
    #[non_exhaustive]
    MixedColours {
        /// What was to be added, such as "a file".
        input: &'static str,
        /// Whether that has colours. The builder's earlier input is the other way.
        has_colours: bool,
    },
    /// A file has another format than the one that was asked for.
    #[error("{file}:{line}: {}", found.with_remedy())]
    #[non_exhaustive]
    WrongFormat {
        /// The file's name.
        file: String,
        /// The line, counted from 1 after decompression.
        line: u64,
        /// What stands there.
        found: FoundFormat,
    },
    /// A temporary file could not be made, written or read.
    #[error("{context}: {source}")]
    #[non_exhaustive]
    TemporaryFile {
        /// What was being done, and in which folder.
        context: String,
        /// What the operating system said.
        source: io::Error,
    },
    /// A file of paired reads ends before a record's mate.
    #[error("record {} of {}, '{}', has no mate: {ended} ends before it", record.number, record.file, record.name)]
    #[non_exhaustive]
    MissingMate {
        /// The record that is left over.
        record: Box<RecordPlace>,
        /// The name of the file that has ended.
        ended: String,
    },
    /// Two records that should be mates have names that do not go together.
    #[error(
        "the mates do not line up: record {} of {} is '{}', but record {} of {} is '{}'",
        first.number, first.file, first.name, second.number, second.file, second.name
    )]
    #[non_exhaustive]
    MatesDiffer {
        /// The record in the place of the first mate.
        first: Box<RecordPlace>,
        /// The one in the place of the second.
        second: Box<RecordPlace>,
    },
    /// Two records that should be mates both have the number of the same mate.
    #[error(
        "these are no pairs: record {} of {} and record {} of {}, both '{}', are both marked as mate {mate}",
        first.number, first.file, second.number, second.file, first.name
    )]
    #[non_exhaustive]
    SameMate {
        /// The record in the place of the first mate.
        first: Box<RecordPlace>,
        /// The one in the place of the second.
        second: Box<RecordPlace>,
        /// The number that both have.
        mate: u8,
    },
    /// A list of files is broken.
    #[error("{list}:{line}: {fault}")]
    #[non_exhaustive]
    BadList {
        /// The list's name.
        list: String,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        fault: ListFault,
    },
}

fn prefix(file: &Option<String>) -> String {
    file.as_ref().map_or_else(String::new, |file| format!("{file}: "))
}

fn mixed_colours(input: &str, has_colours: bool) -> String {
    match has_colours {
        true => format!("the builder has input without a colour, so it cannot take {input} with colours"),
        false => {
            format!("the builder has colours, so a colour must be set before {input} without any is added")
        }
    }
}

impl Error {
    /// For `map_err`: an I/O error that reads "cannot `verb` `path`: ...". One of this library's own errors that has
    /// passed through a stream comes back as it was.
    pub(crate) fn io<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Self + 'a {
        move |source| {
            let context = || format!("cannot {verb} {}", path.display());
            source.downcast().unwrap_or_else(|source| Self::Io { context: context(), source })
        }
    }

    pub(crate) fn too_new(feature: NewerFeature) -> Self {
        Self::TooNew { file: None, feature }
    }

    /// Names the file that some saved data came from.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        let file = path.display().to_string();
        match self {
            Self::Corrupt(message) => Self::Corrupt(format!("{file}: {message}")),
            Self::NotAnIndex { .. } => Self::NotAnIndex { file: Some(file) },
            Self::TooNew { feature, .. } => Self::TooNew { file: Some(file), feature },
            other => other,
        }
    }
}

/// Keeps the kind of an I/O error, and carries the whole error inside.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = error.io_error().map_or(io::ErrorKind::Other, io::Error::kind);
        Self::new(kind, error)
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
