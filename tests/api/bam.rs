//! BAM files, against what samtools makes of `tests/data/reads.sam`.

use crate::reader::{graph_of, refusal};
use std::{
    fs,
    io::{Cursor, Read},
};
use wheeler::{Error, Input, ReadOptions, Records, Writer};

const BAM: &[u8] = include_bytes!("../data/reads.bam");
const FASTQ: &[u8] = include_bytes!("../data/reads.fq");

fn unpacked(bam: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(bam).read_to_end(&mut bytes).unwrap();
    bytes
}

fn open(bytes: &[u8]) -> wheeler::Result<Records> {
    Records::new(Input::new("reads", Cursor::new(bytes.to_vec())))
}

fn texts(mut records: Records) -> wheeler::Result<Vec<Vec<u8>>> {
    let mut all = Vec::new();
    while let Some(record) = records.next_whole_record()? {
        assert_eq!(record.qualities.map(<[u8]>::len), Some(record.sequence.len()));
        all.push(record.text.to_vec());
    }
    Ok(all)
}

fn raw(bytes: &[u8]) -> (Vec<u8>, Vec<Vec<u8>>) {
    let mut records = open(bytes).unwrap();
    records.set_options(ReadOptions::default().raw_bam(true));
    let header = records.bam_headers().next().unwrap().to_vec();
    (header, texts(records).unwrap())
}

#[test]
fn reads_are_those_of_samtools() {
    for bytes in [BAM, &unpacked(BAM)] {
        assert_eq!(texts(open(bytes).unwrap()).unwrap().concat(), FASTQ);
        assert!(graph_of(bytes).unwrap() == graph_of(FASTQ).unwrap());
    }
    assert!(open(FASTQ).unwrap().bam_headers().next().is_none());
}

#[test]
fn raw_records_and_their_header_make_a_file() {
    let (header, records) = raw(BAM);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("copy");
    // More than the blocks of several threads, with a record that lies across each end.
    let many = records.concat().repeat(12_000);
    let mut writer = Writer::create_bgzf(&path, 2).unwrap();
    writer.write(&header).unwrap();
    writer.write(&many).unwrap();
    writer.finish().unwrap();
    let written = fs::read(&path).unwrap();
    assert!(unpacked(&written) == [&header[..], &many].concat());
    assert!(written.ends_with(&BAM[BAM.len() - 28..]));
    assert!(texts(open(&written).unwrap()).unwrap().concat() == FASTQ.repeat(12_000));
}

#[test]
fn every_cut_is_refused_unless_no_reader_could_tell() {
    let read = |bytes: &[u8]| open(bytes).and_then(texts);
    assert!(
        (1..BAM.len())
            .all(|len| matches!(read(&BAM[..len]), Err(Error::Parse { .. } | Error::WrongFormat { .. })))
    );
    // Without its compression, a file may end after its header or any of its seven records.
    let plain = unpacked(BAM);
    let accepted = Vec::from_iter((1..=plain.len()).filter_map(|len| read(&plain[..len]).ok()));
    assert_eq!(accepted.len(), 8);
    assert!(accepted.iter().all(|texts| FASTQ.starts_with(&texts.concat())));
}

#[test]
fn what_a_record_states_twice_must_agree() {
    let plain = unpacked(BAM);
    let start = raw(BAM).0.len();
    let size = plain[start];
    for (offset, value, words) in [
        (0, size - 1, "tags do not end"),
        (0, 0, "more than its size"),
        (3, 0x7f, "cut short"),
        (4, 1, "reference"),
        (12, 4, "name does not end"),
        (20, 9, "9 letters, but its CIGAR has 11"),
        (21, 9, "more than its size"),
        (37, b'\n', "control character"),
    ] {
        let mut damaged = plain.clone();
        damaged[start + offset] = value;
        let (record, cause) = refusal(&damaged);
        assert!(record == 1 && cause.contains(words), "{offset}: {cause}");
    }
    assert!(refusal(&[&plain[..], &[0; 512]].concat()).1.contains("record 8 is damaged"));
    assert!(refusal(&BAM.repeat(2)).1.contains("another BAM file"));
}

#[test]
fn sam_is_refused_with_the_command_that_converts_it() {
    let sam = include_str!("../data/reads.sam");
    for text in [sam, &sam[sam.find("pair").unwrap()..], "CRAM\x03\0"] {
        assert!(refusal(text.as_bytes()).1.contains("`samtools fastq`"), "{text}");
    }
}
