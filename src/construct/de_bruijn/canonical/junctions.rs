//! The *junctions* of the graph of both strands: its real vertices that are not plain.
//!
//! The reverse complement of one is a junction too, and perhaps itself. Each k-mer that leaves one is an
//! *end*, and starts a path through plain vertices to another. The reverse complement of that path starts at the
//! unitig's *other end*. So a unitig is two ends, and choosing its strand is *keeping* one of them.

use super::{
    fields::Fields,
    marked_planes::{LANES, MarkedPlanes},
};
use crate::construct::de_bruijn::list::junction_list::{JunctionList, Spelling};
use crate::{
    Result,
    bits::{gallop, ones, partition_point, width_of},
    construct::{Stage, job::Job},
    parallel,
    store::memory::{self, Grow},
};

/// A directory has an entry for so many positions. A genome has two or three junctions among them.
const SPAN: u64 = 256;
/// Fewer than so many junctions have fewer than 256 ends.
const BLOCK: usize = 64;

/// A junction is three bytes under its reverse complement: its edges, its first position within its span, and the number of
/// ends before it in its block.
const OFFSET_SHIFT: u32 = 8;
const ENDS_SHIFT: u32 = 16;
const REVCOMP_SHIFT: u32 = 24;

pub(super) struct Junctions {
    all: Fields,
    len: usize,
    /// The ends before each block.
    ends_before: Vec<usize>,
    end_count: usize,
    /// The junctions before each span of positions.
    directory: Vec<usize>,
    /// The span of each block's first junction.
    spans: Vec<u64>,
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
    pub fn read(lists: &[JunctionList], k: usize, planes: MarkedPlanes, job: &Job) -> Result<Self> {
        let count: usize = lists.iter().map(|list| list.count).sum();
        let mut junctions = Self {
            all: Fields::zeros(count, REVCOMP_SHIFT + width_of(count as u64))?,
            len: 0,
            ends_before: memory::with_capacity(count.div_ceil(BLOCK))?,
            end_count: 0,
            directory: memory::with_capacity((planes.end() / SPAN) as usize + 2)?,
            spans: memory::with_capacity(count.div_ceil(BLOCK))?,
        };
        let mut firsts = memory::with_capacity(lists.len())?;
        // What a position is ahead of the number of its vertex within a list.
        let mut radix_key = 0;
        for list in lists {
            job.report(Stage::Sorting, 0, 1)?;
            firsts.push(junctions.len);
            list.read(k, job, |records| {
                for record in records {
                    let position = record.vertex + radix_key;
                    let entering = u64::from((record.edges >> 4).count_ones());
                    (position..position + entering).for_each(|position| planes.at(position).mark());
                    radix_key += entering.saturating_sub(1);
                    junctions.push(position, record.edges)?;
                }
                Ok(())
            })?;
            radix_key += list.vertex_count;
        }
        junctions.index_up_to(planes.end() + SPAN)?;
        parallel::map(job.threads(), lists.len(), &|index| {
            job.report(Stage::Sorting, index as u64, lists.len() as u64)?;
            junctions.find_revcomps(&lists[index], firsts[index], k, planes, job)
        })?;
        Ok(junctions)
    }

    fn index_up_to(&mut self, position: u64) -> Result<()> {
        while self.directory.len() as u64 <= position / SPAN {
            self.directory.try_push(self.len)?;
        }
        Ok(())
    }

    fn push(&mut self, position: u64, edges: u8) -> Result<()> {
        self.index_up_to(position)?;
        if self.len.is_multiple_of(BLOCK) {
            self.ends_before.try_push(self.end_count)?;
            self.spans.try_push(position / SPAN)?;
        }
        let in_block = (self.end_count - self.ends_before[self.len / BLOCK]) as u64;
        self.all.set(self.len, in_block << ENDS_SHIFT | (position % SPAN) << OFFSET_SHIFT | u64::from(edges));
        self.end_count += (edges & 15).count_ones() as usize;
        self.len += 1;
        Ok(())
    }

    /// Of each pair, the one that comes first in the alphabet searches for the other.
    fn find_revcomps(
        &self,
        list: &JunctionList,
        first: usize,
        k: usize,
        planes: MarkedPlanes,
        job: &Job,
    ) -> Result<()> {
        let pair = |waiting: &[(usize, Spelling)]| {
            let positions = &mut [0; LANES][..waiting.len()];
            for index in (0..k - 1).rev() {
                planes.step_each(positions, |lane| 3 - waiting[lane].1.letter(index));
            }
            for (&(own, _), &mut position) in waiting.iter().zip(positions) {
                let revcomp = self.entered_at(position);
                for (own, revcomp) in [(own, revcomp), (revcomp, own)] {
                    self.all.set_bits(own, (revcomp as u64) << REVCOMP_SHIFT);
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
        self.len
    }

    pub fn end_count(&self) -> usize {
        self.end_count
    }

    #[inline]
    fn offset(&self, junction: usize) -> u64 {
        (self.all.get(junction) >> OFFSET_SHIFT) % SPAN
    }

    /// Its first.
    #[inline]
    pub fn position(&self, junction: usize) -> u64 {
        let low = self.spans[junction / BLOCK];
        let high = self.spans.get(junction / BLOCK + 1).map_or(self.directory.len() as u64 - 1, |&span| span);
        let guess = low + (high - low) * (junction % BLOCK) as u64 / BLOCK as u64;
        let span = gallop(low, high, guess, |span| self.directory[span as usize + 1] <= junction);
        span * SPAN + self.offset(junction)
    }

    /// A bit for each letter that enters, above one for each that leaves.
    #[inline]
    pub fn edges(&self, junction: usize) -> u8 {
        self.all.get(junction) as u8
    }

    #[inline]
    pub fn revcomp(&self, junction: usize) -> usize {
        (self.all.get(junction) >> REVCOMP_SHIFT) as usize
    }

    /// The junction that has `position`.
    #[inline]
    fn entered_at(&self, position: u64) -> usize {
        let span = (position / SPAN) as usize;
        let [start, end] = [span, span + 1].map(|span| self.directory[span] as u64);
        partition_point(start, end, |junction| self.offset(junction as usize) <= position % SPAN) as usize - 1
    }

    #[inline]
    pub fn end(&self, junction: usize, letter: u8) -> End {
        let fields = self.all.get(junction);
        let first = self.ends_before[junction / BLOCK] + usize::from((fields >> ENDS_SHIFT) as u8);
        End { junction, letter, number: first + (fields & ((1 << letter) - 1)).count_ones() as usize }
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
        let place = (position.wrapping_sub(self.offset(junction)) % SPAN) as usize;
        let letter = ones((self.edges(junction) >> 4).into()).nth(place).unwrap_or(0);
        self.end(self.revcomp(junction), 3 - letter as u8)
    }

    /// The position of an end's k-mer.
    #[inline(always)]
    pub fn first_step(&self, end: End, planes: MarkedPlanes) -> u64 {
        planes.at(self.position(end.junction)).target(end.letter)
    }
}
