//! Numbered tasks on threads that end with the call.
//!
//! A pool would not do: the calling thread has to take part (a Python callback, or Ctrl-C,
//! belongs to it), and the call has to succeed when no thread can start.

use crate::{
    Result, panics,
    store::{headroom, memory},
};
use std::{
    sync::{
        Condvar, Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

const STACK_BYTES: usize = 2 << 20;
const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// What glibc maps, for an instant, to give a thread a heap. A thread without one maps a page for each small
/// allocation, and soon uses up the headroom.
const HEAP_BYTES: usize = 128 << 20;

/// More threads than this are a mistake, and would only use up the process's address space.
const MAX_THREADS: usize = 1024;

/// How many threads to use where a caller wants so many. 0 is one for each core that this process may use.
pub(crate) fn threads(wanted: usize) -> usize {
    if wanted == 0 { thread::available_parallelism().map_or(1, usize::from) } else { wanted.min(MAX_THREADS) }
}

/// Counts the helper threads that are at work.
#[derive(Default)]
struct Helping {
    count: Mutex<usize>,
    has_changed: Condvar,
}

/// Counts one of them, however its work ends.
struct Place<'a>(&'a Helping);

impl Helping {
    fn enter(&self) -> Place<'_> {
        *self.count.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        Place(self)
    }

    fn ends_within(&self, time: Duration) -> bool {
        let count = self.count.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.has_changed.wait_timeout_while(count, time, |count| *count > 0);
        !waited.is_ok_and(|(_, wait)| wait.timed_out())
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        *self.0.count.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
        self.0.has_changed.notify_one();
    }
}

/// The results of `task(0)` to `task(count - 1)`, in order. An error stops new tasks from starting.
pub(crate) fn map<T: Send>(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    map_polling(threads, count, task, &|| Ok(()))
}

/// The same. Once the caller's thread has no task left, it calls `poll` now and then until the others are done. Only that
/// thread may run a user's callback, and so learn that the work is cancelled.
pub(crate) fn map_polling<T: Send>(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
    poll: &dyn Fn() -> Result<()>,
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let numbers =
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&number| number < count);
        let results = numbers.map(|number| Ok((number, task(number)?)));
        results.collect::<Result<Vec<_>>>().inspect_err(|_| next.store(count, Relaxed))
    };
    let mut helpers = threads.min(count).saturating_sub(1);
    if helpers > 0
        && let Some(bytes) = headroom::bytes_to_spare()
    {
        helpers = helpers.min(bytes as usize / (STACK_BYTES + HEAP_BYTES));
    }
    let is_silent = panics::is_silent();
    let helping = Helping::default();
    let shares = thread::scope(|scope| {
        let spawn = |_| {
            memory::check_headroom(STACK_BYTES).ok()?;
            let place = helping.enter();
            let help = move || {
                let _place = place;
                panics::silently(is_silent, work)
            };
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help).ok()
        };
        let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
        let mut shares = vec![work()];
        while shares[0].is_ok() && !helping.ends_within(POLL_INTERVAL) {
            if let Err(error) = poll() {
                shares[0] = Err(error);
            }
        }
        for helper in helpers {
            shares.push(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        shares
    });
    let mut results = Vec::new();
    for share in shares {
        results.extend(share?);
    }
    results.sort_unstable_by_key(|&(number, _)| number);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// Runs two tasks, side by side if there are threads for that.
pub(crate) fn join<T: Send>(
    threads: usize,
    first: &(dyn Fn() -> Result<T> + Sync),
    second: &(dyn Fn() -> Result<()> + Sync),
) -> Result<T> {
    let results =
        map(threads, 2, &|task| if task == 0 { first().map(Some) } else { second().map(|()| None) })?;
    Ok(results.into_iter().flatten().next().expect("the first task has a result"))
}

/// As [`map`], for a task on each chunk of `len` items, which gets the index of its first.
pub(crate) fn map_chunks<I: Send, T: Send>(
    threads: usize,
    items: &mut [I],
    len: usize,
    task: &(dyn Fn(usize, &mut [I]) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let chunks = memory::collect(items.chunks_mut(len).map(Mutex::new))?;
    map(threads, chunks.len(), &|index| {
        task(index * len, &mut chunks[index].lock().unwrap_or_else(PoisonError::into_inner))
    })
}
