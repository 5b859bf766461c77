//! Adds the optional annotations to a de Bruijn graph, or takes them away. One walk along its unitigs makes both.

use super::{
    Stage,
    job::{Job, JobOptions},
    sorter::{Item, Sorter},
};
use crate::{
    Annotations, Graph, Result, Strands, Unitig, UnitigOptions,
    annotations::{FirstLetters, MarksBuilder, Place, UnitigMarks},
    bits::BitBuffer,
    coordinates::{KmerId, OrientedId},
    error::fail,
    graph::nucleotide_number,
    kmers::{Paths, reverse_complement},
    store::{
        Tag,
        memory::{self, Grow},
    },
};
use bytes::Bytes;

/// Trades the marks' space against the steps from a k-mer to its place.
const SPACING: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    id: u64,
    place: u64,
}

impl Item for Mark {
    const BYTES: usize = 16;

    fn write(&self, bytes: &mut [u8]) {
        bytes.copy_from_slice([self.id, self.place].map(u64::to_ne_bytes).as_flattened());
    }

    fn parse(bytes: &[u8]) -> Self {
        let [id, place] = [0, 1].map(|index| u64::from_ne_bytes(bytes.as_chunks().0[index]));
        Self { id, place }
    }

    fn same_group(&self, other: &Self) -> bool {
        self.id == other.id
    }

    #[inline(always)]
    fn radix_key(&self, unused_bits: u32) -> u64 {
        self.id << unused_bits
    }
}

/// Takes the unitigs in order.
struct Marker<'a> {
    marks: Sorter<'a, Mark>,
    mark_count: u64,
    lens: Vec<u32>,
    /// The k-mers of the unitigs so far.
    places: u64,
}

impl Marker<'_> {
    /// Marks some of a unitig's k-mers, whose oriented ids are in the order of its letters.
    fn mark(&mut self, kmers: &[u64], is_palindrome: bool) -> Result<()> {
        let mut first = 0;
        for stretch in kmers.chunk_by(|one, other| one % 2 == other % 2) {
            let is_reversed = OrientedId(stretch[0]).is_reversed();
            // Edges lead against the unitig where it spells the reverse complement of what is stored.
            for distance in (0..stretch.len()).step_by(SPACING) {
                let index = first + if is_reversed { distance } else { stretch.len() - 1 - distance };
                let number = self.places + index as u64;
                let place = if is_palindrome {
                    Place::of_palindrome(number)
                } else {
                    Place::new(number, is_reversed, distance == 0)
                };
                self.marks.push(Mark { id: kmers[index] / 2, place: place.0 })?;
                self.mark_count += 1;
            }
            first += stretch.len();
        }
        Ok(())
    }

    fn end_unitig(&mut self, len: usize) -> Result<()> {
        let Ok(narrow) = u32::try_from(len) else {
            fail!(Unsupported, "unitig {} has {len} k-mers, but must have fewer than 2^32", self.lens.len())
        };
        self.places += len as u64;
        self.lens.try_push(narrow)
    }

    fn finish(mut self, graph: &Graph) -> Result<Bytes> {
        let largest = Place::of_palindrome(self.places.saturating_sub(1)).0;
        let mut marks = MarksBuilder::new(graph.edge_count(), self.mark_count, largest)?;
        let mut groups = self.marks.groups()?;
        while let Some(group) = groups.next()? {
            let Mark { id, place } = group.items[0];
            marks.push(graph.in_edge_of_kmer(KmerId(id))?.0, place);
        }
        UnitigMarks::encode(&marks.finish(SPACING as u32)?, &self.lens)
    }
}

/// Notes the first letters of the stored k-mers along a path.
fn note_first_letters(letters: &mut BitBuffer, sequence: &[u8], kmers: &[u64]) {
    let last_letters = &sequence[sequence.len() - kmers.len()..];
    for ((&oriented, &first), &last) in kmers.iter().zip(sequence).zip(last_letters) {
        let oriented = OrientedId(oriented);
        let letter =
            if oriented.is_reversed() { 3 - nucleotide_number(last) } else { nucleotide_number(first) };
        letters.put(2 * oriented.id().0, letter.into());
    }
}

