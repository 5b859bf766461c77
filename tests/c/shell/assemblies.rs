//! `--annotate`, `query --gaf`, the example that counts links, and `qv`, against the letters themselves.

use super::{command, passes_silently, random_dna, says};
use crate::{examples::reverse_complement, toolchain::Program};
use fastrand::Rng;
use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    ops::Range,
};

fn write_fasta(tool: &Program, name: &str, records: &[String]) {
    let records = records.iter().enumerate().map(|(number, letters)| format!(">r{number} text\n{letters}\n"));
    fs::write(tool.path(name), String::from_iter(records)).unwrap();
}

fn windows(letters: &str, k: usize) -> impl Iterator<Item = &str> {
    (k..=letters.len()).map(move |end| &letters[end - k..end])
}

fn with_errors(rng: &mut Rng, letters: &str, one_in: u32) -> String {
    let changed = |letter| if rng.u32(..one_in) == 0 { rng.choice(['A', 'C', 'N']).unwrap() } else { letter };
    letters.chars().map(changed).collect()
}

/// The letters of the windows that are `chosen`. Those at most `reach` apart are joined.
fn stretches(letters: &str, k: usize, reach: usize, chosen: impl Fn(&str) -> bool) -> Vec<Range<usize>> {
    let mut all = Vec::<Range<usize>>::new();
    for (start, _) in windows(letters, k).enumerate().filter(|(_, window)| chosen(window)) {
        match all.last_mut() {
            Some(last) if last.end + reach >= start + k => last.end = start + k,
            _ => all.push(start..start + k),
        }
    }
    all
}

/// A way is twice a segment's number, plus one if it is reversed. Of a link and its opposite, the smaller stands for both.
fn link(from: usize, to: usize) -> (usize, usize) {
    (from, to).min((to ^ 1, from ^ 1))
}

fn link_of(fields: &[&str]) -> (usize, usize) {
    let way = |at: usize| 2 * fields[at].parse::<usize>().unwrap() + usize::from(fields[at + 1] == "-");
    link(way(1), way(3))
}

#[test]
fn walks_spell_their_reads_along_the_links_of_the_gfa() {
    let tool = command("wheeler");
    let example = Program::compile("examples_c/links.c");
    let mut rng = Rng::with_seed(1);
    for (k, strands) in [(7, "-C"), (6, "-C"), (6, "-b"), (7, "-s")] {
        let half = random_dna(&mut rng, "ACGT", 20);
        let cycle = random_dna(&mut rng, "ACGT", 30);
        let genome = [
            random_dna(&mut rng, "ACGT", 600),
            half.clone() + &reverse_complement(&half),
            cycle.repeat(2),
            "A".repeat(9),
        ];
        let mut reads = Vec::from_iter(
            genome.iter().flat_map(|own| [with_errors(&mut rng, own, 60), reverse_complement(own)]),
        );
        reads.push("GAT".into());
        write_fasta(&tool, "genome.fa", &genome);
        write_fasta(&tool, "short.fa", &reads);
        // This one comes in pieces.
        reads.push(cycle.repeat(8800) + &with_errors(&mut rng, &genome[0], 60));
        write_fasta(&tool, "reads.fa", &reads);
        passes_silently(
            &tool,
            &format!("./program build -k{k} {strands} --annotate unitigs -o g.wg genome.fa"),
        );

        let gfa = says(&tool, "./program unitigs --gfa g.wg", 0, "unitigs");
        let lines = |kind| {
            gfa.lines().map(|line| Vec::from_iter(line.split('\t'))).filter(move |fields| fields[0] == kind)
        };
        let ways = Vec::from_iter(
            lines("S").flat_map(|fields| [fields[2].to_owned(), reverse_complement(fields[2])]),
        );
        let links = BTreeSet::from_iter(lines("L").map(|fields| link_of(&fields)));
        let present = BTreeSet::from_iter(
            ways.iter().step_by(if strands == "-s" { 2 } else { 1 }).flat_map(|way| windows(way, k)),
        );
        let mut expected = reads.iter().enumerate().flat_map(|(number, read)| {
            stretches(read, k, 1, |window| present.contains(window))
                .into_iter()
                .map(move |letters| (number, letters))
        });
        let mut support = BTreeMap::new();
        for line in says(&tool, "./program query --gaf g.wg reads.fa", 0, "shorter than k").lines() {
            let (number, letters) = expected.next().unwrap();
            let fields = Vec::from_iter(line.split('\t'));
            let signs = fields[5].matches(['<', '>']).map(|sign| usize::from(sign == "<"));
            let names = fields[5].split(['<', '>']).skip(1).map(|name| name.parse::<usize>().unwrap());
            let path = Vec::from_iter(names.zip(signs).map(|(name, sign)| 2 * name + sign));
            let spelt =
                path[1..].iter().fold(ways[path[0]].clone(), |spelt, &way| spelt + &ways[way][k - 1..]);
            let (start, len) = (fields[7].parse::<usize>().unwrap(), letters.len());
            let front = format!("r{number}\t{}\t{}\t{}\t+", reads[number].len(), letters.start, letters.end);
            let back = format!("{}\t{start}\t{}\t{len}\t{len}\t255\tcg:Z:{len}=", spelt.len(), start + len);
            assert!(line == format!("{front}\t{}\t{back}", fields[5]), "{front} {back}");
            assert!(spelt[start..start + len] == reads[number][letters] && start + k <= ways[path[0]].len());
            for pair in path.windows(2).map(|pair| link(pair[0], pair[1])) {
                assert!(links.contains(&pair));
                *support.entry(pair).or_insert(0) += usize::from(number + 1 < reads.len());
            }
        }
        assert!(expected.next().is_none() && support.len() > 10);

        support.retain(|_, count| *count > 0);
        let counted = example
            .output(&format!("{} {}", tool.path("g.wg").display(), tool.path("short.fa").display()), b"");
        let counted = counted.lines().map(|line| Vec::from_iter(line.split('\t')));
        assert_eq!(
            BTreeMap::from_iter(counted.map(|fields| (link_of(&fields), fields[6][5..].parse().unwrap()))),
            support
        );
    }
}

