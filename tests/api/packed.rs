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

fn lzma(contents: &[u8], [lc, lp, pb]: [u32; 3], dictionary: u32) -> Vec<u8> {
    let mut options = LzmaOptions::new_preset(0).unwrap();
    options.literal_context_bits(lc).literal_position_bits(lp).position_bits(pb).dict_size(dictionary);
    let stream = Stream::new_lzma_encoder(&options).unwrap();
    let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
    encoder.write_all(contents).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn lzma_is_read_whatever_its_settings() {
    let expected = clean();
    let (front, back) = FASTA.as_bytes().split_at(15);
    let all = (0..125).map(|number| [number % 5, number / 5 % 5, number / 25]);
    for settings in all.filter(|[lc, lp, _]| lc + lp <= 4) {
        for dictionary in [4096, 6144, 1 << 16] {
            let whole = lzma(FASTA.as_bytes(), settings, dictionary);
            // The LZMA SDK states the size.
            let mut sized = whole.clone();
            sized[5..13].copy_from_slice(&(FASTA.len() as u64).to_le_bytes());
            let [first, second] = [front, back].map(|part| lzma(part, settings, dictionary));
            let joined = [first, vec![0; 3], second].concat();
            for contents in [&whole, &sized, &joined] {
                assert!(graph_of(contents).unwrap() == expected, "{settings:?} {dictionary}");
            }
            assert!(refusal(&whole[..whole.len() - 3]).1.contains("the lzma stream is cut short"));
        }
    }
    let mut small = lzma(FASTA.as_bytes(), [3, 0, 2], 4096);
    assert!(refusal(&[FASTQ.as_bytes(), &small].concat()).1.contains("lzma stream starts here"));
    small[0] = 8;
    assert!(refusal(&small).1.contains("lc + lp above 4"));
}

fn gzip_with(extra: &[u8], text: &str) -> Vec<u8> {
    let mut stream = flate2::GzBuilder::new().extra(extra).write(Vec::new(), flate2::Compression::fast());
    stream.write_all(text.as_bytes()).unwrap();
    stream.finish().unwrap()
}

#[test]
fn bgzip_needs_its_last_block_whatever_follows() {
    for extra in [&b"BC\x02\0\0\0"[..], b"XY\x03\0abcBC\x02\0\0\0", b"XY\0\0BC\x02\0\0\0ZZ\x01\0a"] {
        let blocks = [&FASTA[..15], "", &FASTA[15..], ""].map(|text| gzip_with(extra, text));
        let whole = blocks.concat();
        let cut = blocks[..3].concat();
        let others = [compressed(FASTA.as_bytes()), compressed(b"")].concat();
        for next in others.iter().chain([&Vec::new()]) {
            assert!(graph_of(&[&whole[..], next].concat()).unwrap() == clean());
            let cause = refusal(&[&cut[..], next].concat()).1;
            assert!(cause.contains("the gzip stream") && cause.contains("last block is missing"), "{cause}");
        }
    }
    // Here the letters are another subfield's data.
    assert!(graph_of(&gzip_with(b"XY\x06\0BC\x02\0\0\0", FASTA)).unwrap() == clean());
}

#[test]
fn gzip_may_be_padded() {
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
        // Names so short that zeros follow where an lzma header has them.
        (tar("a"), "tar -xOf"),
        (tar("a.fa"), "tar -xOf"),
        // Names that would make a header, a comment and a segment.
        (tar(">genome.fa"), "tar -xOf"),
        (tar("#1.fa"), "tar -xOf"),
        (tar("S\t1\tACGT"), "tar -xOf"),
        ([b"PK\x03\x04\x0a\0\0\0\0\0", FASTA.as_bytes()].concat(), "unzip -p"),
        (b"7z\xbc\xaf\x27\x1c\0\x04".to_vec(), "7z x"),
        (b"\x04\x22\x4d\x18\x64\x40".to_vec(), "lz4 -dc"),
        (b"\x1f\x9d\x90>".to_vec(), "compress (.Z)"),
        (b"CRAM\x03\0".to_vec(), "samtools"),
        (b"\x8f\x0c\x80\x03".to_vec(), "unpack it first"),
    ];
    for (contents, words) in cases {
        for contents in compressed(&contents).iter().chain([&contents]) {
            let cause = refusal(contents).1;
            assert!(cause.contains(words), "{words}: {cause}");
        }
    }
}
