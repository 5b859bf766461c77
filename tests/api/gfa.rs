//! GFA segments and paths as input.

use crate::{
    inputs::{build, bytes_of, reverse_complement, text},
    reader::{clean, graph_of, records, refusal},
};
use fastrand::Rng;
use wheeler::{Builder, Encoding, Error};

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
        ("S\t1\tACGT\nACGT\tLN:i:8\n", 2, "expected a FASTA"),
        ("S\t1\t8\tACGT\nACGT\tRC:i:8\n", 2, "expected a FASTA"),
        ("S\t1\t4\tACGT>a\nACGT\n", 1, "end each with a newline"),
        ("\nname\tsequence\nA\tACGT\nC\tACGT\n", 2, "expected a FASTA"),
        ("ACGTA\t3\n>a\nACGT\nS\t1\tACGT\n", 1, "expected a FASTA"),
        ("X\tnote\nACGT\n", 1, "expected a FASTA"),
        ("S\t1\tACGTS\t2\tGG\n", 1, "end each with a newline"),
        ("S\t1\tACGTH\tVN:Z:1.0\n", 1, "end each with a newline"),
        ("S\t1\tACGT\nL\t1\t+\t1\t+\t0MS\t2\tGG\n", 2, "end each with a newline"),
    ] {
        let (line, cause) = refusal(text.as_bytes());
        assert!(line == expected_line && cause.contains(words), "{text:?}: {line}: {cause}");
    }
}

#[test]
fn whatever_the_specifications_allow_is_read() {
    assert_eq!(records("S\t1\tAC=GT.a\nS\t2\t=\n"), "1=AC=GT.a;2==;");
    assert_eq!(records("S\t1\t7\tA=3?>@C\nS\t2\t90\tA_1\n"), "1=A=3?>@C;2=A_1;");
    for code in ["X", "x", "7", "XY", "SEG", "Hx", "TAG", "my-record_2"] {
        let lines = Vec::from_iter(GFA_2.split_inclusive('\n'));
        for at in 0..=lines.len() {
            let custom = format!("{code}\tone\tACGTACGT\n");
            let text = [&lines[..at], &[&custom, &custom], &lines[at..]].concat().concat();
            assert_eq!(records(&text), "one=GATTACAGGCATTAG;gap=;two=TTGACCA;", "{text:?}");
        }
    }
}

fn add_text(builder: &mut Builder, text: &str) -> wheeler::Result<()> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    builder.add_file(&file)
}

#[test]
fn links_that_lose_or_repeat_kmers_are_counted() {
    let link = |overlap: &str| format!("L\t1\t+\t2\t-\t{overlap}");
    let edge = |fields: &str| format!("E\t*\t1+\t2+\t{}", fields.replace(' ', "\t"));
    for (line, expected) in [
        (link("4M"), None),
        (link("1M3=0I \tID:Z:x"), None),
        (link("0M"), Some("0M")),
        (link("3M"), Some("3M")),
        (link("5M\r"), Some("5M")),
        (link("*"), Some("*")),
        (link("3M1X"), Some("3M1X")),
        (link("3M1I1D"), Some("3M1I1D")),
        (link("99999999999999999999M"), Some("99999999999999999999M")),
        ("L\t1\t+".into(), Some("*")),
        (edge("3 7$ 0 4 4M"), None),
        (edge("3 7$ 0 4 *"), None),
        (edge("7$ 7$ 0 0 *"), Some("0M")),
        (edge("3 7$ 0 5 2,2"), Some("5M")),
        (edge("3 7$ 0 4 3M1D1I"), Some("3M1D1I")),
        (edge("7 3 0 4 *"), Some("*")),
    ] {
        let text = format!("S\t1\tGATTACA\nS\t2\t*\n{line}\nS\t3\t9\t*\n");
        let mut builder = Builder::canonical(5).unwrap();
        add_text(&mut builder, &text).unwrap();
        assert_eq!((builder.misfit_overlap(), builder.empty_segments()), (expected, 2), "{line}");
        add_text(&mut builder, &format!("{text}{}\n", link("9M"))).unwrap();
        builder.finish(Encoding::Auto).unwrap();
        assert_eq!(builder.misfit_links(), 1 + 2 * u64::from(expected.is_some()));
        assert_eq!(builder.misfit_overlap(), expected.or(Some("9M")));
    }
}

/// An index of paths keeps every letter, and the order of the sequences.
fn paths_of(text: &str) -> wheeler::Result<Vec<u8>> {
    let mut builder = Builder::paths();
    builder.set_gfa_paths(true)?;
    add_text(&mut builder, text)?;
    builder.finish(Encoding::Auto).map(|graph| bytes_of(&graph))
}

fn spells(text: &str, sequences: &[impl AsRef<[u8]>]) -> bool {
    paths_of(text).unwrap() == bytes_of(&build(Builder::paths(), sequences, Encoding::Auto))
}

