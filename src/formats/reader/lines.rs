//! Lines of a file, in pieces, so that a chromosome on one line is never held whole.

use super::{
    bam,
    buffer::{Buffer, CAPACITY},
    decompress::{Fault, decompress},
    foreign::{self, Cause},
    returns::{self, Return},
    utf16,
};
use crate::{Error, Input, Result, store::memory::Grow};
use std::{
    io::{self, BufRead},
    path::PathBuf,
};

/// The longest header, comment or segment name. The longest real ones, which list all the names of
/// one protein, have a few megabytes.
const MAX_TEXT_BYTES: usize = 64 << 20;
pub(in crate::formats) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
/// DOS's `copy` ends the files that it joins with this.
pub(super) const CONTROL_Z: u8 = 0x1a;
const FORM_FEED: u8 = 0x0c;

/// Takes the next piece of a line.
pub(super) trait Visit: FnMut(&[u8], &Place) -> Result<()> {}
impl<T: FnMut(&[u8], &Place) -> Result<()>> Visit for T {}

pub(super) struct Lines {
    input: Buffer,
    place: Place,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_return: bool,
    /// The first byte of a line that has been started but not read.
    started: Option<u8>,
    lacks_ending: bool,
}

/// Where the reader is, for messages.
pub(super) struct Place {
    pub path: PathBuf,
    pub line: u64,
}

impl Place {
    pub fn error(&self, cause: impl Into<Cause>) -> Error {
        self.error_in(self.line, cause)
    }

    pub fn error_in(&self, line: u64, cause: impl Into<Cause>) -> Error {
        let file = self.path.display().to_string();
        let line = line.max(1);
        match cause.into() {
            Cause::FoundFormat(found) => Error::WrongFormat { file, line, found },
            Cause::Other(cause) => Error::Parse { file, line, cause },
        }
    }

    fn read_error(&self, error: io::Error) -> Error {
        match error.downcast() {
            Ok(Fault::NoMemory(compressor)) => {
                Error::NoMemoryToUnpack { file: self.path.display().to_string(), compressor }
            }
            Ok(fault) => self.error(fault.to_string()),
            Err(error) => Error::io("read", &self.path)(error),
        }
    }

    /// Fails unless `piece` is text.
    pub fn check_text(&self, piece: &[u8]) -> Result<()> {
        memchr::memchr(0, piece).map_or(Ok(()), |_| Err(self.error(foreign::binary(piece, 0))))
    }

    /// The same, for a piece of a text that had `len` bytes before it.
    pub fn check_header(&self, piece: &[u8], len: &mut usize) -> Result<()> {
        *len += piece.len();
        if *len > MAX_TEXT_BYTES {
            let limit = MAX_TEXT_BYTES >> 20;
            return Err(self.error(format!(
                "the header or comment is longer than the limit of {limit} MiB; if it holds the sequence, \
                 put that on a line of its own"
            )));
        }
        self.check_text(piece)
    }
}

pub(super) fn unpack(input: Input) -> Result<(Place, Buffer)> {
    let (path, input) = input.into_parts();
    let place = Place { path, line: 0 };
    let input = decompress(Buffer::new(input)).map_err(|error| place.read_error(error))?;
    Ok((place, input))
}

/// The same for a text that a person has saved, perhaps in UTF-16.
pub(super) fn unpack_text(input: Input) -> Result<(Place, Buffer)> {
    let (place, input) = unpack(input)?;
    let input = utf16::to_utf8(input).map_err(|error| place.read_error(error))?;
    Ok((place, input))
}

impl Lines {
    pub fn open(input: Input) -> Result<Self> {
        let (place, input) = unpack(input)?;
        Self::new(place, input)
    }

    /// For text that may have been saved from a spreadsheet, and so be UTF-16.
    pub fn open_sheet(input: Input) -> Result<Self> {
        let (place, input) = unpack_text(input)?;
        Self::new(place, input)
    }

