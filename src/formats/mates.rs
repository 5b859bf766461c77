//! Whether the headers of two records are those of a pair.
//!
//! Mates have one name, or names that differ in a last digit, which is the mate's number. With one name, the numbers
//! may be in the comments. A last digit can also be a read's own number, so each pair is held against the first.

use super::reader::Record;
use crate::{Result, store::memory::Grow};

pub(super) enum Verdict {
    Mates,
    /// Both have this mate's number.
    Same(u8),
    Unrelated,
}

/// A name such as `r/1`, `r.3` or `r_R2`, in its parts.
#[derive(Clone, Copy)]
struct Numbered<'a> {
    stem: &'a [u8],
    number: u8,
    /// Whether the digit can only be a mate's number, as after `/` or `_R`.
    is_certain: bool,
}

impl<'a> Numbered<'a> {
    /// With its two index reads, an Illumina run numbers up to four.
    fn of(name: &'a [u8]) -> Option<Self> {
        let [stem @ .., digit @ b'1'..=b'4'] = name else { return None };
        let ([.., mark, b'R'] | [.., mark]) = stem else { return None };
        let is_certain = matches!(stem, [.., b'/' | b'R']);
        (!mark.is_ascii_alphanumeric()).then_some(Self { stem, number: digit - b'0', is_certain })
    }
}

/// From a comment such as Illumina's `1:N:0:ACGT`, or the ENA's `name/1`.
fn number_in_comment(record: Record) -> Option<u8> {
    let comment = record.header[record.name().len()..].trim_ascii_start();
    if let [digit @ b'1'..=b'4', b':', b'N' | b'Y', b':', ..] = comment {
        return Some(digit - b'0');
    }
    let word = comment.split(u8::is_ascii_whitespace).next()?;
    if let [.., b'/', digit @ (b'1' | b'2')] = word { Some(digit - b'0') } else { None }
}

#[derive(Debug, Default)]
pub(super) struct MateCheck {
    pairs: u64,
    /// The numbers in the names of the first pair, the lower first, if they have any.
    first_numbers: Option<[u8; 2]>,
    first_name: Vec<u8>,
}

impl MateCheck {
    pub fn judge(&mut self, first: Record, second: Record) -> Result<Verdict> {
        let names = [first.name(), second.name()];
        let numbered =
            Numbered::of(names[0]).zip(Numbered::of(names[1])).filter(|(one, other)| one.stem == other.stem);
        let numbers =
            numbered.map(|(one, other)| [one.number.min(other.number), one.number.max(other.number)]);
        self.pairs += 1;
        if self.pairs == 1 {
            self.first_numbers = numbers;
            self.first_name.try_extend(names[0])?;
        }
        if names[0] != names[1] {
            let is_usual = numbered.is_some_and(|(one, other)| [one.number, other.number] == [1, 2]);
            let is_like_first = numbers == self.first_numbers && matches!(numbers, Some([1, _]));
            return Ok(if is_usual || is_like_first { Verdict::Mates } else { Verdict::Unrelated });
        }
        if let Some((one, other)) = number_in_comment(first).zip(number_in_comment(second)) {
            return Ok(if one == other { Verdict::Same(one) } else { Verdict::Mates });
        }
        let Some((Numbered { number, is_certain, .. }, _)) = numbered else { return Ok(Verdict::Mates) };
        // A read's own number would have changed, as it does not from `S.1.1` to `S.2.1`.
        let stays = self.pairs == 2 && numbers == self.first_numbers && names[0] != self.first_name;
        // Names such as `movie/3` count up, so a later one that ends in 1 or 2 says nothing by itself.
        let is_marked = is_certain
            && number <= 2
            && (self.pairs == 1 || self.first_numbers.is_some_and(|[low, high]| low != high));
        Ok(if stays || is_marked { Verdict::Same(number) } else { Verdict::Mates })
    }
}
