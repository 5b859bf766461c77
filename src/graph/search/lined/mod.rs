//! A graph stored as [`Lines`], with its in-degrees, which number the in-edges, and a prefix table.

mod engine;
mod prefixes;

use super::{Range, batch};
use crate::{
    Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::fail,
    labels::NO_SYMBOL,
    lines::{Lines, PLACE_BITS, Ranks},
    store::{Reader, Tag, memory},
};
use bytes::Bytes;
use prefixes::Prefixes;

/// The bits per vertex that the prefix table may take. Each letter spares a step, at four times the space.
const TABLE_BITS: f64 = 0.125;
/// Up to this many letters, a table is at most 150 KB, and a letter spares an absent pattern a fifth of
/// its steps. So it may take this many bits per vertex, and as much again as the exceptions take.
const SMALL_TABLE: (u64, f64) = (8, 0.23);

#[derive(Clone)]
pub(crate) struct Lined {
    pub(super) lines: Lines,
    pub(super) out_degrees: Sums,
    pub(super) in_degrees: Sums,
    prefixes: Prefixes,
}

/// The vertices that the edges from `first` up to `end` enter. It is empty if they are equal.
#[inline(always)]
fn entered((first, end): (u64, u64)) -> Range {
    let last = end.wrapping_sub(1) >> PLACE_BITS;
    Range { start: first >> PLACE_BITS, end: std::hint::select_unpredictable(first < end, last + 1, 0) }
}

/// The step. It may give any empty range.
#[inline(always)]
fn step(ranks: &Ranks<impl Cpu>, range: Range, symbol: u32) -> Range {
    if symbol == NO_SYMBOL {
        return Range::EMPTY;
    }
    entered(ranks.next_edges(range.start, range.end, symbol))
}

impl Lined {
    pub(super) fn open(
        lines: Reader,
        fold: impl Fn(u8) -> u8,
        section: impl Fn(Tag) -> Result<Reader>,
    ) -> Result<Self> {
        let (lines, in_degrees) =
            (lines.read_all(|from| Lines::open(from, fold))?, Sums::open(section(Tag::IN_DEGREES)?)?);
        if (in_degrees.len(), in_degrees.total()) != (lines.vertex_count(), lines.symbols.edge_count()) {
            fail!(Corrupt, "the graph is damaged: its lines and in-degrees disagree on its size");
        }
        let prefixes =
            section(Tag::SORTED_PREFIXES).ok().map(|from| from.read_all(Prefixes::open)).transpose()?;
        Ok(Self {
            out_degrees: lines.out_degrees(),
            lines,
            in_degrees,
            prefixes: prefixes.unwrap_or_default(),
        })
    }

    /// The deepest prefix table that is worth its space.
    pub(super) fn encode_prefixes(&self) -> Result<Option<Bytes>> {
        let vertices = self.lines.vertex_count();
        let (mut ranges, mut best) = (vec![Range::from(0..vertices)], None);
        for letters in 1.. {
            let room = match letters <= SMALL_TABLE.0 {
                true => SMALL_TABLE.1 * vertices as f64 / 8.0 + self.out_degrees.size_bytes() as f64,
                false => TABLE_BITS * vertices as f64 / 8.0,
            } as usize;
            // An entry takes over a byte, so this one is known to be too large before it is built.
            if 4 * ranges.len() > room {
                break;
            }
            let (shorter, mut longer) = (ranges.len(), memory::with_capacity(4 * ranges.len())?);
            (0..4).for_each(|_| longer.extend_from_slice(&ranges));
            let symbols = self.lines.symbols.count() as usize;
            batch::step_each(self, &mut longer, |entry| {
                if entry / shorter < symbols { (entry / shorter) as u32 } else { NO_SYMBOL }
            });
            ranges = longer;
            match Prefixes::encode(&ranges, letters)? {
                Some(section) if section.len() > room => break,
                section => best = section.or(best),
            }
        }
        Ok(best)
    }

    #[inline(always)]
    pub(super) fn walk<T: Copy + Into<u32>>(&self, cpu: impl Cpu, mut range: Range, pattern: &[T]) -> Range {
        let ranks = self.lines.ranks(cpu);
        for &label in pattern {
            if range.is_empty() {
                break;
            }
            range = step(&ranks, range, self.lines.symbols.of(label.into()));
        }
        range
    }

    /// The number of an edge among all in-edges.
    #[inline(always)]
    pub(super) fn in_edge(&self, edge: u64) -> u64 {
        self.in_degrees.sum_or_total(edge >> PLACE_BITS).wrapping_add(edge % (1 << PLACE_BITS))
    }

    /// L from `position` on: each label's origin and symbol.
    fn labels_from(&self, position: u64) -> impl Iterator<Item = (u64, u32)> {
        let first = self.out_degrees.search(position);
        let skipped = position.wrapping_sub(self.out_degrees.sum_or_total(first)).min(4);
        let symbols = |vertex| {
            let leaving = self.lines.leaving(vertex);
            (0..4).filter(move |symbol| leaving >> symbol & 1 != 0).map(move |symbol| (vertex, symbol))
        };
        (first..self.lines.vertex_count()).flat_map(symbols).skip(skipped as usize)
    }

    pub(super) fn read_labels(&self, start: u64, labels: &mut [u32]) {
        for (label, (_, symbol)) in labels.iter_mut().zip(self.labels_from(start)) {
            *label = self.lines.symbols.label(symbol);
        }
    }

    /// L.rank.
    pub(super) fn rank(&self, symbol: u32, position: u64) -> u64 {
        // A vertex's labels are in order, so those before `position` are the smaller ones.
        let next = self.labels_from(position).next();
        let vertex =
            next.map_or(self.lines.vertex_count(), |(vertex, next)| vertex + u64::from(symbol < next));
        let (edge, _) = on_cpu!(|cpu| self.lines.ranks(cpu).next_edge(vertex, symbol));
        self.in_edge(edge).wrapping_sub(self.lines.symbols.start(symbol.into()))
    }
}
