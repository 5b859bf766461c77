//! What is stored beside the edges of a graph. None of it knows the layout.

mod counts;
mod positions;
mod twins;

pub use positions::Occurrence;
pub(crate) use {
    counts::Counts,
    positions::{MOST_SAMPLE_RATE, Positions},
    twins::{Twin, Twins},
};
