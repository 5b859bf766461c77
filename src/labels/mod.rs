//! The edge labels L with their frequencies C.
//!
//! Up to four [`symbols`] are the digits of one [`quad`] string. More go into a wavelet tree with four children per node,
//! shaped by Huffman's rule, whose nodes lie end to end in one such string. Each slot of a node
//! holds the shift from a rank in that string to a position in the child, and a leaf's shift
//! includes C, so a walk down the tree ends at
//!
//! ```text
//! C.sum(c) + L.rank(c, p)
//! ```
//!
//! Space: 2.29 bits per label and level; about `H0 / 2` levels on average, and at least one.

mod encode;
mod frequent;
mod quad;
mod symbols;
mod tree;

pub(crate) use {
    encode::encode,
    frequent::Frequent,
    symbols::{NO_SYMBOL, Symbols},
};

use crate::{
    Result,
    bits::{Cpu, partition_point},
    store::{Reader, Words},
};
use quad::Quads;
use tree::{LEAF, MAX_LEVELS};

/// The middle two of the step's four look-ups.
pub(crate) trait Follow {
    /// `C.sum(symbol) + L.rank(symbol, p)` at two positions in order, or any two equal numbers
    /// where those are equal.
    fn follow(&self, symbol: u32, position: u64, later: u64) -> (u64, u64);

    /// Prefetches what `follow` reads first at `position`.
    fn prefetch(&self, position: u64);
}

#[derive(Clone)]
pub(crate) struct Labels {
    pub symbols: Symbols,
    paths: Words,
    /// Per node and digit: the shift, then the child.
    slots: Words,
    root_shifts: [u64; 4],
    digits: Quads,
}

impl Labels {
    /// Queries take a byte for the label that `fold` gives.
    pub fn open(from: &mut Reader, fold: impl Fn(u8) -> u8) -> Result<Self> {
        let mut labels = Self {
            symbols: Symbols::open(from, NO_SYMBOL, fold)?,
            paths: from.array()?,
            slots: from.array()?,
            root_shifts: [0; 4],
            digits: Quads::open(from)?,
        };
        let fits = labels.paths.len() == labels.symbols.count()
            && labels.symbols.edge_count() < labels.digits.capacity();
        from.require(fits, "the arrays do not match the counts")?;
        labels.root_shifts = [0, 1, 2, 3].map(|digit| labels.slot(0, digit).0);
        Ok(labels)
    }

    /// The shift and the child in a node's slot for `digit`.
    #[inline(always)]
    fn slot(&self, node: u64, digit: u64) -> (u64, u64) {
        let (words, _) = self.slots.chunk::<16>(node.wrapping_mul(4) | digit).as_chunks();
        (u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1]))
    }

    /// L.rank: how many of the labels before `position` are `symbol`.
    #[inline(always)]
    pub fn rank(&self, symbol: u32, position: u64) -> u64 {
        let (start, end) = self.follow(symbol, 0, position);
        end.wrapping_sub(start)
    }

    /// The symbol at `position`, and `C.sum(symbol) + L.rank(symbol, position)`.
    #[inline(always)]
    pub fn get(&self, mut position: u64) -> (u32, u64) {
        let mut node = 0;
        for _ in 0..MAX_LEVELS {
            let digit = self.digits.get(position);
            let (shift, child) = self.slot(node, digit);
            (node, position) = (child, self.digits.rank(digit, position).wrapping_add(shift));
            if child & LEAF != 0 {
                break;
            }
        }
        (node as u32, position)
    }

    /// The inverse of [`get`](Self::get): the symbol of an in-edge, and its position.
    #[inline(always)]
    pub fn select(&self, cpu: impl Cpu, in_edge: u64) -> (u32, u64) {
        let symbol =
            partition_point(1, self.symbols.count(), |symbol| self.symbols.start(symbol) <= in_edge) - 1;
        let (whole_path, mut shifts) = (self.paths.get(symbol), [0; MAX_LEVELS]);
        let levels = whole_path.max(1).ilog2() as usize / 2;
        let digit = |level: usize| whole_path >> (2 * level) & 3;
        let mut node = 0;
        for (level, shift) in shifts[..levels].iter_mut().enumerate() {
            (*shift, node) = self.slot(node, digit(level));
        }
        let mut position = in_edge;
        for level in (0..levels).rev() {
            position = self.digits.select(cpu, digit(level), position.wrapping_sub(shifts[level]));
        }
        (symbol as u32, position)
    }

    /// The tree-free view, if there are at most four symbols.
    #[inline(always)]
    pub fn flat(&self) -> Option<Flat<'_>> {
        (self.symbols.count() <= 4).then_some(Flat(self))
    }
}

impl Follow for &Labels {
    #[inline(always)]
    fn follow(&self, symbol: u32, mut position: u64, mut later: u64) -> (u64, u64) {
        let (mut node, mut path) = (0, self.paths.get(symbol.into()));
        while path >= 4 && position != later {
            let (shift, child) = self.slot(node, path % 4);
            let ranks = self.digits.rank_pair(path % 4, position, later);
            (position, later) = (ranks.0.wrapping_add(shift), ranks.1.wrapping_add(shift));
            (node, path) = (child, path / 4);
        }
        (position, later)
    }

    #[inline(always)]
    fn prefetch(&self, position: u64) {
        self.digits.prefetch(position);
    }
}

/// Labels whose tree is a single node.
#[derive(Clone, Copy)]
pub(crate) struct Flat<'a>(&'a Labels);

impl Follow for Flat<'_> {
    #[inline(always)]
    fn follow(&self, symbol: u32, position: u64, later: u64) -> (u64, u64) {
        let digit = u64::from(symbol % 4);
        let shift = self.0.root_shifts[digit as usize];
        let ranks = self.0.digits.rank_pair(digit, position, later);
        (ranks.0.wrapping_add(shift), ranks.1.wrapping_add(shift))
    }

    #[inline(always)]
    fn prefetch(&self, position: u64) {
        self.0.digits.prefetch(position);
    }
}
