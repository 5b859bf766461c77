//! `wg_graph` in the user's own words: DOT, the names of vertices and labels, and `wg_completions`.

use super::{
    boundary::{self, ask, construct, destroy},
    failure::{guard, guard_work},
    graph::wg_graph,
    status::wg_status,
};
use crate::{Completions, Graph, Input, Writer, store::memory};
use std::{
    ffi::{CStr, c_char},
    io::Cursor,
    ptr::null,
};

/// wg_graph_from_edges_within for the `len` bytes of a DOT file or an edge list, compressed or not. Errors call it `name`.
/// The graph keeps the names of its vertices, and WG_ERROR_NOT_WHEELER gives its reason in those names.
///
/// If each label is one byte, it stands for that. Otherwise the labels are numbered from 0: by their values if all are
/// whole numbers, and else in the order of their bytes. An edge list has an origin, a target and a label on each line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_from_dot(
    text: *const u8,
    len: usize,
    name: *const c_char,
    encoding: u32,
    budget: u64,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || {
        let name = String::from_utf8_lossy(boundary::text(name, "name")?).into_owned();
        let input = Input::new(name, Cursor::new(memory::copy_of(arg!(text, len))?));
        Ok(Graph::from_dot(input, encoding.try_into()?, budget)?)
    })
}

/// Writes any graph as DOT: the vertices in Wheeler order, each with its number in the attribute `order`, and then the
/// edges. `path` is as for wg_writer_open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_save_dot(graph: *const wg_graph, path: *const c_char) -> wg_status {
    guard_work(|| {
        let graph = arg!(graph);
        let mut writer = Writer::create(boundary::path(path)?, 1)?;
        graph.write_dot(&mut writer)?;
        Ok(writer.finish()?)
    })
}

/// What a vertex was called, or NULL unless the graph came from wg_graph_from_dot. It lives as long as the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_vertex_name(
    graph: *const wg_graph,
    vertex: u64,
    name: *mut *const c_char,
) -> wg_status {
    guard(|| put!(name = arg!(graph).vertex_name_for_c(vertex)?.map_or(null(), CStr::as_ptr)))
}

/// How many labels have names. That is 0 unless the graph came from wg_graph_from_dot, and some label there was not one
/// byte long. Otherwise the labels are the numbers below this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_label_name_count(graph: *const wg_graph) -> u32 {
    ask(graph, Graph::label_name_count)
}

/// The name of one of those, which lives as long as the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_label_name(
    graph: *const wg_graph,
    label: u32,
    name: *mut *const c_char,
) -> wg_status {
    guard(|| put!(name = arg!(graph).label_name_for_c(label)?.as_ptr()))
}

/// Some words of a trie, in the order of their bytes. The graph may be freed first, but a buffer that it views may not.
pub struct wg_completions;
handle!(wg_completions => Completions);

/// Starts on the words of a trie that begin with a prefix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_completions_new(
    graph: *const wg_graph,
    prefix: *const u8,
    len: usize,
    out: *mut *mut wg_completions,
) -> wg_status {
    construct(out, || Ok(arg!(graph).completions(arg!(prefix, len))?))
}

/// The next word, without a NUL; NULL after the last. It is valid until the next call on the handle. A trie that folds
/// case gives capitals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_completions_next(
    completions: *mut wg_completions,
    word: *mut *const u8,
    len: *mut usize,
) -> wg_status {
    guard_work(|| {
        let (word, len) = (arg!(out word), arg!(out len));
        let next = arg!(mut completions).next_word()?;
        word.write(next.map_or(null(), <[u8]>::as_ptr));
        len.write(next.map_or(0, <[u8]>::len));
        Ok(())
    })
}

/// Frees the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_completions_free(completions: *mut wg_completions) {
    destroy(completions);
}
