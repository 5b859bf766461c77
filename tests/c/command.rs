//! The installed command, and the assembler, as a user runs them.

use crate::{
    examples::{LAMBDA, reads, refuses, reverse_complement},
    toolchain::Program,
};
use std::fs;

#[test]
fn each_verb_works_on_a_saved_index() {
    let tool = Program::command("wheeler").with_genome();
    let sizes = tool.output("build -k 31 -o lambda.wg lambda.fa.gz", b"");
    assert!(
        sizes.contains("strands\tcanonical\nk-mers\t48472\n") && sizes == tool.output("info lambda.wg", b"")
    );
    assert_eq!(tool.output("unitigs lambda.wg", b"").lines().next(), Some(">0 LN:i:48502"));
    let odd_names = format!(">a\tb\n{}\n>c\x0bd\n{LAMBDA}\n", reverse_complement(LAMBDA));
    assert_eq!(
        tool.output("query lambda.wg", odd_names.as_bytes()),
        "read\tk-mers\tpresent\na\t10\t10\nc\t10\t10\n"
    );

    // Enough for several batches, which must come out in order.
    fs::write(tool.path("many.fq"), reads().repeat(6000)).unwrap();
    fs::write(tool.path("list"), "many.fq\r\n\nlambda.fa.gz").unwrap();
    let expected = "whole\t10\t10\nshort\t0\t0\nerror\t10\t8\n".repeat(6000);
    let answers = tool.output("query -t 3 -l list lambda.wg", b"");
    assert!(
        answers.starts_with(&format!("read\tk-mers\tpresent\n{expected}"))
            && answers.ends_with("\t48472\t48472\n")
    );

    tool.output("build -k4 -s -a -o a.wg -", b">a\nGATTAC\n>b\nGATTG\n");
    tool.output("build -k4 --one-strand --counts -o b.wg -", b">a\nCGATT\n");
    assert_eq!(
        tool.output("dump a.wg", b""),
        "id\tk-mer\tcount\n0\tATTA\t1\n1\tTTAC\t1\n2\tATTG\t1\n3\tGATT\t2\n"
    );
    assert_eq!(tool.output("info -H a.wg", b""), "count\tk-mers\n1\t3\n2\t1\n");
    let each = tool.output("query -e -s GATTT a.wg", b"");
    assert!(each.ends_with("count\nGATTT\t0\tGATT\t3\t+\t2\nGATTT\t1\tATTT\tNA\t.\t0\n"), "{each}");
    let fasta = tool.output("unitigs --links a.wg", b"");
    assert!(
        fasta.starts_with(
            ">0 LN:i:4 KC:i:2 km:f:2.0 L:+:1:+ L:+:2:+\nGATT\n>1 LN:i:5 KC:i:2 km:f:1.0 L:-:0:-\n"
        ),
        "{fasta}"
    );
    assert!(
        tool.output("unitigs -g a.wg", b"")
            .contains("S\t2\tATTG\tLN:i:4\tKC:i:1\tkm:f:1.0\tDP:f:1.00\nL\t0\t+\t1\t+\t3M\n")
    );
    for (operation, kmers) in [("-i", 1), ("--difference", 3), ("", 5)] {
        assert!(
            tool.output(&format!("combine {operation} -o c.wg a.wg b.wg"), b"")
                .contains(&format!("k-mers\t{kmers}\n"))
        );
    }
    tool.output("build -k4 -sa -o d.wg a.wg -", b">a\nCGATT\n");
    let union = fs::read(tool.path("c.wg")).unwrap();
    assert!(
        union == fs::read(tool.path("d.wg")).unwrap()
            && tool.output("combine a.wg b.wg", b"") == String::from_utf8_lossy(&union)
    );

    assert_eq!(tool.output("dump --sorted a.wg", b""), "ATTA\t1\nATTG\t1\nGATT\t2\nTTAC\t1\n");
    assert!(tool.output("info --plot a.wg", b"").contains("    2      1 ######################\n"));
    assert!(tool.output("compare a.wg b.wg", b"").ends_with("a.wg\tb.wg\t1\t0.200000\t0.250000\t0.500000\n"));
    tool.output("filter -o 1.fa.gz -O 2.fa a.wg", b">a\nGATT\n>a\nCC\n>b\nCCCC\n>b\nGATN\n");
    assert_eq!(tool.output("filter a.wg 1.fa.gz 2.fa", b""), ">a\nGATT\n");

    refuses(&tool, "combine -o c.wg a.wg lambda.wg", 1, "a.wg and lambda.wg: the graphs differ in k");
    refuses(&tool, "combine -o a.wg a.wg b.wg", 2, "overwrite");
    refuses(&tool, "info -H lambda.wg", 1, "no counts");
    refuses(&tool, "query -t 2 lambda.wg missing.fq", 1, "missing.fq");
    refuses(&tool, "dump a.wg b.wg", 2, "only one index");
    refuses(&tool, "assemble", 2, "no command");
}

/// 40-fold reads of both strands with 1% errors, from a genome that has one repeat twice.
#[test]
fn the_assembler_finds_the_genome_in_noisy_reads() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut dna = |len| String::from_iter((0..len).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]));
    let repeat = dna(300);
    let genome = [dna(3000), repeat.clone(), dna(3000), reverse_complement(&repeat), dna(3000)].concat();
    let read = |_| {
        let letters = genome[rng.usize(..genome.len() - 100)..][..100].chars();
        let read =
            String::from_iter(letters.map(|letter| {
                if rng.u32(..75) == 0 { ['A', 'C', 'G', 'T'][rng.usize(..4)] } else { letter }
            }));
        format!(">\n{}\n", if rng.bool() { reverse_complement(&read) } else { read })
    };
    let tool = Program::compile("examples_c/assemble.c");
    fs::write(tool.path("reads.fa"), String::from_iter((0..genome.len() * 40 / 100).map(read))).unwrap();
    let (fasta, both) =
        (tool.output("-k 25 reads.fa", b""), format!("{genome} {}", reverse_complement(&genome)));
    let contigs = Vec::from_iter(fasta.lines().skip(1).step_by(2));
    assert!(contigs.len() == 4 && contigs.iter().all(|contig| both.contains(contig)), "{fasta}");
    assert!(contigs.iter().filter(|contig| contig.len() > 2950).count() == 3);
    refuses(&tool, "-k 1 reads.fa", 1, "k is 1");
    refuses(&tool, "-c x reads.fa", 2, "whole number");
}
