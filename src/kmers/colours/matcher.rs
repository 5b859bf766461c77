//! The colours that hold enough of a sequence's k-mers.
//!
//! A sequence meets few distinct sets. Each adds its number of k-mers where one of its runs starts, and takes it away
//! where that ends. So the work is those runs and the answer, whatever the number of colours.

use super::{super::ids::check_fraction, segments::Segments};
use crate::{
    Graph, Result,
    annotations::{BLOCK, Run, Sets},
    bits::cpu::on_cpu,
    graph::check_offsets,
    store::memory::{self, Grow},
};

/// About so many letters are looked up at a time, whose answers stay in the second-level cache.
const LETTERS: u64 = 1 << 15;
/// Changes are sorted unless there is one for so many colours. Then going through all colours is quicker.
const COLOURS_PER_CHANGE: usize = 16;

/// What a [`ColourMatcher`], which has an example, has found. Sequence `s` has the entries `starts[s]..starts[s + 1]` of `colours` and `held`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColourMatches {
    /// For each sequence, its number of k-mers: the windows without a letter such as N.
    pub kmers: Vec<u64>,
    /// One more than there are sequences.
    pub starts: Vec<u64>,
    /// In rising order for each sequence.
    pub colours: Vec<u32>,
    /// How many of the sequence's k-mers each of those holds. One that occurs twice counts twice.
    pub held: Vec<u64>,
}

impl ColourMatches {
    /// The colours of the sequence with this index, each with how many of its k-mers it holds.
    ///
    /// # Panics
    /// If there is no such sequence.
    pub fn of_sequence(&self, index: usize) -> impl ExactSizeIterator<Item = (u32, u64)> {
        let entries = self.starts[index] as usize..self.starts[index + 1] as usize;
        entries.map(|entry| (self.colours[entry], self.held[entry]))
    }
}

/// Finds the colours of sequences. It keeps its memory from one call to the next, so each thread needs its own.
///
/// ```
/// use wheeler::{Builder, Encoding};
///
/// let mut builder = Builder::canonical(5)?;
/// for (name, genome) in [("mother", "GATTACA"), ("father", "CCTGTAA")] {
///     builder.set_colour(name)?;
///     builder.add(genome.as_bytes())?;
/// }
/// let mut matcher = builder.finish(Encoding::Auto)?.colour_matcher()?;
/// let found = matcher.run(b"ATTACAGG", &[0, 8], 0.6)?;
/// assert_eq!((found.kmers[0], &found.colours[..], &found.held[..]), (4, &[1][..], &[3][..]));
/// # Ok::<(), wheeler::Error>(())
/// ```
pub struct ColourMatcher {
    graph: Graph,
    found: ColourMatches,
    segments: Segments,
    /// Sets of the current sequence, each with some of its k-mers.
    met: Vec<(u32, u64)>,
    /// What is added to the number of k-mers held from a place on, as a list and by place.
    changes: Vec<(u32, u64)>,
    changes_by_place: Vec<u64>,
    /// The places that hold enough, with how many.
    enough: Vec<(Run, u64)>,
    held_in_block: Box<[u64; BLOCK]>,
}

impl Graph {
    /// For a graph with colours.
    pub fn colour_matcher(&self) -> Result<ColourMatcher> {
        self.colours()?;
        Ok(ColourMatcher {
            graph: self.clone(),
            found: ColourMatches::default(),
            segments: Segments::default(),
            met: Vec::new(),
            changes: Vec::new(),
            changes_by_place: Vec::new(),
            enough: Vec::new(),
            held_in_block: Box::new([0; BLOCK]),
        })
    }
}

/// Leaves each key once, in order, with its values added up.
fn add_up(pairs: &mut Vec<(u32, u64)>) {
    pairs.sort_unstable_by_key(|&(key, _)| key);
    pairs.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 = first.1.wrapping_add(later.1);
        }
        later.0 == first.0
    });
}

#[inline(always)]
fn add(by_place: &mut [u64], place: u32, change: u64) {
    by_place[place as usize] = by_place[place as usize].wrapping_add(change);
}

/// Where there are many colours, nearly all of a matcher's time goes here.
fn add_sets(sets: &Sets, met: &[(u32, u64)], by_place: &mut [u64]) {
    on_cpu!(|_cpu| for &(set, count) in met {
        for run in sets.runs(set) {
            add(by_place, run.start, count);
            add(by_place, run.end, count.wrapping_neg());
        }
    });
}

