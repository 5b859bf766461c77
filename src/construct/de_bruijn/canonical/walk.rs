//! Walks from ends until they meet a mark, many at once and on all threads.

use super::{
    ends::Ends,
    junctions::{End, Junctions},
    marked_planes::{LANES, MarkedPlanes},
};
use crate::{
    Result,
    bits::{cpu::on_cpu, ones_from_top},
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    parallel,
    store::memory::Grow,
};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A thread takes up to so many junctions at a time, and fewer where that would leave others without.
const MAX_AT_A_TIME: usize = 256;
/// A walk that has little company waits for memory at each step. So it leaves a *checkpoint* after each so many, from
/// which the next walk along its path can fill all lanes.
const CHECKPOINT_EVERY: u64 = 1 << 12;

type Wanted<'a> = &'a (dyn Fn(End) -> bool + Sync);
/// Takes an end, the marked position that it has led to, and the number of those before that.
type Arrive<'a> = &'a (dyn Fn(End, u64, u64) + Sync);
/// A position on the path from an end.
pub(super) type Checkpoint = (End, u64);

/// Steps all of `positions` until some are marked, or `limit` times. Gives a bit for each of those, which stay
/// where they are, and the number of rounds.
fn step_until_marked<const MARKS: bool>(
    planes: MarkedPlanes,
    positions: &mut [u64],
    limit: u64,
) -> (u64, u64) {
    on_cpu!(|_cpu| {
        for round in 1..=limit {
            let mut stopped = 0;
            for (lane, position) in positions.iter_mut().enumerate() {
                let place = planes.at(*position);
                let is_marked = place.is_marked();
                stopped |= u64::from(is_marked) << lane;
                *position = std::hint::select_unpredictable(is_marked, *position, place.next());
                planes.prefetch(*position);
                if MARKS {
                    place.mark();
                }
            }
            if stopped != 0 {
                return (stopped, round);
            }
        }
        (0, limit)
    })
}

/// What the threads share.
struct Walks<'a> {
    planes: MarkedPlanes<'a>,
    junctions: &'a Junctions,
    is_wanted: Wanted<'a>,
    /// Marked positions from which walks start too.
    checkpoints: &'a [Checkpoint],
    arrive: Arrive<'a>,
    job: &'a Job,
    /// How many of the junctions, and then of the checkpoints, have been taken.
    taken: AtomicUsize,
}

#[derive(Default)]
struct Outcome {
    /// The unmarked positions that have been passed.
    passed: u64,
    checkpoints: Vec<Checkpoint>,
}

