//! Tallies on their way between builders.
//!
//! Each is a header and the blobs of some partitions, each after its partition and its length, and
//! then a checksum. The header has the magic, the builder's traits, the part, the number of parts and, if the
//! magic says so, a fingerprint. Any colours are one more blob, of the partition [`COLOURS`].
//!
//! A change that an earlier release would misread, here or in the blobs, needs a new magic.

use super::fingerprint::Fingerprint;
use crate::construct::de_bruijn::{
    Settings,
    partition::partitions::{Partitions, shared_count},
};
use crate::{
    Error, Letters, Result,
    construct::{colours::Received, job::Job, spool::Blob, varint},
    error::fail,
    kmers::Strands,
    store::memory::{self, Grow},
};
use xxhash_rust::xxh3::xxh3_64;

const MAGIC: &[u8] = b"libwheeler tally, layout 2\n";
/// Of the tallies of release 1.1.0, and of whatever is added up from them.
const MAGIC_WITHOUT_FINGERPRINT: &[u8] = b"libwheeler tally 1.1.0\n";

/// Beyond all real partitions.
const COLOURS: usize = 64;

/// What the builders that exchange a tally must agree on.
fn traits(settings: Settings, letters: Letters) -> [u8; 3] {
    [settings.k as u8, (settings.strands != Strands::One).into(), letters as u8]
}

/// One of the shares into which the partitions are distributed.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub number: u64,
    pub among: u64,
}

impl Part {
    pub const WHOLE: Self = Self { number: 0, among: 1 };

    /// Neighbours are alike in size, so they go to different parts.
    pub fn has(self, partition: usize) -> bool {
        partition as u64 % self.among.max(1) == self.number
    }
}

pub(in crate::construct) fn misfit() -> Error {
    let cause = "the tallies do not fit together: their parts differ in input or in minimum count or maximum count, or in how colours were given";
    Error::InvalidArgument(cause.into())
}

/// `input` is the fingerprint of all the text and tallies, if that is known.
pub(in crate::construct) fn export<const N: usize>(
    all: &Partitions<N>,
    part: Part,
    input: Option<Fingerprint>,
    colours: Option<Vec<u8>>,
) -> Result<Vec<u8>> {
    let mut partitions = all.all();
    partitions.retain(|partition| part.has(partition.value as usize));
    let magic = if input.is_some() { MAGIC } else { MAGIC_WITHOUT_FINGERPRINT };
    let mut tally = [magic, &traits(all.settings, all.job.letters)].concat();
    varint::push(&mut tally, part.number)?;
    varint::push(&mut tally, part.among)?;
    if let Some(input) = input {
        tally.try_extend(&input.after_bounds(all.settings).0.to_le_bytes())?;
    }
    for (partition, blobs) in partitions.iter().zip(all.tally(&partitions, 0..100)?) {
        all.job.spool.read(&blobs, |bytes| {
            varint::push(&mut tally, partition.value)?;
            varint::push_string(&mut tally, bytes)
        })?;
    }
    if let Some(colours) = colours {
        varint::push(&mut tally, COLOURS as u64)?;
        varint::push_string(&mut tally, &colours)?;
    }
    let checksum = xxh3_64(&tally);
    tally.try_extend(&checksum.to_le_bytes()).map(|()| tally)
}

struct Header {
    traits: [u8; 3],
    part: Part,
    fingerprint: Option<Fingerprint>,
}

impl Header {
    /// Checks a tally, and gives its header and its blobs.
    fn open(tally: &[u8]) -> Result<(Self, &[u8])> {
        let mut magics = [MAGIC, MAGIC_WITHOUT_FINGERPRINT].into_iter();
        let Some(magic) = magics.find(|magic| tally.starts_with(magic)) else {
            fail!(Corrupt, "this is no tally of libwheeler {}", env!("CARGO_PKG_VERSION"))
        };
        let parse = || {
            let (checked, checksum) = tally.split_last_chunk()?;
            if xxh3_64(checked) != u64::from_le_bytes(*checksum) {
                return None;
            }
            let (&traits, mut rest) = checked.strip_prefix(magic)?.split_first_chunk()?;
            let number = varint::take(&mut rest)?;
            let among = varint::take(&mut rest)?;
            let mut fingerprint = None;
            if magic == MAGIC {
                let bytes = rest.split_off(..8)?.first_chunk()?;
                fingerprint = Some(Fingerprint(u64::from_le_bytes(*bytes)));
            }
            Some((Self { traits, part: Part { number, among }, fingerprint }, rest))
        };
        let Some(opened) = parse() else {
            fail!(Corrupt, "the tally is cut or altered: its checksum does not match")
        };
        Ok(opened)
    }
}

/// A tally that suits a builder.
pub(crate) struct Tally<'a> {
    header: Header,
    /// Its blobs, each with its partition.
    pub(in crate::construct) pieces: Vec<(usize, &'a [u8])>,
    pub(in crate::construct) colours: Option<Received<'a>>,
}

