//! What the tools say about a GFA file whose segments lose k-mers, and its paths in their place.

use super::{command, passes_silently, says};
use crate::toolchain::Program;
use std::fs;

const BLUNT: &str = "S\t1\tGATTACA\nS\t2\tCCTGAGTC\nL\t1\t+\t2\t+\t0M\n";

fn with_graphs(tool: Program) -> Program {
    for (name, contents) in [
        ("blunt.gfa", BLUNT),
        ("fit.gfa", "S\t1\tGATTACA\nS\t2\tTACAGG\nL\t1\t+\t2\t+\t4M\n"),
        ("starred.gfa", "S\t1\tGATTACA\nS\t2\t*\nS\t3\t*\n"),
        ("paths.gfa", &format!("{BLUNT}P\tp\t1+,2+\t*\nW\ts\t0\tc\t0\t15\t>1<2\n")),
        ("paths.fa", ">p\nGATTACACCTGAGTC\n>w\nGATTACAGACTCAGG\n"),
    ] {
        fs::write(tool.path(name), contents).unwrap();
    }
    tool
}

#[test]
fn lost_kmers_get_a_warning_that_names_the_overlap() {
    for (name, verb) in [("wheeler", "build"), ("wg-kmers", "build"), ("wg-unitigs", "")] {
        let tool = with_graphs(command(name));
        for (arguments, words) in [
            ("-k5 fit.gfa blunt.gfa", "4M, but 1 of the GFA links differ, the first with 0M in blunt.gfa"),
            ("-k4 - blunt.gfa <fit.gfa", "2 of the GFA links differ, the first with 4M in standard input"),
            ("-k5 starred.gfa", "starred.gfa has '*' for the sequence of 2 of its GFA segments"),
        ] {
            says(&tool, &format!("./program {verb} {arguments}"), 0, words);
        }
        assert!(!tool.run(&format!("{verb} -k5 fit.gfa"), b"").errors.contains("GFA"));
    }
    let tool = with_graphs(Program::compile("examples_c/assemble.c").without_runner());
    says(&tool, "./program -k5 blunt.gfa", 0, "overlaps by 0M");
    says(&tool, "./program -k5 starred.gfa", 0, "'*' for its sequence");
}

#[test]
fn paths_give_the_index_of_what_they_spell() {
    let tool = with_graphs(command("wheeler"));
    tool.output("build -k5 -a -o expected.wg paths.fa", b"");
    for input in ["--paths paths.gfa", "-p - <paths.gfa"] {
        passes_silently(&tool, &format!("./program build -k5 -a -o found.wg {input} && cmp *.wg"));
    }
    says(&tool, "./program build -k5 --paths blunt.gfa", 1, "leave out --paths");

    let tool = with_graphs(command("wg-unitigs"));
    assert_eq!(tool.output("-k5 --paths paths.gfa", b""), tool.output("-k5 paths.fa", b""));
}
