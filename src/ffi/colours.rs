//! The colours of a `wg_graph`, and `wg_colour_matcher`.

use super::{
    boundary::{ask, batch, check_flags, construct, destroy, text},
    failure::{Outcome, guard, guard_work},
    graph::wg_graph,
    status::wg_status,
};
use crate::{ColourMatcher, Graph, NO_SET, store::memory};
use std::{ffi::c_char, mem::MaybeUninit};

/// The colour set of WG_ABSENT.
pub const WG_NO_SET: u32 = 0xFFFF_FFFF;
agree!(WG_NO_SET = NO_SET);

/// The number of colours; 0 unless this is a de Bruijn graph that has some.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_colour_count(graph: *const wg_graph) -> u32 {
    ask(graph, Graph::colour_count)
}

/// The number of distinct sets of colours that its k-mers have; 0 without colours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_colour_set_count(graph: *const wg_graph) -> u32 {
    ask(graph, Graph::colour_set_count)
}

/// A colour's name, which lives as long as the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_name(
    graph: *const wg_graph,
    colour: u32,
    name: *mut *const c_char,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let slot = arg!(out name);
        slot.write(graph.colour_name_for_c(colour)?.as_ptr());
        Ok(())
    })
}

/// The number of the colour with each of `count` names. A name that no colour has is an error, whose message shows the nearest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colours_named(
    graph: *const wg_graph,
    names: *const *const c_char,
    count: usize,
    colours: *mut u32,
) -> wg_status {
    guard_work(|| {
        let graph = arg!(graph);
        let colours = arg!(mut colours, count);
        let mut texts = memory::with_capacity(count)?;
        for &name in arg!(names, count) {
            texts.push(text(name, "a name")?);
        }
        colours.copy_from_slice(&graph.colours_named(&texts)?);
        Ok(())
    })
}

/// How many k-mers have a colour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_kmer_count(
    graph: *const wg_graph,
    colour: u32,
    out: *mut u64,
) -> wg_status {
    guard(|| put!(out = arg!(graph).colour_kmer_count(colour)?))
}

fn list_colours(graph: &Graph, set: u32, room: &mut [u32], count: &mut MaybeUninit<usize>) -> Outcome<()> {
    let mut len = 0;
    graph.each_colour(set, |colour| {
        if let Some(slot) = room.get_mut(len) {
            *slot = colour;
        }
        len += 1;
        Ok(())
    })?;
    count.write(len);
    Ok(())
}

/// Lists the colours of a k-mer, in rising order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_colours(
    graph: *const wg_graph,
    id: u64,
    colours: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let room = arg!(mut colours, capacity);
        let count = arg!(out count);
        list_colours(graph, graph.set_of_kmer(id)?, room, count)
    })
}

/// The number of each k-mer's colour set, or WG_NO_SET for WG_ABSENT. Two k-mers have the same number exactly if
/// they have the same colours. It is quickest for ids along a sequence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_colour_sets(
    graph: *const wg_graph,
    ids: *const u64,
    count: usize,
    sets: *mut u32,
) -> wg_status {
    guard(|| Ok(arg!(graph).kmer_colour_sets(arg!(ids, count), arg!(mut sets, count))?))
}

/// Lists the colours of a set, in rising order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_set(
    graph: *const wg_graph,
    set: u32,
    colours: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| list_colours(arg!(graph), set, arg!(mut colours, capacity), arg!(out count)))
}

/// A presence matrix. For each of `count` sets, `rows` receives a byte for each colour: 1 if the set has that colour, and else 0.
/// WG_NO_SET has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_set_rows(
    graph: *const wg_graph,
    sets: *const u32,
    count: usize,
    rows: *mut u8,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let len = count.saturating_mul(graph.colour_count() as usize);
        Ok(graph.colour_set_rows(arg!(sets, count), arg!(mut rows, len))?)
    })
}

