//! The *junctions* of the graph of both strands: its real vertices that are not plain.
//!
//! Each has a *mirror*, which is its reverse complement and perhaps itself. Each k-mer that leaves one is an
//! *end*, and starts a path through plain vertices to another. The reverse complement of that path starts at the
//! end's *mate*. So a unitig is two ends, and choosing its strand is *keeping* one of them.

use super::{
    super::junction_list::{JunctionList, Spelling},
    scaffold::{LANES, Scaffold},
};
use crate::{
    Result,
    bits::ones,
    build::{Stage, job::Job},
    parallel,
    store::memory::{self, Grow},
};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A directory has an entry for so many positions. A genome has two or three junctions among them.
const SPAN: u64 = 256;
/// So many junctions have fewer than 2^16 ends.
const BLOCK: usize = 1 << 12;

struct Junction {
    /// Its first position, above the number of ends before it in its block.
    place: u64,
    /// Its mirror, above the first letters of the k-mers that enter it, above the last of those that leave it.
    links: AtomicU64,
}

pub(super) struct Junctions {
    all: Vec<Junction>,
    /// The ends before each block.
    ends_before: Vec<usize>,
    end_count: usize,
    /// The junctions before each span of positions.
    directory: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub junction: usize,
    pub letter: u8,
    /// Its place in the order of junctions and letters.
    pub number: usize,
}

impl Junctions {
    /// Marks every position at which a k-mer enters one.
    pub fn read(lists: &[JunctionList], k: usize, scaffold: Scaffold, job: &Job) -> Result<Self> {
        let count = lists.iter().map(|list| list.count).sum();
        let mut junctions = Self {
            all: memory::with_capacity(count)?,
            ends_before: Vec::new(),
            end_count: 0,
            directory: Vec::new(),
        };
        let mut firsts = memory::with_capacity(lists.len())?;
        // What a position is ahead of the number of its vertex within a list.
        let mut lead = 0;
        for list in lists {
            job.report(Stage::Sorting, 0, 1)?;
            firsts.push(junctions.all.len());
            list.read(k, job, |records| {
                for record in records {
                    let position = record.vertex + lead;
                    let entering = u64::from((record.edges >> 4).count_ones());
                    (position..position + entering).for_each(|position| scaffold.at(position).mark());
                    lead += entering.saturating_sub(1);
                    junctions.push(position, record.edges)?;
                }
                Ok(())
            })?;
            lead += list.vertex_count;
        }
        junctions.index_up_to(scaffold.end() + SPAN)?;
        parallel::map(job.threads(), lists.len(), &|index| {
            job.report(Stage::Sorting, index as u64, lists.len() as u64)?;
            junctions.find_mirrors(&lists[index], firsts[index], k, scaffold, job)
        })?;
        Ok(junctions)
    }

    fn index_up_to(&mut self, position: u64) -> Result<()> {
        while self.directory.len() as u64 <= position / SPAN {
            self.directory.try_push(self.all.len())?;
        }
        Ok(())
    }

    fn push(&mut self, position: u64, edges: u8) -> Result<()> {
        self.index_up_to(position)?;
        if self.all.len().is_multiple_of(BLOCK) {
            self.ends_before.try_push(self.end_count)?;
        }
        let in_block = self.end_count - self.ends_before[self.all.len() / BLOCK];
        self.end_count += (edges & 15).count_ones() as usize;
        self.all.try_push(Junction {
            place: position << 16 | in_block as u64,
            links: AtomicU64::new(edges.into()),
        })
    }

