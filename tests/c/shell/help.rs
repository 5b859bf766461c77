//! Each verb's help, against its section of the manual page.

use super::compile;
use crate::{examples::refuses, toolchain::read};
use std::collections::BTreeSet;

#[test]
fn the_manual_page_has_the_options_of_the_help() {
    let long_options = |text: &str| {
        let names = text
            .split("--")
            .skip(1)
            .map(|rest| rest.split(|c: char| !c.is_ascii_lowercase() && c != '-').next());
        BTreeSet::from_iter(names.flatten().map(str::to_owned))
    };
    let tool = compile("command/main.c");
    let page = read("docs/wheeler.1").replace("\\-", "-");
    let summary = tool.output("--help", b"");
    let verbs = summary.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let sections = page.split(".SH EXIT").next().unwrap().split(".SS wheeler ").skip(1);
    assert!(verbs.eq(sections.clone().map(|section| section.lines().next().unwrap())));
    for (verb, section) in sections.map(|section| section.split_once('\n').unwrap()) {
        let help = tool.output(&format!("{verb} --help"), b"");
        assert!(help.starts_with(&format!("Usage: wheeler {verb} ")));
        assert_eq!(long_options(section), long_options(&help), "{verb}");
        refuses(&tool, &format!("{verb} --nonsense"), 2, &format!("Try 'wheeler {verb} --help'"));
    }
}
