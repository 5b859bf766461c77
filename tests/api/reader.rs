//! Sequence files as people save them, and as they break.

use crate::inputs::{build, bytes_of};
use fastrand::Rng;
use std::io::Write;
use wheeler::{Builder, Encoding, Error, SequenceReader};

pub const FASTA: &str = ">one first\nGATTACAGG\nCATTAG\n>two\nTTGACCA\n";
pub const FASTQ: &str = "@one first\nGATTACAGGCATTAG\n+\n@IIIIIIIIIIIIII\n@two\nTTGACCA\n+two\n+IIII>@\n";

pub fn graph_of(contents: &[u8]) -> wheeler::Result<Vec<u8>> {
    // The name misleads on purpose.
    let mut file = tempfile::Builder::new().suffix(".fq.gz").tempfile().unwrap();
    file.write_all(contents).unwrap();
    let mut builder = Builder::de_bruijn(5, false)?;
    let added = builder.add_file(file.path());
    let finished = builder.finish(Encoding::Auto);
    assert_eq!(added.is_ok(), finished.is_ok());
    added.and(finished).map(|graph| bytes_of(&graph))
}

pub fn clean() -> Vec<u8> {
    bytes_of(&build(Builder::de_bruijn(5, false).unwrap(), &["GATTACAGGCATTAG", "TTGACCA"], Encoding::Auto))
}

/// The line and the cause of a parse error.
pub fn refusal(contents: &[u8]) -> (u64, String) {
    match graph_of(contents) {
        Err(Error::Parse { file, line, cause }) if file.ends_with(".fq.gz") => (line, cause),
        other => panic!("{} gives {:?}", contents.escape_ascii(), other.map(|_| "a graph")),
    }
}

/// Each record as `header=sequence;`.
pub fn records(contents: impl AsRef<[u8]>) -> String {
    let (mut file, mut all) = (tempfile::NamedTempFile::new().unwrap(), String::new());
    file.write_all(contents.as_ref()).unwrap();
    let mut reader = SequenceReader::open(file.path()).unwrap();
    while let Some(record) = reader.next_record().unwrap() {
        all += &format!("{}={};", record.header.escape_ascii(), record.sequence.escape_ascii());
    }
    all
}

