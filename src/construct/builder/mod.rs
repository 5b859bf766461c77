//! The public builder: its kinds, and how it takes input in.

mod files;
mod settings;
mod tallies;

use super::{
    Stage,
    active::{ActiveBuilder, BuilderInput, TAKES_WEIGHTS},
    de_bruijn::DeBruijn,
    strings::{Naming, Strings},
};
use crate::{
    Encoding, Error, Graph, Input, Kind, Letters, Result, Warning, WarningKind,
    error::{Warnings, fail},
    formats::reader::{GfaWarnings, RecordVisitor},
    graph::check_k,
    kmers::Strands,
};
use std::ffi::{CStr, CString};

/// What [`Builder::add_from`] takes.
///
/// ```
/// use wheeler::{Builder, Encoding, Input, Source, Strands};
///
/// let mut builder = Builder::with_strands(5, Strands::Canonical)?;
/// builder.add_from(Source::Sequences(Input::new("reads", &b">read\nGATTACA\n"[..])))?;
/// builder.add_from(Source::Table(Input::new("table", &b"CCCCC\t12\n"[..])))?;
/// assert_eq!(builder.finish(Encoding::Auto)?.kmer_count(), 4);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// FASTA, FASTQ, BAM or GFA, as for [`Builder::add_file`].
    Sequences(Input),
    /// A table of k-mers, as for [`Builder::add_table`].
    Table(Input),
    /// A de Bruijn graph, as for [`Builder::add_graph`].
    Graph(&'a Graph),
    /// A word list: each line that is not blank is a sequence.
    Words(Input),
}

/// Turns sequences into a [`Graph`]. `docs/building.md` describes each kind.
///
/// Once adding has failed part-way, or the build is finished, the builder lets go of its data
/// and refuses all further work, so that it never yields a partial graph. One that has spilled to disk
/// belongs to its process: after a `fork`, it refuses the child.
///
/// ```
/// use wheeler::{Builder, Encoding, Letters};
///
/// let mut builder = Builder::paths();
/// builder.set_letters(Letters::Dna)?;
/// builder.add(b"GATTACAnngatt")?;
/// let graph = builder.finish(Encoding::Auto)?;
/// assert_eq!(graph.find(b"GATT").len(), 2);
/// # Ok::<(), wheeler::Error>(())
/// ```
pub struct Builder {
    /// Or why there is no more to do.
    state: std::result::Result<ActiveBuilder, String>,
    skipped_letters: u64,
    gfa_warnings: GfaWarnings,
    warnings: Warnings,
    /// The latest that C has been given.
    shown_warning: Option<CString>,
}

impl Builder {
    fn new(input: BuilderInput, letters: Letters) -> Self {
        Self {
            state: Ok(ActiveBuilder::new(input, letters)),
            skipped_letters: 0,
            gfa_warnings: GfaWarnings::default(),
            warnings: Warnings::default(),
            shown_warning: None,
        }
    }

    /// For the de Bruijn graph whose edges are the k-mers, with `k` from 2 to 255. `both_strands`
    /// adds every sequence's reverse complement.
    pub fn de_bruijn(k: u32, both_strands: bool) -> Result<Self> {
        Self::with_strands(k, if both_strands { Strands::Both } else { Strands::One })
    }

    /// For a de Bruijn graph in which a k-mer and its reverse complement are one k-mer with one id. It is
    /// about the size of one strand's graph. Its ids belong to it and its file: a later release may
    /// choose other strands to store.
    pub fn canonical(k: u32) -> Result<Self> {
        Self::with_strands(k, Strands::Canonical)
    }

    /// For a de Bruijn graph with any choice of strands.
    pub fn with_strands(k: u32, strands: Strands) -> Result<Self> {
        check_k(k)?;
        Ok(Self::new(BuilderInput::DeBruijn(Box::new(DeBruijn::new(k as usize, strands))), Letters::Dna))
    }

    /// For the trie of the sequences, with the root as vertex 0.
    pub fn trie() -> Self {
        Self::new(BuilderInput::Strings(Strings::new(Kind::Trie)), Letters::Bytes)
    }

