//! A word list: a word on each line.

use super::{
    Input,
    reader::{UTF8_MARK, unpack_text},
};
use crate::{Error, Result, store::memory::Grow};
use std::io::BufRead;

impl Input {
    /// Hands each line that is not blank to `visit`, without its ending. The input may be compressed. Lines may end in LF,
    /// CR or both, and may start with a byte order mark, as those of joined files do.
    ///
    /// ```
    /// let mut words = Vec::new();
    /// wheeler::Input::new("list", &b"tea\r\n\nice cream"[..]).each_word(|word| Ok(words.push(word.to_vec())))?;
    /// assert_eq!(words, [&b"tea"[..], b"ice cream"]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn each_word(self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let file = &self.name().to_owned();
        let mut stream = unpack_text(self)?;
        let mut line = Vec::new();
        let mut number = 1;
        let mut follows_return = false;
        loop {
            let piece = stream.fill_buf().map_err(Error::io("read", file))?;
            let has_ended = piece.is_empty();
            let len = memchr::memchr3(b'\n', b'\r', 0, piece).map_or(piece.len(), |end| end + 1);
            line.try_extend(&piece[..len])?;
            stream.consume(len);
            if line.ends_with(&[0]) {
                let cause = "a NUL byte: this is no word list".into();
                return Err(Error::Parse { file: file.display().to_string(), line: number, cause });
            }
            let is_fed = line.ends_with(b"\n");
            if !has_ended && !is_fed && !line.ends_with(b"\r") {
                continue;
            }
            let word = line.strip_prefix(UTF8_MARK).unwrap_or(&line);
            let word = word.strip_suffix(b"\n").unwrap_or(word);
            let word = word.strip_suffix(b"\r").unwrap_or(word);
            if !word.trim_ascii().is_empty() {
                visit(word)?;
            }
            if has_ended {
                return Ok(());
            }
            number += u64::from(!follows_return || line != b"\n");
            follows_return = !is_fed;
            line.clear();
        }
    }
}
