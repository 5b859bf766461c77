//! Tallies on their way between builders.
//!
//! A parcel is a header and the blobs of some partitions, each after its partition and its length, and
//! then a checksum. It is no file format: only the release that made one takes it.

use super::{
    Settings,
    partitions::{Partitions, shared_count},
};
use crate::{
    Letters, Result,
    build::{job::Job, spool::Blob, varint},
    error::fail,
    kmers::Strands,
    store::memory::{self, Grow},
};
use xxhash_rust::xxh3::xxh3_64;

const MAGIC: &[u8] = concat!("libwheeler tally ", env!("CARGO_PKG_VERSION"), "\n").as_bytes();

/// What the builders that exchange a parcel must agree on.
fn traits(settings: Settings, letters: Letters) -> [u8; 3] {
    [settings.k as u8, (settings.strands != Strands::One).into(), letters as u8]
}

/// Whether a partition belongs to a part. Neighbours are alike in size, so they go to different parts.
fn belongs(partition: usize, part: u64, parts: u64) -> bool {
    partition as u64 % parts.max(1) == part
}

pub(super) fn export<const N: usize>(all: &Partitions<N>, part: u32, parts: u32) -> Result<Vec<u8>> {
    let mut partitions = all.all();
    partitions.retain(|partition| belongs(partition.value as usize, part.into(), parts.into()));
    let mut parcel = [MAGIC, &traits(all.settings, all.job.letters)].concat();
    [part, parts].into_iter().try_for_each(|number| varint::push(&mut parcel, number.into()))?;
    for (partition, blobs) in partitions.iter().zip(all.tally(&partitions, 0..100)?) {
        all.job.spool.read(&blobs, |bytes| {
            [partition.value, bytes.len() as u64]
                .into_iter()
                .try_for_each(|number| varint::push(&mut parcel, number))?;
            parcel.try_extend(bytes)
        })?;
    }
    let checksum = xxh3_64(&parcel);
    parcel.try_extend(&checksum.to_le_bytes()).map(|()| parcel)
}

/// The tallies that a builder has been given, by partition.
pub(super) struct Imports {
    tallies: Vec<Vec<Blob>>,
    /// How many parcels each partition belonged to.
    parcels: Vec<u64>,
}

impl Imports {
    pub fn new(k: usize) -> Self {
        Self {
            tallies: Vec::from_iter((0..shared_count(k)).map(|_| Vec::new())),
            parcels: vec![0; shared_count(k)],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parcels.iter().all(|&parcels| parcels == 0)
    }

    pub fn tallies(&self) -> &[Vec<Blob>] {
        &self.tallies
    }

    pub fn add(&mut self, parcel: &[u8], settings: Settings, job: &Job) -> Result<()> {
        let Some(rest) = parcel.strip_prefix(MAGIC) else {
            fail!(Corrupt, "this is no tally of libwheeler {}", env!("CARGO_PKG_VERSION"))
        };
        let whole = |(_, checksum): &(&[u8], &[u8; 8])| {
            xxh3_64(&parcel[..parcel.len() - 8]).to_le_bytes() == **checksum
        };
        let body = rest.split_last_chunk().filter(whole).and_then(|(body, _)| body.split_first_chunk::<3>());
        let Some((theirs, mut rest)) = body else {
            fail!(Corrupt, "the tally is cut or altered: its checksum does not match")
        };
        let ours = traits(settings, job.letters);
        if let Some(index) = (0..3).find(|&index| theirs[index] != ours[index]) {
            fail!(
                InvalidArgument,
                "the tally and the builder differ in {}",
                ["k", "strands", "letters"][index]
            );
        }
        let [part, parts] = [(); 2].map(|()| varint::take(&mut rest).unwrap_or(0));
        let mut blobs = Vec::new();
        while !rest.is_empty() {
            let (partition, len) =
                (varint::take(&mut rest).unwrap_or(0) as usize, varint::take(&mut rest).unwrap_or(u64::MAX));
            let Some(bytes) = rest.split_off(..len as usize).filter(|_| partition < self.tallies.len())
            else {
                fail!(Corrupt, "the tally is damaged: a piece of it is misplaced")
            };
            blobs.try_push((partition, job.spool.keep(memory::collect(bytes.iter().copied())?)?))?;
        }
        self.tallies.iter_mut().try_for_each(|tally| tally.make_room(blobs.len()))?;
        blobs.into_iter().for_each(|(partition, blob)| self.tallies[partition].push(blob));
        (0..self.parcels.len())
            .for_each(|partition| self.parcels[partition] += u64::from(belongs(partition, part, parts)));
        Ok(())
    }

    /// A graph needs all the parts of each builder that it has one of.
    pub fn check_complete(&self) -> Result<()> {
        let most = self.parcels.iter().copied().max().unwrap_or(0);
        if let Some(part) = self.parcels.iter().position(|&parcels| parcels < most) {
            fail!(InvalidArgument, "a tally is missing: part {part} was added fewer times than another");
        }
        Ok(())
    }
}
