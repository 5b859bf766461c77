//! `wg_unitigs`.

use super::{
    boundary::{ask, check_flags, construct, destroy},
    builder::{reporter, wg_progress},
    failure::{guard, guard_work},
    graph::wg_graph,
    status::wg_status,
    writer::wg_writer,
};
use crate::{
    ABSENT, Stage, UnitigFormat, UnitigOptions, Unitigs,
    error::fail,
    store::memory::{self, Grow},
};
use std::{ffi::c_void, ptr::null};

/// The iterator, and the batch that its caller is looking at.
pub(super) struct Batches {
    unitigs: Unitigs,
    records: Vec<wg_unitig_record>,
    colour_sets: Vec<u32>,
}

impl From<Unitigs> for Batches {
    fn from(unitigs: Unitigs) -> Self {
        Self { unitigs, records: Vec::new(), colour_sets: Vec::new() }
    }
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

/// A unitig of a batch.
#[repr(C)]
pub struct wg_unitig_record {
    /// As in wg_unitig.
    pub sequence: *const u8,
    pub len: usize,
    /// The oriented ids of its len - k + 1 k-mers; NULL without WG_UNITIG_KMERS.
    pub kmers: *const u64,
    /// The counts of its k-mers added up; 0 if the graph has none.
    pub total_count: u64,
    /// The unitigs that follow it (`links[0]`) and its reverse complement (`links[1]`), by the letter that they
    /// add: A, C, G or T. Each is twice an index in the batch, plus one if that unitig's reverse complement
    /// is meant, or else WG_ABSENT. Without WG_UNITIG_LINKS, all are WG_ABSENT. A palindrome is named once,
    /// as it stands. wg_unitigs_successors gives it both ways.
    pub links: [[u64; 4]; 2],
}
handle!(wg_unitigs => Batches);
plain!(wg_unitig);
plain!(wg_unitig_record);

/// Starts on the unitigs. Takes a bit or two of memory per k-mer, and a batch. The graph may be freed first, but a
/// buffer that it views may not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_new(graph: *const wg_graph, out: *mut *mut wg_unitigs) -> wg_status {
    construct(out, || Ok(arg!(graph).unitigs()?.into()))
}

/// Flag for wg_unitigs_new_within: gives each unitig's k-mers.
pub const WG_UNITIG_KMERS: u32 = 1;
/// Flag for wg_unitigs_new_within: gives each unitig's links. All the unitigs are then one batch.
pub const WG_UNITIG_LINKS: u32 = 2;
/// Flag for wg_unitigs_new_within: walks a graph of WG_ENCODING_AUTO on a copy, which takes 4.6 more bits per
/// edge and about half the time. If memory cannot be had for it, there is none. The unitigs are the same.
pub const WG_UNITIG_FAST: u32 = 16;
/// Flag for wg_unitigs_new_within on a graph with colours: unitigs also end where the set of colours changes.
pub const WG_UNITIG_COLOURS: u32 = 32;

/// As wg_unitigs_new, but as if the graph had only the k-mers that `keep` has: see wg_graph_subset. A NULL
/// mask of 0 words keeps all. Uses up to `threads` threads within each call, or one per core for 0; the
/// unitigs and their order do not depend on that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_new_within(
    graph: *const wg_graph,
    keep: *const u64,
    words: usize,
    flags: u32,
    threads: u32,
    out: *mut *mut wg_unitigs,
) -> wg_status {
    construct(out, || {
        check_flags(flags, WG_UNITIG_KMERS | WG_UNITIG_LINKS | WG_UNITIG_FAST | WG_UNITIG_COLOURS)?;
        let options = UnitigOptions::default().threads(threads as usize).fast(flags & WG_UNITIG_FAST != 0);
        let options = options.kmers(flags & WG_UNITIG_KMERS != 0).links(flags & WG_UNITIG_LINKS != 0);
        let options = if keep.is_null() && words == 0 { options } else { options.within(arg!(keep, words)) };
        Ok(arg!(graph).unitigs_with(options.colours(flags & WG_UNITIG_COLOURS != 0))?.into())
    })
}

/// Reports progress to `callback` while unitigs are being found, which helps most with WG_UNITIG_LINKS. The stage
/// is WG_STAGE_READING, and it counts the k-mers that have been walked, of all that are kept. After a cancellation
/// the iterator can only be freed. NULL turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_set_progress(
    unitigs: *mut wg_unitigs,
    callback: wg_progress,
    context: *mut c_void,
) -> wg_status {
    guard_work(|| {
        let report = reporter(callback, context);
        arg!(mut unitigs).unitigs.set_progress(move |done, total| report(Stage::Reading, done, total));
        Ok(())
    })
}

