//! The tools beside KMC, BCALM 2 and MEGAHIT, and the union beside sbwt's. All run on two threads.

use crate::{
    data,
    measure::{median, race, row, seconds, table},
    one_strand::sbwt_of,
    ours::{self, Builder},
    strings::Strings,
    targets::{at_least, at_most},
};
use std::{collections::HashMap, fs, path::Path, process::Command, sync::Arc};

const PROGRAMS: [&str; 7] = ["time", "art_illumina", "kmc", "kmc_tools", "jellyfish", "bcalm", "megahit"];

/// The seconds and the peak MB of a command line of the shell.
fn run(line: &str) -> [f64; 2] {
    let path =
        format!("{}:{}", option_env!("WHEELER_RELEASE").unwrap_or("."), std::env::var("PATH").unwrap());
    let mut command = Command::new("time");
    command.args(["-o", "peak", "-f", "%M", "sh", "-c", line]).env("PATH", path);
    let (time, output) = seconds(|| command.output().unwrap());
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    [time, fs::read_to_string("peak").unwrap().trim().parse::<f64>().unwrap() * 1024e-6]
}

/// Runs ours and the peer's in turn. Gives how many times as fast and as small in memory ours is.
fn compare(work: &str, peer: &str, rounds: usize, lines: [&str; 2]) -> [f64; 2] {
    let rounds = Vec::from_iter((0..rounds).map(|_| lines.map(run)));
    let [times, peaks] = [0, 1]
        .map(|measure| [0, 1].map(|who| median(rounds.iter().map(|round| round[who][measure]).collect())));
    row!("{work} | {:.1} | {:.0} | {peer} | {:.1} | {:.0}", times[0], peaks[0], times[1], peaks[1]);
    [times[1] / times[0], peaks[1] / peaks[0]]
}

fn reverse_complement(sequence: &[u8]) -> Vec<u8> {
    let mut opposite = sequence.to_vec();
    sbwt::reverse_complement_in_place(&mut opposite);
    opposite
}

fn canonical(sequence: &[u8]) -> Vec<u8> {
    reverse_complement(sequence).min(sequence.to_vec())
}

fn sequences(path: &str) -> Strings {
    let mut sequences = Strings::default();
    ours::read_sequences(Path::new(path), &mut sequences);
    sequences
}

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

/// The unitigs in order. A cycle may start anywhere, so only its length is kept.
fn unitigs(path: &str) -> Vec<Vec<u8>> {
    let entry = |letters: &[u8]| {
        if letters.ends_with(&letters[..30]) { vec![0; letters.len()] } else { canonical(letters) }
    };
    let mut all = Vec::from_iter(sequences(path).iter().map(entry));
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

fn compacting() {
    for (name, file, min_count, least_speed) in
        [("illumina", "illumina.fq", 3, 2.0), ("chrx", "chrx.fa", 1, 6.0)]
    {
        let ours = format!("wg-unitigs -k31 -a -c{min_count} -t2 -f -o ours.fa {file}");
        let theirs =
            format!("bcalm -in {file} -kmer-size 31 -abundance-min {min_count} -nb-cores 2 -out bcalm");
        let [speed, memory] = compare(&format!("{name} to unitigs"), "BCALM 2", 1, [&ours, &theirs]);
        at_least(&format!("{name} to unitigs: times as fast as BCALM 2"), speed, least_speed);
        if name == "chrx" {
            at_least("chrx to unitigs: BCALM 2's memory over ours", memory, 4.0);
        }
        let expected = unitigs("bcalm.unitigs.fa");
        assert!(unitigs("ours.fa") == expected);
        // The same from a canonical graph.
        run(&format!(
            "wheeler build -c{min_count} -o canonical.wg {file} && wheeler unitigs canonical.wg >ours.fa"
        ));
        assert!(unitigs("ours.fa") == expected);
    }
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
    if let Some(missing) =
        PROGRAMS.iter().find(|name| !Command::new("which").arg(name).output().unwrap().status.success())
    {
        return println!("\nAssembly is not measured: there is no program {missing}.");
    }
    data::fasta("ecoli");
    data::fasta("chrx");
    run("art_illumina -q -na -ss HS25 -l 150 -f 30 -rs 1 -i ecoli.fa -o illumina");
    table("Assembly", "work | s | peak MB | peer | s | peak MB");
    let sizes = counting();
    compacting();
    println!("\n{sizes}\n{}", assembling());
}

pub fn union() {
    table(
        "The union of two halves of bacteria, s",
        "`wg_graph_combine` | building it from FASTA | sbwt's merge",
    );
    let (all, path) = (data::sequences("bacteria"), data::fasta("bacteria"));
    let first = all.offsets.partition_point(|&offset| 2 * offset < all.letters.len() as u64);
    let halves: [Strings; 2] = [all.iter().take(first).collect(), all.iter().skip(first).collect()];
    let (graphs, peers) = (
        halves.each_ref().map(|half| Builder::de_bruijn(31).of(half)),
        halves.map(|half| Arc::new(sbwt_of(&half, false).0)),
    );
    let (mut combined, mut built, mut merged) = (None, None, 0);
    let mut merge = || {
        let interleaving = Arc::new(sbwt::MergeInterleaving::new(&peers[0], &peers[1], false, 2));
        merged = sbwt::merge(peers[0].clone(), peers[1].clone(), interleaving, 8, 2).n_kmers() as u64;
    };
    let [ours, from_fasta, theirs] = race(
        1_000_000_000,
        [
            &mut || combined = Some(graphs[0].union(&graphs[1])),
            &mut || built = Some(Builder::de_bruijn(31).of_file(&path, 2, 0)),
            &mut merge,
        ],
    );
    let [combined, built] = [(combined, "combined.wg"), (built, "built.wg")].map(|(graph, path)| {
        graph.as_ref().inspect(|graph| assert_eq!(graph.counts()[0], merged)).unwrap().save(Path::new(path));
        fs::read(path).unwrap()
    });
    assert!(combined == built);
    row!("{ours:.2} | {from_fasta:.2} | {theirs:.2}");
    at_most("the union: time over that of building it", ours / from_fasta, 1.5);
    at_least("the union: times as fast as sbwt's merge", theirs / ours, 1.0);
}
