//! The paths that have no second strand to choose instead, and those that have no end.
//!
//! A path can turn round at a palindrome and run back along its own reverse complement. The palindrome is a vertex
//! if k is odd, and a k-mer if it is even. A *hairpin* from a junction turns once, and is kept up to there. A
//! cycle without a junction turns twice or never. All of these are rare, and are walked one at a time.

use super::{
    ends::Ends,
    junctions::Junctions,
    marked_planes::{MarkedPlanes, PER_LINE},
    padding::Padding,
};
use crate::construct::de_bruijn::{list::junction_list::Spelling, list::vertices::Vertex};
use crate::{
    Result,
    bits::append_packed,
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
        spool::Blob,
    },
    store::memory::{self, Grow},
};

/// A plain vertex at a turn. It has a twin, and may keep only one of its edges.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub position: u64,
    pub twin_position: u64,
    /// As for a junction, of those that are kept.
    pub edges: u8,
}

/// A cycle notes the position of one vertex in so many, from which any other is soon reached.
const CHECKPOINT_EVERY: u64 = 1 << 10;

/// Its vertices are numbered from the first checkpoint.
struct Cycle {
    checkpoints: Vec<u64>,
    len: u64,
}

fn flip(marks: &mut [u128], position: u64) {
    marks[(position / PER_LINE) as usize] ^= 1 << (position % PER_LINE);
}

pub(super) struct Turns<'a> {
    all: Vec<Turn>,
    planes: MarkedPlanes<'a>,
    k: usize,
    job: &'a Job,
    steps: usize,
}

impl<'a> Turns<'a> {
    pub fn new(planes: MarkedPlanes<'a>, k: usize, job: &'a Job) -> Self {
        Self { all: Vec::new(), planes, k, job, steps: 0 }
    }

    /// Steps from `position` until `goes_on` says no to one. Gives that one, and the number of steps.
    fn walk(&mut self, mut position: u64, mut goes_on: impl FnMut(u64, u64) -> bool) -> Result<(u64, u64)> {
        let mut len = 0;
        while goes_on(position, len) {
            position = self.planes.at(position).next();
            len += 1;
            self.steps += 1;
            if self.steps.is_multiple_of(REPORT_EVERY / 4) {
                self.job.report(Stage::Sorting, 1, 1)?;
            }
        }
        Ok((position, len))
    }

    /// Marks the positions from `start` on, as far as they are not, and visits each with its number. Gives how many.
    fn mark(&mut self, start: u64, mut visit: impl FnMut(u64, u64)) -> Result<u64> {
        let planes = self.planes;
        let goes_on = |position, number| {
            let is_new = !planes.at(position).is_marked();
            if is_new {
                planes.at(position).mark();
                visit(position, number);
            }
            is_new
        };
        Ok(self.walk(start, goes_on)?.1)
    }

    /// Notes the palindrome that is the vertex at `first`, or the k-mer that leaves it. What is kept of its path
    /// may reach it, and may go on from it.
    fn add_turn(&mut self, first: u64, is_reached: bool, goes_on: bool) -> Result<()> {
        let last = if self.k.is_multiple_of(2) { self.planes.at(first).next() } else { first };
        let turn = |position: u64, twin_position: u64| {
            let letter = |position| self.planes.at(position).letter();
            let entering = u8::from(is_reached || position != first) << (7 - letter(twin_position));
            let leaving = u8::from(goes_on || position != last) << letter(position);
            Turn { position, twin_position, edges: entering | leaving }
        };
        let turns = [turn(first, last), turn(last, first)];
        self.all.try_extend(&turns[..if first == last { 1 } else { 2 }])
    }

    /// Marks the first half of each hairpin. Gives the number of plain vertices in both halves.
    pub fn add_hairpins(&mut self, junctions: &Junctions, ends: &Ends) -> Result<u64> {
        let planes = self.planes;
        let mut total = 0;
        for end in junctions.all_ends() {
            let Some(plain @ 1..) = ends.hairpin_len(end) else { continue };
            total += plain;
            let goes_on = |position, number| {
                planes.at(position).mark();
                number < (plain - 1) / 2
            };
            let (middle, _) = self.walk(junctions.first_step(end, planes), goes_on)?;
            if self.k.is_multiple_of(2) {
                planes.at(planes.at(middle).next()).mark();
            }
            self.add_turn(middle, true, false)?;
        }
        Ok(total)
    }

