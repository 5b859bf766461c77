//! The lines of GFA 1 and 2. Each segment is a record, and all else is passed over.

use super::{
    letters::{JOINED, Take, letters},
    lines::{Lines, Place},
};
use crate::Result;

/// What the GFA lines so far have been.
#[derive(Default)]
pub(super) struct Gfa {
    has_begun: bool,
    has_letters: bool,
    /// The first line that makes no sense without a sequence somewhere in the file.
    first_need: Option<u64>,
}

/// Whether the line, which could also be one of letters, is rather where a GFA file begins.
pub(super) fn interrupts_fasta(lines: &mut Lines) -> Result<bool> {
    Ok(lines.ahead(2)?.get(1) == Some(&b'\t')
        && matches!(lines.ahead(3)?, [b'H' | b'S' | b'L' | b'P' | b'W', _, b'!'..=b'~', ..]))
}

impl Gfa {
    /// Whether the line is GFA. Programs add kinds of their own, but do not begin with them.
    pub fn takes(&self, lines: &mut Lines) -> Result<bool> {
        Ok(match *lines.ahead(2)? {
            [b'H'] | [b'H', b'\n' | b'\r', ..] => true,
            [kind, b'\t', ..] => {
                b"HSLCPWJEFGOU".contains(&kind) || self.has_begun && kind.is_ascii_alphabetic()
            }
            _ => false,
        })
    }

    /// Reads a line that starts with `kind`. True if it was a segment.
    pub fn line(&mut self, kind: u8, lines: &mut Lines, name: Take, take: Take) -> Result<bool> {
        self.has_begun = true;
        if kind != b'H' {
            self.first_need.get_or_insert(lines.place().line);
        }
        if kind == b'S' {
            return self.segment(lines, name, take).map(|()| true);
        }
        // A segment that was joined to the end of such a line must not get lost.
        let required = match kind {
            b'H' => 1,
            b'P' => 4,
            b'L' | b'J' => 6,
            b'C' | b'W' => 7,
            b'E' => 9,
            _ => usize::MAX,
        };
        for count in 1.. {
            let (goes_on, last) = skip_field(lines)?;
            if !goes_on {
                break;
            }
            if count >= required && last == Some(b'S') && !is_tag(lines)? {
                return Err(lines.place().error(format!("a GFA segment starts within the line; {JOINED}")));
            }
        }
        Ok(false)
    }

    fn segment(&mut self, lines: &mut Lines, name: Take, take: Take) -> Result<()> {
        let mut len = 0;
        let visit =
            |piece: &[u8], place: &Place| place.check_header(piece, &mut len).and_then(|()| name(piece));
        // GFA 2 has the length before the sequence.
        let has_sequence = skip_field(lines)?.0 && lines.field(visit)? && skip_length(lines)?;
        if !has_sequence {
            let cause =
                "the GFA segment lacks its sequence; it may have been cut short, or have spaces for tabs";
            return Err(lines.place().error(cause));
        }
        let (mut goes_on, mut last);
        if let [b'*'] | [b'*', b'\t' | b'\n' | b'\r' | b' ', ..] = lines.ahead(2)? {
            (goes_on, last) = skip_field(lines)?;
        } else {
            (self.has_letters, last) = (true, None);
            goes_on = lines.field(|piece: &[u8], place: &Place| {
                last = piece.last().copied().or(last);
                letters(piece, place, take)
            })?;
        }
        if goes_on && last == Some(b'H') && lines.ahead(5)?.starts_with(b"VN:Z:") {
            return Err(lines.place().error(format!("a GFA header starts within the line; {JOINED}")));
        }
        while goes_on {
            if !is_tag(lines)? {
                let cause =
                    format!("expected a tag such as LN:i:9 after the GFA segment's sequence; {JOINED}");
                return Err(lines.place().error(cause));
            }
            goes_on = skip_field(lines)?.0;
        }
        Ok(())
    }

    /// Fails if the file was a graph without its sequences.
    pub fn finish(&self, place: &Place) -> Result<()> {
        let cause = "no GFA segment has a sequence; give the file that holds them";
        self.first_need.filter(|_| !self.has_letters).map_or(Ok(()), |line| Err(place.error_in(line, cause)))
    }
}

/// Whether another field follows, and this one's last byte.
fn skip_field(lines: &mut Lines) -> Result<(bool, Option<u8>)> {
    let mut last = None;
    let goes_on = lines.field(|piece: &[u8], place: &Place| {
        last = piece.last().copied().or(last);
        place.check_text(piece)
    })?;
    Ok((goes_on, last))
}

/// Passes over the next field if it is a number. False if the line ends with it.
fn skip_length(lines: &mut Lines) -> Result<bool> {
    if !lines.ahead(1)?.first().is_some_and(u8::is_ascii_digit) {
        return Ok(true);
    }
    lines.field(|piece: &[u8], place: &Place| match piece.iter().all(u8::is_ascii_digit) {
        true => Ok(()),
        false => Err(place.error("the GFA segment's third field is neither a sequence nor a length")),
    })
}

/// Whether the next field is a tag, or blank.
fn is_tag(lines: &mut Lines) -> Result<bool> {
    Ok(lines.ahead(1)?.first().is_none_or(u8::is_ascii_whitespace)
        || matches!(lines.ahead(5)?, [_, _, b':', _, b':', ..]))
}
