//! What a walk through all k-mers of a de Bruijn graph tells, without building another.

use super::{
    Stage, de_bruijn,
    job::{Job, JobOptions},
    sets::Operation,
};
use crate::{
    ABSENT, Error, Graph, Result, UnitigOptions, Writer,
    kmers::Paths,
    parallel,
    store::memory::{self, Grow},
};
use std::{io::Write, path::Path};

/// A thread looks up about so many letters at a time, whose ids stay in the second-level cache.
const LETTERS_PER_TASK: usize = 1 << 15;

impl Graph {
    /// How many k-mers this graph shares with another that agrees in k, strands and letters: as many as their
    /// intersection has. Progress counts the k-mers of the smaller.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, JobOptions};
    ///
    /// let [one, other] = ["GATTACA", "TGTAAC"].map(|sequence| {
    ///     let mut builder = Builder::canonical(5)?;
    ///     builder.add(sequence.as_bytes())?;
    ///     builder.finish(Encoding::Auto)
    /// });
    /// assert_eq!(one?.shared_kmers(&other?, JobOptions::default())?, 1);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn shared_kmers(&self, other: &Self, options: JobOptions) -> Result<u64> {
        // Like a difference, it needs neither counts nor colours.
        self.check_compatible(other, Operation::Difference).map_err(Error::into_general)?;
        let job = Job::with(self.letters(), options).map_err(Error::into_general)?;
        let (smaller, larger) =
            if self.kmer_count() <= other.kmer_count() { (self, other) } else { (other, self) };
        let wanted = UnitigOptions::default().paths(Paths::Stored);
        let report = |walked| job.report(Stage::Reading, walked, smaller.kmer_count());
        let mut shared = 0;
        job.walk_paths(smaller, wanted, &report, &mut |paths| {
            let sequences = memory::collect(paths.iter().map(|path| path.sequence))?;
            let tasks = cut_into_tasks(&sequences)?;
            let found = parallel::map(job.threads(), tasks.len(), &|task| larger.count_present(tasks[task]))?;
            shared += found.iter().sum::<u64>();
            Ok(())
        })?;
        Ok(shared)
    }

    fn count_present(&self, sequences: &[&[u8]]) -> Result<u64> {
        let mut letters = Vec::new();
        let mut offsets = memory::with_capacity(sequences.len() + 1)?;
        offsets.push(0);
        for sequence in sequences {
            letters.try_extend(sequence)?;
            offsets.push(letters.len() as u64);
        }
        let mut ids = memory::filled(ABSENT, self.kmers_in(&offsets, letters.len())?)?;
        self.lookup_kmers_batch(&letters, &offsets, &mut ids)?;
        Ok(ids.iter().filter(|&&id| id != ABSENT).count() as u64)
    }

    /// Writes a line for each k-mer, in the order of the alphabet, with a tab and its count if the graph has
    /// counts. Unless the graph has one strand, a k-mer and its reverse complement get one line, of the one that
    /// comes first. That is KMC's sorted dump, and [`Builder::add_table`](super::Builder::add_table) reads it.
    ///
    /// `path` is as for a [`Writer`]. Without a memory limit, sorting takes 16 bytes per k-mer up to k = 32.
    pub fn save_table(&self, path: impl AsRef<Path>, options: JobOptions) -> Result<()> {
        self.kmer_len()?;
        let job = Job::with(self.letters(), options).map_err(Error::into_general)?;
        let mut out = Writer::create(path, job.threads())?;
        de_bruijn::write_sorted(self, &mut out, &job).map_err(Error::into_general)?;
        out.finish()
    }

    /// Writes the same table to any stream. That needs no buffer, and is not flushed.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, JobOptions};
    ///
    /// let mut builder = Builder::canonical(4)?;
    /// builder.add(b"GATTA")?;
    /// let mut table = Vec::new();
    /// builder.finish(Encoding::Auto)?.write_table(&mut table, JobOptions::default().threads(1))?;
    /// assert_eq!(table, b"AATC\nATTA\n");
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn write_table(&self, mut out: impl Write, options: JobOptions) -> Result<()> {
        de_bruijn::write_sorted(self, &mut out, &Job::with(self.letters(), options)?)
    }
}

fn cut_into_tasks<'a, 'b>(mut rest: &'a [&'b [u8]]) -> Result<Vec<&'a [&'b [u8]]>> {
    let mut tasks = Vec::new();
    while !rest.is_empty() {
        let mut letters = 0;
        let is_last = |sequence: &&[u8]| {
            letters += sequence.len();
            letters >= LETTERS_PER_TASK
        };
        let task;
        (task, rest) = rest.split_at(rest.iter().position(is_last).map_or(rest.len(), |last| last + 1));
        tasks.try_push(task)?;
    }
    Ok(tasks)
}
