//! The two ways of storing a graph, behind one set of queries.
//!
//! Each layout has its own names for *edges*. In both, they rise with the target and then with the
//! origin, and those that enter one vertex are consecutive. An *in-edge* is an edge's rank in that order.

use super::{
    Range, batch,
    components::Components,
    engine::{Client, Engine, Span, Text},
    lined::Lined,
};
use crate::{
    Encoding, Result, Sums,
    bits::cpu::on_cpu,
    labels::{self, Symbols},
    lines, parallel,
    store::{Reader, Tag},
    sums::{self, Alphabet, Favour, stream::Stream},
};
use bytes::Bytes;

/// The paper's three arrays.
#[derive(Clone, Copy)]
pub(crate) struct Streams<'a> {
    pub out_degrees: &'a dyn Stream,
    pub in_degrees: &'a dyn Stream,
    pub labels: &'a dyn Stream,
}

type Sections = Vec<(Tag, Bytes)>;

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would put a load in front of every query")]
pub(crate) enum Layout {
    Lined(Lined),
    Components(Components),
}

/// Evaluates `$work` with `$graph` bound to the layout's own type.
macro_rules! on_layout {
    ($layout:expr, |$graph:ident| $work:expr) => {
        match $layout {
            Layout::Lined($graph) => $work,
            Layout::Components($graph) => $work,
        }
    };
}

impl Layout {
    /// The sections of a graph. Those that `others` gives, on a thread beside the rest, come before
    /// the prefix table.
    pub fn encode(
        arrays: Streams,
        encoding: Encoding,
        threads: usize,
        others: &(dyn Fn() -> Result<Sections> + Sync),
    ) -> Result<Sections> {
        let Streams { out_degrees, in_degrees, labels } = arrays;
        let alphabet = &Alphabet::of(labels)?;
        let degrees = |tag, values, favour| Ok(vec![(tag, sums::encode(values, encoding, favour)?)]);
        let tries_lines = encoding == Encoding::Auto && alphabet.values.len() <= 4;
        let as_lines = |task| match task {
            0 => Ok(Vec::from_iter(
                lines::encode(out_degrees, in_degrees, labels, alphabet)?.map(|lines| (Tag::LINES, lines)),
            )),
            _ => Ok([degrees(Tag::IN_DEGREES, in_degrees, Favour::Sum)?, others()?].concat()),
        };
        let as_components = |task| match task {
            0 => Ok(vec![(Tag::LABELS, labels::encode(labels, alphabet)?)]),
            1 => degrees(Tag::OUT_DEGREES, out_degrees, Favour::Sum),
            2 => degrees(Tag::IN_DEGREES, in_degrees, Favour::Search),
            _ => others(),
        };
        let mut sections =
            if tries_lines { parallel::map(threads, 2, &as_lines)?.concat() } else { Vec::new() };
        if Tag::LINES.find(&sections).is_err() {
            sections.clear();
            sections = parallel::map(threads, 4, &as_components)?.concat();
        }
        let table = match Self::open(|byte| byte, |tag| tag.find(&sections))? {
            Self::Lined(graph) => graph.encode_prefixes()?.map(|table| (Tag::SORTED_PREFIXES, table)),
            Self::Components(graph) => {
                graph.encode_prefixes(sections[0].1.len() as u64)?.map(|table| (Tag::PREFIXES, table))
            }
        };
        sections.extend(table);
        Ok(sections)
    }

    /// Queries take a byte for the label that `fold` gives.
    pub fn open(fold: impl Fn(u8) -> u8, section: impl Fn(Tag) -> Result<Reader>) -> Result<Self> {
        match section(Tag::LINES) {
            Ok(lines) => Lined::open(lines, fold, section).map(Self::Lined),
            Err(_) => Components::open(fold, section).map(Self::Components),
        }
    }

    #[inline(always)]
    pub fn symbols(&self) -> &Symbols {
        match self {
            Self::Lined(graph) => &graph.lines.symbols,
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

    /// L.rank.
    pub fn rank(&self, symbol: u32, position: u64) -> u64 {
        on_layout!(self, |graph| graph.rank(symbol, position))
    }

    pub fn read_labels(&self, start: u64, labels: &mut [u32]) {
        on_layout!(self, |graph| graph.read_labels(start, labels));
    }

    /// Steps from `range` by each label of `pattern`.
    #[inline]
    pub fn walk<T: Copy + Into<u32>>(&self, range: Range, pattern: &[T]) -> Range {
        let reached = match self {
            Self::Lined(graph) => on_cpu!(|cpu| graph.walk(cpu, range, pattern)),
            Self::Components(graph) => graph.walk(range, pattern),
        };
        reached.within(self.vertex_count())
    }

    /// Steps each range by the label at its index.
    pub fn step_batch(&self, ranges: &mut [Range], labels: &[u32]) {
        let symbols = self.symbols();
        on_layout!(self, |graph| batch::step_each(graph, ranges, |index| symbols.of(labels[index])));
    }

    /// The vertices that `pattern` leads to from all vertices.
    #[inline]
    pub fn find(&self, pattern: &[u8]) -> Range {
        match self {
            Self::Lined(graph) => on_cpu!(|cpu| {
                let (text, span) = (
                    Text::<false> { bytes: pattern, symbols: &graph.lines.symbols },
                    0..pattern.len() as isize,
                );
                graph
                    .search(cpu, text, span.clone(), graph.entry(text, &span), |_, _| {})
                    .0
                    .within(graph.all().end)
            }),
            Self::Components(graph) => graph.find(pattern).within(self.vertex_count()),
        }
    }

    /// The edge that the last letter of `span` takes, if all of it labels a path, and the letters before
    /// that lead to one vertex.
    #[inline]
    pub fn last_edge<const REVERSED: bool>(&self, bytes: &[u8], span: Span) -> Option<u64> {
        on_layout!(self, |graph| on_cpu!(|cpu| {
            let (text, mut last) = (Text::<REVERSED> { bytes, symbols: self.symbols() }, 0);
            let entry = graph.entry(text, &(span.start..span.end - 1));
            let (range, _) = graph.search(
                cpu,
                text,
                span,
                entry,
                #[inline(always)]
                |_, edge| last = edge,
            );
            (!range.is_empty()).then_some(last)
        }))
    }

    /// Runs all of `client`'s searches, whose spans lie in `bytes`, interleaved.
    pub fn run_batch<const REVERSED: bool>(&self, bytes: &[u8], client: &mut impl Client) {
        let text = Text::<REVERSED> { bytes, symbols: self.symbols() };
        on_layout!(self, |graph| on_cpu!(|cpu| batch::interleave(cpu, graph, text, client)));
    }

    /// [`run_batch`](Self::run_batch) for too few searches to be worth setting up a batch.
    pub fn run_one_by_one<const REVERSED: bool>(&self, bytes: &[u8], client: &mut impl Client) {
        let text = Text::<REVERSED> { bytes, symbols: self.symbols() };
        on_layout!(self, |graph| on_cpu!(|cpu| batch::one_by_one(cpu, graph, text, client)));
    }
}
