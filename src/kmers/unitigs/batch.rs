//! Unitigs that have been found, end to end.

use crate::{
    ABSENT, NO_SET, Result,
    coordinates::KmerId,
    store::memory::{self, Grow},
};
use std::ops::Range;

/// One unitig, borrowed from its [`Unitigs`](super::Unitigs), which has an example.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unitig<'a> {
    /// At least k capital letters. An isolated cycle ends with its first k - 1 again.
    pub sequence: &'a [u8],
    /// The id of the first k-mer.
    pub first_kmer: u64,
    /// The id of the last k-mer.
    pub last_kmer: u64,
    /// The oriented id of each k-mer, if they were asked for; else empty.
    pub kmers: &'a [u64],
    /// The counts of its k-mers added up; 0 if the graph has none.
    pub total_count: u64,
    /// If they were asked for: the unitigs that follow this one (`links[0]`) and its reverse complement
    /// (`links[1]`), by the letter that they add, A, C, G or T. Each is twice a unitig's number in the order
    /// of giving, plus one if its reverse complement is meant, or else [`ABSENT`]. A palindrome is named
    /// once, as it stands. [`successors`](Self::successors) gives it both ways.
    pub links: &'a [[u64; 4]; 2],
    /// The set that all its k-mers have, if unitigs were asked to end where that changes.
    pub colour_set: Option<u32>,
    /// A bit for each of the links that leads to a palindrome.
    palindromes: u8,
}

impl Unitig<'_> {
    /// The unitigs that follow this one or, if `is_reversed`, its reverse complement. They are named as in
    /// [`links`](Self::links), but a palindrome comes both ways: a walk that enters one end of it leaves by the other.
    pub fn successors(&self, is_reversed: bool) -> impl Iterator<Item = u64> + use<> {
        let side = usize::from(is_reversed);
        let palindromes = self.palindromes >> (4 * side);
        let links = (0..).zip(self.links[side]).filter(|&(_, link)| link != ABSENT);
        links.flat_map(move |(letter, link)| {
            [link, link ^ 1].into_iter().take(1 + usize::from(palindromes >> letter & 1))
        })
    }
}

/// The public fields alone.
impl std::fmt::Debug for Unitig<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Unitig")
            .field("sequence", &self.sequence)
            .field("first_kmer", &self.first_kmer)
            .field("last_kmer", &self.last_kmer)
            .field("kmers", &self.kmers)
            .field("total_count", &self.total_count)
            .field("links", &self.links)
            .field("colour_set", &self.colour_set)
            .finish()
    }
}

/// A path that is being walked, or a unitig before it joins a batch.
#[derive(Default)]
pub(super) struct Path {
    pub letters: Vec<u8>,
    pub kmers: Vec<u64>,
    pub ends: [KmerId; 2],
    pub total_count: u64,
    /// Whether a k-mer is known to enter its first vertex.
    pub is_entered: bool,
    pub colour_set: Option<u32>,
}

impl Path {
    /// Makes the letters of a cycle start with its k-mer at `start`.
    pub fn rotate_letters(&mut self, start: usize, k: usize) -> Result<()> {
        self.letters.try_grow(start)?;
        self.letters.extend_from_within(k - 1..k - 1 + start);
        self.letters.drain(..start);
        Ok(())
    }
}

#[derive(Debug)]
struct Record {
    /// Says where it comes in the batch.
    place: usize,
    letters: Range<usize>,
    first_of_kmers: usize,
    ends: [KmerId; 2],
    total_count: u64,
    is_entered: bool,
    /// Or [`NO_SET`].
    colour_set: u32,
}

#[derive(Debug, Default)]
pub(super) struct Batch {
    letters: Vec<u8>,
    kmers: Vec<u64>,
    records: Vec<Record>,
    /// Empty, or for each unitig.
    pub links: Vec<[[u64; 4]; 2]>,
    pub palindromes: Vec<u8>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn letter_count(&self) -> usize {
        self.letters.len()
    }

    pub fn bytes(&self) -> usize {
        self.letters.len() + size_of_val(&self.kmers[..]) + size_of_val(&self.records[..])
    }

    pub fn push(&mut self, place: usize, path: &Path) -> Result<()> {
        let (start, first_of_kmers) = (self.letters.len(), self.kmers.len());
        self.letters.try_extend(&path.letters)?;
        self.kmers.try_extend(&path.kmers)?;
        let letters = start..self.letters.len();
        let &Path { ends, total_count, is_entered, .. } = path;
        let colour_set = path.colour_set.unwrap_or(NO_SET);
        self.records.try_push(Record {
            place,
            letters,
            first_of_kmers,
            ends,
            total_count,
            is_entered,
            colour_set,
        })
    }

    /// By their places, and those of one place as they came.
    pub fn sort(&mut self) {
        self.records.sort_unstable_by_key(|record| (record.place, record.letters.start));
    }

    pub fn append(&mut self, later: Self) -> Result<()> {
        if self.records.is_empty() {
            *self = later;
            return Ok(());
        }
        let (letters, kmers) = (self.letters.len(), self.kmers.len());
        self.letters.try_extend(&later.letters)?;
        self.kmers.try_extend(&later.kmers)?;
        self.records.try_grow(later.len())?;
        self.records.extend(later.records.into_iter().map(|record| Record {
            letters: letters + record.letters.start..letters + record.letters.end,
            first_of_kmers: kmers + record.first_of_kmers,
            ..record
        }));
        memory::check_headroom(0)
    }

    pub fn is_entered(&self, index: usize) -> bool {
        self.records.get(index).is_some_and(|record| record.is_entered)
    }

    pub fn sequence(&self, index: usize) -> &[u8] {
        &self.letters[self.records[index].letters.clone()]
    }

    pub fn get(&self, index: usize, k: usize) -> Unitig<'_> {
        let (&Record { first_of_kmers, ends, total_count, colour_set, .. }, sequence) =
            (&self.records[index], self.sequence(index));
        Unitig {
            sequence,
            first_kmer: ends[0].0,
            last_kmer: ends[1].0,
            kmers: self
                .kmers
                .get(first_of_kmers..first_of_kmers + sequence.len() + 1 - k)
                .unwrap_or_default(),
            total_count,
            links: self.links.get(index).unwrap_or(&[[ABSENT; 4]; 2]),
            colour_set: (colour_set != NO_SET).then_some(colour_set),
            palindromes: self.palindromes.get(index).copied().unwrap_or(0),
        }
    }
}
