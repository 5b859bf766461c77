//! What a builder's work may use, and how it reports back.

use super::spool::Spool;
use crate::{
    Encoding, Error, Graph, Letters, Result, Unitig, UnitigOptions, Unitigs,
    graph::Arrays,
    parallel,
    store::memory,
    sums::stream::{Sink, Stream},
};
use std::{
    ops::Range,
    path::{Path, PathBuf},
    sync::{
        Mutex,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    thread::{self, ThreadId},
};

/// What a builder is doing when it reports progress.
///
/// ```
/// use wheeler::{Builder, Encoding, Error, Stage};
///
/// let mut builder = Builder::canonical(5)?;
/// builder.set_progress(|stage, _done, _total| stage != Stage::Encoding)?;
/// builder.add(b"GATTACA")?;
/// assert!(matches!(builder.finish(Encoding::Auto), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Taking in sequences; progress counts letters.
    Reading = 0,
    /// Putting the vertices in Wheeler order.
    Sorting = 1,
    /// Compressing the arrays.
    Encoding = 2,
}

/// Returns false to cancel.
pub(super) type Callback = Box<dyn FnMut(Stage, u64, u64) -> bool + Send>;

/// Loops report once in this many cheap rounds: some tens of times a second.
pub(super) const REPORT_EVERY: usize = 1 << 21;

/// With less of the memory limit each, more threads would only mean more of the sorting done on disk.
const BYTES_PER_THREAD: u64 = 32 << 20;

/// What a long call on a graph may use, and how it reports back. Each is as for a [`Builder`](super::Builder).
/// [`Graph::write_table`] has an example.
#[derive(Default)]
pub struct JobOptions {
    threads: usize,
    memory_limit: u64,
    temp_dir: PathBuf,
    callback: Option<Callback>,
}

impl JobOptions {
    /// Uses up to `threads` threads, the caller's among them; 0, the default, is one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Stays within `bytes`, besides the graphs and two bits per k-mer; 0, the default, is no limit.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Spills into `folder` instead of `$TMPDIR` or `/tmp`.
    pub fn temp_dir(self, folder: impl AsRef<Path>) -> Self {
        Self { temp_dir: folder.as_ref().to_owned(), ..self }
    }

    /// Calls `callback(stage, done, total)` now and then, on the calling thread. Returning false cancels the call.
    pub fn progress(self, callback: impl FnMut(Stage, u64, u64) -> bool + Send + 'static) -> Self {
        Self { callback: Some(Box::new(callback)), ..self }
    }
}

impl std::fmt::Debug for JobOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("JobOptions").finish_non_exhaustive()
    }
}

/// The settings that every kind of builder has.
pub(super) struct Job {
    pub letters: Letters,
    /// 0 for one per core.
    pub threads: usize,
    pub spool: Spool,
    pub callback: Option<Mutex<Callback>>,
    /// The thread that made the current call, and the only one to run the callback.
    pub caller: ThreadId,
    /// In a build of several rounds, the thousandths of the sorting that the current one stands for.
    pub round: Option<Range<u64>>,
    /// Whether the encoding goes on once the graph is assembled.
    pub has_colours: bool,
    cancelled: AtomicBool,
}

impl Job {
    pub fn new(letters: Letters) -> Self {
        Self {
            letters,
            threads: 0,
            spool: Spool::default(),
            callback: None,
            caller: thread::current().id(),
            round: None,
            has_colours: false,
            cancelled: AtomicBool::new(false),
        }
    }

    pub fn with(letters: Letters, options: JobOptions) -> Result<Self> {
        let mut job = Self::new(letters);
        job.threads = options.threads;
        job.spool.set_memory_limit(options.memory_limit)?;
        job.spool.set_folder(&options.temp_dir)?;
        job.callback = options.callback.map(Mutex::new);
        Ok(job)
    }

    /// Whether the memory limit allows a copy of `graph` as planes, which takes less than a byte per edge.
    pub fn has_room_for_copy(&self, graph: &Graph) -> bool {
        self.spool.memory_limit.is_none_or(|limit| graph.edge_count() <= limit / 4)
    }

    /// The `wanted` paths of `graph`, within half of the memory limit.
    pub fn paths_of(&self, graph: &Graph, wanted: UnitigOptions, threads: usize) -> Result<Unitigs> {
        let room = self.spool.memory_limit.unwrap_or(u64::MAX) / 4 / threads as u64;
        graph.unitigs_with(
            wanted.threads(threads).fast(self.has_room_for_copy(graph)).room(room, graph.kmer_len()?),
        )
    }

