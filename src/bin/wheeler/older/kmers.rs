//! `wg-kmers`, which builds a k-mer index, saves it, and maps it again to answer queries.

use crate::{
    arguments,
    failure::{Failure, Result, fail, refuse},
    files::{Files, Index, is_index_on_standard_input},
    messages,
    output::{Output, Text},
    reads::{Layout, ReadSource, Run},
    sizes::print_sizes,
    verbs::{build::Build, dump::write_kmers, query::kmers::print_totals},
};
use std::{
    ffi::OsString,
    io::{self, BufRead},
    os::unix::ffi::OsStrExt,
    path::PathBuf,
};
use wheeler::Strands;

pub const NAME: &str = "wg-kmers";

const USAGE: &str = "\
Usage: wg-kmers build [OPTION]... FILE...   index FASTA, FASTQ, BAM or GFA files; print the sizes
       wg-kmers info INDEX                  print the sizes
       wg-kmers find INDEX [PATTERN]...     the vertices that each pattern leads to; without
                                            patterns, one per line of standard input
       wg-kmers reads INDEX FILE...         how many of each read's k-mers are present
       wg-kmers dump INDEX                  all k-mers, with their ids

Files may be compressed with gzip, xz, zstd or bzip2, and - is standard input. Output is
tab-separated. The exit code is 1 after a failure, and 2 for a wrong command line.

Options of build, which by default takes one strand:
";

pub fn run(words: &[OsString]) -> Result<()> {
    let build_options = arguments::command_of::<Build>;
    if arguments::answer_request(words, || format!("{USAGE}{}", arguments::list_options(build_options())))? {
        return Ok(());
    }
    let Some((verb, rest)) = words.split_first() else { refuse!("no command is given") };
    let operands = Vec::from_iter(rest.iter().map(PathBuf::from));
    match verb.to_str() {
        Some("build") => arguments::parse::<Build>(build_options(), rest)?.run_with_default(Strands::One),
        Some(verb @ ("info" | "dump")) if operands.len() > 1 => refuse!("{verb} takes only an index"),
        Some("info") => print_sizes(&Index::load_first(&operands)?.graph),
        Some("dump") => write_kmers(&Index::load_first(&operands)?.graph, Output::standard()?),
        Some("find") => find(&operands),
        Some("reads") => reads(&operands),
        _ => refuse!("'{}' is no command", verb.display()),
    }
}

fn find(operands: &[PathBuf]) -> Result<()> {
    if matches!(operands, [index] if is_index_on_standard_input(index)) {
        refuse!("standard input cannot be both the index and the patterns; give those after the index");
    }
    let graph = Index::load_first(operands)?.graph;
    if graph.is_canonical() {
        fail!("find would see only the strands that this canonical index stores; use reads");
    }
    let mut output = Output::standard()?;
    output.put("pattern\tfound\tstart\tend\n")?;
    let mut skipped = 0;
    let mut line = Text::default();
    let mut find_one = |pattern: &[u8]| {
        let found = graph.find(pattern);
        skipped += graph.letters().count_skipped(pattern);
        line.field(pattern).field(if found.is_empty() { b"no" } else { b"yes" });
        line.number(found.start).number(found.end).end_line();
        output.put_text(&mut line)
    };
    match &operands[1..] {
        [] => each_pattern_of_input(&mut find_one)?,
        patterns => patterns.iter().try_for_each(|pattern| find_one(pattern.as_os_str().as_bytes()))?,
    }
    messages::warn_of_skipped_in_queries(&graph, skipped);
    output.finish()
}

/// Visits the first word of each line that starts with one.
fn each_pattern_of_input(mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let mut input = io::stdin().lock();
    let mut line = Vec::new();
    while input
        .read_until(b'\n', &mut line)
        .map_err(|error| Failure::io("cannot read standard input", &error))?
        > 0
    {
        let pattern = line.split(|byte| b" \t\r\n\0".contains(byte)).next().unwrap_or_default();
        if !pattern.is_empty() {
            visit(pattern)?;
        }
        line.clear();
    }
    Ok(())
}

fn reads(operands: &[PathBuf]) -> Result<()> {
    let index = Index::load_first(operands)?;
    let files = Files::of(&operands[1..]);
    if files.paths.is_empty() {
        refuse!("no file of reads is given");
    }
    files.refuse_to_share_standard_input(operands.first())?;
    let mut output = Output::standard()?;
    let run = Run { index: &index, threads: 1, writes_to_terminal: output.is_terminal() };
    print_totals(run, ReadSource::new(&files.paths, Layout::Single), &mut output)?;
    output.finish()
}