impl ColourMatcher {
    /// For each sequence, the colours that hold at least `min_fraction` of its k-mers, and at least one. `offsets` is as
    /// for [`Graph::lookup_kmers_batch`].
    pub fn run(&mut self, sequences: &[u8], offsets: &[u64], min_fraction: f64) -> Result<&ColourMatches> {
        check_fraction(min_fraction)?;
        check_offsets(offsets, sequences.len())?;
        self.found.kmers.clear();
        self.found.starts.clear();
        self.found.colours.clear();
        self.found.held.clear();
        self.found.starts.try_push(0)?;
        self.met.clear();
        let mut rest = offsets;
        while let [start, end, ..] = *rest {
            let short = rest.partition_point(|&offset| offset - start <= LETTERS) - 1;
            match short {
                0 => self.match_long(&sequences[start as usize..end as usize], min_fraction)?,
                _ => self.match_short(sequences, &rest[..=short], min_fraction)?,
            }
            rest = &rest[short.max(1)..];
        }
        Ok(&self.found)
    }

    fn match_short(&mut self, sequences: &[u8], offsets: &[u64], min_fraction: f64) -> Result<()> {
        self.segments.find(&self.graph, sequences, offsets)?;
        for (index, pair) in offsets.windows(2).enumerate() {
            self.segments.take(index, &mut self.met)?;
            self.answer(&sequences[pair[0] as usize..pair[1] as usize], min_fraction)?;
        }
        Ok(())
    }

    fn match_long(&mut self, sequence: &[u8], min_fraction: f64) -> Result<()> {
        let shared = self.graph.kmer_len()? as u64 - 1;
        let len = sequence.len() as u64;
        let mut distinct = 0;
        for start in (0..len - shared).step_by(LETTERS as usize) {
            self.segments.find(&self.graph, sequence, &[start, len.min(start + LETTERS + shared)])?;
            self.segments.take(0, &mut self.met)?;
            if self.met.len() > 2 * distinct {
                add_up(&mut self.met);
                distinct = self.met.len();
            }
        }
        self.answer(sequence, min_fraction)
    }

    /// Uses up the sets that a sequence has met.
    fn answer(&mut self, sequence: &[u8], min_fraction: f64) -> Result<()> {
        let kmers = self.graph.letters().count_kmers(sequence, self.graph.kmer_len()?);
        // A product could round the other way, as 0.07 * 100 does.
        let is_enough = |held: u64| held > 0 && held as f64 / kmers as f64 >= min_fraction;
        if is_enough(self.met.iter().map(|&(_, count)| count).sum()) {
            self.list_changes()?;
            self.enough.clear();
            let mut held = 0u64;
            for pair in self.changes.windows(2) {
                held = held.wrapping_add(pair[0].1);
                if is_enough(held) {
                    self.enough.try_push((pair[0].0..pair[1].0, held))?;
                }
            }
            let found = &mut self.found;
            self.graph.colours()?.sets.each_colour(
                self.enough.iter().cloned(),
                &mut self.held_in_block,
                |colour, held| {
                    found.colours.try_push(colour)?;
                    found.held.try_push(held)
                },
            )?;
        }
        self.met.clear();
        self.found.kmers.try_push(kmers)?;
        self.found.starts.try_push(self.found.colours.len() as u64)
    }

    /// Fills `changes` in the order of their places.
    fn list_changes(&mut self) -> Result<()> {
        let colours = self.graph.colours()?;
        let places = colours.names.count() as usize + 1;
        add_up(&mut self.met);
        self.met.iter().for_each(|&(set, _)| colours.sets.prefetch(set));
        self.changes.clear();
        let mut met = self.met.iter();
        while self.changes.len() * COLOURS_PER_CHANGE < places || self.met.len() == 1 {
            let Some(&(set, count)) = met.next() else {
                add_up(&mut self.changes);
                return Ok(());
            };
            for run in colours.sets.runs(set) {
                self.changes.try_extend(&[(run.start, count), (run.end, count.wrapping_neg())])?;
            }
        }
        // It holds zeros between calls, so room for the changes is made first.
        self.changes.try_grow(places)?;
        memory::resize(&mut self.changes_by_place, places, 0)?;
        let by_place = &mut self.changes_by_place[..];
        for (place, change) in self.changes.drain(..) {
            add(by_place, place, change);
        }
        add_sets(&colours.sets, met.as_slice(), by_place);
        let each = (0..).zip(by_place.iter_mut().map(std::mem::take));
        self.changes.extend(each.filter(|&(_, change)| change != 0));
        Ok(())
    }
}

impl std::fmt::Debug for ColourMatcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ColourMatcher").finish_non_exhaustive()
    }
}
