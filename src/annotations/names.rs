//! A list of names: of colours, sequences, vertices or labels.

use crate::{
    Result,
    bits::Packed,
    error::fail,
    store::{Reader, Words, Writer, memory::Grow},
};
use std::ffi::CStr;

/// Names end to end, while they are collected.
#[derive(Default)]
pub(crate) struct NameListBuilder {
    starts: Vec<u64>,
    text: Vec<u8>,
}

impl NameListBuilder {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Result<Self> {
        let mut list = Self::default();
        names.into_iter().try_for_each(|name| list.push(name))?;
        Ok(list)
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// `name` must hold no NUL.
    pub fn push(&mut self, name: &[u8]) -> Result<()> {
        self.starts.try_push(self.text.len() as u64)?;
        self.text.try_extend(name)?;
        self.text.try_push(0)
    }

    pub fn get(&self, index: usize) -> &[u8] {
        let end = self.starts.get(index + 1).map_or(self.text.len(), |&start| start as usize);
        &self.text[self.starts[index] as usize..end - 1]
    }

    /// Writes what [`NameList::open`] reads.
    pub fn write(mut self, out: &mut Writer) -> Result<()> {
        self.text.try_extend(&[0; 7][..self.text.len().wrapping_neg() % 8])?;
        Packed::encode(&self.starts, out)?;
        if self.text.is_empty() { out.array(&[]) } else { out.nested(&self.text) }
    }
}

pub(crate) struct NameList {
    starts: Packed,
    /// Each name ends in a NUL, so that C can be given it where it lies.
    text: Words,
}

impl NameList {
    pub fn open(from: &mut Reader) -> Result<Self> {
        let starts = Packed::open(from)?;
        Ok(Self { starts, text: from.array()? })
    }

    /// `owner` says whose names these are.
    pub fn get(&self, owner: &'static str, index: u64) -> Result<&CStr> {
        let rest = self.text.bytes().get(self.starts.get(index) as usize..).unwrap_or_default();
        let Ok(name) = CStr::from_bytes_until_nul(rest) else {
            fail!(Corrupt, "the graph is damaged: the name of {owner} {index} has no end")
        };
        Ok(name)
    }
}

/// What the file that a general graph was read from called its vertices and its labels.
pub(crate) struct GraphNames {
    pub vertices: NameList,
    /// 0 if each label is a byte that stands for itself.
    pub label_count: u64,
    pub labels: NameList,
}

impl GraphNames {
    pub fn encode(vertices: NameListBuilder, labels: NameListBuilder) -> Result<bytes::Bytes> {
        let mut out = Writer::default();
        vertices.write(&mut out)?;
        out.number(labels.len() as u64)?;
        labels.write(&mut out)?;
        Ok(out.finish())
    }

    pub fn open(from: &mut Reader) -> Result<Self> {
        let vertices = NameList::open(from)?;
        let label_count = from.number_up_to(from.bytes().len() as u64, "the number of labels")?;
        Ok(Self { vertices, label_count, labels: NameList::open(from)? })
    }
}
