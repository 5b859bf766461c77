//! `wheeler qv`

mod completeness;
mod errors;

use super::Verb;
use crate::{
    failure::{Result, fail},
    files::{Files, Index},
    guards::{self, OutputKind},
    messages::{self, warning},
    names::{NameCheck, Quote},
    options::{self, Fast, Force, Lists, Threads, number},
    output::Output,
    reads::{Layout, ReadSource, Run},
    spectrum::Spectrum,
};
use clap::Args;
use completeness::Seen;
use std::path::PathBuf;
use wheeler::{Encoding, Strands};

/// Judge an assembly by the k-mers of its reads.
///
/// Prints the quality value of each record of an assembly, and of all together, from an index of the reads. Its
/// completeness goes to standard error.
///
/// A line has a record's name, how many of its k-mers are absent from the index, how many it has, and its QV. The last
/// line is called total. A window with an N is no k-mer. As in Merqury, QV is -10 log10 (1 - (1 - absent / k-mers) ^ (1 / k)),
/// so 40 means one wrong base in 10,000. It is inf if no k-mer is absent, and NA if there is none. Completeness is the
/// share of the index's reliable k-mers that the assembly has. Build the index with `-a` and without a minimum count.
#[derive(Args)]
pub struct Qv {
    /// Also write the stretches that absent k-mers cover to FILE, as BED.
    ///
    /// Stretches that overlap or touch are joined.
    #[arg(short, long, value_name = "FILE", value_parser = options::path())]
    bed: Option<PathBuf>,
    /// For completeness, take the k-mers that occur at least N times.
    ///
    /// The default is the count in the valley that `wheeler info --plot` shows between the errors and the genome. If the
    /// index has no counts, all its k-mers are taken.
    #[arg(short = 'c', long, value_name = "N", value_parser = number::<1, { u32::MAX as u64 }>("the minimum count"))]
    min_count: Option<u64>,
    #[command(flatten)]
    quote: Quote,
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

impl Verb for Qv {
    const NAME: &str = "qv";
    const OPERANDS: &str = "INDEX [FILE]...";

    fn run(self) -> Result<()> {
        let files = Files::of_queries(&self.lists, &self.operands, true)?;
        if let Some(bed) = &self.bed {
            let paths = files.paths.iter().chain(self.operands.first()).cloned().collect();
            guards::refuse_standard_output(bed)?;
            guards::check_output(
                bed,
                OutputKind::Bed,
                &Files { paths, lists: files.lists.clone() },
                self.force.is_forced,
            )?;
        }
        let mut index = Index::load_first(&self.operands)?;
        let min_count = self.min_count(&index)?;
        if index.graph.strands() == Some(Strands::One) {
            warning!(
                "{} has one strand, so the assembly's k-mers are not looked up on the other",
                index.name()
            );
        }
        if self.fast.is_fast {
            index.recode(Encoding::Fast)?;
        }

        let threads = self.threads.count();
        let mut source = ReadSource::new(&files.paths, Layout::Single);
        source.names = Some((self.quote, NameCheck::default()));
        source.wants_kmers = true;
        let mut output = Output::standard()?;
        let mut bed = self.bed.as_deref().map(|path| Output::open(Some(path), threads)).transpose()?;
        let run = Run { index: &index, threads, writes_to_terminal: output.is_terminal() };
        let seen = Seen::none_of(&index);
        errors::print(run, source, &seen, &mut output, bed.as_mut())?;
        output.finish()?;
        bed.map(Output::finish).transpose()?;
        messages::say(seen.completeness(&index, min_count)?);
        Ok(())
    }
}

impl Qv {
    fn min_count(&self, index: &Index) -> Result<u32> {
        match (self.min_count, index.graph.has_counts()) {
            (Some(2..), false) => fail!("{} has no counts; build it with -a (--counts)", index.name()),
            (Some(count), _) => Ok(count as u32),
            (None, true) => Ok(Spectrum::of(&index.graph)?.valley() as u32),
            (None, false) => Ok(1),
        }
    }
}
