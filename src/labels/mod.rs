//! The edge labels L with their frequencies C.
//!
//! The labels that occur are numbered in order; such a number is a *symbol*. Up to four symbols
//! are the digits of one [`quad`] string. More go into a wavelet tree with four children per node,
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
mod quad;
mod tree;
#[cfg(target_arch = "x86_64")]
mod vector;

pub(crate) use encode::encode;

use crate::{
    Result,
    bits::{Cpu, Packed, partition_point},
    store::{Reader, Words},
};
use quad::Quads;
use tree::{LEAF, MOST_LEVELS};

/// Stands for a label that no edge has.
pub(crate) const NO_SYMBOL: u32 = u32::MAX;

/// The middle two of the step's four look-ups.
pub(crate) trait Follow {
    /// `C.sum(symbol) + L.rank(symbol, p)` at two positions in order, or any two equal numbers
    /// where those are equal.
    fn follow(&self, symbol: u32, position: u64, later: u64) -> (u64, u64);

    /// Starts loading what `follow` reads first at `position`.
    fn prefetch(&self, position: u64);
}

#[derive(Clone)]
pub(crate) struct Labels {
    symbol_count: u64,
    alphabet: Packed,
    /// C.sum of each symbol, and then the number of labels.
    starts: Packed,
    paths: Words,
    /// Per node and digit: the shift, then the child.
    slots: Words,
    root_shifts: [u64; 4],
    digits: Quads,
    folded: [u8; 256],
    symbol_of_byte: [u32; 256],
}

impl Labels {
    /// Queries take a byte for the label that `fold` gives.
    pub fn open(from: &mut Reader, fold: impl Fn(u8) -> u8) -> Result<Self> {
        let mut labels = Self {
            symbol_count: from.number_up_to(NO_SYMBOL.into(), "the size of the alphabet")?,
            alphabet: Packed::open(from)?,
            starts: Packed::open(from)?,
            paths: from.array()?,
            slots: from.array()?,
            root_shifts: [0; 4],
            digits: Quads::open(from)?,
            folded: std::array::from_fn(|byte| fold(byte as u8)),
            symbol_of_byte: [NO_SYMBOL; 256],
        };
        let fits = labels.paths.len() == labels.symbol_count && labels.len() < labels.digits.capacity();
        from.require(fits, "the arrays do not match the counts")?;
        labels.root_shifts = [0, 1, 2, 3].map(|digit| labels.slot(0, digit).0);
        labels.symbol_of_byte = std::array::from_fn(|byte| labels.search_symbol(byte as u32));
        Ok(labels)
    }

    pub fn len(&self) -> u64 {
        self.starts.get(self.symbol_count)
    }

    pub fn symbol_count(&self) -> u64 {
        self.symbol_count
    }

    /// The number of symbols whose label is below `label`, and `label` with its case folded.
    fn locate(&self, label: u32) -> (u64, u64) {
        let label = self.folded.get(label as usize).map_or(label.into(), |&byte| byte.into());
        (partition_point(0, self.symbol_count, |symbol| self.alphabet.get(symbol) < label), label)
    }

    fn search_symbol(&self, label: u32) -> u32 {
        let (symbol, label) = self.locate(label);
        if symbol < self.symbol_count && self.alphabet.get(symbol) == label {
            symbol as u32
        } else {
            NO_SYMBOL
        }
    }

    /// The symbol of `label`, or [`NO_SYMBOL`].
    #[inline(always)]
    pub fn symbol(&self, label: u32) -> u32 {
        match self.symbol_of_byte.get(label as usize) {
            Some(&symbol) => symbol,
            None => self.search_symbol(label),
        }
    }

    #[inline(always)]
    pub fn label(&self, symbol: u32) -> u32 {
        self.alphabet.get(symbol.into()) as u32
    }

    /// C.sum: how many labels are smaller than `label`.
    pub fn count_below(&self, label: u32) -> u64 {
        self.starts.get(self.locate(label).0)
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
        for _ in 0..MOST_LEVELS {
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
        let symbol = partition_point(1, self.symbol_count, |symbol| self.starts.get(symbol) <= in_edge) - 1;
        let (whole_path, mut shifts) = (self.paths.get(symbol), [0; MOST_LEVELS]);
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
        (self.symbol_count <= 4).then_some(Flat(self))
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
