//! A list as people keep one: with a title, column names and any columns, parted by any separator.
//!
//! The column of files is the one whose files exist. Nothing is guessed where a wrong guess would go unnoticed.

use super::{
    Line, ListedFile,
    row::{Row, ending_of, file_of, is_like_file, path_of},
};
use crate::{
    ListFault,
    formats::cells::columns_called,
    store::memory::{self, Grow},
};
use std::collections::HashSet;

const SEPARATORS: [u8; 5] = [b'\t', b',', b';', b'|', b' '];
/// The separator and the column of files are chosen by so many first lines.
const SAMPLE_LINES: usize = 100;
/// What the column of names may be called. One from an earlier group is preferred.
const NAME_WORDS: [&[&str]; 3] = [
    &["colour", "color", "colourname", "colorname"],
    &["name", "label", "sample", "samplename", "sampleid"],
    &["id", "strain", "isolate", "genome", "genomename", "genomeid", "accession"],
];
/// What the column of files may be called.
const FILE_WORDS: &[&str] = &[
    "file", "files", "filename", "filepath", "path", "paths", "fasta", "fastq", "fastq1", "reads", "r1",
    "assembly", "index",
];

/// A line's number, and what is wrong with it.
pub(super) type Refusal = (u64, ListFault);

fn missing(row: &Row, name: &[u8]) -> Refusal {
    let path = path_of(if name.is_empty() { &row.text } else { name });
    let error = path.metadata().err().unwrap_or_else(|| std::io::Error::from_raw_os_error(libc::EISDIR));
    (row.line, ListFault::Missing(path, error))
}

fn ambiguous(row: &Row, fault: fn([usize; 2]) -> ListFault, one: usize, other: usize) -> Refusal {
    (row.line, fault([one.min(other) + 1, one.max(other) + 1]))
}

/// Whether some cells are known as the names of columns.
fn are_names(cells: &[Vec<u8>]) -> bool {
    NAME_WORDS.iter().chain([&FILE_WORDS]).any(|words| !columns_called(cells, words).is_empty())
}

#[derive(Default)]
pub(super) struct Sheet {
    /// The names of the columns, if they are known ones.
    names: Vec<Vec<u8>>,
    rows: Vec<Row>,
    file_column: usize,
    is_parted_by_spaces: bool,
    /// The lines that were taken for titles or names, but could be rows without a file.
    pub doubtful_lines: Vec<u64>,
}

impl Sheet {
    pub fn new(lines: &[Line]) -> crate::Result<Result<Self, Refusal>> {
        let sample = &lines[..lines.len().min(SAMPLE_LINES)];
        let lines_with_files =
            |&separator: &u8| sample.iter().filter(|line| Row::new(line, separator).has_file()).count();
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
        // What follows takes less than this, and cannot report a failure.
        memory::check_headroom(2 * size_of_val(&rows[..]))?;
        Ok(Self::of_rows(rows, separator == b' '))
    }

    fn of_rows(mut rows: Vec<Row>, is_parted_by_spaces: bool) -> Result<Self, Refusal> {
        let Some(first_file) = rows.iter().position(Row::has_file) else { return Self::without_files(&rows) };
        // After the names of the columns, each line is a row, whether it has its file or not. The names may be a comment.
        let names_at = rows[..first_file].iter().rposition(|row| are_names(&row.cells));
        let names = names_at.map_or_else(Vec::new, |at| rows[at].cells.clone());
        let head = Vec::from_iter(rows.drain(..names_at.map_or(first_file, |at| at + 1)));
        // Lists that were joined repeat their names.
        rows.retain(|row| !row.is_note() && row.cells != names);
        let file_column = file_column(&rows);
        let mut sheet = Self { names, rows, file_column, is_parted_by_spaces, doubtful_lines: Vec::new() };
        sheet.allow_for_row_numbers();
        head.iter().filter(|row| !row.is_note()).try_for_each(|row| sheet.check_heading(row))?;
        sheet.check_rows()?;
        Ok(sheet)
    }

    /// Only a list of nothing but notes and column names is valid.
    fn without_files(rows: &[Row]) -> Result<Self, Refusal> {
        for row in rows.iter().filter(|row| !row.is_note()) {
            if let Some(piece) = row.pieces().find(|piece| is_like_file(piece)) {
                return Err(missing(row, piece));
            }
        }
        let is_heading = |row: &Row| are_names(&Vec::from_iter(row.pieces().map(<[u8]>::to_vec)));
        match rows.iter().find(|row| !row.is_note() && !is_heading(row)) {
            Some(row) => Err(missing(row, row.cell(0))),
            None => Ok(Self::default()),
        }
    }

    /// R gives them no name.
    fn allow_for_row_numbers(&mut self) {
        let has_number = |row: &Row| row.cells.len() == self.names.len() + 1 && is_numeric(row.cell(0));
        if !self.names.is_empty() && self.rows.iter().all(has_number) {
            self.names.insert(0, Vec::new());
        }
    }

