//! A graph with one strand of each k-mer.
//!
//! The graph of both strands is built first. Each of its unitigs is given a strand, and the graph of those
//! is built in turn. So the result depends on the k-mers alone.

use super::{
    DeBruijn, Settings,
    orient::{self, Ends},
    unitigs_of,
};
use crate::{
    Encoding, Graph, Range, Result,
    build::{
        Stage,
        job::Job,
        spool::{Blob, BlobWriter},
        varint,
    },
    graph::{Twin, Twins, nucleotide_number},
    kmers::{Strands, reverse_complement},
    parallel,
    store::memory::{self, Grow},
};

pub(super) fn build(input: DeBruijn, job: &mut Job, encoding: Encoding) -> Result<Graph> {
    let Settings { k, keeps_counts, .. } = input.settings;
    job.round = Some(0..550);
    let both = input.build(job, Encoding::Fast)?;
    job.round = Some(550..700);
    let ((unitigs, ends), kmers) = (spool_unitigs(&both, job)?, both.kmer_count() / 2);
    drop(both);
    job.round = Some(700..750);
    let strands = ends.orient(k, kmers, job)?;
    job.round = Some(750..1000);
    let mut one = DeBruijn::new(k, Strands::One);
    one.settings.keeps_counts = keeps_counts;
    let candidates = add_unitigs(&mut one, unitigs, strands, job)?;
    let graph = one.build(job, encoding)?;
    let twins = find_twins(&graph, &candidates, job)?;
    let section = Twins::encode(&twins, graph.vertex_count())?;
    graph.with_twins(section)
}

/// Keeps each unitig as its length, its letters at two bits each, and its counts if it has any.
fn spool_unitigs(both: &Graph, job: &Job) -> Result<(Vec<Blob>, Ends)> {
    let (mut unitigs, k) = (unitigs_of(both, both.has_counts(), job)?, both.k()?);
    let (mut out, mut ends, mut weights, mut done) = (BlobWriter::default(), Ends::default(), Vec::new(), 0);
    loop {
        job.report(Stage::Sorting, both.kmer_count().min(2 * done), both.kmer_count())?;
        let batch = unitigs.next_batch()?;
        if batch.len() == 0 {
            return Ok((out.finish(&job.spool)?, ends));
        }
        for unitig in batch {
            let (bytes, len) = (out.record(&job.spool)?, unitig.sequence.len());
            varint::push(bytes, len as u64)?;
            bytes.make_room(len.div_ceil(4))?;
            let pack = |four: &[u8]| {
                four.iter().rev().fold(0, |byte, &letter| byte << 2 | nucleotide_number(letter))
            };
            bytes.extend(unitig.sequence.chunks(4).map(pack));
            if both.has_counts() {
                both.weigh(&unitig, &mut weights)?;
                weights.iter().try_for_each(|&weight| varint::push(bytes, weight.into()))?;
            }
            ends.push(unitig.sequence, k)?;
            done += (len + 1 - k) as u64;
        }
    }
}

/// Adds each unitig on its strand. Gives the vertices that may have twins, each after a bit for the first
/// letter of a k-mer that enters it, or 0.
fn add_unitigs(
    one: &mut DeBruijn,
    unitigs: Vec<Blob>,
    strands: orient::Strands,
    job: &Job,
) -> Result<Vec<Blob>> {
    let (Settings { k, keeps_counts, .. }, mut number) = (one.settings, 0);
    let (mut letters, mut weights, mut candidates) = (Vec::new(), Vec::new(), BlobWriter::default());
    job.spool.read(&unitigs, |mut bytes| {
        job.report(Stage::Sorting, 0, 0)?;
        while let Some(len) = varint::take(&mut bytes).map(|len| len as usize) {
            let (packed, is_reversed) =
                (bytes.split_off(..len.div_ceil(4)).unwrap_or_default(), strands.is_reversed(number));
            let alphabet = if is_reversed { b"TGCA" } else { b"ACGT" };
            letters.clear();
            weights.clear();
            letters.make_room(len).and(weights.make_room(len))?;
            letters.extend(
                (0..len).map(|index| alphabet[usize::from(packed[index / 4] >> (index % 4 * 2) & 3)]),
            );
            weights.extend(
                (k..=len)
                    .map(|_| if keeps_counts { varint::take(&mut bytes).unwrap_or(1) as u32 } else { 1 }),
            );
            let mut may_have_twins = strands.may_have_twins(number);
            if is_reversed {
                letters.reverse();
                weights.reverse();
                may_have_twins.reverse();
            }
            one.add_weighted(&letters, &mut weights, job)?;
            let ends =
                [(0, &letters[..k - 1]), (1 << nucleotide_number(letters[len - k]), &letters[len + 1 - k..])];
            for ((first_letter, vertex), may) in ends.into_iter().zip(may_have_twins) {
                if may || reverse_complement(vertex).eq(vertex.iter().copied()) {
                    let record = candidates.record(&job.spool)?;
                    record.try_push(first_letter).and(record.try_extend(vertex))?;
                }
            }
            number += 1;
        }
        Ok(())
    })?;
    candidates.finish(&job.spool)
}

/// Each vertex that has a twin, once and in order, with that twin.
fn find_twins(graph: &Graph, candidates: &[Blob], job: &Job) -> Result<Vec<(Twin, u64)>> {
    let k = graph.k()?;
    let found = parallel::map(job.threads(), candidates.len(), &|index| {
        job.report(Stage::Encoding, 1, 1)?;
        let mut twins = Vec::new();
        job.spool.read(&candidates[index..=index], |bytes| {
            let mut patterns = memory::with_capacity(2 * bytes.len())?;
            bytes.chunks(k).for_each(|record| {
                patterns.extend(record[1..].iter().copied().chain(reverse_complement(&record[1..])))
            });
            let offsets =
                memory::collect((0..2 * bytes.len() / k + 1).map(|index| (index * (k - 1)) as u64))?;
            let mut ranges = memory::filled(Range::EMPTY, offsets.len() - 1)?;
            graph.find_batch(&patterns, &offsets, &mut ranges)?;
            for (record, [own, twin]) in
                bytes.chunks(k).zip(ranges.as_chunks().0).filter(|(_, [_, twin])| !twin.is_empty())
            {
                twins.try_push((Twin { vertex: own.start, first_letters: record[0] }, twin.start))?;
            }
            Ok(())
        })?;
        Ok(twins)
    })?;
    let mut twins = memory::with_capacity(found.iter().map(Vec::len).sum())?;
    twins.extend(found.into_iter().flatten());
    twins.sort_unstable();
    twins.dedup_by(|(later, _), (kept, _)| {
        let is_same = later.vertex == kept.vertex;
        kept.first_letters |= if is_same { later.first_letters } else { 0 };
        is_same
    });
    Ok(twins)
}
