//! The manual's page of jobs, and the tables that the command reads and writes.

use super::{command, passes_silently, random_dna, says, shell};
use crate::{
    examples::reverse_complement,
    toolchain::{Program, read},
};
use fastrand::Rng;
use std::{env, fs};

fn has_kmc(tool: &Program) -> bool {
    let found = shell(tool, "command -v kmc_tools").code == Some(0);
    assert!(found || env::var_os("CI").is_none(), "there is no KMC");
    found
}

/// The files that the page starts from. A third of the pairs are not the host's.
fn with_sample() -> Program {
    let tool = command("wheeler");
    let mut rng = Rng::with_seed(1);
    let host = random_dna(&mut rng, "ACGT", 4000);
    let guest = random_dna(&mut rng, "ACGT", 2000);
    let mut mates = [String::new(), String::new()];
    for number in 0..900 {
        let source = if number % 3 == 0 { &guest } else { &host };
        let insert = &source[rng.usize(..=source.len() - 300)..][..300];
        for (file, mut read) in
            mates.iter_mut().zip([insert[..100].into(), reverse_complement(&insert[200..])])
        {
            if rng.u32(..3) == 0 {
                let place = rng.usize(..100);
                read.replace_range(place..=place, &random_dna(&mut rng, "ACGTN", 1));
            }
            *file += &format!("@r{number}\n{read}\n+\n{}\n", "I".repeat(100));
        }
    }
    fs::write(tool.path("host.fa"), format!(">host\n{host}\n")).unwrap();
    fs::write(tool.path("relative.fa"), format!(">relative\n{}{}\n", &host[..1030], &guest[..1000])).unwrap();
    fs::write(tool.path("genes.fa"), format!(">gene\n{}\n", &host[500..1130])).unwrap();
    fs::write(tool.path("primers.fa"), format!(">back\nN{}\n", reverse_complement(&host[700..719]))).unwrap();
    let pam = 100 + host[100..].find("GG").unwrap() - 1;
    fs::write(tool.path("guides.fa"), format!(">guide\n{}\n", &host[pam - 20..pam])).unwrap();
    fs::write(tool.path("reads_1.fq"), &mates[0]).unwrap();
    fs::write(tool.path("reads_2.fq"), &mates[1]).unwrap();
    passes_silently(&tool, "gzip host.fa reads_?.fq && ln -s program wheeler");
    tool
}

#[test]
fn each_job_of_the_manual_runs() {
    let tool = with_sample();
    let page = read("docs/jobs.md");
    let mut printed = String::new();
    for block in page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        if !block.contains("kmc") || has_kmc(&tool) {
            printed += &says(&tool, &format!("set -e; PATH=$PWD:$PATH\n{block}"), 0, "");
        }
    }
    let lines = |name: &str| passes_silently(&tool, &format!("gzip -dcf {name}")).lines().count();
    assert_eq!(["unmapped.fq", "clean_1.fq.gz", "clean_2.fq.gz"].map(lines), [4 * 300; 3]);
    assert!((4 * 500..=4 * 600).contains(&lines("mapped.fq.gz")));
    assert!(printed.contains("host.wg\trelative.wg\t1000\t0.201207\t0.251889\t0.500000\n"), "{printed}");
    assert!(printed.contains("gene\t600\thost.fa.gz\t600\ngene\t600\trelative.fa\t500\n"), "{printed}");
    assert_eq!(lines("not_host.fq"), 4 * 300);
    assert!(passes_silently(&tool, "cat masked.fa").contains(&format!("\n{}", "N".repeat(1030))));
    assert!(passes_silently(&tool, "cat distances.phy").starts_with("3\npatient    0.0"));
    assert!(passes_silently(&tool, "head -n 1 unitigs.rtab").ends_with("\thost\trelative\n"));
    let markers = "./program query relative.wg markers.fa | awk 'NR > 1 { n += $3 } END { print (n > 900) }'";
    assert_eq!(passes_silently(&tool, markers), "1\n");
    assert_eq!(passes_silently(&tool, "cut -f 1 totals.tsv"), "colour\nhost\nrelative\nNA\n");
    assert!(passes_silently(&tool, "cat matches.bed").starts_with("relative\t0\t103"));
    assert_eq!(passes_silently(&tool, "cat primers.bed"), "host\t700\t720\tback\t0\t-\n");
    assert!(passes_silently(&tool, "cat targets.bed").ends_with("\tguide\t0\t+\n"));
    assert!(passes_silently(&tool, "cat seeds.tsv").ends_with("\t1\t1\thost:+:0\n"));
    assert!(printed.contains(">host:701-720\n") && printed.contains("te\ttea\nte\tten\n"), "{printed}");
    assert!(passes_silently(&tool, "cat ordered.dot").contains("y [order=1]"));
    let in_range =
        "./program dump -s solid.wg >solid; gzip -dc sample.tsv.gz | awk '$2 >= 3 && $2 <= 60' | cmp - solid";
    passes_silently(&tool, in_range);
    passes_silently(&tool, "./program info -H sample.wg | sed '1d; s/\t/ /' | cmp - sample.histo");
    assert!(lines("novel.fa") >= 2 && lines("solid") > 5000);
    let gfa = fs::read_to_string(tool.path("graph.gfa")).unwrap();
    for segment in gfa.lines().filter(|line| line.starts_with('S')) {
        let tag =
            |name: &str| segment.split('\t').find_map(|field| field.strip_prefix(name)?.parse::<f64>().ok());
        assert!(
            (tag("DP:f:").unwrap() - tag("KC:i:").unwrap() / (tag("LN:i:").unwrap() - 30.0)).abs() < 0.006
        );
    }
}

