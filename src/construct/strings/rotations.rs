//! Sorts the rotations of several cyclic strings by their infinite repetitions, in linear time.
//!
//! This is induced sorting (SA-IS; Nong, Zhang and Chan) carried over to cycles, after Boucher,
//! Cenzato, Lipták, Rossi and Sciortino. Suffix-sorting crates cannot order rotations. Paths
//! that are too long for libsais, or leave it no byte for a separator, are cycles that hold one.
//!
//! A position is *L-type* if its rotation is greater than the next one, else *S-type*; an S-type
//! position after an L-type one is *LMS*. The order of the LMS positions induces the order of
//! everything, and comes from sorting the shorter cycles that name the LMS substrings.

use super::text::{Int, LOOK_AHEAD, SEPARATOR, Text};
use crate::{
    Result,
    bits::cpu::prefetch,
    construct::job::REPORT_EVERY,
    store::memory::{self, Grow},
};

/// A symbol is stored above these flags, so that one cache miss fetches all three.
const FIRST: usize = 1;
const S_TYPE: usize = 2;
const FLAG_BITS: u32 = 2;

/// Cyclic strings, end to end. Each must be primitive: no repetition of a shorter one.
pub(super) struct Cycles<T> {
    text: Vec<T>,
    /// One past each string's last position.
    ends: Vec<usize>,
}

impl<T: Int> Text for Cycles<T> {
    fn ends(&self) -> &[usize] {
        &self.ends
    }

    #[inline(always)]
    fn is_entered(&self, position: usize) -> bool {
        self.symbol(position) != SEPARATOR
    }

    #[inline(always)]
    fn leaving(&self, position: usize) -> Option<u8> {
        self.symbol(self.previous(position)).checked_sub(1).map(|letter| letter as u8)
    }

    #[inline(always)]
    fn prefetch_at(&self, position: usize) {
        prefetch(self.text.as_ptr().wrapping_add(position).cast());
    }
}

impl<T: Int> Cycles<T> {
    pub fn with_capacity(len: usize) -> Result<Self> {
        Ok(Self { text: memory::with_capacity(len)?, ends: Vec::new() })
    }

    fn len(&self) -> usize {
        self.text.len()
    }

    /// Appends a string, unless it is empty.
    pub fn push(&mut self, symbols: impl Iterator<Item = usize>) -> Result<()> {
        let start = self.len();
        for symbol in symbols {
            self.text.try_push(T::new(symbol << FLAG_BITS))?;
        }
        let string = &mut self.text[start..];
        let Some(&first) = string.first() else { return Ok(()) };
        let mut is_s_type =
            string.iter().find(|&&other| other != first).is_some_and(|other| first.get() < other.get());
        let mut next = first.get();
        for entry in string.iter_mut().rev() {
            is_s_type = entry.get() < next || entry.get() == next && is_s_type;
            next = entry.get();
            *entry = T::new(next | if is_s_type { S_TYPE } else { 0 });
        }
        string[0] = T::new(string[0].get() | FIRST);
        self.ends.try_push(self.len())
    }

    #[inline(always)]
    fn symbol(&self, position: usize) -> usize {
        self.text[position].get() >> FLAG_BITS
    }

    #[inline(always)]
    fn has(&self, position: usize, flag: usize) -> bool {
        self.text[position].get() & flag != 0
    }

    #[inline(always)]
    fn previous(&self, position: usize) -> usize {
        if self.has(position, FIRST) { self.string_at(position).1.end - 1 } else { position - 1 }
    }

    #[inline(always)]
    fn next(&self, position: usize) -> usize {
        let wraps = position + 1 == self.len() || self.has(position + 1, FIRST);
        if wraps { self.string_at(position).1.start } else { position + 1 }
    }

    #[inline(always)]
    fn is_lms(&self, position: usize) -> bool {
        self.has(position, S_TYPE) && !self.has(self.previous(position), S_TYPE)
    }

    /// Prefetches the text at `order[index]`, if there is one.
    #[inline(always)]
    fn prefetch<I: Int>(&self, order: &[I], index: usize) {
        if let Some(position) = order.get(index) {
            self.prefetch_at(position.get());
        }
    }

    /// The positions in the order of their rotations; equal ones in the order of their strings.
    /// Symbols must be below `alphabet`. `report` is called now and then, and may fail.
    pub fn sort<I: Int>(&self, alphabet: usize, report: &dyn Fn() -> Result<()>) -> Result<Vec<I>> {
        let mut order = memory::filled(I::EMPTY, self.len())?;
        self.sort_into(alphabet, &mut order, report).map(|()| order)
    }

