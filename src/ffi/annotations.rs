//! `wg_graph`: the optional annotations of a de Bruijn graph, and the places of k-mers in unitigs.

use super::{
    boundary::{ask, construct},
    failure::guard,
    graph::wg_graph,
    status::wg_status,
};
use crate::{Annotations, Graph};

/// Flag for wg_graph_annotate: wg_oriented_successors and wg_oriented_predecessors take constant time on either
/// strand. It takes two bits per k-mer.
pub const WG_ANNOTATE_FIRST_LETTERS: u32 = 1;
/// Flag for wg_graph_annotate: wg_kmer_unitigs works. For a genome, it takes about 1.5 bits per k-mer.
pub const WG_ANNOTATE_UNITIGS: u32 = 2;
agree!(
    WG_ANNOTATE_FIRST_LETTERS = Annotations::FIRST_LETTERS.flags(),
    WG_ANNOTATE_UNITIGS = Annotations::UNITIGS.flags(),
);

/// The same de Bruijn graph, with the same ids, counts and colours, and just the annotations in `flags`. It uses one
/// thread per core. Saving and recoding keep them, and wg_graph_subset and wg_graph_combine make them anew.
/// wg_builder_add_graph drops them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_annotate(
    graph: *const wg_graph,
    flags: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || Ok(arg!(graph).annotate(flags.try_into()?)?))
}

/// The WG_ANNOTATE_ flags of the annotations that a graph has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_annotations(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.annotations().flags())
}

/// Where each k-mer lies, in a graph with WG_ANNOTATE_UNITIGS. Unitigs are numbered as wg_unitigs_next gives them.
/// `unitigs` receives twice that number, plus one if the k-mer is on the reverse complement, and `offsets` where it
/// starts in the unitig as that is spelt. WG_ABSENT gives WG_ABSENT in both. The ids along a read take far less time
/// than as many others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_unitigs(
    graph: *const wg_graph,
    oriented: *const u64,
    count: usize,
    unitigs: *mut u64,
    offsets: *mut u64,
) -> wg_status {
    guard(|| {
        Ok(arg!(graph).kmer_unitigs(
            arg!(oriented, count),
            arg!(mut unitigs, count),
            arg!(mut offsets, count),
        )?)
    })
}

/// The number of unitigs in a graph with WG_ANNOTATE_UNITIGS; 0 for any other graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_unitig_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::unitig_count)
}

/// The letters in the unitig of this number, in a graph with WG_ANNOTATE_UNITIGS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitig_len(graph: *const wg_graph, unitig: u64, out: *mut u64) -> wg_status {
    guard(|| put!(out = arg!(graph).unitig_len(unitig)?))
}
