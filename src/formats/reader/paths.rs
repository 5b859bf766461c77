//! The sequences that the P and W lines of a GFA file spell.
//!
//! A path may come before its segments and links, and a pipe cannot be read twice. So all three are held
//! until the file ends: a byte per letter, four per step, and a table entry for each segment and for each link
//! that overlaps. A path is handed on segment by segment, and is never put together.

use super::{lines::Place, overlaps::Overlap, visitor::RecordVisitor};
use crate::{
    Error, Result,
    error::fail,
    store::memory::{self, Grow},
};
use std::{collections::HashMap, ops::Range};

/// A reverse complement is handed on in pieces of this size.
const PIECE: usize = 1 << 12;
/// In place of a step's overlap: the path jumps over a gap.
const JUMP: u64 = u64::MAX;
/// In place of a step's overlap: its link has it.
const AS_LINKED: u64 = u64::MAX - 1;

/// Twice a segment's number, plus one for its reverse complement.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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
    /// For each step after the first, how many of its letters the one before has. Empty if the line says
    /// nothing of that.
    overlaps: Vec<u64>,
}

#[derive(Default)]
pub(super) struct Paths {
    numbers: HashMap<Box<[u8]>, u32>,
    /// Where each segment lies in `letters`; `None` while it has only been named.
    segments: Vec<Option<Range<usize>>>,
    letters: Vec<u8>,
    /// How many letters of the second step the first has, unless none.
    links: HashMap<[Step; 2], u64>,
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
    pub fn add_segment(&mut self, name: &[u8], start: usize, place: &Place) -> Result<()> {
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
    pub fn add_link(&mut self, fields: [&[u8]; 5], place: &Place) -> Result<()> {
        let [from, from_sign, to, to_sign, overlap] = fields;
        let is_reversed = |sign: &[u8]| match sign {
            b"+" | b"-" => Ok(sign == b"-"),
            _ => Err(place.error("the GFA link needs a '+' or '-' after each of its two segments")),
        };
        let from_is_reversed = is_reversed(from_sign)?;
        let to_is_reversed = is_reversed(to_sign)?;
        let overlap = stated_overlap(overlap, place)?.unwrap_or_default();
        if overlap.first == 0 && overlap.second == 0 {
            return Ok(());
        }
        let from = self.step(from, from_is_reversed)?;
        let to = self.step(to, to_is_reversed)?;
        memory::entry(&mut self.links, [from, to])?.or_insert(overlap.second);
        memory::entry(&mut self.links, [to.flipped(), from.flipped()])?.or_insert(overlap.first);
        Ok(())
    }

    /// From a P line's name, its `a+,b-;c+`, in which a semicolon is a jump, and its overlaps.
    pub fn add_path(&mut self, fields: [&[u8]; 3], place: &Place) -> Result<()> {
        let [own_name, mut names, overlaps] = fields;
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
        let overlaps = path_overlaps(overlaps, steps.len(), &jumps, place)?;
        self.keep(&[own_name], steps, overlaps, place)
    }

    /// From a W line's sample, haplotype and sequence, and its `>a<b`.
    pub fn add_walk(&mut self, names: [&[u8]; 3], walk: &[u8], place: &Place) -> Result<()> {
        let mut steps = Vec::new();
        for step in walk.chunk_by(|_, next| !matches!(next, b'>' | b'<')) {
            let [sign @ (b'>' | b'<'), name @ ..] = step else {
                return Err(place.error("the GFA walk needs a '>' or '<' before each of its segments"));
            };
            steps.try_push(self.step(name, *sign == b'<')?)?;
        }
        self.keep(&[names[0], b"#", names[1], b"#", names[2]], steps, Vec::new(), place)
    }

    fn keep(
        &mut self,
        name_parts: &[&[u8]],
        mut steps: Vec<Step>,
        overlaps: Vec<u64>,
        place: &Place,
    ) -> Result<()> {
        if steps.is_empty() {
            let cause =
                "the GFA path lacks its segments; it may have been cut short, or have spaces for tabs";
            return Err(place.error(cause));
        }
        steps.shrink_to_fit();
        let mut name = Vec::new();
        name_parts.iter().try_for_each(|part| name.try_extend(part))?;
        memory::check_headroom(0)?;
        self.paths.try_push(Path { line: place.line, name, steps, overlaps })
    }

    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    /// Hands on each path, in the order of the file. A gap ends one sequence and starts the next.
    pub fn spell(&self, visitor: &mut impl RecordVisitor, place: &Place) -> Result<()> {
        self.paths.iter().try_for_each(|path| self.spell_one(path, visitor, place))
    }

    fn spell_one(&self, path: &Path, visitor: &mut impl RecordVisitor, place: &Place) -> Result<()> {
        let refusal = |step: Step, fault: &str| self.refusal(step, fault, path, place);
        let stated = if self.lists_lengths(path) { &[] } else { path.overlaps.as_slice() };
        if visitor.wants_names() {
            visitor.name(&path.name)?;
        }
        let mut buffer = [0; PIECE];
        let mut previous = None;
        for (index, &step) in path.steps.iter().enumerate() {
            let Some(letters) = self.letters_of(step) else {
                return Err(refusal(step, "which the file does not have"));
            };
            let overlap = match previous {
                None => 0,
                Some(previous) => match stated.get(index - 1).copied().unwrap_or(AS_LINKED) {
                    AS_LINKED => self.links.get(&[previous, step]).copied().unwrap_or(0),
                    overlap => overlap,
                },
            };
            let is_gap = overlap == JUMP || letters.is_empty();
            if is_gap && previous.is_some() {
                visitor.end_sequence()?;
            }
            let overlap = if is_gap { 0 } else { overlap as usize };
            if overlap > letters.len() {
                let fault = format!("which has {} letters but overlaps by {overlap}", letters.len());
                return Err(refusal(step, &fault));
            }
            if step.is_reversed() {
                for piece in letters[..letters.len() - overlap].rchunks(PIECE) {
                    buffer
                        .iter_mut()
                        .zip(piece.iter().rev())
                        .for_each(|(slot, &from)| *slot = complement(from));
                    visitor.extend(&buffer[..piece.len()])?;
                }
            } else {
                visitor.extend(&letters[overlap..])?;
            }
            previous = (!letters.is_empty()).then_some(step);
        }
        previous.map_or(Ok(()), |_| visitor.end_sequence())
    }

    fn letters_of(&self, step: Step) -> Option<&[u8]> {
        self.segments[step.segment()].clone().map(|range| &self.letters[range])
    }

    /// Whether the path has each segment's length where the overlaps belong, as vg once wrote it.
    fn lists_lengths(&self, path: &Path) -> bool {
        let is_length =
            |(&step, &len)| self.letters_of(step).is_some_and(|letters| letters.len() as u64 == len);
        path.overlaps.len() == path.steps.len() && path.steps.iter().zip(&path.overlaps).all(is_length)
    }

    #[cold]
    fn refusal(&self, step: Step, fault: &str, path: &Path, place: &Place) -> Error {
        let named = self.numbers.iter().find(|&(_, &number)| number as usize == step.segment());
        let name = named.map_or(&[][..], |(name, _)| name).escape_ascii();
        place.error_in(path.line, format!("the GFA path runs through the segment '{name}', {fault}"))
    }
}

/// `None` where the file leaves it open.
fn stated_overlap(text: &[u8], place: &Place) -> Result<Option<Overlap>> {
    if matches!(text, b"" | b"*" | b".") {
        return Ok(None);
    }
    match Overlap::parse(text) {
        Some(overlap) if overlap.first.max(overlap.second) < AS_LINKED => Ok(Some(overlap)),
        _ => Err(place.error("the GFA overlap is neither '*' nor a CIGAR string such as 30M")),
    }
}

/// [`Path::overlaps`] from a P line's field. A circular path has one more, which leads back to its start.
fn path_overlaps(field: &[u8], steps: usize, jumps: &[usize], place: &Place) -> Result<Vec<u64>> {
    let mut overlaps = Vec::new();
    if !matches!(field, b"" | b"*") {
        for text in field.strip_suffix(b",").unwrap_or(field).split(|&byte| byte == b',') {
            let overlap = match text {
                [.., b'J'] => JUMP,
                _ => stated_overlap(text, place)?.map_or(AS_LINKED, |overlap| overlap.second),
            };
            overlaps.try_push(overlap)?;
        }
        if steps > 0 && !(steps - 1..=steps).contains(&overlaps.len()) {
            let count = overlaps.len();
            return Err(place.error(format!("the GFA path has {steps} segments, but {count} overlaps")));
        }
    } else if !jumps.is_empty() {
        overlaps = memory::filled(AS_LINKED, steps - 1)?;
    }
    jumps.iter().for_each(|&jump| overlaps[jump] = JUMP);
    if overlaps.iter().all(|&overlap| overlap == AS_LINKED) {
        return Ok(Vec::new());
    }
    overlaps.shrink_to_fit();
    Ok(overlaps)
}

/// Of a nucleotide or an IUPAC code, in its case. Anything else stays.
fn complement(letter: u8) -> u8 {
    const TABLE: [u8; 256] = {
        let (from, to) = (b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd");
        let mut table = [0; 256];
        let mut index = 0;
        while index < 256 {
            table[index] = index as u8;
            index += 1;
        }
        index = 0;
        while index < from.len() {
            table[from[index] as usize] = to[index];
            index += 1;
        }
        table
    };
    TABLE[usize::from(letter)]
}
