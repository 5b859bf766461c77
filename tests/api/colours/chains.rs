//! Sets that are stored as differences.

use super::{
    bytes_of_sets, family,
    jobs::{check_selection, check_tables},
    model::{Input, Model, add, build},
};
use crate::{
    inputs::{bytes_of, text},
    kmer_model::{self, STRANDS, Strands},
};
use fastrand::Rng;
use wheeler::{ColourSelection, Encoding, Graph, JobOptions};
use xxhash_rust::xxh3::xxh3_64;

fn has_chains(graph: &Graph) -> bool {
    graph.parts().iter().any(|part| part.name == "colour chains")
}

#[test]
fn relatives_are_chained_and_answer_as_plain_sets() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(31);
    // A change may end after the last place, and 256 takes a bit more than any place.
    for (strands, colours) in STRANDS.into_iter().zip([255, 256, 300]) {
        let input = family(&mut rng, colours, 150);
        let model = Model::of(&input, 31, strands);
        let graph = build(&input, 31, strands, Encoding::Auto);
        assert!(has_chains(&graph), "{strands:?}");
        model.check(&graph);
        model.check_reads(&mut rng, &graph, &input);
        check_tables(&mut rng, &graph, &model);
        check_selection(&mut rng, &graph, &model, Encoding::Auto);

        let mut builder = kmer_model::builder(31, strands, false);
        builder.set_threads(3).unwrap();
        builder.set_memory_limit(1 << 20).unwrap();
        add(&mut builder, &input);
        let expected = bytes_of(&graph.recode(Encoding::Fast).unwrap());
        assert!(bytes_of(&builder.finish(Encoding::Fast).unwrap()) == expected);
        let all = graph.select(ColourSelection::default(), JobOptions::default()).unwrap();
        assert!(bytes_of(&all) == bytes_of(&graph));
    }
}

/// Each of some colours, which are scattered among so many, has a stretch of one genome.
fn stretches(rng: &mut Rng, colours: usize, holders: usize) -> Input {
    let genome = text(rng, b"ACGT", 200);
    let mut input = Vec::from_iter((0..colours).map(|colour| (colour.to_string(), Vec::new())));
    for holder in (0..holders).map(|holder| holder * (colours - 1) / (holders - 1)) {
        input[holder].1 = genome[rng.usize(..100)..rng.usize(100..200)].to_vec();
    }
    input
}

/// Their changes are too few to be worth going through all colours, and lie in several windows.
#[test]
fn a_few_among_very_many_colours_are_chained() {
    let mut rng = Rng::with_seed(32);
    let input = stretches(&mut rng, 70_000, 120);
    let graph = build(&input, 15, Strands::Canonical, Encoding::Auto);
    assert!(has_chains(&graph));
    let model = Model::of(&input, 15, Strands::Canonical);
    model.check(&graph);
    let holders = Vec::from_iter(input.into_iter().filter(|(_, letters)| !letters.is_empty()));
    model.check_reads(&mut rng, &graph, &holders);
    let selected =
        graph.select(ColourSelection::default().all_of(&[69_999]).none_of(&[0]), JobOptions::default());
    let expected = model.sets.values().filter(|set| set.contains(&69_999) && !set.contains(&0)).count();
    assert_eq!(2 * selected.unwrap().kmer_count(), expected as u64);
}

#[test]
fn few_colours_and_unlike_sets_stay_whole() {
    let mut rng = Rng::with_seed(33);
    assert!(!has_chains(&build(&family(&mut rng, 16, 300), 31, Strands::Canonical, Encoding::Auto)));
    // Each k-mer of one path has any half of the colours.
    let genome = text(&mut rng, b"ACGT", 120);
    let mut input = Input::new();
    for colour in 0..200 {
        input.extend(
            genome.windows(21).filter(|_| rng.bool()).map(|kmer| (colour.to_string(), kmer.to_vec())),
        );
    }
    let graph = build(&input, 21, Strands::One, Encoding::Auto);
    assert!(!has_chains(&graph) && bytes_of_sets(&graph) < 100 * 200 / 8 * 5 / 4);
}

/// The k-mers are one path, and `holds` says whether a colour has the one at an offset.
fn check_degenerate(colours: usize, kmers: usize, holds: impl Fn(usize, usize) -> bool) {
    const K: usize = 31;
    let genome = text(&mut Rng::with_seed(34), b"ACGT", kmers + K - 1);
    let mut builder = kmer_model::builder(K, Strands::Canonical, false);
    let mut own = vec![0; colours];
    for (colour, own) in own.iter_mut().enumerate() {
        builder.set_colour(colour.to_string()).unwrap();
        let mut start = 0;
        for same in Vec::from_iter((0..kmers).map(|kmer| holds(colour, kmer))).chunk_by(bool::eq) {
            if same[0] {
                builder.add(&genome[start..][..same.len() + K - 1]).unwrap();
                *own += same.len() as u64;
            }
            start += same.len();
        }
    }
    let graph = builder.finish(Encoding::Auto).unwrap();
    println!("{colours} colours, {} sets in {} bytes", graph.colour_set_count(), bytes_of_sets(&graph));
    assert!(has_chains(&graph));
    let mut matcher = graph.colour_matcher().unwrap();
    let found = matcher.run(&genome, &[0, genome.len() as u64], 0.0).unwrap();
    assert!(found.of_sequence(0).eq((0..).zip(own.iter().copied()).filter(|&(_, held)| held > 0)));
    for kmer in (0..kmers).step_by(997) {
        let id = graph.kmer_id(&genome[kmer..][..K]).unwrap().unwrap();
        let expected = (0..colours as u32).filter(|&colour| holds(colour as usize, kmer));
        assert!(graph.kmer_colours(id).unwrap().into_iter().eq(expected));
    }
    let mut shared = vec![0; colours * colours];
    graph.compare_colours(&mut shared, JobOptions::default()).unwrap();
    for (other, &shared) in shared[7 * colours..][..colours].iter().enumerate() {
        assert_eq!(shared, (0..kmers).filter(|&kmer| holds(7, kmer) && holds(other, kmer)).count() as u64);
    }
}

#[test]
#[ignore = "large"]
fn degenerate_sets() {
    let is_scattered =
        |colour: usize, salt: usize| xxh3_64(&(colour << 20 | salt).to_le_bytes()).is_multiple_of(2);
    // Every other k-mer has the set of a hub, and each of the rest differs from that in one colour. There are 100 hubs.
    check_degenerate(5000, 10_000, |colour, kmer| {
        is_scattered(colour, kmer / 100) != (kmer == 2 * colour + 1)
    });
    // One path of as many sets as k-mers, in which each colour comes and goes in its turn.
    check_degenerate(9000, 45_000, |colour, kmer| {
        is_scattered(colour, 0) != ((kmer + colour * 4099 % 9000) / 9000 % 2 == 0)
    });
}
