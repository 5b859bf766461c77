//! Whether three arrays describe a Wheeler graph.

use crate::{Result, error::fail, sums::Alphabet};

/// A label as a message shows it.
pub(crate) fn show_label(label: u64) -> String {
    match u8::try_from(label) {
        Ok(byte) if byte.is_ascii_graphic() => format!("'{}'", char::from(byte)),
        _ => label.to_string(),
    }
}

/// They do exactly when both degree sequences add up to the number of labels, the zeros of the
/// in-degrees all come first, and no vertex's in-edges straddle two labels.
pub(super) fn check(out_degrees: &[u32], in_degrees: &[u32], alphabet: &Alphabet) -> Result<()> {
    let (outs, ins) = (out_degrees.len(), in_degrees.len());
    if outs != ins {
        fail!(InvalidArgument, "there are {outs} out-degrees but {ins} in-degrees");
    }
    let edges = alphabet.frequencies.iter().sum();
    check_total("out_degrees", out_degrees, edges)?;
    check_total("in_degrees", in_degrees, edges)?;

    // `left` counts the edges that the current label has yet to deliver.
    let (mut symbols_begun, mut left) = (0, 0);
    for (vertex, &degree) in in_degrees.iter().enumerate() {
        if degree == 0 && symbols_begun > 0 {
            fail!(NotWheeler, "in_degrees[{vertex}] is 0, but vertices without in-edges must come first");
        }
        if degree > 0 && left == 0 {
            left = alphabet.frequencies[symbols_begun];
            symbols_begun += 1;
        }
        if u64::from(degree) > left {
            let [this, next] =
                [symbols_begun - 1, symbols_begun].map(|symbol| show_label(alphabet.values[symbol]));
            fail!(
                NotWheeler,
                "in_degrees[{vertex}] is {degree}, which gives that vertex in-edges labelled both {this} and {next}"
            );
        }
        left -= u64::from(degree);
    }
    Ok(())
}

fn check_total(name: &str, degrees: &[u32], edges: u64) -> Result<()> {
    let mut total = 0;
    for (vertex, &degree) in degrees.iter().enumerate() {
        total += u64::from(degree);
        if total > edges {
            fail!(
                NotWheeler,
                "{name}[{vertex}] brings the sum of {name} to {total}, but there are {edges} labels"
            );
        }
    }
    if total < edges {
        fail!(NotWheeler, "{name} adds up to {total}, but there are {edges} labels");
    }
    Ok(())
}
