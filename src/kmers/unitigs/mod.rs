//! The maximal paths without a branch.
//!
//! They come in the order of the vertices that they start from, so stretches of vertices are walked on
//! several threads without changing it. The k-mers that no such path visits come last, by id. They lie on
//! isolated cycles or, in a canonical graph, on paths that start on the other strand at both ends.

mod batch;
mod colours;
mod finder;
mod links;
mod options;
mod owned;
mod palindromes;
mod stops;
mod turns;
mod walk;

pub(crate) use stops::Paths;
pub use {
    batch::Unitig,
    options::UnitigOptions,
    owned::{OwnedUnitig, OwnedUnitigs},
};

use super::ids::Strands;
use crate::{
    Error, Graph, Result,
    coordinates::KmerId,
    error::fail,
    graph::nucleotide_number,
    parallel,
    store::memory::{self, Grow},
};
use batch::Batch;
use finder::Finder;
use std::sync::{
    Mutex,
    atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
};
use stops::{Kept, Stops};
use turns::Segment;
use walk::{StepLog, Stretches, Walker};

/// Where unitigs are long, a batch takes more than a share for each thread, until it has this many stops for each. A thread's last walks go alone, and
/// must be few beside the rest.
const STOPS_PER_SHARE: usize = 1 << 14;
/// But no more shares than this, since a batch takes a byte per letter.
const MAX_SHARES: usize = 8;
/// A thread takes a share in so many stretches, so that none waits long for the others.
const STRETCHES_PER_SHARE: usize = 32;
const LEFT_OVERS_PER_REPORT: usize = 1 << 13;
/// A copy is made only if this much could be had besides, for the batches.
const ROOM_BESIDE_COPY: usize = 64 << 20;

/// The unitigs of a de Bruijn graph. Every k-mer is in exactly one; on both strands, it or its
/// reverse complement is. [`next_unitig`](Self::next_unitig) copies nothing; as an iterator, it gives [`OwnedUnitig`]s.
///
/// ```
/// use wheeler::{Builder, Encoding};
///
/// let mut builder = Builder::de_bruijn(4, false)?;
/// builder.add(b"GATTACA")?;
/// let mut unitigs = builder.finish(Encoding::Auto)?.unitigs()?;
/// assert_eq!(unitigs.next_unitig()?.map(|unitig| unitig.sequence), Some(&b"GATTACA"[..]));
/// assert_eq!(unitigs.next_unitig()?, None);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Debug)]
pub struct Unitigs {
    graph: Graph,
    k: usize,
    /// Its mask is `keep`.
    options: UnitigOptions<'static>,
    keep: Option<Vec<u64>>,
    kept_count: u64,
    stops: Stops,
    /// Whether the unitigs that [turn](turns) are joined from their segments.
    joins_segments: bool,
    /// As for a [`Walker`]. It stays empty for as long as the number of steps tells whether any are left over.
    visited: Vec<AtomicU64>,
    steps: AtomicU64,
    /// The next word of the stops that may start paths, and after those the next k-mer that may be left over.
    word: usize,
    id: u64,
    batch: Batch,
    given: usize,
    /// A failure can leave k-mers visited that were never given.
    has_failed: bool,
    progress: Progress,
    /// Progress never falls, though some paths are walked again.
    reported: u64,
}

type Callback = Box<dyn FnMut(u64, u64) -> bool + Send>;

/// The mutex only keeps [`Unitigs`] `Sync`.
#[derive(Default)]
struct Progress(Option<Mutex<Callback>>);

impl std::fmt::Debug for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}

impl Graph {
    /// The unitigs of a de Bruijn graph. Takes a bit or two of memory per k-mer, and a batch of unitigs.
    pub fn unitigs(&self) -> Result<Unitigs> {
        self.unitigs_with(UnitigOptions::default())
    }

    /// The same, within a mask, on several threads, or with their k-mers and links.
    pub fn unitigs_with(&self, options: UnitigOptions) -> Result<Unitigs> {
        let (kmers, threads) = (self.kmer_index()?, parallel::threads(options.threads));
        if options.colours {
            self.colours()?;
        }
        if let Some(keep) = options.keep {
            self.check_mask(keep)?;
            if kmers.strands == Strands::Both {
                let mut all = self.unitigs_with(UnitigOptions::default().threads(threads))?;
                while let Some(unitig) = all.next_unitig()? {
                    self.check_strands_agree(keep, unitig.sequence)?;
                }
            }
        }
        let mut graph = self.clone();
        if options.fast
            && memory::check_headroom(self.edge_count() as usize + ROOM_BESIDE_COPY).is_ok()
            && let Ok(layout) = self.layout.for_walking(kmers.k as u32 - 1)
        {
            graph.layout = layout;
        }
        let stops = Stops::find(Kept::new(graph.kmer_index()?, options.keep, options.paths), threads)?;
        let kept_count = options.keep.map_or(kmers.count(), |keep| count_kept(keep, kmers.count()));
        let lists_kmers = options.kmers || options.colours;
        let min_bytes = kept_count as usize * if lists_kmers { 9 } else { 1 };
        let has_room = || min_bytes <= options.room_for_all && memory::check_headroom(2 * min_bytes).is_ok();
        let joins_segments = stops.has_turns && options.keep.is_some() && (options.links || has_room());
        // A mask may well leave an isolated cycle, and where ids are worked out anyway, noting them costs little.
        let notes_ids = options.keep.is_some() && (lists_kmers || kmers.counts.is_some());
        // Where a path may be walked from both ends, the number of steps tells nothing.
        let needs_visited = notes_ids || stops.has_turns && !joins_segments;
        Ok(Unitigs {
            graph,
            k: kmers.k,
            options: UnitigOptions { keep: None, threads, ..options },
            keep: options.keep.map(|keep| memory::collect(keep.iter().copied())).transpose()?,
            visited: if needs_visited { clear_bits(kmers.count())? } else { Vec::new() },
            kept_count,
            stops,
            joins_segments,
            steps: AtomicU64::new(0),
            word: 0,
            id: 0,
            batch: Batch::default(),
            given: 0,
            has_failed: false,
            progress: Progress::default(),
            reported: 0,
        })
    }
}

