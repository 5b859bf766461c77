//! The fields of a row: its sequence and its count.

use crate::{
    Result,
    error::show_byte,
    formats::reader::{foreign, lines::Place, overlaps::number},
    graph::bases_of,
};

/// Whether it is a code of the IUPAC. Other letters are more likely a word than a sequence.
#[inline]
pub(super) fn is_nucleotide(byte: &u8) -> bool {
    bases_of(*byte) != 0
}

pub(super) fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\t' | b',' | b';')
}

pub(super) fn unquoted(field: &[u8]) -> &[u8] {
    if let [b'"', inside @ .., b'"'] = field { inside } else { field }
}

pub(super) fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|byte| *byte == b' ' || is_separator(byte)).map(unquoted).filter(|field| !field.is_empty())
}

/// The start of a field, for a message.
pub(super) fn quote(field: &[u8]) -> String {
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
pub(super) fn parse_count(field: &[u8], place: &Place) -> Result<u32> {
    let cause = || {
        let shown = quote(field);
        format!(
            "expected a count, which is a whole number of up to 19 digits with nothing between them, but found {shown}"
        )
    };
    let count = whole_number(field).ok_or_else(|| place.error(cause()))?;
    Ok(u32::try_from(count).unwrap_or(u32::MAX))
}

pub(super) fn check_sequence(field: &[u8], place: &Place) -> Result<()> {
    if field.is_empty() {
        return Err(place.error("expected a sequence, but its column is empty"));
    }
    let Some(&byte) = field.iter().find(|byte| !is_nucleotide(byte)) else { return Ok(()) };
    let shown = quote(field);
    let cause = || match number(field) {
        Some(_) => format!(
            "expected a sequence, but found {shown}, which is ambiguous: it may be a count or a row number; start the \
             table with the names of its columns, such as 'count' or 'id', and 'k-mer'"
        ),
        None => format!("expected a sequence, but {shown} holds {}, which is no nucleotide", show_byte(byte)),
    };
    Err(place.error(foreign::recognise(field).unwrap_or_else(|| cause().into())))
}
