//! `wheeler filter`

mod bam_header;
mod formats;
mod mask;
mod reference;
mod screen;
mod sieve;

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{self, Files},
    guards::{self, OutputKind},
    messages::warning,
    options::{self, Fast, Force, Lists, TextOutput, Threads, number},
    output::Output,
    reads::{Batch, Layout, ReadSource, Run},
};
use clap::Args;
use formats::Destination;
use screen::{Answers, Screen};
use sieve::Sieve;
use std::path::{Path, PathBuf};
use wheeler::{Encoding, ReadOptions, Strands};

/// Keep the reads that match an index, or the others, or mask them.
///
/// Writes the records that match the index, as the files have them. With no file, it reads standard input. A FASTA file may
/// stand in place of the index, and is then indexed first, in memory only.
///
/// The records stay in their order, and standard error says how many there are. Of GFA, it writes the S lines. Files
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
    /// Also write the records that are not kept, to FILE.
    ///
    /// Without `--rest2`, the mates of pairs alternate there.
    #[arg(long, value_name = "FILE", value_parser = options::path())]
    rest: Option<PathBuf>,
    /// Write the second mates of those here, and the first to --rest; implies -p.
    #[arg(long, value_name = "FILE", value_parser = options::path())]
    rest2: Option<PathBuf>,
    /// Write every record, with N for each letter in a k-mer that the index has.
    ///
    /// With `--min-kmers` or `--min-fraction`, only the records that reach those are masked. Each mate is judged by itself. Only
    /// the letters change, so a BAM record's tags may no longer fit them. Each thread holds a whole record.
    #[arg(long)]
    mask: bool,
    /// The length of a k-mer, for a FASTA file in place of the index; the default is 31.
    #[arg(short, long = "kmer-size", value_name = "K", value_parser = number::<2, 255>("k"))]
    k: Option<u64>,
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
        self.check_options()?;
        let files = Files::of_queries(&self.lists, &self.operands, true)?;
        let layout = Layout::of(&files.paths, self.is_paired(), self.any_names)?;
        let destinations = self.destinations();
        self.check_outputs(&destinations, &files)?;
        let threads = self.threads.count();
        let mut index = reference::load(files::first_index(&self.operands)?, self.k, threads)?;
        let mut source = ReadSource::new(&files.paths, layout);
        let outputs = formats::open_outputs(&destinations, &mut source.inputs, threads)?;
        source.is_uncut = self.mask;
        source.is_whole = true;
        source.options = ReadOptions::default().any_mate_names(self.any_names).raw_bam(outputs.are_bam);
        if self.fast.is_fast {
            index.recode(Encoding::Fast)?;
        }
        if index.graph.strands() == Some(Strands::One) {
            warning!("{} has one strand, so reads of the other will not match", index.name());
        }

        let has_min_kmers = self.min_kmers.is_some() || self.mask;
        let screen = Screen {
            index: &index,
            min_kmers: self.min_kmers.unwrap_or(self.mask.into()),
            min_fraction: self.min_fraction.unwrap_or(if has_min_kmers { 0.0 } else { 0.5 }),
            masks: self.mask,
            are_bam: outputs.are_bam,
        };
        let run =
            Run { index: &index, threads, writes_to_terminal: outputs.all.iter().any(Output::is_terminal) };
        let mut sieve = Sieve::new(&self, &screen, outputs);
        sieve.sorts_mates = layout == Layout::Interleaved && !self.any_names;
        run.stream(source, &screen, |batch: &Batch, answers: &mut Answers, text: Option<&[u8]>| {
            sieve.take(batch, answers, text)
        })?;
        sieve.finish()
    }
}

impl Filter {
    fn is_paired(&self) -> bool {
        self.paired || self.output2.is_some() || self.rest2.is_some()
    }

    fn check_options(&self) -> Result<()> {
        if self.output2.is_some() && self.output.path.is_none() {
            refuse!("--output2 needs --output, for the first mates");
        }
        if self.rest2.is_some() && self.rest.is_none() {
            refuse!("--rest2 needs --rest, for the first mates");
        }
        if let (Some(_), Some(rest), None) = (&self.output2, &self.rest, &self.rest2) {
            warning!(
                "{} will hold both mates in turn; --rest2 names a file for the second ones",
                rest.display()
            );
        }
        if self.both && !self.is_paired() {
            refuse!("--both is for pairs, and needs --paired");
        }
        if self.mask && (self.invert || self.both || self.rest.is_some()) {
            refuse!("--mask writes every record, so it goes with none of --invert, --both and --rest");
        }
        Ok(())
    }

    /// Those of the records that are kept, and then those of the rest.
    fn destinations(&self) -> Vec<Destination<'_>> {
        let kept = Some(self.output.path.as_deref().unwrap_or(Path::new("-")));
        let mut all = Vec::new();
        for (first, second) in [(kept, &self.output2), (self.rest.as_deref(), &self.rest2)] {
            all.extend(first.map(|path| Destination { path, mate: second.is_some().then_some(0) }));
            all.extend(second.as_deref().map(|path| Destination { path, mate: Some(1) }));
        }
        all
    }

    fn check_outputs(&self, destinations: &[Destination], files: &Files) -> Result<()> {
        for (index, later) in destinations.iter().enumerate() {
            destinations[..index]
                .iter()
                .try_for_each(|earlier| guards::refuse_same_outputs(earlier.path, later.path))?;
        }
        destinations.iter().try_for_each(|each| {
            guards::check_output(each.path, OutputKind::Reads, files, self.force.is_forced)
        })
    }
}
