//! The paths that have no second strand to choose instead, and those that have no end.
//!
//! A path can turn round at a palindrome and run back along its own reverse complement. The palindrome is a vertex
//! if k is odd, and a k-mer if it is even. A *hairpin* from a junction turns once, and is kept up to there. A
//! cycle without a junction turns twice or never. All of these are rare, and are walked one at a time.

use super::{
    super::{junction_list::Spelling, vertices::Vertex},
    junctions::{Ends, Junctions},
    padding::Padding,
    scaffold::{PER_LINE, Scaffold},
};
use crate::{
    Result,
    build::{
        Stage,
        job::{Job, REPORT_EVERY},
        spool::Blob,
    },
    store::memory::Grow,
};

/// A plain vertex at a turn. It has a twin, and may keep only one of its edges.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub position: u64,
    pub twin_position: u64,
    /// As for a junction, of those that are kept.
    pub edges: u8,
}

pub(super) struct Turns<'a> {
    all: Vec<Turn>,
    scaffold: Scaffold<'a>,
    k: usize,
    job: &'a Job,
    steps: usize,
}

impl<'a> Turns<'a> {
    pub fn new(scaffold: Scaffold<'a>, k: usize, job: &'a Job) -> Self {
        Self { all: Vec::new(), scaffold, k, job, steps: 0 }
    }

    /// Steps from `position` until `goes_on` says no to one. Gives that one, and the number of steps.
    fn walk(&mut self, mut position: u64, mut goes_on: impl FnMut(u64, u64) -> bool) -> Result<(u64, u64)> {
        let mut len = 0;
        while goes_on(position, len) {
            position = self.scaffold.at(position).next();
            len += 1;
            self.steps += 1;
            if self.steps.is_multiple_of(REPORT_EVERY / 4) {
                self.job.report(Stage::Sorting, 1, 1)?;
            }
        }
        Ok((position, len))
    }

    /// Marks up to `most` positions from `start` on, as far as they are not. Gives their number.
    fn mark(&mut self, start: u64, most: u64) -> Result<u64> {
        let scaffold = self.scaffold;
        let goes_on = |position, len| {
            let is_new = len < most && !scaffold.at(position).is_marked();
            if is_new {
                scaffold.at(position).mark();
            }
            is_new
        };
        Ok(self.walk(start, goes_on)?.1)
    }

    fn advance(&mut self, start: u64, steps: u64) -> Result<u64> {
        Ok(self.walk(start, |_, len| len < steps)?.0)
    }

    /// Notes the palindrome that is the vertex at `first`, or the k-mer that leaves it. What is kept of its path
    /// may reach it, and may go on from it.
    fn add_turn(&mut self, first: u64, is_reached: bool, goes_on: bool) -> Result<()> {
        let last = if self.k.is_multiple_of(2) { self.scaffold.at(first).next() } else { first };
        let turn = |position: u64, twin_position: u64| {
            let letter = |position| self.scaffold.at(position).letter();
            let entering = u8::from(is_reached || position != first) << (7 - letter(twin_position));
            let leaving = u8::from(goes_on || position != last) << letter(position);
            Turn { position, twin_position, edges: entering | leaving }
        };
        let turns = [turn(first, last), turn(last, first)];
        self.all.try_extend(&turns[..if first == last { 1 } else { 2 }])
    }

    /// Marks the first half of each hairpin. Gives the number of plain vertices in both halves.
    pub fn add_hairpins(&mut self, junctions: &Junctions, ends: &Ends) -> Result<u64> {
        let scaffold = self.scaffold;
        let mut total = 0;
        for end in junctions.all_ends().filter(|&end| ends.is_own_mate(end)) {
            let start = junctions.first_step(end, scaffold);
            let (_, plain) = self.walk(start, |position, _| !scaffold.at(position).is_marked())?;
            total += plain;
            if plain > 0 {
                self.mark(start, plain / 2 + 1)?;
                let middle = self.advance(start, (plain - 1) / 2)?;
                self.add_turn(middle, true, false)?;
            }
        }
        Ok(total)
    }

    /// Adds a strand of each cycle to the marks that are `kept`, and puts those in the scaffold. That must have
    /// marks on both strands of every path, but for the second halves of hairpins.
    pub fn add_cycles(
        &mut self,
        vertices: &[Blob],
        mut kept: Vec<u128>,
        padding: &mut Padding,
    ) -> Result<()> {
        let (scaffold, job) = (self.scaffold, self.job);
        for index in 0..self.all.len() {
            self.mark(scaffold.at(self.all[index].position).next(), u64::MAX)?;
        }
        let mut position = 0;
        job.spool.read(vertices, |bytes| {
            job.report(Stage::Sorting, 1, 1)?;
            for vertex in bytes.iter().copied().map(Vertex) {
                if !scaffold.at(position).is_marked() && vertex.is_plain() {
                    self.add_cycle(position, &mut kept, padding)?;
                }
                position += u64::from(vertex.position_count());
            }
            Ok(())
        })?;
        scaffold.set_marks(&kept);
        Ok(())
    }

    /// The letters of the vertex at `position`, on a cycle of `len` vertices.
    fn spell(&mut self, position: u64, len: u64) -> Result<Vec<u8>> {
        let (scaffold, count) = (self.scaffold, self.k as u64 - 1);
        let start = self.advance(position, (len - count % len) % len)?;
        let mut letters = Vec::new();
        self.walk(start, |position, done| {
            letters.extend((done < count).then(|| scaffold.at(position).letter()));
            done < count
        })?;
        Ok(letters)
    }

    fn add_cycle(&mut self, start: u64, kept: &mut [u128], padding: &mut Padding) -> Result<()> {
        let scaffold = self.scaffold;
        let len = self.mark(start, u64::MAX)?;
        let letters = self.spell(start, len)?;
        let mirror =
            letters.iter().rev().fold(0, |position, letter| scaffold.at(position).target(3 - letter));
        let (first, count) = match self.mark(mirror, u64::MAX)? {
            0 => self.cut_cycle(start, len, mirror, padding)?,
            _ => (start, len),
        };
        let keep = |position: u64, done| {
            kept[(position / PER_LINE) as usize] |= u128::from(done < count) << (position % PER_LINE);
            done < count
        };
        self.walk(first, keep).map(drop)
    }

    /// For a cycle that has both `start` and its `mirror`: the first and the number of the k-mers between its turns.
    fn cut_cycle(&mut self, start: u64, len: u64, mirror: u64, padding: &mut Padding) -> Result<(u64, u64)> {
        let (_, distance) = self.walk(start, |position, _| position != mirror)?;
        let opening = self.advance(start, distance / 2)?;
        let count = len / 2 + u64::from(self.k.is_multiple_of(2));
        // Of two palindromes in a circle, both are kept.
        let is_whole = count == len;
        self.add_turn(opening, is_whole, true)?;
        if !is_whole {
            let closing = self.advance(opening, len / 2)?;
            self.add_turn(closing, true, false)?;
            let mut packed = Vec::new();
            Spelling::pack(&self.spell(opening, len)?, &mut packed)?;
            padding.add(&[Spelling(&packed)])?;
        }
        Ok((self.scaffold.at(opening).next(), count))
    }

    /// In the order of their positions.
    pub fn finish(mut self) -> Vec<Turn> {
        self.all.sort_unstable_by_key(|turn| turn.position);
        self.all
    }
}
