//! Collections of paths and of cycles, with the samples that locate their vertices.

use super::{
    rotations::Cycles,
    sequences::Sequences,
    suffixes::{self, Suffixes},
    text::{Int, LOOK_AHEAD, Origin, Piece, SEPARATOR, Text},
};
use crate::{
    Encoding, Graph, Kind, Letters, Result,
    annotations::Positions,
    bits::cpu::prefetch,
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    graph::{Arrays, NewAnnotation},
    store::memory::{self, Grow, HugePageArray},
    sums::{
        Alphabet,
        stream::{self, Sink, Stream},
    },
};

/// What each vertex is, a bit apiece.
const LEFT: u8 = 1;
const ENTERED: u8 = 2;
const SAMPLED: u8 = 4;
/// Among rotations, a letter's symbol is its byte plus one.
const SYMBOLS: usize = 257;

/// The paths between the skipped letters of `joined`, which starts `offset` letters into sequence `number`.
fn runs(joined: &[u8], (number, mut offset): Origin, letters: Letters) -> impl Iterator<Item = Piece<'_>> {
    joined.split(move |&letter| letters.skips(letter)).filter_map(move |run| {
        offset += run.len() + 1;
        (!run.is_empty() || joined.is_empty()).then_some(Piece { letters: run, origin: (number, offset - 1) })
    })
}

/// Cyclic strings to sort, and where each comes from.
struct Rotations {
    text: Cycles<u16>,
    origins: Vec<Origin>,
}

impl Rotations {
    fn push(&mut self, piece: Piece, separator: Option<usize>) -> Result<()> {
        self.origins.try_push(piece.origin)?;
        self.text.push(piece.letters.iter().rev().map(|&letter| usize::from(letter) + 1).chain(separator))
    }

    fn push_paths(&mut self, joined: &[u8], origin: Origin, letters: Letters) -> Result<()> {
        runs(joined, origin, letters).try_for_each(|path| self.push(path, Some(SEPARATOR)))
    }

    fn push_cycle(&mut self, number: usize, sequence: &[u8], letters: Letters) -> Result<()> {
        if let Some(gap) = sequence.iter().position(|&letter| letters.skips(letter)) {
            let mut opened = memory::collect(sequence.iter().copied())?;
            opened.rotate_left(gap);
            return self.push_paths(&opened, (number, gap), letters);
        }
        // A cycle that repeats itself has no Wheeler order, but copies of its period spell the same.
        let len = sequence.len();
        let repeats_after =
            |&period: &usize| len.is_multiple_of(period) && sequence[period..] == sequence[..len - period];
        let period = (1..=len / 2).find(repeats_after).unwrap_or(len.max(1));
        for (copy, root) in (1..).zip(sequence.chunks(period)) {
            self.push(Piece { letters: root, origin: (number, copy * period) }, None)?;
        }
        Ok(())
    }
}

/// The graph's arrays, as they are filled.
struct Vertices<'a> {
    flags: Vec<u8>,
    labels: Vec<u8>,
    sample_rate: usize,
    add_sample: &'a mut dyn FnMut(Origin) -> Result<()>,
    job: &'a Job,
}

