//! Whether a table's vertices are distinct strings of k - 1 letters.
//!
//! A vertex spells the labels of the first edges that lead to it. Two edges with one label must enter one vertex exactly
//! if their origins end with the same k - 2 letters. Those origins are neighbours, so it is enough to know between which
//! neighbours that ending changes. One pass over the table finds that for one more letter. Work: O(k) per vertex.

use super::table::Table;
use crate::{Result, store::memory};

/// For each vertex, whether its last `len` letters differ from those of the one before. The first vertex's do.
fn changes(table: &Table, len: u32) -> Result<Vec<bool>> {
    let count = table.vertices.len();
    let mut changes = memory::filled(false, count.max(1))?;
    changes[0] = true;
    let mut longer = memory::copy_of(&changes)?;
    for _ in 0..len {
        let mut targets = table.starts;
        // A bit for each letter whose latest first edge left a vertex with another ending.
        let mut differ = 15;
        for (edges, &is_change) in table.vertices.iter().zip(&changes) {
            differ |= 15 * u8::from(is_change);
            let mut firsts = edges.firsts();
            while firsts != 0 {
                let letter = firsts.trailing_zeros() as usize % 4;
                longer[targets[letter]] = differ >> letter & 1 != 0;
                targets[letter] += 1;
                firsts &= firsts - 1;
            }
            differ &= !edges.firsts();
        }
        if longer == changes {
            break;
        }
        std::mem::swap(&mut changes, &mut longer);
    }
    Ok(changes)
}

pub(super) fn check_merges(table: &Table, k: u32) -> Result<()> {
    let mut differ = 15;
    for (vertex, (edges, is_change)) in table.vertices.iter().zip(changes(table, k - 2)?).enumerate() {
        differ |= 15 * u8::from(is_change);
        let wrong = edges.firsts() & !differ | edges.merging() & differ;
        if wrong != 0 {
            return Err(table.wrong_edge(vertex, wrong, |label| match label.is_ascii_uppercase() {
                true => {
                    format!("which must be in lower case: at k = {k}, an earlier edge enters the same vertex")
                }
                false => {
                    format!("which must be a capital: at k = {k}, no earlier edge enters the same vertex")
                }
            }));
        }
        differ &= !edges.firsts();
    }
    Ok(())
}
