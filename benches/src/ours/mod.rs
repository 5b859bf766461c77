//! libwheeler as shipped, through its C interface. Each unsafe block follows `wheeler.h`.

mod annotations;
mod colours;

pub use {
    annotations::{FIRST_LETTERS, UNITIGS},
    colours::Matcher,
};

use crate::strings::Strings;
use std::{
    ffi::{CStr, CString, c_char, c_void},
    path::Path,
    ptr::null_mut,
};

type Handle = *mut c_void;
pub type Range = [u64; 2];

/// A `wg_part`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Part([u8; 32], u64);

/// Half of a `wg_record`, or the first half of a `wg_unitig`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Text(*const u8, usize);

unsafe extern "C" {
    fn wg_last_error() -> *const c_char;
    fn wg_cpu_path() -> *const c_char;
    fn wg_encoding_name(encoding: u32) -> *const c_char;
    fn wg_sums_build(values: *const u32, len: usize, encoding: u32, out: &mut Handle) -> i32;
    fn wg_sum(sums: Handle, i: u64, out: &mut u64) -> i32;
    fn wg_search(sums: Handle, j: u64, out: &mut u64) -> i32;
    fn wg_sums_read(sums: Handle, start: u64, count: usize, values: *mut u32) -> i32;
    fn wg_sums_entropy(sums: Handle, order: u32, out: &mut f64) -> i32;
    fn wg_sums_len(sums: Handle) -> u64;
    fn wg_sums_total(sums: Handle) -> u64;
    fn wg_sums_size_bytes(sums: Handle) -> u64;
    fn wg_sums_free(sums: Handle);
    fn wg_builder_new_de_bruijn(k: u32, flags: u32, out: &mut Handle) -> i32;
    fn wg_builder_new_trie(out: &mut Handle) -> i32;
    fn wg_builder_new_paths(out: &mut Handle) -> i32;
    fn wg_builder_set_threads(builder: Handle, threads: u32) -> i32;
    fn wg_builder_set_memory_limit(builder: Handle, bytes: u64) -> i32;
    fn wg_builder_set_letters(builder: Handle, letters: u32) -> i32;
    fn wg_builder_add(builder: Handle, sequence: *const u8, len: usize) -> i32;
    fn wg_builder_add_file(builder: Handle, path: *const c_char) -> i32;
    fn wg_builder_finish(builder: Handle, encoding: u32, out: &mut Handle) -> i32;
    fn wg_builder_free(builder: Handle);
    fn wg_graph_from_edges(
        from: *const u64,
        to: *const u64,
        labels: *const u32,
        edges: usize,
        vertices: usize,
        encoding: u32,
        ranks: *mut u64,
        out: &mut Handle,
    ) -> i32;
    fn wg_graph_recode(graph: Handle, encoding: u32, out: &mut Handle) -> i32;
    fn wg_graph_save(graph: Handle, path: *const c_char) -> i32;
    fn wg_graph_load(path: *const c_char, flags: u32, out: &mut Handle) -> i32;
    fn wg_graph_vertex_count(graph: Handle) -> u64;
    fn wg_graph_edge_count(graph: Handle) -> u64;
    fn wg_graph_kmer_count(graph: Handle) -> u64;
    fn wg_graph_size_bytes(graph: Handle) -> u64;
    fn wg_graph_k(graph: Handle) -> u32;
    fn wg_graph_out_degrees(graph: Handle) -> Handle;
    fn wg_graph_in_degrees(graph: Handle) -> Handle;
    fn wg_graph_read_labels(graph: Handle, start: u64, count: usize, labels: *mut u32) -> i32;
    fn wg_graph_free(graph: Handle);
    fn wg_find(graph: Handle, pattern: *const u8, len: usize, out: &mut Range) -> i32;
    fn wg_find_batch(
        graph: Handle,
        patterns: *const u8,
        offsets: *const u64,
        count: usize,
        out: *mut Range,
    ) -> i32;
    fn wg_lookup_kmers_batch(
        graph: Handle,
        reads: *const u8,
        offsets: *const u64,
        count: usize,
        ids: *mut u64,
    ) -> i32;
    fn wg_lookup_kmers(graph: Handle, read: *const u8, len: usize, ids: *mut u64) -> i32;
    fn wg_screen(
        graph: Handle,
        reads: *const u8,
        offsets: *const u64,
        count: usize,
        min_kmers: u64,
        min_fraction: f64,
        matches: *mut u8,
    ) -> i32;
    fn wg_matching_lengths(
        graph: Handle,
        reads: *const u8,
        offsets: *const u64,
        count: usize,
        lengths: *mut u32,
    ) -> i32;
    fn wg_kmer_successors(graph: Handle, id: u64, ids: &mut [u64; 4]) -> i32;
    fn wg_oriented_successors(graph: Handle, oriented: u64, next: &mut [u64; 4]) -> i32;
    fn wg_oriented_neighbours(
        graph: Handle,
        oriented: u64,
        backwards: u32,
        next: &mut [u64; 4],
        count: &mut usize,
    ) -> i32;
    fn wg_graph_combine(a: Handle, b: Handle, operation: u32, out: &mut Handle) -> i32;
    fn wg_unitigs_new(graph: Handle, out: &mut Handle) -> i32;
    fn wg_unitigs_next(unitigs: Handle, out: &mut [Text; 2]) -> i32;
    fn wg_unitigs_free(unitigs: Handle);
    fn wg_sums_parts(sums: Handle, parts: *mut Part, capacity: usize, count: &mut usize) -> i32;
    fn wg_reader_open(path: *const c_char, out: &mut Handle) -> i32;
    fn wg_reader_next(reader: Handle, out: &mut [Text; 2]) -> i32;
    fn wg_reader_free(reader: Handle);
}

