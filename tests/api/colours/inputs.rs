//! Colours from the names of records, and what is refused.

use super::model::build;
use crate::{
    inputs::{self, bytes_of},
    kmer_model::{Strands, builder},
};
use wheeler::{Builder, Encoding, Error, Graph, UnitigOptions};

fn of_file(text: &str, takes_paths: bool) -> Graph {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut builder = builder(4, Strands::One, false);
    builder.set_record_colours(true).unwrap();
    builder.set_gfa_paths(takes_paths).unwrap();
    builder.add_file(&file).unwrap();
    builder.finish(Encoding::Auto).unwrap()
}

fn of_pairs(pairs: &[(&str, &str)]) -> Graph {
    let input = pairs.iter().map(|&(name, letters)| (name.into(), letters.into())).collect();
    build(&input, 4, Strands::One, Encoding::Auto)
}

#[test]
fn records_and_paths_name_their_colours() {
    let expected = bytes_of(&of_pairs(&[("a", "GATTACA"), ("empty", ""), ("b", "TTACAGG"), ("a", "CCCCC")]));
    for text in [
        ">a first\nGATT\nACA\n>empty\n> b\tsecond\r\nTTACAGG\n>a\nCCCCC",
        "@a x\nGATTACA\n+\nIIIIIII\n@empty\n\n+\n\n@b\nTTACAGG\n+b\nIIIIIII\n>a\nCCCCC\n",
        "H\tVN:Z:1.0\nS\ta\tGATTACA\nS\tempty\t*\nS\tb\tTTACAGG\tLN:i:7\n>a\nCCCCC\n",
    ] {
        assert!(bytes_of(&of_file(text, false)) == expected, "{text}");
    }
    let gfa = "S\t1\tGATT\nS\t2\tACA\nP\tref\t1+,2+\t*\nW\tHG\t2\tchr1\t0\t7\t>2>1\n";
    assert!(
        bytes_of(&of_file(gfa, true)) == bytes_of(&of_pairs(&[("ref", "GATTACA"), ("HG#2#chr1", "ACAGATT")]))
    );
}

fn refusal<T: std::fmt::Debug>(result: wheeler::Result<T>, words: &str) {
    let error = result.unwrap_err();
    assert!(matches!(error, Error::InvalidArgument(_) | Error::OutOfRange(_)), "{error:?}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn all_input_has_colours_or_none_has_and_a_refusal_changes_nothing() {
    let coloured = of_pairs(&[("a", "GATTACA")]);
    let plain = inputs::build(builder(4, Strands::One, false), &["TTACAGG"], Encoding::Auto);
    let tally_of = |graph: &Graph| {
        let mut worker = builder(4, Strands::One, false);
        worker.add_graph(graph).unwrap();
        worker.tally(0, 1).unwrap()
    };
    let mut without = builder(4, Strands::One, false);
    without.add(b"TTACAGG").unwrap();
    refusal(without.set_colour("a"), "the first colour must be set before");
    refusal(without.add_graph(&coloured), "cannot take a graph with colours");
    refusal(without.add_tally(&tally_of(&coloured)), "cannot take a tally with colours");
    assert!(bytes_of(&without.finish(Encoding::Auto).unwrap()) == bytes_of(&plain));

    let mut with = builder(4, Strands::One, false);
    with.add_graph(&coloured).unwrap();
    refusal(with.add(b"TTACAGG"), "a colour must be set before a sequence");
    refusal(with.add_weighted(b"TTACAGG", 2), "a colour must be set before a sequence");
    refusal(with.add_graph(&plain), "a colour must be set before a graph");
    refusal(with.add_tally(&tally_of(&plain)), "a colour must be set before a tally");
    refusal(with.set_colour("a\0b"), "byte 1 of the colour's name is NUL");
    assert!(bytes_of(&with.finish(Encoding::Auto).unwrap()) == bytes_of(&coloured));

    refusal(Builder::trie().set_colour("a"), "only a de Bruijn builder has colours");
    refusal(Builder::paths().set_record_colours(true), "only a de Bruijn builder has colours");
    refusal(plain.kmer_colours(0), "has no colours");
    refusal(plain.colour_matcher(), "has no colours");
    refusal(plain.unitigs_with(UnitigOptions::default().colours(true)), "has no colours");
    refusal(coloured.kmer_colours(4), "no k-mer 4 among 4");
    refusal(coloured.colour_name(1), "no colour 1 among 1");
    refusal(coloured.colour_set(1), "no colour set 1 among 1");
    refusal(coloured.kmer_colour_sets(&[0, 9], &mut [0; 2]), "ids[1] is 9");
    for fraction in [-0.1, 1.5, f64::NAN] {
        refusal(coloured.colour_matcher().unwrap().run(b"GATT", &[0, 4], fraction), "must be from 0 to 1");
    }
}

#[test]
fn colours_without_kmers_are_kept() {
    let graph = of_pairs(&[("short", "GAT"), ("", "NNNNN")]);
    assert_eq!((graph.kmer_count(), graph.colour_count(), graph.colour_set_count()), (0, 2, 0));
    assert_eq!(graph.colour_name(1).unwrap(), b"");
    assert_eq!(graph.colour_matcher().unwrap().run(b"GATTACA", &[0, 7], 0.0).unwrap().starts, [0, 0]);
    assert_eq!(graph.subset(&[]).unwrap().colour_count(), 2);
}

#[test]
#[ignore = "large"]
fn the_last_colour_works_and_one_more_is_refused() {
    const MAX: u32 = 1 << 24;
    let own =
        |colour: u32| Vec::from_iter((0..14).map(|digit| b"ACGT"[(colour >> (2 * digit)) as usize % 4]));
    let mut builder = builder(13, Strands::One, false);
    for colour in 0..MAX {
        builder.set_colour(colour.to_string()).unwrap();
        builder.add(&own(colour)).unwrap();
        builder.add(b"TTTTTTTTTTTTT").unwrap();
    }
    let Err(Error::Unsupported(message)) = builder.set_colour("more") else { panic!() };
    assert!(message.contains("at most 16777216 colours"), "{message}");
    builder.set_colour("7").unwrap();
    let graph = builder.finish(Encoding::Auto).unwrap();
    let mut matcher = graph.colour_matcher().unwrap();
    for colour in [1, 4095, 4096, 1_000_000, MAX - 1] {
        assert_eq!(matcher.run(&own(colour), &[0, 14], 1.0).unwrap().colours, [colour]);
    }
    assert!(matcher.run(b"TTTTTTTTTTTTT", &[0, 13], 1.0).unwrap().colours.iter().copied().eq(0..MAX));
    let last = wheeler::ColourSelection::default().all_of(&[MAX - 1]).max_colours(MAX - 1);
    let selected = graph.select(last, wheeler::JobOptions::default()).unwrap();
    let kmers = Vec::from_iter(selected.kmers().unwrap().map(|kmer| kmer.to_string()));
    assert_eq!(kmers, ["TTTTTTTTTTTAA", "TTTTTTTTTTTTA"]);
}
