//! Walks from ends until they meet a mark, many at once and on all threads.

use super::{
    junctions::{End, Ends, Junctions},
    scaffold::{LANES, Scaffold},
};
use crate::{
    Result,
    bits::{cpu::on_cpu, ones},
    build::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    parallel,
};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A thread takes up to so many junctions at a time, and fewer where that would leave others without.
const MOST_AT_A_TIME: usize = 256;

type Wanted<'a> = &'a (dyn Fn(End) -> bool + Sync);
/// Takes an end, the marked position that it has led to, and whether that is its own k-mer's.
type Arrive<'a> = &'a (dyn Fn(End, u64, bool) + Sync);

/// Steps all of `positions` until some are marked, or `most` times. Gives a bit for each of those, which stay
/// where they are, and the number of rounds.
fn stride<const MARKS: bool>(scaffold: Scaffold, positions: &mut [u64], most: u64) -> (u64, u64) {
    on_cpu!(|_cpu| {
        for round in 1..=most {
            let mut stopped = 0;
            for (lane, position) in positions.iter_mut().enumerate() {
                let place = scaffold.at(*position);
                let is_marked = place.is_marked();
                stopped |= u64::from(is_marked) << lane;
                *position = std::hint::select_unpredictable(is_marked, *position, place.next());
                scaffold.prefetch(*position);
                if MARKS {
                    place.mark();
                }
            }
            if stopped != 0 {
                return (stopped, round);
            }
        }
        (0, most)
    })
}

/// Gives the number of unmarked positions that the walks have passed.
fn walk_all<const MARKS: bool>(
    scaffold: Scaffold,
    junctions: &Junctions,
    is_wanted: Wanted,
    arrive: Arrive,
    job: &Job,
) -> Result<u64> {
    let threads = job.threads().min(scaffold.end() as usize / (1 << 14) + 1);
    let at_a_time = (junctions.len() / (4 * LANES * threads)).clamp(1, MOST_AT_A_TIME);
    let taken = AtomicUsize::new(0);
    // Where paths are few, no thread may take them all.
    let most_lanes = junctions.len().div_ceil(2 * threads).min(LANES);
    let work = |_| {
        let firsts = std::iter::repeat_with(|| taken.fetch_add(at_a_time, Relaxed));
        let mut waiting = (firsts.take_while(|&first| first < junctions.len()))
            .flat_map(|first| first..junctions.len().min(first + at_a_time))
            .flat_map(|junction| junctions.ends_of(junction))
            .filter(|&end| is_wanted(end))
            .fuse();
        let mut positions = [0; LANES];
        // Each with the number of rounds before its first.
        let mut ends = Vec::with_capacity(LANES);
        let mut rounds = 0;
        let mut passed = 0;
        let mut unreported = 0;
        loop {
            for end in waiting.by_ref().take(most_lanes - ends.len()) {
                positions[ends.len()] = junctions.first_step(end, scaffold);
                scaffold.prefetch(positions[ends.len()]);
                ends.push((end, rounds));
            }
            if ends.is_empty() {
                return Ok(passed);
            }
            let (stopped, more) = stride::<MARKS>(scaffold, &mut positions[..ends.len()], 1 << 12);
            rounds += more;
            unreported += more as usize * ends.len();
            // From the last, so that a lane that is moved has been seen to.
            for lane in ones(stopped.reverse_bits()).map(|bit| 63 - bit) {
                let (end, before) = ends.swap_remove(lane);
                arrive(end, positions[lane], rounds - before == 1);
                passed += rounds - before - 1;
                positions[lane] = positions[ends.len()];
            }
            if unreported >= REPORT_EVERY {
                unreported = 0;
                job.report(
                    Stage::Sorting,
                    taken.load(Relaxed).min(junctions.len()) as u64,
                    junctions.len() as u64,
                )?;
            }
        }
    };
    Ok(parallel::map(threads, threads, &work)?.iter().sum())
}

/// Finds each end's mate. That takes a walk from just one of them, unless both are under way at once.
pub(super) fn pair_ends(scaffold: Scaffold, junctions: &Junctions, job: &Job) -> Result<Ends> {
    let ends = Ends::new(junctions)?;
    let arrive = |end, position, is_short| ends.pair(end, junctions.end_opposite(position), is_short);
    walk_all::<false>(scaffold, junctions, &|end| !ends.has_mate(end), &arrive, job)?;
    Ok(ends)
}

/// Marks the plain vertices on the paths from some ends, and gives their number.
pub(super) fn mark(scaffold: Scaffold, junctions: &Junctions, is_wanted: Wanted, job: &Job) -> Result<u64> {
    walk_all::<true>(scaffold, junctions, is_wanted, &|_, _, _| {}, job)
}
