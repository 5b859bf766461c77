//! The files that users have and want, other than the index itself.

mod input;
mod lists;
pub(crate) mod reader;
mod records;
mod unitigs;
mod writer;

pub use {
    input::Input,
    lists::ListedFile,
    reader::{Record, SequenceReader, WholeRecord},
    records::{OwnedRecord, OwnedRecords, Records},
    unitigs::{UnitigFormat, UnitigTotals},
    writer::Writer,
};
