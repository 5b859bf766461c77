//! The table of an index's sizes, and writing a new index.

use crate::{
    failure::{Result, refuse},
    files::{Files, is_standard_stream},
    guards::{self, OutputKind},
    output::{self, Output},
};
use std::{
    io::{self, IsTerminal},
    path::Path,
};
use wheeler::{Graph, Kind, Letters, Stored, Strands};

/// The lines that say what a de Bruijn graph holds.
fn describe_kmers(graph: &Graph) -> String {
    let strands = match graph.strands() {
        Some(Strands::Canonical) => "canonical",
        Some(Strands::Both) => "2",
        _ => "1",
    };
    let mut table = format!("k\t{}\nstrands\t{strands}\n", graph.k().unwrap_or_default());
    if graph.has_counts() {
        table += "counts\tyes\n";
    }
    if graph.colour_count() > 0 {
        table += &format!("colours\t{}\ncolour sets\t{}\n", graph.colour_count(), graph.colour_set_count());
    }
    table + &format!("k-mers\t{}\n", graph.kmer_count())
}

/// Each letter counts once, however many strands there are.
fn letters_in(text: &Graph) -> Result<u64> {
    (0..text.sequence_count())
        .try_fold(0u64, |sum, sequence| Ok(sum.saturating_add(text.sequence_len(sequence)?)))
}

fn describe_text(text: &Graph, letters: u64) -> String {
    let kind = if text.kind() == Kind::Cycles { "circular" } else { "text" };
    let alphabet = match text.letters() {
        Letters::Dna => "dna",
        Letters::Rna => "rna",
        Letters::FoldCase => "protein",
        _ => "bytes",
    };
    let strands = 1 + u8::from(text.strands() == Some(Strands::Both));
    format!(
        "kind\t{kind}\nalphabet\t{alphabet}\nstrands\t{strands}\nsequences\t{}\nletters\t{letters}\n",
        text.sequence_count()
    )
}

pub fn print_sizes(graph: &Graph) -> Result<()> {
    let (mut table, unit, count) = match graph.kind() {
        Kind::DeBruijn { .. } => (describe_kmers(graph), "k-mer", graph.kmer_count()),
        Kind::Trie => (format!("kind\ttrie\nwords\t{}\n", graph.word_count()), "edge", graph.edge_count()),
        Kind::Paths | Kind::Cycles => {
            let letters = if graph.sequence_count() > 0 { letters_in(graph)? } else { graph.edge_count() };
            (describe_text(graph, letters), "letter", letters)
        }
        _ => ("kind\tgraph\n".into(), "edge", graph.edge_count()),
    };
    let bits = |bytes: u64| {
        if count == 0 { "NA".into() } else { format!("{:.3}", 8.0 * bytes as f64 / count as f64) }
    };
    table += &format!("vertices\t{}\nedges\t{}\n", graph.vertex_count(), graph.edge_count());
    table += &format!("bytes\t{}\nbits per {unit}\t{}\n", graph.size_bytes(), bits(graph.size_bytes()));
    for part in graph.parts() {
        table += &format!("bits per {unit}: {}\t{}\n", part.name, bits(part.bytes));
    }
    output::print(table + &format!("layout\t{}\n", graph.layout()))
}

/// Checks where [`write_index`] will write.
pub fn check_destination(path: Option<&Path>, inputs: &Files, is_forced: bool) -> Result<()> {
    match path.filter(|path| !is_standard_stream(path)) {
        Some(path) => guards::check_output(path, OutputKind::Index, inputs, is_forced),
        None if io::stdout().is_terminal() => {
            refuse!("an index is not for a terminal; use -o, or redirect it")
        }
        None => Ok(()),
    }
}

/// Saves it and prints its sizes or, without a path or for `-`, writes it to standard output.
pub fn write_index(graph: &Graph, path: Option<&Path>) -> Result<()> {
    if let Some(path) = path.filter(|path| !is_standard_stream(path)) {
        graph.save(path)?;
        return print_sizes(graph);
    }
    let mut output = Output::standard()?;
    graph.write_to(&mut output)?;
    output.finish()
}
