//! Running whole programs, and reading what they write.

use crate::{
    data,
    measure::{median, row, seconds},
    ours,
    strings::Strings,
};
use std::{fs, path::Path, process::Command};

pub fn has(program: &str) -> bool {
    Command::new("which").arg(program).output().unwrap().status.success()
}

/// Writes ecoli.fa, chrx.fa and illumina.fq.
pub fn prepare_inputs() {
    data::fasta("ecoli");
    data::fasta("chrx");
    run("art_illumina -q -na -ss HS25 -l 150 -f 30 -rs 1 -i ecoli.fa -o illumina");
}

/// Runs some command lines in turn. Gives the medians of each one's seconds and peak MB.
pub fn in_turn<const N: usize>(rounds: usize, lines: [&str; N]) -> [[f64; 2]; N] {
    let rounds = Vec::from_iter((0..rounds).map(|_| lines.map(run)));
    std::array::from_fn(|who| {
        [0, 1].map(|measure| median(rounds.iter().map(|round| round[who][measure]).collect()))
    })
}

/// The seconds and the peak MB of a command line of the shell.
pub fn run(line: &str) -> [f64; 2] {
    let path =
        format!("{}:{}", option_env!("WHEELER_RELEASE").unwrap_or("."), std::env::var("PATH").unwrap());
    let mut command = Command::new("time");
    command.args(["-o", "peak", "-f", "%M", "sh", "-c", line]).env("PATH", path);
    let (time, output) = seconds(|| command.output().unwrap());
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    [time, fs::read_to_string("peak").unwrap().trim().parse::<f64>().unwrap() * 1024e-6]
}

/// Runs ours and the peer's in turn. Gives how many times as fast and as small in memory ours is.
pub fn compare(work: &str, peer: &str, rounds: usize, lines: [&str; 2]) -> [f64; 2] {
    let [[time, peak], [their_time, their_peak]] = in_turn(rounds, lines);
    row!("{work} | {time:.2} | {peak:.0} | {peer} | {their_time:.2} | {their_peak:.0}");
    [their_time / time, their_peak / peak]
}

pub fn reverse_complement(sequence: &[u8]) -> Vec<u8> {
    let mut opposite = sequence.to_vec();
    sbwt::reverse_complement_in_place(&mut opposite);
    opposite
}

pub fn canonical(sequence: &[u8]) -> Vec<u8> {
    reverse_complement(sequence).min(sequence.to_vec())
}

pub fn sequences(path: &str) -> Strings {
    let mut sequences = Strings::default();
    ours::read_sequences(Path::new(path), &mut sequences);
    sequences
}
