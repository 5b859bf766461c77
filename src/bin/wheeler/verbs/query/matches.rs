//! The maximal matches of reads, as BED. A match of more than k letters is one whose k-mers are all present.

use crate::{
    failure::{Result, resize},
    files::Index,
    output::{Output, Text},
    reads::{Batch, Query, ReadSource, Run},
};
use std::ops::Range;

struct Matches<'a> {
    index: &'a Index,
    min_len: u64,
}

#[derive(Default)]
struct Answers {
    /// The matching statistics of the batch.
    lengths: Vec<u32>,
    lines: Text,
}

impl Matches<'_> {
    fn put(&self, lines: &mut Text, name: &[u8], found: Range<u64>) {
        if found.end - found.start >= self.min_len {
            lines.field(name).number(found.start).number(found.end).end_line();
        }
    }

    /// `open` is the match that ends at the latest letter. This takes the lengths of some more letters, prints the
    /// matches that those end, and gives the one that is open then.
    fn follow(&self, lines: &mut Text, name: &[u8], mut open: Range<u64>, lengths: &[u32]) -> Range<u64> {
        for length in lengths.iter().copied().map(u64::from) {
            if length <= open.end - open.start && length < self.index.k as u64 {
                self.put(lines, name, open.clone());
                open.start = open.end + 1 - length;
            }
            open.end += 1;
        }
        open
    }
}

impl Query for Matches<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        resize(&mut answers.lengths, batch.letters().len());
        self.index.graph.matching_lengths(batch.letters(), batch.offsets(), &mut answers.lengths)?;
        if batch.is_piece() {
            return Ok(());
        }
        for (name, ends) in batch.names().zip(batch.offsets().windows(2)) {
            let lengths = &answers.lengths[ends[0] as usize..ends[1] as usize];
            let last = self.follow(&mut answers.lines, name, 0..0, lengths);
            self.put(&mut answers.lines, name, last);
        }
        Ok(())
    }
}

pub fn print(run: Run, source: ReadSource, min_len: u64, output: &mut Output) -> Result<()> {
    let query = Matches { index: run.index, min_len };
    // In a long read's pieces so far.
    let mut open = 0..0;
    run.stream(source, &query, |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
        if batch.is_piece() {
            // The piece before has had those letters, with what came before them.
            let shared = if batch.start == 0 { 0 } else { run.index.k - 1 };
            open = query.follow(
                &mut answers.lines,
                batch.piece_name(),
                open.clone(),
                &answers.lengths[shared..],
            );
            if !batch.goes_on {
                query.put(&mut answers.lines, batch.piece_name(), std::mem::take(&mut open));
            }
        }
        output.put_text(&mut answers.lines)
    })
}
