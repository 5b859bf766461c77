//! `wheeler filter`

use super::Verb;
use crate::{
    failure::{Result, refuse, resize},
    files::{Files, Index, is_standard_input},
    guards::{self, OutputKind},
    messages::{self, warning},
    options::{self, Fast, Force, Lists, TextOutput, Threads, number},
    output::{Output, Text},
    reads::{Batch, KmerCounts, Layout, Query, ReadSource, Run},
};
use clap::Args;
use std::path::PathBuf;
use wheeler::{Encoding, Strands};

/// A record of this size is written by itself, and not copied again.
const MIN_UNCOPIED_BYTES: usize = 1 << 16;

/// Keep the reads that match an index, or the others.
///
/// Writes the records that match the index, as the files have them. With no file, it reads standard input.
///
/// They stay in their order, and standard error says how many there are. Of GFA, it writes the S lines.
#[derive(Args)]
pub struct Filter {
    /// A record matches if this fraction of its k-mers is present; the default is 0.5.
    ///
    /// A window with an N is no k-mer, and a record without k-mers does not match.
    // Scripts have these short forms, which would now be ambiguous.
    #[arg(short = 'r', long, aliases = ["m", "mi", "min", "min-"], value_name = "F", value_parser = options::fraction)]
    min_fraction: Option<f64>,
    /// A record matches if N of its k-mers are present.
    ///
    /// The fraction is then 0, unless it is given too, and then both must hold. A record is looked up only until its
    /// answer is known, so a small N is quick.
    #[arg(short = 'n', long, value_name = "N", value_parser = number::<1, { u64::MAX }>("--min-kmers"))]
    min_kmers: Option<u64>,
    /// Write the others instead.
    #[arg(short = 'v', long)]
    invert: bool,
    #[command(flatten)]
    output: TextOutput,
    /// Take the files two at a time as mates, or one in which they alternate.
    ///
    /// A pair stays together, and matches if either mate does. Mates must have one name, or end in 1 and 2 after a
    /// character that is no letter or digit, as in /1, .1 or _R1. Any other is an error that names the record.
    #[arg(short, long)]
    paired: bool,
    /// Write the second mates here, and the first to -o; implies -p.
    #[arg(short = 'O', long, value_name = "FILE", value_parser = options::path())]
    output2: Option<PathBuf>,
    /// A pair matches only if both mates do.
    #[arg(short, long)]
    both: bool,
    #[command(flatten)]
    fast: Fast,
    #[command(flatten)]
    lists: Lists,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "FILE", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Filter {
    const NAME: &str = "filter";
    const OPERANDS: &str = "INDEX [FILE]...";

    fn run(self) -> Result<()> {
        let files = self.checked_files()?;
        let threads = self.threads.count();
        let mut index = Index::load_first(&self.operands)?;
        let mut outputs = vec![Output::open(self.output.path.as_deref(), threads)?];
        if let Some(path) = &self.output2 {
            outputs.push(Output::open(Some(path), threads)?);
        }
        if self.fast.is_fast {
            index.recode(Encoding::Fast)?;
        }
        if index.graph.strands() == Some(Strands::One) {
            warning!("{} has one strand, so reads of the other will not match", index.name());
        }

        let mut source = ReadSource::new(files.paths);
        source.is_whole = true;
        source.layout = match (self.is_paired(), source.files.len()) {
            (false, _) => Layout::Single,
            (true, 1) => Layout::Interleaved,
            (true, _) => Layout::PairedFiles,
        };
        let min_fraction = self.min_fraction.unwrap_or(if self.min_kmers.is_some() { 0.0 } else { 0.5 });
        let screen = Screen { index: &index, min_kmers: self.min_kmers.unwrap_or(0), min_fraction };
        let run = Run { index: &index, threads, writes_to_terminal: outputs[0].is_terminal() };
        let mut sieve = Sieve::new(&self, &screen, outputs);
        run.stream(source, &screen, |batch: &Batch, answers: &mut Answers, text: Option<&[u8]>| {
            sieve.take(batch, answers, text)
        })?;
        sieve.finish()
    }
}

impl Filter {
    fn is_paired(&self) -> bool {
        self.paired || self.output2.is_some()
    }

    fn checked_files(&self) -> Result<Files> {
        if self.output2.is_some() && self.output.path.is_none() {
            refuse!("--output2 needs --output, for the first mates");
        }
        if self.both && !self.is_paired() {
            refuse!("--both is for pairs, and needs --paired");
        }
        let files = Files::of_queries(&self.lists, &self.operands, true)?;
        if self.is_paired() {
            check_pairs(&files.paths)?;
        }
        if let (Some(first), Some(second)) = (&self.output.path, &self.output2) {
            guards::refuse_same_outputs(first, second)?;
        }
        for path in self.output.path.iter().chain(&self.output2) {
            guards::check_output(path, OutputKind::Other, &files, self.force.is_forced)?;
        }
        Ok(files)
    }
}

fn check_pairs(paths: &[PathBuf]) -> Result<()> {
    if paths.len() > 1 && paths.len() % 2 == 1 {
        refuse!("paired files come two at a time, but {} are given", paths.len());
    }
    if paths.chunks_exact(2).any(|pair| pair.iter().all(|path| is_standard_input(path))) {
        refuse!("standard input cannot be both files of a pair; if its mates alternate, give it once");
    }
    Ok(())
}

struct Screen<'a> {
    index: &'a Index,
    min_kmers: u64,
    min_fraction: f64,
}

