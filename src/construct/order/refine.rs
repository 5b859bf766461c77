//! Ordered partition refinement, after Becker, Cáceres, Cenzato, Kim, Kodric, Olivares and Prezza.
//!
//! The vertices lie in ordered *classes*, and every Wheeler order agrees with the order of the
//! classes. Classes are joined into *groups*, so that all edges into a class of two or more come
//! from one group. Taking the first or the last class out of a group splits each class that it
//! has edges to. Taking the smaller of the two bounds the work by O(m log n).

use super::input::Input;
use crate::{
    Result,
    bits::cpu::prefetch,
    error::fail,
    store::memory::{self, Grow},
};

/// A stretch of [`Classes::order`].
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Class {
    span: Span,
    /// How many of its vertices have been moved to the side of the splitting class.
    moved: u32,
    /// A vertex with edges both from the splitting class and from the rest of its group.
    torn: Option<u32>,
}

/// All that splitting needs of a vertex, together, since a large graph waits for memory at each.
#[derive(Clone, Copy)]
struct Vertex {
    /// In [`Classes::order`].
    place: u32,
    class: u32,
    in_degree: u32,
    /// Its in-edges from the splitting class.
    edges_seen: u32,
}

pub(super) struct Classes<'a> {
    input: &'a Input<'a>,
    /// The vertices, class by class.
    pub order: Vec<u32>,
    vertices: Vec<Vertex>,
    classes: Vec<Class>,
    /// The groups that hold more than one class, or did when they were listed.
    pending: Vec<Span>,
    /// By class: whether its group is among the pending.
    waiting: Vec<bool>,
    touched: Vec<u32>,
}

impl<'a> Classes<'a> {
    /// One class per entering label, the sources first.
    pub fn by_label(input: &'a Input) -> Result<Self> {
        let label_key = |vertex: u32| input.entering[vertex as usize].map_or(0, |label| u64::from(label) + 1);
        let mut classes = Self::stable(input, label_key)?;
        classes.waiting.fill(true);
        let all = Span { start: 0, end: classes.order.len() as u32 };
        classes.pending.extend((all.end > 0).then_some(all));
        Ok(classes)
    }

    /// One class per value of `key`, each a group by itself.
    pub fn stable(input: &'a Input, key: impl Fn(u32) -> u64) -> Result<Self> {
        let count = input.entering.len();
        let mut keyed = memory::collect((0..count as u32).map(|vertex| (key(vertex), vertex)))?;
        // The search tries classmates in this order, which for a part is that of the first guess.
        keyed.sort_unstable_by_key(|&(key, vertex)| u128::from(key) << 32 | u128::from(vertex));
        let order = memory::collect(keyed.iter().map(|&(_, vertex)| vertex))?;
        let mut vertices = memory::collect((0..count as u32).map(|vertex| Vertex {
            place: 0,
            class: 0,
            in_degree: input.predecessors.of(vertex).len() as u32,
            edges_seen: 0,
        }))?;
        let (mut classes, mut start) = (memory::with_capacity(count)?, 0);
        for same in keyed.chunk_by(|one, other| one.0 == other.0) {
            for (place, &(_, vertex)) in (start..).zip(same) {
                let vertex = &mut vertices[vertex as usize];
                (vertex.place, vertex.class) = (place, classes.len() as u32);
            }
            classes.push(Class {
                span: Span { start, end: start + same.len() as u32 },
                moved: 0,
                torn: None,
            });
            start += same.len() as u32;
        }
        let (pending, waiting) = (Vec::new(), memory::filled(false, count)?);
        Ok(Self { input, order, vertices, classes, pending, waiting, touched: Vec::new() })
    }

    /// For each vertex, the number of vertices in earlier classes.
    pub fn ranks(&self) -> Result<Vec<u32>> {
        memory::collect(self.vertices.iter().map(|vertex| self.classes[vertex.class as usize].span.start))
    }

    fn class_at(&self, place: u32) -> usize {
        self.vertices[self.order[place as usize] as usize].class as usize
    }

    /// Splits classes until each is a group of its own.
    pub fn refine(&mut self) -> Result<()> {
        while let Some(group) = self.pending.pop() {
            let (first, last) = (self.class_at(group.start), self.class_at(group.end - 1));
            let (front, back) = (self.classes[first].span, self.classes[last].span);
            if first == last {
                self.waiting[first] = false;
            } else if front.end - front.start <= back.end - back.start {
                self.pending.push(Span { start: front.end, ..group });
                self.split_by(first, true)?;
            } else {
                self.pending.push(Span { end: back.start, ..group });
                self.split_by(last, false)?;
            }
        }
        Ok(())
    }

