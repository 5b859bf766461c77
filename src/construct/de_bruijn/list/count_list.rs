//! The counts of k-mers in order, on their way to being encoded.
//!
//! Each is a varint. But most of a genome's are 1, so a run of those is a zero and then its length.

use crate::{
    Result,
    construct::{
        spool::{Blob, BlobWriter, Spool},
        varint,
    },
    sums::stream::{PIECE, Sink},
};

#[derive(Default)]
pub(in crate::construct) struct CountWriter {
    out: BlobWriter,
    /// Not written yet.
    ones: u64,
}

impl CountWriter {
    /// `count` must not be 0.
    #[inline(always)]
    pub fn push(&mut self, count: u32, spool: &Spool) -> Result<()> {
        if count == 1 {
            self.ones += 1;
            return Ok(());
        }
        self.write_ones(spool)?;
        varint::push(self.out.record(spool)?, count.into())
    }

    #[inline(always)]
    pub fn push_run(&mut self, count: u32, times: u64, spool: &Spool) -> Result<()> {
        if count == 1 {
            self.ones += times;
            return Ok(());
        }
        (0..times).try_for_each(|_| self.push(count, spool))
    }

    #[inline]
    fn write_ones(&mut self, spool: &Spool) -> Result<()> {
        match std::mem::take(&mut self.ones) {
            0 => Ok(()),
            1 => varint::push(self.out.record(spool)?, 1),
            len => {
                let record = self.out.record(spool)?;
                varint::push(record, 0)?;
                varint::push(record, len)
            }
        }
    }

    pub fn finish(mut self, spool: &Spool) -> Result<Vec<Blob>> {
        self.write_ones(spool)?;
        self.out.finish(spool)
    }
}

/// Takes a count off the front of a blob's bytes, and how often it comes.
#[inline(always)]
pub(in crate::construct) fn take_run(bytes: &mut &[u8]) -> Option<(u32, u64)> {
    match varint::take(bytes)? {
        0 => Some((1, varint::take(bytes)?)),
        count => Some((count as u32, 1)),
    }
}

/// Hands all the counts to `sink`.
pub(in crate::construct) fn replay(blobs: &[Blob], spool: &Spool, sink: Sink) -> Result<()> {
    // Runs of ones need only be passed over.
    let mut piece = [1; PIECE];
    let mut filled = 0;
    spool.read(blobs, |mut bytes| {
        while let Some((count, len)) = take_run(&mut bytes) {
            piece[filled] = count;
            filled += len as usize;
            while filled >= PIECE {
                sink(&piece)?;
                piece.fill(1);
                filled -= PIECE;
            }
        }
        Ok(())
    })?;
    sink(&piece[..filled])
}
