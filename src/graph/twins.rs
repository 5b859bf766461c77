//! In a canonical graph, the vertices whose reverse complement is a vertex too. Only through such a
//! *twin* does a k-mer have a neighbour that is stored on the other strand.
//!
//! They are a sorted list. Each has the index of its twin, above a bit for the first letter of each
//! k-mer that enters it. Space: about 50 bits each.

use crate::{
    Result,
    bits::{Packed, SortedInts},
    store::{Reader, Writer, memory},
};
use bytes::Bytes;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Twin {
    pub vertex: u64,
    /// A bit for each of A, C, G and T that starts a k-mer into it.
    pub first_letters: u8,
}

#[derive(Clone)]
pub(crate) struct Twins {
    len: u64,
    vertices: SortedInts,
    entries: Packed,
}

impl Twins {
    /// Takes each vertex once, in order, with its twin's number.
    pub fn encode(pairs: &[(Twin, u64)]) -> Result<Bytes> {
        let vertices = memory::collect(pairs.iter().map(|(own, _)| own.vertex))?;
        let entry = |&(own, twin): &(Twin, u64)| {
            (vertices.partition_point(|&vertex| vertex < twin) as u64) << 4 | u64::from(own.first_letters)
        };
        let mut out = Writer::default();
        out.number(pairs.len() as u64)?;
        SortedInts::encode(&vertices, pairs.len() as u64 / 2, &mut out)?;
        Packed::encode(&memory::collect(pairs.iter().map(entry))?, &mut out)?;
        Ok(out.finish())
    }

    pub(super) fn open(from: &mut Reader) -> Result<Self> {
        let len = from.number_up_to(2 * from.bytes().len() as u64, "the number of twins")?;
        Ok(Self { len, vertices: SortedInts::open(from)?, entries: Packed::open(from)? })
    }

    #[inline]
    pub fn of(&self, vertex: u64) -> Option<Twin> {
        let index = self.vertices.count_below(vertex);
        (index < self.len && self.vertices.get(index) == vertex).then(|| {
            let twin = self.entries.get(index) >> 4;
            Twin { vertex: self.vertices.get(twin), first_letters: self.entries.get(twin) as u8 & 15 }
        })
    }

    /// Whether any vertex from `start` up to `end` has a twin.
    #[inline]
    pub fn any_within(&self, start: u64, end: u64) -> bool {
        self.vertices.count_below(start) != self.vertices.count_below(end)
    }
}
