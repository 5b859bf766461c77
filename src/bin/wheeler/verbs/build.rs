//! `wheeler build`

use super::Verb;
use crate::{
    building::{BuildOptions, Colouring, Inputs, KindOptions},
    failure::{Result, refuse},
    files,
    guards::OutputKind,
    options::{self, Annotate, IndexOutput},
    sizes::{check_destination, print_sizes, write_index},
};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use std::path::{Path, PathBuf};
use wheeler::{Input, Strands};

/// Index k-mers, whole sequences, words or a graph.
///
/// Indexes the k-mers of the files, or what `--kind` says, and prints the sizes. Without `-o`, nothing is saved.
///
/// A file may itself be an index with the same k. Each of its k-mers then occurs as often as counted there, or else
/// once. Without `-a`, its counts are dropped with a warning, and so are its annotations without `--annotate`.
#[derive(Args)]
pub struct Build {
    // It must come first, since each field takes its values out of what was parsed.
    #[command(flatten)]
    list_order: ListOrder,
    #[command(flatten)]
    output: IndexOutput,
    #[command(flatten)]
    kind: KindOptions,
    /// Give a k-mer and its reverse complement one id; the default of wheeler.
    #[arg(short = 'C', long, overrides_with_all = ["one_strand", "both_strands"])]
    canonical: bool,
    /// Take the k-mers as they stand.
    #[arg(short = 's', long, overrides_with = "both_strands")]
    one_strand: bool,
    /// Store both strands, with two ids, in twice the space.
    #[arg(short, long)]
    both_strands: bool,
    /// Give each file a colour, with the file's name.
    ///
    /// The index then says which files hold a k-mer. There can be 16777216 colours. Minimum and maximum counts are of
    /// all colours together. An index with colours brings its own, matched by name, with or without this option; all
    /// other input then needs one too. Without a list, a warning counts the names that came more than once.
    #[arg(short = 'F', long, alias = "color-files")]
    colour_files: bool,
    /// As --list, with a tab and a colour's name after each file.
    ///
    /// This implies `-F`. Files with one name share a colour, as the two of paired reads should.
    ///
    /// The list may be a sample sheet, with a title, a line of column names, # lines, more columns in any order, quotes,
    /// and commas or semicolons. The column of files is the one whose files exist. If there are several others, the first
    /// line must call one of them colour, name or sample.
    #[arg(short = 'L', long, alias = "color-list", value_name = "FILE", value_parser = options::path())]
    colour_list: Vec<PathBuf>,
    /// Give each record or GFA path a colour, with its name.
    ///
    /// A record's name is the first word of its header. Records of one name share a colour, and a warning counts
    /// them.
    #[arg(short = 'R', long, alias = "color-records")]
    colour_records: bool,
    /// A likely guess, which gets an answer of its own.
    #[arg(long, alias = "colors", hide = true)]
    colours: bool,
    #[command(flatten)]
    annotate: Annotate,
    #[command(flatten)]
    options: BuildOptions,
}

/// For each list on the command line, whether it is one of colours. Their order numbers the colours.
struct ListOrder(Vec<bool>);

impl FromArgMatches for ListOrder {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        let places = |id, has_colours| {
            matches.indices_of(id).into_iter().flatten().map(move |place| (place, has_colours))
        };
        let mut lists = Vec::from_iter(places("lists", false).chain(places("colour_list", true)));
        lists.sort_unstable();
        Ok(Self(lists.into_iter().map(|(_, has_colours)| has_colours).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        Self::from_arg_matches(matches).map(|order| *self = order)
    }
}

impl Args for ListOrder {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

impl Verb for Build {
    const NAME: &str = "build";
    const OPERANDS: &str = "[-o INDEX] FILE...";

    fn run(self) -> Result<()> {
        self.run_with_default(Strands::Canonical)
    }
}

impl Build {
    pub fn run_with_default(self, default: Strands) -> Result<()> {
        self.kind.check(&self.options, self.strands(), self.kmer_option())?;
        let inputs = self.inputs()?;
        let output = self.output.path.as_deref();
        if let Some(output) = output {
            if !inputs.files.paths.is_empty() {
                check_destination(Some(output), &inputs.files, self.options.force.is_forced)?;
            }
            self.options.refuse_to_overwrite_table(output, OutputKind::Index)?;
        }
        let graph = match self.kind.is_de_bruijn() {
            true => self.options.build(self.strands().unwrap_or(default), &inputs)?,
            false => self.kind.build(&self.options, self.strands(), &inputs.files)?,
        };
        if output.is_some() { write_index(&graph, output) } else { print_sizes(&graph) }
    }

    /// One that has been given, and that only a de Bruijn graph takes.
    fn kmer_option(&self) -> Option<&'static str> {
        let options = [
            (self.canonical, "--canonical"),
            (self.colour_files, "--colour-files"),
            (!self.colour_list.is_empty(), "--colour-list"),
            (self.colour_records, "--colour-records"),
            (self.annotate.wanted().is_some(), "--annotate"),
        ];
        options.into_iter().find_map(|(is_given, name)| is_given.then_some(name))
    }

    fn strands(&self) -> Option<Strands> {
        let choices = [
            (self.canonical, Strands::Canonical),
            (self.one_strand, Strands::One),
            (self.both_strands, Strands::Both),
        ];
        choices.into_iter().find_map(|(is_chosen, strands)| is_chosen.then_some(strands))
    }

    fn colouring(&self) -> Result<Colouring> {
        if self.colours {
            refuse!("choose one of --colour-files, --colour-records and --colour-list");
        }
        match (self.colour_files || !self.colour_list.is_empty(), self.colour_records) {
            (true, true) => refuse!("--colour-records does not go with --colour-files or --colour-list"),
            (false, true) if self.options.takes_tables => {
                refuse!("a table has no records; use --colour-files")
            }
            (false, true) => Ok(Colouring::Records),
            (true, false) => Ok(Colouring::Files),
            (false, false) => Ok(Colouring::None),
        }
    }

    fn inputs(&self) -> Result<Inputs> {
        let mut inputs =
            Inputs { colouring: self.colouring()?, annotations: self.annotate.wanted(), ..Inputs::default() };
        let mut plain_lists = self.options.lists.lists.iter();
        let mut colour_lists = self.colour_list.iter();
        for &has_colours in &self.list_order.0 {
            match has_colours {
                true => colour_lists.next().map(|list| add_colour_list(&mut inputs, list)),
                false => plain_lists.next().map(|list| inputs.files.add_list(list)),
            }
            .transpose()?;
        }
        inputs.files.paths.extend_from_slice(&self.options.operands);
        Ok(inputs)
    }
}

fn add_colour_list(inputs: &mut Inputs, list: &Path) -> Result<()> {
    for file in files::read_list(list, Input::read_colour_list)? {
        inputs.listed_colours.insert(inputs.files.paths.len(), file.colour);
        inputs.files.paths.push(file.path);
    }
    inputs.files.lists.push(list.to_owned());
    Ok(())
}
