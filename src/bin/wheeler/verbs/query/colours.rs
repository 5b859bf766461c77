//! The table of the colours that hold enough of each read.

use crate::{
    failure::{Result, resize},
    names::Quote,
    output::{Output, Text},
    reads::{Batch, KmerCounts, Query, ReadSource, Run},
};
use wheeler::{ColourMatcher, Graph};

/// A read counts for up to so many more bytes of its batch, as it may get a line for each colour.
const MAX_ANSWER_BYTES: usize = 4096;

struct Colours<'a> {
    graph: &'a Graph,
    min_fraction: f64,
    quote: Quote,
}

#[derive(Default)]
struct Answers {
    matcher: Option<ColourMatcher>,
    lines: Text,
    /// Of a piece: its k-mers, and how many of them each colour holds that holds any.
    piece_kmers: u64,
    piece_colours: Vec<(u32, u64)>,
}

impl Colours<'_> {
    /// A line for each colour with the k-mers that it holds, or one that says that there is none.
    fn put_read(
        &self,
        lines: &mut Text,
        name: &[u8],
        kmers: u64,
        colours: impl Iterator<Item = (u32, u64)>,
    ) -> Result<()> {
        let len_before = lines.len();
        for (colour, held) in colours {
            let colour = self.quote.apply(self.graph.colour_name(colour)?);
            lines.field(name).number(kmers).escaped(&colour).number(held).end_line();
        }
        if lines.len() == len_before {
            lines.field(name).number(kmers).field(b"NA").field(b"0").end_line();
        }
        Ok(())
    }
}

impl Query for Colours<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let matcher = match &mut answers.matcher {
            Some(matcher) => matcher,
            none => none.insert(self.graph.colour_matcher()?),
        };
        let min_fraction = if batch.is_piece() { 0.0 } else { self.min_fraction };
        let found = matcher.run(batch.letters(), batch.offsets(), min_fraction)?;
        if batch.is_piece() {
            answers.piece_kmers = found.kmers[0];
            answers.piece_colours = found.of_sequence(0).collect();
            return Ok(());
        }
        for (read, name) in batch.names().enumerate() {
            self.put_read(&mut answers.lines, name, found.kmers[read], found.of_sequence(read))?;
        }
        Ok(())
    }
}

/// In a long read's pieces so far: its k-mers, and how many of them each colour holds.
#[derive(Default)]
struct LongRead {
    kmers: u64,
    held: Vec<u64>,
}

impl LongRead {
    fn add_piece(&mut self, query: &Colours, batch: &Batch, answers: &mut Answers) -> Result<()> {
        resize(&mut self.held, query.graph.colour_count() as usize);
        self.kmers += answers.piece_kmers;
        for &(colour, held) in &answers.piece_colours {
            self.held[colour as usize] += held;
        }
        if batch.goes_on {
            return Ok(());
        }
        let Self { kmers, held } = std::mem::take(self);
        let is_enough =
            |present| present > 0 && KmerCounts { kmers, present }.has_fraction(query.min_fraction);
        let colours = (0..).zip(held).filter(|&(_, held)| is_enough(held));
        query.put_read(&mut answers.lines, batch.piece_name(), kmers, colours)
    }
}

pub fn print(
    run: Run,
    mut source: ReadSource,
    min_fraction: f64,
    quote: Quote,
    output: &mut Output,
) -> Result<()> {
    let query = Colours { graph: &run.index.graph, min_fraction, quote };
    source.answer_bytes = MAX_ANSWER_BYTES.min(query.graph.colour_count() as usize);
    output.put("read\tk-mers\tcolour\tpresent\n")?;
    let mut long_read = LongRead::default();
    run.stream(source, &query, |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
        if batch.is_piece() {
            long_read.add_piece(&query, batch, answers)?;
        }
        output.put_text(&mut answers.lines)
    })
}
