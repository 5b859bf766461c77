//! What only a de Bruijn graph has: ids, look-ups, strands, counts, colours, unitigs and matching statistics.

mod colours;
mod counts;
mod fragments;
mod ids;
mod lookup;
mod mask;
mod matching;
mod neighbours;
mod spell;
mod unitigs;

pub use {
    colours::{ColourMatcher, ColourMatches, NO_SET},
    ids::ABSENT,
    unitigs::{Unitig, UnitigOptions, Unitigs},
};
pub(crate) use {
    ids::{Strands, reverse_complement},
    mask::is_kept,
    matching::letter_count,
    unitigs::Paths,
};
