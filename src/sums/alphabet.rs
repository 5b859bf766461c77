//! The distinct values of a sequence.

use super::stream::Stream;
use crate::{Result, error::fail, store::memory};
use std::collections::HashMap;

/// The values that occur, in order, and how often each does. A value's rank here is its *symbol*.
#[derive(Default)]
pub(crate) struct Alphabet {
    pub values: Vec<u64>,
    pub frequencies: Vec<u64>,
}

/// The first three values of an alphabet. A symbol is found by comparing, which is vectorised.
#[derive(Clone, Copy)]
pub(crate) struct FourSymbols([u32; 3]);

impl FourSymbols {
    #[inline(always)]
    pub fn one(self, value: u32) -> usize {
        self.0.iter().map(|&smaller| usize::from(value > smaller)).sum()
    }

    #[inline(always)]
    pub fn each<const N: usize>(self, values: &[u32; N]) -> [u8; N] {
        let mut symbols = [0; N];
        symbols.iter_mut().zip(values).for_each(|(symbol, &value)| *symbol = self.one(value) as u8);
        symbols
    }
}

impl Alphabet {
    pub fn of(values: &dyn Stream) -> Result<Self> {
        Self::up_to(values, usize::MAX, "")
    }

    /// Refuses more than `max` distinct values on behalf of `encoding`.
    pub fn up_to(values: &dyn Stream, max: usize, encoding: &str) -> Result<Self> {
        let check = |distinct: usize| {
            if distinct > max {
                fail!(
                    Unsupported,
                    "{encoding} holds at most {max} distinct values, and this sequence has more"
                );
            }
            Ok(())
        };
        let mut bytes = [0u64; 256];
        let mut wide: HashMap<u32, u64> = HashMap::new();
        values.each(|_, value| {
            match bytes.get_mut(value as usize) {
                Some(count) => *count += 1,
                None => {
                    *memory::entry(&mut wide, value)?.or_default() += 1;
                    check(wide.len())?;
                }
            }
            Ok(())
        })?;
        let mut counted = memory::with_capacity(bytes.len() + wide.len())?;
        counted.extend((0..).zip(bytes).filter(|&(_, count)| count > 0).chain(wide));
        check(counted.len())?;
        counted.sort_unstable();
        Ok(Self {
            values: memory::collect(counted.iter().map(|&(value, _)| value.into()))?,
            frequencies: memory::collect(counted.iter().map(|&(_, count)| count))?,
        })
    }

    /// Gives the symbol of a value that occurs.
    pub fn symbols(&self) -> impl Fn(u32) -> usize {
        let search = |value: u32| self.values.partition_point(|&known| known < value.into());
        let of_byte: [usize; 256] = std::array::from_fn(|byte| search(byte as u32));
        move |value| of_byte.get(value as usize).copied().unwrap_or_else(|| search(value))
    }

    /// The same where there are at most four.
    pub fn symbols_among_four(&self) -> FourSymbols {
        let value_of = |symbol: usize| self.values.get(symbol).map_or(u32::MAX, |&value| value as u32);
        FourSymbols([0, 1, 2].map(value_of))
    }

    /// The symbols, the most frequent first.
    pub fn by_frequency(&self) -> Result<Vec<usize>> {
        let mut symbols = memory::collect(0..self.values.len())?;
        symbols.sort_unstable_by_key(|&symbol| (std::cmp::Reverse(self.frequencies[symbol]), symbol));
        Ok(symbols)
    }
}
