//! `wheeler extract`

use super::Verb;
use crate::{
    failure::{Failure, Result, reserve, resize},
    files::{Files, Index},
    guards::{self, OutputKind},
    messages,
    options::{self, Force, TextOutput, Threads},
    output::{Output, Text},
};
use clap::Args;
use std::{os::unix::ffi::OsStrExt, path::PathBuf, thread};
use wheeler::{Graph, Input, Region};

const LINE_LEN: usize = 60;
/// About so many letters are one thread's job. They are whole lines.
const JOB_LEN: u64 = (LINE_LEN as u64) << 15;

/// Regions of a text, as FASTA.
///
/// Prints the letters of some regions of a text, or without any, of all its sequences.
///
/// A region is a name, name:from or name:from-to, as for `samtools faidx`: letters count from 1, and the last is included.
/// A name with a colon may be put in braces. In a circular sequence, the end may lie beyond the length. Lines have 60 letters,
/// which are capitals unless the alphabet is bytes. All regions are checked before any is printed.
#[derive(Args)]
pub struct Extract {
    /// Also print the regions in FILE, one per line, after the others.
    #[arg(short, long, value_name = "FILE", value_parser = options::path())]
    region_file: Vec<PathBuf>,
    #[command(flatten)]
    output: TextOutput,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "REGION", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

/// A record's header without its `>`, and its letters.
type Record = (Vec<u8>, Region);

/// Some lines of a record, with its header if they are its first.
type Piece<'a> = (Option<&'a [u8]>, Region);

impl Verb for Extract {
    const NAME: &str = "extract";
    const OPERANDS: &str = "INDEX [REGION]...";

    fn run(self) -> Result<()> {
        Files::of(&self.region_file).refuse_to_share_standard_input(self.operands.first())?;
        let index = Index::load_text(&self.operands)?;
        let path = self.output.path.as_deref();
        if let Some(path) = path {
            let inputs = Files { paths: vec![index.path.clone()], lists: self.region_file.clone() };
            guards::check_output(path, OutputKind::Other, &inputs, self.force.is_forced)?;
        }
        let records = self.records(&index)?;
        let mut output = Output::open(path, self.threads.count())?;
        write_records(&index.graph, &records, self.threads.count(), &mut output)?;
        output.finish()
    }
}

impl Extract {
    fn records(&self, index: &Index) -> Result<Vec<Record>> {
        let text = &index.graph;
        let mut records = Vec::new();
        let mut add = |name: &[u8], region| {
            reserve(&mut records, 1);
            records.push((name.to_vec(), region));
        };
        if self.operands.len() == 1 && self.region_file.is_empty() {
            for sequence in 0..text.sequence_count() {
                add(
                    text.sequence_name(sequence)?,
                    Region { sequence, start: 0, end: text.sequence_len(sequence)? },
                );
            }
        }
        for name in self.operands[1..].iter().map(|operand| operand.as_os_str().as_bytes()) {
            add(name, text.region(name).map_err(|error| Failure::from(error).about(index.name()))?);
        }
        for path in &self.region_file {
            let input = Input::open(path).map_err(Failure::of_opening)?;
            let file = input.name().to_owned();
            let mut number = 0;
            let mut is_region_wrong = false;
            let read = input.each_word(|name| {
                number += 1;
                add(name, text.region(name).inspect_err(|_| is_region_wrong = true)?);
                Ok(())
            });
            match read {
                Err(error) if is_region_wrong => {
                    return Err(
                        Failure::from(error).about(format_args!("region {number} of {}", file.display()))
                    );
                }
                read => read?,
            }
        }
        Ok(records)
    }
}

fn len_of(region: &Region) -> u64 {
    region.end - region.start
}

/// A piece that starts beyond a circle's origin starts as far into the circle.
fn pieces<'a>(text: &Graph, (header, region): &'a Record) -> impl Iterator<Item = Piece<'a>> + use<'a> {
    let whole = text.sequence_len(region.sequence).unwrap_or_default();
    (region.start..region.end.max(region.start + 1)).step_by(JOB_LEN as usize).map(move |start| {
        let turned = if start >= whole && start < region.end { whole } else { 0 };
        let piece =
            Region { start: start - turned, end: region.end.min(start + JOB_LEN) - turned, ..*region };
        ((start == region.start).then_some(&header[..]), piece)
    })
}

fn lines_of(text: &Graph, job: &[Piece]) -> Result<Text> {
    let regions = Vec::from_iter(job.iter().map(|&(_, region)| region));
    let mut letters = Vec::new();
    resize(&mut letters, regions.iter().map(len_of).sum::<u64>() as usize);
    text.extract_batch(&regions, &mut letters)?;
    let mut rest = &letters[..];
    let mut lines = Text::default();
    for (header, region) in job {
        if let Some(header) = header {
            lines.append(b">");
            lines.field(header).end_line();
        }
        let own = rest.split_off(..len_of(region) as usize).unwrap_or_default();
        own.chunks(LINE_LEN).for_each(|line| lines.field(line).end_line());
    }
    Ok(lines)
}

/// The jobs run side by side. One whose thread cannot start runs on this one.
fn write_jobs(text: &Graph, jobs: &[Vec<Piece>], output: &mut Output) -> Result<()> {
    thread::scope(|scope| {
        let start = |(index, job)| {
            (index > 0)
                .then(|| thread::Builder::new().spawn_scoped(scope, move || lines_of(text, job)).ok())?
        };
        let helpers = Vec::from_iter(jobs.iter().map(Vec::as_slice).enumerate().map(start));
        jobs.iter().zip(helpers).try_for_each(|(job, helper)| {
            let joined =
                helper.map(|helper| helper.join().unwrap_or_else(|_| Err(Failure::new("a bug in wheeler"))));
            output.put_text(&mut joined.unwrap_or_else(|| lines_of(text, job))?)
        })
    })
}

fn write_records(text: &Graph, records: &[Record], threads: usize, output: &mut Output) -> Result<()> {
    let mut pieces = records.iter().flat_map(|record| pieces(text, record)).peekable();
    let mut letters = 0;
    while pieces.peek().is_some() {
        let mut jobs = Vec::new();
        while jobs.len() < threads && pieces.peek().is_some() {
            let end = letters + JOB_LEN;
            let mut job = Vec::new();
            while let Some(piece) =
                pieces.next_if(|_| letters < end && job.len() < JOB_LEN as usize / LINE_LEN)
            {
                letters += len_of(&piece.1);
                job.push(piece);
            }
            jobs.push(job);
        }
        write_jobs(text, &jobs, output)?;
        if !output.is_terminal() {
            messages::show_progress(format_args!("extracted {} million letters", letters / 1_000_000));
        }
    }
    messages::clear_progress();
    Ok(())
}
