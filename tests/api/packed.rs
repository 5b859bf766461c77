//! Sequence files that are compressed, or in archives.

use crate::reader::{FASTA, FASTQ, clean, graph_of, refusal};
use liblzma::stream::{LzmaOptions, Stream};
use std::{fs, io::Write, process::Command};
use wheeler::Error;

fn compressed(contents: &[u8]) -> [Vec<u8>; 5] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(0).unwrap()).unwrap();
    let mut lzma = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
    gzip.write_all(contents).and(bzip2.write_all(contents)).and(lzma.write_all(contents)).unwrap();
    let (xz, zstd) = (liblzma::encode_all(contents, 1), zstd::encode_all(contents, 1));
    [gzip.finish(), bzip2.finish(), xz, zstd, lzma.finish()].map(Result::unwrap)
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
fn streams_may_be_nested_mixed_and_padded() {
    let (front, back) = FASTQ.as_bytes().split_at(20);
    for first in compressed(front) {
        for (second, padding) in compressed(back).into_iter().zip([0, 1, 4, 511, 70_000]) {
            let joined = [first.clone(), vec![0; padding], second, vec![0; padding + 1]].concat();
            assert!(graph_of(&joined).unwrap() == clean());
            assert!(compressed(&joined).iter().all(|twice| graph_of(twice).unwrap() == clean()));
        }
    }
    let deep = (0..9).fold(FASTA.as_bytes().to_vec(), |inner, _| zstd::encode_all(&inner[..], 1).unwrap());
    assert!(refusal(&deep).1.contains("more than 8 times"));
}

#[test]
fn a_refusal_names_the_layer_at_fault() {
    let names = ["gzip", "bzip2", "xz", "zstd", "lzma"];
    for (packed, name) in compressed(FASTA.as_bytes()).iter().zip(names) {
        let [cut_within, ..] = compressed(&packed[..packed.len() - 3]);
        assert!(refusal(&cut_within).1.contains(&format!("the {name} stream is cut short")));
        for joined in [[packed, FASTA.as_bytes()], [FASTA.as_bytes(), packed], [FASTQ.as_bytes(), packed]] {
            let cause = refusal(&joined.concat()).1;
            assert!(cause.contains(name) && cause.contains("each file by itself"), "{cause}");
        }
    }
}

#[test]
fn other_containers_are_named_with_the_way_to_unpack_them() {
    let folder = tempfile::tempdir().unwrap();
    let tar = |name: &str| {
        fs::write(folder.path().join(name), FASTA).unwrap();
        Command::new("tar").args(["-cf", "-", name]).current_dir(&folder).output().unwrap().stdout
    };
    let cases = [
        (tar("genome.fa"), "tar -xOf"),
        // Names that would make a header, a comment and a segment.
        (tar(">genome.fa"), "tar -xOf"),
        (tar("#1.fa"), "tar -xOf"),
        (tar("S\t1\tACGT"), "tar -xOf"),
        ([b"PK\x03\x04\x0a\0\0\0\0\0", FASTA.as_bytes()].concat(), "unzip -p"),
        (b"7z\xbc\xaf\x27\x1c\0\x04".to_vec(), "7z x"),
        (b"\x04\x22\x4d\x18\x64\x40".to_vec(), "lz4 -dc"),
        (b"\x1f\x9d\x90>".to_vec(), "compress (.Z)"),
        (b"BAM\x01\0\0".to_vec(), "samtools"),
        (b"\x8f\x0c\x80\x03".to_vec(), "unpack it first"),
    ];
    for (contents, words) in cases {
        for contents in compressed(&contents).iter().chain([&contents]) {
            let cause = refusal(contents).1;
            assert!(cause.contains(words), "{words}: {cause}");
        }
    }
}
