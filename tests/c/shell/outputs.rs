//! An output replaces nothing but an earlier output of its kind, unless it is forced.

use super::{command, passes_silently, says};
use crate::toolchain::Program;
use std::fs;

const SEQUENCE_FILES: [&str; 10] = [
    "a.fa",
    "a.fq",
    "a.gfa",
    "a.fa.gz",
    "a.fq.xz",
    "cut.gz",
    "marked.fa",
    "numbered.fa",
    "a.tar",
    "bcalm.fa",
];

fn with_files(name: &str) -> Program {
    let tool = command(name);
    for (name, contents) in [
        ("a.fa", ">0\nGATTACA\n"),
        ("b.fa", ">b\nCATTAGGACATTG\n"),
        ("a.fq", "@a\nGATTACA\n+\nIIIIIII\n"),
        ("a.gfa", "H\tVN:Z:1.0\nS\t0\tGATTACA\n"),
        ("marked.fa", "\u{feff}\n; a comment\n>a\nGATTACA\n"),
        ("numbered.fa", "\n>a\n1 GATTACA\n"),
        ("bcalm.fa", ">0 LN:i:7 KC:i:3 km:f:1.0  L:+:0:-\nGATTACA\n"),
        ("list", "b.fa\n"),
    ] {
        fs::write(tool.path(name), contents).unwrap();
    }
    fs::write(tool.path("a.fq.xz"), liblzma::encode_all(&b"@a\nGATT\n+\nIIII\n"[..], 0).unwrap()).unwrap();
    passes_silently(&tool, "gzip -k a.fa; head -c 20 a.fa.gz >cut.gz; tar -cf a.tar a.fa");
    tool
}

#[track_caller]
fn keeps(tool: &Program, file: &str, arguments: &str) {
    let before = fs::read(tool.path(file)).unwrap();
    says(tool, &format!("./program {arguments}"), 2, "--force");
    assert!(fs::read(tool.path(file)).unwrap() == before, "{arguments}");
}

#[test]
fn an_index_replaces_no_input_and_no_sequences() {
    for name in ["wheeler", "wg-kmers"] {
        let tool = with_files(name);
        for file in SEQUENCE_FILES {
            keeps(&tool, file, &format!("build -k5 -o {file} b.fa"));
        }
        let sizes = tool.output("build -k5 -o b.wg b.fa", b"");
        passes_silently(&tool, "ln -s b.wg soft; ln b.wg hard");
        for arguments in ["-o soft b.wg", "-o b.wg soft", "-o hard ./b.wg", "-o b.wg - <hard"] {
            keeps(&tool, "b.wg", &format!("build -k5 {arguments}"));
        }
        keeps(&tool, "b.fa", "build -k5 -o b.fa - <b.fa");
        keeps(&tool, "list", "build -k5 -o list -l list");
        keeps(&tool, "list", "build -k5 -o list -l - <list");

        passes_silently(&tool, ": >empty; echo old >notes; head -c 20 b.wg >cut.wg");
        for output in ["b.wg", "empty", "notes", "cut.wg", "b.wg --force b.wg", "a.fq -f", "b.fa -f"] {
            tool.output(&format!("build -k5 -o {output} b.fa"), b"");
            assert_eq!(tool.output(&format!("info {}", output.split(' ').next().unwrap()), b""), sizes);
        }
    }
}

#[test]
fn combine_updates_an_index_in_place_only_if_forced() {
    let tool = with_files("wheeler");
    tool.output("build -k5 -o a.wg a.fa", b"");
    tool.output("build -k5 -o b.wg b.fa", b"");
    keeps(&tool, "a.fa.gz", "combine -o a.fa.gz a.wg b.wg");
    keeps(&tool, "a.wg", "combine -o a.wg b.wg a.wg");
    keeps(&tool, "a.wg", "combine -o a.wg b.wg - <a.wg");
    fs::write(tool.path("list"), "a.wg\nb.wg\n").unwrap();
    keeps(&tool, "list", "combine -o list -l list");
    tool.output("combine --force -o a.wg a.wg b.wg", b"");
    assert_eq!(tool.output("info a.wg", b""), tool.output("build -k5 a.fa b.fa", b""));
}

#[test]
fn unitigs_replace_only_their_own_earlier_output() {
    let tool = with_files("wg-unitigs");
    fs::copy(crate::toolchain::root().join("tests/saved/v1/graph-genome.wg"), tool.path("a.wg")).unwrap();
    for option in ["-o", "-g"] {
        for file in SEQUENCE_FILES.into_iter().chain(["a.wg"]) {
            keeps(&tool, file, &format!("-k5 {option} {file} b.fa"));
        }
        keeps(&tool, "list", &format!("-k5 {option} list -l list"));
    }
    for options in ["-k4", "-k4 --counts", "-k31", "-k4 -s", "-k4"] {
        tool.output(&format!("{options} -o out.fa -g out.gfa b.fa"), b"");
        let fasta = fs::read_to_string(tool.path("out.fa")).unwrap();
        assert_eq!(fasta, tool.output(&format!("{options} b.fa"), b""));
    }
    keeps(&tool, "out.fa", "-k4 -g out.fa b.fa");
    keeps(&tool, "out.fa", "-k4 -o out.fa - <out.fa");
    keeps(&tool, "out.gfa", "-k4 -g out.gfa out.gfa");
    says(&tool, "./program -k4 -g both b.fa >both", 2, "overwrite standard output");
    passes_silently(&tool, "cat a.fa >>out.fa");
    keeps(&tool, "out.fa", "-k4 -o out.fa b.fa");
    tool.output("-k4 --force -g a.fa b.fa", b"");
    assert_eq!(fs::read(tool.path("a.fa")).unwrap(), fs::read(tool.path("out.gfa")).unwrap());
}
