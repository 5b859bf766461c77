//! Large Wheeler graphs with many sources, under shuffled names and a budget in line with their size.

use crate::{
    inputs::{Triple, text},
    ordering::{order, shuffled},
};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// A graph as it is put together.
#[derive(Default)]
struct Shape {
    vertices: u64,
    edges: Vec<Triple>,
}

impl Shape {
    fn vertex(&mut self) -> u64 {
        self.vertices += 1;
        self.vertices - 1
    }

    /// Adds a path, and returns its end.
    fn path(&mut self, from: u64, labels: impl IntoIterator<Item = u32>) -> u64 {
        labels.into_iter().fold(from, |from, label| {
            let to = self.vertex();
            self.edges.push((from, to, label));
            to
        })
    }

    fn separate_paths(&mut self, count: u64, labels: &[u32]) {
        for _ in 0..count {
            let source = self.vertex();
            self.path(source, labels.iter().copied());
        }
    }

    fn add(&mut self, vertices: u64, edges: &[Triple]) {
        let first = self.vertices;
        self.edges.extend(edges.iter().map(|&(from, to, label)| (first + from, first + to, label)));
        self.vertices += vertices;
    }

    /// Orders it within so many steps per vertex, and checks the order against the definition.
    fn check(&self, rng: &mut Rng, steps: u64) {
        let edges = shuffled(rng, self.vertices, self.edges.clone());
        let (_, ranks) = order(self.vertices as usize, &edges, steps * self.vertices).unwrap();
        let mut ranked =
            Vec::from_iter(edges.iter().map(|e| (e.2, ranks[e.0 as usize], ranks[e.1 as usize])));
        ranked.sort_unstable();
        // The targets rise without a gap to the last vertex, and none has two labels.
        let follows = |a: &(u32, u64, u64), b: &(u32, u64, u64)| b.2 == a.2 + 1 || (b.0, b.2) == (a.0, a.2);
        assert!(ranked.is_sorted_by(follows) && ranked[ranked.len() - 1].2 == self.vertices - 1);
        let mut sorted = ranks;
        sorted.sort_unstable();
        assert!(sorted.into_iter().eq(0..self.vertices));
    }
}

/// Any graph in Wheeler order. An in-edge is followed by another with probability `merges`.
fn random(rng: &mut Rng, vertices: u64, sources: u64, labels: u32, merges: f64) -> Shape {
    let mut edges = Vec::new();
    for label in 0..labels {
        let bound = |label: u32| sources + (vertices - sources) * u64::from(label) / u64::from(labels);
        let mut targets = Vec::new();
        for target in bound(label)..bound(label + 1) {
            targets.push(target);
            while rng.f64() < merges {
                targets.push(target);
            }
        }
        let mut origins = Vec::from_iter(targets.iter().map(|_| rng.u64(..vertices)));
        origins.sort_unstable();
        edges.extend(origins.into_iter().zip(targets).map(|(from, to)| (from, to, label)));
    }
    Shape { vertices, edges }
}

/// Merges some neighbours in the Wheeler order of random paths, as a de Bruijn graph does.
fn merged_paths(rng: &mut Rng, paths: usize, len: usize, merges: f64) -> Shape {
    let (mut shape, mut ends) = (Shape::default(), BTreeMap::new());
    for _ in 0..paths {
        let (mut vertex, mut read) = (shape.vertex(), Vec::new());
        for _ in 0..len {
            read.insert(0, rng.u32(..4));
            vertex = shape.path(vertex, [read[0]]);
            ends.insert((read.clone(), vertex), vertex);
        }
    }
    let (mut into, sorted) = (Vec::from_iter(0..shape.vertices), Vec::from_iter(ends.keys()));
    for pair in sorted.windows(2).filter(|pair| pair[0].0[0] == pair[1].0[0] && rng.f64() < merges) {
        into[pair[1].1 as usize] = into[pair[0].1 as usize];
    }
    // The vertices that were merged away stay as isolated sources.
    shape.edges.iter_mut().for_each(|edge| *edge = (into[edge.0 as usize], into[edge.1 as usize], edge.2));
    shape
}

#[test]
fn a_pinned_pair_does_not_hold_up_the_rest() {
    for seed in 0..8 {
        let mut shape = Shape::default();
        shape.add(4, &[(0, 3, 2), (1, 2, 2), (2, 3, 2)]);
        shape.separate_paths(12_000, &[1 + seed as u32 % 2]);
        shape.check(&mut Rng::with_seed(seed), 0);
    }
}

