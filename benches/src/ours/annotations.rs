//! The calls that an assembler's author makes.

use super::{Graph, Handle, Strings, check, made};
use std::ptr::null;

/// A `wg_unitig_record`.
#[repr(C)]
struct Unitig {
    sequence: *const u8,
    len: usize,
    rest: [u64; 10],
}

unsafe extern "C" {
    fn wg_graph_build(
        out_degrees: *const u32,
        in_degrees: *const u32,
        vertices: usize,
        labels: *const u8,
        edges: usize,
        encoding: u32,
        out: &mut Handle,
    ) -> i32;
    fn wg_graph_annotate(graph: Handle, flags: u32, out: &mut Handle) -> i32;
    fn wg_oriented_successors_batch(graph: Handle, oriented: *const u64, count: usize, next: *mut u64)
    -> i32;
    fn wg_lookup_oriented(
        graph: Handle,
        reads: *const u8,
        offsets: *const u64,
        count: usize,
        out: *mut u64,
    ) -> i32;
    fn wg_kmer_unitigs(
        graph: Handle,
        oriented: *const u64,
        count: usize,
        unitigs: *mut u64,
        offsets: *mut u64,
    ) -> i32;
    fn wg_kmer_counts(graph: Handle, ids: *const u64, count: usize, counts: *mut u32) -> i32;
    fn wg_builder_set_min_count(builder: Handle, count: u32) -> i32;
    fn wg_builder_set_keep_counts(builder: Handle, keep: u32) -> i32;
    fn wg_unitigs_new_within(
        graph: Handle,
        keep: *const u64,
        words: usize,
        threads: u32,
        flags: u32,
        out: &mut Handle,
    ) -> i32;
    fn wg_unitigs_next_batch(unitigs: Handle, records: &mut *const Unitig, count: &mut usize) -> i32;
}

pub const FIRST_LETTERS: u32 = 1;
pub const UNITIGS: u32 = 2;

impl super::Builder {
    pub fn with_counts(self, min_count: u32) -> Self {
        check(unsafe { wg_builder_set_min_count(self.0, min_count) });
        check(unsafe { wg_builder_set_keep_counts(self.0, 1) });
        self
    }
}

impl Graph {
    pub fn from_arrays(out_degrees: &[u32], in_degrees: &[u32], labels: &[u8], encoding: u32) -> Self {
        assert_eq!(out_degrees.len(), in_degrees.len());
        let (outs, ins) = (out_degrees.as_ptr(), in_degrees.as_ptr());
        Self(made(|out| unsafe {
            wg_graph_build(outs, ins, in_degrees.len(), labels.as_ptr(), labels.len(), encoding, out)
        }))
    }

    pub fn annotated(&self, flags: u32) -> Self {
        Self(made(|out| unsafe { wg_graph_annotate(self.0, flags, out) }))
    }

    /// How many successors some oriented ids have in all.
    pub fn successors_batch(&self, oriented: &[u64], next: &mut Vec<u64>) -> usize {
        next.resize(4 * oriented.len(), 0);
        check(unsafe {
            wg_oriented_successors_batch(self.0, oriented.as_ptr(), oriented.len(), next.as_mut_ptr())
        });
        next.iter().filter(|&&id| id != u64::MAX).count()
    }

    pub fn lookup_oriented(&self, reads: &Strings, oriented: &mut Vec<u64>) {
        oriented.resize(reads.kmer_count(31), 0);
        let Strings { letters, offsets } = reads;
        assert_eq!(unsafe { super::wg_graph_k(self.0) }, 31);
        check(unsafe {
            wg_lookup_oriented(self.0, letters.as_ptr(), offsets.as_ptr(), reads.len(), oriented.as_mut_ptr())
        });
    }

    pub fn place(&self, oriented: &[u64], [unitigs, offsets]: &mut [Vec<u64>; 2]) {
        unitigs.resize(oriented.len(), 0);
        offsets.resize(oriented.len(), 0);
        check(unsafe {
            wg_kmer_unitigs(
                self.0,
                oriented.as_ptr(),
                oriented.len(),
                unitigs.as_mut_ptr(),
                offsets.as_mut_ptr(),
            )
        });
    }

    /// A bit for each k-mer that has at least this count.
    pub fn mask_by_count(&self, min_count: u32) -> Vec<u64> {
        let ids = Vec::from_iter(0..self.counts()[0]);
        let mut counts = vec![0; ids.len()];
        check(unsafe { wg_kmer_counts(self.0, ids.as_ptr(), ids.len(), counts.as_mut_ptr()) });
        let word = |counts: &[u32]| {
            counts.iter().rev().fold(0, |word, &count| word << 1 | u64::from(count >= min_count))
        };
        counts.chunks(64).map(word).collect()
    }

    /// Walks the unitigs on one thread, and gives the number of their k-mers.
    pub fn walk_unitigs(&self, keep: Option<&[u64]>, flags: u32) -> usize {
        let (mask, words) = keep.map_or((null(), 0), |keep| (keep.as_ptr(), keep.len()));
        let unitigs = made(|out| unsafe { wg_unitigs_new_within(self.0, mask, words, 1, flags, out) });
        let (mut records, mut count, mut kmers) = (null(), 1, 0);
        while count > 0 {
            check(unsafe { wg_unitigs_next_batch(unitigs, &mut records, &mut count) });
            kmers += (0..count).map(|index| unsafe { (*records.add(index)).len } - 30).sum::<usize>();
        }
        unsafe { super::wg_unitigs_free(unitigs) };
        kmers
    }
}
