//! Texts through the command, against samtools, seqkit and bwa. Tries and general graphs too.

use super::{command, passes_silently, random_dna, says, shell};
use crate::{examples::reverse_complement, toolchain::Program};
use fastrand::Rng;
use std::fs;

/// With `genome.fa` and `genome.wg`, and in `reads.fa` some of it with errors. `None` without the other program.
fn with_genome(peer: &str, letters: &str, read_len: std::ops::Range<usize>) -> Option<Program> {
    let tool = command("wheeler");
    if shell(&tool, &format!("command -v {peer}")).code != Some(0) {
        assert!(std::env::var_os("CI").is_none(), "{peer} is missing");
        return None;
    }
    let rng = &mut Rng::with_seed(1);
    let first = random_dna(rng, letters, 20_000);
    let second = random_dna(rng, letters, 500)
        + &first[300..2000]
        + &reverse_complement(&first[900..1400].replace('N', "A"));
    fs::write(tool.path("genome.fa"), format!(">one first\n{first}\n>two\n{second}\n")).unwrap();
    let reads = (0..300).map(|number| {
        let own = &first[rng.usize(..3000)..][..rng.usize(read_len.clone())];
        let changed =
            own.chars().map(|letter| if letter == 'N' || rng.u32(..25) == 0 { 'A' } else { letter });
        let read = String::from_iter(changed);
        format!(">r{number}\n{}\n", if number % 2 == 0 { read } else { reverse_complement(&read) })
    });
    fs::write(tool.path("reads.fa"), String::from_iter(reads)).unwrap();
    passes_silently(&tool, "./program build --kind text -o genome.wg genome.fa");
    Some(tool)
}

#[track_caller]
fn agree(tool: &Program, ours: &str, theirs: &str, min_lines: usize) {
    let lines = passes_silently(tool, ours);
    assert!(lines.lines().count() >= min_lines && lines == passes_silently(tool, theirs), "{ours}");
}

#[test]
fn regions_are_those_of_samtools() {
    let Some(tool) = with_genome("samtools", "ACGTACGTACGTACGTN", 20..21) else { return };
    agree(&tool, "./program extract genome.wg", "samtools faidx genome.fa one two", 300);
    let regions = "two:61-180 one:19,990 one:7-7 {two}:1-61 two";
    agree(
        &tool,
        &format!("./program extract genome.wg {regions}"),
        &format!("samtools faidx genome.fa {regions}"),
        50,
    );
    let listed = "seq 1 97 9000 | sed 's/.*/one:&-9100/' >regions; ./program extract -r regions -o out.fa.gz genome.wg && zcat out.fa.gz";
    agree(&tool, listed, "samtools faidx -r regions genome.fa", 1000);
    agree(&tool, "./program info --names genome.wg | tail -n+2", "cut -f1,2 genome.fa.fai", 2);
    says(&tool, "./program extract -o genome.fa genome.wg", 2, "looks like a sequence file");
    assert_eq!(
        says(&tool, "./program extract genome.wg one two:1-9999", 1, "'two:1-9999' runs past the end"),
        ""
    );
    says(
        &tool,
        "printf 'one\\nthree\\n' | ./program extract -r - genome.wg",
        1,
        "region 2 of standard input: there is no sequence called 'three'",
    );
}

#[test]
fn places_are_those_of_seqkit() {
    let Some(tool) = with_genome("seqkit", "ACGT", 11..24) else { return };
    for mismatches in [0, 2] {
        let ours = format!("./program locate -m{mismatches} genome.wg reads.fa | cut -f1-4,6 | sort");
        agree(
            &tool,
            &ours,
            &format!(
                "seqkit locate --quiet --bed -m {mismatches} -f reads.fa genome.fa | cut -f1-4,6 | sort"
            ),
            200,
        );
    }
    let circular = "./program build --kind circular -o - genome.fa | ./program locate -s RNNSNNNW - | sort";
    agree(&tool, circular, "seqkit locate --quiet --bed -c -d -p RNNSNNNW genome.fa | sort", 4000);
}

#[test]
fn maximal_matches_are_those_of_bwa() {
    let Some(tool) = with_genome("bwa", "ACGT", 30..400) else { return };
    let theirs = "bwa index genome.fa 2>log; bwa fastmap -l 17 genome.fa reads.fa 2>log | \
        awk '$1 == \"SQ\" { name = $2 } $1 == \"EM\" { for (i = 5; i <= NF; i++) print name, $2, $3, $4, $i }' | sort";
    // bwa counts from 1, and has no second colon.
    let ours = "./program mems -L17 -p9 genome.wg reads.fa | \
        awk '{ for (i = 6; i <= NF; i++) { split($i, at, \":\"); print $1, $2, $3, $4, at[1] \":\" at[2] at[3] + 1 } }' | sort";
    agree(&tool, ours, theirs, 1000);
}

