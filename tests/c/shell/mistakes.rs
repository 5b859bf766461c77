//! Names, files and options that would lead to a wrong result or a lost file, and what the command does about each.

use super::{command, passes_silently, random_dna, says, shell};
use crate::toolchain::Program;
use fastrand::Rng;
use std::fs;

fn with_files() -> Program {
    let tool = command("wheeler");
    for (name, contents) in [
        ("a.fa", ">r/1\nGATTACAGG\n"),
        ("b.fq", "@r/2\nGATTACA\n+\nIIIIIII\n"),
        ("odd.fa", ">fine\nGATTA\n>track1\nGATTA\n>#x\nATTAC\n>NA\nTTACA\n>=1+\"1\nTACAG\n>\nACAGG\n"),
    ] {
        fs::write(tool.path(name), contents).unwrap();
    }
    passes_silently(&tool, "./program build -k5 -a -o a.wg a.fa && ./program build -k5 -R -o odd.wg odd.fa");
    tool
}

#[test]
fn names_that_would_be_misread_get_one_warning_or_quotes() {
    let tool = with_files();
    let column = |table: String, index| {
        Vec::from_iter(table.lines().map(|line| line.split('\t').nth(index).unwrap().to_owned()))
    };
    let quoted = ["fine", "\"'track1\"", "\"'#x\"", "\"'NA\"", "\"'=1+\"\"1\"", "\"'\""];
    let warning = "record 2 of odd.fa is named 'track1': BED readers skip the line, as a header; --quote makes such names safe (5 in all)\n";
    let bed = shell(&tool, "./program query -m 5 a.wg odd.fa");
    assert_eq!(bed.errors, format!("wheeler: {warning}"));
    assert_eq!(column(bed.out, 0), ["fine", "track1", "#x", "NA", "=1+\"1", ""]);
    assert_eq!(column(passes_silently(&tool, "./program query --quote -m 5 a.wg odd.fa"), 0), quoted);
    assert_eq!(column(passes_silently(&tool, "./program query --quote -e a.wg odd.fa"), 0)[1..], quoted);
    assert_eq!(column(passes_silently(&tool, "./program query --quote -c odd.wg a.fa"), 2)[1..], quoted);
    assert_eq!(column(passes_silently(&tool, "./program info --quote -c odd.wg"), 1)[1..], quoted);
    says(&tool, "./program info -c odd.wg", 0, "colour 1 is named 'track1'");
    says(&tool, "./program query -c odd.wg odd.fa", 0, "(10 in all)");
}

#[test]
fn what_adds_nothing_or_is_merged_is_counted() {
    let tool = with_files();
    for (line, words) in [
        ("query -s GAT -s GATTA -s G a.wg", "is shorter than k = 5, so it has no k-mer (2 in all)"),
        (
            "build -R a.fa b.fq a.fa",
            "a.fa:1: a record has the same name as an earlier colour, and is merged with it (1 in all)",
        ),
        (
            "build -k5 -p a.fa b.fq",
            "a.fa: a file is not GFA and has no paths, so its records are taken as they are (2 in all)",
        ),
        ("query -s GATTAN a.wg", "skipped 1 letter other"),
    ] {
        says(&tool, &format!("./program {line}"), 0, words);
    }
    says(
        &tool,
        "printf 'a.fa\t\n' | ./program build -k5 -L -",
        0,
        "standard input:1: a colour's name is empty",
    );
    passes_silently(&tool, "./program query -m 3 -s GAT a.wg");
}

#[test]
fn filter_refuses_what_are_no_pairs_and_mixes_no_formats() {
    let tool = with_files();
    for (line, code, words) in [
        ("./program filter -p a.wg a.fa a.fa", 1, "both marked as mate 1"),
        ("./program filter -p a.wg odd.fa", 1, "--any-names"),
        ("./program filter a.wg a.fa b.fq", 1, "a.fa is FASTA, but b.fq is FASTQ"),
        ("./program filter a.wg a.fa - <b.fq", 1, "standard input is FASTQ"),
        ("./program filter -p a.wg a.fa b.fq", 1, "one output cannot be both"),
        ("./program filter --any-names a.wg a.fa", 2, "needs --paired"),
    ] {
        assert_eq!(says(&tool, line, code, words), "", "{line}");
    }
    says(&tool, "./program filter -p --any-names a.wg odd.fa", 0, "3 of 3 pairs");
    says(&tool, "./program filter -p a.wg odd.fa odd.fa", 0, "odd.fa is both files of a pair");
    says(&tool, "./program filter -o 1.fa -O 2.fq a.wg a.fa b.fq", 0, "1 of 1 pairs");
    let parted = "printf '>r/2\nGATTA\n>r/1\nATTAC\n' | ./program filter -o one -O two a.wg; cat one";
    assert_eq!(says(&tool, parted, 0, "1 of 1 pairs"), ">r/1\nATTAC\n");
    says(&tool, "./program filter -o 3.fq a.wg a.fa", 0, "3.fq will hold FASTA");
    says(&tool, "cat a.fa b.fq | ./program filter a.wg", 0, "holds both FASTA and FASTQ");
    // The second pipe gets its writer only once the first has been read.
    let pipes = "mkfifo p q; (yes '>r\nGATTACA' | head -n 90000 >p; cat a.fa >q) & timeout 60 ./program filter a.wg p q >out";
    says(&tool, pipes, 0, "kept 45001 of");
}

