//! Gives a finished graph its colours, by looking the input up in it.
//!
//! Only [`candidates`](super::candidates) get their sets worked out, as [`classes`](super::classes). A walk then keeps
//! those that it needs as [marks](super::marking). Where the sets are large, they are then stored
//! anew, along a [`tour`].

use super::{
    candidates::Candidates,
    classes::{Buckets, Classes},
    marking::{self, Marked},
    table::{self, ColourTable},
    tour,
};
use crate::{
    Encoding, Graph, Result,
    annotations::{Names, Run, Sets},
    construct::{Stage, job::Job, spool::Blob},
    parallel,
    store::{
        Tag,
        memory::{self, Grow},
    },
};
use bytes::Bytes;
use std::ops::Range;

/// A smaller graph is not worth a quicker copy.
const MIN_COPIED: u64 = 1 << 16;
const SETS_PER_REPORT: usize = 1 << 12;

/// Reports a step that stands for some thousandths of the encoding.
fn report(job: &Job, step: Range<u64>, done: u64, total: u64) -> Result<()> {
    job.report(Stage::Encoding, step.start + (step.end - step.start) * done / total.max(1), 1000)
}

/// If the graph `may_lack` some k-mers of the fragments, all of them are looked up twice.
pub(super) fn annotate(
    graph: &Graph,
    table: &ColourTable,
    fragments: Vec<Blob>,
    may_lack: bool,
    job: &Job,
) -> Result<Graph> {
    report(job, 0..0, 0, 0)?;
    let is_copied = graph.requested_encoding() != Encoding::Fast
        && graph.edge_count() >= MIN_COPIED
        && job.has_room_for_copy(graph);
    let quick = if is_copied { graph.recode_on(Encoding::Fast, job.threads())? } else { graph.clone() };
    let each_blob = |step: Range<u64>, visit: &(dyn Fn(&[u8]) -> Result<()> + Sync)| {
        let task = |index: usize| {
            report(job, step.clone(), index as u64, fragments.len() as u64)?;
            job.spool.with(&fragments[index], visit)
        };
        parallel::map(job.threads(), fragments.len(), &task).map(drop)
    };
    let found_candidates = if may_lack { 350 } else { 100 };
    let candidates = Candidates::find(&quick, job.threads(), |candidate_set| {
        each_blob(50..found_candidates, &|bytes| candidate_set.add_fragments(bytes, may_lack))
    })?;
    let buckets = Buckets::new(&quick, &candidates, job)?;
    each_blob(found_candidates..650, &|bytes| buckets.add_fragments(bytes))?;
    drop(fragments);
    let classes = buckets.classify(table, &|done, total| report(job, 650..750, done, total))?;
    let marked = match graph.kmer_count() == 0 || classes.sets.len() == 1 {
        true => marking::without_marks(graph, &classes)?,
        false => {
            let walked = |done| report(job, 750..950, done, graph.kmer_count());
            marking::mark(&quick, &candidates, &classes, job, &walked)?
        }
    };
    drop(candidates);
    drop(quick);
    let annotated = graph.with_sections(&[], encode(table, classes, marked, job)?)?;
    let chained = tour::with_chains(annotated, job, &|| report(job, 975..975, 0, 0))?;
    report(job, 1000..1000, 0, 0).map(|()| chained)
}

fn encode(table: &ColourTable, classes: Classes, marked: Marked, job: &Job) -> Result<Vec<(Tag, Bytes)>> {
    let Classes { sets: spelt, .. } = classes;
    let colours = table.names.len();
    let go_on = || report(job, 950..950, 0, 0);
    let each_set = |visit: &mut dyn FnMut(&[Run]) -> Result<()>| {
        let mut runs = Vec::new();
        for sets in marked.sets.chunks(SETS_PER_REPORT) {
            go_on()?;
            for &(class, _) in sets {
                runs.clear();
                table::runs_of(spelt.get(class)).try_for_each(|run| runs.try_push(run))?;
                visit(&runs)?;
            }
        }
        Ok(())
    };
    let sets = Sets::encode(colours, &each_set, &go_on)?;

    // First how many more k-mers each colour has than the one before.
    let mut kmers = memory::filled(0u64, colours as usize + 1)?;
    for &(class, count) in &marked.sets {
        for run in table::runs_of(spelt.get(class)) {
            kmers[run.start as usize] = kmers[run.start as usize].wrapping_add(count);
            kmers[run.end as usize] = kmers[run.end as usize].wrapping_sub(count);
        }
    }
    for colour in 1..colours as usize {
        kmers[colour] = kmers[colour].wrapping_add(kmers[colour - 1]);
    }
    let names = Names::encode(table.names.iter(), &kmers[..colours as usize])?;
    Ok(vec![(Tag::COLOUR_MARKS, marked.section), (Tag::COLOUR_SETS, sets), (Tag::COLOUR_NAMES, names)])
}
