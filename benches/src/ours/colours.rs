//! The calls on colours.

use super::{Graph, Handle, Strings, check, made};

/// A `wg_colour_matches`.
#[repr(C)]
struct Matches {
    kmers: *const u64,
    starts: *const u64,
    colours: *const u32,
    held: *const u64,
}

unsafe extern "C" {
    fn wg_graph_colour_count(graph: Handle) -> u32;
    fn wg_graph_colour_set_count(graph: Handle) -> u32;
    fn wg_colour_kmer_count(graph: Handle, colour: u32, out: &mut u64) -> i32;
    fn wg_kmer_colours(graph: Handle, id: u64, colours: *mut u32, capacity: usize, count: &mut usize) -> i32;
    fn wg_colour_matcher_new(graph: Handle, out: &mut Handle) -> i32;
    fn wg_match_colours(
        matcher: Handle,
        sequences: *const u8,
        offsets: *const u64,
        count: usize,
        min_fraction: f64,
        out: *mut Matches,
    ) -> i32;
    fn wg_colour_matcher_free(matcher: Handle);
}

impl Graph {
    pub fn colour_set_count(&self) -> u32 {
        unsafe { wg_graph_colour_set_count(self.0) }
    }

    pub fn colour_kmer_count(&self, colour: usize) -> u64 {
        let mut count = 0;
        check(unsafe { wg_colour_kmer_count(self.0, colour as u32, &mut count) });
        count
    }

    /// One call per id. Gives how many colours they have in all.
    pub fn kmer_colours(&self, ids: &[u64]) -> usize {
        let mut colours = vec![0; unsafe { wg_graph_colour_count(self.0) } as usize];
        let count = |&id: &u64| {
            let mut count = 0;
            check(unsafe { wg_kmer_colours(self.0, id, colours.as_mut_ptr(), colours.len(), &mut count) });
            count
        };
        ids.iter().map(count).sum()
    }
}

pub struct Matcher(Handle);

impl Matcher {
    pub fn new(graph: &Graph) -> Self {
        Self(made(|out| unsafe { wg_colour_matcher_new(graph.0, out) }))
    }

    /// Where each read's entries start, and their colours and numbers of k-mers.
    pub fn run(&mut self, reads: &Strings, min_fraction: f64) -> (&[u64], &[u32], &[u64]) {
        let mut found = std::mem::MaybeUninit::uninit();
        let letters = reads.letters.as_ptr();
        unsafe {
            check(wg_match_colours(
                self.0,
                letters,
                reads.offsets.as_ptr(),
                reads.len(),
                min_fraction,
                found.as_mut_ptr(),
            ));
            let found = found.assume_init();
            let starts = std::slice::from_raw_parts(found.starts, reads.len() + 1);
            let len = starts[reads.len()] as usize;
            (
                starts,
                std::slice::from_raw_parts(found.colours, len),
                std::slice::from_raw_parts(found.held, len),
            )
        }
    }
}

impl Drop for Matcher {
    fn drop(&mut self) {
        unsafe { wg_colour_matcher_free(self.0) }
    }
}
