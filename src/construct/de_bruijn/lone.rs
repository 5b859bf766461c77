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
    bits::{cpu, pack_eight_letters, pack_letters, reverse_pairs},
    construct::{
        spool::{Blob, BlobWriter, Spool},
        varint,
    },
    graph::MAX_K,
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

/// A k-mer of at least [`MIN_K`] letters at two bits each, the first lowest. The bits after them are 0.
///
/// It is filled in place, since moving one that has just been written stalls the processor.
pub(super) struct PackedKmer {
    words: [u64; MAX_K.div_ceil(32) as usize + 1],
    k: usize,
}

impl PackedKmer {
    #[inline(always)]
    pub fn new(k: usize) -> Self {
        Self { words: Default::default(), k }
    }

    pub fn of_numbers(numbers: &[u8]) -> Self {
        let mut kmer = Self::new(numbers.len());
        kmer.words.iter_mut().zip(numbers.chunks(32)).for_each(|(word, piece)| *word = pack_letters(piece));
        kmer
    }

    /// Takes k letters, eight at a time. False unless each is A, C, G or T, in either case.
    #[inline(always)]
    pub fn set_letters(&mut self, letters: &[u8]) -> bool {
        const EACH: u64 = 0x0101_0101_0101_0101;
        let mut misses = 0;
        let mut pack = |eight: &[u8; 8]| {
            let capitals = u64::from_le_bytes(*eight) & (0xdf * EACH);
            let numbers = (capitals >> 1 ^ capitals >> 2) & (3 * EACH);
            let [low, high] = [numbers & EACH, numbers >> 1 & EACH];
            // This spells the numbers again: C, G and T are 2, 6 and 19 after A.
            misses |= capitals ^ (u64::from(b'A') * EACH + 2 * low + 6 * high + 11 * (low & high));
            pack_eight_letters(numbers)
        };
        let Some(last_eight) = letters.last_chunk().map(&mut pack) else { return false };
        for (word, piece) in self.words.iter_mut().zip(letters.chunks(32)) {
            let (eights, rest) = piece.as_chunks();
            let tail = last_eight >> (16 - 2 * rest.len());
            *word = eights.iter().rev().fold(tail, |later, eight| later << 16 | pack(eight));
        }
        misses == 0
    }

    /// The 32 letters from `start` on.
    #[inline(always)]
    fn letters_from(&self, start: usize) -> u64 {
        let pair = u128::from(self.words[start / 32 + 1]) << 64 | u128::from(self.words[start / 32]);
        (pair >> (start % 32 * 2)) as u64
    }

    #[inline(always)]
    pub fn set_reverse_complement(&mut self, other: &Self) {
        for (word, end) in self.words.iter_mut().zip((1..=self.k).rev().step_by(32)) {
            let len = end.min(32);
            *word = reverse_pairs(!other.letters_from(end - len)) >> (64 - 2 * len);
        }
    }
}

#[derive(Default)]
pub(super) struct LoneKmers {
    /// Empty until there is a k-mer.
    writers: Vec<BlobWriter>,
    closed: Vec<Vec<Blob>>,
}

impl LoneKmers {
    #[inline(always)]
    pub fn push(&mut self, kmer: &PackedKmer, weight: u32, spool: &Spool) -> Result<()> {
        if self.writers.is_empty() {
            self.open(spool)?;
        }
        let kept = kmer.k - BUCKET_LETTERS;
        let bytes = self.writers[kmer.letters_from(kept) as usize].record(spool)?;
        let end = bytes.len() + kept.div_ceil(4);
        // The processor does not follow so many streams by itself.
        cpu::prefetch(bytes.as_ptr().wrapping_add(end + 64));
        bytes.try_grow(8 * kept.div_ceil(32))?;
        kmer.words[..kept.div_ceil(32)].iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
        bytes.truncate(end);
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
            let left = |key: Key<N>| key.with_edges(NO_EDGE, letter);
            self.read_bucket(usize::from(letter) << 6 | last_three, partition, &mask, left, visit)?;
            // It enters that of all but the first, whose key ends in the bucket's first letter.
            let key_end = Key::with_one_letter(letters - 1, letter);
            let entered = |key: Key<N>| key.without_first_letter(key_end).with_edges(key.letter(0), NO_EDGE);
            self.read_bucket(last_three << 2 | usize::from(letter), partition, &mask, entered, visit)?;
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
