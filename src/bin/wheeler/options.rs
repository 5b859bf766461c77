//! The options that several verbs have, and the values that options take.
//!
//! The first paragraph of an option's comment is its line in `--help`. The manual page has all of the comment.

use crate::messages;
use clap::{
    Args,
    builder::{OsStringValueParser, TypedValueParser},
};
use std::path::PathBuf;
use wheeler::{Annotations, Encoding, JobOptions};

type Parsed<T> = Result<T, String>;

pub const DEFAULT_K: u64 = 31;

#[derive(Args)]
pub struct Threads {
    /// Use N threads; the default is one per core.
    #[arg(short, long, value_name = "N", value_parser = number::<1, 1024>("the number of threads"))]
    threads: Option<u64>,
}

impl Threads {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.map_or_else(cores, |threads| threads as usize)
    }
}

#[derive(Args)]
pub struct Lists {
    /// Also read the files that FILE names, one per line.
    ///
    /// Their names are relative to the working folder. Of a sample sheet, the column whose files exist is read.
    #[arg(short = 'l', long = "list", value_name = "FILE", value_parser = path())]
    pub lists: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Force {
    /// Write even over an input, or a file of another kind.
    #[arg(short = 'f', long = "force")]
    pub is_forced: bool,
}

#[derive(Args)]
pub struct TextOutput {
    /// Write here, compressed if the name ends in .gz, .bz2, .xz or .zst.
    ///
    /// For -, it is standard output. An input, an index, a file of sequences, a table of k-mers or a list of files is replaced only
    /// with `-f`.
    #[arg(short = 'o', long = "output", value_name = "FILE", value_parser = path())]
    pub path: Option<PathBuf>,
}

#[derive(Args)]
pub struct IndexOutput {
    /// Save the index here, and print its sizes.
    ///
    /// An older index is replaced. An input, a file of sequences, a table of k-mers or a list of files is replaced only
    /// with `-f`. For -, the index goes to standard output, without its sizes.
    #[arg(short = 'o', long = "output", alias = "o", value_name = "INDEX", value_parser = path())]
    pub path: Option<PathBuf>,
}

#[derive(Args)]
pub struct TempDir {
    /// Where to spill; the default is $TMPDIR or /tmp.
    #[arg(short = 'T', long = "temp-dir", value_name = "DIR", value_parser = path(), value_hint = clap::ValueHint::DirPath)]
    pub folder: Option<PathBuf>,
}

#[derive(Args)]
pub struct Spilling {
    /// Spill to disk to stay within SIZE, such as 512M or 1.5G.
    ///
    /// It must be at least 1M. K, M, G and T are powers of 1024, with or without B or iB, and a bare number is bytes. The
    /// new index is put together in memory. Any indexes that are read are mapped, and come on top.
    #[arg(short, long, value_name = "SIZE", value_parser = memory)]
    pub memory: Option<u64>,
    #[command(flatten)]
    pub temp_dir: TempDir,
}

impl Spilling {
    pub fn job(&self, threads: &Threads) -> JobOptions {
        let options = JobOptions::default().threads(threads.count()).progress(messages::show_build);
        let options = options.memory_limit(self.memory.unwrap_or(0));
        options.temp_dir(self.temp_dir.folder.clone().unwrap_or_default())
    }
}

#[derive(Args)]
pub struct Fast {
    /// Recode the index as fast first, in memory only.
    ///
    /// That pays for queries of at least as many k-mers as the index has.
    #[arg(short = 'F', long = "fast", alias = "f")]
    pub is_fast: bool,
}

#[derive(Args)]
pub struct Annotate {
    /// Store just these annotations: unitigs, first-letters, or none.
    ///
    /// Several are parted by commas. `query --gaf` needs unitigs, which take from 1 bit per k-mer for a genome to 3 for
    /// noisy reads. First letters take 2, and let a program step by letter on either strand in constant time.
    #[arg(long = "annotate", value_name = "NAMES", value_parser = annotations)]
    chosen: Vec<Annotations>,
}

impl Annotate {
    /// `None` without the option.
    pub fn wanted(&self) -> Option<Annotations> {
        self.chosen.iter().copied().reduce(|some, more| some | more)
    }
}

fn annotations(names: &str) -> Parsed<Annotations> {
    names.split(',').try_fold(Annotations::NONE, |some, name| match name {
        "unitigs" => Ok(some | Annotations::UNITIGS),
        "first-letters" => Ok(some | Annotations::FIRST_LETTERS),
        "none" => Ok(some),
        _ => Err(format!("'{name}' is no annotation; choose from unitigs, first-letters and none")),
    })
}

/// Any name of a file. clap's own parser would refuse an empty one, with the wrong exit code.
pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().map(PathBuf::from)
}

/// A whole number, perhaps followed by K, M or G for a power of 1024.
pub fn number<const MIN: u64, const MAX: u64>(name: &'static str) -> impl Fn(&str) -> Parsed<u64> + Clone {
    move |text| {
        let (digits, unit) =
            text.split_at(text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len()));
        let power = ["", "K", "M", "G"].iter().position(|known| known.eq_ignore_ascii_case(unit));
        let number = digits.parse::<u64>().ok().zip(power);
        let number = number.and_then(|(number, power)| number.checked_mul(1 << (10 * power)));
        let number = number.filter(|number| (MIN..=MAX).contains(number));
        number.ok_or_else(|| format!("{name} must be from {MIN} to {MAX}, not '{text}'"))
    }
}

/// The bytes in a unit such as G, GB or GiB, which are all powers of 1024.
fn bytes_in(unit: &str) -> Option<f64> {
    let unit = unit.to_ascii_uppercase();
    if unit.is_empty() || unit == "B" {
        return Some(1.0);
    }
    let (prefix, rest) = unit.split_at_checked(1)?;
    let power = "KMGT".find(prefix).filter(|_| ["", "B", "IB"].contains(&rest))?;
    Some(1024f64.powi(power as i32 + 1))
}

/// A number of bytes, perhaps with a fraction and a unit.
pub fn memory(text: &str) -> Parsed<u64> {
    const ALLOWED: std::ops::RangeInclusive<f64> = (1u64 << 20) as f64..=(1u64 << 50) as f64;
    let unit = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    let number = text[..text.len() - unit.len()].parse::<f64>().ok();
    let unit = unit.trim_start_matches(' ');
    match number.zip(bytes_in(unit)).map(|(number, bytes)| number * bytes) {
        Some(bytes) if ALLOWED.contains(&bytes) => Ok(bytes as u64),
        _ => {
            let remark = if number.is_some() && unit.is_empty() { ", which means bytes" } else { "" };
            Err(format!(
                "-m needs a size from 1M to 1024T with a unit K, M, G or T, such as 512M or 1.5G, not '{text}'{remark}"
            ))
        }
    }
}

pub fn fraction(text: &str) -> Parsed<f64> {
    let fraction = text.trim_start().parse().ok().filter(|fraction| (0.0..=1.0).contains(fraction));
    fraction.ok_or_else(|| format!("--min-fraction must be from 0 to 1, such as 0.5, not '{text}'"))
}

pub fn encoding(name: &str) -> wheeler::Result<Encoding> {
    name.parse()
}
