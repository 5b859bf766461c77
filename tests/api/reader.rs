//! Sequence files as people save them, and as they break.

use crate::inputs::{build, bytes_of};
use std::io::Write;
use wheeler::{Builder, Encoding, Error, SequenceReader};

const FASTA: &str = ">one first\nGATTACAGG\nCATTAG\n>two\nTTGACCA\n";
const FASTQ: &str = "@one first\nGATTACAGGCATTAG\n+\n@IIIIIIIIIIIIII\n@two\nTTGACCA\n+two\n+IIII>@\n";

fn graph_of(contents: &[u8]) -> wheeler::Result<Vec<u8>> {
    // The name misleads on purpose.
    let mut file = tempfile::Builder::new().suffix(".fq.gz").tempfile().unwrap();
    file.write_all(contents).unwrap();
    let mut builder = Builder::de_bruijn(5, false)?;
    let added = builder.add_file(file.path());
    let finished = builder.finish(Encoding::Auto);
    assert_eq!(added.is_ok(), finished.is_ok());
    added.and(finished).map(|graph| bytes_of(&graph))
}

fn clean() -> Vec<u8> {
    bytes_of(&build(Builder::de_bruijn(5, false).unwrap(), &["GATTACAGGCATTAG", "TTGACCA"], Encoding::Auto))
}

fn compressed(contents: &[u8]) -> [Vec<u8>; 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    gzip.write_all(contents).and(bzip2.write_all(contents)).unwrap();
    let (xz, zstd) = (liblzma::encode_all(contents, 1), zstd::encode_all(contents, 1));
    [gzip.finish(), bzip2.finish(), xz, zstd].map(Result::unwrap)
}

#[test]
fn untidy_files_give_the_clean_graph() {
    let changes: [fn(&str) -> String; 9] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| format!("\u{feff}{text}"),
        |text| format!("\n \n{}", text.replace('\n', "\n\n")),
        |text| text.replace('\n', " \t\n"),
        |text| text.trim_end().into(),
        |text| text.to_lowercase(),
        |text| text.replace("CAGG", "CA\nGG").replace("@III", "@II\n@"),
    ];
    for text in changes.iter().flat_map(|change| [change(FASTA), change(FASTQ)]) {
        assert!(graph_of(text.as_bytes()).unwrap() == clean(), "{text:?}");
    }
    let extras: [(&[u8], _); 3] = [
        (b";note\n>\xff\xe9\n>empty\n\n>short\nACG\n>iupac\nRYACGTNKMACGT-*\n", FASTA),
        (b"@empty\n\n+\n\n@short\nAC\n+\nII\n", FASTQ),
        (b"", FASTA),
    ];
    for (front, rest) in extras {
        assert!(graph_of(&[front, rest.as_bytes()].concat()).unwrap() == clean());
    }
}

#[test]
fn compressed_streams_are_read_whole_or_refused() {
    let (front, back) = FASTA.as_bytes().split_at(15);
    for (first, second) in compressed(front).into_iter().zip(compressed(back)) {
        let whole = [&first[..], &second].concat();
        assert!(graph_of(&whole).unwrap() == clean());
        for len in (1..whole.len()).filter(|&len| len != first.len()) {
            assert!(matches!(graph_of(&whole[..len]), Err(Error::Parse { .. })), "cut at {len} of {whole:?}");
        }
    }
}

#[test]
fn bgzip_needs_its_last_block_and_gzip_may_be_padded() {
    let block = |text: &str| {
        let mut block =
            flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::fast());
        block.write_all(text.as_bytes()).and(block.finish()).unwrap()
    };
    let blocks = [&FASTA[..15], "", &FASTA[15..], ""].map(block);
    assert!(graph_of(&blocks.concat()).unwrap() == clean());
    assert!(graph_of(&blocks[..3].concat()).unwrap_err().to_string().contains("last block is missing"));
    let [gzip, ..] = compressed(FASTA.as_bytes());
    assert!(graph_of(&[&gzip[..], b"\0\0\n"].concat()).unwrap() == clean());
    assert!(graph_of(&[&gzip[..], b"\0>more"].concat()).is_err());
}

#[test]
fn broken_files_name_the_line() {
    let cases: [(&[u8], u64, &str); 9] = [
        (b"\nGATTACA\n", 2, "expected a FASTA"),
        (b"\x7fELF\x02\x01", 1, "byte 0x7f"),
        (b"\xff\xfe>\0a\0", 1, "UTF-16"),
        (b">a\r\nACGT\r\nAC3T\r\n", 3, "'3'"),
        (b">a\nACGT>b\nACGT\n", 2, "'>'"),
        (b"@a\nACGT\n", 2, "'+'"),
        (b"@a\nACGT\n+\nIII", 4, "4 letters but 3"),
        (b"@a\nACGT\n+\nIIIII\n", 4, "4 letters but 5"),
        (b"@a\nACGT\n+\nII\n@b\nAC\n+\nII\n", 5, "4 letters but 2"),
    ];
    for (contents, expected_line, words) in cases {
        let Err(Error::Parse { file, line, cause }) = graph_of(contents) else {
            panic!("{words}: no parse error")
        };
        assert!(
            file.ends_with(".fq.gz") && line == expected_line && cause.contains(words),
            "{line}: {cause}"
        );
    }
}

#[test]
fn no_kmers_give_an_empty_graph() {
    let empty = build(Builder::de_bruijn(5, false).unwrap(), &[b""], Encoding::Auto);
    assert!(empty.vertex_count() == 0 && empty.find(b"A").is_empty() && empty.find(b"").is_empty());
    assert!(
        ["", "\n\n", ">a\nACGNACG"].iter().all(|text| graph_of(text.as_bytes()).unwrap() == bytes_of(&empty))
    );
}

#[test]
fn records_keep_their_headers() {
    for text in [FASTA, FASTQ] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(text.as_bytes()).unwrap();
        let mut reader = SequenceReader::open(file.path()).unwrap();
        for (header, sequence) in [("one first", "GATTACAGGCATTAG"), ("two", "TTGACCA")] {
            let record = reader.next_record().unwrap().unwrap();
            assert_eq!((record.header, record.sequence), (header.as_bytes(), sequence.as_bytes()));
        }
        assert_eq!(reader.next_record().unwrap(), None);
    }
}
