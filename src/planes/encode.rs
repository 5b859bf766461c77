//! Writes the planes of a graph, if it has such a layout.

use super::{HINT_SHIFT, LINES_PER_GROUP, POSITIONS_PER_LINE};
use crate::{
    Result,
    bits::{BitBuffer, Packed, cpu::Portable, gather, low_bits, select_wide},
    labels::Frequent,
    store::{Writer, memory},
    sums::{Alphabet, stream::Stream},
};
use bytes::Bytes;

/// So many plain vertices are written at once. It divides a word, and the positions of a line.
const RUN: usize = 16;

/// Walks along the zeros of some bits that end with one.
struct Zeros<'a> {
    bits: &'a BitBuffer,
    next: u64,
}

impl Zeros<'_> {
    /// Passes over `skipped` zeros, and gives the position of the next.
    #[inline(always)]
    fn nth(&mut self, mut skipped: u64) -> u64 {
        loop {
            let zeros = !self.bits.words()[(self.next / 64) as usize] & !low_bits(self.next as u32 % 64);
            if skipped < zeros.count_ones().into() {
                let position = self.next / 64 * 64 + select_wide(Portable, zeros.into(), skipped);
                self.next = position + 1;
                return position;
            }
            skipped -= u64::from(zeros.count_ones());
            self.next = (self.next / 64 + 1) * 64;
        }
    }
}

/// What the degrees say about where each label goes.
struct Degrees {
    sources: u64,
    /// A bit for each position that is not the first of its vertex.
    not_first: BitBuffer,
    /// A bit for each position that is a sink's first.
    sinks: BitBuffer,
    /// A bit for each label that has the origin of the one before.
    follows: BitBuffer,
}

impl Degrees {
    fn read(outs: &dyn Stream, ins: &dyn Stream, edges: u64) -> Result<Self> {
        let mut sources = 0;
        ins.each_unusual(1, |_, degree| {
            sources += u64::from(degree == 0);
            Ok(())
        })?;
        let mut not_first = BitBuffer::zeros(sources + edges, 1)?;
        let mut merged = 0;
        ins.each_unusual(1, |vertex, degree| {
            for _ in 1..degree {
                merged += 1;
                not_first.set(vertex + merged);
            }
            Ok(())
        })?;

        let mut sinks = BitBuffer::zeros(sources + edges, 1)?;
        let mut follows = BitBuffer::zeros(edges, 1)?;
        let mut firsts = Zeros { bits: &not_first, next: 0 };
        let (mut passed, mut branched, mut sink_count) = (0, 0, 0);
        outs.each_unusual(1, |vertex, degree| {
            if degree == 0 {
                sinks.set(firsts.nth(vertex - passed));
                passed = vertex + 1;
                sink_count += 1;
            }
            for _ in 1..degree {
                branched += 1;
                follows.set(vertex + branched - sink_count);
            }
            Ok(())
        })?;
        Ok(Self { sources, not_first, sinks, follows })
    }

    /// The first position from `position` on at which some edge leaves.
    #[inline(always)]
    fn next_origin(&self, mut position: u64) -> u64 {
        while self.not_first.has(position) | self.sinks.has(position) {
            position += 1;
        }
        position
    }

    /// Whether a [`RUN`] of labels from `index` on leave a position each, from `position` on, within one word.
    #[inline(always)]
    fn starts_plain_run(&self, position: u64, index: u64) -> bool {
        let run = |bits: &BitBuffer, start| bits.get(start, RUN as u32);
        position.is_multiple_of(RUN as u64)
            && run(&self.not_first, position) | run(&self.sinks, position) | run(&self.follows, index) == 0
    }
}

/// One bit of each symbol.
#[inline(always)]
fn plane_of(symbols: [u8; RUN], bit: u32) -> u64 {
    let eights = symbols.as_chunks().0.iter().rev();
    eights.fold(0, |plane, &eight| plane << 8 | gather(u64::from_le_bytes(eight) >> bit))
}

