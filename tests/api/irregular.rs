//! Graphs with rare labels, or with labels out of order, on lines and planes.

use crate::{
    canonical::noisy_reads,
    graphs::check_edges,
    inputs::{Triple, build, bytes_of, text},
    kmer_model::{Strands, builder},
    layouts::{compare, has_part},
};
use fastrand::Rng;
use wheeler::{Builder, Encoding, Graph, GraphLayout, Occurrence};

const LAYOUTS: [(Encoding, GraphLayout); 2] =
    [(Encoding::Auto, GraphLayout::Lines), (Encoding::Fast, GraphLayout::Planes)];

/// A de Bruijn graph's edges, and a few more with each of some `rare` labels. Those may leave a vertex twice, and many
/// may enter one. Gives the number of vertices too.
fn with_rare_edges(rng: &mut Rng, graph: &Graph, rare: &[u32]) -> (u64, Vec<Triple>) {
    let old_count = graph.vertex_count();
    // Each vertex as the label that enters it, and its place among those.
    let label_into = |vertex| graph.in_edges(vertex).unwrap().next().map(|edge| edge.label);
    let mut vertices = Vec::from_iter((0..old_count).map(|vertex| (label_into(vertex), vertex)));
    let mut edges = Vec::from_iter(
        graph.edges().map(|(from, edge)| (vertices[from as usize], vertices[edge.vertex as usize])),
    );
    vertices.extend(rare.iter().flat_map(|&label| [(Some(label), 0), (Some(label), 1)]));
    vertices.sort_unstable();
    for &label in rare {
        let mut origins = Vec::from_iter((0..rng.usize(2..9)).map(|_| vertices[rng.usize(..vertices.len())]));
        origins.extend([origins[0], vertices[vertices.len() - 1]]);
        origins.sort_unstable();
        edges.extend((0..).zip(origins).map(|(index, from)| (from, (Some(label), index.min(1)))));
    }
    let rank = |vertex| vertices.binary_search(&vertex).unwrap() as u64;
    let ranked = edges.into_iter().map(|(from, to)| (rank(from), rank(to), to.0.unwrap()));
    (vertices.len() as u64, ranked.collect())
}

#[test]
fn arrays_keep_their_layout_and_their_answers() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(1);
    let reads = noisy_reads(&mut rng, 1500, 60);
    let de_bruijn = build(builder(31, Strands::One, false), &reads, Encoding::Auto);
    for rare in [&[][..], &[36], &[78], &[0, 66, 78, 90, 70_000]] {
        let (vertices, edges) = with_rare_edges(&mut rng, &de_bruijn, rare);
        let labels = [&[65, 67, 71, 84].repeat(2), rare].concat();
        for (encoding, layout) in LAYOUTS {
            let graph = check_edges(&mut rng, vertices, edges.clone(), &labels, encoding);
            assert!(graph.layout() == layout && has_part(&graph, "irregular vertices"), "{rare:?}");
            let components = graph.recode(Encoding::Dense).unwrap();
            compare(&mut rng, &graph, &components, &reads);
            assert!(bytes_of(&components.recode(encoding).unwrap()) == bytes_of(&graph));
        }
    }
}

/// Each N leaves gaps in the prefix table. Patterns of all lengths start at and around them.
#[test]
fn texts_with_rare_letters_are_found_and_located() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    for (rare, count) in [(&b"N"[..], 1), (b"$BNZ", 12), (b"N", 900)] {
        let mut letters = text(&mut rng, b"ACGT", 30_000);
        let places = Vec::from_iter((0..count).map(|_| rng.usize(20..letters.len() - 40)));
        places.iter().for_each(|&place| letters[place] = rare[rng.usize(..rare.len())]);
        let mut around = Vec::from_iter(places.iter().map(|&place| letters[place - 10..place + 30].to_vec()));
        let with_other =
            |piece: &Vec<u8>| b"ACGT".map(|letter| [&piece[..10], &[letter], &piece[11..]].concat());
        around.extend(Vec::from_iter(around.iter().flat_map(with_other)));
        // The same words after each letter, so that the entries beside a gap lead somewhere.
        let input = [&[letters], &around[count..count + 4]].concat();
        let components = build(Builder::paths(), &input, Encoding::Sparse);
        for (encoding, layout) in LAYOUTS {
            let graph = build(Builder::paths(), &input, encoding);
            assert!(graph.layout() == layout && (count > 1 || has_part(&graph, "prefix table")));
            compare(&mut rng, &graph, &components, &around);
            compare(&mut rng, &graph, &components, &input[..1]);
            for &place in &places {
                let mut found = [Occurrence::default()];
                graph.locate(graph.find(&input[0][place - 19..place + 1]), 20, &mut found).unwrap();
                assert_eq!(found, [Occurrence { sequence: 0, offset: place as u64 - 19 }]);
            }
        }
    }
}

#[test]
fn too_many_rare_edges_get_components() {
    let letters = text(&mut Rng::with_seed(3), b"AACCGGTTN", 1000);
    assert_eq!(build(Builder::paths(), &[letters], Encoding::Fast).layout(), GraphLayout::Components);
}