#[derive(Default)]
struct Answers {
    /// For whole reads: 1 for each that matches, and the number of those without a k-mer.
    matches: Vec<u8>,
    without_kmers: u64,
    /// The pieces of a long record are in several batches, so their k-mers are counted.
    of_piece: KmerCounts,
    ids: Vec<u64>,
}

impl Query for Screen<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let graph = &self.index.graph;
        let count_kmers = |sequence| graph.letters().count_kmers(sequence, self.index.k);
        if batch.is_piece() {
            let present =
                batch.look_up(self.index, &mut answers.ids)?.map(|ids| KmerCounts::of_ids(ids).present).sum();
            answers.of_piece = KmerCounts { kmers: count_kmers(batch.letters()), present };
            return Ok(());
        }
        resize(&mut answers.matches, batch.len());
        graph.screen(
            batch.letters(),
            batch.offsets(),
            self.min_kmers,
            self.min_fraction,
            &mut answers.matches,
        )?;
        let unmatched = batch.sequences().zip(&answers.matches).filter(|&(_, &is_match)| is_match == 0);
        answers.without_kmers = unmatched.filter(|(sequence, _)| count_kmers(sequence) == 0).count() as u64;
        Ok(())
    }
}

/// An output, and what is kept for it of the current batch.
struct Sink {
    output: Output,
    unwritten: Text,
}

impl Sink {
    #[inline]
    fn put(&mut self, record: &[u8]) -> Result<()> {
        if record.len() < MIN_UNCOPIED_BYTES {
            self.unwritten.append(record);
            return Ok(());
        }
        self.output.put_text(&mut self.unwritten)?;
        self.output.put(record)
    }
}

/// Writes the records that are to be kept.
struct Sieve<'a> {
    options: &'a Filter,
    screen: &'a Screen<'a>,
    /// The second is for second mates, if they have their own.
    sinks: Vec<Sink>,
    /// In the pieces so far of a long record.
    so_far: KmerCounts,
    /// A first mate that has ended a batch, and whether it matches.
    held: Option<(Text, bool)>,
    records: u64,
    kept: u64,
    without_kmers: u64,
}

impl<'a> Sieve<'a> {
    fn new(options: &'a Filter, screen: &'a Screen, outputs: Vec<Output>) -> Self {
        let sinks = outputs.into_iter().map(|output| Sink { output, unwritten: Text::default() }).collect();
        Self {
            options,
            screen,
            sinks,
            so_far: KmerCounts::default(),
            held: None,
            records: 0,
            kept: 0,
            without_kmers: 0,
        }
    }

    fn take(&mut self, batch: &Batch, answers: &Answers, long_text: Option<&[u8]>) -> Result<()> {
        if !batch.is_piece() {
            self.without_kmers += answers.without_kmers;
            return self.sift(&mut batch.texts().zip(answers.matches.iter().map(|&is_match| is_match != 0)));
        }
        self.so_far.add(answers.of_piece);
        if batch.goes_on {
            return Ok(());
        }
        let counts = std::mem::take(&mut self.so_far);
        self.without_kmers += u64::from(counts.kmers == 0);
        let is_match =
            counts.present >= self.screen.min_kmers && counts.has_fraction(self.screen.min_fraction);
        self.sift(&mut batch.texts().map(|text| (long_text.unwrap_or(text), is_match)))
    }

    /// Takes the text of each record, and whether it matches.
    fn sift(&mut self, records: &mut dyn Iterator<Item = (&[u8], bool)>) -> Result<()> {
        let held = self.held.take();
        let mut first_mate = held.as_ref().map(|(text, is_match)| (text.bytes(), *is_match));
        for (text, is_match) in records {
            self.records += 1;
            match first_mate.take() {
                None if self.options.is_paired() => first_mate = Some((text, is_match)),
                None => self.keep_if(is_match, &[text])?,
                Some((first, first_matches)) => {
                    let matches =
                        if self.options.both { first_matches && is_match } else { first_matches || is_match };
                    self.keep_if(matches, &[first, text])?;
                }
            }
        }
        if let Some((text, is_match)) = first_mate {
            self.held.insert((Text::default(), is_match)).0.append(text);
        }
        self.sinks.iter_mut().try_for_each(|sink| sink.output.put_text(&mut sink.unwritten))
    }

    #[inline]
    fn keep_if(&mut self, is_match: bool, mates: &[&[u8]]) -> Result<()> {
        if is_match == self.options.invert {
            return Ok(());
        }
        self.kept += mates.len() as u64;
        let last_sink = self.sinks.len() - 1;
        mates.iter().enumerate().try_for_each(|(mate, text)| self.sinks[mate.min(last_sink)].put(text))
    }

    fn finish(mut self) -> Result<()> {
        // A full disk must not leave a new file beside its mate's old one.
        if self.sinks.len() > 1 {
            self.sinks.iter_mut().try_for_each(|sink| sink.output.sync())?;
        }
        self.sinks.into_iter().try_for_each(|sink| sink.output.finish())?;
        if self.without_kmers > 0 {
            warning!("records without a k-mer, which cannot match: {}", self.without_kmers);
        }
        let mut summary = format!("kept {} of {} records", self.kept, self.records);
        if self.options.is_paired() {
            summary += &format!(" ({} of {} pairs)", self.kept / 2, self.records / 2);
        }
        messages::say(summary);
        Ok(())
    }
}
