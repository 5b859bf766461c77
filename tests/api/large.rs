//! More than 2^32 entries and edges. `make test-large` runs these; they need 7 GB and some minutes.

use fastrand::Rng;
use wheeler::{Edge, Encoding, Graph, LoadOptions, Range, Stored, Sums};

const BEYOND: u64 = (1 << 32) + 100_000;

fn remapped<T: Stored>(built: T) -> T {
    let folder = tempfile::tempdir().unwrap();
    built.save(folder.path().join("large")).unwrap();
    T::load(folder.path().join("large"), LoadOptions::default().map(true)).unwrap()
}

#[test]
#[ignore = "large"]
fn more_than_2_to_the_32_entries() {
    const GAP: u64 = 50_000;
    // Pages that are never written take no memory.
    let mut values = vec![0; BEYOND as usize];
    values.iter_mut().step_by(GAP as usize).for_each(|value| *value = 3);
    for encoding in crate::inputs::ENCODINGS[1..].iter().copied() {
        let (sums, mut rng) = (remapped(Sums::new(&values, encoding).unwrap()), Rng::with_seed(1));
        for i in (0..10_000).map(|_| rng.u64(..BEYOND)).chain((1 << 32) - 2..BEYOND) {
            assert_eq!(sums.sum(i).unwrap(), 3 * i.div_ceil(GAP), "{encoding:?}");
            assert_eq!(sums.search(3 * (i / GAP) + 1), i / GAP * GAP, "{encoding:?}");
        }
    }
}

/// Each vertex has 512 edges of each of two labels. Those labelled `c` from vertex `v` all lead to
/// vertex `c * half + v / 2`: a binary de Bruijn graph with parallel edges.
#[test]
#[ignore = "large"]
fn more_than_2_to_the_32_edges() {
    let half = BEYOND / 2048 + 1;
    let (degrees, labels) = (vec![1024; 2 * half as usize], b"ab".repeat(1024 * half as usize));
    let graph = remapped(Graph::from_arrays(&degrees, &degrees, &labels, Encoding::Auto).unwrap());
    assert!(graph.edge_count() == 2048 * half && graph.edge_count() > 1 << 32);
    let mut rng = Rng::with_seed(2);
    for vertex in (0..2000).map(|_| rng.u64(..2 * half)).chain(2 * half - 200..2 * half) {
        let target = half + vertex / 2;
        assert_eq!(
            graph.find_from(Range::from(vertex..vertex + 1), b"ba").unwrap(),
            Range::from(target / 2..target / 2 + 1)
        );
        assert_eq!(
            graph.in_edges(target).unwrap().next(),
            Some(Edge { vertex: vertex & !1, label: b'b'.into() })
        );
    }
    assert_eq!(graph.find(b"b"), Range::from(half..2 * half));
}
