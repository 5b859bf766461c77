//! Warnings and errors, which speak of the tools' own options.

use super::{command, passes_silently, says};
use crate::toolchain::Program;
use std::fs;

fn with_reads(name: &str) -> Program {
    let tool = command(name);
    fs::write(tool.path("reads.fa"), ">a\nGATTACAGGC\n").unwrap();
    tool
}

#[test]
fn a_memory_limit_has_a_unit() {
    for (name, verb) in [("wheeler", "build"), ("wg-kmers", "build"), ("wg-unitigs", "")] {
        let tool = with_reads(name);
        let expected = tool.output(&format!("{verb} -k5 reads.fa"), b"");
        let script = |size| format!("./program {verb} -k5 -m '{size}' reads.fa");
        for size in ["4GB", "512MB", "1.5G", "2gib", ".5g", "1T", "64 MB", "1024K", "1048576", "1048576B"] {
            assert_eq!(says(&tool, &script(size), 0, ""), expected);
        }
        for size in
            ["4", "0", "0.99M", "1023KB", "1025T", "", "G", "-1G", "1e9", "1.2.3G", "4GG", "4X", "nan"]
        {
            says(&tool, &script(size), 2, "with a unit K, M, G or T");
        }
    }
}

#[test]
fn a_query_counts_the_letters_that_it_skips() {
    let tool = with_reads("wheeler");
    tool.output("build -k5 -o dna.wg reads.fa", b"");
    tool.output("build -k5 --rna -o rna.wg reads.fa", b"");
    let table =
        says(&tool, "./program query -s GAUuACA dna.wg", 0, "skipped 2 letters other than A, C, G and T (U");
    assert_eq!(table, "read\tk-mers\tpresent\nGAUuACA\t3\t0\n");
    assert!(passes_silently(&tool, "./program query -s GAUuACA -s ccccc rna.wg").contains("\t3\t3\n"));
    says(&tool, "printf '>a\\nNU\\n>b\\nGATTAN\\n' | ./program query -e rna.wg", 0, "skipped 2 letters");
    says(&tool, "./program query -s reads.fa dna.wg", 0, "skipped 6 letters");
    says(&tool, "./program query -s reads.fa dna.wg", 0, "give it after the index");
    says(&tool, "./program query dna.wg reads.fa /dev/null", 0, "/dev/null is empty");

    let tool = with_reads("wg-kmers");
    tool.output("build -k5 -o dna.wg reads.fa", b"");
    says(&tool, "./program find dna.wg GAUU", 0, "skipped 2 letters");
}

#[test]
fn build_warns_of_dropped_counts_and_empty_files() {
    let tool = with_reads("wheeler");
    let sizes = passes_silently(&tool, "./program build -k5 -o plain.wg reads.fa");
    passes_silently(&tool, "./program build -k5 -a -o counted.wg reads.fa");
    passes_silently(&tool, "./program build -k5 -a counted.wg && ./program build -k5 plain.wg");
    assert_eq!(says(&tool, "./program build -k5 counted.wg", 0, "counted.wg has counts"), sizes);
    says(&tool, "cat counted.wg | ./program build -k5 -", 0, "--counts");

    passes_silently(&tool, ": >none; gzip -k none; echo >blank; printf '>a\\n>b\\n' >headers");
    for file in ["none", "none.gz", "blank", "headers"] {
        let named = format!("./program build -k5 reads.fa {file}");
        assert_eq!(says(&tool, &named, 0, &format!("{file} is empty")), sizes);
        let piped = format!("cat {file} | ./program build -k5 - reads.fa");
        assert_eq!(says(&tool, &piped, 0, "standard input is empty"), sizes);
    }
    passes_silently(&tool, "cat headers reads.fa | tee late | ./program build -k5 - late");
}

#[test]
fn an_error_names_the_option_or_verb_that_helps() {
    let tool = with_reads("wheeler");
    for options in ["a.wg -k5", "k.wg -k6", "s.wg -k5 -s", "u.wg -k5 -u", "c.wg -k5 -a"] {
        tool.output(&format!("build -o {options} reads.fa"), b"");
    }
    passes_silently(&tool, "gzip -k a.wg; mkfifo fifo");
    for (arguments, words) in [
        ("info -H a.wg", "a.wg has no counts; build it with -a (--counts)"),
        ("info reads.fa", "'wheeler build -o' makes one"),
        ("dump - <reads.fa", "standard input: not a libwheeler index"),
        ("query a.wg k.wg", "'wheeler unitigs' writes its sequences"),
        ("build -k5 a.wg.gz", "not compressed"),
        ("build a.wg", "a.wg has k = 5, but this build has k = 31; use -k 5"),
        ("build -k5 -s a.wg", "--one-strand"),
        ("build -k5 -T missing reads.fa", "--temp-dir"),
        ("build -k5 -o fifo reads.fa", "as -o needs"),
        ("combine -o /dev/null a.wg a.wg", "without -o"),
        ("combine a.wg k.wg", "--kmer-size"),
        ("combine a.wg s.wg", "--one-strand"),
        ("combine a.wg u.wg", "--rna"),
        ("combine a.wg c.wg", "--counts"),
    ] {
        says(&tool, &format!("./program {arguments}"), 1, words);
    }
}

#[test]
fn a_difference_has_the_first_one_s_counts_whatever_the_others_have() {
    let tool = with_reads("wheeler");
    tool.output("build -k5 -s -a -o counted.wg -", b">a\nGATTAC\n>b\nGATTA\n");
    tool.output("build -k5 -s -o plain.wg -", b">a\nATTACA\n");
    let dump = |files| passes_silently(&tool, &format!("./program combine -d {files} | ./program dump -"));
    assert_eq!(dump("counted.wg plain.wg"), "id\tk-mer\tcount\n0\tGATTA\t2\n");
    assert_eq!(dump("plain.wg counted.wg"), "id\tk-mer\n0\tTTACA\n");
}

#[test]
fn the_assembler_says_why_it_has_no_contigs() {
    let tool = Program::compile("examples_c/assemble.c").without_runner();
    fs::write(tool.path("reads.fa"), ">a\nGATTACAGGC\n").unwrap();
    fs::write(tool.path("rna.fa"), ">a\nGAUUACAUGC\n").unwrap();
    for (arguments, words) in [
        ("-", "the input is empty"),
        ("reads.fa", "shorter than k = 31: the longest has 10 letters"),
        ("-k5 rna.fa", "all A, C, G or T"),
        ("-k5 reads.fa", "the minimum count of 2 dropped every k-mer"),
        ("-k5 -c1 reads.fa", "the longest contig has 10 bases, but -l asks for 200"),
    ] {
        assert_eq!(says(&tool, &format!("./program {arguments}"), 0, words), "");
    }
}
