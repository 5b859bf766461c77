//! Every truncation and every byte flip of small files. Debug builds also trap any overflow.

use crate::{exercise, inputs::bytes_of, samples};
use wheeler::{Error, Graph, Stored, Sums};

fn survives<T: Stored>(name: &str, stored: &T, ask: fn(&T)) {
    let mut bytes = bytes_of(stored);
    for len in 0..bytes.len() {
        let Err(Error::Corrupt(message)) = T::deserialize(&bytes[..len], false) else {
            panic!("{name} cut at {len}")
        };
        assert!(message.contains(if len == 0 { "empty" } else { "truncated" }), "{message}");
    }
    for (index, flip) in (0..bytes.len()).flat_map(|index| [0x01, 0x80, 0xff].map(|flip| (index, flip))) {
        bytes[index] ^= flip;
        let verified = T::deserialize(&bytes, true);
        assert!(matches!(verified, Err(Error::Corrupt(_) | Error::NewerFormat(_))), "{name}, byte {index}");
        match T::deserialize(&bytes, false) {
            Ok(opened) => ask(&opened),
            Err(error) => assert!(matches!(error, Error::Corrupt(_) | Error::NewerFormat(_)), "{error}"),
        }
        bytes[index] ^= flip;
    }
}

#[test]
fn damaged_sequences_do_no_harm() {
    samples::sums().iter().for_each(|(name, sums)| survives::<Sums>(name, sums, exercise::sums));
}

#[test]
fn damaged_indexes_do_no_harm() {
    samples::graphs().iter().for_each(|(name, graph)| survives::<Graph>(name, graph, exercise::graph));
}