#[test]
fn untidy_files_give_the_clean_graph() {
    let changes: [fn(&str) -> String; 12] = [
        |text| text.replace('\n', "\r\r\n"),
        |text| format!("# note\n{text}#\n\x1a"),
        |text| text.replace(" first", "\r first").replace("two", "two\r_1"),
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
fn a_header_starts_with_its_name() {
    assert_eq!(records("> lead\nAC\n>\t two words \nG\n> \nT\n"), "lead=AC;two words=G;=T;");
    assert_eq!(records("@  lead\nAC\n+\nII\n@ again\nG\n+ again\nI\n"), "lead=AC;again=G;");
    assert_eq!(records("S\t lead\tAC\n"), "lead=AC;");
}

#[test]
fn a_return_in_a_header_is_told_from_one_that_ends_it() {
    for (text, expected) in [
        (">s\r cat\nGATTACAG\r\n", "s cat=GATTACAG;"),
        (">s\rcat\nGATTACAG\n", "scat=GATTACAG;"),
        (">s\r cat\r tag\r\nGATTACAG\r\n", "s cat tag=GATTACAG;"),
        (">a\nAC\n>s\rhuman gene\nGG\n", "a=AC;shuman gene=GG;"),
        ("#\r cat\n>s\nGATT\n;\r cat\nACAG\n", "s=GATTACAG;"),
        ("@s\r cat\nGATT\n+s\r cat\nIIII\n", "s cat=GATT;"),
        (">s\rGATTACAG\n", "s=GATTACAG;"),
        (">a\rGATT\rACAG\n>b\nCC\n", "a=GATTACAG;b=CC;"),
        (">a\rGATTACAG\r>b\nCC\n", "a=GATTACAG;b=CC;"),
        (">a\nCC\n>b\rGATTACAG\r", "a=CC;b=GATTACAG;"),
    ] {
        assert_eq!(records(text), expected, "{text:?}");
    }
    // Further than the reader looks ahead.
    let long = "ACGT\r".repeat(40_000);
    assert_eq!(records(format!(">s\r{long}\n")), format!("s={};", "ACGT".repeat(40_000)));
    for unclear in [">s\rGATT\nACAG\n", ">s\r cat\n", ">s\rcat\n>t\nAC\n"] {
        assert!(refusal(unclear.as_bytes()).1.contains("carriage return"), "{unclear:?}");
    }
}

/// A file in any format and style, and its records.
fn any_file(rng: &mut Rng) -> (String, String) {
    let (format, end) = (rng.u8(..3), ["\n", "\r\n", "\r"][rng.usize(..3)]);
    let (mut lines, mut expected) = (Vec::from_iter(rng.bool().then(|| "# note".to_owned())), String::new());
    for name in 0..rng.usize(1..4) {
        let len = [0, 1, 9, 70, 30_000][rng.usize(usize::from(format == 2)..5)];
        let mut wrapped = |alphabet: &[u8]| {
            let (all, width) = (crate::inputs::text(rng, alphabet, len), rng.usize(1..=len + 1));
            Vec::from_iter(all.chunks(width).map(|line| String::from_utf8(line.to_vec()).unwrap()))
        };
        let (letters, scores) = (wrapped(b"ACGTnSH"), wrapped(b"@+#;>I"));
        expected += &format!("{name}={};", letters.concat());
        lines.extend(match format {
            0 => [vec![format!(">{name}")], letters].concat(),
            1 => [vec![format!("@{name}")], letters, vec!["+".into()], scores].concat(),
            _ => vec![format!("S\t{name}\t{}", letters.concat()), "L\t0\t+\t0\t-\t0M".into()],
        });
    }
    (["", "\u{feff}"][rng.usize(..2)].to_owned() + &lines.join(end) + end, expected)
}

#[test]
fn joined_files_give_the_records_of_each() {
    let mut rng = Rng::with_seed(1);
    for round in 0..1500 {
        let (text, expected): (String, String) = (0..3).map(|_| any_file(&mut rng)).unzip();
        assert!(records(text) == expected, "round {round}");
    }
    assert_eq!(records("\u{feff}>a\nGATTACAG\n\u{feff}>b\nCCGGTTAA\n"), "a=GATTACAG;b=CCGGTTAA;");
    assert_eq!(records("@r\nGATTACAG\n+\nIIII\n@III\n--\n@s\nA\n+\n#\n"), "r=GATTACAG;s=A;");
}

#[test]
fn a_header_has_a_limit_and_a_sequence_line_has_none() {
    let long = "A".repeat(64 << 20);
    let count = |text: String| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(text.as_bytes()).unwrap();
        let mut reader = SequenceReader::open(file.path()).unwrap();
        reader.next_record().map(|record| record.map(|record| (record.header.len(), record.sequence.len())))
    };
    assert_eq!(count(format!(">{}\n{long}A", &long[1..])).unwrap(), Some((long.len() - 1, long.len() + 1)));
    for start in [">", "@", "#", "S\tA"] {
        let message = count(format!("{start}{long}")).unwrap_err().to_string();
        assert!(message.contains(":1: ") && message.contains("limit of 64 MiB"), "{message}");
    }
}

#[test]
fn broken_files_name_the_line() {
    let cases: [(&[u8], u64, &str); 18] = [
        (b">\0a\0\n\0", 1, "UTF-16"),
        (b">a\nACGT\n>b\0\0\0", 3, "0x00"),
        (b">a\nACGT\xef\xbb\xbf>b\nACGT\n", 2, "end each with a newline"),
        (b"@a\nACGT\n+\nIIII@b\nAC\n+\nII\n", 4, "end each with a newline"),
        (b"@a\nGATTACAG\n+\nI\n@b\nAC\n+\nII\n", 5, "8 letters but 1"),
        (b"@a\nGATTACA\n+\n@b\nAC\n+\nII\n", 7, "7 letters but 0"),
        (b"@HD\tVN:1.6\n", 1, "samtools fastq"),
        (b"LOCUS       NC_001416\n", 1, "GenBank"),
        (b"\n<!DOCTYPE html>\n", 2, "download"),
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
        let (line, cause) = refusal(contents);
        assert!(line == expected_line && cause.contains(words), "{words}: {line}: {cause}");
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
        assert_eq!(records(text), "one first=GATTACAGGCATTAG;two=TTGACCA;");
    }
}
