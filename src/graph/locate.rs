//! Where in the input a vertex of a path or cycle lies.
//!
//! Some vertices are sampled, the last of each path among them. Any other is followed forwards to the next sample. Several
//! are followed together, so that their waits for memory overlap.

use super::{Annotation, Edge, Graph, Kind, Range};
use crate::{
    Result, Sums,
    annotations::{Occurrence, Positions},
    bits::{Cpu, cpu::on_cpu},
    error::fail,
    sums::{Nearby, OneFinder},
};

/// So many samples ahead are prefetched.
const LOOK_AHEAD: usize = 8;

/// More walks at once would hide no more waiting, and take longer to set up for one.
const WALKS: usize = 24;

/// An item on its way to a sample.
#[derive(Clone, Copy, Default)]
struct Walk {
    item: usize,
    steps: u64,
    vertex: u64,
    /// The vertex before that.
    left: u64,
    nearby: Nearby,
}

/// Something that is being located. It has two numbers to spare meanwhile.
pub(crate) trait Locatable {
    /// The first is its vertex. They become the number of a sample, and the steps to that.
    fn scratch(&mut self) -> [&mut u64; 2];
}

impl Locatable for Occurrence {
    fn scratch(&mut self) -> [&mut u64; 2] {
        [&mut self.sequence, &mut self.offset]
    }
}

impl Graph {
    /// In paths or cycles, where each occurrence of a pattern starts. `range` is what
    /// [`find`](Self::find) gave for it, or a part of that; `found` gets one entry per vertex.
    ///
    /// In a text of both strands, the reverse complement of sequence `s` has the number `s` plus
    /// [`sequence_count`](Self::sequence_count). [`hits`](Self::hits) works the strands out.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, Occurrence};
    ///
    /// let mut builder = Builder::cycles();
    /// builder.add(b"CATTAG")?;
    /// let plasmid = builder.finish(Encoding::Auto)?;
    /// let mut found = [Occurrence::default()];
    /// plasmid.locate(plasmid.find(b"AGCA"), 4, &mut found)?;
    /// assert_eq!(found, [Occurrence { sequence: 0, offset: 4 }]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn locate(&self, range: Range, pattern_len: usize, found: &mut [Occurrence]) -> Result<()> {
        self.check_locatable(range)?;
        let (count, room) = (range.len(), found.len());
        if count != room as u64 {
            fail!(
                InvalidArgument,
                "the range has {count} vertices, but there is room for {room} occurrences"
            );
        }
        range.into_iter().zip(&mut *found).for_each(|(vertex, occurrence)| occurrence.sequence = vertex);
        let mut vertex = range.start;
        self.locate_each(
            found,
            |_| pattern_len as u64,
            |slot, occurrence| {
                let Some(occurrence) = occurrence else {
                    fail!(OutOfRange, "vertex {vertex} is fewer than {pattern_len} letters into its sequence")
                };
                *slot = occurrence;
                vertex += 1;
                Ok(())
            },
        )
    }

    /// Gives `finish` each item in turn, with the place that lies `len_of` letters before its vertex, if there is one.
    pub(crate) fn locate_each<T: Locatable>(
        &self,
        items: &mut [T],
        len_of: impl Fn(&T) -> u64,
        mut finish: impl FnMut(&mut T, Option<Occurrence>) -> Result<()>,
    ) -> Result<()> {
        let (sampled, positions) = self.samples()?;
        self.walk_to_samples(sampled, positions.rate, items);
        for index in 0..items.len() {
            if let Some(ahead) = items.get_mut(index + LOOK_AHEAD) {
                positions.prefetch(*ahead.scratch()[0]);
            }
            let item = &mut items[index];
            let [sample, steps] = item.scratch().map(|number| *number);
            let letters = u128::from(steps) + u128::from(len_of(item));
            finish(item, positions.before(sample, letters, self.kind == Kind::Cycles))?;
        }
        Ok(())
    }

    /// A walk asks whether a vertex is sampled a step after it has left that. By then, what that reads has been prefetched.
    fn walk_to_samples(&self, sampled: &Sums, rate: u64, items: &mut [impl Locatable]) {
        on_cpu!(|cpu| {
            let samples = OneFinder::new(sampled);
            let mut walks = [Walk::default(); WALKS];
            let mut len = 0;
            let mut next = 0;
            while len > 0 || next < items.len() {
                while let Some((walk, item)) = walks.get_mut(len).zip(items.get_mut(next)) {
                    *walk = Walk { item: next, vertex: *item.scratch()[0], ..Walk::default() };
                    self.layout.prefetch_vertex_of_path(walk.vertex);
                    samples.prefetch(walk.vertex);
                    len += 1;
                    next += 1;
                }
                for lane in (0..len).rev() {
                    let walk = &mut walks[lane];
                    let sample =
                        if walk.steps == 0 { None } else { samples.find(cpu, walk.left, walk.nearby) };
                    // Only in a damaged graph does no sample come.
                    if sample.is_some() || walk.steps > rate {
                        let [number, steps] = items[walk.item].scratch();
                        *number = sample.unwrap_or(0);
                        *steps = walk.steps - 1;
                        len -= 1;
                        walks[lane] = walks[len];
                        continue;
                    }
                    walk.left = walk.vertex;
                    walk.vertex = self.follow_path(cpu, walk.left).vertex;
                    walk.steps += 1;
                    walk.nearby = samples.approach(walk.left);
                    samples.prefetch(walk.vertex);
                }
            }
        });
    }

    /// In paths or cycles, the edge that leaves a vertex. For the last vertex of a path, it means nothing.
    #[inline(always)]
    pub(crate) fn follow_path(&self, cpu: impl Cpu, vertex: u64) -> Edge {
        if self.irregular.is_none()
            && let Some((symbol, vertex)) = self.layout.follow_path(cpu, vertex)
        {
            return Edge { vertex, label: self.layout.symbols().label(symbol) };
        }
        self.first_edge(vertex)
    }

    #[inline(never)]
    fn first_edge(&self, vertex: u64) -> Edge {
        let edge = self.out_edges(vertex).ok().and_then(|mut edges| edges.next()).unwrap_or_default();
        self.layout.prefetch_vertex_of_path(edge.vertex);
        edge
    }

    /// Which vertices are sampled, and where those lie.
    pub(crate) fn samples(&self) -> Result<(&Sums, &Positions)> {
        let Annotation::Samples { sampled, positions, .. } = &self.annotation else {
            if matches!(self.kind, Kind::Paths | Kind::Cycles) {
                fail!(InvalidArgument, "this graph was built with sample rate 0, so it cannot locate");
            }
            return Err(self.wrong_kind("paths or cycles, such as a text"));
        };
        Ok((sampled, positions))
    }

    pub(crate) fn check_locatable(&self, range: Range) -> Result<()> {
        self.samples()?;
        self.check_range(range, None)
    }
}
