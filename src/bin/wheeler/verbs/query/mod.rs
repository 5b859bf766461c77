//! `wheeler query`

mod colours;
pub mod kmers;
mod matches;
mod patterns;
mod summary;
mod walks;

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{self, Files, Index, is_standard_stream},
    guards::{self, OutputKind},
    messages::warning,
    names::NameCheck,
    options::{self, Fast, Force, TextOutput, number},
    output::Output,
    reads::{Layout, Queries, Run},
};
use clap::Args;
use std::path::{Path, PathBuf};
use wheeler::{Annotations, Encoding, Kind, ReadOptions};

/// Each read's k-mers that are present, its colours, matches or walks.
///
/// Prints how many of each read's k-mers are present. For a text, it prints how often each record occurs; for a trie,
/// the words that start with each line; and for a graph, the vertices that each line leads to. With no sequence and no file, it
/// reads standard input.
///
/// A line has a record's name, its number of k-mers, even those with an N, and how many of them are present. The lines
/// are in the order of the input. The name ends at a space or control character. Besides the index, it holds one record
/// and a few megabytes for each thread. A warning counts the records that are shorter than k.
///
/// In a text, IUPAC letters match nothing here, unlike in `locate`. If a graph's labels are longer than one letter, commas part
/// them in a pattern.
#[derive(Args)]
pub struct QueryOptions {
    /// Print a line for each k-mer, with its id, strand and any count.
    ///
    /// The line has its offset from 0, its letters, its id or NA, and its strand beside what `dump` prints.
    #[arg(short, long)]
    each: bool,
    /// Print a line for each colour that holds any of a read's k-mers.
    ///
    /// The line has the record's name, its number of k-mers, the colour, and how many of them that holds. Here a
    /// window with an N is no k-mer. A record without such a colour gets one line, with NA and 0.
    #[arg(short, long, alias = "colors")]
    colours: bool,
    /// The same, for the colours that hold at least this fraction of them.
    #[arg(short = 'r', long, value_name = "F", value_parser = options::fraction)]
    min_fraction: Option<f64>,
    /// The same, for just the colours that hold the most of them.
    ///
    /// It may go with `--min-fraction`, and then those must hold enough.
    #[arg(short, long)]
    best: bool,
    /// Also write how many reads each colour got, alone or shared with others.
    ///
    /// This is for `--colours`, and implies it. A line has a colour, the reads that got just that one, and those that got others
    /// too. The last line, NA, has those that got none. For -, the summary is printed in place of the reads' lines, unless `-o` takes those.
    #[arg(long, value_name = "FILE", value_parser = options::path())]
    summary: Option<PathBuf>,
    /// For colours, take the files two at a time as mates, or one in which they alternate.
    ///
    /// A pair counts as one read, with the k-mers of both mates and the first one's name, less any /1 or /2. The names are checked as by `filter`.
    #[arg(short, long)]
    paired: bool,
    /// Pair records by their places alone, whatever their names.
    #[arg(long)]
    any_names: bool,
    /// Print each read's maximal matches of at least N letters, as BED.
    ///
    /// There are no column names. A line has the record's name, the start from 0, and the end. N may be below k. A match
    /// of up to k letters is part of some k-mer, and a longer one has all its k-mers present, though perhaps in no one
    /// sequence. Matches may overlap.
    #[arg(short, long, value_name = "N", value_parser = number::<1, { u64::MAX }>("the length of a match"))]
    matches: Option<u64>,
    /// Print each read's exact walks through the unitigs, as GAF.
    ///
    /// Each stretch of a read whose k-mers are all present gets a line, so a read without any gets none. The path names the
    /// segments that `wheeler unitigs --gfa` writes for this index, and its length counts their overlaps once. Unless the
    /// index was made with `--annotate unitigs`, that is done first, in memory only.
    #[arg(short, long)]
    gaf: bool,
    #[command(flatten)]
    output: TextOutput,
    #[command(flatten)]
    fast: Fast,
    #[command(flatten)]
    queries: Queries,
    #[command(flatten)]
    force: Force,
}

impl Verb for QueryOptions {
    const NAME: &str = "query";
    const OPERANDS: &str = "INDEX [FILE]...";

