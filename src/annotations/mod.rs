//! What is stored beside the edges of a graph. None of it knows the layout.

mod colours;
mod counts;
mod positions;
mod twins;

pub use positions::Occurrence;
pub(crate) use {
    colours::{BLOCK, Colours, MAX_COLOURS, MAX_SETS, MarksBuilder, Names, Run, Sets},
    counts::Counts,
    positions::{MAX_SAMPLE_RATE, Positions},
    twins::{Twin, Twins},
};
