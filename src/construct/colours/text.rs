//! The coloured input, kept until there is a graph to look it up in.
//!
//! A *fragment* is a run of nucleotides with one set id. It is written as that set id, its length, and two bits a letter.

use crate::{
    Graph, Result,
    bits::append_packed,
    construct::varint,
    kmers::{Strands, reverse_complement},
    store::memory::{self, Grow},
};

/// About so many letters are looked up at a time, whose ids stay in the second-level cache.
const LETTERS: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(super) struct Fragment<'a> {
    pub set_id: u32,
    pub len: usize,
    pub packed: &'a [u8],
}

impl<'a> Fragment<'a> {
    /// Appends one of some letters, which are numbers from 0 to 3.
    #[inline]
    pub fn pack(set_id: u32, letters: &[u8], bytes: &mut Vec<u8>) -> Result<()> {
        varint::push(bytes, set_id.into())?;
        varint::push(bytes, letters.len() as u64)?;
        append_packed(letters, bytes)
    }

    pub fn write(self, bytes: &mut Vec<u8>) -> Result<()> {
        varint::push(bytes, self.set_id.into())?;
        varint::push(bytes, self.len as u64)?;
        bytes.try_extend(self.packed)
    }

    /// Takes one off the front of `bytes`, if there is a whole one.
    pub fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let set_id = varint::take(bytes)?.try_into().ok()?;
        let len = varint::take(bytes)? as usize;
        Some(Self { set_id, len, packed: bytes.split_off(..len.div_ceil(4))? })
    }

    pub fn all(mut bytes: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || Self::take(&mut bytes))
    }

    fn unpack(self, wanted: std::ops::Range<usize>, letters: &mut Vec<u8>) -> Result<()> {
        const FOURS: [[u8; 4]; 256] = {
            let mut fours = [[0; 4]; 256];
            let mut index = 0;
            while index < 1024 {
                fours[index / 4][index % 4] = b"ACGT"[(index / 4) >> (index % 4 * 2) & 3];
                index += 1;
            }
            fours
        };
        let first = letters.len();
        let bytes = &self.packed[wanted.start / 4..wanted.end.div_ceil(4)];
        letters.try_grow(4 * bytes.len())?;
        letters.extend(bytes.iter().flat_map(|&byte| FOURS[usize::from(byte)]));
        letters.drain(first..first + wanted.start % 4);
        letters.truncate(first + wanted.len());
        Ok(())
    }
}

/// Looks fragments up, many at a time. `visit` gets the set id and the oriented ids of each.
pub(super) struct Lookups<'a, V> {
    graph: &'a Graph,
    visit: V,
    letters: Vec<u8>,
    offsets: Vec<u64>,
    set_ids: Vec<u32>,
    oriented: Vec<u64>,
}

impl<'a, V: FnMut(u32, &[u64]) -> Result<()>> Lookups<'a, V> {
    pub fn new(graph: &'a Graph, visit: V) -> Self {
        Self {
            graph,
            visit,
            letters: Vec::new(),
            offsets: vec![0],
            set_ids: Vec::new(),
            oriented: Vec::new(),
        }
    }

    /// Takes some letters of a fragment and, if the graph has both strands, their reverse complement.
    pub fn add(&mut self, fragment: Fragment, wanted: std::ops::Range<usize>) -> Result<()> {
        let start = self.letters.len();
        fragment.unpack(wanted, &mut self.letters)?;
        self.end_sequence(fragment.set_id)?;
        if self.graph.kmer_strands()? == Strands::Both {
            let opposite = memory::collect(reverse_complement(&self.letters[start..]))?;
            self.letters.try_extend(&opposite)?;
            self.end_sequence(fragment.set_id)?;
        }
        if self.letters.len() >= LETTERS { self.flush() } else { Ok(()) }
    }

    fn end_sequence(&mut self, set_id: u32) -> Result<()> {
        self.offsets.try_push(self.letters.len() as u64)?;
        self.set_ids.try_push(set_id)
    }

    pub fn flush(&mut self) -> Result<()> {
        let k = self.graph.kmer_len()?;
        memory::resize(&mut self.oriented, self.graph.kmers_in(&self.offsets, self.letters.len())?, 0)?;
        self.graph.lookup_oriented(&self.letters, &self.offsets, &mut self.oriented)?;
        let mut rest = &self.oriented[..];
        for (&set_id, pair) in self.set_ids.iter().zip(self.offsets.windows(2)) {
            let own;
            (own, rest) = rest.split_at((pair[1] - pair[0]) as usize + 1 - k);
            (self.visit)(set_id, own)?;
        }
        self.letters.clear();
        self.offsets.truncate(1);
        self.set_ids.clear();
        Ok(())
    }
}
