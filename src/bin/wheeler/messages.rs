//! What goes to standard error: warnings, and on a terminal a line of progress.

use crate::PROGRAM;
use std::{
    fmt::{Arguments, Display},
    io::{self, IsTerminal, Write},
    path::Path,
    sync::LazyLock,
};
use wheeler::{Graph, Letters, Stage};

const CLEAR_LINE: &str = "\x1b[K";
const BAR_WIDTH: u64 = 30;

static IS_ON_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stderr().is_terminal());

/// In one write. A run does not fail because its messages cannot be written.
pub fn print(text: Arguments) {
    let _ = io::stderr().write_all(text.to_string().as_bytes());
}

pub fn say(message: impl Display) {
    print(format_args!("{}: {message}\n", *PROGRAM));
}

/// Says something in the middle of a run, when the line may still hold a progress bar.
macro_rules! warning {
    ($($message:tt)+) => {{
        $crate::messages::clear_progress();
        $crate::messages::say(format_args!($($message)+));
    }};
}
pub(crate) use warning;

pub fn warn_of_empty(name: &Path) {
    warning!("{} is empty: it has no sequence", name.display());
}

/// `why_u` says why U would be among them, as it is in DNA.
pub fn warn_of_skipped(skipped: u64, letters: Letters, why_u: &str) {
    let remark =
        if letters == Letters::Rna { String::new() } else { format!(" (U is skipped too, {why_u})") };
    let noun = if skipped == 1 { "letter" } else { "letters" };
    if skipped > 0 {
        warning!("skipped {skipped} {noun} other than A, C, G and T{remark}");
    }
}

pub fn warn_of_skipped_in_queries(graph: &Graph, skipped: u64) {
    warn_of_skipped(skipped, graph.letters(), "since the index was built without --rna");
}

/// For a new index, into which so many names of colours have gone.
pub fn warn_of_merged_colours(graph: &Graph, names: u64) {
    let merged = names.saturating_sub(graph.colour_count().into());
    if merged > 0 {
        warning!("colours that were merged with an earlier one of the same name: {merged}");
    }
}

/// The cursor goes back to the start, so that an error message overwrites the line.
pub fn show_progress(line: Arguments) {
    if *IS_ON_TERMINAL {
        print(format_args!("\r{line}{CLEAR_LINE}\r"));
    }
}

pub fn clear_progress() {
    if *IS_ON_TERMINAL {
        print(format_args!("{CLEAR_LINE}"));
    }
}

pub fn show_bar(name: &str, done: u64, total: u64) {
    let filled = (done * BAR_WIDTH).checked_div(total).unwrap_or(0).min(BAR_WIDTH);
    let bar = "#".repeat(filled as usize);
    show_progress(format_args!("{name:8} [{bar:width$}]", width = BAR_WIDTH as usize));
}

/// A callback for building, and for any other job with its stages.
pub fn show_build(stage: Stage, done: u64, total: u64) -> bool {
    match stage {
        Stage::Sorting => show_bar("sorting", done, total),
        Stage::Encoding if total == 0 => show_bar("encoding", 1, 1),
        Stage::Encoding => show_bar("encoding", done, total),
        _ if total > 0 => show_bar("walking", done, total),
        _ => show_progress(format_args!("reading  {} million letters", done / 1_000_000)),
    }
    true
}

/// A callback for a walk through all k-mers.
pub fn show_walk(done: u64, total: u64) -> bool {
    show_bar("walking", done, total);
    true
}
