//! `wheeler filter`

mod bam_header;
mod formats;
mod screen;
mod sieve;

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{Files, Index, is_standard_stream},
    guards::{self, OutputKind},
    messages::warning,
    options::{self, Fast, Force, Lists, TextOutput, Threads, number},
    reads::{Batch, Layout, ReadSource, Run},
};
use clap::Args;
use screen::{Answers, Screen};
use sieve::Sieve;
use std::path::PathBuf;
use wheeler::{Encoding, ReadOptions, Strands};

/// Keep the reads that match an index, or the others.
///
/// Writes the records that match the index, as the files have them. With no file, it reads standard input.
///
/// They stay in their order, and standard error says how many there are. Of GFA, it writes the S lines. Files
/// of FASTA and of FASTQ cannot go to the same output.
///
/// The records of BAM are written as BAM, with their tags and the header, or as FASTQ if the output's name ends in .fq or
/// .fastq. Secondary and supplementary records are left out.
#[derive(Args)]
pub struct Filter {
    /// A record matches if this fraction of its k-mers is present; the default is 0.5.
    ///
    /// A window with an N is no k-mer, and a record without k-mers does not match. Noisy reads have far less than
    /// half, so a warning says if the default misses many records that have some.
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
    /// A pair stays together, and matches if either mate does. Mates must have one name, or names that differ in a last
    /// digit, as /1 and /2, or .1 and .3 do. Any other pair is an error that names the record, and so are two records that
    /// are marked as the same mate.
    #[arg(short, long)]
    paired: bool,
    /// Pair records by their places alone, whatever their names.
    #[arg(long)]
    any_names: bool,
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
        let layout = match (self.is_paired(), files.paths.len()) {
            (false, _) => Layout::Single,
            (true, 1) => Layout::Interleaved,
            (true, _) => Layout::PairedFiles,
        };
        let mut source = ReadSource::new(&files.paths, layout);
        let mut paths = vec![self.output.path.as_deref()];
        paths.extend(self.output2.as_deref().map(Some));
        let outputs = formats::open_outputs(&paths, &mut source.inputs, threads)?;
        source.is_whole = true;
        source.options = ReadOptions::default().any_mate_names(self.any_names).raw_bam(outputs.are_bam);
        if self.fast.is_fast {
            index.recode(Encoding::Fast)?;
        }
        if index.graph.strands() == Some(Strands::One) {
            warning!("{} has one strand, so reads of the other will not match", index.name());
        }

        let min_fraction = self.min_fraction.unwrap_or(if self.min_kmers.is_some() { 0.0 } else { 0.5 });
        let screen = Screen { index: &index, min_kmers: self.min_kmers.unwrap_or(0), min_fraction };
        let run = Run { index: &index, threads, writes_to_terminal: outputs.all[0].is_terminal() };
        let mut sieve = Sieve::new(&self, &screen, outputs);
        sieve.sorts_mates = layout == Layout::Interleaved && self.output2.is_some() && !self.any_names;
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
        if self.any_names && !self.is_paired() {
            refuse!("--any-names is for pairs, and needs --paired");
        }
        let files = Files::of_queries(&self.lists, &self.operands, true)?;
        if self.is_paired() {
            check_pairs(&files.paths)?;
        }
        if let (Some(first), Some(second)) = (&self.output.path, &self.output2) {
            guards::refuse_same_outputs(first, second)?;
        }
        for path in self.output.path.iter().chain(&self.output2) {
            guards::check_output(path, OutputKind::Reads, &files, self.force.is_forced)?;
        }
        Ok(files)
    }
}

fn check_pairs(paths: &[PathBuf]) -> Result<()> {
    if paths.len() > 1 && paths.len() % 2 == 1 {
        refuse!("paired files come two at a time, but {} are given", paths.len());
    }
    if paths.chunks_exact(2).any(|pair| pair.iter().all(|path| is_standard_stream(path))) {
        refuse!("standard input cannot be both files of a pair; if its mates alternate, give it once");
    }
    if let Some(pair) = paths.chunks_exact(2).find(|pair| guards::is_same_file(&pair[0], &pair[1])) {
        warning!("{} is both files of a pair, so each record is taken for its own mate", pair[0].display());
    }
    Ok(())
}
