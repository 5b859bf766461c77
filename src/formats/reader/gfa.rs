//! The lines of GFA 1 and 2. Each segment is a record, unless the paths are asked for.

use super::{
    letters::{JOINED, Take, is_letter, letters_among},
    lines::{Lines, Place},
    overlaps::{GfaWarnings, number},
    paths::{LineState, Paths},
    visitor::Reached,
};
use crate::{FoundFormat, Result, WarningKind, error::Warnings, store::memory::Grow};

/// The kinds of line that either version defines.
const KINDS: &[u8] = b"HSLCPWJEFGOU";
/// The longest code that a program may give a kind of its own.
const MAX_CODE_BYTES: usize = 255;
const MAX_DIGITS: usize = u64::MAX.ilog10() as usize + 1;

/// What a line of GFA is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Line {
    Standard(u8),
    /// A program's own kind. A row of any table looks the same.
    Custom,
}

/// What is made of the GFA lines, and what they have been so far.
#[derive(Default)]
pub(super) struct Gfa {
    /// The overlap that links should have, if they are to be checked.
    pub wanted_overlap: Option<u64>,
    pub gfa_warnings: GfaWarnings,
    pub warnings: Warnings,
    /// If there are any, they get the segments, which are then no records.
    pub paths: Option<Paths>,
    pub has_begun: bool,
    has_letters: bool,
    /// The last line ended in letters that may have been wrapped.
    may_be_wrapped: bool,
    /// The first line that makes no sense without a sequence somewhere in the file.
    first_need: Option<u64>,
    fields: Fields,
}

/// The fields of the latest line, if they are needed.
#[derive(Default)]
struct Fields {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Fields {
    /// Empty if the line has no such field. The kind is field 0.
    fn get(&self, index: usize) -> &[u8] {
        self.find(index).unwrap_or_default()
    }

    fn find(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(self.bytes[start..end].trim_ascii())
    }

    fn from<const COUNT: usize>(&self, first: usize) -> [&[u8]; COUNT] {
        std::array::from_fn(|index| self.get(first + index))
    }
}

/// Whether the line, which could also be one of letters, is rather where a GFA file begins.
pub(super) fn interrupts_fasta(lines: &mut Lines) -> Result<bool> {
    Ok(lines.ahead(2)?.get(1) == Some(&b'\t')
        && matches!(lines.ahead(3)?, [b'H' | b'S' | b'L' | b'P' | b'W', _, b'!'..=b'~', ..]))
}

impl Gfa {
    /// What the line that has been started is, if it can be GFA.
    pub fn classify(&self, lines: &mut Lines) -> Result<Option<Line>> {
        match *lines.ahead(2)? {
            [b'H'] | [b'H', b'\n' | b'\r', ..] => return Ok(Some(Line::Standard(b'H'))),
            [kind, b'\t', ..] if KINDS.contains(&kind) => return Ok(Some(Line::Standard(kind))),
            [kind, b'\t', ..] if kind.is_ascii_graphic() => return Ok(Some(Line::Custom)),
            _ => {}
        }
        let ahead = lines.ahead(MAX_CODE_BYTES + 1)?;
        let len = ahead.iter().take(MAX_CODE_BYTES).take_while(|byte| byte.is_ascii_graphic()).count();
        let are_bases = ahead[..len].iter().all(|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase()));
        let is_code = ahead.get(len) == Some(&b'\t') && !(self.may_be_wrapped && are_bases);
        Ok(is_code.then_some(Line::Custom))
    }

    /// Reads a line. Only a segment is a place to pause.
    pub fn line(&mut self, line: Line, lines: &mut Lines, name: Take, take: Take) -> Result<Option<Reached>> {
        self.may_be_wrapped = false;
        let Line::Standard(kind) = line else {
            return lines.finish_line(|piece: &[u8], place: &Place| place.check_text(piece)).map(|()| None);
        };
        self.has_begun = true;
        if kind != b'H' {
            self.first_need.get_or_insert(lines.place().line);
        }
        if kind != b'S' {
            return self.other_line(kind, lines).map(|()| None);
        }
        let Some(mut paths) = self.paths.take() else {
            return self.segment(lines, name, take).map(|()| Some(Reached::Record));
        };
        let start = paths.letters().len();
        let mut name = Vec::new();
        self.segment(lines, &mut |piece| name.try_extend(piece), &mut |piece| {
            paths.letters().try_extend(piece)
        })?;
        let len = paths.letters().len() - start;
        let may_be_cut = self.may_be_wrapped && lines.lacks_ending();
        let line = LineState { place: lines.place(), may_be_cut, warnings: &mut self.warnings };
        paths.add_segment(name.trim_ascii(), start, line)?;
        self.paths = Some(paths);
        Ok(Some(Reached::HeldSegment(len)))
    }

