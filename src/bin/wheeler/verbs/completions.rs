//! `wheeler completions`

use super::{VERBS, Verb};
use crate::{
    failure::{Result, refuse},
    output,
};
use clap::{Args, Command, ValueEnum};
use clap_complete::Shell;

/// Print completions for a shell.
///
/// Prints a script that completes verbs and options. SHELL is bash, zsh, fish, elvish or powershell.
///
/// `make install` and the Debian package install the first three. Otherwise, put a line such as
/// `source <(wheeler completions bash)` in the shell's start-up file.
#[derive(Args)]
pub struct Completions {
    shell: Option<String>,
}

impl Verb for Completions {
    const NAME: &str = "completions";
    const OPERANDS: &str = "SHELL";

    fn run(self) -> Result<()> {
        let Some(shell) = self.shell.and_then(|name| Shell::from_str(&name, true).ok()) else {
            refuse!("name a shell: bash, zsh, fish, elvish or powershell")
        };
        let command =
            Command::new("wheeler").version(env!("CARGO_PKG_VERSION")).disable_help_subcommand(true);
        // clap would add -V, which the command does not have.
        let version = clap::Arg::new("version").long("version").action(clap::ArgAction::Version);
        let mut command = command.disable_version_flag(true).arg(version);
        command = command.subcommands(VERBS.iter().map(super::Entry::command));
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "wheeler", &mut script);
        output::print(script)
    }
}
