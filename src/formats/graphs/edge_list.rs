//! An edge per line: its origin, its target and its label. A first line may name those columns, among others and in any order.

use super::{NamedEdges, broken};
use crate::{
    Result,
    error::counted,
    formats::cells::{MAX_LINE_BYTES, cells, columns_called, numbered_lines},
    store::memory::Grow,
};
use std::path::Path;

const COLUMN_NAMES: [&[&str]; 3] =
    [&["from", "source", "origin", "src"], &["to", "target", "dst"], &["label"]];

/// Without the empty cells at its end, which a spreadsheet may add.
fn fields(line: &[u8], separator: u8) -> Vec<Vec<u8>> {
    let mut all = cells(line, separator);
    while all.pop_if(|cell| cell.is_empty()).is_some() {}
    all
}

/// The columns of the origin, the target and the label, if a row names them. Of just three, it need only name the label or both
/// of the others.
fn named_columns(row: &[Vec<u8>]) -> Option<[usize; 3]> {
    match COLUMN_NAMES.map(|names| columns_called(row, names).first().copied()) {
        [Some(from), Some(to), Some(label)] => Some([from, to, label]),
        _ if row.len() != 3 => None,
        [Some(from), Some(to), None] => Some([from, to, 3 - from - to]),
        [Some(from), None, Some(label)] => Some([from, 3 - from - label, label]),
        [None, Some(to), Some(label)] => Some([3 - to - label, to, label]),
        [_, _, label] => label.map(|label| [usize::from(label == 0), 2 - usize::from(label == 2), label]),
    }
}

pub(super) fn parse(text: &[u8], file: &Path) -> Result<NamedEdges> {
    if let Some((number, _)) = numbered_lines(text).find(|(_, line)| line.len() > MAX_LINE_BYTES) {
        let cause = format!(
            "the line has over {MAX_LINE_BYTES} bytes, which is too long for an edge; DOT starts with 'digraph'"
        );
        return Err(broken(file, number, cause));
    }
    let mut graph = NamedEdges::default();
    let mut lines =
        numbered_lines(text).filter(|(_, line)| !line.trim_ascii_start().starts_with(b"#")).peekable();
    let Some(&(_, first)) = lines.peek() else { return Ok(graph) };
    let is_enough = |&separator: &u8| fields(first, separator).len() >= 3;
    let separator = b"\t,; "
        .iter()
        .copied()
        .find(is_enough)
        .or(first.iter().copied().find(|byte| b"\t,;".contains(byte)))
        .unwrap_or(b' ');
    let first = fields(first, separator);
    let named = named_columns(&first);
    let (columns, max_fields) = named.map_or(([0, 1, 2], 3), |columns| (columns, first.len()));
    for (number, line) in lines.skip(named.is_some().into()) {
        let row = fields(line, separator);
        if row.is_empty() {
            continue;
        }
        let own =
            columns.map(|column| row.get(column).filter(|cell| !cell.is_empty() && row.len() <= max_fields));
        let [Some(from), Some(to), Some(label)] = own else {
            let count = counted(row.iter().filter(|cell| !cell.is_empty()).count() as u64, "field");
            let cause = format!(
                "the line has {count}, but an edge has its origin, its target and its label; with more columns, the first \
                 line must call those from, to and label; DOT starts with 'digraph'"
            );
            return Err(broken(file, number, cause));
        };
        let edge = [graph.vertices.number(from)?, graph.vertices.number(to)?, graph.labels.number(label)?];
        graph.edges.try_push(edge)?;
    }
    Ok(graph)
}
