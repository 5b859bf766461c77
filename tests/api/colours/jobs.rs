//! Comparing, selecting and renaming colours, the presence matrix, and masking.

use super::model::{Model, build, some_input};
use crate::{
    inputs::{batch, bytes_of, text},
    kmer_model::{STRANDS, Strands, rounds, some_encoding, with_errors},
};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wheeler::{Annotations, ColourSelection, Encoding, Graph, JobOptions, UnitigFormat, UnitigOptions};

fn job(rng: &mut Rng) -> JobOptions {
    JobOptions::default().threads(rng.usize(1..4))
}

pub fn check_tables(rng: &mut Rng, graph: &Graph, model: &Model) {
    let colours = model.names.len();
    let mut kmers_by_set = BTreeMap::<_, u64>::new();
    // A canonical graph counts a k-mer and its reverse complement as one.
    for kmer in crate::kmer_model::spelt(graph, model.k) {
        *kmers_by_set.entry(Vec::from_iter(model.sets[&kmer].iter().copied())).or_default() += 1;
    }
    let counts = graph.colour_set_kmer_counts(job(rng)).unwrap();
    assert!(
        BTreeMap::from_iter((0..).zip(counts).map(|(set, count)| (graph.colour_set(set).unwrap(), count)))
            == kmers_by_set
    );
    let mut expected = vec![0; colours * colours];
    for (set, count) in &kmers_by_set {
        for &one in set {
            set.iter().for_each(|&other| expected[one as usize * colours + other as usize] += count);
        }
    }
    let mut shared = vec![7; colours * colours];
    graph.compare_colours(&mut shared, job(rng)).unwrap();
    assert!(shared == expected);
    let mut distances = vec![f64::NAN; colours * colours];
    graph.colour_distances(&mut distances, job(rng)).unwrap();
    for (index, distance) in distances.into_iter().enumerate() {
        let [one, other] = [index / colours, index % colours];
        let in_either = expected[one * (colours + 1)] + expected[other * (colours + 1)] - expected[index];
        let jaccard = expected[index] as f64 / in_either.max(1) as f64;
        let mash = (-(2.0 * jaccard / (1.0 + jaccard)).ln() / model.k as f64).min(1.0);
        assert!((distance - if one == other { 0.0 } else { mash }).abs() < 1e-12, "{one} and {other}");
    }
}

/// The result must be byte for byte a build of the same k-mers.
pub fn check_selection(rng: &mut Rng, graph: &Graph, model: &Model, encoding: Encoding) {
    let mut colours = Vec::from_iter(0..model.names.len() as u32);
    rng.shuffle(&mut colours);
    let (wanted, others) = colours.split_at(rng.usize(..3).min(colours.len()));
    let unwanted = &others[..rng.usize(..2).min(others.len())];
    let min = rng.u32(..=colours.len() as u32) * rng.u32(..2);
    let max = rng.u32(min..=colours.len() as u32) * rng.u32(..2);
    let mut expected = model.clone();
    expected.retain(|kmer, _| {
        let set = &model.sets[kmer];
        let size = set.len() as u32;
        wanted.iter().all(|colour| set.contains(colour))
            && !unwanted.iter().any(|colour| set.contains(colour))
            && size >= min
            && (max == 0 || size <= max)
    });
    let twice = wanted.repeat(2);
    let selection =
        ColourSelection::default().all_of(&twice).none_of(unwanted).min_colours(min).max_colours(max);
    let selected = graph.select(selection, job(rng)).unwrap();
    assert!(
        bytes_of(&selected) == bytes_of(&expected.graph(rng, graph.has_counts(), encoding)),
        "{selection:?}"
    );
}

#[test]
fn tables_and_selections_are_those_of_plain_sets() {
    let mut rng = Rng::with_seed(21);
    for (k, round) in rounds(1) {
        let model = Model::of(&some_input(&mut rng, k, 0), k, STRANDS[round % 3]);
        let encoding = some_encoding(&mut rng);
        let graph = model.graph(&mut rng, round % 2 == 0, encoding);
        check_tables(&mut rng, &graph, &model);
        check_selection(&mut rng, &graph, &model, encoding);
    }
}

