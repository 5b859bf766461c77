//! FASTA and FASTQ records.
//!
//! The parser is our own because the field's crates reject files that people do have (wrapped
//! FASTQ, a byte-order mark, blank lines), accept cut ones, and hold each record whole.

mod decompress;
mod gzip;
mod lines;

use crate::{
    Result,
    error::fail,
    store::memory::{self, Grow},
};
use lines::{Lines, Place};
use std::path::Path;

/// Takes the next piece of a record's sequence.
pub(crate) type Take<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// One record, borrowed from its [`SequenceReader`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The header line without its `>` or `@`; it need not be UTF-8.
    pub header: &'a [u8],
    /// The letters as the file has them, without spaces or line ends.
    pub sequence: &'a [u8],
}

/// Reads FASTA or FASTQ, plain or compressed with gzip, xz, zstd or bzip2.
/// `docs/building.md` lists what it accepts.
pub struct SequenceReader {
    lines: Lines,
    /// The first byte of a line that has been started but not read.
    started: Option<u8>,
    header: Vec<u8>,
    sequence: Vec<u8>,
    failed: bool,
}

impl SequenceReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        memory::check_room(0)?;
        let lines = Lines::open(path.as_ref())?;
        Ok(Self { lines, started: None, header: Vec::new(), sequence: Vec::new(), failed: false })
    }

    /// The next record, or `None` at the end. After an error, every further call fails.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        if self.failed {
            fail!(InvalidArgument, "the reader has already failed");
        }
        let mut sequence = std::mem::take(&mut self.sequence);
        sequence.clear();
        let found = self.stream_record(&mut |letters| sequence.try_extend(letters));
        (self.sequence, self.failed) = (sequence, found.is_err());
        Ok(found?.then(|| Record { header: self.header[1..].trim_ascii_end(), sequence: &self.sequence }))
    }

    /// Hands the next record's sequence to `take`. False at the end.
    pub(crate) fn stream_record(&mut self, take: Take) -> Result<bool> {
        let marker = loop {
            match self.next_line()? {
                None => return Ok(false),
                Some(b';') => self.skip_line()?,
                Some(marker @ (b'>' | b'@')) => break marker,
                Some(other) => {
                    let cause =
                        format!("expected a FASTA ('>') or FASTQ ('@') header, but found {}", show(other));
                    return Err(self.lines.place().error(cause));
                }
            }
        };
        self.header.clear();
        self.lines.finish_line(|piece, place| match memchr::memchr(0, piece) {
            Some(_) => Err(place.error("the header holds a NUL byte, so this is no text file")),
            None => self.header.try_extend(piece),
        })?;
        if marker == b'>' { self.fasta_body(take) } else { self.fastq_body(take) }.map(|()| true)
    }

    fn next_line(&mut self) -> Result<Option<u8>> {
        match self.started.take() {
            None => self.lines.start_line(),
            started => Ok(started),
        }
    }

    fn skip_line(&mut self) -> Result<()> {
        self.lines.finish_line(|_, _| Ok(()))
    }

    fn fasta_body(&mut self, take: Take) -> Result<()> {
        loop {
            match self.next_line()? {
                Some(b';') => self.skip_line()?,
                end @ (None | Some(b'>')) => {
                    self.started = end;
                    return Ok(());
                }
                Some(_) => self.lines.finish_line(|piece, place| letters(piece, place, take))?,
            }
        }
    }

    /// Quality lines may start with `@` or `+`, so only their length says where they end.
    fn fastq_body(&mut self, take: Take) -> Result<()> {
        let (mut bases, mut scores, mut lines) = (0, 0, 0);
        let mut counting = |piece: &[u8]| {
            bases += piece.len();
            take(piece)
        };
        loop {
            match self.next_line()? {
                Some(b'+') => break self.skip_line()?,
                None | Some(b'@') => {
                    return Err(self.lines.place().error("the FASTQ record lacks its '+' line"));
                }
                Some(_) => self.lines.finish_line(|piece, place| letters(piece, place, &mut counting))?,
            }
            lines += 1;
        }
        while scores < bases
            && let Some(first) = self.next_line()?
        {
            // After a sequence on one line, this is the next header, and the scores fell short.
            if first == b'@' && lines == 1 && scores > 0 {
                break;
            }
            let mut gap = false;
            self.lines.finish_line(|piece, place| {
                let kept = piece.iter().rposition(|byte| !is_space(byte)).map_or(0, |last| last + 1);
                if kept > 0 && gap || !all(&piece[..kept], u8::is_ascii_graphic) {
                    return Err(place.error(
                        "expected quality scores, but the line holds a space or a byte that is none",
                    ));
                }
                (scores, gap) = (scores + kept, gap || kept < piece.len());
                Ok(())
            })?;
        }
        if scores != bases {
            return Err(self
                .lines
                .place()
                .error(format!("the FASTQ record has {bases} letters but {scores} quality scores")));
        }
        Ok(())
    }
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() | (*byte == b'*') | (*byte == b'-') | (*byte == b'.')
}

/// `Iterator::all` without the early exit, so that it is vectorised.
fn all(bytes: &[u8], holds: impl Fn(&u8) -> bool) -> bool {
    bytes.iter().fold(true, |all, byte| all & holds(byte))
}

/// Hands on a piece of a sequence line without its spaces.
fn letters(piece: &[u8], place: &Place, take: Take) -> Result<()> {
    if all(piece, is_letter) {
        return take(piece);
    }
    piece.split(is_space).try_for_each(|word| match word.iter().find(|byte| !is_letter(byte)) {
        Some(&byte) => Err(place.error(format!("{} cannot be part of a sequence", show(byte)))),
        None => take(word),
    })
}

fn show(byte: u8) -> String {
    if byte.is_ascii_graphic() { format!("'{}'", char::from(byte)) } else { format!("byte 0x{byte:02x}") }
}

impl std::fmt::Debug for SequenceReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SequenceReader").finish_non_exhaustive()
    }
}
