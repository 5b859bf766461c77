//! An edge per line: its origin, its target and its label.

use super::{NamedEdges, broken};
use crate::{Result, error::counted, store::memory::Grow};
use std::path::Path;

/// What the first two fields of a line of column names may be.
const COLUMN_NAMES: [[&str; 2]; 3] = [["from", "to"], ["source", "target"], ["origin", "target"]];

/// Tabs part the fields if the line has any, or else spaces and commas.
fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let separators: &[u8] = if line.contains(&b'\t') { b"\t" } else { b" ," };
    line.split(|byte| separators.contains(byte)).filter(|field| !field.is_empty())
}

pub(super) fn parse(text: &[u8], file: &Path) -> Result<NamedEdges> {
    let mut graph = NamedEdges::default();
    for (number, line) in (1..).zip(text.split(|&byte| byte == b'\n')) {
        let line = line.trim_ascii();
        if line.is_empty() || line.starts_with(b"#") {
            continue;
        }
        let mut own = fields(line);
        let [Some(from), Some(to), Some(label), None] = [(); 4].map(|()| own.next()) else {
            let count = counted(fields(line).count() as u64, "field");
            let cause = format!(
                "the line has {count}, but an edge has its origin, its target and its label; DOT starts with 'digraph'"
            );
            return Err(broken(file, number, cause));
        };
        let is_named = |names: &[&str; 2]| {
            from.eq_ignore_ascii_case(names[0].as_bytes()) && to.eq_ignore_ascii_case(names[1].as_bytes())
        };
        if graph.edges.is_empty() && COLUMN_NAMES.iter().any(is_named) {
            continue;
        }
        let edge = [graph.vertices.number(from)?, graph.vertices.number(to)?, graph.labels.number(label)?];
        graph.edges.try_push(edge)?;
    }
    Ok(graph)
}
