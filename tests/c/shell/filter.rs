//! `wheeler filter`, against a set of the genome's k-mers.

use super::{command, passes_silently, random_dna, says};
use crate::{examples::reverse_complement, toolchain::Program};
use fastrand::Rng;
use std::{collections::HashSet, fs};

const K: usize = 11;

/// With `genome.wg`.
fn with_genome(rng: &mut Rng) -> (Program, String) {
    let tool = command("wheeler");
    let genome = random_dna(rng, "ACGT", 3000);
    tool.output(&format!("build -k{K} -o genome.wg -"), format!(">g\n{genome}\n").as_bytes());
    (tool, genome)
}

/// Some of the genome on either strand, some other letters, and perhaps an N or lower case.
fn some_read(rng: &mut Rng, genome: &str) -> String {
    let own = &genome[rng.usize(..genome.len() - 60)..][..rng.usize(..60)];
    let own = if rng.bool() { reverse_complement(own) } else { own.to_lowercase() };
    let len = rng.usize(..40);
    let letters = if rng.bool() { "ACGT" } else { "ACGTACGTN" };
    own + &random_dna(rng, letters, len)
}

/// Whether at least so many tenths of a read's k-mers are in the genome.
fn matcher(genome: &str, tenths: usize) -> impl Fn(&str) -> bool {
    counting_matcher(genome, tenths, 0)
}

/// The same, if they are also at least `min_kmers`.
fn counting_matcher(genome: &str, tenths: usize, min_kmers: usize) -> impl Fn(&str) -> bool {
    let both = format!("{genome} {}", reverse_complement(genome));
    let known: HashSet<_> = both.as_bytes().windows(K).map(<[u8]>::to_vec).collect();
    move |read| {
        let read = read.to_uppercase();
        let kmers = Vec::from_iter(read.as_bytes().windows(K).filter(|window| !window.contains(&b'N')));
        let present = kmers.iter().filter(|kmer| known.contains(**kmer)).count();
        !kmers.is_empty() && present >= min_kmers && 10 * present >= tenths * kmers.len()
    }
}

fn fastq(name: &str, read: &str) -> String {
    let scores: String = (0..read.len()).map(|index| char::from(b'!' + (index % 60) as u8)).collect();
    format!("@{name} a comment\n{read}\n+\n{scores}\n")
}

#[test]
fn records_are_kept_whole_and_in_order() {
    let mut rng = Rng::with_seed(1);
    let (tool, genome) = with_genome(&mut rng);
    let mut reads = Vec::from_iter((0..12_000).map(|_| some_read(&mut rng, &genome)));
    // These are looked up in pieces, and no one piece decides.
    reads[5000] = genome.repeat(100) + &"N".repeat(300_000) + &random_dna(&mut rng, "ACGT", 290_000);
    reads[5001] = random_dna(&mut rng, "ACGT", 320_000) + &genome.repeat(90);
    let record = |(number, read): (usize, &String)| match number % 3 {
        0 => {
            let lines = read.as_bytes().chunks(50).map(|line| format!("{}\r\n", line.escape_ascii()));
            format!(">{number}\r\n{}", String::from_iter(lines))
        }
        _ => fastq(&number.to_string(), read),
    };
    let records = Vec::from_iter(reads.iter().enumerate().map(record));
    fs::write(tool.path("reads"), records.concat()).unwrap();
    for (tenths, options) in [(0, "-t1"), (1, "-t3"), (5, "--invert"), (7, "--fast"), (10, "-v")] {
        let matches = matcher(&genome, tenths);
        let is_kept = |read: &&String| matches(read) != options.contains('v');
        let kept = Vec::from_iter(
            records.iter().zip(&reads).filter(|(_, read)| is_kept(read)).map(|(text, _)| &**text),
        );
        let line =
            format!("./program filter --min-fraction {} {options} genome.wg <reads", tenths as f64 / 10.0);
        let out = says(&tool, &line, 0, &format!("kept {} of 12000 records\n", kept.len()));
        assert!(kept.len() > 500 && out == kept.concat(), "{line}");
    }
}

/// These are written from the reader's own copy.
#[test]
fn very_long_records_are_kept_too() {
    let (tool, genome) = with_genome(&mut Rng::with_seed(4));
    let long = |letters: &str| format!(">a\n{}{letters}\n", "N".repeat(9 << 20));
    let kept = long(&genome[..100]) + &long("");
    fs::write(tool.path("long.fa"), long("") + ">a\nAC\n" + &kept).unwrap();
    assert!(says(&tool, "./program filter -t3 -p genome.wg long.fa", 0, "kept 2 of 4") == kept);
}

