//! One set of numbers as a string of bits: the lengths of its runs and of the gaps between them or, if that is no
//! shorter, a bitmap.
//!
//! A length is stored as the width of its high part in unary, and then its bits below the top one. A set chooses how
//! many low bits are always stored, once for its gaps and once for its runs. So a sparse set costs about what its list
//! would, and a dense one what the list of its complement would: the three forms of Fulgor (Fan, Khan, Singh, Pibiri and
//! Patro) in two.

use crate::{
    Result,
    bits::{BitBuffer, low_bits, width_of},
    store::Words,
};

/// Consecutive members. Those of one set are in order, and none touches the next.
pub(crate) type Run = std::ops::Range<u32>;

/// Of each of a set's two choices.
const CHOICE_BITS: u32 = 4;
/// No length has more bits.
const MAX_WIDTH: u32 = 25;
/// The bits of a bitmap that are read or written at once.
const WINDOW: u32 = 56;

/// A gap and a run for each run. Neither can be empty, but for the first gap.
fn lengths(runs: &[Run]) -> impl Iterator<Item = [u32; 2]> {
    let earliest = std::iter::once(0).chain(runs.iter().map(|run| run.end + 1));
    runs.iter().zip(earliest).map(|(run, earliest)| [run.start - earliest, run.end - run.start - 1])
}

/// The fewest bits for lengths of which so many have each width, and the choice that gives them.
fn best_choice(by_width: &[u32]) -> (u64, u32) {
    let widths = by_width.iter().rposition(|&count| count > 0).map_or(1, |widest| widest + 1);
    let bits = |low: u32| {
        let each = (0u32..).zip(&by_width[..widths]).map(|(width, &count)| {
            let high = width.saturating_sub(low);
            u64::from(count) * u64::from(high + high.max(1) + low)
        });
        (each.sum(), low)
    };
    (0..(widths as u32).min(1 << CHOICE_BITS)).map(bits).min().unwrap_or_default()
}

/// Appends a set of numbers below `universe`. It takes that many bits exactly if it is a bitmap.
pub(super) fn write(runs: &[Run], universe: u32, code: &mut BitBuffer) -> Result<()> {
    let mut by_width = [[0; MAX_WIDTH as usize + 1]; 2];
    for [gap, run] in lengths(runs) {
        by_width[0][width_of(gap.into()) as usize] += 1;
        by_width[1][width_of(run.into()) as usize] += 1;
    }
    let (gap_bits, gap_choice) = best_choice(&by_width[0]);
    let (run_bits, run_choice) = best_choice(&by_width[1]);
    if u64::from(2 * CHOICE_BITS) + gap_bits + run_bits >= universe.into() {
        return write_bitmap(runs, universe, code);
    }
    code.push((run_choice << CHOICE_BITS | gap_choice).into(), 2 * CHOICE_BITS)?;
    for [gap, run] in lengths(runs) {
        write_length(gap, gap_choice, code)?;
        write_length(run, run_choice, code)?;
    }
    Ok(())
}

fn write_length(length: u32, low: u32, code: &mut BitBuffer) -> Result<()> {
    let high = width_of(u64::from(length >> low));
    let stored = high.saturating_sub(1) + low;
    code.push(((u64::from(length) & low_bits(stored)) << 1 | 1) << high, high + 1 + stored)
}

fn write_bitmap(runs: &[Run], universe: u32, code: &mut BitBuffer) -> Result<()> {
    let first = code.len();
    for start in (0..universe).step_by(WINDOW as usize) {
        code.push(0, WINDOW.min(universe - start))?;
    }
    for run in runs {
        for start in run.clone().step_by(WINDOW as usize) {
            code.put(first + u64::from(start), low_bits(WINDOW.min(run.end - start)));
        }
    }
    Ok(())
}

/// Reads a set. Even a damaged one has runs in order, and within the universe.
pub(crate) struct Runs<'a> {
    code: &'a Words,
    /// What is left of its bits. A bitmap keeps them all.
    bits: std::ops::Range<u64>,
    /// `None` for a bitmap.
    choices: Option<[u32; 2]>,
    /// Where the next run may start.
    earliest: u32,
    universe: u32,
}

impl<'a> Runs<'a> {
    #[inline(always)]
    pub(super) fn new(code: &'a Words, mut bits: std::ops::Range<u64>, universe: u32) -> Self {
        let mut choices = None;
        if bits.end.wrapping_sub(bits.start) != universe.into() {
            let both = code.bits_from(bits.start);
            choices = Some([both, both >> CHOICE_BITS].map(|own| (own & low_bits(CHOICE_BITS)) as u32));
            bits.start = bits.start.wrapping_add((2 * CHOICE_BITS).into());
        }
        Self { code, bits, choices, earliest: 0, universe }
    }

    #[inline(always)]
    fn read_length(&mut self, low: u32) -> u32 {
        let word = self.code.bits_from(self.bits.start);
        let high = word.trailing_zeros().min(MAX_WIDTH - low);
        let stored = high.saturating_sub(1) + low;
        self.bits.start = self.bits.start.wrapping_add((high + 1 + stored).into());
        (word >> (high + 1) & low_bits(stored)) as u32 | high.min(1) << stored
    }

    /// The first number from `start` on whose bit in the bitmap is not that of `skipped`.
    #[inline(always)]
    fn first_unlike(&self, mut start: u32, skipped: u64) -> u32 {
        while start < self.universe {
            let word = self.code.bits_from(self.bits.start.wrapping_add(start.into()));
            let distance = (word ^ skipped).trailing_zeros().min(WINDOW);
            start += distance;
            if distance < WINDOW {
                break;
            }
        }
        start
    }
}

impl Iterator for Runs<'_> {
    type Item = Run;

    #[inline(always)]
    fn next(&mut self) -> Option<Run> {
        let (start, end) = match self.choices {
            Some(_) if self.bits.is_empty() => return None,
            Some([gap_choice, run_choice]) => {
                let start = self.earliest + self.read_length(gap_choice);
                (start, start + self.read_length(run_choice) + 1)
            }
            None => {
                let start = self.first_unlike(self.earliest, 0);
                (start, self.first_unlike(start, !0))
            }
        };
        let end = end.min(self.universe);
        self.earliest = end + 1;
        (start < end).then_some(start..end)
    }
}
