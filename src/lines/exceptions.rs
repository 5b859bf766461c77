//! Where a vertex has other edges than the one first edge that its line shows.
//!
//! An exception is a 16-bit *key* for one vertex and one symbol:
//!
//! | bits | hold |
//! | --- | --- |
//! | 15-14 | the symbol |
//! | 13-6 | the vertex's offset in its line |
//! | 5-4 | the place of the next edge with that symbol, from this vertex on |
//! | 3-2 | the vertex's edges with that symbol less those shown: -1, 0 or 1 |
//! | 1-0 | the same for first edges |
//!
//! Keys are in the order of their vertices. Each group of lines has a record with a bit for each line
//! that has keys, and only those lines have pointers, 16 bits for each half. Keys are compared a window
//! at a time.

use super::{HALF, LINES_PER_GROUP, VERTICES_PER_GROUP, VERTICES_PER_LINE};
use crate::{
    Result,
    bits::{BitBuffer, Cpu, cpu, low_bits, ones},
    error::cold_path,
    store::{Reader, Words, Writer, memory::Grow},
};
use std::hint::select_unpredictable;

/// The keys that fill a 256-bit register. Even in a graph of noisy reads, few halves have more.
const WINDOW: u64 = 16;
const MAX_PER_HALF: u64 = 4 * HALF;

#[derive(Clone, Copy)]
pub(super) struct Key(u16);

impl Key {
    pub fn new(symbol: usize, offset: u64, place: u8, edges: i8, first_edges: i8) -> Self {
        let low = place << 4 | (edges as u8 & 3) << 2 | first_edges as u8 & 3;
        Self((symbol as u16) << 14 | (offset as u16) << 6 | u16::from(low))
    }

    #[inline(always)]
    pub fn symbol(self) -> u32 {
        (self.0 >> 14).into()
    }

    #[inline(always)]
    pub fn offset(self) -> u16 {
        self.0 >> 6 & 255
    }

    #[inline(always)]
    pub fn place(self) -> u64 {
        (self.0 >> 4 & 3).into()
    }

    #[inline(always)]
    pub fn edges(self) -> i16 {
        (self.0 << 12) as i16 >> 14
    }
}

#[derive(Default)]
pub(super) struct ExceptionsBuilder {
    records: Vec<u64>,
    pointers: BitBuffer,
    keys: BitBuffer,
    /// Before the open group, the open line, and its middle.
    keys_before: [u64; 3],
}

impl ExceptionsBuilder {
    pub fn len(&self) -> u64 {
        self.keys.len() / 16
    }

    /// `edges` leave the vertices before the group.
    pub fn start_group(&mut self, edges: u64) -> Result<()> {
        self.keys_before = [self.len(); 3];
        self.records.try_extend(&[0, (self.pointers.len() / 16) | self.len() << 32, edges])?;
        self.pointers.push(0, 16)
    }

    pub fn push(&mut self, key: Key) -> Result<()> {
        self.keys.push(key.0.into(), 16)
    }

    pub fn reach_middle(&mut self) {
        self.keys_before[2] = self.len();
    }

    pub fn end_line(&mut self, number: u64) -> Result<()> {
        let len = self.len();
        if std::mem::replace(&mut self.keys_before[1], len) == len {
            return Ok(());
        }
        self.records[3 * (number / LINES_PER_GROUP) as usize] |= 1 << (number % LINES_PER_GROUP);
        [self.keys_before[2], len]
            .iter()
            .try_for_each(|end| self.pointers.push(end - self.keys_before[0], 16))
    }

    pub fn write(mut self, out: &mut Writer) -> Result<()> {
        (0..WINDOW).try_for_each(|_| self.keys.push(0, 16))?;
        out.array(&self.records)?;
        self.pointers.write(out)?;
        self.keys.write(out)
    }
}

#[derive(Clone)]
pub(super) struct Exceptions {
    records: Words,
    pointers: Words,
    keys: Words,
}

