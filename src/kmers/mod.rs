//! What only a de Bruijn graph has: ids, look-ups and unitigs.

mod ids;
mod lookup;
mod unitigs;

pub use {
    ids::ABSENT,
    unitigs::{Unitig, Unitigs},
};