pub const BOTH_STRANDS: u32 = 1;
pub const CANONICAL: u32 = 2;
pub const AUTO: u32 = 0;
pub const SPARSE: u32 = 1;
pub const H0: u32 = 4;
pub const HK: u32 = 5;
pub const WAVELET: u32 = 6;
pub const FAST: u32 = 16;
/// The encodings of [`Graph::and_fast`].
pub const LAYOUTS: [&str; 2] = ["AUTO", "FAST"];

#[inline]
fn check(status: i32) {
    assert!(status == 0, "{:?}", unsafe { CStr::from_ptr(wg_last_error()) });
}

fn made(constructor: impl FnOnce(&mut Handle) -> i32) -> Handle {
    let mut handle = null_mut();
    check(constructor(&mut handle));
    handle
}

fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_encoded_bytes()).unwrap()
}

pub fn cpu_path() -> &'static str {
    unsafe { CStr::from_ptr(wg_cpu_path()) }.to_str().unwrap()
}

pub fn encoding_name(encoding: u32) -> &'static str {
    unsafe { CStr::from_ptr(wg_encoding_name(encoding)) }.to_str().unwrap()
}

/// Appends the file's sequences, in capitals.
pub fn read_sequences(path: &Path, sequences: &mut Strings) {
    let (reader, mut record) =
        (made(|out| unsafe { wg_reader_open(c_path(path).as_ptr(), out) }), [Text(std::ptr::null(), 0); 2]);
    loop {
        check(unsafe { wg_reader_next(reader, &mut record) });
        if record[1].0.is_null() {
            return unsafe { wg_reader_free(reader) };
        }
        sequences.push(&unsafe { std::slice::from_raw_parts(record[1].0, record[1].1) }.to_ascii_uppercase());
    }
}

pub struct Sums {
    handle: Handle,
    is_borrowed: bool,
}

impl Sums {
    pub fn new(values: &[u32], encoding: u32) -> Self {
        Self {
            handle: made(|out| unsafe { wg_sums_build(values.as_ptr(), values.len(), encoding, out) }),
            is_borrowed: false,
        }
    }

    pub fn len(&self) -> u64 {
        unsafe { wg_sums_len(self.handle) }
    }

    pub fn total(&self) -> u64 {
        unsafe { wg_sums_total(self.handle) }
    }

    pub fn bits_per_entry(&self) -> f64 {
        crate::measure::bits(unsafe { wg_sums_size_bytes(self.handle) }, self.len())
    }

    /// The name and the bytes of each.
    pub fn parts(&self) -> Vec<(String, u64)> {
        let (mut parts, mut count) = ([Part([0; 32], 0); 32], 0);
        check(unsafe { wg_sums_parts(self.handle, parts.as_mut_ptr(), parts.len(), &mut count) });
        let name = |part: &Part| CStr::from_bytes_until_nul(&part.0).unwrap().to_string_lossy().into_owned();
        parts[..count].iter().map(|part| (name(part), part.1)).collect()
    }

    pub fn entropy(&self, order: u32) -> f64 {
        let mut entropy = 0.0;
        check(unsafe { wg_sums_entropy(self.handle, order, &mut entropy) });
        entropy
    }

