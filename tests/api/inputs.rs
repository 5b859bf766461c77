//! Inputs that several tests share.

use fastrand::Rng;
use wheeler::{Builder, Encoding, Graph, Stored};

pub const ENCODINGS: [Encoding; 8] = [
    Encoding::Auto,
    Encoding::Sparse,
    Encoding::Dense,
    Encoding::Bitvector,
    Encoding::H0,
    Encoding::Hk,
    Encoding::Wavelet,
    Encoding::WaveletHash,
];

pub fn text(rng: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let pair =
        |letter: &u8| b"ACGT".iter().position(|known| known == letter).map_or(b'N', |index| b"TGCA"[index]);
    letters.iter().rev().map(pair).collect()
}

pub fn build(mut builder: Builder, sequences: &[impl AsRef<[u8]>], encoding: Encoding) -> Graph {
    sequences.iter().for_each(|sequence| builder.add(sequence.as_ref()).unwrap());
    builder.finish(encoding).unwrap()
}

pub fn bytes_of(stored: &impl Stored) -> Vec<u8> {
    let mut bytes = vec![0; stored.serialized_size()];
    stored.serialize(&mut bytes).unwrap();
    bytes
}

/// Strings end to end, with their offsets.
pub fn batch(strings: &[Vec<u8>]) -> (Vec<u8>, Vec<u64>) {
    let mut offsets = vec![0];
    strings.iter().for_each(|string| offsets.push(offsets[offsets.len() - 1] + string.len() as u64));
    (strings.concat(), offsets)
}

/// Origin, target and label.
pub type Triple = (u64, u64, u32);

/// A graph in Wheeler order, with sources, sinks, cycles, parallel edges and nondeterminism.
pub fn wheeler_graph(rng: &mut Rng, vertices: u64, labels: &[u32], branching: f64) -> Vec<Triple> {
    let sources = rng.u64(..=vertices / 4);
    let mut label_of: Vec<_> = (sources..vertices).map(|_| labels[rng.usize(..labels.len())]).collect();
    label_of.sort_unstable();
    let (mut edges, mut next) = (Vec::new(), sources);
    for same in label_of.chunk_by(|a, b| a == b) {
        let mut targets = Vec::new();
        for target in next..next + same.len() as u64 {
            targets.push(target);
            while rng.f64() < branching {
                targets.push(target);
            }
        }
        let mut origins: Vec<_> = targets.iter().map(|_| rng.u64(..vertices)).collect();
        origins.sort_unstable();
        edges.extend(origins.into_iter().zip(targets).map(|(from, to)| (from, to, same[0])));
        next += same.len() as u64;
    }
    edges
}

/// The definition, pair by pair.
pub fn is_wheeler_order(edges: &[Triple], ranks: &[u64]) -> bool {
    let ranked: Vec<_> =
        edges.iter().map(|&(from, to, label)| (ranks[from as usize], ranks[to as usize], label)).collect();
    let entered: std::collections::BTreeSet<_> = ranked.iter().map(|edge| edge.1).collect();
    let agree = |&(u, v, a): &Triple, &(w, x, b): &Triple| (a >= b || v < x) && (a != b || u >= w || v <= x);
    let mut sorted = ranks.to_vec();
    sorted.sort_unstable();
    sorted.into_iter().eq(0..ranks.len() as u64)
        && entered.first().is_none_or(|&first| first as usize + entered.len() == ranks.len())
        && ranked.iter().all(|one| ranked.iter().all(|other| agree(one, other)))
}
