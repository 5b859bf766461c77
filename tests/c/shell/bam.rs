//! BAM through the command, against samtools.

use super::{command, passes_silently, random_dna, says, shell};
use crate::toolchain::Program;
use fastrand::Rng;
use std::fs;

/// With `genome.wg`, and 3,000 pairs in `reads.bam`, some of them from the genome. `None` without samtools.
pub fn with_reads() -> Option<Program> {
    let tool = command("wheeler");
    if shell(&tool, "samtools --version").code != Some(0) {
        assert!(std::env::var_os("CI").is_none(), "samtools is missing");
        return None;
    }
    let mut rng = Rng::with_seed(1);
    let genome = random_dna(&mut rng, "ACGT", 3000);
    tool.output("build -k15 -o genome.wg -", format!(">g\n{genome}\n").as_bytes());
    let mut sam = String::from("@HD\tVN:1.6\tSO:queryname\n@SQ\tSN:g\tLN:3000\n@RG\tID:one\n");
    for pair in 0..3000 {
        for flags in [0x41, 0x81, 0x841, 0x181].into_iter().take(rng.usize(2..=4)) {
            let len = rng.usize(20..90);
            let own = genome[rng.usize(..2900)..][..len].to_owned();
            let read = if rng.u8(..3) == 0 { own } else { random_dna(&mut rng, "ACGTACGTNR", len) };
            let scores = random_dna(&mut rng, "#5@FI", len);
            let flags = flags | (0x10 * rng.u16(..2));
            sam += &format!(
                "r{pair}\t{flags}\tg\t1\t9\t{len}M\t*\t0\t0\t{read}\t{scores}\tRG:Z:one\tML:B:C,{len}\n"
            );
        }
    }
    fs::write(tool.path("reads.sam"), sam).unwrap();
    passes_silently(
        &tool,
        "samtools view --no-PG -bo reads.bam reads.sam && samtools fastq reads.bam >reads.fq 2>log",
    );
    Some(tool)
}

#[test]
fn every_verb_reads_what_samtools_fastq_gives() {
    let Some(tool) = with_reads() else { return };
    for line in [
        "build -a -k15 -o - FILE",
        "query -e genome.wg - <FILE",
        "filter -f -o kept.fq genome.wg FILE; cat kept.fq",
    ] {
        let run = |file| format!("(./program {}) 2>log | cksum; cat log", line.replace("FILE", file));
        assert_eq!(
            passes_silently(&tool, &run("reads.bam")),
            passes_silently(&tool, &run("reads.fq")),
            "{line}"
        );
    }
    says(&tool, "head -c -28 reads.bam | ./program build -", 1, "cut short");
    says(
        &tool,
        "head -c 9000 reads.bam >cut.bam; ./program filter -o new.bam genome.wg cut.bam",
        1,
        "cut.bam",
    );
    assert!(!tool.path("new.bam").exists());
}

#[test]
fn filter_writes_records_back_whole() {
    let Some(tool) = with_reads() else { return };
    says(&tool, "./program filter -p -o kept.bam genome.wg reads.bam", 0, "of 3000 pairs");
    let kept = says(&tool, "./program filter -p genome.wg reads.fq", 0, "of 3000 pairs");
    let names = Vec::from_iter(kept.lines().step_by(8).map(|header| &header[1..header.len() - 2]));
    fs::write(tool.path("names"), names.join("\n")).unwrap();
    let expected = passes_silently(&tool, "samtools view --no-PG -h -F 0x900 -N names reads.bam");
    assert!(
        names.len() > 1000
            && passes_silently(&tool, "samtools quickcheck kept.bam && samtools view --no-PG -h kept.bam")
                == expected
    );
    says(&tool, "./program filter -p genome.wg <reads.bam | cmp - kept.bam", 0, "kept");
    says(&tool, "./program filter -o 1.bam -O 2.bam genome.wg reads.bam", 0, "kept");
    assert_eq!(passes_silently(&tool, "samtools view -c -f 0x80 2.bam"), format!("{}\n", names.len()));

    passes_silently(
        &tool,
        "sed s/:one/:two/ reads.sam | samtools view -bo two.bam; sed s/:3000/:4000/ reads.sam | samtools view -bo far.bam",
    );
    let header = says(
        &tool,
        "./program filter genome.wg reads.bam two.bam >both; samtools view -H both",
        0,
        "of 12000",
    );
    assert!(header.starts_with("@HD\tVN:1.6\n@SQ\tSN:g\tLN:3000\n@RG\tID:one\n@RG\tID:two\n"), "{header}");
    for (arguments, code, words) in [
        ("genome.wg reads.bam far.bam", 1, "far.bam has other references"),
        ("genome.wg reads.bam reads.fq", 1, "reads.fq is not BAM"),
        ("-o new.bam genome.wg reads.fq", 1, "reads.fq is not BAM"),
        ("-o new.fa genome.wg reads.bam", 2, "must end in .bam or .fq"),
        ("-o new.sam genome.wg reads.bam", 2, "would not be SAM"),
        ("-o new.bam -O new.fq genome.wg reads.bam", 2, "both outputs"),
        ("-o reads.bam genome.wg reads.fq", 2, "looks like a sequence file"),
    ] {
        assert_eq!(says(&tool, &format!("./program filter {arguments}"), code, words), "");
    }
    passes_silently(&tool, "! ls new.* 2>log");
}
