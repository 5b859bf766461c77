//! The colours in a tally.
//!
//! A tally carries the whole table of colours and a share of the fragments, so the last builder gets them all. A fragment belongs to
//! the partition that its hash names, or to the one that it came with.
//!
//! The bytes are varints and strings, each after its length: whether k-mers may have been dropped; the number of names,
//! and those; the number of sets, and those; and then some partitions, each before a string of fragments.

use super::{Colouring, interner::Interner, table::runs_of, text::Fragment};
use crate::{
    Error, Result,
    annotations::MAX_COLOURS,
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
        spool::BlobWriter,
        varint,
    },
    store::memory::{self, Grow},
};
use xxhash_rust::xxh3::xxh3_64_with_seed;

fn push_strings(strings: &Interner, bytes: &mut Vec<u8>) -> Result<()> {
    varint::push(bytes, strings.len().into())?;
    strings.iter().try_for_each(|string| varint::push_string(bytes, string))
}

fn damaged() -> Error {
    Error::Corrupt("the tally is damaged: its colours make no sense".into())
}

fn take_strings<'a>(bytes: &mut &'a [u8]) -> Result<Vec<&'a [u8]>> {
    let mut strings = Vec::new();
    for _ in 0..varint::take(bytes).ok_or_else(damaged)? {
        strings.try_push(varint::take_string(bytes).ok_or_else(damaged)?)?;
    }
    Ok(strings)
}

/// The colours of a tally, checked.
pub(in super::super) struct Received<'a> {
    may_lack: bool,
    names: Vec<&'a [u8]>,
    sets: Vec<&'a [u8]>,
    fragments: Vec<(usize, &'a [u8])>,
}

impl<'a> Received<'a> {
    /// `has` says which partitions the tally is of.
    pub fn parse(mut bytes: &'a [u8], k: usize, has: impl Fn(usize) -> bool) -> Result<Self> {
        let may_lack = varint::take(&mut bytes) != Some(0);
        let names = take_strings(&mut bytes)?;
        let sets = take_strings(&mut bytes)?;
        let mut received = Self { may_lack, names, sets, fragments: Vec::new() };
        while let Some(partition) = varint::take(&mut bytes) {
            let fragments = varint::take_string(&mut bytes).filter(|_| has(partition as usize));
            received.fragments.try_push((partition as usize, fragments.ok_or_else(damaged)?))?;
        }
        if received.is_sound(k) { Ok(received) } else { Err(damaged()) }
    }

    fn is_sound(&self, k: usize) -> bool {
        let is_known = |set_id: u32| match set_id.checked_sub(MAX_COLOURS) {
            Some(set) => (set as usize) < self.sets.len(),
            None => (set_id as usize) < self.names.len(),
        };
        let mut runs = self.sets.iter().flat_map(|set| runs_of(set));
        let mut fragments = self.fragments.iter().flat_map(|(_, bytes)| Fragment::all(bytes));
        !self.names.is_empty()
            && runs.all(|run| run.end as usize <= self.names.len())
            && fragments.all(|fragment| fragment.len >= k && is_known(fragment.set_id))
    }
}

impl Colouring {
    /// The colours for a tally of those among so many `partitions` that it `has`, and a hash of all the builder's own
    /// fragments that does not depend on their order. `drops_kmers` is for that tally.
    pub fn export(
        &mut self,
        partitions: usize,
        has: impl Fn(usize) -> bool,
        drops_kmers: bool,
        job: &Job,
    ) -> Result<(Vec<u8>, u64)> {
        let mut bytes = vec![u8::from(self.may_lack || drops_kmers)];
        push_strings(&self.table.names, &mut bytes)?;
        push_strings(&self.table.sets, &mut bytes)?;
        let mut distributed = memory::filled(Vec::new(), partitions)?;
        let set_id_hash = self.table.set_id_hashes()?;
        let mut sum = 0u64;
        job.spool.read(self.fragments.blobs(&job.spool)?, |fragments| {
            for fragment in Fragment::all(fragments) {
                let hash =
                    xxh3_64_with_seed(fragment.packed, set_id_hash(fragment.set_id) ^ fragment.len as u64);
                sum = sum.wrapping_add(hash);
                if has(hash as usize % partitions) {
                    fragment.write(&mut distributed[hash as usize % partitions])?;
                }
            }
            Ok(())
        })?;
        let mut push = |partition: usize, fragments: &[u8]| {
            varint::push(&mut bytes, partition as u64)?;
            varint::push_string(&mut bytes, fragments)
        };
        for (partition, fragments) in
            distributed.into_iter().enumerate().filter(|(_, fragments)| !fragments.is_empty())
        {
            push(partition, &fragments)?;
        }
        for (partition, blob) in self.imported.iter().filter(|(partition, _)| has(*partition)) {
            job.spool.with(blob, |fragments| push(*partition, fragments))?;
        }
        Ok((bytes, sum))
    }

    /// Refuses a tally whose colours, if it has any, [`import`](Self::import) cannot take.
    pub fn check_tally(&self, received: Option<&Received>) -> Result<()> {
        self.check_input("a tally", received.is_some())?;
        self.table.check_names(received.iter().flat_map(|received| &received.names).map(|&name| Ok(name)))
    }

    pub fn import(&mut self, received: &Received, job: &Job) -> Result<()> {
        self.may_lack |= received.may_lack;
        let mut colours = memory::with_capacity(received.names.len())?;
        for name in &received.names {
            colours.push(self.table.colour(name)?);
        }
        let mut own_set_ids = memory::with_capacity(received.sets.len())?;
        let mut members = Vec::new();
        let mut unreported = 0;
        for set in &received.sets {
            unreported += members.len();
            if unreported >= REPORT_EVERY {
                unreported = 0;
                job.report(Stage::Sorting, 0, 0)?;
            }
            members.clear();
            runs_of(set)
                .try_for_each(|run| members.try_extend(&colours[run.start as usize..run.end as usize]))?;
            own_set_ids.push(self.table.set_id(&mut members)?);
        }
        for &(partition, fragments) in &received.fragments {
            let mut writer = BlobWriter::default();
            for fragment in Fragment::all(fragments) {
                let set_id = match fragment.set_id.checked_sub(MAX_COLOURS) {
                    Some(set) => own_set_ids[set as usize],
                    None => colours[fragment.set_id as usize],
                };
                Fragment { set_id, ..fragment }.write(writer.record(&job.spool)?)?;
            }
            self.keep_imported(partition, writer, job)?;
        }
        Ok(())
    }

    /// A hash of the current colour, or 0.
    pub fn current_hash(&self) -> u64 {
        self.current.map_or(0, |colour| self.table.name_hash(colour))
    }

    /// Gives the current colour to one partition of a tally without colours. `each_kmer` hands on its k-mers, as numbers
    /// from 0 to 3.
    pub fn import_kmers(
        &mut self,
        partition: usize,
        each_kmer: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
        job: &Job,
    ) -> Result<()> {
        let Some(colour) = self.current else { return Ok(()) };
        let mut writer = BlobWriter::default();
        each_kmer(&mut |kmer| Fragment::pack(colour, kmer, writer.record(&job.spool)?))?;
        self.keep_imported(partition, writer, job)
    }

    fn keep_imported(&mut self, partition: usize, fragments: BlobWriter, job: &Job) -> Result<()> {
        fragments
            .finish(&job.spool)?
            .into_iter()
            .try_for_each(|blob| self.imported.try_push((partition, blob)))
    }
}
