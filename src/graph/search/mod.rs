//! The search engine: the step, single searches, batches and the prefix tables.
//!
//! A graph is stored in one of three layouts, which [`Layout`] makes look alike. Each runs single searches itself, and
//! gives its step to the one engine that runs the batches of a [`Client`].

mod batch;
mod client;
mod components;
mod encode;
mod layout;
mod moves;
mod on_lines;
mod on_planes;
mod prefixes;
mod range;
mod sets;
mod single;
mod strides;
mod text;

pub use range::Range;
pub(crate) use {
    batch::MAX_NARROW_LETTERS,
    client::Client,
    encode::{Sections, Streams},
    layout::Layout,
    strides::{LANES, Row},
    text::{Span, Text},
};
