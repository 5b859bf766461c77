//! Small indexes of every encoding and kind. `tests/saved` holds them as releases wrote
//! them, so these inputs must never change.

use crate::inputs::{ENCODINGS, build};
use wheeler::{Annotations, Builder, DEFAULT_BUDGET, Encoding, Graph, Input, Letters, Strands, Sums};

/// Numbers that depend on no crate's generator.
fn scrambled() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1u64), |x| Some(x.wrapping_mul(6364136223846793005).wrapping_add(1)))
        .map(|x| x >> 40)
}

/// Names and values. Leading zeros, zeros and outliers, and then positive values only.
pub fn sequences() -> Vec<(String, Encoding, Vec<u32>)> {
    let uneven = scrambled().take(1100).map(|x| [0, 2, 3, 40].get(x as usize % 50).copied().unwrap_or(1));
    let inputs = [
        ("uneven", Vec::from_iter([0; 3].into_iter().chain(uneven))),
        ("positive", scrambled().take(300).map(|x| x as u32 % 3 + 1).collect()),
    ];
    let each = |(name, values): (&str, Vec<u32>)| {
        Vec::from_iter(
            ENCODINGS[1..].iter().map(|&e| (format!("sums-{name}-{e:?}").to_lowercase(), e, values.clone())),
        )
    };
    let mut all = Vec::from_iter(inputs.into_iter().flat_map(each));
    all.push(("sums-large-dense".into(), Encoding::Dense, scrambled().take(70).map(|x| x as u32).collect()));
    // Repeated blocks for HK's dictionary, and rare values for WAVELET's plain levels.
    let motifs = [[0, 1, 1, 2, 1, 0, 1, 3], [2, 1, 0, 1, 1, 1, 0, 1], [1, 0, 3, 1, 2, 1, 1, 0]];
    let motif = |x: u64| if x.is_multiple_of(40) { [4 + x as u32 % 7; 8] } else { motifs[x as usize % 3] };
    let repetitive = Vec::from_iter(scrambled().take(400).flat_map(motif));
    all.push(("sums-repetitive-hk".into(), Encoding::Hk, repetitive.clone()));
    all.push(("sums-repetitive-wavelet".into(), Encoding::Wavelet, repetitive));
    all
}

pub fn sums() -> Vec<(String, Sums)> {
    sequences()
        .into_iter()
        .map(|(name, encoding, values)| (name, Sums::new(&values, encoding).unwrap()))
        .collect()
}

pub fn genome(len: usize) -> Vec<u8> {
    scrambled().take(len).map(|x| b"ACGT"[x as usize % 4]).collect()
}

/// Every other colour has the same, so they are stored in another order. Some sets are runs, and some bitmaps.
fn coloured() -> Graph {
    let mut builder = Builder::canonical(9).unwrap();
    let letters = genome(330);
    let mut choices = scrambled();
    for colour in 0..100 {
        builder.set_colour(colour.to_string()).unwrap();
        builder.add(["TACGTCGACGACTGATTACA", "GATTACAGATTACAtacgtcgacgact"][colour % 2].as_bytes()).unwrap();
        builder.add(&letters[100 * (colour % 2)..][..60 + colour / 2]).unwrap();
        if choices.next().is_some_and(|x| x % 2 == 0) {
            builder.add(&letters[250..]).unwrap();
        }
    }
    builder.finish(Encoding::Auto).unwrap()
}

/// Each colour lacks two letters of one genome, so neighbouring sets differ little, and are stored in chains.
pub fn chained() -> Graph {
    let mut builder = Builder::canonical(27).unwrap();
    let mut choices = scrambled();
    for colour in 0..100 {
        let mut letters = [&b"TACGTCGACGACTGATTACAGATTACA"[..], &genome(273)].concat();
        choices.by_ref().take(2).for_each(|choice| letters[choice as usize % 300] = b'N');
        builder.set_colour(colour.to_string()).unwrap();
        builder.add(&letters).unwrap();
    }
    let graph = builder.finish(Encoding::Auto).unwrap();
    assert!(graph.parts().iter().any(|part| part.name == "colour chains"));
    graph
}