/// Finds the colours of sequences. It holds the answers, and keeps their memory for the next call, so each thread
/// needs its own.
pub struct wg_colour_matcher;

/// The colours of some sequences. Sequence s has the entries from `starts[s]` up to `starts[s + 1]` of `colours`
/// and `held`. All four arrays are valid until the next call on the matcher. With WG_MATCH_PAIRED, they speak
/// of pairs instead, and so of half as many.
#[repr(C)]
pub struct wg_colour_matches {
    /// For each sequence, its number of k-mers: the windows without a letter such as N.
    pub kmers: *const u64,
    /// One more than there are sequences.
    pub starts: *const u64,
    /// In rising order for each sequence.
    pub colours: *const u32,
    /// How many of the sequence's k-mers each of those holds. One that occurs twice counts twice.
    pub held: *const u64,
}
handle!(wg_colour_matcher => ColourMatcher);
plain!(wg_colour_matches);

/// For a graph with colours. The graph may be freed first, but a buffer that it views may not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_matcher_new(
    graph: *const wg_graph,
    out: *mut *mut wg_colour_matcher,
) -> wg_status {
    construct(out, || Ok(arg!(graph).colour_matcher()?))
}

/// Flag for a matcher: of a sequence's colours, it keeps only those that hold the most of its k-mers.
pub const WG_MATCH_BEST: u32 = 1;
/// Flag for a matcher: it takes the sequences two at a time, as paired reads. A pair gets one answer, for the k-mers of both mates.
pub const WG_MATCH_PAIRED: u32 = 2;

/// Sets the WG_MATCH_ flags for later calls. A new matcher has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_matcher_set_flags(
    matcher: *mut wg_colour_matcher,
    flags: u32,
) -> wg_status {
    guard(|| {
        let matcher = arg!(mut matcher);
        check_flags(flags, WG_MATCH_BEST | WG_MATCH_PAIRED)?;
        matcher.set_best(flags & WG_MATCH_BEST != 0);
        matcher.set_paired(flags & WG_MATCH_PAIRED != 0);
        Ok(())
    })
}

/// The WG_MATCH_ flags that a matcher has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_matcher_flags(matcher: *const wg_colour_matcher) -> u32 {
    ask(matcher, |matcher| {
        u32::from(matcher.only_best) * WG_MATCH_BEST + u32::from(matcher.is_paired) * WG_MATCH_PAIRED
    })
}

/// For each of `count` sequences, the colours that hold at least `min_fraction` of its k-mers, and at least one.
/// `offsets` is as for wg_find_batch. The work follows the sets that are met, not the number of colours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_match_colours(
    matcher: *mut wg_colour_matcher,
    sequences: *const u8,
    offsets: *const u64,
    count: usize,
    min_fraction: f64,
    out: *mut wg_colour_matches,
) -> wg_status {
    guard(|| {
        let matcher = arg!(mut matcher);
        let (sequences, offsets) = batch(sequences, "sequences", offsets, count)?;
        let out = arg!(out out);
        let found = matcher.run(sequences, offsets, min_fraction)?;
        out.write(wg_colour_matches {
            kmers: found.kmers.as_ptr(),
            starts: found.starts.as_ptr(),
            colours: found.colours.as_ptr(),
            held: found.held.as_ptr(),
        });
        Ok(())
    })
}

/// Adds the answers of the latest wg_match_colours to two arrays, which have a number for each of the graph's `colours`. A sequence
/// counts for its colour in `alone` if it has just one, and otherwise for each of its colours in `shared`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_matcher_add_to_totals(
    matcher: *const wg_colour_matcher,
    alone: *mut u64,
    shared: *mut u64,
    colours: usize,
) -> wg_status {
    guard(|| Ok(arg!(matcher).latest().add_to_totals(arg!(mut alone, colours), arg!(mut shared, colours))?))
}

/// Frees a matcher.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_matcher_free(matcher: *mut wg_colour_matcher) {
    destroy(matcher);
}
