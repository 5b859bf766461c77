//! What makes paths or cycles a text: the names of the sequences, the letters that have no edges, and some vertices to
//! extract from.
//!
//! All places here are those of the [positions](super::positions), where the sequences lie end to end.
//! Space: the names, about 70 bits for each gap, and 0.2 bits per letter.

use super::{NameList, NameListBuilder};
use crate::{
    Result,
    bits::{Packed, SortedInts, partition_point},
    error::fail,
    store::{Reader, Writer, memory},
};
use bytes::Bytes;
use std::ops::Range;

/// A run of one letter that has no edges, such as N.
#[derive(Clone)]
pub(crate) struct Gap {
    pub places: Range<u64>,
    pub letter: u8,
}

/// A vertex, and the place of the letter that leaves it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Anchor {
    pub place: u64,
    pub vertex: u64,
}

pub(crate) struct NewContents {
    pub has_both_strands: bool,
    pub names: NameListBuilder,
    /// In order.
    pub gaps: Vec<Gap>,
}

impl NewContents {
    /// The anchors must be in order.
    pub fn encode(self, anchors: &[Anchor]) -> Result<Bytes> {
        let Self { has_both_strands, names, gaps } = self;
        let mut by_name = memory::collect((0..names.len()).map(|number| number as u64))?;
        by_name.sort_unstable_by_key(|&number| (names.get(number as usize), number));
        let mut out = Writer::default();
        out.number(has_both_strands.into())?;
        names.write(&mut out)?;
        Packed::encode(&by_name, &mut out)?;
        let of_gaps = |field: fn(&Gap) -> u64| memory::collect(gaps.iter().map(field));
        SortedInts::encode(&of_gaps(|gap| gap.places.end)?, gaps.len() as u64 / 4, &mut out)?;
        Packed::encode(&of_gaps(|gap| gap.places.end - gap.places.start)?, &mut out)?;
        Packed::encode(&of_gaps(|gap| gap.letter.into())?, &mut out)?;
        let of_anchors = |field: fn(&Anchor) -> u64| memory::collect(anchors.iter().map(field));
        SortedInts::encode(&of_anchors(|anchor| anchor.place)?, anchors.len() as u64 / 8, &mut out)?;
        Packed::encode(&of_anchors(|anchor| anchor.vertex)?, &mut out)?;
        Ok(out.finish())
    }
}

pub(crate) struct Contents {
    /// If so, the second half of the sequences are the reverse complements of the first.
    pub has_both_strands: bool,
    pub names: NameList,
    /// The numbers of the sequences in the order of their names.
    by_name: Packed,
    gap_ends: SortedInts,
    gap_lens: Packed,
    gap_letters: Packed,
    anchor_places: SortedInts,
    anchor_vertices: Packed,
}

impl Contents {
    pub fn open(from: &mut Reader) -> Result<Self> {
        let bits = 8 * from.bytes().len() as u64;
        let contents = Self {
            has_both_strands: from.number_up_to(1, "the strand flag")? == 1,
            names: NameList::open(from)?,
            by_name: Packed::open(from)?,
            gap_ends: SortedInts::open(from)?,
            gap_lens: Packed::open(from)?,
            gap_letters: Packed::open(from)?,
            anchor_places: SortedInts::open(from)?,
            anchor_vertices: Packed::open(from)?,
        };
        let anchors = contents.anchor_places.len();
        if anchors > bits {
            fail!(Corrupt, "the text is damaged: {anchors} anchors do not fit in their section");
        }
        Ok(contents)
    }

    /// The first of `count` sequences that has this name.
    pub fn find(&self, name: &[u8], count: u64) -> Option<u64> {
        let name_at =
            |rank| self.names.get("sequence", self.by_name.get(rank)).map_or(&[][..], |name| name.to_bytes());
        let rank = partition_point(0, count, |rank| name_at(rank) < name);
        Some(self.by_name.get(rank)).filter(|&number| rank < count && number < count && name_at(rank) == name)
    }

    /// The parts of gaps that lie among some places.
    pub fn gaps_within(&self, places: Range<u64>) -> impl Iterator<Item = Gap> {
        let gap = move |index| {
            let end = self.gap_ends.get(index);
            let start = end.saturating_sub(self.gap_lens.get(index));
            Gap {
                places: start.max(places.start)..end.min(places.end),
                letter: self.gap_letters.get(index) as u8,
            }
        };
        let indexes = self.gap_ends.count_below(places.start.saturating_add(1))..self.gap_ends.len();
        indexes.map(gap).take_while(|gap| !gap.places.is_empty())
    }

    /// How many anchors lie before `place`.
    pub fn anchors_before(&self, place: u64) -> u64 {
        self.anchor_places.count_below(place)
    }

    pub fn anchor(&self, index: u64) -> Option<Anchor> {
        let anchor =
            || Anchor { place: self.anchor_places.get(index), vertex: self.anchor_vertices.get(index) };
        (index < self.anchor_places.len()).then(anchor)
    }
}
