//! Opens any bytes without the checksum, and asks everything.
#![no_main]

#[path = "../../api/exercise.rs"]
mod exercise;

use wheeler::{Graph, Stored, Sums};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The header's length is mended, so that inputs which grow or shrink get past it.
    let mut bytes = data.to_vec();
    if let Some(length) = bytes.get_mut(24..32) {
        length.copy_from_slice(&(data.len() as u64).to_le_bytes());
    }
    if let Ok(sums) = Sums::deserialize(&bytes, false) {
        exercise::sums(&sums);
    }
    if let Ok(graph) = Graph::deserialize(&bytes, false) {
        exercise::graph(&graph);
    }
});
