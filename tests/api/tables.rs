//! Weights, bounds on counts, tables in and out, and shared k-mers.

use crate::{
    inputs::{build, bytes_of, reverse_complement, text},
    kmer_model::{Counts, STRANDS, Strands, builder, counts_of, graph_of, rounds, sequences, some_encoding},
};
use fastrand::Rng;
use std::{fs, io::Write};
use wheeler::{Builder, Encoding, Error, Graph, JobOptions, Operation};

fn table_of(counts: &Counts, strands: Strands, has_counts: bool) -> String {
    let listed =
        counts.iter().filter(|(kmer, _)| strands == Strands::One || **kmer <= reverse_complement(kmer));
    let line = |(kmer, count): (&Vec<u8>, &u32)| match has_counts {
        true => format!("{}\t{count}\n", kmer.escape_ascii()),
        false => format!("{}\n", kmer.escape_ascii()),
    };
    listed.map(line).collect()
}

fn saved_table(graph: &Graph, options: JobOptions) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    graph.save_table(file.path(), options).unwrap();
    fs::read_to_string(file.path()).unwrap()
}

fn from_table(mut builder: Builder, table: impl AsRef<[u8]>, encoding: Encoding) -> wheeler::Result<Vec<u8>> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(table.as_ref()).unwrap();
    let added = builder.add_table(file.path());
    let finished = builder.finish(encoding);
    assert_eq!(added.is_ok(), finished.is_ok());
    added.and(finished).map(|graph| bytes_of(&graph))
}

#[test]
fn a_table_is_the_sorted_kmers_and_gives_the_graph_back() {
    let mut rng = Rng::with_seed(1);
    for (case, (k, _)) in rounds(1).enumerate().step_by(2) {
        let strands = STRANDS[case % 3];
        let has_counts = rng.u32(..4) > 0;
        let encoding = some_encoding(&mut rng);
        let input = sequences(&mut rng, k);
        let graph = build(builder(k, strands, has_counts), &input, encoding);
        let table = table_of(&counts_of(&input, k, strands != Strands::One, 1), strands, has_counts);
        assert_eq!(saved_table(&graph, JobOptions::default()), table, "k = {k}, {strands:?}");
        assert!(from_table(builder(k, strands, has_counts), table, encoding).unwrap() == bytes_of(&graph));
    }
}

/// One unitig, one cycle and one letter are each far longer than a path may be, and the first two spill.
#[test]
fn long_paths_are_cut_without_loss() {
    let mut rng = Rng::with_seed(2);
    let genome = text(&mut rng, b"ACGT", 60_000);
    for (case, k) in [31, 32, 40].into_iter().enumerate() {
        let cycle = [&genome[..], &genome[..k + 5]].concat();
        for (turn, input) in [[genome.clone()], [cycle], [vec![b'A'; 70_000]]].iter().enumerate() {
            let strands = STRANDS[(case + turn) % 3];
            let encoding = [Encoding::Auto, Encoding::Fast, Encoding::Sparse][turn];
            let graph = build(builder(k, strands, true), input, encoding);
            let table = table_of(&counts_of(input, k, strands != Strands::One, 1), strands, true);
            assert!(saved_table(&graph, JobOptions::default().memory_limit(1 << 20)) == table);
            assert_eq!(graph.shared_kmers(&graph, JobOptions::default()).unwrap(), graph.kmer_count());
            let mut again = builder(k, strands, true);
            again.add_graph(&graph).unwrap();
            assert!(bytes_of(&again.finish(encoding).unwrap()) == bytes_of(&graph));
        }
    }
}

