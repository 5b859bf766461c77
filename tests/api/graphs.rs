//! Steps, searches and navigation on random Wheeler graphs, against their lists of edges.

use crate::inputs::{ENCODINGS, Triple, batch, is_wheeler_order, wheeler_graph};
use fastrand::Rng;
use std::collections::BTreeSet;
use wheeler::{Edge, Encoding, Error, Graph, Range};

fn arrays(vertices: u64, edges: &[Triple]) -> [Vec<u32>; 3] {
    let (mut outs, mut ins) = (vec![0; vertices as usize], vec![0; vertices as usize]);
    for &(from, to, _) in edges {
        outs[from as usize] += 1;
        ins[to as usize] += 1;
    }
    [outs, ins, edges.iter().map(|edge| edge.2).collect()]
}

fn step(edges: &[Triple], from: Range, label: u32) -> Range {
    let taken = edges.iter().filter(|edge| edge.2 == label && (from.start..from.end).contains(&edge.0));
    let reached: BTreeSet<_> = taken.map(|edge| edge.1).collect();
    let range =
        reached.first().map_or(Range::EMPTY, |&start| Range { start, end: start + reached.len() as u64 });
    assert!(reached.into_iter().eq(range), "the test's own graph is not Wheeler");
    range
}

fn check_searches(graph: &Graph, edges: &[Triple], labels: &[u32], rng: &mut Rng) {
    let vertices = graph.vertex_count();
    let label =
        |rng: &mut Rng| if rng.u32(..30) == 0 { rng.u32(..300) } else { labels[rng.usize(..labels.len())] };
    let (mut ranges, mut by, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..100 {
        let start = rng.u64(..=vertices);
        let widest = if rng.bool() { 2 } else { vertices };
        let (range, label) = (Range { start, end: vertices.min(start + rng.u64(..=widest)) }, label(rng));
        expected.push(step(edges, range, label));
        assert_eq!(graph.step(range, label).unwrap(), expected[ranges.len()]);
        ranges.push(range);
        by.push(label);

        let i = rng.usize(..=edges.len());
        assert_eq!(
            graph.label_rank(label, i as u64).unwrap(),
            edges[..i].iter().filter(|e| e.2 == label).count() as u64
        );
        assert_eq!(graph.label_sum(label), edges.iter().filter(|edge| edge.2 < label).count() as u64);
    }
    graph.step_batch(&mut ranges, &by).unwrap();
    assert_eq!(ranges, expected);

    let (all, mut patterns, mut expected) = (Range::from(0..vertices), Vec::new(), Vec::new());
    for _ in 0..100 {
        // Half of the patterns spell a real path.
        let mut pattern = vec![0; rng.usize(..25)];
        if vertices > 0 && rng.bool() {
            let len = graph.spell(rng.u64(..vertices), &mut pattern).unwrap();
            pattern.truncate(len);
        } else {
            pattern.iter_mut().for_each(|slot| *slot = label(rng));
        }
        let reached = pattern.iter().fold(all, |range, &label| step(edges, range, label));
        assert_eq!(graph.find_from_wide(all, &pattern).unwrap(), reached);
        if let Ok(bytes) = pattern.into_iter().map(u8::try_from).collect::<Result<Vec<_>, _>>() {
            assert_eq!((graph.find(&bytes), graph.find_from(all, &bytes).unwrap()), (reached, reached));
            patterns.push(bytes);
            expected.push(reached);
        }
    }
    let ((letters, offsets), mut found) = (batch(&patterns), vec![all; patterns.len()]);
    graph.find_batch(&letters, &offsets, &mut found).unwrap();
    assert_eq!(found, expected);
}

fn check_navigation(graph: &Graph, edges: &[Triple]) {
    let vertices = graph.vertex_count() as usize;
    let (mut outs, mut ins) = (vec![Vec::new(); vertices], vec![Vec::new(); vertices]);
    for &(from, to, label) in edges {
        outs[from as usize].push(Edge { vertex: to, label });
        ins[to as usize].push(Edge { vertex: from, label });
    }
    for (vertex, (outs, entering)) in (0..).zip(outs.iter_mut().zip(&ins)) {
        let mut found: Vec<_> = graph.out_edges(vertex).unwrap().collect();
        found.sort_unstable();
        outs.sort_unstable();
        assert_eq!(&found, outs);
        assert_eq!(&Vec::from_iter(graph.in_edges(vertex).unwrap()), entering);
        if let Some(first) = outs.first() {
            assert_eq!(graph.follow(vertex, first.label).unwrap(), Some(first.vertex));
        }
        let path = std::iter::successors(entering.first(), |edge| ins[edge.vertex as usize].first());
        let mut spelt = [0u32; 3];
        let len = graph.spell(vertex, &mut spelt).unwrap();
        assert!(spelt[..len].iter().rev().eq(path.take(3).map(|edge| &edge.label)));
    }
}

fn check(rng: &mut Rng, vertices: u64, labels: &[u32], branching: f64, encoding: Encoding) {
    let edges = wheeler_graph(rng, vertices, labels, branching);
    check_edges(rng, vertices, edges, labels, encoding);
}

/// Each vertex gets its edges in any order.
pub fn check_edges(
    rng: &mut Rng,
    vertices: u64,
    mut edges: Vec<Triple>,
    labels: &[u32],
    encoding: Encoding,
) -> Graph {
    rng.shuffle(&mut edges);
    edges.sort_by_key(|edge| edge.0);
    let [outs, ins, list] = arrays(vertices, &edges);
    let graph = Graph::from_arrays(&outs, &ins, &list, encoding).unwrap();
    let mut read = [vec![9; outs.len()], vec![9; ins.len()], vec![9; list.len()]];
    graph.out_degrees().read(0, &mut read[0]).unwrap();
    graph.in_degrees().read(0, &mut read[1]).unwrap();
    graph.read_labels(0, &mut read[2]).unwrap();
    assert!(read == [outs, ins, list]);
    check_searches(&graph, &edges, labels, rng);
    check_navigation(&graph, &edges);
    let leaving = |(origin, edge): (u64, Edge)| (origin, edge.label);
    assert!(graph.edges().map(leaving).eq(edges.iter().map(|edge| (edge.0, edge.2))));
    graph
}

#[test]
fn small_graphs_in_every_encoding() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(1);
    let alphabets = [
        vec![7],
        vec![0, 255],
        vec![65, 67, 71, 84],
        (1..6).collect(),
        (0..256).collect(),
        vec![3, 256, 70_000, 1 << 31, u32::MAX],
    ];
    for (labels, encoding) in alphabets.iter().flat_map(|labels| ENCODINGS.map(|encoding| (labels, encoding)))
    {
        for vertices in [0, 1, rng.u64(2..10), rng.u64(10..400)] {
            check(&mut rng, vertices, labels, 0.4, encoding);
            check(&mut rng, vertices.min(6), labels, 0.1, Encoding::Fast);
        }
    }
}

