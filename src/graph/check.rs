//! Whether three arrays describe a Wheeler graph.
//!
//! Given equally many of each degree, they do exactly when both degree sequences add up to the number of labels, the
//! zeros of the in-degrees all come first, and no vertex's in-edges straddle two labels.

use crate::{
    Result,
    error::fail,
    sums::{Alphabet, stream::Stream},
};

/// A label as a message shows it.
pub(crate) fn show_label(label: u64) -> String {
    match u8::try_from(label) {
        Ok(byte) if byte.is_ascii_graphic() => format!("'{}'", char::from(byte)),
        _ => label.to_string(),
    }
}

pub(super) fn check_totals(out_degrees: &dyn Stream, in_degrees: &dyn Stream, edges: u64) -> Result<()> {
    check_total("out_degrees", out_degrees, edges)?;
    check_total("in_degrees", in_degrees, edges)
}

/// The other two conditions, once the totals are known to be right.
pub(super) fn check_targets(in_degrees: &dyn Stream, alphabet: &Alphabet) -> Result<()> {
    // `left` counts the edges that the current label has yet to deliver.
    let (mut symbols_begun, mut left) = (0, 0);
    // Takes in some vertices of one degree, which must be 1 if they are several.
    let mut enter = |vertices: std::ops::Range<u64>, degree: u32| {
        let (vertex, mut entering) = (vertices.start, (vertices.end - vertices.start) * u64::from(degree));
        if degree == 0 && symbols_begun > 0 {
            fail!(NotWheeler, "in_degrees[{vertex}] is 0, but vertices without in-edges must come first");
        }
        while entering > left {
            if degree > 1 && left > 0 {
                let [this, next] =
                    [symbols_begun - 1, symbols_begun].map(|symbol| show_label(alphabet.values[symbol]));
                fail!(
                    NotWheeler,
                    "in_degrees[{vertex}] is {degree}, which gives that vertex in-edges labelled both {this} and {next}"
                );
            }
            entering -= left;
            left = alphabet.frequencies[symbols_begun];
            symbols_begun += 1;
        }
        left -= entering;
        Ok::<_, crate::Error>(())
    };
    let mut entered = 0;
    in_degrees.each_unusual(1, |vertex, degree| {
        enter(entered..vertex, 1)?;
        entered = vertex + 1;
        enter(vertex..entered, degree)
    })?;
    Ok(())
}

fn check_total(name: &str, degrees: &dyn Stream, edges: u64) -> Result<()> {
    let (mut vertex, mut total) = (0, 0);
    degrees.replay(&mut |piece| {
        let after = total + piece.iter().map(|&degree| u64::from(degree)).sum::<u64>();
        if after <= edges {
            (vertex, total) = (vertex + piece.len(), after);
            return Ok(());
        }
        let passing = piece.iter().take_while(|&&degree| {
            total += u64::from(degree);
            total <= edges
        });
        let vertex = vertex + passing.count();
        fail!(
            NotWheeler,
            "{name}[{vertex}] brings the sum of {name} to {total}, but there are {edges} labels"
        )
    })?;
    if total < edges {
        fail!(NotWheeler, "{name} adds up to {total}, but there are {edges} labels");
    }
    Ok(())
}
