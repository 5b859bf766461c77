//! `wheeler query`

mod colours;
pub mod kmers;
mod matches;
mod patterns;
mod walks;

use super::Verb;
use crate::{
    failure::{Result, refuse},
    files::{self, Index},
    messages::warning,
    names::NameCheck,
    options::{self, Fast, number},
    output::Output,
    reads::Queries,
};
use clap::Args;
use wheeler::{Annotations, Encoding, Kind};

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
    fast: Fast,
    #[command(flatten)]
    queries: Queries,
}

impl Verb for QueryOptions {
    const NAME: &str = "query";
    const OPERANDS: &str = "INDEX [FILE]...";

    fn run(self) -> Result<()> {
        let wants_colours = self.colours || self.min_fraction.is_some();
        let choices = [self.each, wants_colours, self.matches.is_some(), self.gaf]
            .into_iter()
            .filter(|&is_chosen| is_chosen)
            .count();
        if choices > 1 {
            refuse!("choose one of --each, --colours and --matches, or else --gaf");
        }
        let queries = &self.queries;
        let files = queries.files()?;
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

        let mut source = queries.source(&files);
        if wants_colours {
            source.names = Some((queries.quote, NameCheck::of_colours(&index.graph)?));
        }
        source.wants_kmers = self.matches.is_none();
        let mut output = Output::standard()?;
        let run = queries.run(&index, &output);
        if index.k == 0 {
            match index.graph.kind() {
                Kind::Paths | Kind::Cycles => patterns::print_occurrences(run, source, &mut output)?,
                Kind::Trie => patterns::print_completions(&index.graph, queries, &files, &mut output)?,
                _ => patterns::print_vertices(&index.graph, queries, &files, &mut output)?,
            }
        } else if wants_colours {
            colours::print(run, source, self.min_fraction.unwrap_or(0.0), queries.quote, &mut output)?;
        } else if let Some(min_len) = self.matches {
            matches::print(run, source, min_len, &mut output)?;
        } else if self.gaf {
            walks::print(run, source, &mut output)?;
        } else if self.each {
            kmers::print_each(run, source, &mut output)?;
        } else {
            kmers::print_totals(run, source, &mut output)?;
        }
        output.finish()
    }
}