/// The bits after the last k-mer's may be anything.
fn count_kept(keep: &[u64], count: u64) -> u64 {
    let used = |first: u64| !u64::MAX.unbounded_shl((count - first).min(64) as u32);
    (0..).step_by(64).zip(keep).map(|(first, word)| u64::from((word & used(first)).count_ones())).sum()
}

fn clear_bits(count: u64) -> Result<Vec<AtomicU64>> {
    memory::collect((0..count.div_ceil(64) as usize).map(|_| AtomicU64::new(0)))
}

impl Unitigs {
    /// Calls `callback(done, total)` now and then while unitigs are being found, on the thread that asks for them.
    /// It counts the k-mers that have been walked, of all that are kept. Returning false cancels the walk for good.
    pub fn set_progress(&mut self, callback: impl FnMut(u64, u64) -> bool + Send + 'static) {
        self.progress = Progress(Some(Mutex::new(Box::new(callback))));
    }

    /// For the batches that have not been found yet.
    pub(crate) fn set_threads(&mut self, threads: usize) {
        self.options.threads = threads;
    }

    fn report(&mut self) -> Result<()> {
        let Progress(Some(callback)) = &mut self.progress else { return Ok(()) };
        // A path that turns onto the other strand is walked twice.
        let done = self.kept_count.min(*self.steps.get_mut()).max(self.reported);
        self.reported = done;
        let goes_on = callback.get_mut().is_ok_and(|callback| callback(done, self.kept_count));
        if goes_on { Ok(()) } else { Err(Error::Cancelled) }
    }

