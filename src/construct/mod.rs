//! Sequences or edges in, the three arrays out.

mod active;
mod annotate;
mod boss;
mod builder;
mod colours;
mod comparing;
mod de_bruijn;
mod job;
mod order;
mod radix;
mod reports;
mod selecting;
mod sets;
mod sorter;
mod spool;
mod strings;
mod varint;

pub use builder::{Builder, Source};
pub use comparing::mash_distance;
pub use job::{JobOptions, Stage};
pub use order::{DEFAULT_BUDGET, Edges};
pub use selecting::ColourSelection;
pub use sets::Operation;
