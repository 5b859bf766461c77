//! The empirical entropy of a sequence.

use super::{Sums, stream::PIECE};
use crate::{
    Result,
    error::fail,
    store::memory::{self, Grow},
};
use std::collections::HashMap;
use xxhash_rust::xxh3::xxh3_128;

const MAX_ORDER: u32 = 64;

/// How often a value follows a context.
struct Transition {
    context: usize,
    value: u32,
    next_context: usize,
    count: u64,
}

/// Contexts are numbered as they appear, and told apart by a 128-bit hash.
#[derive(Default)]
struct Model {
    contexts: HashMap<u128, usize>,
    /// By context: the transition last taken, which is usually the next too.
    recent: Vec<Option<usize>>,
    numbers: HashMap<(usize, u32), usize>,
    transitions: Vec<Transition>,
}

impl Model {
    fn context(&mut self, values: &[u32]) -> Result<usize> {
        let mut bytes = [[0; 4]; MAX_ORDER as usize];
        bytes.iter_mut().zip(values).for_each(|(bytes, value)| *bytes = value.to_le_bytes());
        let fresh = self.recent.len();
        let context = *memory::entry(&mut self.contexts, xxh3_128(bytes[..values.len()].as_flattened()))?
            .or_insert(fresh);
        if context == fresh {
            self.recent.try_push(None)?;
        }
        Ok(context)
    }

    /// Counts the last value of `window` after the others, which are `context`, and gives the next context.
    fn count(&mut self, context: usize, window: &[u32], times: u64) -> Result<usize> {
        let (value, fresh) = (window[window.len() - 1], self.transitions.len());
        let number = match self.recent[context].filter(|&number| self.transitions[number].value == value) {
            Some(number) => number,
            None => *memory::entry(&mut self.numbers, (context, value))?.or_insert(fresh),
        };
        if number == fresh {
            let next_context = self.context(&window[1..])?;
            self.transitions.try_push(Transition { context, value, next_context, count: 0 })?;
        }
        self.recent[context] = Some(number);
        self.transitions[number].count += times;
        Ok(self.transitions[number].next_context)
    }

    fn bits(&self) -> Result<f64> {
        let mut totals = memory::filled(0, self.recent.len())?;
        self.transitions.iter().for_each(|transition| totals[transition.context] += transition.count);
        let bits = |t: &Transition| t.count as f64 * (totals[t.context] as f64 / t.count as f64).log2();
        Ok(self.transitions.iter().map(bits).sum())
    }
}

impl Sums {
    /// The empirical entropy `H_order` in bits per entry, for an order up to 64: the entropy of
    /// each value given the `order` values before it. The first `order` values are free.
    ///
    /// ```
    /// let sums = wheeler::Sums::new(&[1, 2, 1, 2], wheeler::Encoding::Auto)?;
    /// assert_eq!((sums.entropy(0)?, sums.entropy(1)?), (1.0, 0.0));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn entropy(&self, order: u32) -> Result<f64> {
        if order > MAX_ORDER {
            fail!(Unsupported, "the order is {order}, but the limit is {MAX_ORDER}");
        }
        let (k, len) = (order as usize, self.len());
        if len <= order.into() {
            return Ok(0.0);
        }
        // The leading zeros take no space, however many they are, so they must take no time.
        let skipped = self.encoded.leading_zeros().saturating_sub(order.into());
        let (mut model, mut values) = (Model::default(), [0; PIECE + MAX_ORDER as usize]);
        self.read(skipped, &mut values[..k])?;
        let mut context = model.context(&values[..k])?;
        if skipped > 0 {
            model.count(context, &values[..=k], skipped)?;
        }
        for start in (skipped..len - k as u64).step_by(PIECE) {
            let values = &mut values[..(PIECE + k).min((len - start) as usize)];
            self.read(start, values)?;
            for window in values.windows(k + 1) {
                context = model.count(context, window, 1)?;
            }
        }
        Ok(model.bits()? / len as f64)
    }
}
