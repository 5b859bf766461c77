//! The Rust API against brute force. Every random input comes from a fixed seed.

mod batches;
mod canonical;
mod cpu_paths;
mod damage;
mod de_bruijn;
mod exercise;
mod files;
mod gfa;
mod graphs;
mod inputs;
mod kmer_model;
mod large;
mod layouts;
mod long_builds;
mod many_sources;
mod ordering;
mod packed;
mod reader;
mod recoding;
mod samples;
mod sets;
mod special_files;
mod strings;
mod sums;
mod sweep;
mod unitigs;
