//! Tables with a sequence a line, each with an optional count, as KMC and Jellyfish dump k-mers.

mod checks;
mod fields;
mod names;

use super::{
    foreign::Cause,
    letters::all,
    lines::{Lines, Place},
    overlaps::number,
};
use crate::{
    Error, FoundFormat, Input, Result,
    error::Warnings,
    formats::cells::cells,
    graph::MAX_K,
    store::memory::{self, Grow},
};
use checks::Checks;
use fields::{check_sequence, fields, is_separator, parse_count, quote};
use names::{Columns, Names};

/// A file with more lines of words than these before its first row is no table.
const MAX_TITLE_LINES: u64 = 20;

/// Takes a sequence, and how often it occurred.
pub(crate) type TakeRow<'a> = &'a mut dyn FnMut(&[u8], u32) -> Result<()>;

pub(crate) struct TableReader {
    lines: Lines,
    names: Option<Names>,
    title_lines: u64,
    /// What is wrong with the first title, should no table follow it.
    unless_rows: Option<Error>,
    /// What is wrong with a first line that is more like a row, should no known names of columns follow it.
    unless_names: Option<Error>,
    rows: Rows,
}

/// The rows so far.
struct Rows {
    /// Whether each count has a line of its own before its sequence, as Jellyfish writes by default.
    has_count_lines: bool,
    /// That of the latest such line and the line's number, until its sequence comes.
    next_count: Option<(u32, u64)>,
    checks: Checks,
}

struct Row<'a> {
    sequence: &'a [u8],
    count: Option<u32>,
    /// Whether a separator says that a count should follow.
    has_empty_count: bool,
}

impl TableReader {
    pub fn open(input: Input, k: usize) -> Result<Self> {
        Ok(Self {
            lines: Lines::open_sheet(input)?,
            names: None,
            title_lines: 0,
            unless_rows: None,
            unless_names: None,
            rows: Rows { has_count_lines: false, next_count: None, checks: Checks::new(k) },
        })
    }

    pub fn feed(mut self, take: TakeRow) -> Result<Warnings> {
        let read = self.read_all(take);
        self.unless_names.take().map_or(read, Err)?;
        match self.unless_rows {
            Some(error) if !self.rows.checks.has_rows() => Err(error),
            _ => Ok(self.rows.checks.warnings(self.rows.has_count_lines, self.lines.place())),
        }
    }

    fn read_all(&mut self, take: TakeRow) -> Result<()> {
        let mut line = Vec::new();
        while let Some(first) = self.lines.start_line()? {
            if self.unless_names.is_some() && self.rows.checks.has_rows() {
                break;
            }
            if let Some((row, len)) = self.plain_row(self.lines.held()) {
                self.rows.take(row, &self.lines, take)?;
                self.lines.skip_lines(1, len);
                continue;
            }
            line.clear();
            self.lines.finish_line(|piece: &[u8], place: &Place| {
                place.check_text(piece)?;
                line.try_extend(piece)
            })?;
            match first {
                b'#' => {}
                b'>' | b'@' => self.read_count_line(&line)?,
                _ => self.read_line(&line, take)?,
            }
        }
        self.check_no_count_waits()
    }

    fn check_no_count_waits(&self) -> Result<()> {
        match self.rows.next_count {
            Some((count, _)) => {
                Err(self.lines.place().error(format!("no sequence follows the count '>{count}'")))
            }
            None => Ok(()),
        }
    }

    fn read_count_line(&mut self, line: &[u8]) -> Result<()> {
        self.check_no_count_waits()?;
        let place = self.lines.place();
        let count = line.strip_prefix(b">").and_then(|digits| number(digits.trim_ascii()));
        let count = count.ok_or_else(|| place.error(FoundFormat::SequenceHeader))?;
        self.rows.has_count_lines = true;
        self.rows.next_count = Some((u32::try_from(count).unwrap_or(u32::MAX), place.line));
        Ok(())
    }

    fn read_line(&mut self, line: &[u8], take: TakeRow) -> Result<()> {
        if self.names.as_ref().is_some_and(|names| names.line == line) || fields(line).next().is_none() {
            return Ok(());
        }
        if !self.rows.checks.has_rows() && !self.rows.has_count_lines && self.read_heading(line)? {
            return Ok(());
        }
        match self.names.as_ref().and_then(|names| names.columns) {
            Some(columns) => self.read_cells(line, columns, take),
            None => self.rows.take(self.parse_row(line)?, &self.lines, take),
        }
    }

    /// Whether the line is a title, or the names of the columns.
    fn read_heading(&mut self, line: &[u8]) -> Result<bool> {
        self.title_lines += 1;
        if self.title_lines > MAX_TITLE_LINES {
            return self.unless_rows.take().map_or(Ok(false), Err);
        }
        let is_title = names::is_title(line, self.rows.checks.k);
        let are_known = |names: &Names| names.columns.is_some() || names.has_counts;
        let follows_known = self.names.as_ref().is_some_and(are_known);
        let may_be_any = self.names.is_none() || is_title && !follows_known;
        let names = Names::of(line)?.filter(|names| may_be_any || are_known(names));
        if names.as_ref().is_some_and(are_known) {
            self.unless_names = None;
        } else if names.is_none() && (!is_title || follows_known) {
            // It is a row, if a broken one, unless known names follow.
            let Some(error) = self.parse_row(line).err().filter(|_| !follows_known) else { return Ok(false) };
            self.unless_names.get_or_insert(error);
            return Ok(true);
        } else if self.unless_rows.is_none() && (names.is_none() || self.names.is_some()) {
            // Names alone are an empty table, but any more words are no table.
            self.unless_rows = self.parse_row(line).err();
        }
        self.rows.checks.names_counts = names.as_ref().is_some_and(|names| names.has_counts);
        self.names = names;
        Ok(true)
    }

