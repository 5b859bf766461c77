//! What only a de Bruijn graph has: ids, look-ups, strands, counts, colours, unitigs and matching statistics.

mod colours;
mod counts;
mod fragments;
mod ids;
mod iterate;
mod lookup;
mod mask;
mod masking;
mod matching;
mod neighbours;
mod places;
mod presence;
mod spell;
mod unitigs;

pub use {
    colours::{ColourMatcher, ColourMatches, NO_SET},
    ids::{ABSENT, Strands},
    iterate::Kmer,
    unitigs::{OwnedUnitig, OwnedUnitigs, Unitig, UnitigOptions, Unitigs},
};
pub(crate) use {ids::reverse_complement, mask::is_kept, matching::letter_count, unitigs::Paths};
