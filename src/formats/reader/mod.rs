//! The records of FASTA, FASTQ and GFA files, of any of those joined together, and of BAM files.
//!
//! The parser is our own because the field's crates reject files that people do have (wrapped
//! FASTQ, a byte-order mark, blank lines), accept cut ones, and hold each record whole.

mod bam;
mod buffer;
mod decompress;
mod fastq;
mod foreign;
mod gfa;
mod letters;
mod lines;
mod overlaps;
mod paths;
mod returns;
mod table;
mod utf16;
mod visitor;
mod whole;

use crate::{
    Error, Input, Result, WarningKind,
    error::{Warnings, fail},
    store::memory::{self, Grow},
};
use bam::Bam;
use buffer::Buffer;
use gfa::Line;
use letters::{Take, letters};
pub(super) use lines::UTF8_MARK;
use lines::{Lines, Place};
pub(crate) use overlaps::GfaWarnings;
use std::{
    cell::{Cell, RefCell},
    path::Path,
};
pub(crate) use table::TableReader;
use visitor::Reached;
pub(crate) use visitor::RecordVisitor;
pub use whole::WholeRecord;

/// What lies under an input's compression.
pub(super) fn unpack(input: Input) -> Result<Buffer> {
    lines::unpack(input).map(|(_, bytes)| bytes)
}

/// The same as UTF-8, if it is in UTF-16.
pub(super) fn unpack_text(input: Input) -> Result<Buffer> {
    lines::unpack_text(input).map(|(_, bytes)| bytes)
}

/// What a builder wants of GFA.
#[derive(Clone, Copy)]
pub(crate) enum GfaUse {
    /// The segments, with a count of the links that lack this overlap.
    Segments {
        overlap: Option<u64>,
    },
    Paths,
}

/// The format of a file of sequences. [`Records::peek_formats`](crate::Records::peek_formats) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Records that start with `>`.
    Fasta,
    /// Records that start with `@`, and have quality scores.
    Fastq,
    /// The segments of a graph.
    Gfa,
    /// Reads in binary form, aligned or not.
    Bam,
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_uppercase())
    }
}

/// One record, borrowed from its [`SequenceReader`], which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The header line without its `>` or `@` and the spaces around it, or a GFA segment's name; it need not
    /// be UTF-8.
    pub header: &'a [u8],
    /// The letters as the file has them, without spaces or line ends.
    pub sequence: &'a [u8],
}

impl<'a> Record<'a> {
    /// The header up to its first space or control character, so that it is one field in a table.
    #[inline]
    pub fn name(&self) -> &'a [u8] {
        let len = self.header.iter().position(|&byte| byte <= b' ');
        &self.header[..len.unwrap_or(self.header.len())]
    }
}

/// Reads a file of FASTA, FASTQ, BAM or GFA, plain or compressed with gzip, xz, lzma, zstd or bzip2. `docs/inputs.md` lists
/// what it accepts. [`Records`](crate::Records) does the same for any stream and for paired reads.
///
/// ```
/// let mut reader = wheeler::SequenceReader::open("examples_c/data/lambda.fa.gz")?;
/// while let Some(record) = reader.next_record()? {
///     assert!(!record.name().contains(&b' '));
///     assert_eq!(record.sequence.len(), 48_502);
/// }
/// # Ok::<(), wheeler::Error>(())
/// ```
pub struct SequenceReader {
    lines: Lines,
    gfa: gfa::Gfa,
    bam: Option<Bam>,
    /// Whether the text of a BAM record is its own bytes, and not FASTQ.
    pub(super) gives_raw_bam: bool,
    /// Where the last record may have gone wrong, should no header follow it.
    doubt: Option<fastq::Lengths>,
    /// Where the latest record of a text starts.
    record_line: u64,
    header: Vec<u8>,
    sequence: Vec<u8>,
    /// These two are filled only for a whole record.
    qualities: Vec<u8>,
    text: Vec<u8>,
    failed: bool,
}