    /// The targets of `splitter`, which has just left its group, go to the same side of their classes.
    fn split_by(&mut self, splitter: usize, to_front: bool) -> Result<()> {
        self.waiting[splitter] = false;
        let Span { start, end } = self.classes[splitter].span;
        let mut touched = std::mem::take(&mut self.touched);
        for &vertex in &self.order[start as usize..end as usize] {
            for &target in self.input.successors.of(vertex) {
                prefetch(self.vertices.as_ptr().wrapping_add(target as usize).cast());
                touched.try_push(target)?;
            }
        }
        touched.retain(|&target| {
            let seen = &mut self.vertices[target as usize].edges_seen;
            *seen += 1;
            *seen == 1
        });
        for &target in &touched {
            let vertex = &mut self.vertices[target as usize];
            let class = vertex.class as usize;
            if std::mem::take(&mut vertex.edges_seen) == vertex.in_degree {
                self.move_aside(target, to_front);
            } else if let Some(other) = self.classes[class].torn.replace(target) {
                let inside = |vertex: &&u32| self.vertices[**vertex as usize].class as usize == splitter;
                let [[a, b], [c, d]] = [other, target].map(|vertex| {
                    let (ins, outs) = (self.input.predecessors.of(vertex), !to_front);
                    [to_front, outs]
                        .map(|wanted| ins.iter().find(|from| inside(from) == wanted).copied().unwrap_or(0))
                });
                let label = self.input.show_entering(target);
                let [other, target, a, b, c, d] =
                    [other, target, a, b, c, d].map(|vertex| self.input.show(vertex));
                fail!(
                    NotWheeler,
                    "vertices {other} and {target} must each come before the other: edges labelled {label} \
                     enter {other} from {a} and {b}, and {target} from {c} and {d}, \
                     where {a} must come before {d}, and {c} before {b}"
                );
            }
        }
        // The vertices that moved become one class, and the torn one another, next to them.
        for &target in &touched {
            let class = self.vertices[target as usize].class as usize;
            self.detach(class, to_front)?;
            if let Some(torn) = self.classes[class].torn.take() {
                self.move_aside(torn, to_front);
                self.detach(class, to_front)?;
            }
        }
        touched.clear();
        self.touched = touched;
        Ok(())
    }

    fn move_aside(&mut self, vertex: u32, to_front: bool) {
        let class = &mut self.classes[self.vertices[vertex as usize].class as usize];
        let to = if to_front { class.span.start + class.moved } else { class.span.end - 1 - class.moved };
        class.moved += 1;
        let from = std::mem::replace(&mut self.vertices[vertex as usize].place, to);
        self.order.swap(from as usize, to as usize);
        self.vertices[self.order[from as usize] as usize].place = from;
    }

    /// Makes a class of the vertices moved aside, unless that is none or all.
    fn detach(&mut self, class: usize, to_front: bool) -> Result<()> {
        let (whole, moved) = (self.classes[class].span, std::mem::take(&mut self.classes[class].moved));
        if moved == 0 || moved == whole.end - whole.start {
            return Ok(());
        }
        let cut = if to_front { whole.start + moved } else { whole.end - moved };
        let (front, back) = (Span { end: cut, ..whole }, Span { start: cut, ..whole });
        let (span, kept) = if to_front { (front, back) } else { (back, front) };
        self.classes[class].span = kept;
        for &vertex in &self.order[span.start as usize..span.end as usize] {
            self.vertices[vertex as usize].class = self.classes.len() as u32;
        }
        self.waiting[self.classes.len()] = true;
        self.classes.push(Class { span, moved: 0, torn: None });
        // A class that was not waiting was a group by itself.
        if !std::mem::replace(&mut self.waiting[class], true) {
            self.pending.try_push(whole)?;
        }
        Ok(())
    }

    /// Puts one of `vertices` after another first in its class, and refines. The classes then speak
    /// for one Wheeler order at best. False if that leads nowhere.
    pub fn guess(&mut self, vertices: &[u32]) -> Result<bool> {
        for &vertex in vertices {
            let class = self.vertices[vertex as usize].class as usize;
            self.move_aside(vertex, true);
            self.detach(class, true)?;
            match self.refine() {
                Err(crate::Error::NotWheeler(_)) => return Ok(false),
                other => other?,
            }
        }
        Ok(true)
    }
}
