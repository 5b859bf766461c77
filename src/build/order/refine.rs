//! Ordered partition refinement, after Becker, Cáceres, Cenzato, Kim, Kodric, Olivares and Prezza.
//!
//! The vertices lie in ordered *classes*, and every Wheeler order agrees with the order of the
//! classes. Classes are joined into *groups*, so that all edges into a class of two or more come
//! from one group. Taking the first or the last class out of a group splits each class that it
//! has edges to. Taking the smaller of the two bounds the work by O(m log n).

use super::input::Input;
use crate::{
    Result,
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

pub(super) struct Classes<'a> {
    input: &'a Input<'a>,
    /// The vertices, class by class.
    pub order: Vec<u32>,
    place: Vec<u32>,
    class_of: Vec<u32>,
    classes: Vec<Class>,
    /// The groups that hold more than one class, or did when they were listed.
    pending: Vec<Span>,
    /// By class: whether its group is among the pending.
    waiting: Vec<bool>,
    edges_seen: Vec<u32>,
    touched: Vec<u32>,
}

impl<'a> Classes<'a> {
    /// One class per entering label, the sources first.
    pub fn by_label(input: &'a Input) -> Result<Self> {
        let mut classes = Self::stable(input, |vertex| input.entering[vertex as usize])?;
        classes.waiting.fill(true);
        let all = Span { start: 0, end: classes.order.len() as u32 };
        classes.pending.extend((all.end > 0).then_some(all));
        Ok(classes)
    }

    /// One class per value of `key`, each a group by itself.
    pub fn stable<K: Ord>(input: &'a Input, key: impl Fn(u32) -> K) -> Result<Self> {
        let count = input.entering.len();
        let mut order = memory::collect(0..count as u32)?;
        order.sort_unstable_by_key(|&vertex| (key(vertex), vertex));
        let (mut place, mut class_of) = (memory::filled(0, count)?, memory::filled(0, count)?);
        let (mut classes, mut start) = (memory::with_capacity(count)?, 0);
        for same in order.chunk_by(|&one, &other| key(one) == key(other)) {
            for (at, &vertex) in (start..).zip(same) {
                (place[vertex as usize], class_of[vertex as usize]) = (at, classes.len() as u32);
            }
            classes.push(Class {
                span: Span { start, end: start + same.len() as u32 },
                moved: 0,
                torn: None,
            });
            start += same.len() as u32;
        }
        let (pending, waiting) = (Vec::new(), memory::filled(false, count)?);
        let edges_seen = memory::filled(0, count)?;
        Ok(Self { input, order, place, class_of, classes, pending, waiting, edges_seen, touched: Vec::new() })
    }

    /// For each vertex, the number of vertices in earlier classes.
    pub fn ranks(&self) -> Result<Vec<u32>> {
        memory::collect(self.class_of.iter().map(|&class| self.classes[class as usize].span.start))
    }

    fn class_at(&self, place: u32) -> usize {
        self.class_of[self.order[place as usize] as usize] as usize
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
                self.edges_seen[target as usize] += 1;
                if self.edges_seen[target as usize] == 1 {
                    touched.try_push(target)?;
                }
            }
        }
        for &target in &touched {
            let class = self.class_of[target as usize] as usize;
            if std::mem::take(&mut self.edges_seen[target as usize]) as usize
                == self.input.predecessors.of(target).len()
            {
                self.move_aside(target, to_front);
            } else if let Some(other) = self.classes[class].torn.replace(target) {
                let inside = |vertex: &&u32| self.class_of[**vertex as usize] as usize == splitter;
                let [[a, b], [c, d]] = [other, target].map(|vertex| {
                    let (ins, outs) = (self.input.predecessors.of(vertex), !to_front);
                    [to_front, outs]
                        .map(|wanted| ins.iter().find(|from| inside(from) == wanted).copied().unwrap_or(0))
                });
                let label = self.input.show_entering(target);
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
            let class = self.class_of[target as usize] as usize;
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
        let class = &mut self.classes[self.class_of[vertex as usize] as usize];
        let to = if to_front { class.span.start + class.moved } else { class.span.end - 1 - class.moved };
        class.moved += 1;
        let from = std::mem::replace(&mut self.place[vertex as usize], to);
        self.order.swap(from as usize, to as usize);
        self.place[self.order[from as usize] as usize] = from;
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
            self.class_of[vertex as usize] = self.classes.len() as u32;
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
            let class = self.class_of[vertex as usize] as usize;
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