    fn sort_into<I: Int>(
        &self,
        alphabet: usize,
        order: &mut [I],
        report: &dyn Fn() -> Result<()>,
    ) -> Result<()> {
        let mut bounds = memory::filled(0, alphabet + 1)?;
        (0..self.len()).for_each(|position| bounds[self.symbol(position) + 1] += 1);
        (0..alphabet).for_each(|symbol| bounds[symbol + 1] += bounds[symbol]);
        let lms_positions = || (0..self.len()).filter(|&position| self.is_lms(position));

        // LMS positions in any order induce the order of the LMS substrings.
        order.fill(I::EMPTY);
        let mut tails = memory::collect(bounds[1..].iter().copied())?;
        for position in lms_positions() {
            tails[self.symbol(position)] -= 1;
            order[tails[self.symbol(position)]] = I::new(position);
        }
        self.induce(&bounds, &mut tails, order, report)?;
        let mut count = 0;
        for index in 0..order.len() {
            self.prefetch(order, index + LOOK_AHEAD);
            order[count] = order[index];
            count += usize::from(self.is_lms(order[count].get()));
        }

        let (sorted, rest) = order.split_at_mut(count);
        if count > 0 {
            if count < 1 << (32 - FLAG_BITS) {
                self.sort_lms::<u32, I>(sorted, rest, report)?;
            } else {
                self.sort_lms::<u64, I>(sorted, rest, report)?;
            }
            rest.iter_mut().zip(lms_positions()).for_each(|(slot, position)| *slot = I::new(position));
            sorted.iter_mut().for_each(|slot| *slot = rest[slot.get()]);
        }

        rest.fill(I::EMPTY);
        tails.copy_from_slice(&bounds[1..]);
        for index in (0..count).rev() {
            self.prefetch(order, index.wrapping_sub(LOOK_AHEAD));
            let position = std::mem::replace(&mut order[index], I::EMPTY);
            tails[self.symbol(position.get())] -= 1;
            order[tails[self.symbol(position.get())]] = position;
        }
        self.induce(&bounds, &mut tails, order, report)
    }

    /// `sorted` holds the LMS positions in the order of their substrings, and is left with their
    /// numbers, counted along the text, in the order of their rotations.
    fn sort_lms<Name: Int, I: Int>(
        &self,
        sorted: &mut [I],
        scratch: &mut [I],
        report: &dyn Fn() -> Result<()>,
    ) -> Result<()> {
        // No two LMS positions are neighbours within a string, and each string shifts the slots by one.
        let slot = |position: usize, string: usize| (position + string) / 2;
        let slots = slot(self.len(), self.ends.len()) + 1;
        let mut own = memory::filled(I::EMPTY, if slots > scratch.len() { slots } else { 0 })?;
        let names = if own.is_empty() { scratch } else { &mut own };
        let mut name = 0;
        for index in 0..sorted.len() {
            self.prefetch(sorted, index + LOOK_AHEAD);
            let position = sorted[index].get();
            name += usize::from(index > 0 && !self.same_lms_substring(sorted[index - 1].get(), position));
            names[slot(position, self.string_at(position).0)] = I::new(name);
            if index % REPORT_EVERY == 0 {
                report()?;
            }
        }
        let mut shorter = Cycles::<Name>::with_capacity(sorted.len())?;
        for (number, string) in self.strings().enumerate() {
            let lms_positions = string.filter(|&position| self.is_lms(position));
            shorter.push(lms_positions.map(|position| names[slot(position, number)].get()))?;
        }
        drop(own);
        if name + 1 < sorted.len() {
            return shorter.sort_into(name + 1, sorted, report);
        }
        (0..shorter.len()).for_each(|number| sorted[shorter.symbol(number)] = I::new(number));
        Ok(())
    }

    fn same_lms_substring(&self, mut one: usize, mut other: usize) -> bool {
        let entry = |position: usize| self.text[position].get() & !FIRST;
        let mut after_l_type = false;
        while entry(one) == entry(other) {
            if after_l_type && self.has(one, S_TYPE) {
                return true;
            }
            after_l_type = !self.has(one, S_TYPE);
            (one, other) = (self.next(one), self.next(other));
        }
        false
    }

    /// Fills `order` from the LMS positions at the ends of its buckets.
    fn induce<I: Int>(
        &self,
        bounds: &[usize],
        cursors: &mut [usize],
        order: &mut [I],
        report: &dyn Fn() -> Result<()>,
    ) -> Result<()> {
        let before = |order: &[I], index: usize, ahead: usize, is_s_type: bool| {
            self.prefetch(order, ahead);
            if index.is_multiple_of(REPORT_EVERY) {
                report()?;
            }
            let position = (order[index] != I::EMPTY).then(|| self.previous(order[index].get()));
            Ok(position.filter(|&position| self.has(position, S_TYPE) == is_s_type))
        };
        cursors.copy_from_slice(&bounds[..cursors.len()]);
        for index in 0..order.len() {
            if let Some(position) = before(order, index, index + LOOK_AHEAD, false)? {
                order[cursors[self.symbol(position)]] = I::new(position);
                cursors[self.symbol(position)] += 1;
            }
        }
        // A string of one symbol lies between that symbol's L-type and S-type positions.
        for string in self.strings().filter(|string| string.len() == 1) {
            order[cursors[self.symbol(string.start)]] = I::new(string.start);
            cursors[self.symbol(string.start)] += 1;
        }
        cursors.copy_from_slice(&bounds[1..]);
        for index in (0..order.len()).rev() {
            if let Some(position) = before(order, index, index.wrapping_sub(LOOK_AHEAD), true)? {
                cursors[self.symbol(position)] -= 1;
                order[cursors[self.symbol(position)]] = I::new(position);
            }
        }
        Ok(())
    }
}
