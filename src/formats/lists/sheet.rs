//! A list as people keep one: with a title, column names and any columns, parted by any separator.
//!
//! The column of files is the one whose files exist. Nothing is guessed where a wrong guess would go unnoticed.

use super::{Line, ListedFile, path_of};
use crate::{
    ListFault,
    formats::cells::{cells, columns_called, trimmed},
    store::memory::{self, Grow},
};
use std::path::{Path, PathBuf};

const SEPARATORS: [u8; 5] = [b'\t', b',', b';', b'|', b' '];
/// The separator and the column of files are chosen by so many first lines.
const SAMPLE_LINES: usize = 100;
/// A longer line is not split, since it is no line of a list.
const MAX_LINE_BYTES: usize = 1 << 16;
/// What the column of names may be called. One from an earlier group is preferred.
const NAME_WORDS: [&[&str]; 3] = [
    &["colour", "color", "colourname", "colorname"],
    &["name", "label", "sample", "samplename", "sampleid"],
    &["id", "strain", "isolate", "genome", "genomename", "genomeid", "accession"],
];
/// What the column of files may be called.
const FILE_WORDS: &[&str] =
    &["file", "files", "filename", "filepath", "path", "fasta", "fastq", "reads", "index"];
const FILE_ENDINGS: &[&str] = &[
    "fa", "fas", "fasta", "fna", "fq", "fastq", "bam", "gfa", "wg", "txt", "tsv", "gz", "bgz", "bz2", "xz",
    "zst",
];

/// A line's number, and what is wrong with it.
pub(super) type Refusal = (u64, ListFault);

struct Row {
    line: u64,
    cells: Vec<Vec<u8>>,
}

impl Row {
    fn new(line: &Line, separator: u8) -> Self {
        let text = &line.text[..line.text.len().min(MAX_LINE_BYTES)];
        Self { line: line.number, cells: cells(text, separator) }
    }

    fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], Vec::as_slice)
    }

    /// Its cells, split at any other separator too.
    fn words(&self) -> impl Iterator<Item = &[u8]> {
        let pieces = self.cells.iter().flat_map(|cell| cell.split(|byte| b"\t,;".contains(byte)));
        pieces.map(trimmed).filter(|word| !word.is_empty())
    }

    fn has_file(&self) -> bool {
        self.cells.iter().any(|cell| file_of(cell).is_some())
    }

    fn is_note(&self) -> bool {
        self.cells.iter().all(Vec::is_empty)
            || self.cell(0).starts_with(b"#") && file_of(self.cell(0)).is_none()
    }
}

/// The file that a cell names, if there is one. A sample often has a folder of its own name, so that does not count.
fn file_of(cell: &[u8]) -> Option<PathBuf> {
    let is_file = |path: &PathBuf| path.metadata().is_ok_and(|metadata| !metadata.is_dir());
    let in_home = || Some(Path::new(&std::env::var_os("HOME")?).join(path_of(cell.strip_prefix(b"~/")?)));
    let in_quotes = || Some(path_of(cell.strip_prefix(b"'")?.strip_suffix(b"'")?));
    Some(path_of(cell)).filter(is_file).or_else(|| in_home().or_else(in_quotes).filter(is_file))
}

fn ending_of(cell: &[u8]) -> Option<&[u8]> {
    Some(&cell[memchr::memrchr(b'.', cell)? + 1..])
}

/// Whether a cell is meant for a file, though it names none.
fn is_like_file(cell: &[u8]) -> bool {
    let is_known =
        |ending: &[u8]| FILE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known.as_bytes()));
    ending_of(cell).is_some_and(is_known)
}

fn missing(row: &Row, cell: &[u8]) -> Refusal {
    let path = path_of(cell);
    let error = path.metadata().err().unwrap_or_else(|| std::io::Error::from_raw_os_error(libc::EISDIR));
    (row.line, ListFault::Missing(path, error))
}

pub(super) struct Sheet {
    /// The latest line before the first file, which may be a comment.
    names: Vec<Vec<u8>>,
    rows: Vec<Row>,
    file_column: usize,
}

impl Sheet {
    pub fn new(lines: &[Line]) -> crate::Result<Result<Self, Refusal>> {
        let sample = &lines[..lines.len().min(SAMPLE_LINES)];
        let lines_with_files = |&separator: &u8| {
            sample
                .iter()
                .map(|line| Row::new(line, separator))
                .filter(|row| !row.is_note() && row.has_file())
                .count()
        };
        // Of those that do equally well, the last is taken.
        let separator = SEPARATORS.into_iter().rev().max_by_key(lines_with_files).unwrap_or(b'\t');
        let mut rows = Vec::new();
        for line in lines {
            memory::check_headroom(0)?;
            rows.try_push(Row::new(line, separator))?;
            if rows.len() == SAMPLE_LINES && !rows.iter().any(Row::has_file) && !rows.iter().all(Row::is_note)
            {
                break;
            }
        }
        Ok(Self::of_rows(rows))
    }

