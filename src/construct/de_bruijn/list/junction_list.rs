//! The real vertices of a partition that are not plain, with their letters, for a canonical build.
//!
//! A record is the vertex's number in the partition as a varint, a byte for its edges, and its letters.

use crate::{
    Result,
    bits::append_packed,
    construct::{
        job::Job,
        spool::{Blob, BlobWriter, Spool},
        varint,
    },
    store::memory::Grow,
};

/// A vertex's letters at two bits each, the first lowest.
#[derive(Clone, Copy)]
pub(in crate::construct) struct Spelling<'a>(pub &'a [u8]);

impl Spelling<'_> {
    #[inline(always)]
    pub fn letter(self, index: usize) -> u8 {
        self.0[index / 4] >> (index % 4 * 2) & 3
    }
}

pub(in crate::construct) struct Record<'a> {
    pub vertex: u64,
    /// A bit for the first letter of each k-mer that enters, above one for the last of each that leaves.
    pub edges: u8,
    pub spelling: Spelling<'a>,
}

/// Those of one blob.
pub(in crate::construct) struct Records<'a> {
    bytes: &'a [u8],
    k: usize,
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    #[inline]
    fn next(&mut self) -> Option<Record<'a>> {
        let vertex = varint::take(&mut self.bytes)?;
        let edges = *self.bytes.split_off_first()?;
        let letters = self.bytes.split_off(..(self.k - 1).div_ceil(4))?;
        Some(Record { vertex, edges, spelling: Spelling(letters) })
    }
}

pub(in crate::construct) struct JunctionList {
    pub count: usize,
    /// Of any kind, in the partition.
    pub vertex_count: u64,
    blobs: Vec<Blob>,
}

impl JunctionList {
    pub fn read(&self, k: usize, job: &Job, mut visit: impl FnMut(Records) -> Result<()>) -> Result<()> {
        job.spool.read(&self.blobs, |bytes| visit(Records { bytes, k }))
    }
}

#[derive(Default)]
pub(in crate::construct) struct JunctionWriter {
    count: usize,
    records: BlobWriter,
}

impl JunctionWriter {
    pub fn push(&mut self, vertex: u64, edges: u8, letters: &[u8], spool: &Spool) -> Result<()> {
        self.count += 1;
        let record = self.records.record(spool)?;
        varint::push(record, vertex)?;
        record.try_push(edges)?;
        append_packed(letters, record)
    }

    pub fn finish(self, vertex_count: u64, spool: &Spool) -> Result<JunctionList> {
        Ok(JunctionList { count: self.count, vertex_count, blobs: self.records.finish(spool)? })
    }
}
