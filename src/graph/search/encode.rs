//! Which layout a graph gets, and the sections that it has then.

use super::{Layout, irregular::Split};
use crate::{
    Encoding, Result,
    labels::{self, Frequent},
    lines, parallel, planes,
    store::Tag,
    sums::{self, Alphabet, Favour, stream::Stream},
};
use bytes::Bytes;

/// The paper's three arrays, and the labels that occur.
#[derive(Clone, Copy)]
pub(crate) struct Streams<'a> {
    pub out_degrees: &'a dyn Stream,
    pub in_degrees: &'a dyn Stream,
    pub labels: &'a dyn Stream,
    pub alphabet: &'a Alphabet,
    /// Whether no vertex can be [irregular](super::irregular), so that none is looked for.
    pub is_regular: bool,
}

pub(crate) type Sections = Vec<(Tag, Bytes)>;

impl Streams<'_> {
    /// The section of the lines or the planes that `encoding` asks for, if the graph can have them.
    fn encode_ranks(self, frequent: &Frequent, encoding: Encoding) -> Result<Option<(Tag, Bytes)>> {
        let Self { out_degrees, in_degrees, labels, .. } = self;
        Ok(match encoding {
            Encoding::Fast => {
                planes::encode(out_degrees, in_degrees, labels, frequent)?.map(|planes| (Tag::PLANES, planes))
            }
            _ => lines::encode(out_degrees, in_degrees, labels, frequent)?.map(|lines| (Tag::LINES, lines)),
        })
    }

    /// The same, and then that of any irregular vertices.
    fn encode_as_sets(self, encoding: Encoding) -> Result<Option<Sections>> {
        let frequent = &Frequent::of(self.alphabet)?;
        if frequent.rare_edges() == 0
            && let Some(section) = self.encode_ranks(frequent, encoding)?
        {
            return Ok(Some(vec![section]));
        }
        if self.is_regular {
            return Ok(None);
        }
        let Some(split) = Split::of(self.out_degrees, self.labels, frequent)? else { return Ok(None) };
        let out_degrees = &split.out_degrees(self.out_degrees);
        let labels = &split.labels(self.labels);
        let regular = Streams { out_degrees, labels, ..self };
        let Some(section) = regular.encode_ranks(frequent, encoding)? else { return Ok(None) };
        Ok(Some(vec![section, (Tag::IRREGULAR, split.encode(self.alphabet)?)]))
    }

    /// The sections that hold L.
    fn encode_labels(self, encoding: Encoding) -> Result<Sections> {
        if matches!(encoding, Encoding::Auto | Encoding::Fast)
            && let Some(sections) = self.encode_as_sets(encoding)?
        {
            return Ok(sections);
        }
        Ok(vec![(Tag::LABELS, labels::encode(self.labels, self.alphabet)?)])
    }
}

impl Layout {
    /// The sections of a graph. Those that `others` gives, on a thread beside the rest, come before
    /// the prefix table.
    pub fn encode(
        arrays: Streams,
        encoding: Encoding,
        threads: usize,
        others: &(dyn Fn() -> Result<Sections> + Sync),
    ) -> Result<Sections> {
        // Without planes, AUTO's components are the quickest.
        let of_degrees = if encoding == Encoding::Fast { Encoding::Auto } else { encoding };
        let degrees = |tag, values, favour| Ok(vec![(tag, sums::encode(values, of_degrees, favour)?)]);
        let frequent = Frequent::of(arrays.alphabet)?;
        let may_need_sums = of_degrees == Encoding::Auto && Split::allows(&frequent);
        let task = |task| match task {
            0 => arrays.encode_labels(encoding),
            // Counts take long, so they must not start last.
            1 => others(),
            2 => degrees(Tag::OUT_DEGREES, arrays.out_degrees, Favour::Sum),
            _ if may_need_sums => degrees(Tag::IN_DEGREES, arrays.in_degrees, Favour::Both),
            _ => degrees(Tag::IN_DEGREES, arrays.in_degrees, Favour::Search),
        };
        let mut results = parallel::map(threads, 4, &task)?;
        results[1..].rotate_left(1);
        let irregular = results[0].split_off(1);
        let mut sections = results.concat();
        let table = match Self::open(|byte| byte, 0, |tag| tag.find(&sections))? {
            Self::Lines(graph) => {
                // The lines know nothing of rare edges, so they cannot stand in for the out-degrees then.
                if frequent.rare_edges() == 0 {
                    sections[1] = graph.encode_out_degrees(sections[1].1.clone())?;
                }
                graph.encode_prefixes(threads)?.map(|table| (Tag::SORTED_PREFIXES, table))
            }
            Self::Planes(graph) => {
                graph.encode_prefixes(threads)?.map(|table| (Tag::POSITION_PREFIXES, table))
            }
            Self::Components(graph) => {
                graph.encode_prefixes(sections[0].1.len() as u64)?.map(|table| (Tag::PREFIXES, table))
            }
        };
        sections.extend(irregular);
        sections.extend(table);
        Ok(sections)
    }
}
