//! Chooses a strand for each unitig, so that the graph of those strands is small.
//!
//! The ends of unitigs meet at *junctions*: a (k-1)-mer and its reverse complement. An end lies on one
//! *side* of its junction, by which of the two the unitig starts with when it is read from there. Choosing
//! a strand makes one end of each unitig *outgoing*. An outgoing end needs an incoming one on the other
//! side, or else it is a source and costs padding. A junction that is used on both strands costs twins.
//!
//! Strands are handed on along the unitigs from a few starts, as for MetaGraph's primary graphs, and then
//! improved by simulated annealing. All of it is exact arithmetic on the unitigs in their order, so the
//! choice depends on the k-mers alone.

use crate::{
    Result,
    bits::width_of,
    build::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    kmers::reverse_complement,
    store::memory::{self, Grow},
};
use xxhash_rust::xxh3::xxh3_64;

/// About the bits that a vertex of the padding takes, and a pair of twins.
const PADDING_BITS: i64 = 10;
const TWINS_BITS: i64 = 110;

/// The bits of an end. Above them is the place of its unitig's other end.
const OUTGOING: u64 = 1;
const SIDE: u64 = 2;
const STARTS_JUNCTION: u64 = 4;
const CHOSEN: u64 = 8;
const MATE_SHIFT: u32 = 4;

/// The two ends of each unitig so far: a hash of the junction above the side.
#[derive(Default)]
pub(super) struct Ends(Vec<u64>);

impl Ends {
    pub fn push(&mut self, unitig: &[u8], k: usize) -> Result<()> {
        let mut buffer = [0; 256];
        for (letters, is_last) in [(&unitig[..k - 1], false), (&unitig[unitig.len() + 1 - k..], true)] {
            let opposite = &mut buffer[..k - 1];
            opposite.iter_mut().zip(reverse_complement(letters)).for_each(|(slot, letter)| *slot = letter);
            self.0.try_push(
                xxh3_64(letters.min(opposite)) << 1 | u64::from((*letters > *opposite) != is_last),
            )?;
        }
        Ok(())
    }

    pub fn orient(self, k: usize, kmers: u64, job: &Job) -> Result<Strands> {
        let (mut ends, mut junction) = (self.0, None);
        let width = width_of(ends.len() as u64);
        // What is left of a hash may join two junctions, which only makes the choice a little worse.
        (0..).zip(&mut ends).for_each(|(number, end)| *end = *end << width | number);
        ends.sort_unstable();
        let mut firsts = memory::filled(0, ends.len() / 2)?;
        for (place, end) in ends.iter_mut().enumerate() {
            let (number, side) = (*end & !(!0 << width), *end >> width & 1);
            let starts_junction = junction.replace(*end >> width >> 1) != Some(*end >> width >> 1);
            *end = (number / 2) << MATE_SHIFT
                | (u64::from(starts_junction) * STARTS_JUNCTION)
                | (side * SIDE)
                | !number & OUTGOING;
            if number % 2 == 0 {
                firsts[number as usize / 2] = place;
            }
        }
        for place in 0..ends.len() {
            if ends[place] & OUTGOING == 0 {
                let first = firsts[(ends[place] >> MATE_SHIFT) as usize];
                for (own, mate) in [(place, first), (first, place)] {
                    ends[own] = (mate as u64) << MATE_SHIFT | (ends[own] % (1 << MATE_SHIFT));
                }
            }
        }
        let mut strands = Strands { ends, firsts };
        strands.hand_on()?;
        // Chains of padding share their first letters.
        let padding = (k as i64 - 1 - i64::from(width) / 3).max(1);
        // The work is in proportion to the k-mers, as that of the rest of the build is.
        let rounds = (kmers / (2 * strands.ends.len() as u64 + 1)).clamp(8, 1000) * knob("ROUNDS", 1) as u64;
        strands.anneal(padding * PADDING_BITS, rounds, job).map(|()| strands)
    }
}
fn knob(name: &str, usual: i64) -> i64 {
    std::env::var(name).map_or(usual, |x| x.parse().unwrap())
}

pub(super) struct Strands {
    /// By junction.
    ends: Vec<u64>,
    /// The place of each unitig's first end.
    firsts: Vec<usize>,
}

impl Strands {
    pub fn is_reversed(&self, unitig: usize) -> bool {
        self.ends[self.firsts[unitig]] & OUTGOING == 0
    }

