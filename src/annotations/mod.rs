//! What is stored beside the edges of a graph. None of it knows the layout.

mod colours;
mod counts;
mod first_letters;
mod marks;
mod positions;
mod twins;
mod unitigs;

pub use positions::Occurrence;
pub(crate) use {
    colours::{BLOCK, Colours, MAX_COLOURS, MAX_SETS, Names, Run, Sets},
    counts::Counts,
    first_letters::FirstLetters,
    marks::{Marks, MarksBuilder},
    positions::{MAX_SAMPLE_RATE, Positions},
    twins::{Twin, Twins},
    unitigs::{Place, UnitigMarks},
};
