//! Orders a graph that a file describes, and keeps its names.

use super::input::{Edges, Names};
use crate::{
    Encoding, Error, Graph, Input, Result,
    annotations::{GraphNames, NameListBuilder},
    formats::NamedEdges,
    store::{Tag, memory},
};

/// The label that each name stands for, and the names of the labels in order. Single bytes stand for themselves, and need none.
fn labels_of(names: &NameListBuilder) -> Result<(Vec<u32>, NameListBuilder)> {
    let all = || (0..names.len()).map(|index| names.get(index));
    if all().all(|name| name.len() == 1) {
        return Ok((memory::collect(all().map(|name| name[0].into()))?, NameListBuilder::default()));
    }
    let number = |name: &[u8]| str::from_utf8(name).ok()?.parse::<i128>().ok();
    let are_numbers = all().all(|name| number(name).is_some());
    let mut sorted = memory::collect(all().enumerate())?;
    sorted.sort_unstable_by_key(|&(_, name)| (number(name).filter(|_| are_numbers), name));
    let mut labels = memory::filled(0, sorted.len())?;
    (0..).zip(&sorted).for_each(|(label, &(index, _))| labels[index] = label);
    Ok((labels, NameListBuilder::of(sorted.into_iter().map(|(_, name)| name))?))
}

impl Graph {
    /// [`from_edges`](Self::from_edges) for a file of DOT or an edge list, compressed or not. The graph keeps the names of its
    /// vertices, and an error says in those names why there is no Wheeler order.
    ///
    /// If each label is one byte, it stands for that. Otherwise the labels are numbered from 0: by their values if all are
    /// whole numbers, and else in the order of their bytes. An edge list has an origin, a target and a label on each line.
    ///
    /// ```
    /// use wheeler::{DEFAULT_BUDGET, Encoding, Graph, Input};
    ///
    /// let dot = Input::new("memory", &b"digraph { root -> right [label=b]; root -> left [label=a] }"[..]);
    /// let graph = Graph::from_dot(dot, Encoding::Auto, DEFAULT_BUDGET)?;
    /// assert_eq!(graph.vertex_name(graph.find(b"b").start)?, Some(&b"right"[..]));
    /// let mut written = Vec::new();
    /// graph.write_dot(&mut written)?;
    /// assert!(written.starts_with(b"digraph {\n\troot [order=0];\n\tleft [order=1];\n"));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn from_dot(input: Input, encoding: Encoding, budget: u64) -> Result<Self> {
        let file = input.name().display().to_string();
        let NamedEdges { vertices, labels, edges } = NamedEdges::read(input)?;
        let vertices = vertices.names;
        let (label_of, label_names) = labels_of(&labels.names)?;
        let from = &memory::collect(edges.iter().map(|edge| edge[0] as u64))?;
        let to = &memory::collect(edges.iter().map(|edge| edge[1] as u64))?;
        let labels = &memory::collect(edges.into_iter().map(|edge| label_of[edge[2]]))?;
        let names = Names { vertices: &vertices, labels: &label_names };
        let ordered = Self::from_named_edges(
            Edges { vertices: vertices.len(), from, to, labels },
            Some(names),
            encoding,
            budget,
        );
        let (graph, ranks) = ordered.map_err(|error| match error {
            Error::NotWheeler(reason) => Error::NotWheeler(format!("{file} is no Wheeler graph: {reason}")),
            other => other,
        })?;
        let mut in_order = memory::filled(&[][..], ranks.len())?;
        ranks.iter().enumerate().for_each(|(vertex, &rank)| in_order[rank as usize] = vertices.get(vertex));
        graph.with_sections(
            &[],
            vec![(Tag::NAMES, GraphNames::encode(NameListBuilder::of(in_order)?, label_names)?)],
        )
    }
}
