//! From regions back to their letters.
//!
//! A region is cut at its anchors, and up to 64 of those pieces are walked together from the anchors before them. A piece
//! at the start of a path has no such anchor, and is spelt backwards from the next, which is slower.

use super::Region;
use crate::{
    Graph, Kind, Letters, Result,
    annotations::{Anchor, Contents},
    bits::cpu::on_cpu,
    coordinates::Vertex,
    error::fail,
    graph::search::LANES,
    store::memory,
};
use std::ops::Range;

/// Where a walk has got to, and where it writes.
#[derive(Clone, Copy, Default)]
struct Walk {
    vertex: u64,
    /// The letters to pass before the first that is wanted.
    skipped: u64,
    next: usize,
    end: usize,
}

struct Extractor<'a> {
    graph: &'a Graph,
    contents: &'a Contents,
    /// Otherwise any piece may have a gap in it.
    knows_gaps: bool,
    letters: &'a mut [u8],
    /// The letters that earlier regions take.
    filled: usize,
    pieces: [Walk; LANES],
    len: usize,
}

impl Extractor<'_> {
    /// Adds some places of a sequence that has the places `sequence`.
    fn add(&mut self, wanted: Range<u64>, sequence: &Range<u64>) {
        let contents = self.contents;
        let first = self.filled;
        let indexes = |places: Range<u64>| {
            first + (places.start - wanted.start) as usize..first + (places.end - wanted.start) as usize
        };
        self.filled = indexes(wanted.clone()).end;
        self.letters[first..self.filled].fill(b'N');
        for gap in contents.gaps_within(wanted.clone()) {
            self.letters[indexes(gap.places)].fill(gap.letter);
        }
        let vertices = self.graph.vertex_count();
        let is_own = |anchor: &Anchor| {
            (sequence.start..=sequence.end).contains(&anchor.place) && anchor.vertex < vertices
        };
        let anchor = |index| contents.anchor(index).filter(is_own);
        let beyond_origin = anchor(contents.anchors_before(sequence.start))
            .filter(|_| self.graph.kind() == Kind::Cycles)
            .map(|first| Anchor {
                place: first.place.saturating_add(sequence.end - sequence.start),
                ..first
            });
        let mut index = contents.anchors_before(wanted.start.saturating_add(1));
        let mut start = wanted.start;
        while start < wanted.end {
            let Some(after) = anchor(index).or(beyond_origin).filter(|after| after.place >= start) else {
                return;
            };
            let end = after.place.min(wanted.end);
            let reaches_end = |before: &Anchor| {
                (0..vertices).contains(&start.wrapping_sub(before.place))
                    && contents.gaps_within(before.place..end).next().is_none()
            };
            match index
                .checked_sub(1)
                .and_then(anchor)
                .filter(|before| self.knows_gaps && reaches_end(before))
            {
                Some(before) => self.walk(before.vertex, start - before.place, indexes(start..end)),
                None => self.spell(after.vertex, after.place - end, indexes(start..end)),
            }
            if anchor(index).is_none() {
                return;
            }
            start = end;
            index += 1;
        }
    }

    /// Writes the letters before a vertex, but for the last few, as far as its path goes back.
    fn spell(&mut self, vertex: u64, skipped: u64, indexes: Range<usize>) {
        let labels =
            self.graph.labels_behind(Vertex(vertex)).skip(skipped.min(self.graph.vertex_count()) as usize);
        self.letters[indexes].iter_mut().rev().zip(labels).for_each(|(letter, label)| *letter = label as u8);
    }

    /// Has the letters after a vertex written, but for the first few.
    fn walk(&mut self, vertex: u64, skipped: u64, indexes: Range<usize>) {
        if indexes.is_empty() {
            return;
        }
        while self.len == LANES {
            self.step();
        }
        self.pieces[self.len] = Walk { vertex, skipped, next: indexes.start, end: indexes.end };
        self.len += 1;
    }

    fn step(&mut self) {
        on_cpu!(|cpu| for lane in (0..self.len).rev() {
            let piece = &mut self.pieces[lane];
            let edge = self.graph.follow_path(cpu, piece.vertex);
            self.letters[piece.next] = edge.label as u8;
            piece.vertex = edge.vertex;
            piece.next += usize::from(piece.skipped == 0);
            piece.skipped = piece.skipped.saturating_sub(1);
            if piece.next == piece.end {
                self.len -= 1;
                self.pieces[lane] = self.pieces[self.len];
            }
        });
    }
}

impl Graph {
    /// Writes the letters of some regions of a text, one after another. They are as the graph's
    /// [`letters`](Self::letters) read them, so nucleotides are capitals. RNA has U for T. Plain paths and cycles do not keep which letter they
    /// skipped, and give N for each.
    pub fn extract_batch(&self, regions: &[Region], letters: &mut [u8]) -> Result<()> {
        let (count, room) = (self.letters_in(regions)?, letters.len());
        if count != room {
            fail!(InvalidArgument, "the regions have {count} letters, but there is room for {room}");
        }
        let (_, positions) = self.samples()?;
        let mut extractor = Extractor {
            graph: self,
            contents: self.contents()?,
            knows_gaps: self.stored_contents().is_some() || !self.letters().are_nucleotides(),
            letters: &mut *letters,
            filled: 0,
            pieces: [Walk::default(); LANES],
            len: 0,
        };
        for region in regions {
            let sequence = &positions.letters_of(region.sequence);
            let len = sequence.end - sequence.start;
            extractor.add(sequence.start + region.start..sequence.start + region.end.min(len), sequence);
            if region.end > len {
                extractor.add(sequence.start..sequence.start + (region.end - len), sequence);
            }
        }
        while extractor.len > 0 {
            extractor.step();
        }
        if self.letters() == Letters::Rna {
            letters.iter_mut().for_each(|letter| *letter = if *letter == b'T' { b'U' } else { *letter });
        }
        Ok(())
    }

    /// The same for one region. [`region`](Self::region) has an example.
    pub fn extract(&self, region: Region) -> Result<Vec<u8>> {
        let mut letters = memory::filled(0, self.letters_in(&[region])?)?;
        self.extract_batch(&[region], &mut letters)?;
        Ok(letters)
    }
}