#[test]
fn weights_and_both_bounds_agree_with_counting() {
    let mut rng = Rng::with_seed(3);
    for (case, (k, _)) in rounds(1).enumerate().step_by(2) {
        let strands = STRANDS[case % 3];
        let least = rng.u32(1..4);
        let most = least + rng.u32(..4);
        let bounded = || {
            let mut bounded = builder(k, strands, true);
            bounded.set_min_count(least).unwrap();
            bounded.set_max_count(most).unwrap();
            bounded
        };
        let mut direct = bounded();
        let mut worker = builder(k, strands, true);
        let mut repeated = Vec::new();
        for sequence in sequences(&mut rng, k) {
            let weight = rng.u32(..4);
            direct.add_weighted(&sequence, weight).unwrap();
            worker.add_weighted(&sequence, weight).unwrap();
            repeated.extend(std::iter::repeat_n(sequence, weight as usize));
        }
        let mut counts = counts_of(&repeated, k, strands != Strands::One, least);
        counts.retain(|_, count| *count <= most);
        let expected = bytes_of(&graph_of(&counts, k, strands, true, Encoding::Auto));
        assert!(bytes_of(&direct.finish(Encoding::Auto).unwrap()) == expected, "k = {k}, {strands:?}");

        let mut adder = bounded();
        adder.add_tally(&worker.tally(0, 1).unwrap()).unwrap();
        let mut last = builder(k, strands, true);
        last.add_tally(&adder.tally(0, 1).unwrap()).unwrap();
        assert!(bytes_of(&last.finish(Encoding::Auto).unwrap()) == expected);
    }
}

/// Such k-mers are kept apart from longer sequences, in keys of every size.
#[test]
fn lone_kmers_and_sequences_make_the_graph_of_both() {
    let mut rng = Rng::with_seed(6);
    for (case, k) in [7, 8, 9, 31, 32, 33, 34, 36, 37, 64, 65, 66, 129, 130, 255].into_iter().enumerate() {
        let strands = STRANDS[case % 3];
        let genome = text(&mut rng, b"ACGT", 600);
        let mut input = Vec::from_iter((0..300).map(|_| genome[rng.usize(..600 - k)..][..k].to_vec()));
        input.extend([vec![b'A'; k], b"AT".repeat(k)[..k].to_vec(), genome[100..][..k + 30].to_vec()]);
        for (min_count, threads) in [(1, 1), (1, 9), (2, 9)] {
            let counts = counts_of(&input, k, strands != Strands::One, min_count);
            let mut lone = builder(k, strands, true);
            lone.set_min_count(min_count).unwrap();
            lone.set_threads(threads).unwrap();
            let graph = build(lone, &input, Encoding::Auto);
            assert!(
                saved_table(&graph, JobOptions::default()) == table_of(&counts, strands, true),
                "k = {k}"
            );
        }
        // However the k-mers come, the graph and the tallies have the same bytes.
        let [whole, in_kmers] = [600, k].map(|len| {
            let mut worker = builder(k, strands, true);
            genome.windows(len).for_each(|piece| worker.add_weighted(piece, 300).unwrap());
            (worker.tally(1, 3).unwrap(), bytes_of(&worker.finish(Encoding::Auto).unwrap()))
        });
        assert!(whole == in_kmers, "k = {k}");
    }
}

#[test]
fn a_weight_holds_for_a_long_sequence_and_for_no_later_one() {
    let long = text(&mut Rng::with_seed(4), b"ACGT", 140_000);
    let mut weighted = builder(21, Strands::Canonical, true);
    weighted.add_weighted(&long, u32::MAX).unwrap();
    weighted.add(&long[..21]).unwrap();
    weighted.add(&[b'C'; 21]).unwrap();
    let graph = weighted.finish(Encoding::Auto).unwrap();
    let table = saved_table(&graph, JobOptions::default());
    assert_eq!(table.matches("\t4294967295\n").count(), 140_000 - 20);
    assert!(table.contains(&format!("{}\t1\n", "C".repeat(21))));
}

#[test]
fn parts_with_other_maximum_counts_do_not_fit() {
    let mut last = builder(5, Strands::One, false);
    for (part, most) in [(0, 7), (1, 8)] {
        let mut worker = builder(5, Strands::One, false);
        worker.set_max_count(most).unwrap();
        worker.add(b"GATTACAGG").unwrap();
        last.add_tally(&worker.tally(part, 2).unwrap()).unwrap();
    }
    assert!(last.finish(Encoding::Auto).unwrap_err().to_string().contains("maximum count"));
}

