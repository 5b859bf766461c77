//! The tables that say what an index has of each read, or of each k-mer.

use crate::{
    failure::Result,
    files::Index,
    output::{Output, Text},
    reads::{Batch, KmerCounts, Query, ReadSource, Run},
};
use wheeler::ABSENT;

#[derive(Default)]
struct Answers {
    ids: Vec<u64>,
    lines: Text,
    of_piece: KmerCounts,
}

struct Totals<'a>(&'a Index);

fn put_totals(lines: &mut Text, name: &[u8], counts: KmerCounts) {
    lines.field(name).number(counts.kmers).number(counts.present).end_line();
}

impl Query for Totals<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        for (name, ids) in batch.names().zip(batch.look_up(self.0, &mut answers.ids)?) {
            match batch.is_piece() {
                true => answers.of_piece = KmerCounts::of_ids(ids),
                false => put_totals(&mut answers.lines, name, KmerCounts::of_ids(ids)),
            }
        }
        Ok(())
    }
}

pub fn print_totals(run: Run, source: ReadSource, output: &mut Output) -> Result<()> {
    output.put("read\tk-mers\tpresent\n")?;
    // In a long read's pieces so far.
    let mut so_far = KmerCounts::default();
    run.stream(source, &Totals(run.index), |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
        if batch.is_piece() {
            so_far.add(answers.of_piece);
            if !batch.goes_on {
                put_totals(&mut answers.lines, batch.piece_name(), std::mem::take(&mut so_far));
            }
        }
        output.put_text(&mut answers.lines)
    })
}

struct EachKmer<'a>(&'a Index);

impl EachKmer<'_> {
    /// Ends a k-mer's line.
    #[inline]
    fn put_answer(&self, line: &mut Text, oriented: u64) -> Result<()> {
        let id = (oriented != ABSENT).then_some(oriented / 2);
        match id {
            Some(id) => line.number(id).field(if oriented % 2 == 1 { b"-" } else { b"+" }),
            None => line.field(b"NA").field(b"."),
        };
        if self.0.graph.has_counts() {
            line.number(id.map_or(Ok(0), |id| self.0.graph.count_of_kmer(id))?);
        }
        line.end_line();
        Ok(())
    }
}

impl Query for EachKmer<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let reads = batch.names().zip(batch.sequences());
        for ((name, sequence), ids) in reads.zip(batch.look_up(self.0, &mut answers.ids)?) {
            for ((offset, kmer), &oriented) in (batch.start..).zip(sequence.windows(self.0.k)).zip(ids) {
                self.put_answer(answers.lines.field(name).number(offset).field(kmer), oriented)?;
            }
        }
        Ok(())
    }
}

pub fn print_each(run: Run, mut source: ReadSource, output: &mut Output) -> Result<()> {
    output.put("read\toffset\tk-mer\tid\tstrand")?;
    output.put(if run.index.graph.has_counts() { "\tcount\n" } else { "\n" })?;
    source.has_kmer_lines = true;
    run.stream(source, &EachKmer(run.index), |_: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
        output.put_text(&mut answers.lines)
    })
}
