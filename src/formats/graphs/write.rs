//! Any graph as DOT.

use super::tokens::is_in_word;
use crate::{Error, Graph, Result};
use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

fn write_name(out: &mut impl Write, name: &[u8]) -> io::Result<()> {
    let is_number = name.iter().all(u8::is_ascii_digit);
    let is_word = name.iter().all(|&byte| is_in_word(byte) && byte != b'.')
        && !name.first().is_some_and(u8::is_ascii_digit);
    let is_keyword = KEYWORDS.iter().any(|keyword| name.eq_ignore_ascii_case(keyword.as_bytes()));
    if !name.is_empty() && (is_number || is_word) && !is_keyword {
        return out.write_all(name);
    }
    out.write_all(b"\"")?;
    for &byte in name {
        out.write_all(&[b'\\', byte][usize::from(!b"\"\\".contains(&byte))..])?;
    }
    out.write_all(b"\"")
}

impl Graph {
    fn write_vertex(&self, out: &mut impl Write, vertex: u64) -> io::Result<()> {
        match self.vertex_name(vertex)? {
            Some(name) => write_name(out, name),
            None => write!(out, "{vertex}"),
        }
    }

    fn write_statements(&self, out: &mut impl Write) -> io::Result<()> {
        // Letters and numbers together would be read back in another order.
        let symbols = self.all_symbols();
        let is_letter = |symbol| u8::try_from(symbols.label(symbol as u32)).is_ok_and(|byte| byte >= b' ');
        let has_names = matches!(self.vertex_name(0), Ok(Some(_)));
        let are_letters = has_names || (0..symbols.count()).all(is_letter);
        out.write_all(b"digraph {\n")?;
        for vertex in 0..self.vertex_count() {
            out.write_all(b"\t")?;
            self.write_vertex(out, vertex)?;
            writeln!(out, " [order={vertex}];")?;
        }
        for (origin, edge) in self.edges() {
            out.write_all(b"\t")?;
            self.write_vertex(out, origin)?;
            out.write_all(b" -> ")?;
            self.write_vertex(out, edge.vertex)?;
            out.write_all(b" [label=")?;
            match self.label_name_count() {
                0 if are_letters => write_name(out, &[edge.label as u8])?,
                0 => write!(out, "{}", edge.label)?,
                _ => write_name(out, self.label_name(edge.label)?)?,
            }
            out.write_all(b"];\n")?;
        }
        out.write_all(b"}\n")
    }

    /// Writes any graph as DOT: the vertices in Wheeler order, each with its number in the attribute `order`, and then the
    /// edges. A vertex without a name has that number for one. [`from_dot`](Self::from_dot) has an example.
    pub fn write_dot(&self, stream: impl Write) -> Result<()> {
        let mut out = BufWriter::new(stream);
        let written = self
            .write_statements(&mut out)
            .and_then(|()| out.into_inner().map_err(io::IntoInnerError::into_error));
        written.map(drop).map_err(Error::io("write", Path::new("the graph")))
    }
}
