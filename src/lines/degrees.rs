//! Dout as partial sums. A vertex has one edge, and what its exceptions add to that.
//!
//! A sum starts from the middle of the vertex's line, if a section has the out-edges up to there, at 16 bits
//! per line. Release 1.1 wrote none, so in its files a sum starts from the line's group.

use super::{HALF, LINES_PER_GROUP, Lines, VERTICES_PER_GROUP, VERTICES_PER_LINE, exceptions::Exceptions};
use crate::{
    Result, Sums,
    bits::{BitBuffer, cpu::on_cpu, gallop},
    store::{Reader, Words, Writer},
    sums::Derived,
};
use bytes::Bytes;

struct OutDegrees {
    exceptions: Exceptions,
    vertices: u64,
    groups_per_edge: f64,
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
        let groups_per_edge =
            self.vertices as f64 / VERTICES_PER_GROUP as f64 / self.symbols.edge_count() as f64;
        let degrees = OutDegrees {
            exceptions: self.exceptions.clone(),
            vertices: self.vertices,
            groups_per_edge,
            middles,
        };
        Ok(Sums::derived(degrees, self.vertices, self.symbols.edge_count(), bytes))
    }
}

impl OutDegrees {
    /// The origin of an out-edge, counted from the start of its group, and how many of that vertex's edges come before it.
    #[inline(always)]
    fn locate_in_group(&self, middles: &Words, group: u64, edge: u64) -> (u64, u64) {
        let first = group * LINES_PER_GROUP;
        let end = (first + LINES_PER_GROUP).min(self.vertices / VERTICES_PER_LINE + 1);
        // As if the edges up to the last middle were spread evenly over the half lines.
        let halves = (edge as u32 % (1 << 16) * (2 * (end - first) as u32 - 1))
            / (middles.get_u16(end - 1) as u32).max(1);
        let guess = (first + u64::from(halves / 2)).min(end - 1);
        let next = gallop(first, end, guess, |number| middles.get_u16(number) <= edge);
        // The origin lies before the middle of line `next`, and not before the middle of the line before.
        let (first_half, edge) = match next > first {
            true => (2 * next - 1, edge.wrapping_sub(middles.get_u16(next - 1))),
            false => (2 * next, edge),
        };
        self.exceptions.view().origin_from(first_half..2 * next + 1, edge)
    }

    /// As [`Derived::locate`], without the middles.
    #[cold]
    fn locate_by_sums(&self, group: u64, j: u64) -> (u64, u64) {
        let start = group * VERTICES_PER_GROUP;
        let end = self.vertices.min(start + VERTICES_PER_GROUP);
        // Most degrees are 1, so a guess is off by about as much as its sum is.
        let corrected = |guess: u64, sum: u64| guess.wrapping_add(j.wrapping_sub(sum)).clamp(start, end);
        let guess = corrected(start, self.exceptions.view().edges_before(group));
        let vertex = gallop(start, end, corrected(guess, self.sum(guess)), |i| self.sum(i + 1) <= j);
        (vertex, self.sum(vertex))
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

    fn locate(&self, j: u64) -> (u64, u64) {
        on_cpu!(|_cpu| {
            let exceptions = self.exceptions.view();
            let groups = self.vertices / VERTICES_PER_GROUP + 1;
            let guess = (j as f64 * self.groups_per_edge) as u64;
            let group =
                gallop(1, groups, guess.min(groups - 1).max(1), |group| exceptions.edges_before(group) <= j)
                    - 1;
            let before = exceptions.edges_before(group);
            let (vertex, within) = match &self.middles {
                Some(middles) => self.locate_in_group(middles, group, j.wrapping_sub(before)),
                None => return self.locate_by_sums(group, j),
            };
            (vertex, j.wrapping_sub(within))
        })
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
