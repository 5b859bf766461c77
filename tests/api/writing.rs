//! Records as their files have them, and writing files.

use crate::inputs::text;
use fastrand::Rng;
use std::{
    fs,
    io::{Read, Write},
    os::unix::fs::{PermissionsExt, symlink},
};
use wheeler::{Error, SequenceReader, Writer};

/// The text and the qualities of each record.
fn whole_records(contents: &str) -> Vec<(String, Option<String>)> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(contents.as_bytes()).unwrap();
    let mut reader = SequenceReader::open(file.path()).unwrap();
    let mut plain = SequenceReader::open(file.path()).unwrap();
    let mut all = Vec::new();
    while let Some(whole) = reader.next_whole_record().unwrap() {
        let record = plain.next_record().unwrap().unwrap();
        assert_eq!((whole.header, whole.sequence), (record.header, record.sequence));
        let string = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        all.push((string(whole.text), whole.qualities.map(string)));
    }
    all
}

#[test]
fn a_whole_record_is_as_the_file_has_it() {
    let records = [
        (">one first \nGATTACAGG\ncatt\n", None),
        ("@two x\nTTGA\nCCA\n+two x\n@III\n+>@\n", Some("@III+>@")),
        ("@empty\n\n+\n\n", Some("")),
        (">empty\n", None),
        ("S\t1\tGATTACA\tLN:i:7\n", None),
        ("@last\nAC\n+\nI#\n", Some("I#")),
    ];
    for ending in ["\n", "\r\n", "\r"] {
        let expected = records.map(|(text, scores)| (text.replace('\n', ending), scores.map(String::from)));
        for gap in ["", ending, "\u{feff}", &format!(" {ending}\x1a")] {
            let joined = expected.each_ref().map(|(text, _)| text.as_str()).join(gap);
            assert_eq!(whole_records(&joined), expected, "{joined:?}");
        }
    }
    assert_eq!(whole_records("# note\nH\tVN:Z:1.0\nS\t1\tAC\nL\t1\t+\t1\t+\t0M\n>a\nAC")[1].0, ">a\nAC\n");
}

/// Each kind of byte comes to lie at the end of the reader's buffer.
#[test]
fn whole_records_cross_the_buffer() {
    for len in (65_520..65_540).chain([300_000]) {
        let first = format!(">long\r\n{}\r\n", "A".repeat(len));
        let second = format!("@b\r\n{}\r\n+\r\n{}\r\n", "C".repeat(len / 2), "I".repeat(len / 2));
        for pair in [[first.clone(), second.clone()], [second, first]] {
            assert!(whole_records(&pair.concat()).into_iter().map(|(text, _)| text).eq(pair));
        }
    }
}

#[test]
fn the_ending_chooses_the_compression() {
    type Unpack = fn(&[u8]) -> Box<dyn Read + '_>;
    let formats: [(&str, Unpack); 5] = [
        ("fq", |bytes| Box::new(bytes)),
        ("fq.GZ", |bytes| Box::new(flate2::read::MultiGzDecoder::new(bytes))),
        ("bz2", |bytes| Box::new(bzip2::read::MultiBzDecoder::new(bytes))),
        ("xz", |bytes| Box::new(liblzma::read::XzDecoder::new_multi_decoder(bytes))),
        ("zst", |bytes| Box::new(zstd::Decoder::new(bytes).unwrap())),
    ];
    let folder = tempfile::tempdir().unwrap();
    let contents = text(&mut Rng::with_seed(1), b"ACGT\n", 5000).repeat(420);
    for (ending, unpack) in formats {
        let path = folder.path().join("out").with_extension(ending);
        for len in [0, 1 << 20, contents.len()] {
            let [written, otherwise] = [(1, 70_001), (2, 333)].map(|(threads, piece)| {
                let mut writer = Writer::create(&path, threads).unwrap();
                contents[..len].chunks(piece).for_each(|piece| writer.write(piece).unwrap());
                writer.finish().unwrap();
                fs::read(&path).unwrap()
            });
            let mut unpacked = Vec::new();
            unpack(&written).read_to_end(&mut unpacked).unwrap();
            assert!(written == otherwise && unpacked == contents[..len], "{ending}, {len} bytes");
            assert!(ending == "fq" || !written.is_empty());
        }
    }
    assert!(matches!(Writer::create(folder.path().join("out.zip"), 1), Err(Error::Unsupported(_))));
}

#[test]
fn an_old_file_stays_until_the_new_one_is_finished() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old");
    let link = folder.path().join("link");
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    let mut dropped = Writer::create(&link, 1).unwrap();
    dropped.write(&[b'x'; 200_000]).unwrap();
    drop(dropped);
    let mut writer = Writer::create(&link, 1).unwrap();
    writer.write(b"new").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"old");
    writer.finish().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    assert!(writer.write(b"more").is_err());

    let mut full = Writer::create("/dev/full", 1).unwrap();
    assert!(full.write(&[b'x'; 200_000]).unwrap_err().to_string().contains("cannot write /dev/full"));
    assert!(full.finish().is_err());
}
