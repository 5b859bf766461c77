//! `wg-unitigs`, a unitig assembler: from reads or genomes to FASTA and GFA 1.

use crate::{
    arguments,
    building::{BuildOptions, Inputs},
    failure::Result,
    files::Files,
    guards::{self, OutputKind},
    options,
    output::Output,
    verbs::unitigs::write_unitigs,
};
use clap::Args;
use std::{ffi::OsString, path::PathBuf};
use wheeler::{Strands, UnitigFormat, UnitigOptions};

pub const NAME: &str = "wg-unitigs";

const USAGE: &str = "\
Usage: wg-unitigs [OPTION]... FILE...
Writes the unitigs of FASTA, FASTQ, BAM or GFA files as FASTA, by default to standard output. With
--counts, they carry their abundance in the tags KC and km. Files may be compressed with gzip, xz,
zstd or bzip2, and - is standard input. The exit code is 1 after a failure, and 2 for a wrong
command line.

";

#[derive(Args)]
struct Assemble {
    /// Write the FASTA here.
    #[arg(short = 'o', long = "output", value_name = "FILE", value_parser = options::path())]
    fasta: Option<PathBuf>,
    /// Also write GFA 1, with links.
    #[arg(short, long, value_name = "FILE", value_parser = options::path())]
    gfa: Option<PathBuf>,
    /// Keep a k-mer and its reverse complement apart.
    #[arg(short = 's', long)]
    one_strand: bool,
    #[command(flatten)]
    options: BuildOptions,
}

pub fn run(words: &[OsString]) -> Result<()> {
    let command = arguments::command_of::<Assemble>;
    if arguments::answer_request(words, || format!("{USAGE}{}", arguments::list_options(command())))? {
        return Ok(());
    }
    arguments::parse::<Assemble>(command(), words)?.run()
}

impl Assemble {
    fn run(self) -> Result<()> {
        let options = &self.options;
        let inputs = Inputs { files: Files::gather(&options.lists, &options.operands)?, ..Inputs::default() };
        if !inputs.files.paths.is_empty() {
            self.check_outputs(&inputs.files)?;
        }
        let graph = options.build(if self.one_strand { Strands::One } else { Strands::Both }, &inputs)?;

        let gfa = self.gfa.as_deref().map(Output::in_place).transpose()?;
        // A link to a new file is seen to be that file only now.
        if let (Some(fasta), Some(gfa)) = (&self.fasta, &self.gfa) {
            guards::refuse_same_outputs(fasta, gfa)?;
        }
        let fasta = self.fasta.as_deref().map_or_else(Output::standard, Output::in_place)?;
        let mut outputs = vec![(UnitigFormat::Fasta, fasta)];
        outputs.extend(gfa.map(|gfa| (UnitigFormat::GfaWithoutDepths, gfa)));
        let walk =
            UnitigOptions::default().threads(options.threads.count()).fast(options.spilling.memory.is_none());
        write_unitigs(&graph, walk, outputs)
    }

    fn check_outputs(&self, inputs: &Files) -> Result<()> {
        match (&self.fasta, &self.gfa) {
            (Some(fasta), Some(gfa)) => guards::refuse_same_outputs(fasta, gfa)?,
            (None, Some(gfa)) => guards::refuse_standard_output(gfa)?,
            (_, None) => {}
        }
        for (path, kind) in [(&self.fasta, OutputKind::UnitigFasta), (&self.gfa, OutputKind::UnitigGfa)] {
            if let Some(path) = path {
                guards::check_output(path, kind, inputs, self.options.force.is_forced)?;
                self.options.refuse_to_overwrite_table(path, kind)?;
            }
        }
        Ok(())
    }
}
