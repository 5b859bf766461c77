//! New graphs of the k-mers that have some colours, or with other colours. The choice is made once for each distinct set.

use super::{
    colours::ColourTable,
    job::{Job, JobOptions, LettersRead},
};
use crate::{
    Graph, Result,
    annotations::{Names, Sets},
    error::fail,
    store::{Tag, memory},
};

/// Which k-mers [`Graph::select`] keeps. It has an example. By default, that is all of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct ColourSelection<'a> {
    all_of: &'a [u32],
    none_of: &'a [u32],
    min_colours: u32,
    max_colours: u32,
}

impl<'a> ColourSelection<'a> {
    /// Only the k-mers that have all of these colours.
    pub fn all_of(self, colours: &'a [u32]) -> Self {
        Self { all_of: colours, ..self }
    }

    /// Only the k-mers that have none of these colours.
    pub fn none_of(self, colours: &'a [u32]) -> Self {
        Self { none_of: colours, ..self }
    }

    /// Only the k-mers that have at least so many colours.
    pub fn min_colours(self, count: u32) -> Self {
        Self { min_colours: count, ..self }
    }

    /// Only the k-mers that have at most so many colours; 0, the default, is no limit.
    pub fn max_colours(self, count: u32) -> Self {
        Self { max_colours: count, ..self }
    }

    /// Whether it keeps each set.
    fn of_sets(self, graph: &Graph) -> Result<Vec<bool>> {
        let sets = &graph.colours()?.sets;
        self.all_of.iter().chain(self.none_of).try_for_each(|&colour| graph.colour_name(colour).map(drop))?;
        // A set reaches the highest score only if it has all the wanted colours and no unwanted one.
        let mut scores = memory::filled(0, sets.colours() as usize)?;
        self.all_of.iter().for_each(|&colour| scores[colour as usize] = 1);
        let highest = scores.iter().sum();
        for &colour in self.none_of {
            if std::mem::replace(&mut scores[colour as usize], -1) == 1 {
                let name = graph.colour_name(colour)?.escape_ascii();
                fail!(InvalidArgument, "no k-mer can both have and lack the colour '{name}'");
            }
        }
        let max = if self.max_colours == 0 { u32::MAX } else { self.max_colours };
        let is_allowed = |size: i32| (self.min_colours..=max).contains(&(size as u32));
        let scores = sum_over_sets(sets, |colour| scores[colour as usize])?;
        let sizes = sum_over_sets(sets, |_| 1)?;
        memory::collect(
            scores.into_iter().zip(sizes).map(|(score, size)| score == highest && is_allowed(size)),
        )
    }
}

/// For each set, the sum of the scores of its colours.
fn sum_over_sets(sets: &Sets, score_of: impl Fn(u32) -> i32) -> Result<Vec<i32>> {
    let mut before = memory::filled(0, sets.colours() as usize + 1)?;
    for place in 0..sets.colours() {
        before[place as usize + 1] = before[place as usize] + score_of(sets.colour_at(place));
    }
    let mut sums = memory::with_capacity(sets.count() as usize)?;
    sets.each_chain(|_, changes, ends| {
        let mut sum = 0i32;
        let mut start = 0;
        for &end in ends {
            for change in &changes[start..end] {
                sum = sum.wrapping_add(before[change.to as usize] - before[change.from as usize]);
            }
            sums.push(sum);
            start = end;
        }
        Ok(())
    })?;
    Ok(sums)
}

