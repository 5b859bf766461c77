//! How a builder reads files: sequences, tables, words, and lists of those.

use super::{Builder, Source};
use crate::{
    Error, Input, ListedFile, LoadOptions, Result, SequenceReader, WarningKind,
    construct::active::{ActiveBuilder, HAS_COLOURS},
    error::Warnings,
    formats::reader::{RecordVisitor, TableReader},
};
use std::{os::unix::ffi::OsStrExt, path::Path};

const TAKES_TABLES: &str = "takes tables";

impl Builder {
    /// [`add_weighted`](Self::add_weighted) for each line of a table: a sequence and perhaps a count, as KMC and Jellyfish dump k-mers. The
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

    pub(super) fn add_rows(&mut self, input: Input) -> Result<()> {
        let k = self.active()?.de_bruijn(TAKES_TABLES)?.0.settings.k;
        let name = input.name().to_owned();
        let reader = unless_unopened(TableReader::open(input, k))?;
        self.take_file("a table", &name, false, |active| {
            reader?.feed(&mut |sequence, count| active.add_weighted(sequence, count))
        })
    }

    pub(super) fn add_words(&mut self, input: Input) -> Result<()> {
        let name = input.name().to_owned();
        self.take_file("a word list", &name, false, |active| {
            input.each_word(|word| active.extend(word).and_then(|()| active.end_sequence()))?;
            Ok(Warnings::default())
        })
    }

    pub(super) fn add_sequences(&mut self, input: Input) -> Result<()> {
        let colours_records = self.active()?.colours_records;
        let name = input.name().to_owned();
        let reader = unless_unopened(SequenceReader::from_input(input))?;
        let mut gfa_warnings = std::mem::take(&mut self.gfa_warnings);
        let added = self.take_file("a file", &name, colours_records, |active| {
            let gfa = active.gfa_use();
            reader?.feed(active, gfa, &mut gfa_warnings)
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
}

/// A file that cannot be opened is refused at once. Any other failure comes with reading it.
fn unless_unopened<T>(opened: Result<T>) -> Result<Result<T>> {
    match opened {
        Err(error @ Error::Io { .. }) => Err(error),
        opened => Ok(opened),
    }
}
