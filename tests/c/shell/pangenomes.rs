//! The verbs that compare, select and rename colours, and classify reads, beside those that work on an index of each genome.

use super::{colours::with_genomes, passes_silently, says, shell};
use crate::toolchain::Program;
use std::{collections::BTreeMap, fs};

/// `all.wg` has the colours a, b and c, and each of those is also an index of its own.
fn with_indexes() -> Program {
    let tool = with_genomes();
    passes_silently(
        &tool,
        "./program build -R -o all.wg a.fa b.fa c.fa && for g in a b c; do ./program build -o $g $g.fa; done",
    );
    tool
}

#[test]
fn colours_compare_as_their_own_indexes_do() {
    let tool = with_indexes();
    for options in ["", "--mash"] {
        let apart = passes_silently(&tool, &format!("./program compare {options} a b c"));
        let twice = format!(
            "for run in 1 2; do ./program compare {options} -o out.gz all.wg; done; gzip -dc out.gz; rm out.gz"
        );
        assert_eq!(passes_silently(&tool, &twice), apart);
    }
    // They share 370 of 1,170 and 1,470 k-mers, and ln(1320 / 370) / 31 is 0.0410285.
    let matrix = passes_silently(&tool, "./program compare -m all.wg");
    assert!(
        matrix.starts_with("3\na          0.000000000 0.041028") && matrix.contains(" 1.000000000\nb "),
        "{matrix}"
    );
    let renamed = "./program recolour -r 'a=E. coli (K-12)' all.wg | ./program compare -m -";
    assert!(says(&tool, renamed, 0, "gets _ for its spaces").contains("\nE._coli__K-12_ 0.0"));
    says(
        &tool,
        "./program recolour -r 'a=x y' -r b=x_y all.wg | ./program compare -m -",
        1,
        "both be named 'x_y'",
    );
    says(&tool, "./program compare a", 2, "or one with colours");
    says(&tool, "./program compare -o a.fa all.wg", 2, "looks like a sequence file");
}

#[test]
fn selections_have_the_kmers_of_set_operations() {
    let tool = with_indexes();
    fs::write(tool.path("names"), "\u{feff}# clade\r\n\"a\",,\r\n\n,\n b\u{a0}\n").unwrap();
    for (options, expected) in [
        ("--in a --in b", "combine -i a b"),
        ("--in-list names --only", "combine -i a b"),
        ("--in b --not-in a -n c", "combine -d b a c"),
        ("-i b --only", "combine -d b a c"),
        ("--not-in-list - <names", "combine -d c b"),
        ("--min-colours 2 --in c", "combine -i b c"),
        ("--min-colours 34% --not-in a", "combine -i b c"),
        ("--max-colours 66% -i a", "combine -d a b"),
        ("-m 1M", "combine a b c"),
    ] {
        let script = format!(
            "./program {expected} | ./program dump -s - >expected; ./program select {options} all.wg | ./program dump -s - | cmp - expected"
        );
        passes_silently(&tool, &script);
    }
    assert!(
        says(&tool, "./program select --min-colours 100% -o core.wg all.wg", 0, "is empty")
            .contains("colours\t3\n")
    );
    says(
        &tool,
        "./program select --in A -o x.wg all.wg",
        1,
        "all.wg: there is no colour 'A'; the nearest is 'a'",
    );
    says(&tool, "./program select --in a --not-in a all.wg", 1, "both have and lack the colour 'a'");
    says(&tool, "./program select --in a b all.wg", 2, "repeat the option, or use --in-list");
    says(&tool, "./program select --in-list /dev/null all.wg", 1, "names no colour");
    says(&tool, "./program select --in-list names -o names all.wg", 2, "would overwrite");
    says(&tool, "./program select --in-list - - <all.wg", 2, "only once");
    says(
        &tool,
        "printf 'a\\n\\nB\\nc' | ./program select --in-list - all.wg",
        1,
        "standard input:3: all.wg: there is no colour 'B'",
    );
    says(&tool, "./program select --min-colours 95 all.wg", 2, "only 3 colours");
    says(&tool, "./program select --min-colours 3 --max-colours 2 all.wg", 2, "above the 2");
    says(&tool, "./program select --only all.wg", 2, "--only needs");
    says(&tool, "./program select --min-colours 0.9 all.wg", 2, "a percentage such as 95%");
    says(&tool, "./program select --max-colours 10% all.wg", 2, "comes to 0");
    says(&tool, "./program select -i a a", 1, "has no colours");
}

#[test]
fn recolouring_gives_the_build_of_those_colours() {
    let tool = with_indexes();
    fs::write(tool.path("new"), "a\tx \r\n\"c\";y=1;\n").unwrap();
    for (options, list) in [
        ("--keep c --keep a", "a.fa\ta\nc.fa\tc"),
        ("--drop a -r b=a", "b.fa\ta\nc.fa\tc"),
        ("--rename-list new", "a.fa\tx\nb.fa\tb\nc.fa\ty=1"),
        ("-r a=b -r b=a", "a.fa\tb\nb.fa\ta\nc.fa\tc"),
        ("-r c=a", "a.fa\ta\nb.fa\tb\nc.fa\ta"),
    ] {
        let script = format!(
            "printf '{list}' | ./program build -L - -o built.wg; ./program recolour {options} all.wg | cmp - built.wg"
        );
        says(&tool, &script, 0, if options == "-r c=a" { "merged" } else { "" });
    }
    says(&tool, "./program recolour all.wg", 2, "needs --keep");
    says(&tool, "./program recolour -r a all.wg", 2, "needs OLD=NEW");
    says(&tool, "./program recolour -r a=x -r a=y all.wg", 1, "two new names");
    says(
        &tool,
        "echo a x | ./program recolour --rename-list - all.wg",
        1,
        "standard input:1: the line has 1 name, but must have 2",
    );
    says(&tool, "./program recolour -k a -d a all.wg", 1, "at least one must stay");
}

