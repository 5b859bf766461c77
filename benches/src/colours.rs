//! What colours cost in size, in building and in queries.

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

/// Builds with and without colours, prints a row, and gives both graphs and the ratio of the times and the peak MB.
fn build(name: &str, rounds: usize, options: [&str; 2]) -> ([Graph; 2], [f64; 2]) {
    let lines = [("plain", options[0]), ("coloured", options[1])]
        .map(|(index, options)| format!("wheeler build -t 2 -o {index}.wg {options}"));
    let [[plain_time, plain_peak], [time, peak]] = programs::in_turn(rounds, [&lines[0], &lines[1]]);
    let [plain, coloured] = ["plain.wg", "coloured.wg"].map(|path| Graph::load(Path::new(path), 0));
    let kmers = plain.counts()[0];
    let sizes =
        format!("{:.2} | {:.2}", plain.bits_per_kmer(), bits(coloured.bytes() - plain.bytes(), kmers));
    let sets = coloured.colour_set_count();
    row!("{name} | {kmers} | {sets} | {sizes} | {plain_time:.1} | {time:.1} | {plain_peak:.0} | {peak:.0}");
    ([plain, coloured], [time / plain_time, peak])
}

fn bacteria() -> [[f64; 3]; 2] {
    let files = data::bacteria_files();
    let genomes = Vec::from_iter(files.iter().map(|file| programs::sequences(file.to_str().unwrap())));
    let list = Vec::from_iter(files.iter().map(|file| file.to_str().unwrap())).join(" ");
    let ([_, graph], [time, _]) = build("bacteria", 3, [&list, &format!("--colour-files {list}")]);
    assert_eq!([graph.counts()[0], graph.colour_set_count().into()], [19_314_761, 101]);
    build("bacteria, one strand", 3, [&format!("-s {list}"), &format!("-s --colour-files {list}")]);
    at_most("colours, bacteria: bits per k-mer in all", graph.bits_per_kmer(), 3.9);
    at_most("colours, bacteria: time to build, over that without", time, 2.0);
    let reads = data::sequences("bacteria").sample(20_000, 150, 0.01).half_reversed();
    check_against_single_graphs(&graph, &genomes, &Vec::from_iter(0..genomes.len()), &reads);
    let times = race_queries(graph, &reads);
    for (layout, [lookup, colours, _]) in LAYOUTS.into_iter().zip(times) {
        at_most(&format!("colours, bacteria, {layout}: reads, over looking them up"), colours / lookup, 1.5);
    }
    times
}

fn relatives((name, parent_of): Tree) -> [[f64; 3]; 2] {
    let mut rng = Rng::with_seed(6);
    let mut genomes = vec![data::random_dna(1, 200_000)];
    for own in 1..RELATIVES {
        let parent = &genomes[parent_of(&mut rng, own)];
        genomes.push(Strings::from_iter([mutated(&mut rng, &parent.letters, 0.001)]));
    }
    let all = Strings::from_iter(genomes.iter().map(|genome| &genome.letters));
    all.write_fasta(Path::new("relatives.fa"));
    let ([plain, graph], [_, peak]) = build(name, 1, ["relatives.fa", "--colour-records relatives.fa"]);
    let bitmaps = f64::from(graph.colour_set_count()) * RELATIVES as f64 / 8.0;
    let share = (graph.bytes() - plain.bytes()) as f64 / bitmaps;
    at_most(&format!("colours, {name}: size, over a bitmap per set"), share, 1.0 / 3.0);
    at_most(&format!("colours, {name}: peak MB of the build"), peak, 2000.0);
    let reads = all.sample(4000, 150, 0.01).half_reversed();
    check_against_single_graphs(&graph, &genomes, &Vec::from_iter((0..RELATIVES).step_by(97)), &reads);
    race_queries(graph, &reads)
}

pub fn run() {
    table(
        "Colours",
        "data | k-mers | sets | bits per k-mer without | for the colours | s without | with | peak MB without | with",
    );
    let mut queries = vec![("bacteria", bacteria())];
    queries.extend(TREES.map(|tree| (tree.0, relatives(tree))));
    table("Colours, ns per k-mer", "data | index | looking reads up | their colours | `wg_kmer_colours`");
    for (name, times) in queries {
        for (layout, [lookup, colours, single]) in LAYOUTS.into_iter().zip(times) {
            row!("{name} | {layout} | {lookup:.0} | {colours:.0} | {single:.0}");
        }
    }
}
