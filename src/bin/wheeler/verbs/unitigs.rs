//! `wheeler unitigs`

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{Files, Index},
    guards::{self, OutputKind},
    messages,
    options::{self, Force, TextOutput, Threads},
    output::Output,
};
use clap::Args;
use std::{io::Write, path::PathBuf};
use wheeler::{Graph, UnitigFormat, UnitigOptions};

/// Write the unitigs, as FASTA, GFA or a presence matrix.
///
/// Writes the maximal paths without a branch as FASTA.
///
/// If the index has counts, the tags KC and km give their sum and their mean, as BCALM 2 does. `-o` replaces earlier
/// unitigs without `-f`, unless they are compressed or have L tags.
#[derive(Args)]
pub struct UnitigsOptions {
    /// Write GFA 1 instead.
    ///
    /// The mean count is then in the tag DP too, which Bandage takes for the depth.
    #[arg(short, long)]
    gfa: bool,
    /// Put the links in the FASTA headers, as L tags.
    ///
    /// This and `-g` hold all unitigs in memory. Unless the index has one strand, a k-mer that is its own reverse
    /// complement is linked at both ends, as in BCALM 2.
    #[arg(short = 'L', long)]
    links: bool,
    /// Also end them where the colours change, and list those in a tag.
    ///
    /// The tag has the numbers that `wheeler info -c` gives the colours, as in cl:B:I,0,3.
    #[arg(short, long, alias = "colors")]
    colours: bool,
    /// Write a presence matrix of unitigs by colours instead, as pyseer reads it with --pres.
    ///
    /// Unitigs end where the colours change. A line has one's letters, and a 1 or a 0 for each colour. The first line names the
    /// colours, with _ for any white space.
    #[arg(short, long)]
    matrix: bool,
    /// Make no copy of the index, which saves memory but takes longer.
    ///
    /// Otherwise an index in the encoding auto is copied to a quicker form first, which takes 4.6 bits per k-mer.
    #[arg(short, long)]
    small: bool,
    #[command(flatten)]
    output: TextOutput,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for UnitigsOptions {
    const NAME: &str = "unitigs";
    const OPERANDS: &str = "INDEX";

    fn run(self) -> Result<()> {
        if self.matrix && (self.gfa || self.links) {
            refuse!("a matrix has no links, so --matrix goes with neither --gfa nor --links");
        }
        let has_colours = self.colours || self.matrix;
        let (format, kind) = match (self.gfa, self.links) {
            _ if self.matrix => (UnitigFormat::Rtab, OutputKind::Table("unitig\t")),
            (true, _) => (UnitigFormat::Gfa, OutputKind::UnitigGfa),
            (false, true) => (UnitigFormat::FastaWithLinks, OutputKind::UnitigFasta),
            (false, false) => (UnitigFormat::Fasta, OutputKind::UnitigFasta),
        };
        let path = self.output.path.as_deref();
        if let Some(path) = path.filter(|_| !self.operands.is_empty()) {
            guards::check_output(path, kind, &Files::of(&self.operands), self.force.is_forced)?;
        }
        let index = Index::load_only(Self::NAME, &self.operands)?;
        if has_colours {
            index.require_colours()?;
        }
        let threads = self.threads.count();
        let options = UnitigOptions::default().threads(threads).fast(!self.small).colours(has_colours);
        write_unitigs(&index.graph, options, vec![(format, Output::open(path, threads)?)])
    }
}

/// Writes them to each output in its format, and says how many there are.
pub fn write_unitigs(
    graph: &Graph,
    options: UnitigOptions,
    mut outputs: Vec<(UnitigFormat, Output)>,
) -> Result<()> {
    let needs_links = outputs.iter().any(|(format, _)| format.has_links());
    let mut unitigs = graph.unitigs_with(options.links(needs_links))?;
    // A bar would be mixed up with unitigs on the same terminal.
    if !outputs.iter().any(|(_, output)| output.is_terminal()) {
        unitigs.set_progress(messages::show_walk);
    }
    let mut streams =
        Vec::from_iter(outputs.iter_mut().map(|(format, output)| (*format, output as &mut dyn Write)));
    let totals = unitigs.write_each(&mut streams)?;
    messages::clear_progress();
    messages::say(format_args!("{} unitigs, {} bases", totals.unitigs, totals.letters));
    outputs.into_iter().try_for_each(|(_, output)| output.finish())
}