    /// Adds a strand of each cycle to the marks that are `kept`, and puts those in the planes. That must have
    /// marks on both strands of every path, but for the second halves of hairpins.
    pub fn add_cycles(
        &mut self,
        vertices: &[Blob],
        mut kept: Vec<u128>,
        padding: &mut Padding,
    ) -> Result<()> {
        let (planes, job) = (self.planes, self.job);
        for index in 0..self.all.len() {
            self.mark(planes.at(self.all[index].position).next(), |_, _| {})?;
        }
        let mut position = 0;
        job.spool.read(vertices, |bytes| {
            job.report(Stage::Sorting, 1, 1)?;
            for vertex in bytes.iter().copied().map(Vertex) {
                if !planes.at(position).is_marked() && vertex.is_plain() {
                    self.add_cycle(position, &mut kept, padding)?;
                }
                position += u64::from(vertex.position_count());
            }
            Ok(())
        })?;
        planes.set_marks(&kept);
        Ok(())
    }

    /// The position of a cycle's vertex. Its number may be any.
    fn position(&mut self, cycle: &Cycle, number: u64) -> Result<u64> {
        let number = number % cycle.len;
        let checkpoint = cycle.checkpoints[(number / CHECKPOINT_EVERY) as usize];
        Ok(self.walk(checkpoint, |_, steps| steps < number % CHECKPOINT_EVERY)?.0)
    }

    /// Its letters.
    fn spell(&mut self, cycle: &Cycle, number: u64) -> Result<Vec<u8>> {
        let (planes, count) = (self.planes, self.k as u64 - 1);
        let start = self.position(cycle, number + cycle.len - count % cycle.len)?;
        let mut letters = Vec::new();
        self.walk(start, |position, done| {
            letters.extend((done < count).then(|| planes.at(position).letter()));
            done < count
        })?;
        Ok(letters)
    }

    fn add_cycle(&mut self, start: u64, kept: &mut [u128], padding: &mut Padding) -> Result<()> {
        let planes = self.planes;
        let mut checkpoints = Vec::new();
        let mut has_room = Ok(());
        let len = self.mark(start, |position, number| {
            flip(kept, position);
            if number.is_multiple_of(CHECKPOINT_EVERY) && has_room.is_ok() {
                has_room = checkpoints.try_push(position);
            }
        })?;
        has_room?;
        let cycle = Cycle { checkpoints, len };
        let letters = self.spell(&cycle, 0)?;
        let revcomp = letters.iter().rev().fold(0, |position, letter| planes.at(position).target(3 - letter));
        match self.mark(revcomp, |_, _| {})? {
            0 => self.cut_cycle(&cycle, revcomp, kept, padding),
            _ => Ok(()),
        }
    }

    /// For a cycle that has the `revcomp` of its first vertex: keeps only the k-mers from one turn to the other.
    fn cut_cycle(
        &mut self,
        cycle: &Cycle,
        revcomp: u64,
        kept: &mut [u128],
        padding: &mut Padding,
    ) -> Result<()> {
        let mut by_position = memory::collect(
            cycle.checkpoints.iter().copied().enumerate().map(|(at, checkpoint)| (checkpoint, at)),
        )?;
        by_position.sort_unstable();
        let find = |position| by_position.binary_search_by_key(&position, |&(checkpoint, _)| checkpoint);
        let (checkpoint, steps) = self.walk(revcomp, |position, _| find(position).is_err())?;
        let reached = find(checkpoint).map_or(0, |index| by_position[index].1 as u64 * CHECKPOINT_EVERY);
        let opening = (reached + cycle.len - steps) % cycle.len / 2;
        let count = cycle.len / 2 + u64::from(self.k.is_multiple_of(2));
        // Of two palindromes in a circle, both are kept.
        let is_whole = count == cycle.len;
        let position = self.position(cycle, opening)?;
        self.add_turn(position, is_whole, true)?;
        if is_whole {
            return Ok(());
        }
        let closing = self.position(cycle, opening + cycle.len / 2)?;
        self.add_turn(closing, true, false)?;
        let mut packed = Vec::new();
        append_packed(&self.spell(cycle, opening)?, &mut packed)?;
        padding.add(&[Spelling(&packed)])?;
        let first_dropped = self.position(cycle, opening + count + 1)?;
        let goes_on = |position, number| {
            flip(kept, position);
            number + 1 < cycle.len - count
        };
        self.walk(first_dropped, goes_on).map(drop)
    }

    /// In the order of their positions.
    pub fn finish(mut self) -> Vec<Turn> {
        self.all.sort_unstable_by_key(|turn| turn.position);
        self.all
    }
}
