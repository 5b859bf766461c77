//! Builds sums and graphs from any arrays or BOSS tables, and reads them back.
#![no_main]

#[path = "../../api/exercise.rs"]
mod exercise;

use wheeler::{Builder, Encoding, Error, Graph, Sums};

/// Mostly small numbers, and a few large ones.
fn value(byte: u8) -> u32 {
    if byte < 250 {
        u32::from(byte) % 6
    } else {
        [40, 255, 256, 70_000, u32::MAX - 1, u32::MAX][usize::from(byte - 250)]
    }
}

fn check_sums(values: &[u32], encoding: Encoding) {
    let sums = match Sums::new(values, encoding) {
        Err(Error::Unsupported(_)) if encoding == Encoding::Bitvector => return,
        built => built.unwrap(),
    };
    let (mut read, mut total) = (vec![0; values.len()], 0);
    sums.read(0, &mut read).unwrap();
    assert_eq!(read, values);
    for (i, &value) in (0..).zip(values) {
        // Within a run of ones, only the ends of blocks are worth the time.
        if value != 1 || values.len() < 600 || (i + 1) % 256 < 2 {
            assert_eq!((sums.sum(i).unwrap(), sums.get(i).unwrap()), (total, value));
            assert!(value == 0 || [total, total + u64::from(value) - 1].map(|j| sums.search(j)) == [i, i]);
        }
        total += u64::from(value);
    }
}

/// Each byte is a row.
fn check_boss(rows: &[u8], k: u32, encoding: Encoding) {
    let labels = Vec::from_iter(rows.iter().map(|row| b"ACGTACGTACGacgt$"[usize::from(row % 16)]));
    let last = Vec::from_iter(rows.iter().map(|&row| u8::from(row < 192)));
    match Graph::from_boss(&labels, &last, k, encoding) {
        Ok(graph) => {
            let mut builder = Builder::de_bruijn(k, false).unwrap();
            graph.kmers().unwrap().for_each(|kmer| builder.add(kmer.letters()).unwrap());
            assert!(builder.finish(encoding).unwrap().edges().eq(graph.edges()));
        }
        Err(error) => assert!(matches!(error, Error::InvalidArgument(_))),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [mode, vertices, rest @ ..] = data else { return };
    let encoding = Encoding::try_from(u32::from(mode % 8)).unwrap();
    let values = Vec::from_iter(rest.iter().copied().map(value));
    if *mode >= 128 {
        // Runs of ones between the values, to cross the boundaries of blocks.
        let gap = usize::from(*vertices) * 32 / values.len().max(1);
        return check_sums(
            &Vec::from_iter(values.iter().flat_map(|&v| std::iter::repeat_n(1, gap).chain([v]))),
            encoding,
        );
    }
    if *mode >= 96 {
        return check_boss(rest, 2 + u32::from(vertices % 5), encoding);
    }
    let (degrees, labels) = values.split_at(2 * usize::from(*vertices).min(values.len() / 2));
    let (outs, ins) = degrees.split_at(degrees.len() / 2);
    let labels = &labels[..labels.len().min(outs.iter().map(|&degree| degree as usize).sum())];
    match Graph::from_arrays(outs, ins, labels, encoding) {
        Ok(graph) => {
            let mut read = vec![0; labels.len()];
            graph.read_labels(0, &mut read).unwrap();
            assert_eq!(read, labels);
            exercise::graph(&graph);
        }
        Err(error) => assert!(matches!(error, Error::NotWheeler(_))),
    }
});
