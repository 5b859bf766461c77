//! Each query call of a de Bruijn graph, and those that locate, made in a library that is opened while the benchmark runs. Each
//! unsafe block follows `wheeler.h`.

use crate::{data, ours::Range, strings::Strings};
use libloading::os::unix::{Library, RTLD_NOW};
use std::{
    ffi::{CString, c_void},
    path::Path,
    ptr::null_mut,
};

type Handle = *mut c_void;

/// Binds a library's own symbols to itself, and not to the one that the benchmark is linked with.
const RTLD_DEEPBIND: i32 = 8;

/// A function of the library, by its name and the types of its arguments and result.
macro_rules! function {
    ($subject:expr, $name:expr, ($($argument:ty),*) -> $result:ty) => {
        *unsafe { $subject.library.get::<unsafe extern "C" fn($($argument),*) -> $result>($name.as_bytes()) }.unwrap()
    };
}

/// Calls a function that gives a `wg_status`.
macro_rules! call {
    ($function:expr, $($argument:expr),*) => {{
        let function = $function;
        assert!(unsafe { function($($argument),*) } == 0)
    }};
}

/// A graph, and the library that built it.
pub struct Subject {
    library: Library,
    graph: Handle,
}

impl Subject {
    fn without_graph(library: &Path) -> Self {
        let library = unsafe { Library::open(Some(library), RTLD_NOW | RTLD_DEEPBIND) }.unwrap();
        Self { library, graph: null_mut() }
    }

    pub fn load(library: &Path, path: &str) -> Self {
        let path = CString::new(path).unwrap();
        let mut new = Self::without_graph(library);
        call!(
            function!(new, "wg_graph_load", (*const c_void, u32, *mut Handle) -> i32),
            path.as_ptr().cast(),
            0,
            &mut new.graph
        );
        new
    }

    /// Gives the number of places.
    pub fn locate_one_by_one(&self, patterns: &Strings) -> usize {
        #[derive(Clone, Copy)]
        #[repr(C)]
        struct Vertices(u64, u64);
        let find = function!(self, "wg_find", (Handle, *const u8, usize, *mut Vertices) -> i32);
        let locate = function!(self, "wg_locate", (Handle, Vertices, usize, *mut [u64; 2]) -> i32);
        let mut places = Vec::new();
        let each = patterns.iter().map(|pattern| {
            let mut range = Vertices(0, 0);
            call!(find, self.graph, pattern.as_ptr(), pattern.len(), &mut range);
            places.resize((range.1 - range.0) as usize, [0; 2]);
            call!(locate, self.graph, range, pattern.len(), places.as_mut_ptr());
            places.len()
        });
        each.sum()
    }

    /// The same through a stream of hits.
    pub fn locate_in_batches(&self, patterns: &Strings) -> usize {
        let start = function!(self, "wg_hits_new", (Handle, *const u8, *const u64, usize, u32, u64, *mut Handle) -> i32);
        let next = function!(self, "wg_hits_next", (Handle, *mut [u64; 5], usize, *mut usize) -> i32);
        let free = function!(self, "wg_hits_free", (Handle) -> ());
        let mut hits = null_mut();
        call!(
            start,
            self.graph,
            patterns.letters.as_ptr(),
            patterns.offsets.as_ptr(),
            patterns.len(),
            0,
            0,
            &mut hits
        );
        let mut room = vec![[0; 5]; 4096];
        let mut count = room.len();
        let mut total = 0;
        while count == room.len() {
            call!(next, hits, room.as_mut_ptr(), room.len(), &mut count);
            total += count;
        }
        unsafe { free(hits) };
        total
    }

    /// The graph of `other`, as `library` would store it.
    pub fn recode(library: &Path, other: &Self, encoding: u32) -> Self {
        let path = c"subject.wg".as_ptr().cast();
        call!(function!(other, "wg_graph_save", (Handle, *const c_void) -> i32), other.graph, path);
        let mut new = Self::load(library, "subject.wg");
        let loaded = new.graph;
        call!(
            function!(new, "wg_graph_recode", (Handle, u32, *mut Handle) -> i32),
            loaded,
            encoding,
            &mut new.graph
        );
        let free = function!(new, "wg_graph_free", (Handle) -> ());
        unsafe { free(loaded) };
        new
    }

