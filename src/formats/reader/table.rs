//! Tables with a sequence a line, each with an optional count, as KMC and Jellyfish dump k-mers.

use super::{
    foreign,
    lines::{Lines, Place},
    overlaps::number,
};
use crate::{
    Found, Input, Result,
    error::show_byte,
    store::memory::{self, Grow},
};

/// The codes of the IUPAC. Other letters are more likely a word than a sequence.
const NUCLEOTIDES: &[u8] = b"ACGTURYSWKMBDHVN";

static IS_NUCLEOTIDE: [bool; 256] = {
    let mut table = [false; 256];
    let mut index = 0;
    while index < NUCLEOTIDES.len() {
        table[NUCLEOTIDES[index] as usize] = true;
        table[NUCLEOTIDES[index].to_ascii_lowercase() as usize] = true;
        index += 1;
    }
    table
};

/// Takes a sequence, and how often it occurred.
pub(crate) type TakeRow<'a> = &'a mut dyn FnMut(&[u8], u32) -> Result<()>;

pub(crate) struct TableReader {
    lines: Lines,
    names: Option<Names>,
    has_begun: bool,
    /// Whether each count has a line of its own before its sequence, as Jellyfish writes by default.
    has_count_lines: bool,
    /// That of the latest such line, until its sequence comes.
    next_count: Option<u32>,
    rows: Rows,
}

/// The line of column names.
struct Names {
    /// Tables that were joined repeat it.
    line: Vec<u8>,
    /// Whether it has one for a first column of row numbers, as in the command's own dump.
    has_ids: bool,
}

/// What the rows so far have in common.
#[derive(Clone, Copy, PartialEq)]
enum Rows {
    None,
    /// Each has a count, and so many letters.
    KmerIndex(usize),
    Mixed,
}

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\t' | b',' | b';')
}

fn unquoted(field: &[u8]) -> &[u8] {
    if let [b'"', inside @ .., b'"'] = field { inside } else { field }
}

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| *byte == b' ' || is_separator(byte)).map(unquoted).filter(|field| !field.is_empty())
}

impl Names {
    /// A broken row must not pass for names, so none may be a number, and the first must be unlike a sequence.
    fn of(line: &[u8]) -> Result<Option<Self>> {
        // A name may hold spaces, unless only those part the columns.
        let has_separator = line.iter().any(is_separator);
        let all = line.split(|byte| if has_separator { is_separator(byte) } else { *byte == b' ' });
        let mut all = all.map(|name| unquoted(name.trim_ascii())).peekable();
        let starts_unnamed = all.peek().is_some_and(|name| name.is_empty());
        let names = Vec::from_iter(all.filter(|name| !name.is_empty()).take(4));
        let [first, last] = [names.first(), names.last()].map(|name| name.copied().unwrap_or_default());
        let bases = first.iter().filter(|letter| b"ACGTX".contains(&letter.to_ascii_uppercase())).count();
        let is_word =
            2 * bases <= first.len() && !first.iter().all(|&letter| IS_NUCLEOTIDE[usize::from(letter)]);
        let has_number = names.iter().any(|name| number(name).is_some());
        if names.len() > 3 || has_number || !is_word && !last.eq_ignore_ascii_case(b"count") {
            return Ok(None);
        }
        let has_ids = starts_unnamed || names.len() == 3 || first.eq_ignore_ascii_case(b"id");
        Ok(Some(Self { line: memory::collect(line.iter().copied())?, has_ids }))
    }
}

/// The start of a field, for a message.
fn quote(field: &[u8]) -> String {
    const MAX: usize = 24;
    let more = if field.len() > MAX { "..." } else { "" };
    format!("'{}{more}'", field[..field.len().min(MAX)].escape_ascii())
}

/// Also as pandas and R write whole numbers: 3.0, 1e+05 and 2.5e+07. But 1.000 may be a thousand.
fn whole_number(field: &[u8]) -> Option<u64> {
    if let Some(whole) = number(field.strip_suffix(b".0").unwrap_or(field)) {
        return Some(whole);
    }
    let has_exponent = field.first()?.is_ascii_digit() && field.contains(&b'+');
    let value: f64 = str::from_utf8(field).ok().filter(|_| has_exponent)?.parse().ok()?;
    (value.fract() == 0.0).then_some(value as u64)
}

/// One that does not fit stays at the largest, as stored counts do.
fn parse_count(field: &[u8], place: &Place) -> Result<u32> {
    let cause = || {
        format!("expected a count, which is a whole number of up to 19 digits, but found {}", quote(field))
    };
    let count = whole_number(field).ok_or_else(|| place.error(cause()))?;
    Ok(u32::try_from(count).unwrap_or(u32::MAX))
}