/// The numbers of some keys.
type Keys = std::ops::Range<u64>;

impl Exceptions {
    pub fn open(from: &mut Reader) -> Result<Self> {
        Ok(Self { records: from.array()?, pointers: from.array()?, keys: from.array()? })
    }

    pub fn size_bytes(&self) -> u64 {
        8 * (self.records.len() + self.pointers.len() + self.keys.len())
    }

    /// Their number, or a few more.
    pub fn len(&self) -> u64 {
        (4 * self.keys.len()).saturating_sub(WINDOW + 4)
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        let records = self.records.bytes().as_chunks().0;
        View { records, pointers: self.pointers.bytes(), keys: self.keys.bytes() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    records: &'a [[u8; 24]],
    pointers: &'a [u8],
    keys: &'a [u8],
}

/// The `N` bytes from the 16-bit number `index` on.
#[inline(always)]
fn window<const N: usize>(bytes: &[u8], index: u64) -> Option<&[u8; N]> {
    bytes.get(2 * index as usize..2 * index as usize + N)?.first_chunk()
}

impl<'a> View<'a> {
    #[inline(always)]
    fn record(self, group: u64) -> Option<[u64; 3]> {
        let (words, _) = self.records.get(group as usize)?.as_chunks();
        Some([u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1]), u64::from_le_bytes(words[2])])
    }

    /// The out-edges of the vertices before a group.
    #[inline(always)]
    pub fn edges_before(self, group: u64) -> u64 {
        self.record(group).unwrap_or_default()[2]
    }

    /// The first key of a half of a line, and the number of its keys. In a line without keys, the first
    /// key of the second half means nothing.
    #[inline(always)]
    fn try_locate(self, number: u64, half: bool) -> Option<(u64, u64)> {
        let ([has_keys, bases, _], bit) = (self.record(number / LINES_PER_GROUP)?, number % LINES_PER_GROUP);
        let before = u64::from((has_keys & low_bits(bit as u32)).count_ones());
        let pointers = window::<4>(self.pointers, u64::from(bases as u32) + 2 * before + u64::from(half))?;
        let (start, end) =
            (u32::from_le_bytes(*pointers) as u16, (u32::from_le_bytes(*pointers) >> 16) as u16);
        Some(((bases >> 32) + u64::from(start), u64::from(end.wrapping_sub(start)) * (has_keys >> bit & 1)))
    }

    #[inline(always)]
    fn locate(self, number: u64, half: bool) -> Keys {
        let (start, len) = self.try_locate(number, half).unwrap_or_default();
        start..start + len.min(MAX_PER_HALF)
    }

