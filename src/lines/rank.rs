//! The rank that a step takes. Every search spends most of its time here, so each instruction counts.

use super::{HALF, LINES_PER_GROUP, Line, Lines, PLACE_BITS, VERTICES_PER_LINE, exceptions};
use crate::{
    bits::{Cpu, cpu},
    error::cold_path,
};
use std::hint::select_unpredictable;

#[repr(align(32))]
struct Masks([[u128; 2]; 256]);

/// For each offset in a line: the bits between it and the middle, and its own bit.
static MASKS: Masks = {
    let mut masks = [[0; 2]; 256];
    let mut offset = 0;
    while offset < VERTICES_PER_LINE {
        let own = 1 << (offset % HALF);
        masks[offset as usize] = [if offset < HALF { (1 << HALF) - own } else { own - 1 }, own];
        offset += 1;
    }
    Masks(masks)
};

/// The bit of an offset in its half of a line.
#[inline(always)]
pub(super) fn own_bit(offset: u8) -> u128 {
    MASKS.0[usize::from(offset)][1]
}

/// A vertex's line and its offset there. Exact below 2^56.
#[inline(always)]
fn divide(vertex: u64) -> (u64, u8) {
    let number = ((u128::from(vertex) * u128::from(u64::MAX / VERTICES_PER_LINE + 1)) >> 64) as u64;
    (number, vertex.wrapping_sub(number.wrapping_mul(VERTICES_PER_LINE)) as u8)
}

/// A *line rank*: what its line alone says of a vertex and a symbol. It is right unless `is_flagged`.
#[derive(Clone, Copy)]
struct LineRank {
    /// The target of the first edge with that symbol from this vertex or a later one.
    target: u64,
    /// Whether that edge is this vertex's.
    has_edge: bool,
    is_flagged: bool,
}

/// Where in its line a vertex lies, and where the exceptions of its half of a line do.
#[derive(Clone, Copy, Default)]
pub(crate) struct NearbyExceptions {
    pub keys: (u64, u64),
    pub(super) offset: u8,
}

impl NearbyExceptions {
    /// A vertex's, from its `keys` alone.
    #[inline(always)]
    pub fn with_keys(vertex: u64, keys: (u64, u64)) -> Self {
        Self { keys, offset: divide(vertex).1 }
    }
}

/// What a rank reads, copied out so that a loop need not load it again. Symbols are taken modulo 4.
#[derive(Clone, Copy)]
pub(crate) struct Ranks<'a, C> {
    pub(super) cpu: C,
    pub(super) lines: &'a [[u8; 64]],
    pub(super) totals: &'a [[u8; 32]],
    exceptions: exceptions::View<'a>,
    is_branched: bool,
}

impl Lines {
    #[inline(always)]
    pub fn ranks<C: Cpu>(&self, cpu: C) -> Ranks<'_, C> {
        let (lines, totals) = (self.lines.bytes().as_chunks().0, self.totals.bytes().as_chunks().0);
        Ranks { cpu, lines, totals, exceptions: self.exceptions.view(), is_branched: self.is_branched }
    }
}

