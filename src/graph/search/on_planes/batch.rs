//! The planes' part in batches: their step, and what it needs where paths merge.

use super::OnPlanes;
use crate::{
    bits::{
        Cpu,
        columns::{Scratch, Steps},
        cpu::{Number, Simd},
    },
    error::cold,
};

impl OnPlanes {
    #[inline(always)]
    pub(in super::super) fn step_all<S: Simd>(&self, simd: S, steps: &mut Steps<S::Number>) {
        simd.run(
            #[inline(always)]
            move || self.step_through_merges(simd, steps),
        );
    }

    #[inline(always)]
    fn step_through_merges<S: Simd>(&self, simd: S, steps: &mut Steps<S::Number>) {
        // A de Bruijn graph merges only single positions, so a search that has missed its edges dies, and tries again.
        let merges_ranges = self.whole_letters == 0;
        if merges_ranges {
            self.rewind_all(simd.cpu(), steps);
        }
        let safe_letters = if merges_ranges { u64::MAX } else { self.whole_letters as u64 };
        self.planes.ranks().step_all(simd, steps, safe_letters.min(S::Number::MAX));
        if steps.scratch.listed.len() > 0 {
            self.follow_merges(simd.cpu(), steps);
        }
    }

    /// Lets the listed searches that have died take the edges of their vertices, if those leave at earlier positions.
    #[inline(always)]
    fn follow_merges<N: Number>(&self, cpu: impl Cpu, steps: &mut Steps<N>) {
        let Scratch { earlier_starts, earlier_symbols, listed, crossing: doubtful, spare: origins, .. } =
            &mut steps.scratch;
        let ranks = self.planes.ranks();
        let sources = self.planes.source_count();
        doubtful.clear();
        for lane in listed.iter() {
            if steps.lens.get(lane) != 0 {
                continue;
            }
            let position = earlier_starts.get(lane);
            let origin = match ranks.distance_to_edges(position) {
                Some(distance) => position.wrapping_sub(distance.into()),
                None => cold(|| self.first_position(self.vertex(position))),
            };
            let (edge, has_edge) = ranks.step(origin, earlier_symbols.get(lane) as u32);
            steps.starts.set(lane, edge);
            origins.set(lane, origin);
            doubtful.push_if(has_edge & (origin >= sources), lane);
        }
        // A position without edges may also be a sink's, and then those edges are another vertex's.
        let in_edges = |lane| {
            (lane, [origins.get(lane).wrapping_sub(sources), earlier_starts.get(lane).wrapping_sub(sources)])
        };
        self.in_degrees.search_clamped_each(cpu, doubtful.iter().map(in_edges), |lane, is_merge| {
            ranks.prefetch(steps.starts.get(lane));
            steps.lens.set(lane, is_merge.into());
        });
    }

    /// Makes each range start where the edges of its first vertex leave.
    #[inline(always)]
    fn rewind_all<N: Number>(&self, cpu: impl Cpu, steps: &mut Steps<N>) {
        for lane in 0..steps.count {
            let (start, len) = (steps.starts.get(lane), steps.lens.get(lane));
            if len != 0 {
                let earlier = self.first_of_vertex(cpu, start);
                steps.starts.set(lane, earlier);
                steps.lens.set(lane, len.wrapping_add(start.wrapping_sub(earlier)));
            }
        }
    }
}
