//! Sequences or edges in, the three arrays out.

mod active;
mod annotate;
mod boss;
mod builder;
mod colours;
mod de_bruijn;
mod job;
mod order;
mod radix;
mod reports;
mod sets;
mod sorter;
mod spool;
mod strings;
mod varint;

pub use builder::{Builder, Source};
pub use job::{JobOptions, Stage};
pub use order::{DEFAULT_BUDGET, Edges};
pub use sets::Operation;
