//! Making sure that an output replaces nothing but an earlier output of its kind. A verb asks before its work, so
//! that a mistake shows at once.

use crate::{
    failure::{Result, fail, refuse},
    files::{Files, is_standard_input, name_of},
};
use rustix::fs::{FileType, Stat};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    os::{fd::AsFd, unix::ffi::OsStrExt},
    path::Path,
};
use wheeler::{Error, Found, Input, Records};

#[derive(Clone, Copy, PartialEq)]
pub enum OutputKind {
    Index,
    UnitigFasta,
    UnitigGfa,
    Other,
}

fn is_same(one: &Stat, other: &Stat) -> bool {
    (one.st_dev, one.st_ino) == (other.st_dev, other.st_ino)
}

/// Whether `path` leads to that regular file, by whatever links.
fn leads_to(path: &Path, file: rustix::io::Result<Stat>) -> bool {
    let (Ok(own), Ok(file)) = (rustix::fs::stat(path), file) else { return false };
    FileType::from_raw_mode(file.st_mode) == FileType::RegularFile && is_same(&own, &file)
}

fn is_same_file(path: &Path, other: &Path) -> bool {
    leads_to(path, rustix::fs::stat(other))
}

fn is_open_as(path: &Path, stream: impl AsFd) -> bool {
    leads_to(path, rustix::fs::fstat(stream))
}

/// The folder of a file that need not exist, and its name there.
fn place_of(path: &Path) -> Option<(Stat, &[u8])> {
    let bytes = path.as_os_str().as_bytes();
    let (folder, name) =
        bytes.split_at(bytes.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1));
    let folder = rustix::fs::stat([folder, b"."].concat()).ok()?;
    Some((folder, name))
}

fn is_same_new_file(path: &Path, other: &Path) -> bool {
    let (Some((folder, name)), Some((other_folder, other_name))) = (place_of(path), place_of(other)) else {
        return false;
    };
    !path.exists() && name == other_name && is_same(&folder, &other_folder)
}

pub fn refuse_same_outputs(output: &Path, other: &Path) -> Result<()> {
    if is_same_file(output, other) || is_same_new_file(output, other) {
        refuse!("writing {} would overwrite {}", output.display(), other.display());
    }
    Ok(())
}

/// For a run that also prints.
pub fn refuse_standard_output(output: &Path) -> Result<()> {
    if is_open_as(output, io::stdout()) {
        refuse!("writing {} would overwrite standard output", output.display());
    }
    Ok(())
}

fn refuse_input(output: &Path, input: &Path) -> Result<()> {
    if is_same_file(output, input) || is_standard_input(input) && is_open_as(output, io::stdin()) {
        refuse!(
            "writing {} would overwrite {}, which is read; name another output, or use --force",
            output.display(),
            name_of(input)
        );
    }
    Ok(())
}

/// Up to `len` bytes of a regular file, or none if it cannot be read.
pub fn read_start(path: &Path, len: u64) -> Vec<u8> {
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(len).read_to_end(&mut start));
    start
}

fn is_index(path: &Path) -> bool {
    Input::open(path).and_then(|mut input| input.is_index()).unwrap_or(false)
}

/// A file that is cut, in an archive or in a foreign format counts too.
fn may_hold_sequences(path: &Path) -> bool {
    if matches!(read_start(path, 1)[..], [b'>' | b'@']) {
        return true;
    }
    let has_record = || Ok(Records::new(Input::open(path)?)?.next_record()?.is_some());
    match has_record() {
        Ok(has_record) => has_record,
        Err(Error::WrongFormat { found: Found::OtherText(_) | Found::Binary(_), .. }) => false,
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

/// Whether a regular file is an earlier output of this kind.
pub fn is_earlier_output(path: &Path, kind: OutputKind) -> bool {
    match kind {
        OutputKind::Index => is_index(path),
        OutputKind::UnitigFasta | OutputKind::UnitigGfa => holds_unitigs(path, kind).unwrap_or(false),
        OutputKind::Other => false,
    }
}

/// The usual mistake is `-o *.fa`, where the output's name is forgotten.
fn refuse_other_contents(output: &Path, kind: OutputKind) -> Result<()> {
    if !output.is_file() || is_earlier_output(output, kind) {
        return Ok(());
    }
    let contents = if is_index(output) {
        "is an index"
    } else if File::open(output).is_err() {
        "cannot be read, and may hold sequences"
    } else if may_hold_sequences(output) {
        "looks like a sequence file"
    } else {
        return Ok(());
    };
    refuse!("{} {contents}; name another output, or use --force to overwrite it", output.display())
}

pub fn check_output(output: &Path, kind: OutputKind, inputs: &Files, is_forced: bool) -> Result<()> {
    if is_standard_input(output) {
        refuse!("an output must be a file, not -");
    }
    if !is_forced {
        inputs.paths.iter().chain(&inputs.lists).try_for_each(|input| refuse_input(output, input))?;
        refuse_other_contents(output, kind)?;
    }
    if kind != OutputKind::Index {
        return Ok(());
    }
    refuse_standard_output(output)?;
    if output.exists() && !output.is_file() {
        fail!(
            "cannot save to {}: it is not a regular file, as -o needs; 'wheeler combine' without -o writes to a pipe",
            output.display()
        );
    }
    Ok(())
}
