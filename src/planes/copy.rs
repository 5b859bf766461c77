//! Planes of a graph that is stored otherwise, made a hundred vertices at a time. They are in no image.

use super::{POSITIONS_PER_LINE, Planes, encode::add_counts};
use crate::{Result, Sums, bits::Packed, labels::Symbols, store::Words, sums::stream::Stream};

/// Copies vertices' bits to their first positions.
struct Copier<'a, F> {
    read: F,
    lines: &'a mut [[[u64; 2]; 4]],
    vertex: u64,
    position: u64,
}

impl<F: Fn(u64) -> [u128; 4]> Copier<'_, F> {
    /// The vertices up to `end` must have a position each.
    fn copy_up_to(&mut self, end: u64) {
        while self.vertex < end {
            let from = self.vertex % POSITIONS_PER_LINE;
            let to = self.position % POSITIONS_PER_LINE;
            let len = (POSITIONS_PER_LINE - from.max(to)).min(end - self.vertex);
            let planes = (self.read)(self.vertex / POSITIONS_PER_LINE);
            let line = self.lines.get_mut((self.position / POSITIONS_PER_LINE) as usize);
            for ([low, high], plane) in line.into_iter().flatten().zip(planes) {
                let bits = (plane >> from & ((1 << len) - 1)) << to;
                *low |= bits as u64;
                *high |= (bits >> 64) as u64;
            }
            self.vertex += len;
            self.position = self.position.saturating_add(len);
        }
    }
}

impl Planes {
    /// `read(i)` gives, for each symbol, a bit for each of the 112 vertices from `112 * i` on that it leaves.
    pub fn copy_of(symbols: &Symbols, in_degrees: &Sums, read: impl Fn(u64) -> [u128; 4]) -> Result<Self> {
        let sources = in_degrees.leading_zeros();
        let edges = symbols.edge_count();
        let positions = sources + edges;
        let starts = [0, 1, 2, 3]
            .map(|symbol| if symbol < symbols.count() { symbols.start(symbol).min(edges) } else { edges });
        let mut counts = Default::default();
        let lines = Words::made(8 * (positions / POSITIONS_PER_LINE + 1) as usize, |words| {
            let lines = words.as_chunks_mut().0.as_chunks_mut().0;
            let mut copier = Copier { read, lines, vertex: 0, position: 0 };
            <dyn Stream>::each_unusual(&in_degrees.values(), 1, |vertex, degree| {
                copier.copy_up_to(vertex + 1);
                copier.position = copier.position.saturating_add(degree.saturating_sub(1).into());
                Ok(())
            })?;
            copier.copy_up_to(in_degrees.len());
            counts = add_counts(words, sources, starts, edges)?;
            Ok(())
        })?;
        let (totals, hints): (Vec<u64>, Vec<u64>) = counts;
        let totals = Words::copy_of(&totals)?;
        let hints = Packed::of(&hints)?;
        Ok(Self { symbols: symbols.clone(), sources, positions, lines, totals, hints })
    }
}
