//! SPARSE: a usual value and its exceptions.
//!
//! A value that is `d` above the usual one leaves `d` *raises* at its position, and one that is
//! `d` below leaves `d` *drops*, so that
//!
//! ```text
//! sum(i) = usual * i + (raises before i) - (drops before i)
//! ```
//!
//! Positions are cut into blocks of up to 4,096. One directory word per block counts the raises
//! and drops before it, and so also points into two lists of 12-bit offsets, the *marks*. Counting
//! is one vector compare of up to 31 marks. A crowded block is first halved down to that many:
//! at most 10 rounds, since no position has more than four marks.
//!
//! `search` gets its block from a table of hints. Where the usual value is 1 and the block has no
//! drops, as in a graph's in-degrees, the n-th raise at offset p takes up unit p + n + 1 of the
//! block's sum, and the same compare answers. Other blocks are searched by halving.
//!
//! Space: 12 bits per mark and about 78 per block.

use super::{
    PartialSums,
    census::Census,
    patched::{BITS_PER_OUTLIER, Body, Filter},
    stream::Stream,
};
use crate::{
    Result,
    bits::{
        BitBuffer, Cpu, Packed,
        cpu::{self, MARK_BITS, MARKS_PER_WINDOW},
        low_bits, partition_point, width_of,
    },
    error::fail,
    store::{Reader, Words, Writer, memory},
};

/// Values further than this from the usual one are outliers. It covers every degree of a DNA graph.
const MOST_MARKS_PER_VALUE: u32 = 4;
/// Blocks are as long as keeps the average at or below this. More would save directory words but
/// send many blocks past one window.
const MARKS_PER_BLOCK: u64 = 20;
/// With no marks to address, blocks can be long enough for the directory to vanish.
const EMPTY_SHIFT: u32 = 20;
/// With fewer exceptions than one in this many, listing them as outliers beats having a directory.
const RARE: u64 = 1 << 15;
/// The kernels load 64 bytes from any mark.
const SPARE_WORDS: usize = 8;

/// The shape of the encoding, known from the census alone.
pub(super) struct Plan {
    pub filter: Filter,
    pub outliers: u64,
    len: u64,
    raises: u64,
    drops: u64,
    shift: u32,
}

impl Plan {
    pub fn new(census: &Census) -> Self {
        let (usual, len) = (census.usual(), census.len);
        let reach = if len - census.count(usual) <= len / RARE { 0 } else { MOST_MARKS_PER_VALUE };
        // The census counts only small values one by one, so a large one has no neighbours.
        let reach = if Census::counts_exactly(usual.saturating_add(reach)) { reach } else { 0 };
        let filter = Filter { least: usual.saturating_sub(reach), most: usual + reach, filler: usual };
        let (mut kept, mut raises, mut drops) = (0, 0, 0);
        for value in filter.least..=filter.most {
            kept += census.count(value);
            raises += census.count(value) * u64::from(value.saturating_sub(usual));
            drops += census.count(value) * u64::from(usual.saturating_sub(value));
        }
        let shift = match raises.max(drops) {
            0 => EMPTY_SHIFT,
            marks => (MARKS_PER_BLOCK * len / marks).ilog2().clamp(4, MARK_BITS as u32),
        };
        Self { filter, outliers: len - kept, len, raises, drops, shift }
    }

    /// Whether a directory word can hold both counts.
    fn fits(&self) -> bool {
        width_of(self.raises) + width_of(self.drops) < 64
    }

    /// Roughly the size.
    pub fn bits(&self) -> u64 {
        if !self.fits() {
            return u64::MAX;
        }
        MARK_BITS * (self.raises + self.drops)
            + 80 * (self.len >> self.shift)
            + BITS_PER_OUTLIER * self.outliers
    }

    /// The sum of the body.
    pub fn total(&self) -> u64 {
        u64::from(self.filter.filler)
            .wrapping_mul(self.len)
            .wrapping_add(self.raises)
            .wrapping_sub(self.drops)
    }

