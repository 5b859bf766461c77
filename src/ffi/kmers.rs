//! `wg_graph` as a set of k-mers.

use super::{
    boundary::{self, ask, batch, construct, items_mut, list},
    builder::{reporter, wg_progress},
    failure::{Outcome, guard, guard_work},
    graph::wg_graph,
    search::wg_range,
    status::wg_status,
};
use crate::{ABSENT, Graph, JobOptions, Operation, error::fail, kmers::letter_count, store::memory};
use std::ffi::{c_char, c_void};

/// The length of a de Bruijn graph's k-mers; 0 for any other graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_k(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.k().unwrap_or(0) as u32)
}

/// The number of k-mers in a de Bruijn graph; 0 for any other graph. A k-mer's id is its rank among
/// them, as they are stored, in colexicographic order, so ids can index a plain array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_kmer_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::kmer_count)
}

/// Counts a sequence's k-mers, which are its windows of k letters without one that the graph skips, such as N. It
/// also counts those skipped letters. Nothing is looked up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_count_kmers(
    graph: *const wg_graph,
    sequence: *const u8,
    len: usize,
    kmers: *mut u64,
    skipped_letters: *mut u64,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let sequence = arg!(sequence, len);
        arg!(out kmers).write(graph.letters().count_kmers(sequence, graph.kmer_len()?));
        put!(skipped_letters = graph.letters().count_skipped(sequence))
    })
}

/// The id of each k-mer along a sequence, or WG_ABSENT: max(0, len - k + 1) of them. A canonical graph
/// finds a k-mer on either strand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_lookup_kmers(
    graph: *const wg_graph,
    sequence: *const u8,
    len: usize,
    ids: *mut u64,
) -> wg_status {
    guard(|| {
        let (graph, sequence) = (arg!(graph), arg!(sequence, len));
        Ok(graph.lookup_kmers(sequence, arg!(mut ids, len.saturating_sub(graph.kmer_len()? - 1)))?)
    })
}

/// wg_lookup_kmers for `count` sequences, interleaved; their ids are written one after another.
/// `offsets` is as for wg_find_batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_lookup_kmers_batch(
    graph: *const wg_graph,
    sequences: *const u8,
    offsets: *const u64,
    count: usize,
    ids: *mut u64,
) -> wg_status {
    guard(|| look_up(Graph::lookup_kmers_batch, graph, sequences, offsets, count, (ids, "ids")))
}

/// The arguments of a batch of look-ups, the last with its name.
#[inline(always)]
unsafe fn look_up(
    call: impl FnOnce(&Graph, &[u8], &[u64], &mut [u64]) -> crate::Result<()>,
    graph: *const wg_graph,
    sequences: *const u8,
    offsets: *const u64,
    count: usize,
    (answers, name): (*mut u64, &str),
) -> Outcome<()> {
    let graph = arg!(graph);
    let (sequences, offsets) = batch(sequences, "sequences", offsets, count)?;
    let answers = items_mut(answers, graph.kmers_in(offsets, sequences.len())?, name)?;
    Ok(call(graph, sequences, offsets, answers)?)
}

/// Sets `matches[s]` to 1 if sequence `s` has any k-mers, and at least `min_kmers` and `min_fraction` of them are
/// present, and else to 0. A window with an N is no k-mer. It stops looking a sequence up once its answer is known.
/// `offsets` is as for wg_lookup_kmers_batch, and `min_fraction` is from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_screen(
    graph: *const wg_graph,
    sequences: *const u8,
    offsets: *const u64,
    count: usize,
    min_kmers: u64,
    min_fraction: f64,
    matches: *mut u8,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let (sequences, offsets) = batch(sequences, "sequences", offsets, count)?;
        Ok(graph.screen(sequences, offsets, min_kmers, min_fraction, arg!(mut matches, count))?)
    })
}

/// Replaces each letter of `count` sequences that lies in a present k-mer by N, and gives the number of those. `offsets` is as for
/// wg_lookup_kmers_batch. It allocates under a megabyte, however long the sequences are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_mask_sequences(
    graph: *const wg_graph,
    sequences: *mut u8,
    offsets: *const u64,
    count: usize,
    masked: *mut u64,
) -> wg_status {
    guard_work(|| {
        let graph = arg!(graph);
        let (letters, offsets) = batch(sequences, "sequences", offsets, count)?;
        let len = letters.len();
        put!(masked = graph.mask_sequences(arg!(mut sequences, len), offsets)?)
    })
}

/// For each letter of each sequence, the length of the longest string that ends there and is part of some k-mer, so
/// from 0 to k. A canonical graph has both strands. `offsets` is as for wg_lookup_kmers_batch, and the lengths too are
/// written one after another. Whatever the input, a letter takes O(k log k) steps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_matching_lengths(
    graph: *const wg_graph,
    sequences: *const u8,
    offsets: *const u64,
    count: usize,
    lengths: *mut u32,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        let (sequences, offsets) = batch(sequences, "sequences", offsets, count)?;
        Ok(graph.matching_lengths(sequences, offsets, arg!(mut lengths, letter_count(offsets)))?)
    })
}

