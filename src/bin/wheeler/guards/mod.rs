//! Making sure that an output replaces nothing but an earlier output of its kind. A verb asks before its work, so
//! that a mistake shows at once.

mod contents;

pub use contents::{is_earlier_output, read_start};

use crate::{
    failure::{Result, fail, refuse},
    files::{Files, is_standard_stream, name_of},
    output,
};
use contents::{holds_list, holds_table, is_index, may_hold_sequences};
use rustix::fs::{FileType, Stat};
use std::{
    fs::File,
    io,
    os::{fd::AsFd, unix::ffi::OsStrExt},
    path::Path,
};

#[derive(Clone, Copy, PartialEq)]
pub enum OutputKind {
    Index,
    UnitigFasta,
    UnitigGfa,
    Dump {
        is_sorted: bool,
        k: usize,
        has_counts: bool,
    },
    Reads,
    Bed,
    /// A table whose line of column names starts so.
    Table(&'static str),
    Phylip,
    /// Text that is not told from any other.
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

pub fn is_same_file(path: &Path, other: &Path) -> bool {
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
    match (is_standard_stream(output), is_standard_stream(other)) {
        (true, _) => return refuse_standard_output(other),
        (_, true) => return refuse_standard_output(output),
        _ => {}
    }
    if is_same_file(output, other) || is_same_new_file(output, other) {
        refuse!("writing {} would overwrite {}", output.display(), other.display());
    }
    Ok(())
}

/// For a run that also prints.
pub fn refuse_standard_output(output: &Path) -> Result<()> {
    if is_standard_stream(output) {
        refuse!("two outputs cannot both be standard output");
    }
    if is_open_as(output, io::stdout()) {
        refuse!("writing {} would overwrite standard output", output.display());
    }
    Ok(())
}

fn refuse_input(output: &Path, input: &Path) -> Result<()> {
    if is_same_file(output, input) || is_standard_stream(input) && is_open_as(output, io::stdin()) {
        refuse!(
            "writing {} would overwrite {}, which is read; name another output, or use --force",
            output.display(),
            name_of(input)
        );
    }
    Ok(())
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
    } else if holds_table(output) {
        "may be a table of k-mers"
    } else if holds_list(output) {
        "looks like a list of files"
    } else {
        return Ok(());
    };
    refuse!("{} {contents}; name another output, or use --force to overwrite it", output.display())
}

/// Programs go by these endings, and would fail on text.
fn refuse_false_ending(output: &Path, kind: OutputKind) -> Result<()> {
    let ending = output::inner_ending(output);
    let may_be_bam = kind == OutputKind::Reads && !output::is_named_compressed(output);
    if ["sam", "cram"].contains(&ending.as_str()) || ending == "bam" && !may_be_bam {
        refuse!(
            "{} would not be {}, as its name says; name it otherwise",
            output.display(),
            ending.to_uppercase()
        );
    }
    Ok(())
}

pub fn check_output(output: &Path, kind: OutputKind, inputs: &Files, is_forced: bool) -> Result<()> {
    if is_standard_stream(output) {
        return Ok(());
    }
    refuse_false_ending(output, kind)?;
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
            "cannot save to {}: it is not a regular file, as -o needs; 'wheeler combine' without -o writes to a pipe, and so does -o -",
            output.display()
        );
    }
    Ok(())
}
