//! The set of colours of each candidate.
//!
//! Looking the fragments up gives a set id for each candidate that they pass. Those pairs are distributed into *buckets* of
//! candidates, at a byte or two each, and may be spilled. Each bucket is then sorted by itself. So no set exists before
//! it is complete, and the order of the input does not matter.

use super::{
    candidates::Candidates,
    interner::Interner,
    table::{self, ColourTable},
    text::{Fragment, Lookups},
};
use crate::{
    Graph, Result,
    annotations::Sets,
    construct::{
        job::Job,
        radix::Radix,
        sorter::{Item, Sorter},
        spool::{Blob, BlobWriter},
        varint,
    },
    parallel,
    store::memory::{self, Grow},
};
use std::sync::{Mutex, MutexGuard, PoisonError};

const MAX_BUCKETS: u64 = 256;
/// Fewer candidates are not worth a bucket.
const MIN_BUCKET: u64 = 1 << 10;
/// Of the blobs of each bucket, where memory is not limited.
const BLOB_BYTES: usize = 32 << 10;
/// So many pairs are distributed at a time. With more, the gaps between candidates would take fewer bytes.
const MAX_WAITING: usize = 1 << 18;

/// The class of a candidate that no fragment has passed.
pub(super) const NO_CLASS: u32 = u32::MAX;

/// A candidate's offset in its bucket, above a set id.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair(u64);

impl Item for Pair {
    const BYTES: usize = 8;

    fn write(&self, bytes: &mut [u8]) {
        bytes.copy_from_slice(&self.0.to_ne_bytes());
    }

    fn parse(bytes: &[u8]) -> Self {
        Self(u64::from_ne_bytes(bytes.as_chunks().0[0]))
    }

    #[inline(always)]
    fn same_group(&self, other: &Self) -> bool {
        (self.0 ^ other.0) >> 32 == 0
    }

    #[inline(always)]
    fn radix_key(&self, _: u32) -> u64 {
        self.0
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A record of a bucket is a set id, the gaps between some rising offsets from -1 on, and a 0.
pub(super) struct Buckets<'a> {
    graph: &'a Graph,
    candidates: &'a Candidates,
    job: &'a Job,
    /// A bucket has the candidates that differ in so many low bits.
    shift: u32,
    writers: Vec<Mutex<BlobWriter>>,
}

/// The distinct sets, spelt, and which of them each candidate has. Their order depends on the threads.
pub(super) struct Classes {
    pub sets: Interner,
    pub of_candidates: Vec<u32>,
}

impl<'a> Buckets<'a> {
    pub fn new(graph: &'a Graph, candidates: &'a Candidates, job: &'a Job) -> Result<Self> {
        let shift = candidates.count.div_ceil(MAX_BUCKETS).max(MIN_BUCKET).next_power_of_two().ilog2();
        let blob_bytes = BLOB_BYTES.min(job.sort_budget() / MAX_BUCKETS as usize);
        let count = candidates.count.div_ceil(1 << shift) as usize;
        let writers = memory::collect((0..count).map(|_| Mutex::new(BlobWriter::of_at_most(blob_bytes))))?;
        Ok(Self { graph, candidates, job, shift, writers })
    }

    /// Takes a blob of fragments.
    pub fn add_fragments(&self, bytes: &[u8]) -> Result<()> {
        let max_waiting = MAX_WAITING.min(self.job.sort_budget() / 16);
        let mut radix = Radix::new();
        let mut waiting = Vec::new();
        let mut current = 0;
        let mut lookups = Lookups::new(self.graph, |set_id, oriented: &[u64]| {
            if set_id != current || waiting.len() >= max_waiting {
                self.distribute(current, &mut waiting, &mut radix)?;
                current = set_id;
            }
            self.candidates.each_among(oriented, |_, rank| waiting.try_push(rank))
        });
        Fragment::all(bytes).try_for_each(|fragment| lookups.add(fragment, 0..fragment.len))?;
        lookups.flush()?;
        self.distribute(current, &mut waiting, &mut radix)
    }

    /// Uses up some ranks of candidates.
    fn distribute(&self, set_id: u32, ranks: &mut Vec<u64>, radix: &mut Radix<u64>) -> Result<()> {
        radix.sort(ranks, |&rank| rank)?;
        ranks.dedup();
        for ranks in ranks.chunk_by(|one, other| (one ^ other) >> self.shift == 0) {
            let bucket = ranks[0] >> self.shift;
            let mut writer = lock(&self.writers[bucket as usize]);
            let record = writer.record(&self.job.spool)?;
            varint::push(record, set_id.into())?;
            let mut passed = bucket << self.shift;
            for &rank in ranks {
                varint::push(record, rank + 1 - passed)?;
                passed = rank + 1;
            }
            varint::push(record, 0)?;
        }
        ranks.clear();
        Ok(())
    }

    /// `report` is given how many buckets have been begun, of how many.
    pub fn classify(
        self,
        table: &ColourTable,
        report: &(dyn Fn(u64, u64) -> Result<()> + Sync),
    ) -> Result<Classes> {
        let Self { candidates, job, shift, writers, .. } = self;
        let mut of_candidates = memory::filled(NO_CLASS, candidates.count as usize)?;
        let sets = Mutex::new(Interner::default());
        parallel::map_chunks(job.threads(), &mut of_candidates, 1 << shift, &|first, classes| {
            report(first as u64 >> shift, writers.len() as u64)?;
            let blobs = std::mem::take(&mut *lock(&writers[first >> shift])).finish(&job.spool)?;
            let id_lists = sort_bucket(blobs, classes, job)?;
            let mut shared_classes = memory::with_capacity(id_lists.len() as usize)?;
            let mut colours = Vec::new();
            let mut spelt = Vec::new();
            for set_ids in id_lists.iter() {
                table.unite(set_ids, &mut colours)?;
                table::spell(&colours, &mut spelt)?;
                shared_classes.push(lock(&sets).intern(&spelt)?);
            }
            for class in classes {
                *class = shared_classes.get(*class as usize).copied().unwrap_or(NO_CLASS);
            }
            Ok(())
        })?;
        Ok(Classes { sets: sets.into_inner().unwrap_or_else(PoisonError::into_inner), of_candidates })
    }
}

/// Gives the bucket's distinct sets of set ids, and writes each candidate's number among those to `classes`.
fn sort_bucket(blobs: Vec<Blob>, classes: &mut [u32], job: &Job) -> Result<Interner> {
    let mut sorter = Sorter::new(job.sort_budget(), 0, &job.spool);
    for blob in blobs {
        let mut bytes = &job.spool.take(blob)?[..];
        while let Some(set_id) = varint::take(&mut bytes) {
            let mut passed = 0;
            while let Some(gap @ 1..) = varint::take(&mut bytes) {
                passed += gap;
                sorter.push(Pair((passed - 1) << 32 | set_id))?;
            }
        }
    }
    let mut sets = Interner::default();
    let mut set_ids = Vec::new();
    let mut spelt = Vec::new();
    let mut groups = sorter.groups()?;
    while let Some(group) = groups.next()? {
        set_ids.clear();
        group.items.iter().try_for_each(|pair| Sets::extend(&mut set_ids, pair.0 as u32))?;
        table::spell(&set_ids, &mut spelt)?;
        classes[(group.items[0].0 >> 32) as usize] = sets.intern(&spelt)?;
    }
    Ok(sets)
}
