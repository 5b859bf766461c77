//! Each read's exact walks through the unitigs, as GAF.

use crate::{
    failure::{Result, reserve, resize},
    files::Index,
    output::{Output, Text},
    reads::{Batch, Query, ReadSource, Run},
};
use std::ops::Range;
use wheeler::ABSENT;

/// GAF's mapping quality for "unknown".
const NO_QUALITY: u8 = 255;

/// A stretch of a read whose k-mers are all present.
struct Walk {
    /// The read's windows.
    windows: Range<u64>,
    /// Its part of [`Threader::paths`].
    path: Range<usize>,
    /// The letters that all unitigs of the path spell, and where among those the walk starts.
    path_len: u64,
    path_start: u64,
}

/// The walks of one read so far.
#[derive(Default)]
struct Threader {
    walks: Vec<Walk>,
    paths: Text,
    windows: u64,
    /// The place of the latest k-mer, if it is present.
    latest: Option<(u64, u64)>,
}

impl Threader {
    /// Takes the places of the read's next windows.
    fn follow(&mut self, index: &Index, unitigs: &[u64], offsets: &[u64]) -> Result<()> {
        for (&unitig, &offset) in unitigs.iter().zip(offsets) {
            let before = std::mem::replace(&mut self.latest, (unitig != ABSENT).then_some((unitig, offset)));
            self.windows += 1;
            if unitig == ABSENT {
                continue;
            }
            let offset_before = if unitig % 2 == 0 { offset.wrapping_sub(1) } else { offset + 1 };
            if before != Some((unitig, offset_before)) {
                self.enter(index, unitig, offset, before.is_none())?;
            }
            if let Some(walk) = self.walks.last_mut() {
                walk.windows.end = self.windows;
            }
        }
        Ok(())
    }

    /// Adds a unitig to the path of the latest walk, or of a new one.
    fn enter(&mut self, index: &Index, unitig: u64, offset: u64, is_new: bool) -> Result<()> {
        let overlap = index.k as u64 - 1;
        let kmers = index.graph.unitig_len(unitig / 2)? - overlap;
        let is_reversed = unitig % 2 == 1;
        if is_new {
            reserve(&mut self.walks, 1);
            self.walks.push(Walk {
                windows: self.windows - 1..self.windows,
                path: self.paths.len()..self.paths.len(),
                path_len: overlap,
                path_start: if is_reversed { kmers.saturating_sub(offset + 1) } else { offset },
            });
        }
        self.paths.append(if is_reversed { b"<" } else { b">" });
        self.paths.append(itoa::Buffer::new().format(unitig / 2).as_bytes());
        if let Some(walk) = self.walks.last_mut() {
            walk.path.end = self.paths.len();
            walk.path_len += kmers;
        }
        Ok(())
    }

    /// Prints the walks of a whole read, and is then ready for the next.
    fn finish(&mut self, name: &[u8], k: usize, lines: &mut Text) {
        let overlap = k as u64 - 1;
        for Walk { windows, path, path_len, path_start } in self.walks.drain(..) {
            let len = windows.end - windows.start + overlap;
            lines
                .field(name)
                .number(self.windows + overlap)
                .number(windows.start)
                .number(windows.start + len);
            lines.field(b"+").field(&self.paths.bytes()[path]);
            lines.number(path_len).number(path_start).number(path_start + len);
            lines.number(len).number(len).number(NO_QUALITY);
            lines.append(b"cg:Z:");
            lines.append(itoa::Buffer::new().format(len).as_bytes());
            lines.field(b"=").end_line();
        }
        self.paths.clear();
        self.windows = 0;
        self.latest = None;
    }
}

struct Walks<'a>(&'a Index);

#[derive(Default)]
struct Answers {
    oriented: Vec<u64>,
    unitigs: Vec<u64>,
    offsets: Vec<u64>,
    threader: Threader,
    lines: Text,
}

impl Query for Walks<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let Answers { oriented, unitigs, offsets, threader, lines } = answers;
        let count = batch.look_up(self.0, oriented)?.map(<[u64]>::len).sum();
        resize(unitigs, count);
        resize(offsets, count);
        self.0.graph.kmer_unitigs(oriented, unitigs, offsets)?;
        if batch.is_piece() {
            return Ok(());
        }
        let mut start = 0;
        for (name, sequence) in batch.names().zip(batch.sequences()) {
            let end = start + (sequence.len() + 1).saturating_sub(self.0.k);
            threader.follow(self.0, &unitigs[start..end], &offsets[start..end])?;
            threader.finish(name, self.0.k, lines);
            start = end;
        }
        Ok(())
    }
}

pub fn print(run: Run, source: ReadSource, output: &mut Output) -> Result<()> {
    // For a long read's pieces.
    let mut threader = Threader::default();
    run.stream(source, &Walks(run.index), |batch: &Batch, answers: &mut Answers, _: Option<&[u8]>| {
        if batch.is_piece() {
            threader.follow(run.index, &answers.unitigs, &answers.offsets)?;
            if !batch.goes_on {
                threader.finish(batch.piece_name(), run.index.k, &mut answers.lines);
            }
        }
        output.put_text(&mut answers.lines)
    })
}
