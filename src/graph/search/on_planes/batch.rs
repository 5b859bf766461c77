//! The planes' part in batches: their step, and what it needs where paths merge.

use super::OnPlanes;
use crate::{
    bits::{
        Cpu,
        columns::{Scratch, Steps, vectors},
        cpu::{Marks, Number, Simd, Vector},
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
        // A search of one position that has missed its edges dies, and tries again. A de Bruijn graph merges no others.
        if self.whole_letters == 0 {
            self.rewind_wide(simd, steps);
        }
        self.planes.ranks().step_all(simd, steps, (self.whole_letters as u64).min(S::Number::MAX));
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

    /// Makes each range of several positions start where the edges of its first vertex leave.
    #[inline(always)]
    fn rewind_wide<S: Simd>(&self, simd: S, steps: &mut Steps<S::Number>) {
        let mut is_wide = Marks::default();
        for first in vectors(simd, steps.count) {
            is_wide.set(simd, first, steps.lens.load(simd, first).exceeds(simd.splat(1)));
        }
        let wide = &mut steps.scratch.listed;
        simd.list(&is_wide, steps.count, wide);
        wide.iter().for_each(|lane| self.planes.ranks().prefetch(steps.starts.get(lane)));
        for lane in wide.iter() {
            let start = steps.starts.get(lane);
            let earlier = self.first_of_vertex(simd.cpu(), start);
            steps.starts.set(lane, earlier);
            steps.lens.set(lane, steps.lens.get(lane).wrapping_add(start.wrapping_sub(earlier)));
        }
    }
}
