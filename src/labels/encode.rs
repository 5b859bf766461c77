//! Writes the labels section.

use super::{
    Symbols,
    quad::QuadsBuilder,
    tree::{LEAF, Tree},
};
use crate::{
    Result,
    store::{Writer, memory},
    sums::{Alphabet, stream::Stream},
};
use bytes::Bytes;

pub(crate) fn encode(labels: &dyn Stream, alphabet: &Alphabet) -> Result<Bytes> {
    let mut out = Writer::default();
    let starts = Symbols::encode(alphabet, &mut out)?;
    let Tree { children, paths } = Tree::new(&alphabet.frequencies)?;

    // How many labels pass through each slot of each node.
    let mut through = memory::filled([0; 4], children.len())?;
    for node in (0..children.len()).rev() {
        through[node] = children[node].map(|child| match child {
            0 => 0,
            leaf if leaf & LEAF != 0 => alphabet.frequencies[(leaf & !LEAF) as usize],
            inner => through[inner as usize].iter().sum(),
        });
    }
    // The nodes' digits lie one after another in a single string.
    let mut cursors = memory::with_capacity(children.len())?;
    let mut digit_count = 0;
    for slots in &through {
        cursors.push(digit_count);
        digit_count += slots.iter().sum::<u64>();
    }
    let mut slots = memory::with_capacity(8 * children.len())?;
    let mut digits_before = [0; 4];
    for (children, through) in children.iter().zip(&through) {
        for (digit, &child) in children.iter().enumerate() {
            let target =
                if child & LEAF != 0 { starts[(child & !LEAF) as usize] } else { cursors[child as usize] };
            slots.extend([target.wrapping_sub(digits_before[digit]), child]);
            digits_before[digit] += through[digit];
        }
    }

    let mut digits = QuadsBuilder::new(digit_count)?;
    let symbol_of = alphabet.symbols();
    labels.each(|position, label| {
        let mut path = paths[symbol_of(label)];
        digits.set(position, path % 4);
        let mut node = 0;
        while path >= 16 {
            node = children[node][path as usize % 4] as usize;
            path /= 4;
            digits.set(cursors[node], path % 4);
            cursors[node] += 1;
        }
        Ok(())
    })?;

    out.array(&paths)?;
    out.array(&slots)?;
    digits.write(&mut out)?;
    Ok(out.finish())
}
