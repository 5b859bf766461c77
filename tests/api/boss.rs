//! BOSS tables, written out from their definition, against builds of the same k-mers.

use crate::{
    inputs::{build, bytes_of, text},
    kmer_model::{Kmers, Strands, builder, colex, kmers_of, rounds, sequences, some_encoding, spelt},
};
use fastrand::Rng;
use std::collections::BTreeSet;
use wheeler::{Encoding, Error, Graph};

/// The labels and `last` of some edges, each of k letters or `$`. One that ends with `$` leads nowhere.
fn table_of(edges: &Kmers, k: usize) -> (Vec<u8>, Vec<u8>) {
    let real_targets = edges.iter().filter(|edge| edge[k - 1] != b'$').map(|edge| edge[1..].to_vec());
    let vertices = colex(edges.iter().map(|edge| edge[..k - 1].to_vec()).chain(real_targets));
    let mut entered = BTreeSet::new();
    let (mut labels, mut last) = (Vec::new(), Vec::new());
    for vertex in vertices {
        let mut own = Vec::from_iter(
            b"$ACGT".iter().filter(|&&label| edges.contains(&[&vertex[..], &[label]].concat())),
        );
        if own.is_empty() {
            own.push(&b'$');
        }
        for &label in own {
            let is_first = entered.insert([&vertex[1..], &[label]].concat());
            labels.push(if is_first { label } else { label.to_ascii_lowercase() });
            last.push(0);
        }
        *last.last_mut().unwrap() = 1;
    }
    (labels, last)
}

/// Each fragment with padding before it and a `$` after it, as simple builders have it. Much of that is spare.
fn padded_edges(input: &[Vec<u8>], k: usize) -> Kmers {
    let capitals = Vec::from_iter(input.iter().map(|sequence| sequence.to_ascii_uppercase()));
    let fragments = capitals.iter().flat_map(|sequence| sequence.split(|&letter| letter == b'N'));
    let padded = fragments.map(|fragment| [&vec![b'$'; k - 1], fragment, b"$"].concat());
    padded.flat_map(|letters| Vec::from_iter(letters.windows(k).map(<[u8]>::to_vec))).collect()
}

#[test]
fn a_table_gives_the_bytes_of_a_build() {
    let mut rng = Rng::with_seed(1);
    let long = (21, vec![text(&mut rng, b"ACGT", 20_000)]);
    let cycles =
        [(3, vec![b"ACGTAC".to_vec()]), (5, vec![b"AAAAA".to_vec()]), (4, vec![b"AC".to_vec()]), (9, vec![])];
    let random = Vec::from_iter(rounds(1).map(|(k, _)| (k, sequences(&mut rng, k))));
    for (k, input) in random.into_iter().chain(cycles).chain([long]) {
        let encoding = some_encoding(&mut rng);
        let expected = bytes_of(&build(builder(k, Strands::One, false), &input, encoding));
        let kmers = kmers_of(&input, k, false, 1);
        let is_entered = |kmer: &&Vec<u8>| {
            b"ACGT".iter().any(|&first| kmers.contains(&[&[first], &kmer[..k - 1]].concat()))
        };
        let starts = Vec::from_iter(kmers.iter().filter(|kmer| !is_entered(kmer)).cloned());
        let needed = padded_edges(&starts, k).into_iter().filter(|edge| edge[k - 1] != b'$');
        for edges in [padded_edges(&input, k), needed.chain(kmers.iter().cloned()).collect()] {
            let (labels, last) = table_of(&edges, k);
            let graph = Graph::from_boss(&labels, &last, k as u32, encoding).unwrap();
            assert!(bytes_of(&graph) == expected, "k = {k}, {}", labels.escape_ascii());
        }
    }
}

