//! HK: the paper's Theorem 1, in space near the k-th order entropy.
//!
//! The sequence is a Ferragina-Venturini string: it is cut into blocks, and a block is written as its
//! place in a dictionary, in fewer bits the more frequent it is. A codeword has two parts.
//!
//! - The *head* names a *class*, in a Huffman code. The blocks of a class have one sum and one form,
//!   and are about equally frequent. So the head delimits the codeword, and tells its sum.
//! - The *body* is the block's number in its class. Blocks too rare to earn a place in the dictionary
//!   are *escaped*: they have classes of their own, and the body is the block itself. If even the sum
//!   is rare, it follows the class in the head.
//!
//! A *group* is 16 blocks, or 32 short ones. Its heads run up from its start, and its bodies down from
//! its end. Two-level samples give each group's start and the sum before it.
//!
//! ```text
//! sum(i) = (sum before the group) + (sums of up to 31 heads) + (a prefix of one block)
//! ```
//!
//! Space: the blocks' zeroth-order entropy, the dictionary, and about two bits per block.
//!
//! Work: at most 32 heads and one block of at most 128 values, whatever the values. `search` first
//! halves over the groups between two search samples.

mod classes;
mod encode;
mod layout;
mod spelling;

pub(super) use encode::encode;

use super::{PartialSums, patched::Body};
use crate::{
    Result,
    bits::{Cpu, GroupSums, TwoLevel, cpu, load, low_bits},
    store::{Reader, Words},
};
use layout::{BODY_LEN_BITS, HEAD_LEN_BITS, MAX_CODE_BITS, MAX_GROUP_SHIFT, Source};
use spelling::{MAX_BLOCK_LEN, Shape, Spelling};

/// After this many bits of one load are used, the next class may not be whole.
const REFILL_AFTER: u64 = 57 - MAX_CODE_BITS as u64;

#[derive(Clone)]
pub(crate) struct Hk {
    shape: Shape,
    group_shift: u32,
    code_mask: u64,
    /// By the bits that a head starts with: its length and its class.
    table: Words,
    /// The steps of the classes that have one sum.
    steps: Words,
    /// The least steps of the other classes, which come after those.
    min_steps: Words,
    /// Each class's [`Source`].
    sources: Words,
    dictionary: Words,
    code: Words,
    pointers: TwoLevel,
    samples: GroupSums,
}

impl Body for Hk {
    fn open(from: &mut Reader, len: u64) -> Result<Self> {
        let block_len = from.number_up_to(MAX_BLOCK_LEN, "the length of a block")?;
        from.require(block_len > 0, "a block is empty")?;
        let group_shift = from.number_up_to(MAX_GROUP_SHIFT.into(), "the group shift")? as u32;
        let groups = len / (block_len << group_shift) + 1;
        Ok(Self {
            shape: Shape::new(block_len, from.number_up_to(u32::MAX.into(), "the usual value")?),
            group_shift,
            code_mask: low_bits(from.number_up_to(MAX_CODE_BITS.into(), "the longest codeword")? as u32),
            table: from.part("classes").array()?,
            steps: from.array()?,
            min_steps: from.array()?,
            sources: from.array()?,
            dictionary: from.part("dictionary").array()?,
            code: from.part("codewords").array()?,
            pointers: TwoLevel::open(from.part("pointers"), groups + 1)?,
            samples: GroupSums::open(from, groups)?,
        })
    }
}

impl Hk {
    /// A position's group, its block there, and its place in that.
    #[inline(always)]
    fn locate(&self, i: u64) -> (u64, u64, u64) {
        let block = i / self.shape.len;
        (block >> self.group_shift, block & low_bits(self.group_shift), i % self.shape.len)
    }