    pub fn values(&self) -> Vec<u32> {
        let mut values = vec![0; self.len() as usize];
        check(unsafe { wg_sums_read(self.handle, 0, values.len(), values.as_mut_ptr()) });
        values
    }

    /// One call per position.
    pub fn sum(&self, positions: &[u64], out: &mut Vec<u64>) {
        out.resize(positions.len(), 0);
        positions.iter().zip(out).for_each(|(&i, out)| check(unsafe { wg_sum(self.handle, i, out) }));
    }

    /// One call per target.
    pub fn search(&self, targets: &[u64], out: &mut Vec<u64>) {
        out.resize(targets.len(), 0);
        targets.iter().zip(out).for_each(|(&j, out)| check(unsafe { wg_search(self.handle, j, out) }));
    }
}

impl Drop for Sums {
    fn drop(&mut self) {
        if !self.is_borrowed {
            unsafe { wg_sums_free(self.handle) }
        }
    }
}

pub struct Builder(Handle);

impl Builder {
    pub fn de_bruijn(k: u32) -> Self {
        Self::of_kmers(k, 0)
    }

    pub fn of_kmers(k: u32, flags: u32) -> Self {
        Self(made(|out| unsafe { wg_builder_new_de_bruijn(k, flags, out) }))
    }

    pub fn trie() -> Self {
        Self(made(|out| unsafe { wg_builder_new_trie(out) }))
    }

    pub fn dna_paths() -> Self {
        let builder = made(|out| unsafe { wg_builder_new_paths(out) });
        check(unsafe { wg_builder_set_letters(builder, 2) });
        Self(builder)
    }

    pub fn of_file(self, path: &Path, threads: u32, memory_limit: u64) -> Graph {
        check(unsafe { wg_builder_set_threads(self.0, threads) });
        check(unsafe { wg_builder_set_memory_limit(self.0, memory_limit) });
        check(unsafe { wg_builder_add_file(self.0, c_path(path).as_ptr()) });
        self.of(&Strings::default())
    }

    pub fn of(self, sequences: &Strings) -> Graph {
        self.encoded(sequences, AUTO)
    }

    pub fn encoded(self, sequences: &Strings, encoding: u32) -> Graph {
        sequences
            .iter()
            .for_each(|sequence| check(unsafe { wg_builder_add(self.0, sequence.as_ptr(), sequence.len()) }));
        let graph = Graph(made(|out| unsafe { wg_builder_finish(self.0, encoding, out) }));
        unsafe { wg_builder_free(self.0) };
        graph
    }
}

pub struct Graph(Handle);
// The header allows queries from any number of threads.
unsafe impl Sync for Graph {}

impl Graph {
    pub fn from_edges(from: &[u64], to: &[u64], labels: &[u32], vertices: usize) -> Self {
        let (from, to, edges) = (from.as_ptr(), to.as_ptr(), labels.len());
        Self(made(|out| unsafe {
            wg_graph_from_edges(from, to, labels.as_ptr(), edges, vertices, 0, null_mut(), out)
        }))
    }

    pub fn load(path: &Path, flags: u32) -> Self {
        Self(made(|out| unsafe { wg_graph_load(c_path(path).as_ptr(), flags, out) }))
    }

    pub fn save(&self, path: &Path) {
        check(unsafe { wg_graph_save(self.0, c_path(path).as_ptr()) });
    }

    pub fn recoded(&self, encoding: u32) -> Self {
        Self(made(|out| unsafe { wg_graph_recode(self.0, encoding, out) }))
    }

    pub fn and_fast(self) -> [Self; 2] {
        let fast = self.recoded(FAST);
        [self, fast]
    }

    /// K-mers, vertices and edges.
    pub fn counts(&self) -> [u64; 3] {
        [wg_graph_kmer_count, wg_graph_vertex_count, wg_graph_edge_count]
            .map(|count| unsafe { count(self.0) })
    }

    pub fn bytes(&self) -> u64 {
        unsafe { wg_graph_size_bytes(self.0) }
    }

    pub fn bits_per_kmer(&self) -> f64 {
        crate::measure::bits(self.bytes(), self.counts()[0])
    }

    /// Must not outlive the graph.
    pub fn out_degrees(&self) -> Sums {
        Sums { handle: unsafe { wg_graph_out_degrees(self.0) }, is_borrowed: true }
    }

    /// Must not outlive the graph.
    pub fn in_degrees(&self) -> Sums {
        Sums { handle: unsafe { wg_graph_in_degrees(self.0) }, is_borrowed: true }
    }

