//! The rank that a step takes. Every search spends most of its time here, so each instruction counts.

use super::{LINES_PER_GROUP, POSITIONS_PER_LINE, Planes};
use crate::{bits::cpu, error::cold_path};

/// The bits of a lane that hold positions.
const POSITION_BITS: u128 = (1 << POSITIONS_PER_LINE) - 1;

/// For each offset in a line, the positions before it: in the first word of a lane, and in the second.
const BEFORE: [[u64; 128]; 2] = {
    let mut masks = [[0; 128]; 2];
    let mut offset = 0;
    while offset < 128 {
        let mask = ((1 << offset) - 1) & POSITION_BITS;
        masks[0][offset] = mask as u64;
        masks[1][offset] = (mask >> 64) as u64;
        offset += 1;
    }
    masks
};

/// The line of a position. Exact below 2^57.
#[inline(always)]
pub(super) fn line_of(position: u64) -> u64 {
    ((u128::from(position) * u128::from(u64::MAX / POSITIONS_PER_LINE + 1)) >> 64) as u64
}

/// Its offset in that line.
#[inline(always)]
pub(super) fn offset_of(position: u64) -> usize {
    position.wrapping_sub(line_of(position).wrapping_mul(POSITIONS_PER_LINE)) as usize % 128
}

/// One plane in one line.
#[derive(Clone, Copy)]
pub(super) struct Lane<'a> {
    bytes: &'a [u8; 16],
    total: u64,
}

impl Lane<'_> {
    #[inline(always)]
    fn word(self, index: usize) -> u64 {
        u64::from_le_bytes(self.bytes.as_chunks().0[index])
    }

    #[inline(always)]
    pub fn bits(self) -> u128 {
        u128::from_le_bytes(*self.bytes) & POSITION_BITS
    }

    /// Where its first one leads.
    #[inline(always)]
    pub fn first_target(self) -> u64 {
        self.total.wrapping_add(self.word(1) >> (POSITIONS_PER_LINE - 64))
    }

    #[inline(always)]
    fn target(self, offset: usize) -> u64 {
        let passed = |index: usize| u64::from((self.word(index) & BEFORE[index][offset]).count_ones());
        self.first_target().wrapping_add(passed(0) + passed(1))
    }

    #[inline(always)]
    fn has(self, offset: usize) -> bool {
        self.word(offset / 64) >> (offset % 64) & 1 != 0
    }
}

/// What a rank reads, copied out so that a loop need not load it again. Symbols are taken modulo 4.
#[derive(Clone, Copy)]
pub(crate) struct Ranks<'a> {
    pub(super) lines: &'a [[[u8; 16]; 4]],
    pub(super) totals: &'a [[[u8; 8]; 4]],
}

impl Planes {
    #[inline(always)]
    pub fn ranks(&self) -> Ranks<'_> {
        Ranks {
            lines: self.lines.bytes().as_chunks().0.as_chunks().0,
            totals: self.totals.bytes().as_chunks().0.as_chunks().0,
        }
    }
}

impl<'a> Ranks<'a> {
    #[inline(always)]
    pub(super) fn lane(self, line: u64, symbol: u32) -> Option<Lane<'a>> {
        let symbol = symbol as usize % 4;
        let Some(lanes) = self.lines.get(line as usize) else {
            cold_path();
            return None;
        };
        // `Planes::open` has seen to it that each line has its totals.
        let total = self.totals[(line / LINES_PER_GROUP) as usize][symbol];
        Some(Lane { bytes: &lanes[symbol], total: u64::from_le_bytes(total) })
    }

    /// The first edge with `symbol` from `position` or a later one. If there is none, it is the first edge
    /// with a later symbol.
    #[inline(always)]
    pub fn target(self, position: u64, symbol: u32) -> u64 {
        self.step(position, symbol).0
    }

    /// The same, and whether it is from `position`.
    #[inline(always)]
    pub fn step(self, position: u64, symbol: u32) -> (u64, bool) {
        let offset = offset_of(position);
        match self.lane(line_of(position), symbol) {
            Some(lane) => (lane.target(offset), lane.has(offset)),
            None => (0, false),
        }
    }

    #[inline(always)]
    fn lanes(self, position: u64) -> &'a [[u8; 16]; 4] {
        self.lines.get(line_of(position) as usize).unwrap_or(&[[0; 16]; 4])
    }

    /// A bit for each symbol that leaves at `position`.
    #[inline(always)]
    pub fn leaving(self, position: u64) -> u8 {
        let (lanes, offset) = (self.lanes(position), offset_of(position));
        (0..4).fold(0, |set, symbol| set | (lanes[symbol][offset / 8] >> (offset % 8) & 1) << symbol)
    }

    /// The symbol that leaves at `position` and its target, if just one does.
    #[inline(always)]
    pub fn only_edge(self, position: u64) -> (u32, u64) {
        let (lanes, offset) = (self.lanes(position), offset_of(position));
        let byte = |symbol: usize| u32::from(lanes[symbol][offset / 8]);
        let bit = |byte: u32| byte >> (offset % 8) & 1;
        let symbol = bit(byte(1) | byte(3)) | bit(byte(2) | byte(3)) << 1;
        (symbol, self.target(position, symbol))
    }

    /// How far before `position` the last one lies at which any edge leaves, if its line has one.
    #[inline(always)]
    pub fn distance_to_edges(self, position: u64) -> Option<u32> {
        let any = self.lanes(position).iter().fold(0, |any, &lane| any | u128::from_le_bytes(lane));
        let so_far = any << (127 - offset_of(position));
        (so_far != 0).then(|| so_far.leading_zeros())
    }

    /// Prefetches the line of `position`.
    #[inline(always)]
    pub fn prefetch(self, position: u64) {
        self.prefetch_line(line_of(position));
    }

    #[inline(always)]
    pub(super) fn prefetch_line(self, line: u64) {
        cpu::prefetch(self.lines.as_ptr().wrapping_add(line as usize).cast());
    }
}
