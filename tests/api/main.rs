//! The Rust API against brute force. Every random input comes from a fixed seed.

mod batches;
mod canonical;
mod cpu_paths;
mod damage;
mod de_bruijn;
mod exercise;
mod files;
mod graphs;
mod inputs;
mod kmer_model;
mod large;
mod lines;
mod long_builds;
mod ordering;
mod reader;
mod samples;
mod sets;
mod strings;
mod sums;
mod unitigs;