    fn new(place: Place, input: Buffer) -> Result<Self> {
        let mut lines = Self { input, place, after_return: false, started: None, lacks_ending: false };
        if lines.ahead(foreign::LOOKALIKE_BYTES)?.starts_with(bam::MAGIC) {
            return Ok(lines);
        }
        match foreign::recognise(lines.input.held()) {
            Some(cause) => Err(lines.place.error(cause)),
            None => Ok(lines),
        }
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    /// Keeps the text from the start of the line that has been started.
    #[inline]
    pub fn start_keeping(&mut self) {
        self.input.start_keeping();
    }

    /// Replaces `text` by all that has been read since.
    pub fn stop_keeping(&mut self, text: &mut Vec<u8>) -> Result<()> {
        self.input.stop_keeping(text)
    }

    /// The next `count` bytes or more, if there are so many.
    #[inline]
    pub fn ahead(&mut self, count: usize) -> Result<&[u8]> {
        self.input.peek(count).map_err(|error| self.place.read_error(error))
    }

    /// What has been read ahead.
    #[inline]
    pub fn held(&self) -> &[u8] {
        self.input.held()
    }

    /// For a binary file: appends up to `len` bytes to `bytes`, and gives whether there were so many.
    #[inline]
    pub fn take_bytes(&mut self, mut len: usize, bytes: &mut Vec<u8>) -> Result<bool> {
        while len > 0 && !self.ahead(1)?.is_empty() {
            let held = self.input.held();
            let taken = held.len().min(len);
            bytes.try_extend(&held[..taken])?;
            self.input.consume(taken);
            len -= taken;
        }
        Ok(len == 0)
    }

    /// In a binary file, the number of a record stands for that of a line.
    pub fn set_record_number(&mut self, number: u64) {
        self.place.line = number;
    }

    /// Passes over so many lines that end in LF, from the one that has been started. They are the first `len` bytes held.
    #[inline]
    pub fn skip_lines(&mut self, count: u64, len: usize) {
        self.input.consume(len);
        self.place.line += count - 1;
        self.started = None;
        self.after_return = false;
    }

    /// Moves to the next line that is not blank, unless it is at the start of one, and returns its
    /// first byte that is no space.
    #[inline]
    pub fn start_line(&mut self) -> Result<Option<u8>> {
        if self.started.is_some() {
            return Ok(self.started);
        }
        self.place.line += 1;
        while let Some(&byte) = self.ahead(1)?.first() {
            match byte {
                b'\n' if self.after_return => {}
                b'\n' | b'\r' => self.place.line += 1,
                b' ' | b'\t' | CONTROL_Z | FORM_FEED => {}
                // Each of the files that were joined may have one.
                0xef if self.ahead(UTF8_MARK.len())?.starts_with(UTF8_MARK) => {
                    self.input.consume(UTF8_MARK.len() - 1);
                }
                _ => {
                    self.started = Some(byte);
                    return Ok(self.started);
                }
            }
            self.after_return = byte == b'\r';
            self.input.consume(1);
        }
        self.place.line -= 1;
        Ok(None)
    }

    /// Hands `visit` all that comes before the byte that `find` finds, and consumes and returns that.
    #[inline]
    fn until(&mut self, find: impl Fn(&[u8]) -> Option<usize>, mut visit: impl Visit) -> Result<Option<u8>> {
        (self.started, self.after_return) = (None, false);
        while !self.ahead(1)?.is_empty() {
            let bytes = self.input.held();
            let end = find(bytes);
            visit(&bytes[..end.unwrap_or(bytes.len())], &self.place)?;
            let found = end.map(|end| bytes[end]);
            self.input.consume(end.map_or(bytes.len(), |end| end + 1));
            if found.is_some() {
                self.after_return = found == Some(b'\r');
                return Ok(found);
            }
        }
        self.lacks_ending = true;
        Ok(None)
    }

    /// Whether the file has ended within a line.
    pub fn lacks_ending(&self) -> bool {
        self.lacks_ending
    }

    /// Hands the rest of the line to `visit`, without its ending: LF, CRLF or CR.
    #[inline]
    pub fn finish_line(&mut self, visit: impl Visit) -> Result<()> {
        self.until(|bytes| memchr::memchr2(b'\n', b'\r', bytes), visit).map(drop)
    }

    /// Hands `visit` the line up to its next tab. True if there is one.
    pub fn field(&mut self, visit: impl Visit) -> Result<bool> {
        let end = self.until(|bytes| memchr::memchr3(b'\t', b'\n', b'\r', bytes), visit)?;
        // A field was added to a line that ended in CRLF.
        if end == Some(b'\r') && self.ahead(1)?.starts_with(b"\t") {
            self.input.consume(1);
            return Ok(true);
        }
        Ok(end == Some(b'\t'))
    }

    /// [`Self::finish_line`] for a header or comment, whose stray CRs are left out.
    #[inline]
    pub fn finish_text(
        &mut self,
        before_sequence: bool,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (returns_end_lines, mut is_stray, mut len) = (self.after_return, false, 0);
        loop {
            let visit =
                |piece: &[u8], place: &Place| place.check_header(piece, &mut len).and_then(|()| take(piece));
            self.finish_line(visit)?;
            if !self.after_return || returns_end_lines || self.ahead(1)?.starts_with(b"\n") {
                return Ok(());
            }
            // One verdict holds up to the LF that it saw.
            is_stray = is_stray || self.is_stray_return(before_sequence)?;
            if !is_stray {
                return Ok(());
            }
        }
    }

    fn is_stray_return(&mut self, before_sequence: bool) -> Result<bool> {
        let mut wanted = 1;
        loop {
            let after = self.ahead(wanted)?;
            match returns::judge(after, after.len() < wanted || after.len() == CAPACITY, before_sequence) {
                None => wanted = (2 * after.len()).min(CAPACITY),
                Some(Return::Unclear) => {
                    return Err(self.place.error(
                        "a carriage return (CR) splits the header, and what follows it may be header or \
                         sequence; remove the CR, or end all lines alike",
                    ));
                }
                Some(verdict) => return Ok(verdict == Return::Stray),
            }
        }
    }
}
