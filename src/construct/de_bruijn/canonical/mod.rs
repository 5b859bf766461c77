//! A graph with one strand of each k-mer.
//!
//! It is a part of the graph of both strands, in the same order, so that is the only one to be sorted:
//!
//! 1. Its vertices become a [`scaffold`] to walk on, and its [`junctions`] are paired with their mirrors.
//! 2. A walk along each unitig shows which ends belong together, and [`orient`] chooses a strand for each.
//! 3. A second walk marks those strands. Paths that are their own mirrors, and cycles, are left to [`turns`].
//! 4. What is marked passes the [`filter`], which puts in new [`padding`] and numbers the twins.
//!
//! Every choice follows from the order of the vertices, so the result depends on the k-mers alone.

mod ends;
mod fields;
mod filter;
mod junctions;
mod orient;
mod padding;
mod scaffold;
mod turns;
mod walk;

use super::{DeBruijn, Settings, list::vertices::Vertices};
use crate::{Encoding, Graph, Result, construct::job::Job};
use bytes::Bytes;
use junctions::Junctions;
use padding::Padding;
use scaffold::Drawing;
use turns::Turns;

pub(super) fn build(input: DeBruijn, job: &mut Job, encoding: Encoding) -> Result<Graph> {
    let settings = input.settings;
    job.round = Some(0..600);
    let both = input.sort(job)?;
    let (one, twins) = choose_strands(both, settings, job)?;
    job.round = None;
    one.assemble(settings, Some(&twins), job, encoding)
}

/// Gives the vertices of the chosen strands, and the section of their twins.
fn choose_strands(both: Vertices, settings: Settings, job: &mut Job) -> Result<(Vertices, Bytes)> {
    let k = settings.k;
    job.round = Some(600..630);
    let mut drawing = Drawing::of(&both.bytes, job)?;
    let plain_count = drawing.plain_count;
    let scaffold = drawing.scaffold();
    job.round = Some(630..660);
    let junctions = Junctions::read(&both.junctions, k, scaffold, job)?;
    job.round = Some(660..760);
    let (mut ends, posts) = walk::pair_ends(scaffold, &junctions, job)?;
    job.round = Some(760..820);
    orient::choose(&junctions, &mut ends, k, plain_count / 2, job)?;

    job.round = Some(820..960);
    let marked =
        walk::mark(scaffold, &junctions, &posts, &|end| ends.is_kept(end) && !ends.is_own_mate(end), job)?;
    job.round = Some(960..960);
    let mut padding = Padding::new(scaffold, k, job);
    let mut turns = Turns::new(scaffold, k, job);
    let in_hairpins = turns.add_hairpins(&junctions, &ends)?;
    if 2 * marked + in_hairpins < plain_count {
        let kept = scaffold.marks()?;
        walk::mark(scaffold, &junctions, &posts, &|end| !ends.is_kept(end), job)?;
        turns.add_cycles(&both.bytes, kept, &mut padding)?;
    }
    let kept_edges = ends.kept_edges(&junctions)?;
    drop(ends);
    padding.add_junctions(&both.junctions, &kept_edges)?;

    let kept = filter::Kept { scaffold, junctions, edges: kept_edges, turns: turns.finish() };
    kept.filter(both, padding, settings.keeps_counts, job)
}
