//! The state of a builder between calls, and how input reaches its kind of graph.

use super::{
    colours::Colouring,
    de_bruijn::{DeBruijn, PathUse},
    job::{Job, LettersRead, REPORT_EVERY},
    strings::{Naming, Strings},
};
use crate::{
    Graph, Letters, Result, Unitig, WarningKind,
    error::fail,
    formats::reader::{GfaUse, RecordVisitor},
};

pub(super) const TAKES_WEIGHTS: &str = "takes sequences with weights";
pub(super) const HAS_COLOURS: &str = "has colours";

pub(super) enum BuilderInput {
    DeBruijn(Box<DeBruijn>),
    Strings(Strings),
}

/// A builder that can still take input.
pub(super) struct ActiveBuilder {
    pub input: BuilderInput,
    pub job: Job,
    pub started: bool,
    pub takes_gfa_paths: bool,
    pub colours_records: bool,
    /// The letters U that have been skipped, and that no warning has counted yet.
    pub uracils: u64,
    letters_read: LettersRead,
}

impl RecordVisitor for ActiveBuilder {
    fn wants_names(&self) -> bool {
        self.colours_records || matches!(&self.input, BuilderInput::Strings(input) if input.naming.is_some())
    }

    fn name(&mut self, name: &[u8]) -> Result<Option<WarningKind>> {
        if let Some(naming) = self.naming() {
            let is_new = naming.push(name)?;
            return Ok((!is_new).then_some(WarningKind::RepeatedSequenceName));
        }
        let colouring = &mut self.de_bruijn(HAS_COLOURS)?.0.colouring;
        let before = colouring.colour_count();
        colouring.set_colour(name)?;
        Ok((colouring.colour_count() == before).then_some(WarningKind::RepeatedName))
    }

    fn extend(&mut self, letters: &[u8]) -> Result<()> {
        self.extend_weighted(letters, 1)
    }

    fn end_sequence(&mut self) -> Result<()> {
        match &mut self.input {
            BuilderInput::DeBruijn(input) => input.end_run(1, &self.job),
            BuilderInput::Strings(input) => input.end_sequence(),
        }
    }

    fn count_held(&mut self, letters: usize) -> Result<()> {
        self.letters_read.add_alone(letters, &self.job)
    }
}

impl ActiveBuilder {
    pub fn new(input: BuilderInput, letters: Letters) -> Self {
        Self {
            input,
            job: Job::new(letters),
            started: false,
            takes_gfa_paths: false,
            colours_records: false,
            uracils: 0,
            letters_read: LettersRead::default(),
        }
    }

    pub fn colouring(&mut self) -> Option<&mut Colouring> {
        if let BuilderInput::DeBruijn(input) = &mut self.input { Some(&mut input.colouring) } else { None }
    }

    pub fn naming(&mut self) -> Option<&mut Naming> {
        if let BuilderInput::Strings(input) = &mut self.input { input.naming.as_mut() } else { None }
    }

    /// Runs `add` for an input. If that `brings_colours`, the current colour is set aside meanwhile.
    pub fn with_colours(
        &mut self,
        brings_colours: bool,
        add: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some(colouring) = self.colouring() else { return add(self) };
        if !brings_colours {
            colouring.note_plain_input();
            return add(self);
        }
        let current = colouring.current.take();
        add(self)?;
        self.de_bruijn(HAS_COLOURS)?.0.colouring.current = current;
        Ok(())
    }

    pub fn add_graph(&mut self, graph: &Graph) -> Result<()> {
        let letters_read = std::mem::take(&mut self.letters_read);
        let (input, job) = self.de_bruijn("takes graphs")?;
        let mut count = |path: &Unitig, _: &mut [u32]| letters_read.add(path.sequence.len(), job);
        input.add_graph(graph, PathUse::OnlyLooks, &job.threads().into(), job, &mut count)?;
        input.colouring.add_graph(graph, &letters_read, job)?;
        self.letters_read = letters_read;
        Ok(())
    }

    pub fn de_bruijn(&mut self, what: &'static str) -> Result<(&mut DeBruijn, &Job)> {
        let BuilderInput::DeBruijn(input) = &mut self.input else {
            fail!(InvalidArgument, "only a de Bruijn builder {what}")
        };
        Ok((input, &self.job))
    }

    fn extend_weighted(&mut self, letters: &[u8], weight: u32) -> Result<()> {
        letters.chunks(REPORT_EVERY).try_for_each(|piece| {
            let skipped_before = self.skipped_letters();
            match &mut self.input {
                BuilderInput::DeBruijn(input) => input.extend(piece, weight, &self.job)?,
                BuilderInput::Strings(input) => input.extend(piece, &self.job)?,
            }
            if self.job.letters == Letters::Dna && self.skipped_letters() > skipped_before {
                self.uracils += memchr::memchr2_iter(b'U', b'u', piece).count() as u64;
            }
            self.letters_read.add_alone(piece.len(), &self.job)
        })
    }

    pub fn add_weighted(&mut self, sequence: &[u8], weight: u32) -> Result<()> {
        if weight == 0 {
            return self.count_held(sequence.len());
        }
        let (input, job) = self.de_bruijn(TAKES_WEIGHTS)?;
        if input.add_lone(sequence, weight, job)? {
            return self.count_held(sequence.len());
        }
        self.extend_weighted(sequence, weight)?;
        let (input, job) = self.de_bruijn(TAKES_WEIGHTS)?;
        input.end_run(weight, job)
    }

    pub fn gfa_use(&self) -> GfaUse {
        match &self.input {
            _ if self.takes_gfa_paths => GfaUse::Paths,
            BuilderInput::DeBruijn(input) => GfaUse::Segments { overlap: Some(input.settings.k as u64 - 1) },
            BuilderInput::Strings(_) => GfaUse::Segments { overlap: None },
        }
    }

    pub fn letter_count(&self) -> u64 {
        self.letters_read.total()
    }

    pub fn skipped_letters(&self) -> u64 {
        match &self.input {
            BuilderInput::DeBruijn(input) => input.skipped_letters,
            BuilderInput::Strings(input) => input.skipped_letters,
        }
    }
}
