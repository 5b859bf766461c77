//! `wheeler combine`

use super::Verb;
use crate::{
    failure::{Failure, Result, refuse},
    files::{Files, Index},
    messages,
    options::{self, Force, IndexOutput, Lists, Spilling, Threads},
    sizes::{check_destination, write_index},
};
use clap::Args;
use std::path::PathBuf;
use wheeler::{Error, Operation};

/// The union, intersection or difference of indexes.
///
/// Writes a new index to standard output, unless `-o` is given.
///
/// Standard output must not be a terminal. The indexes must agree in k, strands and letters. For a union or an
/// intersection, all or none must have counts; for a union, colours too. A k-mer keeps its colours from every index that
/// has it, matched by name. Any annotations are made anew.
#[derive(Args)]
pub struct Combine {
    #[command(flatten)]
    output: IndexOutput,
    /// The k-mers in any, with their counts added; the default.
    #[arg(short, long, overrides_with_all = ["intersection", "difference"])]
    union: bool,
    /// The k-mers in all, with the smallest count.
    #[arg(short, long, overrides_with = "difference")]
    intersection: bool,
    /// The k-mers in the first alone, with its counts.
    #[arg(short, long)]
    difference: bool,
    #[command(flatten)]
    spilling: Spilling,
    #[command(flatten)]
    lists: Lists,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Combine {
    const NAME: &str = "combine";
    const OPERANDS: &str = "INDEX INDEX...";

    fn run(self) -> Result<()> {
        let operation = match (self.intersection, self.difference) {
            (true, _) => Operation::Intersection,
            (_, true) => Operation::Difference,
            _ => Operation::Union,
        };
        let files = Files::gather(&self.lists, &self.operands)?;
        if files.paths.len() < 2 {
            refuse!("combine needs two indexes or more");
        }
        let output = self.output.path.as_deref();
        check_destination(output, &files, self.force.is_forced)?;
        let indexes = Index::load_compatible(&files.paths, operation)?;
        let graphs = Vec::from_iter(indexes.iter().map(|index| &index.graph));

        let combined = graphs[0].combine_all(&graphs[1..], operation, self.spilling.job(&self.threads));
        messages::clear_progress();
        let combined = combined.map_err(|error| match (&error, &indexes[..]) {
            (Error::Corrupt(_), [first, second]) => first.pair_failure(second)(error),
            _ => Failure::of_spilling(error),
        })?;
        let coloured = if operation == Operation::Difference { &graphs[..1] } else { &graphs };
        messages::warn_of_merged_colours(
            &combined,
            coloured.iter().map(|graph| u64::from(graph.colour_count())).sum(),
        );
        write_index(&combined, output)
    }
}
