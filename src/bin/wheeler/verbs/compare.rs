//! `wheeler compare`

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{Files, Index},
    messages,
    options::{self, Lists, Threads},
    output::{Output, Text},
};
use clap::Args;
use std::{collections::VecDeque, path::PathBuf};
use wheeler::{JobOptions, Operation};

/// How many k-mers each pair of indexes shares.
///
/// Prints, for each pair, the shared k-mers, the Jaccard index, and the fraction of each that the other has.
///
/// The indexes must agree in k, strands and letters. A fraction of nothing is NA. Names are escaped as by `info`, and
/// ./ is put before a start that a spreadsheet would misread, such as =.
#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    lists: Lists,
    #[command(flatten)]
    threads: Threads,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Compare {
    const NAME: &str = "compare";
    const OPERANDS: &str = "INDEX INDEX...";

    fn run(self) -> Result<()> {
        let files = Files::gather(&self.lists, &self.operands)?;
        if files.paths.len() < 2 {
            refuse!("compare needs two indexes or more");
        }
        let mut indexes = VecDeque::from(Index::load_compatible(&files.paths, Operation::Difference)?);
        let mut output = Output::standard()?;
        output.put("first\tsecond\tshared\tjaccard\tfirst_in_second\tsecond_in_first\n")?;
        while let Some(first) = indexes.pop_front() {
            for second in &indexes {
                output.put_text(&mut self.compare(&first, second)?)?;
            }
        }
        output.finish()
    }
}

impl Compare {
    fn compare(&self, first: &Index, second: &Index) -> Result<Text> {
        let options = JobOptions::default().threads(self.threads.count());
        let options = options.progress(|_, done, total| messages::show_walk(done, total));
        let shared = first.graph.shared_kmers(&second.graph, options);
        messages::clear_progress();
        let shared = shared.map_err(first.pair_failure(second))?;

        let mut line = Text::default();
        line.path(&first.path).path(&second.path).number(shared);
        let kmers = [first, second].map(|index| index.graph.kmer_count());
        let in_either = (kmers[0] + kmers[1]).saturating_sub(shared);
        for whole in [in_either, kmers[0], kmers[1]] {
            let fraction =
                if whole == 0 { "NA".into() } else { format!("{:.6}", shared as f64 / whole as f64) };
            line.field(fraction.as_bytes());
        }
        line.end_line();
        Ok(line)
    }
}
