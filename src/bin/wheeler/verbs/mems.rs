//! `wheeler mems`

use super::{Verb, locate::strand_sign};
use crate::{
    failure::Result,
    files::Index,
    options::number,
    output::{Output, Text},
    reads::{Batch, Queries, Query},
};
use clap::Args;
use wheeler::{Graph, Mem};

/// So many matches are located together.
const GROUP_LEN: usize = 1 << 10;

/// Each read's super-maximal exact matches with a text.
///
/// Prints the stretches of each read that a text has, and that are not part of a longer one: the read, start, end and
/// count. With no sequence and no file, it reads standard input.
///
/// A line has the record's name, the start from 0, the end, and how often the text has the match on either strand, as from
/// `ropebwt3 mem`. A letter such as N matches nothing. A text of one strand takes longer.
#[derive(Args)]
pub struct Mems {
    /// Print the matches of at least L letters.
    #[arg(short = 'L', long, value_name = "L", default_value_t = 19)]
    #[arg(value_parser = number::<1, { u64::MAX }>("the length of a match"))]
    min_length: u64,
    /// Also print up to N places of each match.
    ///
    /// Their number comes first. Each is written as name:strand:start, with the start from 0 on the forward strand.
    #[arg(short, long, value_name = "N", value_parser = number::<1, { u64::MAX }>("the number of places"))]
    places: Option<u64>,
    #[command(flatten)]
    queries: Queries,
}

impl Verb for Mems {
    const NAME: &str = "mems";
    const OPERANDS: &str = "INDEX [FILE]...";

    fn run(self) -> Result<()> {
        let source = self.queries.source(&self.queries.files()?);
        let index = Index::load_text(&self.queries.operands)?;
        self.queries.warn_of_file_names(&index);
        let query = Matches { text: &index.graph, min_len: self.min_length, max_places: self.places };
        let mut output = Output::standard()?;
        let run = self.queries.run(&index, &output);
        run.stream(source, &query, |_: &Batch, lines: &mut Text, _: Option<&[u8]>| output.put_text(lines))?;
        output.finish()
    }
}

struct Matches<'a> {
    text: &'a Graph,
    min_len: u64,
    max_places: Option<u64>,
}

fn start_line<'a>(lines: &'a mut Text, batch: &Batch, mem: &Mem) -> &'a mut Text {
    lines.field(batch.name(mem.query as usize)).number(mem.start).number(mem.end).number(mem.occurrences)
}

impl Matches<'_> {
    fn add_with_places(&self, lines: &mut Text, batch: &Batch, mems: &[Mem], max_places: u64) -> Result<()> {
        let mut hits = self.text.hits_of_mems(mems, max_places)?.into_vec()?;
        hits.sort_unstable();
        for (mem, own) in mems.iter().zip(hits.chunk_by(|one, next| one.query == next.query)) {
            start_line(lines, batch, mem).number(own.len() as u64);
            for hit in own {
                for part in [self.text.sequence_name(hit.sequence)?, b":", strand_sign(hit), b":"] {
                    lines.append(part);
                }
                lines.number(hit.start);
            }
            lines.end_line();
        }
        Ok(())
    }
}

impl Query for Matches<'_> {
    type Answers = Text;

    fn answer(&self, batch: &Batch, lines: &mut Text) -> Result<()> {
        let mems = self.text.mems(batch.letters(), batch.offsets(), self.min_len)?;
        let Some(max_places) = self.max_places else {
            mems.iter().for_each(|mem| start_line(lines, batch, mem).end_line());
            return Ok(());
        };
        mems.chunks(GROUP_LEN).try_for_each(|group| self.add_with_places(lines, batch, group, max_places))
    }
}
