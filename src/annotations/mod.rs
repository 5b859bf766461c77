//! What is stored beside the edges of a graph. None of it knows the layout.

mod colours;
mod contents;
mod counts;
mod first_letters;
mod marks;
mod names;
mod positions;
mod twins;
mod unitigs;

pub use positions::Occurrence;
pub(crate) use {
    colours::{BLOCK, Chain, Chains, Change, Colours, Comparer, MAX_COLOURS, MAX_SETS, Names, Run, Sets},
    contents::{Anchor, Contents, Gap, NewContents},
    counts::Counts,
    first_letters::FirstLetters,
    marks::{Marks, MarksBuilder},
    names::{GraphNames, NameList, NameListBuilder},
    positions::{MAX_SAMPLE_RATE, Positions, PositionsBuilder},
    twins::{Twin, Twins},
    unitigs::{Place, UnitigMarks},
};
