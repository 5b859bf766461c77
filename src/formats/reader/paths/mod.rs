//! The sequences that the P and W lines of a GFA file spell.
//!
//! A path may come before its segments and links, and a pipe cannot be read twice. So all three are held
//! until the file ends: a byte per letter, four per step, and a table entry for each segment and for each link. A path
//! is handed on segment by segment, and is never put together.

mod spell;

use super::{
    lines::Place,
    overlaps::{Overlap, number},
};
use crate::{
    Result, WarningKind,
    error::{Warnings, counted, fail},
    store::memory::{self, Grow},
};
use std::{collections::HashMap, ops::Range};

const LACKS_SEGMENTS: &str =
    "the GFA path lacks its segments; it may have been cut short, or have spaces for tabs";

/// How a step follows the one before. An overlap counts the step's own letters.
#[derive(Clone, Copy, PartialEq)]
enum Join {
    Unknown,
    /// Over a gap.
    Jump,
    Exact(u32),
    /// The two segments are said to differ within the overlap.
    Edited(u32),
}

impl Join {
    /// What an overlap says of its second segment.
    fn of(overlap: Option<Overlap>) -> Self {
        let Some(overlap) = overlap else { return Self::Unknown };
        let len = u32::try_from(overlap.second).unwrap_or(u32::MAX);
        if overlap.has_edits { Self::Edited(len) } else { Self::Exact(len) }
    }

    fn len(self) -> Option<usize> {
        match self {
            Self::Exact(len) | Self::Edited(len) => Some(len as usize),
            Self::Unknown | Self::Jump => None,
        }
    }

    fn conflicts_with(self, other: Self) -> bool {
        self.len().zip(other.len()).is_some_and(|(one, other)| one != other)
    }
}

/// A line of GFA, beside its fields.
pub(super) struct LineState<'a> {
    pub place: &'a Place,
    /// Whether the file ends in a field that the line needs, so that there may have been more of it.
    pub may_be_cut: bool,
    pub warnings: &'a mut Warnings,
}

/// Twice a segment's number, plus one for its reverse complement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Step(u32);

impl Step {
    fn segment(self) -> usize {
        self.0 as usize / 2
    }

    fn is_reversed(self) -> bool {
        self.0 % 2 == 1
    }

    fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }
}

struct Path {
    line: u64,
    name: Vec<u8>,
    steps: Vec<Step>,
    /// For each step after the first, and perhaps one more. Empty if the line says nothing of that.
    joins: Vec<Join>,
    is_walk: bool,
    stated_len: Option<u64>,
    starts_at_one: bool,
    /// Whether the file ends before the line has said all that it might about its steps.
    may_be_cut: bool,
}

#[derive(Default)]
pub(super) struct Paths {
    numbers: HashMap<Box<[u8]>, u32>,
    /// Where each segment lies in `letters`; `None` while it has only been named.
    segments: Vec<Option<Range<usize>>>,
    letters: Vec<u8>,
    /// Each link on both strands.
    links: HashMap<[Step; 2], Join>,
    has_overlaps: bool,
    paths: Vec<Path>,
}

impl Paths {
    fn step(&mut self, name: &[u8], is_reversed: bool) -> Result<Step> {
        if let Some(number) = self.numbers.get(name) {
            return Ok(Step(2 * number + u32::from(is_reversed)));
        }
        let Ok(number) = i32::try_from(self.segments.len()).map(i32::cast_unsigned) else {
            fail!(Unsupported, "GFA paths can be read only from a file of up to 2^31 segments")
        };
        let name = memory::collect(name.iter().copied())?;
        memory::entry(&mut self.numbers, name.into())?.or_insert(number);
        self.segments.try_push(None)?;
        // Names are small allocations, of which only so many may go unchecked.
        if number.is_multiple_of(256) {
            memory::check_headroom(0)?;
        }
        Ok(Step(2 * number + u32::from(is_reversed)))
    }

    /// Where the next segment's letters are to be appended.
    pub fn letters(&mut self) -> &mut Vec<u8> {
        &mut self.letters
    }

