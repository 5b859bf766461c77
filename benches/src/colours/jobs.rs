//! The command's jobs on the colours of `coloured.wg`.

use crate::programs;

pub const COLUMNS: &str =
    "data | `compare` | `compare --mash` | `select`: the core | one genome | all k-mers";

/// Adds a row. Gives the seconds of comparing, and of the slowest selection.
pub fn time(name: &str, a_colour: &str, rows: &mut Vec<String>) -> [f64; 2] {
    let one_genome = format!("select --in {a_colour}");
    let jobs = ["compare", "compare --mash", "select --min-colours 95%", &one_genome, "select"];
    let times = jobs.map(|job| programs::run(&format!("wheeler {job} -t 2 coloured.wg >answer"))[0]);
    programs::run("cmp answer coloured.wg");
    rows.push(format!("{name} | {}", times.map(|time| format!("{time:.1}")).join(" | ")));
    [times[0], times[2..].iter().copied().fold(0.0, f64::max)]
}

/// The colours are those of some files. Comparing and selecting must agree with an index of each file alone.
pub fn check_against_single_indexes(files: &[&str]) {
    let indexes = Vec::from_iter((0..files.len()).map(|colour| format!("single{colour}.wg")));
    for (index, file) in indexes.iter().zip(files) {
        programs::run(&format!("wheeler build -o {index} {file}"));
    }
    let all = indexes.join(" ");
    let others = indexes[2..].join(" ");
    let two = format!("--in {} --in {}", files[0], files[1]);
    let kmers = "wheeler dump --sorted -";
    for [apart, together] in [
        [format!("wheeler compare {all} | cut -f 3-"), "wheeler compare coloured.wg | cut -f 3-".into()],
        [
            format!("wheeler combine -i single0.wg single1.wg | wheeler combine -d - {others} | {kmers}"),
            format!("wheeler select {two} --only coloured.wg | {kmers}"),
        ],
        [
            format!("{kmers} <single1.wg"),
            format!("wheeler recolour --keep {} coloured.wg | {kmers}", files[1]),
        ],
    ] {
        programs::run(&format!("{apart} >answer && test -s answer && {together} | cmp - answer"));
    }
}
