//! Colours in the command, beside one index for each genome.

use super::{command, passes_silently, random_dna, says};
use crate::{examples::reverse_complement, toolchain::Program};
use fastrand::Rng;
use std::fs;

/// The genomes a, b and c overlap in turn. The last read comes in several pieces.
pub fn with_genomes() -> Program {
    let tool = command("wheeler");
    let mut rng = Rng::with_seed(1);
    let all = random_dna(&mut rng, "ACGT", 3000);
    for (name, letters) in
        [("a", all[..1200].into()), ("b", reverse_complement(&all[800..2300])), ("c", all[2000..].into())]
    {
        fs::write(tool.path(&format!("{name}.fa")), format!(">{name} genome\n{letters}\n")).unwrap();
    }
    let mut reads =
        String::from_iter((0..20).map(|read| format!(">r{read}\n{}\n", &all[140 * read..][..200])));
    reads += &format!(">none\n{}\n>long\n{}\n", random_dna(&mut rng, "ACGT", 90), all.repeat(200));
    fs::write(tool.path("reads.fa"), reads).unwrap();
    tool
}

#[test]
fn each_colour_answers_as_an_index_of_its_own() {
    let tool = with_genomes();
    let sizes = passes_silently(&tool, "./program build --colour-files -o all.wg a.fa b.fa c.fa");
    assert!(sizes.contains("colours\t3\ncolour sets\t5\n"), "{sizes}");
    let listed = passes_silently(&tool, "./program info --colours all.wg");
    assert_eq!(listed, "number\tcolour\tk-mers\n0\ta.fa\t1170\n1\tb.fa\t1470\n2\tc.fa\t970\n");
    let apart = "for g in a b c; do ./program build -o $g.wg $g.fa >sizes; ./program query $g.wg reads.fa | \
                 awk -v g=$g.fa -v OFS='\t' 'NR > 1 && $3 > 0 { print $1, $2, g, $3 }'; done | sort";
    let apart = passes_silently(&tool, apart);
    let together = |options: &str| {
        passes_silently(&tool, &format!("./program query {options} all.wg reads.fa | sed 1d | sort"))
    };
    assert!(apart.lines().count() > 25);
    assert_eq!(together("--colours -t 3").replace("none\t60\tNA\t0\n", ""), apart);
    let is_enough = |line: &&str| {
        let fields = Vec::from_iter(line.split('\t'));
        10 * fields[3].parse::<u64>().unwrap() >= 4 * fields[1].parse::<u64>().unwrap()
    };
    assert!(
        together("-r 0.4 --fast")
            .lines()
            .filter(|line| !line.starts_with("none"))
            .eq(apart.lines().filter(is_enough))
    );
    assert!(together("-r 0.9").starts_with("long\t599970\tNA\t0\nnone\t60\tNA\t0\n"));
}

#[test]
fn records_lists_and_indexes_name_the_same_colours() {
    let tool = with_genomes();
    passes_silently(&tool, "cat a.fa b.fa c.fa | ./program build --colour-records -o records.wg - >sizes");
    fs::write(tool.path("list"), "\u{feff}a.fa\ta\r\n\n\t\nb.fa \t b \r\"c.fa\"\t\"c\"\t\na.fa\ta").unwrap();
    let others = [
        "./program build --color-list list -o other.wg",
        "mkdir a; printf 'sample,n,file\na,1,a.fa\nb,2,b.fa\nc,3,c.fa' | ./program build -L - -o other.wg",
        "./program build -R -o ab.wg a.fa b.fa && ./program build -R -o other.wg ab.wg c.fa",
        "./program build -R -o c.wg c.fa && ./program combine -o other.wg ab.wg c.wg",
        "./program build -o c c.fa && ./program build -F -o other.wg ab.wg c",
        "./program recode records.wg | ./program recode -e auto -o other.wg -",
    ];
    for script in others {
        passes_silently(&tool, &format!("rm -f other.wg; {script} && cmp other.wg records.wg"));
    }
    let odd = passes_silently(
        &tool,
        "cp a.fa 'x\ty'; ./program build -F -o odd.wg 'x\ty' - <b.fa >sizes; ./program info -c odd.wg",
    );
    assert!(odd.ends_with("0\tx\\ty\t1170\n1\tstandard input\t1470\n"), "{odd}");

    says(&tool, "./program build ab.wg c.fa", 1, "--colour-files gives each such file one");
    says(&tool, "./program build c.fa ab.wg", 1, "--colour-files gives each such file one");
    says(&tool, "./program combine -o x.wg ab.wg c", 1, "the first has colours, and the second none");
    says(&tool, "printf 'a.fa\tb.fa\tpair' | ./program build -L -", 1, "columns 1 and 2 both name files");
    says(&tool, "printf 'ab.wg\tnew' | ./program build -L -", 0, "ab.wg keeps its own colours");
    says(
        &tool,
        "printf 'a.fa\tb.fa' | ./program build -L -",
        0,
        "a second file is taken for the name of a colour",
    );
    says(&tool, "./program build -F ab.wg c.fa c.fa", 0, "merged with an earlier one of the same name: 1");
    says(
        &tool,
        "./program combine -o x.wg ab.wg records.wg",
        0,
        "merged with an earlier one of the same name: 2",
    );
    says(&tool, "./program build -F -c 2 ab.wg c.fa", 0, "ab.wg has no counts");
    says(&tool, "./program build --colours a.fa", 2, "choose one of --colour-files");
    says(&tool, "./program build -F -R a.fa", 2, "does not go with");
    says(&tool, "./program query -c -e ab.wg a.fa", 2, "choose one");
    for verb in ["info", "query", "unitigs"] {
        says(&tool, &format!("./program {verb} --colours c"), 1, "c has no colours; build it with");
    }
    assert!(passes_silently(&tool, "./program build --co a.fa").contains("counts\tyes"));
}

#[test]
fn unitigs_end_where_the_colours_change() {
    let tool = with_genomes();
    passes_silently(&tool, "./program build -F -o all.wg a.fa b.fa c.fa");
    let expected =
        "LN:i:300 cl:B:I,1,2\nLN:i:400 cl:B:I,0,1\nLN:i:730 cl:B:I,2\nLN:i:830 cl:B:I,0\nLN:i:860 cl:B:I,1\n";
    assert_eq!(
        says(&tool, "./program unitigs -c all.wg | grep '>' | cut -d' ' -f2- | sort", 0, "5 unitigs"),
        expected
    );
    let gfa =
        "./program unitigs -c -g all.wg >gfa; grep ^S gfa | cut -f4- | tr '\t' ' ' | sort; grep -c ^L gfa";
    assert_eq!(says(&tool, gfa, 0, "5 unitigs"), format!("{expected}4\n"));
    assert!(!says(&tool, "./program unitigs all.wg", 0, "1 unitigs").contains("cl:"));
    says(
        &tool,
        "./program unitigs -c -o cut.fa all.wg && ./program unitigs -c -o cut.fa all.wg",
        0,
        "5 unitigs",
    );
}