    pub fn build(library: &Path, fasta: &Path, flags: u32, encoding: u32) -> Self {
        let path = CString::new(fasta.as_os_str().as_encoded_bytes()).unwrap();
        let mut new = Self::without_graph(library);
        let mut builder = null_mut();
        call!(
            function!(new, "wg_builder_new_de_bruijn", (u32, u32, *mut Handle) -> i32),
            31,
            flags,
            &mut builder
        );
        call!(
            function!(new, "wg_builder_add_file", (Handle, *const c_void) -> i32),
            builder,
            path.as_ptr().cast()
        );
        call!(
            function!(new, "wg_builder_finish", (Handle, u32, *mut Handle) -> i32),
            builder,
            encoding,
            &mut new.graph
        );
        let free = function!(new, "wg_builder_free", (Handle) -> ());
        unsafe { free(builder) };
        new
    }

    pub fn count(&self, name: &str) -> u64 {
        let count = function!(self, name, (Handle) -> u64);
        unsafe { count(self.graph) }
    }

    fn degrees(&self, name: &str) -> Handle {
        let degrees = function!(self, name, (Handle) -> Handle);
        unsafe { degrees(self.graph) }
    }

    /// A call from a number to up to four.
    fn each(&self, name: &str, handle: Handle, numbers: &[u64], answers: &mut Vec<u64>) {
        let function = function!(self, name, (Handle, u64, *mut [u64; 4]) -> i32);
        let mut out = [0; 4];
        answers.extend(numbers.iter().map(|&number| {
            call!(function, handle, number, &mut out);
            out[0]
        }));
    }

    fn all_at_once(&self, name: &str, handle: Handle, numbers: &[u64], answers: &mut Vec<u64>) {
        let function = function!(self, name, (Handle, *const u64, usize, *mut u64) -> i32);
        answers.resize(numbers.len(), 0);
        call!(function, handle, numbers.as_ptr(), numbers.len(), answers.as_mut_ptr());
    }

    /// A call that lists up to `capacity` things about a number. Gives their count and first bytes.
    fn list(&self, name: &str, numbers: &[u64], capacity: usize, answers: &mut Vec<u64>) {
        let function = function!(self, name, (Handle, u64, *mut [u64; 8], usize, *mut usize) -> i32);
        answers.extend(numbers.iter().map(|&number| {
            let (mut out, mut count) = ([0; 8], 0);
            call!(function, self.graph, number, &mut out, capacity, &mut count);
            out[0].wrapping_add(count as u64)
        }));
    }

    /// A call that reads `count` things from each of some places on.
    fn read(&self, name: &str, handle: Handle, starts: &[u64], count: usize, answers: &mut Vec<u64>) {
        let function = function!(self, name, (Handle, u64, usize, *mut [u64; 32]) -> i32);
        let mut out = [0; 32];
        answers.extend(starts.iter().map(|&start| {
            call!(function, handle, start.saturating_sub(count as u64), count, &mut out);
            out[0]
        }));
    }

    /// A call that has `width` numbers to say about each string.
    fn each_string(&self, name: &str, strings: &Strings, width: usize, answers: &mut Vec<u64>) {
        let function = function!(self, name, (Handle, *const u8, usize, *mut u64) -> i32);
        answers.resize(width * strings.len(), 0);
        for (string, out) in strings.iter().zip(answers.chunks_mut(width)) {
            call!(function, self.graph, string.as_ptr(), string.len(), out.as_mut_ptr());
        }
    }

    fn all_strings(&self, name: &str, strings: &Strings, width: usize, answers: &mut Vec<u64>) {
        let function = function!(self, name, (Handle, *const u8, *const u64, usize, *mut u64) -> i32);
        let Strings { letters, offsets } = strings;
        answers.resize(width * strings.len(), 0);
        call!(function, self.graph, letters.as_ptr(), offsets.as_ptr(), strings.len(), answers.as_mut_ptr());
    }

    fn steps(&self, ranges: &[Range], labels: &[u32], answers: &mut Vec<u64>) {
        #[repr(C)]
        struct ByValue(u64, u64);
        let function = function!(self, "wg_backward_step", (Handle, ByValue, u32, *mut Range) -> i32);
        answers.resize(2 * ranges.len(), 0);
        for ((&[start, end], &label), out) in ranges.iter().zip(labels).zip(answers.as_chunks_mut().0) {
            call!(function, self.graph, ByValue(start, end), label, out);
        }
    }