    /// The next unitig, or `None` at the end.
    pub fn next_unitig(&mut self) -> Result<Option<Unitig<'_>>> {
        self.fill()?;
        let index = self.given;
        self.given = self.batch.len().min(index + 1);
        Ok((index < self.given).then(|| self.batch.get(index, self.k)))
    }

    /// The same, and whether a k-mer is known to end with its first k - 1 letters.
    pub(crate) fn next_with_entry(&mut self) -> Result<Option<(Unitig<'_>, bool)>> {
        self.fill()?;
        let is_entered = self.batch.is_entered(self.given);
        Ok(self.next_unitig()?.map(|unitig| (unitig, is_entered)))
    }

    /// The next unitigs; none only at the end.
    pub fn next_batch(&mut self) -> Result<impl ExactSizeIterator<Item = Unitig<'_>>> {
        self.fill()?;
        let (first, batch, k) = (std::mem::replace(&mut self.given, self.batch.len()), &self.batch, self.k);
        Ok((first..batch.len()).map(move |index| batch.get(index, k)))
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    pub(crate) fn has_links(&self) -> bool {
        self.options.links
    }

    pub(crate) fn has_colours(&self) -> bool {
        self.options.colours
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.word > 0 && self.kept_count > 0
    }

    /// The number of unitigs in the latest batch.
    pub(crate) fn batch_len(&self) -> usize {
        self.batch.len()
    }

    pub(crate) fn in_batch(&self, index: usize) -> Unitig<'_> {
        self.batch.get(index, self.k)
    }

    fn start_again_without_segments(&mut self) -> Result<()> {
        self.joins_segments = false;
        self.visited = clear_bits(self.graph.kmer_count())?;
        self.word = 0;
        *self.steps.get_mut() = 0;
        Ok(())
    }

    /// Whether all unitigs are one batch.
    fn takes_all(&self) -> bool {
        self.options.links || self.joins_segments
    }

    /// Finds the next batch, if this one has been given.
    fn fill(&mut self) -> Result<()> {
        if self.has_failed {
            fail!(InvalidArgument, "finding the unitigs has already failed");
        }
        if self.given < self.batch.len() {
            return Ok(());
        }
        (self.batch, self.given, self.has_failed) = (Batch::default(), 0, true);
        let mut batch = Batch::default();
        let mut segments = Vec::new();
        while self.word < self.stops.bits.len() && (self.takes_all() || batch.len() == 0) {
            for (later, more) in self.next_tasks(&|finder, stretches| finder.paths(stretches))? {
                batch.append(later)?;
                segments.try_grow(more.len())?;
                segments.extend(more);
            }
            self.report()?;
            let bytes = || batch.bytes() + segments.iter().map(Segment::bytes).sum::<usize>();
            if self.joins_segments && !self.options.links && bytes() > self.options.room_for_all {
                batch = Batch::default();
                segments = Vec::new();
                self.start_again_without_segments()?;
            }
        }
        if self.takes_all() || batch.len() == 0 {
            self.next_left_overs(&mut batch)?;
            self.report()?;
        }
        if !segments.is_empty() {
            let mut log = StepLog::new()?;
            for cycle in self.finder()?.join(segments, &mut batch)? {
                self.give_left_over(cycle, &mut log, &mut batch)?;
            }
        }
        batch.sort();
        if self.options.links {
            links::link(&mut batch, self.k, self.graph.kmer_strands()?)?;
        }
        (self.batch, self.has_failed) = (batch, false);
        Ok(())
    }

    fn finder(&self) -> Result<Finder<'_>> {
        let kmers = self.graph.kmer_index()?;
        let mut kept = Kept::new(kmers, self.keep.as_deref(), self.options.paths);
        kept.ends_at_turns = self.joins_segments;
        let walker = Walker {
            letters: [0, 1, 2, 3].map(|symbol| b"ACGT"[usize::from(nucleotide_number(kmers.letter(symbol)))]),
            kept,
            stops: &self.stops,
            lists_kmers: self.options.kmers || self.options.colours,
            visited: &self.visited,
            steps: &self.steps,
        };
        Ok(Finder {
            graph: &self.graph,
            walker,
            cuts_colours: self.options.colours,
            gives_kmers: self.options.kmers,
        })
    }

    /// Runs `task` on each thread. Between them, they are given the next batch's stretches of the stops' words.
    fn next_tasks<T: Send>(
        &mut self,
        task: &(dyn Fn(Finder, Stretches) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let UnitigOptions { threads, share, kmers, .. } = self.options;
        let share = share.div_ceil(64) as usize;
        let lens = threads * share..threads * share * if kmers { 1 } else { MAX_SHARES };
        let end = self.stops.end_of_stretch(self.word, lens, threads * STOPS_PER_SHARE.min(16 * share));
        let next = AtomicUsize::new(std::mem::replace(&mut self.word, end));
        let len = share.div_ceil(STRETCHES_PER_SHARE);
        let stretch_count = (end - next.load(Relaxed)).div_ceil(len);
        let finder = self.finder()?;
        parallel::map(threads, threads.min(stretch_count), &|_| {
            let starts =
                std::iter::repeat_with(|| next.fetch_add(len, Relaxed)).take_while(|&start| start < end);
            task(finder, &mut starts.map(|start| start..end.min(start + len)))
        })
    }

    /// Adds the unitig of a k-mer, which is walked by itself and through any turns.
    fn give_left_over(&mut self, id: KmerId, log: &mut StepLog, batch: &mut Batch) -> Result<()> {
        let kept = Kept::new(self.graph.kmer_index()?, None, self.options.paths);
        let first = kept.kmers.oriented(id, false)?;
        self.stops.add(kept, first.edge);
        let mut finder = self.finder()?;
        finder.walker.kept.ends_at_turns = false;
        finder.left_over(first, log, batch)
    }

    /// Adds the unitigs of the next k-mers that no path has visited.
    fn next_left_overs(&mut self, batch: &mut Batch) -> Result<()> {
        let count = self.graph.kmer_count();
        if self.visited.is_empty() && self.id < count {
            // Few graphs have any. Only for those are the paths walked again, to see which they are.
            if *self.steps.get_mut() == self.kept_count {
                self.id = count;
                return Ok(());
            }
            self.visited = clear_bits(count)?;
            let steps = *self.steps.get_mut();
            let words = std::mem::take(&mut self.word);
            while self.word < words {
                *self.steps.get_mut() = 0;
                self.next_tasks(&|finder, stretches| finder.walker.walk_all(stretches, None))?;
                *self.steps.get_mut() = steps;
                self.report()?;
            }
        }
        let mut log = StepLog::new()?;
        while self.id < count && (self.takes_all() || batch.letter_count() < self.options.share as usize / 4)
        {
            let word = self.id as usize / 64;
            let left = self.keep.as_ref().map_or(!0, |keep| keep[word]) & !*self.visited[word].get_mut();
            let id = 64 * word as u64 + u64::from((left & !0 << (self.id % 64)).trailing_zeros());
            let is_left = id < count.min(64 * (word as u64 + 1));
            self.id = id + u64::from(id < 64 * (word as u64 + 1));
            if is_left {
                self.give_left_over(KmerId(id), &mut log, batch)?;
                if batch.len().is_multiple_of(LEFT_OVERS_PER_REPORT) {
                    self.report()?;
                }
            }
        }
        Ok(())
    }
}
