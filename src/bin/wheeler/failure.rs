//! How a run fails. The library's errors speak to a programmer, so here they get advice in terms of options.

use crate::PROGRAM;
use std::{fmt, io, process::ExitCode};
use wheeler::{Error, ErrorKind, FoundFormat, GraphProperty};

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    message: String,
    /// Whether the command line is wrong.
    is_usage: bool,
    /// The verb whose help to point to.
    verb: Option<String>,
}

/// Returns a failure of the work.
macro_rules! fail {
    ($($message:tt)+) => { return Err($crate::failure::Failure::new(format!($($message)+))) };
}

/// Returns a failure of the command line.
macro_rules! refuse {
    ($($message:tt)+) => { return Err($crate::failure::Failure::usage(format!($($message)+))) };
}
pub(crate) use {fail, refuse};

const OTHER_FOLDER: &str = "--temp-dir names another folder";

impl Failure {
    pub fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), is_usage: false, verb: None }
    }

    pub fn usage(message: impl fmt::Display) -> Self {
        Self { is_usage: true, ..Self::new(message) }
    }

    /// Says what could not be done, and the system's words for why.
    pub fn io(context: impl fmt::Display, error: &io::Error) -> Self {
        match error.raw_os_error() {
            Some(number) => Self::new(format_args!("{context}: {}", errno::Errno(number))),
            None => Self::new(format_args!("{context}: {error}")),
        }
    }

    /// For a file that the command itself opens.
    pub fn of_opening(error: Error) -> Self {
        match error {
            Error::Io { context, source } => Self::io(context, &source),
            other => other.into(),
        }
    }

    /// For a call that takes `--memory` and `--temp-dir`.
    pub fn of_sorting(error: Error) -> Self {
        match error {
            Error::TemporaryFile { .. } => Self::new(error).advising(OTHER_FOLDER),
            Error::OutOfMemory { .. } => {
                Self::new(error).advising("--memory sets a limit, and spills the rest to disk")
            }
            other => other.into(),
        }
    }

    /// For such a call that uses no file but its temporary ones.
    pub fn of_spilling(error: Error) -> Self {
        if error.kind() == ErrorKind::Io {
            Self::new(error).advising(OTHER_FOLDER)
        } else {
            Self::of_sorting(error)
        }
    }

    /// For an input of a build.
    pub fn of_adding(error: Error) -> Self {
        let Error::WrongFormat { file, line, found, .. } = &error else { return Self::of_sorting(error) };
        let without_remedy = Self::new(format_args!("{file}:{line}: {found}"));
        match found {
            FoundFormat::Index => without_remedy.advising("it is read only by itself, and not compressed"),
            FoundFormat::GfaWithoutPaths => {
                without_remedy.advising("leave out --paths to index its segments")
            }
            FoundFormat::OtherText(_) => Self::new(error).advising("for a table of k-mers, use --table"),
            FoundFormat::SequenceHeader => Self::new(error).advising("leave out --table"),
            _ => error.into(),
        }
    }

    fn advising(self, remedy: &str) -> Self {
        Self { message: format!("{}; {remedy}", self.message), ..self }
    }

    /// Puts the name of a file, or of two, in front.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    pub fn in_verb(self, verb: &str) -> Self {
        Self { verb: Some(verb.to_owned()), ..self }
    }

    /// Prints it, and gives the exit code.
    pub fn report(self) -> ExitCode {
        crate::messages::say(&self.message);
        if !self.is_usage {
            return ExitCode::FAILURE;
        }
        let verb = self.verb.map_or_else(String::new, |verb| format!(" {verb}"));
        crate::messages::print(format_args!("Try '{}{verb} --help'.\n", *PROGRAM));
        ExitCode::from(2)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let remedy = match error {
            // One of the command's own outputs has failed, and has said why.
            Error::Io { context, source } => {
                return source.downcast().unwrap_or_else(|source| Self::new(Error::Io { context, source }));
            }
            Error::TooNew { file, feature, .. } => {
                let failure =
                    Self::new(feature.newer_than("this program")).advising("install a later release");
                return file.into_iter().fold(failure, Self::about);
            }
            Error::NotAnIndex { .. } => "'wheeler build -o' makes one of sequence files",
            Error::WrongFormat { found: FoundFormat::Index, .. } => "'wheeler unitigs' writes its sequences",
            Error::MatesDiffer { .. } => {
                "if they are mates all the same, --any-names turns this check off; reads from sorted BAM need `samtools collate` first"
            }
            Error::SameMate { .. } => {
                "give the file of the other mates, or else --any-names turns this check off"
            }
            Error::MixedColours { .. } => "--colour-files gives each such file one",
            Error::Mismatch { property, .. } => match property {
                GraphProperty::K => "build both with the same --kmer-size",
                GraphProperty::Strands => {
                    "build both with the same one of --canonical, --one-strand and --both-strands"
                }
                GraphProperty::Letters => "build both with --rna, or both without",
                GraphProperty::Counts => "build both with --counts, or both without",
                GraphProperty::Colours => {
                    "'wheeler build --colour-files' takes both, and gives a colour to the one without"
                }
                _ => "build both with the same options",
            },
            _ => return Self::new(error),
        };
        Self::new(error).advising(remedy)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

/// Makes room for `more` items. Without the memory, the run ends as after any failure, where Rust would abort it.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.try_reserve(more).is_err() {
        crate::messages::say("out of memory");
        std::process::exit(1);
    }
}

/// `items.resize`, in the same way.
pub fn resize<T: Clone + Default>(items: &mut Vec<T>, len: usize) {
    reserve(items, len.saturating_sub(items.len()));
    items.resize(len, T::default());
}
