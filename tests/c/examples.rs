//! The programs in `examples_c` and the two older tools, as a user runs them.

use crate::toolchain::{Program, has_cpp};
use std::{collections::BTreeSet, fs};

/// The start of phage lambda.
pub const LAMBDA: &str = "GGGCGGCGACCTCGCGGGTTTTCGCTATTTATGAAAATTT";

pub fn refuses(program: &Program, arguments: &str, code: i32, words: &str) {
    let output = program.run(arguments, b"");
    assert!(
        output.code == Some(code) && output.errors.contains(words),
        "{arguments}: {:?} {}",
        output.code,
        output.errors
    );
}

pub fn reads() -> String {
    let record =
        |name: &str, letters: &str| format!("@{name}\n{letters}\n+\n{}\n", "I".repeat(letters.len()));
    record("whole read", LAMBDA) + &record("short", "ACGT") + &record("error", &format!("NN{}", &LAMBDA[2..]))
}

#[test]
fn figure() {
    assert_eq!(Program::compile("examples_c/figure.c").output("", b""), "C\t[3, 6)\nG\t[6, 8)\nA\t[1, 2)\n");
}

#[test]
fn kmers_saves_in_one_run_and_maps_in_the_next() {
    let tool = Program::command("wg-kmers").with_genome();
    let sizes = tool.output("build lambda.fa.gz -o lambda.wg --memory 1M -T .", b"");
    // Lambda's 48,502 bases hold no 31-mer twice.
    assert!(sizes.contains("k-mers\t48472\n") && sizes == tool.output("info lambda.wg", b""));
    let found = tool.output("find lambda.wg", format!("{LAMBDA}\r\n\n{}C\n", &LAMBDA[..30]).as_bytes());
    assert_eq!(
        Vec::from_iter(found.lines().map(|line| line.split('\t').nth(1).unwrap())),
        ["found", "yes", "no"]
    );
    let counted = tool.output("reads lambda.wg -", reads().as_bytes());
    assert_eq!(counted, "read\tk-mers\tpresent\nwhole\t10\t10\nshort\t0\t0\nerror\t10\t8\n");

    tool.output("build -k3 -b -c2 --rna -e hk -t1 -o small.wg -", b">a\nAAUC\n>b\nGAUG\n");
    assert_eq!(tool.output("dump small.wg", b""), "id\tk-mer\n0\tATC\n1\tGAT\n");
    assert!(tool.output("--help", b"").starts_with("Usage"));
    refuses(&tool, "build -", 0, "the graph is empty");
    refuses(&tool, "build -k 256 -", 2, "k must be from 2 to 255");
    refuses(&tool, "build --nonsense -", 2, "no option --nonsense");
    refuses(&tool, "build -o lambda.fa.gz lambda.fa.gz", 2, "overwrite");
    refuses(&tool, "build missing.fa", 1, "cannot open missing.fa");
    refuses(&tool, "info lambda.fa.gz", 1, "not a libwheeler index");
    refuses(&tool, "", 2, "--help");
}

#[test]
fn entropy() {
    let tool = Program::compile("examples_c/entropy.c");
    let table = tool.output("-", b"1, 2\r\n1 2\n");
    assert!(
        table.contains("entropy H0\t1.0000\n")
            && table.contains("entropy H1\t0.0000\n")
            && table.lines().count() == 12
    );
    assert!(tool.output("-", b"4000000000").contains("BITVECTOR\tNA"));
    fs::copy(crate::toolchain::root().join("tests/saved/v1/graph-figure-hk.wg"), tool.path("figure.wg"))
        .unwrap();
    // Eight ones, two twos and a zero.
    assert!(tool.output("--graph figure.wg", b"").contains("out-degrees\tentropy H0\t1.0958\n"));
    fs::write(tool.path("negative"), "1\n-1\n").unwrap();
    refuses(&tool, "negative", 1, "negative:2");
}

pub fn reverse_complement(letters: &str) -> String {
    letters.chars().rev().map(|letter| ['T', 'G', 'C', 'A']["ACGT".find(letter).unwrap()]).collect()
}

/// The links are exactly the overlaps of k - 1 letters. `shell/links.rs` tells a palindrome's ends apart.
#[test]
fn unitigs_and_their_links() {
    let tool = Program::command("wg-unitigs").with_genome();
    assert_eq!(tool.output("lambda.fa.gz", b"").lines().next(), Some(">0 LN:i:48502"));
    for (k, strands) in [(4, ""), (5, ""), (6, ""), (5, "--one-strand")] {
        let fasta = tool.output(
            &format!("-k {k} {strands} --gfa out.gfa -"),
            format!(">a\n{LAMBDA}ACGTACGTTTAAAC").as_bytes(),
        );
        let gfa = fs::read_to_string(tool.path("out.gfa")).unwrap();
        let lines = |kind| {
            gfa.lines().map(|line| Vec::from_iter(line.split('\t'))).filter(move |fields| fields[0] == kind)
        };
        let segments = Vec::from_iter(lines("S").map(|fields| fields[2].to_owned()));
        assert!(fasta.lines().skip(1).step_by(2).eq(&segments));

        let link = |from: String, to: String| match strands {
            "" => (reverse_complement(&to), reverse_complement(&from)).min((from, to)),
            _ => (from, to),
        };
        let read = |name: &str, sign| {
            let segment = &segments[name.parse::<usize>().unwrap()];
            if sign == "+" { segment.clone() } else { reverse_complement(segment) }
        };
        let links = BTreeSet::from_iter(
            lines("L").map(|fields| link(read(fields[1], fields[2]), read(fields[3], fields[4]))),
        );
        let mut ways = segments.clone();
        ways.extend(
            segments.iter().filter(|_| strands.is_empty()).map(|segment| reverse_complement(segment)),
        );
        let pairs = ways.iter().flat_map(|from| ways.iter().map(move |to| (from, to)));
        let overlaps = pairs
            .filter(|(from, to)| from.ends_with(&to[..k - 1]))
            .map(|(from, to)| link(from.clone(), to.clone()));
        assert!(links.len() > 5 && links.into_iter().eq(BTreeSet::from_iter(overlaps)), "{gfa}");
    }
    refuses(&tool, "-o same -g ./same lambda.fa.gz", 2, "overwrite");
    refuses(&tool, "-o /dev/full lambda.fa.gz", 1, "cannot write /dev/full");
}

#[test]
fn threads() {
    if has_cpp() {
        let tool = Program::compile("examples_c/threads.cpp").with_genome();
        assert_eq!(tool.output("lambda.fa.gz -", reads().as_bytes()), "reads\t3\nk-mers\t20\npresent\t18\n");
        refuses(&tool, "missing.fa -", 1, "missing.fa");
    }
}
