//! The verbs. Each has a file with its options, whose comments become its help and its part of the manual page.
//!
//! A verb's comment starts with its line in the list of verbs. Its help has the second paragraph too, and the manual
//! page has all but the first.

pub mod build;
mod combine;
mod compare;
mod completions;
pub mod dump;
mod extract;
mod filter;
mod info;
mod locate;
mod manual;
mod mems;
pub mod query;
mod qv;
mod recode;
mod recolour;
mod select;
pub mod unitigs;

use crate::{
    arguments,
    failure::{Result, refuse},
};
use clap::{Args, Command};
use std::ffi::OsString;

pub trait Verb: Args {
    const NAME: &str;
    /// What follows the options in its usage.
    const OPERANDS: &str;

    fn run(self) -> Result<()>;
}

/// A verb without its type.
struct Entry {
    name: &'static str,
    operands: &'static str,
    define: fn(Command) -> Command,
    run: fn(Command, &[OsString]) -> Result<()>,
}

const fn entry<V: Verb>() -> Entry {
    let run = |command, words: &[OsString]| arguments::parse::<V>(command, words)?.run();
    Entry { name: V::NAME, operands: V::OPERANDS, define: V::augment_args, run }
}

const VERBS: &[Entry] = &[
    entry::<build::Build>(),
    entry::<info::Info>(),
    entry::<query::QueryOptions>(),
    entry::<filter::Filter>(),
    entry::<dump::Dump>(),
    entry::<unitigs::UnitigsOptions>(),
    entry::<qv::Qv>(),
    entry::<locate::Locate>(),
    entry::<mems::Mems>(),
    entry::<extract::Extract>(),
    entry::<compare::Compare>(),
    entry::<combine::Combine>(),
    entry::<select::Select>(),
    entry::<recolour::Recolour>(),
    entry::<recode::Recode>(),
    entry::<completions::Completions>(),
    entry::<manual::Manual>(),
];

impl Entry {
    fn command(&self) -> Command {
        (self.define)(Command::new(self.name))
    }

    /// The paragraphs of its comment.
    fn paragraphs(&self) -> Vec<String> {
        let comment = self.command().get_long_about().map(ToString::to_string).unwrap_or_default();
        comment.split("\n\n").map(str::to_owned).collect()
    }

    fn usage(&self) -> String {
        let has_options = self.command().get_opts().next().is_some();
        let options = if has_options { " [OPTION]..." } else { "" };
        format!("wheeler {}{options} {}", self.name, self.operands).trim_end().to_owned()
    }

    fn help(&self) -> String {
        let purpose = self.paragraphs().get(1).cloned().unwrap_or_default();
        let help =
            format!("Usage: {}\n{purpose}\n\n{}", self.usage(), arguments::list_options(self.command()));
        format!("{}\n", help.trim_end())
    }
}

fn help() -> String {
    let mut help = String::from("Usage: wheeler COMMAND [OPTION]... [FILE]...\n\n");
    for verb in VERBS {
        help += &format!("  {:12} {}\n", verb.name, verb.paragraphs()[0]);
    }
    help + "\n\
        Sequence files are FASTA, FASTQ, BAM or GFA, and may be compressed with gzip, xz, zstd or bzip2. - is\n\
        standard input. Results go to standard output, and tables are tab-separated. The exit code is 1 after a\n\
        failure, and 2 for a wrong command line. See also: wheeler COMMAND --help, wheeler --version, man wheeler.\n"
}

pub fn run(words: &[OsString]) -> Result<()> {
    let Some((name, rest)) = words.split_first() else { refuse!("no command is given") };
    let Some(verb) = VERBS.iter().find(|verb| name == verb.name) else {
        if arguments::answer_request(words, help)? {
            return Ok(());
        }
        refuse!("'{}' is no command", name.display())
    };
    if arguments::answer_request(rest, || verb.help())? {
        return Ok(());
    }
    (verb.run)(verb.command(), rest).map_err(|failure| failure.in_verb(verb.name))
}
