//! The three ways of storing a graph, behind one set of queries.
//!
//! Each layout has its own [`Position`]s for edges.

use super::{
    Range,
    components::Components,
    on_lines::OnLines,
    on_planes::OnPlanes,
    text::{Span, Text},
    visitor::{Search, Visitor, one_by_one},
};
use crate::{
    Result, Sums,
    bits::cpu::on_cpu,
    coordinates::Position,
    labels::Symbols,
    planes::Planes,
    store::{Reader, Tag},
};

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would put a load in front of every query")]
#[repr(u8)]
pub(crate) enum Layout {
    Lines(OnLines),
    Planes(OnPlanes),
    Components(Components),
}

/// Evaluates `$work` with `$graph` bound to the layout's own type.
macro_rules! on_layout {
    ($layout:expr, |$graph:ident| $work:expr) => {
        match $layout {
            Layout::Lines($graph) => $work,
            Layout::Planes($graph) => $work,
            Layout::Components($graph) => $work,
        }
    };
}

impl Layout {
    /// Queries take a byte for the label that `fold` gives. No two paths into one vertex differ in their last
    /// `shared_letters` letters.
    pub fn open(
        fold: impl Fn(u8) -> u8,
        shared_letters: u32,
        section: impl Fn(Tag) -> Result<Reader>,
    ) -> Result<Self> {
        match (section(Tag::LINES), section(Tag::PLANES)) {
            (Ok(lines), _) => OnLines::open(lines, fold, section).map(Self::Lines),
            (_, Ok(planes)) => OnPlanes::open(planes, fold, shared_letters, section).map(Self::Planes),
            _ => Components::open(fold, section).map(Self::Components),
        }
    }

    /// Lines copied to planes, without a prefix table. Any other layout stays as it is.
    pub fn for_walking(&self, shared_letters: u32) -> Result<Self> {
        let Self::Lines(OnLines { lines, out_degrees, in_degrees, .. }) = self else {
            return Ok(self.clone());
        };
        let planes = Planes::copy_of(&lines.symbols, in_degrees, |half| lines.planes_of_half(half))?;
        Ok(Self::Planes(OnPlanes::without_table(
            planes,
            out_degrees.clone(),
            in_degrees.clone(),
            shared_letters,
        )))
    }

    #[inline(always)]
    pub fn symbols(&self) -> &Symbols {
        match self {
            Self::Lines(graph) => &graph.lines.symbols,
            Self::Planes(graph) => &graph.planes.symbols,
            Self::Components(graph) => &graph.labels.symbols,
        }
    }

    #[inline(always)]
    pub fn out_degrees(&self) -> &Sums {
        on_layout!(self, |graph| &graph.out_degrees)
    }

    #[inline(always)]
    pub fn in_degrees(&self) -> &Sums {
        on_layout!(self, |graph| &graph.in_degrees)
    }

    #[inline(always)]
    pub fn vertex_count(&self) -> u64 {
        self.in_degrees().len()
    }

    /// The letters that a search from all vertices reads at once, if it has so many and all have symbols.
    pub fn prefix_len(&self) -> usize {
        on_layout!(self, |graph| graph.prefix_len())
    }

    /// L.rank.
    #[inline]
    pub fn rank(&self, symbol: u32, position: u64) -> u64 {
        on_layout!(self, |graph| on_cpu!(|cpu| graph.rank(cpu, symbol, position)))
    }

    pub fn read_labels(&self, start: u64, labels: &mut [u32]) {
        on_layout!(self, |graph| graph.read_labels(start, labels));
    }

    #[inline(always)]
    pub fn step(&self, range: Range, label: u32) -> Range {
        match self {
            Self::Lines(graph) => on_cpu!(|cpu| graph.step_vertices(cpu, range, label)),
            Self::Planes(graph) => on_cpu!(|cpu| graph.step_vertices(cpu, range, label)),
            Self::Components(_) => self.walk(range, &[label]),
        }
    }

    /// Steps from `range` by each label of `pattern`.
    #[inline]
    pub fn walk<T: Copy + Into<u32>>(&self, range: Range, pattern: &[T]) -> Range {
        let reached = match self {
            Self::Lines(graph) => on_cpu!(|cpu| graph.walk(cpu, range, pattern)),
            Self::Planes(graph) => return on_cpu!(|cpu| graph.walk(cpu, range, pattern)),
            Self::Components(graph) => graph.walk(range, pattern),
        };
        reached.within(self.vertex_count())
    }

    /// Steps each range by the label at its index.
    pub fn step_batch(&self, ranges: &mut [Range], labels: &[u32]) {
        let symbols = self.symbols();
        let symbol_at = |index: usize| symbols.of(labels[index]);
        on_layout!(self, |graph| graph.step_each(ranges, symbol_at));
    }

    /// The vertices that `pattern` leads to from all vertices.
    #[inline]
    pub fn find(&self, pattern: &[u8]) -> Range {
        let text = Text { bytes: pattern, symbols: self.symbols() };
        let span = 0..pattern.len() as isize;
        match self {
            Self::Lines(graph) => on_cpu!(|cpu| {
                let (range, _) = graph.search::<false>(cpu, text, span, isize::MAX, |_, _| {});
                range.within(graph.lines.vertex_count())
            }),
            Self::Planes(graph) => on_cpu!(|cpu| {
                let (positions, _) = graph.search::<false>(cpu, text, span, isize::MAX, |_, _| {});
                graph.vertices(positions)
            }),
            Self::Components(graph) => graph.find(pattern).within(self.vertex_count()),
        }
    }

    /// The edge that the last letter of `span` takes, if all of it labels a path, and the letters before
    /// that lead to one vertex.
    #[inline]
    pub fn last_edge<const REVERSED: bool>(&self, bytes: &[u8], span: Span) -> Option<Position> {
        on_layout!(self, |graph| on_cpu!(|cpu| {
            let (text, mut last) = (Text { bytes, symbols: self.symbols() }, 0);
            let quiet_letters = span.end - span.start - 1;
            let (range, _) = graph.search::<REVERSED>(
                cpu,
                text,
                span,
                quiet_letters,
                #[inline(always)]
                |_, edge| last = edge,
            );
            (!range.is_empty()).then_some(Position(last))
        }))
    }

    /// Turns the ranges that a batch has given its visitor into ranges of vertices.
    pub fn to_vertices(&self, ranges: &mut [Range]) {
        match self {
            Self::Planes(graph) => graph.to_vertices(ranges),
            _ => ranges.iter_mut().for_each(|range| *range = range.within(self.vertex_count())),
        }
    }

    /// [`run_batch`](Self::run_batch) for too few searches to be worth setting up a batch.
    pub fn run_one_by_one(&self, bytes: &[u8], visitor: &mut impl Visitor) {
        let text = Text { bytes, symbols: self.symbols() };
        on_layout!(self, |graph| on_cpu!(|cpu| one_by_one(cpu, graph, text, visitor)));
    }
}