#[test]
fn tables_as_people_save_them_give_one_graph() {
    let read = |table: &str| from_table(builder(5, Strands::One, true), table, Encoding::Auto).unwrap();
    let clean =
        bytes_of(&build(builder(5, Strands::One, true), &["GATTA", "GATTAC", "GATTA"], Encoding::Auto));
    for table in [
        "ATTAC\t1\nGATTA\t3\n",
        "GATTA 3\r\nattac   1",
        "\u{feff}kmer\tcount\n\n GATTA\t3 \nATTAC\n",
        "k-mer count\rGATTA 3\rATTAC 1\r",
        "sequence\nGATTA\nGATTAC\nGATTA\n",
        "\"kmer\",\"count\"\n\"GATTA\",3\n\"ATTAC\",1\n,\n",
        "kmer;n\nGATTA;2\nkmer;n\nGATTAC;1\n",
        "# counted\nid\tk-mer\tcount\n0\tGATTA\t3\n1\tATTAC\t1\n",
        ",kmer,count\n0,GATTA,3.0\n1,ATTAC,1.0\n",
        "\tkmer\tcount\n0\tGATTA\t3\n1\tATTAC\t1\n",
        "\"\",\"kmer\",\"count\"\n\"1\",\"GATTA\",3\n\"2\",\"ATTAC\",1\n",
        "\"kmer\" \"n\"\n\"1\" \"GATTA\" 0.3e+01\n\"2\" \"ATTAC\" 1E+00\n",
        "the k-mer\ttimes that it occurs\nGATTA\t3\nATTAC\t1",
        "Counts of sample 12, made on 2024-05-01\n\nkmer,count\nGATTA,3\nATTAC,1\n",
        "sep=;\nkmer;count;;\nGATTA;3;;\nATTAC;1;;\n",
        "Table 1\nCounts, 2025\nkmer,count\nGATTA,3\nATTAC,1\n",
        "K-mer counts for sample A\nkmer\tcount\nGATTA\t3\nATTAC\t1\n",
        ",count\nGATTA,3\nATTAC,1\n",
        ",0\nGATTA,3\nATTAC,1\n",
        "N\tkmer\tcoverage\n1\tGATTA\t3\n2\tATTAC\t1\n",
        "My k-mer table\nGATTA 3\nATTAC 1\n",
        "count kmer\n   3 GATTA\n   1 ATTAC\n",
        "K-mer,Count,Note\nGATTA,3,\"a, b\"\nATTAC,1\n",
        "\"gene\"\t\"Freq\"\t\"seq\"\n\"1\"\t\"a b\"\t3\t\"GATTA\"\n\"2\"\t\"\"\t1\t\"ATTAC\"\n",
        "tag count\nGATTA 3\nATTAC 1\n",
        ">3\nGATTA\n>1\nATTAC\n",
        "GATTAC 1\nCCCCC 0\nGATTANC 2\n",
    ] {
        assert!(read(table) == clean, "{table:?}");
    }
    let packed = zstd::encode_all(&b"GATTA 3\nATTAC 1\n"[..], 1).unwrap();
    assert!(from_table(builder(5, Strands::One, true), packed, Encoding::Auto).unwrap() == clean);
    let utf16 = Vec::from_iter(
        "\u{feff}kmer\tcount\r\nGATTA\t3\r\nATTAC\t1\r\n".encode_utf16().flat_map(u16::to_le_bytes),
    );
    let cut = from_table(builder(5, Strands::One, true), &utf16[..utf16.len() - 1], Encoding::Auto);
    assert!(matches!(&cut, Err(error @ Error::Parse { .. }) if error.to_string().contains("cut short")));
    assert!(from_table(builder(5, Strands::One, true), utf16, Encoding::Auto).unwrap() == clean);
    assert!(read("GATTA 5000000000") == read("GATTA 4294967295"));
}