#[test]
fn noisy_reads_get_advice() {
    let tool = command("wheeler");
    let mut rng = Rng::with_seed(1);
    let genome = random_dna(&mut rng, "ACGT", 5000);
    tool.output("build -o genome.wg -", format!(">g\n{genome}\n").as_bytes());
    let read =
        |start: usize| format!(">r\n{}{}\n", &genome[start..][..50], random_dna(&mut rng, "ACGT", 200));
    fs::write(tool.path("noisy.fa"), String::from_iter((0..40).map(read))).unwrap();
    says(
        &tool,
        "./program filter genome.wg noisy.fa",
        0,
        "40 of 40 records in a sample have k-mers in the index",
    );
    assert_eq!(
        shell(&tool, "./program filter -r 0.5 genome.wg noisy.fa").errors,
        "wheeler: kept 0 of 40 records\n"
    );
}

#[test]
fn a_dash_is_standard_output() {
    let tool = with_files();
    for line in
        ["dump", "dump --sorted", "unitigs", "recode", "combine a.wg", "filter a.wg a.fa -l /dev/null #"]
    {
        let (verb, rest) = line.split_once(' ').unwrap_or((line, ""));
        let run = |option| shell(&tool, &format!("./program {verb} {option} {rest} a.wg"));
        let (plain, dashed) = (run(""), run("-o -"));
        assert!(dashed.code == Some(0) && !dashed.out.is_empty() && dashed.out == plain.out, "{line}");
    }
    passes_silently(&tool, "./program build -k5 -a -o - a.fa | cmp - a.wg && [ ! -e - ]");
    says(&tool, "./program filter -o - -O - a.wg a.fa b.fq", 2, "both be standard output");
}

#[test]
fn tables_and_lists_are_not_written_over() {
    let tool = with_files();
    passes_silently(
        &tool,
        "printf 'GATTA 12\n' >kmc; gzip <kmc >kmc.gz; printf 'sample,file\nred,a.fa\nblue,gone.fa\n' >sheet",
    );
    passes_silently(
        &tool,
        "./program dump -o dump a.wg; ./program dump -s -o sorted.gz a.wg; echo some words >notes; cksum kmc* sheet >sums",
    );
    passes_silently(
        &tool,
        "./program build -k6 -a -o six.wg a.fa; printf 'GATTA\t12\nATTAC\t' >cut; echo 'far.fa,red' >far",
    );
    says(&tool, "./program dump -o far a.wg", 2, "list of files");
    for verb in ["dump a.wg", "dump -s a.wg", "unitigs a.wg", "filter a.wg a.fa", "build a.fa", "recode a.wg"]
    {
        for (file, words) in
            [("kmc", "table of k-mers"), ("kmc.gz", "table of k-mers"), ("sheet", "list of files")]
        {
            says(&tool, &format!("./program {verb} -o {file}"), 2, words);
        }
    }
    for line in [
        "dump -s -o sorted.gz six.wg",
        "dump -o cut a.wg",
        "dump -o sorted.gz a.wg",
        "dump -s -o sorted.gz odd.wg",
    ] {
        says(&tool, &format!("./program {line}"), 2, "table of k-mers");
    }
    says(&tool, "./program unitigs -o new.bam a.wg", 2, "would not be BAM");
    passes_silently(&tool, "cksum kmc* sheet | cmp - sums");
    for line in [
        "dump -o dump a.wg",
        "dump -s -o dump a.wg",
        "dump -s -o sorted.gz a.wg",
        "dump -o notes a.wg",
        "dump -f -o sheet a.wg",
    ] {
        passes_silently(&tool, &format!("./program {line}"));
    }
}

#[test]
fn combine_takes_many_within_limits() {
    let tool = with_files();
    passes_silently(&tool, "./program build -k5 -a -o b.wg b.fq && ./program build -k5 -a -o c.wg odd.fa");
    for option in ["-u", "-i", "-d"] {
        let in_turn =
            format!("./program combine {option} c.wg b.wg | ./program combine {option} - b.wg >two.wg");
        passes_silently(
            &tool,
            &format!("{in_turn}; ./program combine {option} -t2 -m 1M -T . c.wg b.wg b.wg | cmp - two.wg"),
        );
    }
    says(&tool, "./program combine -T gone a.wg b.wg", 1, "--temp-dir names another folder");
}
