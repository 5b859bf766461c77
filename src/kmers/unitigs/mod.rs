//! The maximal paths without a branch.
//!
//! They come in the order of the vertices that they start from, so stretches of vertices are walked on
//! several threads without changing it. The k-mers that no such path visits come last, by id. They lie on
//! isolated cycles or, in a canonical graph, on paths that start on the other strand at both ends.

mod batch;
mod links;
mod palindromes;
mod walk;

pub use batch::Unitig;

use super::{
    ids::{Kmers, Strands, reverse_complement},
    is_kept,
};
use crate::{
    Graph, Result,
    error::fail,
    parallel,
    store::memory::{self, Grow},
};
use batch::{Batch, Path};
use palindromes::cuts_before;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use walk::{Walk, Walker};

/// The vertices whose paths are one task. Fewer would leave a bacterium's tasks too few paths to interleave.
const STRETCH: u64 = 1 << 19;
/// A batch has this many tasks for each thread, so that none waits long for the others.
const TASKS_PER_THREAD: u64 = 4;

/// What [`Graph::unitigs_with`] walks, and what it gives.
#[derive(Clone, Copy, Debug)]
pub struct UnitigOptions<'a> {
    keep: Option<&'a [u64]>,
    threads: usize,
    kmers: bool,
    links: bool,
    stretch: u64,
}

impl Default for UnitigOptions<'_> {
    fn default() -> Self {
        Self { keep: None, threads: 1, kmers: false, links: false, stretch: STRETCH }
    }
}

impl<'a> UnitigOptions<'a> {
    /// Walks only the k-mers whose bit `id % 64` of `keep[id / 64]` is set, as if there were no others. On
    /// both strands, a k-mer and its reverse complement must have the same bit.
    pub fn within(self, keep: &'a [u64]) -> Self {
        Self { keep: Some(keep), ..self }
    }

    /// Uses up to `threads` threads, the caller's among them; 0 is one per core, and the default is 1. The
    /// unitigs and their order do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether to give [`Unitig::kmers`].
    pub fn kmers(self, kmers: bool) -> Self {
        Self { kmers, ..self }
    }

    /// Whether to give [`Unitig::links`]. All the unitigs are then one batch, and in memory together.
    pub fn links(self, links: bool) -> Self {
        Self { links, ..self }
    }

    /// Keeps a thread's share of a batch to about `bytes`, even if every unitig is one k-mer.
    pub(crate) fn room(self, bytes: u64, k: usize) -> Self {
        Self { stretch: (bytes / TASKS_PER_THREAD / (100 + k as u64)).clamp(1024, STRETCH), ..self }
    }
}

/// The unitigs of a de Bruijn graph. Every k-mer is in exactly one; on both strands, it or its
/// reverse complement is.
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
    /// As for a [`Walker`].
    numbers_kmers: bool,
    visited: Vec<AtomicU64>,
    steps: AtomicU64,
    /// The next vertex that may start paths, and after those the next k-mer that may be left over.
    vertex: u64,
    id: u64,
    batch: Batch,
    given: usize,
    /// A failure can leave k-mers visited that were never given.
    has_failed: bool,
}

impl Graph {
    /// The unitigs of a de Bruijn graph. Takes one bit of memory per k-mer, and a batch of unitigs.
    pub fn unitigs(&self) -> Result<Unitigs> {
        self.unitigs_with(UnitigOptions::default())
    }

