//! `wheeler filter` with the rest, with masks, and with FASTA in place of an index.

use super::{bam::with_reads, colours::with_genomes, command, passes_silently, says};
use std::fs;

#[test]
fn the_rest_is_what_inverting_keeps() {
    let tool = with_genomes();
    passes_silently(
        &tool,
        "./program build -o a.wg a.fa; awk '/^>/ { print $1 \"/1\"; name = $1; next } { print; print name \"/2\"; print substr($0, 150) }' reads.fa >pairs.fa",
    );
    for (options, outputs, rest, inverted) in [
        ("reads.fa", "-o kept", "--rest rest1", "-o other1"),
        ("-n 1 --both -p pairs.fa", "-o kept", "--rest rest1 --rest2 rest2", "-o other1 -O other2"),
        ("pairs.fa", "-o kept -O second", "--rest rest1", "-p -o other1"),
    ] {
        let script = format!(
            "set -e; rm -f kept second rest? other?; ./program filter a.wg {options} {outputs}; mv kept alone; rm -f second; \
             ./program filter a.wg {options} {outputs} {rest}; cmp kept alone; \
             ./program filter -v a.wg {options} {inverted}; for file in rest?; do test -s $file; cmp $file other${{file#rest}}; done"
        );
        says(&tool, &script, 0, "kept ");
    }
    says(&tool, "./program filter --rest - a.wg reads.fa", 2, "both be standard output");
    says(&tool, "./program filter -o new --rest ./new a.wg reads.fa", 2, "would overwrite");
    says(&tool, "./program filter --rest reads.fa a.wg reads.fa", 2, "would overwrite");
    says(&tool, "./program filter --rest2 new a.wg reads.fa", 2, "--rest2 needs --rest");
    says(&tool, "./program filter --mask --rest new a.wg reads.fa", 2, "writes every record");
}

#[test]
fn a_fasta_file_filters_as_its_index_does() {
    let tool = with_genomes();
    passes_silently(
        &tool,
        "cat a.fa c.fa | gzip >two.gz; ./program build -k 21 -o two.wg two.gz; printf '@r\\nACGT\\n+\\nIIII\\n' >r.fq",
    );
    let expected = says(&tool, "./program filter two.wg reads.fa", 0, "kept ");
    assert!(expected.starts_with(">r0"));
    for line in ["-k 21 two.gz reads.fa", "-k 21 - reads.fa <two.gz", "-k 21 two.wg reads.fa"] {
        assert!(says(&tool, &format!("./program filter {line}"), 0, "kept ") == expected, "{line}");
    }
    says(&tool, "./program filter -k 31 two.wg reads.fa", 1, "is an index with k = 21");
    says(&tool, "./program filter r.fq reads.fa", 1, "r.fq is FASTQ, but the first file must be");
    says(&tool, "echo text | ./program filter - reads.fa", 1, "nor FASTA");
    says(&tool, "printf '>short\\nACGU\\n' | ./program filter - reads.fa", 0, "has no 31-mers");
    says(&tool, "printf '>bad\\nAC1\\n' | ./program filter - reads.fa", 1, "standard input:2");
}

#[test]
fn masking_changes_only_the_letters() {
    let tool = command("wheeler");
    fs::write(tool.path("host.fa"), ">host\nGATTACA\n").unwrap();
    for (records, masked) in [
        (
            ">GATTA x\r\nCCGA\r\n;TTA\r\nt ta\r\nCC\r\n>other\nCCCCC\n",
            ">GATTA x\r\nCCNN\r\n;TTA\r\nN NN\r\nNC\r\n>other\nCCCCC\n",
        ),
        (
            "@r\nGTGTAAG\n+r\nGTGTAAG\n@s\nATT\nAC\n+\nATT\nAC\n",
            "@r\nGNNNNNG\n+r\nGTGTAAG\n@s\nNNN\nNN\n+\nATT\nAC\n",
        ),
        ("S\tGATTA\tCGATTA\tXX:Z:GATTA\n", "S\tGATTA\tCNNNNN\tXX:Z:GATTA\n"),
    ] {
        fs::write(tool.path("records"), records).unwrap();
        assert_eq!(says(&tool, "./program filter --mask -k 5 host.fa records", 0, "masked "), masked);
    }
    let script = "printf '>a\\nGATTAG\\n>b\\nGATTAC\\n' | ./program filter --mask -n 2 -k 5 host.fa";
    assert_eq!(says(&tool, script, 0, "masked 6 letters in 1 of 2 records"), ">a\nGATTAG\n>b\nNNNNNN\n");
    let long = |line: &str| format!(">long\n{}", line.repeat(40_000));
    fs::write(tool.path("records"), long("CCGATTACACCC\n")).unwrap();
    assert!(
        says(&tool, "./program filter --mask -k 5 host.fa records", 0, "masked 280000 ")
            == long("CCNNNNNNNCCC\n")
    );
}

#[test]
fn bam_is_masked_as_its_reads_are() {
    let Some(tool) = with_reads() else { return };
    let script = "set -e; ./program filter --mask -o masked.bam genome.wg reads.bam; ./program filter --mask genome.wg reads.fq >masked.fq; \
                  samtools fastq masked.bam | cmp - masked.fq; grep -q NNNNNNNNNNNNNNN masked.fq; \
                  ./program filter -o kept.bam --rest rest.bam genome.wg reads.bam; echo $(($(samtools view -c kept.bam) + $(samtools view -c rest.bam)))";
    assert_eq!(says(&tool, script, 0, "masked "), "6000\n");
}
