//! What colours have in common, from one visit to each distinct set with its number of k-mers.
//!
//! A set is a sum of [changes](Change), so what it adds to the matrix of shared k-mers is a sum over pairs of changes. Each pair
//! adds to a rectangle, of which only the corners are noted. Running sums along the rows and the columns then fill those in.
//! In a chain, a pair counts once for all the sets that have both.
//!
//! Work: a walk through all k-mers, the square of the changes of each chain or whole set, and the matrix.

use super::{
    Stage,
    job::{Job, JobOptions},
};
use crate::{
    Graph, Result, Unitig, UnitigOptions,
    annotations::{Change, Sets},
    error::fail,
    kmers::Paths,
    parallel,
    store::memory,
};

/// Progress is reported after about so many pairs of changes.
const PAIRS_PER_REPORT: usize = 1 << 22;
/// The side of the squares in which the matrix is added to its transpose, so that they stay in the cache.
const TILE: usize = 32;

/// The distance of Mash (Ondov and others) between two sets of k-mers, from the size of each and how many they share. It estimates
/// the substitutions per letter. It is 1 if they share none, and never more.
///
/// ```
/// assert_eq!(wheeler::mash_distance(21, [1000, 1000], 1000), 0.0);
/// assert!((wheeler::mash_distance(21, [1000, 1000], 810) - 0.01).abs() < 1e-4);
/// ```
pub fn mash_distance(k: usize, kmers: [u64; 2], shared: u64) -> f64 {
    if shared == 0 {
        return 1.0;
    }
    let mean = (kmers[0] as f64 + kmers[1] as f64) / 2.0;
    ((mean / shared as f64).ln() / k as f64).clamp(0.0, 1.0)
}

impl Graph {
    /// Calls `visit` with paths that have each id once, and each of which has one set of colours.
    pub(super) fn each_coloured_path(
        &self,
        lists_kmers: bool,
        job: &Job,
        mut visit: impl FnMut(u32, &Unitig),
    ) -> Result<()> {
        let wanted = UnitigOptions::default().paths(Paths::Stored).colours(true).kmers(lists_kmers);
        let report = |walked| job.report(Stage::Reading, walked, self.kmer_count());
        job.walk_paths(self, wanted, &report, &mut |paths| {
            paths.iter().for_each(|path| visit(path.colour_set.unwrap_or(0), path));
            Ok(())
        })
    }

    /// How many k-mers have each distinct set of colours, by the set's number. It walks through all k-mers, which progress counts.
    /// [`compare_colours`](Self::compare_colours) has an example.
    pub fn colour_set_kmer_counts(&self, options: JobOptions) -> Result<Vec<u64>> {
        self.kmers_by_set(&Job::with(self.letters(), options)?)
    }

    fn kmers_by_set(&self, job: &Job) -> Result<Vec<u64>> {
        let k = self.kmer_len()?;
        let mut counts = memory::filled(0, self.colours()?.sets.count() as usize)?;
        self.each_coloured_path(false, job, |set, path| {
            if let Some(count) = counts.get_mut(set as usize) {
                *count += (path.sequence.len() + 1 - k) as u64;
            }
        })?;
        Ok(counts)
    }

    /// Fills a square matrix with the k-mers that each pair of colours shares. With `n` colours, `shared[a * n + b]` is for colours
    /// `a` and `b`, so the diagonal has each colour's own. Progress counts k-mers while reading, and then sets while encoding.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, JobOptions};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// for (name, genome) in [("mother", "GATTACA"), ("father", "CCTGTAA")] {
    ///     builder.set_colour(name)?;
    ///     builder.add(genome.as_bytes())?;
    /// }
    /// let graph = builder.finish(Encoding::Auto)?;
    /// let mut shared = [0; 4];
    /// graph.compare_colours(&mut shared, JobOptions::default())?;
    /// assert_eq!(shared, [3, 1, 1, 3]);
    /// assert_eq!(graph.colour_set_kmer_counts(JobOptions::default())?.iter().sum::<u64>(), 5);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn compare_colours(&self, shared: &mut [u64], options: JobOptions) -> Result<()> {
        let sets = &self.colours()?.sets;
        let colours = sets.colours() as usize;
        let room = shared.len();
        if room != colours * colours {
            fail!(
                InvalidArgument,
                "{colours} colours need a matrix of {} numbers, but there is room for {room}",
                colours * colours
            );
        }
        let job = Job::with(self.letters(), options)?;
        let kmers = self.kmers_by_set(&job)?;
        let places = sets.places()?;
        let rows_per_thread = colours.div_ceil(job.threads());
        parallel::map_chunks(job.threads(), shared, rows_per_thread * colours, &|first, numbers| {
            let mut rows = Rows { sets, first: first / colours, numbers };
            rows.add_corners(&kmers, &job)?;
            rows.sum_along(&places)
        })?;
        for place in 1..sets.colours() {
            let [above, own] = [place - 1, place].map(|place| sets.colour_at(place) as usize * colours);
            (0..colours).for_each(|column| {
                shared[own + column] = shared[own + column].wrapping_add(shared[above + column])
            });
        }
        average_with_transpose(shared, colours);
        job.report(Stage::Encoding, sets.count().into(), sets.count().into())
    }

    /// The same with the [`mash_distance`] of each pair. The diagonal is 0.
    pub fn colour_distances(&self, distances: &mut [f64], options: JobOptions) -> Result<()> {
        self.compare_colours(bytemuck::cast_slice_mut(distances), options)?;
        let k = self.kmer_len()?;
        let colours = self.colour_count() as usize;
        let kmers = memory::collect(distances.iter().step_by(colours + 1).map(|own| own.to_bits()))?;
        for (one, row) in distances.chunks_mut(colours).enumerate() {
            for (other, entry) in row.iter_mut().enumerate() {
                *entry = mash_distance(k, [kmers[one], kmers[other]], entry.to_bits());
            }
            row[one] = 0.0;
        }
        Ok(())
    }
}

