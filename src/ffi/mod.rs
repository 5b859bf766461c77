//! The C interface: check pointers, call the core, turn errors into codes.
//!
//! cbindgen writes `include/wheeler.h` from this folder alone, so the doc comments on exported
//! items speak of C.
//!
//! Every exported function is unsafe for one reason: a pointer that is not NULL must be what the
//! header says it is. Each passes that promise on to `boundary`, which holds the unsafe blocks.

#![allow(non_camel_case_types, unsafe_op_in_unsafe_fn)]

#[macro_use]
mod boundary;

mod failure;

mod library;

mod status;

mod sums;

mod graph;

mod search;

mod navigate;

mod kmers;

mod annotations;

mod colours;

mod colour_jobs;

mod unitigs;

mod texts;

mod names;

mod builder;

mod reader;

mod writer;

mod files;
