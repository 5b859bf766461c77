//! The members of a gzip stream, one after another.
//!
//! flate2's own reader of several members cannot tell a bgzip file that was cut between two blocks
//! from a whole one, and refuses the padding that `gzip` itself accepts.

use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, Read};

pub(super) struct Members<R> {
    /// `None` at the end.
    member: Option<GzDecoder<R>>,
    is_empty: bool,
}

impl<R: BufRead> Members<R> {
    pub fn new(input: R) -> Self {
        Self { member: Some(GzDecoder::new(input)), is_empty: true }
    }
}

/// Skips zeros and line ends, and says whether anything follows.
fn has_more(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        match input.fill_buf()?.first() {
            Some(0 | b'\n' | b'\r') => input.consume(1),
            next => return Ok(next.is_some()),
        }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                self.is_empty &= len == 0;
                return Ok(len);
            }
            let goes_on = has_more(member.get_mut())?;
            let is_bgzip = member
                .header()
                .and_then(|header| header.extra())
                .is_some_and(|extra| extra.starts_with(b"BC"));
            if !goes_on && is_bgzip && !self.is_empty {
                return Err(io::Error::other("bgzip's empty last block is missing"));
            }
            self.member =
                self.member.take().filter(|_| goes_on).map(|done| GzDecoder::new(done.into_inner()));
            self.is_empty = true;
        }
        Ok(0)
    }
}
