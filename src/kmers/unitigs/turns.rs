//! The unitigs that turn from one stored strand onto the other, as those within a mask often do.
//!
//! A step against the edges takes many times as long as one along them. So where memory allows, each *segment* between two
//! turns is walked along its edges, and the segments are joined afterwards. The unitigs are the same, in the same order,
//! as those of a walk that follows each turn as it comes.

use super::{batch::Path, walk::Walk};
use crate::{
    Result,
    coordinates::KmerId,
    error::fail,
    kmers::reverse_complement,
    store::memory::{self, Grow},
};

/// A part of a unitig, as it is stored.
pub(super) struct Segment {
    path: Path,
    /// Says where in a batch the unitig comes that starts with it.
    place: usize,
    /// The first k-mer of the segment that meets its start, and the last of the one that meets its end.
    turns: [Option<KmerId>; 2],
    smallest: KmerId,
}

impl Segment {
    /// A copy of a walk's path, which must be settled.
    pub fn of(walk: &Walk) -> Result<Self> {
        let letters = memory::copy_of(&walk.path.letters)?;
        let kmers = memory::copy_of(&walk.path.kmers)?;
        Ok(Self {
            path: Path { letters, kmers, ..walk.path },
            place: walk.place,
            turns: walk.turns,
            smallest: walk.smallest,
        })
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.path.letters.len() + size_of_val(&self.path.kmers[..])
    }
}

/// A segment by its index, and whether a unitig has its reverse complement.
type Link = (usize, bool);

pub(super) enum Joined<'a> {
    /// A unitig that starts with a segment as it is stored, and the place of that.
    Started(usize, &'a mut Path),
    /// One that does so from neither end, and its smallest id.
    LeftOver(KmerId, &'a mut Path),
    /// The smallest id on a cycle.
    Cycle(KmerId),
}

struct Joiner {
    segments: Vec<Segment>,
    /// The first k-mer of each with its index, in order; and the same for the last.
    by_end: [Vec<(KmerId, usize)>; 2],
    k: usize,
}

impl Joiner {
    fn next(&self, (index, is_reversed): Link) -> Option<Link> {
        let side = usize::from(!is_reversed);
        let kmer = self.segments[index].turns[side]?;
        let found = self.by_end[side].binary_search_by_key(&kmer, |&(end, _)| end).ok()?;
        Some((self.by_end[side][found].1, !is_reversed))
    }

    /// The links from `first` to the end of its unitig, or once round its cycle.
    fn chain(&self, first: Link, is_joined: &mut [bool]) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for link in std::iter::successors(Some(first), |&link| self.next(link).filter(|&next| next != first))
        {
            if std::mem::replace(&mut is_joined[link.0], true) {
                fail!(Corrupt, "the graph is damaged: two of its paths share a k-mer");
            }
            links.try_push(link)?;
        }
        Ok(links)
    }

    /// The link that has the smallest id, and that id.
    fn smallest(&self, links: &[Link]) -> (KmerId, Link) {
        links.iter().map(|&link| (self.segments[link.0].smallest, link)).min().unwrap_or_default()
    }

    /// Joins the segments of some links, and frees them.
    fn spell(&mut self, links: &[Link], unitig: &mut Path) -> Result<()> {
        unitig.letters.clear();
        unitig.kmers.clear();
        unitig.total_count = 0;
        for (number, &(index, is_reversed)) in links.iter().enumerate() {
            let path = std::mem::take(&mut self.segments[index].path);
            let shared = if number == 0 { 0 } else { self.k - 1 };
            unitig.letters.try_grow(path.letters.len())?;
            unitig.kmers.try_grow(path.kmers.len())?;
            if is_reversed {
                unitig.letters.extend(reverse_complement(&path.letters[..path.letters.len() - shared]));
                unitig.kmers.extend(path.kmers.iter().rev().map(|oriented| oriented ^ 1));
            } else {
                unitig.letters.extend(&path.letters[shared..]);
                unitig.kmers.extend(&path.kmers);
            }
            if number == 0 {
                unitig.ends[0] = path.ends[usize::from(is_reversed)];
                unitig.is_entered = path.is_entered && !is_reversed;
            }
            unitig.ends[1] = path.ends[usize::from(!is_reversed)];
            unitig.total_count = unitig.total_count.saturating_add(path.total_count);
        }
        Ok(())
    }
}

