//! For each end of a unitig, its other end, and whether it is kept.

use super::{
    fields::Fields,
    junctions::{End, Junctions},
    marked_planes::MarkedPlanes,
};
use crate::{Result, bits::width_of, store::memory};

/// The bits of an end. Above them are the junction and the letter of its other end or, for a hairpin, the number of
/// plain vertices on its path.
const IS_PAIRED: u64 = 1;
const IS_HAIRPIN: u64 = 2;
const IS_CHOSEN: u64 = 4;
const IS_KEPT: u64 = 8;
const OTHER_END_SHIFT: u32 = 4;

pub(super) struct Ends(Fields);

impl Ends {
    pub fn new(junctions: &Junctions, planes: MarkedPlanes) -> Result<Self> {
        let largest = planes.end().max(4 * junctions.len() as u64);
        Fields::zeros(junctions.end_count(), OTHER_END_SHIFT + width_of(largest)).map(Self)
    }

    #[inline]
    fn has(&self, end: End, bit: u64) -> bool {
        self.0.get(end.number) & bit != 0
    }

    /// Two threads may do so for the same pair.
    #[inline]
    pub fn pair(&self, one: End, other: End, plain_count: u64) {
        if one == other {
            return self.0.set_bits(one.number, plain_count << OTHER_END_SHIFT | IS_PAIRED | IS_HAIRPIN);
        }
        for (own, other_end) in [(one, other), (other, one)] {
            let name = (other_end.junction as u64) << 2 | u64::from(other_end.letter);
            self.0.set_bits(own.number, name << OTHER_END_SHIFT | IS_PAIRED);
        }
    }

    /// The number of plain vertices on the path from `end`, if that is a hairpin.
    pub fn hairpin_len(&self, end: End) -> Option<u64> {
        self.is_hairpin(end).then(|| self.0.get(end.number) >> OTHER_END_SHIFT)
    }

    pub fn is_paired(&self, end: End) -> bool {
        self.has(end, IS_PAIRED)
    }

    #[inline]
    pub fn other_end(&self, end: End, junctions: &Junctions) -> End {
        let name = self.0.get(end.number) >> OTHER_END_SHIFT;
        if self.is_hairpin(end) { end } else { junctions.end((name >> 2) as usize, name as u8 & 3) }
    }

    /// Then it is always kept, up to where its path turns round.
    pub fn is_hairpin(&self, end: End) -> bool {
        self.has(end, IS_HAIRPIN)
    }

    pub fn is_chosen(&self, end: End) -> bool {
        self.has(end, IS_CHOSEN)
    }

    pub fn is_kept(&self, end: End) -> bool {
        self.has(end, IS_KEPT)
    }

    /// Keeps `end`, and not its `other_end`.
    #[inline]
    pub fn keep(&mut self, end: End, other_end: End) {
        self.0.set(other_end.number, self.0.get(other_end.number) & !IS_KEPT | IS_CHOSEN);
        self.0.set(end.number, self.0.get(end.number) | IS_KEPT | IS_CHOSEN);
    }

    /// [`Junctions::edges`] of each junction, as far as they are kept.
    pub fn kept_edges(&self, junctions: &Junctions) -> Result<Vec<u8>> {
        let mut edges = memory::filled(0, junctions.len())?;
        for end in junctions.all_ends() {
            edges[end.junction] |= u8::from(self.is_kept(end)) << end.letter;
            // A k-mer that is its own reverse complement is kept as both.
            let is_entering = !self.is_kept(end) || self.hairpin_len(end) == Some(0);
            edges[junctions.revcomp(end.junction)] |= u8::from(is_entering) << (7 - end.letter);
        }
        Ok(edges)
    }
}
