//! `wheeler compare`

mod phylip;

use super::Verb;
use crate::{
    failure::{Failure, Result, fail, refuse, resize},
    files::{Files, Index},
    guards::{self, OutputKind},
    messages,
    names::{NameCheck, Quote},
    options::{self, Force, Lists, TextOutput, Threads},
    output::{Output, Text},
};
use clap::Args;
use std::{collections::VecDeque, os::unix::ffi::OsStrExt, path::PathBuf};
use wheeler::{Graph, JobOptions, Operation, Stage};

const COLUMNS: &str = "first\tsecond\tshared\tjaccard\tfirst_in_second\tsecond_in_first\n";

/// How many k-mers each pair of indexes or colours shares.
///
/// Prints, for each pair of indexes, the shared k-mers, the Jaccard index, and the fraction of each that the other has. For one
/// index, it does so for each pair of its colours.
///
/// The indexes must agree in k, strands and letters. A fraction of nothing is NA. Names are escaped as by `info`, and
/// ./ is put before a file's name that a spreadsheet would misread, such as one that starts with =. Comparing n colours takes
/// 8 times n times n bytes of memory.
#[derive(Args)]
pub struct Compare {
    /// Print a matrix of Mash distances instead, as tree builders read it.
    ///
    /// The format is PHYLIP's, with names of any length. In a name, white space and the marks of a Newick tree become _. A
    /// distance estimates the substitutions per letter, and is 1 if no k-mer is shared.
    #[arg(short, long)]
    mash: bool,
    #[command(flatten)]
    output: TextOutput,
    #[command(flatten)]
    quote: Quote,
    #[command(flatten)]
    lists: Lists,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Compare {
    const NAME: &str = "compare";
    const OPERANDS: &str = "INDEX...";

    fn run(self) -> Result<()> {
        const TOO_FEW: &str = "compare needs two indexes or more, or one with colours";
        let files = Files::gather(&self.lists, &self.operands)?;
        if files.paths.is_empty() {
            refuse!("{TOO_FEW}");
        }
        let path = self.output.path.as_deref();
        if let Some(path) = path {
            let kind = if self.mash { OutputKind::Phylip } else { OutputKind::Table(COLUMNS) };
            guards::check_output(path, kind, &files, self.force.is_forced)?;
        }
        let indexes = Index::load_compatible(&files.paths, Operation::Difference)?;
        if indexes.len() == 1 && indexes[0].graph.colour_count() == 0 {
            refuse!("{TOO_FEW}");
        }
        let mut output = Output::open(path, self.threads.count())?;
        match &indexes[..] {
            [only] => self.print_colours(only, &mut output)?,
            _ if self.mash => self.print_distances(&indexes, &mut output)?,
            _ => self.print_indexes(indexes.into(), &mut output)?,
        }
        output.finish()
    }
}

/// Ends a line that has the names of a pair.
fn put_fractions(line: &mut Text, kmers: [u64; 2], shared: u64) {
    line.number(shared);
    let in_either = kmers[0].saturating_add(kmers[1]).saturating_sub(shared);
    for whole in [in_either, kmers[0], kmers[1]] {
        let fraction = if whole == 0 { "NA".into() } else { format!("{:.6}", shared as f64 / whole as f64) };
        line.field(fraction.as_bytes());
    }
    line.end_line();
}

/// For a loop that writes to `output`, which a bar would be mixed up with on a terminal.
fn show_writing(output: &Output, done: usize, total: usize) {
    if !output.is_terminal() {
        messages::show_bar("writing", done as u64, total as u64);
    }
}

impl Compare {
    fn shared_kmers(&self, first: &Index, second: &Index) -> Result<u64> {
        let options = JobOptions::default().threads(self.threads.count());
        let options = options.progress(|_, done, total| messages::show_walk(done, total));
        let shared = first.graph.shared_kmers(&second.graph, options);
        messages::clear_progress();
        shared.map_err(first.pair_failure(second))
    }

    fn print_indexes(&self, mut indexes: VecDeque<Index>, output: &mut Output) -> Result<()> {
        output.put(COLUMNS)?;
        let mut line = Text::default();
        while let Some(first) = indexes.pop_front() {
            for second in &indexes {
                let shared = self.shared_kmers(&first, second)?;
                line.path(&first.path).path(&second.path);
                put_fractions(&mut line, [&first, second].map(|index| index.graph.kmer_count()), shared);
                output.put_text(&mut line)?;
            }
        }
        Ok(())
    }

    fn print_distances(&self, indexes: &[Index], output: &mut Output) -> Result<()> {
        let names = phylip::names(indexes.iter().map(|index| index.path.as_os_str().as_bytes()))?;
        let count = indexes.len();
        let mut distances = Vec::new();
        resize(&mut distances, count * count);
        for (row, first) in indexes.iter().enumerate() {
            for (column, second) in indexes[..row].iter().enumerate() {
                let kmers = [first, second].map(|index| index.graph.kmer_count());
                let distance = wheeler::mash_distance(first.k, kmers, self.shared_kmers(second, first)?);
                distances[row * count + column] = distance;
                distances[column * count + row] = distance;
            }
        }
        phylip::print(&names, &distances, output)
    }

    /// The matrix that `fill` gives for the pairs of an index's colours.
    fn matrix<T: Clone + Default>(
        &self,
        index: &Index,
        fill: fn(&Graph, &mut [T], JobOptions) -> wheeler::Result<()>,
    ) -> Result<Vec<T>> {
        let colours = index.graph.colour_count() as usize;
        let mut matrix = Vec::new();
        if matrix.try_reserve_exact(colours * colours).is_err() {
            fail!(
                "{} has {colours} colours, and there is no memory for all their pairs; 'wheeler recolour' keeps fewer",
                index.name()
            );
        }
        matrix.resize(colours * colours, T::default());
        let show = |stage, done, total| {
            messages::show_bar(if stage == Stage::Reading { "walking" } else { "counting" }, done, total);
            true
        };
        let filled = fill(
            &index.graph,
            &mut matrix,
            JobOptions::default().threads(self.threads.count()).progress(show),
        );
        messages::clear_progress();
        filled.map_err(|error| Failure::from(error).about(index.name()))?;
        Ok(matrix)
    }

    fn print_colours(&self, index: &Index, output: &mut Output) -> Result<()> {
        let names = (0..index.graph.colour_count()).map(|colour| index.graph.colour_name(colour));
        let names = names.collect::<wheeler::Result<Vec<_>>>()?;
        if self.mash {
            let names = phylip::names(names.into_iter())?;
            return phylip::print(&names, &self.matrix(index, Graph::colour_distances)?, output);
        }
        let shared = self.matrix(index, Graph::compare_colours)?;
        let names = Vec::from_iter(names.into_iter().map(|name| self.quote.apply(name)));
        let count = names.len();
        output.put(COLUMNS)?;
        let mut lines = Text::default();
        for first in 0..count {
            show_writing(output, first, count);
            for second in first + 1..count {
                lines.escaped(&names[first]).escaped(&names[second]);
                let kmers = [first, second].map(|colour| shared[colour * count + colour]);
                put_fractions(&mut lines, kmers, shared[first * count + second]);
            }
            output.put_text(&mut lines)?;
        }
        messages::clear_progress();
        NameCheck::of_colours(&index.graph)?.warn(self.quote);
        Ok(())
    }
}
