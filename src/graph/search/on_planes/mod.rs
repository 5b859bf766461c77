//! A graph stored as [`Planes`], with its degrees and a prefix table.
//!
//! Searches go from positions to positions, and only their ends are turned into vertices. A range of
//! positions steps as its vertices do if it starts at the first position of one. Only where paths merge can
//! it start at a later one, and in a de Bruijn graph not before k letters.

mod batch;

use super::{
    Range,
    engine::Search,
    prefixes::Prefixes,
    sets, single,
    text::{Span, Text},
};
use crate::{
    Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::fail,
    labels::NO_SYMBOL,
    planes::{Planes, Ranks, Slot},
    store::{Reader, Tag},
};
use bytes::Bytes;

/// The bits per position that the prefix table may take. Each letter spares a step, at four times the space.
const TABLE_BITS: f64 = 0.375;
/// So many steps of a batch are taken together: their lines are sent for, and then read.
const BURST: usize = 32;

#[derive(Clone)]
pub(crate) struct OnPlanes {
    pub(super) planes: Planes,
    pub(super) out_degrees: Sums,
    pub(super) in_degrees: Sums,
    prefixes: Prefixes,
    /// A search from all vertices that has read no more letters than this holds all positions of its vertices.
    whole_letters: isize,
}

impl OnPlanes {
    /// No two paths into one vertex differ in their last `shared_letters` letters.
    pub(super) fn open(
        planes: Reader,
        fold: impl Fn(u8) -> u8,
        shared_letters: u32,
        section: impl Fn(Tag) -> Result<Reader>,
    ) -> Result<Self> {
        let planes = planes.read_all(|from| Planes::open(from, fold))?;
        let out_degrees = Sums::open(section(Tag::OUT_DEGREES)?)?;
        let in_degrees = Sums::open(section(Tag::IN_DEGREES)?)?;
        let vertices = in_degrees.len();
        if out_degrees.len() != vertices
            || [out_degrees.total(), in_degrees.total()] != [planes.symbols.edge_count(); 2]
            || !(planes.source_count()..=planes.position_count()).contains(&vertices)
        {
            fail!(Corrupt, "the graph is damaged: its planes and degrees disagree on its size");
        }
        let prefixes = Prefixes::open_if_any(section(Tag::POSITION_PREFIXES).ok())?;
        let has_merges = vertices < planes.position_count();
        let whole_letters = if has_merges { shared_letters as isize } else { isize::MAX / 2 };
        Ok(Self { planes, out_degrees, in_degrees, prefixes, whole_letters })
    }

    pub(super) fn encode_prefixes(&self) -> Result<Option<Bytes>> {
        let room = (TABLE_BITS * self.planes.position_count() as f64 / 8.0) as usize;
        let step_each = |ranges: &mut [Range], symbol_at: &dyn Fn(usize) -> u32| {
            self.to_vertices(ranges);
            self.step_each(ranges, symbol_at);
            on_cpu!(|cpu| ranges.iter_mut().for_each(|range| *range = self.positions(cpu, *range)));
        };
        Prefixes::encode_deepest(self.all(), self.planes.symbols.count(), |_| room, step_each)
    }

    /// All positions.
    #[inline(always)]
    fn all(&self) -> Range {
        Range::from(0..self.planes.position_count())
    }

    /// The first position of a vertex, or the end of all.
    #[inline(always)]
    pub(super) fn first_position(&self, vertex: u64) -> u64 {
        self.in_degrees.sum_or_total(vertex).wrapping_add(vertex.min(self.planes.source_count()))
    }

    #[inline(always)]
    pub(super) fn vertex(&self, position: u64) -> u64 {
        match position.checked_sub(self.planes.source_count()) {
            Some(in_edge) => self.in_degrees.holder_of(in_edge),
            None => position,
        }
    }

    /// The positions of some vertices.
    #[inline(always)]
    fn positions(&self, cpu: impl Cpu, Range { start, end }: Range) -> Range {
        let sources = self.planes.source_count();
        let (before, through) = self.in_degrees.sum_pair(cpu, start, end);
        Range { start: before.wrapping_add(start.min(sources)), end: through.wrapping_add(end.min(sources)) }
    }

    /// The vertices that have some positions.
    #[inline(always)]
    pub(super) fn vertices(&self, cpu: impl Cpu, positions: Range) -> Range {
        let Range { start, end } = positions.within(self.planes.position_count());
        let sources = self.planes.source_count();
        let (first, last) = match start.checked_sub(sources) {
            _ if start == end => return Range::EMPTY,
            Some(in_edge) => self.in_degrees.search_pair(cpu, in_edge, end - 1 - sources),
            None => (start, crate::error::cold(|| self.vertex(end - 1))),
        };
        Range { start: first, end: last.wrapping_add(1) }.within(self.in_degrees.len())
    }

    pub(super) fn to_vertices(&self, ranges: &mut [Range]) {
        on_cpu!(|cpu| for range in ranges {
            *range = self.vertices(cpu, *range);
        });
    }

    /// The position at which the out-edges of the vertex of `position` leave, or any of a sink's.
    #[inline(always)]
    pub(super) fn rewound(&self, cpu: impl Cpu, position: u64) -> Slot {
        let slot = Slot::of(position);
        if self.planes.ranks().leaving(slot) != 0 {
            return slot;
        }
        cpu.enter(
            #[inline(always)]
            || match self.planes.ranks().distance_to_edges(slot) {
                Some(distance) => {
                    let earlier = position.wrapping_sub(distance.into());
                    let both = Range { start: earlier, end: position.wrapping_add(1) };
                    if self.vertices(cpu, both).len() == 1 { Slot::of(earlier) } else { slot }
                }
                None => Slot::of(self.first_position(self.vertex(position))),
            },
        )
    }

