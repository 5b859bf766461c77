//! Small, fast indexes of Wheeler graphs: de Bruijn graphs, tries, and collections of paths and
//! cycles. After Travis Gagie, "On representing the degree sequences of sublogarithmic-degree
//! Wheeler graphs".
//!
//! A [`Builder`] turns sequences into a [`Graph`], which is searched, navigated, and saved through
//! [`Stored`]. [`Sums`] are the searchable partial sums that hold its degrees. The same library
//! is `libwheeler.so`, with the C interface of `include/wheeler.h`.
//!
//! The default feature `cli` builds the `wheeler` command. A program that only uses the library can leave it out, with
//! `default-features = false`, and then compiles none of the command's dependencies.
//!
//! ```
//! use wheeler::{Builder, Encoding};
//!
//! // One strand. `Builder::canonical(4)` finds k-mers on either, as the `wheeler` command does.
//! let mut builder = Builder::de_bruijn(4, false)?;
//! builder.add(b"TACGTCGACGACT")?;
//! let graph = builder.finish(Encoding::Auto)?;
//! assert_eq!((graph.k(), graph.kmer_count()), (Some(4), 9));
//! assert!(graph.kmer_id(b"GACT")?.is_some());
//! assert_eq!(graph.find(b"CG").len(), 2);
//! # Ok::<(), wheeler::Error>(())
//! ```

#![cfg_attr(test, allow(dead_code, unused_imports, reason = "`ffi` is left out"))]

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("libwheeler needs a 64-bit Unix");

mod annotations;
mod bits;
mod construct;
mod coordinates;
mod error;
// Without its exports, the unit tests compile only what they use.
#[cfg(not(test))]
#[allow(unsafe_code)]
mod ffi;
mod formats;
mod graph;
mod kmers;
mod labels;
mod lines;
mod panics;
mod parallel;
mod planes;

mod store;
mod sums;
mod texts;

pub use annotations::Occurrence;
pub use bits::cpu::cpu_path;
pub use construct::{
    Builder, ColourSelection, DEFAULT_BUDGET, Edges, JobOptions, Operation, Source, Stage, mash_distance,
};
pub use error::{
    Error, ErrorKind, FoundFormat, GraphProperty, ListFault, NewerFeature, RecordPlace, Result, Warning,
    WarningKind,
};
pub use formats::{
    FileList, Format, Input, ListedFile, OwnedRecord, OwnedRecords, ReadOptions, Record, Records,
    SequenceReader, UnitigFormat, UnitigTotals, WholeRecord, Writer,
};
pub use graph::{Annotations, Completions, Edge, Graph, GraphLayout, Kind, Letters, Range};
pub use kmers::{
    ABSENT, ColourMatcher, ColourMatches, Kmer, NO_SET, OwnedUnitig, OwnedUnitigs, Strands, Unitig,
    UnitigOptions, Unitigs,
};
pub use store::{LoadOptions, Part, Stored};
pub use sums::{Encoding, Sums};
pub use texts::{Hit, HitOptions, Hits, Mem, Region};

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
