//! Tables with a sequence a line, each with an optional count, as KMC and Jellyfish dump k-mers.

use super::{
    foreign,
    letters::show,
    lines::{Lines, Place},
    overlaps::number,
};
use crate::{Result, store::memory::Grow};
use std::path::Path;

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
    /// The line of column names. Tables that were joined repeat it.
    names: Option<Vec<u8>>,
    /// Whether the first column is called `id`, as in the command's own dump.
    has_ids: bool,
    has_begun: bool,
    /// Whether each count has a line of its own before its sequence, as Jellyfish writes by default.
    has_count_lines: bool,
    /// That of the latest such line, until its sequence comes.
    next_count: Option<u32>,
}

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let all = line.split(|byte| matches!(byte, b' ' | b'\t' | b',' | b';'));
    all.filter(|field| !field.is_empty()).map(|field| match field {
        [b'"', inside @ .., b'"'] => inside,
        _ => field,
    })
}

/// A broken row must not pass for them, so the first must be unlike a sequence, and none a number.
fn are_column_names(line: &[u8]) -> bool {
    let Some(first) = fields(line).next() else { return false };
    let bases = first.iter().filter(|letter| b"ACGT".contains(&letter.to_ascii_uppercase())).count();
    let is_word = !first.iter().all(|&letter| IS_NUCLEOTIDE[usize::from(letter)]);
    is_word && 2 * bases <= first.len() && !fields(line).any(|field| number(field).is_some())
}

/// The start of a field, for a message.
fn quote(field: &[u8]) -> String {
    const MOST: usize = 24;
    let more = if field.len() > MOST { "..." } else { "" };
    format!("'{}{more}'", field[..field.len().min(MOST)].escape_ascii())
}

/// One that does not fit stays at the largest, as stored counts do.
fn parse_count(field: &[u8], place: &Place) -> Result<u32> {
    match number(field) {
        Some(count) => Ok(u32::try_from(count).unwrap_or(u32::MAX)),
        None => {
            Err(place.error(format!("expected a count, which is a whole number, but found {}", quote(field))))
        }
    }
}

fn check_sequence(field: &[u8], place: &Place) -> Result<()> {
    let Some(&byte) = field.iter().find(|&&byte| !IS_NUCLEOTIDE[usize::from(byte)]) else { return Ok(()) };
    let cause =
        || format!("expected a sequence, but {} holds {}, which is no nucleotide", quote(field), show(byte));
    Err(place.error(foreign::recognise(field).unwrap_or_else(cause)))
}

impl TableReader {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let lines = Lines::open(path)?;
        Ok(Self {
            lines,
            names: None,
            has_ids: false,
            has_begun: false,
            has_count_lines: false,
            next_count: None,
        })
    }

    pub fn feed(mut self, take: TakeRow) -> Result<()> {
        let mut line = Vec::new();
        while self.lines.start_line()?.is_some() {
            line.clear();
            self.lines.finish_line(|piece: &[u8], place: &Place| {
                place.check_text(piece)?;
                line.try_extend(piece)
            })?;
            self.read_line(&line, take)?;
        }
        self.check_no_count_waits()
    }

    fn check_no_count_waits(&self) -> Result<()> {
        match self.next_count {
            Some(count) => Err(self.lines.place().error(format!("no sequence follows the count '>{count}'"))),
            None => Ok(()),
        }
    }

    fn read_line(&mut self, line: &[u8], take: TakeRow) -> Result<()> {
        if line.starts_with(b"#") || fields(line).next().is_none() || self.names.as_deref() == Some(line) {
            return Ok(());
        }
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if let [marker @ (b'>' | b'@'), rest @ ..] = line {
            self.check_no_count_waits()?;
            let place = self.lines.place();
            if *marker == b'@' || number(rest.trim_ascii()).is_none() {
                return Err(place.error("this is a FASTA or FASTQ header, and no line of a table"));
            }
            self.has_count_lines = true;
            self.next_count = Some(parse_count(rest.trim_ascii(), place)?);
            return Ok(());
        }
        if is_first && are_column_names(line) {
            self.has_ids = fields(line).next().is_some_and(|name| name.eq_ignore_ascii_case(b"id"));
            self.names.insert(Vec::new()).try_extend(line)?;
            return Ok(());
        }
        self.read_row(line, take)
    }

    fn read_row(&mut self, line: &[u8], take: TakeRow) -> Result<()> {
        let place = self.lines.place();
        let mut fields = fields(line).skip(self.has_ids.into());
        let Some(sequence) = fields.next() else { return Err(place.error("no sequence follows the id")) };
        check_sequence(sequence, place)?;
        let count = match self.next_count.take() {
            Some(count) => count,
            None if self.has_count_lines => {
                return Err(
                    place.error("this sequence lacks the line with '>' and a count that the others have")
                );
            }
            None => fields.next().map_or(Ok(1), |field| parse_count(field, place))?,
        };
        if let Some(field) = fields.next() {
            return Err(
                place.error(format!("{} is too much: a line has a sequence and one count", quote(field)))
            );
        }
        take(sequence, count)
    }
}