    pub fn labels(&self) -> Vec<u32> {
        let mut labels = vec![0; self.counts()[2] as usize];
        check(unsafe { wg_graph_read_labels(self.0, 0, labels.len(), labels.as_mut_ptr()) });
        labels
    }

    /// One call per pattern.
    pub fn find(&self, patterns: &Strings, out: &mut Vec<Range>) {
        out.resize(patterns.len(), [0; 2]);
        patterns.iter().zip(out).for_each(|(pattern, out)| {
            check(unsafe { wg_find(self.0, pattern.as_ptr(), pattern.len(), out) })
        });
    }

    pub fn find_batch(&self, patterns: &Strings, out: &mut Vec<Range>) {
        out.resize(patterns.len(), [0; 2]);
        check(unsafe {
            wg_find_batch(
                self.0,
                patterns.letters.as_ptr(),
                patterns.offsets.as_ptr(),
                out.len(),
                out.as_mut_ptr(),
            )
        });
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(made(|out| unsafe { wg_graph_combine(self.0, other.0, 0, out) }))
    }

    pub fn unitigs(&self) -> Strings {
        let (unitigs, mut all) = (made(|out| unsafe { wg_unitigs_new(self.0, out) }), Strings::default());
        loop {
            let mut unitig = [Text(std::ptr::null(), 0); 2];
            check(unsafe { wg_unitigs_next(unitigs, &mut unitig) });
            if unitig[0].0.is_null() {
                unsafe { wg_unitigs_free(unitigs) };
                return all;
            }
            all.push(unsafe { std::slice::from_raw_parts(unitig[0].0, unitig[0].1) });
        }
    }

    /// How many successors `ids` have in all.
    pub fn successors(&self, ids: &[u64], are_oriented: bool) -> usize {
        let (call, mut next) =
            (if are_oriented { wg_oriented_successors } else { wg_kmer_successors }, [0; 4]);
        let count = |&id: &u64| {
            check(unsafe { call(self.0, id, &mut next) });
            next.iter().filter(|&&id| id != u64::MAX).count()
        };
        ids.iter().map(count).sum()
    }

    /// The same, without their letters.
    pub fn neighbours(&self, oriented: &[u64]) -> usize {
        let count = |&id: &u64| {
            let mut count = 0;
            check(unsafe { wg_oriented_neighbours(self.0, id, 0, &mut [0; 4], &mut count) });
            count
        };
        oriented.iter().map(count).sum()
    }

    /// One call per read, none of which may be shorter than k.
    pub fn lookup(&self, reads: &Strings, ids: &mut Vec<u64>) {
        let (k, mut next) = (unsafe { wg_graph_k(self.0) } as usize, 0);
        ids.resize(reads.letters.len() - (k - 1) * reads.len(), 0);
        for read in reads.iter() {
            check(unsafe { wg_lookup_kmers(self.0, read.as_ptr(), read.len(), ids[next..].as_mut_ptr()) });
            next += read.len() + 1 - k;
        }
    }

    /// One call for some of the reads.
    pub fn matching_lengths(&self, reads: &Strings, some: std::ops::Range<usize>, lengths: &mut [u32]) {
        let offsets = &reads.offsets[some.start..=some.end];
        assert!(lengths.len() as u64 >= offsets[some.len()] - offsets[0]);
        check(unsafe {
            wg_matching_lengths(
                self.0,
                reads.letters.as_ptr(),
                offsets.as_ptr(),
                some.len(),
                lengths.as_mut_ptr(),
            )
        });
    }

    pub fn screen(&self, reads: &Strings, min_kmers: u64, matches: &mut Vec<u8>) {
        let Strings { letters, offsets } = reads;
        matches.resize(reads.len(), 0);
        check(unsafe {
            wg_screen(
                self.0,
                letters.as_ptr(),
                offsets.as_ptr(),
                reads.len(),
                min_kmers,
                0.0,
                matches.as_mut_ptr(),
            )
        });
    }

    pub fn lookup_batch(&self, reads: &Strings, ids: &mut Vec<u64>) {
        ids.resize(reads.kmer_count(unsafe { wg_graph_k(self.0) } as usize), 0);
        check(unsafe {
            wg_lookup_kmers_batch(
                self.0,
                reads.letters.as_ptr(),
                reads.offsets.as_ptr(),
                reads.len(),
                ids.as_mut_ptr(),
            )
        });
    }
}

impl Drop for Graph {
    fn drop(&mut self) {
        unsafe { wg_graph_free(self.0) }
    }
}
