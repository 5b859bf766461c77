//! The table of the colours that hold enough of each read.

use super::summary::Totals;
use crate::{
    failure::{Result, resize},
    names::Quote,
    output::{Output, Text},
    reads::{Batch, KmerCounts, Query, ReadSource, Run},
};
use wheeler::{ColourMatcher, ColourMatches, Graph};

/// A read counts for up to so many more bytes of its batch, as it may get a line for each colour.
const MAX_ANSWER_BYTES: usize = 4096;

pub struct Colours<'a> {
    pub graph: &'a Graph,
    pub min_fraction: f64,
    pub only_best: bool,
    pub is_paired: bool,
    /// Otherwise the reads are only summed up.
    pub has_lines: bool,
    pub quote: Quote,
}

#[derive(Default)]
pub struct Answers {
    matcher: Option<ColourMatcher>,
    lines: Text,
}

impl Colours<'_> {
    /// For each read, a line for each colour with the k-mers that it holds, or one that says that there is none.
    fn put_reads<'a>(
        &self,
        lines: &mut Text,
        names: impl Iterator<Item = &'a [u8]>,
        found: &ColourMatches,
    ) -> Result<()> {
        for (read, (name, &kmers)) in names.zip(&found.kmers).enumerate().filter(|_| self.has_lines) {
            let colours = found.of_sequence(read);
            if colours.len() == 0 {
                lines.field(name).number(kmers).field(b"NA").field(b"0").end_line();
            }
            for (colour, held) in colours {
                let colour = self.quote.apply(self.graph.colour_name(colour)?);
                lines.field(name).number(kmers).escaped(&colour).number(held).end_line();
            }
        }
        Ok(())
    }

    pub fn print(
        &self,
        run: Run,
        mut source: ReadSource,
        output: &mut Output,
        mut totals: Option<&mut Totals>,
    ) -> Result<()> {
        source.answer_bytes = MAX_ANSWER_BYTES.min(self.graph.colour_count() as usize);
        source.keeps_pairs = self.is_paired;
        if self.has_lines {
            output.put("read\tk-mers\tcolour\tpresent\n")?;
        }
        let mut long_read = LongRead::default();
        let mut add_up = |found: &ColourMatches| totals.as_mut().map_or(Ok(()), |totals| totals.add(found));
        run.stream(source, self, |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
            let Some(found) = answers.matcher.as_ref().map(ColourMatcher::latest) else { return Ok(()) };
            if !batch.is_piece() {
                add_up(found)?;
                return output.put_text(&mut answers.lines);
            }
            long_read.add_piece(self.graph, found);
            if !batch.goes_on {
                let whole = std::mem::take(&mut long_read).finish(self);
                add_up(&whole)?;
                self.put_reads(&mut answers.lines, batch.names(), &whole)?;
            }
            output.put_text(&mut answers.lines)
        })
    }
}

impl Query for Colours<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let matcher = match &mut answers.matcher {
            Some(matcher) => matcher,
            none => none.insert(self.graph.colour_matcher()?),
        };
        matcher.set_paired(self.is_paired);
        matcher.set_best(self.only_best && !batch.is_piece());
        if batch.is_piece() {
            matcher.run(batch.letters(), batch.offsets(), 0.0)?;
            return Ok(());
        }
        if !self.is_paired {
            let found = matcher.run(batch.letters(), batch.offsets(), self.min_fraction)?;
            return self.put_reads(&mut answers.lines, batch.names(), found);
        }
        // A fault in the input may have left a first mate alone.
        let offsets = &batch.offsets()[..=batch.len() / 2 * 2];
        let found = matcher.run(batch.letters(), offsets, self.min_fraction)?;
        let names = batch
            .names()
            .step_by(2)
            .map(|name| name.strip_suffix(b"/1").or(name.strip_suffix(b"/2")).unwrap_or(name));
        self.put_reads(&mut answers.lines, names, found)
    }
}

/// In a long read's pieces so far: its k-mers, and how many of them each colour holds.
#[derive(Default)]
struct LongRead {
    kmers: u64,
    held: Vec<u64>,
}

impl LongRead {
    fn add_piece(&mut self, graph: &Graph, piece: &ColourMatches) {
        resize(&mut self.held, graph.colour_count() as usize);
        self.kmers += piece.kmers[0];
        for (colour, held) in piece.of_sequence(0) {
            self.held[colour as usize] += held;
        }
    }

    /// What the matcher would have found in the whole read.
    fn finish(self, query: &Colours) -> ColourMatches {
        let Self { kmers, held } = self;
        let min_held = if query.only_best { held.iter().copied().fold(1, u64::max) } else { 1 };
        let is_enough =
            |present| present >= min_held && KmerCounts { kmers, present }.has_fraction(query.min_fraction);
        let mut found = ColourMatches::default();
        (found.colours, found.held) = (0..).zip(held).filter(|&(_, held)| is_enough(held)).unzip();
        found.kmers = vec![kmers];
        found.starts = vec![0, found.colours.len() as u64];
        found
    }
}
