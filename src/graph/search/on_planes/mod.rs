//! A graph stored as [`Planes`], with its degrees and a prefix table.
//!
//! Searches go from positions to positions, and only their ends are turned into vertices. A range of
//! positions steps as its vertices do if it starts at the first position of one. Only where paths merge can
//! it start at a later one, and in a de Bruijn graph not before k letters.

mod batch;
mod step;

use super::{
    Range,
    prefixes::Prefixes,
    sets,
    single::{self, PrefetchPolicy},
    text::{Span, Text},
    visitor::Search,
};
use crate::{
    Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::{cold, fail},
    planes::{Planes, Ranks},
    store::{Reader, Tag},
};
use bytes::Bytes;

/// Planes of no more bytes stay in the last cache.
const CACHED_BYTES: u64 = 8 << 20;

/// What depends on whether they do.
struct Tuning {
    /// The bits per position that the prefix table may take. Each letter spares a step, at four times the space.
    table_bits: f64,
    prefetch_policy: PrefetchPolicy,
}

/// Four steps cover a trip to that cache.
const CACHED: Tuning = Tuning {
    table_bits: 0.255,
    prefetch_policy: PrefetchPolicy { delay: 0, distance: 4, is_table_far: false },
};
/// Each step is a trip to memory, so a single search prefetches nearly all the lines of a 31-mer at once.
const UNCACHED: Tuning = Tuning {
    table_bits: 0.42,
    prefetch_policy: PrefetchPolicy { delay: 0, distance: 18, is_table_far: true },
};