    /// The step of a head that ends at bit `end`, with a field to add to its class's sum.
    #[inline(always)]
    fn step_with_field(&self, class: u64, end: u64) -> u64 {
        crate::error::cold_path();
        let bits = Source::unpack(load::word(&self.sources, class)).sum_bits;
        let field = load::bits(&self.code, end.wrapping_sub(bits.into())) & low_bits(bits);
        load::word(&self.min_steps, class - self.steps.len()).wrapping_add(field << BODY_LEN_BITS)
    }

    /// Goes through a group's heads until `stop(block, the sum through it)`, which must hold at the
    /// last. Gives that block, the sum before it in the group, and its spelling.
    #[inline(always)]
    fn seek(&self, group: u64, stop: impl Fn(u64, u64) -> bool) -> (u64, u64, Spelling<'_>) {
        let (mut pointer, end) = (self.pointers.get(group), self.pointers.get(group.wrapping_add(1)));
        cpu::prefetch(self.code.address(end / 8));
        let (mut window, mut used, mut block, mut passed) = (load::bits(&self.code, pointer), 0, 0, 0u64);
        let (class, step) = loop {
            let entry = load::short(&self.table, window & self.code_mask);
            let (class, len) = (entry >> HEAD_LEN_BITS, entry & low_bits(HEAD_LEN_BITS));
            (window, used) = (window >> len, used + len);
            let step = match self.steps.bytes().as_chunks().0.get(class as usize) {
                Some(&step) => u64::from_le_bytes(step),
                None => self.step_with_field(class, pointer.wrapping_add(used)),
            };
            if stop(block, passed.wrapping_add(step) >> BODY_LEN_BITS) {
                break (class, step);
            }
            (block, passed) = (block + 1, passed.wrapping_add(step));
            if used > REFILL_AFTER {
                pointer = pointer.wrapping_add(used);
                (window, used) = (load::bits(&self.code, pointer), 0);
            }
        };
        let Source { form, entries, .. } = Source::unpack(load::word(&self.sources, class));
        let body = end.wrapping_sub(passed.wrapping_add(step) & low_bits(BODY_LEN_BITS));
        let number = load::bits(&self.code, body) & low_bits(step as u32 % 64);
        let entry = entries.unwrap_or(0).wrapping_add(number.wrapping_mul(form.bits(self.shape)));
        let (words, start) =
            std::hint::select_unpredictable(entries.is_some(), (&self.dictionary, entry), (&self.code, body));
        (block, passed >> BODY_LEN_BITS, Spelling { shape: self.shape, form, words, start })
    }
}

impl PartialSums for Hk {
    #[inline(always)]
    fn sum(&self, _: impl Cpu, i: u64) -> u64 {
        let (group, wanted, count) = self.locate(i);
        let before = self.samples.before(group);
        let (_, passed, spelling) = self.seek(group, |block, _| block == wanted);
        before.wrapping_add(passed).wrapping_add(spelling.sum(count))
    }

    #[inline(always)]
    fn search(&self, _: impl Cpu, j: u64) -> u64 {
        let (group, last) = (self.samples.find(j), low_bits(self.group_shift));
        let units = j.wrapping_sub(self.samples.before(group));
        let (block, passed, spelling) = self.seek(group, |block, sum| sum > units || block == last);
        let start = (group << self.group_shift | block).wrapping_mul(self.shape.len);
        start.wrapping_add(spelling.search(units.wrapping_sub(passed)))
    }

    /// Extracts a substring at a constant cost per block.
    #[inline(always)]
    fn read(&self, _: impl Cpu, mut start: u64, mut values: &mut [u32]) {
        while !values.is_empty() {
            let (group, wanted, first) = self.locate(start);
            let piece;
            (piece, values) = values.split_at_mut(values.len().min((self.shape.len - first) as usize));
            self.seek(group, |block, _| block == wanted).2.read(first, piece);
            start += piece.len() as u64;
        }
    }

    #[inline(always)]
    fn prefetch_sum(&self, i: u64) {
        let group = self.locate(i).0;
        self.pointers.prefetch(group);
        self.samples.prefetch(group);
    }
}
