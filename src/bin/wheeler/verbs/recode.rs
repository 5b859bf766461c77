//! `wheeler recode`

use super::Verb;
use crate::{
    failure::Result,
    files::{Files, Index},
    options::{self, Force, IndexOutput},
    sizes::{check_destination, write_index},
};
use clap::Args;
use std::path::PathBuf;
use wheeler::Encoding;

/// The same index in another encoding.
///
/// Writes the same index in another encoding to standard output, unless `-o` is given.
///
/// The ids stay the same, and it takes a fraction of the time of a build.
#[derive(Args)]
pub struct Recode {
    #[command(flatten)]
    output: IndexOutput,
    /// Fast, auto, or any other encoding that build takes.
    #[arg(short, long, value_name = "NAME", default_value = "fast", value_parser = options::encoding)]
    encoding: Encoding,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Recode {
    const NAME: &str = "recode";
    const OPERANDS: &str = "INDEX";

    fn run(self) -> Result<()> {
        let output = self.output.path.as_deref();
        if !self.operands.is_empty() {
            check_destination(output, &Files::of(&self.operands), self.force.is_forced)?;
        }
        let mut index = Index::load_only(Self::NAME, &self.operands)?;
        index.recode(self.encoding)?;
        write_index(&index.graph, output)
    }
}
