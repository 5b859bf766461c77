//! The tools with the pipes and redirections of a shell, where each is `./program`. These tests start them
//! hundreds of times, so they do without Valgrind and emulators.

mod assemblies;
mod bam;
mod colours;
mod filter;
mod gfa;
mod help;
mod jobs;
mod links;
mod long_reads;
mod matches;
mod messages;
mod mistakes;
mod outputs;
mod pangenomes;
mod pipes;
mod progress;
mod recoding;
mod sifting;
mod texts;

use crate::toolchain::{Output, Program};
use std::process::{Command, Stdio};

fn command(name: &str) -> Program {
    Program::command(name).without_runner()
}

fn random_dna(rng: &mut fastrand::Rng, letters: &str, len: usize) -> String {
    (0..len).map(|_| char::from(letters.as_bytes()[rng.usize(..letters.len())])).collect()
}

pub fn shell(tool: &Program, script: &str) -> Output {
    let mut command = Command::new("sh");
    command.args(["-c", script]).stdin(Stdio::null());
    command.current_dir(tool.path("")).env("LD_LIBRARY_PATH", tool.path(""));
    let output = command.output().unwrap();
    let out = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    Output { code: output.status.code(), out, errors }
}

/// Gives standard output.
#[track_caller]
fn passes_silently(tool: &Program, script: &str) -> String {
    let Output { code, out, errors } = shell(tool, script);
    assert!(code == Some(0) && errors.is_empty(), "{script}: {code:?} {errors}");
    out
}

/// The script ends with `expected`, and has `words` on standard error. Gives standard output.
#[track_caller]
fn says(tool: &Program, script: &str, expected: i32, words: &str) -> String {
    let Output { code, out, errors } = shell(tool, script);
    assert!(code == Some(expected) && errors.contains(words), "{script}: {code:?} {errors}");
    out
}