fn turn_round(links: &mut [Link]) {
    links.reverse();
    links.iter_mut().for_each(|(_, is_reversed)| *is_reversed ^= true);
}

/// Hands each unitig that some segments make to `take`.
pub(super) fn join(
    segments: Vec<Segment>,
    k: usize,
    mut take: impl FnMut(Joined) -> Result<()>,
) -> Result<()> {
    let sorted = |side: usize| {
        let mut ends = memory::collect(
            segments.iter().enumerate().map(|(index, segment)| (segment.path.ends[side], index)),
        )?;
        ends.sort_unstable();
        Ok::<_, crate::Error>(ends)
    };
    let count = segments.len();
    let mut joiner = Joiner { by_end: [sorted(0)?, sorted(1)?], segments, k };
    let is_joined = &mut memory::filled(false, count)?;
    let unitig = &mut Path::default();
    // First the unitigs that have a segment's start at one end, and then those that have only ends.
    for first in
        [false, true].into_iter().flat_map(|is_reversed| (0..count).map(move |index| (index, is_reversed)))
    {
        let (index, is_reversed) = first;
        if is_joined[index] || joiner.segments[index].turns[usize::from(is_reversed)].is_some() {
            continue;
        }
        let links = &mut joiner.chain(first, is_joined)?;
        if is_reversed {
            let (id, (_, has_it_reversed)) = joiner.smallest(links);
            if !has_it_reversed {
                turn_round(links);
            }
            joiner.spell(links, unitig)?;
            take(Joined::LeftOver(id, unitig))?;
            continue;
        }
        let (last, ends_reversed) = links[links.len() - 1];
        if ends_reversed && joiner.segments[last].path.ends[0] < joiner.segments[index].path.ends[0] {
            turn_round(links);
        }
        joiner.spell(links, unitig)?;
        take(Joined::Started(joiner.segments[links[0].0].place, unitig))?;
    }
    for index in 0..count {
        if !is_joined[index] {
            take(Joined::Cycle(joiner.smallest(&joiner.chain((index, false), is_joined)?).0))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::{Builder, Encoding, UnitigOptions};

    /// With no room, each turn is followed as it comes. With a little, that starts once the segments have run out of it.
    #[test]
    fn joining_gives_what_following_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for k in [4, 5, 6, 7, 8, 9].repeat(15) {
            let mut builder = Builder::canonical(k).unwrap();
            builder.set_keep_counts(rng.bool()).unwrap();
            let mut random = |len| Vec::from_iter((0..len).map(|_| b"ACGT"[rng.usize(..4)]));
            let (cycle, path) = (random(40).repeat(2), random(1 << k));
            [&cycle, &path, &random(8 << k)].iter().for_each(|letters| builder.add(letters).unwrap());
            let graph = builder.finish(Encoding::Auto).unwrap();
            let mut keep = vec![0; graph.kmer_count().div_ceil(64) as usize];
            for id in graph.kmer_ids(if rng.bool() { &cycle } else { &path }).unwrap().flatten() {
                keep[id as usize / 64] |= 1 << (id % 64);
            }
            let kept = keep.iter().map(|word: &u64| word.count_ones() as usize).sum::<usize>();
            let options = UnitigOptions::default().within(&keep).kmers(rng.bool());
            let [joined, followed, given_up] = [usize::MAX, 0, 9 * kept].map(|room_for_all| {
                let unitigs = graph.unitigs_with(UnitigOptions { room_for_all, ..options }).unwrap();
                Vec::from_iter(unitigs.into_iter().map(Result::unwrap))
            });
            assert!(joined == followed && given_up == followed, "k = {k}");
        }
    }
}
