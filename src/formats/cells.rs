//! The lines and cells of a text that a person has typed, or a spreadsheet has saved.

use super::{
    Input,
    reader::{UTF8_MARK, unpack_text},
};
use crate::{Error, Result, store::memory::Grow};
use std::io::BufRead;

impl Input {
    /// All of it as UTF-8, without any compression. If a NUL shows that it is no text, it gives the line of that instead.
    pub(super) fn read_up_to_nul(self) -> Result<std::result::Result<Vec<u8>, u64>> {
        let file = &self.name().to_owned();
        let mut stream = unpack_text(self)?;
        let mut text = Vec::new();
        while let piece @ [_, ..] = stream.fill_buf().map_err(Error::io("read", file))? {
            if let Some(index) = memchr::memchr(0, piece) {
                let feeds = text.iter().chain(&piece[..index]).filter(|&&byte| byte == b'\n').count();
                return Ok(Err(1 + feeds as u64));
            }
            text.try_extend(piece)?;
            let len = piece.len();
            stream.consume(len);
        }
        Ok(Ok(text))
    }
}

/// A line's cells are small allocations, which cannot report failure. So they must be few.
pub(super) const MAX_LINE_BYTES: usize = 1 << 16;

/// Lines may end in LF, CR or both. Those that hold only spaces and tabs are left out.
pub(super) fn numbered_lines(text: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let ended_by_feeds =
        text.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    let all = ended_by_feeds.flat_map(|line| line.split(|&byte| byte == b'\r'));
    // Files that were joined have a mark at the start of each.
    let unmarked = all.map(|line| line.strip_prefix(UTF8_MARK).unwrap_or(line));
    (1..).zip(unmarked).filter(|(_, line)| !line.trim_ascii().is_empty())
}

/// Splits a line at `separator`, or for a space at any run of spaces and tabs. Spaces and quotes around a cell are
/// dropped. Within double quotes, a separator is part of the cell, and a quote is written twice.
pub(super) fn cells(mut line: &[u8], separator: u8) -> Vec<Vec<u8>> {
    let is_separator = |byte: &u8| *byte == separator || separator == b' ' && *byte == b'\t';
    let is_padding = |byte: &u8| *byte == b' ' || *byte == b'\t' && separator != b'\t';
    let mut cells = Vec::new();
    loop {
        line = &line[line.iter().take_while(|byte| is_padding(byte)).count()..];
        if separator == b' ' && line.is_empty() {
            return cells;
        }
        let quoted_len = quoted_len(line).unwrap_or(0);
        let len = line[quoted_len..].iter().position(is_separator).map(|len| quoted_len + len);
        let cell = &line[..len.unwrap_or(line.len())];
        cells.push(unquoted(trimmed(cell)));
        let Some(len) = len else { return cells };
        line = &line[len + 1..];
    }
}

/// Up to and with the closing quote, if the text starts with a quote and has one.
fn quoted_len(text: &[u8]) -> Option<usize> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        rest = &rest[memchr::memchr(b'"', rest)? + 1..];
        match rest.strip_prefix(b"\"") {
            Some(after_pair) => rest = after_pair,
            None => return Some(text.len() - rest.len()),
        }
    }
}

/// Without spaces around it, nor the no-break ones that come with text from a web page.
pub(super) fn trimmed(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] => rest,
            [0xc2, 0xa0, rest @ ..] | [rest @ .., 0xc2, 0xa0] => rest,
            _ => return cell,
        }
    }
}

pub(super) fn unquoted(cell: &[u8]) -> Vec<u8> {
    let [b'"', inside @ .., b'"'] = cell else { return cell.to_vec() };
    let mut bytes = inside.iter().copied().peekable();
    let mut text = Vec::new();
    while let Some(byte) = bytes.next() {
        text.push(byte);
        if byte == b'"' {
            bytes.next_if_eq(&b'"');
        }
    }
    text
}

/// The columns whose name is among `words`, whatever its case, spaces and punctuation.
pub(super) fn columns_called(names: &[Vec<u8>], words: &[&str]) -> Vec<usize> {
    let is_among = |name: &[u8]| {
        let letters = name.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase);
        words.iter().any(|word| letters.clone().eq(word.bytes()))
    };
    (0..names.len()).filter(|&column| is_among(&names[column])).collect()
}
