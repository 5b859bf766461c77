//! Streaming reads through an index on several threads. Each thread takes the next batch of reads, answers it, and
//! waits for its turn to write.

mod batch;
mod inputs;
mod options;
mod source;

pub use {
    batch::{Batch, KmerCounts},
    inputs::{Inputs, Layout},
    options::Queries,
    source::ReadSource,
};

use crate::{
    failure::{Failure, Result},
    files::Index,
    messages,
};
use std::{
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
    thread,
};

/// What a verb does with reads. `Answers` is a thread's own, from one batch to the next.
pub trait Query: Sync {
    type Answers: Default;

    /// Runs on any thread, beside other batches.
    fn answer(&self, batch: &Batch, answers: &mut Self::Answers) -> Result<()>;
}

/// Takes one batch at a time, in the order of the input. With the last piece of a very long record, it also gets that
/// record's text, which the batch lacks.
pub trait Write<A>: FnMut(&Batch, &mut A, Option<&[u8]>) -> Result<()> + Send {}
impl<A, F: FnMut(&Batch, &mut A, Option<&[u8]>) -> Result<()> + Send> Write<A> for F {}

/// What only the thread whose turn it is may touch.
struct Turns<W> {
    write: W,
    /// The number of the batch to be written next.
    next: u64,
    letters: u64,
    skipped_letters: u64,
    /// Whether a thread has given up, so that its turn will never end.
    is_abandoned: bool,
}

struct Stream<'a, Q, W> {
    index: &'a Index,
    query: &'a Q,
    source: Mutex<ReadSource>,
    turns: Mutex<Turns<W>>,
    has_written: Condvar,
    shows_progress: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Wakes the others when a thread leaves early, by a failure or a panic.
struct Abandon<'a, W>(&'a Mutex<Turns<W>>, &'a Condvar);

impl<W> Drop for Abandon<'_, W> {
    fn drop(&mut self) {
        lock(self.0).is_abandoned = true;
        self.1.notify_all();
    }
}

impl<Q: Query, W: Write<Q::Answers>> Stream<'_, Q, W> {
    fn serve(&self) -> Result<()> {
        let abandon = Abandon(&self.turns, &self.has_written);
        let mut batch = Batch::default();
        let mut answers = Q::Answers::default();
        while self.serve_batch(&mut batch, &mut answers)? {}
        std::mem::forget(abandon);
        Ok(())
    }

    /// False if there is no more to do.
    fn serve_batch(&self, batch: &mut Batch, answers: &mut Q::Answers) -> Result<bool> {
        let mut source = lock(&self.source);
        source.fill(batch, self.index.k);
        // Nothing more may be read until a text that has not been copied is written.
        let source = batch.lacks_text.then_some(source);
        if batch.is_empty() {
            return Ok(false);
        }
        let skipped_letters = match self.index.k {
            0 => 0,
            k => self.index.graph.letters().count_skipped(batch.own_letters(k)),
        };
        self.query.answer(batch, answers)?;

        let waiting = self
            .has_written
            .wait_while(lock(&self.turns), |turns| turns.next != batch.number && !turns.is_abandoned);
        let mut turns = waiting.unwrap_or_else(PoisonError::into_inner);
        if turns.is_abandoned {
            return Ok(false);
        }
        (turns.write)(batch, answers, source.as_ref().and_then(|source| source.latest_text()))?;
        turns.next += 1;
        turns.letters += batch.letters().len() as u64;
        turns.skipped_letters += skipped_letters;
        if self.shows_progress {
            messages::show_progress(format_args!("queried {} million letters", turns.letters / 1_000_000));
        }
        self.has_written.notify_all();
        Ok(true)
    }
}

/// How a stream of reads is run.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub index: &'a Index,
    pub threads: usize,
    /// If so, no progress is shown.
    pub writes_to_terminal: bool,
}

impl Run<'_> {
    /// The reads before a fault in the input are still answered. A thread that cannot start is done without.
    pub fn stream<Q: Query>(
        self,
        source: ReadSource,
        query: &Q,
        write: impl Write<Q::Answers>,
    ) -> Result<()> {
        let stream = Stream {
            index: self.index,
            query,
            source: Mutex::new(source),
            turns: Mutex::new(Turns { write, next: 0, letters: 0, skipped_letters: 0, is_abandoned: false }),
            has_written: Condvar::new(),
            shows_progress: !self.writes_to_terminal,
        };
        let served = thread::scope(|scope| {
            let start = |_| thread::Builder::new().spawn_scoped(scope, || stream.serve()).ok();
            let helpers = Vec::from_iter((1..self.threads).map_while(start));
            let mut served = stream.serve();
            for helper in helpers {
                served = served.and(helper.join().unwrap_or_else(|_| Err(Failure::new("a bug in wheeler"))));
            }
            served
        });
        if stream.shows_progress {
            messages::clear_progress();
        }
        served?;
        let mut source = lock(&stream.source);
        source.take_failure()?;
        source.warn(self.index.k);
        messages::warn_of_skipped_in_queries(&self.index.graph, lock(&stream.turns).skipped_letters);
        Ok(())
    }
}
