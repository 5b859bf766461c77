//! From the frequencies of HK's blocks to its dictionary, its classes and their codewords.
//!
//! The blocks of one form and sum are sorted by frequency, and cut into classes of `2^k` blocks and
//! an escaped rest, wherever that takes the fewest bits. Costs are fixed-point, so that every machine
//! chooses alike.

use super::{
    layout::{MAX_CLASSES, MAX_CODE_BITS},
    spelling::{Form, Shape},
};
use crate::{
    Result,
    bits::width_of,
    store::memory::{self, Grow},
    sums::huffman::code_lengths,
};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
    ops::Range,
};

/// One bit, as a cost.
const BIT: u64 = 256;
/// A class's two words.
const CLASS_BITS: u64 = 128;
/// About what a block loses when its sum is a plain field instead of part of its class.
const PLAIN_SUM_BITS: u64 = 3;

/// `log2(value)`, to within 0.01 bits.
fn log_cost(value: u64) -> u64 {
    let fraction = value << value.leading_zeros() >> 47 & 0xffff;
    let bulge = (fraction * (0x10000 - fraction) * 355) >> 26;
    u64::from(value.ilog2()) * BIT + ((fraction + bulge) * BIT) / 0x10000
}

/// What the encoder tells blocks apart by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key {
    pub form: Form,
    pub sum: u64,
    /// In two words. A longer one is left out, and never enters the dictionary.
    pub spelling: Option<[u64; 2]>,
}

#[derive(Clone)]
pub(super) struct Class {
    pub form: Form,
    /// The blocks of the sequence that it stands for.
    pub count: u64,
    pub min_sum: u64,
    pub max_sum: u64,
    /// Its part of the dictionary, empty for escaped blocks.
    pub entries: Range<usize>,
}

impl Class {
    fn new(key: Key, count: u64, entries: Range<usize>) -> Self {
        Self { form: key.form, count, min_sum: key.sum, max_sum: key.sum, entries }
    }

    pub fn sum_bits(&self) -> u32 {
        width_of(self.max_sum - self.min_sum)
    }

    pub fn body_bits(&self, shape: Shape) -> u64 {
        self.entries.len().checked_sub(1).map_or(self.form.bits(shape), |last| width_of(last as u64).into())
    }
}

/// Per form, the class of the escaped blocks whose sums have no class.
#[derive(Clone, Default)]
struct Leftovers(BTreeMap<Form, Class>);

impl Leftovers {
    fn add(&mut self, key: Key, count: u64) {
        let class = self.0.entry(key.form).or_insert(Class::new(key, 0, 0..0));
        class.count += count;
        (class.min_sum, class.max_sum) = (class.min_sum.min(key.sum), class.max_sum.max(key.sum));
    }
}

/// How often each block occurs.
pub(super) struct Frequencies {
    counts: HashMap<Key, u64>,
    /// Bounds the memory. A block that first occurs after this many others is escaped.
    max_keys: usize,
    leftovers: Leftovers,
    blocks: u64,
}

impl Frequencies {
    /// For a sequence of `len` values.
    pub fn new(len: u64) -> Self {
        let max_keys = (len / 64).max(1 << 17) as usize;
        Self { counts: HashMap::new(), max_keys, leftovers: Leftovers::default(), blocks: 0 }
    }

    pub fn add(&mut self, key: Key) -> Result<()> {
        self.blocks += 1;
        if self.counts.len() < self.max_keys {
            *memory::entry(&mut self.counts, key)?.or_default() += 1;
        } else if let Some(count) = self.counts.get_mut(&key) {
            *count += 1;
        } else {
            self.leftovers.add(key, 1);
        }
        Ok(())
    }

    /// None if the blocks have more forms than there can be classes.
    pub fn into_code(self, shape: Shape) -> Result<Option<Code>> {
        let mut sorted = memory::collect(self.counts.into_iter())?;
        sorted.sort_unstable_by_key(|&(key, count)| (key.form, key.sum, Reverse(count), key.spelling));
        // A class also takes up at least one row of the table, which every other codeword pays for.
        let mut price = 2 * CLASS_BITS + (self.blocks >> MAX_CODE_BITS);
        loop {
            let mut cutter = Cutter {
                shape,
                log_blocks: log_cost(self.blocks),
                price: price * BIT,
                classes: Vec::new(),
                dictionary: Vec::new(),
                leftovers: self.leftovers.clone(),
            };
            sorted
                .chunk_by(|a, b| (a.0.form, a.0.sum) == (b.0.form, b.0.sum))
                .try_for_each(|run| cutter.cut(run))?;
            if cutter.classes.len() + cutter.leftovers.0.len() <= MAX_CLASSES {
                return Ok(Some(cutter.into_code()));
            }
            // A higher price only moves blocks to the leftovers.
            if cutter.leftovers.0.len() > MAX_CLASSES {
                return Ok(None);
            }
            price *= 2;
        }
    }
}