    fn step_batch(&self, ranges: &[Range], labels: &[u32], answers: &mut Vec<u64>) {
        let function = function!(self, "wg_backward_step_batch", (Handle, *const Range, *const u32, usize, *mut u64) -> i32);
        answers.resize(2 * ranges.len(), 0);
        call!(function, self.graph, ranges.as_ptr(), labels.as_ptr(), ranges.len(), answers.as_mut_ptr());
    }

    fn follow(&self, vertices: &[u64], labels: &[u32], answers: &mut Vec<u64>) {
        let function = function!(self, "wg_follow", (Handle, u64, u32, *mut u64) -> i32);
        answers.resize(vertices.len(), 0);
        for ((&vertex, &label), out) in vertices.iter().zip(labels).zip(answers) {
            call!(function, self.graph, vertex, label, out);
        }
    }

    fn label_ranks(&self, edges: &[u64], labels: &[u32], answers: &mut Vec<u64>) {
        let function = function!(self, "wg_label_rank", (Handle, u32, u64, *mut u64) -> i32);
        answers.resize(edges.len(), 0);
        for ((&edge, &label), out) in edges.iter().zip(labels).zip(answers) {
            call!(function, self.graph, label, edge, out);
        }
    }

    fn neighbours(&self, oriented: &[u64], answers: &mut Vec<u64>) {
        let function =
            function!(self, "wg_oriented_neighbours", (Handle, u64, u32, *mut [u64; 4], *mut usize) -> i32);
        answers.extend(oriented.iter().map(|&oriented| {
            let (mut out, mut count) = ([0; 4], 0);
            call!(function, self.graph, oriented, 0, &mut out, &mut count);
            out[..count].iter().sum::<u64>()
        }));
    }
}

impl Drop for Subject {
    fn drop(&mut self) {
        let free = function!(self, "wg_graph_free", (Handle) -> ());
        unsafe { free(self.graph) }
    }
}

/// Arguments from random places of one graph.
pub struct Queries {
    vertices: Vec<u64>,
    edges: Vec<u64>,
    ids: Vec<u64>,
    oriented: Vec<u64>,
    /// Of one vertex each, and of up to a thousand.
    ranges: [Vec<Range>; 2],
    labels: Vec<u32>,
    present: Strings,
    absent: Strings,
    reads: Strings,
    foreign: Strings,
}

/// Enough for the quickest call to take a millisecond. The slow ones are made with fewer.
const MANY: usize = 200_000;
const FEW: usize = 5000;
const READ_KMERS: usize = 120;

impl Queries {
    pub fn new(genome: &Strings, subject: &Subject, either_strand: bool) -> Self {
        let [vertices, edges, kmers] =
            ["wg_graph_vertex_count", "wg_graph_edge_count", "wg_graph_kmer_count"]
                .map(|name| subject.count(name));
        let starts = data::random_numbers(MANY, vertices);
        let range = |start: u64, widest| [start, vertices.min(start + 1 + start % widest)];
        let turned = |strings: Strings| if either_strand { strings.half_reversed() } else { strings };
        Self {
            ranges: [1, 1000].map(|widest| starts.iter().map(|&start| range(start, widest)).collect()),
            vertices: starts,
            edges: data::random_numbers(MANY, edges),
            ids: data::random_numbers(MANY, kmers),
            oriented: data::random_numbers(MANY, 2 * kmers),
            labels: data::random_dna(1, MANY).letters.into_iter().map(u32::from).collect(),
            present: turned(genome.sample(MANY / 4, 31, 0.0)),
            absent: data::random_dna(MANY / 4, 31),
            reads: turned(genome.sample(FEW, 150, 0.01)),
            foreign: data::random_dna(FEW, 150),
        }
    }
}

