//! Building a de Bruijn graph: the options of every tool that does, and its warnings.

mod inputs;
mod kinds;

pub use kinds::KindOptions;

use crate::{
    failure::{Failure, Result, refuse},
    files::{Files, is_standard_stream},
    guards::{self, OutputKind},
    messages::{self, warning},
    options::{self, DEFAULT_K, Force, Lists, Spilling, Threads, number},
};
use clap::Args;
use inputs::Intake;
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};
use wheeler::{Annotations, Builder, Encoding, Graph, Letters, Strands, WarningKind};

const MAX_COUNT: u64 = u32::MAX as u64;

#[derive(Args)]
pub struct BuildOptions {
    /// The length of a k-mer, from 2 to 255.
    #[arg(short, long = "kmer-size", alias = "k", value_name = "K", default_value_t = DEFAULT_K, value_parser = number::<2, 255>("k"))]
    k: u64,
    /// Drop the k-mers that occur fewer than N times.
    ///
    /// They are counted in all the files together.
    #[arg(short = 'c', long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = number::<1, MAX_COUNT>("the minimum count"))]
    min_count: u64,
    /// Drop the k-mers that occur more than N times.
    #[arg(short = 'x', long, value_name = "N", value_parser = number::<1, MAX_COUNT>("the maximum count"))]
    max_count: Option<u64>,
    /// Keep how often each k-mer occurred.
    #[arg(short = 'a', long = "counts", alias = "co")]
    keeps_counts: bool,
    /// The files are tables of k-mers, as KMC and Jellyfish dump them.
    ///
    /// Each line has a sequence and perhaps a count. Its k-mers occur that often, or once. Spaces, tabs, commas or
    /// semicolons part the fields, and a title or the names of the columns may come first. A table with more columns must
    /// call two of them k-mer and count. A broken or cut line is refused with its number.
    /// Give the table's k, and `-a` to keep its counts.
    #[arg(long = "table")]
    pub takes_tables: bool,
    /// Of a GFA file, take the paths (P and W lines), not the segments.
    ///
    /// That suits a pangenome graph. The file's segments and paths are then held in memory, whatever `-m` says.
    /// Otherwise the segments are indexed, which hold each k-mer once only if all links overlap by k - 1 letters. A
    /// warning counts the other links and names the first one's overlap. Another counts the segments whose sequence
    /// is `*`.
    #[arg(short = 'p', long = "paths")]
    takes_paths: bool,
    /// Read U as T; otherwise it ends a run of k-mers, as N does.
    ///
    /// This holds for the index's queries too.
    #[arg(short = 'u', long = "rna")]
    is_rna: bool,
    /// How to store it: auto is small, and fast is up to twice as large.
    ///
    /// The others store the degrees as sparse, dense, bitvector, h0, hk, wavelet or wavelet_hash. All give the same
    /// answers and ids.
    #[arg(short, long, value_name = "NAME", default_value = "auto", value_parser = options::encoding)]
    encoding: Encoding,
    #[command(flatten)]
    pub spilling: Spilling,
    #[command(flatten)]
    pub lists: Lists,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub force: Force,
    #[arg(value_name = "FILE", value_parser = options::path())]
    pub operands: Vec<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Colouring {
    #[default]
    None,
    Files,
    Records,
}

/// What a build reads, and how it colours and annotates that.
#[derive(Default)]
pub struct Inputs {
    pub files: Files,
    pub colouring: Colouring,
    /// Those that are asked for, if there is any choice.
    pub annotations: Option<Annotations>,
    /// By the index of a file that a list of colours has named: its colour, if the list gives one.
    pub listed_colours: HashMap<usize, Option<Vec<u8>>>,
}

impl BuildOptions {
    /// A broken table is not told from other text by its looks, so no file is written over that is not an earlier output.
    pub fn refuse_to_overwrite_table(&self, output: &Path, kind: OutputKind) -> Result<()> {
        let is_at_risk =
            self.takes_tables && !self.force.is_forced && !is_standard_stream(output) && output.is_file();
        if is_at_risk && !guards::read_start(output, 1).is_empty() && !guards::is_earlier_output(output, kind)
        {
            refuse!(
                "{} may be a table; name another output, or use --force to overwrite it",
                output.display()
            );
        }
        Ok(())
    }

