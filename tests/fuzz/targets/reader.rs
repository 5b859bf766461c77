//! Reads any file. Every builder must take from it exactly the records that the reader gives,
//! and no GFA segment may get lost.
#![no_main]

use std::path::PathBuf;
use wheeler::{Builder, Encoding, Error, Input, Letters, Records, SequenceReader};

fn records(path: &PathBuf) -> wheeler::Result<Vec<Vec<u8>>> {
    let (mut reader, mut all) = (SequenceReader::open(path)?, Vec::new());
    while let Some(record) = reader.next_record()? {
        all.push(record.sequence.to_vec());
    }
    Ok(all)
}

/// Each record's text, by itself, must be that record again.
fn check_whole_records(path: &PathBuf) {
    let mut texts = Vec::new();
    let mut reader = SequenceReader::open(path).unwrap();
    while let Some(whole) = reader.next_whole_record().unwrap() {
        assert!(whole.qualities.is_none_or(|scores| scores.len() == whole.sequence.len()));
        assert!(!whole.text.contains(&0));
        // A GFA segment may be no graph by itself, and only GFA and BAM have the letter `=`.
        if whole.text[0] != b'S' && !whole.sequence.contains(&b'=') && texts.len() < 3 {
            texts.push((whole.text.to_vec(), whole.sequence.to_vec()));
        }
    }
    for (text, sequence) in texts {
        // Not first, where a header might look like another format's.
        std::fs::write(path, [&b">\n"[..], &text].concat()).unwrap();
        let is_tidy = !text.contains(&b'\r');
        assert!(!is_tidy || records(path).unwrap() == [Vec::new(), sequence]);
    }
}

/// The segments of a file whose lines are all tidy GFA, by splitting it.
fn segments(data: &[u8]) -> Option<Vec<Vec<u8>>> {
    let lines = || data.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    let is_tidy = data.iter().all(|byte| byte.is_ascii_graphic() || b"\t\n".contains(byte))
        && lines().all(|line| matches!(line, [b'H' | b'S' | b'L', b'\t', ..]));
    let sequence = |line: &[u8]| {
        let fields = Vec::from_iter(line.split(|&byte| byte == b'\t'));
        let field = fields[2 + usize::from(fields[2].first().is_some_and(u8::is_ascii_digit))];
        if field == b"*" { Vec::new() } else { field.to_vec() }
    };
    is_tidy.then(|| lines().filter(|line| line[0] == b'S').map(sequence).collect())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let path = std::env::temp_dir().join(format!("wheeler-fuzz-{}", std::process::id()));
    std::fs::write(&path, data).unwrap();
    let mut builder = match data.len() % 4 {
        0 => Builder::de_bruijn(3, true).unwrap(),
        1 => Builder::trie(),
        2 => Builder::paths(),
        _ => Builder::cycles(),
    };
    builder.set_threads(1).unwrap();
    let (added, read) = (builder.add_file(&path), records(&path));
    let mut of_paths = Builder::de_bruijn(3, false).unwrap();
    of_paths.set_gfa_paths(true).unwrap();
    of_paths.set_threads(1).unwrap();
    of_paths.set_record_colours(data.len() % 8 < 4).unwrap();
    let spelt = of_paths.add_file(&path);
    let mut of_table = Builder::canonical(3).unwrap();
    assert!(matches!(of_table.add_table(&path), Ok(()) | Err(Error::Parse { .. })));
    let pairs = Input::open(&path).and_then(Records::interleaved);
    let mates = pairs.and_then(|pairs| pairs.into_iter().collect::<wheeler::Result<Vec<_>>>());
    assert!(mates.is_err() || mates.is_ok_and(|mates| mates.len() % 2 == 0 && read.is_ok()));
    if read.is_ok() {
        check_whole_records(&path);
    }
    std::fs::remove_file(path).unwrap();
    assert!(matches!((&spelt, &read), (Ok(()), Ok(_)) | (Err(Error::Parse { .. }), _)));
    if spelt.is_ok() && data.len() % 8 < 4 && data.len() < 200 {
        let graph = of_paths.finish(Encoding::Auto).unwrap();
        assert!((0..graph.kmer_count()).all(|id| !graph.kmer_colours(id).unwrap().is_empty()));
    }
    assert_eq!(added.is_ok(), read.is_ok());
    let Ok(records) = read else { return assert!(matches!(added, Err(Error::Parse { .. }))) };
    assert!(segments(data).is_none_or(|segments| segments == records));
    if records.iter().map(Vec::len).sum::<usize>() < 10_000 {
        let graph = builder.finish(Encoding::Auto).unwrap();
        let is_kept = |window: &&[u8]| {
            graph.letters() == Letters::Bytes || window.iter().all(|l| b"ACGTacgt".contains(l))
        };
        assert!(
            records
                .iter()
                .flat_map(|record| record.windows(3))
                .filter(is_kept)
                .all(|window| !graph.find(window).is_empty())
        );
        for record in records.iter().filter(|_| graph.kmer_count() > 0) {
            let (mut ids, mut spelt) = (vec![0; record.len().saturating_sub(2)], [0; 3]);
            graph.lookup_kmers(record, &mut ids).unwrap();
            for (window, id) in record.windows(3).zip(ids) {
                let is_spelt =
                    graph.read_kmers(id, &mut spelt).is_ok() && window.eq_ignore_ascii_case(&spelt);
                assert_eq!(is_spelt, is_kept(&window));
            }
        }
    }
});
