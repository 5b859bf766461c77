//! `wg_graph`: patterns, their occurrences, and a trie's words.

use super::{
    boundary::{ask, batch, copied},
    failure::guard,
    graph::wg_graph,
    status::wg_status,
};
use crate::{ABSENT, Graph, Occurrence, Range};

/// In place of a k-mer, word or vertex that the graph does not have.
pub const WG_ABSENT: u64 = u64::MAX;
agree!(WG_ABSENT = ABSENT);

/// The numbers from `start` up to but not including `end`. An empty result is {0, 0}.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct wg_range {
    pub start: u64,
    pub end: u64,
}

impl wg_range {
    fn core(self) -> Range {
        Range { start: self.start, end: self.end }
    }
}

/// Where a pattern occurs in a collection of paths or cycles.
#[repr(C)]
pub struct wg_occurrence {
    /// The sequence, counted from 0 in the order of adding.
    pub sequence: u64,
    /// The offset of the pattern's first letter in it.
    pub offset: u64,
}
plain!(wg_range => Range { start, end });
plain!(wg_occurrence => Occurrence { sequence, offset });

/// The vertices reached from `range` by one edge labelled `label`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_backward_step(
    graph: *const wg_graph,
    range: wg_range,
    label: u32,
    out: *mut wg_range,
) -> wg_status {
    guard(|| put!(out = arg!(graph).step(range.core(), label)?))
}

/// wg_backward_step for `count` ranges and labels, interleaved. `out` may be `ranges` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_backward_step_batch(
    graph: *const wg_graph,
    ranges: *const wg_range,
    labels: *const u32,
    count: usize,
    out: *mut wg_range,
) -> wg_status {
    guard(|| {
        let (graph, labels) = (arg!(graph), arg!(labels, count));
        Ok(graph.step_batch(copied(ranges, "ranges", count, out)?, labels)?)
    })
}

/// The vertices reached by paths that spell the pattern, read left to right.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find(
    graph: *const wg_graph,
    pattern: *const u8,
    len: usize,
    out: *mut wg_range,
) -> wg_status {
    guard(|| put!(out = arg!(graph).find(arg!(pattern, len))))
}

/// wg_find for `count` patterns, interleaved so that their waits for memory overlap. Pattern `p` is
/// `patterns[offsets[p]]` up to `patterns[offsets[p + 1]]`; `offsets` has `count + 1` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find_batch(
    graph: *const wg_graph,
    patterns: *const u8,
    offsets: *const u64,
    count: usize,
    out: *mut wg_range,
) -> wg_status {
    guard(|| {
        let (graph, out) = (arg!(graph), arg!(mut out, count));
        let (patterns, offsets) = batch(patterns, "patterns", offsets, count)?;
        Ok(graph.find_batch(patterns, offsets, out)?)
    })
}

/// 1 if some path spells the pattern, else 0. In a trie, that may be any part of a word. A canonical graph has both
/// strands here: it contains a pattern of k letters or more if it has each of its k-mers, on either strand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_contains(
    graph: *const wg_graph,
    pattern: *const u8,
    len: usize,
    out: *mut u32,
) -> wg_status {
    guard(|| put!(out = arg!(graph).contains(arg!(pattern, len)).into()))
}

/// wg_find for the paths that start in `range`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find_from(
    graph: *const wg_graph,
    range: wg_range,
    pattern: *const u8,
    len: usize,
    out: *mut wg_range,
) -> wg_status {
    guard(|| put!(out = arg!(graph).find_from(range.core(), arg!(pattern, len))?))
}

/// wg_find_from for a pattern of 32-bit labels. All vertices are {0, wg_graph_vertex_count(graph)}.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find_from_wide(
    graph: *const wg_graph,
    range: wg_range,
    pattern: *const u32,
    len: usize,
    out: *mut wg_range,
) -> wg_status {
    guard(|| put!(out = arg!(graph).find_from_wide(range.core(), arg!(pattern, len))?))
}

/// Paths and cycles: where a pattern of `pattern_len` letters occurs. `range` is what wg_find gave
/// for it, or a part of that; `out` receives one entry per vertex of the range.
/// In a text of both strands, the reverse complement of sequence s has the number s + wg_graph_sequence_count.
/// wg_hits_new works the strands out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_locate(
    graph: *const wg_graph,
    range: wg_range,
    pattern_len: usize,
    out: *mut wg_occurrence,
) -> wg_status {
    guard(|| {
        let (graph, range) = (arg!(graph), range.core());
        graph.check_locatable(range)?;
        Ok(graph.locate(range, pattern_len, arg!(mut out, range.len() as usize))?)
    })
}

/// The number of distinct words in a trie; 0 for any other graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_word_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::word_count)
}

/// Tries: the vertex at which the word ends, or WG_ABSENT if the trie does not hold it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find_word(
    graph: *const wg_graph,
    word: *const u8,
    len: usize,
    vertex: *mut u64,
) -> wg_status {
    guard(|| put!(vertex = arg!(graph).find_word(arg!(word, len))?.unwrap_or(ABSENT)))
}

/// Tries: the vertex that the prefix leads to from the root, or WG_ABSENT if no word starts with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find_prefix(
    graph: *const wg_graph,
    prefix: *const u8,
    len: usize,
    vertex: *mut u64,
) -> wg_status {
    guard(|| put!(vertex = arg!(graph).find_prefix(arg!(prefix, len))?.unwrap_or(ABSENT)))
}

/// Tries: 1 if a word ends at `vertex`, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_ends_word(graph: *const wg_graph, vertex: u64, out: *mut u32) -> wg_status {
    guard(|| put!(out = arg!(graph).ends_word(vertex)?.into()))
}