impl<C: Cpu> Ranks<'_, C> {
    #[inline(always)]
    fn line_rank(&self, vertex: u64, symbol: u32) -> LineRank {
        let ((number, offset), symbol) = (divide(vertex), symbol % 4);
        let half = offset >= HALF as u8;
        if number >= self.lines.len() as u64 || number / LINES_PER_GROUP >= self.totals.len() as u64 {
            cold_path();
            return LineRank { target: 0, has_edge: false, is_flagged: false };
        }
        let (line, totals) =
            (&self.lines[number as usize], &self.totals[(number / LINES_PER_GROUP) as usize]);
        let (line, [between, own]) = (Line(line), MASKS.0[usize::from(offset)]);
        let (showing, field) = (line.showing(half, symbol), line.field(symbol));
        let (passed, has_edge) = ((showing & between).count_ones(), showing & own != 0);
        let middle = u64::from_le_bytes(totals.as_chunks().0[symbol as usize]).wrapping_add(field >> 2);
        let passed = select_unpredictable(half, passed.into(), -i64::from(passed));
        LineRank {
            target: middle.wrapping_add_signed(passed),
            has_edge,
            is_flagged: line.is_flagged(half, symbol),
        }
    }

    /// The symbol that `vertex` shows, the target that a line rank gives for it, and whether that must be corrected.
    #[inline(always)]
    pub fn line_rank_of_shown(&self, vertex: u64) -> (u32, u64, bool) {
        let (number, offset) = divide(vertex);
        let totals = self.totals.get((number / LINES_PER_GROUP) as usize);
        let (Some(line), Some(totals)) = (self.lines.get(number as usize), totals) else {
            cold_path();
            return (0, 0, false);
        };
        let half = offset >= HALF as u8;
        let [between, own] = MASKS.0[usize::from(offset)];
        let plane = |plane: usize| u128::from_le_bytes(line.as_chunks().0[2 * usize::from(half) + plane]);
        let (low, high) = (plane(0) & own != 0, plane(1) & own != 0);
        let alike = |plane: u128, bit: bool| plane ^ (i64::from(bit) - 1) as u128;
        let passed = i64::from((alike(plane(0), low) & alike(plane(1), high) & between).count_ones());
        let symbol = u32::from(low) | u32::from(high) << 1;
        let field = Line(line).field(symbol);
        let middle = u64::from_le_bytes(totals.as_chunks().0[symbol as usize]).wrapping_add(field >> 2);
        let target = middle.wrapping_add_signed(select_unpredictable(half, passed, -passed));
        (symbol, target, Line(line).is_flagged(half, symbol))
    }

    /// Prefetches the exceptions that a rank at `vertex` reads.
    #[inline(always)]
    pub fn nearby_exceptions(&self, vertex: u64) -> NearbyExceptions {
        let (number, offset) = divide(vertex);
        NearbyExceptions { keys: self.exceptions.prefetch_keys(number, offset >= HALF as u8), offset }
    }

    /// Whether they are unlikely to stay in the second-level cache.
    #[inline(always)]
    pub fn has_many_exceptions(&self) -> bool {
        self.exceptions.is_large()
    }

    /// Prefetches what [`nearby_exceptions`](Self::nearby_exceptions) reads last.
    #[inline(always)]
    pub(super) fn prefetch_exception_pointers(&self, vertex: u64) {
        self.exceptions.prefetch_pointers(divide(vertex).0);
    }

    /// From the targets that line ranks give for some vertices, to their edges: see
    /// [`next_edge`](Self::next_edge). The vertices lie at some distances after that of `nearby`, in its half.
    /// Also says of each vertex whether its line rank is wrong about its having the edge.
    #[inline(always)]
    pub fn apply_exceptions<const N: usize>(
        &self,
        nearby: NearbyExceptions,
        uncorrected: [(u8, u64); N],
        symbol: u32,
    ) -> [(u64, bool); N] {
        self.correct::<N, false>(nearby, uncorrected, symbol)
    }

    /// The edges alone.
    #[inline(always)]
    pub(super) fn correct_edges<const N: usize>(
        &self,
        nearby: NearbyExceptions,
        uncorrected: [(u8, u64); N],
        symbol: u32,
    ) -> [u64; N] {
        let mut edges = [0; N];
        for (edge, (corrected, _)) in
            edges.iter_mut().zip(self.correct::<N, true>(nearby, uncorrected, symbol))
        {
            *edge = corrected;
        }
        edges
    }

    #[inline(always)]
    fn correct<const N: usize, const PLACES_ONLY: bool>(
        &self,
        nearby: NearbyExceptions,
        uncorrected: [(u8, u64); N],
        symbol: u32,
    ) -> [(u64, bool); N] {
        let (mut offsets, mut edges) = ([0; N], [(0, false); N]);
        (0..N).for_each(|index| offsets[index] = nearby.offset.wrapping_add(uncorrected[index].0));
        let half = nearby.offset >= HALF as u8;
        let corrections =
            self.exceptions.corrections::<N, PLACES_ONLY>(self.cpu, nearby.keys, half, offsets, symbol % 4);
        for index in 0..N {
            let (added, own) = corrections[index];
            // An edge that is not first enters the vertex before the next first edge's.
            let back = own.place().wrapping_neg() % (1 << PLACE_BITS);
            let edge = uncorrected[index].1.wrapping_add_signed(added) << PLACE_BITS;
            edges[index] = (edge.wrapping_sub(back), own.edges() != 0);
        }
        edges
    }

    /// [`next_edge`](Self::next_edge) for two vertices in order.
    #[inline(always)]
    pub fn next_edges(&self, vertex: u64, later: u64, symbol: u32) -> (u64, u64) {
        let (first, last) = (self.line_rank(vertex, symbol), self.line_rank(later, symbol));
        if !self.is_branched && !(first.is_flagged | last.is_flagged) {
            return (first.target << PLACE_BITS, last.target << PLACE_BITS);
        }
        let (nearby, distance) = (self.nearby_exceptions(vertex), later.wrapping_sub(vertex));
        // Where a graph branches, most ranges are a few vertices wide, and their ends share the exceptions.
        if distance < (HALF << u32::from(nearby.offset >= HALF as u8)).saturating_sub(nearby.offset.into()) {
            return self
                .correct_edges(nearby, [(0, first.target), (distance as u8, last.target)], symbol)
                .into();
        }
        let [first] = self.correct_edges(nearby, [(0, first.target)], symbol);
        let [end] = self.correct_edges(self.nearby_exceptions(later), [(0, last.target)], symbol);
        (first, end)
    }

    /// The first edge with `symbol` from `vertex` or a later one, and whether it is from `vertex`.
    /// If there is none, it is the first edge with a later symbol.
    #[inline(always)]
    pub fn next_edge(&self, vertex: u64, symbol: u32) -> (u64, bool) {
        let in_line = self.line_rank(vertex, symbol);
        if !self.is_branched && !in_line.is_flagged {
            return (in_line.target << PLACE_BITS, in_line.has_edge);
        }
        let [(edge, is_wrong)] =
            self.apply_exceptions(self.nearby_exceptions(vertex), [(0, in_line.target)], symbol);
        (edge, in_line.has_edge != is_wrong)
    }

    /// Prefetches the line of `vertex`.
    #[inline(always)]
    pub fn prefetch(&self, vertex: u64) {
        cpu::prefetch(self.lines.as_ptr().wrapping_add(divide(vertex).0 as usize).cast());
    }

    /// Prefetches its totals, which the lines of a large graph push out of the cache.
    #[inline(always)]
    pub fn prefetch_totals(&self, vertex: u64) {
        cpu::prefetch(
            self.totals.as_ptr().wrapping_add((divide(vertex).0 / LINES_PER_GROUP) as usize).cast(),
        );
    }
}
