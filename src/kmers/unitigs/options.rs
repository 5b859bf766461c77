//! The choices for a walk along unitigs.

use super::stops::Paths;

/// A batch has the paths from about so many slots for each thread.
const SHARE: u64 = 1 << 21;
/// Within a mask, all unitigs are one batch if that is quicker, and takes no more bytes than this.
const ROOM_FOR_ALL: usize = 256 << 20;

/// What [`Graph::unitigs_with`](crate::Graph::unitigs_with) walks, and what it gives. [`OwnedUnitig`](super::OwnedUnitig) has an example.
#[derive(Clone, Copy, Debug)]
pub struct UnitigOptions<'a> {
    pub(super) keep: Option<&'a [u64]>,
    pub(super) threads: usize,
    pub(super) kmers: bool,
    pub(super) links: bool,
    pub(super) colours: bool,
    pub(super) fast: bool,
    pub(super) paths: Paths,
    pub(super) share: u64,
    pub(super) room_for_all: usize,
}

impl Default for UnitigOptions<'_> {
    fn default() -> Self {
        Self {
            keep: None,
            threads: 1,
            kmers: false,
            links: false,
            colours: false,
            fast: false,
            paths: Paths::Unitigs,
            share: SHARE,
            room_for_all: ROOM_FOR_ALL,
        }
    }
}

impl<'a> UnitigOptions<'a> {
    /// Walks only the k-mers whose bit `id % 64` of `keep[id / 64]` is set, as if there were no others. On
    /// both strands, a k-mer and its reverse complement must have the same bit.
    ///
    /// In a canonical graph, that is several times as fast if all unitigs are one batch. So they are, if they take less than
    /// 256 MB.
    pub fn within(self, keep: &'a [u64]) -> Self {
        Self { keep: Some(keep), ..self }
    }

    /// Uses up to `threads` threads, the caller's among them; 0 is one per core, and the default is 1. The
    /// unitigs and their order do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether to give [`Unitig::kmers`](super::Unitig::kmers).
    pub fn kmers(self, kmers: bool) -> Self {
        Self { kmers, ..self }
    }

    /// Whether to give [`Unitig::links`](super::Unitig::links). All the unitigs are then one batch, and in memory together.
    pub fn links(self, links: bool) -> Self {
        Self { links, ..self }
    }

    /// Whether unitigs also end where the set of colours changes, and give [`Unitig::colour_set`](super::Unitig::colour_set). The graph must have
    /// colours.
    pub fn colours(self, colours: bool) -> Self {
        Self { colours, ..self }
    }

    /// Whether to walk a graph of [`Encoding::Auto`](crate::Encoding::Auto) on a copy, which takes 4.6 more bits
    /// per edge and about half the time. If memory cannot be had for it, there is none. The unitigs are the same.
    pub fn fast(self, fast: bool) -> Self {
        Self { fast, ..self }
    }

    pub(crate) fn paths(self, paths: Paths) -> Self {
        Self { paths, ..self }
    }

    /// Keeps a thread's share of a batch to about `bytes`, even if every unitig is one k-mer.
    pub(crate) fn room(self, bytes: u64, k: usize) -> Self {
        Self { share: (bytes / (100 + k as u64)).clamp(4096, SHARE), ..self }
    }
}
