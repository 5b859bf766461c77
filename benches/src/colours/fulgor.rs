//! `coloured.wg` beside Fulgor's indexes of the same genomes, if that is on the PATH.

use crate::{measure::bits, programs, strings::Strings};
use std::{fs, path::Path};

pub const COLUMNS: &str = "data | index | bits per k-mer | s to build | peak MB | µs per read";

const READS: usize = 200_000;

/// Adds a row for each index. A read's time is that of a whole command on one thread, which finds the colours that hold half of it.
pub fn compare(name: &str, genomes: &[Strings], all: &Strings, kmers: u64, rows: &mut Vec<String>) {
    if !programs::has("fulgor") {
        return;
    }
    programs::run("rm -rf genomes spill peer.*fur; mkdir genomes spill");
    let mut list = String::new();
    for (colour, genome) in genomes.iter().enumerate() {
        let path = std::path::absolute(format!("genomes/{colour}.fa")).unwrap();
        genome.write_fasta(&path);
        list += &format!("{}\n", path.display());
    }
    fs::write("genomes.txt", list).unwrap();
    all.sample(READS, 150, 0.01).half_reversed().write_fasta(Path::new("coloured_reads.fa"));

    let ours = |file| format!("wheeler query -t 1 -r 0.5 --summary - {file} coloured_reads.fa");
    let theirs = |file| {
        format!("fulgor pseudoalign -t 1 -r 0.5 --format binary -o /dev/null -i {file} -q coloured_reads.fa")
    };
    let build = |encoding| format!("wheeler build -t 2 -e {encoding} -L genomes.txt -o {encoding}.wg");
    let plain = "ulimit -n 4096; fulgor build -t 2 -g 2 -k 31 -m 19 -d spill -l genomes.txt -o peer";
    let smallest = "fulgor color -t 2 -d spill -i peer.fur --meta --diff";
    let indexes = [
        ("AUTO", "auto.wg", build("auto")),
        ("FAST", "fast.wg", build("fast")),
        ("Fulgor", "peer.fur", plain.into()),
        ("Fulgor, meta and differential", "peer.mdfur", smallest.into()),
    ];
    let builds = indexes.each_ref().map(|(_, _, line)| programs::run(line));
    let queries = [ours("auto.wg"), ours("fast.wg"), theirs("peer.fur"), theirs("peer.mdfur")];
    let queries = programs::in_turn(3, queries.each_ref().map(String::as_str));
    for (((index, file, _), [build_time, peak]), [time, _]) in indexes.iter().zip(builds).zip(queries) {
        let size = bits(fs::metadata(file).unwrap().len(), kmers);
        rows.push(format!(
            "{name} | {index} | {size:.2} | {build_time:.1} | {peak:.0} | {:.1}",
            time * 1e6 / READS as f64
        ));
    }
}
