//! Chooses a strand for each unitig, so that the graph of those strands is small.
//!
//! A junction and its reverse complement are the two *sides* of a *crossing*. An end that is kept leaves its side, and one
//! that is not enters the other. A side that is left and not entered is a source, and costs padding. A crossing
//! that is used on both sides costs twins.
//!
//! Strands are handed on along the unitigs from a few starts, as for MetaGraph's primary graphs, and then
//! improved by simulated annealing. All of it is exact arithmetic on the ends in their order.

use super::{
    ends::Ends,
    junctions::{End, Junctions},
};
use crate::{
    Result,
    bits::{cpu, cpu::on_cpu, width_of},
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    store::memory::{self, Grow},
};

/// About the bits that a vertex of the padding takes, and a pair of twins.
const PADDING_BITS: i64 = 10;
const TWINS_BITS: i64 = 100;
/// In bits. More lets annealing undo more of what it started with, and leaves it less time to settle.
const TEMPERATURE: i64 = 70;
/// So many unitigs ahead, annealing prefetches a crossing.
const LOOK_AHEAD: usize = 16;

/// `plain_count` is the number of plain vertices on one strand.
pub(super) fn choose(
    junctions: &Junctions,
    ends: &mut Ends,
    k: usize,
    plain_count: u64,
    job: &Job,
) -> Result<()> {
    propagate(junctions, ends, job)?;
    let mut annealing = Annealing::new(junctions, ends)?;
    // Chains of padding share their first letters.
    let padding = (k as i64 - 1 - i64::from(width_of(junctions.end_count() as u64)) / 3).max(1);
    // The work is in proportion to the k-mers, as that of the rest of the build is.
    let rounds = (plain_count / (junctions.end_count() as u64 + 1)).clamp(8, 1000);
    annealing.run(padding * PADDING_BITS, rounds, job)?;
    let mut unitigs = annealing.unitigs.iter();
    for end in junctions.all_ends() {
        let other_end = ends.other_end(end, junctions);
        if is_choice(junctions, end, other_end) {
            match unitigs.next().is_some_and(|[first, _]| first % 2 == 1) {
                true => ends.keep(end, other_end),
                false => ends.keep(other_end, end),
            }
        }
    }
    Ok(())
}

/// Holds for one end of each unitig whose strand matters. That of one with no neighbour does not.
fn is_choice(junctions: &Junctions, end: End, other_end: End) -> bool {
    end.number < other_end.number
        && [end, other_end].iter().any(|end| !junctions.edges(end.junction).is_power_of_two())
}

/// Goes depth first along the unitigs, from the dead ends and then from any that are left.
fn propagate(junctions: &Junctions, ends: &mut Ends, job: &Job) -> Result<()> {
    let mut waiting = Vec::new();
    let mut chosen = 0usize;
    for only_dead_ends in [true, false] {
        for start in junctions.all_ends() {
            if !only_dead_ends || junctions.edges(start.junction) >> 4 == 0 {
                waiting.try_push(4 * start.junction + usize::from(start.letter))?;
            }
            while let Some(name) = waiting.pop() {
                let end = junctions.end(name / 4, name as u8 % 4);
                if ends.is_chosen(end) {
                    continue;
                }
                let other_end = ends.other_end(end, junctions);
                ends.keep(end, other_end);
                for next in junctions.ends_of(junctions.revcomp(other_end.junction)) {
                    if end != other_end && !ends.is_chosen(next) {
                        waiting.try_push(4 * next.junction + usize::from(next.letter))?;
                    }
                }
                chosen += 1;
                if chosen.is_multiple_of(REPORT_EVERY / 16) {
                    job.report(Stage::Sorting, 0, 1)?;
                }
            }
        }
    }
    Ok(())
}

struct Annealing {
    /// For both ends of each unitig whose strand matters: its crossing, above its side, above whether it is kept.
    unitigs: Vec<[usize; 2]>,
    /// How many ends each crossing has of those four kinds, four bits for each. It has the number of its first side.
    crossings: Vec<u16>,
}

