//! Reads any text as DOT or an edge list. A graph that it gives must come back from its own DOT with the same edges.
#![no_main]

use std::io::Cursor;
use wheeler::{Encoding, Error, Graph, Input, Result};

fn read(text: Vec<u8>) -> Result<Graph> {
    Graph::from_dot(Input::new("graph", Cursor::new(text)), Encoding::Auto, 1 << 16)
}

fn edges_of(graph: &Graph) -> Vec<(&[u8], &[u8], u32)> {
    let name = |vertex| graph.vertex_name(vertex).unwrap().unwrap();
    let mut edges =
        Vec::from_iter(graph.edges().map(|(origin, edge)| (name(origin), name(edge.vertex), edge.label)));
    edges.sort_unstable();
    edges
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(graph) = read(data.to_vec()) else { return };
    let mut dot = Vec::new();
    graph.write_dot(&mut dot).unwrap();
    match read(dot) {
        Ok(again) => assert_eq!(edges_of(&again), edges_of(&graph)),
        Err(error) => assert!(matches!(error, Error::Undecided { .. }), "{error}"),
    }
});
