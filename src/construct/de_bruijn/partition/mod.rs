//! The second stage of a build: the occurrences of each partition's vertices are picked out of the packed text.

pub(super) mod key;
pub(super) mod partitions;
pub(super) mod scan;