    #[inline(always)]
    fn read(self, keys: Keys) -> impl Iterator<Item = Key> + 'a {
        let bytes = self.keys.get(2 * keys.start as usize..2 * keys.end as usize).unwrap_or_default();
        bytes.as_chunks().0.iter().map(|&key| Key(u16::from_le_bytes(key)))
    }

    #[inline(always)]
    pub fn of_half(self, number: u64, half: bool) -> impl Iterator<Item = Key> + 'a {
        self.read(self.locate(number, half))
    }

    #[inline(always)]
    pub fn of_line(self, number: u64) -> impl Iterator<Item = Key> + 'a {
        self.of_half(number, false).chain(self.of_half(number, true))
    }

    /// For some offsets in one half of a line, whose keys have been located: what the exceptions add to the target that a line rank
    /// gives, and the vertex's own key for `symbol`, which is 0 if it has none. With `PLACES_ONLY`, it is also 0 unless it has a
    /// place: those are rarer, and so the branch is better predicted.
    #[inline(always)]
    pub fn corrections<const N: usize, const PLACES_ONLY: bool>(
        self,
        cpu: impl Cpu,
        (start, len): (u64, u64),
        half: bool,
        offsets: [u8; N],
        symbol: u32,
    ) -> [(i64, Key); N] {
        let mut found = [(0, Key(0)); N];
        self.correct::<N, PLACES_ONLY>(
            cpu,
            start..start + len.min(WINDOW),
            half,
            offsets,
            symbol,
            &mut found,
        );
        if len > WINDOW {
            cold_path();
            let (mut next, end) = (start + WINDOW, start + len.min(MAX_PER_HALF));
            while next < end {
                self.correct::<N, PLACES_ONLY>(
                    cpu,
                    next..end.min(next + WINDOW),
                    half,
                    offsets,
                    symbol,
                    &mut found,
                );
                next += WINDOW;
            }
        }
        found
    }

    /// Adds a window's part to `found`.
    #[inline(always)]
    fn correct<const N: usize, const PLACES_ONLY: bool>(
        self,
        cpu: impl Cpu,
        keys: Keys,
        half: bool,
        offsets: [u8; N],
        symbol: u32,
        found: &mut [(i64, Key); N],
    ) {
        let Some(window) = window(self.keys, keys.start) else { return cold_path() };
        let (first, live) =
            ((symbol << 14) as u16, 0xaaaa_aaaa & low_bits(2 * (keys.end - keys.start) as u32));
        let relevant = cpu.keys_within(window, first, 1 << 14) & live as u32;
        // A key's odd bit says that it raises the target, and its even bit that it lowers it. With the even bits
        // flipped, one count gives the difference.
        let changed = cpu.keys_with_bit::<15>(window) & relevant;
        let lowered = cpu.keys_with_bit::<14>(window) & relevant;
        let changes = (changed ^ lowered) | lowered >> 1;
        let added = |keys: u32| i64::from((keys & changes ^ 0x5555_5555).count_ones()) - 16;
        // A rank in the first half counts back from the middle.
        let at_start = -added(u32::from(half).wrapping_sub(1));
        for index in 0..N {
            let own = u16::from(offsets[index]) << 6;
            found[index].0 += at_start + added(cpu.keys_within(window, first, own));
            let min = if PLACES_ONLY { 1 << 4 } else { 0 };
            let hits = cpu.keys_within(window, first | own | min, (1 << 6) - min) & relevant;
            if hits != 0 {
                cold_path();
                found[index].1 =
                    Key(u16::from_le_bytes(window.as_chunks().0[hits.trailing_zeros() as usize / 2]));
            }
        }
    }

    /// Visits the offset of each vertex in a half of a line that shows `symbol` but has no first edge with it,
    /// or the other way round.
    #[inline(always)]
    pub fn each_flipped_first(
        self,
        cpu: impl Cpu,
        number: u64,
        half: bool,
        symbol: u32,
        mut visit: impl FnMut(u8),
    ) {
        let Keys { mut start, end } = self.locate(number, half);
        while start < end
            && let Some(window) = window(self.keys, start)
        {
            let live = 0xaaaa_aaaa & low_bits(2 * (end - start).min(WINDOW) as u32);
            let relevant = cpu.keys_within(window, (symbol << 14) as u16, 1 << 14);
            for bit in ones(live & u64::from(relevant & cpu.keys_with_bit::<15>(window))) {
                visit(Key(u16::from_le_bytes(window.as_chunks().0[bit / 2 % 16])).offset() as u8);
            }
            start += WINDOW;
        }
    }

    /// A bit for each symbol that `vertex` shows but lacks, or has but does not show.
    #[inline(always)]
    pub fn flipped_edges(self, vertex: u64) -> u8 {
        let offset = vertex % VERTICES_PER_LINE;
        self.of_half(vertex / VERTICES_PER_LINE, offset >= HALF).fold(0, |flipped, key| {
            flipped | u8::from((u64::from(key.offset()) == offset) & (key.edges() != 0)) << key.symbol()
        })
    }

    /// Dout.sum, less that at the middle of the vertex's line.
    #[inline(always)]
    pub fn edges_from_middle(self, vertex: u64) -> i64 {
        let offset = vertex % VERTICES_PER_LINE;
        let half = offset >= HALF;
        let keys = self.locate(vertex / VERTICES_PER_LINE, half);
        let (mut next, mut between) = (keys.start, 0i16);
        // The keys of a window are added up without a branch, so that it is vectorised.
        while let Some(window) = window::<32>(self.keys, next) {
            let live = (keys.end - next).min(WINDOW) as i16;
            for (index, &key) in (0..).zip(window.as_chunks().0) {
                let key = Key(u16::from_le_bytes(key));
                let counts = (index < live) & ((key.offset() < offset as u16) == half);
                between += key.edges() & -i16::from(counts);
            }
            next += WINDOW;
            if next >= keys.end {
                break;
            }
        }
        offset as i64 - HALF as i64 + i64::from(if half { between } else { -between })
    }

    /// The origin of an out-edge of one or two halves of lines, counted from their start, and how many of that vertex's
    /// edges come before it.
    #[inline(always)]
    pub fn origin_from(self, halves: std::ops::Range<u64>, edge: u64) -> (u64, u64) {
        let start = halves.start * HALF;
        // What the keys so far add to the edges, the last vertex that has one, and the edges before that.
        let (mut added, mut last, mut before_last) = (0u64, u64::MAX, 0);
        'keys: for half in halves {
            let line_start = (half / 2 * VERTICES_PER_LINE).wrapping_sub(start);
            for key in self.of_half(half / 2, half % 2 == 1) {
                let vertex = line_start.wrapping_add(key.offset().into());
                let before = select_unpredictable(vertex == last, before_last, vertex.wrapping_add(added));
                if before > edge {
                    break 'keys;
                }
                (last, before_last) = (vertex, before);
                added = added.wrapping_add_signed(key.edges().into());
            }
        }
        let is_in_last = edge < last.wrapping_add(1).wrapping_add(added);
        let vertex = select_unpredictable(is_in_last, last, edge.wrapping_sub(added));
        (start.wrapping_add(vertex), select_unpredictable(is_in_last, edge.wrapping_sub(before_last), 0))
    }

    /// Dout.sum.
    #[inline(always)]
    pub fn edges_before_vertex(self, vertex: u64) -> u64 {
        let (number, offset) = (vertex / VERTICES_PER_LINE, (vertex % VERTICES_PER_LINE) as u16);
        let [_, bases, before] = self.record(number / LINES_PER_GROUP).unwrap_or_default();
        let earlier = self.read(bases >> 32..self.locate(number, false).start);
        // A group has from 0 to 4 edges per vertex, so their number fits 16 bits.
        let add = |sum: i16, key: Key| sum.wrapping_add(key.edges());
        let inside = earlier.fold((vertex % VERTICES_PER_GROUP) as i16, add);
        let inside = self.of_line(number).take_while(|key| key.offset() < offset).fold(inside, add);
        before.wrapping_add((inside as u16).into())
    }

    #[inline(always)]
    pub fn is_large(self) -> bool {
        self.pointers.len() > 1 << 17
    }

    #[inline(always)]
    pub fn prefetch_pointers(self, number: u64) {
        let [has_keys, bases, _] = self.record(number / LINES_PER_GROUP).unwrap_or_default();
        let before = (has_keys & low_bits((number % LINES_PER_GROUP) as u32)).count_ones();
        cpu::prefetch(self.pointers.as_ptr().wrapping_add(2 * (bases as u32 as usize + 2 * before as usize)));
    }

    /// Locates the keys of a half of a line, and starts loading them.
    #[inline(always)]
    pub fn prefetch_keys(self, number: u64, half: bool) -> (u64, u64) {
        let Some((start, len)) = self.try_locate(number, half) else {
            cold_path();
            return (0, 0);
        };
        let keys = self.keys.as_ptr().wrapping_add(2 * start as usize);
        cpu::prefetch(keys);
        cpu::prefetch(keys.wrapping_add(2 * WINDOW as usize - 1));
        (start, len)
    }
}