#[test]
fn a_broken_line_is_refused_with_its_number() {
    for (table, number, words) in [
        ("GATTA\tmany\n", 1, "found 'many'"),
        ("GAXTA\n", 1, "'X'"),
        ("total\t12\n", 1, "'total'"),
        ("GATTA 1\n\r\nATTAC -1\n", 3, "found '-1'"),
        ("GATTA 1\nATTAC 1.5\n", 2, "whole number"),
        ("GATTA 1\nATTAC 1,234\n", 2, "'234' is too much"),
        ("GATTA 1ATTAC 2\n", 1, "found '1ATTAC'"),
        ("GATTA 1\n3 ATTAC\n", 2, "expected a sequence"),
        ("gene one\t12\nGATTA\t1\n", 1, "'gene'"),
        ("  3 GATTA\n", 1, "a count or a row number"),
        ("kmer,count,note\nGATTA,\"1,234\",x\n", 2, "found '1,234'"),
        ("kmer,count,note\n,3,x\n", 2, "expected a sequence"),
        ("GATTA 1\nkmer count\n", 2, "expected a sequence"),
        ("GATTA 99999999999999999999\n", 1, "expected a count"),
        ("id kmer\n7\n", 2, "no sequence"),
        ("GATTA 1.000\n", 1, "expected a count"),
        ("GATTA 1.55e+01\n", 1, "expected a count"),
        ("GATTA 1\nATTAC 2\nTTA", 3, "cut short"),
        ("kmer,count\nGATTA,\n", 2, "the count is empty"),
        ("kmer,a,b\nGATTA,,5\n", 2, "no columns but"),
        ("Error: cannot open the database\n", 1, "expected a sequence"),
        ("ACXXX\nGATTA\n", 1, "'X'"),
        (">0\nGATTAC\n>1\nATTAC\n", 1, "FASTA"),
        (">chr1\nGATTA\n", 1, "FASTA"),
        ("@1\nGATTA\n+\nIIIII\n", 1, "FASTQ"),
        (">1\nGATTA\nCAGGT\n", 3, "lacks"),
        (">1\nGATTA\n>2\n", 3, "no sequence"),
        ("GATTA 1\n\0\0", 2, "no text"),
    ] {
        match from_table(builder(5, Strands::One, true), table, Encoding::Auto) {
            Err(Error::Parse { line, cause, .. }) => {
                assert!(line == number && cause.contains(words), "{line}: {cause}")
            }
            _ => panic!("{table:?} is not refused"),
        }
    }
}

#[test]
fn shared_kmers_are_those_of_the_intersection() {
    let mut rng = Rng::with_seed(5);
    for (case, (k, _)) in rounds(1).enumerate() {
        let strands = STRANDS[case % 3];
        let all = sequences(&mut rng, k);
        let inputs = [&all[..all.len().div_ceil(2)], &all[all.len() / 3..]];
        let [a, b] =
            inputs.map(|input| build(builder(k, strands, rng.bool()), input, some_encoding(&mut rng)));
        let [in_a, in_b] = inputs.map(|input| counts_of(input, k, strands != Strands::One, 1));
        let has_id = |kmer: &&Vec<u8>| strands != Strands::Canonical || **kmer <= reverse_complement(kmer);
        let expected = in_a.keys().filter(has_id).filter(|kmer| in_b.contains_key(*kmer)).count() as u64;
        assert_eq!(a.shared_kmers(&b, JobOptions::default().threads(1 + case % 3)).unwrap(), expected);
        assert_eq!(a.kmer_count() - a.combine(&b, Operation::Difference).unwrap().kmer_count(), expected);
    }
}

#[test]
fn a_cancelled_table_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table");
    fs::write(&path, "old").unwrap();
    let graph = build(builder(5, Strands::One, true), &["GATTACA"], Encoding::Auto);
    let cancelling = || JobOptions::default().progress(|_, _, _| false);
    assert!(matches!(graph.save_table(&path, cancelling()), Err(Error::Cancelled)));
    assert!(matches!(graph.shared_kmers(&graph, cancelling()), Err(Error::Cancelled)));
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
