//! The public builder: its settings and its kinds of input.

use super::{
    Stage,
    active::{ActiveBuilder, Contents, HAS_COLOURS, TAKES_WEIGHTS},
    de_bruijn::{DeBruijn, Part},
    strings::{Naming, Strings},
};
use crate::{
    Encoding, Error, Graph, Input, Kind, Letters, ListedFile, LoadOptions, Result, SequenceReader, Warning,
    WarningKind,
    annotations::MAX_SAMPLE_RATE,
    error::{Warnings, fail},
    formats::reader::{GfaWarnings, RecordVisitor, TableReader},
    graph::check_k,
    kmers::Strands,
};
use std::{
    ffi::{CStr, CString},
    os::unix::ffi::OsStrExt,
    path::Path,
    sync::Mutex,
};

const TAKES_TABLES: &str = "takes tables";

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
    fn new(input: Contents, letters: Letters) -> Self {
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
        Ok(Self::new(Contents::DeBruijn(Box::new(DeBruijn::new(k as usize, strands))), Letters::Dna))
    }

    /// For the trie of the sequences, with the root as vertex 0.
    pub fn trie() -> Self {
        Self::new(Contents::Strings(Strings::new(Kind::Trie)), Letters::Bytes)
    }

    /// For one path per sequence: an FM-index.
    pub fn paths() -> Self {
        Self::new(Contents::Strings(Strings::new(Kind::Paths)), Letters::Bytes)
    }

    /// For one cycle per sequence, so that matches run across its origin.
    pub fn cycles() -> Self {
        Self::new(Contents::Strings(Strings::new(Kind::Cycles)), Letters::Bytes)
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
        Ok(Self::new(Contents::Strings(input), Letters::Dna))
    }

    fn active(&mut self) -> Result<&mut ActiveBuilder> {
        let active = self.state.as_mut().map_err(|reason| Error::InvalidArgument(reason.clone()))?;
        active.job.spool.check_process()?;
        active.job.caller = std::thread::current().id();
        Ok(active)
    }

    fn unstarted(&mut self, setting: &'static str) -> Result<&mut ActiveBuilder> {
        let active = self.active()?;
        if active.started {
            fail!(InvalidArgument, "{setting} must be set before a sequence is added");
        }
        Ok(active)
    }

    /// Uses up to `threads` threads, the caller's among them; 0, the default, is one per core.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        self.active().map(|active| active.job.threads = threads)
    }

    /// Makes a de Bruijn builder spill to disk so as to stay within `bytes`; 0, the default, is no
    /// limit. Set it before adding sequences.
    pub fn set_memory_limit(&mut self, bytes: u64) -> Result<()> {
        let active = self.unstarted("the memory limit")?;
        if bytes > 0 && !matches!(active.input, Contents::DeBruijn(_)) {
            fail!(Unsupported, "only a de Bruijn builder can keep to a memory limit");
        }
        active.job.spool.set_memory_limit(bytes)
    }

    /// Spills into `folder` instead of `$TMPDIR` or `/tmp`; an empty name is no choice. Set it before
    /// adding sequences.
    pub fn set_temp_dir(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        self.unstarted("the temporary folder")?
            .job
            .spool
            .set_folder(folder.as_ref())
            .map_err(Error::into_general)
    }

    /// Calls `callback(stage, done, total)` now and then, always on the thread that called the
    /// builder. `total` is 0 where it is unknown. Returning false cancels the build.
    pub fn set_progress(
        &mut self,
        callback: impl FnMut(Stage, u64, u64) -> bool + Send + 'static,
    ) -> Result<()> {
        self.active().map(|active| active.job.callback = Some(Mutex::new(Box::new(callback))))
    }

    /// Keeps only the k-mers that occur at least `count` times; the default is 1. Unless the
    /// graph has one strand, a k-mer and its reverse complement are counted together.
    pub fn set_min_count(&mut self, count: u32) -> Result<()> {
        let (input, _) = self.active()?.de_bruijn("has a minimum count")?;
        if count == 0 {
            fail!(InvalidArgument, "the minimum count must be at least 1");
        }
        input.settings.set_counts(count.into(), input.settings.max_count)
    }

    /// Keeps only the k-mers that occur at most `count` times, counted as for the minimum; 0, the default, is no
    /// limit.
    pub fn set_max_count(&mut self, count: u32) -> Result<()> {
        let (input, _) = self.active()?.de_bruijn("has a maximum count")?;
        input.settings.set_counts(input.settings.min_count, if count == 0 { u64::MAX } else { count.into() })
    }

    /// Makes a de Bruijn graph keep how often each k-mer occurred: see [`Graph::kmer_counts`].
    pub fn set_keep_counts(&mut self, keep: bool) -> Result<()> {
        self.active()?.de_bruijn("keeps counts").map(|(input, _)| input.settings.keeps_counts = keep)
    }

    /// Stores the position of every `rate`-th letter of paths or cycles, so that
    /// [`Graph::locate`] takes fewer than `rate` steps per occurrence. The default is 32; 0
    /// stores none, which a text refuses.
    pub fn set_sample_rate(&mut self, rate: u32) -> Result<()> {
        if rate > MAX_SAMPLE_RATE {
            fail!(InvalidArgument, "the sample rate is {rate}, but the limit is {MAX_SAMPLE_RATE}");
        }
        match &mut self.active()?.input {
            Contents::Strings(input) if input.naming.is_some() && rate == 0 => {
                fail!(InvalidArgument, "a text needs samples, so its sample rate cannot be 0")
            }
            Contents::Strings(input) if input.kind != Kind::Trie => input.sample_rate = rate,
            _ => fail!(InvalidArgument, "only a builder of paths or cycles has a sample rate"),
        }
        Ok(())
    }

    /// Says how letters are read, in building and in the graph's queries. A de Bruijn graph takes
    /// only nucleotides, and a trie anything but.
    pub fn set_letters(&mut self, letters: Letters) -> Result<()> {
        let active = self.unstarted("the letters")?;
        if let Some(naming) = active.naming() {
            if naming.has_both_strands && !letters.are_nucleotides() {
                fail!(InvalidArgument, "only DNA and RNA have two strands");
            }
            naming.has_chosen_letters = true;
        }
        match &active.input {
            Contents::DeBruijn(_) if !letters.are_nucleotides() => {
                fail!(InvalidArgument, "a de Bruijn graph's letters are DNA or RNA")
            }
            Contents::Strings(input) if input.kind == Kind::Trie && letters.are_nucleotides() => {
                fail!(InvalidArgument, "a trie cannot skip letters, so they cannot be DNA or RNA")
            }
            _ => active.job.letters = letters,
        }
        Ok(())
    }

    /// Makes [`add_file`](Self::add_file) take the sequences that a GFA file's P and W lines spell, instead of
    /// its segments. The file's segments and paths are then held in memory until it ends, whatever the limit.
    pub fn set_gfa_paths(&mut self, paths: bool) -> Result<()> {
        self.active().map(|active| active.takes_gfa_paths = paths)
    }

    /// Gives whatever is added to a de Bruijn builder from now on this colour, unless it brings its own. Colours are
    /// numbered from 0 as they are first named, up to 2^24 of them, and a name may come again. Once there are colours,
    /// all input must have some. See [`Graph::kmer_colours`].
    pub fn set_colour(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.active()?.de_bruijn(HAS_COLOURS)?.0.colouring.set_colour(name.as_ref())
    }

    /// Makes [`add_file`](Self::add_file) give each record the colour that the first word of its header names, and each
    /// GFA path that of its name.
    pub fn set_record_colours(&mut self, each: bool) -> Result<()> {
        let active = self.active()?;
        active.de_bruijn(HAS_COLOURS)?;
        active.colours_records = each;
        Ok(())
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
        Naming::check(name)?;
        let is_new = self.take_in(|active| active.name(name))?;
        self.warnings.note(WarningKind::RepeatedSequenceName, u64::from(!is_new), None, None);
        self.add(sequence)
    }

    /// Adds a sequence to a de Bruijn builder as if it had occurred `weight` times.
    pub fn add_weighted(&mut self, sequence: &[u8], weight: u32) -> Result<()> {
        self.active()?.de_bruijn(TAKES_WEIGHTS)?;
        self.take_coloured("a sequence", false, |active| active.add_weighted(sequence, weight))
            .map_err(Error::into_general)
    }

    /// The same for each line of a table: a sequence and perhaps a count, as KMC and Jellyfish dump k-mers. The
    /// file is opened as by [`add_file`](Self::add_file), and `docs/tables.md` lists what it may hold.
    pub fn add_table(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.active()?.de_bruijn(TAKES_TABLES)?;
        self.add_generally(Source::Table(Input::open(path)?))
    }

    /// Adds each record of a FASTA, FASTQ, BAM or GFA file, compressed or not; `-` is standard input. A file
    /// that cannot be opened leaves the builder as it was.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.active()?;
        self.add_generally(Source::Sequences(Input::open(path)?))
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

    /// Takes in a file, by a `feed` that gives its warnings.
    fn take_file(
        &mut self,
        what: &'static str,
        name: &Path,
        brings_colours: bool,
        feed: impl FnOnce(&mut ActiveBuilder) -> Result<Warnings>,
    ) -> Result<()> {
        let mut warnings = Warnings::default();
        self.take_coloured(what, brings_colours, |active| {
            warnings = feed(active)?;
            warnings.note(WarningKind::Uracil, std::mem::take(&mut active.uracils), Some(name), None);
            Ok(())
        })?;
        self.warnings.append(warnings.0);
        Ok(())
    }

    fn add_rows(&mut self, input: Input) -> Result<()> {
        let k = self.active()?.de_bruijn(TAKES_TABLES)?.0.settings.k;
        let name = input.name().to_owned();
        let reader = unless_unopened(TableReader::open(input, k))?;
        self.take_file("a table", &name, false, |active| {
            reader?.feed(&mut |sequence, count| active.add_weighted(sequence, count))
        })
    }

    fn add_words(&mut self, input: Input) -> Result<()> {
        let name = input.name().to_owned();
        self.take_file("a word list", &name, false, |active| {
            input.each_word(|word| active.extend(word).and_then(|()| active.end_sequence()))?;
            Ok(Warnings::default())
        })
    }

    fn add_sequences(&mut self, input: Input) -> Result<()> {
        let colours_records = self.active()?.colours_records;
        let name = input.name().to_owned();
        let reader = unless_unopened(SequenceReader::from_input(input))?;
        let mut gfa_warnings = std::mem::take(&mut self.gfa_warnings);
        let added = self.take_file("a file", &name, colours_records, |active| {
            let gfa = active.gfa_use();
            let mut warnings = reader?.feed(active, gfa, &mut gfa_warnings)?;
            for warning in warnings.0.iter_mut().filter(|warning| warning.kind == WarningKind::RepeatedName) {
                warning.kind = if colours_records { warning.kind } else { WarningKind::RepeatedSequenceName };
            }
            Ok(warnings)
        });
        self.gfa_warnings = gfa_warnings;
        added
    }

    /// Adds each file of a [list of colours](Input::read_colour_list) under the colour on its line, or else under its own
    /// name. A file may be a saved index, and one with colours keeps those. The last colour stays the current one. A list
    /// that is refused leaves the builder as it was, but after that any failure is final.
    pub fn add_colour_list(&mut self, list: Input) -> Result<()> {
        self.active()?.de_bruijn(HAS_COLOURS)?;
        let list = list.read_colour_list()?;
        self.warnings.append(list.warnings);
        let added = list.files.iter().try_for_each(|file| self.add_listed(file));
        added.inspect_err(|error| self.state = Err(format!("the builder has already failed: {error}")))
    }

    fn add_listed(&mut self, file: &ListedFile) -> Result<()> {
        let mut input = Input::open(&file.path)?;
        let colour = file.colour.clone().unwrap_or_else(|| input.name().as_os_str().as_bytes().to_vec());
        if !input.is_index()? {
            self.set_colour(colour)?;
            return self.add_sequences(input);
        }
        let graph = input.load(LoadOptions::default())?;
        if graph.colour_count() == 0 {
            self.set_colour(colour)?;
        }
        self.add_from(Source::Graph(&graph)).map(drop)
    }

    /// Sorts and counts one of `parts` parts of the k-mers so far, for [`add_tally`](Self::add_tally) in another
    /// builder, perhaps on another machine. The minimum and maximum counts apply. Only the first 64 parts hold any. The
    /// builder stays as it was. If it has been given tallies, it must have all those of this part.
    ///
    /// To share a build, give each of some builders some of the input. Add each one's tally of part `i` to one
    /// builder for that part, which has the minimum count. Add the tally of each of those to a last builder.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let (mut worker, mut last) = (Builder::canonical(5)?, Builder::canonical(5)?);
    /// worker.add(b"GATTACA")?;
    /// for part in 0..2 {
    ///     last.add_tally(&worker.tally(part, 2)?)?;
    /// }
    /// assert_eq!(last.finish(Encoding::Auto)?.kmer_count(), 3);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn tally(&mut self, part: u32, parts: u32) -> Result<Vec<u8>> {
        let (input, _) = self.active()?.de_bruijn("makes tallies")?;
        if part >= parts {
            fail!(OutOfRange, "there is no part {part} among {parts} parts");
        }
        let part = Part { number: part.into(), among: parts.into() };
        input.check_part(part)?;
        self.take_in(|active| {
            active.de_bruijn("makes tallies").and_then(|(input, job)| input.export(part, job))
        })
        .map_err(Error::into_general)
    }

    /// Adds a [`tally`](Self::tally) from a builder with the same k and letters, which has one strand only if
    /// this one does. One that is refused leaves the builder as it was. To be finished, a builder needs every
    /// part, all from the same input and with the same minimum count. Colours are as for
    /// [`add_graph`](Self::add_graph).
    pub fn add_tally(&mut self, tally: &[u8]) -> Result<()> {
        let (input, job) = self.active()?.de_bruijn("takes tallies")?;
        let tally = input.import(tally, job).map_err(Error::into_general)?;
        self.take_in(|active| {
            active.de_bruijn("takes tallies").and_then(|(input, job)| input.import_colours(&tally, job))
        })
        .map_err(Error::into_general)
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
        match input {
            Contents::DeBruijn(input) => input.finish(&mut job, encoding),
            Contents::Strings(input) => input.finish(&mut job, encoding),
        }
        .map_err(Error::into_general)
    }
}

/// A file that cannot be opened is refused at once. Any other failure comes with reading it.
fn unless_unopened<T>(opened: Result<T>) -> Result<Result<T>> {
    match opened {
        Err(error @ Error::Io { .. }) => Err(error),
        opened => Ok(opened),
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}
