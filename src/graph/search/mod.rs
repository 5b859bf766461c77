//! The search engine: the step, single searches, batches and the prefix tables.
//!
//! A graph is stored in one of two layouts, which [`Layout`] makes look alike. Each is an
//! [`engine::Engine`], which [`batch`] keeps busy with the searches that a [`Client`] asks for.

mod batch;
mod components;
mod engine;
mod layout;
mod lined;
mod moves;
mod range;

pub use range::Range;
pub(crate) use {
    engine::{Client, Span},
    layout::{Layout, Streams},
};
