//! Owned or mapped words, and the file container (`docs/format.md`).
//!
//! A structure is *encoded* into a section with a [`Writer`] and *opened* from one with a
//! [`Reader`]. A freshly built index is opened from its own file image, exactly as a loaded or
//! mapped one is, so there is one implementation of every query, and saving writes the image out.
//!
//! An image may be damaged and unverified. Code that reads one therefore never indexes with a
//! stored value (reads past the end of [`Words`] give 0), uses wrapping arithmetic on stored
//! values, and bounds each loop by something that the image's size justifies.

mod container;
mod file;
pub(crate) mod headroom;
pub(crate) mod memory;
mod save;
mod section;
mod sections;
mod stored;
mod words;

pub(crate) use container::{Content, Image, MAGIC};
pub use file::LoadOptions;
pub(crate) use file::Source;
pub(crate) use save::Destination;
pub use section::Part;
pub(crate) use section::{Reader, Writer};
pub(crate) use sections::{Role, Tag};
pub use stored::Stored;
pub(crate) use stored::{Imaged, load};
pub(crate) use words::Words;