/// Spells the `count` k-mers from id `start` on: `count * k` capital letters, without any NUL. A k-mer takes
/// k steps, or wg_graph_kmer_count / count if that is fewer, so ask for many at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_read_kmers(
    graph: *const wg_graph,
    start: u64,
    count: usize,
    letters: *mut u8,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        Ok(graph.read_kmers(start, arg!(mut letters, count.saturating_mul(graph.kmer_len()?)))?)
    })
}

/// Fills four ids: those of the k-mers that follow k-mer `id` by A, C, G and T, or WG_ABSENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_successors(graph: *const wg_graph, id: u64, ids: *mut u64) -> wg_status {
    guard(|| by_letter(arg!(graph).kmer_successors(id)?, arg!(mut ids, 4)))
}

/// The ids of the up to four k-mers that k-mer `id` follows. They are always consecutive. On a canonical
/// graph this is unsupported: use wg_oriented_predecessors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_predecessors(
    graph: *const wg_graph,
    id: u64,
    out: *mut wg_range,
) -> wg_status {
    guard(|| put!(out = arg!(graph).kmer_predecessors(id)?))
}

/// As wg_lookup_kmers_batch, but gives oriented ids: 2 * id if the k-mer reads as wg_graph_read_kmers
/// spells it, and 2 * id + 1 if it is the reverse complement of that. A k-mer that is its own reverse
/// complement is given as 2 * id, and accepted as either. Only a canonical graph has odd ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_lookup_oriented(
    graph: *const wg_graph,
    sequences: *const u8,
    offsets: *const u64,
    count: usize,
    oriented: *mut u64,
) -> wg_status {
    guard(|| look_up(Graph::lookup_oriented, graph, sequences, offsets, count, (oriented, "oriented")))
}

fn by_letter(found: [Option<u64>; 4], out: &mut [u64]) -> Outcome<()> {
    out.iter_mut().zip(found).for_each(|(slot, id)| *slot = id.unwrap_or(ABSENT));
    Ok(())
}

/// Fills four oriented ids: those of the k-mers that follow by A, C, G and T, or WG_ABSENT. It takes
/// constant time from an even id. From an odd one, telling the letters takes k steps, unless the graph has
/// WG_ANNOTATE_FIRST_LETTERS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_oriented_successors(
    graph: *const wg_graph,
    oriented: u64,
    next: *mut u64,
) -> wg_status {
    guard(|| by_letter(arg!(graph).oriented_successors(oriented)?, arg!(mut next, 4)))
}

/// The same for the k-mers that it follows, by their first letters. Here it is an even id that takes k steps
/// without that annotation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_oriented_predecessors(
    graph: *const wg_graph,
    oriented: u64,
    previous: *mut u64,
) -> wg_status {
    guard(|| by_letter(arg!(graph).oriented_predecessors(oriented)?, arg!(mut previous, 4)))
}

/// wg_oriented_successors for `count` ids, interleaved: four answers each. WG_ABSENT has no successors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_oriented_successors_batch(
    graph: *const wg_graph,
    oriented: *const u64,
    count: usize,
    next: *mut u64,
) -> wg_status {
    guard(|| {
        Ok(arg!(graph)
            .oriented_successors_batch(arg!(oriented, count), arg!(mut next, count.saturating_mul(4)))?)
    })
}

/// The same for wg_oriented_predecessors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_oriented_predecessors_batch(
    graph: *const wg_graph,
    oriented: *const u64,
    count: usize,
    previous: *mut u64,
) -> wg_status {
    guard(|| {
        Ok(arg!(graph).oriented_predecessors_batch(
            arg!(oriented, count),
            arg!(mut previous, count.saturating_mul(4)),
        )?)
    })
}

/// The successors or, unless `backwards` is 0, the predecessors, in constant time on either strand but not
/// by letter. `neighbours` must have room for four.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_oriented_neighbours(
    graph: *const wg_graph,
    oriented: u64,
    backwards: u32,
    neighbours: *mut u64,
    count: *mut usize,
) -> wg_status {
    guard(|| {
        list(
            arg!(graph).oriented_neighbours(oriented, backwards != 0)?,
            arg!(mut neighbours, 4),
            arg!(out count),
        )
    })
}

/// 1 for a de Bruijn graph that keeps counts, and 0 for any other graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_has_counts(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.has_counts().into())
}

/// How often each k-mer occurred: exact up to UINT32_MAX, where it stays, and 0 for WG_ABSENT. Unless the
/// graph has one strand, its reverse complement counts too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_counts(
    graph: *const wg_graph,
    ids: *const u64,
    count: usize,
    counts: *mut u32,
) -> wg_status {
    guard(|| Ok(arg!(graph).kmer_counts(arg!(ids, count), arg!(mut counts, count))?))
}