impl Vertices<'_> {
    fn list_by_suffixes(&mut self, input: Sequences, spare: u8) -> Result<()> {
        let mut paths = Vec::new();
        for (number, sequence) in input.iter().enumerate() {
            runs(sequence, (number, 0), self.job.letters).try_for_each(|path| paths.try_push(path))?;
        }
        let text = Suffixes::new(&mut paths, spare)?;
        let origins = memory::collect(paths.into_iter().map(|path| path.origin))?;
        drop(input);
        self.job.report(Stage::Sorting, 0, 0)?;
        self.list(&text, &text.sort()?, &origins)
    }

    fn list_by_rotations<I: Int>(&mut self, input: Sequences, kind: Kind) -> Result<()> {
        let mut all = Rotations { text: Cycles::with_capacity(input.max_positions())?, origins: Vec::new() };
        for (number, sequence) in input.iter().enumerate() {
            match kind {
                Kind::Cycles => all.push_cycle(number, sequence, self.job.letters)?,
                _ => all.push_paths(sequence, (number, 0), self.job.letters)?,
            }
        }
        drop(input);
        let order = all.text.sort::<I>(SYMBOLS, &|| self.job.report(Stage::Sorting, 0, 0))?;
        self.list(&all.text, &order, &all.origins)
    }

    fn list<I: Int>(&mut self, text: &impl Text, order: &[I], origins: &[Origin]) -> Result<()> {
        // A step leads to the position before, so a string's first position must be a sample.
        let (mut sampled, rate) = (HugePageArray::<u64>::zeros(order.len().div_ceil(64))?, self.sample_rate);
        for position in text.strings().filter(|_| rate > 0).flat_map(|string| string.step_by(rate)) {
            sampled[position / 64] |= 1 << (position % 64);
        }
        let sampled: &[u64] = &sampled;
        let (mut flags, mut labels) =
            (memory::with_capacity(order.len())?, memory::with_capacity(order.len())?);
        for (index, position) in order.iter().map(|position| position.get()).enumerate() {
            if index % REPORT_EVERY == 0 {
                self.job.report(Stage::Sorting, 0, 0)?;
            }
            if let Some(ahead) = order.get(index + LOOK_AHEAD) {
                text.prefetch_at(ahead.get());
                prefetch(sampled.as_ptr().wrapping_add(ahead.get() / 64).cast());
            }
            let (label, is_entered) = (text.leaving(position), text.is_entered(position));
            let is_sample = sampled[position / 64] >> (position % 64) & 1 == 1;
            if is_sample {
                let (number, string) = text.string_at(position);
                let (sequence, letters_read) = origins[number];
                (self.add_sample)((sequence, letters_read - (position - string.start)))?;
            }
            labels.extend(label);
            flags.push(
                u8::from(label.is_some()) * LEFT
                    + u8::from(is_entered) * ENTERED
                    + u8::from(is_sample) * SAMPLED,
            );
        }
        (self.flags, self.labels) = (flags, labels);
        Ok(())
    }
}

pub(super) fn build<I: Int>(
    input: Sequences,
    kind: Kind,
    rate: u32,
    job: &Job,
    encoding: Encoding,
) -> Result<Graph> {
    let mut positions = Positions::builder(rate, input.iter().map(<[u8]>::len))?;
    let add_sample = &mut |(sequence, letters_read)| positions.push(sequence, letters_read);
    let mut vertices =
        Vertices { flags: Vec::new(), labels: Vec::new(), sample_rate: rate as usize, add_sample, job };
    let fits = kind == Kind::Paths && input.max_positions() <= suffixes::MAX_POSITIONS;
    match fits.then(|| suffixes::spare_byte(&input.letters)).flatten() {
        Some(spare) => vertices.list_by_suffixes(input, spare)?,
        None => vertices.list_by_rotations::<I>(input, kind)?,
    }

    let Vertices { flags, labels, .. } = vertices;
    let sampled = &flagged(&flags, SAMPLED);
    let arrays = Arrays {
        kind,
        letters: job.letters,
        out_degrees: &flagged(&flags, LEFT),
        in_degrees: &flagged(&flags, ENTERED),
        labels: &stream::of(&labels),
        alphabet: &Alphabet::of(&stream::of(&labels))?,
        annotation: match rate {
            0 => NewAnnotation::None,
            _ => NewAnnotation::Samples { sampled, positions: positions.encode()? },
        },
    };
    job.assemble(arrays, encoding)
}

fn flagged(flags: &[u8], flag: u8) -> impl Stream {
    move |sink: Sink| stream::feed(flags, sink, |vertex| (vertex & flag != 0).into())
}