    pub fn encode(&self, body: &dyn Stream, out: &mut Writer) -> Result<()> {
        let &Self { len, shift, raises, drops, .. } = self;
        if !self.fits() {
            fail!(
                Unsupported,
                "SPARSE cannot hold {raises} raises and {drops} drops: their counts must share 63 bits"
            );
        }
        let (usual, drop_shift) = (self.filter.filler, width_of(raises));
        let list = |count| BitBuffer::zeros(MARK_BITS * count, if count > 0 { SPARE_WORDS } else { 0 });
        let mut lists = [list(raises)?, list(drops)?];
        let mut counts = [0; 2];
        let blocks = (len >> shift) + 1;
        let mut directory = memory::with_capacity(blocks as usize + 2)?;
        body.each(|position, value| {
            if value != usual {
                directory.resize((position >> shift) as usize + 1, counts[0] | counts[1] << drop_shift);
                let side = usize::from(value < usual);
                for _ in 0..value.abs_diff(usual) {
                    lists[side].put(MARK_BITS * counts[side], position & low_bits(shift));
                    counts[side] += 1;
                }
            }
            Ok(())
        })?;
        directory.resize(blocks as usize + 2, counts[0] | counts[1] << drop_shift);

        // Hint h is the block that holds unit h << hint_shift of the sum: about one hint per block.
        let layout = Layout { usual: usual.into(), shift, drop_shift };
        let hint_shift = (self.total() / blocks / 8 * 9).max(1).ilog2();
        let hint_count = (self.total() >> hint_shift) + 2;
        let mut hints = memory::with_capacity(hint_count as usize)?;
        for block in 1..blocks {
            let before = layout.base(block, directory[block as usize]).div_ceil(1 << hint_shift);
            hints.resize(before as usize, block - 1);
        }
        hints.resize(hint_count as usize, blocks - 1);

        for number in [usual, shift, drop_shift, hint_shift] {
            out.number(number.into())?;
        }
        out.array(&directory)?;
        lists.iter().try_for_each(|list| list.write(out))?;
        Packed::encode(&hints, out)
    }
}

#[derive(Clone, Copy)]
struct Layout {
    usual: u64,
    shift: u32,
    drop_shift: u32,
}

impl Layout {
    #[inline(always)]
    fn raises(self, entry: u64) -> u64 {
        entry & low_bits(self.drop_shift)
    }

    #[inline(always)]
    fn drops(self, entry: u64) -> u64 {
        entry >> self.drop_shift
    }

    /// The sum before `block`, from its directory word.
    #[inline(always)]
    fn base(self, block: u64, entry: u64) -> u64 {
        self.usual
            .wrapping_mul(block << self.shift)
            .wrapping_add(self.raises(entry))
            .wrapping_sub(self.drops(entry))
    }
}

/// One block's stretch of a list of marks.
#[derive(Clone, Copy)]
struct Marks<'a> {
    list: &'a Words,
    first: u64,
    count: u64,
}

impl Marks<'_> {
    /// The marks below `key`; with `SLOPED`, the n-th mark stands for itself plus n.
    #[inline(always)]
    fn below<const SLOPED: bool>(self, cpu: impl Cpu, key: u64) -> u64 {
        let (mut passed, mut count) = (0u64, self.count);
        while count > MARKS_PER_WINDOW {
            let half = count / 2;
            let index = passed + half;
            let mark = self.list.bits_from(self.first.wrapping_add(index).wrapping_mul(MARK_BITS)) & 0xfff;
            let is_below = mark.wrapping_add(if SLOPED { index } else { 0 }) < key;
            passed = std::hint::select_unpredictable(is_below, index, passed);
            count -= half;
        }
        let first = self.first.wrapping_add(passed);
        let window = self.list.window((first / 2).wrapping_mul(3));
        let key = key.wrapping_sub(if SLOPED { passed } else { 0 }) as u16;
        passed.wrapping_add(cpu.count_marks::<SLOPED>(window, first as u32 % 2, count as u32, key).into())
    }
}

#[derive(Clone, Copy)]
struct Block<'a> {
    usual: u64,
    base: u64,
    raises: Marks<'a>,
    drops: Marks<'a>,
}

impl Block<'_> {
    /// The sum up to `offset` within the block.
    #[inline(always)]
    fn sum(self, cpu: impl Cpu, offset: u64) -> u64 {
        let plain = self.base.wrapping_add(self.usual.wrapping_mul(offset));
        let raised = plain.wrapping_add(self.raises.below::<false>(cpu, offset));
        if self.drops.count == 0 {
            raised
        } else {
            raised.wrapping_sub(self.drops.below::<false>(cpu, offset))
        }
    }
}

