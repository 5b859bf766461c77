//! Colours through subsets, set operations, other builders and tallies.

use super::model::{Input, Model, add, build, some_input};
use crate::{
    inputs::{self, bytes_of},
    kmer_model::{STRANDS, Strands, builder, rounds, some_encoding, some_of},
};
use fastrand::Rng;
use wheeler::{Builder, Encoding, Error, Graph, Operation};

fn plain(input: &Input, k: usize, strands: Strands) -> Graph {
    let sequences = Vec::from_iter(input.iter().map(|(_, letters)| letters));
    inputs::build(builder(k, strands, false), &sequences, Encoding::Auto)
}

fn recoloured(input: &Input, name: &str) -> Input {
    input.iter().map(|(_, letters)| (name.to_owned(), letters.clone())).collect()
}

/// Two that share some sequences and some names.
fn two_inputs(rng: &mut Rng, k: usize) -> [Input; 2] {
    let first = some_input(rng, k, 2);
    let mut second = some_input(rng, k, 0);
    second.push(("c1".into(), first[0].1[rng.usize(..20)..].to_vec()));
    [first, second]
}

#[test]
fn subsets_and_operations_keep_colours_by_name() {
    let mut rng = Rng::with_seed(1);
    for (k, round) in rounds(1).filter(|&(k, round)| round < 6 && k < 70) {
        let strands = STRANDS[(k + round) % 3];
        let encoding = some_encoding(&mut rng);
        let inputs = two_inputs(&mut rng, k);
        let [first, second] = inputs.each_ref().map(|input| build(input, k, strands, encoding));
        let [ours, theirs] = inputs.each_ref().map(|input| Model::of(input, k, strands));
        let both = Model::of(&inputs.concat(), k, strands);
        let (keep, kept) = some_of(&mut rng, &first, k, strands, 5);
        let mut check = |graph: wheeler::Result<Graph>, model: &Model, stays: &dyn Fn(&[u8]) -> bool| {
            let mut model = model.clone();
            model.retain(|kmer, _| stays(kmer));
            assert!(
                bytes_of(&graph.unwrap()) == bytes_of(&model.graph(&mut rng, false, encoding)),
                "k = {k}"
            );
        };
        let is_shared = |kmer: &[u8]| ours.sets.contains_key(kmer) && theirs.sets.contains_key(kmer);
        check(first.subset(&keep), &ours, &|kmer| kept.contains(kmer));
        check(first.combine(&second, Operation::Union), &both, &|_| true);
        check(first.combine(&second, Operation::Intersection), &both, &is_shared);
        check(first.combine(&second, Operation::Difference), &ours, &|kmer| !is_shared(kmer));
        let mask = plain(&inputs[1], k, strands);
        check(first.combine(&mask, Operation::Intersection), &ours, &is_shared);
        assert_eq!(mask.combine(&first, Operation::Difference).unwrap().colour_count(), 0);
        let refusal = first.combine(&mask, Operation::Union).unwrap_err().to_string();
        assert!(refusal.contains("the first has colours, and the second none"), "{refusal}");
    }
}

#[test]
fn a_graph_brings_its_colours_or_takes_the_current_one() {
    let mut rng = Rng::with_seed(2);
    for (k, round) in rounds(1).filter(|&(k, round)| round < 6 && k < 70) {
        let strands = STRANDS[(k + round) % 3];
        let own_strands = if strands == Strands::One { strands } else { STRANDS[rng.usize(..3)] };
        let [first, second] = two_inputs(&mut rng, k);
        let third = some_input(&mut rng, k, 0);
        let mut together = builder(k, strands, false);
        together.set_colour("c3").unwrap();
        together.add_graph(&plain(&first, k, own_strands)).unwrap();
        together.add_graph(&build(&second, k, own_strands, some_encoding(&mut rng))).unwrap();
        third.iter().for_each(|(_, letters)| together.add(letters).unwrap());
        let input = [recoloured(&first, "c3"), second, recoloured(&third, "c3")].concat();
        let expected = build(&input, k, strands, Encoding::Auto);
        assert!(bytes_of(&together.finish(Encoding::Auto).unwrap()) == bytes_of(&expected), "k = {k}");
    }
}

