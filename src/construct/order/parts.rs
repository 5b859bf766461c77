//! Cuts the ties that refinement leaves into parts that can be ordered one by one.
//!
//! All edges into a class of two or more come from one class. So two connected components of the
//! tied vertices cannot cross if one lies wholly before the other, in every class. Only *pins* stand
//! in the way: where a class has edges of one label into several classes, their origins must be in
//! the order of their targets. Pins thus say which components go before which, and those that go
//! before each other form a part. The graph has a Wheeler order exactly if each part has.

use super::{
    adjacency::Adjacency,
    input::{Edges, RankedEdge},
    ties::Components,
};
use crate::{
    Result,
    store::memory::{self, Grow},
};

/// Which ends of its class a vertex is pinned towards, a bit apiece.
pub(super) const FRONT: u8 = 1;
pub(super) const BACK: u8 = 2;

pub(super) struct Parts {
    /// The tied vertices, part by part, in an order of the parts that agrees with the pins.
    pub vertices: Vec<u32>,
    /// Where each part starts, and the last ends.
    pub bounds: Vec<u32>,
    /// By vertex.
    pub pins: Vec<u8>,
}

impl Parts {
    /// `edges` are sorted by the classes of their ends, and `origins` has each one's vertex.
    pub fn new(components: &Components, edges: &[RankedEdge], origins: &[u64]) -> Result<Self> {
        let origin = |edge: &RankedEdge| origins[edge.number as usize] as u32;
        let mut pins = memory::filled(0, components.of.len())?;
        // A node between two sets of components spares an arc for each pair of them.
        let (mut nodes, mut later, mut earlier) = (components.count(), Vec::new(), Vec::new());
        for from_class in edges.chunk_by(|one, other| (one.label, one.from) == (other.label, other.from)) {
            let (first, last) = (from_class[0].to, from_class[from_class.len() - 1].to);
            if first == last || components.holding(origin(&from_class[0])).is_none() {
                continue;
            }
            let inner = from_class.iter().any(|edge| edge.to != first && edge.to != last);
            for to_class in from_class.chunk_by(|one, other| one.to == other.to) {
                let (is_first, is_last) = (to_class[0].to == first, to_class[0].to == last);
                // Of two sets, the larger is as good as free.
                let is_pinned = inner || 2 * to_class.len() <= from_class.len();
                for vertex in to_class.iter().map(origin) {
                    let component = u64::from(components.of[vertex as usize]);
                    let arcs =
                        [(!is_first, component, nodes as u64 - 1), (!is_last, nodes as u64, component)];
                    for (_, after, before) in arcs.into_iter().filter(|arc| arc.0) {
                        later.try_push(after)?;
                        earlier.try_push(before)?;
                    }
                    if is_pinned {
                        pins[vertex as usize] |= u8::from(is_first) * FRONT + u8::from(is_last) * BACK;
                    }
                }
                nodes += usize::from(!is_last);
            }
        }
        Edges::check_size(nodes, later.len())?;
        let (mut vertices, mut bounds) = (memory::with_capacity(components.vertices.len())?, vec![0]);
        strongly_connected(&Adjacency::new(nodes, &later, &earlier)?, nodes, |part| {
            part.sort_unstable();
            for &component in part.iter().take_while(|&&node| (node as usize) < components.count()) {
                vertices.extend(components.get(component));
            }
            let end = vertices.len() as u32;
            if bounds.last() == Some(&end) { Ok(()) } else { bounds.try_push(end) }
        })?;
        Ok(Self { vertices, bounds, pins })
    }

    pub fn get(&self, part: usize) -> &[u32] {
        &self.vertices[self.bounds[part] as usize..self.bounds[part + 1] as usize]
    }
}

/// Hands each strongly connected component to `visit`, after those that it has arcs to (Tarjan).
fn strongly_connected(
    arcs: &Adjacency,
    nodes: usize,
    mut visit: impl FnMut(&mut [u32]) -> Result<()>,
) -> Result<()> {
    const NEW: u32 = 0;
    const DONE: u32 = u32::MAX;
    // For an open node, the least height on the stack that it is known to reach.
    let mut lowest = memory::filled(NEW, nodes)?;
    let (mut stack, mut calls) = (memory::with_capacity(nodes)?, memory::with_capacity(nodes)?);
    for root in 0..nodes as u32 {
        let mut entering = Some(root).filter(|&root| lowest[root as usize] == NEW);
        loop {
            if let Some(node) = entering.take() {
                stack.push(node);
                lowest[node as usize] = stack.len() as u32;
                calls.push((node, stack.len() as u32, 0u32));
            }
            let Some(&mut (node, height, ref mut next_arc)) = calls.last_mut() else { break };
            match arcs.of(node).get(*next_arc as usize) {
                Some(&other) if lowest[other as usize] == NEW => entering = Some(other),
                Some(&other) => {
                    lowest[node as usize] = lowest[node as usize].min(lowest[other as usize]);
                    *next_arc += 1;
                }
                None => {
                    calls.pop();
                    if lowest[node as usize] == height {
                        let component = &mut stack[height as usize - 1..];
                        component.iter().for_each(|&member| lowest[member as usize] = DONE);
                        visit(component)?;
                        stack.truncate(height as usize - 1);
                    }
                }
            }
        }
    }
    Ok(())
}
