//! Tables and GFA that are cut or contradict themselves, and the warnings about what is read all the same.

use crate::kmer_model::{Strands, builder};
use std::{collections::BTreeSet, io::Cursor};
use wheeler::{Builder, Encoding, Error, Input, JobOptions, Letters, Source, Warning, WarningKind};

type Outcome = wheeler::Result<(BTreeSet<String>, Vec<Warning>)>;

fn input(text: &str) -> Input {
    Input::new("file", Cursor::new(text.to_owned()))
}

/// The lines of the graph's table.
fn outcome(mut builder: Builder, source: Source) -> Outcome {
    builder.add_from(source)?;
    let warnings = builder.take_warnings();
    let mut table = Vec::new();
    builder.finish(Encoding::Auto)?.write_table(&mut table, JobOptions::default().threads(1))?;
    Ok((String::from_utf8(table).unwrap().lines().map(String::from).collect(), warnings))
}

fn small_builder(k: usize, keeps_counts: bool) -> Builder {
    let mut builder = builder(k, Strands::One, keeps_counts);
    builder.set_threads(1).unwrap();
    builder
}

fn of_table(text: &str) -> Outcome {
    outcome(small_builder(5, true), Source::Table(input(text)))
}

fn of_paths(k: usize, text: &str) -> Outcome {
    let mut builder = small_builder(k, false);
    builder.set_gfa_paths(true)?;
    outcome(builder, Source::Sequences(input(text)))
}

fn summary(outcome: Outcome) -> Vec<(WarningKind, u64, Option<u64>)> {
    outcome.unwrap().1.iter().map(|warning| (warning.kind, warning.count, warning.line)).collect()
}

#[track_caller]
fn assert_refused(outcome: Outcome, expected_line: u64, words: &str) {
    match outcome {
        Err(Error::Parse { line, cause, .. }) => {
            assert!(line == expected_line && cause.contains(words), "{line}: {cause}")
        }
        other => panic!("{words}: {other:?}"),
    }
}

#[test]
fn a_cut_table_is_refused_or_gives_only_whole_rows() {
    for table in [
        "GATTA\t12\nATTAC\t7\nTTACA\t305\n",
        "kmer,count\r\nGATTA,12\r\nATTAC,7\r\n",
        "id\tk-mer\tcount\n0\tGATTA\t12\n1\tATTAC\t7\n",
        ">12\nGATTA\n>7\nATTAC\n>30\nTTACA\n",
        "GATTA\nATTAC\nTTACA\n",
        "GATTA 12\nATTAC 7\n",
        "count;k-mer;note\n12;GATTA;a\n7;ATTAC;b\n",
    ] {
        let whole = of_table(table).unwrap().0;
        for len in 0..table.len() {
            let (cut, rest) = table.split_at(len);
            let Ok((rows, warnings)) = of_table(cut) else { continue };
            // A table may end without a newline, so nothing shows a cut within a count, or before the only one.
            let is_in_count = cut.ends_with(|last: char| last.is_ascii_digit())
                && rest.starts_with(|next: char| next.is_ascii_digit());
            assert!(
                rows.is_subset(&whole) || is_in_count || cut == "GATTA" || cut == "GATTA ",
                "{cut:?} gives {rows:?}"
            );
            assert!(warnings.is_empty() || rows.is_empty(), "{cut:?} gives {warnings:?}");
        }
    }
    assert_refused(of_table("GATTA\t12\nATTAC\t"), 2, "cut short");
    assert_refused(of_table("kmer\tfreq\nGATTA"), 2, "cut short");
    assert_refused(of_table(">12\nGATTA\n>7\nATT"), 4, "cut short");
    assert_refused(of_table("GATTA\t12\nATTAC\t\nTTACA\t1\n"), 2, "the count is empty");
    assert_refused(of_table("GATTA,\nATTAC,3\n"), 1, "the count is empty");
}

#[test]
fn doubtful_rows_are_counted() {
    assert_eq!(summary(of_table("GATTA\nATTAC 2\nTTACA\n")), [(WarningKind::MissingCount, 2, Some(1))]);
    assert_eq!(summary(of_table("GATTA 1\nATT 2\nTTACA 1\n")), [(WarningKind::ShortRow, 1, Some(2))]);
    assert_eq!(
        summary(of_table(">0\nGATTA\n>1\nATTAC\n>2\nTTACA\n>3\nTACAG\n")),
        [(WarningKind::NumberedRows, 4, Some(2))]
    );
    assert_eq!(of_table(">0\nCCCCC\n>2\nGATTA\n").unwrap(), (["GATTA\t2".to_owned()].into(), vec![]));
}

