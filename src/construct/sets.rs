//! New de Bruijn graphs from the k-mers of others. Each is built from paths that cover them, so it is byte for byte
//! what any other build of the same k-mers and counts gives.

use super::{
    Stage,
    de_bruijn::{DeBruijn, PathUse},
    job::{Job, JobOptions, LettersRead},
};
use crate::{
    ABSENT, Annotations, Error, Graph, GraphProperty, Result,
    error::fail,
    kmers::is_kept,
    parallel,
    store::memory::{self, Grow},
};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How [`Graph::combine`] makes one set of k-mers of two. It has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Those in either, with their counts added.
    Union = 0,
    /// Those in both, with the smaller count.
    Intersection = 1,
    /// Those in the first alone, with its counts.
    Difference = 2,
}

impl TryFrom<u32> for Operation {
    type Error = Error;

    /// From the number of `WG_UNION`, `WG_INTERSECTION` or `WG_DIFFERENCE`.
    fn try_from(number: u32) -> Result<Self> {
        let Some(&operation) = [Self::Union, Self::Intersection, Self::Difference].get(number as usize)
        else {
            fail!(InvalidArgument, "{number} is no known operation")
        };
        Ok(operation)
    }
}

impl Graph {
    /// A graph with this one's options and some annotations, of what `add` adds.
    pub(super) fn rebuilt(
        &self,
        annotations: Annotations,
        options: JobOptions,
        add: impl FnOnce(&mut DeBruijn, &Job) -> Result<()>,
    ) -> Result<Self> {
        let mut job = Job::with(self.letters(), options)?;
        let mut input = DeBruijn::new(self.kmer_len()?, self.kmer_strands()?);
        input.settings.keeps_counts = self.has_counts();
        add(&mut input, &job)?;
        input.finish(&mut job, self.requested_encoding())?.annotate_in(annotations, &job)
    }

    /// A new graph of the k-mers whose bit `id % 64` of `keep[id / 64]` is set, with their counts and colours, and its annotations made anew. On both
    /// strands, a k-mer and its reverse complement must have the same bit. It uses one thread per core.
    pub fn subset(&self, keep: &[u64]) -> Result<Self> {
        self.check_mask(keep)?;
        self.rebuilt(self.annotations(), JobOptions::default(), |input, job| {
            self.add_kept(keep, input, &mut |path| self.check_strands_agree(keep, path), job)?;
            input.colouring.may_lack = true;
            input.colouring.add_graph(self, &LettersRead::default(), job)
        })
    }

    /// Adds the k-mers that a mask keeps, without their colours. `visit` gets the letters of paths that cover all k-mers.
    pub(super) fn add_kept(
        &self,
        keep: &[u64],
        input: &mut DeBruijn,
        visit: &mut dyn FnMut(&[u8]) -> Result<()>,
        job: &Job,
    ) -> Result<()> {
        input.add_graph(self, PathUse::ChoosesByIds, &job.threads().into(), job, &mut |unitig, weights| {
            for (weight, oriented) in weights.iter_mut().zip(unitig.kmers) {
                *weight *= u32::from(is_kept(keep, oriented / 2));
            }
            visit(unitig.sequence)
        })
    }

