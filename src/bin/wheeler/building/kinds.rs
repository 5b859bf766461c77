//! Building the kinds of index that are no de Bruijn graphs: texts, tries and general graphs.

use super::BuildOptions;
use crate::{
    failure::{Failure, Result, fail, refuse},
    files::Files,
    messages::{self, warning},
    options::number,
};
use clap::Args;
use std::path::PathBuf;
use wheeler::{Builder, DEFAULT_BUDGET, Error, Graph, Input, Letters, Source, Strands, WarningKind};

#[derive(Clone, Copy, PartialEq)]
enum IndexKind {
    DeBruijn,
    Text,
    Circular,
    Trie,
    Graph,
}

#[derive(Args)]
pub struct KindOptions {
    /// What to build: de-bruijn, text, circular, trie or graph.
    ///
    /// A text holds whole sequences, for `locate`, `mems` and `extract`. It has both strands unless `-s` is given. In a
    /// circular text, matches run across each sequence's origin. A trie is built from lists with a word on each line. A graph
    /// is read from one file: DOT with a label on each edge, or lines with an origin, a target and a label. If it is no
    /// Wheeler graph, the error says why.
    #[arg(long, value_name = "KIND", default_value = "de-bruijn", value_parser = kind)]
    kind: IndexKind,
    /// The letters of a text or a trie: dna, rna, protein or bytes.
    ///
    /// Only bytes tells capitals from small letters, and is the default for a trie. A text is taken for DNA if nine in ten
    /// letters are IUPAC codes, and else for proteins. Proteins and bytes have one strand.
    #[arg(long, value_name = "NAME", value_parser = alphabet)]
    alphabet: Option<Letters>,
    /// Store the place of every N-th letter of a text; the default is 32.
    ///
    /// Half of that locates twice as fast, for about 2 more bits per letter.
    #[arg(long, value_name = "N", value_parser = number::<1, 65536>("the sample rate"))]
    sample_rate: Option<u64>,
    /// Give up on ordering a graph after N steps; the default is 256M.
    #[arg(long, value_name = "N", value_parser = number::<1, { u64::MAX }>("the number of steps"))]
    search_steps: Option<u64>,
}

fn kind(name: &str) -> std::result::Result<IndexKind, String> {
    match name {
        "de-bruijn" => Ok(IndexKind::DeBruijn),
        "text" => Ok(IndexKind::Text),
        "circular" => Ok(IndexKind::Circular),
        "trie" => Ok(IndexKind::Trie),
        "graph" => Ok(IndexKind::Graph),
        _ => Err(format!(
            "'{name}' is no kind of index; choose from de-bruijn, text, circular, trie and graph"
        )),
    }
}

fn alphabet(name: &str) -> std::result::Result<Letters, String> {
    match name {
        "dna" => Ok(Letters::Dna),
        "rna" => Ok(Letters::Rna),
        "protein" => Ok(Letters::FoldCase),
        "bytes" => Ok(Letters::Bytes),
        _ => Err(format!("'{name}' is no alphabet; choose from dna, rna, protein and bytes")),
    }
}

impl KindOptions {
    pub fn is_de_bruijn(&self) -> bool {
        self.kind == IndexKind::DeBruijn
    }

    /// Refuses the options that are for another kind. Only a de Bruijn graph may have `kmer_option`.
    pub fn check(
        &self,
        options: &BuildOptions,
        strands: Option<Strands>,
        kmer_option: Option<&str>,
    ) -> Result<()> {
        if let Some(option) = kmer_option.or(options.kmer_option()).filter(|_| !self.is_de_bruijn()) {
            refuse!("{option} is for de Bruijn graphs, and does not go with this --kind");
        }
        let is_text = matches!(self.kind, IndexKind::Text | IndexKind::Circular);
        let has_reads = is_text || self.is_de_bruijn();
        let misfits = [
            (
                self.alphabet.is_some() && !is_text && self.kind != IndexKind::Trie,
                "--alphabet is for --kind text, circular or trie",
            ),
            (self.sample_rate.is_some() && !is_text, "--sample-rate is for --kind text or circular"),
            (
                self.search_steps.is_some() && self.kind != IndexKind::Graph,
                "--search-steps is for --kind graph",
            ),
            (strands.is_some() && !has_reads, "a trie or a graph has no strands"),
            (
                (options.is_rna || options.takes_paths) && !has_reads,
                "--rna and --paths are for de Bruijn graphs and texts",
            ),
            (
                options.is_rna && self.alphabet.is_some_and(|letters| letters != Letters::Rna),
                "choose one of --rna and --alphabet",
            ),
            (
                self.kind == IndexKind::Trie && self.alphabet.is_some_and(has_strands),
                "the alphabet of a trie is bytes or protein",
            ),
            (
                strands == Some(Strands::Both) && self.alphabet.is_some_and(|letters| !has_strands(letters)),
                "only DNA and RNA have two strands",
            ),
        ];
        misfits
            .into_iter()
            .find(|(is_given, _)| *is_given)
            .map_or(Ok(()), |(_, message)| Err(Failure::usage(message)))
    }

