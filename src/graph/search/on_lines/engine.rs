//! Searches on lines. A batch takes four steps at a time from their lines alone, and then sees to the few that need more.

use super::{
    super::{
        Range,
        engine::{Engine, LANES, Search, Steps},
        single::{self, Pace},
        text::{Span, Text},
    },
    OnLines, entered,
};
use crate::{
    bits::{Cpu, Four, ones},
    labels::NO_SYMBOL,
    lines::{NearbyExceptions, PLACE_BITS, Ranks},
};

/// Four steps cover a trip to memory. Sending for all at once gains nothing, as exceptions stay unforeseen.
const FAR: Pace = Pace { delay: 0, lead: 4, is_table_far: true };
/// Lines of no more bytes stay so near the CPU that an absent pattern would lose more than it saves.
const CACHED_BYTES: u64 = 3 << 20;
const CACHED: Pace = Pace { delay: 9, lead: 4, is_table_far: false };

/// The steps that a line rank did not settle, and the ranges that all came from.
pub(in super::super) struct Unfinished {
    starts: [u64; LANES],
    ends: [u64; LANES],
    nearby: [NearbyExceptions; LANES],
    flagged: u64,
    irregular: u64,
}

impl Default for Unfinished {
    fn default() -> Self {
        Self {
            starts: [0; LANES],
            ends: [0; LANES],
            nearby: [NearbyExceptions::default(); LANES],
            flagged: 0,
            irregular: 0,
        }
    }
}

impl Engine for OnLines {
    type Unfinished = Unfinished;

    #[inline(always)]
    fn all(&self) -> Range {
        Range::from(0..self.lines.vertex_count())
    }

    #[inline(always)]
    fn prefix_len(&self) -> usize {
        self.prefixes.letters()
    }

    #[inline(always)]
    fn entry<const REVERSED: bool>(&self, cpu: impl Cpu, text: Text<REVERSED>, span: &Span) -> Option<u64> {
        let letters = self.prefixes.letters();
        let run = text.run(cpu, span.clone());
        let entry = (letters > 0 && run.len() >= letters as isize).then(|| run.front(letters))?;
        self.prefixes.prefetch(entry);
        Some(entry)
    }

    #[inline(always)]
    fn prefix_range(&self, entry: u64) -> Range {
        self.prefixes.range(entry)
    }

    #[inline(always)]
    fn prefetch(&self, cpu: impl Cpu, range: Range) {
        self.lines.ranks(cpu).prefetch(range.start);
        self.lines.ranks(cpu).prefetch(range.end);
    }

    #[inline(always)]
    fn begin(&self, cpu: impl Cpu, steps: &mut Steps, left: &mut Unfinished) {
        cpu.enter(
            #[inline(always)]
            move || self.rank_in_lines(cpu, steps, left),
        );
    }

    #[inline(always)]
    fn finish(&self, cpu: impl Cpu, steps: &mut Steps, left: &Unfinished) {
        cpu.enter(
            #[inline(always)]
            move || self.settle(cpu, steps, left),
        );
    }
}

/// The two halves of some steps. Each is a function of its own, compiled once for all clients.
impl OnLines {
    #[inline(always)]
    fn rank_in_lines(&self, cpu: impl Cpu, steps: &mut Steps, left: &mut Unfinished) {
        let (ranks, mut flagged, mut irregular) = (self.lines.ranks(cpu), 0, 0);
        for four in 0..steps.len.min(LANES).div_ceil(4) {
            let (starts, ends) = (steps.starts.as_chunks().0[four], steps.ends.as_chunks().0[four]);
            (left.starts.as_chunks_mut().0[four], left.ends.as_chunks_mut().0[four]) = (starts, ends);
            let found = ranks.line_ranks(
                cpu.four(starts),
                cpu.four(ends),
                cpu.four(steps.symbols.as_chunks().0[four]),
            );
            steps.starts.as_chunks_mut().0[four] = found.starts.numbers();
            steps.ends.as_chunks_mut().0[four] = found.ends.numbers();
            steps.edges.as_chunks_mut().0[four] =
                found.starts.shl(cpu.four([PLACE_BITS.into(); 4])).numbers();
            (flagged, irregular) =
                (flagged | found.flagged << (4 * four), irregular | found.irregular << (4 * four));
        }
        (left.flagged, left.irregular) = (flagged & !irregular & steps.used(), irregular & steps.used());
        for lane in ones(left.flagged) {
            left.nearby[lane] = ranks.nearby_exceptions(left.starts[lane]);
        }
    }

    #[inline(always)]
    fn settle(&self, cpu: impl Cpu, steps: &mut Steps, left: &Unfinished) {
        let ranks = self.lines.ranks(cpu);
        for lane in ones(left.flagged) {
            let uncorrected = [
                (0, steps.starts[lane]),
                (left.ends[lane].wrapping_sub(left.starts[lane]) as u8, steps.ends[lane]),
            ];
            let [(first, _), (end, _)] =
                ranks.apply_exceptions(left.nearby[lane], uncorrected, steps.symbols[lane] as u32);
            steps.edges[lane] = first;
            steps.set_range(lane, entered((first, end)));
        }
        for lane in ones(left.irregular) {
            let symbol = steps.symbols[lane] as u32;
            let edges = ranks.next_edges(left.starts[lane], left.ends[lane], symbol);
            let range = if symbol == NO_SYMBOL { Range::EMPTY } else { entered(edges) };
            ranks.prefetch(range.start);
            ranks.prefetch(range.end);
            steps.edges[lane] = edges.0;
            steps.set_range(lane, range);
        }
    }
}

struct SingleSteps<'a, C> {
    graph: &'a OnLines,
    ranks: Ranks<'a, C>,
}

impl<C: Cpu> single::Steps for SingleSteps<'_, C> {
    #[inline(always)]
    fn all(&self) -> Range {
        self.graph.all()
    }

    #[inline(always)]
    fn pace(&self) -> Pace {
        if self.graph.lines.size_bytes() > CACHED_BYTES { FAR } else { CACHED }
    }

    #[inline(always)]
    fn prefetch(&self, vertex: u64) {
        self.ranks.prefetch(vertex);
    }

    #[inline(always)]
    fn step(&self, range: Range, symbol: u32, _read: isize) -> (Range, u64) {
        let edges = self.ranks.next_edges(range.start, range.end, symbol);
        (entered(edges), edges.0)
    }

    #[inline(always)]
    fn follow(&self, vertex: u64, symbol: u32, _read: isize) -> Option<(u64, u64)> {
        let (edge, has_edge) = self.ranks.next_edge(vertex, symbol);
        has_edge.then_some((edge >> PLACE_BITS, edge))
    }
}

impl Search for OnLines {
    #[inline(always)]
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        span: Span,
        quiet_letters: isize,
        stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let steps = SingleSteps { graph: self, ranks: self.lines.ranks(cpu) };
        single::search(cpu, &steps, &self.prefixes, text, span, quiet_letters, stepped)
    }
}
