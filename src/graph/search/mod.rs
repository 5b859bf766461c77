//! The search engine: the step, single searches, batches and the prefix table.

mod batch;
mod components;
mod forecast;
mod prefixes;
mod range;
mod step;
#[cfg(target_arch = "x86_64")]
mod vector;

pub use range::Range;
pub(crate) use {
    batch::{Client, Span},
    components::Components,
    forecast::Forecast,
    prefixes::Prefixes,
};
