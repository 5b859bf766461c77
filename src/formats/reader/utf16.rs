//! UTF-16, which Excel saves as "Unicode text" and Windows PowerShell writes by default.

use super::{buffer::Buffer, decompress::Fault};
use std::io::{self, BufRead, Read};

struct Transcoder {
    input: Buffer,
    unit_of: fn([u8; 2]) -> u16,
    /// What has been turned into UTF-8 and not yet read.
    ready: io::Cursor<Vec<u8>>,
}

impl Transcoder {
    fn transcode_more(&mut self) -> io::Result<()> {
        let held = self.input.peek(4)?;
        if held.len() == 1 {
            return Err(io::Error::other(Fault::CutUtf16));
        }
        let mut units = held.as_chunks().0;
        // The first half of a surrogate pair waits for the second.
        if let [earlier @ .., last] = units
            && !earlier.is_empty()
            && (0xd800..0xdc00).contains(&(self.unit_of)(*last))
        {
            units = earlier;
        }
        let letters = char::decode_utf16(units.iter().copied().map(self.unit_of));
        let text = String::from_iter(letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)));
        let used = 2 * units.len();
        self.input.consume(used);
        self.ready = io::Cursor::new(text.into_bytes());
        Ok(())
    }
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            self.transcode_more()?;
        }
        self.ready.read(buffer)
    }
}

/// Text that starts with a byte-order mark of UTF-16 becomes UTF-8. Any other stays as it is.
pub(super) fn to_utf8(mut input: Buffer) -> io::Result<Buffer> {
    let unit_of = match input.peek(4)? {
        // That of UTF-32.
        [0xff, 0xfe, 0, 0, ..] => return Ok(input),
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return Ok(input),
    };
    Ok(Buffer::new(Transcoder { input, unit_of, ready: io::Cursor::default() }))
}
