//! The calls that go through all colours of a `wg_graph`: comparing, selecting and renaming them.

use super::{
    boundary::{construct, optional_path, text},
    builder::wg_progress,
    failure::guard_work,
    graph::wg_graph,
    kmers::job_options,
    status::wg_status,
};
use crate::{ColourSelection, error::fail, store::memory};
use std::ffi::{c_char, c_void};

/// How many k-mers have each distinct set of colours. `len` must be the number of sets. It walks through all k-mers, which
/// progress counts. The threads and the callback are as for a builder: 0 and NULL are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_set_kmer_counts(
    graph: *const wg_graph,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    counts: *mut u64,
    len: usize,
) -> wg_status {
    guard_work(|| {
        let graph = arg!(graph);
        let counts = arg!(mut counts, len);
        let sets = graph.colours()?.sets.count() as usize;
        if len != sets {
            fail!(InvalidArgument, "there are {sets} sets of colours, but room for {len} counts");
        }
        counts.copy_from_slice(&graph.colour_set_kmer_counts(job_options(threads, callback, context))?);
        Ok(())
    })
}

/// The k-mers that each pair of colours shares. With n colours, `len` must be n * n, and `shared[a * n + b]` is for colours a and b.
/// So the diagonal has each colour's own. Progress counts k-mers while reading, and then sets while encoding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_compare_colours(
    graph: *const wg_graph,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    shared: *mut u64,
    len: usize,
) -> wg_status {
    guard_work(|| {
        Ok(arg!(graph).compare_colours(arg!(mut shared, len), job_options(threads, callback, context))?)
    })
}

/// The same with Mash's distance, which estimates the substitutions per letter. It is 1 for colours that share no k-mer, and 0 on the
/// diagonal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_colour_distances(
    graph: *const wg_graph,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    distances: *mut f64,
    len: usize,
) -> wg_status {
    guard_work(|| {
        Ok(arg!(graph).colour_distances(arg!(mut distances, len), job_options(threads, callback, context))?)
    })
}

/// A new graph of the k-mers that have all the colours in `all_of`, none in `none_of`, and from `min_colours` to `max_colours` in
/// all. A maximum of 0 is no limit. They keep their counts and all their colours, which keep their numbers.
/// The rest is as for a builder: 0 and NULL are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_select(
    graph: *const wg_graph,
    all_of: *const u32,
    all_of_count: usize,
    none_of: *const u32,
    none_of_count: usize,
    min_colours: u32,
    max_colours: u32,
    memory_limit: u64,
    temp_dir: *const c_char,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        let selection = ColourSelection::default().min_colours(min_colours).max_colours(max_colours);
        let selection = selection.all_of(arg!(all_of, all_of_count));
        let selection = selection.none_of(arg!(none_of, none_of_count));
        let options = job_options(threads, callback, context).memory_limit(memory_limit);
        let options = options.temp_dir(optional_path(temp_dir)?);
        Ok(arg!(graph).select(selection, options)?)
    })
}

/// A new graph in which each of the `count` colours has its entry of `names` for a name, or is dropped for NULL. Colours that get the
/// same name become one, and a k-mer that is left with no colour is dropped. The others keep their counts. Colours are numbered as their new
/// names first come. If no colour is dropped or merged, nothing is built again, and the ids stay the same.
/// The rest is as for a builder: 0 and NULL are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_recolour(
    graph: *const wg_graph,
    names: *const *const c_char,
    count: usize,
    memory_limit: u64,
    temp_dir: *const c_char,
    threads: u32,
    callback: wg_progress,
    context: *mut c_void,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        let names = arg!(names, count);
        let mut texts = memory::with_capacity(count)?;
        for &name in names {
            texts.push(if name.is_null() { None } else { Some(text(name, "a name")?) });
        }
        let options = job_options(threads, callback, context).memory_limit(memory_limit);
        let options = options.temp_dir(optional_path(temp_dir)?);
        Ok(arg!(graph).recolour(&texts, options)?)
    })
}