impl SequenceReader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_input(Input::open(path)?).map_err(Error::into_general)
    }

    pub(crate) fn from_input(input: Input) -> Result<Self> {
        memory::check_headroom(0)?;
        let mut lines = Lines::open(input)?;
        Ok(Self {
            bam: Bam::open(&mut lines)?,
            gives_raw_bam: false,
            lines,
            gfa: gfa::Gfa::default(),
            doubt: None,
            record_line: 0,
            header: Vec::new(),
            sequence: Vec::new(),
            qualities: Vec::new(),
            text: Vec::new(),
            failed: false,
        })
    }

    /// The next record, or `None` at the end. After an error, every further call fails.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        let is_found = self.advance(false).map_err(Error::into_general)?;
        Ok(is_found.then(|| self.record()))
    }

    /// The latest record.
    #[inline]
    pub(super) fn record(&self) -> Record<'_> {
        Record { header: self.header.trim_ascii(), sequence: &self.sequence }
    }

    pub(super) fn name(&self) -> &Path {
        &self.lines.place().path
    }

    pub(super) fn bam_header(&self) -> Option<&[u8]> {
        Some(&self.bam.as_ref()?.header)
    }

    /// That of the next record, as far as its first byte tells. `None` at the end.
    pub(super) fn peek_format(&mut self) -> Result<Option<Format>> {
        if self.bam.is_some() {
            return Ok(Some(Format::Bam));
        }
        loop {
            match self.lines.start_line()? {
                Some(b';' | b'#') => self.lines.finish_text(false, |_| Ok(()))?,
                Some(b'>') => return Ok(Some(Format::Fasta)),
                Some(b'@') => return Ok(Some(Format::Fastq)),
                Some(_) if matches!(self.gfa.classify(&mut self.lines)?, Some(Line::Standard(_))) => {
                    return Ok(Some(Format::Gfa));
                }
                _ => return Ok(None),
            }
        }
    }

    /// Reads the next record into the fields. False at the end.
    pub(super) fn advance(&mut self, is_whole: bool) -> Result<bool> {
        if self.failed {
            fail!(InvalidArgument, "the reader has already failed");
        }
        let mut fields = [&mut self.header, &mut self.sequence, &mut self.qualities].map(std::mem::take);
        fields.iter_mut().for_each(Vec::clear);
        self.text.clear();
        let [header, sequence, qualities] = &mut fields;
        let mut take_scores = |scores: &[u8]| qualities.try_extend(scores);
        let found = self.read(
            &mut |text| header.try_extend(text),
            &mut |letters| sequence.try_extend(letters),
            if is_whole { Some(&mut take_scores) } else { None },
        );
        [self.header, self.sequence, self.qualities] = fields;
        self.failed = true;
        let is_found = found? == Reached::Record;
        if is_found && is_whole {
            self.keep_text()?;
        }
        self.failed = false;
        Ok(is_found)
    }

    /// Hands on all the sequences, and adds to `gfa_warnings` what GFA leaves out of them. Gives the other warnings.
    pub(crate) fn feed(
        mut self,
        visitor: &mut impl RecordVisitor,
        gfa: GfaUse,
        gfa_warnings: &mut GfaWarnings,
    ) -> Result<Warnings> {
        match gfa {
            GfaUse::Segments { overlap } => self.gfa.wanted_overlap = overlap,
            GfaUse::Paths => self.gfa.paths = Some(paths::Paths::default()),
        }
        std::mem::swap(&mut self.gfa.gfa_warnings, gfa_warnings);
        let fed = self.feed_all(visitor);
        std::mem::swap(&mut self.gfa.gfa_warnings, gfa_warnings);
        fed.map(|()| self.gfa.warnings)
    }

    fn feed_all(&mut self, visitor: &mut impl RecordVisitor) -> Result<()> {
        let mut has_records = false;
        loop {
            let reached = match visitor.wants_names() {
                true => self.feed_named(visitor)?,
                false => self.read(&mut |_| Ok(()), &mut |letters| visitor.extend(letters), None)?,
            };
            match reached {
                Reached::Record => visitor.end_sequence()?,
                Reached::HeldSegment(len) => visitor.count_held(len)?,
                Reached::End => break,
            }
            has_records = true;
        }
        let Some(paths) = &self.gfa.paths else { return Ok(()) };
        let place = self.lines.place();
        if has_records && !self.gfa.has_begun {
            self.gfa.warnings.note(WarningKind::NotGfa, 1, Some(&place.path), None);
        }
        paths.spell(visitor, place, &mut self.gfa.warnings)
    }

    /// Hands on the next record's name, and then its letters.
    fn feed_named(&mut self, visitor: &mut impl RecordVisitor) -> Result<Reached> {
        // It is taken as soon as it is known to be whole.
        let header = RefCell::new(Some(Vec::new()));
        let repeated = Cell::new(None);
        let introduce = |visitor: &mut dyn RecordVisitor| {
            let Some(header) = header.take() else { return Ok(()) };
            let name = header.trim_ascii().split(u8::is_ascii_whitespace).next().unwrap_or_default();
            visitor.name(name).map(|kind| repeated.set(kind))
        };
        let reached = self.read(
            &mut |text| header.borrow_mut().as_mut().map_or(Ok(()), |header| header.try_extend(text)),
            &mut |letters| introduce(visitor).and_then(|()| visitor.extend(letters)),
            None,
        )?;
        if reached == Reached::Record {
            introduce(visitor)?;
        }
        if let Some(kind) = repeated.get() {
            let place = self.lines.place();
            let line = if self.bam.is_some() { place.line } else { self.record_line };
            self.gfa.warnings.note_line(kind, &place.path, line);
        }
        Ok(reached)
    }

    /// If the `scores` are wanted, the text is kept too.
    fn read(&mut self, header: Take, take: Take, scores: Option<Take>) -> Result<Reached> {
        if let Some(bam) = &mut self.bam {
            let is_found = bam.read(&mut self.lines, header, take, scores)?;
            return Ok(if is_found { Reached::Record } else { Reached::End });
        }
        let doubt = self.doubt.take();
        // What is wrong with the first line that only GFA allows, should no GFA follow it.
        let mut unless_gfa = None;
        while let Some(first) = self.lines.start_line()? {
            self.record_line = self.lines.place().line;
            if scores.is_some() {
                self.lines.start_keeping();
            }
            match first {
                b'>' | b'@' if unless_gfa.is_some() => break,
                b'>' => {
                    self.header_line(header)?;
                    return self.fasta_body(take).map(|()| Reached::Record);
                }
                b'@' => {
                    let ignore = &mut |_: &[u8]| Ok(());
                    let scores = scores.unwrap_or(ignore);
                    if !fastq::plain_record(&mut self.lines, header, take, scores)? {
                        self.header_line(header)?;
                        self.doubt = fastq::body(&mut self.lines, take, scores)?;
                    }
                    return Ok(Reached::Record);
                }
                b';' | b'#' => self.lines.finish_text(false, |_| Ok(()))?,
                // `grep -A` parts its matches so.
                b'-' if matches!(self.lines.ahead(3)?, [_, b'-', b'\n' | b'\r', ..]) => {
                    self.lines.finish_line(|_: &[u8], _: &Place| Ok(()))?;
                }
                _ => {
                    let Some(line) = self.gfa.classify(&mut self.lines)? else {
                        return Err(unless_gfa.unwrap_or_else(|| self.no_record(doubt)));
                    };
                    match line {
                        Line::Standard(b'H' | b'S') => unless_gfa = None,
                        Line::Custom if !self.gfa.has_begun && unless_gfa.is_none() => {
                            unless_gfa = Some(self.no_record(doubt));
                        }
                        _ => {}
                    }
                    if let Some(reached) = self.gfa.line(line, &mut self.lines, header, take)? {
                        return Ok(reached);
                    }
                }
            }
        }
        unless_gfa.map_or(Ok(()), Err)?;
        self.gfa.finish(self.lines.place()).map(|()| Reached::End)
    }

    fn no_record(&mut self, doubt: Option<fastq::Lengths>) -> Error {
        doubt.map(|doubt| doubt.error(self.lines.place())).unwrap_or_else(|| self.no_header())
    }

    fn header_line(&mut self, header: Take) -> Result<()> {
        let mut marker = 1;
        self.lines.finish_text(true, |piece| header(&piece[std::mem::take(&mut marker)..]))
    }

    fn fasta_body(&mut self, take: Take) -> Result<()> {
        loop {
            match self.lines.start_line()? {
                None | Some(b'>' | b'@') => return Ok(()),
                Some(b';' | b'#') => self.lines.finish_text(true, |_| Ok(()))?,
                Some(_) if gfa::interrupts_fasta(&mut self.lines)? => return Ok(()),
                Some(_) => {
                    self.lines.finish_line(|piece: &[u8], place: &Place| letters(piece, place, take))?
                }
            }
        }
    }

    /// Why the line that has been started is no start of a record.
    #[cold]
    fn no_header(&mut self) -> Error {
        let head = match self.lines.ahead(foreign::HEAD_BYTES) {
            Ok(head) => &head[..head.len().min(foreign::HEAD_BYTES)],
            Err(error) => return error,
        };
        let is_binary = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        let cause = match (head.iter().find(is_binary), head) {
            (Some(&byte), _) => foreign::binary(head, byte),
            (_, [b'H' | b'S', b' ', ..]) => "the fields of GFA must be parted by tabs, not spaces".into(),
            _ => foreign::other_text(head),
        };
        self.lines.place().error(cause)
    }
}

impl std::fmt::Debug for SequenceReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SequenceReader").finish_non_exhaustive()
    }
}
