//! Checks each row against those before it, since that is all that shows a table to be cut or broken.

use super::Row;
use crate::{Result, WarningKind, error::Warnings, formats::reader::lines::Place};

/// So many counts that go up by one are no accident.
const MIN_NUMBERED_ROWS: u64 = 4;

/// The lengths of the rows so far.
#[derive(Clone, Copy, Default, PartialEq)]
enum Lengths {
    #[default]
    None,
    All(usize),
    Mixed,
}

/// Some rows, and the line of the first.
#[derive(Default)]
struct Cases {
    count: u64,
    first_line: Option<u64>,
}

impl Cases {
    #[inline]
    fn add_if(&mut self, is_case: bool, place: &Place) {
        if is_case {
            self.count += 1;
            self.first_line.get_or_insert(place.line);
        }
    }
}

#[derive(Default)]
pub(super) struct Checks {
    pub k: usize,
    /// Whether the names of the columns promise counts.
    pub names_counts: bool,
    all: Cases,
    lengths: Lengths,
    uncounted: Cases,
    empty_counts: Cases,
    short: Cases,
    /// How many counts have been one more than the one before.
    steps_up: u64,
    latest_count: Option<u32>,
}

impl Checks {
    pub fn new(k: usize) -> Self {
        Self { k, ..Self::default() }
    }

    pub fn has_rows(&self) -> bool {
        self.all.count > 0
    }

    fn has_counts(&self) -> bool {
        self.all.count > self.uncounted.count
    }

    #[inline]
    pub fn add(&mut self, row: &Row, lacks_ending: bool, place: &Place) -> Result<()> {
        if lacks_ending {
            self.check_last(row, place)?;
        }
        let own = Lengths::All(row.sequence.len());
        self.lengths =
            if self.lengths == Lengths::None || self.lengths == own { own } else { Lengths::Mixed };
        self.all.add_if(true, place);
        self.uncounted.add_if(row.count.is_none(), place);
        self.empty_counts.add_if(row.has_empty_count, place);
        self.short.add_if(row.sequence.len() < self.k, place);
        let before = std::mem::replace(&mut self.latest_count, row.count);
        self.steps_up += u64::from(before.is_some_and(|before| before.checked_add(1) == row.count));
        match self.empty_counts.first_line {
            Some(line) if self.has_counts() => {
                Err(place.error_in(line, "the count is empty, though other rows have one"))
            }
            _ => Ok(()),
        }
    }

    /// A file need not end in a newline, but then its last row must be as whole as the others.
    #[cold]
    fn check_last(&self, row: &Row, place: &Place) -> Result<()> {
        let others_have_counts = self.uncounted.count == 0 && (self.has_rows() || self.names_counts);
        let lacks_count =
            row.count.is_none() && (others_have_counts || row.has_empty_count && !self.has_rows());
        if matches!(self.lengths, Lengths::All(len) if row.sequence.len() < len && (len == self.k || lacks_count))
        {
            return Err(place.error("the last line has part of a k-mer; the table was cut short"));
        }
        if lacks_count {
            return Err(place.error("the last line lacks its count; the table was cut short"));
        }
        Ok(())
    }

    pub fn warnings(&self, has_count_lines: bool, place: &Place) -> Warnings {
        let is_numbered =
            has_count_lines && self.all.count >= MIN_NUMBERED_ROWS && self.steps_up + 1 == self.all.count;
        let mut warnings = Warnings::default();
        for (holds, kind, cases) in [
            (self.has_counts(), WarningKind::MissingCount, &self.uncounted),
            (true, WarningKind::ShortRow, &self.short),
            (is_numbered, WarningKind::NumberedRows, &self.all),
        ] {
            if holds {
                warnings.note(kind, cases.count, Some(&place.path), cases.first_line);
            }
        }
        warnings
    }
}