    /// A new graph from the k-mers of two that agree in k, strands and letters, and, except for a difference,
    /// in having counts. For a union, both or neither must have colours. A k-mer keeps its colours from either,
    /// matched by name, and the annotations of either are made anew; a difference takes both from the first alone.
    /// The result has this one's encoding, and the call uses one thread per core.
    /// [`combine_all`](Self::combine_all) takes any number of graphs, and a memory limit.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, Operation};
    ///
    /// let [sample, host] = ["GATTACA", "TGTAA"].map(|sequence| {
    ///     let mut builder = Builder::canonical(5)?;
    ///     builder.add(sequence.as_bytes())?;
    ///     builder.finish(Encoding::Auto)
    /// });
    /// assert_eq!(sample?.combine(&host?, Operation::Difference)?.kmer_count(), 2);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn combine(&self, other: &Self, operation: Operation) -> Result<Self> {
        self.combine_all(&[other], operation, JobOptions::default()).map_err(Error::into_general)
    }

    /// The same, with a callback as for [`Builder::set_progress`](super::Builder::set_progress). Reading counts the
    /// letters of paths that cover the graphs.
    pub fn combine_with_progress(
        &self,
        other: &Self,
        operation: Operation,
        callback: impl FnMut(Stage, u64, u64) -> bool + Send + 'static,
    ) -> Result<Self> {
        self.combine_all(&[other], operation, JobOptions::default().progress(callback))
            .map_err(Error::into_general)
    }

    /// Refuses a graph that cannot be combined with this one by `operation`, with an [`Error::Mismatch`]. A difference,
    /// like [`shared_kmers`](Self::shared_kmers), asks the least: the same k, strands and letters.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, Error, Operation, GraphProperty};
    ///
    /// let one = Builder::canonical(21)?.finish(Encoding::Auto)?;
    /// let other = Builder::canonical(31)?.finish(Encoding::Auto)?;
    /// let refused = one.check_compatible(&other, Operation::Union);
    /// assert!(matches!(refused, Err(Error::Mismatch { property: GraphProperty::K, .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn check_compatible(&self, other: &Self, operation: Operation) -> Result<()> {
        let mut pairs = self.properties(operation)?.into_iter().zip(other.properties(operation)?);
        match pairs.find(|(ours, theirs)| ours != theirs) {
            Some(((property, first), (_, second))) => Err(Error::Mismatch { property, first, second }),
            None => Ok(()),
        }
    }

    /// In words, and only as far as `operation` takes them from both graphs.
    fn properties(&self, operation: Operation) -> Result<[(GraphProperty, String); 5]> {
        let gives_counts = operation != Operation::Difference && self.has_counts();
        let gives_colours = operation == Operation::Union && self.colour_count() > 0;
        Ok([
            (GraphProperty::K, format!("k = {}", self.kmer_len()?)),
            (GraphProperty::Strands, self.kmer_strands()?.describe().to_owned()),
            (GraphProperty::Letters, format!("{:?}", self.letters()).to_uppercase()),
            (GraphProperty::Counts, if gives_counts { "counts" } else { "no counts" }.to_owned()),
            (GraphProperty::Colours, if gives_colours { "colours" } else { "none" }.to_owned()),
        ])
    }

    /// What [`combine`](Self::combine) would give with each of `others` in turn, but in one build.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, JobOptions, Operation};
    ///
    /// let [a, b, c] = ["GATTACA", "ATTACAG", "TTACAGG"].map(|sequence| {
    ///     let mut builder = Builder::canonical(5)?;
    ///     builder.add(sequence.as_bytes())?;
    ///     builder.finish(Encoding::Auto)
    /// });
    /// let options = JobOptions::default().memory_limit(1 << 30);
    /// assert_eq!(a?.combine_all(&[&b?, &c?], Operation::Intersection, options)?.kmer_count(), 1);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn combine_all(&self, others: &[&Self], operation: Operation, options: JobOptions) -> Result<Self> {
        others.iter().try_for_each(|other| self.check_compatible(other, operation))?;
        let mut all = memory::copy_of(&[self])?;
        all.try_extend(others)?;
        let givers = if operation == Operation::Difference { &all[..1] } else { &all };
        let annotations = givers.iter().fold(Annotations::NONE, |any, graph| any | graph.annotations());
        self.rebuilt(annotations, options, |input, job| {
            job.report(Stage::Reading, 0, 0)?;
            let letters = LettersRead::default();
            if operation == Operation::Union {
                all.chunks(2).try_for_each(|graphs| add_together(graphs, input, &letters, job))?;
            } else {
                let mut ids = Vec::new();
                input.add_graph(
                    self,
                    PathUse::Chooses,
                    &job.threads().into(),
                    job,
                    &mut |unitig, weights| {
                        letters.add(unitig.sequence.len(), job)?;
                        others.iter().try_for_each(|other| {
                            other.limit_weights(unitig.sequence, operation, &mut ids, weights)
                        })
                    },
                )?;
                input.colouring.may_lack = true;
            }
            givers.iter().try_for_each(|graph| input.colouring.add_graph(graph, &letters, job))
        })
    }

    /// Lowers the weights of a path's k-mers to what an intersection with this graph leaves, or a difference.
    fn limit_weights(
        &self,
        path: &[u8],
        operation: Operation,
        ids: &mut Vec<u64>,
        weights: &mut [u32],
    ) -> Result<()> {
        if weights.iter().all(|&weight| weight == 0) {
            return Ok(());
        }
        memory::resize(ids, weights.len(), 0)?;
        self.lookup_kmers(path, ids)?;
        let is_difference = operation == Operation::Difference;
        if is_difference || !self.has_counts() {
            let stays = ids.iter().map(|&id| (id == ABSENT) == is_difference);
            weights.iter_mut().zip(stays).for_each(|(weight, stays)| *weight *= u32::from(stays));
            return Ok(());
        }
        let mut counts = memory::filled(0, ids.len())?;
        self.kmer_counts(ids, &mut counts)?;
        weights.iter_mut().zip(counts).for_each(|(weight, count)| *weight = count.min(*weight));
        Ok(())
    }
}

/// Takes one graph or two. Each is read beside the other, on its share of the threads, so that what takes only one thread overlaps. The
/// first to end hands its share over.
fn add_together(graphs: &[&Graph], input: &mut DeBruijn, letters: &LettersRead, job: &Job) -> Result<()> {
    /// Letters are counted so many at a time, since both threads write the count.
    const UNCOUNTED: usize = 1 << 16;
    let settings = input.settings;
    let total = graphs.iter().map(|graph| graph.edge_count() as f64).sum::<f64>();
    let threads = Vec::from_iter(graphs.iter().map(|graph| {
        let share = job.threads() as f64 * graph.edge_count() as f64 / total.max(1.0);
        AtomicUsize::new((share.round() as usize).max(1))
    }));
    let add = |index: usize| {
        let mut part = DeBruijn::new(settings.k, settings.strands);
        let mut uncounted = 0;
        part.add_graph(graphs[index], PathUse::OnlyLooks, &threads[index], job, &mut |unitig, _| {
            uncounted += unitig.sequence.len();
            if uncounted < UNCOUNTED { Ok(()) } else { letters.add(std::mem::take(&mut uncounted), job) }
        })?;
        threads.iter().for_each(|share| share.store(job.threads(), Relaxed));
        Ok(part)
    };
    let poll = || job.report(Stage::Reading, letters.total(), 0);
    let parts = parallel::map_polling(job.threads(), graphs.len(), &add, &poll)?;
    parts.into_iter().try_for_each(|part| input.absorb(part, job))
}
