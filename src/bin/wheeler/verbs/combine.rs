//! `wheeler combine`

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{Files, Index},
    messages,
    options::{self, Force, IndexOutput, Lists},
    sizes::{check_destination, write_index},
};
use clap::Args;
use std::path::PathBuf;
use wheeler::Operation;

/// The union, intersection or difference of indexes.
///
/// Writes a new index to standard output, unless `-o` is given.
///
/// Standard output must not be a terminal. The indexes must agree in k, strands and letters. For a union or an
/// intersection, all or none must have counts; for a union, colours too. A k-mer keeps its colours from every index that
/// has it, matched by name. The indexes are taken two at a time, so for the union of many, or a memory limit, give them
/// to `build`.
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
    lists: Lists,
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
        let mut result = Index::load_first(&files.paths)?;
        let mut colour_names = u64::from(result.graph.colour_count());
        for path in &files.paths[1..] {
            let next = Index::load(path)?;
            let failure = result.pair_failure(&next);
            result.graph.check_compatible(&next.graph, operation).map_err(&failure)?;
            let combined = result.graph.combine_with_progress(&next.graph, operation, messages::show_build);
            messages::clear_progress();
            result.graph = combined.map_err(failure)?;
            if operation != Operation::Difference {
                colour_names += u64::from(next.graph.colour_count());
            }
        }
        messages::warn_of_merged_colours(&result.graph, colour_names);
        write_index(&result.graph, output)
    }
}
