//! Collections of paths and of cycles, with the samples that locate their vertices.

use super::{
    SEPARATOR, Strings, backwards, leaving,
    rotations::{Cycles, Int, LOOK_AHEAD},
    sort,
};
use crate::{
    Encoding, Graph, Kind, Letters, Result,
    bits::cpu::prefetch,
    build::job::Job,
    graph::{Arrays, NewAnnotation, Positions},
    store::memory::{self, Grow},
    sums::stream::{self, Sink, Stream},
};

/// What each vertex is, a bit apiece.
const LEFT: u8 = 1;
const ENTERED: u8 = 2;
const SAMPLED: u8 = 4;

/// The strings to sort. A sequence becomes several if it has skipped letters or is periodic.
struct Pieces {
    text: Cycles<u16>,
    /// For each string: its sequence, and the letters of that sequence read at its first position.
    origins: Vec<(usize, usize)>,
}

impl Pieces {
    fn push(&mut self, origin: (usize, usize), symbols: impl Iterator<Item = usize>) -> Result<()> {
        self.origins.try_push(origin)?;
        self.text.push(symbols)
    }

    /// The paths between the skipped letters of `joined`, which starts `offset`
    /// letters into sequence `number`.
    fn push_runs(
        &mut self,
        (number, mut offset): (usize, usize),
        joined: &[u8],
        letters: Letters,
    ) -> Result<()> {
        for run in joined.split(|&letter| letters.skips(letter)) {
            offset += run.len();
            if !run.is_empty() || joined.is_empty() {
                self.push((number, offset), backwards(run.iter()).chain([SEPARATOR]))?;
            }
            offset += 1;
        }
        Ok(())
    }

    fn push_cycle(&mut self, number: usize, sequence: &[u8], letters: Letters) -> Result<()> {
        if let Some(gap) = sequence.iter().position(|&letter| letters.skips(letter)) {
            let mut opened = memory::collect(sequence.iter().copied())?;
            opened.rotate_left(gap);
            return self.push_runs((number, gap), &opened, letters);
        }
        // A cycle that repeats itself has no Wheeler order, but copies of its period spell the same.
        let len = sequence.len();
        let repeats_after =
            |&period: &usize| len.is_multiple_of(period) && sequence[period..] == sequence[..len - period];
        let period = (1..=len / 2).find(repeats_after).unwrap_or(len.max(1));
        for (copy, root) in (1..).zip(sequence.chunks(period)) {
            self.push((number, copy * period), backwards(root.iter()))?;
        }
        Ok(())
    }
}

pub(super) fn build<I: Int>(input: Strings, job: &Job, encoding: Encoding) -> Result<Graph> {
    let (kind, rate) = (input.kind, input.sample_rate as usize);
    let mut pieces = Pieces { text: Cycles::with_capacity(input.most_positions())?, origins: Vec::new() };
    for (number, sequence) in input.sequences().enumerate() {
        match kind {
            Kind::Cycles => pieces.push_cycle(number, sequence, job.letters)?,
            _ => pieces.push_runs((number, 0), sequence, job.letters)?,
        }
    }
    let mut positions = Positions::builder(input.sample_rate, input.sequences().map(<[u8]>::len))?;
    drop(input);

    let Pieces { text, origins } = pieces;
    let order = sort::<I>(&text, job)?;
    // A step leads to the position before, so a string's first position must be a sample.
    let mut sampled = memory::filled(0u64, text.len().div_ceil(64))?;
    for position in text.strings().filter(|_| rate > 0).flat_map(|string| string.step_by(rate)) {
        sampled[position / 64] |= 1 << (position % 64);
    }
    let (mut vertices, mut labels) =
        (memory::with_capacity(order.len())?, memory::with_capacity(order.len())?);
    for (index, position) in order.iter().map(|position| position.get()).enumerate() {
        text.prefetch(&order, index + LOOK_AHEAD);
        order
            .get(index + LOOK_AHEAD)
            .inspect(|ahead| prefetch(sampled.as_ptr().wrapping_add(ahead.get() / 64).cast()));
        let label = leaving(&text, position);
        let is_sample = sampled[position / 64] >> (position % 64) & 1 == 1;
        if is_sample {
            let (number, string) = text.string_at(position);
            let (sequence, letters_read) = origins[number];
            positions.push(sequence, letters_read - (position - string.start))?;
        }
        labels.extend(label);
        let is_entered = text.symbol(position) != SEPARATOR;
        vertices.push(
            u8::from(label.is_some()) * LEFT + u8::from(is_entered) * ENTERED + u8::from(is_sample) * SAMPLED,
        );
    }
    drop((text, order, sampled));

    let sampled = &flags(&vertices, SAMPLED);
    let arrays = Arrays {
        kind,
        letters: job.letters,
        out_degrees: &flags(&vertices, LEFT),
        in_degrees: &flags(&vertices, ENTERED),
        labels: &stream::of(&labels),
        annotation: match rate {
            0 => NewAnnotation::None,
            _ => NewAnnotation::Samples { sampled, positions: positions.encode()? },
        },
    };
    job.assemble(arrays, encoding)
}

fn flags(vertices: &[u8], flag: u8) -> impl Stream {
    move |sink: Sink| stream::feed(vertices, sink, |vertex| (vertex & flag != 0).into())
}
