//! The files of a run, opened one by one, or two by two for pairs.

use crate::{
    failure::{self, refuse},
    files::is_standard_stream,
    guards,
    messages::warning,
};
use std::{collections::VecDeque, path::PathBuf};
use wheeler::{Input, Records, Result};

/// How the records lie in the files.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Layout {
    #[default]
    Single,
    /// Mates alternate in the only file.
    Interleaved,
    /// The files come two at a time.
    PairedFiles,
}

impl Layout {
    /// It refuses files that cannot hold pairs.
    pub fn of(paths: &[PathBuf], is_paired: bool, any_names: bool) -> failure::Result<Self> {
        if !is_paired {
            if any_names {
                refuse!("--any-names is for pairs, and needs --paired");
            }
            return Ok(Self::Single);
        }
        if paths.len() > 1 && paths.len() % 2 == 1 {
            refuse!("paired files come two at a time, but {} are given", paths.len());
        }
        if paths.chunks_exact(2).any(|pair| pair.iter().all(|path| is_standard_stream(path))) {
            refuse!("standard input cannot be both files of a pair; if its mates alternate, give it once");
        }
        if let Some(pair) = paths.chunks_exact(2).find(|pair| guards::is_same_file(&pair[0], &pair[1])) {
            warning!(
                "{} is both files of a pair, so each record is taken for its own mate",
                pair[0].display()
            );
        }
        Ok(if paths.len() == 1 { Self::Interleaved } else { Self::PairedFiles })
    }
}

/// A file, or the two of a pair.
struct Pending {
    paths: Vec<PathBuf>,
    /// If it has been looked into and cannot be opened again, or has failed.
    opened: Option<Result<Records>>,
}

#[derive(Default)]
pub struct Inputs {
    layout: Layout,
    pending: VecDeque<Pending>,
}

impl Pending {
    fn open(&self, layout: Layout) -> Result<Records> {
        let first = Input::open(&self.paths[0])?;
        match self.paths.get(1) {
            Some(mates) => Records::pairs(first, Input::open(mates)?),
            None if layout == Layout::Single => Records::new(first),
            None => Records::interleaved(first),
        }
    }

    fn is_regular(&self) -> bool {
        self.paths.iter().all(|path| !is_standard_stream(path) && path.is_file())
    }

    /// A named pipe may get its writer only once the files before it have been read.
    fn may_wait(&self) -> bool {
        self.paths.iter().any(|path| {
            !is_standard_stream(path) && !path.starts_with("/dev") && path.exists() && !path.is_file()
        })
    }
}

impl Inputs {
    pub fn new(paths: &[PathBuf], layout: Layout) -> Self {
        let groups = paths.chunks(if layout == Layout::PairedFiles { 2 } else { 1 });
        Self {
            layout,
            pending: groups.map(|paths| Pending { paths: paths.to_vec(), opened: None }).collect(),
        }
    }

    pub(super) fn open_next(&mut self) -> Result<Option<Records>> {
        let Some(mut next) = self.pending.pop_front() else { return Ok(None) };
        next.opened.take().unwrap_or_else(|| next.open(self.layout)).map(Some)
    }

    /// Shows `visit` the inputs before their turns, except for those that may wait, unless it has asked for all by
    /// returning true. It stops at a failure, which is kept for that input's turn.
    pub fn survey(&mut self, mut visit: impl FnMut(&mut Records) -> Result<bool>) {
        let mut wants_all = false;
        let mut has_piped = false;
        for (index, pending) in self.pending.iter_mut().enumerate() {
            let is_piped = pending.paths.iter().any(|path| is_standard_stream(path));
            if index > 0 && pending.may_wait() && !wants_all || is_piped && has_piped {
                continue;
            }
            has_piped |= is_piped;
            let visited = pending.open(self.layout).and_then(|mut records| {
                wants_all = visit(&mut records)?;
                Ok(records)
            });
            let has_failed = visited.is_err();
            pending.opened = (has_failed || !pending.is_regular()).then_some(visited);
            if has_failed {
                return;
            }
        }
    }

    /// That of the survey, before its turn.
    pub fn take_failure(&mut self) -> Result<()> {
        let failure =
            self.pending.iter_mut().find_map(|pending| pending.opened.take_if(|opened| opened.is_err()));
        failure.transpose().map(drop)
    }
}
