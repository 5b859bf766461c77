//! A de Bruijn graph from a BOSS table (Bowe, Onodera, Sadakane and Shibuya).
//!
//! The table's vertices are in Wheeler order already, so nothing is sorted. It is read, checked for being the table of
//! some k-mers, and freed of the padding that a build would not have made.

mod check;
mod padding;
mod table;

use crate::{
    Encoding, Graph, Kind, Letters, Result,
    bits::ones,
    graph::{Arrays, NewAnnotation, check_k},
    parallel,
    store::memory::Grow,
    sums::{
        Alphabet,
        stream::{self, PIECE, Sink, Stream},
    },
};
use padding::Vertex;
use table::Table;

/// The stream of what `values` gives for each vertex.
fn per_vertex<I: Iterator<Item = u32>>(
    vertices: &[Vertex],
    values: impl Fn(Vertex) -> I + Sync,
) -> impl Stream {
    move |sink: Sink| {
        let mut piece = Vec::new();
        piece.try_grow(4 * PIECE)?;
        vertices.chunks(PIECE).try_for_each(|vertices| {
            piece.clear();
            vertices.iter().for_each(|&vertex| piece.extend(values(vertex)));
            sink(&piece)
        })
    }
}

impl Graph {
    /// The de Bruijn graph, on one strand, of a BOSS table for k-mers of `k` letters.
    ///
    /// A row is an edge, and `last` is 1 in a vertex's last row and else 0. A label is A, C, G or T, in lower case if an
    /// earlier edge enters the same vertex, or `$` if the row leads nowhere. Spare padding is dropped, so the result is
    /// byte for byte what building the same k-mers gives. A table that is no such graph is refused, with its first wrong row.
    ///
    /// ```
    /// use wheeler::{Encoding, Graph};
    ///
    /// // Figure 1 of the paper.
    /// let last = [1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 1, 1];
    /// let graph = Graph::from_boss(b"TCCGTgGATaA$C", &last, 4, Encoding::Auto)?;
    /// assert_eq!(graph.kmer_count(), 9);
    /// assert!(graph.kmer_id(b"GACT")?.is_some());
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn from_boss(labels: &[u8], last: &[u8], k: u32, encoding: Encoding) -> Result<Self> {
        check_k(k)?;
        let table = Table::read(labels, last)?;
        check::check_merges(&table, k)?;
        let vertices = &padding::needed_vertices(table, k)?;
        let labels = &per_vertex(vertices, |vertex| {
            ones(vertex.letters().into()).map(|letter| b"ACGT"[letter].into())
        });
        let is_kmer = &per_vertex(vertices, |vertex| {
            (0..vertex.in_degree()).map(move |_| (!vertex.is_padded()).into())
        });
        let of_vertices = |value: fn(Vertex) -> u32| move |sink: Sink| stream::feed(vertices, sink, value);
        let arrays = Arrays {
            kind: Kind::DeBruijn { k, both_strands: false },
            letters: Letters::Dna,
            out_degrees: &of_vertices(|vertex| vertex.letters().count_ones()),
            in_degrees: &of_vertices(Vertex::in_degree),
            labels,
            alphabet: &Alphabet::of(labels)?,
            annotation: NewAnnotation::Kmers { is_kmer, counts: None, twins: None },
        };
        Self::assemble(arrays, encoding, parallel::threads(0))
    }
}
