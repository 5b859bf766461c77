//! `wg_graph`: building it from arrays or edges, and reading its components.

use super::{
    boundary::{ask, construct, destroy, lend, list},
    failure::guard,
    library::wg_part,
    status::wg_status,
    sums::wg_sums,
};
use crate::{Edges, Graph, GraphLayout, Kind};

/// Kind of graph: any Wheeler graph, from arrays or edges.
pub const WG_KIND_GENERAL: u32 = 0;
/// Kind of graph: k-mers as edges between (k-1)-mers.
pub const WG_KIND_DE_BRUIJN: u32 = 1;
/// Kind of graph: a vertex per distinct prefix of some words.
pub const WG_KIND_TRIE: u32 = 2;
/// Kind of graph: a path per sequence.
pub const WG_KIND_PATHS: u32 = 3;
/// Kind of graph: a cycle per sequence.
pub const WG_KIND_CYCLES: u32 = 4;

/// Layout of a graph: the paper's four components. It holds any graph, and is the slowest.
pub const WG_LAYOUT_COMPONENTS: u32 = 0;
/// Layout of a graph: what WG_ENCODING_AUTO gives one with few branches whose edges nearly all have one of four labels.
pub const WG_LAYOUT_LINES: u32 = 1;
/// Layout of a graph: what WG_ENCODING_FAST gives one whose edges nearly all have one of four labels.
pub const WG_LAYOUT_PLANES: u32 = 2;

/// The budget of wg_graph_from_edges: some seconds of search.
pub const WG_DEFAULT_BUDGET: u64 = 268435456;

agree!(
    WG_KIND_GENERAL = Kind::General.number(),
    WG_KIND_DE_BRUIJN = Kind::DeBruijn { k: 2, both_strands: false }.number(),
    WG_KIND_TRIE = Kind::Trie.number(),
    WG_KIND_PATHS = Kind::Paths.number(),
    WG_KIND_CYCLES = Kind::Cycles.number(),
    WG_LAYOUT_COMPONENTS = GraphLayout::Components,
    WG_LAYOUT_LINES = GraphLayout::Lines,
    WG_LAYOUT_PLANES = GraphLayout::Planes,
    WG_DEFAULT_BUDGET = crate::DEFAULT_BUDGET,
);

/// The index of a Wheeler graph. Its vertices are numbered in Wheeler order.
pub struct wg_graph;
handle!(wg_graph => Graph);

/// Indexes a graph whose vertices are in Wheeler order. The labels are grouped by origin, in any
/// order within one origin. If the arrays are no Wheeler graph, the message names the first place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_build(
    out_degrees: *const u32,
    in_degrees: *const u32,
    vertices: usize,
    labels: *const u8,
    edges: usize,
    encoding: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        let (outs, ins) = (arg!(out_degrees, vertices), arg!(in_degrees, vertices));
        Ok(Graph::from_arrays(outs, ins, arg!(labels, edges), encoding.try_into()?)?)
    })
}

/// wg_graph_build for 32-bit labels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_build_wide(
    out_degrees: *const u32,
    in_degrees: *const u32,
    vertices: usize,
    labels: *const u32,
    edges: usize,
    encoding: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        let (outs, ins) = (arg!(out_degrees, vertices), arg!(in_degrees, vertices));
        Ok(Graph::from_arrays(outs, ins, arg!(labels, edges), encoding.try_into()?)?)
    })
}

/// The de Bruijn graph of a BOSS table, as Bowe, Onodera, Sadakane and Shibuya define it. A row is an edge, and `last` is
/// 1 in a vertex's last row and else 0. Its label is A, C, G or T, in lower case if an earlier edge enters the same
/// vertex, or $ if it leads nowhere. `k` is the length of an edge's k-mer.
///
/// Spare padding is dropped, so the bytes are those of building the same k-mers on one strand. A table that is no such
/// graph is WG_ERROR_INVALID_ARGUMENT, and the message names the first wrong row, from 0. It uses one thread per core.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_from_boss(
    labels: *const u8,
    last: *const u8,
    rows: usize,
    k: u32,
    encoding: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || Ok(Graph::from_boss(arg!(labels, rows), arg!(last, rows), k, encoding.try_into()?)?))
}

