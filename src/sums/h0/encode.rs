//! Chooses H0's phrases and their codewords, and writes the section.

use super::CODE_BITS;
use crate::{
    Result,
    bits::{BitBuffer, GroupSums, Packed, TwoLevel},
    store::{Writer, memory},
    sums::{Alphabet, histogram::Histogram, huffman::code_lengths, stream::Stream},
};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Each distinct value is a phrase, and a place in every row of the encoder's trie.
const MAX_VALUES: usize = 1024;
/// There are about `2 sqrt(n)` phrases, but no more than stay in the first-level cache.
const MAX_PHRASES: usize = 4096;

#[derive(Clone, Copy, Default)]
struct Phrase {
    len: u64,
    sum: u64,
    /// The phrase is `stem` followed by a run of `value`.
    stem: usize,
    value: u64,
}

/// The likeliest strings, given only how often each value occurs. Phrase 0 is empty.
struct Trie<'a> {
    alphabet: &'a Alphabet,
    phrases: Vec<Phrase>,
    /// By phrase and symbol: the longer phrase, or 0.
    children: Vec<u16>,
}

impl<'a> Trie<'a> {
    fn new(alphabet: &'a Alphabet, len: u64, longest: u64) -> Result<Self> {
        let (order, distinct) = (alphabet.by_frequency()?, alphabet.values.len());
        let size = (2 * len.isqrt() as usize).clamp(distinct + 1, MAX_PHRASES);
        let mut trie = Self {
            alphabet,
            phrases: vec![Phrase::default()],
            children: memory::filled(0, size * distinct)?,
        };
        // Chances are fixed-point, so that every machine chooses alike.
        let times = |chance: u64, nth: usize| {
            (u128::from(chance) * u128::from(alphabet.frequencies[order[nth]]) / u128::from(len)) as u64
        };
        let (mut chances, mut candidates) = (vec![u64::MAX], BinaryHeap::new());
        // Each value is a phrase, however unlikely.
        candidates.extend((0..distinct).map(|nth| (true, 0, Reverse(0), nth)));
        while trie.phrases.len() < size
            && let Some((_, _, Reverse(parent), nth)) = candidates.pop()
        {
            let (child, chance) = (trie.phrases.len(), times(chances[parent], nth));
            let (before, value) = (trie.phrases[parent], alphabet.values[order[nth]]);
            let stem = if before.value == value { before.stem } else { parent };
            trie.phrases.push(Phrase { len: before.len + 1, sum: before.sum + value, stem, value });
            trie.children[parent * distinct + order[nth]] = child as u16;
            chances.push(chance);
            if before.len + 1 < longest {
                candidates.push((false, times(chance, 0), Reverse(child), 0));
            }
            if parent > 0 && nth + 1 < distinct {
                candidates.push((false, times(chances[parent], nth + 1), Reverse(parent), nth + 1));
            }
        }
        Ok(trie)
    }

    /// Hands `take` the longest phrases that spell each group of `values`, group by group.
    fn parse(
        &self,
        values: &dyn Stream,
        group_len: u64,
        mut take: impl FnMut(&[usize]) -> Result<()>,
    ) -> Result<()> {
        let (symbol_of, distinct) = (self.alphabet.symbols(), self.alphabet.values.len());
        let (mut group, mut phrase) = (Vec::new(), 0);
        values.each(|position, value| {
            let symbol = symbol_of(value);
            if self.children[phrase * distinct + symbol] == 0 {
                group.push(std::mem::take(&mut phrase));
            }
            phrase = self.children[phrase * distinct + symbol].into();
            if (position + 1) & (group_len - 1) == 0 {
                group.push(std::mem::take(&mut phrase));
                take(&group)?;
                group.clear();
            }
            Ok(())
        })?;
        group.extend((phrase > 0).then_some(phrase));
        take(&group)
    }
}

pub(in crate::sums) fn encode(values: &dyn Stream, histogram: &Histogram, out: &mut Writer) -> Result<()> {
    let alphabet = Alphabet::up_to(values, MAX_VALUES, "H0")?;
    // A group's samples cost some 25 bits. Where phrases are long, a longer group is still quick.
    let group_shift = if 4 * histogram.count(histogram.usual()) >= 3 * histogram.len { 8 } else { 7 };
    let trie = Trie::new(&alphabet, histogram.len, 1 << group_shift)?;
    let mut counts = vec![0; trie.phrases.len()];
    trie.parse(values, 1 << group_shift, |group| {
        group.iter().for_each(|&phrase| counts[phrase] += 1);
        Ok(())
    })?;

    // Canonical codewords: phrases are renumbered by length, the unused last, and counted upwards.
    let lengths = code_lengths(&counts, CODE_BITS);
    let mut order: Vec<_> = (0..counts.len()).collect();
    order.sort_by_key(|&phrase| lengths[phrase].wrapping_sub(1));
    let (mut numbers, mut codewords) = (vec![0; order.len()], vec![0; order.len()]);
    let (mut per_length, mut next) = ([0; CODE_BITS as usize + 1], 0);
    for (number, &phrase) in (0..).zip(&order) {
        (numbers[phrase], codewords[phrase]) = (number, next >> (CODE_BITS - lengths[phrase]));
        next += 1 << (CODE_BITS - lengths[phrase]);
        per_length[lengths[phrase] as usize] += 1;
    }

    let samples = || memory::with_capacity((histogram.len >> group_shift) as usize + 2);
    let (mut code, mut pointers, mut sums, mut sum) = (BitBuffer::default(), samples()?, samples()?, 0);
    code.push(0, CODE_BITS)?;
    trie.parse(values, 1 << group_shift, |group| {
        group.iter().rev().try_for_each(|&phrase| code.push(codewords[phrase], lengths[phrase]))?;
        pointers.push(code.len() - u64::from(CODE_BITS));
        sums.push(sum);
        sum += group.iter().map(|&phrase| trie.phrases[phrase].sum).sum::<u64>();
        Ok(())
    })?;
    sums.push(sum);

    out.number(group_shift)?;
    per_length[1..].iter().try_for_each(|&count| out.number(count))?;
    let fields: [&dyn Fn(Phrase) -> u64; 4] = [&|p| p.len, &|p| p.sum, &|p| numbers[p.stem], &|p| p.value];
    for field in fields {
        Packed::encode(&order.iter().map(|&phrase| field(trie.phrases[phrase])).collect::<Vec<_>>(), out)?;
    }
    code.write(out)?;
    TwoLevel::encode(&pointers, out)?;
    GroupSums::encode(&sums, out)
}
