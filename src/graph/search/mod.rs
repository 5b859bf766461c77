//! The search engine: the step, single searches, batches and the prefix tables.
//!
//! A graph is stored in one of three layouts, which [`Layout`] makes look alike. Each runs single searches itself, and
//! gives its step to the one engine that runs the batches of a [`Visitor`].

mod batch;
mod components;
mod encode;
mod irregular;
mod layout;
mod moves;
mod on_lines;
mod on_planes;
mod paths;
mod prefixes;
mod range;
mod sets;
mod single;
mod text;
mod visitor;

pub use range::Range;
pub(crate) use {
    batch::MAX_NARROW_LETTERS,
    encode::{Sections, Streams},
    irregular::Irregular,
    layout::Layout,
    paths::{LANES, Row},
    text::{Span, Text},
    visitor::Visitor,
};