/// Finds a Wheeler order of a graph whose vertices are in any order, and indexes it. Edge `e` leads
/// from `from[e]` to `to[e]`. `ranks`, unless NULL, receives each vertex's number in the index.
///
/// Returns WG_ERROR_NOT_WHEELER, naming vertices or edges, if there is no such order. Forests and
/// deterministic graphs with one source take near-linear time, and so as a rule do graphs with few
/// merges. Tangled parts need a search, which returns WG_ERROR_UNDECIDED after WG_DEFAULT_BUDGET steps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_from_edges(
    from: *const u64,
    to: *const u64,
    labels: *const u32,
    edges: usize,
    vertices: usize,
    encoding: u32,
    ranks: *mut u64,
    out: *mut *mut wg_graph,
) -> wg_status {
    wg_graph_from_edges_within(from, to, labels, edges, vertices, encoding, WG_DEFAULT_BUDGET, ranks, out)
}

/// wg_graph_from_edges with a budget of the caller's choice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_from_edges_within(
    from: *const u64,
    to: *const u64,
    labels: *const u32,
    edges: usize,
    vertices: usize,
    encoding: u32,
    budget: u64,
    ranks: *mut u64,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        Edges::check_size(vertices, edges)?;
        let ranks = arg!(mut ranks, if ranks.is_null() { 0 } else { vertices });
        let edges =
            Edges { vertices, from: arg!(from, edges), to: arg!(to, edges), labels: arg!(labels, edges) };
        let (graph, found) = Graph::from_edges(edges, encoding.try_into()?, budget)?;
        ranks.copy_from_slice(&found[..ranks.len()]);
        Ok(graph)
    })
}

/// The same graph in another encoding, with the same vertices and ids, without sorting anything again. For a
/// graph that this release built, it is byte for byte what building in that encoding gives. It uses one thread
/// per core, and verifies the checksum even if loading did not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_recode(
    graph: *const wg_graph,
    encoding: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || Ok(arg!(graph).recode(encoding.try_into()?)?))
}

/// Frees a graph, and with it the sums borrowed from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_free(graph: *mut wg_graph) {
    destroy(graph);
}

/// The graph's WG_KIND_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_kind(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.kind().number())
}

/// The WG_LAYOUT_ constant that says how the graph's edges are stored. That decides its speed, and never an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_layout(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.layout() as u32)
}

/// The WG_LETTERS_ constant that says how the graph's queries read letters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_letters(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.letters() as u32)
}

/// The flags that a de Bruijn graph was built with. A text that has both strands gives WG_BOTH_STRANDS, and any
/// other graph 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_flags(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.strands().map_or(0, |strands| strands as u32))
}

/// The number of vertices, a de Bruijn graph's padding included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_vertex_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::vertex_count)
}

/// The number of edges, a de Bruijn graph's padding included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_edge_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::edge_count)
}

/// The size of everything that a query reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_size_bytes(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::size_bytes)
}

/// Lists the pieces whose sizes add up to wg_graph_size_bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_parts(
    graph: *const wg_graph,
    parts: *mut wg_part,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| list(arg!(graph).parts().iter().map(wg_part::of), arg!(mut parts, capacity), arg!(out count)))
}

/// The out-degrees, the paper's Dout. They are borrowed, and live as long as the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_out_degrees(graph: *const wg_graph) -> *const wg_sums {
    ask(graph, |graph| lend(graph.out_degrees()))
}

/// The in-degrees, the paper's Din. They are borrowed, and live as long as the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_in_degrees(graph: *const wg_graph) -> *const wg_sums {
    ask(graph, |graph| lend(graph.in_degrees()))
}

/// The `count` labels of the paper's L from position `start` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_read_labels(
    graph: *const wg_graph,
    start: u64,
    count: usize,
    labels: *mut u32,
) -> wg_status {
    guard(|| Ok(arg!(graph).read_labels(start, arg!(mut labels, count))?))
}

/// The paper's L.rank: how many of the first `i` labels are `label`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_label_rank(
    graph: *const wg_graph,
    label: u32,
    i: u64,
    out: *mut u64,
) -> wg_status {
    guard(|| put!(out = arg!(graph).label_rank(label, i)?))
}

/// The paper's C.sum: how many edges have a label smaller than `label`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_label_sum(graph: *const wg_graph, label: u32, out: *mut u64) -> wg_status {
    guard(|| put!(out = arg!(graph).label_sum(label)))
}
