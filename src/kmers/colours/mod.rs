//! Which colours a k-mer has.

mod holdings;
mod lists;
mod matcher;
mod names;
mod segments;
mod walks;

pub use {
    lists::NO_SET,
    matcher::{ColourMatcher, ColourMatches},
};

use crate::{
    ABSENT, Graph, Result,
    annotations::Colours,
    coordinates::KmerId,
    error::fail,
    graph::Annotation,
    store::memory::{self, Grow},
};
use std::ffi::CStr;

impl Graph {
    fn any_colours(&self) -> Option<&Colours> {
        match &self.annotation {
            Annotation::Kmers { colours, .. } => colours.as_deref(),
            _ => None,
        }
    }

    pub(crate) fn colours(&self) -> Result<&Colours> {
        if let Some(colours) = self.any_colours() {
            return Ok(colours);
        }
        self.kmer_index()?;
        fail!(InvalidArgument, "the graph has no colours: its builder must be given some")
    }

    /// The number of colours; 0 unless this is a de Bruijn graph that has some.
    pub fn colour_count(&self) -> u32 {
        self.any_colours().map_or(0, |colours| colours.names.count())
    }

    /// The number of distinct sets of colours that its k-mers have; 0 without colours.
    pub fn colour_set_count(&self) -> u32 {
        self.any_colours().map_or(0, |colours| colours.sets.count())
    }

    fn colours_with(&self, colour: u32) -> Result<&Colours> {
        let colours = self.colours()?;
        let count = colours.names.count();
        if colour >= count {
            fail!(OutOfRange, "there is no colour {colour} among {count} colours");
        }
        Ok(colours)
    }

    /// The name that a colour was given. It need not be UTF-8.
    pub fn colour_name(&self, colour: u32) -> Result<&[u8]> {
        self.colour_name_for_c(colour).map(CStr::to_bytes)
    }

    pub(crate) fn colour_name_for_c(&self, colour: u32) -> Result<&CStr> {
        self.colours_with(colour)?.names.name(colour)
    }

    /// How many k-mers have a colour.
    pub fn colour_kmer_count(&self, colour: u32) -> Result<u64> {
        Ok(self.colours_with(colour)?.names.kmer_count(colour))
    }

    /// The colours of a k-mer, in rising order.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// for (name, genome) in [("mother", "GATTACA"), ("father", "CCTGTAA")] {
    ///     builder.set_colour(name)?;
    ///     builder.add(genome.as_bytes())?;
    /// }
    /// let graph = builder.finish(Encoding::Auto)?;
    /// let mut ids = [0; 2];
    /// graph.lookup_kmers(b"ATTACA", &mut ids)?;
    /// assert_eq!(graph.kmer_colours(ids[0])?, [0]);
    /// assert_eq!(graph.kmer_colours(ids[1])?, [0, 1]);
    /// assert_eq!(graph.colour_name(1)?, b"father");
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn kmer_colours(&self, id: u64) -> Result<Vec<u32>> {
        self.colour_set(self.set_of_kmer(id)?)
    }

    pub(crate) fn set_of_kmer(&self, id: u64) -> Result<u32> {
        let colours = self.colours()?;
        let kmers = self.kmer_index()?;
        Ok(walks::walk_alone(kmers, colours, kmers.in_edge(KmerId(id))?))
    }

    /// Writes the number of the colour set of each of `ids` to `sets`, or [`NO_SET`] for [`ABSENT`](super::ABSENT). Two k-mers have
    /// the same number exactly if they have the same colours. It is quickest for ids along a sequence.
    pub fn kmer_colour_sets(&self, ids: &[u64], sets: &mut [u32]) -> Result<()> {
        let colours = self.colours()?;
        let kmers = self.kmer_index()?;
        kmers.check_ids(ids, sets.len(), "sets")?;
        kmers.sets_of_ids(colours, ids, sets);
        Ok(())
    }

    /// The colours of a set, in rising order.
    pub fn colour_set(&self, set: u32) -> Result<Vec<u32>> {
        let mut colours = Vec::new();
        self.each_colour(set, |colour| colours.try_push(colour))?;
        Ok(colours)
    }

    /// A presence matrix. For each of `sets`, it writes a row to `rows` with a byte for each colour: 1 if the set has that colour, and
    /// else 0. [`NO_SET`] has none.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// for (name, genome) in [("mother", "GATTACA"), ("father", "CCTGTAA")] {
    ///     builder.set_colour(name)?;
    ///     builder.add(genome.as_bytes())?;
    /// }
    /// let graph = builder.finish(Encoding::Auto)?;
    /// let (mut ids, mut sets, mut rows) = ([0; 3], [0; 3], [0; 6]);
    /// graph.lookup_kmers(b"ATTACAT", &mut ids)?;
    /// graph.kmer_colour_sets(&ids, &mut sets)?;
    /// graph.colour_set_rows(&sets, &mut rows)?;
    /// assert_eq!(rows, [1, 0, 1, 1, 0, 0]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn colour_set_rows(&self, sets: &[u32], rows: &mut [u8]) -> Result<()> {
        let colours = self.colours()?.names.count() as usize;
        let (count, room) = (sets.len(), rows.len());
        if count.checked_mul(colours) != Some(room) {
            fail!(InvalidArgument, "there are {count} sets of {colours} colours, but room for {room} bytes");
        }
        rows.fill(0);
        for (&set, row) in sets.iter().zip(rows.chunks_mut(colours)).filter(|&(&set, _)| set != NO_SET) {
            self.each_colour(set, |colour| {
                row[colour as usize] = 1;
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(crate) fn each_colour(&self, set: u32, visit: impl FnMut(u32) -> Result<()>) -> Result<()> {
        let sets = &self.colours()?.sets;
        let count = sets.count();
        if set >= count {
            fail!(OutOfRange, "there is no colour set {set} among {count} sets");
        }
        sets.each_colour_of(set, visit)
    }

    /// For the marked k-mers of some ranks: the set of each, with that of each of its successors.
    pub(crate) fn neighbouring_sets(&self, ranks: std::ops::Range<u64>) -> Result<Vec<[u32; 2]>> {
        let colours = self.colours()?;
        let kmers = self.kmer_index()?;
        let mut marked = Vec::new();
        for rank in ranks.clone() {
            let id = KmerId(kmers.is_kmer.sum_or_total(colours.marks.is_marked.search(rank)));
            marked.try_push(id.oriented(false).0)?;
        }
        let mut next = memory::filled(0, 4 * marked.len())?;
        self.oriented_successors_batch(&marked, &mut next)?;
        next.iter_mut().filter(|oriented| **oriented != ABSENT).for_each(|oriented| *oriented /= 2);
        let mut sets = memory::filled(0, next.len())?;
        self.kmer_colour_sets(&next, &mut sets)?;
        let mut pairs = Vec::new();
        for (rank, sets) in ranks.zip(sets.chunks(4)) {
            let own = colours.set_of_mark(rank);
            sets.iter().filter(|&&set| set != NO_SET).try_for_each(|&set| pairs.try_push([own, set]))?;
        }
        Ok(pairs)
    }
}
