//! What only a de Bruijn graph has: ids, look-ups, strands, counts and unitigs.

mod counts;
mod ids;
mod lookup;
mod mask;
mod neighbours;
mod spell;
mod unitigs;

pub use {
    ids::ABSENT,
    unitigs::{Unitig, UnitigOptions, Unitigs},
};
pub(crate) use {ids::Strands, mask::is_kept, unitigs::Paths};