impl Annealing {
    fn new(junctions: &Junctions, ends: &Ends) -> Result<Self> {
        let describe = |end: End| {
            let revcomp = junctions.revcomp(end.junction);
            revcomp.min(end.junction) << 2
                | usize::from(revcomp < end.junction) << 1
                | usize::from(ends.is_kept(end))
        };
        let mut unitigs = memory::with_capacity(junctions.end_count() / 2)?;
        let mut crossings = memory::filled(0u16, junctions.len())?;
        for end in junctions.all_ends() {
            let own = describe(end);
            crossings[own / 4] += 1 << (own % 4 * 4);
            let other_end = ends.other_end(end, junctions);
            if is_choice(junctions, end, other_end) {
                unitigs.push([own, describe(other_end)]);
            }
        }
        Ok(Self { unitigs, crossings })
    }

    fn run(&mut self, source_bits: i64, rounds: u64, job: &Job) -> Result<()> {
        let costs: [i64; 16] = std::array::from_fn(|kinds| {
            let is_source =
                |side: usize| kinds >> (2 * side + 1) & 1 == 1 && kinds >> (2 - 2 * side) & 1 == 0;
            let sources = i64::from(is_source(0)) + i64::from(is_source(1));
            sources * source_bits + i64::from(has_twins(kinds)) * TWINS_BITS
        });
        let mut random = 1;
        for round in 0..rounds {
            let heat = TEMPERATURE * (rounds - 1 - round) as i64 / rounds as i64;
            for unitigs in self.unitigs.chunks_mut(REPORT_EVERY) {
                job.report(Stage::Sorting, round, rounds)?;
                let (crossings, costs) = (&mut self.crossings[..], &costs);
                random = on_cpu!(|_cpu| try_flips(unitigs, crossings, costs, heat, random));
            }
        }
        Ok(())
    }
}

/// A flip is taken if it costs nothing, and else one time in 2^(bits / heat). Gives the last random number.
#[inline(always)]
fn try_flips(
    unitigs: &mut [[usize; 2]],
    crossings: &mut [u16],
    costs: &[i64; 16],
    heat: i64,
    mut random: u64,
) -> u64 {
    // What turning an end round adds to its crossing.
    const CHANGES: [u16; 4] = [0xf, 0xfu16.wrapping_neg(), 0xf00, 0xf00u16.wrapping_neg()];
    for index in 0..unitigs.len() {
        if let Some([first, last]) = unitigs.get(index + LOOK_AHEAD) {
            cpu::prefetch(crossings.as_ptr().wrapping_add(first / 4).cast());
            cpu::prefetch(crossings.as_ptr().wrapping_add(last / 4).cast());
        }
        let [first, last] = unitigs[index];
        let before = [crossings[first / 4], crossings[last / 4]];
        let mut after =
            [before[0].wrapping_add(CHANGES[first % 4]), before[1].wrapping_add(CHANGES[last % 4])];
        let mut added = costs[kinds(after[1])] - costs[kinds(before[1])];
        if first / 4 == last / 4 {
            // A unitig that comes back to its crossing changes that twice.
            crate::error::cold_path();
            after = [after[0].wrapping_add(CHANGES[last % 4]); 2];
            added = 0;
        }
        added += costs[kinds(after[0])] - costs[kinds(before[0])];
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        // Free flips are sometimes left out, or the same ones would undo each other for good.
        let flips =
            (added <= heat * i64::from(random.leading_zeros())) & ((added != 0) | (random >> 40 & 3 != 0));
        crossings[first / 4] = std::hint::select_unpredictable(flips, after[0], before[0]);
        crossings[last / 4] = std::hint::select_unpredictable(flips, after[1], before[1]);
        unitigs[index] = [first ^ usize::from(flips), last ^ usize::from(flips)];
    }
    random
}

/// A bit for each kind of end that a crossing has.
#[inline(always)]
fn kinds(crossing: u16) -> usize {
    // No kind has more than four.
    let present = (usize::from(crossing) + 0x7777) >> 3 & 0x1111;
    (present * 0x249) >> 9 & 15
}

/// One strand leaves by one side and enters by the other, and the other strand does the opposite.
fn has_twins(kinds: usize) -> bool {
    kinds & 0b0110 != 0 && kinds & 0b1001 != 0
}
