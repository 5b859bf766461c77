//! Good orders in which to break ties.
//!
//! Tied vertices that share neighbours must lie side by side, as along a zigzag. So each connected
//! component of the tied vertices is listed breadth first from one of its far ends, vertices of few
//! edges first: Cuthill and McKee's order. A tree without merges is simply listed from its root.

use super::input::Input;
use crate::{
    Result,
    store::memory::{self, Grow},
};

/// In place of a component's number.
const UNTIED: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

pub(super) struct Components {
    /// The tied vertices, component by component.
    pub vertices: Vec<u32>,
    bounds: Vec<u32>,
    /// By vertex.
    pub of: Vec<u32>,
}

impl Components {
    pub fn new(input: &Input, is_tied: impl Fn(u32) -> bool) -> Result<Self> {
        let count = input.entering.len();
        let mut of =
            memory::collect((0..count as u32).map(|vertex| if is_tied(vertex) { UNSEEN } else { UNTIED }))?;
        let (mut vertices, mut bounds) = (memory::with_capacity(count)?, vec![0]);
        let mut roots = Vec::new();
        for vertex in (0..count as u32).filter(|&vertex| of[vertex as usize] == UNSEEN) {
            if input.predecessors.of(vertex).first().is_none_or(|&from| of[from as usize] == UNTIED) {
                roots.try_push(vertex)?;
            }
        }
        for root in roots {
            if list_tree(input, root, bounds.len() as u32 - 1, &mut of, &mut vertices) {
                bounds.try_push(vertices.len() as u32)?;
            }
        }
        for start in 0..count as u32 {
            if of[start as usize] != UNSEEN {
                continue;
            }
            let (first, number) = (vertices.len(), bounds.len() as u32 - 1);
            let mut sweep = |vertices: &mut Vec<u32>, start: u32, old: u32, new: u32| {
                vertices.truncate(first);
                let claim = |vertex: u32| {
                    let is_old = of[vertex as usize] == old;
                    if is_old {
                        of[vertex as usize] = new;
                    }
                    is_old
                };
                breadth_first(input, [start], vertices, claim);
            };
            // The first sweep only finds a far end. No earlier component is within its reach.
            let passed = number.wrapping_sub(1).min(UNSEEN - 1);
            sweep(&mut vertices, start, UNSEEN, passed);
            let far_end = vertices[vertices.len() - 1];
            sweep(&mut vertices, far_end, passed, number);
            bounds.try_push(vertices.len() as u32)?;
        }
        Ok(Self { vertices, bounds, of })
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn get(&self, number: u32) -> &[u32] {
        &self.vertices[self.bounds[number as usize] as usize..self.bounds[number as usize + 1] as usize]
    }

    pub fn holding(&self, vertex: u32) -> Option<u32> {
        Some(self.of[vertex as usize]).filter(|&number| number != UNTIED)
    }
}

/// Adds the tied descendants of `root` to `order` as component `number`, unless there is a merge
/// among them. No two roots walk the same vertex, since they stop where they would meet.
fn list_tree(input: &Input, root: u32, number: u32, of: &mut [u32], order: &mut Vec<u32>) -> bool {
    let (first, mut next) = (order.len(), order.len());
    order.push(root);
    while let Some(&vertex) = order.get(next) {
        for &child in input.successors.of(vertex).iter().filter(|&&child| of[child as usize] != UNTIED) {
            if input.predecessors.of(child).len() > 1 {
                order.truncate(first);
                return false;
            }
            order.push(child);
        }
        next += 1;
    }
    order[first..].iter().for_each(|&vertex| of[vertex as usize] = number);
    true
}

/// Adds to `order` what can be reached from `starts`. `claim` is true once for each vertex to add.
pub(super) fn breadth_first(
    input: &Input,
    starts: impl IntoIterator<Item = u32>,
    order: &mut Vec<u32>,
    mut claim: impl FnMut(u32) -> bool,
) {
    let degree = |vertex| input.predecessors.of(vertex).len() + input.successors.of(vertex).len();
    let mut next = order.len();
    order.extend(starts.into_iter().filter(|&start| claim(start)));
    while let Some(&vertex) = order.get(next) {
        let found = order.len();
        order.extend(input.neighbours(vertex).filter(|&other| claim(other)));
        order[found..].sort_unstable_by_key(|&other| (degree(other), other));
        next += 1;
    }
}
