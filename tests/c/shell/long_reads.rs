//! A query takes a long record in pieces.

use super::{command, passes_silently, random_dna};
use std::{collections::HashMap, fmt::Write, fs};

#[test]
fn pieces_answer_as_the_whole_would() {
    const K: usize = 8;
    let tool = command("wheeler");
    let mut rng = fastrand::Rng::with_seed(2);
    let genome = format!(">g\n{}\n", random_dna(&mut rng, "ACGT", 30_000));
    tool.output("build -k8 -s -o g.wg -", genome.as_bytes());
    let dump = tool.output("dump g.wg", b"");
    let rows = dump.lines().filter_map(|line| line.split_once('\t'));
    let ids = HashMap::<_, _>::from_iter(rows.map(|(id, kmer)| (kmer, id)));

    let mut fasta = String::new();
    let mut table = String::from("read\tk-mers\tpresent\n");
    let mut each = String::from("read\toffset\tk-mer\tid\tstrand\n");
    // Without -e, a piece has 2^18 + 1 k-mers.
    for (name, len) in [20, 540_000, 3, (1 << 18) + K, (1 << 18) + K + 1, 9].into_iter().enumerate() {
        let read = random_dna(&mut rng, "ACGTACGTACGTACGTN", len);
        let kmers = (len + 1).saturating_sub(K);
        let mut present = 0;
        for offset in 0..kmers {
            let kmer = &read[offset..][..K];
            let (id, strand) = ids.get(kmer).map_or(("NA", '.'), |id| (id, '+'));
            present += usize::from(strand == '+');
            writeln!(each, "{name}\t{offset}\t{kmer}\t{id}\t{strand}").unwrap();
        }
        writeln!(fasta, ">{name} more\n{read}").unwrap();
        writeln!(table, "{name}\t{kmers}\t{present}").unwrap();
    }
    fs::write(tool.path("reads.fa"), &fasta).unwrap();
    let warning = format!("skipped {} letters", fasta.matches('N').count());
    for (options, expected) in [("-t1", &table), ("-t3", &table), ("-t3 -e", &each)] {
        let found = tool.run(&format!("query {options} g.wg reads.fa"), b"");
        assert!(found.out == *expected && found.errors.contains(&warning), "{options}: {}", found.errors);
    }
}

#[test]
fn a_line_for_each_kmer_takes_little_more_memory_than_the_record() {
    let tool = command("wheeler").with_genome();
    tool.output("build -o lambda.wg lambda.fa.gz", b"");
    let record = random_dna(&mut fastrand::Rng::with_seed(3), "ACGT", 8_000_000);
    fs::write(tool.path("long.fa"), format!(">long\n{record}\n")).unwrap();
    let lines = passes_silently(&tool, "ulimit -v 40000; ./program query -e -t1 lambda.wg long.fa | wc -l");
    assert_eq!(lines.trim(), "7999971");
}
