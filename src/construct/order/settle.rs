//! Breaks the ties that refinement leaves, one part at a time.
//!
//! Most parts are in order as they are listed. Each of the others becomes a small graph of its own,
//! on which a few more guesses are tried, and then the exact search.

use super::{
    input::{Edges, Input, RankedEdge},
    parts::{BACK, FRONT, Parts},
    refine::Classes,
    search::{self, Budget},
    ties::{self, Components},
};
use crate::{
    Result,
    store::memory::{self, Grow},
};

const OUTSIDE: u32 = u32::MAX;

/// The ranks of a Wheeler order. `classes` has the start of each vertex's stable class, and `edges`
/// are sorted by those.
pub(super) fn ranks(
    input: &Input,
    classes: Vec<u32>,
    edges: Vec<RankedEdge>,
    budget: u64,
) -> Result<Vec<u32>> {
    // By the start of a class: how many of its places are not yet given out.
    let mut free = memory::filled(0u32, classes.len())?;
    classes.iter().for_each(|&class| free[class as usize] += 1);
    let components = Components::new(input, |vertex| free[classes[vertex as usize] as usize] > 1)?;
    if components.count() == 0 {
        return Ok(classes);
    }
    let parts = Parts::new(&components, &edges, input.edges.from)?;
    drop(edges);

    let (mut ranks, mut part_of) = (memory::collect(classes.iter().copied())?, components.of);
    for part in (0..parts.bounds.len() - 1).rev() {
        for &vertex in parts.get(part).iter().rev() {
            let free = &mut free[classes[vertex as usize] as usize];
            *free -= 1;
            ranks[vertex as usize] += *free;
            part_of[vertex as usize] = part as u32;
        }
    }
    let mut crossed = Vec::new();
    for [edge, _] in RankedEdge::crossings(&input.ranked_edges(&ranks)?) {
        crossed.try_push(part_of[input.edges.from[edge] as usize] as usize)?;
    }
    // A small part that has no order gives the verdict before a large one spends the budget.
    crossed.sort_unstable_by_key(|&part| (parts.get(part).len(), part));
    crossed.dedup();

    let (mut numbers, mut budget) = (part_of, Budget::new(budget));
    numbers.fill(OUTSIDE);
    for part in crossed {
        let part = Part::new(input, parts.get(part), &mut numbers)?;
        let mut places = memory::collect(part.names.iter().map(|&name| ranks[name as usize]))?;
        places.sort_unstable();
        for (&name, rank) in part.names.iter().zip(part.ranks(input, &classes, &parts.pins, &mut budget)?) {
            ranks[name as usize] = places[rank as usize];
        }
    }
    Ok(ranks)
}

/// A part's vertices, numbered from 0, and after them the other vertices that their edges enter.
struct Part {
    /// Each vertex's number in the whole graph.
    names: Vec<u32>,
    tied: u32,
    from: Vec<u64>,
    to: Vec<u64>,
    labels: Vec<u32>,
}

impl Part {
    /// `numbers` is all [`OUTSIDE`], before and after.
    fn new(input: &Input, vertices: &[u32], numbers: &mut [u32]) -> Result<Self> {
        let mut names = memory::collect(vertices.iter().copied())?;
        vertices.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = number);
        let (mut from, mut to, mut labels) = (Vec::new(), Vec::new(), Vec::new());
        for (&vertex, number) in vertices.iter().zip(0..) {
            for &target in input.successors.of(vertex) {
                if numbers[target as usize] == OUTSIDE {
                    numbers[target as usize] = names.len() as u32;
                    names.try_push(target)?;
                }
                from.try_push(number)?;
                to.try_push(numbers[target as usize].into())?;
                labels.try_extend(input.entering[target as usize].as_slice())?;
            }
        }
        names.iter().for_each(|&name| numbers[name as usize] = OUTSIDE);
        Ok(Self { names, tied: vertices.len() as u32, from, to, labels })
    }

    /// `classes` and `pins` are those of the whole graph.
    fn ranks(&self, whole: &Input, classes: &[u32], pins: &[u8], budget: &mut Budget) -> Result<Vec<u32>> {
        let Self { names, from, to, labels, .. } = self;
        let input = Input::new(Edges { vertices: names.len(), from, to, labels }, whole.names)?;
        let class = |vertex: u32| u64::from(classes[names[vertex as usize] as usize]);
        for attempt in 0..3 {
            let mut guess = memory::collect(0..self.tied)?;
            match attempt {
                0 => {}
                1 => guess.reverse(),
                _ => guess = self.between_pins(&input, pins)?,
            }
            let mut classes = Classes::stable(&input, class)?;
            if classes.guess(&guess)? {
                let ranks = classes.ranks()?;
                if RankedEdge::crossings(&input.ranked_edges(&ranks)?).next().is_none() {
                    return Ok(ranks);
                }
            }
        }
        let classes = Classes::stable(&input, class)?;
        search::search(&input, names, &classes.order, &classes.ranks()?, budget)
    }

    /// The tied vertices from the pins at the front outwards, then those that no pin reaches, and
    /// then inwards to the pins at the back.
    fn between_pins(&self, input: &Input, pins: &[u8]) -> Result<Vec<u32>> {
        let mut sides = memory::collect(self.names.iter().map(|&name| pins[name as usize]))?;
        let mut listed = memory::collect((0..self.names.len() as u32).map(|vertex| vertex >= self.tied))?;
        let mut reached = memory::with_capacity(self.names.len())?;
        let pinned = (0..self.tied).filter(|&vertex| matches!(sides[vertex as usize], FRONT | BACK));
        ties::breadth_first(input, pinned, &mut reached, |vertex| {
            !std::mem::replace(&mut listed[vertex as usize], true)
        });
        for &vertex in &reached {
            let nearest = [vertex].into_iter().chain(input.neighbours(vertex));
            let side = nearest.map(|other| sides[other as usize]).find(|&side| matches!(side, FRONT | BACK));
            sides[vertex as usize] = side.unwrap_or(FRONT);
        }
        let mut order = memory::with_capacity(self.tied as usize)?;
        order.extend(reached.iter().filter(|&&vertex| sides[vertex as usize] == FRONT));
        order.extend((0..self.tied).filter(|&vertex| !listed[vertex as usize]));
        order.extend(reached.iter().rev().filter(|&&vertex| sides[vertex as usize] == BACK));
        Ok(order)
    }
}
