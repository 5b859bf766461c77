//! `wheeler select`

use super::Verb;
use crate::{
    colour_lists,
    failure::{Failure, Result, refuse},
    messages::{self, warning},
    options::{self, Force, IndexOutput, Spilling, Threads, number},
    sizes::write_index,
};
use clap::Args;
use std::{ffi::OsString, path::PathBuf};
use wheeler::ColourSelection;

/// The k-mers that have some colours and lack others.
///
/// Writes an index of the k-mers whose colours meet all the conditions to standard output, unless `-o` is given.
///
/// They keep their counts and all their colours. `--min-colours 100%` gives the core genome, and `--in` for each member of a
/// clade with `--only` gives that clade's markers. `info -c` lists the colours' names. Any annotations are made anew.
///
/// A list has a name on each line, and no header. Spaces and double quotes around a name are dropped, and a line that starts with # is skipped.
#[derive(Args)]
pub struct Select {
    #[command(flatten)]
    output: IndexOutput,
    /// They must have this colour.
    ///
    /// It may be given several times, and then they must have each.
    #[arg(short = 'i', long = "in", value_name = "NAME")]
    wanted: Vec<OsString>,
    /// The same for the colour on each line of FILE.
    #[arg(long = "in-list", value_name = "FILE", value_parser = options::path())]
    wanted_lists: Vec<PathBuf>,
    /// They must lack this colour.
    ///
    /// It may be given several times.
    #[arg(short = 'n', long = "not-in", value_name = "NAME")]
    unwanted: Vec<OsString>,
    /// The same for the colour on each line of FILE.
    #[arg(long = "not-in-list", value_name = "FILE", value_parser = options::path())]
    unwanted_lists: Vec<PathBuf>,
    /// They must lack every colour that `--in` does not name.
    #[arg(long)]
    only: bool,
    /// They must have at least N colours in all, or a percentage such as 95%.
    ///
    /// A percentage is rounded up, so with fewer than 20 colours, 95% asks for all of them.
    #[arg(long, alias = "min-colors", value_name = "N", value_parser = amount("--min-colours"))]
    min_colours: Option<Amount>,
    /// They must have at most N colours in all, or a percentage.
    #[arg(long, alias = "max-colors", value_name = "N", value_parser = amount("--max-colours"))]
    max_colours: Option<Amount>,
    #[command(flatten)]
    spilling: Spilling,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
enum Amount {
    Colours(u32),
    Percent(f64),
}

fn amount(option: &'static str) -> impl Fn(&str) -> std::result::Result<Amount, String> + Clone {
    move |text| {
        let Some(percent) = text.strip_suffix('%') else {
            let colours = number::<0, { u32::MAX as u64 }>(option)(text);
            let colours = colours.map_err(|_| {
                format!("{option} needs a whole number, or a percentage such as 95%, not '{text}'")
            })?;
            return Ok(Amount::Colours(colours as u32));
        };
        let percent = percent.parse().ok().filter(|percent| (0.0..=100.0).contains(percent));
        percent.map(Amount::Percent).ok_or_else(|| format!("{option} must be from 0% to 100%, not '{text}'"))
    }
}

impl Amount {
    /// It may lie between two whole numbers.
    fn among(self, colours: u32) -> f64 {
        match self {
            Self::Colours(count) => count.into(),
            // Rounded, since 16.1% of 1,000 would come out a little above 161.
            Self::Percent(percent) => (percent * f64::from(colours) * 1e4).round() / 1e6,
        }
    }
}

impl Verb for Select {
    const NAME: &str = "select";
    const OPERANDS: &str = "INDEX";

    fn run(self) -> Result<()> {
        if self.only && self.wanted.is_empty() && self.wanted_lists.is_empty() {
            refuse!("--only needs --in or --in-list");
        }
        if self.operands.len() > 1 && !(self.wanted.is_empty() && self.unwanted.is_empty()) {
            refuse!(
                "select takes only one index, and --in or --not-in one name; repeat the option, or use --in-list"
            );
        }
        let output = self.output.path.as_deref();
        let lists = [&self.wanted_lists[..], &self.unwanted_lists].concat();
        let index =
            colour_lists::load_index(Self::NAME, &self.operands, lists, output, self.force.is_forced)?;
        let wanted = colour_lists::gather(&index, &self.wanted, &self.wanted_lists)?;
        let unwanted = colour_lists::gather(&index, &self.unwanted, &self.unwanted_lists)?;

        let colours = index.graph.colour_count();
        let min = self.min_colours.map_or(0, |amount| amount.among(colours).ceil() as u32);
        let max = self.max_colours.map_or(colours, |amount| amount.among(colours) as u32);
        if max == 0 {
            refuse!("--max-colours comes to 0 of the {colours} colours, but every k-mer has one");
        }
        if min > colours {
            refuse!(
                "--min-colours is {min}, but there are only {colours} colours; a percentage is written as in 95%"
            );
        }
        if min > max {
            refuse!("--min-colours comes to {min}, which is above the {max} of --max-colours");
        }
        let max = if self.only { max.min(wanted.len() as u32) } else { max };
        let selection =
            ColourSelection::default().all_of(&wanted).none_of(&unwanted).min_colours(min).max_colours(max);
        let selected = index.graph.select(selection, self.spilling.job(&self.threads));
        messages::clear_progress();
        let selected = selected.map_err(Failure::of_spilling)?;
        if selected.kmer_count() == 0 {
            warning!("no k-mer meets all the conditions, so the new index is empty");
        }
        write_index(&selected, output)
    }
}