/// Spells each vertex of a table by its first edges, and gives all edges. `None` if the capitals cannot be matched with them.
fn edges_of(labels: &[u8], last: &[u8], k: usize) -> Option<Kmers> {
    let origins =
        Vec::from_iter((0..labels.len()).map(|row| last[..row].iter().filter(|&&flag| flag == 1).count()));
    let mut firsts =
        Vec::from_iter(labels.iter().zip(&origins).filter(|(label, _)| label.is_ascii_uppercase()));
    firsts.sort();
    let roots = (origins.last()? + 1).checked_sub(firsts.len()).filter(|&roots| roots <= 1)?;
    let edge = |(label, &origin): (&u8, &usize)| {
        let mut vertex = origin;
        let mut letters = vec![label.to_ascii_uppercase()];
        for _ in 1..k {
            let (&letter, &before) = vertex.checked_sub(roots).map_or((&b'$', &0), |index| firsts[index]);
            letters.insert(0, letter);
            vertex = before;
        }
        letters
    };
    Some(labels.iter().zip(&origins).map(edge).collect())
}

/// A table is right if writing out the edges that it spells gives the same rows again.
#[test]
fn tables_are_checked_exactly() {
    let mut rng = Rng::with_seed(2);
    let mut verdicts = [0, 0];
    for _ in 0..4000 {
        let k = rng.usize(2..6);
        let len = rng.usize(1..12);
        let (mut labels, last) = table_of(&padded_edges(&[text(&mut rng, b"ACG", len)], k), k);
        // Only a vertex's one row changes, so that its labels stay in order.
        let row = rng.usize(..labels.len());
        if last[row] == 1 && (row == 0 || last[row - 1] == 1) {
            labels[row] = b"ACGacg$"[rng.usize(..7)];
        }
        let k = if rng.u32(..4) == 0 { rng.usize(2..6) } else { k };
        let edges =
            edges_of(&labels, &last, k).filter(|edges| table_of(edges, k) == (labels.clone(), last.clone()));
        verdicts[usize::from(edges.is_some())] += 1;
        match (Graph::from_boss(&labels, &last, k as u32, Encoding::Auto), edges) {
            (Ok(graph), Some(edges)) => {
                assert!(
                    Kmers::from_iter(spelt(&graph, k))
                        .iter()
                        .eq(edges.iter().filter(|edge| !edge.contains(&b'$')))
                )
            }
            (Err(Error::InvalidArgument(message)), None) => assert!(message.starts_with("row ")),
            (result, _) => panic!("k = {k}, {}, {last:?}: {result:?}", labels.escape_ascii()),
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}

#[test]
fn a_refusal_names_the_row_and_the_cause() {
    const LAST: &str = "1110111011111";
    let cases = [
        ("TCCGTgGATaN$C", LAST, 4, "row 10 of the BOSS table has the label 'N', which is none of"),
        ("TCCGGgGATaA$C", LAST, 4, "row 4 of the BOSS table has the label 'G', which its vertex has already"),
        ("tCCGTgGATaA$C", LAST, 4, "row 0 of the BOSS table has the label 't', but no earlier row"),
        ("TCCGTGgATaA$C", LAST, 4, "row 5 of the BOSS table has the label 'G', which must be in lower case"),
        (
            "TCCGTgGATaA$C",
            LAST,
            5,
            "row 5 of the BOSS table has the label 'g', which must be a capital: at k = 5",
        ),
        ("TCCGTgGATaA$$", LAST, 4, "row 12 of the BOSS table starts vertex 10, which no edge enters"),
        ("TCCGTGGATAA$C", LAST, 4, "row 8 of the BOSS table leads past the last vertex"),
        ("TCCGTgGATaA$C", "1110111011110", 4, "row 12 of the BOSS table is the last of all"),
        ("TCCGTgGATaA$C", "1120111011111", 4, "row 2 of the BOSS table has 2 in last"),
        ("TCCGTgGATaA$C", "11", 4, "13 labels, but 2 entries"),
        ("TCCGTgGATaA$C", LAST, 1, "k is 1"),
    ];
    for (labels, last, k, words) in cases {
        let last = Vec::from_iter(last.bytes().map(|digit| digit - b'0'));
        let error = Graph::from_boss(labels.as_bytes(), &last, k, Encoding::Auto).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
