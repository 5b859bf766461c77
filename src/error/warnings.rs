//! Doubts about an input that was read all the same.

use std::{fmt, path::Path};

/// What a [`Warning`] is about. That has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A letter U was skipped, because the letters are DNA.
    Uracil,
    /// A record has the name of an earlier colour, and shares that.
    RepeatedName,
    /// A line of a list of colours has an empty name.
    EmptyName,
    /// The name of a colour in a list is that of another file.
    FileAsName,
    /// A line before a list's first file was taken for a heading, but could be a row without its file.
    SkippedLine,
    /// A row of a table has no count, though others do.
    MissingCount,
    /// A row of a table has fewer than k letters.
    ShortRow,
    /// The counts of a table in Jellyfish's form go up by one from each row to the next.
    NumberedRows,
    /// Paths were asked for, of a file that has no GFA.
    NotGfa,
    /// A GFA path has no segments.
    EmptyPath,
    /// A GFA link on a path does not give its overlap.
    UnknownOverlap,
    /// A GFA path goes from one segment to another without a link.
    MissingLink,
    /// Two lines of GFA give different overlaps for one link.
    ConflictingOverlap,
    /// Two GFA segments on a path differ where they overlap.
    MismatchedOverlap,
    /// A file ends within a GFA segment that an earlier line names.
    UnendedSegment,
    /// A GFA segment does not have the length that it states.
    SegmentLength,
    /// A sequence of a text has the name of an earlier one.
    RepeatedSequenceName,
}

impl WarningKind {
    fn describe(self) -> &'static str {
        match self {
            Self::Uracil => "a letter U is skipped, as N is, since the letters are DNA and not RNA",
            Self::RepeatedName => "a record has the same name as an earlier colour, and is merged with it",
            Self::RepeatedSequenceName => {
                "a sequence has the same name as an earlier one, which is what that name will stand for in a region"
            }
            Self::EmptyName => "a colour's name is empty, so the file's name is taken for it",
            Self::FileAsName => {
                "a second file is taken for the name of a colour, and is not read; give each file a line of its own"
            }
            Self::SkippedLine => {
                "a line names no file that exists, so it is skipped as a heading; start it with '#' if it is one"
            }
            Self::MissingCount => "a row has no count, though others do, so it counts once",
            Self::ShortRow => "a row is shorter than k, so it adds no k-mer",
            Self::NumberedRows => {
                "the numbers after '>' are taken for counts, but they go up by one, as those of FASTA records do"
            }
            Self::NotGfa => "a file is not GFA and has no paths, so its records are taken as they are",
            Self::EmptyPath => "a GFA path is empty, and is skipped",
            Self::UnknownOverlap => {
                "a GFA link on a path has an unknown overlap ('*'), which is taken for 0 and may invent k-mers"
            }
            Self::MissingLink => {
                "a GFA path takes a step that no link gives an overlap for, which may lose or invent k-mers; the file \
                 may have been cut short"
            }
            Self::ConflictingOverlap => {
                "two GFA lines give different overlaps for one link; a path's own is taken, or else the first that is not 0"
            }
            Self::MismatchedOverlap => {
                "two GFA segments on a path differ where they overlap; the earlier one's letters are taken"
            }
            Self::UnendedSegment => {
                "the file ends in a GFA segment without a newline; if it was cut, paths invent k-mers"
            }
            Self::SegmentLength => {
                "a GFA segment does not have the length that it states; the file may have been cut short"
            }
        }
    }
}

/// All cases of one kind of doubt about an input, and where the first was.
///
/// ```
/// use wheeler::{Builder, Input, Source, WarningKind};
///
/// let mut builder = Builder::canonical(5)?;
/// builder.add_from(Source::Table(Input::new("table", &b"GATTA 2\nGAT 1\nTT 1\n"[..])))?;
/// let warnings = builder.take_warnings();
/// assert_eq!(warnings[0].kind, WarningKind::ShortRow);
/// assert_eq!(warnings[0].to_string(), "table:2: a row is shorter than k, so it adds no k-mer (2 in all)");
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What is in doubt.
    pub kind: WarningKind,
    /// How often that was so.
    pub count: u64,
    /// The name of the first case's file, if it came from one.
    pub file: Option<String>,
    /// Its line, counted from 1, if that is known.
    pub line: Option<u64>,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        write!(f, "{} ({} in all)", self.kind.describe(), self.count)
    }
}

/// One [`Warning`] of each kind that has come up, in that order.
#[derive(Default)]
pub(crate) struct Warnings(pub Vec<Warning>);

impl Warnings {
    pub fn note(&mut self, kind: WarningKind, count: u64, file: Option<&Path>, line: Option<u64>) {
        match self.0.iter_mut().find(|warning| warning.kind == kind) {
            Some(earlier) => earlier.count += count,
            None if count == 0 => {}
            None => {
                self.0.push(Warning { kind, count, file: file.map(|file| file.display().to_string()), line })
            }
        }
    }

    pub fn note_line(&mut self, kind: WarningKind, file: &Path, line: u64) {
        self.note(kind, 1, Some(file), Some(line));
    }

    pub fn append(&mut self, later: Vec<Warning>) {
        for Warning { kind, count, file, line } in later {
            self.note(kind, count, file.as_deref().map(Path::new), line);
        }
    }
}