impl Walks<'_> {
    fn task_count(&self) -> usize {
        self.junctions.len() + self.checkpoints.len()
    }

    fn report(&self) -> Result<()> {
        let done = self.taken.load(Relaxed).min(self.task_count());
        self.job.report(Stage::Sorting, done as u64, self.task_count() as u64)
    }

    /// The first positions of the walks that a thread takes, each with its end.
    fn starts(&self, at_a_time: usize) -> impl Iterator<Item = Checkpoint> {
        let of_task = |task: usize| {
            let junction = (task < self.junctions.len()).then(|| self.junctions.ends_of(task));
            let ends = junction.into_iter().flatten().filter(|&end| (self.is_wanted)(end));
            let checkpoint = self.checkpoints.get(task.wrapping_sub(self.junctions.len()));
            let from_checkpoint = checkpoint.map(|&(end, position)| (end, self.planes.at(position).next()));
            ends.map(|end| (end, self.junctions.first_step(end, self.planes))).chain(from_checkpoint)
        };
        let firsts = std::iter::repeat_with(move || self.taken.fetch_add(at_a_time, Relaxed));
        let firsts = firsts.take_while(|&first| first < self.task_count());
        firsts.flat_map(move |first| first..self.task_count().min(first + at_a_time)).flat_map(of_task).fuse()
    }

    /// The work of one of some `threads`.
    fn work<const MARKS: bool>(&self, threads: usize) -> Result<Outcome> {
        let mut waiting = self.starts((self.task_count() / (4 * LANES * threads)).clamp(1, MAX_AT_A_TIME));
        // Where paths are few, no thread may take them all.
        let max_lanes = self.task_count().div_ceil(2 * threads).min(LANES);
        let mut positions = [0; LANES];
        // Each with the number of rounds before its first.
        let mut ends = Vec::with_capacity(LANES);
        let mut rounds = 0;
        let mut unreported = 0;
        let mut outcome = Outcome::default();
        loop {
            for (end, position) in waiting.by_ref().take(max_lanes - ends.len()) {
                self.planes.prefetch(position);
                positions[ends.len()] = position;
                ends.push((end, rounds));
            }
            if ends.is_empty() {
                return Ok(outcome);
            }
            let (stopped, more) =
                step_until_marked::<MARKS>(self.planes, &mut positions[..ends.len()], CHECKPOINT_EVERY);
            rounds += more;
            unreported += more as usize * ends.len();
            if stopped == 0 && !MARKS && ends.len() < LANES / 4 {
                let mut checkpoints = ends.iter().zip(positions).map(|(&(end, _), position)| (end, position));
                checkpoints.try_for_each(|checkpoint| outcome.checkpoints.try_push(checkpoint))?;
            }
            // From the last, so that a lane that is moved has been seen to.
            for lane in ones_from_top(stopped) {
                let (end, before) = ends.swap_remove(lane);
                let passed = rounds - before - 1;
                (self.arrive)(end, positions[lane], passed);
                outcome.passed += passed;
                positions[lane] = positions[ends.len()];
            }
            if unreported >= REPORT_EVERY / 4 {
                unreported = 0;
                self.report()?;
            }
        }
    }

    fn run<const MARKS: bool>(&self) -> Result<Vec<Outcome>> {
        let threads = self.job.threads().min(self.planes.end() as usize / (1 << 14) + 1);
        parallel::map_polling(threads, threads, &|_| self.work::<MARKS>(threads), &|| self.report())
    }
}

/// Pairs the two ends of each unitig. That takes a walk from just one of them, unless both are under way at once.
pub(super) fn pair_ends(
    planes: MarkedPlanes,
    junctions: &Junctions,
    job: &Job,
) -> Result<(Ends, Vec<Checkpoint>)> {
    let ends = Ends::new(junctions, planes)?;
    let walks = Walks {
        planes,
        junctions,
        is_wanted: &|end| !ends.is_paired(end),
        checkpoints: &[],
        arrive: &|end, position, passed| ends.pair(end, junctions.end_opposite(position), passed),
        job,
        taken: AtomicUsize::new(0),
    };
    let mut checkpoints = Vec::new();
    for outcome in walks.run::<false>()? {
        checkpoints.try_append(outcome.checkpoints)?;
    }
    Ok((ends, checkpoints))
}

/// Marks the plain vertices on the paths from some ends, and gives their number.
pub(super) fn mark(
    planes: MarkedPlanes,
    junctions: &Junctions,
    checkpoints: &[Checkpoint],
    is_wanted: Wanted,
    job: &Job,
) -> Result<u64> {
    let mut own_checkpoints = Vec::new();
    for &(end, position) in checkpoints.iter().filter(|&&(end, _)| is_wanted(end)) {
        // The last of a path may be its junction.
        if !planes.at(position).is_marked() {
            planes.at(position).mark();
            own_checkpoints.try_push((end, position))?;
        }
    }
    let walks = Walks {
        planes,
        junctions,
        is_wanted,
        checkpoints: &own_checkpoints,
        arrive: &|_, _, _| {},
        job,
        taken: AtomicUsize::new(0),
    };
    let passed: u64 = walks.run::<true>()?.iter().map(|outcome| outcome.passed).sum();
    Ok(passed + own_checkpoints.len() as u64)
}
