//! The labels and out-degrees of a graph with up to four labels, at one cache line per step.
//!
//! Call an edge *first* if no edge with an earlier origin has its target. The targets of the first
//! edges labelled `c` are consecutive, so a step is one rank over those edges, as in the SBWT of
//! Alanko, Puglisi and Vuohtoniemi. Nearly every vertex of a genome has one first edge and no other.
//! So a line *shows* one symbol for each of 224 vertices, and [`exceptions`] list where that is not
//! the whole truth. That is all that is left of the out-degrees.
//!
//! A line is four 128-bit lanes. Each has 112 bits of one bit plane of one half of the line, under
//! 16 bits for one symbol: a count of its first edges up to the *middle* of the line, and per half
//! a flag that says whether it has exceptions there. A rank counts outwards from the middle, with
//! two popcounts (the idea of Groot Koerkamp's QuadRank). Unless the flag is set,
//!
//! ```text
//! target(v, c) = total[v / 14336][c] + count[v / 224][c] ± (symbols c shown between the middle and v)
//! ```
//!
//! An edge is named by its target and its place among that vertex's at most four in-edges, as
//! `4 * target + place`. Names rise with the origin within each label.
//!
//! Space: 2.32 bits per vertex, and 16 to 48 bits per exception. Work: a flagged step also reads
//! the exceptions of its half of the line, of which there are at most 448.

mod columns;
mod degrees;
mod encode;
mod exceptions;
mod rank;
mod select;

pub(crate) use {
    encode::encode,
    rank::{NearbyExceptions, Ranks},
};

use crate::{
    Result,
    bits::Packed,
    labels::Symbols,
    store::{Reader, Words},
};
use exceptions::Exceptions;

pub(crate) const VERTICES_PER_LINE: u64 = 224;
pub(crate) const HALF: u64 = VERTICES_PER_LINE / 2;
/// As many lines as keep a count within 14 bits. They are a *group*.
const LINES_PER_GROUP: u64 = 64;
const VERTICES_PER_GROUP: u64 = LINES_PER_GROUP * VERTICES_PER_LINE;
const HINT_SHIFT: u32 = 14;
/// The low bits of an edge's name, which hold its place among the in-edges of its target.
pub(crate) const PLACE_BITS: u32 = 2;
const PLACES: u64 = 1 << PLACE_BITS;

/// With more than one exception in this many vertices, so many steps are flagged that it is quicker to
/// read the exceptions in all of them than to guess wrong.
const BRANCHED: u64 = 40;

#[derive(Clone, Copy)]
struct Line<'a>(&'a [u8; 64]);

impl Line<'_> {
    /// The bits of one half at which `symbol` is shown, with noise above them.
    #[inline(always)]
    fn showing(self, half: bool, symbol: u32) -> u128 {
        let lane = |plane: usize| u128::from_le_bytes(self.0.as_chunks().0[2 * usize::from(half) + plane]);
        let flip = |bit: u32| (i64::from(bit & 1) - 1) as u128;
        (lane(0) ^ flip(symbol)) & (lane(1) ^ flip(symbol >> 1))
    }

    /// The symbol shown for a vertex.
    #[inline(always)]
    fn shown(self, offset: u64) -> u32 {
        let (byte, bit) = ((offset / HALF * 32 + offset % HALF / 8) as usize % 48, offset % 8);
        u32::from(self.0[byte] >> bit & 1 | (self.0[byte + 16] >> bit & 1) << 1)
    }

    /// The count above the two flags.
    #[inline(always)]
    fn field(self, symbol: u32) -> u64 {
        u16::from_le_bytes(self.0.as_chunks().0[symbol as usize % 4 * 8 + 7]).into()
    }

    #[inline(always)]
    fn is_flagged(self, half: bool, symbol: u32) -> bool {
        self.field(symbol) >> u32::from(half) & 1 != 0
    }

    #[inline(always)]
    fn has_exceptions(self, half: bool) -> bool {
        (self.field(0) | self.field(1) | self.field(2) | self.field(3)) >> u32::from(half) & 1 != 0
    }
}

#[derive(Clone)]
pub(crate) struct Lines {
    pub symbols: Symbols,
    vertices: u64,
    lines: Words,
    totals: Words,
    /// For every 2^14th target, the group that its first edge comes from.
    hints: Packed,
    exceptions: Exceptions,
    /// Whether single steps read the exceptions without asking the flags.
    is_branched: bool,
}

impl Lines {
    /// Queries take a byte for the label that `fold` gives.
    pub fn open(from: &mut Reader, fold: impl Fn(u8) -> u8) -> Result<Self> {
        let (symbols, vertices) = (Symbols::open(from, 4, fold)?, from.number()?);
        let (lines, totals, hints) = (from.array()?, from.array()?, Packed::open(from)?);
        let fits = lines.len() / 8 == vertices / VERTICES_PER_LINE + 1
            && totals.len() / 4 >= (lines.len() / 8).div_ceil(LINES_PER_GROUP)
            && symbols.edge_count() <= 4 * vertices;
        from.require(fits, "the arrays do not match the counts")?;
        let exceptions = Exceptions::open(from)?;
        let is_branched = exceptions.len() > vertices / BRANCHED;
        Ok(Self { symbols, vertices, lines, totals, hints, exceptions, is_branched })
    }

    pub fn size_bytes(&self) -> u64 {
        8 * self.lines.len() + self.exceptions.size_bytes()
    }

    #[inline(always)]
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    pub fn exception_bytes(&self) -> u64 {
        self.exceptions.size_bytes()
    }

    #[inline(always)]
    fn line(&self, number: u64) -> Line<'_> {
        Line(self.lines.chunk(number))
    }

    #[inline(always)]
    fn total(&self, group: u64, symbol: u32) -> u64 {
        self.totals.get(4 * group + u64::from(symbol % 4))
    }

    #[inline(always)]
    fn target_at_middle(&self, number: u64, symbol: u32) -> u64 {
        self.total(number / LINES_PER_GROUP, symbol).wrapping_add(self.line(number).field(symbol) >> 2)
    }

    /// For each symbol, a bit for each vertex that it leaves in the `index`-th half of a line, with noise above.
    #[inline]
    pub fn planes_of_half(&self, index: u64) -> [u128; 4] {
        let (line, half) = (self.line(index / 2), index % 2 == 1);
        let mut planes = [0, 1, 2, 3].map(|symbol| line.showing(half, symbol));
        if line.has_exceptions(half) {
            for key in self.exceptions.view().of_half(index / 2, half) {
                let flips = u128::from(key.edges() != 0).wrapping_neg();
                planes[key.symbol() as usize % 4] ^= flips & rank::own_bit(key.offset() as u8);
            }
        }
        planes
    }

    /// A bit for each symbol that leaves `vertex`.
    #[inline(always)]
    pub fn leaving(&self, vertex: u64) -> u8 {
        let (line, offset) = (self.line(vertex / VERTICES_PER_LINE), vertex % VERTICES_PER_LINE);
        let is_flagged = line.has_exceptions(offset >= HALF);
        1 << line.shown(offset) ^ if is_flagged { self.exceptions.view().flipped_edges(vertex) } else { 0 }
    }
}