#[test]
fn long_sequences_and_countless_places_come_whole() {
    let tool = command("wheeler");
    let letters = random_dna(&mut Rng::with_seed(2), "ACGT", 2_100_000);
    fs::write(tool.path("long.fa"), format!(">long\n{letters}\n")).unwrap();
    passes_silently(&tool, "./program build --kind circular -s -o long.wg long.fa");
    let turned = passes_silently(&tool, "./program extract -t2 long.wg long:2000001-4100000");
    assert!(turned.lines().skip(1).all(|line| line.len() == 60));
    assert!(
        String::from_iter(turned.lines().skip(1)) == [&letters[2_000_000..], &letters[..2_000_000]].concat()
    );
    let places =
        passes_silently(&tool, "./program locate -s GATTACA -s W -s TGTAATC long.wg | cut -f4 | uniq -c");
    let counts = [
        letters.matches("GATTACA").count(),
        letters.matches(['A', 'T']).count(),
        letters.matches("TGTAATC").count(),
    ];
    assert!(places.split_whitespace().step_by(2).eq(counts.map(|count| count.to_string())), "{places}");
    assert_eq!(passes_silently(&tool, "./program locate -n3 -s W long.wg").lines().count(), 3);
    assert_eq!(passes_silently(&tool, "./program mems long.wg long.fa"), "long\t0\t2100000\t1\n");
}

#[test]
fn every_kind_is_queried_recoded_and_told_its_verbs() {
    let tool = command("wheeler");
    passes_silently(
        &tool,
        "printf '>a\\nGATTACATG\\n' >a.fa; printf 'ice cream\\nice\\ntea\\n' >words; printf 'r a up\\nr b down\\na c down\\n' >edges
        ./program build --kind text -o text.wg a.fa && ./program build --k 4 -o kmers.wg a.fa &&
        ./program build --kind trie -o trie.wg words && ./program build --kind graph -o graph.wg edges",
    );
    let query = |index: &str, patterns: &str| {
        passes_silently(
            &tool,
            &format!(
                "./program recode -o fast.wg {index} >log; printf '{patterns}' | ./program query fast.wg"
            ),
        )
    };
    assert_eq!(query("text.wg", ">p\\nCAT\\n>q\\nGG\\n"), "name\tletters\toccurrences\np\t3\t2\nq\t2\t0\n");
    assert!(
        says(&tool, "./program query -s CMT text.wg", 0, "'wheeler locate' matches IUPAC").ends_with("\t0\n")
    );
    assert_eq!(query("trie.wg", "ic\\nx\\n"), "prefix\tword\nic\tice\nic\tice cream\n");
    assert_eq!(
        query("graph.wg", "up,down\\ndown\\nleft"),
        "pattern\tvertex\torder\nup,down\tc\t2\ndown\tb\t1\ndown\tc\t2\n"
    );
    assert_eq!(passes_silently(&tool, "./program dump trie.wg"), "ice\nice cream\ntea\n");
    passes_silently(&tool, "./program dump graph.wg | ./program build --kind graph -o - - | cmp - graph.wg");
    assert!(
        passes_silently(&tool, "./program info text.wg")
            .starts_with("kind\ttext\nalphabet\tdna\nstrands\t2\nsequences\t1\nletters\t9\n")
    );
    says(&tool, "printf '>p\\nMKVLEQ\\n' | ./program build --kind text -", 0, "taken for proteins");
    says(&tool, "printf '>p\\nMKWVTRS\\n' | ./program build --kind text -", 0, "use --alphabet protein");

    for (line, code, words) in [
        ("unitigs text.wg", 1, "text.wg holds no de Bruijn graph, but a text; use 'wheeler locate'"),
        ("dump text.wg", 1, "'extract'"),
        ("query -e -sA trie.wg", 1, "but a trie"),
        ("recode --annotate unitigs -o x.wg graph.wg", 1, "leave --annotate out"),
        ("unitigs graph.wg", 1, "but a general graph"),
        ("build --kind trie a.fa", 0, "headers of FASTA"),
        ("build --kind graph /dev/null", 0, "no vertex"),
        ("locate -sA kmers.wg", 1, "holds no text, but a de Bruijn graph; use 'wheeler query'"),
        ("mems -sA trie.wg", 1, "use 'wheeler query' or 'dump'"),
        ("locate -m4 -sA text.wg", 2, "from 0 to 3"),
        ("build --kind text -c2 a.fa", 2, "--min-count is for de Bruijn graphs"),
        ("build --kind text -b --alphabet protein a.fa", 2, "two strands"),
        ("build --sample-rate 4 a.fa", 2, "--kind text"),
        ("build --kind txt a.fa", 2, "no kind of index"),
        ("build --kind trie text.wg", 1, "is an index"),
        ("build --kind graph words", 1, "words:1: the line has 2 fields"),
    ] {
        says(&tool, &format!("./program {line}"), code, words);
    }
    let crossing = "printf 's a x\\ns b y\\na d z\\nb c z\\ns c z\\n' | ./program build --kind graph -";
    says(&tool, crossing, 1, "standard input is no Wheeler graph: ");
}