    /// The same, within a mask, on several threads, or with their k-mers and links.
    pub fn unitigs_with(&self, options: UnitigOptions) -> Result<Unitigs> {
        let (kmers, threads) = (self.kmers()?, parallel::threads(options.threads));
        if let Some(keep) = options.keep {
            self.check_mask(keep)?;
            if kmers.strands == Strands::Both {
                let mut all = self.unitigs_with(UnitigOptions::default().threads(threads))?;
                while let Some(unitig) = all.next_unitig()? {
                    self.check_strands_agree(keep, unitig.sequence)?;
                }
            }
        }
        Ok(Unitigs {
            graph: self.clone(),
            k: kmers.k,
            options: UnitigOptions { keep: None, threads, ..options },
            keep: options.keep.map(|keep| memory::collect(keep.iter().copied())).transpose()?,
            numbers_kmers: options.kmers
                || options.keep.is_some()
                || kmers.counts.is_some()
                || self.is_canonical(),
            visited: memory::collect((0..kmers.count().div_ceil(64) as usize).map(|_| AtomicU64::new(0)))?,
            steps: AtomicU64::new(0),
            vertex: 0,
            id: 0,
            batch: Batch::default(),
            given: 0,
            has_failed: false,
        })
    }
}

impl Unitigs {
    /// The next unitig, or `None` at the end.
    pub fn next_unitig(&mut self) -> Result<Option<Unitig<'_>>> {
        self.fill()?;
        let index = self.given;
        self.given = self.batch.len().min(index + 1);
        Ok((index < self.given).then(|| self.batch.get(index, self.k)))
    }

    /// The next unitigs; none only at the end.
    pub fn next_batch(&mut self) -> Result<impl ExactSizeIterator<Item = Unitig<'_>>> {
        self.fill()?;
        let (first, batch, k) = (std::mem::replace(&mut self.given, self.batch.len()), &self.batch, self.k);
        Ok((first..batch.len()).map(move |index| batch.get(index, k)))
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
        let (mut batch, takes_all) = (Batch::default(), self.options.links);
        while self.vertex < self.graph.vertex_count() && (takes_all || batch.len() == 0) {
            self.next_paths()?.into_iter().try_for_each(|later| batch.append(later))?;
        }
        if takes_all || batch.len() == 0 {
            self.next_left_overs(&mut batch)?;
        }
        if takes_all {
            links::link(&mut batch, self.k, self.graph.strands()?)?;
        }
        (self.batch, self.has_failed) = (batch, false);
        Ok(())
    }

    fn finder(&self) -> Result<Finder<'_>> {
        let (kmers, keep, lists_kmers) = (self.graph.kmers()?, self.keep.as_deref(), self.options.kmers);
        let (numbers_kmers, visited, steps) = (self.numbers_kmers, &self.visited[..], &self.steps);
        Ok(Finder {
            graph: &self.graph,
            walker: Walker { kmers, keep, lists_kmers, numbers_kmers, visited, steps },
        })
    }

    /// The paths from the next few stretches of vertices.
    fn next_paths(&mut self) -> Result<Vec<Batch>> {
        let (UnitigOptions { threads, stretch, .. }, first, end) =
            (self.options, self.vertex, self.graph.vertex_count());
        let tasks = (end - first).div_ceil(stretch).min(threads as u64 * TASKS_PER_THREAD) as usize;
        let bound = |task: usize| end.min(first + task as u64 * stretch);
        self.vertex = bound(tasks);
        let finder = self.finder()?;
        parallel::map(threads, tasks, &|task| finder.paths(bound(task)..bound(task + 1)))
    }

    /// Adds the unitigs of the next k-mers that no path has visited.
    fn next_left_overs(&mut self, batch: &mut Batch) -> Result<()> {
        let count = self.graph.kmer_count();
        if !self.numbers_kmers {
            // Few graphs have any. Only for those are the paths walked again, to see which they are.
            if *self.steps.get_mut() == count {
                return Ok(());
            }
            (self.numbers_kmers, self.vertex, *self.steps.get_mut()) = (true, 0, 0);
            while self.vertex < self.graph.vertex_count() {
                self.next_paths()?;
            }
        }
        while self.id < count && (self.options.links || batch.letter_count() < self.options.stretch as usize)
        {
            let word = self.id as usize / 64;
            let left = self.keep.as_ref().map_or(!0, |keep| keep[word]) & !*self.visited[word].get_mut();
            let id = 64 * word as u64 + u64::from((left & !0 << (self.id % 64)).trailing_zeros());
            let is_left = id < count.min(64 * (word as u64 + 1));
            self.id = id + u64::from(id < 64 * (word as u64 + 1));
            if is_left {
                self.finder()?.left_over(id, batch)?;
            }
        }
        Ok(())
    }
}