    /// Names the letters from `start` on.
    pub fn add_segment(&mut self, name: &[u8], start: usize, line: LineState) -> Result<()> {
        let place = line.place;
        if line.may_be_cut && self.numbers.contains_key(name) {
            line.warnings.note_line(WarningKind::UnendedSegment, &place.path, place.line);
        }
        let segment = self.step(name, false)?.segment();
        match self.segments[segment].clone() {
            None => self.segments[segment] = Some(start..self.letters.len()),
            Some(earlier) if self.letters[earlier.clone()] == self.letters[start..] => {
                self.letters.truncate(start);
            }
            Some(_) => {
                return Err(place.error(format!(
                    "an earlier GFA segment is also named '{}'; if files were joined, give each by itself",
                    name.escape_ascii()
                )));
            }
        }
        Ok(())
    }

    /// From the fields of an L line.
    pub fn add_link(&mut self, fields: [&[u8]; 5], line: LineState) -> Result<()> {
        let place = line.place;
        let [from, from_sign, to, to_sign, overlap] = fields;
        let is_reversed = |sign: &[u8]| match sign {
            b"+" | b"-" => Ok(sign == b"-"),
            _ => Err(place.error("the GFA link needs a '+' or '-' after each of its two segments")),
        };
        let from_is_reversed = is_reversed(from_sign)?;
        let to_is_reversed = is_reversed(to_sign)?;
        if line.may_be_cut && overlap.iter().all(u8::is_ascii_digit) {
            return Err(place.error("the GFA link lacks the end of its overlap; the file was cut short"));
        }
        let overlap = stated_overlap(overlap, place)?;
        let from = self.step(from, from_is_reversed)?;
        let to = self.step(to, to_is_reversed)?;
        let join = Join::of(overlap);
        if self.link([from, to]).is_some_and(|earlier| earlier.conflicts_with(join)) {
            line.warnings.note_line(WarningKind::ConflictingOverlap, &place.path, place.line);
        }
        self.has_overlaps |= join.len().is_some_and(|len| len > 0);
        self.keep_link([from, to], join)?;
        self.keep_link([to.flipped(), from.flipped()], Join::of(overlap.map(Overlap::flipped)))
    }

    /// Of several, the first that overlaps counts.
    fn keep_link(&mut self, pair: [Step; 2], join: Join) -> Result<()> {
        let kept = memory::entry(&mut self.links, pair)?.or_insert(join);
        if kept.len().is_none_or(|len| len == 0) && join != Join::Unknown {
            *kept = join;
        }
        Ok(())
    }

    fn link(&self, pair: [Step; 2]) -> Option<Join> {
        self.links.get(&pair).copied()
    }

    fn has_links(&self) -> bool {
        !self.links.is_empty()
    }

    /// From a P line's name, its `a+,b-;c+`, in which a semicolon is a jump, and its overlaps.
    pub fn add_path(&mut self, fields: [Option<&[u8]>; 3], line: LineState) -> Result<()> {
        let place = line.place;
        let [Some(own_name), Some(mut names), overlaps] = fields else {
            return Err(place.error(LACKS_SEGMENTS));
        };
        let overlaps = overlaps.unwrap_or_default();
        let may_be_cut = line.may_be_cut && overlaps.is_empty();
        if matches!(names, b"" | b"*") {
            return skip_empty(LineState { may_be_cut, ..line });
        }
        if line.may_be_cut && overlaps.last().is_some_and(u8::is_ascii_digit) {
            return Err(place.error("the GFA path lacks the end of its overlaps; the file was cut short"));
        }
        let mut steps = Vec::new();
        let mut jumps = Vec::new();
        while !names.is_empty() {
            // A name may hold a sign or a comma, but not the one before the other.
            let end = names.windows(2).position(|pair| matches!(pair, [b'+' | b'-', b',' | b';']));
            let (step, rest) = names.split_at(end.map_or(names.len(), |end| end + 1));
            let [name @ .., sign @ (b'+' | b'-')] = step else {
                return Err(place.error("the GFA path needs a '+' or '-' after each of its segments"));
            };
            steps.try_push(self.step(name, *sign == b'-')?)?;
            if rest.len() > 1 && rest[0] == b';' {
                jumps.try_push(steps.len() - 1)?;
            }
            names = rest.get(1..).unwrap_or_default();
        }
        let joins = path_joins(overlaps, steps.len(), &jumps, place)?;
        let name = memory::copy_of(own_name)?;
        self.keep(Path {
            line: place.line,
            name,
            steps,
            joins,
            is_walk: false,
            stated_len: None,
            starts_at_one: false,
            may_be_cut,
        })
    }

