//! From the three arrays to an image, and from an image to a graph.

use super::{Components, Graph, Kind, Letters, Positions, check::check, prefixes::Prefixes, scout::Scout};
use crate::{
    Encoding, Result, Sums,
    error::fail,
    labels::{self, Labels},
    parallel,
    store::{Content, Image, Imaged, Reader, Tag},
    sums::{
        self, Alphabet, Favour,
        stream::{self, Stream},
    },
};
use bytes::Bytes;
use std::borrow::Cow;

/// What a builder hands over: a Wheeler graph, taken on trust.
pub(crate) struct Arrays<'a> {
    pub kind: Kind,
    pub letters: Letters,
    /// 0 unless it is a trie.
    pub word_count: u64,
    pub out_degrees: &'a dyn Stream,
    pub in_degrees: &'a dyn Stream,
    pub labels: &'a dyn Stream,
    /// The sections that this kind of graph adds.
    pub marks: Option<(Tag, Encoding, &'a dyn Stream)>,
    pub positions: Option<Bytes>,
}

impl Components {
    fn open(letters: Letters, section: impl Fn(Tag) -> Result<Reader>) -> Result<Self> {
        let (out_degrees, in_degrees) =
            (Sums::open(section(Tag::OUT_DEGREES)?)?, Sums::open(section(Tag::IN_DEGREES)?)?);
        let labels = section(Tag::LABELS)?.read_all(|from| Labels::open(from, |byte| letters.fold(byte)))?;
        if out_degrees.len() != in_degrees.len()
            || [out_degrees.total(), in_degrees.total()] != [labels.len(); 2]
        {
            fail!(Corrupt, "the graph is damaged: its degrees and labels disagree on its size");
        }
        let scout = section(Tag::SCOUT).ok().map(|from| from.read_all(Scout::open)).transpose()?;
        Ok(Self { out_degrees, labels, in_degrees, scout })
    }
}

impl Graph {
    /// Indexes a graph whose vertices are in Wheeler order. `labels`, bytes or 32-bit, are grouped
    /// by origin, in any order within one origin.
    ///
    /// Fails with [`Error::NotWheeler`](crate::Error::NotWheeler), naming the first place, unless
    /// the arrays describe a Wheeler graph.
    pub fn from_arrays<L: Copy + Into<u32> + Sync>(
        out_degrees: &[u32],
        in_degrees: &[u32],
        labels: &[L],
        encoding: Encoding,
    ) -> Result<Self> {
        let labels = &stream::of(labels);
        check(out_degrees, in_degrees, &Alphabet::of(labels)?)?;
        let (out_degrees, in_degrees) = (&stream::of(out_degrees), &stream::of(in_degrees));
        let (kind, letters) = (Kind::General, Letters::Bytes);
        Self::assemble(
            Arrays {
                kind,
                letters,
                word_count: 0,
                out_degrees,
                in_degrees,
                labels,
                marks: None,
                positions: None,
            },
            encoding,
            1,
        )
    }

    pub(crate) fn assemble(arrays: Arrays, encoding: Encoding, threads: usize) -> Result<Self> {
        let encode = |task| match (task, arrays.marks) {
            (0, _) => Ok((Tag::LABELS, labels::encode(arrays.labels, &Alphabet::of(arrays.labels)?)?)),
            (1, _) => Ok((Tag::OUT_DEGREES, sums::encode(arrays.out_degrees, encoding, Favour::Sum)?)),
            (3, Some((tag, encoding, marks))) => Ok((tag, sums::encode(marks, encoding, Favour::Sum)?)),
            _ => Ok((Tag::IN_DEGREES, sums::encode(arrays.in_degrees, encoding, Favour::Search)?)),
        };
        let mut sections = parallel::map(threads, 3 + usize::from(arrays.marks.is_some()), &encode)?;
        let components = Components::open(arrays.letters, |wanted| Tag::find(wanted, &sections))?;
        let prefixes = Prefixes::encode(&components, sections[0].1.len() as u64)?;
        sections.extend(arrays.positions.map(|section| (Tag::POSITIONS, section)));
        sections.extend(prefixes.map(|section| (Tag::PREFIXES, section)));
        sections.extend(Scout::encode(&components)?.map(|section| (Tag::SCOUT, section)));
        sections.insert(0, (Tag::GRAPH, arrays.kind.encode(arrays.letters, arrays.word_count)?));
        Self::from_image(Image::assemble(Content::Graph, &sections)?)
    }
}

impl Imaged for Graph {
    const CONTENT: Content = Content::Graph;

    fn from_image(image: Image) -> Result<Self> {
        let (kind, letters, word_count) = image.section(Tag::GRAPH)?.read_all(Kind::open)?;
        let components = Components::open(letters, |tag| image.section(tag))?;
        let prefixes = image.optional(Tag::PREFIXES).map(|from| from.read_all(Prefixes::open)).transpose()?;
        let positions =
            image.optional(Tag::POSITIONS).map(|from| from.read_all(Positions::open)).transpose()?;
        let marked = match kind {
            Kind::DeBruijn { .. } => Some((Tag::KMERS, components.labels.len())),
            Kind::Trie => Some((Tag::WORDS, components.vertex_count())),
            _ => positions.as_ref().map(|_| (Tag::SAMPLED, components.vertex_count())),
        };
        let open_marks = |(tag, len)| match Sums::open(image.section(tag)?)? {
            marks if marks.len() == len && marks.total() <= len => Ok::<_, crate::Error>(marks),
            _ => fail!(Corrupt, "the graph is damaged: its marks and degrees disagree on its size"),
        };
        let marks = marked.map(open_marks).transpose()?;
        let parts = image.parts();
        Ok(Self {
            kind,
            letters,
            word_count,
            components,
            prefixes: prefixes.unwrap_or_default(),
            marks,
            positions,
            parts,
            image,
        })
    }

    fn image(&self) -> Result<Cow<'_, Image>> {
        Ok(Cow::Borrowed(&self.image))
    }

    fn image_size(&self) -> usize {
        self.image.bytes().len()
    }
}
