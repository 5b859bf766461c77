//! Dout as partial sums. A vertex has one edge, and what its exceptions add to that.

use super::{VERTICES_PER_GROUP, VERTICES_PER_LINE, exceptions::Exceptions};
use crate::{
    Sums,
    bits::{cpu::on_cpu, gallop, partition_point},
    sums::Derived,
};

struct OutDegrees {
    exceptions: Exceptions,
    vertices: u64,
}

pub(super) fn of(exceptions: Exceptions, vertices: u64, edges: u64) -> Sums {
    let bytes = exceptions.size_bytes();
    Sums::derived(OutDegrees { exceptions, vertices }, vertices, edges, bytes)
}

impl Derived for OutDegrees {
    fn sum(&self, i: u64) -> u64 {
        on_cpu!(|_cpu| self.exceptions.view().edges_before_vertex(i))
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