    /// One that has been given, and that only a de Bruijn graph takes.
    fn kmer_option(&self) -> Option<&'static str> {
        let options = [
            (self.k != DEFAULT_K, "-k"),
            (self.min_count > 1, "--min-count"),
            (self.max_count.is_some(), "--max-count"),
            (self.keeps_counts, "--counts"),
            (self.takes_tables, "--table"),
            (self.spilling.memory.is_some(), "--memory"),
            (self.spilling.temp_dir.folder.is_some(), "--temp-dir"),
        ];
        options.into_iter().find_map(|(is_given, name)| is_given.then_some(name))
    }

    fn letters(&self) -> Letters {
        if self.is_rna { Letters::Rna } else { Letters::Dna }
    }

    fn builder(&self, strands: Strands, colouring: Colouring) -> Result<Builder> {
        let mut builder = Builder::with_strands(self.k as u32, strands)?;
        builder.set_min_count(self.min_count as u32)?;
        builder.set_max_count(self.max_count.unwrap_or(0) as u32)?;
        builder.set_keep_counts(self.keeps_counts)?;
        builder.set_threads(self.threads.count())?;
        builder.set_memory_limit(self.spilling.memory.unwrap_or(0))?;
        builder.set_letters(self.letters())?;
        builder.set_gfa_paths(self.takes_paths)?;
        builder.set_record_colours(colouring == Colouring::Records)?;
        builder.set_progress(messages::show_build)?;
        if let Some(folder) = &self.spilling.temp_dir.folder {
            builder.set_temp_dir(folder).map_err(Failure::of_spilling)?;
        }
        Ok(builder)
    }

    pub fn build(&self, strands: Strands, inputs: &Inputs) -> Result<Graph> {
        if inputs.files.paths.is_empty() {
            refuse!("no input file is given");
        }
        if self.max_count.is_some_and(|max_count| max_count < self.min_count) {
            refuse!("--max-count is below --min-count");
        }
        let mut intake = Intake::new(self.builder(strands, inputs.colouring)?, self, strands, inputs);
        for (index, path) in inputs.files.paths.iter().enumerate() {
            intake.add(path, inputs.listed_colours.get(&index).and_then(Option::as_deref))?;
        }
        intake.warn_of_misfits();
        // The warning about skipped letters speaks of U.
        let warnings =
            intake.builder.take_warnings().into_iter().filter(|warning| warning.kind != WarningKind::Uracil);
        warnings.for_each(|warning| warning!("{warning}"));

        let built = intake.builder.finish(self.encoding);
        let built = built.and_then(|graph| match inputs.annotations {
            Some(wanted) => graph.annotate_with(wanted, self.spilling.job(&self.threads)),
            None => Ok(graph),
        });
        messages::clear_progress();
        let graph = built.map_err(Failure::of_spilling)?;
        messages::warn_of_skipped(intake.builder.skipped_letters(), self.letters(), "unless you use --rna");
        // A list may repeat a name on purpose.
        if inputs.listed_colours.is_empty() {
            messages::warn_of_merged_colours(&graph, intake.colour_names);
        }
        if graph.kmer_count() == 0 {
            self.warn_of_no_kmers();
        }
        Ok(graph)
    }

    fn warn_of_no_kmers(&self) {
        let which = match (self.max_count, self.min_count) {
            (Some(_), _) => " within those counts",
            (None, 2..) => " that are frequent enough",
            (None, _) => "",
        };
        let remark = if self.takes_tables { "; -k must be the table's k" } else { "" };
        warning!("the input has no {}-mers{which}, so the graph is empty{remark}", self.k);
    }
}
