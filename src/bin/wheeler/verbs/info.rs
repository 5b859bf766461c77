//! `wheeler info`

use super::Verb;
use crate::{
    failure::{Result, fail, refuse},
    files::{self, Index},
    messages,
    names::{NameCheck, Quote},
    options,
    output::{self, Output, Text},
    sizes::print_sizes,
    spectrum::Spectrum,
};
use clap::Args;
use std::path::PathBuf;
use wheeler::{Graph, JobOptions};

/// Print the sizes, the colours, the sequences, or the spectrum of counts.
///
/// Prints k, the strands, the number of k-mers, the sizes and the layout.
///
/// The sizes are those of the sections, without the file's header and alignment. The layout is lines, planes or
/// components, of which the last is the slowest. For a graph that is no de Bruijn graph, it prints the kind in place of k.
#[derive(Args)]
pub struct Info {
    /// Print each colour's number, name and number of k-mers instead.
    ///
    /// In a name, a control character or a backslash is escaped as in C.
    #[arg(short, long, alias = "colors")]
    colours: bool,
    /// Print each distinct set of colours instead, with how many k-mers have just that set.
    ///
    /// A line has the set's number, its k-mers, how many colours it has, and their names with commas between them. A comma within
    /// a name is written as \x2c.
    #[arg(short, long)]
    sets: bool,
    /// Print the name and the length of each sequence of a text instead.
    #[arg(short, long)]
    names: bool,
    /// Print how many k-mers have each count instead.
    ///
    /// Counts above 1048576 are taken for that, and an index of both strands has each k-mer twice.
    #[arg(short = 'H', long)]
    histogram: bool,
    /// The same with spaces and no column names, as GenomeScope reads it.
    #[arg(long)]
    plain: bool,
    /// The same as bars, as wide as the terminal.
    ///
    /// A bar stands for several counts if there would be more than 80. The scale is that of the hill after the errors.
    /// A longer bar is cut and ends in `>`, and a dot is one too short to draw.
    #[arg(long)]
    plot: bool,
    #[command(flatten)]
    quote: Quote,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Info {
    const NAME: &str = "info";
    const OPERANDS: &str = "INDEX";

    fn run(self) -> Result<()> {
        let wants_spectrum = self.histogram || self.plain || self.plot;
        if self.plain && self.plot {
            refuse!("choose one of --plain and --plot");
        }
        if self.colours && wants_spectrum {
            refuse!("choose one of --colours and --histogram");
        }
        if self.names && (self.colours || wants_spectrum) {
            refuse!("choose one of --names, --colours and --histogram");
        }
        if self.sets && (self.names || self.colours || wants_spectrum) {
            refuse!("choose one of --sets, --names, --colours and --histogram");
        }
        let index = Index::load_any(files::only_index(Self::NAME, &self.operands)?)?;
        if self.names {
            index.require_text()?;
            return print_sequences(&index.graph, self.quote);
        }
        if !self.colours && !self.sets && !wants_spectrum {
            return print_sizes(&index.graph);
        }
        index.require_kmers()?;
        if self.colours || self.sets {
            index.require_colours()?;
            let print = if self.sets { print_sets } else { print_colours };
            return print(&index.graph, self.quote);
        }
        if !index.graph.has_counts() {
            fail!("{} has no counts; build it with -a (--counts)", index.name());
        }
        let spectrum = Spectrum::of(&index.graph)?;
        output::print(if self.plot { spectrum.plot() } else { spectrum.table(self.plain) })
    }
}

fn print_colours(graph: &Graph, quote: Quote) -> Result<()> {
    let mut output = Output::standard()?;
    output.put("number\tcolour\tk-mers\n")?;
    let mut line = Text::default();
    for colour in 0..graph.colour_count() {
        line.number(colour)
            .escaped(&quote.apply(graph.colour_name(colour)?))
            .number(graph.colour_kmer_count(colour)?)
            .end_line();
        output.put_text(&mut line)?;
    }
    NameCheck::of_colours(graph)?.warn(quote);
    output.finish()
}

fn print_sets(graph: &Graph, quote: Quote) -> Result<()> {
    let kmers = graph.colour_set_kmer_counts(JobOptions::default().progress(messages::show_build));
    messages::clear_progress();
    let mut names = Vec::new();
    for colour in 0..graph.colour_count() {
        let mut name = Text::default();
        name.escaped(graph.colour_name(colour)?);
        let without_tab = &name.bytes()[..name.len() - 1];
        names.push(Vec::from_iter(without_tab.split(|&byte| byte == b',')).join(&b"\\x2c"[..]));
    }
    let mut output = Output::standard()?;
    output.put("set\tk-mers\tsize\tcolours\n")?;
    let mut line = Text::default();
    for (set, kmers) in (0u32..).zip(kmers?) {
        let colours = graph.colour_set(set)?;
        let listed = Vec::from_iter(colours.iter().map(|&colour| &names[colour as usize][..])).join(&b',');
        line.number(set).number(kmers).number(colours.len() as u64).field(&quote.apply(&listed)).end_line();
        output.put_text(&mut line)?;
    }
    NameCheck::of_colours(graph)?.warn(quote);
    output.finish()
}

fn print_sequences(text: &Graph, quote: Quote) -> Result<()> {
    let mut output = Output::standard()?;
    output.put("name\tletters\n")?;
    let mut line = Text::default();
    for sequence in 0..text.sequence_count() {
        line.escaped(&quote.apply(text.sequence_name(sequence)?))
            .number(text.sequence_len(sequence)?)
            .end_line();
        output.put_text(&mut line)?;
    }
    output.finish()
}
