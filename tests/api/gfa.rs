//! GFA segments as input.

use crate::reader::{clean, graph_of, records, refusal};

const GFA_1: &str = "H\tVN:Z:1.0\n# note\nS\tone\tGATTACAGGCATTAG\tLN:i:15\tCO:Z:a b\nL\tone\t+\ttwo\t-\t0M\n\
                     a\tone\t0\tread\nS\tgap\t*\tLN:i:9\nS\ttwo\tTTGACCA\nP\tp\tone+,two-\t*\nW\ts\t0\tc\t0\t9\t>one<two\n";
const GFA_2: &str = "H\tVN:Z:2.0\nS\tone\t15\tGATTACAGGCATTAG\nS\tgap\t9\t*\nS\ttwo\t7\tTTGACCA\tRC:i:1\n\
                     E\t*\tone+\ttwo-\t15$\t15$\t7$\t7$\t0M\n";

#[test]
fn segments_are_records() {
    let changes: [fn(&str) -> String; 8] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| text.replace('\n', "\t\t\n\n"),
        |text| text.replace('\n', " \n"),
        |text| text.replace("\tLN", "\r\tLN"),
        |text| format!("\u{feff}{}", text.trim_end()),
        |text| text.split_once('\n').unwrap().1.into(),
    ];
    for text in changes.iter().flat_map(|change| [change(GFA_1), change(GFA_2)]) {
        assert_eq!(records(&text), "one=GATTACAGGCATTAG;gap=;two=TTGACCA;", "{text:?}");
        assert!(graph_of(text.as_bytes()).unwrap() == clean());
    }
    assert_eq!(records("H\tVN:Z:1.0\nS\t1\tGATTACAG\n"), "1=GATTACAG;");
    assert_eq!(records("H\tVN:Z:1.0\n"), "");
    assert_eq!(records(">a\nAC\nS\t\nS\tb\tGG\n>c\nT"), "a=ACS;b=GG;c=T;");
}

#[test]
fn broken_graphs_name_the_line() {
    for (text, expected_line, words) in [
        ("H\nS\t1\t*\tLN:i:8\n", 2, "no GFA segment has a sequence"),
        ("C\tGATTACA\n", 1, "no GFA segment has a sequence"),
        ("S\t1\tAC\nS\t2\n", 2, "lacks its sequence"),
        ("S\t1\t8\n", 1, "lacks its sequence"),
        ("S\t1\t8ACGT\tAC\n", 1, "neither"),
        ("S\t1\tAC3T\n", 1, "'3'"),
        ("S 1 ACGT\n", 1, "tabs"),
        ("S\t1\tACGT\nACGT\n", 2, "expected a FASTA"),
        ("S\t1\tACGTS\t2\tGG\n", 1, "end each with a newline"),
        ("S\t1\tACGTH\tVN:Z:1.0\n", 1, "end each with a newline"),
        ("S\t1\tACGT\nL\t1\t+\t1\t+\t0MS\t2\tGG\n", 2, "end each with a newline"),
    ] {
        let (line, cause) = refusal(text.as_bytes());
        assert!(line == expected_line && cause.contains(words), "{text:?}: {line}: {cause}");
    }
}
