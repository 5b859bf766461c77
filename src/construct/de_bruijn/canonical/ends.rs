//! Each end's mate, and whether it is kept.

use super::{
    fields::Fields,
    junctions::{End, Junctions},
    scaffold::Scaffold,
};
use crate::{Result, bits::width_of, store::memory};

/// The bits of an end. Above them are the junction and the letter of its mate or, if it is its own, the number of
/// plain vertices on its path.
const HAS_MATE: u64 = 1;
const IS_OWN_MATE: u64 = 2;
const IS_CHOSEN: u64 = 4;
const IS_KEPT: u64 = 8;
const MATE_SHIFT: u32 = 4;

pub(super) struct Ends(Fields);

impl Ends {
    pub fn new(junctions: &Junctions, scaffold: Scaffold) -> Result<Self> {
        let largest = scaffold.end().max(4 * junctions.len() as u64);
        Fields::zeros(junctions.end_count(), MATE_SHIFT + width_of(largest)).map(Self)
    }

    #[inline]
    fn has(&self, end: End, bit: u64) -> bool {
        self.0.get(end.number) & bit != 0
    }

    /// Two threads may do so for the same pair.
    #[inline]
    pub fn pair(&self, one: End, other: End, plain_count: u64) {
        if one == other {
            return self.0.set_bits(one.number, plain_count << MATE_SHIFT | HAS_MATE | IS_OWN_MATE);
        }
        for (own, mate) in [(one, other), (other, one)] {
            let name = (mate.junction as u64) << 2 | u64::from(mate.letter);
            self.0.set_bits(own.number, name << MATE_SHIFT | HAS_MATE);
        }
    }

    /// The number of plain vertices on the path from `end`, if that is its own mate.
    pub fn hairpin_len(&self, end: End) -> Option<u64> {
        self.is_own_mate(end).then(|| self.0.get(end.number) >> MATE_SHIFT)
    }

    pub fn has_mate(&self, end: End) -> bool {
        self.has(end, HAS_MATE)
    }

    #[inline]
    pub fn mate(&self, end: End, junctions: &Junctions) -> End {
        let name = self.0.get(end.number) >> MATE_SHIFT;
        if self.is_own_mate(end) { end } else { junctions.end((name >> 2) as usize, name as u8 & 3) }
    }

    /// Then it is always kept, up to where its path turns round.
    pub fn is_own_mate(&self, end: End) -> bool {
        self.has(end, IS_OWN_MATE)
    }

    pub fn is_chosen(&self, end: End) -> bool {
        self.has(end, IS_CHOSEN)
    }

    pub fn is_kept(&self, end: End) -> bool {
        self.has(end, IS_KEPT)
    }

    /// Keeps `end`, and not its `mate`.
    #[inline]
    pub fn keep(&mut self, end: End, mate: End) {
        self.0.set(mate.number, self.0.get(mate.number) & !IS_KEPT | IS_CHOSEN);
        self.0.set(end.number, self.0.get(end.number) | IS_KEPT | IS_CHOSEN);
    }

    /// [`Junctions::edges`] of each junction, as far as they are kept.
    pub fn kept_edges(&self, junctions: &Junctions) -> Result<Vec<u8>> {
        let mut edges = memory::filled(0, junctions.len())?;
        for end in junctions.all_ends() {
            edges[end.junction] |= u8::from(self.is_kept(end)) << end.letter;
            // A k-mer that is its own reverse complement is kept as both.
            let is_entering = !self.is_kept(end) || self.hairpin_len(end) == Some(0);
            edges[junctions.mirror(end.junction)] |= u8::from(is_entering) << (7 - end.letter);
        }
        Ok(edges)
    }
}
