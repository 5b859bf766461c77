//! K-mers on either strand, beside SSHash and beside sbwt with both strands.

use crate::{
    building,
    data::{self, PATTERNS},
    measure::{bits, point, race, row, table},
    one_strand::{Sbwt, sbwt_bytes, sbwt_of, sbwt_search, sbwt_stream},
    ours::{self, Builder, Graph, LAYOUTS},
    strings::Strings,
    targets::{at_least, at_most},
};
use sshash_lib::{BuildConfiguration, Dictionary, DictionaryBuilder, Kmer};

/// For a data set and a layout: the most bits per k-mer, and the least times as fast as SSHash for each kind of
/// query that has a target.
type Target = (&'static str, &'static str, f64, [f64; 5]);
const TARGETS: [Target; 5] = [
    ("chrx", "FAST", 5.4, [2.5, 4.0, 1.6, 0.0, 0.7]),
    ("ecoli", "FAST", 5.0, [1.1, 1.4, 0.65, 0.0, 0.45]),
    ("nanopore", "FAST", 5.8, [1.0, 1.5, 1.0, 0.0, 0.5]),
    ("chrx", "AUTO", 2.95, [1.3, 1.3, 1.5, 0.7, 0.0]),
    ("ecoli", "AUTO", 2.74, [0.8, 0.8, 0.8, 0.4, 0.0]),
];
const QUERIES: [&str; 6] = [
    "present, in a batch",
    "absent, in a batch",
    "reads, in a batch",
    "reads, one per call",
    "present, one at a time",
    "absent, one at a time",
];

fn sshash_of(graph: &Graph) -> Dictionary {
    let mut settings = BuildConfiguration::new(31, 15).unwrap();
    (settings.verbose, settings.num_threads) = (false, 2);
    let unitigs = graph.unitigs().iter().map(|unitig| String::from_utf8(unitig.to_vec()).unwrap()).collect();
    DictionaryBuilder::new(settings).unwrap().build_from_sequences(unitigs).unwrap()
}

/// The times per k-mer of a batch and of a call per string in each of `graphs`, of SSHash and of sbwt.
fn race_all(graphs: &[Graph; 2], sshash: &Dictionary, sbwt: &Sbwt, strings: &Strings) -> [f64; 6] {
    let mut ids = [const { Vec::new() }; 4];
    let [small_batch, small_single, fast_batch, fast_single] = &mut ids;
    let mut hashed = Vec::new();
    let mut searched = Vec::new();
    let are_reads = strings.kmer_count(31) > strings.len();
    let mut hash = || {
        hashed.clear();
        if !are_reads {
            return hashed.extend(
                strings.iter().map(|kmer| sshash.lookup(&Kmer::<31>::from_ascii_unchecked(kmer)) != u64::MAX),
            );
        }
        let mut stream = sshash.create_streaming_query::<31>();
        for read in strings.iter() {
            stream.reset();
            hashed.extend(read.windows(31).map(|kmer| stream.lookup(kmer).is_found()));
        }
    };
    let times = race(
        strings.kmer_count(31),
        [
            &mut || graphs[0].lookup_batch(strings, small_batch),
            &mut || graphs[0].lookup(strings, small_single),
            &mut || graphs[1].lookup_batch(strings, fast_batch),
            &mut || graphs[1].lookup(strings, fast_single),
            &mut hash,
            &mut || {
                if are_reads {
                    sbwt_stream(sbwt, strings, &mut searched)
                } else {
                    sbwt_search(&sbwt.0, strings, &mut searched)
                }
            },
        ],
    );
    assert!(ids.iter().all(|own| *own == ids[0]) && hashed == searched);
    assert!(ids[0].iter().map(|&id| id != u64::MAX).eq(hashed));
    times
}