#[test]
fn sets_and_the_presence_matrix() {
    let tool = with_indexes();
    let sets = passes_silently(
        &tool,
        "./program recolour -r b=x,y all.wg | ./program info --sets - | cut -f2- | sort",
    );
    assert_eq!(
        sets,
        "270\t2\tx\\x2cy,c\n370\t2\ta,x\\x2cy\n700\t1\tc\n800\t1\ta\n830\t1\tx\\x2cy\nk-mers\tsize\tcolours\n"
    );
    let script = "for run in 1 2; do ./program unitigs --matrix -o out all.wg || exit; done; awk '{ print length($1), $2, $3, $4 }' out | sort -n";
    assert_eq!(
        says(&tool, script, 0, "5 unitigs"),
        "6 a b c\n300 0 1 1\n400 1 1 0\n730 0 0 1\n830 1 0 0\n860 0 1 0\n"
    );
    says(&tool, "./program unitigs -m -g all.wg", 2, "no links");
    says(
        &tool,
        "./program recolour -r 'a=x y' -r b=x_y all.wg | ./program unitigs -m -",
        1,
        "both be named 'x_y'",
    );
    says(&tool, "./program unitigs -m a", 1, "has no colours");
}

/// Each read's lines, without its name.
fn by_read(table: &str) -> BTreeMap<&str, Vec<Vec<&str>>> {
    let mut reads = BTreeMap::<_, Vec<_>>::new();
    for (name, rest) in table.lines().skip(1).map(|line| line.split_once('\t').unwrap()) {
        reads.entry(name).or_default().push(rest.split('\t').collect());
    }
    reads
}

#[test]
fn the_best_colours_and_their_summary() {
    let tool = with_indexes();
    // It lies within both a and b.
    passes_silently(&tool, "(echo '>tie'; tail -n 1 a.fa | cut -c 900-1000) >>reads.fa");
    let all = passes_silently(&tool, "./program query -c all.wg reads.fa");
    let mut expected = by_read(&all);
    let mut totals = BTreeMap::from(["a", "b", "c", "NA"].map(|colour| (colour, [0; 2])));
    for lines in expected.values_mut() {
        let most = lines.iter().map(|fields| fields[2].parse::<u64>().unwrap()).max().unwrap();
        lines.retain(|fields| fields[2] == most.to_string());
        lines.iter().for_each(|fields| totals.get_mut(fields[1]).unwrap()[usize::from(lines.len() > 1)] += 1);
    }
    assert!(expected["long"].len() == 1 && expected["tie"].len() == 2);
    let script = "for run in 1 2; do ./program query --best -t 3 --summary sum -o best all.wg reads.fa; done; cat best";
    assert_eq!(by_read(&passes_silently(&tool, script)), expected);
    let lines = ["a", "b", "c", "NA"]
        .map(|colour| format!("{colour}\t{}\t{}\n", totals[colour][0], totals[colour][1]));
    let summary =
        passes_silently(&tool, "./program query -b --summary - all.wg reads.fa | cmp - sum; cat sum");
    assert_eq!(summary, format!("colour\talone\tshared\n{}", lines.concat()));
    says(&tool, "./program query --summary out -o out all.wg reads.fa", 2, "would overwrite");
    says(&tool, "./program query -o reads.fa all.wg reads.fa", 2, "would overwrite");
    says(&tool, "./program query --best --each all.wg reads.fa", 2, "choose one");
    assert_eq!(shell(&tool, "./program query --f --s ACGT -c all.wg").code, Some(0));
}

#[test]
fn a_pair_answers_as_its_mates_joined_by_an_n() {
    let tool = with_indexes();
    let reads = fs::read_to_string(tool.path("reads.fa")).unwrap();
    let reads = Vec::from_iter(reads.lines().skip(1).step_by(2));
    let mut files = [const { String::new() }; 4];
    // Enough for several batches. The last of the reads is a long one.
    for pair in 0..3000 {
        let mates = [reads[pair % 21], reads[if pair == 777 { 21 } else { pair % 19 }]];
        let records = [0, 1].map(|mate| format!(">p{pair}/{}\n{}\n", mate + 1, mates[mate]));
        files[0] += &records[0];
        files[1] += &records[1];
        files[2] += &records.concat();
        files[3] += &format!(">p{pair}\n{}\n", mates.join("N"));
    }
    for (name, text) in ["1.fa", "2.fa", "both.fa", "joined.fa"].iter().zip(files) {
        fs::write(tool.path(name), text).unwrap();
    }
    let expected = says(&tool, "./program query -b -r 0.4 all.wg joined.fa", 0, "skipped");
    for inputs in ["1.fa 2.fa", "<both.fa"] {
        assert!(
            passes_silently(&tool, &format!("./program query -p -b -r 0.4 -t 3 all.wg {inputs}")) == expected
        );
    }
    let lone = says(&tool, "head -n 6 both.fa | ./program query -cp all.wg", 1, "no mate");
    assert!(lone.contains("p0\t") && !lone.contains("p1"));
    says(&tool, "./program query -cp all.wg 1.fa reads.fa", 1, "--any-names");
    says(&tool, "./program query -p all.wg 1.fa 2.fa", 2, "--paired is for --colours");
    says(&tool, "./program query -cp -s ACGT all.wg", 2, "from files");
}
