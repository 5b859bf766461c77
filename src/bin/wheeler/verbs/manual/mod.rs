//! `wheeler manual`, which writes `docs/wheeler.1` from the verbs' own definitions.

use super::{Entry, VERBS, Verb};
use crate::{failure::Result, output};
use clap::{Arg, Args};

/// Print the manual page.
///
/// Prints the manual page in roff. To read it where it is not installed: `wheeler manual | man -l -`
#[derive(Args)]
pub struct Manual {}

impl Verb for Manual {
    const NAME: &str = "manual";
    const OPERANDS: &str = "";

    fn run(self) -> Result<()> {
        let synopsis = String::from_iter(VERBS.iter().map(|verb| roff(&verb.usage())));
        let verbs = String::from_iter(VERBS.iter().map(section));
        output::print(
            include_str!("page.roff").replace("@SYNOPSIS@\n", &synopsis).replace("@VERBS@\n", &verbs),
        )
    }
}

/// A paragraph as roff, with a line for each sentence. What stands between backticks is bold.
fn roff(text: &str) -> String {
    let escaped = text.replace('\\', "\\e").replace('-', "\\-");
    let in_font = |(index, part)| if index % 2 == 1 { format!("\\fB{part}\\fR") } else { String::from(part) };
    let text = String::from_iter(escaped.split('`').enumerate().map(in_font));
    let mut lines = String::new();
    for word in text.split(' ') {
        let starts_sentence =
            lines.ends_with('.') && !lines.ends_with("..") && !word.starts_with(['.', '\'']);
        if !lines.is_empty() {
            lines.push(if starts_sentence { '\n' } else { ' ' });
        }
        lines += word;
    }
    lines + "\n"
}

fn section(verb: &Entry) -> String {
    let mut section = format!(".SS wheeler {}\n{}", verb.name, roff(&verb.paragraphs()[1..].join(" ")));
    for option in verb.command().get_arguments().filter(|arg| !arg.is_positional() && !arg.is_hide_set()) {
        section += &format!(".TP\n{}\n{}", heading(option), roff(&description(option)));
    }
    section
}

fn heading(option: &Arg) -> String {
    let short = option.get_short().map(|letter| format!("`-{letter}`, ")).unwrap_or_default();
    let mut heading =
        roff(&format!("{short}`--{}`", option.get_long().unwrap_or_default())).trim_end().to_owned();
    if let Some([value]) = option.get_value_names().filter(|_| option.get_action().takes_values()) {
        heading += &format!(" \\fI{value}\\fR");
    }
    heading
}

fn description(option: &Arg) -> String {
    let comment = option.get_long_help().or(option.get_help()).map(ToString::to_string).unwrap_or_default();
    let mut text = format!("{}.", comment.replace("\n\n", " ").trim_end_matches('.'));
    if let [default] = option.get_default_values() {
        text += &format!(" The default is {}.", default.display());
    }
    text
}
