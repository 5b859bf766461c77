//! The files that users have and want, other than the index itself.

pub(crate) mod reader;
mod writer;

pub use writer::Writer;
