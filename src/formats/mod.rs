//! The files that users have and want, other than the index itself.

mod cells;
mod graphs;
mod input;
mod lists;
mod mates;
pub(crate) mod reader;
mod records;
mod unitigs;
mod words;
mod writer;

pub(crate) use graphs::NamedEdges;
pub use {
    input::Input,
    lists::{FileList, ListedFile},
    reader::{Format, Record, SequenceReader, WholeRecord},
    records::{OwnedRecord, OwnedRecords, ReadOptions, Records},
    unitigs::{UnitigFormat, UnitigTotals},
    writer::Writer,
};