#[test]
fn tallies_carry_colours() {
    let mut rng = Rng::with_seed(3);
    for (k, round) in rounds(1).filter(|&(k, round)| round < 3 && k < 70) {
        let strands = STRANDS[(k + round) % 3];
        let min_count = rng.u32(1..3);
        let parts = rng.u32(1..5);
        let [first, second] = two_inputs(&mut rng, k);
        let third = some_input(&mut rng, k, 4);
        let new = || builder(k, strands, true);
        let mut whole = new();
        let mut workers = [new(), new(), new()];
        let coloured = build(&second, k, strands, Encoding::Auto);
        for builder in [&mut whole, &mut workers[0]] {
            add(builder, &first);
        }
        for builder in [&mut whole, &mut workers[1]] {
            builder.add_graph(&coloured).unwrap();
        }
        add(&mut whole, &recoloured(&third, "late"));
        third.iter().for_each(|(_, letters)| workers[2].add(letters).unwrap());
        let mut last = new();
        for part in 0..parts {
            let mut adder = new();
            adder.set_min_count(min_count).unwrap();
            for (index, worker) in workers.iter_mut().enumerate() {
                if index == 2 {
                    adder.set_colour("late").unwrap();
                }
                adder.add_tally(&worker.tally(part, parts).unwrap()).unwrap();
            }
            last.add_tally(&adder.tally(part, parts).unwrap()).unwrap();
        }
        whole.set_min_count(min_count).unwrap();
        let [ours, expected] = [last, whole].map(|mut builder| builder.finish(Encoding::Auto).unwrap());
        assert!(bytes_of(&ours) == bytes_of(&expected), "k = {k}, {strands:?}");
    }
}

#[test]
fn parts_that_differ_in_their_colours_are_refused() {
    let new = || builder(5, Strands::Canonical, false);
    let is_refused = |mut last: Builder| {
        last.finish(Encoding::Auto).unwrap_err().to_string().contains("do not fit together")
    };
    let letters = [b"GATTACAGGATCCTGTTATC", b"CCGTAAGCTTGACCAATGCA"];
    for names in [[&["a"][..], &["b"]], [&["a", "b"], &["c", "d"]]] {
        let mut last = new();
        for (part, names) in (0..).zip(names) {
            let input = names.iter().map(|&name| (name.into(), letters[0].to_vec())).collect();
            let mut worker = new();
            worker.add_graph(&build(&input, 5, Strands::Canonical, Encoding::Auto)).unwrap();
            last.add_tally(&worker.tally(part, 2).unwrap()).unwrap();
        }
        assert!(is_refused(last));
    }
    let mut last = new();
    for (input, part) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let mut worker = new();
        worker.add(letters[input]).unwrap();
        last.set_colour(["x", "y"][input ^ part as usize]).unwrap();
        last.add_tally(&worker.tally(part, 2).unwrap()).unwrap();
    }
    assert!(is_refused(last));
}

#[test]
fn an_altered_tally_with_a_right_checksum_does_no_harm() {
    let mut worker = builder(7, Strands::Canonical, false);
    let input =
        [("a", "GATTACAGGATCC"), ("b", "TTACAGGTTAACG")].map(|(name, letters)| (name.into(), letters.into()));
    worker.add_graph(&build(&input.to_vec(), 7, Strands::One, Encoding::Auto)).unwrap();
    let tally = worker.tally(0, 1).unwrap();
    let end = tally.len() - 8;
    let mut refused = 0;
    for (index, flip) in (0..end).flat_map(|index| [1, 2, 0x40, 0x80, 0xff].map(|flip| (index, flip))) {
        let mut altered = tally[..end].to_vec();
        altered[index] ^= flip;
        altered.extend(xxhash_rust::xxh3::xxh3_64(&altered).to_le_bytes());
        let mut last = builder(7, Strands::Canonical, false);
        last.set_threads(1).unwrap();
        match last.add_tally(&altered).and_then(|()| last.finish(Encoding::Auto)) {
            Ok(graph) => crate::exercise::graph(&graph),
            Err(Error::Corrupt(_) | Error::InvalidArgument(_)) => refused += 1,
            Err(error) => panic!("{error}"),
        }
    }
    assert!(refused > 50);
}
