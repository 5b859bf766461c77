//! A graph stored as the paper's four components. An edge's name is its number as an in-edge:
//! `C.sum + L.rank` leads there from its position in L, and `L.select` back.

mod batch;
mod prefixes;
mod step;

use super::{
    Range,
    text::{Span, Text},
    visitor::Search,
};
use crate::{
    Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::fail,
    labels::Labels,
    store::{Reader, Tag},
};
use bytes::Bytes;
use prefixes::Prefixes;
use step::{Ranges, Stepper};

/// Evaluates `$work` with `$stepper` bound to a [`Stepper`] for `$graph`. SPARSE and DENSE
/// degrees are compiled as such; any others make a call per look-up.
macro_rules! on_stepper {
    ($graph:expr, |$stepper:ident| $work:expr) => {{
        use $crate::sums::{
            Encoded::Dense,
            view::{Search, Sum},
        };
        let graph: &Components = $graph;
        macro_rules! with {
            ($sum:expr, $labels:expr, $search:expr) => {
                $crate::bits::cpu::on_cpu!(|cpu| {
                    let $stepper = Stepper { cpu, sum: $sum, labels: $labels, search: $search };
                    $work
                })
            };
        }
        let (outs, tree, ins) = (&graph.out_degrees.encoded, &graph.labels, &graph.in_degrees.encoded);
        match (outs.quick_sum(), tree.flat(), ins.quick_search()) {
            (Some(sum), Some(flat), Some(search)) => with!(sum, flat, search),
            (Some(sum), None, Some(search)) => with!(sum, tree, search),
            (_, flat, search) => match (outs, flat, ins, search) {
                (Dense(outs), Some(flat), Dense(ins), _) => with!(Sum(outs), flat, Search(ins)),
                (Dense(outs), _, _, Some(search)) => with!(Sum(outs), tree, search),
                _ => with!(Sum(outs), tree, Search(ins)),
            },
        }
    }};
}

#[derive(Clone)]
pub(crate) struct Components {
    pub(super) out_degrees: Sums,
    /// Both L and C.
    pub(super) labels: Labels,
    pub(super) in_degrees: Sums,
    prefixes: Prefixes,
}

impl Components {
    pub(super) fn open(fold: impl Fn(u8) -> u8, section: impl Fn(Tag) -> Result<Reader>) -> Result<Self> {
        let (out_degrees, in_degrees) =
            (Sums::open(section(Tag::OUT_DEGREES)?)?, Sums::open(section(Tag::IN_DEGREES)?)?);
        let labels = section(Tag::LABELS)?.read_all(|from| Labels::open(from, fold))?;
        if out_degrees.len() != in_degrees.len()
            || [out_degrees.total(), in_degrees.total()] != [labels.symbols.edge_count(); 2]
        {
            fail!(Corrupt, "the graph is damaged: its degrees and labels disagree on its size");
        }
        let prefixes = section(Tag::PREFIXES).ok().map(|from| from.read_all(Prefixes::open)).transpose()?;
        Ok(Self { out_degrees, labels, in_degrees, prefixes: prefixes.unwrap_or_default() })
    }

    pub(super) fn encode_prefixes(&self, label_bytes: u64) -> Result<Option<Bytes>> {
        let symbols = self.labels.symbols.count();
        Prefixes::encode(self.all().end, symbols, label_bytes, |ranges| {
            self.step_each(ranges, |index| (index as u64 % symbols) as u32)
        })
    }

    #[inline(always)]
    pub(super) fn all(&self) -> Range {
        Range::from(0..self.out_degrees.len())
    }

    #[inline(always)]
    pub(super) fn prefix_len(&self) -> usize {
        self.prefixes.letters()
    }

    /// The prefix table's entry for the front of `span`, if it has one. It is prefetched.
    #[inline(always)]
    pub(super) fn entry(&self, text: Text, span: Span) -> Option<u64> {
        let end = Some(span.start + self.prefix_len() as isize).filter(|&end| end <= span.end)?;
        let symbols = (span.start..end).map(|position| text.symbol_at(position));
        let entry = self.prefixes.entry(text.symbols.count(), symbols)?;
        self.prefixes.prefetch(entry);
        Some(entry)
    }

    #[inline(always)]
    pub(super) fn prefix_range(&self, entry: u64) -> Range {
        self.prefixes.range(entry).within(self.all().end)
    }

    /// A range may become any empty one.
    #[inline(never)]
    fn step_all(&self, ranges: &mut Ranges) {
        on_stepper!(self, |stepper| stepper.step_all(ranges));
    }

    #[inline(never)]
    pub(super) fn walk<T: Copy + Into<u32>>(&self, from: Range, pattern: &[T]) -> Range {
        let symbols = pattern.iter().map(|&label| self.labels.symbols.of(label.into()));
        on_stepper!(self, |stepper| stepper.walk(from, symbols))
    }

    #[inline]
    pub(super) fn find(&self, pattern: &[u8]) -> Range {
        match self.entry(Text { bytes: pattern, symbols: &self.labels.symbols }, 0..pattern.len() as isize) {
            Some(entry) => self.walk(self.prefixes.range(entry), &pattern[self.prefix_len()..]),
            None => self.walk(self.all(), pattern),
        }
    }

    /// One step, and the first edge that it takes.
    #[inline(never)]
    fn step(&self, range: Range, symbol: u32) -> (Range, u64) {
        on_stepper!(self, |stepper| stepper.step(range, symbol))
    }

    /// The symbol at `position` of L, and its edge.
    pub(super) fn cross(&self, position: u64) -> (u32, u64) {
        on_cpu!(|_cpu| self.labels.get(position))
    }

    /// An edge's symbol and origin.
    pub(super) fn origin(&self, edge: u64) -> (u32, u64) {
        let (symbol, position) = on_cpu!(|cpu| self.labels.select(cpu, edge));
        (symbol, self.out_degrees.search_clamped(position))
    }

    /// L.rank.
    #[inline(always)]
    pub(super) fn rank(&self, _cpu: impl Cpu, symbol: u32, position: u64) -> u64 {
        self.labels.rank(symbol, position)
    }

    pub(super) fn read_labels(&self, start: u64, labels: &mut [u32]) {
        on_cpu!(|_cpu| for (position, label) in (start..).zip(labels) {
            *label = self.labels.symbols.label(self.labels.get(position).0);
        });
    }
}

impl Search for Components {
    fn search<const REVERSED: bool>(
        &self,
        _cpu: impl Cpu,
        text: Text,
        span: Span,
        quiet_letters: isize,
        mut stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let entry = self.entry(text, span.clone()).filter(|_| self.prefix_len() as isize <= quiet_letters);
        let (mut range, mut next) = match entry {
            Some(entry) => (self.prefixes.range(entry), span.start + self.prefix_len() as isize),
            None => (self.all(), span.start),
        };
        while !range.is_empty() && next < span.end {
            let (reached, edge) = self.step(range, text.symbol::<REVERSED>(next));
            (range, next) = (reached, next + 1);
            if !range.is_empty() {
                stepped(next, edge);
            }
        }
        (range, next)
    }
}
