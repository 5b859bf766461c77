//! What only a de Bruijn graph has: ids, look-ups, strands, counts, colours and unitigs.

mod colours;
mod counts;
mod ids;
mod lookup;
mod mask;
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
    unitigs::Paths,
};