/// The lines without their counts; `None` unless each vertex's labels rise.
fn fill(labels: &dyn Stream, alphabet: &Alphabet, degrees: &Degrees, count: u64) -> Result<Option<Vec<u64>>> {
    let mut lines = memory::filled(0u64, 8 * count as usize)?;
    let symbol_of = alphabet.symbols_among_four();
    let mut draw_at = |position: u64, symbol: usize, bits: u64| {
        let (line, offset) = (position / POSITIONS_PER_LINE, position % POSITIONS_PER_LINE);
        lines[8 * line as usize + 2 * symbol + offset as usize / 64] |= bits << (offset % 64);
    };
    let mut index = 0;
    let mut next = 0;
    let mut last_symbol = 0;
    let mut fits = true;
    labels.replay(&mut |mut rest| {
        while let Some(&label) = rest.first() {
            if let Some((run, later)) = rest.split_first_chunk::<RUN>()
                && degrees.starts_plain_run(next, index)
            {
                let symbols = symbol_of.each(run);
                let [low, high] = [0, 1].map(|bit| plane_of(symbols, bit));
                for (symbol, bits) in
                    [!low & !high, low & !high, !low & high, low & high].into_iter().enumerate()
                {
                    draw_at(next, symbol, bits & low_bits(RUN as u32));
                }
                last_symbol = symbols[RUN - 1].into();
                next += RUN as u64;
                index += RUN as u64;
                rest = later;
                continue;
            }
            let symbol = symbol_of.one(label);
            if degrees.follows.has(index) {
                fits &= symbol > last_symbol;
            } else {
                next = degrees.next_origin(next) + 1;
            }
            draw_at(next - 1, symbol, 1);
            last_symbol = symbol;
            index += 1;
            rest = &rest[1..];
        }
        Ok(())
    })?;
    Ok(fits.then_some(lines))
}

/// Puts the counts into the lines, and gives the totals and the hints. `in_edges` is C.sum.
pub(super) fn add_counts(
    lines: &mut [u64],
    sources: u64,
    mut in_edges: [u64; 4],
    edges: u64,
) -> Result<(Vec<u64>, Vec<u64>)> {
    let mut totals = memory::with_capacity(4 * (lines.len() / 8).div_ceil(LINES_PER_GROUP as usize))?;
    // The last hint has no edge, and ends the one before it.
    let mut hints = memory::filled(sources + edges, edges.div_ceil(1 << HINT_SHIFT) as usize + 1)?;
    for (number, line) in (0..).zip(lines.as_chunks_mut::<8>().0) {
        if number % LINES_PER_GROUP == 0 {
            totals.extend(in_edges.map(|in_edge| sources + in_edge));
        }
        let group_totals = &totals[totals.len() - 4..];
        for (([low, high], in_edge), total) in
            line.as_chunks_mut().0.iter_mut().zip(&mut in_edges).zip(group_totals)
        {
            let bits = u128::from(*high) << 64 | u128::from(*low);
            let to_hint = in_edge.next_multiple_of(1 << HINT_SHIFT) - *in_edge;
            if to_hint < bits.count_ones().into()
                && let Some(hint) = hints.get_mut(((*in_edge + to_hint) >> HINT_SHIFT) as usize)
            {
                *hint = number * POSITIONS_PER_LINE + select_wide(Portable, bits, to_hint);
            }
            *high |= (sources + *in_edge - total) << (POSITIONS_PER_LINE - 64);
            *in_edge += u64::from(bits.count_ones());
        }
    }
    Ok((totals, hints))
}

/// The section. `outs` and `labels` are of the frequent labels alone. Each vertex's must be in order, and none twice.
pub(crate) fn encode(
    outs: &dyn Stream,
    ins: &dyn Stream,
    labels: &dyn Stream,
    frequent: &Frequent,
) -> Result<Option<Bytes>> {
    let mut out = Writer::default();
    frequent.encode(&mut out)?;
    let edges = frequent.edges;
    let degrees = Degrees::read(outs, ins, edges)?;
    let sources = degrees.sources;
    let line_count = (sources + edges) / POSITIONS_PER_LINE + 1;
    let Some(mut lines) = fill(labels, &frequent.alphabet, &degrees, line_count)? else { return Ok(None) };
    drop(degrees);

    let (totals, hints) = add_counts(&mut lines, sources, frequent.starts(), edges)?;
    out.number(sources)?;
    out.array(&lines)?;
    drop(lines);
    out.array(&totals)?;
    Packed::encode(&hints, &mut out)?;
    Ok(Some(out.finish()))
}
