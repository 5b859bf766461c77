//! The lines before a table's first row: titles, and the names of its columns.

use super::fields::{fields, is_nucleotide, is_separator, unquoted};
use crate::{
    Result,
    formats::{
        cells::{cells, columns_called},
        reader::overlaps::number,
    },
    store::memory,
};

const SEQUENCE_WORDS: &[&str] = &["kmer", "kmers", "mer", "sequence", "seq"];
const COUNT_WORDS: &[&str] = &[
    "count",
    "counts",
    "freq",
    "frequency",
    "abundance",
    "multiplicity",
    "occurrences",
    "coverage",
    "depth",
    "n",
];

/// The line of column names.
pub(super) struct Names {
    /// Tables that were joined repeat it.
    pub line: Vec<u8>,
    pub has_separator: bool,
    /// Whether it has one for a first column of row numbers, as in the command's own dump.
    pub has_ids: bool,
    /// Whether that is certain.
    pub needs_ids: bool,
    pub has_counts: bool,
    /// If the table has other columns, or another order.
    pub columns: Option<Columns>,
}

/// Where the names say that the sequence and the count are.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub separator: u8,
    pub len: usize,
    pub sequence: usize,
    pub count: usize,
}

impl Columns {
    fn of(line: &[u8]) -> Option<Self> {
        let separator = line.iter().copied().find(is_separator).unwrap_or(b' ');
        let names = cells(line, separator);
        let &[sequence] = &columns_called(&names, SEQUENCE_WORDS)[..] else { return None };
        // Before the sequence, N is rather a row's number.
        let counts = columns_called(&names, COUNT_WORDS).into_iter();
        let counts = Vec::from_iter(counts.filter(|&column| column > sequence || names[column].len() > 1));
        let &[count] = &counts[..] else { return None };
        let len = names.iter().rposition(|name| !name.is_empty())? + 1;
        let has_only_ids = |first: &[u8]| first.is_empty() || first.eq_ignore_ascii_case(b"id");
        let is_usual = [sequence, count, len] == [0, 1, 2]
            || [sequence, count, len] == [1, 2, 3] && has_only_ids(&names[0]);
        (!is_usual).then_some(Self { separator, len: names.len(), sequence, count })
    }
}

/// Whether a field could be a sequence, even one with a wrong letter.
fn is_like_sequence(field: &[u8]) -> bool {
    let bases = field.iter().filter(|letter| b"ACGTX".contains(&letter.to_ascii_uppercase())).count();
    2 * bases > field.len() || field.iter().all(is_nucleotide)
}

impl Names {
    /// A broken row must not pass for names, so none may be a number, and the first must be unlike a sequence.
    pub fn of(line: &[u8]) -> Result<Option<Self>> {
        /// A longer line is no names.
        const MAX_BYTES: usize = 1 << 16;
        // A name may hold spaces, unless only those part the columns.
        let has_separator = line.iter().any(is_separator);
        let all = line.split(|byte| if has_separator { is_separator(byte) } else { *byte == b' ' });
        let mut all = all.map(|name| unquoted(name.trim_ascii())).peekable();
        let starts_unnamed = all.peek().is_some_and(|name| name.is_empty());
        let names = Vec::from_iter(all.filter(|name| !name.is_empty()).take(4));
        let [first, last] = [names.first(), names.last()].map(|name| name.copied().unwrap_or_default());
        let has_number = names.iter().any(|name| number(name).is_some());
        let has_counts =
            last.len() > 1 && !columns_called(&[last[..last.len().min(32)].to_vec()], COUNT_WORDS).is_empty();
        // pandas and R name only the values of a series, if need be with a 0.
        let is_series = starts_unnamed && names.len() == 1 && first.len() == 1;
        let is_row = !is_series && (has_number || is_like_sequence(first) && !has_counts);
        let columns = if line.len() <= MAX_BYTES { Columns::of(line) } else { None };
        if columns.is_none() && (names.len() > 3 || is_row) {
            return Ok(None);
        }
        let has_ids = starts_unnamed || names.len() == 3 || first.eq_ignore_ascii_case(b"id");
        let needs_ids = has_ids && has_separator && names.len() > 1;
        Ok(Some(Self {
            line: memory::copy_of(line)?,
            has_separator,
            has_ids,
            needs_ids,
            has_counts,
            columns,
        }))
    }
}

/// Whether a line is words, and so no broken row.
pub(super) fn is_title(line: &[u8], k: usize) -> bool {
    let ends_in_count = match line.iter().any(is_separator) {
        true => line
            .rsplit(is_separator)
            .find(|cell| !cell.is_empty())
            .and_then(|cell| number(unquoted(cell.trim_ascii()))),
        false => fields(line).nth(1).and_then(number).filter(|_| fields(line).count() == 2),
    };
    let mut words = fields(line).filter(|field| number(field).is_none());
    let has_kmer = words.clone().any(|word| word.len() >= k && is_like_sequence(word));
    ends_in_count.is_none() && !has_kmer && words.any(|word| !is_like_sequence(word))
}
