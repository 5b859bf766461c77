//! The Rust API against brute force. Every random input comes from a fixed seed.

mod annotations;
mod bam;
mod batches;
mod boss;
mod canonical;
mod colours;
mod cpu_paths;
mod damage;
mod de_bruijn;
mod doubts;
mod engine;
mod errors;
mod exercise;
mod files;
mod gfa;
mod graphs;
mod inputs;
mod irregular;
mod iterators;
mod kmer_model;
mod large;
mod layouts;
mod long_builds;
mod many_sources;
mod matching;
mod named_graphs;
mod ordering;
mod packed;
mod reader;
mod recoding;
mod samples;
mod sets;
mod sheets;
mod special_files;
mod strings;
mod sums;
mod sweep;
mod tables;
mod texts;
mod unitigs;
mod writing;

#[allow(unsafe_code)]
fn mapped_if(is_mapped: bool) -> wheeler::LoadOptions {
    let options = wheeler::LoadOptions::default();
    // SAFETY: each test has its own files, and writes into none while it is mapped.
    if is_mapped { unsafe { options.mapped() } } else { options }
}
