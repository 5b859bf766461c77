//! A square matrix of distances, in PHYLIP's format with names of any length.

use super::show_writing;
use crate::{
    failure::{Result, fail},
    messages::{self, warning},
    output::{Output, Text},
};
use std::collections::HashSet;

/// PHYLIP itself takes just so many letters for the name.
const NAME_WIDTH: usize = 10;

/// The names as one word each, which can stand in a Newick tree.
pub fn names<'a>(names: impl Iterator<Item = &'a [u8]>) -> Result<Vec<Vec<u8>>> {
    let safe_byte = |&byte: &u8| if byte <= b' ' || b"()[]':;,\"".contains(&byte) { b'_' } else { byte };
    let mut safe_names = Vec::new();
    let mut seen = HashSet::new();
    let mut changed = Vec::new();
    for name in names {
        let safe = if name.is_empty() { vec![b'_'] } else { name.iter().map(safe_byte).collect() };
        if !seen.insert(safe.clone()) {
            fail!("two rows of the matrix would both be named '{}'; rename one", safe.escape_ascii());
        }
        if safe != name {
            changed.push(name);
        }
        safe_names.push(safe);
    }
    if let Some(first) = changed.first() {
        warning!(
            "a tree cannot have the name '{}', so it gets _ for its spaces and marks ({} in all)",
            first.escape_ascii(),
            changed.len()
        );
    }
    Ok(safe_names)
}

/// One substitution in a bacterium's genome shows only in the seventh decimal.
pub fn print(names: &[Vec<u8>], distances: &[f64], output: &mut Output) -> Result<()> {
    output.put(format!("{}\n", names.len()))?;
    let mut line = Text::default();
    for (number, (name, row)) in names.iter().zip(distances.chunks(names.len())).enumerate() {
        show_writing(output, number, names.len());
        line.append(name);
        line.append(&[b' '; NAME_WIDTH][name.len().min(NAME_WIDTH)..]);
        row.iter().for_each(|distance| line.append(format!(" {distance:.9}").as_bytes()));
        line.append(b"\n");
        output.put_text(&mut line)?;
    }
    messages::clear_progress();
    Ok(())
}