    /// A row as programs write it, which is nearly every one: perhaps a number, k letters, and perhaps a count. Gives
    /// it and its length, if `bytes` start with one and its ending.
    #[inline]
    fn plain_row<'a>(&self, bytes: &'a [u8]) -> Option<(Row<'a>, usize)> {
        let after_digits =
            |text: &[u8]| text.iter().position(|byte| !byte.is_ascii_digit()).filter(|&len| len > 0);
        let start = match &self.names {
            Some(names) if names.columns.is_some() => return None,
            Some(names) if names.has_ids => bytes[after_digits(bytes)?..].strip_prefix(b"\t")?,
            _ => bytes,
        };
        let (sequence, mut rest) = start.split_at_checked(self.rows.checks.k)?;
        let mut count = None;
        if let [b'\t' | b' ' | b',', field @ ..] = rest {
            let digits;
            (digits, rest) = field.split_at(after_digits(field)?);
            count = Some(u32::try_from(number(digits)?).ok()?);
        }
        let rest = rest.strip_prefix(b"\n").or_else(|| rest.strip_prefix(b"\r\n"))?;
        let is_base = |&byte: &u8| (byte == b'A') | (byte == b'C') | (byte == b'G') | (byte == b'T');
        all(sequence, is_base)
            .then_some((Row { sequence, count, has_empty_count: false }, bytes.len() - rest.len()))
    }

    fn parse_row<'a>(&self, line: &'a [u8]) -> Result<Row<'a>> {
        let place = self.lines.place();
        let names = self.names.as_ref();
        // R gives its row numbers no name.
        let may_have_id = names.is_some_and(|names| names.has_ids || fields(line).count() == 3);
        let mut fields = fields(line).peekable();
        let id = fields.next_if(|field| may_have_id && number(field).is_some());
        if id.is_none() && names.is_some_and(|names| names.needs_ids) {
            return Err(place.error(
                "expected a row number; a table has no columns but those, a sequence and a count, unless its first line \
                 calls two of them 'k-mer' and 'count'",
            ));
        }
        let sequence = fields.next().ok_or_else(|| place.error("no sequence follows the row number"))?;
        check_sequence(sequence, place)?;
        let count = fields.next().map(|field| parse_count(field, place)).transpose()?;
        if let Some(field) = fields.next() {
            return Err(place.error(format!(
                "{} is too much: a line has a sequence and one count, without separators for thousands; for more columns, \
                 start the table with their names, among them 'k-mer' and 'count'",
                quote(field)
            )));
        }
        let end = line.trim_ascii_end();
        let ends_empty = line.last().is_some_and(is_separator)
            || end.last().is_some_and(is_separator)
            || end.ends_with(b"\"\"");
        let has_empty_count = count.is_none() && ends_empty && !self.rows.has_count_lines;
        if has_empty_count && names.is_some_and(|names| names.has_separator) {
            return Err(place.error("the count is empty"));
        }
        Ok(Row { sequence, count, has_empty_count })
    }

    fn read_cells(&mut self, line: &[u8], columns: Columns, take: TakeRow) -> Result<()> {
        /// Each cell is an allocation, and only so many may go unchecked.
        const MAX_CELLS: usize = 1 << 12;
        let place = self.lines.place();
        let is_too_long = memchr::memchr_iter(columns.separator, line).nth(MAX_CELLS).is_some();
        if line.len() > MAX_CELLS {
            memory::check_headroom(2 * line.len())?;
        }
        let cells = if is_too_long { Vec::new() } else { cells(line, columns.separator) };
        // R gives its row numbers no name.
        let unnamed = usize::from(cells.len() == columns.len + 1 && number(&cells[0]).is_some());
        let cells = &cells[unnamed..];
        let needed =
            if self.lines.lacks_ending() { columns.len } else { columns.sequence.max(columns.count) + 1 };
        if !(needed..=columns.len).contains(&cells.len()) {
            return Err(
                place.error(format!("the row does not have the {} columns that are named", columns.len))
            );
        }
        let sequence = &cells[columns.sequence];
        check_sequence(sequence, place)?;
        let count = parse_count(&cells[columns.count], place)?;
        self.rows.take(Row { sequence, count: Some(count), has_empty_count: false }, &self.lines, take)
    }
}

impl Rows {
    #[inline]
    fn take(&mut self, mut row: Row, lines: &Lines, take: TakeRow) -> Result<()> {
        let place = lines.place();
        let lacks_ending = lines.lacks_ending();
        let waiting = self.next_count.take();
        match waiting {
            Some(_) if row.count.is_some() => {
                return Err(place.error("a count is too much here: the line before has it"));
            }
            Some((count, _)) => row.count = Some(count),
            None if self.has_count_lines => {
                return Err(
                    place.error("this sequence lacks the line with '>' and a count that the others have")
                );
            }
            None => {}
        }
        self.checks.add(&row, lacks_ending, place)?;
        // Jellyfish gives k-mers a count of 0 after `--if`, but more often it is the number of a FASTA record.
        if let Some((0, line)) = waiting
            && row.sequence.len() != self.checks.k
        {
            let len = row.sequence.len();
            let k = self.checks.k;
            let cause = format!(
                "'>0' is either a FASTA header, and then this is no table, or the count of a {len}-mer, but k is {k}"
            );
            return Err(place.error_in(
                line,
                if len > MAX_K as usize {
                    Cause::FoundFormat(FoundFormat::SequenceHeader)
                } else {
                    cause.into()
                },
            ));
        }
        take(row.sequence, row.count.unwrap_or(1))
    }
}
