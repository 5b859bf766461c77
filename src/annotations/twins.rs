//! In a canonical graph, the vertices whose reverse complement is a vertex too. Only through such a
//! *twin* does a k-mer have a neighbour that is stored on the other strand.
//!
//! They are a sorted list, cut into buckets by their high bits. An entry has a vertex's low bits, its
//! twin's index, and a bit for the first letter of each k-mer that enters it. Space: about 36 bits each.

use crate::{
    Result,
    bits::{Packed, gallop, low_bits, partition_point, width_of},
    coordinates::Vertex,
    store::{Reader, Writer, memory},
};
use bytes::Bytes;
use std::ops::Range;

/// About so many share a bucket, whose pointer is as large as half an entry.
const PER_BUCKET: u64 = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Twin {
    pub vertex: Vertex,
    /// A bit for each of A, C, G and T that starts a k-mer into it.
    pub first_letters: u8,
}

#[derive(Clone)]
pub(crate) struct Twins {
    shift: u32,
    buckets: u64,
    /// The entries before each bucket, and then all.
    firsts: Packed,
    lows: Packed,
    /// The twin's index, above the first letters.
    links: Packed,
}

impl Twins {
    /// Takes each vertex once, in order, with its twin's number.
    pub fn encode(pairs: &[(Twin, u64)], vertices: u64) -> Result<Bytes> {
        // A few hundred buckets cost nothing, and most of them are then empty. With no twin at all their
        // pointers would take no bits, and `open` allows only as many as the section has bits for.
        let wanted =
            if pairs.is_empty() { 1 } else { pairs.len() as u64 / PER_BUCKET + vertices / (1 << 14) + 1 };
        let shift = width_of(vertices / wanted);
        let buckets = (vertices >> shift) + 1;
        let index = |vertex| pairs.partition_point(|(own, _)| own.vertex.0 < vertex) as u64;
        let mut out = Writer::default();
        out.number(shift.into())?;
        out.number(buckets)?;
        Packed::encode(
            &memory::collect((0..buckets as usize + 1).map(|bucket| index((bucket as u64) << shift)))?,
            &mut out,
        )?;
        Packed::encode(
            &memory::collect(pairs.iter().map(|(own, _)| own.vertex.0 & low_bits(shift)))?,
            &mut out,
        )?;
        let links = pairs.iter().map(|&(own, twin)| index(twin) << 4 | u64::from(own.first_letters));
        Packed::encode(&memory::collect(links)?, &mut out)?;
        Ok(out.finish())
    }

    pub(crate) fn open(from: &mut Reader) -> Result<Self> {
        Ok(Self {
            shift: from.number_up_to(63, "a bucket shift")? as u32,
            buckets: from.number_up_to(8 * from.bytes().len() as u64, "the number of buckets")?,
            firsts: Packed::open(from)?,
            lows: Packed::open(from)?,
            links: Packed::open(from)?,
        })
    }

    /// How many lie before `vertex`, and whether it is one.
    #[inline(always)]
    fn locate(&self, vertex: u64) -> (u64, bool) {
        let (bucket, low) = (vertex >> self.shift, vertex & low_bits(self.shift));
        let end = self.firsts.get(bucket + 1);
        let index = partition_point(self.firsts.get(bucket), end, |index| self.lows.get(index) < low);
        (index, index < end && self.lows.get(index) == low)
    }

    /// Prefetches what [`of`](Self::of) reads first.
    #[inline(always)]
    pub fn prefetch(&self, Vertex(vertex): Vertex) {
        self.firsts.prefetch(vertex >> self.shift);
    }

    #[inline(always)]
    pub fn of(&self, Vertex(vertex): Vertex) -> Option<Twin> {
        let (index, is_one) = self.locate(vertex);
        is_one.then(|| self.entry(self.links.get(index) >> 4))
    }

    /// Twins are spread much as all vertices are, so an even spread is a good guess at the bucket.
    fn entry(&self, index: u64) -> Twin {
        let guess = index.wrapping_mul(self.buckets) / self.firsts.get(self.buckets).max(1);
        let bucket = gallop(0, self.buckets, guess, |bucket| self.firsts.get(bucket + 1) <= index);
        Twin {
            vertex: Vertex(bucket << self.shift | self.lows.get(index)),
            first_letters: self.links.get(index) as u8 & 15,
        }
    }

    /// Those of `vertices` that have a twin, in order.
    pub fn within(&self, vertices: Range<u64>) -> impl Iterator<Item = Vertex> {
        let indexes = self.locate(vertices.start).0..self.locate(vertices.end).0;
        let max = vertices.end.saturating_sub(vertices.start) as usize;
        indexes
            .take(max)
            .map(|index| self.entry(index).vertex)
            .filter(move |vertex| vertices.contains(&vertex.0))
    }
}
