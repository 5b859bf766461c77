//! Puts each path's letters together, and checks what its line, its links and its segments say against each other.

use super::{Join, Path, Paths, Step};
use crate::{
    Error, Result, WarningKind,
    bits::complement,
    error::{Warnings, counted},
    formats::reader::{lines::Place, visitor::RecordVisitor},
    store::memory,
};
use std::collections::HashMap;

/// A reverse complement is handed on in pieces of this size.
const PIECE: usize = 1 << 12;

/// A segment's letters, as a step reads them.
#[derive(Clone, Copy)]
struct Strand<'a> {
    letters: &'a [u8],
    is_reversed: bool,
}

impl Strand<'_> {
    fn letter(self, index: usize) -> u8 {
        match self.is_reversed {
            true => complement(self.letters[self.letters.len() - 1 - index]),
            false => self.letters[index],
        }
    }

    /// Whether its last `len` letters are the first of `next`, which has so many.
    fn overlaps(self, next: Self, len: usize) -> bool {
        let Some(start) = self.letters.len().checked_sub(len) else { return false };
        (0..len).all(|index| self.letter(start + index).eq_ignore_ascii_case(&next.letter(index)))
    }

    fn hand_on(
        self,
        skipped: usize,
        buffer: &mut [u8; PIECE],
        visitor: &mut impl RecordVisitor,
    ) -> Result<()> {
        if !self.is_reversed {
            return visitor.extend(&self.letters[skipped..]);
        }
        for piece in self.letters[..self.letters.len() - skipped].rchunks(PIECE) {
            buffer.iter_mut().zip(piece.iter().rev()).for_each(|(slot, &from)| *slot = complement(from));
            visitor.extend(&buffer[..piece.len()])?;
        }
        Ok(())
    }
}

struct Speller<'a> {
    graph: &'a Paths,
    place: &'a Place,
    warnings: &'a mut Warnings,
    /// A link is counted once in a warning, however many paths take it.
    doubted: HashMap<([Step; 2], WarningKind), ()>,
}

impl Paths {
    /// Hands on each path, in the order of the file. A gap ends one sequence and starts the next.
    pub fn spell(
        &self,
        visitor: &mut impl RecordVisitor,
        place: &Place,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mut speller = Speller { graph: self, place, warnings, doubted: HashMap::new() };
        self.paths.iter().try_for_each(|path| speller.spell(path, visitor))
    }
}

impl<'a> Speller<'a> {
    fn spell(&mut self, path: &Path, visitor: &mut impl RecordVisitor) -> Result<()> {
        let stated = self.stated_joins(path)?;
        let is_len_right = self.check_len(path)?;
        // The walks of one sequence are meant to share a colour.
        if visitor.wants_names()
            && let Some(repeated) = visitor.name(&path.name)?
            && !(path.is_walk && repeated == WarningKind::RepeatedName)
        {
            self.warnings.note_line(repeated, &self.place.path, path.line);
        }
        let mut buffer = [0; PIECE];
        let mut previous = None;
        let mut has_letters = false;
        for (index, &step) in path.steps.iter().enumerate() {
            let strand = self.strand(step, path)?;
            let mut overlap = 0;
            if let Some(previous) = previous {
                let own = stated.get(index - 1).copied().unwrap_or(Join::Unknown);
                let shared = match strand.letters.is_empty() {
                    true => None,
                    false => self.shared_letters([previous, step], own, is_len_right, path)?,
                };
                match shared {
                    Some(shared) => overlap = shared,
                    None => visitor.end_sequence()?,
                }
            }
            strand.hand_on(overlap, &mut buffer, visitor)?;
            previous = (!strand.letters.is_empty()).then_some(step);
            has_letters |= previous.is_some();
        }
        // A name must be followed by its sequence, even an empty one.
        let is_open = previous.is_some() || !has_letters && visitor.wants_names();
        if is_open { visitor.end_sequence() } else { Ok(()) }
    }

