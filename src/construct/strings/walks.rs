//! Collections of paths and of cycles, with the samples that locate their vertices.

use super::{
    rotations::Cycles,
    sequences::Sequences,
    suffixes::{self, Suffixes},
    text::{Int, LOOK_AHEAD, Origin, Piece, SEPARATOR, Text},
};
use crate::{
    Encoding, Graph, Kind, Letters, Result,
    annotations::{Positions, PositionsBuilder},
    bits::cpu::prefetch,
    construct::{
        Stage,
        job::{Job, REPORT_EVERY},
    },
    graph::{Arrays, NewAnnotation},
    parallel,
    store::memory::{self, Grow, HugePageArray},
    sums::{
        Alphabet,
        stream::{self, PIECE, Sink, Stream},
    },
};

/// A vertex's *entry* has its label in the low byte, and these bits above.
const LEFT: u16 = 1 << 8;
const ENTERED: u16 = 1 << 9;
const SAMPLED: u16 = 1 << 10;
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

/// Turns sorted positions into the graph's arrays.
struct Vertices<'a> {
    kind: Kind,
    sample_rate: usize,
    positions: PositionsBuilder,
    job: &'a Job,
    encoding: Encoding,
}

impl Vertices<'_> {
    fn by_suffixes(self, input: Sequences, spare: u8) -> Result<Graph> {
        let mut paths = Vec::new();
        for (number, sequence) in input.iter().enumerate() {
            runs(sequence, (number, 0), self.job.letters).try_for_each(|path| paths.try_push(path))?;
        }
        let text = Suffixes::new(&mut paths, spare)?;
        let origins = memory::collect(paths.into_iter().map(|path| path.origin))?;
        drop(input);
        self.job.report(Stage::Sorting, 0, 0)?;
        let mut order = text.sort()?;
        self.build(text, &mut order, &origins)
    }

    fn by_rotations<I: Int>(self, input: Sequences) -> Result<Graph> {
        let mut all = Rotations { text: Cycles::with_capacity(input.max_positions())?, origins: Vec::new() };
        for (number, sequence) in input.iter().enumerate() {
            match self.kind {
                Kind::Cycles => all.push_cycle(number, sequence, self.job.letters)?,
                _ => all.push_paths(sequence, (number, 0), self.job.letters)?,
            }
        }
        drop(input);
        let mut order = all.text.sort::<I>(SYMBOLS, &|| self.job.report(Stage::Sorting, 0, 0))?;
        self.build(all.text, &mut order, &all.origins)
    }

    /// A bit for each position that is a sample. A step leads to the position before, so a string's first must be one.
    fn mark_samples(&self, text: &impl Text, len: usize) -> Result<HugePageArray<u64>> {
        let mut sampled = HugePageArray::<u64>::zeros(len.div_ceil(64))?;
        let rate = self.sample_rate;
        for position in text.strings().filter(|_| rate > 0).flat_map(|string| string.step_by(rate)) {
            sampled[position / 64] |= 1 << (position % 64);
        }
        Ok(sampled)
    }

    /// Writes the entries of some vertices over the front of their positions, so that they take no memory of their own. Gives
    /// the places of those that are samples.
    fn list<I: Int>(
        &self,
        text: &impl Text,
        sampled: &[u64],
        origins: &[Origin],
        order: &mut [I],
    ) -> Result<Vec<u64>> {
        self.job.report(Stage::Sorting, 0, 0)?;
        let mut places = Vec::new();
        let mut entries = [0; PIECE];
        for first in (0..order.len()).step_by(PIECE) {
            let entries = &mut entries[..PIECE.min(order.len() - first)];
            for (index, entry) in (first..).zip(&mut *entries) {
                if let Some(ahead) = order.get(index + LOOK_AHEAD) {
                    text.prefetch_at(ahead.get());
                    prefetch(sampled.as_ptr().wrapping_add(ahead.get() / 64).cast());
                }
                let position = order[index].get();
                let is_sample = sampled[position / 64] >> (position % 64) & 1 == 1;
                *entry = text.leaving(position).map_or(0, |label| LEFT | u16::from(label))
                    + u16::from(text.is_entered(position)) * ENTERED
                    + u16::from(is_sample) * SAMPLED;
            }
            for (_, position) in
                entries.iter().zip(&order[first..]).filter(|(entry, _)| **entry & SAMPLED != 0)
            {
                let (number, string) = text.string_at(position.get());
                let (sequence, letters_read) = origins[number];
                places.try_push(
                    self.positions.place(sequence, letters_read - (position.get() - string.start)),
                )?;
            }
            bytemuck::cast_slice_mut(order)[first..][..entries.len()].copy_from_slice(entries);
        }
        Ok(places)
    }

    fn build<I: Int>(self, text: impl Text, order: &mut [I], origins: &[Origin]) -> Result<Graph> {
        let marks = self.mark_samples(&text, order.len())?;
        let list = |_, chunk: &mut [I]| self.list(&text, &marks, origins, chunk);
        let places = parallel::map_chunks(self.job.threads(), order, REPORT_EVERY, &list)?;
        drop((text, marks));
        let positions = self.positions.encode(places)?;
        let entries = &memory::collect(
            order.chunks(REPORT_EVERY).map(|chunk| &bytemuck::cast_slice(chunk)[..chunk.len()]),
        )?;
        let labels = &|sink: Sink| entries.iter().try_for_each(|chunk| feed_labels(chunk, sink));
        let sampled = &flagged(entries, SAMPLED);
        let arrays = Arrays {
            kind: self.kind,
            letters: self.job.letters,
            out_degrees: &flagged(entries, LEFT),
            in_degrees: &flagged(entries, ENTERED),
            labels,
            alphabet: &Alphabet::of(labels)?,
            annotation: match self.sample_rate {
                0 => NewAnnotation::None,
                _ => NewAnnotation::Samples { sampled, positions },
            },
        };
        self.job.assemble(arrays, self.encoding)
    }
}

pub(super) fn build<I: Int>(
    input: Sequences,
    kind: Kind,
    rate: u32,
    job: &Job,
    encoding: Encoding,
) -> Result<Graph> {
    let positions = Positions::builder(rate, input.iter().map(<[u8]>::len))?;
    let vertices = Vertices { kind, sample_rate: rate as usize, positions, job, encoding };
    let fits = kind == Kind::Paths && input.max_positions() <= suffixes::MAX_POSITIONS;
    match fits.then(|| suffixes::spare_byte(&input.letters)).flatten() {
        Some(spare) => vertices.by_suffixes(input, spare),
        None => vertices.by_rotations::<I>(input),
    }
}

fn flagged(entries: &[&[u16]], flag: u16) -> impl Stream {
    move |sink: Sink| {
        entries.iter().try_for_each(|chunk| stream::feed(chunk, sink, |entry| (entry & flag != 0).into()))
    }
}

/// Hands the labels among some entries to `sink`.
fn feed_labels(entries: &[u16], sink: Sink) -> Result<()> {
    let mut labels = [0; PIECE];
    entries.chunks(PIECE).try_for_each(|piece| {
        let mut count = 0;
        for &entry in piece {
            labels[count % PIECE] = u32::from(entry as u8);
            count += usize::from(entry & LEFT != 0);
        }
        sink(&labels[..count])
    })
}
