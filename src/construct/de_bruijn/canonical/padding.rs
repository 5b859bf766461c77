//! The padding of the chosen strands, and where it goes among the vertices of both.
//!
//! Each proper prefix of a source is a *dummy* vertex. It comes just before the first vertex that ends with its
//! letters, which a search finds. Of two that share that vertex, one ends the other, and the shorter is first.

use super::marked_planes::{LANES, MarkedPlanes};
use crate::construct::de_bruijn::list::junction_list::{JunctionList, Spelling};
use crate::{
    Result,
    construct::{
        Stage,
        job::Job,
        sorter::{Item, Sorter},
    },
    store::memory,
};

/// A position, above a number of letters, above the letter of an edge that leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Dummy(u64);

impl Dummy {
    pub fn position(self) -> u64 {
        self.0 >> 10
    }

    pub fn is_root(self) -> bool {
        (self.0 >> 2) as u8 == 0
    }

    pub fn leaving(self) -> u8 {
        self.0 as u8 & 3
    }
}

impl Item for Dummy {
    const BYTES: usize = 8;

    fn write(&self, bytes: &mut [u8]) {
        bytes.copy_from_slice(&self.0.to_ne_bytes());
    }

    fn parse(bytes: &[u8]) -> Self {
        Self(u64::from_ne_bytes(bytes.as_chunks().0[0]))
    }

    fn same_group(&self, other: &Self) -> bool {
        self.0 >> 2 == other.0 >> 2
    }

    #[inline(always)]
    fn radix_key(&self, _unused_bits: u32) -> u64 {
        self.0
    }
}

pub(super) struct Padding<'a> {
    pub dummies: Sorter<'a, Dummy>,
    planes: MarkedPlanes<'a>,
    k: usize,
    job: &'a Job,
}

impl<'a> Padding<'a> {
    pub fn new(planes: MarkedPlanes<'a>, k: usize, job: &'a Job) -> Self {
        let room = job.spool.memory_limit.map_or(usize::MAX, |limit| limit as usize / 16);
        Self { dummies: Sorter::new(room, 0, &job.spool), planes, k, job }
    }

    pub fn add(&mut self, sources: &[Spelling]) -> Result<()> {
        for sources in sources.chunks(LANES) {
            let positions = &mut [0; LANES][..sources.len()];
            for depth in 0..self.k - 1 {
                let dummy = |(position, source): (&u64, &Spelling)| {
                    Dummy(position << 10 | (depth as u64) << 2 | u64::from(source.letter(depth)))
                };
                self.dummies.extend(positions.iter().zip(sources).map(dummy))?;
                self.planes.step_each(positions, |lane| sources[lane].letter(depth));
            }
        }
        Ok(())
    }

    /// Adds each junction that some of its kept `edges` leave and none enters.
    pub fn add_junctions(&mut self, lists: &[JunctionList], edges: &[u8]) -> Result<()> {
        let mut edges = edges.iter();
        for list in lists {
            list.read(self.k, self.job, |records| {
                self.job.report(Stage::Sorting, 0, 1)?;
                let mut sources = memory::with_capacity(LANES)?;
                for (record, _) in records.zip(&mut edges).filter(|(_, edges)| (1..16).contains(*edges)) {
                    sources.push(record.spelling);
                    if sources.len() == LANES {
                        self.add(&sources)?;
                        sources.clear();
                    }
                }
                self.add(&sources)
            })?;
        }
        Ok(())
    }
}