    /// Calls `visit` with each batch of those paths, and `report` with the number of k-mers so far, before each and after all.
    pub fn walk_paths(
        &self,
        graph: &Graph,
        wanted: UnitigOptions,
        report: &dyn Fn(u64) -> Result<()>,
        visit: &mut dyn FnMut(&[Unitig]) -> Result<()>,
    ) -> Result<()> {
        let k = graph.kmer_len()?;
        let mut paths = self.paths_of(graph, wanted, self.threads())?;
        let mut walked = 0;
        loop {
            report(graph.kmer_count().min(walked))?;
            let batch = memory::collect(paths.next_batch()?)?;
            if batch.is_empty() {
                return Ok(());
            }
            visit(&batch)?;
            walked += batch.iter().map(|path| (path.sequence.len() + 1 - k) as u64).sum::<u64>();
        }
    }

    /// What a thread may take for sorting, which with its buffers for merging is twice this.
    pub fn sort_budget(&self) -> usize {
        self.spool.memory_limit.map_or(usize::MAX, |limit| limit as usize / self.threads() / 4)
    }

    pub fn threads(&self) -> usize {
        let wanted = parallel::threads(self.threads);
        self.spool.memory_limit.map_or(wanted, |limit| wanted.min((limit / BYTES_PER_THREAD).max(1) as usize))
    }

    pub fn is_caller(&self) -> bool {
        thread::current().id() == self.caller
    }

    /// Any thread may report; each then learns whether the build is cancelled.
    pub fn report(&self, stage: Stage, done: u64, total: u64) -> Result<()> {
        let (stage, done, total) = match (&self.round, stage) {
            (Some(round), Stage::Sorting) => {
                (stage, round.start + (round.end - round.start) * done / total.max(1), 1000)
            }
            _ => (stage, done, total),
        };
        if let Some(callback) = &self.callback
            && self.is_caller()
            && !self.cancelled.load(Relaxed)
            && !callback.lock().is_ok_and(|mut callback| callback(stage, done, total))
        {
            self.cancelled.store(true, Relaxed);
        }
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// [`Graph::assemble`], reporting as it reads the arrays.
    pub fn assemble(&self, arrays: Arrays, encoding: Encoding) -> Result<Graph> {
        self.report(Stage::Encoding, 0, 0)?;
        let [out_degrees, in_degrees, labels] =
            &[arrays.out_degrees, arrays.in_degrees, arrays.labels].map(|stream| self.reporting(stream));
        let graph =
            Graph::assemble(Arrays { out_degrees, in_degrees, labels, ..arrays }, encoding, self.threads())?;
        let done = u64::from(!self.has_colours);
        self.report(Stage::Encoding, done, done).map(|()| graph)
    }

    fn reporting(&self, stream: &dyn Stream) -> impl Stream {
        move |sink: Sink| {
            let mut unreported = 0;
            stream.replay(&mut |piece| {
                unreported += piece.len();
                if unreported >= 8 * REPORT_EVERY {
                    unreported = 0;
                    self.report(Stage::Encoding, 0, 0)?;
                }
                sink(piece)
            })
        }
    }
}

/// Reports the reading now and then. Threads may share it.
#[derive(Default)]
pub(super) struct LettersRead {
    total: AtomicU64,
    /// The total when the caller's thread last reported.
    reported: AtomicU64,
}

impl LettersRead {
    pub fn total(&self) -> u64 {
        self.total.load(Relaxed)
    }

    pub fn add(&self, more: usize, job: &Job) -> Result<()> {
        let total = self.total.fetch_add(more as u64, Relaxed) + more as u64;
        self.report(total, job)
    }

    /// The same where no other thread has it. An atomic addition would wait for all the stores before it.
    #[inline]
    pub fn add_alone(&mut self, more: usize, job: &Job) -> Result<()> {
        *self.total.get_mut() += more as u64;
        self.report(self.total(), job)
    }

    #[inline]
    fn report(&self, total: u64, job: &Job) -> Result<()> {
        if self.reported.load(Relaxed) / REPORT_EVERY as u64 == total / REPORT_EVERY as u64 {
            return Ok(());
        }
        if job.is_caller() {
            self.reported.store(total, Relaxed);
        }
        job.report(Stage::Reading, total, 0)
    }
}
