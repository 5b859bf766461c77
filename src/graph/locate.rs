//! Where in the input a vertex of a path or cycle lies.
//!
//! Some vertices are sampled, the last of each path among them. Any other is followed forwards to
//! the next sample.

use super::{Annotation, Graph, Kind, Range};
use crate::{
    Result,
    annotations::{Occurrence, Positions},
    coordinates::Vertex,
    error::fail,
};

impl Graph {
    /// In paths or cycles, where each occurrence of a pattern starts. `range` is what
    /// [`find`](Self::find) gave for it, or a part of that; `found` gets one entry per vertex.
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
        let (sampled, positions) = self.samples(range)?;
        let (count, room) = (range.len(), found.len());
        if count != room as u64 {
            fail!(
                InvalidArgument,
                "the range has {count} vertices, but there is room for {room} occurrences"
            );
        }
        for (first, occurrence) in range.into_iter().zip(found) {
            let (mut vertex, mut steps) = (Vertex(first), 0);
            let sample = loop {
                let (before, after) = sampled.sum_range(vertex.0);
                match (before == after && steps < positions.rate).then(|| self.first_target(vertex)).flatten()
                {
                    Some(next) => (vertex, steps) = (next, steps + 1),
                    None => break before,
                }
            };
            let reached =
                positions.before(sample, u128::from(steps) + pattern_len as u128, self.kind == Kind::Cycles);
            let Some(reached) = reached else {
                fail!(OutOfRange, "vertex {first} is fewer than {pattern_len} letters into its sequence")
            };
            *occurrence = reached;
        }
        Ok(())
    }

    /// What locating needs, if `range` can be located.
    pub(crate) fn samples(&self, range: Range) -> Result<(&crate::Sums, &Positions)> {
        let Annotation::Samples { sampled, positions } = &self.annotation else {
            if matches!(self.kind, Kind::Paths | Kind::Cycles) {
                fail!(InvalidArgument, "this graph was built with sample rate 0, so it cannot locate");
            }
            return Err(self.wrong_kind("paths or cycles"));
        };
        self.check_range(range, None)?;
        Ok((sampled, positions))
    }
}
