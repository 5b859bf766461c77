//! What the reads are filtered by: an index, or a FASTA file that is indexed for this run.

use crate::{
    failure::{Failure, Result, fail},
    files::{self, Index, name_of},
    messages::{self, warning},
    options::DEFAULT_K,
};
use std::path::Path;
use wheeler::{Builder, Encoding, Format, Records, WarningKind};

/// Only FASTA is indexed. A file of reads in that place more likely means that the index was forgotten.
pub fn load(path: &Path, k: Option<u64>, threads: usize) -> Result<Index> {
    let mut input = files::open_index(path)?;
    // What cannot be read is left for loading to explain.
    if !input.is_index().unwrap_or(true) {
        let with_format = |mut records: Records| Some((records.peek_formats().ok()?[0].1?, records));
        let what = match Records::new(input).ok().and_then(with_format) {
            Some((Format::Fasta, records)) => return build(records, path, k.unwrap_or(DEFAULT_K), threads),
            Some((format, _)) => Some(format!("is {format}, but the first file must be an index or FASTA")),
            None => (!path.is_file()).then(|| "is neither an index nor FASTA".to_owned()),
        };
        if let Some(what) = what {
            fail!("{} {what}; 'wheeler build -o' makes an index of sequence files", name_of(path));
        }
        input = files::open_index(path)?;
    }
    let index = Index::read(input, path)?;
    index.require_kmers()?;
    if k.is_some_and(|k| k != index.k as u64) {
        fail!("{} is an index with k = {}; -k is for a FASTA file in its place", index.name(), index.k);
    }
    Ok(index)
}

fn build(mut records: Records, path: &Path, k: u64, threads: usize) -> Result<Index> {
    let mut builder = Builder::canonical(k as u32)?;
    builder.set_threads(threads)?;
    builder.set_progress(messages::show_build)?;
    while let Some(record) = records.next_record()? {
        builder.add(record.sequence)?;
    }
    let built = builder.finish(Encoding::Fast);
    messages::clear_progress();
    let graph = built.map_err(|error| Failure::from(error).about(name_of(path)))?;
    let has_uracil = builder.take_warnings().iter().any(|warning| warning.kind == WarningKind::Uracil);
    if has_uracil {
        warning!(
            "{} has the letter U, which is skipped; for RNA, make an index with 'wheeler build --rna'",
            name_of(path)
        );
    }
    if graph.kmer_count() == 0 {
        warning!("{} has no {k}-mers, so nothing will match; -k sets a shorter length", name_of(path));
    }
    Ok(Index { graph, k: k as usize, path: path.to_owned() })
}
