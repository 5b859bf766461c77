//! Chooses the marks, along paths that depend on the k-mers alone: the last k-mer of each path, each after which the set
//! changes, and each that would otherwise be [`SPACING`] steps from the next mark. Sets are numbered as their first marks
//! come among the ids, until a [tour](super::tour) numbers them anew.

use super::{
    candidates::Candidates,
    classes::{Classes, NO_CLASS},
};
use crate::{
    Graph, NO_SET, Result, UnitigOptions,
    annotations::MarksBuilder,
    construct::{
        job::Job,
        sorter::{Item, Sorter},
    },
    coordinates::KmerId,
    error::fail,
    kmers::Paths,
    parallel,
    store::memory::{self, Grow},
};
use bytes::Bytes;

/// Trades the marks' space against the steps from a k-mer to its set.
const SPACING: usize = 32;
const PATHS_PER_TASK: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    id: u64,
    class: u32,
    /// The k-mers that have their set from it.
    kmers: u32,
}

impl Item for Mark {
    const BYTES: usize = 16;

    fn write(&self, bytes: &mut [u8]) {
        bytes[..8].copy_from_slice(&self.id.to_ne_bytes());
        bytes[8..].copy_from_slice([self.class, self.kmers].map(u32::to_ne_bytes).as_flattened());
    }

    fn parse(bytes: &[u8]) -> Self {
        let [class, kmers] = [2, 3].map(|index| u32::from_ne_bytes(bytes.as_chunks().0[index]));
        Self { id: u64::from_ne_bytes(bytes.as_chunks().0[0]), class, kmers }
    }

    fn same_group(&self, other: &Self) -> bool {
        self.id == other.id
    }

    #[inline(always)]
    fn radix_key(&self, _: u32) -> u64 {
        self.id
    }
}

pub(super) struct Marked {
    pub section: Bytes,
    /// For each set in the order of their numbers: its class, and how many k-mers have it.
    pub sets: Vec<(u32, u64)>,
}

/// Adds the marks of a path of oriented ids.
fn mark_path(path: &[u64], candidates: &Candidates, classes: &Classes, marks: &mut Vec<Mark>) -> Result<()> {
    let mut mark_stretch = |stretch: &[u64], class| {
        if class == NO_CLASS {
            fail!(Corrupt, "a graph or a tally that was added is damaged: some of its k-mers have no colour");
        }
        let mark = |kmers: &[u64]| Mark { id: kmers[kmers.len() - 1] / 2, class, kmers: kmers.len() as u32 };
        stretch.rchunks(SPACING).try_for_each(|kmers| marks.try_push(mark(kmers)))
    };
    let mut open = 0..0;
    let mut open_class = NO_CLASS;
    let mut first_class = None;
    let mut reach = |end: usize, class: u32| {
        if class != open_class {
            if !open.is_empty() {
                mark_stretch(&path[open.clone()], open_class)?;
            }
            open.start = open.end;
            open_class = class;
        }
        open.end = end;
        Ok(())
    };
    let mut reached = 0;
    candidates.each_among(path, |index, rank| {
        let class = classes.of_candidates[rank as usize];
        first_class.get_or_insert(class);
        reached = index + 1;
        reach(reached, class)
    })?;
    // Only a cycle goes on after its last candidate.
    if reached < path.len() {
        reach(path.len(), first_class.unwrap_or(NO_CLASS))?;
    }
    mark_stretch(&path[open], open_class)
}

/// `report` is given how many k-mers have been walked.
pub(super) fn mark(
    graph: &Graph,
    candidates: &Candidates,
    classes: &Classes,
    job: &Job,
    report: &dyn Fn(u64) -> Result<()>,
) -> Result<Marked> {
    let mut sorter = Sorter::new(job.sort_budget(), 0, &job.spool);
    let mut mark_count = 0;
    let wanted = UnitigOptions::default().paths(Paths::Fixed).kmers(true);
    job.walk_paths(graph, wanted, report, &mut |batch| {
        let found = parallel::map(job.threads(), batch.len().div_ceil(PATHS_PER_TASK), &|task| {
            let mut marks = Vec::new();
            for path in batch[task * PATHS_PER_TASK..].iter().take(PATHS_PER_TASK) {
                mark_path(path.kmers, candidates, classes, &mut marks)?;
            }
            Ok(marks)
        })?;
        for marks in found {
            mark_count += marks.len() as u64;
            sorter.extend(marks.into_iter())?;
        }
        Ok(())
    })?;

    let set_count = classes.sets.len();
    let mut numbers = memory::filled(NO_SET, set_count as usize)?;
    let mut sets = memory::with_capacity(set_count as usize)?;
    let mut marks = MarksBuilder::new(graph.edge_count(), mark_count, set_count.saturating_sub(1).into())?;
    let mut groups = sorter.groups()?;
    while let Some(group) = groups.next()? {
        let Mark { id, class, kmers } = group.items[0];
        let number = &mut numbers[class as usize];
        if *number == NO_SET {
            *number = sets.len() as u32;
            sets.push((class, 0));
        }
        sets[*number as usize].1 += u64::from(kmers);
        marks.push(graph.in_edge_of_kmer(KmerId(id))?.0, (*number).into());
    }
    Ok(Marked { section: marks.finish(SPACING as u32)?, sets })
}

/// If all k-mers have one set, none needs a mark.
pub(super) fn without_marks(graph: &Graph, classes: &Classes) -> Result<Marked> {
    let sets = Vec::from_iter((0..classes.sets.len()).map(|class| (class, graph.kmer_count())));
    Ok(Marked { section: MarksBuilder::new(graph.edge_count(), 0, 0)?.finish(0)?, sets })
}