/// Large enough for a prefix table and several totals, with one label rare.
#[test]
fn large_graphs() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    let skewed = [vec![1; 3000], vec![2; 1000], vec![3; 300], vec![4]].concat();
    check(&mut rng, 130_000, &skewed, 0.003, Encoding::Sparse);
    check(&mut rng, 40_000, &[1, 2, 3, 4], 0.3, Encoding::Dense);
    check(&mut rng, 40_000, &Vec::from_iter((0..60u32).map(u32::isqrt)), 0.0, Encoding::Auto);
}

#[test]
fn label_counts_around_a_line_and_a_total() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(3);
    for len in [112, 224, 448, 57_344].into_iter().flat_map(|boundary| boundary - 1..=boundary + 1) {
        // A star: one source, and an edge to each other vertex.
        let mut labels: Vec<_> = (0..len).map(|_| rng.u32(..4)).collect();
        let (mut outs, mut ins) = (vec![0; len + 1], vec![1; len + 1]);
        (outs[0], ins[0]) = (len as u32, 0);
        let graph = Graph::from_arrays(&outs, &ins, &labels, Encoding::Auto).unwrap();
        for (label, i) in (0..4).flat_map(|label| (len - 3..=len).map(move |i| (label, i))) {
            assert_eq!(
                graph.label_rank(label, i as u64).unwrap(),
                labels[..i].iter().filter(|&&l| l == label).count() as u64
            );
        }
        labels.sort_unstable();
        assert!(
            (1..)
                .zip(labels)
                .all(|(vertex, label)| graph.in_edges(vertex).unwrap().eq([Edge { vertex: 0, label }]))
        );
    }
}

/// The arrays imply the edges; they are accepted exactly if those satisfy the definition.
#[test]
fn arrays_are_checked_exactly() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(4);
    let mut verdicts = [0, 0];
    for _ in 0..1500 {
        let (vertices, count) = (rng.u64(1..5), rng.usize(..6));
        let mut edges: Vec<_> = (0..count).map(|_| (rng.u64(..vertices), 0, rng.u32(..3))).collect();
        let mut targets: Vec<_> = (0..count).map(|_| rng.u64(..vertices)).collect();
        targets.sort_unstable();
        edges.sort_by_key(|edge| (edge.2, edge.0));
        edges.iter_mut().zip(targets).for_each(|(edge, target)| edge.1 = target);
        edges.sort_by_key(|edge| edge.0);
        let [outs, ins, labels] = arrays(vertices, &edges);
        let is_wheeler = is_wheeler_order(&edges, &Vec::from_iter(0..vertices));
        match Graph::from_arrays(&outs, &ins, &labels, Encoding::Auto) {
            Ok(_) => assert!(is_wheeler, "{edges:?}"),
            Err(error) => assert!(!is_wheeler && matches!(error, Error::NotWheeler(_)), "{edges:?}"),
        }
        verdicts[usize::from(is_wheeler)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 200));
}