#[test]
fn pairs_stay_together() {
    let mut rng = Rng::with_seed(2);
    let (tool, genome) = with_genome(&mut rng);
    let matches = matcher(&genome, 5);
    let pairs = Vec::from_iter((0..6000).map(|_| [(); 2].map(|()| some_read(&mut rng, &genome))));
    let write = |sides: &[usize], is_kept: &dyn Fn([bool; 2]) -> bool| {
        let kept =
            pairs.iter().enumerate().filter(|(_, pair)| is_kept(pair.each_ref().map(|read| matches(read))));
        let mates =
            kept.flat_map(|(number, pair)| sides.iter().map(move |&side| (number, side, &pair[side])));
        String::from_iter(mates.map(|(number, side, read)| fastq(&format!("r{number}/{}", side + 1), read)))
    };
    for (name, sides) in [("1.fq", &[0][..]), ("2.fq", &[1]), ("both.fq", &[0, 1])] {
        fs::write(tool.path(name), write(sides, &|_| true)).unwrap();
    }
    says(&tool, "./program filter -v -o a.gz -O b.fq genome.wg 1.fq 2.fq", 0, "of 6000 pairs)");
    assert!(passes_silently(&tool, "gzip -dc a.gz") == write(&[0], &|both| both == [false; 2]));
    assert!(passes_silently(&tool, "cat b.fq") == write(&[1], &|both| both == [false; 2]));
    let either = write(&[0, 1], &|both| both != [false; 2]);
    assert!(
        says(&tool, "./program filter -p genome.wg 1.fq 2.fq 1.fq 2.fq", 0, "of 24000 records")
            == either.repeat(2)
    );
    assert!(
        says(&tool, "./program filter -pb genome.wg both.fq", 0, "kept")
            == write(&[0, 1], &|both| both == [true; 2])
    );

    passes_silently(
        &tool,
        "cp b.fq old.fq; head -n 8 1.fq >short.fq; head -n 8 2.fq >short2.fq; sed 9,12d 2.fq >gap.fq; head -n 12 both.fq >odd.fq",
    );
    for (files, words) in [
        ("1.fq gap.fq", "record 3 of 1.fq is 'r2/1', but record 3 of gap.fq is 'r3/2'"),
        ("short.fq 2.fq", "record 3 of 2.fq, 'r2/2', has no mate: short.fq ends"),
        ("1.fq short2.fq", "record 3 of 1.fq, 'r2/1', has no mate: short2.fq ends"),
        ("odd.fq", "record 3 of odd.fq, 'r1/1', has no mate"),
        ("1.fq", "record 1 of 1.fq is 'r0/1', but record 2 of 1.fq is 'r1/1'"),
        ("1.fq missing.fq", "cannot open missing.fq"),
    ] {
        says(&tool, &format!("./program filter -f -o new.fq -O b.fq genome.wg {files}"), 1, words);
        passes_silently(&tool, "cmp b.fq old.fq && [ ! -e new.fq ] && ! ls -a | grep tmp");
    }
}

#[test]
fn a_wrong_command_line_loses_nothing() {
    let (tool, _) = with_genome(&mut Rng::with_seed(3));
    fs::write(tool.path("1.fq"), fastq("a", "ACGT")).unwrap();
    for (options, words) in [
        ("-r 50 genome.wg 1.fq", "from 0 to 1"),
        ("-r nan genome.wg 1.fq", "from 0 to 1"),
        ("-o 1.fq genome.wg 1.fq", "would overwrite 1.fq"),
        ("-o genome.wg genome.wg 1.fq", "is an index"),
        ("-o 1.fq genome.wg", "looks like a sequence file"),
        ("-o out -O ./out genome.wg 1.fq 1.fq", "would overwrite"),
        ("-O out genome.wg 1.fq 1.fq", "needs --output"),
        ("-p genome.wg 1.fq 1.fq 1.fq", "two at a time"),
        ("-p genome.wg - -", "standard input"),
        ("--both genome.wg 1.fq", "needs --paired"),
    ] {
        says(&tool, &format!("./program filter {options}"), 2, words);
    }
    says(&tool, "./program filter -v -o /dev/full genome.wg 1.fq", 1, "cannot write /dev/full");
    let pair = "printf '>a_R1\\nA\\n>a_R2\\nC\\n' | ./program filter -fv -o 1.fq -O /dev/full genome.wg";
    says(&tool, pair, 1, "cannot write /dev/full");
    says(&tool, "./program filter genome.wg 1.fq", 0, "cannot match: 1\n");
    says(&tool, "./program build -s -k3 -o one.wg 1.fq; ./program filter one.wg 1.fq", 0, "has one strand");
    says(&tool, "./program filter -o out.zip genome.wg 1.fq", 1, "only .gz");
    assert_eq!(fs::read_to_string(tool.path("1.fq")).unwrap(), fastq("a", "ACGT"));
}

#[test]
fn a_number_of_kmers_can_be_asked_for() {
    let mut rng = Rng::with_seed(3);
    let (tool, genome) = with_genome(&mut rng);
    let mut reads = Vec::from_iter((0..2000).map(|_| some_read(&mut rng, &genome)));
    // It is looked up in pieces, and only two together have 20 k-mers of the genome.
    reads[7] = format!("{}{}{}", &genome[..22], "N".repeat(300_000), &genome[100..122]);
    let records =
        Vec::from_iter(reads.iter().enumerate().map(|(number, read)| fastq(&number.to_string(), read)));
    fs::write(tool.path("reads"), records.concat()).unwrap();
    for (options, tenths, min_kmers) in [
        ("--min-kmers 1", 0, 1),
        ("-n 20 --fast", 0, 20),
        ("-n 25", 0, 25),
        ("-r 0.6 --min-kmers 10", 6, 10),
        ("--min 0.6", 6, 0),
    ] {
        let matches = counting_matcher(&genome, tenths, min_kmers);
        let kept = Vec::from_iter(
            records.iter().zip(&reads).filter(|(_, read)| matches(read)).map(|(text, _)| &**text),
        );
        let line = format!("./program filter {options} genome.wg reads");
        let out = says(&tool, &line, 0, &format!("kept {} of 2000 records\n", kept.len()));
        assert!(kept.len() > 200 && out == kept.concat(), "{line}");
    }
    for wrong in ["0", "-1", "0.5"] {
        says(
            &tool,
            &format!("./program filter --min-kmers {wrong} genome.wg reads"),
            2,
            "--min-kmers must be from 1",
        );
    }
}
