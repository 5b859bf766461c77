//! First letters and places in unitigs, against plain maps of k-mers.

use crate::{
    canonical::noisy_reads,
    inputs::{batch, build, bytes_of, reverse_complement, text},
    kmer_model::{STRANDS, Strands, builder, rounds, sequences, some_encoding, some_of, spelt, with_errors},
};
use fastrand::Rng;
use std::collections::HashMap;
use wheeler::{ABSENT, Annotations, Encoding, Error, Graph, JobOptions, Operation, Stored};

fn both() -> Annotations {
    Annotations::FIRST_LETTERS | Annotations::UNITIGS
}

/// Each oriented id that the graph accepts, with its letters.
fn readings(graph: &Graph, k: usize) -> Vec<(u64, Vec<u8>)> {
    let forms = |(id, kmer): (u64, Vec<u8>)| [(2 * id + 1, reverse_complement(&kmer)), (2 * id, kmer)];
    let all = (0..).zip(spelt(graph, k)).flat_map(forms);
    all.filter(|(oriented, _)| graph.is_canonical() || oriented % 2 == 0).collect()
}

fn check_neighbours(rng: &mut Rng, graph: &Graph, k: usize) {
    let mut readings = readings(graph, k);
    // The even id of a palindrome comes later, and stays.
    let ids = HashMap::<_, _>::from_iter(readings.iter().map(|(oriented, kmer)| (kmer.clone(), *oriented)));
    rng.shuffle(&mut readings);
    readings.truncate(1500);
    let mut expected = [vec![ABSENT; 4], vec![ABSENT; 4]];
    for (oriented, kmer) in &readings {
        let after = b"ACGT".map(|letter| ids.get(&[&kmer[1..], &[letter]].concat()).copied());
        let before = b"ACGT".map(|letter| ids.get(&[&[letter], &kmer[..k - 1]].concat()).copied());
        assert_eq!(graph.oriented_successors(*oriented).unwrap(), after);
        assert_eq!(graph.oriented_predecessors(*oriented).unwrap(), before);
        expected[0].extend(after.map(|id| id.unwrap_or(ABSENT)));
        expected[1].extend(before.map(|id| id.unwrap_or(ABSENT)));
    }
    let oriented = Vec::from_iter([ABSENT].into_iter().chain(readings.iter().map(|reading| reading.0)));
    let mut found = [vec![0; 4 * oriented.len()], vec![0; 4 * oriented.len()]];
    graph.oriented_successors_batch(&oriented, &mut found[0]).unwrap();
    graph.oriented_predecessors_batch(&oriented, &mut found[1]).unwrap();
    assert!(found == expected, "k = {k}");
}

/// `reads` give lists in which neighbours follow each other.
fn check_places(rng: &mut Rng, graph: &Graph, k: usize, reads: &[Vec<u8>]) {
    let mut places = HashMap::new();
    let mut count = 0;
    for (number, unitig) in (0..).zip(graph.unitigs().unwrap()) {
        let letters = unitig.unwrap().sequence;
        assert_eq!(graph.unitig_len(number).unwrap(), letters.len() as u64);
        for (offset, kmer) in (0..).zip(letters.windows(k)) {
            places.entry(reverse_complement(kmer)).or_insert((2 * number + 1, offset));
            places.insert(kmer.to_vec(), (2 * number, offset));
        }
        count += 1;
    }
    assert!(graph.unitig_count() == count && matches!(graph.unitig_len(count), Err(Error::OutOfRange(_))));

    let readings = HashMap::<_, _>::from_iter(readings(graph, k));
    let (letters, offsets) = batch(reads);
    let mut along = vec![0; reads.iter().map(|read| read.windows(k).len()).sum()];
    graph.lookup_oriented(&letters, &offsets, &mut along).unwrap();
    let mut shuffled = Vec::from_iter(readings.keys().copied());
    shuffled.sort_unstable();
    rng.shuffle(&mut shuffled);
    for oriented in [along, shuffled] {
        let (mut unitigs, mut offsets) = (vec![0; oriented.len()], vec![0; oriented.len()]);
        graph.kmer_unitigs(&oriented, &mut unitigs, &mut offsets).unwrap();
        let expected =
            oriented.iter().map(|id| readings.get(id).map_or((ABSENT, ABSENT), |kmer| places[kmer]));
        assert!(unitigs.into_iter().zip(offsets).eq(expected), "k = {k}");
    }
}

fn check(rng: &mut Rng, input: &[Vec<u8>], k: usize, strands: Strands, encoding: Encoding) {
    let bare = build(builder(k, strands, rng.bool()), input, encoding);
    let graph = bare.annotate(both()).unwrap();
    let reads =
        Vec::from_iter(input.iter().flat_map(|read| [with_errors(rng, read, 200), reverse_complement(read)]));
    check_places(rng, &graph, k, &reads);
    check_neighbours(rng, &graph, k);
    check_neighbours(rng, &bare, k);
    // However it came by them, a graph with the same annotations has the same bytes.
    let one_by_one = bare.annotate(Annotations::FIRST_LETTERS).unwrap().annotate(both()).unwrap();
    let recoded =
        bare.recode(some_encoding(rng)).unwrap().annotate(both()).unwrap().recode(encoding).unwrap();
    assert!(bytes_of(&one_by_one) == bytes_of(&graph) && bytes_of(&recoded) == bytes_of(&graph));
    assert!(bytes_of(&graph.annotate(Annotations::NONE).unwrap()) == bytes_of(&bare));
}