    pub fn build(&self, options: &BuildOptions, strands: Option<Strands>, files: &Files) -> Result<Graph> {
        match (self.kind, &files.paths[..]) {
            (_, []) => refuse!("no input file is given"),
            (IndexKind::Graph, [path]) => {
                self.order_graph(options, Input::open(path).map_err(Failure::of_opening)?)
            }
            (IndexKind::Graph, [_, extra, ..]) => {
                refuse!("a graph is read from one file, so '{}' is too much", extra.display())
            }
            (_, paths) => self.index_strings(options, strands, paths),
        }
    }

    fn order_graph(&self, options: &BuildOptions, input: Input) -> Result<Graph> {
        match Graph::from_dot(input, options.encoding, self.search_steps.unwrap_or(DEFAULT_BUDGET)) {
            Err(error @ Error::Undecided { .. }) => fail!("{error}; --search-steps allows more"),
            Ok(graph) if graph.vertex_count() == 0 => {
                warning!("the input is empty: it has no vertex");
                Ok(graph)
            }
            built => Ok(built?),
        }
    }

    fn index_strings(
        &self,
        options: &BuildOptions,
        strands: Option<Strands>,
        paths: &[PathBuf],
    ) -> Result<Graph> {
        let implied = (options.is_rna.then_some(Letters::Rna))
            .or((strands == Some(Strands::Both)).then_some(Letters::Dna));
        let letters = self.alphabet.or(implied);
        let strands =
            strands.unwrap_or(if letters.is_none_or(has_strands) { Strands::Both } else { Strands::One });
        let mut builder = match self.kind {
            IndexKind::Text => Builder::text(strands)?,
            IndexKind::Circular => Builder::circular_text(strands)?,
            _ => Builder::trie(),
        };
        letters.map(|letters| builder.set_letters(letters)).transpose()?;
        self.sample_rate.map(|rate| builder.set_sample_rate(rate as u32)).transpose()?;
        builder.set_threads(options.threads.count())?;
        builder.set_gfa_paths(options.takes_paths)?;
        builder.set_progress(messages::show_build)?;
        let mut letter_count = 0;
        for path in paths {
            let mut input = Input::open(path).map_err(Failure::of_opening)?;
            let name = input.name().to_owned();
            if input.is_index().map_err(Failure::of_opening)? {
                fail!(
                    "{} is an index; to build from what it holds, give the output of 'wheeler extract', 'unitigs' or 'dump'",
                    name.display()
                );
            }
            let source =
                if self.kind == IndexKind::Trie { Source::Words(input) } else { Source::Sequences(input) };
            let read = builder.add_from(source)?;
            letter_count += read;
            if read == 0 {
                messages::warn_of_empty(&name);
            }
        }
        let built = builder.finish(options.encoding);
        messages::clear_progress();
        let graph = built?;
        if letters.is_none() && graph.letters() == Letters::FoldCase {
            warning!("the sequences are taken for proteins; --alphabet says otherwise");
        }
        if letters.is_none() && 2 * builder.skipped_letters() > letter_count {
            warning!(
                "most letters are not A, C, G or T, so they lie in no match; for proteins, use --alphabet protein"
            );
        }
        if self.kind == IndexKind::Trie && graph.find_prefix(b">")?.is_some() {
            warning!("some words start with '>', as headers of FASTA do; a trie takes each line for a word");
        }
        for doubt in builder.take_warnings() {
            match doubt.kind {
                WarningKind::Uracil => warning!("{doubt}; use --rna"),
                _ => warning!("{doubt}"),
            }
        }
        Ok(graph)
    }
}

fn has_strands(letters: Letters) -> bool {
    matches!(letters, Letters::Dna | Letters::Rna)
}