    fn other_line(&mut self, kind: u8, lines: &mut Lines) -> Result<()> {
        let is_needed = match self.paths {
            Some(_) => matches!(kind, b'L' | b'P' | b'W'),
            None => matches!(kind, b'L' | b'E') && self.wanted_overlap.is_some(),
        };
        let has_tags = self.read_fields(kind, is_needed, lines)?;
        let fields = &self.fields;
        let may_be_cut = !has_tags && lines.lacks_ending();
        let line = LineState { place: lines.place(), may_be_cut, warnings: &mut self.warnings };
        match (kind, &mut self.paths, self.wanted_overlap) {
            (b'L', Some(paths), _) => paths.add_link(fields.from(1), line)?,
            (b'P', Some(paths), _) => paths.add_path([1, 2, 3].map(|index| fields.find(index)), line)?,
            (b'W', Some(paths), _) => paths.add_walk(fields.from(1), fields.find(6), line)?,
            (b'L', None, Some(wanted)) => self.gfa_warnings.check_link(fields.get(5), wanted),
            (b'E', None, Some(wanted)) => self.gfa_warnings.check_edge(fields.from(4), fields.get(8), wanted),
            _ => {}
        }
        Ok(())
    }

    /// Reads a line that is no segment. If it `is_needed`, keeps the fields that come before its tags. Gives whether
    /// it has any tags.
    fn read_fields(&mut self, kind: u8, is_needed: bool, lines: &mut Lines) -> Result<bool> {
        let required = match kind {
            b'H' => 1,
            b'P' => 4,
            b'L' | b'J' => 6,
            b'C' | b'W' => 7,
            b'E' => 9,
            _ => usize::MAX,
        };
        let Fields { bytes, ends } = &mut self.fields;
        bytes.clear();
        ends.clear();
        let mut count = 0;
        loop {
            count += 1;
            let is_kept = is_needed && count <= required;
            let (goes_on, last) =
                read_field(lines, |piece| if is_kept { bytes.try_extend(piece) } else { Ok(()) })?;
            if is_kept {
                ends.push(bytes.len());
            }
            if !goes_on {
                return Ok(count > required);
            }
            // A segment that was joined to the end of such a line must not get lost.
            if count >= required && last == Some(b'S') && !is_tag(lines)? {
                return Err(lines.place().error(format!("a GFA segment starts within the line; {JOINED}")));
            }
        }
    }

    fn segment(&mut self, lines: &mut Lines, name: Take, take: Take) -> Result<()> {
        let mut len = 0;
        let visit =
            |piece: &[u8], place: &Place| place.check_header(piece, &mut len).and_then(|()| name(piece));
        let mut stated_len = None;
        let has_sequence =
            skip_field(lines)?.0 && lines.field(visit)? && read_length(lines, &mut stated_len)?;
        if !has_sequence {
            let cause =
                "the GFA segment lacks its sequence; it may have been cut short, or have spaces for tabs";
            return Err(lines.place().error(cause));
        }
        let mut letters = 0;
        let (mut goes_on, last) = match lines.ahead(2)? {
            [b'*'] | [b'*', b'\t' | b'\n' | b'\r' | b' ', ..] => {
                self.gfa_warnings.empty_segments += 1;
                skip_field(lines)?
            }
            _ => self.sequence(lines, stated_len, &mut letters, take)?,
        };
        if goes_on && last == Some(b'H') && lines.ahead(5)?.starts_with(b"VN:Z:") {
            return Err(lines.place().error(format!("a GFA header starts within the line; {JOINED}")));
        }
        while goes_on {
            if !is_tag(lines)? {
                let cause =
                    format!("expected a tag such as LN:i:9 after the GFA segment's sequence; {JOINED}");
                return Err(lines.place().error(cause));
            }
            stated_len = stated_len.or(length_tag(lines)?);
            goes_on = skip_field(lines)?.0;
        }
        // The specifications make the length a mere hint.
        if letters > 0 && stated_len.is_some_and(|stated| stated != letters) {
            self.warnings.note_line(WarningKind::SegmentLength, &lines.place().path, lines.place().line);
        }
        Ok(())
    }

