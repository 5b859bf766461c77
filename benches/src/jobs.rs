//! The command's everyday jobs, each beside the nearest thing to it. All run on two threads.

use crate::{
    data,
    measure::table,
    programs::{compare, has, prepare_inputs, run},
    targets::at_least,
};

fn filtering() {
    for (work, own, options, file) in [
        ("`filter` illumina by ecoli", "", "", "illumina.fq"),
        ("the same with `--fast`", "", "--fast", "illumina.fq"),
        ("that with `-r 1`", "-r 1", "--fast", "illumina.fq"),
        ("`filter -v` chrx, one record, by ecoli", "-v", "", "chrx.fa"),
    ] {
        let filter = format!("wheeler filter -t2 {own} {options} ecoli.wg {file} >kept");
        let query = format!("wheeler query -t2 {options} ecoli.wg {file} >ours.txt");
        let [speed, _] = compare(work, "`query`", 5, [&filter, &query]);
        at_least(&format!("{work}: times as fast as `query`"), speed, 0.8);
    }
    let screening = "wheeler filter -t2 --fast --min-kmers 1 ecoli.wg illumina.fq >kept";
    let released = "../releases/1.2.0/target/release/wheeler filter -t2 --fast ecoli.wg illumina.fq >kept";
    let work = "`filter --fast --min-kmers 1`";
    let [speed, _] = compare(work, "1.2.0's `filter --fast`", 9, [screening, released]);
    at_least(&format!("{work}: times as fast as 1.2.0's `filter --fast`"), speed, 2.5);
    let packed = "rm -f kept.gz; wheeler filter -t2 -o kept.gz ecoli.wg illumina.fq";
    let piped = "wheeler filter -t2 ecoli.wg illumina.fq | gzip -1 >piped.gz";
    compare("`filter` illumina to gzip", "a pipe to `gzip -1`", 1, [packed, piped]);
}

fn comparing() {
    data::fasta("bacteria");
    run("wheeler build -o bacteria.wg bacteria.fa && wheeler build -o canonical.wg chrx.fa");
    for (work, pair) in [
        ("`compare` ecoli and bacteria", "ecoli.wg bacteria.wg"),
        ("`compare` bacteria and chrx", "bacteria.wg canonical.wg"),
    ] {
        let counting = format!("wheeler compare -t2 {pair} >ours.txt");
        let building = format!("wheeler combine -i -o shared.wg {pair} >theirs.txt");
        let [speed, _] = compare(work, "`combine -i`", 3, [&counting, &building]);
        run(r#"grep -qxF "$(sed -n 2p ours.txt | cut -f 3 | sed 's/^/k-mers\t/')" theirs.txt"#);
        at_least(&format!("{work}: times as fast as `combine -i`"), speed, 1.0);
    }
}

fn tables() {
    run(
        "wheeler build -a -o counted.wg ecoli.fa && kmc -k31 -ci1 -cs4294967295 -t2 -hp -fm ecoli.fa ecoli .",
    );
    let theirs = "kmc_tools -t2 transform ecoli dump -s theirs.txt";
    for (work, limit) in [("`dump --sorted` ecoli", ""), ("the same with `-m 16M`", "-m 16M")] {
        compare(work, "KMC", 3, [&format!("wheeler dump -s -t2 {limit} counted.wg >ours.txt"), theirs]);
        run("cmp ours.txt theirs.txt");
    }
    let builds = ["wheeler build -a -t2 --table -o built.wg theirs.txt", "wheeler build -a -t2 ecoli.fa"];
    compare("`build --table` from that", "`build` from FASTA", 5, builds);
    run("cmp built.wg counted.wg");
}

pub fn all() {
    if let Some(missing) = ["time", "art_illumina", "kmc"].iter().find(|name| !has(name)) {
        return println!("\nThe jobs are not measured: there is no program {missing}.");
    }
    prepare_inputs();
    run("wheeler build -o ecoli.wg ecoli.fa");
    table("Everyday jobs", "work | s | peak MB | beside | s | peak MB");
    filtering();
    comparing();
    tables();
}
