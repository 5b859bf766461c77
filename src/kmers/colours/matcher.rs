//! The colours that hold enough of a sequence's k-mers.

use super::{
    super::ids::{check_fraction, fraction_of},
    holdings::{Holdings, Threshold, add_up},
    segments::Segments,
};
use crate::{Graph, Result, error::fail, graph::check_offsets, store::memory::Grow};

/// About so many letters are looked up at a time, whose answers stay in the second-level cache.
const LETTERS: u64 = 1 << 15;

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

    /// Counts each sequence for its colour in `alone` if it has just one, and otherwise for each of its colours in `shared`.
    /// Both have a number for each colour of the graph. [`ColourMatcher::set_best`] has an example.
    pub fn add_to_totals(&self, alone: &mut [u64], shared: &mut [u64]) -> Result<()> {
        let room = alone.len().min(shared.len());
        if let Some(colour) = self.colours.iter().find(|&&colour| colour as usize >= room) {
            fail!(
                InvalidArgument,
                "there is room for the totals of {room} colours, but colour {colour} was found"
            );
        }
        for pair in self.starts.windows(2) {
            match &self.colours[pair[0] as usize..pair[1] as usize] {
                &[only] => alone[only as usize] = alone[only as usize].saturating_add(1),
                several => several
                    .iter()
                    .for_each(|&colour| shared[colour as usize] = shared[colour as usize].saturating_add(1)),
            }
        }
        Ok(())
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
    pub(crate) only_best: bool,
    pub(crate) is_paired: bool,
    found: ColourMatches,
    segments: Segments,
    /// The k-mers of a first mate, while its second is being looked up.
    first_mate: Option<u64>,
    /// Sets of the current sequence or pair, each with some of its k-mers.
    met: Vec<(u32, u64)>,
    holdings: Holdings,
}

impl Graph {
    /// For a graph with colours.
    pub fn colour_matcher(&self) -> Result<ColourMatcher> {
        self.colours()?;
        Ok(ColourMatcher {
            graph: self.clone(),
            only_best: false,
            is_paired: false,
            first_mate: None,
            found: ColourMatches::default(),
            segments: Segments::default(),
            met: Vec::new(),
            holdings: Holdings::new(),
        })
    }
}

impl ColourMatcher {
    /// Whether later runs keep only a sequence's best colours: those of its colours that hold the most of its k-mers.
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
    /// matcher.set_best(true);
    /// let (mut alone, mut shared) = ([0; 2], [0; 2]);
    /// matcher.run(b"ATTACAGGTTACA", &[0, 8, 13], 0.0)?.add_to_totals(&mut alone, &mut shared)?;
    /// assert_eq!((alone, shared), ([0, 1], [1, 1]));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn set_best(&mut self, only_best: bool) {
        self.only_best = only_best;
    }

    /// Whether later runs take the sequences two at a time, as paired reads. A pair then gets one answer, for the k-mers of
    /// both mates.
    pub fn set_paired(&mut self, is_paired: bool) {
        self.is_paired = is_paired;
    }

    /// What the latest run has found, once more.
    pub fn latest(&self) -> &ColourMatches {
        &self.found
    }

    /// For each sequence, the colours that hold at least `min_fraction` of its k-mers, and at least one. `offsets` is as
    /// for [`Graph::lookup_kmers_batch`].
    pub fn run(&mut self, sequences: &[u8], offsets: &[u64], min_fraction: f64) -> Result<&ColourMatches> {
        check_fraction(min_fraction)?;
        let count = check_offsets(offsets, sequences.len())?;
        if self.is_paired && count % 2 == 1 {
            fail!(InvalidArgument, "the matcher takes pairs, but there are {count} sequences");
        }
        self.first_mate = None;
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

    /// Uses up the sets that a sequence has met, unless its mate is yet to come.
    fn answer(&mut self, sequence: &[u8], min_fraction: f64) -> Result<()> {
        let own = self.graph.letters().count_kmers(sequence, self.graph.kmer_len()?);
        if self.is_paired && self.first_mate.is_none() {
            self.first_mate = Some(own);
            return Ok(());
        }
        let kmers = own + self.first_mate.take().unwrap_or(0);
        let present = self.met.iter().map(|&(_, count)| count).sum();
        let min_held = fraction_of(kmers, min_fraction).max(1);
        let threshold = Threshold { present, min_held, only_best: self.only_best };
        if present >= min_held {
            self.holdings.list(&self.graph.colours()?.sets, &self.met, threshold, &mut self.found)?;
        }
        self.met.clear();
        self.found.kmers.try_push(kmers)?;
        self.found.starts.try_push(self.found.colours.len() as u64)
    }
}

impl std::fmt::Debug for ColourMatcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ColourMatcher").finish_non_exhaustive()
    }
}