/// Turns walks into unitigs.
#[derive(Clone, Copy)]
struct Finder<'a> {
    graph: &'a Graph,
    walker: Walker<'a>,
}

impl Finder<'_> {
    fn paths(self, vertices: std::ops::Range<u64>) -> Result<Batch> {
        let mut batch = Batch::default();
        self.walker.walk_all(vertices, |place, walk| match self.walker.kmers.strands {
            Strands::Both => self.give_pieces(&walk.path, false, place, &mut batch),
            // A path that ends on the other strand is walked from that end too.
            _ if walk.last.is_reversed && walk.path.ends[1] < walk.path.ends[0] => Ok(()),
            _ => batch.push(place, &walk.path),
        })?;
        batch.sort();
        Ok(batch)
    }

    /// Gives the unitig of a k-mer that no path has visited.
    fn left_over(self, id: u64, batch: &mut Batch) -> Result<()> {
        let (Kmers { k, strands, .. }, mut walk) = (self.walker.kmers, Walk::default());
        self.walker.walk_from(self.walker.kmers.oriented(id, false)?, &mut walk)?;
        if strands == Strands::Canonical && !walk.is_cycle {
            self.walker.walk_from(walk.last.flipped(), &mut walk)?;
        }
        let path = &mut walk.path;
        if strands != Strands::Both {
            return batch.push(0, path);
        }
        if let Some(cut) = (0..path.letters.len() + 1 - k).find(|&index| cuts_before(&path.letters, index, k))
        {
            path.letters.make_room(cut)?;
            path.letters.extend_from_within(k - 1..k - 1 + cut);
            path.letters.drain(..cut);
            return self.give_pieces(path, true, 0, batch);
        }
        // Its reverse complement is another cycle, and the one that comes first is given.
        let mut opposite = [0];
        self.graph.lookup_kmers(&memory::collect(reverse_complement(&path.letters[..k]))?, &mut opposite)?;
        let word = self.walker.visited.get(opposite[0] as usize / 64).map_or(0, |word| word.load(Relaxed));
        if is_kept(&[word], opposite[0] % 64) { Ok(()) } else { batch.push(0, path) }
    }

    /// Cuts a path on both strands at its palindromes, and gives the pieces that come no later in the
    /// alphabet than their reverse complements. Only the letters of a path that `is_rotated` are right.
    fn give_pieces(self, path: &Path, is_rotated: bool, place: usize, batch: &mut Batch) -> Result<()> {
        let (Kmers { k, counts, .. }, mut start) = (self.walker.kmers, 0);
        let count = path.letters.len() + 1 - k;
        while start < count {
            let end = (start + 1..count).find(|&index| cuts_before(&path.letters, index, k)).unwrap_or(count);
            let letters = &path.letters[std::mem::replace(&mut start, end)..end + k - 1];
            if letters.iter().copied().gt(reverse_complement(letters)) {
                continue;
            }
            if !is_rotated && letters.len() == path.letters.len() {
                return batch.push(place, path);
            }
            let mut ids = memory::filled(0, letters.len() + 1 - k)?;
            self.graph.lookup_kmers(letters, &mut ids)?;
            let piece = Path {
                letters: memory::collect(letters.iter().copied())?,
                kmers: memory::collect(
                    ids[..if self.walker.lists_kmers { ids.len() } else { 0 }].iter().map(|id| id << 1),
                )?,
                ends: [ids[0], ids[ids.len() - 1]],
                total_count: counts.map_or(0, |counts| ids.iter().map(|&id| u64::from(counts.get(id))).sum()),
            };
            batch.push(place, &piece)?;
        }
        Ok(())
    }
}
