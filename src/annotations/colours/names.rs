//! Each colour's name, and how many k-mers have it.

use crate::{
    Result,
    annotations::{NameList, NameListBuilder},
    bits::Packed,
    store::{Reader, Writer},
};
use bytes::Bytes;
use std::ffi::CStr;

pub(crate) const MAX_COLOURS: u32 = 1 << 24;

pub(crate) struct Names {
    count: u32,
    kmers: Packed,
    list: NameList,
}

impl Names {
    /// `kmers` has an entry for each name.
    pub fn encode<'a>(names: impl Iterator<Item = &'a [u8]>, kmers: &[u64]) -> Result<Bytes> {
        let mut out = Writer::default();
        out.number(kmers.len() as u64)?;
        Packed::encode(kmers, &mut out)?;
        NameListBuilder::of(names)?.write(&mut out)?;
        Ok(out.finish())
    }

    pub(super) fn open(from: &mut Reader) -> Result<Self> {
        let max = (from.bytes().len() as u64).min(MAX_COLOURS.into());
        let count = from.number_up_to(max, "the number of colours")? as u32;
        from.require(count > 0, "it has no colour")?;
        let kmers = Packed::open(from)?;
        Ok(Self { count, kmers, list: NameList::open(from)? })
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn name(&self, colour: u32) -> Result<&CStr> {
        self.list.get("colour", colour.into())
    }

    pub fn kmer_count(&self, colour: u32) -> u64 {
        self.kmers.get(colour.into())
    }
}
