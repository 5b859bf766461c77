//! Where in the input a vertex of a path or cycle lies.
//!
//! Some vertices are sampled, the last of each path among them. Any other is followed forwards to the next sample. Up to
//! 64 are followed together, so that their waits for memory overlap.

use super::{Annotation, Graph, Kind, Range, search::LANES};
use crate::{
    Result, Sums,
    annotations::{Occurrence, Positions},
    bits::ones_from_top,
    error::fail,
};

/// So many samples ahead are prefetched.
const LOOK_AHEAD: usize = 8;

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

    fn walk_to_samples(&self, sampled: &Sums, rate: u64, items: &mut [impl Locatable]) {
        // For each lane: where it has got to, its item, and the round in which it began.
        let mut vertices = [0; LANES];
        let mut owners = [(0, 0); LANES];
        let (mut ranks, mut labels) = ([0; LANES], [0; LANES]);
        let (mut len, mut next) = (0, 0);
        for round in 0u64.. {
            while len < LANES && next < items.len() {
                vertices[len] = *items[next].scratch()[0];
                owners[len] = (next, round);
                self.layout.prefetch_vertex_of_path(vertices[len]);
                len += 1;
                next += 1;
            }
            let mut arrived = sampled.ones_among(&vertices[..len], &mut ranks);
            // Only in a damaged graph does no sample come.
            if round % 64 == 63 {
                arrived |=
                    (0..len).map(|lane| u64::from(round - owners[lane].1 >= rate) << lane).sum::<u64>();
            }
            for lane in ones_from_top(arrived) {
                let (owner, first_round) = owners[lane];
                let [sample, steps] = items[owner].scratch();
                *sample = ranks[lane];
                *steps = round - first_round;
                len -= 1;
                vertices[lane] = vertices[len];
                owners[lane] = owners[len];
            }
            if len == 0 && next == items.len() {
                return;
            }
            self.follow_each(&mut vertices[..len], &mut labels);
        }
    }

    /// In paths or cycles, moves each of up to 64 vertices along its edge, and notes that one's label. For the last
    /// vertex of a path, both mean nothing.
    pub(crate) fn follow_each(&self, vertices: &mut [u64], labels: &mut [u8; LANES]) {
        if self.irregular.is_none() && self.layout.follow_paths(vertices, labels) {
            return;
        }
        for (vertex, label) in vertices.iter_mut().zip(labels) {
            let edge = self.out_edges(*vertex).ok().and_then(|mut edges| edges.next()).unwrap_or_default();
            *vertex = edge.vertex;
            *label = edge.label as u8;
        }
    }

    /// Which vertices are sampled, and where those lie.
    pub(crate) fn samples(&self) -> Result<(&Sums, &Positions)> {
        let Annotation::Samples { sampled, positions, .. } = &self.annotation else {
            if matches!(self.kind, Kind::Paths | Kind::Cycles) {
                fail!(InvalidArgument, "this graph was built with sample rate 0, so it cannot locate");
            }
            return Err(self.wrong_kind("paths or cycles"));
        };
        Ok((sampled, positions))
    }

    pub(crate) fn check_locatable(&self, range: Range) -> Result<()> {
        self.samples()?;
        self.check_range(range, None)
    }
}
