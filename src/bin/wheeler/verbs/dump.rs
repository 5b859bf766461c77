//! `wheeler dump`

use super::Verb;
use crate::{
    failure::{Failure, Result, refuse},
    files::{self, Files, Index, is_standard_stream},
    guards::{self, OutputKind},
    messages,
    options::{self, Force, TempDir, TextOutput, Threads},
    output::{Output, Text},
};
use clap::Args;
use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};
use wheeler::{Graph, JobOptions, Kind, Writer};

const DEFAULT_MEMORY: u64 = 2 << 30;
/// Lines are gathered up to so many bytes before they are written.
const TEXT_BYTES: usize = 1 << 16;

/// List all k-mers, the words of a trie, or a graph as DOT.
///
/// Prints each k-mer with its id, and its count if the index has counts. For a trie, it prints each word on a line. For a
/// general graph, it prints DOT, with the vertices in Wheeler order and
/// each one's number in the attribute `order`.
///
/// A canonical k-mer is printed on the strand that is stored, which need not be the first in the alphabet. `-o`
/// replaces an earlier dump without `-f`, but no other table. A sorted one must have the same k, and only `-s` replaces it.
#[derive(Args)]
pub struct Dump {
    /// In the order of the alphabet, without ids or column names, as KMC does.
    ///
    /// Unless the index has one strand, a k-mer and its reverse complement get one line, of the one that comes first.
    #[arg(short, long)]
    sorted: bool,
    /// Sort on disk to stay within SIZE; the default is 2G.
    ///
    /// The size is written as for `build`. The index and two bits per k-mer come on top. What is spilled takes 20
    /// bytes per k-mer up to k = 32, and more under a small limit.
    #[arg(short, long, value_name = "SIZE", value_parser = options::memory)]
    memory: Option<u64>,
    #[command(flatten)]
    temp_dir: TempDir,
    #[command(flatten)]
    output: TextOutput,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Dump {
    const NAME: &str = "dump";
    const OPERANDS: &str = "INDEX";

    fn run(self) -> Result<()> {
        if !self.sorted && (self.memory.is_some() || self.temp_dir.folder.is_some()) {
            refuse!("--memory and --temp-dir are for --sorted");
        }
        let path = self.output.path.as_deref();
        let index = Index::load_any(files::only_index(Self::NAME, &self.operands)?)?;
        if matches!(index.graph.kind(), Kind::Trie | Kind::General) && !self.sorted {
            return self.write_other(&index.graph, path);
        }
        index.require_kmers()?;
        let Index { graph, k, .. } = index;
        if let Some(path) = path {
            let kind = OutputKind::Dump { is_sorted: self.sorted, k, has_counts: graph.has_counts() };
            guards::check_output(path, kind, &Files::of(&self.operands), self.force.is_forced)?;
        }
        if self.sorted {
            return self.write_sorted(&graph, path);
        }
        write_kmers(&graph, Output::open(path, self.threads.count())?)
    }
}

impl Dump {
    /// A trie's words, or DOT.
    fn write_other(&self, graph: &Graph, path: Option<&Path>) -> Result<()> {
        if let Some(path) = path {
            guards::check_output(path, OutputKind::Other, &Files::of(&self.operands), self.force.is_forced)?;
        }
        let mut output = Output::open(path, self.threads.count())?;
        if graph.kind() == Kind::Trie {
            let mut words = graph.completions(b"")?;
            while let Some(word) = words.next_word()? {
                output.put(word)?;
                output.put("\n")?;
            }
        } else {
            graph.write_dot(&mut output)?;
        }
        output.finish()
    }

    fn write_sorted(&self, graph: &Graph, path: Option<&Path>) -> Result<()> {
        let mut options = JobOptions::default().threads(self.threads.count());
        options = options.memory_limit(self.memory.unwrap_or(DEFAULT_MEMORY));
        if let Some(folder) = &self.temp_dir.folder {
            options = options.temp_dir(folder);
        }
        let path = path.unwrap_or(Path::new("-"));
        if !is_standard_stream(path) || !io::stdout().is_terminal() {
            options = options.progress(messages::show_build);
        }
        let mut output = Output::Named(Writer::create(path, self.threads.count())?);
        let written = graph.write_table(&mut output, options);
        messages::clear_progress();
        written.map_err(Failure::of_sorting)?;
        output.finish()
    }
}

/// In the order of their ids.
pub fn write_kmers(graph: &Graph, mut output: Output) -> Result<()> {
    let kmers = graph.kmers()?;
    let has_counts = graph.has_counts();
    output.put(if has_counts { "id\tk-mer\tcount\n" } else { "id\tk-mer\n" })?;
    let mut lines = Text::default();
    for kmer in kmers {
        lines.number(kmer.id()).field(kmer.letters());
        if has_counts {
            lines.number(graph.count_of_kmer(kmer.id())?);
        }
        lines.end_line();
        if lines.len() >= TEXT_BYTES {
            output.put_text(&mut lines)?;
        }
    }
    output.put_text(&mut lines)?;
    output.finish()
}