fn check_sequence(field: &[u8], place: &Place) -> Result<()> {
    let Some(&byte) = field.iter().find(|&&byte| !IS_NUCLEOTIDE[usize::from(byte)]) else { return Ok(()) };
    let cause = || {
        format!("expected a sequence, but {} holds {}, which is no nucleotide", quote(field), show_byte(byte))
    };
    Err(place.error(foreign::recognise(field).unwrap_or_else(|| cause().into())))
}

impl TableReader {
    /// `-` is standard input.
    pub fn open(input: Input) -> Result<Self> {
        let lines = Lines::open(input)?;
        Ok(Self {
            lines,
            names: None,
            has_begun: false,
            has_count_lines: false,
            next_count: None,
            rows: Rows::None,
        })
    }

    pub fn feed(mut self, take: TakeRow) -> Result<()> {
        let mut line = Vec::new();
        while self.lines.start_line()?.is_some() {
            line.clear();
            let has_ending = self.lines.finish_line_or_file(|piece: &[u8], place: &Place| {
                place.check_text(piece)?;
                line.try_extend(piece)
            })?;
            let is_names = self.names.as_ref().is_some_and(|names| names.line == line);
            if !line.starts_with(b"#") && !is_names && fields(&line).next().is_some() {
                self.read_line(&line, has_ending, take)?;
            }
        }
        self.check_no_count_waits()
    }

    fn check_no_count_waits(&self) -> Result<()> {
        match self.next_count {
            Some(count) => Err(self.lines.place().error(format!("no sequence follows the count '>{count}'"))),
            None => Ok(()),
        }
    }

    fn read_line(&mut self, line: &[u8], has_ending: bool, take: TakeRow) -> Result<()> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if let [marker @ (b'>' | b'@'), rest @ ..] = line {
            self.check_no_count_waits()?;
            let place = self.lines.place();
            // No count is 0, but records are often numbered from there.
            if *marker == b'@' || number(rest.trim_ascii()).is_none_or(|count| count == 0) {
                return Err(place.error(Found::SequenceHeader));
            }
            self.has_count_lines = true;
            self.next_count = Some(parse_count(rest.trim_ascii(), place)?);
            return Ok(());
        }
        if is_first && let Some(names) = Names::of(line)? {
            self.names = Some(names);
            return Ok(());
        }
        let waiting = self.next_count.take();
        let (sequence, count) = self.parse_row(line, waiting)?;
        if !has_ending && matches!(self.rows, Rows::KmerIndex(len) if count.is_none() && sequence.len() < len)
        {
            return Err(self
                .lines
                .place()
                .error("the last line has part of a k-mer; the table was cut short"));
        }
        let own = if count.is_some() { Rows::KmerIndex(sequence.len()) } else { Rows::Mixed };
        self.rows = if self.rows == Rows::None || self.rows == own { own } else { Rows::Mixed };
        take(sequence, count.unwrap_or(1))
    }

    /// `waiting` is the count from the line before.
    fn parse_row<'a>(&self, line: &'a [u8], waiting: Option<u32>) -> Result<(&'a [u8], Option<u32>)> {
        let place = self.lines.place();
        // R gives its row numbers no name.
        let may_have_id = self.names.as_ref().is_some_and(|names| names.has_ids || fields(line).count() == 3);
        let mut fields = fields(line).peekable();
        let id = fields.next_if(|field| may_have_id && number(field).is_some());
        if id.is_none() && self.names.as_ref().is_some_and(|names| names.has_ids) {
            return Err(place
                .error("expected a row number; a table has no columns but those, a sequence and a count"));
        }
        let sequence = fields.next().ok_or_else(|| place.error("no sequence follows the row number"))?;
        check_sequence(sequence, place)?;
        let count = match waiting {
            None if self.has_count_lines => {
                return Err(
                    place.error("this sequence lacks the line with '>' and a count that the others have")
                );
            }
            None => fields.next().map(|field| parse_count(field, place)).transpose()?,
            some => some,
        };
        if let Some(field) = fields.next() {
            return Err(
                place.error(format!("{} is too much: a line has a sequence and one count", quote(field)))
            );
        }
        let names_counts = self.names.as_ref().is_some_and(|names| names.line.iter().any(is_separator));
        if count.is_none() && names_counts && line.last().is_some_and(is_separator) {
            return Err(place.error("the count is empty"));
        }
        Ok((sequence, count))
    }
}
