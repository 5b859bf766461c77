//! Giving a builder one input: sequences, a table or an index, from a file or a pipe.

use super::{BuildOptions, Colouring, Inputs};
use crate::{
    failure::{Failure, Result, fail},
    files::{Index, is_standard_stream},
    guards,
    messages::{self, warning},
};
use std::{
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};
use wheeler::{Annotations, Builder, Graph, Input, Source, Strands};

/// A builder, and what its inputs are checked against.
pub struct Intake<'a> {
    pub builder: Builder,
    options: &'a BuildOptions,
    strands: Strands,
    colouring: Colouring,
    has_chosen_annotations: bool,
    /// How many names of colours the files and indexes have brought, whether new or not.
    pub colour_names: u64,
    /// The first GFA file with a link that does not overlap by k - 1 letters.
    misfit_input: Option<PathBuf>,
}

impl<'a> Intake<'a> {
    pub fn new(builder: Builder, options: &'a BuildOptions, strands: Strands, inputs: &Inputs) -> Self {
        let has_chosen_annotations = inputs.annotations.is_some();
        Self {
            builder,
            options,
            strands,
            colouring: inputs.colouring,
            has_chosen_annotations,
            colour_names: 0,
            misfit_input: None,
        }
    }

    /// Without a `colour`, the file's name is that.
    pub fn add(&mut self, path: &Path, colour: Option<&[u8]>) -> Result<()> {
        let mut input = Input::open(path).map_err(Failure::of_opening)?;
        let name = input.name().to_owned();
        let colour = colour.unwrap_or(name.as_os_str().as_bytes());
        if input.is_index().map_err(Failure::of_opening)? {
            let index = Index::read(input, &name)?;
            index.require_kmers()?;
            return self.add_index(&index.graph, &name, colour);
        }
        if self.options.takes_tables && !is_standard_stream(path) && path.is_file() {
            self.warn_of_other_k(path);
        }
        if self.colouring == Colouring::Files {
            self.set_colour(colour)?;
        }
        let empty_before = self.builder.empty_segments();
        let source = if self.options.takes_tables { Source::Table(input) } else { Source::Sequences(input) };
        if self.builder.add_from(source).map_err(Failure::of_adding)? == 0 {
            messages::warn_of_empty(&name);
        }
        let empty = self.builder.empty_segments() - empty_before;
        if empty > 0 {
            warning!(
                "{} has '*' for the sequence of {empty} of its GFA segments, whose k-mers are lost",
                name.display()
            );
        }
        if self.builder.misfit_links() > 0 {
            self.misfit_input.get_or_insert(name);
        }
        Ok(())
    }

    fn set_colour(&mut self, colour: &[u8]) -> Result<()> {
        self.colour_names += 1;
        Ok(self.builder.set_colour(colour)?)
    }

    fn add_index(&mut self, graph: &Graph, path: &Path, colour: &[u8]) -> Result<()> {
        let name = path.display();
        let k = graph.k().unwrap_or_default();
        let has_colours = graph.colour_count() > 0;
        if k as u64 != self.options.k {
            fail!("{name} has k = {k}, but this build has k = {}; use -k {k}", self.options.k);
        }
        if self.strands == Strands::One && graph.strands() != Some(Strands::One) {
            fail!(
                "{name} does not say which strand occurred, as a build with --one-strand needs; give its sequences"
            );
        }
        if graph.has_counts() && !self.options.keeps_counts {
            warning!("{name} has counts, which are dropped unless you use -a (--counts)");
        }
        if graph.annotations() != Annotations::NONE && !self.has_chosen_annotations {
            warning!("{name} has annotations, which are dropped unless you use --annotate");
        }
        if graph.kmer_count() == 0 {
            warning!("{name} is empty: it has no k-mers");
        }
        if self.colouring != Colouring::None && !has_colours {
            self.set_colour(colour)?;
        } else if colour != path.as_os_str().as_bytes() {
            warning!("{name} keeps its own colours, so none is named {}", String::from_utf8_lossy(colour));
        }
        if self.options.min_count > 1 && has_colours && !graph.has_counts() {
            warning!(
                "{name} has no counts, so each of its k-mers counts once, and is dropped unless other input has it too"
            );
        }
        self.colour_names += u64::from(graph.colour_count());
        self.builder.add_from(Source::Graph(graph)).map(drop).map_err(Failure::of_adding)
    }

    /// A table of longer k-mers is valid, but more likely -k was forgotten. Its first line may be one of names.
    fn warn_of_other_k(&self, path: &Path) {
        let kmer_len = |line: &[u8]| {
            let len = line.iter().position(|byte| !b"ACGTacgt".contains(byte))?;
            b" \t,;".contains(&line[len]).then_some(len as u64)
        };
        let start = guards::read_start(path, 1023);
        let mut lens = start.split(|&byte| byte == b'\n').skip(1).map(kmer_len);
        let k = self.options.k;
        if let Some(len) = lens.next().flatten()
            && lens.next().flatten() == Some(len)
            && (k + 1..=255).contains(&len)
        {
            warning!("{} looks like a table of {len}-mers, but k is {k}; use -k {len}", path.display());
        }
    }

    /// Once for all inputs, since the builder tells only the first overlap.
    pub fn warn_of_misfits(&self) {
        let (Some(input), Some(overlap)) = (&self.misfit_input, self.builder.misfit_overlap()) else {
            return;
        };
        warning!(
            "k = {} needs overlaps of {}M, but {} of the GFA links differ, the first with {overlap} in {}; k-mers across \
             them are lost or counted twice; use a k that is one more than the overlap, or --paths for the P and W lines",
            self.options.k,
            self.options.k - 1,
            self.builder.misfit_links(),
            input.display()
        );
    }
}
