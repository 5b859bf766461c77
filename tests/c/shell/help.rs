//! The help, the manual page and the completions, which all come from the verbs' definitions.

use super::{command, passes_silently, says};
use crate::{
    examples::refuses,
    toolchain::{read, root},
};
use std::{collections::BTreeSet, fs};

#[test]
fn the_manual_page_is_current() {
    let page = command("wheeler").output("manual", b"");
    if std::env::var_os("WHEELER_WRITE_MANUAL").is_some() {
        fs::write(root().join("docs/wheeler.1"), &page).unwrap();
    }
    assert!(page == read("docs/wheeler.1"), "run `make manual`");
}

/// The first long option on each of some lines.
fn long_options<'a>(lines: impl Iterator<Item = &'a str>) -> BTreeSet<&'a str> {
    let names = lines.filter_map(|line| line.split_once("--")?.1.split([' ', '\\']).next());
    names.collect()
}

#[test]
fn the_manual_page_has_the_options_of_the_help() {
    let tool = command("wheeler");
    let page = read("docs/wheeler.1").replace("\\-", "-");
    let summary = tool.output("--help", b"");
    let verbs = summary.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let sections = page.split(".SH EXIT").next().unwrap().split(".SS wheeler ").skip(1);
    assert!(verbs.eq(sections.clone().map(|section| section.lines().next().unwrap())));
    let mut options = 0;
    for (verb, section) in sections.map(|section| section.split_once('\n').unwrap()) {
        let help = tool.output(&format!("{verb} --help"), b"");
        assert!(help.starts_with(&format!("Usage: wheeler {verb}")));
        let in_page = long_options(section.split(".TP\n").skip(1).filter_map(|entry| entry.lines().next()));
        assert_eq!(in_page, long_options(help.lines().filter(|line| line.starts_with("  "))), "{verb}");
        options += in_page.len();
        refuses(&tool, &format!("{verb} --nonsense"), 2, &format!("Try 'wheeler {verb} --help'"));
    }
    assert!(options > 60);
}

#[test]
fn bash_completes_verbs_and_options() {
    let tool = command("wheeler");
    passes_silently(&tool, "./program completions bash >script");
    let complete = |words: &str, last: &str| {
        let count = words.split(' ').count();
        let call =
            format!("COMP_WORDS=({words} {last}); COMP_CWORD={count}; _wheeler wheeler {last} wheeler");
        passes_silently(&tool, &format!("bash -c '. ./script; {call}; echo ${{COMPREPLY[*]}}'"))
    };
    assert_eq!(complete("wheeler", "fil"), "filter\n");
    assert_eq!(complete("wheeler filter", "--min-k"), "--min-kmers\n");
    assert!(tool.output("completions zsh", b"").starts_with("#compdef wheeler"));
    says(&tool, "./program completions csh", 2, "name a shell");
}

/// Scripts were written for GNU's getopt.
#[test]
fn options_may_be_shortened_repeated_and_put_anywhere() {
    let tool = command("wheeler");
    fs::write(tool.path("-a.fa"), ">a\nGATTACAGGC\n").unwrap();
    let expected = tool.output("build -k 5 -s -a ./-a.fa", b"");
    for arguments in [
        "-sak5 -- -a.fa",
        "./-a.fa --kmer=5 --one --co",
        "-k9 -C -b -s -k5 -aa ./-a.fa",
        "-k5 -b -C -s -a --o -o ./-a.fa -T .",
    ] {
        assert_eq!(tool.output(&format!("build {arguments}"), b""), expected, "{arguments}");
    }
    assert_eq!(tool.output("info -- -o", b""), expected);
    assert!(tool.output("build -k5 -s -C ./-a.fa", b"").contains("canonical"));
    assert!(tool.output("build -k5 -C -s -b ./-a.fa", b"").contains("strands\t2"));
    assert!(tool.output("filter --min 1 -- -o -a.fa", b"").starts_with(">a"));
    refuses(&tool, "build -k", 2, "--kmer-size needs a value");
    refuses(&tool, "build --m 3 -", 2, "no option --m");
    refuses(&tool, "build -Z -", 2, "no option -Z");
    refuses(&tool, "build --counts=1 -", 2, "takes no value");
}

#[test]
fn a_closed_pipe_ends_the_command_without_a_word() {
    let tool = command("wheeler").with_genome();
    tool.output("build -o a.wg lambda.fa.gz", b"");
    passes_silently(&tool, "(./program dump a.wg; echo $? >code) | head -n 1");
    assert_eq!(fs::read_to_string(tool.path("code")).unwrap(), "141\n");
}
