//! `Graph::recode` against building in the other encoding.

use crate::{
    canonical::noisy_reads,
    exercise,
    files::{answers, forged},
    inputs::{ENCODINGS, build, bytes_of, text},
    kmer_model::{STRANDS, builder},
    samples,
};
use fastrand::Rng;
use wheeler::{Builder, Encoding, Error, Graph, Stored};

/// From each encoding to the next, and between each and FAST.
fn gives_what_building_gives(new: impl Fn(Encoding) -> Graph) {
    let fast = new(Encoding::Fast);
    let graphs = ENCODINGS.map(&new);
    let recoded = |graph: &Graph, encoding| bytes_of(&graph.recode(encoding).unwrap());
    for (index, (graph, encoding)) in graphs.iter().zip(ENCODINGS).enumerate() {
        let before = &graphs[index.saturating_sub(1)];
        assert!(recoded(before, encoding) == bytes_of(graph), "{graph:?} to {encoding:?}");
        assert!(recoded(&fast, encoding) == bytes_of(graph), "{graph:?} from FAST to {encoding:?}");
        assert!(recoded(graph, Encoding::Fast) == bytes_of(&fast), "{graph:?} from {encoding:?} to FAST");
    }
}

#[test]
fn every_kind_is_recoded_to_the_same_bytes() {
    let mut rng = Rng::with_seed(1);
    let reads = noisy_reads(&mut rng, 6000, 200);
    let genome = vec![text(&mut rng, b"ACGT", 30_000)];
    let words = Vec::from_iter((0..300).map(|len| text(&mut rng, b"abcdefg", len % 9)));
    for input in [&reads, &genome, &Vec::new()] {
        for (strands, keeps_counts) in STRANDS.into_iter().zip([true, false, true]) {
            gives_what_building_gives(|encoding| build(builder(21, strands, keeps_counts), input, encoding));
        }
    }
    for new in [Builder::trie, Builder::paths, Builder::cycles] {
        for input in [&words[1..9], &genome] {
            gives_what_building_gives(|encoding| build(new(), input, encoding));
        }
    }
    gives_what_building_gives(|encoding| build(Builder::trie(), &words, encoding));
    let labels = [70_000u32, 67, 65, 71, 300, 70_000];
    gives_what_building_gives(|encoding| {
        Graph::from_arrays(&[3, 2, 1, 0, 0, 0], &[0, 1, 1, 1, 1, 2], &labels, encoding).unwrap()
    });
}

#[test]
fn files_of_the_first_release_are_recoded() {
    let older = |(name, _): (String, Graph)| Some((samples::first_release(&name)?, name));
    let files = Vec::from_iter(samples::graphs().into_iter().filter_map(older));
    assert!(files.len() > 10);
    for (bytes, name) in files {
        let graph = Graph::deserialize(&bytes, true).unwrap();
        assert!(answers(&graph.recode(Encoding::Fast).unwrap()) == answers(&graph), "{name}");
    }
}

/// Recoding writes a new checksum, so it must not bless damage that the old one would have shown.
#[test]
fn damage_is_not_recoded() {
    let mut bytes = bytes_of(&samples::graphs()[5].1);
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    let unverified = Graph::deserialize(&bytes, false).unwrap();
    let error = unverified.recode(Encoding::Fast).unwrap_err();
    assert!(matches!(error, Error::Corrupt(_)) && error.to_string().contains("checksum"), "{error}");
}

#[test]
fn damage_under_a_right_checksum_does_no_harm() {
    let mut rng = Rng::with_seed(2);
    let (mut recoded, mut refused) = (0, 0);
    for (name, graph) in samples::graphs().into_iter().filter(|(_, graph)| graph.edge_count() < 1000) {
        let bytes = bytes_of(&graph);
        for (index, word) in bytes.as_chunks().0.iter().enumerate().skip(3) {
            let value = u64::from_le_bytes(*word) ^ 1 << rng.u32(..[8, 64][index % 2]);
            let Ok(opened) = Graph::deserialize(&forged(&bytes, index, value), true) else { continue };
            match opened.recode([Encoding::Auto, Encoding::Fast, Encoding::Dense][rng.usize(..3)]) {
                Ok(graph) => {
                    exercise::graph(&graph);
                    recoded += 1;
                }
                Err(error) => {
                    assert!(matches!(error, Error::Corrupt(_)), "{name}, word {index}: {error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(recoded > 0 && refused > 0);
}
