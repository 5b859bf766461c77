//! Dout as partial sums. A vertex has one edge, and what its exceptions add to that.
//!
//! A sum starts from the middle of the vertex's line, if a section has the out-edges up to there, at 16 bits
//! per line. Release 1.1 wrote none, so in its files a sum starts from the line's group.

use super::{HALF, LINES_PER_GROUP, Lines, VERTICES_PER_GROUP, VERTICES_PER_LINE, exceptions::Exceptions};
use crate::{
    Result, Sums,
    bits::{BitBuffer, cpu::on_cpu, gallop, partition_point},
    store::{Reader, Words, Writer},
    sums::Derived,
};
use bytes::Bytes;

struct OutDegrees {
    exceptions: Exceptions,
    vertices: u64,
    /// For each line, the out-edges from the start of its group up to its middle.
    middles: Option<Words>,
}

impl Lines {
    /// The section that makes [`out_degrees`](Self::out_degrees) quick.
    pub fn encode_sums(&self) -> Result<Bytes> {
        let (exceptions, count) = (self.exceptions.view(), self.lines.len() / 8);
        let in_half = |number, half| {
            exceptions
                .of_half(number, half)
                .fold(HALF, |sum, key| sum.wrapping_add_signed(key.edges().into()))
        };
        let mut middles = BitBuffer::zeros(16 * count, 0)?;
        let mut edges = 0;
        for number in 0..count {
            if number % LINES_PER_GROUP == 0 {
                edges = 0;
            }
            edges += in_half(number, false);
            middles.put(16 * number, edges);
            edges += in_half(number, true);
        }
        let mut out = Writer::default();
        middles.write(&mut out)?;
        Ok(out.finish())
    }

    /// Dout, answered from the exceptions, and from the section of [`encode_sums`](Self::encode_sums) if there is one.
    pub fn out_degrees(&self, sums: Option<Reader>) -> Result<Sums> {
        let middles = sums.map(|from| from.read_all(Reader::array)).transpose()?;
        let bytes = self.exceptions.size_bytes() + middles.as_ref().map_or(0, |middles| 8 * middles.len());
        let degrees = OutDegrees { exceptions: self.exceptions.clone(), vertices: self.vertices, middles };
        Ok(Sums::derived(degrees, self.vertices, self.symbols.edge_count(), bytes))
    }
}

impl Derived for OutDegrees {
    fn sum(&self, i: u64) -> u64 {
        let exceptions = self.exceptions.view();
        let Some(middles) = &self.middles else { return on_cpu!(|_cpu| exceptions.edges_before_vertex(i)) };
        let middle = exceptions
            .edges_before(i / VERTICES_PER_GROUP)
            .wrapping_add(middles.get_u16(i / VERTICES_PER_LINE));
        middle.wrapping_add_signed(on_cpu!(|_cpu| exceptions.edges_from_middle(i)))
    }

    fn search(&self, j: u64) -> u64 {
        let before = |group| self.exceptions.view().edges_before(group);
        let group =
            partition_point(1, self.vertices / VERTICES_PER_GROUP + 1, |group| before(group) <= j) - 1;
        let (start, end) = (group * VERTICES_PER_GROUP, self.vertices.min((group + 1) * VERTICES_PER_GROUP));
        // Most degrees are 1, so a guess is off by about as much as its sum is.
        let corrected = |guess: u64, sum: u64| guess.wrapping_add(j.wrapping_sub(sum)).clamp(start, end);
        let guess = corrected(start, before(group));
        gallop(start, end, corrected(guess, self.sum(guess)), |i| self.sum(i + 1) <= j)
    }

    fn read(&self, start: u64, values: &mut [u32]) {
        values.fill(1);
        for number in start / VERTICES_PER_LINE..(start + values.len() as u64).div_ceil(VERTICES_PER_LINE) {
            for key in self.exceptions.view().of_line(number) {
                let vertex = number * VERTICES_PER_LINE + u64::from(key.offset());
                if let Some(value) = values.get_mut(vertex.wrapping_sub(start) as usize) {
                    *value = value.wrapping_add_signed(key.edges().into());
                }
            }
        }
    }
}