#[derive(Clone)]
pub(crate) struct Sparse {
    layout: Layout,
    hint_shift: u32,
    directory: Words,
    raises: Words,
    drops: Words,
    hints: Packed,
}

impl Body for Sparse {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let layout = Layout {
            usual: from.number_up_to(u32::MAX.into(), "the usual value")?,
            shift: from.number_up_to(EMPTY_SHIFT.into(), "the block shift")? as u32,
            drop_shift: from.number_up_to(63, "the drop shift")? as u32,
        };
        let hint_shift = from.number_up_to(63, "the hint shift")? as u32;
        let directory = from.part("directory").array()?;
        from.require(
            directory.len() == (len >> layout.shift) + 3,
            "the directory does not match the length",
        )?;
        let (raises, drops) = (from.part("exceptions").array()?, from.array()?);
        Ok(Self {
            layout,
            hint_shift,
            directory,
            raises,
            drops,
            hints: Packed::open(from.part("search hints"))?,
        })
    }
}

impl Sparse {
    /// The directory words of block `number` and of the next.
    #[inline(always)]
    fn entries(&self, number: u64) -> [u64; 2] {
        let (words, _) = self.directory.window::<16>(number.wrapping_mul(8)).as_chunks();
        [u64::from_le_bytes(words[0]), u64::from_le_bytes(words[1])]
    }

    #[inline(always)]
    fn block(&self, number: u64) -> Block<'_> {
        let (layout, [entry, next]) = (self.layout, self.entries(number));
        let inside = next.wrapping_sub(entry);
        Block {
            usual: layout.usual,
            base: layout.base(number, entry),
            raises: Marks { list: &self.raises, first: layout.raises(entry), count: layout.raises(inside) },
            drops: Marks { list: &self.drops, first: layout.drops(entry), count: layout.drops(inside) },
        }
    }

    /// Whether unit `j` of the sum lies beyond block `number`.
    #[inline(always)]
    fn ends_by(&self, number: u64, j: u64) -> bool {
        let next = number.wrapping_add(1);
        self.layout.base(next, self.directory.get(next)) <= j
    }

    /// `search` where the hint is more than one block off, or the block is not all ones and raises.
    #[inline(always)]
    fn search_by_halving(&self, cpu: impl Cpu, j: u64, first_block: u64) -> u64 {
        let last_block = self.hints.get((j >> self.hint_shift).wrapping_add(1));
        let number = partition_point(first_block, last_block, |number| self.ends_by(number, j));
        let block = self.block(number);
        let (mut least, mut most) = (0, low_bits(self.layout.shift));
        if block.usual == 1 {
            let units = j.wrapping_sub(block.base);
            least = units.saturating_sub(block.raises.count);
            most = most.min(units.saturating_add(block.drops.count));
        }
        let offset = partition_point(
            least,
            most,
            #[inline(always)]
            |offset| block.sum(cpu, offset + 1) <= j,
        );
        (number << self.layout.shift).wrapping_add(offset)
    }
}

impl PartialSums for Sparse {
    #[inline(always)]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        self.block(i >> self.layout.shift).sum(cpu, i & low_bits(self.layout.shift))
    }

    #[inline(always)]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        let (shift, mask) = (self.layout.shift, low_bits(self.layout.shift));
        let block = self.block(i >> shift);
        let first = block.sum(cpu, i & mask);
        (
            first,
            if later >> shift == i >> shift { block.sum(cpu, later & mask) } else { self.sum(cpu, later) },
        )
    }

    #[inline(always)]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        let hint = self.hints.get(j >> self.hint_shift);
        let number = hint.wrapping_add(self.ends_by(hint, j).into());
        let block = self.block(number);
        let units = j.wrapping_sub(block.base);
        let block_total = block.raises.count.wrapping_add(1 << self.layout.shift);
        if block.usual != 1 || block.drops.count != 0 || units >= block_total {
            return cpu.enter(
                #[inline(always)]
                || self.search_by_halving(cpu, j, number),
            );
        }
        (number << self.layout.shift).wrapping_add(units).wrapping_sub(block.raises.below::<true>(cpu, units))
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        cpu::prefetch(self.directory.address((i >> self.layout.shift).wrapping_mul(8)));
    }

    #[inline(always)]
    fn prefetch_search(&self, j: u64) {
        self.hints.prefetch(j >> self.hint_shift);
    }
}
