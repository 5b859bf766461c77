//! The rank that a step takes. Every search spends most of its time here, so each instruction counts.

use super::{LINES_PER_GROUP, POSITIONS_PER_LINE, Planes};
use crate::{bits::cpu, error::seldom};

/// The bits of a lane that hold positions.
const POSITION_BITS: u128 = (1 << POSITIONS_PER_LINE) - 1;

/// For each offset in a line, the positions before it.
static BEFORE: [u128; 128] = {
    let mut masks = [0; 128];
    let mut offset = 0;
    while offset < masks.len() {
        masks[offset] = ((1 << offset) - 1) & POSITION_BITS;
        offset += 1;
    }
    masks
};

/// A position as `128 * line + offset`, so that one division serves its prefetch and its rank. Slots are in
/// the order of their positions.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Slot(u64);

impl Slot {
    /// Exact below 2^57.
    #[inline(always)]
    pub fn of(position: u64) -> Self {
        let line = ((u128::from(position) * u128::from(u64::MAX / POSITIONS_PER_LINE + 1)) >> 64) as u64;
        Self(position.wrapping_add(line * (128 - POSITIONS_PER_LINE)))
    }

    #[inline(always)]
    pub fn position(self) -> u64 {
        self.0 - self.line() * (128 - POSITIONS_PER_LINE)
    }

    /// The end of a range of one position from here if `is_taken`, and else of none.
    #[inline(always)]
    pub fn after(self, is_taken: bool) -> Self {
        Self(self.0.wrapping_add(is_taken.into()))
    }

    #[inline(always)]
    pub(super) fn line(self) -> u64 {
        self.0 / 128
    }

    #[inline(always)]
    fn offset(self) -> usize {
        self.0 as usize % 128
    }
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
        let before = BEFORE[offset];
        let passed =
            (self.word(0) & before as u64).count_ones() + (self.word(1) & (before >> 64) as u64).count_ones();
        self.first_target().wrapping_add(passed.into())
    }

    #[inline(always)]
    fn has(self, offset: usize) -> bool {
        self.word(offset / 64) >> (offset % 64) & 1 != 0
    }
}

/// What a rank reads, copied out so that a loop need not load it again. Symbols are taken modulo 4.
#[derive(Clone, Copy)]
pub(crate) struct Ranks<'a> {
    lines: &'a [[u8; 64]],
    totals: &'a [[u8; 32]],
}

impl Planes {
    #[inline(always)]
    pub fn ranks(&self) -> Ranks<'_> {
        Ranks { lines: self.lines.bytes().as_chunks().0, totals: self.totals.bytes().as_chunks().0 }
    }
}

impl<'a> Ranks<'a> {
    #[inline(always)]
    pub(super) fn lane(self, line: u64, symbol: u32) -> Option<Lane<'a>> {
        let (group, symbol) = ((line / LINES_PER_GROUP) as usize, symbol as usize % 4);
        if line >= self.lines.len() as u64 || group >= self.totals.len() {
            seldom();
            return None;
        }
        let bytes = &self.lines[line as usize].as_chunks().0[symbol];
        Some(Lane { bytes, total: u64::from_le_bytes(self.totals[group].as_chunks().0[symbol]) })
    }

    /// The first edge with `symbol` from `slot` or a later one. If there is none, it is the first edge with
    /// a later symbol.
    #[inline(always)]
    pub fn target(self, slot: Slot, symbol: u32) -> u64 {
        self.step(slot, symbol).0
    }

    /// The same, and whether it is from `slot`.
    #[inline(always)]
    pub fn step(self, slot: Slot, symbol: u32) -> (u64, bool) {
        match self.lane(slot.line(), symbol) {
            Some(lane) => (lane.target(slot.offset()), lane.has(slot.offset())),
            None => (0, false),
        }
    }

    #[inline(always)]
    fn lanes(self, slot: Slot) -> &'a [[u8; 16]] {
        self.lines.get(slot.line() as usize).unwrap_or(&[0; 64]).as_chunks().0
    }

    /// A bit for each symbol that leaves at `slot`.
    #[inline(always)]
    pub fn leaving(self, slot: Slot) -> u8 {
        let (lanes, offset) = (self.lanes(slot), slot.offset());
        (0..4).fold(0, |set, symbol| set | (lanes[symbol][offset / 8] >> (offset % 8) & 1) << symbol)
    }

    /// How far before `slot` the last position lies at which any edge leaves, if its line has one.
    #[inline(always)]
    pub fn distance_to_edges(self, slot: Slot) -> Option<u32> {
        let any = self.lanes(slot).iter().fold(0, |any, &lane| any | u128::from_le_bytes(lane));
        let so_far = any << (127 - slot.offset());
        (so_far != 0).then(|| so_far.leading_zeros())
    }

    /// Starts loading the line of `slot`.
    #[inline(always)]
    pub fn prefetch(self, slot: Slot) {
        self.prefetch_line(slot.line());
    }

    #[inline(always)]
    pub(super) fn prefetch_line(self, line: u64) {
        cpu::prefetch(self.lines.as_ptr().wrapping_add(line as usize).cast());
    }
}
