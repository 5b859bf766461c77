//! Colours that a command line names, by themselves or in files.

use crate::{
    failure::{Failure, Result, fail, refuse},
    files::{self, Files, Index, name_of},
    sizes::check_destination,
};
use std::{
    ffi::OsString,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};
use wheeler::Input;

/// The first name on each line of a list as a colour of the index, with all the line's names. A list without any is a mistake, which would
/// silently choose nothing or everything.
pub fn read<const N: usize>(index: &Index, list: &Path) -> Result<Vec<(u32, [Vec<u8>; N])>> {
    let rows = Input::open(list).and_then(Input::read_names::<N>).map_err(Failure::of_opening)?;
    if rows.is_empty() {
        fail!("{} is empty: it names no colour", name_of(list));
    }
    let names = Vec::from_iter(rows.iter().map(|(_, names)| &names[0]));
    let colours = numbers(index, &names).map_err(|failure| {
        let indexes = Vec::from_iter(0..names.len());
        let wrong = indexes.partition_point(|&last| index.graph.colours_named(&names[..=last]).is_ok());
        failure.about(format_args!("{}:{}", name_of(list), rows[wrong].0))
    })?;
    Ok(colours.into_iter().zip(rows.into_iter().map(|(_, names)| names)).collect())
}

pub fn numbers(index: &Index, names: &[impl AsRef<[u8]>]) -> Result<Vec<u32>> {
    index.graph.colours_named(names).map_err(|error| Failure::from(error).about(index.name()))
}

/// The distinct colours among `names`, and on the lines of `lists`.
pub fn gather(index: &Index, names: &[OsString], lists: &[PathBuf]) -> Result<Vec<u32>> {
    let mut colours = numbers(index, &Vec::from_iter(names.iter().map(|name| name.as_bytes())))?;
    for list in lists {
        colours.extend(read::<1>(index, list)?.into_iter().map(|(colour, _)| colour));
    }
    colours.sort_unstable();
    colours.dedup();
    Ok(colours)
}

/// For a verb that makes an index of its only operand, which has colours, and of some `lists`. It checks the output first.
pub fn load_index(
    verb: &str,
    operands: &[PathBuf],
    lists: Vec<PathBuf>,
    output: Option<&Path>,
    is_forced: bool,
) -> Result<Index> {
    let path = files::only_index(verb, operands)?;
    let readers = lists.iter().filter(|list| files::is_standard_stream(list)).count();
    if readers + usize::from(files::is_index_on_standard_input(path)) > 1 {
        refuse!("standard input can be read only once; name files for the others");
    }
    check_destination(output, &Files { paths: operands.to_vec(), lists }, is_forced)?;
    let index = Index::load(path)?;
    index.require_colours()?;
    Ok(index)
}
