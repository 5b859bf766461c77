//! A graph with one strand of each k-mer.
//!
//! It is a part of the graph of both strands, in the same order, so that is the only one to be sorted:
//!
//! 1. Its vertices become [`marked_planes`] to walk on, and its [`junctions`] are paired with their reverse complements.
//! 2. A walk along each unitig shows which ends belong together, and [`orient`] chooses a strand for each.
//! 3. A second walk marks those strands. Paths that are their own reverse complements, and cycles, are left to [`turns`].
//! 4. What is marked passes the [`filter`], which puts in new [`padding`] and numbers the twins.
//!
//! Every choice follows from the order of the vertices, so the result depends on the k-mers alone.

mod ends;
mod fields;
mod filter;
mod junctions;
mod marked_planes;
mod orient;
mod padding;
mod turns;
mod walk;

use super::{DeBruijn, Settings, list::vertices::Vertices};
use crate::{Encoding, Graph, Result, construct::job::Job};
use bytes::Bytes;
use junctions::Junctions;
use marked_planes::MarkedLines;
use padding::Padding;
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
    let mut marked_lines = MarkedLines::of(&both.bytes, job)?;
    let plain_count = marked_lines.plain_count;
    let planes = marked_lines.planes();
    job.round = Some(630..660);
    let junctions = Junctions::read(&both.junctions, k, planes, job)?;
    job.round = Some(660..760);
    let (mut ends, checkpoints) = walk::pair_ends(planes, &junctions, job)?;
    job.round = Some(760..820);
    orient::choose(&junctions, &mut ends, k, plain_count / 2, job)?;

    job.round = Some(820..960);
    let marked =
        walk::mark(planes, &junctions, &checkpoints, &|end| ends.is_kept(end) && !ends.is_hairpin(end), job)?;
    job.round = Some(960..960);
    let mut padding = Padding::new(planes, k, job);
    let mut turns = Turns::new(planes, k, job);
    let in_hairpins = turns.add_hairpins(&junctions, &ends)?;
    if 2 * marked + in_hairpins < plain_count {
        let kept = planes.marks()?;
        walk::mark(planes, &junctions, &checkpoints, &|end| !ends.is_kept(end), job)?;
        turns.add_cycles(&both.bytes, kept, &mut padding)?;
    }
    let kept_edges = ends.kept_edges(&junctions)?;
    drop(ends);
    padding.add_junctions(&both.junctions, &kept_edges)?;

    let kept = filter::Kept { planes, junctions, edges: kept_edges, turns: turns.finish() };
    kept.filter(both, padding, settings.keeps_counts, job)
}
