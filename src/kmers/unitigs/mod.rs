//! The maximal paths without a branch.
//!
//! They come in the order of the vertices that they start from, so stretches of vertices are walked on
//! several threads without changing it. The k-mers that no such path visits come last, by id. They lie on
//! isolated cycles or, in a canonical graph, on paths that start on the other strand at both ends.

mod batch;
mod links;
mod palindromes;
mod stops;
mod walk;

pub use batch::Unitig;

use super::{
    ids::{Kmers, Strands, reverse_complement},
    is_kept,
    neighbours::Oriented,
};
use crate::{
    Graph, Result,
    error::fail,
    parallel,
    store::memory::{self, Grow},
};
use batch::{Batch, Path};
use palindromes::next_cut;
use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};
use stops::{Kept, Stops};
use walk::{Walk, Walker};

/// The paths from about so many vertices are one task.
const STRETCH: u64 = 1 << 19;
/// A batch has this many stretches for each thread, so that none waits long for the others.
const TASKS_PER_THREAD: u64 = 4;
/// Where unitigs are long, a task takes more stretches until it has this many stops to keep its lanes busy.
const STOPS_PER_TASK: u32 = 2048;
/// But no more than this, since a batch takes a byte per letter.
const MOST_STRETCHES: u64 = 32;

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
    stops: Stops,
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
}

impl Graph {
    /// The unitigs of a de Bruijn graph. Takes a bit or two of memory per k-mer, and a batch of unitigs.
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
        let stops = Stops::find(Kept { kmers, mask: options.keep }, threads)?;
        Ok(Unitigs {
            graph: self.clone(),
            k: kmers.k,
            options: UnitigOptions { keep: None, threads, ..options },
            keep: options.keep.map(|keep| memory::collect(keep.iter().copied())).transpose()?,
            visited: if stops.end_paths { Vec::new() } else { clear_bits(kmers.count())? },
            stops,
            steps: AtomicU64::new(0),
            word: 0,
            id: 0,
            batch: Batch::default(),
            given: 0,
            has_failed: false,
        })
    }
}

fn clear_bits(count: u64) -> Result<Vec<AtomicU64>> {
    memory::collect((0..count.div_ceil(64) as usize).map(|_| AtomicU64::new(0)))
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
        let takes_all = self.options.links;
        let mut batch = Batch::default();
        while self.word < self.stops.bits.len() && (takes_all || batch.len() == 0) {
            for later in self.next_tasks(&|finder, words| finder.paths(words))? {
                batch.append(later)?;
            }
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
        let walker = Walker {
            kept: Kept { kmers: self.graph.kmers()?, mask: self.keep.as_deref() },
            stops: &self.stops,
            lists_kmers: self.options.kmers,
            visited: &self.visited,
            steps: &self.steps,
        };
        Ok(Finder { graph: &self.graph, walker })
    }

    /// Runs `task` on each of the next few stretches of the stops' words.
    fn next_tasks<T: Send>(
        &mut self,
        task: &(dyn Fn(Finder, Range<usize>) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let UnitigOptions { threads, stretch, kmers, .. } = self.options;
        let finder = self.finder()?;
        let stops = &self.stops;
        let shortest = stretch.div_ceil(64) as usize;
        let most_stretches = if kmers { TASKS_PER_THREAD } else { MOST_STRETCHES };
        let longest = (shortest * most_stretches as usize).min(stops.bits.len().div_ceil(threads));
        let wanted_end = self.word + threads * TASKS_PER_THREAD as usize * shortest;
        let mut bounds = vec![self.word];
        let mut end = self.word;
        while end < stops.bits.len() && (end < wanted_end || bounds.len() <= threads) {
            end = stops.end_of_stretch(end, shortest..longest, STOPS_PER_TASK);
            bounds.try_push(end)?;
        }
        let results =
            parallel::map(threads, bounds.len() - 1, &|index| task(finder, bounds[index]..bounds[index + 1]));
        self.word = end;
        results
    }

    /// Adds the unitigs of the next k-mers that no path has visited.
    fn next_left_overs(&mut self, batch: &mut Batch) -> Result<()> {
        let count = self.graph.kmer_count();
        if self.visited.is_empty() {
            // Few graphs have any. Only for those are the paths walked again, to see which they are.
            if *self.steps.get_mut() == count {
                return Ok(());
            }
            self.visited = clear_bits(count)?;
            *self.steps.get_mut() = 0;
            let words = std::mem::take(&mut self.word);
            while self.word < words {
                self.next_tasks(&|finder, words| finder.walker.walk_all(words, None))?;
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
                let kmers = self.graph.kmers()?;
                let first = kmers.oriented(id, false)?;
                self.stops.add(Kept { kmers, mask: None }, first.edge);
                self.finder()?.left_over(first, batch)?;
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
    fn paths(self, words: Range<usize>) -> Result<Batch> {
        let mut batch = Batch::default();
        let mut take = |walk: &Walk| match self.walker.kept.kmers.strands {
            Strands::Both => self.give_pieces(&walk.path, false, walk.place, &mut batch),
            // A path that ends on the other strand is walked from that end too.
            _ if walk.last.is_reversed && walk.path.ends[1] < walk.path.ends[0] => Ok(()),
            _ => batch.push(walk.place, &walk.path),
        };
        self.walker.walk_all(words, Some(&mut take))?;
        batch.sort();
        Ok(batch)
    }

    /// Gives the unitig of a k-mer that no path has visited.
    fn left_over(self, first: Oriented, batch: &mut Batch) -> Result<()> {
        let (Kmers { k, strands, .. }, mut walk) = (self.walker.kept.kmers, Walk::default());
        self.walker.walk_from(first, &mut walk)?;
        if strands == Strands::Canonical && !walk.is_cycle {
            self.walker.walk_from(walk.last.flipped(), &mut walk)?;
        }
        let path = &mut walk.path;
        if strands != Strands::Both {
            return batch.push(0, path);
        }
        if let Some(cut) = next_cut(&path.letters, 0, k) {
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
        let (Kmers { k, counts, .. }, mut start) = (self.walker.kept.kmers, 0);
        let count = path.letters.len() + 1 - k;
        while start < count {
            let end = next_cut(&path.letters, start + 1, k).unwrap_or(count);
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
