//! The in-edges that have a number stored, such as that of a colour set: partial sums of zeros and ones, and those numbers.
//!
//! Space: 8 bits and a number for each mark, and 0.04 bits per edge.

use crate::{
    Encoding, Result, Sums,
    bits::{BitBuffer, Packed, PackedBuilder},
    store::{Reader, Writer},
    sums::{self, Favour, stream},
};
use bytes::Bytes;

/// Bounds the walks in a damaged graph.
const MAX_SPACING: u64 = 1 << 12;

pub(crate) struct Marks {
    /// Any k-mer leads to a marked one in fewer steps than this.
    pub spacing: u32,
    pub numbers: Packed,
    pub is_marked: Sums,
}

impl Marks {
    pub fn open(from: &mut Reader, edges: u64) -> Result<Self> {
        let spacing = from.number_up_to(MAX_SPACING, "the spacing")? as u32;
        let numbers = Packed::open(from)?;
        let is_marked = Sums::open(from.nested()?)?;
        from.require(is_marked.len() == edges, "it is for another number of edges")?;
        Ok(Self { spacing, numbers, is_marked })
    }
}

pub(crate) struct MarksBuilder {
    numbers: PackedBuilder,
    is_marked: BitBuffer,
}

impl MarksBuilder {
    pub fn new(edges: u64, marks: u64, largest: u64) -> Result<Self> {
        let numbers = PackedBuilder::new(marks, largest)?;
        let is_marked = BitBuffer::zeros(edges, 0)?;
        Ok(Self { numbers, is_marked })
    }

    /// In-edges must rise.
    pub fn push(&mut self, in_edge: u64, number: u64) {
        self.is_marked.set(in_edge);
        self.numbers.push(number);
    }

    pub fn finish(self, spacing: u32) -> Result<Bytes> {
        let mut out = Writer::default();
        out.number(spacing.into())?;
        self.numbers.write(&mut out)?;
        out.nested(&sums::encode(&stream::of_bits(&self.is_marked), Encoding::Auto, Favour::Sum)?)?;
        Ok(out.finish())
    }
}