    /// Of each pair, the one that comes first in the alphabet searches for the other.
    fn find_mirrors(
        &self,
        list: &JunctionList,
        first: usize,
        k: usize,
        scaffold: Scaffold,
        job: &Job,
    ) -> Result<()> {
        let pair = |waiting: &[(usize, Spelling)]| {
            let positions = &mut [0; LANES][..waiting.len()];
            for index in (0..k - 1).rev() {
                scaffold.step_each(positions, |lane| 3 - waiting[lane].1.letter(index));
            }
            for (&(own, _), &mut position) in waiting.iter().zip(positions) {
                let mirror = self.entered_at(position);
                for (own, mirror) in [(own, mirror), (mirror, own)] {
                    self.all[own].links.store((mirror as u64) << 8 | u64::from(self.edges(own)), Relaxed);
                }
            }
        };
        let mut numbers = first..;
        list.read(k, job, |records| {
            let mut waiting = memory::with_capacity(LANES)?;
            for (record, number) in records.zip(&mut numbers) {
                let letters = (0..k - 1).map(|index| record.spelling.letter(index));
                if letters.clone().le(letters.rev().map(|letter| 3 - letter)) {
                    waiting.push((number, record.spelling));
                }
                if waiting.len() == LANES {
                    pair(&waiting);
                    waiting.clear();
                }
            }
            pair(&waiting);
            Ok(())
        })
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn position(&self, junction: usize) -> u64 {
        self.all[junction].place >> 16
    }

    /// A bit for each letter that enters, above one for each that leaves.
    #[inline]
    pub fn edges(&self, junction: usize) -> u8 {
        self.all[junction].links.load(Relaxed) as u8
    }

    #[inline]
    pub fn mirror(&self, junction: usize) -> usize {
        (self.all[junction].links.load(Relaxed) >> 8) as usize
    }

    /// The junction that has `position`.
    #[inline]
    fn entered_at(&self, position: u64) -> usize {
        let span = (position / SPAN) as usize;
        let (start, end) = (self.directory[span], self.directory[span + 1]);
        start + self.all[start..end].partition_point(|junction| junction.place >> 16 <= position) - 1
    }

    #[inline]
    pub fn end(&self, junction: usize, letter: u8) -> End {
        let first = self.ends_before[junction / BLOCK] + usize::from(self.all[junction].place as u16);
        End {
            junction,
            letter,
            number: first + (self.edges(junction) & ((1 << letter) - 1)).count_ones() as usize,
        }
    }

    #[inline]
    pub fn ends_of(&self, junction: usize) -> impl Iterator<Item = End> {
        ones((self.edges(junction) & 15).into()).map(move |letter| self.end(junction, letter as u8))
    }

    pub fn all_ends(&self) -> impl Iterator<Item = End> {
        (0..self.len()).flat_map(|junction| self.ends_of(junction))
    }

    /// The end that is the reverse complement of the k-mer at `position`, which enters a junction.
    #[inline]
    pub fn end_opposite(&self, position: u64) -> End {
        let junction = self.entered_at(position);
        let place = (position - self.position(junction)) as usize;
        let letter = ones((self.edges(junction) >> 4).into()).nth(place).unwrap_or(0);
        self.end(self.mirror(junction), 3 - letter as u8)
    }

    /// The position of an end's k-mer.
    #[inline(always)]
    pub fn first_step(&self, end: End, scaffold: Scaffold) -> u64 {
        scaffold.at(self.position(end.junction)).target(end.letter)
    }
}

/// The bits of an end. Above them are the junction and the letter of its mate or, if it is its own, the number of
/// plain vertices on its path.
const HAS_MATE: u64 = 1;
const IS_OWN_MATE: u64 = 2;
const IS_CHOSEN: u64 = 4;
const IS_KEPT: u64 = 8;
const MATE_SHIFT: u32 = 4;

/// What is known of each end.
pub(super) struct Ends(Vec<AtomicU64>);

impl Ends {
    pub fn new(junctions: &Junctions) -> Result<Self> {
        memory::collect((0..junctions.end_count).map(|_| AtomicU64::new(0))).map(Self)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn has(&self, end: End, bit: u64) -> bool {
        self.0[end.number].load(Relaxed) & bit != 0
    }

    /// Two threads may do so for the same pair.
    #[inline]
    pub fn pair(&self, one: End, other: End, plain_count: u64) {
        if one == other {
            return self.0[one.number].store(plain_count << MATE_SHIFT | HAS_MATE | IS_OWN_MATE, Relaxed);
        }
        for (own, mate) in [(one, other), (other, one)] {
            let name = (mate.junction as u64) << 2 | u64::from(mate.letter);
            self.0[own.number].store(name << MATE_SHIFT | HAS_MATE, Relaxed);
        }
    }

    /// The number of plain vertices on the path from `end`, if that is its own mate.
    pub fn hairpin_len(&self, end: End) -> Option<u64> {
        self.is_own_mate(end).then(|| self.0[end.number].load(Relaxed) >> MATE_SHIFT)
    }

    pub fn has_mate(&self, end: End) -> bool {
        self.has(end, HAS_MATE)
    }

    #[inline]
    pub fn mate(&self, end: End, junctions: &Junctions) -> End {
        let name = self.0[end.number].load(Relaxed) >> MATE_SHIFT;
        if self.is_own_mate(end) { end } else { junctions.end((name >> 2) as usize, name as u8 & 3) }
    }

    /// Then it is always kept, up to where its path turns round.
    pub fn is_own_mate(&self, end: End) -> bool {
        self.has(end, IS_OWN_MATE)
    }

    pub fn is_chosen(&self, end: End) -> bool {
        self.has(end, IS_CHOSEN)
    }

    pub fn is_kept(&self, end: End) -> bool {
        self.has(end, IS_KEPT)
    }

    /// Keeps `end`, and not its `mate`.
    #[inline]
    pub fn keep(&mut self, end: End, mate: End) {
        let of_mate = self.0[mate.number].get_mut();
        *of_mate = *of_mate & !IS_KEPT | IS_CHOSEN;
        *self.0[end.number].get_mut() |= IS_KEPT | IS_CHOSEN;
    }

    /// [`Junctions::edges`] of each junction, as far as they are kept.
    pub fn kept_edges(&self, junctions: &Junctions) -> Result<Vec<u8>> {
        let mut edges = memory::filled(0, junctions.len())?;
        for end in junctions.all_ends() {
            edges[end.junction] |= u8::from(self.is_kept(end)) << end.letter;
            // A k-mer that is its own reverse complement is kept as both.
            let is_entering = !self.is_kept(end) || self.hairpin_len(end) == Some(0);
            edges[junctions.mirror(end.junction)] |= u8::from(is_entering) << (7 - end.letter);
        }
        Ok(edges)
    }
}
