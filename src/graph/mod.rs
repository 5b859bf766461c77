//! The index of a Wheeler graph.
//!
//! With positions from 0 and half-open ranges, the step from `[start, end)` by label `c` is
//!
//! ```text
//! x = C.sum(c) + L.rank(c, Dout.sum(start))
//! y = C.sum(c) + L.rank(c, Dout.sum(end))
//! empty if x = y, else [Din.search(x), Din.search(y - 1) + 1)
//! ```

mod annotation;
mod assemble;
mod check;
mod completions;
mod find;
mod kind;
mod locate;
mod names;
mod navigate;
mod offsets;
mod optional;
pub(crate) mod search;
mod words;

pub(crate) use {
    annotation::{Annotation, NewAnnotation},
    assemble::Arrays,
    check::show_label,
    kind::{MAX_K, bases_of, check_k, nucleotide_number},
    locate::Locatable,
    offsets::{Batch, check_offsets, parts},
};
pub use {
    completions::Completions,
    kind::{GraphLayout, Kind, Letters},
    navigate::Edge,
    optional::Annotations,
    search::Range,
};

use crate::{
    Error, Part, Result, Sums,
    error::fail,
    labels::{NO_SYMBOL, Symbols},
    store::Image,
};
use search::{Irregular, Layout};
use std::sync::Arc;

/// An immutable index of a Wheeler graph. Cloning shares the memory.
///
/// ```
/// use wheeler::{Encoding, Graph, Range};
///
/// // Figure 1 of the paper.
/// let out_degrees = [1, 1, 1, 2, 1, 1, 2, 1, 1, 0, 1];
/// let in_degrees = [0, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1];
/// let graph = Graph::from_arrays(&out_degrees, &in_degrees, b"TCCGTGGATAAC", Encoding::Auto)?;
/// assert_eq!(graph.find(b"CG"), Range { start: 6, end: 8 });
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph {
    kind: Kind,
    letters: Letters,
    pub(crate) layout: Layout,
    /// What lines or planes lack of a graph that has rare labels, or labels out of order.
    irregular: Option<Arc<Irregular>>,
    /// Ranges that end before this are valid, and the layout alone can step from them. It is 0 for an irregular graph. So the
    /// check that a step needs anyway also asks whether there is such a list.
    regular_limit: u64,
    pub(crate) annotation: Annotation,
    parts: Vec<Part>,
    image: Image,
}

impl Graph {
    /// Which builder made the graph.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// How queries read letters.
    pub fn letters(&self) -> Letters {
        self.letters
    }

    /// How its edges are stored.
    pub fn layout(&self) -> GraphLayout {
        match self.layout {
            Layout::Lines(_) => GraphLayout::Lines,
            Layout::Planes(_) => GraphLayout::Planes,
            Layout::Components(_) => GraphLayout::Components,
        }
    }

    /// The error for a call that needs another kind of graph.
    #[cold]
    pub(crate) fn wrong_kind(&self, needed: &str) -> Error {
        Error::InvalidArgument(format!("this call needs {needed}, but the graph is {}", self.kind.describe()))
    }

    /// The number of vertices, a de Bruijn graph's padding included.
    pub fn vertex_count(&self) -> u64 {
        self.layout.vertex_count()
    }

    /// The number of edges, a de Bruijn graph's padding included.
    pub fn edge_count(&self) -> u64 {
        self.in_degrees().total()
    }

    /// Where the bytes of [`size_bytes`](Self::size_bytes) go.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The size of everything that a query reads.
    pub fn size_bytes(&self) -> u64 {
        self.parts.iter().map(|part| part.bytes).sum()
    }

    /// Dout.
    pub fn out_degrees(&self) -> &Sums {
        self.layout.out_degrees()
    }

    /// Din.
    pub fn in_degrees(&self) -> &Sums {
        self.layout.in_degrees()
    }

    /// L.rank: how many of the first `i` labels are `label`.
    #[inline]
    pub fn label_rank(&self, label: u32, i: u64) -> Result<u64> {
        let edges = self.edge_count();
        if i > edges {
            fail!(OutOfRange, "position {i} is past the end of {edges} labels");
        }
        if let Some(irregular) = &self.irregular {
            return Ok(irregular.rank(&self.layout, label, i));
        }
        Ok(match self.layout.symbols().of(label) {
            NO_SYMBOL => 0,
            symbol => self.layout.rank(symbol, i),
        })
    }

    /// C.sum: how many edges have a label smaller than `label`.
    pub fn label_sum(&self, label: u32) -> u64 {
        self.all_symbols().count_below(label)
    }

    /// Those of the rare labels too.
    pub(crate) fn all_symbols(&self) -> &Symbols {
        self.irregular.as_ref().map_or(self.layout.symbols(), |irregular| &irregular.symbols)
    }

    /// Fills `labels` with L from position `start` on.
    pub fn read_labels(&self, start: u64, labels: &mut [u32]) -> Result<()> {
        let (edges, count) = (self.edge_count(), labels.len() as u64);
        if start > edges || count > edges - start {
            fail!(OutOfRange, "{count} labels from position {start} run past the end of {edges} labels");
        }
        match &self.irregular {
            Some(irregular) => irregular.read_labels(&self.layout, start, labels),
            None => self.layout.read_labels(start, labels),
        }
        Ok(())
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Graph")
            .field("kind", &self.kind)
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .finish_non_exhaustive()
    }
}
