//! Searches on lines. A batch glances at four steps at a time, and then sees to the few that need more.

use super::{
    super::{
        Range,
        engine::{Engine, LANES, Span, Steps, Text},
    },
    Lined, entered, step,
};
use crate::{
    bits::{Cpu, Four, ones},
    labels::NO_SYMBOL,
    lines::{PLACE_BITS, Ranks, Site},
};

/// How many steps ahead a single search prefetches: enough to cover a trip to memory.
const LEAD: isize = 4;
/// A graph of no more bytes stays so near the CPU that prefetching would cost an absent pattern more than
/// it saves. There, it starts only this many letters after those of the table.
const CACHED: (u64, isize) = (3 << 20, 9);

/// The steps that a glance did not settle, and the ranges that all came from.
pub(in super::super) struct Unfinished {
    starts: [u64; LANES],
    ends: [u64; LANES],
    sites: [Site; LANES],
    flagged: u64,
    irregular: u64,
}

impl Default for Unfinished {
    fn default() -> Self {
        Self {
            starts: [0; LANES],
            ends: [0; LANES],
            sites: [Site::default(); LANES],
            flagged: 0,
            irregular: 0,
        }
    }
}

/// Sends for the lines that a single search will come to.
struct Prefetcher {
    /// The symbols before `next`, the last in the top two bits.
    recent: u64,
    next: isize,
    /// The positions that it sends for.
    wanted: Span,
}

impl Prefetcher {
    #[inline(always)]
    fn advance<const REVERSED: bool>(
        &mut self,
        graph: &Lined,
        ranks: &Ranks<impl Cpu>,
        text: Text<REVERSED>,
    ) {
        if self.next < self.wanted.end {
            self.recent = self.recent >> 2 | u64::from(text.symbol(self.next)) << 62;
            self.next += 1;
            if self.next <= self.wanted.start {
                return;
            }
            let bits = 2 * graph.prefixes.letters() as u32;
            let range = graph.prefixes.range(self.recent >> (64 - bits));
            // The letters before those of the entry say about where in its range the search will be.
            let inside = range.end.wrapping_sub(range.start).wrapping_mul(self.recent << bits >> 56) >> 8;
            ranks.prefetch(range.start.wrapping_add(inside));
        }
    }
}

impl Engine for Lined {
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
    fn entry<const REVERSED: bool>(&self, text: Text<REVERSED>, span: &Span) -> Option<u64> {
        let letters = self.prefixes.letters() as isize;
        if letters == 0 || span.end - span.start < letters {
            return None;
        }
        // `NO_SYMBOL` makes the entry negative for good.
        let entry = (0..letters)
            .rev()
            .fold(0, |entry, index| entry << 2 | i64::from(text.symbol(span.start + index) as i32));
        let entry = u64::try_from(entry).ok()?;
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
        let (ranks, mut flagged, mut irregular) = (self.lines.ranks(cpu), 0, 0);
        for four in 0..steps.len.min(LANES).div_ceil(4) {
            let (starts, ends) = (steps.starts.as_chunks().0[four], steps.ends.as_chunks().0[four]);
            (left.starts.as_chunks_mut().0[four], left.ends.as_chunks_mut().0[four]) = (starts, ends);
            let found = ranks.glance_four(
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
            left.sites[lane] = ranks.site(left.starts[lane]);
        }
    }

    #[inline(always)]
    fn finish(&self, cpu: impl Cpu, steps: &mut Steps, left: &Unfinished) {
        let ranks = self.lines.ranks(cpu);
        for lane in ones(left.flagged) {
            let glances = [
                (0, steps.starts[lane]),
                (left.ends[lane].wrapping_sub(left.starts[lane]) as u8, steps.ends[lane]),
            ];
            let [(first, _), (end, _)] = ranks.amend(left.sites[lane], glances, steps.symbols[lane] as u32);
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

    #[inline(always)]
    fn search<const REVERSED: bool>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        span: Span,
        entry: Option<u64>,
        mut stepped: impl FnMut(isize, u64),
    ) -> (Range, isize) {
        let (ranks, mut range, mut next) = (&self.lines.ranks(cpu), self.all(), span.start);
        let mut ahead = Prefetcher { recent: 0, next: 0, wanted: 0..0 };
        if let Some(entry) = entry {
            let letters = self.prefixes.letters();
            (range, next) = (self.prefixes.range(entry), next + letters as isize);
            let delay = if self.lines.size_bytes() > CACHED.0 { 0 } else { CACHED.1 };
            ahead =
                Prefetcher { recent: entry << (64 - 2 * letters), next, wanted: next + delay..span.end - 1 };
            for _ in 1..LEAD {
                ahead.advance(self, ranks, text);
            }
        }
        while range.len() > 1 && next < span.end {
            ahead.advance(self, ranks, text);
            (range, next) = (step(ranks, range, text.symbol(next)), next + 1);
        }
        if range.len() != 1 {
            return (range, next);
        }
        let mut vertex = range.start;
        while next < span.end {
            ahead.advance(self, ranks, text);
            let symbol = text.symbol(next);
            let (edge, has_edge) = ranks.next_edge(vertex, symbol);
            next += 1;
            if !has_edge || symbol == NO_SYMBOL {
                return (Range::EMPTY, next);
            }
            stepped(next, edge);
            vertex = edge >> PLACE_BITS;
        }
        (Range { start: vertex, end: vertex.wrapping_add(1) }, next)
    }
}