#[test]
fn annotations_are_added_kept_and_dropped() {
    let tool = command("wheeler").with_genome();
    let bare = tool.output("build -o bare.wg lambda.fa.gz", b"");
    let sizes = tool.output("build --annotate unitigs,first-letters -o both.wg lambda.fa.gz", b"");
    assert!(
        sizes.contains("first letters\t2.0")
            && sizes.contains("unitig marks")
            && bare.ends_with("layout\tlines\n")
    );
    passes_silently(
        &tool,
        "./program recode --annotate first-letters --annotate unitigs bare.wg | cmp - both.wg",
    );
    passes_silently(
        &tool,
        "./program recode both.wg | ./program recode -e auto --annotate none - | cmp - bare.wg",
    );
    passes_silently(&tool, "./program combine bare.wg both.wg | cmp - both.wg");
    says(
        &tool,
        "./program build -o - both.wg | cmp - bare.wg",
        0,
        "both.wg has annotations, which are dropped",
    );
    says(&tool, "./program build --annotate all lambda.fa.gz", 2, "'all' is no annotation");
    says(&tool, "./program query --gaf -e both.wg lambda.fa.gz", 2, "choose one");
    let walks = tool.output("query --gaf both.wg lambda.fa.gz", b"");
    assert!(walks.contains("\t48502\t0\t48502\t+\t"));
    assert_eq!(says(&tool, "./program query --gaf bare.wg lambda.fa.gz", 0, "--annotate unitigs"), walks);
}

#[test]
fn qv_counts_what_the_reads_lack() {
    const K: usize = 15;
    let tool = command("wheeler");
    let mut rng = Rng::with_seed(2);
    let genome = random_dna(&mut rng, "ACGT", 3000);
    let lone = random_dna(&mut rng, "ACGT", 400);
    let mut reads = vec![reverse_complement(&genome); 5];
    reads.push(lone.clone());
    // The first piece of the long record ends among absent k-mers.
    let long = genome[..2000].repeat(131)
        + &random_dna(&mut rng, "ACGT", 300)
        + &with_errors(&mut rng, &genome[..2000], 90);
    let assembly = [long, genome[..100].into(), "ACGTN".into(), "C".repeat(20), lone[..50].into()];
    write_fasta(&tool, "reads.fa", &reads);
    write_fasta(&tool, "assembly.fa", &assembly);
    let present = BTreeSet::from_iter(windows(&genome, K).chain(windows(&lone, K)).map(str::to_owned));
    let is_absent = |kmer: &str| {
        !kmer.contains('N') && !present.contains(kmer) && !present.contains(&reverse_complement(kmer))
    };

    let mut rows = Vec::new();
    let mut bed = String::new();
    for (number, record) in assembly.iter().enumerate() {
        let kmers = windows(record, K).filter(|window| !window.contains('N')).count();
        rows.push((format!("r{number}"), windows(record, K).filter(|kmer| is_absent(kmer)).count(), kmers));
        bed.extend(
            stretches(record, K, K, is_absent)
                .iter()
                .map(|own| format!("r{number}\t{}\t{}\n", own.start, own.end)),
        );
    }
    rows.push(("total".into(), rows.iter().map(|row| row.1).sum(), rows.iter().map(|row| row.2).sum()));
    let mut table = String::from("name\tabsent\tk-mers\tQV\n");
    for (name, absent, kmers) in rows {
        let quality = -10.0 * (1.0 - (1.0 - absent as f64 / kmers as f64).powf(1.0 / K as f64)).log10() + 0.0;
        table += &format!("{name}\t{absent}\t{kmers}\t{quality:.4}\n").replace("NaN", "NA");
    }
    assert!(table.contains("\tinf\n") && table.contains("\t0.0000\n"));
    let found = BTreeSet::from_iter(
        assembly.iter().flat_map(|record| windows(record, K)).filter(|kmer| present.contains(*kmer)),
    )
    .len();

    for (strands, copies) in [("-C", 1), ("-b", 2)] {
        passes_silently(&tool, &format!("./program build -k{K} {strands} -a -o reads.wg reads.fa"));
        let reliable = format!(
            "has {} of the {} k-mers that occur at least 2 times",
            copies * (found - 36),
            copies * 2986
        );
        assert_eq!(says(&tool, "./program qv --bed absent.bed reads.wg assembly.fa", 0, &reliable), table);
        assert!(fs::read_to_string(tool.path("absent.bed")).unwrap() == bed);
        let all = format!("completeness {:.4}%", 100.0 * found as f64 / (2986.0 + 386.0));
        says(&tool, "./program qv -c1 -t1 --fast reads.wg <assembly.fa", 0, &all);
    }
    says(&tool, "./program qv --bed assembly.fa reads.wg assembly.fa", 2, "would overwrite");
    says(&tool, "./program qv --bed - reads.wg assembly.fa", 2, "standard output");
    says(&tool, "./program build -s -o - reads.fa | ./program qv - assembly.fa", 0, "has one strand");
    says(&tool, "./program build -o - reads.fa | ./program qv -c2 - assembly.fa", 1, "has no counts");
}
