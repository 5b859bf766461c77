//! Colours for a de Bruijn graph.
//!
//! The graph is built as any other is. Meanwhile the input is kept a second time, as [`text`] with its set ids, and at
//! the end it is used to [`annotate`] the graph.

mod annotate;
mod candidates;
mod classes;
mod exchange;
mod interner;
mod marking;
mod table;
mod text;
mod tour;

pub(super) use {exchange::Received, table::ColourTable};

use super::{
    job::{Job, LettersRead},
    spool::{Blob, BlobWriter},
};
use crate::{
    Error, Graph, NO_SET, Result, UnitigOptions,
    error::fail,
    graph::nucleotide_number,
    kmers::Paths,
    store::memory::{self, Grow},
};
use text::Fragment;

/// The most k-mers in a fragment from a graph.
const MAX_FRAGMENT_LEN: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Colouring {
    table: ColourTable,
    /// The colour of the sequences that are added.
    pub current: Option<u32>,
    /// Whether some input has come without a colour. Then there can be none.
    has_plain_input: bool,
    /// Whether the graph may come to lack some k-mers of the fragments.
    pub may_lack: bool,
    fragments: BlobWriter,
    /// Those from tallies, each with the partition that it came with.
    imported: Vec<(usize, Blob)>,
}

impl Colouring {
    pub fn colour_count(&self) -> usize {
        self.table.names.len() as usize
    }

    pub fn has_colours(&self) -> bool {
        self.colour_count() > 0
    }

    /// Refuses an input, `what`, that would leave some k-mers with colours and some without.
    pub fn check_input(&self, what: &'static str, brings_colours: bool) -> Result<()> {
        let is_mixed = match brings_colours {
            true => self.has_plain_input,
            false => self.has_colours() && self.current.is_none(),
        };
        if is_mixed {
            return Err(Error::MixedColours { input: what, has_colours: brings_colours });
        }
        Ok(())
    }

    /// Notes that an input is being added that brings no colours.
    pub fn note_plain_input(&mut self) {
        self.has_plain_input |= self.current.is_none();
    }

    pub fn set_colour(&mut self, name: &[u8]) -> Result<()> {
        if self.has_plain_input {
            fail!(
                InvalidArgument,
                "the builder has input without a colour; the first colour must be set before any"
            );
        }
        self.current = Some(self.table.colour(name)?);
        Ok(())
    }

    /// Keeps a run of at least k numbers from 0 to 3, if there is a current colour.
    #[inline]
    pub fn add_run(&mut self, run: &[u8], job: &Job) -> Result<()> {
        let Some(colour) = self.current else { return Ok(()) };
        Fragment::pack(colour, run, self.fragments.record(&job.spool)?)
    }

    /// Refuses a graph whose colours' names [`add_graph`](Self::add_graph) cannot take.
    pub fn check_graph(&self, graph: &Graph) -> Result<()> {
        self.table.check_names((0..graph.colour_count()).map(|colour| graph.colour_name(colour)))
    }

    /// Takes in the colours of a graph, if it has any, by their names. It counts the letters of paths that cover it.
    ///
    /// This is a walk of its own, after the one for the k-mers. That one must not end paths where colours change, since each
    /// path costs k - 1 letters. And it hands paths to one thread, where this one finds their colours on all.
    pub fn add_graph(&mut self, graph: &Graph, letters: &LettersRead, job: &Job) -> Result<()> {
        if graph.colour_count() == 0 {
            return Ok(());
        }
        self.add_sets(graph, &|colour| graph.colour_name(colour).map(Some), &|_| true, letters, job)
    }

    /// The same for the k-mers of some sets. Each colour comes under the name that `name_of` gives it, or not at all.
    pub fn add_sets<'a>(
        &mut self,
        graph: &Graph,
        name_of: &dyn Fn(u32) -> Result<Option<&'a [u8]>>,
        is_kept: &dyn Fn(u32) -> bool,
        letters: &LettersRead,
        job: &Job,
    ) -> Result<()> {
        let mut own_colours = memory::with_capacity(graph.colour_count() as usize)?;
        for colour in 0..graph.colour_count() {
            own_colours.push(name_of(colour)?.map(|name| self.table.colour(name)).transpose()?);
        }
        let k = graph.kmer_len()?;
        let mut set_ids = memory::filled(NO_SET, graph.colour_set_count().max(1) as usize)?;
        let mut paths =
            job.paths_of(graph, UnitigOptions::default().paths(Paths::Any).colours(true), job.threads())?;
        let mut numbers = memory::with_capacity(MAX_FRAGMENT_LEN + k)?;
        let mut colours = Vec::new();
        while let Some(path) = paths.next_unitig()? {
            letters.add(path.sequence.len(), job)?;
            let set = path.colour_set.unwrap_or(0);
            if !is_kept(set) {
                continue;
            }
            let set_id = &mut set_ids[set as usize];
            if *set_id == NO_SET {
                colours.clear();
                graph.each_colour(set, |colour| {
                    own_colours[colour as usize].map_or(Ok(()), |own| colours.try_push(own))
                })?;
                *set_id = self.table.set_id(&mut colours)?;
            }
            for start in (0..=path.sequence.len() - k).step_by(MAX_FRAGMENT_LEN) {
                let piece = &path.sequence[start..path.sequence.len().min(start + MAX_FRAGMENT_LEN + k - 1)];
                numbers.clear();
                numbers.extend(piece.iter().copied().map(nucleotide_number));
                Fragment::pack(*set_id, &numbers, self.fragments.record(&job.spool)?)?;
            }
        }
        Ok(())
    }

    /// The graph of all the input, with its colours if there are any.
    pub fn finish(self, graph: Graph, job: &Job) -> Result<Graph> {
        if !self.has_colours() {
            return Ok(graph);
        }
        let mut fragments = self.fragments.finish(&job.spool)?;
        self.imported.into_iter().try_for_each(|(_, blob)| fragments.try_push(blob))?;
        annotate::annotate(&graph, &self.table, fragments, self.may_lack, job)
    }
}