#[derive(Clone)]
pub(crate) struct OnPlanes {
    pub(super) planes: Planes,
    pub(super) out_degrees: Sums,
    pub(super) in_degrees: Sums,
    pub(super) prefixes: Prefixes,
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
        Ok(Self { prefixes, ..Self::without_table(planes, out_degrees, in_degrees, shared_letters) })
    }

    pub(super) fn without_table(
        planes: Planes,
        out_degrees: Sums,
        in_degrees: Sums,
        shared_letters: u32,
    ) -> Self {
        let has_merges = in_degrees.len() < planes.position_count();
        let whole_letters = if has_merges { shared_letters as isize } else { isize::MAX / 2 };
        Self { planes, out_degrees, in_degrees, prefixes: Prefixes::default(), whole_letters }
    }

    #[inline(always)]
    fn tuning(&self) -> Tuning {
        if self.planes.size_bytes() > CACHED_BYTES { UNCACHED } else { CACHED }
    }

    pub(super) fn encode_prefixes(&self, threads: usize) -> Result<Option<Bytes>> {
        let room = (self.tuning().table_bits * self.planes.position_count() as f64 / 8.0) as usize;
        let step_each = |ranges: &mut [Range], symbol_at: &dyn Fn(usize) -> u32| {
            self.to_vertices(ranges);
            self.step_each(ranges, symbol_at);
            for range in ranges {
                *range =
                    Range { start: self.first_position(range.start), end: self.first_position(range.end) };
            }
        };
        Prefixes::encode_deepest(self.all(), self.planes.symbols.count(), |_| room, threads, step_each)
    }

    pub(super) fn prefix_len(&self) -> usize {
        self.prefixes.letters()
    }

    /// All positions.
    #[inline(always)]
    pub(super) fn all(&self) -> Range {
        Range::from(0..self.planes.position_count())
    }

    /// The first position of a vertex, or the end of all.
    #[inline(always)]
    pub(super) fn first_position(&self, vertex: u64) -> u64 {
        self.in_degrees.sum_or_total(vertex).wrapping_add(vertex.min(self.planes.source_count()))
    }

    /// The same, while the line where it is likely to be is on its way.
    #[inline(always)]
    pub(super) fn first_position_prefetching(&self, vertex: u64) -> u64 {
        self.prefetch_vertex(vertex);
        self.first_position(vertex)
    }

    #[inline(always)]
    fn prefetch_vertex(&self, vertex: u64) {
        if let Some(guess) = self.in_degrees.guess_sum(vertex) {
            self.planes.ranks().prefetch(guess);
        }
    }

    #[inline(always)]
    pub(super) fn vertex(&self, position: u64) -> u64 {
        match position.checked_sub(self.planes.source_count()) {
            Some(in_edge) => self.in_degrees.search_clamped(in_edge),
            None => position,
        }
    }

    /// The vertices that have some positions.
    #[inline(always)]
    pub(super) fn vertices(&self, positions: Range) -> Range {
        if positions.is_empty() {
            return Range::EMPTY;
        }
        let first = self.vertex(positions.start);
        let last = if positions.len() == 1 { first } else { self.vertex(positions.end - 1) };
        Range { start: first, end: last + 1 }.within(self.in_degrees.len())
    }

    pub(super) fn to_vertices(&self, ranges: &mut [Range]) {
        on_cpu!(|_cpu| for range in ranges {
            *range = self.vertices(*range);
        });
    }

    /// The position at which the out-edges of the vertex of `position` leave, or any of a sink's.
    #[inline(always)]
    pub(super) fn first_of_vertex(&self, cpu: impl Cpu, position: u64) -> u64 {
        if self.planes.ranks().leaving(position) != 0 {
            return position;
        }
        cpu.enter(
            #[inline(always)]
            || match self.planes.ranks().distance_to_edges(position) {
                Some(distance) => {
                    let earlier = position.wrapping_sub(distance.into());
                    if self.vertex(earlier) == self.vertex(position) { earlier } else { position }
                }
                None => self.first_position(self.vertex(position)),
            },
        )
    }

    /// The edge with `symbol` that leaves the vertex of `position`, which itself has turned out to have none.
    #[inline(always)]
    fn follow_from_merge(&self, cpu: impl Cpu, position: u64, symbol: u32) -> Option<u64> {
        let (edge, has_edge) = self.planes.ranks().step(self.first_of_vertex(cpu, position), symbol);
        has_edge.then_some(edge)
    }

    /// The first position of the origin of a label in L, and how many of its labels come before that one.
    #[inline(always)]
    fn locate_label(&self, cpu: impl Cpu, index: u64) -> (u64, u64) {
        let (vertex, skipped) = self.out_degrees.locate(cpu, index);
        (self.first_position(vertex), skipped)
    }

    pub(super) fn read_labels(&self, start: u64, labels: &mut [u32]) {
        let (position, skipped) = on_cpu!(|cpu| self.locate_label(cpu, start));
        let positions = position..self.planes.position_count();
        sets::read_labels(
            &self.planes.symbols,
            positions,
            skipped,
            |index| self.planes.of_line(index),
            labels,
        );
    }

    /// L.rank.
    #[inline(always)]
    pub(super) fn rank(&self, cpu: impl Cpu, symbol: u32, index: u64) -> u64 {
        let ranks = self.planes.ranks();
        if let Some(vertex) = self.out_degrees.guess_search(index) {
            self.prefetch_vertex(vertex);
        }
        let (position, skipped) = self.locate_label(cpu, index);
        let own = skipped > 0 && cold(|| sets::is_among_first(ranks.leaving(position), skipped, symbol));
        let first_edge = self.planes.symbols.start(symbol.into()).wrapping_add(self.planes.source_count());
        ranks.target(position, symbol).wrapping_add(own.into()).wrapping_sub(first_edge)
    }

    #[inline(always)]
    pub(super) fn single_steps(&self, cpu: impl Cpu) -> impl single::Steps {
        Steps { cpu, graph: self, ranks: self.planes.ranks() }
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
    fn prefetch_policy(&self) -> PrefetchPolicy {
        self.graph.tuning().prefetch_policy
    }

    #[inline(always)]
    fn prefetch(&self, position: u64) {
        self.ranks.prefetch(position);
    }

    #[inline(always)]
    fn step(&self, range: Range, symbol: u32, read: isize) -> (Range, u64) {
        let start = match read > self.graph.whole_letters {
            true => self.graph.first_of_vertex(self.cpu, range.start),
            false => range.start,
        };
        let first = self.ranks.target(start, symbol);
        (Range { start: first, end: self.ranks.target(range.end, symbol) }, first)
    }

    #[inline(always)]
    fn follow(&self, position: u64, symbol: u32, read: isize) -> Option<(u64, u64)> {
        let edge = match self.ranks.step(position, symbol) {
            (edge, true) => edge,
            _ if read > self.graph.whole_letters => {
                self.graph.follow_from_merge(self.cpu, position, symbol)?
            }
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
        text: Text,
        span: Span,
        quiet_letters: isize,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let steps = self.single_steps(cpu);
        single::search::<REVERSED>(cpu, &steps, &self.prefixes, text, span, quiet_letters, stepped)
    }
}
