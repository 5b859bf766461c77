//! `wheeler recolour`

use super::Verb;
use crate::{
    colour_lists,
    failure::{Failure, Result, fail, refuse},
    files::Index,
    messages,
    options::{self, Force, IndexOutput, Spilling, Threads},
    sizes::write_index,
};
use clap::Args;
use std::{ffi::OsString, os::unix::ffi::OsStrExt, path::PathBuf};

/// Keep, drop, rename or merge colours.
///
/// Writes the index with other colours to standard output, unless `-o` is given.
///
/// A k-mer that is left with no colour is dropped. The others keep their counts, which are still those of all the input. Use the
/// old names in `--keep` and `--drop`. Each option may be given several times. Lists are read as for `select`.
#[derive(Args)]
pub struct Recolour {
    #[command(flatten)]
    output: IndexOutput,
    /// Keep this colour, and drop all that are not kept.
    #[arg(short, long, value_name = "NAME")]
    keep: Vec<OsString>,
    /// The same for the colour on each line of FILE.
    #[arg(long, value_name = "FILE", value_parser = options::path())]
    keep_list: Vec<PathBuf>,
    /// Drop this colour.
    #[arg(short, long, value_name = "NAME")]
    drop: Vec<OsString>,
    /// The same for the colour on each line of FILE.
    #[arg(long, value_name = "FILE", value_parser = options::path())]
    drop_list: Vec<PathBuf>,
    /// Give a colour a new name.
    ///
    /// Colours that then have the same name become one. Renaming alone builds nothing again, and keeps the ids.
    #[arg(short, long, value_name = "OLD=NEW")]
    rename: Vec<OsString>,
    /// The same for each line of FILE, which has the old name, a tab or a comma, and the new name.
    #[arg(long, value_name = "FILE", value_parser = options::path())]
    rename_list: Vec<PathBuf>,
    #[command(flatten)]
    spilling: Spilling,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    force: Force,
    #[arg(value_name = "INDEX", value_parser = options::path())]
    operands: Vec<PathBuf>,
}

impl Verb for Recolour {
    const NAME: &str = "recolour";
    const OPERANDS: &str = "INDEX";

    fn run(self) -> Result<()> {
        let lists = [&self.keep_list[..], &self.drop_list, &self.rename_list].concat();
        if lists.is_empty() && [&self.keep, &self.drop, &self.rename].iter().all(|names| names.is_empty()) {
            refuse!("recolour needs --keep, --drop or --rename, or a list for one of them");
        }
        let output = self.output.path.as_deref();
        let index =
            colour_lists::load_index(Self::NAME, &self.operands, lists, output, self.force.is_forced)?;
        let mut names = self.renamed(&index)?;
        let kept = colour_lists::gather(&index, &self.keep, &self.keep_list)?;
        let dropped = colour_lists::gather(&index, &self.drop, &self.drop_list)?;
        for (colour, name) in (0..).zip(&mut names) {
            let is_kept = kept.is_empty() || kept.binary_search(&colour).is_ok();
            if !is_kept || dropped.binary_search(&colour).is_ok() {
                *name = None;
            }
        }
        let recoloured = index.graph.recolour(&names, self.spilling.job(&self.threads));
        messages::clear_progress();
        let recoloured = recoloured.map_err(Failure::of_spilling)?;
        messages::warn_of_merged_colours(&recoloured, names.iter().flatten().count() as u64);
        write_index(&recoloured, output)
    }
}

impl Recolour {
    /// Each colour that is renamed, with its old name and its new one.
    fn renamings(&self, index: &Index) -> Result<Vec<(u32, [Vec<u8>; 2])>> {
        let mut pairs = Vec::new();
        for text in &self.rename {
            let [old @ [_, ..], new @ [_, ..]] =
                Vec::from_iter(text.as_bytes().split(|&byte| byte == b'='))[..]
            else {
                refuse!(
                    "--rename needs OLD=NEW, not '{}'; for a name with =, use --rename-list",
                    text.display()
                )
            };
            pairs.push([old.to_vec(), new.to_vec()]);
        }
        let colours = colour_lists::numbers(index, &Vec::from_iter(pairs.iter().map(|[old, _]| old)))?;
        let mut all = Vec::from_iter(colours.into_iter().zip(pairs));
        for list in &self.rename_list {
            all.extend(colour_lists::read(index, list)?);
        }
        Ok(all)
    }

    /// The new name of each colour.
    fn renamed(&self, index: &Index) -> Result<Vec<Option<Vec<u8>>>> {
        let mut names = vec![None; index.graph.colour_count() as usize];
        for (colour, [old, new]) in self.renamings(index)? {
            if names[colour as usize].replace(new.clone()).is_some_and(|earlier| earlier != new) {
                fail!("the colour '{}' is given two new names", old.escape_ascii());
            }
        }
        for (colour, name) in (0..).zip(&mut names).filter(|(_, name)| name.is_none()) {
            *name = Some(index.graph.colour_name(colour)?.to_vec());
        }
        Ok(names)
    }
}
