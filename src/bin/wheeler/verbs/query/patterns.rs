//! Whole patterns in the kinds of index that have no k-mers: how often a text has each, what a trie completes it to, and
//! where it leads in a general graph.

use crate::{
    failure::{Failure, Result, resize},
    files::Files,
    messages::warning,
    output::{Output, Text},
    reads::{Batch, Queries, Query, ReadSource, Run},
};
use std::{collections::HashMap, os::unix::ffi::OsStrExt};
use wheeler::{Graph, Input, Range};

struct Occurrences<'a>(&'a Graph);

#[derive(Default)]
struct Counted {
    ranges: Vec<Range>,
    lines: Text,
    /// Whether a pattern has a letter that the text skips, and so cannot occur.
    has_skipped_letter: bool,
}

impl Query for Occurrences<'_> {
    type Answers = Counted;

    fn answer(&self, batch: &Batch, counted: &mut Counted) -> Result<()> {
        resize(&mut counted.ranges, batch.len());
        self.0.find_batch(batch.letters(), batch.offsets(), &mut counted.ranges)?;
        for ((name, pattern), range) in batch.names().zip(batch.sequences()).zip(&counted.ranges) {
            let count = if pattern.is_empty() { 0 } else { range.len() };
            counted.lines.field(name).number(pattern.len() as u64).number(count).end_line();
        }
        counted.has_skipped_letter = self.0.letters().count_skipped(batch.letters()) > 0;
        Ok(())
    }
}

pub fn print_occurrences(run: Run, source: ReadSource, output: &mut Output) -> Result<()> {
    output.put("name\tletters\toccurrences\n")?;
    let mut has_skipped_letter = false;
    let write = |_: &Batch, counted: &mut Counted, _: Option<&[u8]>| {
        has_skipped_letter |= counted.has_skipped_letter;
        output.put_text(&mut counted.lines)
    };
    run.stream(source, &Occurrences(&run.index.graph), write)?;
    if has_skipped_letter {
        warning!(
            "a pattern with a letter other than A, C, G and T is counted as absent; 'wheeler locate' matches IUPAC letters"
        );
    }
    Ok(())
}

/// Visits the patterns of the command line, and then the lines of the files.
fn each_pattern(queries: &Queries, files: &Files, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    queries.sequences.iter().try_for_each(|pattern| visit(pattern.as_bytes()))?;
    for path in &files.paths {
        let mut visited = Ok(());
        let read = Input::open(path).map_err(Failure::of_opening)?.each_word(|pattern| {
            visited = visit(pattern);
            if visited.is_ok() { Ok(()) } else { Err(wheeler::Error::Cancelled) }
        });
        visited?;
        read?;
    }
    Ok(())
}

pub fn print_completions(trie: &Graph, queries: &Queries, files: &Files, output: &mut Output) -> Result<()> {
    output.put("prefix\tword\n")?;
    let mut line = Text::default();
    each_pattern(queries, files, |prefix| {
        let mut words = trie.completions(prefix)?;
        while let Some(word) = words.next_word()? {
            line.escaped(&queries.quote.apply(prefix)).escaped(&queries.quote.apply(word)).end_line();
            output.put_text(&mut line)?;
        }
        Ok(())
    })
}

pub fn print_vertices(graph: &Graph, queries: &Queries, files: &Files, output: &mut Output) -> Result<()> {
    output.put("pattern\tvertex\torder\n")?;
    let named = (0..graph.label_name_count()).map(|label| Ok((graph.label_name(label)?, label)));
    let labels = named.collect::<Result<HashMap<_, _>>>()?;
    let mut line = Text::default();
    each_pattern(queries, files, |pattern| {
        let reached = if labels.is_empty() {
            graph.find(pattern)
        } else {
            let names =
                pattern.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|_| !pattern.is_empty());
            let pattern = Vec::from_iter(names.map(|name| labels.get(name).copied().unwrap_or(u32::MAX)));
            graph.find_from_wide(Range::from(0..graph.vertex_count()), &pattern)?
        };
        for vertex in reached {
            line.escaped(&queries.quote.apply(pattern));
            match graph.vertex_name(vertex)? {
                Some(name) => line.escaped(&queries.quote.apply(name)),
                None => line.number(vertex),
            };
            line.number(vertex).end_line();
            output.put_text(&mut line)?;
        }
        Ok(())
    })
}
