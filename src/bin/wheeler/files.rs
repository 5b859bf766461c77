//! The files that a run is given, and loading those that are indexes.

use crate::{
    failure::{Failure, Result, fail, refuse},
    messages::{self, warning},
    options::Lists,
    system,
};
use std::path::{Display, Path, PathBuf};
use wheeler::{Annotations, Encoding, FileList, Graph, Input, JobOptions, Kind, ListedFile, Operation};

#[derive(Default)]
pub struct Files {
    pub paths: Vec<PathBuf>,
    /// The files that listed some of them.
    pub lists: Vec<PathBuf>,
}

impl Files {
    /// Those in the lists come first.
    pub fn gather(lists: &Lists, operands: &[PathBuf]) -> Result<Self> {
        let mut files = Self::default();
        lists.lists.iter().try_for_each(|list| files.add_list(list))?;
        files.paths.extend_from_slice(operands);
        Ok(files)
    }

    pub fn of(operands: &[PathBuf]) -> Self {
        Self { paths: operands.to_vec(), lists: Vec::new() }
    }

    pub fn add_list(&mut self, list: &Path) -> Result<()> {
        self.paths.extend(read_list(list, Input::read_file_list)?.into_iter().map(|file| file.path));
        self.lists.push(list.to_owned());
        Ok(())
    }

    /// The first operand is an index, and the others hold queries. If none is named and the verb `needs_one`, that is
    /// standard input.
    pub fn of_queries(lists: &Lists, operands: &[PathBuf], needs_one: bool) -> Result<Self> {
        let mut files = Self::gather(lists, operands.get(1..).unwrap_or_default())?;
        if needs_one && files.paths.is_empty() && files.lists.is_empty() {
            files.paths.push("-".into());
        }
        files.refuse_to_share_standard_input(operands.first())?;
        Ok(files)
    }

    pub fn refuse_to_share_standard_input(&self, index: Option<&PathBuf>) -> Result<()> {
        let reads_it = self.paths.iter().any(|path| is_standard_stream(path));
        if reads_it && index.is_some_and(|index| is_index_on_standard_input(index)) {
            refuse!("standard input cannot be both the index and the sequences; name a file for one of them");
        }
        Ok(())
    }
}

pub fn read_list(path: &Path, read: fn(Input) -> wheeler::Result<FileList>) -> Result<Vec<ListedFile>> {
    let list = Input::open(path).and_then(read).map_err(Failure::of_opening)?;
    list.warnings.iter().for_each(|warning| warning!("{warning}"));
    Ok(list.files)
}

/// Standard input, or for an output, standard output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// For an index, a file that is called `-` is preferred.
pub fn is_index_on_standard_input(path: &Path) -> bool {
    is_standard_stream(path) && !path.exists()
}

/// For messages.
pub fn name_of(path: &Path) -> Display<'_> {
    if is_standard_stream(path) { Path::new("standard input") } else { path }.display()
}

/// Whether it can locate and extract.
fn is_text(graph: &Graph) -> bool {
    let has_sequences = graph.sequence_count() > 0 || graph.vertex_count() == 0;
    matches!(graph.kind(), Kind::Paths | Kind::Cycles) && has_sequences
}

pub fn open_index(path: &Path) -> Result<Input> {
    let is_file_called_dash = is_standard_stream(path) && path.exists();
    Ok(Input::open(if is_file_called_dash { Path::new("./-") } else { path })?)
}

pub fn first_index(operands: &[PathBuf]) -> Result<&Path> {
    let Some(path) = operands.first() else { refuse!("no index is given") };
    Ok(path)
}

pub fn only_index<'a>(verb: &str, operands: &'a [PathBuf]) -> Result<&'a Path> {
    if let Some(extra) = operands.get(1) {
        refuse!("{verb} takes only one index, so '{}' is too much", extra.display());
    }
    first_index(operands)
}

/// A graph, and where it is from.
pub struct Index {
    pub graph: Graph,
    /// 0 unless it is a de Bruijn graph.
    pub k: usize,
    pub path: PathBuf,
}

