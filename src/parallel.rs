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
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
};

const STACK_BYTES: usize = 2 << 20;

/// What glibc maps, for an instant, to give a thread a heap. A thread without one maps a page for each small
/// allocation, and soon uses up the headroom.
const HEAP_BYTES: usize = 128 << 20;

/// More threads than this are a mistake, and would only use up the process's address space.
const MAX_THREADS: usize = 1024;

/// How many threads to use where a caller wants so many. 0 is one for each core that this process may use.
pub(crate) fn threads(wanted: usize) -> usize {
    if wanted == 0 { thread::available_parallelism().map_or(1, usize::from) } else { wanted.min(MAX_THREADS) }
}

/// The results of `task(0)` to `task(count - 1)`, in order. An error stops new tasks from starting.
pub(crate) fn map<T: Send>(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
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
    let help = move || panics::silently(is_silent, work);
    let shares = thread::scope(|scope| {
        let spawn = |_| {
            memory::check_headroom(STACK_BYTES).ok()?;
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help).ok()
        };
        let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
        let mut shares = vec![work()];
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

/// The same for a task on each chunk of `len` items, which gets the index of its first.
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
