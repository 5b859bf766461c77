//! The labels of a graph with up to four labels, as a bit plane each, so that a step has no exceptions.
//!
//! Each source has a *position*, and after those each in-edge has one, in order. At the first position of
//! a vertex, the plane of each label that leaves it has a one. So `L.rank(c, Dout.sum(v))` is a rank on
//! plane `c`, and it leads to a position again:
//!
//! ```text
//! position' = sources + C.sum(c) + rank(plane c, position)
//! ```
//!
//! That is the paper's step, with `Din.search` left until a vertex is asked for, and the bit matrix of the
//! SBWT of Alanko, Puglisi and Vuohtoniemi. An edge is named by its position.
//!
//! A line of 64 bytes has a 128-bit *lane* per plane: 112 positions, under a 16-bit count of the plane's
//! ones in the earlier lines of its *group*. Each group has a 64-bit total per plane.
//!
//! Space: 4.60 bits per position. Work: a rank reads one lane and one total, and takes two popcounts.

mod columns;
mod copy;
mod encode;
mod rank;
mod select;

pub(crate) use {encode::encode, rank::Ranks};

use crate::{
    Result,
    bits::Packed,
    labels::Symbols,
    store::{Reader, Words},
};

pub(crate) const POSITIONS_PER_LINE: u64 = 112;
/// As many lines as keep a count within 16 bits.
const LINES_PER_GROUP: u64 = 512;
/// A hint per this many edges costs 0.025 bits each, and leads to within a line or two of an origin.
const HINT_SHIFT: u32 = 10;

#[derive(Clone)]
pub(crate) struct Planes {
    pub symbols: Symbols,
    sources: u64,
    positions: u64,
    lines: Words,
    totals: Words,
    /// For every 2^10th in-edge, the first position of its origin.
    hints: Packed,
}

impl Planes {
    /// Queries take a byte for the label that `fold` gives.
    pub fn open(from: &mut Reader, fold: impl Fn(u8) -> u8) -> Result<Self> {
        let symbols = Symbols::open(from, 4, fold)?;
        let sources = from.number()?;
        let lines = from.array()?;
        let totals = from.array()?;
        let hints = Packed::open(from)?;
        let positions = sources.saturating_add(symbols.edge_count());
        let fits = lines.len() / 8 == positions / POSITIONS_PER_LINE + 1
            && totals.len() / 4 == (lines.len() / 8).div_ceil(LINES_PER_GROUP);
        from.require(fits, "the arrays do not match the counts")?;
        Ok(Self { symbols, sources, positions, lines, totals, hints })
    }

    pub fn size_bytes(&self) -> u64 {
        8 * self.lines.len()
    }

    #[inline(always)]
    pub fn source_count(&self) -> u64 {
        self.sources
    }

    #[inline(always)]
    pub fn position_count(&self) -> u64 {
        self.positions
    }

    /// For each symbol, a bit for each position of a line that it leaves, with noise above.
    #[inline(always)]
    pub fn of_line(&self, line: u64) -> [u128; 4] {
        [0, 1, 2, 3].map(|symbol| u128::from_le_bytes(*self.lines.chunk(4 * line + symbol)))
    }
}
