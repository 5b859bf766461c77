//! The files that users have and want, other than the index itself.

mod cells;
mod input;
mod lists;
mod mates;
pub(crate) mod reader;
mod records;
mod unitigs;
mod writer;

pub use {
    input::Input,
    lists::{FileList, ListedFile},
    reader::{Format, Record, SequenceReader, WholeRecord},
    records::{OwnedRecord, OwnedRecords, ReadOptions, Records},
    unitigs::{UnitigFormat, UnitigTotals},
    writer::Writer,
};