/// The next unitig.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_next(unitigs: *mut wg_unitigs, out: *mut wg_unitig) -> wg_status {
    guard_work(|| {
        put!(
            out = match arg!(mut unitigs).unitigs.next_unitig()? {
                Some(crate::Unitig { sequence, first_kmer, last_kmer, .. }) => {
                    wg_unitig { sequence: sequence.as_ptr(), len: sequence.len(), first_kmer, last_kmer }
                }
                None => wg_unitig { sequence: null(), len: 0, first_kmer: ABSENT, last_kmer: ABSENT },
            }
        )
    })
}

/// The next unitigs, valid until the next call on the iterator. `count` is 0 only at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_next_batch(
    unitigs: *mut wg_unitigs,
    records: *mut *const wg_unitig_record,
    count: *mut usize,
) -> wg_status {
    guard_work(|| {
        let Batches { unitigs, records: batch, colour_sets } = arg!(mut unitigs);
        let records = arg!(out records);
        let count = arg!(out count);
        colour_sets.clear();
        let found = unitigs.next_batch()?;
        *batch = memory::with_capacity(found.len())?;
        for unitig in found {
            batch.push(wg_unitig_record {
                sequence: unitig.sequence.as_ptr(),
                len: unitig.sequence.len(),
                kmers: if unitig.kmers.is_empty() { null() } else { unitig.kmers.as_ptr() },
                total_count: unitig.total_count,
                links: *unitig.links,
            });
            colour_sets.try_extend(unitig.colour_set.as_slice())?;
        }
        records.write(batch.as_ptr());
        count.write(batch.len());
        Ok(())
    })
}

/// With WG_UNITIG_COLOURS, the colour set of each unitig of the latest batch, valid as long as that is. Else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_colour_sets(unitigs: *const wg_unitigs) -> *const u32 {
    ask(unitigs, |batches| batches.colour_sets.first().map(|_| batches.colour_sets.as_ptr()))
        .unwrap_or(null())
}

/// Lists the up to 8 unitigs that follow one of the latest batch. `oriented` and the answers are as in a record's
/// links, but a palindrome comes both ways: a walk that enters one end of it leaves by the other. It needs WG_UNITIG_LINKS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_successors(
    unitigs: *const wg_unitigs,
    oriented: u64,
    successors: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| {
        let unitigs = &arg!(unitigs).unitigs;
        if !unitigs.has_links() {
            fail!(InvalidArgument, "successors are known only with WG_UNITIG_LINKS");
        }
        let len = unitigs.batch_len() as u64;
        if oriented / 2 >= len {
            fail!(OutOfRange, "there is no oriented unitig {oriented} in a batch of {len}");
        }
        let all = || unitigs.in_batch(oriented as usize / 2).successors(oriented % 2 == 1);
        let room = arg!(mut successors, capacity);
        room.iter_mut().zip(all()).for_each(|(slot, next)| *slot = next);
        put!(count = all().count())
    })
}

/// Format of unitigs: FASTA, named by their numbers. The tags are LN for the length, KC and km for the sum and the mean
/// of any counts, and with WG_UNITIG_COLOURS cl for the colours.
pub const WG_UNITIG_FORMAT_FASTA: u32 = 0;
/// Format of unitigs: the same with the links as L tags. It needs WG_UNITIG_LINKS.
pub const WG_UNITIG_FORMAT_FASTA_WITH_LINKS: u32 = 1;
/// Format of unitigs: GFA 1, with those tags and the mean count in DP. It needs WG_UNITIG_LINKS.
pub const WG_UNITIG_FORMAT_GFA: u32 = 2;
/// Format of unitigs: the same without DP.
pub const WG_UNITIG_FORMAT_GFA_WITHOUT_DEPTHS: u32 = 3;
/// Format of unitigs: a presence matrix, as pyseer reads it. It needs WG_UNITIG_COLOURS. A line has a unitig's letters, and a 1 or
/// a 0 for each colour. The first line names the colours, with _ for any white space.
pub const WG_UNITIG_FORMAT_RTAB: u32 = 4;

agree!(
    WG_UNITIG_FORMAT_FASTA = UnitigFormat::Fasta,
    WG_UNITIG_FORMAT_FASTA_WITH_LINKS = UnitigFormat::FastaWithLinks,
    WG_UNITIG_FORMAT_GFA = UnitigFormat::Gfa,
    WG_UNITIG_FORMAT_GFA_WITHOUT_DEPTHS = UnitigFormat::GfaWithoutDepths,
    WG_UNITIG_FORMAT_RTAB = UnitigFormat::Rtab,
);

/// Writes all the unitigs in a WG_UNITIG_FORMAT_, and gives their number. None may have been taken yet. It does not finish
/// the writer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_write(
    unitigs: *mut wg_unitigs,
    format: u32,
    writer: *mut wg_writer,
    count: *mut u64,
) -> wg_status {
    guard_work(|| {
        put!(count = arg!(mut unitigs).unitigs.write(format.try_into()?, arg!(mut writer))?.unitigs)
    })
}

/// Frees the iterator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_unitigs_free(unitigs: *mut wg_unitigs) {
    destroy(unitigs);
}