#[test]
fn recolouring_gives_the_build_of_the_renamed_input() {
    let mut rng = Rng::with_seed(22);
    for (k, round) in rounds(1) {
        let strands = STRANDS[round % 3];
        let input = some_input(&mut rng, k, 0);
        let annotations = if rng.bool() { Annotations::UNITIGS } else { Annotations::NONE };
        let graph = build(&input, k, strands, Encoding::Auto).annotate(annotations).unwrap();
        let only_renames = rng.u32(..3) == 0;
        let new_name = |colour| match only_renames {
            true => Some(format!("new {colour}")),
            false => (colour == 0 || rng.u32(..3) > 0).then(|| format!("new {}", rng.u32(..3))),
        };
        let names = Vec::from_iter((0..graph.colour_count()).map(new_name));
        let mut renamed = Vec::from_iter(names.iter().flatten().map(|name| (name.clone(), Vec::new())));
        for (old, letters) in &input {
            let new = names[graph.colours_named(&[old]).unwrap()[0] as usize].clone();
            renamed.extend(new.map(|new| (new, letters.clone())));
        }
        let expected = build(&renamed, k, strands, Encoding::Auto).annotate(annotations).unwrap();
        assert!(
            bytes_of(&graph.recolour(&names, job(&mut rng)).unwrap()) == bytes_of(&expected),
            "k = {k}, {names:?}"
        );
    }
}

#[test]
fn the_presence_matrix_has_each_kmer_with_its_colours() {
    let mut rng = Rng::with_seed(23);
    for (k, _) in rounds(1) {
        let input = some_input(&mut rng, k, 0);
        let model = Model::of(&input, k, Strands::One);
        let graph = build(&input, k, Strands::One, Encoding::Auto);
        let mut table = Vec::new();
        assert!(graph.unitigs().unwrap().write(UnitigFormat::Rtab, &mut table).is_err());
        graph
            .unitigs_with(UnitigOptions::default().colours(true))
            .unwrap()
            .write(UnitigFormat::Rtab, &mut table)
            .unwrap();
        let table = String::from_utf8(table).unwrap();
        let mut lines = table.lines().map(|line| Vec::from_iter(line.split('\t')));
        assert_eq!(lines.next().unwrap()[1..], model.names);
        let mut sets = BTreeMap::new();
        for fields in lines {
            assert!(
                fields.len() == model.names.len() + 1
                    && fields[1..].iter().all(|field| ["0", "1"].contains(field))
            );
            let set = BTreeSet::from_iter(
                (0..).zip(&fields[1..]).filter(|(_, field)| **field == "1").map(|(colour, _)| colour),
            );
            assert!(
                fields[0].as_bytes().windows(k).all(|kmer| sets.insert(kmer.to_vec(), set.clone()).is_none())
            );
        }
        assert!(sets == model.sets);
    }
}

#[test]
fn an_unknown_name_is_shown_with_the_nearest() {
    let names = ["genomes/K-12.fa.gz", "genomes/O157.fa.gz", "K1", "Shigella", "E.coli", "genomes/COL.fa.gz"];
    let graph =
        build(&names.map(|name| (name.to_owned(), Vec::new())).into(), 5, Strands::One, Encoding::Auto);
    assert_eq!(graph.colours_named(&["K1", names[0], "K1"]).unwrap(), [2, 0, 2]);
    for (name, nearest) in [("k-12", 0), ("genomes/0157.fa.gz", 1), ("K2", 2), ("shigela", 3), ("COL", 5)] {
        let message = graph.colours_named(&["K1", name]).unwrap_err().to_string();
        assert_eq!(message, format!("there is no colour '{name}'; the nearest is '{}'", names[nearest]));
    }
}

#[test]
fn masking_covers_just_the_present_kmers() {
    let mut rng = Rng::with_seed(24);
    for (k, strands) in [(8, Strands::Canonical), (31, Strands::One), (255, Strands::Both)] {
        let genome = text(&mut rng, b"ACGT", 3000);
        let input = vec![("genome".to_owned(), genome.clone())];
        let model = Model::of(&input, k, strands);
        // The long ones cross the places where the look-ups are cut.
        let mut reads =
            vec![genome.repeat(25), with_errors(&mut rng, &genome.repeat(25), 2 * k as u32), Vec::new()];
        for _ in 0..300 {
            let piece = &genome[rng.usize(..2600)..][..rng.usize(..400)];
            reads.push(with_errors(&mut rng, piece, 2 * k as u32));
        }
        rng.shuffle(&mut reads);
        let mut expected = reads.clone();
        // The first is left out, so that the offsets do not start at 0.
        for (read, masked) in reads.iter().zip(&mut expected).skip(1) {
            for (start, _) in read
                .to_ascii_uppercase()
                .windows(k)
                .enumerate()
                .filter(|(_, kmer)| model.sets.contains_key(*kmer))
            {
                masked[start..start + k].fill(b'N');
            }
        }
        let (mut letters, offsets) = batch(&reads);
        let changed = letters.iter().zip(expected.concat()).filter(|&(&old, new)| old != new).count();
        let masked =
            build(&input, k, strands, Encoding::Auto).mask_sequences(&mut letters, &offsets[1..]).unwrap();
        assert!(letters == expected.concat() && masked == changed as u64, "k = {k}");
    }
}
