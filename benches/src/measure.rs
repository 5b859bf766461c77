//! Timing, and the tables and points that come of it.

use std::{fs::OpenOptions, io::Write, process::Command, time::Instant};

const ROUNDS: usize = 5;

pub fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    numbers[numbers.len() / 2]
}

pub fn seconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let (start, result) = (Instant::now(), work());
    (start.elapsed().as_secs_f64(), result)
}

/// Runs some contenders by their numbers, in turn, five times over. Gives each one's median in ns per query.
pub fn race_each(queries: usize, contenders: usize, mut run: impl FnMut(usize)) -> Vec<f64> {
    let mut times = vec![Vec::new(); contenders];
    for index in (0..contenders).cycle().take(ROUNDS * contenders) {
        times[index].push(seconds(|| run(index)).0 * 1e9 / queries as f64);
    }
    times.into_iter().map(median).collect()
}

/// The same for a fixed list of contenders.
pub fn race<const N: usize>(queries: usize, contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    race_each(queries, N, |index| contenders[index]()).try_into().unwrap()
}

pub fn bits(bytes: u64, per: u64) -> f64 {
    8.0 * bytes as f64 / per as f64
}

/// This program again, for a measurement that needs a process of its own. Gives the numbers that it prints.
pub fn child(arguments: &[&str], cpu_path: &str) -> Vec<f64> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.arg("child").args(arguments).env("WHEELER_CPU", cpu_path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).split_whitespace().map(|number| number.parse().unwrap()).collect()
}

/// This process's peak resident memory, in MB of 10^6 bytes.
pub fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024e-6
}

/// Starts a Markdown table. `columns` are set apart by ` | `.
pub fn table(title: &str, columns: &str) {
    println!("\n## {title}\n\n| {columns} |\n|{}", " --- |".repeat(columns.split(" | ").count()));
}

macro_rules! row {
    ($($cells:tt)+) => {
        println!("| {} |", format!($($cells)+))
    };
}
pub(crate) use row;

/// Notes a point for `plot.py`. A later one of the same name replaces it.
pub fn point(panel: &str, name: &str, bits: f64, nanoseconds: f64) {
    let mut file = OpenOptions::new().create(true).append(true).open("points.tsv").unwrap();
    writeln!(file, "{panel}\t{name}\t{bits}\t{nanoseconds}").unwrap();
}

/// Our time, and how many times as fast as the peer that is.
pub fn beside([ours, theirs]: [f64; 2]) -> String {
    format!("{ours:.0} ({:.2}×)", theirs / ours)
}
