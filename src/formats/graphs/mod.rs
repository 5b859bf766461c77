//! Labelled graphs as text: DOT and edge lists in, and DOT out.

mod dot;
mod edge_list;
mod tokens;
mod write;

use super::Input;
use crate::{Error, Result, annotations::NameListBuilder, store::memory};
use std::{collections::HashMap, path::Path};

/// Names, numbered as they first come.
#[derive(Default)]
pub(crate) struct Numbering {
    pub names: NameListBuilder,
    numbers: HashMap<Vec<u8>, usize>,
}

impl Numbering {
    fn number(&mut self, name: &[u8]) -> Result<usize> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        let number = self.names.len();
        self.names.push(name)?;
        memory::entry(&mut self.numbers, memory::copy_of(name)?)?.or_insert(number);
        Ok(number)
    }
}

/// A graph as a file has it.
#[derive(Default)]
pub(crate) struct NamedEdges {
    pub vertices: Numbering,
    pub labels: Numbering,
    /// Each one's origin, target and label.
    pub edges: Vec<[usize; 3]>,
}

/// The error for a line of a file.
fn broken(file: &Path, line: u64, cause: impl Into<String>) -> Error {
    Error::Parse { file: file.display().to_string(), line, cause: cause.into() }
}

impl NamedEdges {
    /// Reads DOT or an edge list, compressed or not.
    pub fn read(input: Input) -> Result<Self> {
        let file = &input.name().to_owned();
        let not_text = |line| broken(file, line, "a NUL byte: this is neither DOT nor an edge list");
        let text = input.read_up_to_nul()?.map_err(not_text)?;
        let text = text.strip_prefix(super::reader::UTF8_MARK).unwrap_or(&text);
        if dot::is_dot(text) { dot::parse(text, file) } else { edge_list::parse(text, file) }
    }
}
