//! Chooses HK's block length, and writes the section.

use super::{
    classes::{Code, Frequencies, Key},
    layout::{BODY_LEN_BITS, HEAD_LEN_BITS, MAX_GROUP_SHIFT, Source},
    spelling::{Form, MAX_BLOCK_LEN, Shape},
};
use crate::{
    Result,
    bits::{BitBuffer, GroupSums, TwoLevel},
    store::{Writer, memory},
    sums::{histogram::Histogram, stream::Stream},
};
use std::collections::HashMap;

/// Short blocks pay for more heads and samples, long ones for a larger dictionary. Each is tried.
const BLOCK_LENGTHS: [u64; 12] = [MAX_BLOCK_LEN, 96, 64, 48, 32, 24, 16, 12, 10, 8, 6, 4];
/// What the samples of a group cost, roughly.
const BITS_PER_GROUP: u64 = 30;
/// Blocks of wide values are kept to about this size, since a query's work grows with it.
const MAX_MEAN_BITS: u64 = 256;

/// Half as many blocks in a group are quicker to pass, and are taken where the samples then cost an
/// eighth of a bit per entry at most.
fn group_shift(block_len: u64) -> u32 {
    MAX_GROUP_SHIFT - u32::from(block_len >= 16)
}

/// Hands `visit` each block with its key. The last, which may be empty, is filled up with the usual value.
fn each_block(
    values: &dyn Stream,
    shape: Shape,
    mut visit: impl FnMut(&[u32], Key) -> Result<()>,
) -> Result<()> {
    let mut visit = |block: &[u32]| {
        let (form, sum) = Form::of(block, shape);
        let spelling = (form.bits(shape) <= 128).then(|| {
            let (mut bits, mut len) = (0u128, 0);
            form.spell(block, shape, |field, width| {
                (bits, len) = (bits | u128::from(field) << len, len + width);
            });
            [bits as u64, (bits >> 64) as u64]
        });
        visit(block, Key { form, sum, spelling })
    };
    let (len, mut begun) = (shape.len as usize, Vec::new());
    values.replay(&mut |mut piece| {
        if !begun.is_empty() {
            let rest;
            (rest, piece) = piece.split_at(piece.len().min(len - begun.len()));
            begun.extend(rest);
            if begun.len() == len {
                visit(&begun)?;
                begun.clear();
            }
        }
        let mut whole = piece.chunks_exact(len);
        whole.try_for_each(&mut visit)?;
        begun.extend(whole.remainder());
        Ok(())
    })?;
    begun.resize(len, shape.usual as u32);
    visit(&begun)
}

/// The code of the block length that takes the least space.
fn choose(values: &dyn Stream, histogram: &Histogram) -> Result<Code> {
    let code_of = |len| {
        let (shape, mut frequencies) =
            (Shape::new(len, histogram.usual().into()), Frequencies::new(histogram.len));
        each_block(values, shape, |_, key| frequencies.add(key))?;
        frequencies.into_code(shape)
    };
    let blocks = |len| histogram.len / len + 1;
    let samples = |len| (blocks(len) >> group_shift(len)) * BITS_PER_GROUP;
    let cost = |code: &Code| {
        let len = code.shape.len;
        (code.bits.div_ceil(blocks(len)).max(MAX_MEAN_BITS), code.bits + samples(len))
    };
    let mut best = None;
    for len in BLOCK_LENGTHS {
        // Unless all blocks are alike, a head takes at least a bit.
        if best.as_ref().is_some_and(|best| (MAX_MEAN_BITS, blocks(len) + samples(len)) > cost(best)) {
            break;
        }
        best = best.into_iter().chain(code_of(len)?).min_by_key(cost);
    }
    Ok(best.expect("blocks of 4 values have fewer forms than there can be classes"))
}

/// Canonical codewords of these lengths, with the first bit lowest.
fn codewords(lengths: &[u32]) -> Vec<u64> {
    let mut order = Vec::from_iter(0..lengths.len());
    order.sort_by_key(|&class| lengths[class]);
    let (mut codewords, mut next) = (vec![0; lengths.len()], 0u32);
    for class in order {
        codewords[class] = next.reverse_bits().into();
        next = next.wrapping_add(1u32.unbounded_shl(32 - lengths[class]));
    }
    codewords
}

