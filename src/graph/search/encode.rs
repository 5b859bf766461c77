//! Which layout a graph gets, and the sections that it has then.

use super::Layout;
use crate::{
    Encoding, Result, labels, lines, parallel, planes,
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
}

pub(crate) type Sections = Vec<(Tag, Bytes)>;

impl Streams<'_> {
    /// The section of the lines or the planes that `encoding` asks for, if the graph can have them.
    fn encode_ranks(self, encoding: Encoding) -> Result<Option<(Tag, Bytes)>> {
        let Self { out_degrees, in_degrees, labels, alphabet } = self;
        Ok(match encoding {
            _ if alphabet.values.len() > 4 => None,
            Encoding::Auto => {
                lines::encode(out_degrees, in_degrees, labels, alphabet)?.map(|lines| (Tag::LINES, lines))
            }
            Encoding::Fast => {
                planes::encode(out_degrees, in_degrees, labels, alphabet)?.map(|planes| (Tag::PLANES, planes))
            }
            _ => None,
        })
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
        let may_need_sums = of_degrees == Encoding::Auto && arrays.alphabet.values.len() <= 4;
        let task = |task| match task {
            0 => match arrays.encode_ranks(encoding)? {
                Some(section) => Ok(vec![section]),
                None => Ok(vec![(Tag::LABELS, labels::encode(arrays.labels, arrays.alphabet)?)]),
            },
            // Counts take long, so they must not start last.
            1 => others(),
            2 => degrees(Tag::OUT_DEGREES, arrays.out_degrees, Favour::Sum),
            _ if may_need_sums => degrees(Tag::IN_DEGREES, arrays.in_degrees, Favour::Both),
            _ => degrees(Tag::IN_DEGREES, arrays.in_degrees, Favour::Search),
        };
        let mut results = parallel::map(threads, 4, &task)?;
        results[1..].rotate_left(1);
        let mut sections = results.concat();
        let table = match Self::open(|byte| byte, 0, |tag| tag.find(&sections))? {
            Self::Lines(graph) => {
                sections[1] = graph.encode_out_degrees(sections[1].1.clone())?;
                graph.encode_prefixes(threads)?.map(|table| (Tag::SORTED_PREFIXES, table))
            }
            Self::Planes(graph) => {
                graph.encode_prefixes(threads)?.map(|table| (Tag::POSITION_PREFIXES, table))
            }
            Self::Components(graph) => {
                graph.encode_prefixes(sections[0].1.len() as u64)?.map(|table| (Tag::PREFIXES, table))
            }
        };
        sections.extend(table);
        Ok(sections)
    }
}