impl Graph {
    /// In a graph of both strands, the k-mers of a unitig's reverse complement. They are in the order of the unitig's
    /// letters, and so count as reversed.
    fn opposite_kmers(&self, unitig: &Unitig) -> Result<Vec<u64>> {
        let mut ids = memory::filled(0, unitig.kmers.len())?;
        self.lookup_kmers(&memory::collect(reverse_complement(unitig.sequence))?, &mut ids)?;
        if ids.iter().any(|&id| id >= self.kmer_count()) {
            fail!(Corrupt, "the graph is damaged: it lacks the reverse complement of some k-mer");
        }
        memory::collect(ids.into_iter().rev().map(|id| KmerId(id).oriented(true).0))
    }

    /// The sections of some annotations.
    fn make_annotations(&self, wanted: Annotations, job: &Job) -> Result<Vec<(Tag, Bytes)>> {
        let count = self.kmer_count();
        let strands = self.kmer_strands()?;
        let mut letters = wanted
            .contains(Annotations::FIRST_LETTERS)
            .then(|| BitBuffer::zeros(2 * count, 0))
            .transpose()?;
        let mut marker = wanted.contains(Annotations::UNITIGS).then(|| Marker {
            marks: Sorter::new(job.sort_budget(), count.max(1).leading_zeros(), &job.spool),
            mark_count: 0,
            lens: Vec::new(),
            places: 0,
        });
        let paths = if marker.is_some() { Paths::Unitigs } else { Paths::Stored };
        let mut unitigs =
            job.paths_of(self, UnitigOptions::default().paths(paths).kmers(true), job.threads())?;
        let mut done = 0;
        loop {
            job.report(Stage::Encoding, done.min(count), count)?;
            let batch = unitigs.next_batch()?;
            if batch.len() == 0 {
                break;
            }
            for unitig in batch {
                let Unitig { sequence, kmers, .. } = unitig;
                let is_palindrome =
                    strands != Strands::One && reverse_complement(sequence).eq(sequence.iter().copied());
                let has_opposite = strands == Strands::Both && paths == Paths::Unitigs && !is_palindrome;
                let opposite = has_opposite.then(|| self.opposite_kmers(&unitig)).transpose()?;
                for kmers in [kmers, opposite.as_deref().unwrap_or_default()] {
                    letters.iter_mut().for_each(|letters| note_first_letters(letters, sequence, kmers));
                    marker.iter_mut().try_for_each(|marker| marker.mark(kmers, is_palindrome))?;
                    done += kmers.len() as u64;
                }
                marker.iter_mut().try_for_each(|marker| marker.end_unitig(kmers.len()))?;
            }
        }
        drop(unitigs);
        let mut sections = Vec::new();
        if let Some(letters) = letters {
            sections.push((Tag::FIRST_LETTERS, FirstLetters::encode(&letters)?));
        }
        if let Some(marker) = marker {
            sections.push((Tag::UNITIG_MARKS, marker.finish(self)?));
        }
        Ok(sections)
    }

    pub(super) fn annotate_in(&self, wanted: Annotations, job: &Job) -> Result<Self> {
        let present = self.annotations();
        if wanted == present {
            return Ok(self.clone());
        }
        self.verify()?;
        let missing = wanted.without(present);
        let added =
            if missing == Annotations::NONE { Vec::new() } else { self.make_annotations(missing, job)? };
        self.with_sections(&present.without(wanted).tags(), added)
    }

    /// The same de Bruijn graph, with the same ids, counts and colours, and just these annotations. It uses one thread
    /// per core. [`Annotations`] has an example.
    pub fn annotate(&self, annotations: Annotations) -> Result<Self> {
        self.annotate_with(annotations, JobOptions::default())
    }

    /// The same with a choice of threads, a memory limit, or reports. Their stage is [`Stage::Encoding`], and they
    /// count k-mers.
    pub fn annotate_with(&self, annotations: Annotations, options: JobOptions) -> Result<Self> {
        self.kmer_len()?;
        if annotations == self.annotations() {
            // A copy, since the result may outlive a buffer that this graph views.
            self.verify()?;
            return self.with_sections(&[], Vec::new());
        }
        self.annotate_in(annotations, &Job::with(self.letters(), options)?)
    }
}