/// Sets `histogram[c]` to the number of k-mers with count c, for c below `len`. The last entry takes in all
/// larger counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_count_histogram(
    graph: *const wg_graph,
    histogram: *mut u64,
    len: usize,
) -> wg_status {
    guard(|| Ok(arg!(graph).count_histogram(arg!(mut histogram, len))?))
}

/// A new graph of the k-mers whose bit `id % 64` of `keep[id / 64]` is set, with their counts and colours.
/// `words` must be just enough for all k-mers. On both strands, a k-mer and its reverse complement must have the
/// same bit. It uses one thread per core.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_subset(
    graph: *const wg_graph,
    keep: *const u64,
    words: usize,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || Ok(arg!(graph).subset(arg!(keep, words))?))
}

/// Operation for wg_graph_combine: the k-mers in either graph, with their counts added.
pub const WG_UNION: u32 = 0;
/// Operation for wg_graph_combine: the k-mers in both graphs, with the smaller count.
pub const WG_INTERSECTION: u32 = 1;
/// Operation for wg_graph_combine: the k-mers in `a` alone, with its counts.
pub const WG_DIFFERENCE: u32 = 2;
agree!(
    WG_UNION = Operation::Union,
    WG_INTERSECTION = Operation::Intersection,
    WG_DIFFERENCE = Operation::Difference
);

/// A new graph from two de Bruijn graphs that agree in k, strands, letters and, except for a difference, in having
/// counts. For a union, both or neither must have colours. A k-mer keeps its colours from either, matched by name.
/// The result has the encoding of `a`, and the call uses one thread per core. For more graphs or a memory limit, see
/// wg_builder_add_graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_combine(
    a: *const wg_graph,
    b: *const wg_graph,
    operation: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || Ok(arg!(a).combine(arg!(b), operation.try_into()?)?))
}

/// The same, and reports progress as a builder does. Reading counts the letters of paths that cover the graphs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_combine_with_progress(
    a: *const wg_graph,
    b: *const wg_graph,
    operation: u32,
    callback: wg_progress,
    context: *mut c_void,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        Ok(arg!(a).combine_with_progress(arg!(b), operation.try_into()?, reporter(callback, context))?)
    })
}

/// What wg_graph_combine would give of the first of `count` graphs with each of the others in turn, but in one build.
/// The rest is as for a builder: 0 and NULL are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_combine_all(
    graphs: *const *const wg_graph,
    count: usize,
    operation: u32,
    memory_limit: u64,
    temp_dir: *const c_char,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        let mut all = memory::with_capacity(arg!(graphs, count).len())?;
        for &graph in arg!(graphs, count) {
            all.push(arg!(graph));
        }
        let Some((first, others)) = all.split_first() else {
            fail!(InvalidArgument, "there is no graph to combine")
        };
        let options = job_options(threads, callback, context).memory_limit(memory_limit);
        Ok(first.combine_all(
            others,
            operation.try_into()?,
            options.temp_dir(boundary::optional_path(temp_dir)?),
        )?)
    })
}

/// How many k-mers two de Bruijn graphs share that agree in k, strands and letters: as many as their intersection
/// has, without building it. Uses up to `threads` threads, or one per core for 0. `callback` may be NULL. Its stage
/// is WG_STAGE_READING, and it counts the k-mers of the smaller graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_shared_kmers(
    a: *const wg_graph,
    b: *const wg_graph,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    out: *mut u64,
) -> wg_status {
    guard_work(|| put!(out = arg!(a).shared_kmers(arg!(b), job_options(threads, callback, context))?))
}

pub(super) unsafe fn job_options(threads: u32, callback: wg_progress, context: *mut c_void) -> JobOptions {
    JobOptions::default().threads(threads as usize).progress(reporter(callback, context))
}

/// Writes a line for each k-mer, in the order of the alphabet, with a tab and its count if the graph has counts.
/// Unless the graph has one strand, a k-mer and its reverse complement get one line, of the one that comes first.
/// That is KMC's sorted dump. `path` is as for wg_writer_open, and the rest as for a builder: 0 and NULL are the
/// defaults. Two bits per k-mer come on top of the limit. Without one, it takes 16 bytes per k-mer up to k = 32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_save_table(
    graph: *const wg_graph,
    path: *const c_char,
    memory_limit: u64,
    temp_dir: *const c_char,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
) -> wg_status {
    guard_work(|| {
        let temp_dir = boundary::optional_path(temp_dir)?;
        let options = job_options(threads, callback, context).memory_limit(memory_limit).temp_dir(temp_dir);
        Ok(arg!(graph).save_table(boundary::path(path)?, options)?)
    })
}
