//! Finding a Wheeler order, against trying every permutation and against published verdicts.

use crate::inputs::{Triple, is_wheeler_order, wheeler_graph};
use fastrand::Rng;
use std::io::{BufRead, BufReader};
use wheeler::{DEFAULT_BUDGET, Edges, Encoding, Error, Graph};

pub fn order(vertices: usize, edges: &[Triple], budget: u64) -> wheeler::Result<(Graph, Vec<u64>)> {
    let (from, to): (Vec<_>, Vec<_>) = edges.iter().map(|edge| (edge.0, edge.1)).unzip();
    let labels = Vec::from_iter(edges.iter().map(|edge| edge.2));
    Graph::from_edges(Edges { vertices, from: &from, to: &to, labels: &labels }, Encoding::Auto, budget)
}

/// The verdict. An order is checked against the definition, and the index against the edges.
fn verdict(vertices: usize, edges: &[Triple]) -> bool {
    let (graph, ranks) = match order(vertices, edges, DEFAULT_BUDGET) {
        Err(Error::NotWheeler(_)) => return false,
        found => found.unwrap(),
    };
    assert!(is_wheeler_order(edges, &ranks), "{edges:?}");
    let leaving = |from| graph.out_edges(from).unwrap().map(move |edge| (from, edge.vertex, edge.label));
    let mut indexed = Vec::from_iter((0..vertices as u64).flat_map(leaving));
    let mut given = Vec::from_iter(
        edges.iter().map(|&(from, to, label)| (ranks[from as usize], ranks[to as usize], label)),
    );
    indexed.sort_unstable();
    given.sort_unstable();
    assert_eq!(indexed, given);
    true
}

fn some_permutation_works(edges: &[Triple], ranks: &mut [u64], fixed: usize) -> bool {
    if fixed == ranks.len() {
        return is_wheeler_order(edges, ranks);
    }
    (fixed..ranks.len()).any(|other| {
        ranks.swap(fixed, other);
        let works = some_permutation_works(edges, ranks, fixed + 1);
        ranks.swap(fixed, other);
        works
    })
}

pub fn shuffled(rng: &mut Rng, vertices: u64, mut edges: Vec<Triple>) -> Vec<Triple> {
    let mut names = Vec::from_iter(0..vertices);
    rng.shuffle(&mut names);
    rng.shuffle(&mut edges);
    edges.into_iter().map(|(from, to, label)| (names[from as usize], names[to as usize], label)).collect()
}

#[test]
fn agrees_with_every_permutation() {
    let (mut rng, mut verdicts) = (Rng::with_seed(1), [0, 0]);
    for _ in 0..2500 {
        let vertices = rng.u64(1..7);
        let (sources, labels) = (rng.u64(..vertices), rng.u64(1..4));
        let edge = |rng: &mut Rng| {
            let to = rng.u64(sources..vertices);
            (
                rng.u64(..if sources > 1 && to.is_multiple_of(2) { sources } else { vertices }),
                to,
                (to % labels) as u32,
            )
        };
        let edges = Vec::from_iter((0..rng.u64(vertices / 2..3 * vertices)).map(|_| edge(&mut rng)));
        let expected = some_permutation_works(&edges, &mut Vec::from_iter(0..vertices), 0);
        assert_eq!(verdict(vertices as usize, &edges), expected, "{edges:?}");
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn recovers_a_hidden_order() {
    let mut rng = Rng::with_seed(2);
    for round in 0..300 {
        let (vertices, labels) = (rng.u64(..150), &[9, 0, 300, u32::MAX][..1 + round % 4]);
        let edges = wheeler_graph(&mut rng, vertices, labels, [0.0, 0.1, 0.5][round % 3]);
        assert!(verdict(vertices as usize, &shuffled(&mut rng, vertices, edges)));
    }
}

/// Refinement by rounds would take a round per vertex here.
#[test]
fn a_long_path_needs_no_search() {
    let (mut rng, vertices) = (Rng::with_seed(3), 200_000);
    let edges = shuffled(&mut rng, vertices, (1..vertices).map(|to| (to - 1, to, 0)).collect());
    let (_, ranks) = order(vertices as usize, &edges, 0).unwrap();
    assert!(edges.iter().all(|&(from, to, _)| ranks[from as usize] + 1 == ranks[to as usize]));
}

#[test]
fn a_small_budget_gives_no_verdict() {
    // Three sources, each two of which must be neighbours.
    let edges =
        [(0, 3, 1), (1, 3, 1), (2, 4, 1), (1, 5, 2), (2, 5, 2), (0, 6, 2), (0, 7, 3), (2, 7, 3), (1, 8, 3)];
    assert!(matches!(order(9, &edges, 5), Err(Error::Undecided(_))));
    assert!(!verdict(9, &edges));
}

#[test]
fn a_refusal_names_its_reason() {
    let reason = |vertices, edges: &[Triple]| order(vertices, edges, DEFAULT_BUDGET).unwrap_err().to_string();
    assert!(reason(3, &[(0, 2, 97), (1, 2, 98)]).contains("vertex 2 has in-edges labelled both 'a' and 'b'"));
    assert!(reason(2, &[(0, 1, 5), (1, 0, 5)]).contains("vertices 0 and 1"));
    assert!(
        reason(5, &[(0, 1, 1), (0, 2, 2), (1, 3, 3), (2, 3, 3), (1, 4, 3), (2, 4, 3)])
            .contains("vertices 3 and 4")
    );
    assert!(reason(2, &[(0, 2, 1)]).contains("to[0] is 2"));
}

/// The Wheeler Graph Toolkit's graphs (Chao, Chen, Seshia and Langmead), a JSON object a line.
#[test]
#[ignore = "needs WHEELER_VERDICTS, the path of wgt-graphs.jsonl.xz"]
fn published_verdicts() {
    let file = std::fs::File::open(std::env::var_os("WHEELER_VERDICTS").unwrap()).unwrap();
    let mut count = 0;
    for line in BufReader::new(liblzma::read::XzDecoder::new(file)).lines() {
        let graph: serde_json::Value = serde_json::from_str(&line.unwrap()).unwrap();
        let number = |value: &serde_json::Value| value.as_u64().unwrap();
        let edges = graph["edges"]
            .as_array()
            .unwrap()
            .iter()
            .map(|e| (number(&e[0]), number(&e[1]), number(&e[2]) as u32));
        let found = verdict(number(&graph["vertices"]) as usize, &Vec::from_iter(edges));
        assert_eq!(Some(found), graph["wheeler"].as_bool(), "{}", graph["name"]);
        count += 1;
    }
    assert_eq!(count, 1026);
}

#[test]
fn simple_shapes_with_many_sources_need_no_search() {
    // Isolated vertices, Y shapes, and a long zigzag with a leaf at each bend.
    let mut edges = Vec::from_iter((1000..4000).step_by(3).flat_map(|v| [(v, v + 2, 1), (v + 1, v + 2, 1)]));
    edges.extend((4000..10_000).step_by(3).flat_map(|v| [(v, v + 1, 1), (v, v + 2, 1), (v + 3, v + 2, 1)]));
    let edges = shuffled(&mut Rng::with_seed(4), 10_001, edges);
    assert!(is_wheeler_order(&edges, &order(10_001, &edges, 0).unwrap().1));
}
