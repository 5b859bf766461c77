//! The tools beside KMC and MEGAHIT. All run on two threads.

use crate::{
    data,
    measure::table,
    programs::{canonical, compare, has, prepare_inputs, reverse_complement, run, sequences},
    targets::{at_least, at_most},
};
use std::{collections::HashMap, fs};

const PROGRAMS: [&str; 6] = ["time", "art_illumina", "kmc", "kmc_tools", "jellyfish", "megahit"];

/// Each canonical k-mer of a table with its count, which follows it, in order.
fn counts(path: &str, column: usize) -> Vec<(Vec<u8>, u32)> {
    let entry = |line: &str| {
        let mut fields = line.split(['\t', ' ']).skip(column);
        Some((canonical(fields.next()?.as_bytes()), fields.next()?.parse().ok()?))
    };
    let mut all = Vec::from_iter(fs::read_to_string(path).unwrap().lines().filter_map(entry));
    all.sort_unstable();
    all
}

/// The N50, and the number of contigs that are not in the genome letter for letter.
fn quality(path: &str, genome: &[u8]) -> (usize, usize) {
    let (contigs, strands) = (sequences(path), [genome, b" ", &reverse_complement(genome)].concat());
    let mut starts: HashMap<_, _> = contigs.iter().map(|contig| (&contig[..31], Vec::new())).collect();
    for (place, kmer) in strands.windows(31).enumerate() {
        starts.entry(kmer).and_modify(|places| places.push(place));
    }
    let is_wrong =
        |contig: &&[u8]| !starts[&contig[..31]].iter().any(|&place| strands[place..].starts_with(contig));
    let (mut lengths, mut passed) = (Vec::from_iter(contigs.iter().map(<[u8]>::len)), 0);
    lengths.sort_unstable();
    let reaches_half = |len: &usize| {
        passed += len;
        2 * passed >= contigs.letters.len()
    };
    (lengths.into_iter().rev().find(reaches_half).unwrap(), contigs.iter().filter(is_wrong).count())
}

fn counting() -> String {
    let kmc = "kmc -k31 -ci3 -cs4294967295 -t2 -hp illumina.fq illumina .";
    let [speed, memory] =
        compare("illumina to counts", "KMC", 3, ["wheeler build -a -c3 -t2 -o illumina.wg illumina.fq", kmc]);
    at_least("illumina to a graph with counts: times as fast as KMC", speed, 1.0);
    at_least("illumina to a graph with counts: KMC's memory over ours", memory, 4.0);
    run("wheeler dump illumina.wg >ours.txt && kmc_tools transform illumina dump theirs.txt");
    let (ours, mut frequencies) = (counts("ours.txt", 1), HashMap::new());
    assert!(ours == counts("theirs.txt", 0));
    ours.iter().for_each(|(_, count)| *frequencies.entry(count).or_insert(0.0) += 1.0 / ours.len() as f64);
    let entropy: f64 = frequencies.values().map(|share: &f64| -share * share.log2()).sum();
    let size = |paths: &[&str]| {
        paths
            .iter()
            .map(|path| fs::metadata(path).unwrap().len() as f64 * 8.0 / ours.len() as f64)
            .sum::<f64>()
    };
    let (size, theirs) = (size(&["illumina.wg"]), size(&["illumina.kmc_pre", "illumina.kmc_suf"]));
    at_most("illumina with counts: bits per k-mer above the counts' H0", size - entropy, 4.0);

    run("wheeler build -a -o ecoli.wg ecoli.fa && kmc -k31 -ci1 -t2 -hp -fm ecoli.fa ecoli .");
    let dumps = ["wheeler dump ecoli.wg >ours.txt", "kmc_tools -t2 -hp transform ecoli dump theirs.txt"];
    at_most(
        "every k-mer of ecoli as text: time over KMC's",
        1.0 / compare("ecoli's k-mers as text", "KMC", 3, dumps)[0],
        3.0,
    );
    run(
        "jellyfish count -m 31 -C -s 10M -t 2 -o ecoli.jf ecoli.fa && jellyfish dump -c ecoli.jf >theirs.txt",
    );
    assert!(counts("ours.txt", 1) == counts("theirs.txt", 0));
    format!(
        "The graph of illumina takes {size:.2} bits per k-mer, and KMC's files {theirs:.0}; H0 of the counts is {entropy:.2}."
    )
}

fn assembling() -> String {
    let theirs = "rm -rf megahit && megahit -r illumina.fq --k-list 31 --min-count 2 -t 2 -o megahit";
    let [speed, _] = compare(
        "illumina to contigs",
        "MEGAHIT",
        1,
        ["wg-assemble -k32 -c2 -t2 illumina.fq >ours.fa", theirs],
    );
    let genome = data::sequences("ecoli").letters;
    let [ours, theirs] = ["ours.fa", "megahit/final.contigs.fa"].map(|path| quality(path, &genome));
    at_least("illumina to contigs: times as fast as MEGAHIT", speed, 2.0);
    at_least("illumina to contigs: N50 over MEGAHIT's", ours.0 as f64 / theirs.0 as f64, 0.95);
    at_most("illumina to contigs: wrong contigs, beside MEGAHIT's", ours.1 as f64, theirs.1 as f64);
    format!(
        "The contigs have an N50 of {} and {} are wrong; MEGAHIT's have {} and {}.",
        ours.0, ours.1, theirs.0, theirs.1
    )
}

pub fn tools() {
    if let Some(missing) = PROGRAMS.iter().find(|name| !has(name)) {
        return println!("\nAssembly is not measured: there is no program {missing}.");
    }
    prepare_inputs();
    table("Assembly", "work | s | peak MB | peer | s | peak MB");
    let sizes = counting();
    println!("\n{sizes}\n{}", assembling());
}
