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
const TWINS_BITS: i64 = 100;
/// In bits. More lets annealing undo more of what it started with, and leaves it less time to settle.
const HEAT: i64 = 70;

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
        hand_on(&mut ends)?;
        let mut strands = Strands::new(ends, &firsts)?;
        // Chains of padding share their first letters.
        let padding = (k as i64 - 1 - i64::from(width) / 3).max(1);
        // The work is in proportion to the k-mers, as that of the rest of the build is.
        let rounds = (kmers / (2 * firsts.len() as u64 + 1)).clamp(8, 1000);
        strands.anneal(padding * PADDING_BITS, rounds, job).map(|()| strands)
    }
}

fn mate(ends: &[u64], place: usize) -> usize {
    (ends[place] >> MATE_SHIFT) as usize
}

/// The places of the ends on the other side of a junction from the one at `place`.
fn opposites(ends: &[u64], place: usize) -> impl Iterator<Item = usize> {
    let (starts, later) = (|end: &u64| end & STARTS_JUNCTION != 0, &ends[place + 1..]);
    let first = ends[..=place].iter().rposition(starts).unwrap_or(0);
    let end = place + 1 + later.iter().position(starts).unwrap_or(later.len());
    (first..end).filter(move |&other| (ends[other] ^ ends[place]) & SIDE != 0)
}

/// Goes depth first along the unitigs, from the dead ends and then from any that are left.
fn hand_on(ends: &mut [u64]) -> Result<()> {
    let mut outgoing = Vec::new();
    for only_dead_ends in [true, false] {
        for start in 0..ends.len() {
            if !only_dead_ends || opposites(ends, start).next().is_none() {
                outgoing.try_push(start)?;
            }
            while let Some(place) = outgoing.pop() {
                if ends[place] & CHOSEN == 0 {
                    let mate = mate(ends, place);
                    ends[place] |= CHOSEN | OUTGOING;
                    ends[mate] = ends[mate] & !OUTGOING | CHOSEN;
                    opposites(ends, mate)
                        .filter(|&next| ends[next] & CHOSEN == 0)
                        .try_for_each(|next| outgoing.try_push(next))?;
                }
            }
        }
    }
    Ok(())
}

pub(super) struct Strands {
    /// For the first and the last end of each unitig: its junction, above `SIDE` and `OUTGOING`.
    unitigs: Vec<[usize; 2]>,
    /// How many ends each junction has of those four kinds, a byte for each.
    junctions: Vec<u32>,
}

impl Strands {
    fn new(mut ends: Vec<u64>, firsts: &[usize]) -> Result<Self> {
        let mut unitigs = memory::collect(firsts.iter().map(|&first| [first, mate(&ends, first)]))?;
        let mut junctions =
            memory::filled(0u32, ends.iter().filter(|&end| end & STARTS_JUNCTION != 0).count())?;
        let mut started = 0;
        for end in &mut ends {
            started += usize::from(*end & STARTS_JUNCTION != 0);
            *end = (started as u64 - 1) << 2 | *end & (SIDE | OUTGOING);
            junctions[started - 1] = junctions[started - 1].wrapping_add(1 << (*end % 4 * 8));
        }
        unitigs.as_flattened_mut().iter_mut().for_each(|end| *end = ends[*end] as usize);
        Ok(Self { unitigs, junctions })
    }

    pub fn is_reversed(&self, unitig: usize) -> bool {
        self.unitigs[unitig][0] as u64 & OUTGOING == 0
    }

    /// Whether the junction at the first end of a unitig, and that at its last, is used on both strands.
    pub fn may_have_twins(&self, unitig: usize) -> [bool; 2] {
        self.unitigs[unitig].map(|end| has_twins(kinds(self.junctions[end / 4])))
    }

    fn anneal(&mut self, source_bits: i64, rounds: u64, job: &Job) -> Result<()> {
        let costs: [i64; 16] = std::array::from_fn(|kinds| {
            let is_source =
                |side: usize| kinds >> (2 * side + 1) & 1 == 1 && kinds >> (2 - 2 * side) & 1 == 0;
            (i64::from(is_source(0)) + i64::from(is_source(1))) * source_bits
                + i64::from(has_twins(kinds)) * TWINS_BITS
        });
        let (junctions, mut random) = (&mut self.junctions, 1u64);
        // What turning an end round adds to its junction.
        let change = |end: usize| (1u32 << ((end ^ 1) % 4 * 8)).wrapping_sub(1 << (end % 4 * 8));
        for round in 0..rounds {
            // A flip is taken if it costs nothing, and else one time in 2^(bits / heat).
            let heat = HEAT * (rounds - 1 - round) as i64 / rounds as i64;
            for unitigs in self.unitigs.chunks_mut(REPORT_EVERY) {
                job.report(Stage::Sorting, round, rounds)?;
                for ends in unitigs {
                    let [first, last] = *ends;
                    // A unitig that comes back to its junction changes that twice.
                    let shared = if first / 4 == last / 4 { !0 } else { 0 };
                    let changes = [change(first).wrapping_add(change(last) & shared), change(last) & !shared];
                    let added = |end: usize, change: u32| {
                        costs[kinds(junctions[end / 4].wrapping_add(change))]
                            - costs[kinds(junctions[end / 4])]
                    };
                    let added = added(first, changes[0]) + added(last, changes[1]);
                    random = random
                        .wrapping_mul(6_364_136_223_846_793_005)
                        .wrapping_add(1_442_695_040_888_963_407);
                    // Free flips are sometimes left out, or the same ones would undo each other for good.
                    let flips = (added <= heat * i64::from(random.leading_zeros()))
                        & ((added != 0) | (random >> 40 & 3 != 0));
                    for (end, change) in ends.iter_mut().zip(changes) {
                        junctions[*end / 4] = junctions[*end / 4].wrapping_add(change * u32::from(flips));
                        *end ^= usize::from(flips);
                    }
                }
            }
        }
        Ok(())
    }
}

/// A bit for each kind of end that a junction has.
#[inline(always)]
fn kinds(junction: u32) -> usize {
    let present = (junction | (junction & 0x7f7f_7f7f).wrapping_add(0x7f7f_7f7f)) & 0x8080_8080;
    (present.wrapping_mul(0x0020_4081) >> 28) as usize
}

/// One strand leaves by one side and enters by the other, and the other strand does the opposite.
fn has_twins(kinds: usize) -> bool {
    kinds & 0b0110 != 0 && kinds & 0b1001 != 0
}
