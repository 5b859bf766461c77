//! `wg_graph`: single vertices and edges.

use super::{boundary::list, failure::guard, graph::wg_graph, status::wg_status};
use crate::{ABSENT, Edge};

/// An edge, seen from one of its ends.
#[repr(C)]
pub struct wg_edge {
    /// The other end.
    pub vertex: u64,
    pub label: u32,
}
plain!(wg_edge => Edge { vertex, label });

/// Lists the edges that leave `vertex`. `count` receives its out-degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_out_edges(
    graph: *const wg_graph,
    vertex: u64,
    edges: *mut wg_edge,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| list(arg!(graph).out_edges(vertex)?, arg!(mut edges, capacity), arg!(out count)))
}

/// Lists the edges that enter `vertex`, by origin. `count` receives its in-degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_in_edges(
    graph: *const wg_graph,
    vertex: u64,
    edges: *mut wg_edge,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| list(arg!(graph).in_edges(vertex)?, arg!(mut edges, capacity), arg!(out count)))
}

/// The vertex that `label` leads to from `vertex` (the first, if there are several), or WG_ABSENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_follow(
    graph: *const wg_graph,
    vertex: u64,
    label: u32,
    out: *mut u64,
) -> wg_status {
    guard(|| put!(out = arg!(graph).follow(vertex, label)?.unwrap_or(ABSENT)))
}

/// Writes the last labels of a path into `vertex`, in reading order and without a NUL. `len`
/// receives their number: `capacity`, or fewer if the path starts at a source. Where paths merge,
/// it takes the first in-edge. A label above 255 is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_spell(
    graph: *const wg_graph,
    vertex: u64,
    labels: *mut u8,
    capacity: usize,
    len: *mut usize,
) -> wg_status {
    guard(|| put!(len = arg!(graph).spell(vertex, arg!(mut labels, capacity))?))
}

/// wg_spell for 32-bit labels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_spell_wide(
    graph: *const wg_graph,
    vertex: u64,
    labels: *mut u32,
    capacity: usize,
    len: *mut usize,
) -> wg_status {
    guard(|| put!(len = arg!(graph).spell(vertex, arg!(mut labels, capacity))?))
}
