//! What only paths and cycles have: named sequences, their letters, the hits of patterns, and maximal matches.

mod branches;
mod extract;
mod hits;
mod mems;
mod regions;
mod sequences;

pub use {
    hits::{Hit, HitOptions, Hits},
    mems::Mem,
    regions::Region,
};