#[test]
fn sources_pinned_to_both_ends_enclose_the_rest() {
    // Sources 0 and 1 merge, but one must be first among the origins of 2, and the other last.
    let mut shape = Shape::default();
    let pins = [(2, 3, 0), (0, 4, 1), (1, 5, 1), (2, 6, 2), (3, 7, 3), (4, 7, 3), (5, 8, 3), (6, 8, 3)];
    shape.add(10, &[&pins[..], &[(0, 9, 4), (1, 9, 4)]].concat());
    shape.separate_paths(10_000, &[1, 3]);
    (0..4).for_each(|seed| shape.check(&mut Rng::with_seed(seed), 0));
}

#[test]
fn a_long_zigzag_starts_at_its_pin() {
    let mut shape = Shape::default();
    let zigzag =
        (0..20_000).step_by(2).flat_map(|source| [(source, source + 1, 1), (source + 2, source + 1, 1)]);
    shape.add(20_001, &Vec::from_iter(zigzag));
    let (inner, shared) = (shape.path(20_000, [0]), shape.path(20_000, [1]));
    shape.edges.push((inner, shared, 1));
    (0..4).for_each(|seed| shape.check(&mut Rng::with_seed(seed), 0));
}

#[test]
fn forests_need_no_search() {
    let mut rng = Rng::with_seed(1);
    for (labels, inwards) in [(1, false), (4, false), (1, true)] {
        let mut shape = Shape { vertices: 5000, edges: Vec::new() };
        for _ in 0..45_000 {
            shape.path(rng.u64(..shape.vertices), [rng.u32(..labels)]);
        }
        if inwards {
            // Sources come first, so all leaves must be at one depth.
            shape.edges = Vec::from_iter((200..51_000).map(|from| (from, (from - 200) / 2, 0)));
            shape.vertices = 51_000;
        }
        shape.check(&mut rng, 0);
    }
}

#[test]
fn paths_with_merges() {
    let mut rng = Rng::with_seed(2);
    for merges in [0.0005, 0.02] {
        merged_paths(&mut rng, 10_000, 10, merges).check(&mut rng, 100);
    }
}

#[test]
fn a_union_of_small_graphs_that_each_need_the_search() {
    let (mut rng, mut union) = (Rng::with_seed(3), Shape::default());
    for number in 0..3000 {
        let mut one = random(&mut rng, 30, 10, 3, 0.4);
        one.edges.iter_mut().for_each(|edge| edge.2 += 3 * number);
        union.add(one.vertices, &one.edges);
    }
    union.check(&mut rng, 1);
}

#[test]
fn random_graphs_with_a_few_merges() {
    let mut rng = Rng::with_seed(4);
    for (sources, labels) in [(50_000, 1), (10_000, 2), (25_000, 4), (1000, 4), (50_000, 26)] {
        random(&mut rng, 100_000, sources, labels, 0.02).check(&mut rng, 100);
    }
}

#[test]
fn a_de_bruijn_graph_without_padding() {
    const K: usize = 21;
    let (mut rng, mut shape, mut names) = (Rng::with_seed(5), Shape::default(), BTreeMap::new());
    for number in 0..2500 {
        let mut reads = vec![text(&mut rng, b"ACGT", 60)];
        // An error makes a second source or a bubble. Nearer the start, it could leave no Wheeler order.
        if number % 10 == 0 {
            reads.push(reads[0].clone());
            reads[1][rng.usize(K - 2..2 * K)] = b'N';
        }
        for kmer in BTreeSet::from_iter(reads.iter().flat_map(|read| read.windows(K))) {
            let [from, to] = [&kmer[..K - 1], &kmer[1..]]
                .map(|end| *names.entry(end.to_vec()).or_insert_with(|| shape.vertex()));
            shape.edges.push((from, to, kmer[K - 1].into()));
        }
    }
    shape.check(&mut rng, 0);
}

#[test]
fn a_million_vertices() {
    let mut rng = Rng::with_seed(6);
    random(&mut rng, 1_000_000, 250_000, 4, 0.01).check(&mut rng, 1);
}

#[test]
fn a_small_part_without_an_order_gives_the_verdict() {
    // Three sources, each two of which must be neighbours.
    let edges =
        [(0, 3, 1), (1, 3, 1), (2, 4, 1), (1, 5, 2), (2, 5, 2), (0, 6, 2), (0, 7, 3), (2, 7, 3), (1, 8, 3)];
    let mut shape = Shape::default();
    shape.add(9, &edges);
    shape.separate_paths(20_000, &[1, 2]);
    let edges = shuffled(&mut Rng::with_seed(7), shape.vertices, shape.edges);
    assert!(matches!(order(shape.vertices as usize, &edges, 1000), Err(wheeler::Error::NotWheeler(_))));
}
