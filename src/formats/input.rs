//! A named source of bytes, whose start can be looked at before it is decided how to read it.

use crate::{
    Error, Graph, LoadOptions, Result,
    store::{self, Source},
};
use std::{
    fs::File,
    io::{self, BufRead, Read},
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

const STANDARD_INPUT: &str = "standard input";

/// A file, a pipe or any other reader, with the name that errors give it.
///
/// It becomes a graph by [`load`](Self::load), records by [`Records`](crate::Records), or a part of a build by
/// [`Builder::add_from`](crate::Builder::add_from).
///
/// ```
/// use wheeler::{Input, Records};
///
/// let mut input = Input::new("memory", &b">read\nGATTACA\n"[..]);
/// assert!(!input.is_index()?);
/// assert_eq!(Records::new(input)?.into_iter().count(), 1);
/// # Ok::<(), wheeler::Error>(())
/// ```
pub struct Input {
    name: PathBuf,
    source: Source,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::new(STANDARD_INPUT, io::stdin()));
        }
        Ok(Self { name: path.to_owned(), source: Source::open(path)? })
    }

    /// Takes any reader. It need not be buffered.
    pub fn new(name: impl Into<PathBuf>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), source: Source::Stream(Box::new(reader)) }
    }

    /// The name that errors give it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    pub(super) fn is_standard_input(&self) -> bool {
        matches!(self.source, Source::Stream(_)) && self.name == Path::new(STANDARD_INPUT)
    }

    /// Whether it starts as a saved index does. Nothing is used up, even of a pipe.
    pub fn is_index(&mut self) -> Result<bool> {
        let head = self.peek(store::MAGIC.len()).map_err(Error::io("read", &self.name))?;
        Ok(head == store::MAGIC)
    }

    fn peek(&mut self, len: usize) -> io::Result<Vec<u8>> {
        match &mut self.source {
            Source::File(file) => peek_at_file(file, len),
            Source::Stream(stream) => {
                let mut head = Vec::new();
                stream.by_ref().take(len as u64).read_to_end(&mut head)?;
                let mut rest = std::mem::replace(stream, Box::new(io::empty()));
                // A terminal that has ended would wait for more.
                if head.len() < len {
                    rest = Box::new(io::empty());
                }
                *stream = Box::new(io::Cursor::new(head.clone()).chain(rest));
                Ok(head)
            }
        }
    }

    /// Opens it as a saved graph. Only a regular file can be mapped; any other input is read into memory.
    pub fn load(self, options: LoadOptions) -> Result<Graph> {
        store::load(self.source, &self.name, options)
    }

    /// Its bytes without their compression, if they have any of those that [`Records`](crate::Records) reads.
    ///
    /// ```
    /// let unpacked = wheeler::Input::open("examples_c/data/lambda.fa.gz")?.unpack()?;
    /// assert!(std::io::read_to_string(unpacked)?.starts_with('>'));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unpack(self) -> Result<impl BufRead + Send + use<>> {
        super::reader::unpack(self)
    }

    pub(crate) fn into_parts(self) -> (PathBuf, impl Read + Send) {
        (self.name, self.source)
    }
}

fn peek_at_file(file: &File, len: usize) -> io::Result<Vec<u8>> {
    let mut head = vec![0; len];
    let len = file.read_at(&mut head, 0)?;
    head.truncate(len);
    Ok(head)
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