#[test]
fn tables_agree_with_kmc() {
    let tool = with_sample();
    if !has_kmc(&tool) {
        return eprintln!("skipped: there is no KMC");
    }
    // Small even k has palindromes.
    for (ours, theirs) in [
        ("-k31", "-k31 -ci1"),
        ("-k6 -c20 -x40", "-k6 -ci20 -cx40"),
        ("-k32 -b -c2", "-k32 -ci2"),
        ("-k65 -s -x3", "-k65 -b -ci1 -cx3"),
    ] {
        let script = format!(
            "set -e; kmc {theirs} -cs1000000 -m2 -t1 -n64 -hp reads_1.fq.gz counted . >log 2>&1
             kmc_tools -hp transform counted dump -s theirs; [ -s theirs ]
             ./program build -a {ours} -o ours.wg reads_1.fq.gz; ./program dump --sorted -m 1M ours.wg | cmp - theirs
             ./program build -a {ours} --table -o again.wg - <theirs; cmp again.wg ours.wg"
        );
        says(&tool, &script, 0, "");
    }
}

#[test]
fn tables_and_unitigs_go_to_files() {
    let tool = command("wheeler").with_genome();
    tool.output("build -a -o a.wg lambda.fa.gz", b"");
    for line in ["dump", "dump --sorted", "unitigs", "unitigs --gfa"] {
        let script = format!(
            "set -e; rm -f out out.gz; ./program {line} a.wg >printed; ./program {line} -o out.gz a.wg
             ./program {line} -o out a.wg; ./program {line} -o out a.wg; cmp out printed; gzip -dc out.gz | cmp - printed"
        );
        assert_eq!(says(&tool, &script, 0, ""), "");
        says(&tool, &format!("./program {line} -o a.wg a.wg"), 2, "would overwrite a.wg");
        says(&tool, &format!("./program {line} -o lambda.fa.gz a.wg"), 2, "sequence file");
    }
    passes_silently(
        &tool,
        "./program dump a.wg | ./program build -a --table -o b.wg - >log && cmp a.wg b.wg",
    );
    fs::write(tool.path("table"), "GATTA 2\nATTAC x\n").unwrap();
    says(&tool, "./program build --table table", 1, "table:2: expected a count");
    says(&tool, "./program build table", 1, "use --table");
    says(&tool, "./program build --table lambda.fa.gz", 1, "leave out --table");
    says(&tool, "./program build --table -o table -", 2, "may be a table");
    says(&tool, "echo GATTA | ./program build --table -", 0, "-k must be the table's");
    says(&tool, "./program dump -s -o 31 a.wg; ./program build --table -k 21 31", 0, "31-mers, but k is 21");
    says(&tool, "./program build -c3 -x2 table", 2, "--max-count is below");
    says(&tool, "./program dump -m 1G a.wg", 2, "for --sorted");
    says(&tool, "./program dump -s -T nowhere a.wg", 1, "--temp-dir");
}

