//! `wg_graph` as a set of k-mers, and `wg_unitigs`.

use super::{
    boundary::{ask, batch, construct, destroy, guard},
    graph::wg_graph,
    search::wg_range,
    status::wg_status,
};
use crate::{ABSENT, Graph, Unitigs};

/// The length of a de Bruijn graph's k-mers; 0 for any other graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_k(graph: *const wg_graph) -> u32 {
    ask(graph, |graph| graph.k().unwrap_or(0) as u32)
}

/// The number of k-mers in a de Bruijn graph; 0 for any other graph. A k-mer's id is its rank among
/// them in colexicographic order, so ids can index a plain array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_kmer_count(graph: *const wg_graph) -> u64 {
    ask(graph, Graph::kmer_count)
}

/// The id of each k-mer along a sequence, or WG_ABSENT: max(0, len - k + 1) of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_lookup_kmers(
    graph: *const wg_graph,
    sequence: *const u8,
    len: usize,
    ids: *mut u64,
) -> wg_status {
    guard(|| {
        let (graph, sequence) = (arg!(graph), arg!(sequence, len));
        Ok(graph.lookup_kmers(sequence, arg!(mut ids, len.saturating_sub(graph.k()? - 1)))?)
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
    guard(|| {
        let (graph, (sequences, offsets)) = (arg!(graph), batch(sequences, "sequences", offsets, count)?);
        Ok(graph.lookup_kmers_batch(
            sequences,
            offsets,
            arg!(mut ids, graph.kmers_in(offsets, sequences.len())?),
        )?)
    })
}

/// Spells the `count` k-mers from id `start` on: `count * k` capital letters, without any NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_read_kmers(
    graph: *const wg_graph,
    start: u64,
    count: usize,
    letters: *mut u8,
) -> wg_status {
    guard(|| {
        let graph = arg!(graph);
        Ok(graph.read_kmers(start, arg!(mut letters, count.saturating_mul(graph.k()?)))?)
    })
}

/// Fills four ids: those of the k-mers that follow k-mer `id` by A, C, G and T, or WG_ABSENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_successors(graph: *const wg_graph, id: u64, ids: *mut u64) -> wg_status {
    guard(|| {
        arg!(mut ids, 4).copy_from_slice(&arg!(graph).kmer_successors(id)?.map(|id| id.unwrap_or(ABSENT)));
        Ok(())
    })
}

/// The ids of the up to four k-mers that k-mer `id` follows. They are always consecutive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_kmer_predecessors(
    graph: *const wg_graph,
    id: u64,
    out: *mut wg_range,
) -> wg_status {
    guard(|| put!(out = arg!(graph).kmer_predecessors(id)?))
}

/// An iterator over a de Bruijn graph's unitigs, isolated cycles included. Every k-mer is in exactly
/// one. On both strands, it or its reverse complement is: unitigs end at palindromes.
pub struct wg_unitigs;

/// A maximal path without a branch.
#[repr(C)]
pub struct wg_unitig {
    /// Capital letters, without a NUL; NULL after the last unitig. An isolated cycle ends with its
    /// first k - 1 letters again. Valid until the next call on the iterator.
    pub sequence: *const u8,
    pub len: usize,
    /// The ids of its first and last k-mers.
    pub first_kmer: u64,
    pub last_kmer: u64,
}
mirror!(wg_unitigs => Unitigs, wg_unitig => wg_unitig);

/// Starts on the unitigs. Takes a bit of memory per edge. The graph may be freed first, but a
/// buffer that it views may not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_new(graph: *const wg_graph, out: *mut *mut wg_unitigs) -> wg_status {
    construct(out, || Ok(arg!(graph).unitigs()?))
}

/// The next unitig.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_next(unitigs: *mut wg_unitigs, out: *mut wg_unitig) -> wg_status {
    guard(|| {
        put!(
            out = match arg!(mut unitigs).next_unitig()? {
                Some(crate::Unitig { sequence, first_kmer, last_kmer }) => {
                    wg_unitig { sequence: sequence.as_ptr(), len: sequence.len(), first_kmer, last_kmer }
                }
                None =>
                    wg_unitig { sequence: std::ptr::null(), len: 0, first_kmer: ABSENT, last_kmer: ABSENT },
            }
        )
    })
}

/// Frees the iterator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_free(unitigs: *mut wg_unitigs) {
    destroy(unitigs);
}