    fn strand(&self, step: Step, path: &Path) -> Result<Strand<'a>> {
        match self.graph.letters_of(step) {
            Some(letters) => Ok(Strand { letters, is_reversed: step.is_reversed() }),
            None => Err(self.refusal(step, "which the file does not have", path)),
        }
    }

    /// What the path's line says of each step after the first. With one overlap too many, the last leads back to the
    /// start of a circle, or they are the segments' lengths, as vg once wrote them.
    fn stated_joins<'p>(&self, path: &'p Path) -> Result<&'p [Join]> {
        let Path { steps, joins, .. } = path;
        if joins.len() < steps.len() {
            return Ok(joins);
        }
        let is_length = |(&step, join): (&Step, &Join)| {
            self.graph.letters_of(step).is_some_and(|letters| Some(letters.len()) == join.len())
        };
        if steps.iter().zip(joins).all(is_length) {
            return Ok(&[]);
        }
        let is_circle = self.graph.link([steps[steps.len() - 1], steps[0]]).is_some();
        let disagrees = |(pair, &own): (&[Step], &Join)| {
            self.graph.link([pair[0], pair[1]]).is_some_and(|linked| linked.conflicts_with(own))
        };
        if !is_circle && steps.windows(2).zip(joins).any(disagrees) {
            let cause = format!(
                "the GFA path has as many overlaps as segments, {}, but no link closes it to a circle, and its overlaps \
                 are not those of its links",
                steps.len()
            );
            return Err(self.place.error_in(path.line, cause));
        }
        Ok(joins)
    }

    /// Whether it is a walk that states its length, which then vouches for its overlaps.
    fn check_len(&self, path: &Path) -> Result<bool> {
        let Some(stated) = path.stated_len else { return Ok(false) };
        let mut total = 0u64;
        let mut has_gap = false;
        for &step in &path.steps {
            let len = self.strand(step, path)?.letters.len();
            total += len as u64;
            has_gap |= len == 0;
        }
        if has_gap || total == stated {
            return Ok(!has_gap);
        }
        let overlaps = path.steps.windows(2).filter_map(|pair| self.graph.link([pair[0], pair[1]])?.len());
        let spelt = total.saturating_sub(overlaps.map(|len| len as u64).sum());
        // Some programs count from 1, and include the end.
        if spelt == stated || path.starts_at_one && spelt == stated + 1 {
            return Ok(true);
        }
        let cause = format!(
            "the GFA walk does not have the length that it states: it spells {}, not {stated}; it may have been cut short",
            counted(spelt, "letter")
        );
        Err(self.place.error_in(path.line, cause))
    }

    /// How many letters of the second step the first has, or `None` for a gap. `own` is what the path's line says.
    fn shared_letters(
        &mut self,
        pair: [Step; 2],
        own: Join,
        is_len_right: bool,
        path: &Path,
    ) -> Result<Option<usize>> {
        let linked = self.graph.link(pair);
        let join = match (own, linked) {
            (Join::Unknown, None | Some(Join::Unknown)) if is_len_right => Join::Exact(0),
            (Join::Unknown, None | Some(Join::Unknown)) => self.guess(pair, linked.is_some(), path)?,
            (Join::Unknown, Some(linked)) => linked,
            (own, _) => own,
        };
        let Some(len) = join.len() else { return Ok(None) };
        let first = self.strand(pair[0], path)?;
        let second = self.strand(pair[1], path)?;
        if len > second.letters.len() {
            let letters = counted(second.letters.len() as u64, "letter");
            return Err(self.refusal(pair[1], &format!("which has {letters} but overlaps by {len}"), path));
        }
        let letters_agree = matches!(join, Join::Edited(_)) || first.overlaps(second, len);
        match linked.filter(|linked| linked.conflicts_with(own)).and_then(Join::len) {
            Some(other) if !letters_agree => {
                let fault =
                    format!("whose overlaps disagree: the path gives {len}, but the link gives {other}");
                return Err(self.refusal(pair[1], &fault, path));
            }
            Some(_) => self.doubt(WarningKind::ConflictingOverlap, pair, path)?,
            None if !letters_agree => self.doubt(WarningKind::MismatchedOverlap, pair, path)?,
            None => {}
        }
        Ok(Some(len))
    }

    /// For a step whose overlap nothing gives. Where other links overlap, a missing one is unlikely to be blunt.
    fn guess(&mut self, pair: [Step; 2], has_link: bool, path: &Path) -> Result<Join> {
        if path.may_be_cut && (!path.is_walk || !has_link && self.graph.has_links()) {
            let fault = "to which no link gives an overlap; the path's line may have been cut short";
            return Err(self.refusal(pair[1], fault, path));
        }
        self.doubt(
            if has_link { WarningKind::UnknownOverlap } else { WarningKind::MissingLink },
            pair,
            path,
        )?;
        Ok(if !has_link && self.graph.has_overlaps { Join::Jump } else { Join::Exact(0) })
    }

    fn doubt(&mut self, kind: WarningKind, [from, to]: [Step; 2], path: &Path) -> Result<()> {
        let link = [from, to].min([to.flipped(), from.flipped()]);
        let before = self.doubted.len();
        memory::entry(&mut self.doubted, (link, kind))?.or_insert(());
        if self.doubted.len() > before {
            self.warnings.note_line(kind, &self.place.path, path.line);
        }
        Ok(())
    }

    #[cold]
    fn refusal(&self, step: Step, fault: &str, path: &Path) -> Error {
        let name = self.graph.name_of(step).escape_ascii();
        self.place.error_in(path.line, format!("the GFA path runs through the segment '{name}', {fault}"))
    }
}
