//! The `wheeler` command. It parses options and prints; the library does the work.
//!
//! Each verb has a file in [`verbs`]. Under the names `wg-kmers` and `wg-unitigs`, this same program is one of the
//! [`older`] tools.

mod arguments;
mod building;
mod colour_lists;
mod failure;
mod files;
mod guards;
mod messages;
mod names;
mod older;
mod options;
mod output;
mod reads;
mod sizes;
mod spectrum;
mod system;
mod verbs;

use std::{
    env,
    ffi::OsString,
    path::PathBuf,
    process::ExitCode,
    sync::LazyLock,
    thread::{self, Thread},
};

/// The name of the program that is running. That is the name of its file, or else the one that it was called by.
static PROGRAM: LazyLock<&str> = LazyLock::new(|| {
    let paths = [env::current_exe().ok(), env::args_os().next().map(PathBuf::from)];
    let is_called = |name: &&str| paths.iter().flatten().any(|path| path.ends_with(name));
    [older::kmers::NAME, older::unitigs::NAME].into_iter().find(is_called).unwrap_or("wheeler")
});

fn main() -> ExitCode {
    // Rust keeps only a pointer into the middle of this handle, which leak checkers would report.
    static MAIN: LazyLock<Thread> = LazyLock::new(thread::current);
    LazyLock::force(&MAIN);
    system::end_at_closed_pipe();
    let words: Vec<OsString> = env::args_os().skip(1).collect();
    let outcome = match *PROGRAM {
        older::kmers::NAME => older::kmers::run(&words),
        older::unitigs::NAME => older::unitigs::run(&words),
        _ => verbs::run(&words),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
