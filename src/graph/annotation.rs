//! What each kind of graph stores besides its vertices and edges.

use super::Kind;
use crate::{
    Encoding, Result, Sums,
    annotations::{Colours, Contents, Counts, FirstLetters, GraphNames, Positions, Twins, UnitigMarks},
    error::fail,
    store::{Image, Tag},
    sums::{self, Favour, stream::Stream},
};
use bytes::Bytes;
use std::sync::{Arc, OnceLock};

/// Each of the sums holds zeros and ones.
#[derive(Clone)]
#[allow(
    clippy::large_enum_variant,
    reason = "a graph has one, and a box would put a load in front of queries"
)]
pub(crate) enum Annotation {
    None,
    /// Which in-edges of a de Bruijn graph are k-mers, and not padding.
    Kmers {
        is_kmer: Sums,
        /// Only a canonical graph has this.
        twins: Option<Twins>,
        counts: Option<Counts>,
        colours: Option<Arc<Colours>>,
        first_letters: Option<FirstLetters>,
        unitigs: Option<Arc<UnitigMarks>>,
    },
    /// Which vertices of a trie are a leaf or the end of a word, but not both.
    Words {
        count: u64,
        irregular: Sums,
    },
    /// Which vertices of paths or cycles have their position stored.
    Samples {
        sampled: Sums,
        positions: Positions,
        /// A text has them from its file. Plain paths and cycles get them when they first need them.
        contents: Arc<OnceLock<Contents>>,
        has_contents: bool,
    },
    /// Those of a general graph that was read from a file.
    Names(Arc<GraphNames>),
}

/// An [`Annotation`] as a builder hands it over.
#[derive(Clone)]
pub(crate) enum NewAnnotation<'a> {
    None,
    Kmers { is_kmer: &'a dyn Stream, counts: Option<&'a dyn Stream>, twins: Option<&'a Bytes> },
    Words { count: u64, irregular: &'a dyn Stream },
    Samples { sampled: &'a dyn Stream, positions: Bytes },
}

impl NewAnnotation<'_> {
    pub(super) fn word_count(&self) -> u64 {
        if let Self::Words { count, .. } = self { *count } else { 0 }
    }

    pub(super) fn encode(&self) -> Result<Vec<(Tag, Bytes)>> {
        let bits = |tag, bits, encoding| sums::encode(bits, encoding, Favour::Sum).map(|bytes| (tag, bytes));
        Ok(match *self {
            Self::None => Vec::new(),
            Self::Kmers { is_kmer, counts, twins } => {
                let mut sections = vec![(Tag::KMERS, sums::encode_bits(is_kmer)?)];
                sections.extend(counts.map(Counts::encode).transpose()?.map(|bytes| (Tag::COUNTS, bytes)));
                sections.extend(twins.map(|bytes| (Tag::TWINS, bytes.clone())));
                sections
            }
            // Small matters more than quick here: a search reads one bit, at its end.
            Self::Words { irregular, .. } => vec![bits(Tag::WORDS, irregular, Encoding::Wavelet)?],
            Self::Samples { sampled, ref positions } => {
                vec![bits(Tag::SAMPLED, sampled, Encoding::Auto)?, (Tag::POSITIONS, positions.clone())]
            }
        })
    }
}

impl Annotation {
    pub(super) fn open(
        image: &Image,
        kind: Kind,
        word_count: u64,
        [vertices, edges]: [u64; 2],
    ) -> Result<Self> {
        let bits = |tag: Tag, len| match Sums::open(image.section(tag)?)? {
            bits if bits.len() == len && bits.total() <= len => Ok::<_, crate::Error>(bits),
            _ => fail!(Corrupt, "the graph is damaged: its {} and degrees disagree on its size", tag.name),
        };
        Ok(match (kind, image.optional(Tag::POSITIONS)) {
            (Kind::DeBruijn { .. }, _) => {
                let is_kmer = bits(Tag::KMERS, edges)?;
                let kmers = is_kmer.total();
                Self::Kmers {
                    is_kmer,
                    twins: image.open_if_any(Tag::TWINS, Twins::open)?,
                    counts: image.open_if_any(Tag::COUNTS, Counts::open)?,
                    colours: Colours::open(image, edges)?.map(Arc::new),
                    first_letters: image
                        .open_if_any(Tag::FIRST_LETTERS, |from| FirstLetters::open(from, kmers))?,
                    unitigs: image
                        .open_if_any(Tag::UNITIG_MARKS, |from| UnitigMarks::open(from, edges, kmers))?
                        .map(Arc::new),
                }
            }
            (Kind::Trie, _) => Self::Words { count: word_count, irregular: bits(Tag::WORDS, vertices)? },
            (Kind::Paths | Kind::Cycles, Some(positions)) => {
                let contents = image.open_if_any(Tag::CONTENTS, Contents::open)?;
                Self::Samples {
                    sampled: bits(Tag::SAMPLED, vertices)?,
                    positions: positions.read_all(Positions::open)?,
                    has_contents: contents.is_some(),
                    contents: Arc::new(contents.map(OnceLock::from).unwrap_or_default()),
                }
            }
            (Kind::General, _) => {
                image.open_if_any(Tag::NAMES, GraphNames::open)?.map(Arc::new).map_or(Self::None, Self::Names)
            }
            _ => Self::None,
        })
    }
}

impl super::Graph {
    /// Those of a text. Plain paths and cycles store none.
    pub(crate) fn stored_contents(&self) -> Option<&Contents> {
        match &self.annotation {
            Annotation::Samples { contents, has_contents: true, .. } => contents.get(),
            _ => None,
        }
    }
}