/// One thread's rows of the matrix. A place's corners go in its colour's row, so that no row has to be moved.
struct Rows<'a> {
    sets: &'a Sets,
    first: usize,
    numbers: &'a mut [u64],
}

impl Rows<'_> {
    /// `None` for another thread's, and for the end of the last place.
    #[inline]
    fn of_place(&mut self, place: u32) -> Option<&mut [u64]> {
        let colours = self.sets.colours();
        let row =
            (self.sets.colour_at(place) as usize).checked_sub(self.first).filter(|_| place < colours)?;
        self.numbers.chunks_mut(colours as usize).nth(row)
    }

    /// A pair of different changes is noted one way round, with twice its k-mers. So the matrix is right once it is averaged with its transpose.
    fn add_corners(&mut self, kmers: &[u64], job: &Job) -> Result<()> {
        self.numbers.fill(0);
        let sets = self.sets;
        let mut unreported = PAIRS_PER_REPORT;
        sets.each_chain(|first, changes, ends| {
            let kmers = &kmers[first as usize..][..ends.len()];
            // Those of the current set and all later ones.
            let mut weight = kmers.iter().sum::<u64>();
            let mut start = 0;
            for (&end, &own_kmers) in ends.iter().zip(kmers) {
                for index in start..end {
                    self.add_pairs(changes[index], &changes[..index], weight);
                    unreported += index + 1;
                    if unreported >= PAIRS_PER_REPORT {
                        unreported = 0;
                        job.report(Stage::Encoding, first.into(), sets.count().into())?;
                    }
                }
                weight -= own_kmers;
                start = end;
            }
            Ok(())
        })
    }

    #[inline]
    fn add_pairs(&mut self, change: Change, earlier: &[Change], weight: u64) {
        for (place, weight) in [(change.from, weight), (change.to, weight.wrapping_neg())] {
            let Some(row) = self.of_place(place) else { continue };
            add_change(row, change, weight);
            earlier.iter().for_each(|&other| add_change(row, other, weight.wrapping_mul(2)));
        }
    }

    /// Replaces each row by its running sums, in the order of the colours.
    fn sum_along(&mut self, places: &[u32]) -> Result<()> {
        let mut by_place = memory::filled(0, places.len())?;
        for row in self.numbers.chunks_mut(places.len()) {
            let mut sum = 0u64;
            for (slot, &corner) in by_place.iter_mut().zip(&*row) {
                sum = sum.wrapping_add(corner);
                *slot = sum;
            }
            row.iter_mut().zip(places).for_each(|(entry, &place)| *entry = by_place[place as usize]);
        }
        Ok(())
    }
}

#[inline(always)]
fn add_change(row: &mut [u64], change: Change, weight: u64) {
    if let Some(entry) = row.get_mut(change.from as usize) {
        *entry = entry.wrapping_add(weight);
    }
    if let Some(entry) = row.get_mut(change.to as usize) {
        *entry = entry.wrapping_sub(weight);
    }
}

fn average_with_transpose(matrix: &mut [u64], side: usize) {
    for top in (0..side).step_by(TILE) {
        for left in (0..=top).step_by(TILE) {
            for row in top..side.min(top + TILE) {
                for column in left..row.min(left + TILE) {
                    let mean = matrix[row * side + column].wrapping_add(matrix[column * side + row]) / 2;
                    matrix[row * side + column] = mean;
                    matrix[column * side + row] = mean;
                }
            }
        }
    }
}