    fn run(self) -> Result<()> {
        let wants_colours =
            self.colours || self.min_fraction.is_some() || self.best || self.summary.is_some();
        let choices = [self.each, wants_colours, self.matches.is_some(), self.gaf]
            .into_iter()
            .filter(|&is_chosen| is_chosen)
            .count();
        if choices > 1 {
            refuse!("choose one of --each, --colours and --matches, or else --gaf");
        }
        let queries = &self.queries;
        if self.paired && !wants_colours {
            refuse!("--paired is for --colours; to keep the pairs that match, use 'wheeler filter'");
        }
        if self.paired && !queries.sequences.is_empty() {
            refuse!("--paired takes its pairs from files, not from --sequence");
        }
        let files = queries.files()?;
        let layout = Layout::of(&files.paths, self.paired, self.any_names)?;
        self.check_outputs(&files)?;
        let mut index = Index::load_any(files::first_index(&queries.operands)?)?;
        if choices > 0 {
            index.require_kmers()?;
        }
        if wants_colours {
            index.require_colours()?;
        }
        if self.fast.is_fast {
            index.recode(Encoding::Fast)?;
        }
        if self.gaf && !index.graph.annotations().contains(Annotations::UNITIGS) {
            warning!(
                "{} lacks the places of its k-mers, so they are worked out first; to store them, use 'wheeler recode --annotate unitigs'",
                index.name()
            );
            index.annotate(Annotations::UNITIGS, queries.threads.count())?;
        }
        queries.warn_of_file_names(&index);

        let mut output = Output::open(self.output.path.as_deref(), queries.threads.count())?;
        let run = queries.run(&index, &output);
        let source = || {
            let mut source = queries.source(&files);
            source.wants_kmers = self.matches.is_none();
            source
        };
        match (index.graph.kind(), self.matches) {
            (Kind::Paths | Kind::Cycles, _) => patterns::print_occurrences(run, source(), &mut output)?,
            (Kind::Trie, _) => patterns::print_completions(&index.graph, queries, &files, &mut output)?,
            _ if index.k == 0 => patterns::print_vertices(&index.graph, queries, &files, &mut output)?,
            _ if wants_colours => return self.print_colours(run, &files, layout, output),
            (_, Some(min_len)) => matches::print(run, source(), min_len, &mut output)?,
            _ if self.gaf => walks::print(run, source(), &mut output)?,
            _ if self.each => kmers::print_each(run, source(), &mut output)?,
            _ => kmers::print_totals(run, source(), &mut output)?,
        }
        output.finish()
    }
}

impl QueryOptions {
    /// Whether the summary takes the place of the reads' lines.
    fn only_sums_up(&self) -> bool {
        self.output.path.is_none() && self.summary.as_deref().is_some_and(is_standard_stream)
    }

    fn check_outputs(&self, files: &Files) -> Result<()> {
        let is_forced = self.force.is_forced;
        if let Some(path) = &self.output.path {
            let kind = match self.matches {
                Some(_) => OutputKind::Bed,
                None if self.each => OutputKind::Table("read\toffset\tk-mer\t"),
                None => OutputKind::Table("read\tk-mers\t"),
            };
            guards::check_output(path, kind, files, is_forced)?;
        }
        let Some(summary) = self.summary.as_deref().filter(|_| !self.only_sums_up()) else { return Ok(()) };
        guards::refuse_same_outputs(self.output.path.as_deref().unwrap_or(Path::new("-")), summary)?;
        guards::check_output(summary, OutputKind::Table(summary::COLUMNS), files, is_forced)
    }

    fn print_colours(&self, mut run: Run, files: &Files, layout: Layout, mut output: Output) -> Result<()> {
        let quote = self.queries.quote;
        let graph = &run.index.graph;
        let mut source = self.queries.source_in(files, layout);
        source.names = Some((quote, NameCheck::of_colours(graph)?));
        source.wants_kmers = true;
        source.options = ReadOptions::default().any_mate_names(self.any_names);
        // Opened first, so that a wrong name shows before the work.
        let summary = self.summary.as_deref().map(|path| Output::open(Some(path), 1)).transpose()?;
        let query = colours::Colours {
            graph,
            min_fraction: self.min_fraction.unwrap_or(0.0),
            only_best: self.best,
            is_paired: self.paired,
            has_lines: !self.only_sums_up(),
            quote,
        };
        run.writes_to_terminal &= query.has_lines;
        let mut totals = summary.is_some().then(|| summary::Totals::new(graph));
        query.print(run, source, &mut output, totals.as_mut())?;
        output.finish()?;
        summary.zip(totals).map_or(Ok(()), |(summary, totals)| totals.print(graph, quote, summary))
    }
}
