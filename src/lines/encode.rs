//! Writes the lines of a graph, if it has such a layout and that pays.

use super::{
    HALF, HINT_SHIFT, LINES_PER_GROUP, PLACES, VERTICES_PER_LINE,
    exceptions::{ExceptionsBuilder, Key},
};
use crate::{
    Result,
    bits::{BitBuffer, Packed, gather, partition_point},
    labels::Frequent,
    store::{
        Writer,
        memory::{self, Grow},
    },
    sums::stream::Stream,
};
use bytes::Bytes;

/// With more than one exception in this many vertices, most steps would read several windows of
/// them, and the paper's components are no larger.
const VERTICES_PER_EXCEPTION: u64 = 8;
/// A small graph may have this many more, which take less than the components' headers.
const FREE_EXCEPTIONS: u64 = 64;
/// Keeps the numbers of keys and pointers within 32 bits.
const MAX_EXCEPTIONS: u64 = 1 << 30;

/// So many plain vertices are added at once. It divides a half of a line.
const RUN: usize = 16;

/// The vertices whose out-degree is not 1, as `vertex << 3 | degree`, and which in-edges are not first.
struct Degrees {
    vertices: u64,
    sources: u64,
    unusual: Vec<u64>,
    not_first: BitBuffer,
}

impl Degrees {
    /// `None` if a degree is above 4, or there are sure to be too many exceptions.
    fn read(outs: &dyn Stream, ins: &dyn Stream, frequent: &Frequent) -> Result<Option<Self>> {
        let mut not_first = BitBuffer::zeros(frequent.edges + 1, 0)?;
        let (mut sources, mut merged, mut fits) = (0, 0, true);
        let vertices = ins.each_unusual(1, |vertex, degree| {
            sources += u64::from(degree == 0);
            fits &= degree <= PLACES as u32 || !frequent.has_in_edge(vertex + merged - sources);
            for _ in 1..degree {
                merged += 1;
                not_first.set(vertex + merged - sources);
            }
            Ok(())
        })?;
        fits &= frequent.edges <= 4 * vertices;
        let mut unusual = Vec::new();
        if fits {
            outs.each_unusual(1, |vertex, degree| {
                fits &= degree <= 4 && (unusual.len() as u64) < max_exceptions(vertices);
                if fits { unusual.try_push(vertex << 3 | u64::from(degree)) } else { Ok(()) }
            })?;
        }
        Ok(fits.then_some(Self { vertices, sources, unusual, not_first }))
    }

    fn not_first_before(&self, in_edge: u64) -> u64 {
        let whole = self.not_first.words()[..(in_edge / 64) as usize].iter().copied();
        whole
            .chain([self.not_first.get(in_edge / 64 * 64, in_edge as u32 % 64)])
            .map(|word| u64::from(word.count_ones()))
            .sum()
    }
}

fn max_exceptions(vertices: u64) -> u64 {
    (vertices / VERTICES_PER_EXCEPTION + FREE_EXCEPTIONS).min(MAX_EXCEPTIONS)
}

/// Takes the vertices in order. The arrays of four are by symbol.
struct Encoder<'a> {
    degrees: &'a Degrees,
    lines: Vec<u64>,
    totals: Vec<u64>,
    exceptions: ExceptionsBuilder,
    vertex: u64,
    /// C.sum.
    starts: [u64; 4],
    /// The next in-edge, how many of those before it in the graph are not first, and its place.
    in_edges: [u64; 4],
    merged: [u64; 4],
    places: [u8; 4],
    /// The origin of the last first edge that has an exception after it.
    opened: [u64; 4],
    /// The symbols shown in the open half of a line, and the flags that it needs.
    shown: [u8; HALF as usize],
    filled: usize,
    flags: u8,
    fits: bool,
}

