//! K-mers that come one at a time, as the rows of a table do.
//!
//! In the [text](super::text), each would take k letters, which every partition would scan. Here they are dealt into
//! buckets by their last four letters. Those tell the partition of both of a k-mer's vertices, so a partition reads
//! eight of the 256 buckets. A record is the other letters, four to a byte, and the weight as a varint.

use super::partition::{
    key::{Key, NO_EDGE},
    partitions::{Partitions, key_letters},
    scan::{KEYS, Partition},
};
use crate::{
    Result,
    bits::{append_packed, pack_letters},
    construct::{
        spool::{Blob, BlobWriter, Spool},
        varint,
    },
    store::memory::{self, Grow},
};

/// With a smaller k, a key lacks the four letters that choose the strand to count, and a table is tiny anyway.
pub(super) const MIN_K: usize = 8;
const BUCKET_LETTERS: usize = 4;
const BUCKETS: usize = 1 << (2 * BUCKET_LETTERS);
/// Larger blobs would leave more room unused in the open ones.
const MAX_BLOB_BYTES: u64 = 16 << 10;

/// For each bucket, or for none.
pub(in crate::construct) type Buckets = [Vec<Blob>];

#[derive(Default)]
pub(super) struct LoneKmers {
    /// Empty until there is a k-mer.
    writers: Vec<BlobWriter>,
    closed: Vec<Vec<Blob>>,
}

impl LoneKmers {
    /// Takes at least [`MIN_K`] numbers from 0 to 3.
    #[inline]
    pub fn push(&mut self, kmer: &[u8], weight: u32, spool: &Spool) -> Result<()> {
        if self.writers.is_empty() {
            self.open(spool)?;
        }
        let (first, last) = kmer.split_at(kmer.len() - BUCKET_LETTERS);
        let bytes = self.writers[pack_letters(last) as usize].record(spool)?;
        append_packed(first, bytes)?;
        varint::push(bytes, weight.into())
    }

    #[cold]
    fn open(&mut self, spool: &Spool) -> Result<()> {
        let share = spool.memory_limit.map_or(u64::MAX, |limit| limit / 8 / BUCKETS as u64);
        let writer = |_| BlobWriter::of_at_most(share.min(MAX_BLOB_BYTES) as usize);
        self.closed = memory::collect((0..BUCKETS).map(|_| Vec::new()))?;
        self.writers = memory::collect((0..BUCKETS).map(writer))?;
        Ok(())
    }

    pub fn append(&mut self, other: Self, spool: &Spool) -> Result<()> {
        if self.writers.is_empty() {
            *self = other;
            return Ok(());
        }
        self.closed.iter_mut().zip(other.finish(spool)?).try_for_each(|(own, more)| own.try_append(more))
    }

    /// All that has been written so far. Later blobs come after these.
    pub fn buckets(&mut self, spool: &Spool) -> Result<&Buckets> {
        for (closed, writer) in self.closed.iter_mut().zip(&mut self.writers) {
            closed.try_append(writer.take_blobs(spool)?)?;
        }
        Ok(&self.closed)
    }

    pub fn finish(mut self, spool: &Spool) -> Result<Vec<Vec<Blob>>> {
        self.buckets(spool)?;
        Ok(self.closed)
    }
}

/// For each record of a blob: the bytes from its start on, and its weight.
#[inline(always)]
fn records(mut bytes: &[u8], k: usize) -> impl Iterator<Item = (&[u8], u64)> {
    let len = (k - BUCKET_LETTERS).div_ceil(4);
    std::iter::from_fn(move || {
        let start = bytes;
        bytes = bytes.get(len..)?;
        Some((start, varint::take(&mut bytes)?))
    })
}

/// Calls `visit` with the letters and the weight of each k-mer in a blob of a bucket.
pub(super) fn spell_each(bytes: &[u8], bucket: usize, k: usize, mut visit: impl FnMut(&[u8], u64)) {
    let mut kmer = vec![0; k];
    let (_, last) = kmer.split_at_mut(k - BUCKET_LETTERS);
    last.iter_mut().zip(0..).for_each(|(letter, index)| *letter = (bucket >> (2 * index)) as u8 & 3);
    for (packed, weight) in records(bytes, k) {
        for (index, letter) in kmer[..k - BUCKET_LETTERS].iter_mut().enumerate() {
            *letter = packed[index / 4] >> (index % 4 * 2) & 3;
        }
        visit(&kmer, weight);
    }
}

/// Takes some keys, and the weight of each.
type Visit<'a, const N: usize> = &'a mut dyn FnMut(&[Key<N>], &[u64]) -> Result<()>;

impl<const N: usize> Partitions<'_, N> {
    /// Calls `visit` with the occurrences of the partition's vertices in the lone k-mers, some at a time.
    pub(super) fn lone_occurrences(&self, partition: Partition, visit: Visit<N>) -> Result<()> {
        if self.lone.is_empty() {
            return Ok(());
        }
        let letters = key_letters(self.settings.k);
        let mask = Key::mask(0, letters);
        let last_three = (partition.value >> (2 * (partition.letters - 3))) as usize;
        for letter in 0..4 {
            // A k-mer leaves the vertex of all its letters but the last. The key has just those of the record.
            let leaving = |key: Key<N>| key.with_edges(NO_EDGE, letter);
            self.read_bucket(usize::from(letter) << 6 | last_three, partition, &mask, leaving, visit)?;
            // It enters that of all but the first, whose key ends in the bucket's first letter.
            let key_end = Key::with_one_letter(letters - 1, letter);
            let entering = |key: Key<N>| key.without_first_letter(key_end).with_edges(key.letter(0), NO_EDGE);
            self.read_bucket(last_three << 2 | usize::from(letter), partition, &mask, entering, visit)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn read_bucket(
        &self,
        bucket: usize,
        partition: Partition,
        mask: &Key<N>,
        vertex_of: impl Fn(Key<N>) -> Key<N>,
        visit: Visit<N>,
    ) -> Result<()> {
        let k = self.settings.k;
        let is_inside =
            |key: &Key<N>| partition.letters == 3 || key.letter(key_letters(k) - 1) == partition.letter(3);
        let mut keys = [Key([0; N]); KEYS];
        let mut weights = [0; KEYS];
        self.job.spool.read(&self.lone[bucket], |bytes| {
            let mut count = 0;
            for (packed, weight) in records(bytes, k) {
                keys[count] = vertex_of(Key::unpack(packed, mask));
                weights[count] = weight;
                count += usize::from(is_inside(&keys[count]));
                if count == KEYS {
                    visit(&keys, &weights)?;
                    count = 0;
                }
            }
            visit(&keys[..count], &weights[..count])
        })
    }
}
