//! Turns walks into unitigs: on two strands, only one of a path and its reverse complement is given.

use super::{
    super::{
        ids::{KmerIndex, Strands, reverse_complement},
        is_kept,
        neighbours::Oriented,
    },
    batch::{Batch, Path},
    colours,
    palindromes::next_cut,
    turns::{self, Joined, Segment},
    walk::{StepLog, Stretches, Walk, Walker},
};
use crate::{
    Graph, Result,
    coordinates::KmerId,
    store::memory::{self, Grow},
};
use std::sync::atomic::Ordering::Relaxed;

#[derive(Clone, Copy)]
pub(super) struct Finder<'a> {
    pub graph: &'a Graph,
    pub walker: Walker<'a>,
    /// Whether unitigs end where the colour set changes. The walker then lists k-mers, even unless `gives_kmers`.
    pub cuts_colours: bool,
    pub gives_kmers: bool,
}

/// In a batch, what is left over comes after all paths, by its smallest id.
fn place_of_left_over(KmerId(id): KmerId) -> usize {
    1 << 63 | id as usize
}

impl Finder<'_> {
    /// The unitigs that start within some stretches of the stops' words, and any segments that are yet to be joined.
    pub fn paths(self, stretches: Stretches) -> Result<(Batch, Vec<Segment>)> {
        let mut batch = Batch::default();
        let mut segments = Vec::new();
        let mut take = |walk: &mut Walk| match self.walker.kept.kmers.strands {
            Strands::Both => self.give_pieces(walk, false, &mut batch),
            _ if walk.turns != [None; 2] => {
                self.walker.settle(walk)?;
                segments.try_push(Segment::of(walk)?)
            }
            // A path that ends on the other strand is walked from that end too.
            _ if walk.last.is_reversed && walk.path.ends[1] < walk.path.ends[0] => Ok(()),
            _ => self.give(walk, &mut batch),
        };
        self.walker.walk_all(stretches, Some(&mut take))?;
        Ok((batch, segments))
    }

    /// Adds the unitigs that some segments make. Gives the smallest id of each that is a cycle instead.
    pub fn join(self, segments: Vec<Segment>, batch: &mut Batch) -> Result<Vec<KmerId>> {
        let mut cycles = Vec::new();
        turns::join(segments, self.walker.kept.kmers.k, |joined| match joined {
            Joined::Started(place, path) => self.push(place, path, false, batch),
            Joined::LeftOver(id, path) => self.push(place_of_left_over(id), path, false, batch),
            Joined::Cycle(id) => cycles.try_push(id),
        })?;
        Ok(cycles)
    }

    fn give(self, walk: &mut Walk, batch: &mut Batch) -> Result<()> {
        self.walker.settle(walk)?;
        self.push(walk.place, &mut walk.path, walk.is_cycle, batch)
    }

    #[inline]
    fn push(self, place: usize, path: &mut Path, is_cycle: bool, batch: &mut Batch) -> Result<()> {
        if !self.cuts_colours {
            return batch.push(place, path);
        }
        colours::each_piece(self.graph, path, is_cycle, |piece| {
            if !self.gives_kmers {
                piece.kmers.clear();
            }
            batch.push(place, piece)
        })
    }

    /// Gives the unitig of a k-mer that no path has visited.
    pub fn left_over(self, first: Oriented, log: &mut StepLog, batch: &mut Batch) -> Result<()> {
        let (KmerIndex { k, strands, .. }, mut walk) = (self.walker.kept.kmers, Walk::default());
        walk.place = place_of_left_over(first.id);
        self.walker.walk_from(first, &mut walk, log)?;
        if strands == Strands::Canonical && !walk.is_cycle {
            self.walker.walk_from(walk.last.flipped(), &mut walk, log)?;
        }
        if strands != Strands::Both {
            return self.give(&mut walk, batch);
        }
        let path = &mut walk.path;
        if let Some(cut) = next_cut(&path.letters, 0, k) {
            path.rotate_letters(cut, k)?;
            return self.give_pieces(&mut walk, true, batch);
        }
        // Its reverse complement is another cycle, and the one that comes first is given.
        let mut opposite = [0];
        self.graph.lookup_kmers(&memory::collect(reverse_complement(&path.letters[..k]))?, &mut opposite)?;
        let word = self.walker.visited.get(opposite[0] as usize / 64).map_or(0, |word| word.load(Relaxed));
        if is_kept(&[word], opposite[0] % 64) { Ok(()) } else { self.give(&mut walk, batch) }
    }

    /// Cuts a path on both strands at its palindromes, and gives the pieces that come no later in the
    /// alphabet than their reverse complements. Only the letters of a path that `is_rotated` are right.
    fn give_pieces(self, walk: &mut Walk, is_rotated: bool, batch: &mut Batch) -> Result<()> {
        let Walk { path, place, .. } = &*walk;
        let kmers = self.walker.kept.kmers;
        let k = kmers.k;
        let mut start = 0;
        let count = path.letters.len() + 1 - k;
        while start < count {
            let end = next_cut(&path.letters, start + 1, k).unwrap_or(count);
            let letters = &path.letters[std::mem::replace(&mut start, end)..end + k - 1];
            if letters.iter().copied().gt(reverse_complement(letters)) {
                continue;
            }
            if !is_rotated && letters.len() == path.letters.len() {
                return self.give(walk, batch);
            }
            let mut ids = memory::filled(0, letters.len() + 1 - k)?;
            self.graph.lookup_kmers(letters, &mut ids)?;
            let mut piece = Path {
                letters: memory::collect(letters.iter().copied())?,
                kmers: memory::collect(
                    ids[..if self.walker.lists_kmers { ids.len() } else { 0 }].iter().map(|id| id << 1),
                )?,
                is_entered: false,
                ends: [ids[0], ids[ids.len() - 1]].map(KmerId),
                total_count: kmers.total_count(ids.iter().copied().map(KmerId)),
                colour_set: None,
            };
            self.push(*place, &mut piece, false, batch)?;
        }
        Ok(())
    }
}
