//! The structures of `sdsl.cpp`.

use crate::{measure::race, ours::Graph, strings::Strings};
use std::ffi::c_void;

unsafe extern "C" {
    fn sdsl_sums_new(kind: u32, values: *const u32, len: usize) -> *mut c_void;
    fn sdsl_sums_bytes(sums: *mut c_void) -> u64;
    fn sdsl_sums_answer(sums: *mut c_void, queries: *const u64, count: usize, out: *mut u64);
    fn sdsl_sums_free(sums: *mut c_void);
    fn sdsl_index_new(
        outs: *const u32,
        ins: *const u32,
        vertices: usize,
        labels: *const u32,
        edges: usize,
    ) -> *mut c_void;
    fn sdsl_index_bytes(index: *mut c_void) -> u64;
    fn sdsl_index_find(
        index: *mut c_void,
        patterns: *const u8,
        offsets: *const u64,
        count: usize,
        out: *mut [u64; 2],
    );
    fn sdsl_index_free(index: *mut c_void);
}

#[derive(Clone, Copy)]
pub enum Bits {
    Plain,
    Rrr,
    EliasFano,
}

/// Answers either sum or search.
pub struct Sums(*mut c_void);

impl Sums {
    pub fn for_sum(bits: Bits, values: &[u32]) -> Self {
        Self(unsafe { sdsl_sums_new(bits as u32, values.as_ptr(), values.len()) })
    }

    /// The zeros among `values` must come first.
    pub fn for_search(bits: Bits, values: &[u32]) -> Self {
        Self(unsafe { sdsl_sums_new(3 + bits as u32, values.as_ptr(), values.len()) })
    }

    pub fn bytes(&self) -> u64 {
        unsafe { sdsl_sums_bytes(self.0) }
    }

    pub fn answer(&self, queries: &[u64], out: &mut Vec<u64>) {
        out.resize(queries.len(), 0);
        unsafe { sdsl_sums_answer(self.0, queries.as_ptr(), queries.len(), out.as_mut_ptr()) }
    }
}

impl Drop for Sums {
    fn drop(&mut self) {
        unsafe { sdsl_sums_free(self.0) }
    }
}

pub struct Index(*mut c_void);

impl Index {
    pub fn of(graph: &Graph) -> Self {
        let (outs, ins, labels) = (graph.out_degrees().values(), graph.in_degrees().values(), graph.labels());
        Self(unsafe {
            sdsl_index_new(outs.as_ptr(), ins.as_ptr(), outs.len(), labels.as_ptr(), labels.len())
        })
    }

    pub fn bytes(&self) -> u64 {
        unsafe { sdsl_index_bytes(self.0) }
    }

    pub fn find(&self, patterns: &Strings, out: &mut Vec<[u64; 2]>) {
        out.resize(patterns.len(), [0; 2]);
        unsafe {
            sdsl_index_find(
                self.0,
                patterns.letters.as_ptr(),
                patterns.offsets.as_ptr(),
                out.len(),
                out.as_mut_ptr(),
            )
        }
    }
}

impl Drop for Index {
    fn drop(&mut self) {
        unsafe { sdsl_index_free(self.0) }
    }
}

/// The times and sizes of ours and of the sdsl-built index.
pub fn race_index(graph: &Graph, patterns: &Strings) -> ([f64; 2], [u64; 2]) {
    let theirs = Index::of(graph);
    let mut found = Vec::new();
    let mut expected = Vec::new();
    let times = race(
        patterns.len(),
        [&mut || graph.find(patterns, &mut found), &mut || theirs.find(patterns, &mut expected)],
    );
    assert!(found == expected && found.iter().all(|range| range[1] > 0));
    (times, [graph.bytes(), theirs.bytes()])
}
