//! `wheeler recode`

use super::Verb;
use crate::{
    failure::{Result, fail},
    files::{self, Files, Index},
    options::{self, Annotate, Force, IndexOutput},
    sizes::{check_destination, write_index},
};
use clap::Args;
use std::path::PathBuf;
use wheeler::Encoding;

/// The same index in another encoding, or with other annotations.
///
/// Writes the same index in another encoding to standard output, unless `-o` is given.
///
/// The ids stay the same, and it takes a fraction of the time of a build. Without `--annotate`, the annotations stay too.
#[derive(Args)]
pub struct Recode {
    #[command(flatten)]
    output: IndexOutput,
    /// Fast, auto, or any other encoding that build takes.
    ///
    /// The default is fast. With `--annotate`, it is the index's own.
    #[arg(short, long, value_name = "NAME", value_parser = options::encoding)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    annotate: Annotate,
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
        let mut index = Index::load_any(files::only_index(Self::NAME, &self.operands)?)?;
        let annotations = self.annotate.wanted();
        if annotations.is_some() && index.k == 0 {
            fail!(
                "{} holds no de Bruijn graph, so it cannot be annotated; leave --annotate out",
                index.name()
            );
        }
        if let Some(encoding) = self.encoding.or(annotations.is_none().then_some(Encoding::Fast)) {
            index.recode(encoding)?;
        }
        if let Some(annotations) = annotations {
            index.annotate(annotations, 0)?;
        }
        write_index(&index.graph, output)
    }
}