impl Graph {
    /// A new graph of the k-mers whose colours are as `selection` says. They keep their counts and all their colours, which keep
    /// their numbers. Any annotations are made anew.
    ///
    /// ```
    /// use wheeler::{Builder, ColourSelection, Encoding, JobOptions};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// for (name, genome) in [("mother", "GATTACA"), ("father", "CCTGTAA")] {
    ///     builder.set_colour(name)?;
    ///     builder.add(genome.as_bytes())?;
    /// }
    /// let graph = builder.finish(Encoding::Auto)?;
    /// let core = graph.select(ColourSelection::default().min_colours(2), JobOptions::default())?;
    /// assert!(core.kmer_count() == 1 && core.contains(b"TTACA"));
    ///
    /// let father = graph.colours_named(&["father"])?;
    /// let markers = graph.select(ColourSelection::default().none_of(&father), JobOptions::default())?;
    /// assert!(markers.kmer_count() == 2 && markers.contains(b"GATTAC"));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn select(&self, selection: ColourSelection, options: JobOptions) -> Result<Self> {
        let keeps_set = selection.of_sets(self)?;
        self.of_sets(&keeps_set, &|colour| self.colour_name(colour).map(Some), options)
    }

    /// A new graph in which each colour has its entry of `names` for a name, or is dropped for `None`. Colours that get the same name
    /// become one, and a k-mer that is left with no colour is dropped. The others keep their counts. Colours are numbered as their new
    /// names first come.
    ///
    /// If no colour is dropped or merged, nothing is built again, and the ids stay the same.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, JobOptions};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// for (name, genome) in [("mother", "GATTACA"), ("father", "CCTGTAA")] {
    ///     builder.set_colour(name)?;
    ///     builder.add(genome.as_bytes())?;
    /// }
    /// let graph = builder.finish(Encoding::Auto)?.recolour(&[None, Some("dad")], JobOptions::default())?;
    /// assert_eq!((graph.colour_name(0)?, graph.kmer_count()), (&b"dad"[..], 3));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn recolour(&self, names: &[Option<impl AsRef<[u8]>>], options: JobOptions) -> Result<Self> {
        let colours = self.colours()?;
        let count = colours.names.count();
        if names.len() != count as usize {
            fail!(InvalidArgument, "the graph has {count} colours, but there are {} names", names.len());
        }
        let mut table = ColourTable::default();
        names.iter().flatten().try_for_each(|name| table.colour(name.as_ref()).map(drop))?;
        if table.names.len() == 0 {
            fail!(InvalidArgument, "every colour would be dropped, but at least one must stay");
        }
        if table.names.len() == count {
            self.verify()?;
            let kmers = memory::collect((0..count).map(|colour| colours.names.kmer_count(colour)))?;
            let section = Names::encode(table.names.iter(), &kmers)?;
            return self.with_sections(&[Tag::COLOUR_NAMES], vec![(Tag::COLOUR_NAMES, section)]);
        }
        let name_of = |colour: u32| names[colour as usize].as_ref().map(AsRef::as_ref);
        let staying = sum_over_sets(&colours.sets, |colour| name_of(colour).is_some().into())?;
        let keeps_set = memory::collect(staying.into_iter().map(|staying| staying > 0))?;
        self.of_sets(&keeps_set, &|colour| Ok(name_of(colour)), options)
    }

    /// The graph of the k-mers of some sets, whose colours get new names or none.
    fn of_sets<'a>(
        &self,
        keeps_set: &[bool],
        name_of: &dyn Fn(u32) -> Result<Option<&'a [u8]>>,
        options: JobOptions,
    ) -> Result<Self> {
        let is_kept = |set: u32| keeps_set.get(set as usize) == Some(&true);
        self.rebuilt(self.annotations(), options, |input, job| {
            let keep = self.mask_of_sets(&is_kept, job)?;
            let letters = LettersRead::default();
            self.add_kept(&keep, input, &mut |path| letters.add(path.len(), job), job)?;
            input.colouring.add_sets(self, name_of, &is_kept, &letters, job)
        })
    }

    fn mask_of_sets(&self, is_kept: &dyn Fn(u32) -> bool, job: &Job) -> Result<Vec<u64>> {
        let mut keep = memory::filled(0, self.kmer_count().div_ceil(64) as usize)?;
        self.each_coloured_path(true, job, |set, path| {
            if is_kept(set) {
                path.kmers
                    .iter()
                    .for_each(|oriented| keep[(oriented / 2 / 64) as usize] |= 1 << (oriented / 2 % 64));
            }
        })?;
        Ok(keep)
    }
}
