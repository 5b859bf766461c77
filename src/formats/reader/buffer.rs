//! A buffered stream that can be looked into further than its next byte.

use crate::{Result, store::memory::Grow};
use std::io::{self, BufRead, Read};

/// Also how far one can look ahead.
pub(super) const CAPACITY: usize = 1 << 16;

pub(in crate::formats) struct Buffer {
    /// `None` once it has ended: a terminal would wait for more.
    input: Option<Box<dyn Read + Send>>,
    bytes: Box<[u8]>,
    start: usize,
    end: usize,
    /// Where keeping began, or 0 once the bytes have been moved; and what was moved out since.
    kept_from: Option<usize>,
    kept: Vec<u8>,
}

impl Buffer {
    pub fn new(input: impl Read + Send + 'static) -> Self {
        Self {
            input: Some(Box::new(input)),
            bytes: vec![0; CAPACITY].into(),
            start: 0,
            end: 0,
            kept_from: None,
            kept: Vec::new(),
        }
    }

    /// What has been read and not consumed.
    #[inline]
    pub fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// At least `count` bytes, however slowly a pipe gives them, unless that is beyond the end or
    /// the capacity.
    #[inline]
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        if self.end - self.start < count {
            self.fill(count.min(CAPACITY))?;
        }
        Ok(self.held())
    }

    /// Keeps what is consumed from here on, and nothing else.
    #[inline]
    pub fn start_keeping(&mut self) {
        self.kept.clear();
        self.kept_from = Some(self.start);
    }

    /// Replaces `text` by that.
    pub fn stop_keeping(&mut self, text: &mut Vec<u8>) -> Result<()> {
        let from = self.kept_from.take().unwrap_or(self.start);
        std::mem::swap(&mut self.kept, text);
        text.try_extend(&self.bytes[from..self.start])
    }

    #[cold]
    fn fill(&mut self, count: usize) -> io::Result<()> {
        if let Some(from) = &mut self.kept_from {
            self.kept.try_extend(&self.bytes[std::mem::take(from)..self.start]).map_err(io::Error::other)?;
        }
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        while self.end < count
            && let Some(input) = &mut self.input
        {
            match input.read(&mut self.bytes[self.end..]) {
                Ok(0) => self.input = None,
                Ok(len) => self.end += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Read for Buffer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl BufRead for Buffer {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}