#[test]
fn a_cut_graph_is_refused_or_gives_only_its_own_kmers() {
    const SEGMENTS: &str = "H\tVN:Z:1.1\nS\t1\tGATTACAGGCATT\tLN:i:13\nS\t12\tTACAGGCATTCCG\nS\t3\tTTGAC\n";
    const LINKS: &str = "L\t1\t+\t12\t+\t10M\nL\t12\t+\t3\t-\t0M\n";
    for (paths, are_first) in [
        ("P\tp\t1+,12+,3-\t10M,0M\n", false),
        ("P\tp\t1+,12+,3-\t*\n", false),
        ("P\tp\t3+,12-,1-\t0M,10M\n", true),
        ("W\ts\t0\tc\t100\t116\t>1>12\n", false),
        ("W\ts\t0\tc\t*\t*\t>1>12\n", false),
        ("W\ts\t0\tc\t0\t21\t>1>12<3\n", true),
    ] {
        let text = if are_first { [SEGMENTS, paths, LINKS] } else { [SEGMENTS, LINKS, paths] }.concat();
        let (whole, warnings) = of_paths(5, &text).unwrap();
        assert!(warnings.is_empty() && whole.len() >= 12);
        for len in 0..text.len() {
            let cut = of_paths(5, &text[..len]);
            assert!(
                cut.is_err() || cut.is_ok_and(|(kmers, _)| kmers.is_subset(&whole)),
                "{:?}",
                &text[..len]
            );
        }
    }
    // Without any link, it looks like a file whose author left them out.
    let text = [SEGMENTS, "P\tp\t1+,12+,3-\t*\n", LINKS].concat();
    let whole = of_paths(5, &text).unwrap().0;
    for (len, (kmers, warnings)) in
        (0..text.len()).filter_map(|len| Some((len, of_paths(5, &text[..len]).ok()?)))
    {
        assert!(
            kmers.is_subset(&whole)
                || !text[..len].contains("\nL") && warnings[0].kind == WarningKind::MissingLink
        );
    }
}

#[test]
fn what_a_graph_states_twice_must_agree() {
    const THREE: &str = "S\t1\tGAT\nS\t2\tATC\nS\t3\tCCA\nL\t1\t+\t2\t+\t2M\nL\t2\t+\t3\t+\t0M\n";
    let with = |lines: &str| of_paths(3, &format!("{THREE}{lines}\n"));
    assert_refused(with("P\tp\t1+,2+,3+\t2M,2M,0M"), 6, "no link closes it");
    assert_refused(with("P\tp\t1+,2+,3+\t2M,2M"), 6, "the path gives 2, but the link gives 0");
    assert_refused(with("W\ts\t0\tc\t0\t8\t>1>2>3"), 6, "it spells 7 letters, not 8");
    assert_refused(with("W\ts\t0\tc\t9\t2\t>1>2>3"), 6, "before its start");
    assert_refused(with("W\ts\t0\tc\t0\t7\t"), 6, "lacks its segments");
    let clean = with("P\tp\t1+,2+,3+\t*").unwrap();
    assert!(clean.0.contains("CCA") && clean.1.is_empty());
    for lines in [
        "P\tp\t1+,2+,3+\t2M,0M,0M",
        "W\ts\t0\tc\t0\t0\t>1>2>3",
        "W\ts\t0\tc\t5\t12\t>1>2>3",
        "W\ts\t0\tc\t1\t7\t>1>2>3",
    ] {
        assert_eq!(with(lines).unwrap(), clean);
    }
    for (lines, kind, count) in [
        ("P\t_alt_0\t\t*\nP\tp\t1+\t*\nP\tq\t*\t*\nW\ts\t0\tc\t0\t0\t*", WarningKind::EmptyPath, 3),
        ("P\tp\t3+,1+\t*\nP\tq\t1-,3-\t*\nL\t3\t+\t1\t+\t*", WarningKind::UnknownOverlap, 1),
        ("P\tp\t3+,1+,3+\t*", WarningKind::MissingLink, 2),
        ("P\tp\t2+,3+\t1M", WarningKind::ConflictingOverlap, 1),
        ("L\t2\t-\t1\t-\t1M\nP\tp\t1+\t*", WarningKind::ConflictingOverlap, 1),
        ("P\tp\t3+,1+\t2M", WarningKind::MismatchedOverlap, 1),
        ("S\t4\tACG\tLN:i:4\nS\t5\t2\tACG\nP\tp\t1+\t*", WarningKind::SegmentLength, 2),
    ] {
        assert_eq!(summary(with(lines)), [(kind, count, Some(6))], "{lines}");
    }
    assert_eq!(summary(of_paths(3, "P\tp\t1-\t*\nS\t1\tGAT")), [(WarningKind::UnendedSegment, 1, Some(2))]);
    assert_eq!(summary(of_paths(3, ">a\nGATT\n")), [(WarningKind::NotGfa, 1, None)]);
}

#[test]
fn warnings_add_up_over_inputs_until_they_are_taken() {
    let mut builder = small_builder(5, false);
    builder.set_record_colours(true).unwrap();
    builder.add_from(Source::Sequences(input(">a\nGAUUACA\n>b\nAC\nGT\n>a x\nGG\n"))).unwrap();
    builder.add_from(Source::Sequences(input("@b\nuN\n+\nII\n"))).unwrap();
    let found = Vec::from_iter(
        builder.take_warnings().iter().map(|warning| (warning.kind, warning.count, warning.line)),
    );
    assert_eq!(found, [(WarningKind::RepeatedName, 2, Some(6)), (WarningKind::Uracil, 3, None)]);
    assert_eq!(builder.take_warnings(), []);

    for (letters, count) in [(Letters::Dna, 1), (Letters::Rna, 0)] {
        let mut builder = Builder::paths();
        builder.set_letters(letters).unwrap();
        builder.add(b"GAUUNACA").unwrap();
        assert_eq!(builder.take_warnings().len(), count);
    }
}
