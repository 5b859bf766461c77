//! A line of a sheet in its cells, and which of those name files.

use super::Line;
use crate::formats::cells::{MAX_LINE_BYTES, cells, trimmed};
use std::{
    ffi::OsStr,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

const FILE_ENDINGS: &[&str] = &[
    "fa", "fas", "fasta", "fna", "ffn", "fq", "fastq", "bam", "gfa", "wg", "txt", "tsv", "gz", "bgz", "bz2",
    "xz", "zst",
];

pub(super) struct Row {
    pub line: u64,
    pub text: Vec<u8>,
    pub cells: Vec<Vec<u8>>,
}

impl Row {
    pub fn new(line: &Line, separator: u8) -> Self {
        // The rest of a longer line is left out, since it is no line of a list.
        let text = &line.text[..line.text.len().min(MAX_LINE_BYTES)];
        let mut cells = cells(text, separator);
        for cell in &mut cells {
            if let [b'\'', inside @ .., b'\''] = &cell[..] {
                *cell = inside.to_vec();
            }
        }
        Self { line: line.number, text: text.to_vec(), cells }
    }

    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    /// The number of cells that are not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// A cell, split at any other separator but a space.
    pub fn pieces_of(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        self.cell(column).split(|byte| b"\t,;".contains(byte)).map(trimmed).filter(|piece| !piece.is_empty())
    }

    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.cells.len()).flat_map(|column| self.pieces_of(column))
    }

    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.pieces().flat_map(|piece| piece.split(|&byte| byte == b' '))
    }

    pub fn has_file(&self) -> bool {
        !self.is_note() && self.cells.iter().any(|cell| file_of(cell).is_some())
    }

    /// Whether it is empty or a comment. What a spreadsheet writes for a failed formula is none.
    pub fn is_note(&self) -> bool {
        let first = self.cell(0);
        let is_failure = matches!(first, b"#N/A" | b"#REF!" | b"#NAME?" | b"#VALUE!");
        self.width() == 0 || first.starts_with(b"#") && !is_failure && file_of(first).is_none()
    }
}

pub(super) fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// A sample often has a folder of its own name, so that does not count.
pub(super) fn is_file(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_dir())
}

/// The file that a cell names, if there is one.
pub(super) fn file_of(cell: &[u8]) -> Option<PathBuf> {
    let in_home = || Some(Path::new(&std::env::var_os("HOME")?).join(path_of(cell.strip_prefix(b"~/")?)));
    Some(path_of(cell)).filter(|path| is_file(path)).or_else(|| in_home().filter(|path| is_file(path)))
}

pub(super) fn ending_of(cell: &[u8]) -> Option<&[u8]> {
    let name = cell.rsplit(|&byte| byte == b'/').next()?;
    Some(&name[memchr::memrchr(b'.', name)? + 1..])
}

/// Whether a cell is meant for a file, whether or not there is one.
pub(super) fn is_like_file(cell: &[u8]) -> bool {
    ending_of(cell)
        .is_some_and(|ending| FILE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known.as_bytes())))
}