struct Cutter {
    shape: Shape,
    log_blocks: u64,
    /// What a class is taken to cost by itself.
    price: u64,
    classes: Vec<Class>,
    dictionary: Vec<Key>,
    leftovers: Leftovers,
}

impl Cutter {
    /// The cost of `count` codewords of one class.
    fn cost(&self, count: u64, body_bits: u64) -> u64 {
        count.saturating_mul(self.log_blocks - log_cost(count.max(1)) + body_bits * BIT)
    }

    /// What escaping `count` blocks costs beyond their codewords, and whether their sum gets a class.
    fn escape(&self, count: u64) -> (u64, bool) {
        let as_field = count * PLAIN_SUM_BITS * BIT;
        (as_field.min(self.price), as_field > self.price)
    }

    /// Makes the classes of the blocks of one form and sum, given the most frequent first.
    fn cut(&mut self, run: &[(Key, u64)]) -> Result<()> {
        let (key, bits) = (run[0].0, run[0].0.form.bits(self.shape));
        let repeated =
            if key.spelling.is_some() && bits > 0 { run.partition_point(|block| block.1 > 1) } else { 0 };
        // From each block on: how often they occur, the least cost, and where the first class ends.
        let mut from = memory::filled((0, 0, None), repeated + 1)?;
        let mut count = run[repeated..].iter().map(|block| block.1).sum();
        for start in (0..=repeated).rev() {
            count += if start < repeated { run[start].1 } else { 0 };
            let mut best = (self.cost(count, bits).saturating_add(self.escape(count).0), None);
            for body_bits in (0..).take_while(|&body_bits| start + (1 << body_bits >> 1) < repeated) {
                let end = repeated.min(start + (1 << body_bits));
                let entries = (end - start) as u64 * bits * BIT;
                let cost = self.cost(count - from[end].0, body_bits).saturating_add(entries + self.price);
                best = best.min((cost.saturating_add(from[end].1), Some(end)));
            }
            from[start] = (count, best.0, best.1);
        }
        let mut start = 0;
        while let (count, _, Some(end)) = from[start] {
            let first = self.dictionary.len();
            self.dictionary.try_grow(end - start)?;
            self.dictionary.extend(run[start..end].iter().map(|block| block.0));
            self.classes.try_push(Class::new(key, count - from[end].0, first..self.dictionary.len()))?;
            start = end;
        }
        match from[start].0 {
            0 => {}
            count if self.escape(count).1 => self.classes.try_push(Class::new(key, count, 0..0))?,
            count => self.leftovers.add(key, count),
        }
        Ok(())
    }

    fn into_code(self) -> Code {
        let (shape, mut classes) = (self.shape, self.classes);
        classes.extend(self.leftovers.0.into_values());
        classes.sort_by_key(|class| class.sum_bits() > 0);
        let counts = Vec::from_iter(classes.iter().map(|class| class.count));
        let with_limit = |longest| {
            let lengths = if longest == 0 { vec![0] } else { code_lengths(&counts, longest) };
            let heads: u64 = counts.iter().zip(&lengths).map(|(count, &len)| count * u64::from(len)).sum();
            (heads + (16 << lengths.iter().max().unwrap_or(&0)), lengths)
        };
        let limits = width_of(classes.len() as u64 - 1)..=MAX_CODE_BITS;
        let (head_bits, lengths) = limits.map(with_limit).min().unwrap_or_default();
        let rest = classes.iter().map(|class| {
            let entries = class.entries.len() as u64 * class.form.bits(shape);
            CLASS_BITS + entries + class.count * (u64::from(class.sum_bits()) + class.body_bits(shape))
        });
        Code { shape, bits: head_bits + rest.sum::<u64>(), classes, lengths, dictionary: self.dictionary }
    }
}

/// A way to write a sequence's blocks.
pub(super) struct Code {
    pub shape: Shape,
    /// Those with one sum come first.
    pub classes: Vec<Class>,
    /// The length of each one's codeword.
    pub lengths: Vec<u32>,
    pub dictionary: Vec<Key>,
    /// The size of everything but the samples.
    pub bits: u64,
}