    /// Hands on a segment's letters, adds their number to `len`, and answers as [`read_field`] does. Only GFA 2 has a `stated_len`, and
    /// its letters may be any that can be printed.
    fn sequence(
        &mut self,
        lines: &mut Lines,
        stated_len: Option<u64>,
        len: &mut u64,
        take: Take,
    ) -> Result<(bool, Option<u8>)> {
        let mut last = None;
        let mut has_marker = false;
        let mut counting = |piece: &[u8]| {
            *len += piece.len() as u64;
            take(piece)
        };
        let goes_on = lines.field(|piece: &[u8], place: &Place| {
            last = piece.last().copied().or(last);
            if stated_len.is_none() {
                return letters_among(|byte| is_letter(byte) | (*byte == b'='), piece, place, &mut counting);
            }
            has_marker |= memchr::memchr2(b'>', b'@', piece).is_some();
            letters_among(u8::is_ascii_graphic, piece, place, &mut counting)
        })?;
        let is_whole = stated_len == Some(*len);
        if has_marker && !is_whole {
            let cause = format!("a FASTA or FASTQ header starts within the GFA segment; {JOINED}");
            return Err(lines.place().error(cause));
        }
        self.has_letters = true;
        self.may_be_wrapped = !goes_on && !is_whole;
        Ok((goes_on, last))
    }

    /// Fails if the file was a graph without its sequences, or without the paths that were asked for.
    pub fn finish(&self, place: &Place) -> Result<()> {
        let Some(line) = self.first_need else { return Ok(()) };
        if !self.has_letters {
            return Err(place.error_in(line, "no GFA segment has a sequence; give the file that holds them"));
        }
        if self.paths.as_ref().is_some_and(Paths::is_empty) {
            return Err(place.error_in(line, FoundFormat::GfaWithoutPaths));
        }
        Ok(())
    }
}

/// Hands `take` the next field. Gives whether another follows, and this one's last byte.
fn read_field(lines: &mut Lines, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<(bool, Option<u8>)> {
    let mut last = None;
    let goes_on = lines.field(|piece: &[u8], place: &Place| {
        last = piece.last().copied().or(last);
        place.check_text(piece)?;
        take(piece)
    })?;
    Ok((goes_on, last))
}

fn skip_field(lines: &mut Lines) -> Result<(bool, Option<u8>)> {
    read_field(lines, |_| Ok(()))
}

/// Reads the next field if it is a number, as in GFA 2. False if the line ends with it.
fn read_length(lines: &mut Lines, len: &mut Option<u64>) -> Result<bool> {
    if !lines.ahead(1)?.first().is_some_and(u8::is_ascii_digit) {
        return Ok(true);
    }
    *len = Some(leading_number(lines.ahead(MAX_DIGITS)?).unwrap_or(u64::MAX));
    lines.field(|piece: &[u8], place: &Place| match piece.iter().all(u8::is_ascii_digit) {
        true => Ok(()),
        false => Err(place.error("the GFA segment's third field is neither a sequence nor a length")),
    })
}

fn leading_number(text: &[u8]) -> Option<u64> {
    number(text.split(|byte| !byte.is_ascii_digit()).next()?)
}

/// The length that the next field states, if it is that tag.
fn length_tag(lines: &mut Lines) -> Result<Option<u64>> {
    const TAG: &[u8] = b"LN:i:";
    Ok(lines.ahead(TAG.len() + MAX_DIGITS)?.strip_prefix(TAG).and_then(leading_number))
}

/// Whether the next field is a tag, or blank.
fn is_tag(lines: &mut Lines) -> Result<bool> {
    Ok(lines.ahead(1)?.first().is_none_or(u8::is_ascii_whitespace)
        || matches!(lines.ahead(5)?, [_, _, b':', _, b':', ..]))
}