impl<'a> Tally<'a> {
    pub(in crate::construct) fn parse(bytes: &'a [u8], settings: Settings, letters: Letters) -> Result<Self> {
        let (header, mut rest) = Header::open(bytes)?;
        let ours = traits(settings, letters);
        if let Some(index) = (0..3).find(|&index| header.traits[index] != ours[index]) {
            fail!(
                InvalidArgument,
                "the tally and the builder differ in {}",
                ["k", "strands", "letters"][index]
            );
        }
        let has = |partition: usize| partition < shared_count(settings.k) && header.part.has(partition);
        let mut pieces = Vec::new();
        let mut colours = None;
        while !rest.is_empty() {
            let partition = varint::take(&mut rest).unwrap_or(0) as usize;
            match varint::take_string(&mut rest) {
                Some(bytes) if partition == COLOURS => {
                    colours = Some(Received::parse(bytes, settings.k, has)?)
                }
                Some(bytes) if has(partition) => pieces.try_push((partition, bytes))?,
                _ => fail!(Corrupt, "the tally is damaged: a piece of it is misplaced"),
            }
        }
        Ok(Self { header, pieces, colours })
    }
}

/// Hands on each k-mer that leaves a vertex in one blob of a tally, as numbers from 0 to 3.
pub(in crate::construct) fn each_kmer<const N: usize>(
    settings: Settings,
    partition: usize,
    bytes: &[u8],
    job: &Job,
    visit: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let k = settings.k;
    let mut tallies = Imports::new(k).tallies;
    tallies[partition].push(Blob::Memory(memory::collect(bytes.iter().copied())?));
    let partitions = Partitions::<N>::new(settings, &[], &tallies, job);
    let partition = partitions.all()[partition];
    let mut kmer = vec![0; k];
    partitions.read_tallies(partition, |key, [_, leaving]| {
        partitions.spell(partition, &key, &mut kmer[..k - 1]);
        for (letter, _) in (0..).zip(leaving).filter(|&(_, &count)| count > 0) {
            kmer[k - 1] = letter;
            visit(&kmer)?;
        }
        Ok(())
    })
}

/// Where a partition's tallies came from.
#[derive(Clone, Copy)]
struct Origin {
    tallies: u64,
    /// `None` if one of them had none.
    fingerprint: Option<Fingerprint>,
}

/// The tallies that a builder has been given, by partition.
pub(in crate::construct) struct Imports {
    tallies: Vec<Vec<Blob>>,
    origins: Vec<Origin>,
    /// The number of parts that the latest tally was one of.
    parts: Option<u64>,
}

impl Imports {
    pub fn new(k: usize) -> Self {
        let nothing = Origin { tallies: 0, fingerprint: Some(Fingerprint::default()) };
        Self {
            tallies: Vec::from_iter((0..shared_count(k)).map(|_| Vec::new())),
            origins: vec![nothing; shared_count(k)],
            parts: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_none()
    }

    pub fn tallies(&self) -> &[Vec<Blob>] {
        &self.tallies
    }

    /// A failure changes nothing. `colour_hash` joins the fingerprint, if the tally is given a colour.
    pub fn add(&mut self, tally: &Tally, colour_hash: u64, job: &Job) -> Result<()> {
        let header = &tally.header;
        let fingerprint = header.fingerprint.map(|own| own.coloured(colour_hash));
        let mut blobs = Vec::new();
        for &(partition, bytes) in &tally.pieces {
            blobs.try_push((partition, job.spool.keep(memory::collect(bytes.iter().copied())?)?))?;
        }
        self.tallies.iter_mut().try_for_each(|tally| tally.try_grow(blobs.len()))?;
        blobs.into_iter().for_each(|(partition, blob)| self.tallies[partition].push(blob));
        for (partition, origin) in self.origins.iter_mut().enumerate() {
            if header.part.has(partition) {
                origin.tallies += 1;
                origin.fingerprint = origin.fingerprint.zip(fingerprint).map(|(sum, more)| sum.plus(more));
            }
        }
        self.parts = Some(header.part.among.max(1));
        Ok(())
    }

    /// The fingerprint that the partitions of `part` share, or `None` if some have none. Fails unless each has
    /// come from the same input, and from as many builders as any other partition.
    pub fn fingerprint(&self, part: Part) -> Result<Option<Fingerprint>> {
        let Some(parts) = self.parts else { return Ok(Some(Fingerprint::default())) };
        let max = self.origins.iter().map(|origin| origin.tallies).fold(1, u64::max);
        let mut shared = None;
        let mut is_known = true;
        for (partition, origin) in self.origins.iter().enumerate().filter(|&(at, _)| part.has(at)) {
            if origin.tallies < max {
                let missing = partition as u64 % parts;
                fail!(
                    InvalidArgument,
                    "a tally is missing: part {missing} was added fewer times than another"
                );
            }
            match origin.fingerprint {
                Some(own) if *shared.get_or_insert(own) != own => return Err(misfit()),
                Some(_) => {}
                None => is_known = false,
            }
        }
        Ok(is_known.then(|| shared.unwrap_or_default()))
    }
}
