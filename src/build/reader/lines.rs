//! Lines of a file, in pieces, so that a chromosome on one line is never held whole.

use super::decompress::{Input, decompress, peek};
use crate::{Error, Result};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

const BUFFER_BYTES: usize = 1 << 16;
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

pub(super) struct Lines {
    input: BufReader<Input>,
    place: Place,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_return: bool,
}

/// Where the reader is, for messages.
pub(super) struct Place {
    path: PathBuf,
    compression: &'static str,
    line: u64,
}

impl Place {
    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::Parse { file: self.path.display().to_string(), line: self.line.max(1), cause: cause.into() }
    }

    fn read_error(&self, error: io::Error) -> Error {
        match error.raw_os_error() {
            Some(_) => Error::io("read", &self.path)(error),
            None => self.error(format!("the {} stream is cut short or damaged ({error})", self.compression)),
        }
    }
}

impl Lines {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, input): (_, Input) = if path == Path::new("-") {
            (Path::new("standard input"), Box::new(io::stdin()))
        } else {
            (path, Box::new(File::open(path).map_err(Error::io("open", path))?))
        };
        let (input, compression) = decompress(input).map_err(Error::io("read", name))?;
        let place = Place { path: name.to_owned(), compression, line: 0 };
        let (head, mut input) = peek(input, 3).map_err(|error| place.read_error(error))?;
        if head.starts_with(b"\xff\xfe") || head.starts_with(b"\xfe\xff") {
            return Err(place.error("the text is UTF-16; save it as ASCII or UTF-8"));
        }
        if head == UTF8_MARK {
            input.read_exact(&mut [0; UTF8_MARK.len()]).map_err(|error| place.read_error(error))?;
        }
        Ok(Self { input: BufReader::with_capacity(BUFFER_BYTES, input), place, after_return: false })
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The next byte, after filling the buffer if it is empty.
    fn next_byte(&mut self) -> Result<Option<u8>> {
        loop {
            match self.input.fill_buf() {
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.place.read_error(error)),
            }
        }
    }

    /// Moves to the next line that is not blank, and returns its first byte that is no space.
    /// [`Self::finish_line`] must follow before the next call.
    pub fn start_line(&mut self) -> Result<Option<u8>> {
        self.place.line += 1;
        while let Some(byte) = self.next_byte()? {
            match byte {
                b'\n' if self.after_return => {}
                b'\n' | b'\r' => self.place.line += 1,
                b' ' | b'\t' => {}
                _ => return Ok(Some(byte)),
            }
            self.after_return = byte == b'\r';
            self.input.consume(1);
        }
        self.place.line -= 1;
        Ok(None)
    }

    /// Hands the rest of the line to `take`, without its ending: LF, CRLF or CR.
    pub fn finish_line(&mut self, mut take: impl FnMut(&[u8], &Place) -> Result<()>) -> Result<()> {
        while self.next_byte()?.is_some() {
            let bytes = self.input.buffer();
            let end = memchr::memchr2(b'\n', b'\r', bytes);
            take(&bytes[..end.unwrap_or(bytes.len())], &self.place)?;
            self.after_return = end.is_some_and(|end| bytes[end] == b'\r');
            self.input.consume(end.map_or(bytes.len(), |end| end + 1));
            if end.is_some() {
                break;
            }
        }
        Ok(())
    }
}