impl Index {
    pub fn load_any(path: &Path) -> Result<Self> {
        Self::read(open_index(path)?, path)
    }

    /// Any index, from a file that is open already.
    pub fn read(input: Input, path: &Path) -> Result<Self> {
        let graph = input.load(system::mapped())?;
        Ok(Self { k: graph.k().unwrap_or_default(), graph, path: path.to_owned() })
    }

    /// A de Bruijn graph.
    pub fn load(path: &Path) -> Result<Self> {
        let index = Self::load_any(path)?;
        index.require_kmers()?;
        Ok(index)
    }

    /// The first operand.
    pub fn load_text(operands: &[PathBuf]) -> Result<Self> {
        let index = Self::load_any(first_index(operands)?)?;
        index.require_text()?;
        Ok(index)
    }

    /// The failure for an index that is not what a verb needs. It names the verbs that fit.
    fn wrong_kind(&self, needed: &str) -> Failure {
        let (kind, verbs) = match self.graph.kind() {
            Kind::DeBruijn { .. } => {
                ("a de Bruijn graph", "'wheeler query' or 'unitigs', or build a text with --kind text")
            }
            _ if is_text(&self.graph) => ("a text", "'wheeler locate', 'mems', 'extract' or 'query'"),
            Kind::Paths | Kind::Cycles => ("paths or cycles without samples", "'wheeler query'"),
            Kind::Trie => ("a trie", "'wheeler query' or 'dump'"),
            _ => ("a general graph", "'wheeler query' or 'dump'"),
        };
        Failure::new(format_args!("{} holds no {needed}, but {kind}; use {verbs}", self.name()))
    }

    pub fn require_kmers(&self) -> Result<()> {
        if self.k == 0 { Err(self.wrong_kind("de Bruijn graph")) } else { Ok(()) }
    }

    pub fn require_text(&self) -> Result<()> {
        if is_text(&self.graph) { Ok(()) } else { Err(self.wrong_kind("text")) }
    }

    pub fn load_first(operands: &[PathBuf]) -> Result<Self> {
        Self::load(first_index(operands)?)
    }

    pub fn load_only(verb: &str, operands: &[PathBuf]) -> Result<Self> {
        Self::load(only_index(verb, operands)?)
    }

    /// Refuses the first that `operation` cannot take with those before it.
    pub fn load_compatible(paths: &[PathBuf], operation: Operation) -> Result<Vec<Self>> {
        let mut indexes = Vec::<Self>::new();
        for path in paths {
            let index = Self::load(path)?;
            if let Some(first) = indexes.first() {
                first.graph.check_compatible(&index.graph, operation).map_err(first.pair_failure(&index))?;
            }
            indexes.push(index);
        }
        Ok(indexes)
    }

    pub fn name(&self) -> Display<'_> {
        name_of(&self.path)
    }

    pub fn recode(&mut self, encoding: Encoding) -> Result<()> {
        self.graph = self.graph.recode(encoding).map_err(|error| Failure::new(error).about(self.name()))?;
        Ok(())
    }

    /// Gives it just these annotations.
    pub fn annotate(&mut self, annotations: Annotations, threads: usize) -> Result<()> {
        let options = JobOptions::default().threads(threads).progress(messages::show_build);
        let annotated = self.graph.annotate_with(annotations, options);
        messages::clear_progress();
        self.graph = annotated.map_err(|error| Failure::new(error).about(self.name()))?;
        Ok(())
    }

    pub fn require_colours(&self) -> Result<()> {
        if self.graph.colour_count() == 0 {
            fail!(
                "{} has no colours; build it with --colour-files, --colour-records or --colour-list",
                self.name()
            );
        }
        Ok(())
    }

    /// For `map_err`, after a call on this index and another.
    pub fn pair_failure(&self, other: &Self) -> impl Fn(wheeler::Error) -> Failure + use<> {
        let names = format!("{} and {}", self.name(), other.name());
        move |error| Failure::from(error).about(&names)
    }
}