    /// For one path per sequence: an FM-index.
    pub fn paths() -> Self {
        Self::new(BuilderInput::Strings(Strings::new(Kind::Paths)), Letters::Bytes)
    }

    /// For one cycle per sequence, so that matches run across its origin.
    pub fn cycles() -> Self {
        Self::new(BuilderInput::Strings(Strings::new(Kind::Cycles)), Letters::Bytes)
    }

    /// For a text: paths whose sequences have names, and can be extracted. `strands` is [`Strands::Both`] or
    /// [`Strands::One`].
    ///
    /// Unless [`set_letters`](Self::set_letters) is called, the letters are DNA if nine in ten are IUPAC codes. If not, they are
    /// taken for proteins: [`Letters::FoldCase`], on one strand.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, Strands};
    ///
    /// let mut builder = Builder::text(Strands::Both)?;
    /// builder.add_named("chr1", b"GATTnnACA")?;
    /// builder.add(b"TGT")?;
    /// let text = builder.finish(Encoding::Auto)?;
    /// assert_eq!((text.sequence_name(0)?, text.sequence_len(0)?), (&b"chr1"[..], 9));
    /// assert_eq!(text.sequence_name(1)?, b"1");
    /// assert_eq!(text.find(b"ACA").len(), 2);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn text(strands: Strands) -> Result<Self> {
        Self::of_text(Kind::Paths, strands)
    }

    /// The same for circular sequences.
    pub fn circular_text(strands: Strands) -> Result<Self> {
        Self::of_text(Kind::Cycles, strands)
    }

    fn of_text(kind: Kind, strands: Strands) -> Result<Self> {
        if strands == Strands::Canonical {
            fail!(InvalidArgument, "a text has one strand or both; only a de Bruijn graph is canonical");
        }
        let mut input = Strings::new(kind);
        input.naming = Some(Naming::new(strands == Strands::Both));
        Ok(Self::new(BuilderInput::Strings(input), Letters::Dna))
    }

    fn active(&mut self) -> Result<&mut ActiveBuilder> {
        let active = self.state.as_mut().map_err(|reason| Error::InvalidArgument(reason.clone()))?;
        active.job.spool.check_process()?;
        active.job.caller = std::thread::current().id();
        Ok(active)
    }

    /// Refuses an input, `what`, that would leave only some k-mers with colours. Else [takes it in](Self::take_in).
    fn take_coloured(
        &mut self,
        what: &'static str,
        brings_colours: bool,
        add: impl FnOnce(&mut ActiveBuilder) -> Result<()>,
    ) -> Result<()> {
        if let Some(colouring) = self.active()?.colouring() {
            colouring.check_input(what, brings_colours)?;
        }
        self.take_in(|active| active.with_colours(brings_colours, add))
    }

    fn take_in<T>(&mut self, read: impl FnOnce(&mut ActiveBuilder) -> Result<T>) -> Result<T> {
        self.active()?.started = true;
        // Held here, so that even a panic leaves no builder with half a sequence in it.
        let state = std::mem::replace(&mut self.state, Err("the builder has already failed".into()));
        let mut active = state.map_err(Error::InvalidArgument)?;
        let result = read(&mut active);
        self.skipped_letters = active.skipped_letters();
        self.warnings.note(WarningKind::Uracil, std::mem::take(&mut active.uracils), None, None);
        self.state = result
            .as_ref()
            .map(|_| active)
            .map_err(|error| format!("the builder has already failed: {error}"));
        result
    }

    /// Adds one sequence.
    pub fn add(&mut self, sequence: &[u8]) -> Result<()> {
        self.take_coloured("a sequence", false, |active| {
            active.extend(sequence).and_then(|()| active.end_sequence())
        })
        .map_err(Error::into_general)
    }

    /// Adds a sequence to a text, with its name. One from [`add`](Self::add) is named by its number, and one from a file by the
    /// first word of its header.
    pub fn add_named(&mut self, name: impl AsRef<[u8]>, sequence: &[u8]) -> Result<()> {
        let name = name.as_ref();
        if self.active()?.naming().is_none() {
            fail!(InvalidArgument, "only a builder of a text takes names");
        }
        // A name that is refused only as it is taken in would spend the builder.
        Naming::check(name)?;
        if let Some(repeated) = self.take_in(|active| active.name(name))? {
            self.warnings.note(repeated, 1, None, None);
        }
        self.add(sequence)
    }

    /// Adds a sequence to a de Bruijn builder as if it had occurred `weight` times.
    pub fn add_weighted(&mut self, sequence: &[u8], weight: u32) -> Result<()> {
        self.active()?.de_bruijn(TAKES_WEIGHTS)?;
        self.take_coloured("a sequence", false, |active| active.add_weighted(sequence, weight))
            .map_err(Error::into_general)
    }

    /// Adds each k-mer of a de Bruijn graph with the same k, as often as that has counted it, or once if it
    /// has no counts. A graph with colours brings those, matched by name, instead of the current one. A builder of one
    /// strand takes only graphs of one strand. A graph that is refused leaves the builder as it was.
    pub fn add_graph(&mut self, graph: &Graph) -> Result<()> {
        self.add_generally(Source::Graph(graph))
    }

    fn add_generally(&mut self, source: Source) -> Result<()> {
        self.add_from(source).map(drop).map_err(Error::into_general)
    }

    /// Adds sequences or a table from any stream, or a graph. Gives the number of letters that it has read.
    pub fn add_from(&mut self, source: Source) -> Result<u64> {
        let letters_before = self.active()?.letter_count();
        match source {
            Source::Sequences(input) => self.add_sequences(input)?,
            Source::Table(input) => self.add_rows(input)?,
            Source::Words(input) => self.add_words(input)?,
            Source::Graph(graph) => {
                self.active()?.de_bruijn("takes graphs")?.0.check_graph(graph)?;
                self.take_coloured("a graph", graph.colour_count() > 0, |active| active.add_graph(graph))?;
            }
        }
        Ok(self.active()?.letter_count() - letters_before)
    }

    /// The doubts about the input since the last such call, one for each kind. [`Warning`] has an example. The counts
    /// that the calls below give are not among them.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings.0)
    }

    pub(crate) fn next_warning_for_c(&mut self) -> Option<&CStr> {
        let first = (!self.warnings.0.is_empty()).then(|| self.warnings.0.remove(0));
        self.shown_warning = first.and_then(|warning| CString::new(warning.to_string()).ok());
        self.shown_warning.as_deref()
    }

    /// How many letters so far were no nucleotide (N, for one) and are left out of the graph.
    pub fn skipped_letters(&self) -> u64 {
        self.skipped_letters
    }

    /// How many GFA segments so far had `*` for their sequence.
    pub fn empty_segments(&self) -> u64 {
        self.gfa_warnings.empty_segments
    }

    /// How many GFA links so far did not overlap by exactly k - 1 letters, so that k-mers across them are lost
    /// or counted twice. Only a de Bruijn builder that takes segments counts them.
    pub fn misfit_links(&self) -> u64 {
        self.gfa_warnings.misfit_links
    }

    /// The overlap of the first of those, such as `0M`, or `*` if the file does not give it.
    pub fn misfit_overlap(&self) -> Option<&str> {
        self.misfit_overlap_for_c()?.to_str().ok()
    }

    pub(crate) fn misfit_overlap_for_c(&self) -> Option<&CStr> {
        self.gfa_warnings.misfit_overlap.as_deref()
    }

    /// Builds the graph, with its degrees in `encoding`. Whether or not it succeeds, the
    /// builder is spent.
    pub fn finish(&mut self, encoding: Encoding) -> Result<Graph> {
        self.active()?;
        let state = std::mem::replace(&mut self.state, Err("the builder has already been finished".into()));
        let ActiveBuilder { input, mut job, .. } = state.map_err(Error::InvalidArgument)?;
        job.report(Stage::Sorting, 0, 0)?;
        let built = match input {
            BuilderInput::DeBruijn(input) => input.finish(&mut job, encoding),
            BuilderInput::Strings(input) => input.finish(&mut job, encoding),
        };
        // A text's letters are counted as DNA until it turns out to hold proteins.
        if !job.letters.are_nucleotides() {
            self.skipped_letters = 0;
            self.warnings.0.retain(|warning| warning.kind != WarningKind::Uracil);
        }
        built.map_err(Error::into_general)
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}