pub fn graphs() -> Vec<(String, Graph)> {
    let words = ["TACGTCGACGACT", "GATTACAnGATT", "tea", "ten", "", "abab"];
    let with = |mut builder: Builder, letters| {
        builder.set_letters(letters).unwrap();
        build(builder, &words, Encoding::Auto)
    };
    let mut all = vec![
        (
            "general",
            Graph::from_arrays(
                &[3, 2, 1, 0, 0, 0],
                &[0, 1, 1, 1, 1, 2],
                &[65u32, 67, 70_000, 71, 300, 70_000],
                Encoding::Auto,
            )
            .unwrap(),
        ),
        ("trie", with(Builder::trie(), Letters::FoldCase)),
        ("paths", with(Builder::paths(), Letters::Dna)),
        ("cycles", with(Builder::cycles(), Letters::Bytes)),
        ("both-strands", with(Builder::de_bruijn(5, true).unwrap(), Letters::Rna)),
        ("genome", build(Builder::de_bruijn(21, false).unwrap(), &[genome(8400)], Encoding::Auto)),
    ]
    .into_iter()
    .map(|(name, graph)| (format!("graph-{name}"), graph))
    .collect::<Vec<_>>();
    let mut canonical = Builder::canonical(6).unwrap();
    canonical.set_keep_counts(true).unwrap();
    let repeats =
        ["TACGTCGACGACT", "GATTACAGGATCCTGTTATC", "AAAAAAAAAAAA"].map(|word| word.repeat(2).into_bytes());
    all.push((
        "graph-canonical".into(),
        build(canonical, &[&repeats[..], &[genome(150)]].concat(), Encoding::Auto),
    ));
    // So many k-mers occur once that the other counts get a level of their own.
    let mut counted = Builder::de_bruijn(15, false).unwrap();
    counted.set_keep_counts(true).unwrap();
    let copies = Vec::from_iter((15..24).chain([2000]).map(genome));
    all.push(("graph-counts".into(), build(counted, &copies, Encoding::Auto)));
    all.push(("graph-colours".into(), coloured()));
    // Planes with merges, twins and counts, with a prefix table, and of paths.
    let fast =
        |name: &str| all.iter().find(|(other, _)| other == name).unwrap().1.recode(Encoding::Fast).unwrap();
    let planes =
        ["graph-canonical", "graph-genome", "graph-paths"].map(|name| (format!("{name}-fast"), fast(name)));
    all.extend(planes);
    for &encoding in &ENCODINGS[1..] {
        all.push((
            format!("graph-figure-{encoding:?}").to_lowercase(),
            build(Builder::de_bruijn(4, false).unwrap(), &words[..1], encoding),
        ));
    }
    let annotations = Annotations::FIRST_LETTERS | Annotations::UNITIGS;
    let annotated =
        build(Builder::canonical(6).unwrap(), &[&repeats[..], &[genome(60)]].concat(), Encoding::Auto);
    all.push(("graph-annotated".into(), annotated.annotate(annotations).unwrap()));
    // Rare labels before the others and between them.
    let irregular =
        build(Builder::paths(), &[[b"TACGTCGACGACTNGATTACA$", &genome(40)[..]].concat()], Encoding::Auto);
    all.push(("graph-irregular-fast".into(), irregular.recode(Encoding::Fast).unwrap()));
    all.push(("graph-irregular".into(), irregular));
    let mut text = Builder::text(Strands::Both).unwrap();
    for (name, letters) in [("b", &b"nGATTACARRnCAT"[..]), ("empty", b""), ("a", &genome(50))] {
        text.add_named(name, letters).unwrap();
    }
    all.push(("graph-text".into(), text.finish(Encoding::Auto).unwrap()));
    let dot = Input::new("dot", &b"root left one\nroot right two\nleft end three\n"[..]);
    all.push(("graph-named".into(), Graph::from_dot(dot, Encoding::Auto, DEFAULT_BUDGET).unwrap()));
    all
}

/// Those, and the ones that are too large or too like them to be damaged byte by byte.
pub fn saved_graphs() -> Vec<(String, Graph)> {
    // Lines with a copy of the out-degrees, and both layouts with more than one group of lines.
    let mut letters = genome(66_000);
    letters.copy_within(100..150, 40_000);
    let long = build(Builder::de_bruijn(21, false).unwrap(), &[letters], Encoding::Auto);
    // A single set needs no marks.
    let mut one_colour = Builder::de_bruijn(7, false).unwrap();
    one_colour.set_colour("only").unwrap();
    // So much padding that its marks are a plain bitvector.
    let short_reads = Vec::from_iter(genome(6000).chunks(30).map(<[u8]>::to_vec));
    let more = [
        ("graph-padded", build(Builder::de_bruijn(15, false).unwrap(), &short_reads, Encoding::Auto)),
        ("graph-long-fast", long.recode(Encoding::Fast).unwrap()),
        ("graph-long", long),
        ("graph-colour-chains", chained()),
        ("graph-one-colour", build(one_colour, &[genome(90)], Encoding::Auto)),
        ("graph-colours-fast", coloured().recode(Encoding::Fast).unwrap()),
    ];
    let mut all = graphs();
    all.extend(more.map(|(name, graph)| (name.to_owned(), graph)));
    all
}

/// A sample as the first release saved it, if it did.
pub fn first_release(name: &str) -> Option<Vec<u8>> {
    std::fs::read(format!("{}/tests/saved/v1/{name}.wg", env!("CARGO_MANIFEST_DIR"))).ok()
}
