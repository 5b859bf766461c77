//! A graph stored as [`Lines`], with its in-degrees, which number the in-edges, and a prefix table.
//!
//! The lines hold the out-degrees too. For sums of them, it has a copy where that is small, and else the
//! number of out-edges before each line.

mod batch;
mod single;

use super::{Range, prefixes::Prefixes, sets};
use crate::{
    Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::{cold, fail},
    labels::NO_SYMBOL,
    lines::{Lines, PLACE_BITS, Ranks},
    store::{Reader, Tag},
};
use bytes::Bytes;

/// The bits per vertex that the prefix table may take. Each letter spares a step, at four times the space.
const TABLE_BITS: f64 = 0.125;
/// Up to this many letters, a table is at most 150 KB, and a letter spares an absent pattern a fifth of
/// its steps. So it may take this many bits per vertex, and as much again as the exceptions take.
const SMALL_TABLE: (u64, f64) = (8, 0.23);
/// But no more than this. Short reads have several vertices of padding for each k-mer that they add.
const MAX_TABLE_BITS: f64 = 0.55;
/// So many bytes are too few to count against that.
const FREE_TABLE_BYTES: f64 = 1024.0;

/// The bits per vertex that a copy of the out-degrees may take. A genome's on one strand take up to 0.09.
const COPY_BITS: f64 = 0.092;

#[derive(Clone)]
pub(crate) struct OnLines {
    pub(super) lines: Lines,
    pub(super) out_degrees: Sums,
    pub(super) in_degrees: Sums,
    pub(super) prefixes: Prefixes,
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

impl OnLines {
    pub(super) fn open(
        lines: Reader,
        fold: impl Fn(u8) -> u8,
        section: impl Fn(Tag) -> Result<Reader>,
    ) -> Result<Self> {
        let lines = lines.read_all(|from| Lines::open(from, fold))?;
        let in_degrees = Sums::open(section(Tag::IN_DEGREES)?)?;
        let out_degrees = match section(Tag::OUT_DEGREES) {
            Ok(copy) => Sums::open(copy)?,
            Err(_) => lines.out_degrees(section(Tag::LINE_SUMS).ok())?,
        };
        let size = (lines.vertex_count(), lines.symbols.edge_count());
        if [&in_degrees, &out_degrees].iter().any(|degrees| (degrees.len(), degrees.total()) != size) {
            fail!(Corrupt, "the graph is damaged: its lines and degrees disagree on its size");
        }
        let prefixes = Prefixes::open_if_any(section(Tag::SORTED_PREFIXES).ok())?;
        Ok(Self { lines, out_degrees, in_degrees, prefixes })
    }

    #[inline(always)]
    pub(super) fn all(&self) -> Range {
        Range::from(0..self.lines.vertex_count())
    }

    pub(super) fn prefix_len(&self) -> usize {
        self.prefixes.letters()
    }

    /// What makes sums of the out-degrees quick: `copy`, which is their section, if that is worth its space.
    pub(super) fn encode_out_degrees(&self, copy: Bytes) -> Result<(Tag, Bytes)> {
        if 8.0 * copy.len() as f64 <= COPY_BITS * self.lines.vertex_count() as f64 {
            return Ok((Tag::OUT_DEGREES, copy));
        }
        Ok((Tag::LINE_SUMS, self.lines.encode_sums()?))
    }

    /// The deepest prefix table that is worth its space.
    pub(super) fn encode_prefixes(&self, threads: usize) -> Result<Option<Bytes>> {
        let vertices = self.lines.vertex_count() as f64;
        let small_room = SMALL_TABLE.1 * vertices / 8.0 + self.lines.exception_bytes() as f64;
        let room = |letters| match letters <= SMALL_TABLE.0 {
            true => small_room.min(MAX_TABLE_BITS * vertices / 8.0 + FREE_TABLE_BYTES) as usize,
            false => (TABLE_BITS * vertices / 8.0) as usize,
        };
        Prefixes::encode_deepest(
            self.all(),
            self.lines.symbols.count(),
            room,
            threads,
            |ranges, symbol_at| {
                self.step_each(ranges, symbol_at);
            },
        )
    }

    #[inline(always)]
    pub(super) fn step_vertices(&self, cpu: impl Cpu, from: Range, label: u32) -> Range {
        step(&self.lines.ranks(cpu), from, self.lines.symbols.of(label)).within(self.lines.vertex_count())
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

    /// Its inverse.
    #[inline]
    pub(super) fn edge(&self, in_edge: u64) -> u64 {
        let target = self.in_degrees.search_clamped(in_edge);
        target << PLACE_BITS | in_edge.wrapping_sub(self.in_degrees.sum_or_total(target)).min(3)
    }

    pub(super) fn read_labels(&self, start: u64, labels: &mut [u32]) {
        let (vertex, skipped) = on_cpu!(|cpu| self.out_degrees.locate(cpu, start));
        let vertices = vertex..self.lines.vertex_count();
        sets::read_labels(
            &self.lines.symbols,
            vertices,
            skipped,
            |index| self.lines.planes_of_half(index),
            labels,
        );
    }

    /// L.rank.
    #[inline(always)]
    pub(super) fn rank(&self, cpu: impl Cpu, symbol: u32, index: u64) -> u64 {
        let ranks = self.lines.ranks(cpu);
        if let Some(guess) = self.out_degrees.guess_search(index) {
            ranks.prefetch(guess);
            if ranks.has_many_exceptions() {
                ranks.nearby_exceptions(guess);
            }
        }
        let (vertex, skipped) = self.out_degrees.locate(cpu, index);
        let own = skipped > 0 && cold(|| sets::is_among_first(self.lines.leaving(vertex), skipped, symbol));
        let (edge, _) = ranks.next_edge(vertex, symbol);
        self.in_edge(edge).wrapping_add(own.into()).wrapping_sub(self.lines.symbols.start(symbol.into()))
    }
}
