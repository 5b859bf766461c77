//! Every truncation and every byte flip of small files. Debug builds also trap any overflow.

use crate::{exercise, inputs::bytes_of, samples};
use wheeler::{Builder, ColourSelection, Encoding, Error, Graph, JobOptions, Stored, Sums};

fn survives<T: Stored>(name: &str, stored: &T, ask: fn(&T)) {
    let current = bytes_of(stored);
    if let Some(older) = samples::first_release(name).filter(|bytes| *bytes != current) {
        // Each opening of a retired layout encodes it again, so every flip would take a minute.
        bytes_survive(name, older, 13, ask);
    }
    // The sample with colours is the slowest to ask. Each of its bytes still gets a flip.
    bytes_survive(name, current, if name == "graph-colours" { 2 } else { 1 }, ask);
}

/// Tries every truncation, and every `stride`th flip.
fn bytes_survive<T: Stored>(name: &str, mut bytes: Vec<u8>, stride: usize, ask: impl Fn(&T)) {
    for len in 0..bytes.len() {
        let Err(Error::Corrupt(message)) = T::deserialize(&bytes[..len], false) else {
            panic!("{name} cut at {len}")
        };
        assert!(message.contains(if len == 0 { "empty" } else { "truncated" }), "{message}");
    }
    let flips = (0..bytes.len()).flat_map(|index| [0x01, 0x80, 0xff].map(|flip| (index, flip)));
    for (index, flip) in flips.step_by(stride) {
        bytes[index] ^= flip;
        let verified = T::deserialize(&bytes, true);
        assert!(matches!(verified, Err(Error::Corrupt(_) | Error::NewerFormat(_))), "{name}, byte {index}");
        match T::deserialize(&bytes, false) {
            Ok(opened) => ask(&opened),
            Err(error) => assert!(matches!(error, Error::Corrupt(_) | Error::NewerFormat(_)), "{error}"),
        }
        bytes[index] ^= flip;
    }
}

#[test]
fn damaged_sequences_do_no_harm() {
    samples::sums().iter().for_each(|(name, sums)| survives::<Sums>(name, sums, exercise::sums));
}

/// Flips seldom make a count enormous, or spoil a table and the pointers into it together.
#[test]
fn overwritten_words_of_sequences_do_no_harm() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (name, sums) in samples::sums() {
        for bytes in samples::first_release(&name).into_iter().chain([bytes_of(&sums)]) {
            let words = bytes.len() / 8;
            for start in 0..words {
                let mut bytes = bytes.clone();
                let end = words.min(start + [1, 1, 4, 32][rng.usize(..4)]);
                for word in &mut bytes.as_chunks_mut().0[start..end] {
                    *word = [0, u64::MAX, 1 << rng.u32(..64), rng.u64(..)][rng.usize(..4)].to_le_bytes();
                }
                match Sums::deserialize(&bytes, false) {
                    Ok(opened) => exercise::sums(&opened),
                    Err(error) => {
                        assert!(matches!(error, Error::Corrupt(_) | Error::NewerFormat(_)), "{name}: {error}")
                    }
                }
            }
        }
    }
}

#[test]
fn damaged_indexes_do_no_harm() {
    samples::graphs().iter().for_each(|(name, graph)| survives::<Graph>(name, graph, exercise::graph));
}

/// A builder takes a graph's word for which of its unitigs follow others.
#[test]
fn a_damaged_graph_does_a_builder_no_harm() {
    for (name, k, stride) in [("graph-canonical", 6, 5), ("graph-colours", 9, 23)] {
        builder_survives(name, k, stride);
    }
}

fn builder_survives(name: &str, k: u32, stride: usize) {
    let (_, sample) = samples::graphs().into_iter().find(|(own, _)| own == name).unwrap();
    bytes_survive::<Graph>(name, bytes_of(&sample), stride, |graph| {
        let mut builder = Builder::canonical(k).unwrap();
        builder.set_threads(1).unwrap();
        match builder.add_graph(graph).and_then(|()| builder.finish(Encoding::Auto)) {
            Ok(built) => assert_eq!(built.recode(Encoding::Fast).unwrap().kmer_count(), built.kmer_count()),
            Err(error) => assert!(
                matches!(error, Error::Corrupt(_) | Error::InvalidArgument(_) | Error::OutOfRange(_)),
                "{error}"
            ),
        }
    });
}

/// Flips of one byte seldom leave a count at exactly 0.
#[test]
fn a_zero_in_any_word_of_a_de_bruijn_graph_does_no_harm() {
    let (_, sample) = samples::graphs().into_iter().find(|(name, _)| name == "graph-colours").unwrap();
    let whole = bytes_of(&sample);
    let mut without_kmers = 0;
    for word in 0..whole.len() / 8 {
        let mut bytes = whole.clone();
        bytes.as_chunks_mut().0[word] = [0; 8];
        if let Ok(graph) = Graph::deserialize(&bytes, false) {
            exercise::graph(&graph);
            without_kmers += u32::from(graph.kmer_count() == 0);
        }
    }
    assert!(without_kmers > 0);
}

/// The rest of this sample is as in the others.
#[test]
fn damaged_chains_do_no_harm() {
    const CHAINS: u64 = 18;
    let sample = samples::chained();
    let letters = sample.unitigs().unwrap().next_unitig().unwrap().unwrap().sequence.to_vec();
    let whole = bytes_of(&sample);
    let words = Vec::from_iter(whole.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
    let entry = words[6..].chunks(3).find(|entry| entry[0] == CHAINS).unwrap();
    let mut opened = 0;
    for index in entry[1] as usize..(entry[1] + entry[2]) as usize {
        let mut bytes = whole.clone();
        bytes[index] ^= [0x01, 0x80, 0xff][index % 3];
        match Graph::deserialize(&bytes, false) {
            Ok(graph) => {
                exercise::colours(&graph, &letters);
                let _ = graph.compare_colours(&mut [0; 100 * 100], JobOptions::default().threads(1));
                if index % 16 == 0 {
                    let _ = graph
                        .select(ColourSelection::default().all_of(&[7]), JobOptions::default().threads(1));
                }
                opened += 1;
            }
            Err(error) => assert!(matches!(error, Error::Corrupt(_)), "{error}"),
        }
    }
    assert!(opened > 100);
}

/// Extracting would pass through them all. No flip of one byte makes their number enormous.
#[test]
fn a_text_with_endless_anchors_is_refused() {
    const CONTENTS: u64 = (1 << 32) + 9;
    let mut builder = Builder::text(wheeler::Strands::One).unwrap();
    builder.add(&b"GATTACA".repeat(100)).unwrap();
    let whole = bytes_of(&builder.finish(Encoding::Auto).unwrap());
    let words = Vec::from_iter(whole.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
    let entry = words[6..].chunks(3).find(|entry| entry[0] == CONTENTS).unwrap();
    let section = entry[1] as usize / 8..(entry[1] + entry[2]) as usize / 8;
    let mut refused = 0;
    // The number is the last entry of a packed array, whose width comes before it.
    for width in section.clone() {
        for entries in (width + 1..section.end).take(10) {
            let mut changed = words.clone();
            changed[width] = 20;
            changed[entries] = u64::MAX;
            let bytes = Vec::from_iter(changed.iter().flat_map(|word| word.to_le_bytes()));
            let error = Graph::deserialize(&bytes, false).err();
            refused += u32::from(error.is_some_and(|error| error.to_string().contains("anchors do not fit")));
        }
    }
    assert!(refused > 0);
}
