//! The k-mers of an assembly that its reads lack: their numbers, and the stretches that they cover.

use super::completeness::Seen;
use crate::{
    failure::{Result, reserve},
    files::Index,
    output::{Output, Text},
    reads::{Batch, KmerCounts, Query, ReadSource, Run},
};
use std::ops::Range;
use wheeler::ABSENT;

/// Merqury's quality value.
fn quality(KmerCounts { kmers, present }: KmerCounts, k: usize) -> String {
    if kmers == 0 {
        return "NA".into();
    }
    let absent_share = (kmers - present) as f64 / kmers as f64;
    // These two keep their precision where errors are rare.
    let error_rate = -((-absent_share).ln_1p() / k as f64).exp_m1();
    format!("{:.4}", (10.0 * error_rate.abs().log10()).abs())
}

fn put_line(lines: &mut Text, name: &[u8], counts: KmerCounts, k: usize) {
    lines.field(name).number(counts.kmers - counts.present).number(counts.kmers);
    lines.field(quality(counts, k).as_bytes()).end_line();
}

/// What is known of a record, or of a piece of one.
#[derive(Default)]
struct Findings {
    counts: KmerCounts,
    /// The letters that absent k-mers cover, in order.
    stretches: Vec<Range<u64>>,
}

impl Findings {
    fn cover(&mut self, letters: Range<u64>) {
        match self.stretches.last_mut() {
            Some(last) if last.end >= letters.start => last.end = letters.end,
            _ => {
                reserve(&mut self.stretches, 1);
                self.stretches.push(letters);
            }
        }
    }
}

struct Judge<'a> {
    index: &'a Index,
    seen: &'a Seen,
    /// For each byte, whether a window that has it is no k-mer.
    is_skipped: [bool; 256],
}

#[derive(Default)]
struct Answers {
    oriented: Vec<u64>,
    records: Vec<Findings>,
}

impl Judge<'_> {
    /// For some letters from `start` of their record on.
    fn examine(&self, sequence: &[u8], oriented: &[u64], start: u64) -> Findings {
        let k = self.index.k;
        let mut findings = Findings::default();
        let mut clean_letters = 0;
        for (end, &letter) in (1..).zip(sequence) {
            clean_letters = if self.is_skipped[usize::from(letter)] { 0 } else { clean_letters + 1 };
            if clean_letters < k {
                continue;
            }
            findings.counts.kmers += 1;
            match oriented[end - k] {
                ABSENT => findings.cover(start + (end - k) as u64..start + end as u64),
                _ => findings.counts.present += 1,
            }
        }
        findings
    }
}

impl Query for Judge<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        for (sequence, oriented) in batch.sequences().zip(batch.look_up(self.index, &mut answers.oriented)?) {
            self.seen.add(self.index, sequence, oriented)?;
            reserve(&mut answers.records, 1);
            answers.records.push(self.examine(sequence, oriented, batch.start));
        }
        Ok(())
    }
}

pub fn print(
    run: Run,
    source: ReadSource,
    seen: &Seen,
    output: &mut Output,
    mut bed: Option<&mut Output>,
) -> Result<()> {
    let Index { graph, k, .. } = run.index;
    let is_skipped = std::array::from_fn(|byte| graph.letters().count_skipped(&[byte as u8]) > 0);
    let mut total = KmerCounts::default();
    // In a long record's pieces so far.
    let mut so_far = Findings::default();
    let mut lines = Text::default();
    output.put("name\tabsent\tk-mers\tQV\n")?;
    run.stream(
        source,
        &Judge { index: run.index, seen, is_skipped },
        |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
            for (name, findings) in batch.names().zip(answers.records.drain(..)) {
                total.add(findings.counts);
                so_far.counts.add(findings.counts);
                findings.stretches.into_iter().for_each(|letters| so_far.cover(letters));
                // The next piece may make the last stretch longer.
                let closed = so_far.stretches.len().saturating_sub(batch.goes_on.into());
                for letters in so_far.stretches.drain(..closed) {
                    lines.field(name).number(letters.start).number(letters.end).end_line();
                }
                match &mut bed {
                    Some(bed) => bed.put_text(&mut lines)?,
                    None => lines.clear(),
                }
                if !batch.goes_on {
                    put_line(&mut lines, name, std::mem::take(&mut so_far.counts), *k);
                    output.put_text(&mut lines)?;
                }
            }
            Ok(())
        },
    )?;
    put_line(&mut lines, b"total", total, *k);
    output.put_text(&mut lines)
}
