//! `wheeler locate`

use super::Verb;
use crate::{
    failure::{Result, resize},
    files::Index,
    options::number,
    output::{Output, Text},
    reads::{Batch, Queries, Query},
};
use clap::Args;
use wheeler::{Graph, Hit, HitOptions, Hits};

/// So many hits are located and sorted together.
const GROUP_LEN: usize = 1 << 16;
/// A thread that has so many bytes of lines waits for its turn, and writes the rest as it finds them.
const MAX_WAITING_BYTES: usize = 1 << 24;
/// What a pattern counts for in its batch, so that a few thousand make one.
const ANSWER_BYTES: usize = 1 << 10;

/// Where patterns lie in a text, as BED.
///
/// Prints each place where a pattern matches a text: its sequence, start, end, pattern, mismatches and strand. With no sequence and no file, it reads standard input.
///
/// A line has the name of the text's sequence, the start from 0, the end, the pattern's name, the number of mismatches, and
/// the strand. The patterns come in the order of the input, and each one's places in the order of the text unless it has
/// more than 65535. An IUPAC letter in a pattern matches each base that it stands for. A letter such as N in the text is in no
/// match. Across the origin of a circular sequence, the end lies beyond the sequence's length.
#[derive(Args)]
pub struct Locate {
    /// Let up to N letters differ, at most 3.
    #[arg(short, long, value_name = "N", default_value_t = 0, value_parser = number::<0, 3>("the number of mismatches"))]
    mismatches: u64,
    /// Print at most N places for each pattern, those with the fewest mismatches.
    #[arg(short = 'n', long, value_name = "N", value_parser = number::<1, { u64::MAX }>("the number of places"))]
    max_hits: Option<u64>,
    #[command(flatten)]
    queries: Queries,
}

impl Verb for Locate {
    const NAME: &str = "locate";
    const OPERANDS: &str = "INDEX [FILE]...";

    fn run(self) -> Result<()> {
        let mut source = self.queries.source(&self.queries.files()?);
        source.answer_bytes = ANSWER_BYTES;
        let index = Index::load_text(&self.queries.operands)?;
        self.queries.warn_of_file_names(&index);
        let options =
            HitOptions::default().mismatches(self.mismatches as u32).max_hits(self.max_hits.unwrap_or(0));
        let query = Places { text: &index.graph, options };
        let mut output = Output::standard()?;
        self.queries.run(&index, &output).stream(
            source,
            &query,
            |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
                output.put_text(&mut answers.lines)?;
                while answers.stream.is_some() {
                    query.add_lines(batch, answers)?;
                    output.put_text(&mut answers.lines)?;
                }
                Ok(())
            },
        )?;
        output.finish()
    }
}

struct Places<'a> {
    text: &'a Graph,
    options: HitOptions,
}

#[derive(Default)]
struct Answers {
    /// While the batch has more hits.
    stream: Option<Hits>,
    hits: Vec<Hit>,
    /// So many at the front wait for the other hits of their pattern.
    held: usize,
    lines: Text,
}

impl Places<'_> {
    /// Prints the next group of hits.
    fn add_lines(&self, batch: &Batch, Answers { stream, hits, held, lines }: &mut Answers) -> Result<()> {
        let Some(rest) = stream else { return Ok(()) };
        resize(hits, GROUP_LEN);
        let count = *held + rest.next_batch(&mut hits[*held..])?;
        let last_query = hits[GROUP_LEN - 1].query;
        let complete = match count {
            GROUP_LEN if hits[0].query < last_query => hits.partition_point(|hit| hit.query < last_query),
            _ => count,
        };
        hits[..complete].sort_unstable();
        for hit in &hits[..complete] {
            lines.field(self.text.sequence_name(hit.sequence)?).number(hit.start).number(hit.end);
            lines
                .field(batch.name(hit.query as usize))
                .number(hit.mismatches)
                .field(strand_sign(hit))
                .end_line();
        }
        hits.copy_within(complete..count, 0);
        *held = count - complete;
        stream.take_if(|_| count < GROUP_LEN);
        Ok(())
    }
}

pub(super) fn strand_sign(hit: &Hit) -> &'static [u8] {
    if hit.strand == 0 { b"+" } else { b"-" }
}

impl Query for Places<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        answers.stream = Some(self.text.hits(batch.letters(), batch.offsets(), self.options)?);
        while answers.stream.is_some() && answers.lines.len() < MAX_WAITING_BYTES {
            self.add_lines(batch, answers)?;
        }
        Ok(())
    }
}