    fn of_rows(mut rows: Vec<Row>) -> Result<Self, Refusal> {
        let Some(mut first) = rows.iter().position(|row| !row.is_note() && row.has_file()) else {
            return Self::without_files(&rows);
        };
        // After the names of the columns, each line is a row, whether it has its file or not.
        let is_names = |row: &Row| !row.is_note() && !columns_called(&row.cells, FILE_WORDS).is_empty();
        first = rows[..first].iter().rposition(is_names).map_or(first, |names| names + 1);
        let head = Vec::from_iter(rows.drain(..first));
        let names = head.iter().rfind(|row| !row.is_note()).or(head.last());
        let names = names.map_or_else(Vec::new, |row| row.cells.clone());
        // Lists that were joined repeat their names.
        rows.retain(|row| !row.is_note() && row.cells != names);
        let sheet = Self { file_column: file_column(&rows)?, names, rows };
        head.iter().filter(|row| !row.is_note()).try_for_each(|row| sheet.check_heading(row))?;
        Ok(sheet)
    }

    /// Only a list of nothing but notes and column names is valid.
    fn without_files(rows: &[Row]) -> Result<Self, Refusal> {
        let is_names = |row: &Row| {
            !columns_called(&Vec::from_iter(row.words().map(<[u8]>::to_vec)), FILE_WORDS).is_empty()
        };
        let mut rows = rows.iter().filter(|row| !row.is_note() && !is_names(row));
        let words = |row| Row::words(row).map(move |word| (row, word));
        if let Some((row, word)) = rows.clone().flat_map(words).find(|(_, word)| is_like_file(word)) {
            return Err(missing(row, word));
        }
        match rows.next() {
            Some(row) => Err(missing(row, row.cell(0))),
            None => Ok(Self { names: Vec::new(), rows: Vec::new(), file_column: 0 }),
        }
    }

    /// A line whose file is misspelt must not pass for a title or for the names of the columns.
    fn check_heading(&self, row: &Row) -> Result<(), Refusal> {
        let cell = row.cell(self.file_column);
        let first_file = self.rows[0].cell(self.file_column);
        let ending = ending_of(first_file);
        let mut words = row.words().flat_map(|word| word.split(|&byte| byte == b' '));
        let has_same_ending = ending.is_some() && words.any(|word| ending_of(word) == ending);
        let is_name = !columns_called(&[cell.to_vec()], FILE_WORDS).is_empty();
        let is_one_word = !cell.is_empty() && !cell.contains(&b' ');
        // Where files have no ending, any word could be one.
        let is_like_path = ending.is_none() || cell.contains(&b'/') || cell.contains(&b'.');
        if has_same_ending || is_like_file(cell) || is_one_word && is_like_path && !is_name {
            return Err(missing(row, cell));
        }
        Ok(())
    }

    /// The column of the colours' names, if there is one.
    pub fn name_column(&self) -> Result<Option<usize>, Refusal> {
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let others = (0..width).filter(|&column| column != self.file_column);
        let filled =
            Vec::from_iter(others.filter(|&column| self.rows.iter().any(|row| !row.cell(column).is_empty())));
        let called = NAME_WORDS.iter().map(|words| columns_called(&self.names, words));
        let mut called = called
            .map(|columns| Vec::from_iter(columns.into_iter().filter(|column| filled.contains(column))));
        let mut candidates = called.find(|columns| !columns.is_empty()).unwrap_or(filled);
        // Sizes and dates after a name are no names. Before it, they could be the samples' numbers.
        let is_numeric =
            |column: usize| self.rows.iter().all(|row| !row.cell(column).iter().any(u8::is_ascii_alphabetic));
        if candidates.first().is_some_and(|&first| !is_numeric(first)) {
            candidates.retain(|&column| !is_numeric(column));
        }
        match candidates[..] {
            [one, other, ..] => Err((self.rows[0].line, ListFault::AmbiguousNames([one + 1, other + 1]))),
            _ => Ok(candidates.first().copied()),
        }
    }

    pub fn files(&self, name_column: Option<usize>) -> impl Iterator<Item = Result<ListedFile, Refusal>> {
        self.rows.iter().map(move |row| {
            let cell = row.cell(self.file_column);
            let path = file_of(cell).or_else(|| (cell == b"-").then(|| "-".into()));
            let shown = if cell.is_empty() { row.words().next().unwrap_or(cell) } else { cell };
            let path = path.ok_or_else(|| missing(row, shown))?;
            Ok(ListedFile {
                path,
                colour: name_column.map(|column| row.cell(column).to_vec()),
                line: row.line,
            })
        })
    }
}

/// A colour may be named after its file, or by chance after another. But a second column of files must not be ignored.
fn file_column(rows: &[Row]) -> Result<usize, Refusal> {
    let sample = &rows[..rows.len().min(SAMPLE_LINES)];
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let files_in = |&column: &usize| sample.iter().filter(|row| file_of(row.cell(column)).is_some()).count();
    let own = (0..width).rev().max_by_key(files_in).unwrap_or(0);
    let is_full = Vec::from_iter((0..width).map(|column| column != own && files_in(&column) == sample.len()));
    for row in rows {
        let is_other_file = |&column: &usize| {
            let cell = row.cell(column);
            let is_own = path_of(row.cell(own)).ends_with(path_of(cell));
            !is_own && (is_full[column] || is_like_file(cell)) && file_of(cell).is_some()
        };
        if let Some(other) = (0..row.cells.len()).find(is_other_file) {
            return Err((row.line, ListFault::AmbiguousFiles([own.min(other) + 1, own.max(other) + 1])));
        }
    }
    Ok(own)
}