impl Encoder<'_> {
    fn is_first(&self, in_edge: u64) -> bool {
        !self.degrees.not_first.has(in_edge)
    }

    /// The target of the next first edge.
    fn target(&self, symbol: usize) -> u64 {
        self.degrees.sources + self.in_edges[symbol] - self.merged[symbol]
    }

    fn start_group(&mut self) -> Result<()> {
        self.totals.try_extend(&[0, 1, 2, 3].map(|symbol| self.target(symbol)))?;
        self.exceptions.start_group((0..4).map(|symbol| self.in_edges[symbol] - self.starts[symbol]).sum())
    }

    /// Adds a vertex with one edge.
    #[inline(always)]
    fn push_single(&mut self, symbol: usize) -> Result<()> {
        if self.places != [0; 4] || !self.is_first(self.in_edges[symbol] + 1) {
            return self.push(1 << symbol);
        }
        self.in_edges[symbol] += 1;
        self.show(symbol)
    }

    /// Adds a vertex with one edge for each of `symbols`, unless an edge enters a merge.
    #[inline(always)]
    fn try_push_plain(&mut self, symbols: [u8; RUN]) -> Result<bool> {
        let counts =
            [0, 1, 2, 3].map(|wanted| symbols.iter().map(|&symbol| u8::from(symbol == wanted)).sum::<u8>());
        let merges =
            |symbol: usize| self.degrees.not_first.get(self.in_edges[symbol] + 1, counts[symbol].into());
        if self.places != [0; 4] || merges(0) | merges(1) | merges(2) | merges(3) != 0 {
            return Ok(false);
        }
        self.in_edges.iter_mut().zip(counts).for_each(|(in_edge, count)| *in_edge += u64::from(count));
        self.shown[self.filled..][..RUN].copy_from_slice(&symbols);
        self.filled += RUN;
        self.vertex += RUN as u64;
        if self.filled == HALF as usize {
            self.end_half()?;
        }
        Ok(true)
    }

    /// Adds a vertex with an edge for each bit of `leaving`.
    #[inline(never)]
    fn push(&mut self, leaving: u8) -> Result<()> {
        let firsts =
            (0..4).fold(0, |firsts, symbol| firsts | u8::from(self.places[symbol] == 0) << symbol) & leaving;
        // A sink must show something, and a symbol that is flagged anyway costs least.
        let choices = [firsts, leaving, self.flags].into_iter().find(|&bits| bits != 0).unwrap_or(1);
        let shown = choices.trailing_zeros() as usize;
        for symbol in 0..4 {
            let [edges, first_edges] =
                [leaving, firsts].map(|bits| (bits >> symbol & 1) as i8 - i8::from(symbol == shown));
            let place = self.places[symbol];
            if (place, edges, first_edges) != (0, 0, 0) {
                self.fits &= self.exceptions.len() < max_exceptions(self.degrees.vertices)
                    && (place == 0 || self.vertex < self.opened[symbol] + PLACES);
                if self.fits {
                    self.exceptions.push(Key::new(
                        symbol,
                        self.vertex % VERTICES_PER_LINE,
                        place,
                        edges,
                        first_edges,
                    ))?;
                }
                self.flags |= 1 << symbol;
            }
            if leaving >> symbol & 1 != 0 {
                match place {
                    0 => self.opened[symbol] = self.vertex,
                    _ => self.merged[symbol] += 1,
                }
                self.in_edges[symbol] += 1;
                self.places[symbol] = if self.is_first(self.in_edges[symbol]) { 0 } else { place + 1 };
            }
        }
        self.show(shown)
    }

    #[inline(always)]
    fn show(&mut self, symbol: usize) -> Result<()> {
        self.shown[self.filled] = symbol as u8;
        (self.filled, self.vertex) = (self.filled + 1, self.vertex + 1);
        if self.filled == HALF as usize { self.end_half() } else { Ok(()) }
    }

    #[inline(never)]
    fn end_half(&mut self) -> Result<()> {
        let (number, half) = ((self.vertex - 1) / VERTICES_PER_LINE, ((self.vertex - 1) / HALF % 2) as usize);
        let targets = [0, 1, 2, 3].map(|symbol| self.target(symbol));
        let (line, totals) =
            (&mut self.lines[8 * number as usize..][..8], &self.totals[self.totals.len() - 4..]);
        for (index, &eight) in self.shown.as_chunks().0.iter().enumerate() {
            for plane in 0..2 {
                let bits = gather(u64::from_le_bytes(eight) >> plane);
                line[4 * half + 2 * plane + index / 8] |= bits << (index % 8 * 8);
            }
        }
        for symbol in 0..4 {
            let count = if half == 0 { targets[symbol] - totals[symbol] } else { 0 };
            line[2 * symbol + 1] |= (count << 2 | u64::from(self.flags >> symbol & 1) << half) << 48;
        }
        (self.filled, self.flags) = (0, 0);
        if half == 0 {
            self.exceptions.reach_middle();
        } else {
            self.exceptions.end_line(number)?;
            if (number + 1) % LINES_PER_GROUP == 0 {
                self.start_group()?;
            }
        }
        Ok(())
    }
}

