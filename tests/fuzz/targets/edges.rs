//! Orders any graph. An order must satisfy the definition, and renaming the vertices must not
//! change a verdict.
#![no_main]

use wheeler::{Edges, Encoding, Error, Graph};

fn verdict(vertices: u64, triples: &[[u8; 3]], name: impl Fn(u64) -> u64) -> Option<bool> {
    let [from, to] =
        [0, 1].map(|end| Vec::from_iter(triples.iter().map(|edge| name(u64::from(edge[end]) % vertices))));
    // Mostly a function of the target, or nearly every graph would fail at once.
    let label =
        |edge: &[u8; 3]| if edge[2] == 255 { u32::MAX } else { (u64::from(edge[1]) % vertices / 12) as u32 };
    let labels = Vec::from_iter(triples.iter().map(label));
    let edges = Edges { vertices: vertices as usize, from: &from, to: &to, labels: &labels };
    let ranks = match Graph::from_edges(edges, Encoding::Auto, 100_000) {
        Err(Error::NotWheeler(_)) => return Some(false),
        Err(Error::Undecided(_)) => return None,
        found => found.unwrap().1,
    };
    let ranked = || (0..labels.len()).map(|e| (ranks[from[e] as usize], ranks[to[e] as usize], labels[e]));
    assert!(
        ranked().all(|(u, v, a)| ranked().all(|(w, x, b)| (a >= b || v < x) && (a != b || u >= w || v <= x)))
    );
    assert!(
        (0..vertices)
            .all(|vertex| to.contains(&vertex) || ranked().all(|edge| ranks[vertex as usize] < edge.1))
    );
    Some(true)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [count, rest @ ..] = data else { return };
    let (vertices, triples) = (u64::from(count % 48) + 1, rest.as_chunks().0);
    let verdicts = (verdict(vertices, triples, |v| v), verdict(vertices, triples, |v| vertices - 1 - v));
    assert!(!matches!(verdicts, (Some(one), Some(other)) if one != other));
});