/// Writes everything before the codewords.
fn write_tables(code: &Code, codewords: &[u64], out: &mut Writer) -> Result<()> {
    let (shape, longest) = (code.shape, code.lengths.iter().copied().max().unwrap_or(0));
    let (mut table, mut dictionary) = (BitBuffer::zeros(16 << longest, 0)?, BitBuffer::default());
    let (mut steps, mut sources) = (Vec::new(), Vec::new());
    for (number, class) in code.classes.iter().enumerate() {
        let (len, sum_bits) = (code.lengths[number], class.sum_bits());
        for row in (codewords[number]..1 << longest).step_by(1 << len) {
            table.put(16 * row, (number as u64) << HEAD_LEN_BITS | u64::from(len + sum_bits));
        }
        let entries = (!class.entries.is_empty()).then_some(dictionary.len());
        steps.push(class.min_sum << BODY_LEN_BITS | class.body_bits(shape));
        sources.push(Source { form: class.form, sum_bits, entries }.pack());
        let bits = class.form.bits(shape);
        for spelling in code.dictionary[class.entries.clone()].iter().filter_map(|key| key.spelling) {
            for (skipped, word) in (0..bits).step_by(64).zip(spelling) {
                dictionary.push(word, (bits - skipped).min(64) as u32)?;
            }
        }
    }
    let (exact, bounded) = steps.split_at(code.classes.partition_point(|class| class.sum_bits() == 0));
    for number in [shape.len, group_shift(shape.len).into(), shape.usual, longest.into()] {
        out.number(number)?;
    }
    table.write(out)?;
    [exact, bounded, &sources].into_iter().try_for_each(|words| out.array(words))?;
    dictionary.write(out)
}

/// Finds a block's class, and its number there if it is in the dictionary.
#[derive(Default)]
struct Finder {
    entries: HashMap<Key, (usize, u64)>,
    /// The classes of escaped blocks, by form and by the sum if they have only one.
    escapes: HashMap<(Form, Option<u64>), usize>,
}

impl Finder {
    fn new(code: &Code) -> Result<Self> {
        let mut finder = Self::default();
        for (index, class) in code.classes.iter().enumerate() {
            for (number, &key) in (0..).zip(&code.dictionary[class.entries.clone()]) {
                memory::entry(&mut finder.entries, key)?.or_insert((index, number));
            }
            if class.entries.is_empty() {
                finder.escapes.insert((class.form, (class.sum_bits() == 0).then_some(class.min_sum)), index);
            }
        }
        Ok(finder)
    }

    fn find(&self, key: Key) -> (usize, Option<u64>) {
        if let Some(&(class, number)) = self.entries.get(&key) {
            return (class, Some(number));
        }
        (
            *self.escapes.get(&(key.form, Some(key.sum))).unwrap_or_else(|| &self.escapes[&(key.form, None)]),
            None,
        )
    }
}

pub(in crate::sums) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<()> {
    let code = choose(values, histogram)?;
    let (shape, codewords, finder) = (code.shape, codewords(&code.lengths), Finder::new(&code)?);
    write_tables(&code, &codewords, out)?;

    let (last, group_len) = (histogram.len / shape.len, 1 << group_shift(shape.len));
    let samples = || memory::with_capacity((last / group_len) as usize + 2);
    let (mut bits, mut pointers, mut sums) = (BitBuffer::default(), samples()?, samples()?);
    // The fields of the group's bodies, from the end of the group down.
    let (mut bodies, mut block, mut sum) = (Vec::new(), 0, 0u64);
    each_block(values, shape, |values, key| {
        if block % group_len == 0 {
            pointers.push(bits.len());
            sums.push(sum);
        }
        let (index, number) = finder.find(key);
        let (class, first_field) = (&code.classes[index], bodies.len());
        bits.push(codewords[index], code.lengths[index])?;
        bits.push(key.sum - class.min_sum, class.sum_bits())?;
        match number {
            Some(number) => bodies.push((number, class.body_bits(shape))),
            None => key.form.spell(values, shape, |field, width| bodies.push((field, width))),
        }
        bodies[first_field..].reverse();
        if block % group_len == group_len - 1 || block == last {
            bodies.drain(..).rev().try_for_each(|(field, width)| bits.push(field, width as u32))?;
        }
        (block, sum) = (block + 1, sum.wrapping_add(key.sum));
        Ok(())
    })?;
    pointers.push(bits.len());
    sums.push(histogram.total);
    bits.write(out)?;
    TwoLevel::encode(&pointers, out)?;
    GroupSums::encode_spaced(&sums, 2, out)
}
