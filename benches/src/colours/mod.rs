//! What colours cost in size, in building and in queries.

mod fulgor;
mod jobs;

use crate::{
    data,
    measure::{bits, race, row, table},
    ours::{self, Builder, Graph, LAYOUTS, Matcher},
    programs,
    strings::{Strings, mutated},
    targets::at_most,
};
use fastrand::Rng;
use std::path::Path;

const RELATIVES: usize = 2000;

/// Each gives the parent of a genome among the earlier ones.
type Tree = (&'static str, fn(&mut Rng, usize) -> usize);
const TREES: [Tree; 2] =
    [("random tree", |rng, own| rng.usize(..own)), ("binary tree", |_, own| (own - 1) / 2)];

fn canonical() -> Builder {
    Builder::of_kmers(31, ours::CANONICAL)
}

/// Each colour must hold as many of each read's k-mers as a graph of its genome alone.
fn check_against_single_graphs(graph: &Graph, genomes: &[Strings], colours: &[usize], reads: &Strings) {
    let mut matcher = Matcher::new(graph);
    let (starts, found, held) = matcher.run(reads, 0.0);
    let mut ids = Vec::new();
    for &colour in colours {
        let single = canonical().of(&genomes[colour]);
        assert_eq!(graph.colour_kmer_count(colour), single.counts()[0]);
        single.lookup_batch(reads, &mut ids);
        for (ids, pair) in ids.chunks(ids.len() / reads.len()).zip(starts.windows(2)) {
            let entry = (pair[0] as usize..pair[1] as usize).find(|&entry| found[entry] as usize == colour);
            let present = ids.iter().filter(|&&id| id != u64::MAX).count();
            assert_eq!(entry.map_or(0, |entry| held[entry]), present as u64);
        }
    }
}

/// For each layout, the ns per k-mer of looking reads up and of finding their colours, and of one k-mer's colours.
fn race_queries(graph: Graph, reads: &Strings) -> [[f64; 3]; 2] {
    let ids = data::random_numbers(50_000, graph.counts()[0]);
    let graphs = graph.and_fast();
    assert_eq!(graphs[0].kmer_colours(&ids), graphs[1].kmer_colours(&ids));
    graphs.map(|graph| {
        let mut matcher = Matcher::new(&graph);
        let mut found = Vec::new();
        let contenders: [&mut dyn FnMut(); 2] =
            [&mut || graph.lookup_batch(reads, &mut found), &mut || _ = matcher.run(reads, 0.5)];
        let [lookup, colours] = race(reads.kmer_count(31), contenders);
        let [single] = race(ids.len(), [&mut || _ = graph.kmer_colours(&ids)]);
        [lookup, colours, single]
    })
}

/// Builds `plain.wg` and `coloured.wg`, and prints a row. Gives both graphs, the seconds of each, and the second's peak MB.
fn build(name: &str, rounds: usize, options: [&str; 2]) -> ([Graph; 2], [f64; 3]) {
    let lines = [("plain", options[0]), ("coloured", options[1])]
        .map(|(index, options)| format!("wheeler build -t 2 -o {index}.wg {options}"));
    let [[plain_time, plain_peak], [time, peak]] = programs::in_turn(rounds, [&lines[0], &lines[1]]);
    let [plain, coloured] = ["plain.wg", "coloured.wg"].map(|path| Graph::load(Path::new(path), 0));
    let kmers = plain.counts()[0];
    let sizes =
        format!("{:.2} | {:.2}", plain.bits_per_kmer(), bits(coloured.bytes() - plain.bytes(), kmers));
    let sets = coloured.colour_set_count();
    row!("{name} | {kmers} | {sets} | {sizes} | {plain_time:.1} | {time:.1} | {plain_peak:.0} | {peak:.0}");
    ([plain, coloured], [plain_time, time, peak])
}

/// The rows of the later tables.
#[derive(Default)]
struct Rows {
    queries: Vec<String>,
    jobs: Vec<String>,
    peers: Vec<String>,
}

impl Rows {
    /// The colours of reads must take at most `target` times as long as looking them up.
    fn race_queries(&mut self, name: &str, graph: Graph, reads: &Strings, target: f64) {
        for (layout, [lookup, colours, single]) in LAYOUTS.into_iter().zip(race_queries(graph, reads)) {
            at_most(
                &format!("colours, {name}, {layout}: reads, over looking them up"),
                colours / lookup,
                target,
            );
            self.queries.push(format!("{name} | {layout} | {lookup:.0} | {colours:.0} | {single:.0}"));
        }
    }
}

fn bacteria(rows: &mut Rows) {
    let files = data::bacteria_files();
    let files = Vec::from_iter(files.iter().map(|file| file.to_str().unwrap()));
    let genomes = Vec::from_iter(files.iter().map(|file| programs::sequences(file)));
    let list = files.join(" ");
    build("bacteria, one strand", 3, [&format!("-s {list}"), &format!("-s --colour-files {list}")]);
    let ([_, graph], [plain_time, time, _]) =
        build("bacteria", 3, [&list, &format!("--colour-files {list}")]);
    assert_eq!([graph.counts()[0], graph.colour_set_count().into()], [19_314_761, 101]);
    at_most("colours, bacteria: bits per k-mer in all", graph.bits_per_kmer(), 3.9);
    at_most("colours, bacteria: time to build, over that without", time / plain_time, 2.0);
    let all = data::sequences("bacteria");
    let reads = all.sample(20_000, 150, 0.01).half_reversed();
    check_against_single_graphs(&graph, &genomes, &Vec::from_iter(0..genomes.len()), &reads);
    jobs::check_against_single_indexes(&files);
    jobs::time("bacteria", files[0], &mut rows.jobs);
    fulgor::compare("bacteria", &genomes, &all, graph.counts()[0], &mut rows.peers);
    rows.race_queries("bacteria", graph, &reads, 1.5);
}

fn relatives((name, parent_of): Tree, rows: &mut Rows) {
    let mut rng = Rng::with_seed(6);
    let mut genomes = vec![data::random_dna(1, 200_000)];
    for own in 1..RELATIVES {
        let parent = &genomes[parent_of(&mut rng, own)];
        genomes.push(Strings::from_iter([mutated(&mut rng, &parent.letters, 0.001)]));
    }
    let all = Strings::from_iter(genomes.iter().map(|genome| &genome.letters));
    all.write_fasta(Path::new("relatives.fa"));
    let ([plain, graph], [_, time, peak]) = build(name, 1, ["relatives.fa", "--colour-records relatives.fa"]);
    let kmers = graph.counts()[0];
    at_most(&format!("colours, {name}: bits per k-mer"), bits(graph.bytes() - plain.bytes(), kmers), 8.0);
    at_most(&format!("colours, {name}: peak MB of the build"), peak, 2000.0);
    let reads = all.sample(4000, 150, 0.01).half_reversed();
    check_against_single_graphs(&graph, &genomes, &Vec::from_iter((0..RELATIVES).step_by(97)), &reads);
    let [comparing, selecting] = jobs::time(name, "1", &mut rows.jobs);
    at_most(&format!("colours, {name}: compare, over the build"), comparing / time, 1.0);
    at_most(&format!("colours, {name}: the slowest select, over the build"), selecting / time, 0.5);
    if name == TREES[0].0 {
        fulgor::compare(name, &genomes, &all, kmers, &mut rows.peers);
    }
    rows.race_queries(name, graph, &reads, 4.0);
}

pub fn run() {
    table(
        "Colours",
        "data | k-mers | sets | bits per k-mer without | for the colours | s without | with | peak MB without | with",
    );
    let mut rows = Rows::default();
    bacteria(&mut rows);
    TREES.into_iter().for_each(|tree| relatives(tree, &mut rows));
    for (title, columns, rows) in [
        (
            "Colours, ns per k-mer",
            "data | index | looking reads up | their colours | `wg_kmer_colours`",
            rows.queries,
        ),
        ("Jobs on colours, s", jobs::COLUMNS, rows.jobs),
        ("Colours beside Fulgor", fulgor::COLUMNS, rows.peers),
    ] {
        table(title, columns);
        rows.iter().for_each(|line| row!("{line}"));
    }
}