    /// From a W line's sample, haplotype and sequence, its start and end, and its `>a<b`.
    pub fn add_walk(&mut self, fields: [&[u8]; 5], walk: Option<&[u8]>, line: LineState) -> Result<()> {
        let LineState { place, may_be_cut, .. } = line;
        let [sample, haplotype, sequence, start, end] = fields;
        let walk = walk.ok_or_else(|| place.error(LACKS_SEGMENTS))?;
        let stated_len = walk_len(start, end, place)?;
        if matches!(walk, b"" | b"*") {
            return if stated_len.is_some() { Err(place.error(LACKS_SEGMENTS)) } else { skip_empty(line) };
        }
        let mut steps = Vec::new();
        for step in walk.chunk_by(|_, next| !matches!(next, b'>' | b'<')) {
            let [sign @ (b'>' | b'<'), name @ ..] = step else {
                return Err(place.error("the GFA walk needs a '>' or '<' before each of its segments"));
            };
            steps.try_push(self.step(name, *sign == b'<')?)?;
        }
        let mut name = Vec::new();
        [sample, b"#", haplotype, b"#", sequence].iter().try_for_each(|part| name.try_extend(part))?;
        self.keep(Path {
            line: place.line,
            name,
            steps,
            joins: Vec::new(),
            is_walk: true,
            starts_at_one: start == b"1",
            stated_len,
            may_be_cut,
        })
    }

    fn keep(&mut self, mut path: Path) -> Result<()> {
        path.steps.shrink_to_fit();
        memory::check_headroom(0)?;
        self.paths.try_push(path)
    }

    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    fn letters_of(&self, step: Step) -> Option<&[u8]> {
        self.segments[step.segment()].clone().map(|range| &self.letters[range])
    }

    fn name_of(&self, step: Step) -> &[u8] {
        let named = self.numbers.iter().find(|&(_, &number)| number as usize == step.segment());
        named.map_or(&[], |(name, _)| name)
    }
}

/// vg and smoothxg write a path without segments for a deleted allele.
fn skip_empty(line: LineState) -> Result<()> {
    if line.may_be_cut {
        return Err(line.place.error(LACKS_SEGMENTS));
    }
    line.warnings.note_line(WarningKind::EmptyPath, &line.place.path, line.place.line);
    Ok(())
}

/// Programs that do not know where a walk lies write `*`, or 0 for both.
fn walk_len(start: &[u8], end: &[u8], place: &Place) -> Result<Option<u64>> {
    let Some((start, end)) = number(start).zip(number(end)) else { return Ok(None) };
    match end.checked_sub(start) {
        Some(len) => Ok((end > 0).then_some(len)),
        None => Err(place.error(format!("the GFA walk ends at {end}, before its start at {start}"))),
    }
}

/// `None` where the file leaves it open.
fn stated_overlap(text: &[u8], place: &Place) -> Result<Option<Overlap>> {
    if matches!(text, b"" | b"*" | b".") {
        return Ok(None);
    }
    let overlap = Overlap::parse(text);
    overlap
        .map(Some)
        .ok_or_else(|| place.error("the GFA overlap is neither '*' nor a CIGAR string such as 30M"))
}

/// [`Path::joins`] from a P line's overlaps. A circular path has one more, which leads back to its start.
fn path_joins(field: &[u8], steps: usize, jumps: &[usize], place: &Place) -> Result<Vec<Join>> {
    let mut joins = Vec::new();
    if !matches!(field, b"" | b"*") {
        for text in field.strip_suffix(b",").unwrap_or(field).split(|&byte| byte == b',') {
            let join = if text.ends_with(b"J") { Join::Jump } else { Join::of(stated_overlap(text, place)?) };
            joins.try_push(join)?;
        }
        if !(steps - 1..=steps).contains(&joins.len()) {
            let segments = counted(steps as u64, "segment");
            let overlaps = counted(joins.len() as u64, "overlap");
            return Err(place.error(format!("the GFA path has {segments}, but {overlaps}")));
        }
    } else if !jumps.is_empty() {
        joins = memory::filled(Join::Unknown, steps - 1)?;
    }
    jumps.iter().for_each(|&jump| joins[jump] = Join::Jump);
    if joins.iter().all(|&join| join == Join::Unknown) {
        return Ok(Vec::new());
    }
    joins.shrink_to_fit();
    Ok(joins)
}
