//! The paper's four components, and the choice of a step that suits their encodings.

use super::{
    Range,
    forecast::Forecast,
    step::{Lanes, Stepper},
};
use crate::{
    Result, Sums,
    bits::lanes::LANES,
    error::fail,
    labels::Labels,
    store::{Reader, Tag},
};

/// Evaluates `$work` with `$stepper` bound to a [`Stepper`] for `$graph`. The encodings that AUTO
/// gives real graphs are compiled as such; any others make a call per look-up.
macro_rules! on_stepper {
    ($graph:expr, |$stepper:ident| $work:expr) => {{
        use $crate::sums::{
            Encoded::Dense,
            quick::{DROPS, LEVEL, RAISES},
            view::{Search, Sum},
        };
        let graph: &Components = $graph;
        macro_rules! with {
            ($sum:expr, $labels:expr, $search:expr) => {
                $crate::bits::cpu::on_cpu!(|cpu| {
                    let $stepper = Stepper { cpu, sum: $sum, labels: $labels, search: $search };
                    $work
                })
            };
        }
        let (outs, tree, ins) = (&graph.out_degrees.encoded, &graph.labels, &graph.in_degrees.encoded);
        match (outs.quick_sum(), tree.flat(), ins.quick_search()) {
            (Some(sum), Some(flat), Some(search)) => match (sum.lists(), search.lists()) {
                (RAISES, DROPS) => with!(sum.with::<RAISES>(), flat, search.with::<DROPS>()),
                (LEVEL, LEVEL) => with!(sum.with::<LEVEL>(), flat, search.with::<LEVEL>()),
                _ => with!(sum, flat, search),
            },
            (Some(sum), None, Some(search)) => with!(sum, tree, search),
            (_, flat, search) => match (outs, flat, ins, search) {
                (Dense(outs), Some(flat), Dense(ins), _) => with!(Sum(outs), flat, Search(ins)),
                (Dense(outs), _, _, Some(search)) => with!(Sum(outs), tree, search),
                _ => with!(Sum(outs), tree, Search(ins)),
            },
        }
    }};
}

/// The paper's components; `labels` is both L and C.
#[derive(Clone)]
pub(crate) struct Components {
    pub out_degrees: Sums,
    pub labels: Labels,
    pub in_degrees: Sums,
    forecast: Option<Forecast>,
}

impl Components {
    pub fn vertex_count(&self) -> u64 {
        self.out_degrees.len()
    }

    pub fn all(&self) -> Range {
        Range { start: 0, end: self.vertex_count() }
    }

    pub fn open(fold: impl Fn(u8) -> u8, section: impl Fn(Tag) -> Result<Reader>) -> Result<Self> {
        let (out_degrees, in_degrees) =
            (Sums::open(section(Tag::OUT_DEGREES)?)?, Sums::open(section(Tag::IN_DEGREES)?)?);
        let labels = section(Tag::LABELS)?.read_all(|from| Labels::open(from, fold))?;
        if out_degrees.len() != in_degrees.len()
            || [out_degrees.total(), in_degrees.total()] != [labels.len(); 2]
        {
            fail!(Corrupt, "the graph is damaged: its degrees and labels disagree on its size");
        }
        let forecast = section(Tag::FORECAST).ok().map(|from| from.read_all(Forecast::open)).transpose()?;
        Ok(Self { out_degrees, labels, in_degrees, forecast })
    }

    /// Steps each range by the symbol that `symbol_at` gives for its index.
    pub fn step_batch(&self, ranges: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
        let lanes = &mut Lanes::default();
        for (first, ranges) in (0..).step_by(LANES).zip(ranges.chunks_mut(LANES)) {
            for (lane, &range) in ranges.iter().enumerate() {
                lanes.set_range(lane, range);
                lanes.symbol[lane] = symbol_at(first + lane);
            }
            self.step_lanes(lanes, ranges.len());
            for (lane, range) in ranges.iter_mut().enumerate() {
                *range = lanes.range(lane).within(self.vertex_count());
            }
        }
    }

    #[inline(never)]
    pub(super) fn step_lanes(&self, lanes: &mut Lanes, count: usize) {
        #[cfg(target_arch = "x86_64")]
        if let Some(stepper) =
            super::vector::VectorStepper::new(&self.out_degrees, &self.labels, &self.in_degrees, count)
        {
            return stepper.step_lanes(lanes, count);
        }
        on_stepper!(self, |stepper| stepper.step_lanes(lanes, count));
    }

    #[inline(never)]
    pub fn walk<T: Copy + Into<u32>>(&self, from: Range, pattern: &[T]) -> Range {
        let symbols = pattern.iter().map(|&label| self.labels.symbol(label.into()));
        let reached = on_stepper!(self, |stepper| stepper.walk(
            from,
            symbols,
            self.forecast.as_ref().filter(|_| pattern.len() > 1)
        ));
        reached.within(self.vertex_count())
    }
}