pub fn run() {
    table("Either strand, ns per k-mer", &format!("data | index | bits per k-mer | {}", QUERIES.join(" | ")));
    let mut moves = Vec::new();
    // With the canonical k-mers that Jellyfish counts.
    for (name, kmers) in [("ecoli", 4_848_261), ("nanopore", 2_404_819), ("chrx", 59_917_781)] {
        let (genome, one_strand) = data::load(name);
        let graph = Builder::of_kmers(31, ours::CANONICAL).of(&genome);
        let sshash = sshash_of(&graph);
        let sbwt = sbwt_of(&genome, true);
        assert_eq!([graph.counts()[0], sbwt.0.n_kmers() as u64], [kmers, 2 * kmers]);
        let [graphs, one_strand] = [graph, one_strand].map(Graph::and_fast);
        let sets = [
            genome.sample(PATTERNS, 31, 0.0),
            data::random_dna(PATTERNS, 31),
            genome.sample(20_000, 150, 0.01),
        ];
        let [present, absent, reads] =
            sets.map(|set| race_all(&graphs, &sshash, &sbwt, &set.half_reversed()));
        let times = |batch: usize, single: usize| {
            [present[batch], absent[batch], reads[batch], reads[single], present[single], absent[single]]
        };
        let hashed = times(4, 4);
        let rows = [
            ("AUTO", graphs[0].bits_per_kmer(), times(0, 1)),
            ("FAST", graphs[1].bits_per_kmer(), times(2, 3)),
            ("SSHash", sshash.num_bits() as f64 / kmers as f64, hashed),
            ("sbwt", bits(sbwt_bytes(&sbwt.0), kmers), times(5, 5)),
        ];
        for (who, size, times) in rows {
            row!("{name} | {who} | {size:.2} | {}", times.map(|time| format!("{time:.0}")).join(" | "));
            point(&format!("index {name}"), who, size, times[0]);
            if LAYOUTS.contains(&who) {
                point(&format!("index {name}"), &format!("{who}, one at a time"), size, times[4]);
            }
            for (.., max_bits, factors) in
                TARGETS.into_iter().filter(|target| (target.0, target.1) == (name, who))
            {
                at_most(&format!("canonical, {name}, {who}: bits per k-mer"), size, max_bits);
                for (index, factor) in factors.into_iter().enumerate().filter(|&(_, factor)| factor > 0.0) {
                    let what =
                        format!("canonical, {name}, {who}: {}, times as fast as SSHash", QUERIES[index]);
                    at_least(&what, hashed[index] / times[index], factor);
                }
            }
        }
        moves.extend(
            [0, 1].map(|index| (name, LAYOUTS[index], race_moves(&graphs[index], &one_strand[index]))),
        );
    }
    table(
        "Moving from a random k-mer, ns",
        "data | index | one strand, `wg_kmer_successors` | `wg_oriented_successors`, even id | odd id | `wg_oriented_neighbours`, either",
    );
    for (name, who, times) in moves {
        row!("{name} | {who} | {}", times.map(|time| format!("{time:.0}")).join(" | "));
    }
    at_most(
        "canonical, chrx: peak MB of the build",
        building::build("canonical", &data::fasta("chrx"), 2, 0)[1],
        400.0,
    );
}

fn race_moves(graph: &Graph, one_strand: &Graph) -> [f64; 4] {
    let ids = data::random_numbers(50_000, graph.counts()[0]);
    let [even, odd, either] = [0, 1, 2]
        .map(|strand| Vec::from_iter(ids.iter().map(|id| 2 * id + if strand < 2 { strand } else { id % 2 })));
    let mut found = [0; 4];
    let [plain, forwards, backwards, neighbours] = &mut found;
    let times = race(
        ids.len(),
        [
            &mut || *plain = one_strand.successors(&ids, false),
            &mut || *forwards = graph.successors(&even, true),
            &mut || *backwards = graph.successors(&odd, true),
            &mut || *neighbours = graph.neighbours(&either),
        ],
    );
    assert!(
        found[3] == graph.successors(&either, true) && found.iter().all(|&count| count > ids.len() * 9 / 10)
    );
    times
}