/// Sorting these at once would take 48 MB, and their one unitig's ids as much.
#[test]
fn a_sorted_dump_keeps_to_its_memory() {
    let tool = command("wheeler");
    let genome = format!(">g\n{}\n", random_dna(&mut Rng::with_seed(2), "ACGT", 3_000_000));
    tool.output("build -a -s -o g.wg -", genome.as_bytes());
    says(&tool, "ulimit -d 30000; ./program dump -s -t1 g.wg", 1, "out of memory");
    let listed = passes_silently(&tool, "(ulimit -d 30000; ./program dump -s -m 16M g.wg) | tee out | wc -l");
    assert_eq!(listed.trim(), "2999970");
    passes_silently(&tool, "LC_ALL=C sort -c out");
}

#[test]
fn a_file_s_name_stays_one_field_of_text() {
    let tool = command("wheeler");
    tool.output("build -k4 -o plain.wg -", b">a\nGATTAC\n");
    tool.output("build -k4 -o empty.wg -", b"");
    tool.output("build -k5 -o other.wg -", b">a\nGATTAC\n");
    for name in ["a\tb\nc\\\x07", "=1+1", "\"d"] {
        fs::copy(tool.path("plain.wg"), tool.path(name)).unwrap();
    }
    assert_eq!(
        passes_silently(&tool, "./program compare a* =* \\\"*; ./program compare empty.wg plain.wg | sed 1d"),
        "first\tsecond\tshared\tjaccard\tfirst_in_second\tsecond_in_first\n\
         a\\tb\\nc\\\\\\x07\t./=1+1\t3\t1.000000\t1.000000\t1.000000\n\
         a\\tb\\nc\\\\\\x07\t./\"d\t3\t1.000000\t1.000000\t1.000000\n\
         ./=1+1\t./\"d\t3\t1.000000\t1.000000\t1.000000\n\
         empty.wg\tplain.wg\t0\t0.000000\tNA\t0.000000\n"
    );
    let unlike = "./program compare plain.wg empty.wg other.wg";
    assert_eq!(says(&tool, unlike, 1, "plain.wg and other.wg: the graphs differ in k"), "");
    says(&tool, "./program compare plain.wg", 2, "two indexes");
}

#[test]
fn the_plot_shows_the_hill_beside_the_errors() {
    let tool = command("wheeler");
    let mut rng = Rng::with_seed(3);
    let mut plot_of = |spectrum: &[(u32, usize)]| {
        let line = |&(count, kmers): &(u32, usize)| {
            format!("{} {count}\n", random_dna(&mut rng, "ACGT", kmers + 30))
        };
        tool.output("build -a --table -o g.wg -", String::from_iter(spectrum.iter().map(line)).as_bytes());
        tool.output("info -H --plot g.wg", b"")
    };
    let bar = |len| "#".repeat(len);
    assert_eq!(
        plot_of(&[(1, 900), (2, 1), (4, 33), (5, 66)]),
        format!(
            "count k-mers\n    1    900 {}>\n    2      1 #\n    3      0\n    4     33 {}\n    5     66 {}\n",
            bar(65),
            bar(33),
            bar(66)
        )
    );
    let wide = plot_of(&[(1, 500), (400, 100), (4_000_000, 1)]);
    assert!(wide.lines().count() == 82 && wide.lines().all(|line| line.len() < 80), "{wide}");
    assert!(wide.contains("396-400    100 ###") && wide.contains("401+      1 #"), "{wide}");
    assert!(tool.output("info --plain g.wg", b"").ends_with("400 100\n1048576 1\n"));
    assert!(plot_of(&[(u32::MAX, 5)]).contains("+      5 #"));
    assert_eq!(plot_of(&[]).lines().count(), 2);
}