    /// A line whose file is misspelt must not pass for a title or for the names of the columns.
    fn check_heading(&mut self, row: &Row) -> Result<(), Refusal> {
        let cell = row.cell(self.file_column);
        let ending = self.rows.iter().find_map(|row| ending_of(row.cell(self.file_column)));
        if let Some(piece) = row.pieces().find(|piece| ending.is_some() && ending_of(piece) == ending) {
            return Err(missing(row, piece));
        }
        let is_one_word = !cell.is_empty() && !cell.contains(&b' ');
        let is_like_path =
            cell.contains(&b'/') || cell.contains(&b'.') || ending.is_none() && self.names.is_empty();
        if is_like_file(cell) || is_one_word && is_like_path {
            return Err(missing(row, cell));
        }
        let is_title = row.width() == 1 && self.rows[0].width() > 1 && !row.words().any(is_like_file);
        if self.names.is_empty() && !is_title {
            self.doubtful_lines.push(row.line);
        }
        Ok(())
    }

    /// A colour may be named after its file, or by chance after another. But a second file must not be ignored.
    fn check_rows(&self) -> Result<(), Refusal> {
        let sample = &self.rows[..self.rows.len().min(SAMPLE_LINES)];
        let is_full =
            Vec::from_iter((0..self.width()).map(|column| files_in(sample, column) == sample.len()));
        for row in &self.rows {
            let own = row.cell(self.file_column);
            let is_other_file = |column: usize, word: &[u8]| {
                let has_same_ending = is_like_file(word) && ending_of(word) == ending_of(own);
                let may_be_file = is_full[column] || word.contains(&b'.');
                !path_of(own).ends_with(path_of(word))
                    && (has_same_ending || may_be_file && file_of(word).is_some())
            };
            for column in (0..row.cells.len()).filter(|&column| column != self.file_column) {
                if row.pieces_of(column).any(|piece| is_other_file(column, piece)) {
                    return Err(ambiguous(row, ListFault::AmbiguousFiles, self.file_column, column));
                }
            }
            // A space may as well be part of a file's name, or of a colour's.
            if self.is_parted_by_spaces && row.width() > self.names.len().max(2) {
                return Err((row.line, ListFault::AmbiguousSpaces));
            }
        }
        Ok(())
    }

    fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// The column of the colours' names, if there is one.
    pub fn name_column(&self) -> Result<Option<usize>, Refusal> {
        let cells_of = |column: usize| self.rows.iter().map(move |row| row.cell(column));
        let is_filled =
            |&column: &usize| column != self.file_column && cells_of(column).any(|cell| !cell.is_empty());
        let filled = Vec::from_iter((0..self.width()).filter(is_filled));
        // A cell beyond the named columns may be the rest of a name that holds the separator.
        let are_all_named = filled.iter().all(|&column| column < self.names.len());
        let groups =
            NAME_WORDS.iter().filter(|_| are_all_named).map(|words| columns_called(&self.names, words));
        let mut groups = groups.map(|columns| Vec::from_iter(columns.into_iter().filter(is_filled)));
        let mut candidates = groups.find(|columns| !columns.is_empty()).unwrap_or(filled);
        // Sizes and dates after names that all differ are no names. Otherwise they could be the samples' numbers.
        let are_numeric = |column: usize| cells_of(column).all(is_numeric);
        let all_differ = |column: usize| HashSet::<_>::from_iter(cells_of(column)).len() == self.rows.len();
        if candidates.first().is_some_and(|&first| !are_numeric(first) && all_differ(first)) {
            candidates.retain(|&column| !are_numeric(column));
        }
        match candidates[..] {
            [one, other, ..] => Err(ambiguous(&self.rows[0], ListFault::AmbiguousNames, one, other)),
            _ => Ok(candidates.first().copied()),
        }
    }

    pub fn files(&self, name_column: Option<usize>) -> impl Iterator<Item = Result<ListedFile, Refusal>> {
        self.rows.iter().map(move |row| {
            let cell = row.cell(self.file_column);
            let path = file_of(cell).or_else(|| (cell == b"-").then(|| "-".into()));
            let path = path.ok_or_else(|| missing(row, cell))?;
            Ok(ListedFile {
                path,
                colour: name_column.map(|column| row.cell(column).to_vec()),
                line: row.line,
            })
        })
    }
}

/// A number or a date, or nothing.
fn is_numeric(cell: &[u8]) -> bool {
    cell.iter().all(|byte| byte.is_ascii_digit() || b".,-/:% ".contains(byte))
}

fn files_in(rows: &[Row], column: usize) -> usize {
    rows.iter().filter(|row| file_of(row.cell(column)).is_some()).count()
}

/// The first of those with the most files.
fn file_column(rows: &[Row]) -> usize {
    let sample = &rows[..rows.len().min(SAMPLE_LINES)];
    let width = sample.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    (0..width).rev().max_by_key(|&column| files_in(sample, column)).unwrap_or(0)
}
