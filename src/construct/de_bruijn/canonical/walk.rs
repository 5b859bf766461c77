//! Walks from ends until they meet a mark, many at once and on all threads.

use super::{
    ends::Ends,
    junctions::{End, Junctions},
    scaffold::{LANES, Scaffold},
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
use std::{
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::Duration,
};

/// A thread takes up to so many junctions at a time, and fewer where that would leave others without.
const MOST_AT_A_TIME: usize = 256;
/// A walk that has little company waits for memory at each step. So it leaves a *post* after each so many, from
/// which the next walk along its path can fill all lanes.
const POST_EVERY: u64 = 1 << 12;
const NAP: Duration = Duration::from_micros(200);
const NAPS_PER_REPORT: usize = 200;

type Wanted<'a> = &'a (dyn Fn(End) -> bool + Sync);
/// Takes an end, the marked position that it has led to, and the number of those before that.
type Arrive<'a> = &'a (dyn Fn(End, u64, u64) + Sync);
/// A position on the path from an end.
pub(super) type Post = (End, u64);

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

/// What the threads share.
struct Walks<'a> {
    scaffold: Scaffold<'a>,
    junctions: &'a Junctions,
    is_wanted: Wanted<'a>,
    /// Marked positions from which walks start too.
    posts: &'a [Post],
    arrive: Arrive<'a>,
    job: &'a Job,
    /// How many of the junctions, and then of the posts, have been taken.
    taken: AtomicUsize,
    busy_threads: AtomicUsize,
}

#[derive(Default)]
struct Outcome {
    /// The unmarked positions that have been passed.
    passed: u64,
    posts: Vec<Post>,
}

impl Walks<'_> {
    fn task_count(&self) -> usize {
        self.junctions.len() + self.posts.len()
    }

    fn report(&self) -> Result<()> {
        let done = self.taken.load(Relaxed).min(self.task_count());
        self.job.report(Stage::Sorting, done as u64, self.task_count() as u64)
    }

    /// The first positions of the walks that a thread takes, each with its end.
    fn starts(&self, at_a_time: usize) -> impl Iterator<Item = Post> {
        let of_task = |task: usize| {
            let junction = (task < self.junctions.len()).then(|| self.junctions.ends_of(task));
            let ends = junction.into_iter().flatten().filter(|&end| (self.is_wanted)(end));
            let post = self.posts.get(task.wrapping_sub(self.junctions.len()));
            let from_post = post.map(|&(end, position)| (end, self.scaffold.at(position).next()));
            ends.map(|end| (end, self.junctions.first_step(end, self.scaffold))).chain(from_post)
        };
        let firsts = std::iter::repeat_with(move || self.taken.fetch_add(at_a_time, Relaxed));
        let firsts = firsts.take_while(|&first| first < self.task_count());
        firsts.flat_map(move |first| first..self.task_count().min(first + at_a_time)).flat_map(of_task).fuse()
    }

    /// The work of one of some `threads`.
    fn work<const MARKS: bool>(&self, threads: usize) -> Result<Outcome> {
        let mut waiting = self.starts((self.task_count() / (4 * LANES * threads)).clamp(1, MOST_AT_A_TIME));
        // Where paths are few, no thread may take them all.
        let most_lanes = self.task_count().div_ceil(2 * threads).min(LANES);
        let mut positions = [0; LANES];
        // Each with the number of rounds before its first.
        let mut ends = Vec::with_capacity(LANES);
        let mut rounds = 0;
        let mut unreported = 0;
        let mut outcome = Outcome::default();
        loop {
            for (end, position) in waiting.by_ref().take(most_lanes - ends.len()) {
                self.scaffold.prefetch(position);
                positions[ends.len()] = position;
                ends.push((end, rounds));
            }
            if ends.is_empty() {
                return Ok(outcome);
            }
            let (stopped, more) = stride::<MARKS>(self.scaffold, &mut positions[..ends.len()], POST_EVERY);
            rounds += more;
            unreported += more as usize * ends.len();
            if stopped == 0 && !MARKS && ends.len() < LANES / 4 {
                let mut posts = ends.iter().zip(positions).map(|(&(end, _), position)| (end, position));
                posts.try_for_each(|post| outcome.posts.try_push(post))?;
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

    /// Only the caller's thread can hear of a cancellation, so it listens for as long as another is on a long path.
    fn listen(&self) -> Result<()> {
        let mut naps = 0usize;
        while self.job.is_caller() && self.busy_threads.load(Relaxed) > 0 {
            std::thread::sleep(NAP);
            naps += 1;
            if naps.is_multiple_of(NAPS_PER_REPORT) {
                self.report()?;
            }
        }
        Ok(())
    }

    fn run<const MARKS: bool>(&self) -> Result<Vec<Outcome>> {
        let threads = self.job.threads().min(self.scaffold.end() as usize / (1 << 14) + 1);
        parallel::map(threads, threads, &|_| {
            let busy = Busy::new(&self.busy_threads);
            let outcome = self.work::<MARKS>(threads)?;
            drop(busy);
            self.listen().map(|()| outcome)
        })
    }
}

/// Counts a thread, however its work ends.
struct Busy<'a>(&'a AtomicUsize);

impl<'a> Busy<'a> {
    fn new(count: &'a AtomicUsize) -> Self {
        count.fetch_add(1, Relaxed);
        Self(count)
    }
}

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

/// Finds each end's mate. That takes a walk from just one of them, unless both are under way at once.
pub(super) fn pair_ends(scaffold: Scaffold, junctions: &Junctions, job: &Job) -> Result<(Ends, Vec<Post>)> {
    let ends = Ends::new(junctions, scaffold)?;
    let walks = Walks {
        scaffold,
        junctions,
        is_wanted: &|end| !ends.has_mate(end),
        posts: &[],
        arrive: &|end, position, passed| ends.pair(end, junctions.end_opposite(position), passed),
        job,
        taken: AtomicUsize::new(0),
        busy_threads: AtomicUsize::new(0),
    };
    let mut posts = Vec::new();
    for outcome in walks.run::<false>()? {
        posts.try_append(outcome.posts)?;
    }
    Ok((ends, posts))
}

/// Marks the plain vertices on the paths from some ends, and gives their number.
pub(super) fn mark(
    scaffold: Scaffold,
    junctions: &Junctions,
    posts: &[Post],
    is_wanted: Wanted,
    job: &Job,
) -> Result<u64> {
    let mut own_posts = Vec::new();
    for &(end, position) in posts.iter().filter(|&&(end, _)| is_wanted(end)) {
        // The last of a path may be its junction.
        if !scaffold.at(position).is_marked() {
            scaffold.at(position).mark();
            own_posts.try_push((end, position))?;
        }
    }
    let walks = Walks {
        scaffold,
        junctions,
        is_wanted,
        posts: &own_posts,
        arrive: &|_, _, _| {},
        job,
        taken: AtomicUsize::new(0),
        busy_threads: AtomicUsize::new(0),
    };
    let passed: u64 = walks.run::<true>()?.iter().map(|outcome| outcome.passed).sum();
    Ok(passed + own_posts.len() as u64)
}
