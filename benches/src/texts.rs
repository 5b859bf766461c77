//! Texts beside ropebwt3, bwa and bowtie, where those are installed, and beside the last release that located one at a time.

use crate::{
    calls::Subject,
    data,
    measure::{bits, race, row, table},
    programs::{compare, has, in_turn, run},
    releases,
    strings::Strings,
    targets::{at_least, at_most},
};
use std::{fs, path::Path};

const READS: usize = 65_536;
const GUIDES: usize = 20_000;

/// Runs a peer's build, unless an earlier run has left its last file.
fn build_once(last_file: &str, line: &str) {
    if !Path::new(last_file).exists() {
        run(line);
    }
}

fn line_count(path: &str) -> usize {
    fs::read(path).unwrap().iter().filter(|&&byte| byte == b'\n').count()
}

fn building(name: &str, letters: u64) {
    let ours = format!("wheeler build --kind text -t2 -o {name}.text.wg {name}.fa");
    run(&ours);
    let size = bits(fs::metadata(format!("{name}.text.wg")).unwrap().len(), letters);
    at_most(&format!("{name} as a text: bits per letter"), size, 8.5);
    if has("ropebwt3") {
        let theirs = format!("ropebwt3 build -t2 -do {name}.fmd {name}.fa");
        let [speed, memory] = compare(&format!("{name}: building"), "ropebwt3", 3, [&ours, &theirs]);
        if name == "chrx" {
            at_least("chrx as a text: building, times as fast as ropebwt3", speed, 1.0);
            at_least("chrx as a text: building, times as small in memory as ropebwt3", memory, 1.0);
        }
    }
}

fn matching(name: &str, genome: &Strings) {
    genome.sample(READS, 150, 0.01).half_reversed().write_fasta(Path::new("seeds.fa"));
    let ours = format!("wheeler mems -t1 {name}.text.wg seeds.fa >ours.txt");
    let work = format!("{name}: maximal matches");
    if has("ropebwt3") {
        let theirs = format!("ropebwt3 mem -t1 -l19 {name}.fmd seeds.fa >theirs.txt");
        let [speed, _] = compare(&work, "ropebwt3", 3, [&ours, &theirs]);
        // It takes N in the text for a letter too, but no read has one.
        run("cmp ours.txt theirs.txt");
        at_least(&format!("{work}, times as fast as ropebwt3"), speed, 12.0);
    }
    if has("bwa") {
        build_once(&format!("{name}.fa.sa"), &format!("bwa index {name}.fa"));
        // With -w0, it locates nothing either.
        let [speed, _] = compare(
            &work,
            "bwa",
            3,
            [&ours, &format!("bwa fastmap -l19 -w0 {name}.fa seeds.fa >theirs.txt")],
        );
        at_least(&format!("{work}, times as fast as bwa"), speed, 5.0);
    }
}

fn mismatches(name: &str, genome: &Strings) {
    if !has("bowtie") {
        return;
    }
    genome.sample(GUIDES, 23, 0.0).write_fasta(Path::new("guides.fa"));
    build_once(&format!("{name}.rev.2.ebwt"), &format!("bowtie-build -q --threads 2 {name}.fa {name}"));
    let ours = format!("wheeler locate -t1 -m3 {name}.text.wg guides.fa >ours.txt");
    let theirs = format!("bowtie -f -v3 -a --suppress 5,6,7,8 -x {name} guides.fa >theirs.txt");
    let [[time, peak], [their_time, their_peak]] = in_turn(3, [&ours, &theirs]);
    let places = line_count("ours.txt");
    run(
        "awk '{ print $4, $6, $1, $2 }' ours.txt | sort >kept && awk '{ print $1, $2, $3, $4 }' theirs.txt | sort | cmp - kept",
    );
    row!(
        "{name}: 23-mers with 3 mismatches, {places} places | {time:.2} | {peak:.0} | bowtie | {their_time:.2} | {their_peak:.0}"
    );
    at_least(&format!("{name}: 23-mers with 3 mismatches, times as fast as bowtie"), their_time / time, 2.0);
}

fn locating(name: &str, genome: &Strings) {
    let path = format!("{name}.text.wg");
    let [old, new] = [releases::library("1.2.0"), releases::current_library()]
        .map(|library| Subject::load(&library, &path));
    for (count, len) in [(20_000, 31), (5_000, 12)] {
        let patterns = &genome.sample(count, len, 0.0);
        let places = old.locate_one_by_one(patterns);
        let [before, single, batch] = race(
            places,
            [
                &mut || assert_eq!(old.locate_one_by_one(patterns), places),
                &mut || assert_eq!(new.locate_one_by_one(patterns), places),
                &mut || assert_eq!(new.locate_in_batches(patterns), places),
            ],
        );
        row!(
            "{name}, {len}-mers | {:.1} | {before:.0} | {single:.0} | {batch:.0}",
            places as f64 / count as f64
        );
        at_least(
            &format!("{name}: locating {len}-mers in a batch, times as fast as 1.2.0"),
            before / batch,
            3.0,
        );
    }
}

pub fn all() {
    let genomes = ["ecoli", "chrx"].map(|name| (name, data::sequences(name)));
    table("Texts", "work | s | MB | peer | its s | its MB");
    for (name, genome) in &genomes {
        data::fasta(name);
        building(name, genome.letters.len() as u64);
        matching(name, genome);
        mismatches(name, genome);
    }
    table(
        "Locating, ns per place",
        "patterns | places each | 1.2.0's `wg_locate` | `wg_locate` | `wg_hits_next`",
    );
    genomes.iter().for_each(|(name, genome)| locating(name, genome));
}