#[test]
fn agree_with_maps_of_kmers() {
    let mut rng = Rng::with_seed(1);
    for (k, _) in rounds(1).filter(|&(k, round)| round < 8 && k < 200) {
        let (input, encoding) = (sequences(&mut rng, k), some_encoding(&mut rng));
        STRANDS.into_iter().for_each(|strands| check(&mut rng, &input, k, strands, encoding));
    }
    STRANDS.into_iter().for_each(|strands| check(&mut rng, &[], 5, strands, Encoding::Auto));
}

/// Long unitigs and cycles, paths that change strands, and enough padding for a plain bitvector.
#[test]
fn agree_on_reads() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    let mut input = noisy_reads(&mut rng, 2000, 100);
    input.push(text(&mut rng, b"ACGT", 300).repeat(2));
    input.extend((0..200).map(|_| text(&mut rng, b"ACGT", 30)));
    for (k, encoding) in [(21, Encoding::Auto), (20, Encoding::Fast)] {
        check(&mut rng, &input, k, Strands::Canonical, encoding);
    }
}

#[test]
fn are_saved_and_made_anew() {
    let mut rng = Rng::with_seed(3);
    let [one, other] = [(); 2].map(|()| {
        let mut builder = builder(9, Strands::Canonical, true);
        builder.set_colour(rng.u8(..).to_string()).unwrap();
        build(builder, &noisy_reads(&mut rng, 500, 20), Encoding::Auto)
    });
    let placed = one.annotate(Annotations::UNITIGS).unwrap();
    let lettered = other.annotate(Annotations::FIRST_LETTERS).unwrap();
    let loaded = Graph::deserialize(&bytes_of(&placed), true).unwrap();
    assert!(
        loaded.annotations() == Annotations::UNITIGS && loaded.has_counts() && loaded.colour_count() == 1
    );
    check_places(&mut rng, &loaded, 9, &[]);

    let same = |made: Graph, bare: Graph, annotations| {
        assert!(bytes_of(&made) == bytes_of(&bare.annotate(annotations).unwrap()))
    };
    let (keep, _) = some_of(&mut rng, &one, 9, Strands::Canonical, 20);
    same(placed.subset(&keep).unwrap(), one.subset(&keep).unwrap(), Annotations::UNITIGS);
    for (operation, annotations) in
        [(Operation::Union, both()), (Operation::Difference, Annotations::UNITIGS)]
    {
        same(
            placed.combine(&lettered, operation).unwrap(),
            one.combine(&other, operation).unwrap(),
            annotations,
        );
    }
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_memory() {
    let genome = text(&mut Rng::with_seed(4), b"ACGT", 150_000);
    let graph = build(builder(9, Strands::Canonical, false), &[genome], Encoding::Auto);
    let [one, other] = [JobOptions::default().threads(3), JobOptions::default().memory_limit(1 << 20)]
        .map(|options| bytes_of(&graph.annotate_with(both(), options).unwrap()));
    assert!(one == other);
    let cancelled = graph.annotate_with(both(), JobOptions::default().progress(|_, _, _| false));
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}

#[test]
fn refusals_name_the_cause() {
    let bare = build(builder(5, Strands::One, false), &["GATTACA"], Encoding::Auto);
    let graph = bare.annotate(both()).unwrap();
    let mut damaged = bytes_of(&bare);
    damaged[16] ^= 1;
    let place = |graph: &Graph, oriented| graph.kmer_unitigs(&[0, oriented], &mut [0; 2], &mut [0; 2]).err();
    let cases = [
        (place(&bare, 0), "annotated with its unitigs"),
        (bare.unitig_len(0).err(), "annotated with its unitigs"),
        (place(&graph, 6), "oriented[1] is 6, but the graph has 3 k-mers"),
        (place(&graph, 1), "oriented[1] is 1, a reverse complement"),
        (graph.kmer_unitigs(&[0], &mut [0], &mut []).err(), "room for 1 unitigs and 0 offsets"),
        (graph.oriented_successors_batch(&[0], &mut [0; 5]).err(), "there is room for 5"),
        (graph.oriented_predecessors_batch(&[7], &mut [0; 4]).err(), "oriented[0] is 7"),
        (Annotations::try_from(6).err(), "unknown bits 0x4"),
        (
            build(wheeler::Builder::trie(), &["a"], Encoding::Auto).annotate(Annotations::NONE).err(),
            "needs a de Bruijn graph",
        ),
        (Graph::deserialize(&damaged, false).unwrap().annotate(both()).err(), "checksum"),
    ];
    for (error, words) in cases {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(words)), "{words}: {error:?}");
    }
}