    /// The edge with `symbol` that leaves the vertex of `slot`, after `slot` itself has turned out to have none.
    #[inline(always)]
    fn follow_from_merge(&self, cpu: impl Cpu, slot: Slot, symbol: u32) -> Option<u64> {
        let (edge, has_edge) = self.planes.ranks().step(self.rewound(cpu, slot.position()), symbol);
        has_edge.then_some(edge)
    }

    /// A step from positions to positions. It may give any empty range.
    #[inline(always)]
    fn step(&self, start: Slot, end: Slot, symbol: u32) -> Range {
        let ranks = self.planes.ranks();
        let reached = Range { start: ranks.target(start, symbol), end: ranks.target(end, symbol) };
        if symbol == NO_SYMBOL { Range::EMPTY } else { reached }
    }

    /// Steps from some vertices by each label of `pattern`.
    #[inline(always)]
    pub(super) fn walk<T: Copy + Into<u32>>(&self, cpu: impl Cpu, from: Range, pattern: &[T]) -> Range {
        let Some((&first, rest)) = pattern.split_first() else { return from.within(self.in_degrees.len()) };
        let symbol = |label: T| self.planes.symbols.of(label.into());
        let mut range = self.positions(cpu, from);
        range = self.step(Slot::of(range.start), Slot::of(range.end), symbol(first));
        for &label in rest {
            if range.is_empty() {
                break;
            }
            range = self.step(self.rewound(cpu, range.start), Slot::of(range.end), symbol(label));
        }
        self.vertices(cpu, range)
    }

    /// Steps each range of vertices by the symbol that `symbol_at` gives for its index.
    pub(super) fn step_each(&self, ranges: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        let ranks = self.planes.ranks();
        on_cpu!(|cpu| for (first, burst) in (0..).step_by(BURST).zip(ranges.chunks_mut(BURST)) {
            let mut slots = [(Slot::default(), Slot::default()); BURST];
            for ((start, end), &range) in slots.iter_mut().zip(burst.iter()) {
                let positions = self.positions(cpu, range);
                (*start, *end) = (Slot::of(positions.start), Slot::of(positions.end));
                ranks.prefetch(*start);
                ranks.prefetch(*end);
            }
            for ((index, range), (start, end)) in (first..).zip(burst.iter_mut()).zip(slots) {
                *range = self.step(start, end, symbol_at(index));
            }
            for range in burst {
                *range = self.vertices(cpu, *range);
            }
        });
    }

    /// The first position of the origin of a label in L, and how many of its labels come before that one.
    fn locate_label(&self, index: u64) -> (u64, u64) {
        let vertex = self.out_degrees.search(index);
        (self.first_position(vertex), index.wrapping_sub(self.out_degrees.sum_or_total(vertex)))
    }

    pub(super) fn read_labels(&self, start: u64, labels: &mut [u32]) {
        let (position, skipped) = self.locate_label(start);
        let positions = position..self.planes.position_count();
        sets::read_labels(
            &self.planes.symbols,
            positions,
            skipped,
            |index| self.planes.eight_sets(index),
            labels,
        );
    }

    /// L.rank.
    pub(super) fn rank(&self, symbol: u32, index: u64) -> u64 {
        let (position, skipped) = self.locate_label(index);
        let (ranks, slot) = (self.planes.ranks(), Slot::of(position));
        let own = sets::is_among_first(ranks.leaving(slot), skipped, symbol);
        let first_edge = self.planes.symbols.start(symbol.into()).wrapping_add(self.planes.source_count());
        on_cpu!(|_cpu| ranks.target(slot, symbol)).wrapping_add(own.into()).wrapping_sub(first_edge)
    }
}

struct Steps<'a, C> {
    cpu: C,
    graph: &'a OnPlanes,
    ranks: Ranks<'a>,
}

impl<C: Cpu> single::Steps for Steps<'_, C> {
    #[inline(always)]
    fn all(&self) -> Range {
        self.graph.all()
    }

    #[inline(always)]
    fn size_bytes(&self) -> u64 {
        self.graph.planes.size_bytes()
    }

    #[inline(always)]
    fn prefetch(&self, position: u64) {
        self.ranks.prefetch(Slot::of(position));
    }

    #[inline(always)]
    fn step(&self, range: Range, symbol: u32, read: isize) -> (Range, u64) {
        let start = match read > self.graph.whole_letters {
            true => self.graph.rewound(self.cpu, range.start),
            false => Slot::of(range.start),
        };
        let first = self.ranks.target(start, symbol);
        (Range { start: first, end: self.ranks.target(Slot::of(range.end), symbol) }, first)
    }

    #[inline(always)]
    fn follow(&self, position: u64, symbol: u32, read: isize) -> Option<(u64, u64)> {
        let slot = Slot::of(position);
        let edge = match self.ranks.step(slot, symbol) {
            (edge, true) => edge,
            _ if read > self.graph.whole_letters => self.graph.follow_from_merge(self.cpu, slot, symbol)?,
            _ => return None,
        };
        Some((edge, edge))
    }
}

impl Search for OnPlanes {
    #[inline(always)]
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        span: Span,
        quiet_letters: isize,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let steps = Steps { cpu, graph: self, ranks: self.planes.ranks() };
        single::search(cpu, &steps, &self.prefixes, text, span, quiet_letters, stepped)
    }
}