    /// Whether the junction at the first end of a unitig, and that at its last, is used on both strands.
    pub fn may_have_twins(&self, unitig: usize) -> [bool; 2] {
        [self.firsts[unitig], self.mate(self.firsts[unitig])].map(|place| has_twins(self.uses(place)))
    }

    #[inline]
    fn mate(&self, place: usize) -> usize {
        (self.ends[place] >> MATE_SHIFT) as usize
    }

    #[inline]
    fn junction(&self, place: usize) -> std::ops::Range<usize> {
        let starts = |end: &u64| end & STARTS_JUNCTION != 0;
        let later = &self.ends[place + 1..];
        self.ends[..=place].iter().rposition(starts).unwrap_or(0)
            ..place + 1 + later.iter().position(starts).unwrap_or(later.len())
    }

    /// A bit for each side and direction that some end of the junction has.
    #[inline]
    fn uses(&self, place: usize) -> usize {
        self.ends[self.junction(place)].iter().fold(0, |uses, end| uses | 1 << (end & (SIDE | OUTGOING)))
    }

    #[inline]
    fn flip(&mut self, place: usize) {
        let mate = self.mate(place);
        self.ends[place] ^= OUTGOING;
        self.ends[mate] ^= OUTGOING;
    }

    /// Goes depth first along the unitigs, from the dead ends and then from any that are left.
    fn hand_on(&mut self) -> Result<()> {
        let mut outgoing = Vec::new();
        let (both, dead) = (knob("BOTH", 0) == 1, knob("DEAD", 1) == 1);
        for (only_dead_ends, start) in [true, false]
            .into_iter()
            .flat_map(|only| (0..self.ends.len()).map(move |start| (only, start)))
            .collect::<Vec<_>>()
        {
            if only_dead_ends
                && (!dead
                    || self.junction(start).any(|other| (self.ends[other] ^ self.ends[start]) & SIDE != 0))
            {
                continue;
            }
            outgoing.try_push(start)?;
            while let Some(place) = outgoing.pop() {
                if self.ends[place] & CHOSEN != 0 {
                    continue;
                }
                if self.ends[place] & OUTGOING == 0 {
                    self.flip(place);
                }
                let mate = self.mate(place);
                self.ends[place] |= CHOSEN;
                self.ends[mate] |= CHOSEN;
                if both {
                    for (at, is_out) in [(place, true), (mate, false)] {
                        for other in self.junction(at).filter(|&other| self.ends[other] & CHOSEN == 0) {
                            let same = (self.ends[other] ^ self.ends[at]) & SIDE == 0;
                            outgoing.try_push(if same == is_out { other } else { self.mate(other) })?;
                        }
                    }
                    continue;
                }
                for next in
                    self.junction(mate).filter(|&next| (self.ends[next] ^ self.ends[mate]) & SIDE != 0)
                {
                    if self.ends[next] & CHOSEN == 0 {
                        outgoing.try_push(next)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn anneal(&mut self, source_bits: i64, rounds: u64, job: &Job) -> Result<()> {
        let twins_bits = knob("TWINS", TWINS_BITS);
        let costs: [i64; 16] = std::array::from_fn(|uses| {
            let is_source = |side: usize| uses >> (2 * side + 1) & 1 == 1 && uses >> (2 - 2 * side) & 1 == 0;
            (i64::from(is_source(0)) + i64::from(is_source(1))) * source_bits
                + i64::from(has_twins(uses)) * twins_bits
        });
        let mut random = 1u64;
        let heat = knob("HEAT", 30);
        for round in 0..rounds {
            // A flip that costs `bits` is taken one time in 2^(bits / heat + 1).
            let heat = heat * (rounds - 1 - round) as i64 / rounds as i64;
            for place in 0..self.ends.len() {
                if place % REPORT_EVERY == 0 {
                    job.report(Stage::Sorting, round, rounds)?;
                }
                let mate = self.mate(place);
                if mate < place {
                    continue;
                }
                random =
                    random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                let before = costs[self.uses(place)] + costs[self.uses(mate)];
                self.flip(place);
                let added = costs[self.uses(place)] + costs[self.uses(mate)] - before;
                if added > heat * i64::from(random.leading_zeros()) || added == 0 && random >> 40 & 3 == 0 {
                    self.flip(place);
                }
            }
        }
        Ok(())
    }
}

/// One strand leaves by one side and enters by the other, and the other strand does the opposite.
fn has_twins(uses: usize) -> bool {
    uses & 0b0110 != 0 && uses & 0b1001 != 0
}