/// Its name, how many queries it answers, and the work, which adds its answers to an empty list.
pub type Call = (&'static str, usize, fn(&Subject, &Queries, &mut Vec<u64>));

const OUTS: &str = "wg_graph_out_degrees";
const INS: &str = "wg_graph_in_degrees";

#[rustfmt::skip]
pub const OF_ONE_STRAND: [Call; 21] = [
    ("`wg_sum`, out-degrees", MANY, |on, ask, out| on.each("wg_sum", on.degrees(OUTS), &ask.vertices, out)),
    ("`wg_search`, in-degrees", MANY, |on, ask, out| on.each("wg_search", on.degrees(INS), &ask.edges, out)),
    ("`wg_backward_step`, one vertex", MANY, |on, ask, out| on.steps(&ask.ranges[0], &ask.labels, out)),
    ("`wg_backward_step`, up to 1,000", MANY, |on, ask, out| on.steps(&ask.ranges[1], &ask.labels, out)),
    ("`wg_kmer_successors`", MANY, |on, ask, out| on.each("wg_kmer_successors", on.graph, &ask.ids, out)),
    ("`wg_sum`, in-degrees", MANY, |on, ask, out| on.each("wg_sum", on.degrees(INS), &ask.vertices, out)),
    ("`wg_search`, out-degrees", MANY, |on, ask, out| on.each("wg_search", on.degrees(OUTS), &ask.edges, out)),
    ("`wg_sum_batch`, out-degrees", MANY, |on, ask, out| on.all_at_once("wg_sum_batch", on.degrees(OUTS), &ask.vertices, out)),
    ("`wg_search_batch`, in-degrees", MANY, |on, ask, out| on.all_at_once("wg_search_batch", on.degrees(INS), &ask.edges, out)),
    ("`wg_sums_get`, out-degrees", MANY, |on, ask, out| on.each("wg_sums_get", on.degrees(OUTS), &ask.vertices, out)),
    ("`wg_backward_step_batch`", MANY, |on, ask, out| on.step_batch(&ask.ranges[0], &ask.labels, out)),
    ("`wg_follow`", MANY, |on, ask, out| on.follow(&ask.vertices, &ask.labels, out)),
    ("`wg_label_rank`", MANY, |on, ask, out| on.label_ranks(&ask.edges, &ask.labels, out)),
    ("`wg_graph_read_labels`, 64", MANY, |on, ask, out| on.read("wg_graph_read_labels", on.graph, &ask.edges, 64, out)),
    ("`wg_out_edges`", MANY, |on, ask, out| on.list("wg_out_edges", &ask.vertices, 4, out)),
    ("`wg_in_edges`", MANY, |on, ask, out| on.list("wg_in_edges", &ask.vertices, 4, out)),
    ("`wg_kmer_predecessors`", MANY, |on, ask, out| on.each("wg_kmer_predecessors", on.graph, &ask.ids, out)),
    ("`wg_spell`, 30", FEW, |on, ask, out| on.list("wg_spell", &ask.vertices[..FEW], 30, out)),
    ("`wg_graph_read_kmers`, one", FEW, |on, ask, out| on.read("wg_graph_read_kmers", on.graph, &ask.ids[..FEW], 1, out)),
    ("`wg_find`", MANY / 4, |on, ask, out| on.each_string("wg_find", &ask.present, 2, out)),
    ("`wg_find_batch`", MANY / 4, |on, ask, out| on.all_strings("wg_find_batch", &ask.present, 2, out)),
];

#[rustfmt::skip]
pub const LOOK_UPS: [Call; 7] = [
    ("`wg_lookup_kmers`, present", MANY / 4, |on, ask, out| on.each_string("wg_lookup_kmers", &ask.present, 1, out)),
    ("`wg_lookup_kmers`, absent", MANY / 4, |on, ask, out| on.each_string("wg_lookup_kmers", &ask.absent, 1, out)),
    ("`wg_lookup_kmers`, reads", FEW * READ_KMERS, |on, ask, out| on.each_string("wg_lookup_kmers", &ask.reads, READ_KMERS, out)),
    ("`wg_lookup_kmers_batch`, present", MANY / 4, |on, ask, out| on.all_strings("wg_lookup_kmers_batch", &ask.present, 1, out)),
    ("`wg_lookup_kmers_batch`, absent", MANY / 4, |on, ask, out| on.all_strings("wg_lookup_kmers_batch", &ask.absent, 1, out)),
    ("`wg_lookup_kmers_batch`, reads", FEW * READ_KMERS, |on, ask, out| on.all_strings("wg_lookup_kmers_batch", &ask.reads, READ_KMERS, out)),
    ("`wg_lookup_kmers_batch`, foreign reads", FEW * READ_KMERS, |on, ask, out| on.all_strings("wg_lookup_kmers_batch", &ask.foreign, READ_KMERS, out)),
];

#[rustfmt::skip]
pub const OF_EITHER_STRAND: [Call; 2] = [
    ("`wg_oriented_successors`", FEW, |on, ask, out| on.each("wg_oriented_successors", on.graph, &ask.oriented[..FEW], out)),
    ("`wg_oriented_neighbours`", MANY, |on, ask, out| on.neighbours(&ask.oriented, out)),
];
