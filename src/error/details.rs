//! The causes that an [`Error`](super::Error) carries as data. Each one's message is made from that data.

use std::{fmt, io, path::PathBuf};

/// The part of a saved file that needs a later release.
///
/// ```
/// use wheeler::{Error, Input, LoadOptions, NewerFeature};
///
/// let mut header = b"\x89WHEELR\n\x07".to_vec();
/// header.resize(48, 0);
/// let error = Input::new("future.wg", std::io::Cursor::new(header)).load(LoadOptions::default());
/// assert!(matches!(error, Err(Error::TooNew { feature: NewerFeature::Version { found: 7, .. }, .. })));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NewerFeature {
    /// The version of the whole format.
    Version {
        /// The file's version.
        found: u64,
        /// The latest that this release reads.
        known: u64,
    },
    /// What the file holds, by its number in the format.
    Content(u64),
    /// A section that cannot be skipped, by its tag.
    Section(u64),
    /// The kind of graph, or its way of reading letters.
    GraphKind {
        /// The number of the kind.
        kind: u64,
        /// The number of the way of reading letters.
        letters: u64,
    },
    /// An encoding of partial sums, by its number.
    Encoding(u64),
}

impl NewerFeature {
    /// Says that it is newer than `reader`, such as "this program".
    pub fn newer_than(self, reader: &str) -> String {
        match self {
            Self::Version { found, known } => {
                format!("format version {found} is newer than {reader}'s {known}")
            }
            Self::Content(kind) => format!("content kind {kind} is newer than {reader}"),
            Self::Section(tag) => format!("the required section with tag {tag} is newer than {reader}"),
            Self::GraphKind { kind, letters } => {
                format!("graph kind {kind} with letters {letters} is newer than {reader}")
            }
            Self::Encoding(number) => format!("encoding {number} is newer than {reader}"),
        }
    }
}

/// A property in which two graphs must agree before they are compared or combined. See
/// [`Graph::check_compatible`](crate::Graph::check_compatible), which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphProperty {
    /// The length of a k-mer.
    K,
    /// Which strands the graph holds.
    Strands,
    /// DNA or RNA.
    Letters,
    /// Whether the graph has counts.
    Counts,
    /// Whether the graph has colours.
    Colours,
}

impl fmt::Display for GraphProperty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::K => "k",
            Self::Strands => "strands",
            Self::Letters => "letters",
            Self::Counts => "having counts",
            Self::Colours => "having colours",
        })
    }
}

/// What a reader found in place of the format that it expected.
///
/// ```
/// use wheeler::{Error, FoundFormat, Input, Records};
///
/// let mut records = Records::new(Input::new("notes.txt", &b"GATTACA\t12\n"[..]))?;
/// assert!(matches!(records.next_record(), Err(Error::WrongFormat { found: FoundFormat::OtherText(b'G'), .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoundFormat {
    /// A saved index.
    Index,
    /// Text that starts no record, with its first byte.
    OtherText(u8),
    /// A byte that no text has, in a file of no known format.
    Binary(u8),
    /// The header of a sequence, in a table of k-mers.
    SequenceHeader,
    /// A GFA file without paths, where its paths were asked for.
    GfaWithoutPaths,
}

impl FoundFormat {
    /// What to do about it, in words that suit any caller.
    pub(super) fn remedy(self) -> Option<&'static str> {
        match self {
            Self::Index => Some("a sequence file is needed here"),
            Self::OtherText(_) => {
                Some("put a line such as '>name' before a sequence, and '#' before a comment")
            }
            Self::Binary(_) => Some("if the file is compressed or an archive, unpack it first"),
            Self::SequenceHeader => None,
            Self::GfaWithoutPaths => Some("index its segments instead"),
        }
    }

    pub(super) fn with_remedy(self) -> String {
        self.remedy().map_or_else(|| self.to_string(), |remedy| format!("{self}; {remedy}"))
    }
}

impl fmt::Display for FoundFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Index => f.write_str("this is a saved index"),
            Self::OtherText(first) => write!(
                f,
                "expected a FASTA ('>') or FASTQ ('@') header or a GFA line, but found {}",
                show_byte(first)
            ),
            Self::Binary(byte) => write!(f, "byte 0x{byte:02x} is no text"),
            Self::SequenceHeader => f.write_str("this is a FASTA or FASTQ header, and no line of a table"),
            Self::GfaWithoutPaths => f.write_str("the GFA file has no paths (P or W lines)"),
        }
    }
}

pub(crate) fn show_byte(byte: u8) -> String {
    if byte.is_ascii_graphic() { format!("'{}'", char::from(byte)) } else { format!("byte 0x{byte:02x}") }
}

/// The start of a name, without control characters.
pub(crate) fn show_name(name: &[u8]) -> String {
    const SHOWN_BYTES: usize = 200;
    String::from_utf8_lossy(&name[..name.len().min(SHOWN_BYTES)]).replace(char::is_control, "\u{fffd}")
}

/// "1 letter" or "2 letters".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The record that an error is about. [`Records::pairs`](crate::Records::pairs) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecordPlace {
    /// The name of its file.
    pub file: String,
    /// Its number in that file, counted from 1.
    pub number: u64,
    /// The first 200 bytes of its name.
    pub name: String,
}

/// What is wrong with a list of files. [`Input::read_colour_list`](crate::Input::read_colour_list) has an example.
#[derive(Debug)]
#[non_exhaustive]
pub enum ListFault {
    /// The list holds a NUL.
    NotText,
    /// The line's file cannot be reached.
    Missing(PathBuf, io::Error),
    /// Both of these columns, counted from 1, hold the names of files.
    AmbiguousFiles([usize; 2]),
    /// Either of these columns could hold the names of the colours.
    AmbiguousNames([usize; 2]),
    /// Spaces part the columns, and the line has more words than a file and a name.
    AmbiguousSpaces,
}

impl fmt::Display for ListFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotText => f.write_str("this is no list of files: it is not plain text"),
            Self::Missing(path, error) => {
                let number = error.raw_os_error();
                let cause =
                    number.map_or_else(|| error.to_string(), |number| errno::Errno(number).to_string());
                write!(f, "cannot open '{}': {cause}", path.display())?;
                if path.is_relative() {
                    f.write_str("; names are relative to the working folder")
                } else {
                    Ok(())
                }
            }
            Self::AmbiguousFiles([one, other]) => write!(
                f,
                "the column of files is ambiguous: columns {one} and {other} both name files; give each \
                 file a line of its own"
            ),
            Self::AmbiguousSpaces => f.write_str(
                "the line is ambiguous: a space may part its columns, or be in a name, or in that of a missing file; part \
                 the columns with tabs or commas",
            ),
            Self::AmbiguousNames([one, other]) => write!(
                f,
                "the column of names is ambiguous: it could be column {one} or {other}; call it 'colour' in a first \
                 line of column names, remove the others, or quote a name that holds the separator"
            ),
        }
    }
}