/// The section. `outs` and `labels` are of the frequent labels alone. It needs each vertex's in order and none twice; the
/// origins of a vertex's in-edges among four consecutive vertices; and few exceptions.
pub(crate) fn encode(
    outs: &dyn Stream,
    ins: &dyn Stream,
    labels: &dyn Stream,
    frequent: &Frequent,
) -> Result<Option<Bytes>> {
    let mut out = Writer::default();
    frequent.encode(&mut out)?;
    let Some(degrees) = &Degrees::read(outs, ins, frequent)? else { return Ok(None) };
    let starts = frequent.starts();
    let line_count = degrees.vertices / VERTICES_PER_LINE + 1;
    let mut encoder = Encoder {
        degrees,
        lines: memory::filled(0, 8 * line_count as usize)?,
        totals: Vec::new(),
        exceptions: ExceptionsBuilder::default(),
        vertex: 0,
        starts,
        in_edges: starts,
        merged: starts.map(|start| degrees.not_first_before(start)),
        places: [0; 4],
        opened: [0; 4],
        shown: [0; HALF as usize],
        filled: 0,
        flags: 0,
        fits: true,
    };
    encoder.start_group()?;

    let mut unusual = degrees.unusual.iter().map(|&entry| (entry >> 3, entry as u32 % 8));
    let mut next = unusual.next();
    let mut leaving = 0u8;
    let symbol_of = frequent.alphabet.symbols_among_four();
    labels.replay(&mut |piece| {
        let mut rest = if encoder.fits { piece } else { &[] };
        while let Some(&label) = rest.first() {
            if encoder.filled.is_multiple_of(RUN)
                && next.is_none_or(|(vertex, _)| vertex >= encoder.vertex + RUN as u64)
                && let Some((run, later)) = rest.split_first_chunk()
                && encoder.try_push_plain(symbol_of.each(run))?
            {
                rest = later;
                continue;
            }
            rest = &rest[1..];
            let symbol = symbol_of.one(label);
            while next == Some((encoder.vertex, 0)) {
                encoder.push(0)?;
                next = unusual.next();
            }
            match next {
                Some((vertex, degree)) if vertex == encoder.vertex => {
                    encoder.fits &= leaving < 1 << symbol;
                    leaving |= 1 << symbol;
                    if leaving.count_ones() == degree {
                        encoder.push(std::mem::take(&mut leaving))?;
                        next = unusual.next();
                    }
                }
                _ => encoder.push_single(symbol)?,
            }
        }
        Ok(())
    })?;
    while encoder.fits && encoder.vertex < degrees.vertices {
        encoder.push(0)?;
    }
    if !encoder.fits {
        return Ok(None);
    }
    // What fills the last line counts as first edges, so that ranks before its middle come out right.
    while encoder.vertex < line_count * VERTICES_PER_LINE {
        encoder.in_edges[0] += 1;
        encoder.show(0)?;
    }
    out.number(degrees.vertices)?;
    out.array(&encoder.lines)?;
    drop(encoder.lines);
    out.array(&encoder.totals)?;
    let (totals, _) = encoder.totals.as_chunks::<4>();
    let hint = |index: usize| {
        let target = (index as u64) << HINT_SHIFT;
        let symbol = totals[0][1..].partition_point(|&start| start <= target);
        partition_point(1, totals.len() as u64, |group| totals[group as usize][symbol] <= target) - 1
    };
    Packed::encode(
        &memory::collect((0..(degrees.vertices >> HINT_SHIFT) as usize + 1).map(hint))?,
        &mut out,
    )?;
    encoder.exceptions.write(&mut out)?;
    Ok(Some(out.finish()))
}
