//! What a file holds that an output would replace.

use super::OutputKind;
use crate::{files::is_standard_stream, output};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};
use wheeler::{Builder, Error, FoundFormat, Input, ListFault, Records, Source};

/// Up to `len` bytes of a regular file, or none if it cannot be read.
pub fn read_start(path: &Path, len: u64) -> Vec<u8> {
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(len).read_to_end(&mut start));
    start
}

pub(super) fn is_index(path: &Path) -> bool {
    Input::open(path).and_then(|mut input| input.is_index()).unwrap_or(false)
}

/// A file that is cut, in an archive or in a foreign format counts too.
pub(super) fn may_hold_sequences(path: &Path) -> bool {
    if matches!(read_start(path, 1)[..], [b'>' | b'@']) {
        return true;
    }
    let has_record = || Ok(Records::new(Input::open(path)?)?.next_record()?.is_some());
    match has_record() {
        Ok(has_record) => has_record,
        Err(Error::WrongFormat { found: FoundFormat::OtherText(_) | FoundFormat::Binary(_), .. }) => false,
        Err(_) => true,
    }
}

/// Whether unitigs without link tags could have this as line `number`, counted from 0.
fn is_line_of_unitigs(line: &[u8], number: u64, kind: OutputKind) -> bool {
    let has = |part: &str| memchr::memmem::find(line, part.as_bytes()).is_some();
    let starts_with = |start: &str| line.starts_with(start.as_bytes());
    match kind {
        OutputKind::UnitigFasta if number % 2 == 1 => line.iter().all(|byte| b"ACGT\n".contains(byte)),
        OutputKind::UnitigFasta => starts_with(&format!(">{} LN:i:", number / 2)) && !has(" L:"),
        _ if number == 0 => line == b"H\tVN:Z:1.0\n",
        _ => starts_with("L\t") || starts_with(&format!("S\t{}\t", number - 1)) && has("\tLN:i:"),
    }
}

/// A run that was stopped may have left half a line at the end.
fn holds_unitigs(path: &Path, kind: OutputKind) -> io::Result<bool> {
    let mut file = BufReader::new(File::open(path)?);
    let mut line = Vec::new();
    for number in 0.. {
        line.clear();
        if file.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let is_cut = number > 1 && !line.ends_with(b"\n");
        if !is_cut && !is_line_of_unitigs(&line, number, kind) {
            return Ok(false);
        }
    }
    Ok(true)
}

const MAX_BYTES: usize = 1 << 14;

fn unpacked_start(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if let Ok(unpacked) = Input::open(path).and_then(Input::unpack) {
        let _ = unpacked.take(MAX_BYTES as u64).read_to_end(&mut start);
    }
    start
}

/// The first lines of a file, unpacked.
fn whole_lines(path: &Path) -> Vec<u8> {
    let mut start = unpacked_start(path);
    if start.len() == MAX_BYTES {
        start.truncate(memchr::memrchr2(b'\n', b'\r', &start).map_or(0, |end| end + 1));
    }
    start
}

/// A sorted dump has no mark of its own, so any table in just that form and of the same k passes for one.
fn holds_dump(start: &[u8], is_sorted: bool, k: usize, has_counts: bool) -> bool {
    if start.starts_with(b"id\tk-mer\n") || has_counts && start.starts_with(b"id\tk-mer\tcount\n") {
        return true;
    }
    let is_row = |line: &[u8]| match line.split_at_checked(k) {
        Some((kmer, _)) if kmer.iter().any(|byte| !b"ACGT".contains(byte)) => false,
        Some((_, b"\n")) => true,
        Some((_, [b'\t', digits @ .., b'\n'])) => has_counts && digits.iter().all(u8::is_ascii_digit),
        _ => false,
    };
    let lines = start.split_inclusive(|&byte| byte == b'\n');
    is_sorted && lines.clone().all(is_row) && lines.is_sorted()
}

/// Whether each line is a name and two numbers.
fn holds_bed(start: &[u8]) -> bool {
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    start.split_inclusive(|&byte| byte == b'\n').all(|line| {
        let fields = Vec::from_iter(line.trim_ascii_end().split(|&byte| byte == b'\t'));
        matches!(fields[..], [_, start, end] if is_number(start) && is_number(end))
    })
}

/// Whether it starts with a number, a name, and that one's distance from itself.
fn holds_phylip(start: &[u8]) -> bool {
    let words = Vec::from_iter(start.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(3));
    matches!(words[..], [count, _, own] if count.iter().all(u8::is_ascii_digit) && own.starts_with(b"0.000"))
}

/// Whether `holds` is so of a file's start or, since it may be broken, of one of its first lines alone.
fn start_or_line(path: &Path, holds: impl Fn(Input) -> bool) -> bool {
    const MAX_LINES: usize = 20;
    let start = whole_lines(path);
    let lines = start.split_inclusive(|byte| b"\n\r".contains(byte)).take(MAX_LINES);
    std::iter::once(&start[..])
        .chain(lines)
        .any(|text| holds(Input::new(path, io::Cursor::new(text.to_vec()))))
}

pub(super) fn holds_table(path: &Path) -> bool {
    /// A word such as "data" is a sequence too.
    const MIN_LETTERS: u64 = 5;
    start_or_line(path, |text| {
        let builder = Builder::canonical(MIN_LETTERS as u32);
        builder
            .and_then(|mut builder| builder.add_from(Source::Table(text)))
            .is_ok_and(|letters| letters >= MIN_LETTERS)
    })
}

/// A list of colours is one of files too. It counts even if those are not to be found from here.
pub(super) fn holds_list(path: &Path) -> bool {
    start_or_line(path, |text| match text.read_file_list() {
        Ok(list) => list.files.iter().any(|file| !is_standard_stream(&file.path)),
        Err(Error::BadList { fault: ListFault::Missing(file, _), .. }) => {
            output::format_named(&file).is_some()
        }
        Err(error) => matches!(error, Error::BadList { fault: ListFault::AmbiguousFiles(_), .. }),
    })
}

/// Whether a regular file is an earlier output of this kind.
pub fn is_earlier_output(path: &Path, kind: OutputKind) -> bool {
    match kind {
        OutputKind::Index => is_index(path),
        OutputKind::UnitigFasta | OutputKind::UnitigGfa => holds_unitigs(path, kind).unwrap_or(false),
        OutputKind::Dump { is_sorted, k, has_counts } => {
            holds_dump(&whole_lines(path), is_sorted, k, has_counts)
        }
        OutputKind::Reads | OutputKind::Other => false,
        OutputKind::Bed => holds_bed(&whole_lines(path)),
        OutputKind::Table(start) => unpacked_start(path).starts_with(start.as_bytes()),
        OutputKind::Phylip => holds_phylip(&unpacked_start(path)),
    }
}
