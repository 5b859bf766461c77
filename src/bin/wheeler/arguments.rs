//! Parsing a command line by the conventions of GNU's getopt, which scripts rely on.

use crate::{
    PROGRAM,
    failure::{Failure, Result},
    output,
};
use clap::{
    Arg, ArgMatches, Args, Command, FromArgMatches,
    error::{ContextKind, ErrorKind},
};
use std::{error::Error, ffi::OsString};

/// Prints the help or the version if either is asked for, anywhere before a `--`. Says whether it was.
pub fn answer_request(words: &[OsString], help: impl FnOnce() -> String) -> Result<bool> {
    let mut options = words.iter().take_while(|word| *word != "--");
    match options.find(|word| *word == "--help" || *word == "-h" || *word == "--version") {
        None => return Ok(false),
        Some(word) if word == "--version" => {
            output::print(format!("{} (libwheeler) {}\n", *PROGRAM, env!("CARGO_PKG_VERSION")))?;
        }
        Some(_) => output::print(help())?,
    }
    Ok(true)
}

/// A line for each option.
pub fn list_options(command: Command) -> String {
    command.disable_help_flag(true).help_template("{options}").render_help().to_string()
}

/// The definitions of some options, as a command of their own.
pub fn command_of<T: Args>() -> Command {
    T::augment_args(Command::new(*PROGRAM))
}

/// A long option may be shortened, a later option overrides an earlier one, and a value may start with a dash.
pub fn parse<T: FromArgMatches>(command: Command, words: &[OsString]) -> Result<T> {
    let with_any_value = |arg: Arg| {
        let has_value = !arg.is_positional() && arg.get_action().takes_values();
        arg.allow_hyphen_values(has_value)
    };
    let command = command.no_binary_name(true).disable_help_flag(true);
    let command = command.infer_long_args(true).args_override_self(true).mut_args(with_any_value);
    let matches: ArgMatches = command.try_get_matches_from(words).map_err(refusal)?;
    T::from_arg_matches(&matches).map_err(refusal)
}

fn refusal(error: clap::Error) -> Failure {
    let argument = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let option = argument.split(' ').next().unwrap_or_default();
    match (error.kind(), error.source()) {
        (ErrorKind::ValueValidation, Some(cause)) => Failure::usage(cause),
        (ErrorKind::UnknownArgument, _) if option.starts_with('-') => {
            Failure::usage(format_args!("there is no option {argument}"))
        }
        (ErrorKind::UnknownArgument, _) => Failure::usage(format_args!("'{argument}' is too much")),
        (ErrorKind::InvalidValue, _) => Failure::usage(format_args!("{option} needs a value")),
        (ErrorKind::TooManyValues, _) => Failure::usage(format_args!("{option} takes no value")),
        (kind, _) => Failure::usage(kind),
    }
}
