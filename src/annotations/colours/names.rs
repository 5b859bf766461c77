//! Each colour's name, and how many k-mers have it.

use crate::{
    Result,
    bits::Packed,
    error::fail,
    store::{
        Reader, Words, Writer,
        memory::{self, Grow},
    },
};
use bytes::Bytes;
use std::ffi::CStr;

pub(crate) const MAX_COLOURS: u32 = 1 << 24;

pub(crate) struct Names {
    count: u32,
    kmers: Packed,
    starts: Packed,
    /// Each name ends in a NUL, so that C can be given it where it lies.
    text: Words,
}

impl Names {
    /// `kmers` has an entry for each name.
    pub fn encode<'a>(names: impl Iterator<Item = &'a [u8]>, kmers: &[u64]) -> Result<Bytes> {
        let mut starts = memory::with_capacity(kmers.len())?;
        let mut text = Vec::new();
        for name in names {
            starts.push(text.len() as u64);
            text.try_extend(name)?;
            text.try_push(0)?;
        }
        text.try_extend(&[0; 7][..text.len().wrapping_neg() % 8])?;
        let mut out = Writer::default();
        out.number(kmers.len() as u64)?;
        Packed::encode(kmers, &mut out)?;
        Packed::encode(&starts, &mut out)?;
        out.nested(&text)?;
        Ok(out.finish())
    }

    pub(super) fn open(from: &mut Reader) -> Result<Self> {
        let max = (from.bytes().len() as u64).min(MAX_COLOURS.into());
        let count = from.number_up_to(max, "the number of colours")? as u32;
        from.require(count > 0, "it has no colour")?;
        let kmers = Packed::open(from)?;
        let starts = Packed::open(from)?;
        let text = from.array()?;
        Ok(Self { count, kmers, starts, text })
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn name(&self, colour: u32) -> Result<&CStr> {
        let rest = self.text.bytes().get(self.starts.get(colour.into()) as usize..).unwrap_or_default();
        let Ok(name) = CStr::from_bytes_until_nul(rest) else {
            fail!(Corrupt, "the graph is damaged: the name of colour {colour} has no end")
        };
        Ok(name)
    }

    pub fn kmer_count(&self, colour: u32) -> u64 {
        self.kmers.get(colour.into())
    }
}
