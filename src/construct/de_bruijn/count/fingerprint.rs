//! A hash of all that a tally was made from, by which parts that belong together know each other.
//!
//! It adds up a hash of each occurrence of each k-mer, in whichever part. So it does not depend on the order of
//! the input, or on how builders shared it. A minimum or maximum count scrambles the sum, since what it leaves of two
//! inputs is not what it leaves of each.

use crate::construct::de_bruijn::{
    Settings,
    lone::{self, Buckets},
    partition::partitions::{Partitions, key_letters, present},
    text::Chunk,
};
use crate::{
    Result,
    bits::{ones, reverse_pairs},
    construct::{Stage, job::Job, spool::Blob},
    kmers::Strands,
    parallel,
};

/// Of the rolling hash. Any odd number with mixed bits would do.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::construct) struct Fingerprint(pub u64);

impl Fingerprint {
    pub fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    /// Of the same input under a colour, or under none for a hash of 0.
    pub fn coloured(self, colour_hash: u64) -> Self {
        Self(self.0.wrapping_mul(colour_hash | 1))
    }

    pub fn after_bounds(self, settings: Settings) -> Self {
        let max_count = if settings.max_count == u64::MAX { 0 } else { settings.max_count };
        let bounds = max_count << 32 | settings.min_count;
        if settings.drops_kmers() { Self(scramble(scramble(self.0) ^ bounds)) } else { self }
    }

    fn of_chunk(chunk: Chunk, k: usize) -> Self {
        let oldest_place = BASE.wrapping_pow(k as u32);
        let mut window = 0u64;
        let mut sum = 0u64;
        for position in chunk.positions() {
            let leaving = oldest_place.wrapping_mul(chunk.letter(position - k).into());
            window = window.wrapping_mul(BASE).wrapping_add(chunk.letter(position).into());
            window = window.wrapping_sub(leaving);
            if chunk.edge_ends_at(position) {
                sum = sum.wrapping_add(scramble(window).wrapping_mul(chunk.weight(position)));
            }
        }
        Self(sum)
    }

    /// The same for a blob of lone k-mers.
    fn of_lone(bytes: &[u8], bucket: usize, k: usize) -> Self {
        let mut sum = 0u64;
        lone::spell_each(bytes, bucket, k, |kmer, weight| {
            let window = kmer
                .iter()
                .fold(0u64, |window, &letter| window.wrapping_mul(BASE).wrapping_add(letter.into()));
            sum = sum.wrapping_add(scramble(window).wrapping_mul(weight));
        });
        Self(sum)
    }
}

/// A step of SplitMix64.
fn scramble(number: u64) -> u64 {
    let number = number.wrapping_add(BASE);
    let number = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ number >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ number >> 31
}

/// The fingerprint of a text that grows. Only a builder that makes tallies pays for it, and only once.
#[derive(Default)]
pub(in crate::construct) struct TextFingerprint {
    /// How many chunks, and how many blobs of each bucket, are in the sum.
    chunks: usize,
    lone_blobs: Vec<usize>,
    sum: Fingerprint,
}

impl TextFingerprint {
    pub fn update(&mut self, text: &[Blob], lone: &Buckets, k: usize, job: &Job) -> Result<Fingerprint> {
        let fresh = &text[self.chunks..];
        let each = parallel::map(job.threads(), fresh.len(), &|index| {
            job.report(Stage::Sorting, 0, 0)?;
            job.spool.with(&fresh[index], |bytes| Ok(Fingerprint::of_chunk(Chunk::new(bytes), k)))
        })?;
        self.lone_blobs.resize(lone.len(), 0);
        let of_buckets = parallel::map(job.threads(), lone.len(), &|bucket| {
            job.report(Stage::Sorting, 0, 0)?;
            let mut sum = Fingerprint::default();
            job.spool.read(&lone[bucket][self.lone_blobs[bucket]..], |bytes| {
                sum = sum.plus(Fingerprint::of_lone(bytes, bucket, k));
                Ok(())
            })?;
            Ok(sum)
        })?;
        self.sum = each.into_iter().chain(of_buckets).fold(self.sum, Fingerprint::plus);
        self.chunks = text.len();
        self.lone_blobs = lone.iter().map(Vec::len).collect();
        Ok(self.sum)
    }
}

impl<const N: usize> Partitions<'_, N> {
    /// Whether the tallies count each k-mer as often at the vertex that it leaves as at the one that it enters. If they
    /// `are_added_up` and there are two strands, each k-mer's reverse complement must be there too. Building relies on that.
    ///
    /// Before they are added up, this is all that tallies without a fingerprint can show: it misses a k-mer with both ends
    /// in one part. A k-mer is hashed by its *fold*, in which letters 32 apart share bits.
    pub fn make_a_graph(&self, are_added_up: bool) -> Result<bool> {
        let counted = |fold: u64, count: u64| match are_added_up {
            true => scramble(scramble(fold) ^ count),
            false => scramble(fold).wrapping_mul(count),
        };
        let k = self.settings.k;
        let placed = |letter: u8, index: usize| u64::from(letter).rotate_left(2 * index as u32);
        let complement = (0..k).fold(0, |fold, index| fold ^ placed(3, index));
        let opposite = |fold: u64| reverse_pairs(fold).rotate_left(2 * k as u32) ^ complement;
        let partitions = self.all();
        let each = parallel::map(self.job.threads(), partitions.len(), &|index| {
            if !are_added_up {
                self.job.report(Stage::Sorting, 0, 0)?;
            }
            let partition = partitions[index];
            let implied =
                (0..k - 1 - key_letters(k)).map(|back| placed(partition.letter(back), k - 2 - back));
            let implied = implied.fold(0, |fold, letter| fold ^ letter);
            let mut ends = 0u64;
            let mut strands = 0u64;
            self.read_tallies(partition, |key, [ins, outs]| {
                let vertex = key.fold() ^ implied;
                for letter in ones(present(*ins).into()) {
                    ends = ends.wrapping_sub(counted(vertex.rotate_left(2) ^ letter as u64, ins[letter]));
                }
                for letter in ones(present(*outs).into()) {
                    let kmer = vertex ^ placed(letter as u8, k - 1);
                    ends = ends.wrapping_add(counted(kmer, outs[letter]));
                    strands = strands.wrapping_add(scramble(kmer)).wrapping_sub(scramble(opposite(kmer)));
                }
                Ok(())
            })?;
            Ok([ends, strands])
        })?;
        let [ends, strands] =
            [0, 1].map(|which| each.iter().fold(0u64, |sum, own| sum.wrapping_add(own[which])));
        Ok(ends == 0 && (strands == 0 || !are_added_up || self.settings.strands == Strands::One))
    }
}