/// Cuts `genome` into overlapping segments on either strand. Gives their lines with the links, and the path.
fn cut_up(rng: &mut Rng, genome: &[u8], name: usize) -> (Vec<String>, String) {
    let mut lines = Vec::new();
    let mut steps: Vec<(String, usize)> = Vec::new();
    let mut overlaps = Vec::new();
    let style = rng.u8(..3);
    let (mut start, mut end) = (0, 0);
    while end < genome.len() {
        let overlap = rng.usize(..=(end - start).min(9));
        let most = if rng.u8(..20) == 0 { 9000 } else { 12 };
        (start, end) = (end - overlap, genome.len().min(end + rng.usize(1..most)));
        let segment = format!("s-{name},{}", steps.len());
        let strand = rng.usize(..2);
        let letters = [genome[start..end].to_vec(), reverse_complement(&genome[start..end])];
        lines.push(format!("S\t{segment}\t{}", letters[strand].escape_ascii()));
        if let Some((before, its_strand)) = steps.last() {
            let sign = |strand: usize| ["+", "-"][strand];
            // A path's own overlaps come before those of the links.
            let linked = if style == 0 { 1 } else { overlap };
            lines.push(match rng.bool() {
                true => format!("L\t{before}\t{}\t{segment}\t{}\t{linked}M", sign(*its_strand), sign(strand)),
                false => format!(
                    "L\t{segment}\t{}\t{before}\t{}\t{linked}M",
                    sign(1 - strand),
                    sign(1 - its_strand)
                ),
            });
            overlaps.push(format!("{overlap}M"));
        }
        steps.push((segment, strand));
    }
    let listed = Vec::from_iter(steps.iter().map(|(name, strand)| format!("{name}{}", ["+", "-"][*strand])));
    let walk = String::from_iter(steps.iter().map(|(name, strand)| format!("{}{name}", [">", "<"][*strand])));
    let path = match style {
        0 => format!("P\t{name}\t{}\t{}", listed.join(","), overlaps.join(",")),
        1 => format!("P\t{name}\t{}\t*\tXX:i:1", listed.join(",")),
        _ => format!("W\tsample\t0\t{name}\t*\t*\t{walk}"),
    };
    (lines, path)
}

#[test]
fn paths_spell_the_genomes_that_were_cut_up() {
    let mut rng = Rng::with_seed(1);
    for round in 0..60 {
        let genomes = [1, 40, 12_000].map(|len| text(&mut rng, b"ACGT", len));
        let (lines, paths): (Vec<_>, Vec<_>) =
            (0..3).map(|name| cut_up(&mut rng, &genomes[name], name)).unzip();
        let mut lines = lines.concat();
        rng.shuffle(&mut lines);
        let mut at = 0;
        for path in paths {
            at = rng.usize(at..=lines.len());
            lines.insert(at, path);
            at += 1;
        }
        assert!(spells(&lines.join(["\n", "\r\n"][round % 2]), &genomes), "round {round}");
    }
}

#[test]
fn paths_in_every_dialect() {
    let segments = "S\ta\tGATTACA\nS\tb\tCAggRN\nS\tgap\t*\nS\tunused\tTTTT\nS\ta\tGATTACA\n";
    let cases: [(&str, &[&str]); 11] = [
        ("P\tp\ta+,b-", &["GATTACANYccTG"]),
        ("P\tp\ta+,b+,a+\t2M,*", &["GATTACAggRNGATTACA"]),
        ("P\tp\ta+,b+\t*\nL\ta\t+\tb\t+\t*", &["GATTACACAggRN"]),
        ("P\tp\ta+,b+\t*\nP\tq\tb-,a-\t*\nL\ta\t+\tb\t+\t2M1I2D", &["GATTACAgRN", "NYccTGATC"]),
        ("P\tlengths\ta+,b+\t7M,6M", &["GATTACACAggRN"]),
        ("P\tcircle\ta+,b+\t2M,0M", &["GATTACAggRN"]),
        ("P\tp\ta+;b+,a+\t*", &["GATTACA", "CAggRNGATTACA"]),
        ("P\tp\ta+;b+;a+\t10J,.", &["GATTACA", "CAggRN", "GATTACA"]),
        ("P\tp\tgap+,a+,gap-,b+,gap+\t2M,2M,2M,2M", &["GATTACA", "CAggRN"]),
        ("W\ts\t1\tc\t0\t14\t>a<a\tXX:i:1", &["GATTACATGTAATC"]),
        ("P\tp\ta+\t*\n>fasta\nCC", &["CC", "GATTACA"]),
    ];
    for (lines, expected) in cases {
        assert!(spells(&format!("{segments}{lines}\n"), expected), "{lines:?}");
    }
    assert!(spells(">fasta\nCC\n", &["CC"]));
}

#[test]
fn broken_paths_name_the_line() {
    for (lines, expected_line, words) in [
        ("P\tp\ta+,c-\t*\nS\tb\tCC", 2, "'c', which the file does not have"),
        ("L\ta\t+\tc\t+\t1M\nW\ts\t0\tc\t0\t9\t>a>c", 3, "'c', which the file does not have"),
        ("P\tp\ta+,a-\t8M", 2, "7 letters but overlaps by 8"),
        ("P\tp\ta+,a+,a+\t1M", 2, "3 segments, but 1 overlap"),
        ("P\tp\ta+,a+\t1Q", 2, "CIGAR"),
        ("P\tp\ta+,a\t*", 2, "'+' or '-'"),
        ("P\tp", 2, "lacks its segments"),
        ("W\ts\t0\tc\t0\t9\ta>a", 2, "'>' or '<'"),
        ("L\ta\t+\ta", 2, "'+' or '-'"),
        ("S\ta\tCC", 2, "also named 'a'"),
        ("L\ta\t+\ta\t+\t0M", 1, "no paths"),
    ] {
        let Err(Error::Parse { line, cause, .. }) = paths_of(&format!("S\ta\tGATTACA\n{lines}\n")) else {
            panic!("{lines:?} is not refused")
        };
        assert!(line == expected_line && cause.contains(words), "{lines:?}: {line}: {cause}");
    }
}
