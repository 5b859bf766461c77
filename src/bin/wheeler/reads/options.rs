//! The options of the verbs that put queries to an index.

use super::{Layout, ReadSource, Run};
use crate::{
    failure::Result,
    files::{Files, Index},
    messages::warning,
    names::{NameCheck, Quote},
    options::{self, Lists, Threads},
    output::Output,
};
use clap::Args;
use std::{
    ffi::OsString,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

#[derive(Args)]
pub struct Queries {
    /// Query this sequence, under itself as a name.
    ///
    /// It may be given several times.
    #[arg(short, long = "sequence", alias = "s", value_name = "DNA")]
    pub sequences: Vec<OsString>,
    #[command(flatten)]
    pub quote: Quote,
    #[command(flatten)]
    lists: Lists,
    #[command(flatten)]
    pub threads: Threads,
    #[arg(value_name = "FILE", value_parser = options::path())]
    pub operands: Vec<PathBuf>,
}

impl Queries {
    /// This reads any lists, which may be pipes, so it is for calling once.
    pub fn files(&self) -> Result<Files> {
        Files::of_queries(&self.lists, &self.operands, self.sequences.is_empty())
    }

    pub fn source(&self, files: &Files) -> ReadSource {
        self.source_in(files, Layout::Single)
    }

    pub fn source_in(&self, files: &Files, layout: Layout) -> ReadSource {
        let mut source = ReadSource::new(&files.paths, layout);
        source.names = Some((self.quote, NameCheck::default()));
        source.sequences = self.sequences.iter().cloned().collect();
        source
    }

    pub fn run<'a>(&self, index: &'a Index, output: &Output) -> Run<'a> {
        Run { index, threads: self.threads.count(), writes_to_terminal: output.is_terminal() }
    }

    pub fn warn_of_file_names(&self, index: &Index) {
        for sequence in &self.sequences {
            if index.graph.letters().count_skipped(sequence.as_bytes()) > 0 && Path::new(sequence).exists() {
                warning!(
                    "-s takes '{}' for the letters of a sequence; to query that file, give it after the index, without -s",
                    sequence.display()
                );
            }
        }
    }
}
