//! A FASTQ record.
//!
//! Quality lines may start with `@` or `+`, and be wrapped anywhere, so only their length says where
//! they end.

use super::{
    letters::{JOINED, Take, all, is_letter, is_space, letters},
    lines::{Lines, Place},
};
use crate::{Error, Result, bits::cpu::on_cpu};

/// How far the scores had got at some line.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    line: u64,
    bases: usize,
    scores: usize,
}

impl Lengths {
    pub fn error(self, place: &Place) -> Error {
        let Self { line, bases, scores } = self;
        let remedy = if scores > bases { JOINED } else { "it may have been cut short" };
        place.error_in(
            line,
            format!("the FASTQ record has {bases} letters but {scores} quality scores; {remedy}"),
        )
    }
}

/// Takes the record that has been started, if it lies in the buffer and is as sequencers write it: four lines that end in
/// LF, the third only a plus. Nearly all are, and this spares most of the work of reading them line by line.
#[inline]
pub(super) fn plain_record(
    lines: &mut Lines,
    take_header: Take,
    take: Take,
    take_scores: Take,
) -> Result<bool> {
    let bytes = lines.held();
    let Some([header, letters, scores]) = split_plain(bytes) else { return Ok(false) };
    if !on_cpu!(|_cpu| all(letters, is_letter) & all(scores, u8::is_ascii_graphic)) {
        return Ok(false);
    }
    take_header(header)?;
    take(letters)?;
    take_scores(scores)?;
    lines.skip_lines(4, "@\n\n+\n\n".len() + header.len() + 2 * letters.len());
    Ok(true)
}

/// Such a record's header, letters and scores. The last two have one length, but may hold anything.
#[inline]
fn split_plain(bytes: &[u8]) -> Option<[&[u8]; 3]> {
    let (header, rest) = bytes.split_at(memchr::memchr3(b'\n', b'\r', 0, bytes)?);
    let rest = rest.strip_prefix(b"\n")?;
    let (letters, rest) = rest.split_at(memchr::memchr(b'\n', rest).filter(|&len| len > 0)?);
    let (scores, rest) = rest.strip_prefix(b"\n+\n")?.split_at_checked(letters.len())?;
    rest.starts_with(b"\n").then_some([header.strip_prefix(b"@")?, letters, scores])
}

/// The rest of any record, after its header. If a later line of scores starts with `@`, returns the tally before it. Should nonsense follow
/// the record, that line was the next header, and the scores fell short.
pub(super) fn body(lines: &mut Lines, take: Take, take_scores: Take) -> Result<Option<Lengths>> {
    let mut bases = 0;
    let mut counting = |piece: &[u8]| {
        bases += piece.len();
        take(piece)
    };
    loop {
        match lines.start_line()? {
            Some(b'+') => break lines.finish_text(false, |_| Ok(()))?,
            None | Some(b'@') => return Err(lines.place().error("the FASTQ record lacks its '+' line")),
            Some(_) => {
                lines.finish_line(|piece: &[u8], place: &Place| letters(piece, place, &mut counting))?
            }
        }
    }
    let (mut scores, mut doubt) = (0, None);
    // The first byte and the length of the latest lines.
    let mut latest = [(0, 0); 4];
    while scores < bases
        && let Some(first) = lines.start_line()?
    {
        if first == b'@' && scores > 0 {
            doubt = doubt.or(Some(Lengths { line: lines.place().line, bases, scores }));
        }
        let Some(len) = score_line(lines, take_scores)? else {
            let cause = "expected quality scores, but the line holds a space or a byte that is none";
            return Err(doubt.map_or_else(|| lines.place().error(cause), |doubt| doubt.error(lines.place())));
        };
        latest = [latest[1], latest[2], latest[3], (first, len)];
        scores += len;
        if is_record(latest) {
            let scores = scores - latest.iter().map(|line| line.1).sum::<usize>();
            return Err(doubt
                .unwrap_or(Lengths { line: lines.place().line, bases, scores })
                .error(lines.place()));
        }
    }
    if scores != bases {
        return Err(doubt
            .unwrap_or(Lengths { line: lines.place().line, bases, scores })
            .error(lines.place()));
    }
    Ok(doubt)
}

/// Whether four lines are a whole record, which scores that fall short must not swallow. Wrapped
/// scores would be lines of one length.
fn is_record([header, letters, plus, scores]: [(u8, usize); 4]) -> bool {
    (header.0, plus.0) == (b'@', b'+')
        && letters.0.is_ascii_alphabetic()
        && letters.1 == scores.1
        && (plus.1 == 1 || plus.1 == header.1)
        && plus.1 != letters.1
}

/// The number of scores in the line, or `None` if it holds something else.
fn score_line(lines: &mut Lines, take: Take) -> Result<Option<usize>> {
    let (mut len, mut gap, mut are_scores) = (0, false, true);
    lines.finish_line(|piece: &[u8], place: &Place| {
        let kept = piece.iter().rposition(|byte| !is_space(byte)).map_or(0, |last| last + 1);
        if kept > 0 && gap || !all(&piece[..kept], u8::is_ascii_graphic) {
            are_scores = false;
            place.check_text(piece)?;
        }
        (len, gap) = (len + kept, gap || kept < piece.len());
        take(&piece[..kept])
    })?;
    Ok(are_scores.then_some(len))
}
