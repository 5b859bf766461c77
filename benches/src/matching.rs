//! Matching statistics, beside sbwt with its LCS array.

use crate::{
    data,
    measure::{beside, bits, race, row, table},
    one_strand::{Sbwt, sbwt_bytes, sbwt_of},
    ours::{self, Builder, Graph},
    strings::Strings,
    targets::at_least,
};
use sbwt::StreamingIndex;

/// Each with the least times as fast as sbwt for FAST.
const DATA: [(&str, f64); 2] = [("ecoli", 0.5), ("chrx", 1.0)];

/// The ns per letter of AUTO and FAST in a batch, of FAST with a call per read, and of sbwt.
fn race_reads(graphs: &[Graph; 2], (index, lcs): &Sbwt, reads: &Strings) -> [f64; 4] {
    let streaming = StreamingIndex::new(index, lcs);
    let mut lengths = [(); 4].map(|()| vec![0; reads.letters.len()]);
    let [small, fast, single, theirs] = &mut lengths;
    let one_by_one = |lengths: &mut [u32]| {
        for (index, pair) in reads.offsets.windows(2).enumerate() {
            graphs[1].matching_lengths(reads, index..index + 1, &mut lengths[pair[0] as usize..]);
        }
    };
    let stream = |lengths: &mut Vec<u32>| {
        lengths.clear();
        for read in reads.iter() {
            lengths.extend(streaming.matching_statistics_iter(read).map(|(len, _)| len as u32));
        }
    };
    let times = race(
        reads.letters.len(),
        [
            &mut || graphs[0].matching_lengths(reads, 0..reads.len(), small),
            &mut || graphs[1].matching_lengths(reads, 0..reads.len(), fast),
            &mut || one_by_one(single),
            &mut || stream(theirs),
        ],
    );
    assert!(lengths.iter().all(|own| *own == lengths[3]));
    times
}

pub fn run() {
    table(
        "Matching statistics, ns per letter",
        "data | strands | errors | AUTO | FAST | FAST, one read per call | sbwt | bits per k-mer of FAST | of sbwt with LCS",
    );
    for (name, least) in DATA {
        let genome = data::sequences(name);
        for (strands, flags) in [("either", ours::CANONICAL), ("one", 0)] {
            let graphs = Builder::of_kmers(31, flags).of(&genome).and_fast();
            let peer = sbwt_of(&genome, flags != 0);
            let their_bytes = sbwt_bytes(&peer.0) + peer.1.serialize(&mut std::io::sink()).unwrap() as u64;
            let sizes =
                format!("{:.1} | {:.1}", graphs[1].bits_per_kmer(), bits(their_bytes, graphs[1].counts()[0]));
            for percent in [1, 10] {
                let reads = genome.sample(8000, 150, f64::from(percent) / 100.0);
                let reads = if flags == 0 { reads } else { reads.half_reversed() };
                let [small, fast, single, theirs] = race_reads(&graphs, &peer, &reads);
                let cells = [small, fast, single].map(|ours| beside([ours, theirs])).join(" | ");
                row!("{name} | {strands} | {percent}% | {cells} | {theirs:.0} | {sizes}");
                let what =
                    format!("matching, {name}, {strands} strand, {percent}% errors: times as fast as sbwt");
                at_least(&what, theirs / fast, least);
            }
        }
    }
}
