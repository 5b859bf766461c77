//! K-mers on either strand, beside SSHash and beside sbwt with both strands.

use crate::{
    building, data,
    measure::{bits, point, race, row, table},
    one_strand::{PATTERNS, Sbwt, sbwt_bytes, sbwt_of, sbwt_search, sbwt_stream},
    ours::{self, Builder, Graph},
    strings::Strings,
    targets::{at_least, at_most},
};
use sshash_lib::{BuildConfiguration, Dictionary, DictionaryBuilder, Kmer};

/// The most bits per k-mer, and the least times as fast as SSHash for the first four kinds of query.
const TARGETS: [(&str, f64, [f64; 4]); 2] =
    [("chrx", 2.9, [1.3, 1.3, 1.5, 0.7]), ("ecoli", 2.65, [0.8, 0.8, 0.8, 0.4])];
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

/// The times per k-mer of our batch, of a call per string, of SSHash and of sbwt.
fn race_all(graph: &Graph, sshash: &Dictionary, sbwt: &Sbwt, strings: &Strings) -> [f64; 4] {
    let (mut batched, mut single, mut hashed, mut searched) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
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
            &mut || graph.lookup_batch(strings, &mut batched),
            &mut || graph.lookup(strings, &mut single),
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
    assert!(batched == single && hashed == searched && batched.iter().map(|&id| id != u64::MAX).eq(hashed));
    times
}

pub fn run() {
    table("Either strand, ns per k-mer", &format!("data | index | bits per k-mer | {}", QUERIES.join(" | ")));
    let mut moves = Vec::new();
    // With the canonical k-mers that Jellyfish counts.
    for (name, kmers) in [("ecoli", 4_848_261), ("reads", 2_404_819), ("chrx", 59_917_781)] {
        let (genome, one_strand) = data::load(name);
        let graph = Builder::of_kmers(31, ours::CANONICAL).of(&genome);
        let (sshash, sbwt) = (sshash_of(&graph), sbwt_of(&genome, true));
        assert_eq!([graph.counts()[0], sbwt.0.n_kmers() as u64], [kmers, 2 * kmers]);
        let sets = [
            genome.sample(PATTERNS, 31, 0.0),
            data::random_dna(PATTERNS, 31),
            genome.sample(20_000, 150, 0.01),
        ];
        let [present, absent, reads] = sets.map(|set| race_all(&graph, &sshash, &sbwt, &set.half_reversed()));
        let ours = [present[0], absent[0], reads[0], reads[1], present[1], absent[1]];
        let [hashed, searched] =
            [2, 3].map(|who| [present, absent, reads, reads, present, absent].map(|times| times[who]));
        let sizes = [
            graph.bits_per_kmer(),
            sshash.num_bits() as f64 / kmers as f64,
            bits(sbwt_bytes(&sbwt.0), kmers),
        ];
        for ((who, times), size) in
            [("libwheeler", ours), ("SSHash", hashed), ("sbwt", searched)].into_iter().zip(sizes)
        {
            row!("{name} | {who} | {size:.2} | {}", times.map(|time| format!("{time:.0}")).join(" | "));
            point(&format!("index {name}"), who, size, times[0]);
        }
        point(&format!("index {name}"), "libwheeler, one at a time", sizes[0], ours[4]);
        moves.push((name, race_moves(&graph, &one_strand)));
        for (_, most_bits, factors) in TARGETS.into_iter().filter(|target| target.0 == name) {
            at_most(&format!("canonical, {name}: bits per k-mer"), sizes[0], most_bits);
            for (index, factor) in factors.into_iter().enumerate() {
                let what = format!("canonical, {name}: {}, times as fast as SSHash", QUERIES[index]);
                at_least(&what, hashed[index] / ours[index], factor);
            }
        }
    }
    table(
        "Moving from a random k-mer, ns",
        "data | one strand, `wg_kmer_successors` | `wg_oriented_successors`, even id | odd id | `wg_oriented_neighbours`, either",
    );
    moves
        .iter()
        .for_each(|(name, times)| row!("{name} | {}", times.map(|time| format!("{time:.0}")).join(" | ")));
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
