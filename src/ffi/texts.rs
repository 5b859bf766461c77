//! `wg_graph` as a text: its sequences, their letters, maximal matches, and `wg_hits`.

use super::{
    boundary::{self, ask, batch, construct, destroy},
    failure::{guard, guard_work},
    graph::wg_graph,
    status::wg_status,
};
use crate::{Graph, Hit, HitOptions, Hits, Mem, Region};
use std::ffi::c_char;

/// The letters of a sequence from `start` up to but not including `end`. In a circular sequence, `end` may lie beyond
/// the length, for a region that goes on across the origin.
#[repr(C)]
pub struct wg_region {
    pub sequence: u64,
    pub start: u64,
    pub end: u64,
}
plain!(wg_region => Region { sequence, start, end });

/// A super-maximal exact match: a stretch of a query that a text has, and that is not part of a longer one.
#[repr(C)]
pub struct wg_mem {
    /// The query, counted from 0, and the match's letters in it.
    pub query: u64,
    pub start: u64,
    pub end: u64,
    /// How often the text has it, on the strands that it holds.
    pub occurrences: u64,
    /// Where the range starts that wg_find gives for it.
    pub first_vertex: u64,
}
plain!(wg_mem => Mem { query, start, end, occurrences, first_vertex });

/// A place where a pattern matches a text.
#[repr(C)]
pub struct wg_hit {
    /// The pattern or the maximal match, counted from 0.
    pub query: u64,
    /// As in wg_region. They count along the sequence as it was added, whichever the strand.
    pub sequence: u64,
    pub start: u64,
    pub end: u64,
    /// 1 if the pattern matches the reverse complement of those letters, and else 0.
    pub strand: u32,
    pub mismatches: u32,
}
plain!(wg_hit => Hit { query, sequence, start, end, strand, mismatches });

/// The number of sequences in a text, or in paths or cycles that can locate; else 0. Reverse complements do not count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_sequence_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::sequence_count)
}

/// A sequence's name, which lives as long as the graph. One that was given none has its number for that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sequence_name(
    graph: *const wg_graph,
    sequence: u64,
    name: *mut *const c_char,
) -> wg_status {
    guard(|| put!(name = arg!(graph).sequence_name_for_c(sequence)?.as_ptr()))
}

/// The letters in a sequence, those such as N included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sequence_len(graph: *const wg_graph, sequence: u64, out: *mut u64) -> wg_status {
    guard(|| put!(out = arg!(graph).sequence_len(sequence)?))
}

/// The region that "name", "name:from" or "name:from-to" stands for, as in samtools: letters count from 1, and `to` is
/// the last. Of sequences with one name, the first is meant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_parse_region(
    graph: *const wg_graph,
    text: *const c_char,
    out: *mut wg_region,
) -> wg_status {
    guard(|| put!(out = arg!(graph).region(boundary::text(text, "text")?)?))
}

/// Writes the letters of `count` regions one after another, without any NUL. Nucleotides are capitals, and RNA has U.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_extract(
    graph: *const wg_graph,
    regions: *const wg_region,
    count: usize,
    letters: *mut u8,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let regions = arg!(regions, count);
        Ok(graph.extract_batch(regions, arg!(mut letters, graph.letters_in(regions)?))?)
    })
}

/// Lists the super-maximal exact matches of at least `min_len` letters between `count` queries and a text, by query
/// and start. `offsets` is as for wg_find_batch. If `found` is more than `capacity`, those that were written are not
/// the first, so ask again with more room. No query has more matches than letters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_find_mems(
    graph: *const wg_graph,
    queries: *const u8,
    offsets: *const u64,
    count: usize,
    min_len: u64,
    mems: *mut wg_mem,
    capacity: usize,
    found: *mut usize,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let (queries, offsets) = batch(queries, "queries", offsets, count)?;
        put!(found = graph.list_mems(queries, offsets, min_len, arg!(mut mems, capacity))?)
    })
}

/// A stream of hits, in the order of their queries. Its memory does not grow with their number. The graph may be freed
/// first, but a buffer that it views may not.
pub struct wg_hits;
handle!(wg_hits => Hits);

/// Starts on the places where `count` patterns match a text with up to 3 `mismatches`, on each strand that it has.
/// `offsets` is as for wg_find_batch. In nucleotides, an IUPAC letter of a pattern matches each base that it stands for,
/// and a letter such as N in the text is in no hit. A pattern gets at most `max_hits`, or all for 0. Its hits come by rising
/// mismatches, unless it matches more than 2^18 different strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_hits_new(
    graph: *const wg_graph,
    patterns: *const u8,
    offsets: *const u64,
    count: usize,
    mismatches: u32,
    max_hits: u64,
    out: *mut *mut wg_hits,
) -> wg_status {
    construct(out, || {
        let graph = arg!(graph);
        let (patterns, offsets) = batch(patterns, "patterns", offsets, count)?;
        Ok(graph.hits(patterns, offsets, HitOptions::default().mismatches(mismatches).max_hits(max_hits))?)
    })
}

/// The same for some of this text's maximal matches. A hit's query is an index of `mems`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_hits_of_mems(
    graph: *const wg_graph,
    mems: *const wg_mem,
    count: usize,
    max_hits: u64,
    out: *mut *mut wg_hits,
) -> wg_status {
    construct(out, || Ok(arg!(graph).hits_of_mems(arg!(mems, count), max_hits)?))
}

/// Writes the next hits. `count` is less than `capacity` only at the end. Room for a thousand or more lets their waits
/// for memory overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_hits_next(
    hits: *mut wg_hits,
    room: *mut wg_hit,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard_work(|| put!(count = arg!(mut hits).next_batch(arg!(mut room, capacity))?))
}

/// Frees a stream of hits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_hits_free(hits: *mut wg_hits) {
    destroy(hits);
}
