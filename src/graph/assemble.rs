//! From the three arrays to an image, and from an image to a graph.

use super::{
    Annotation, Graph, Kind, Letters, NewAnnotation,
    check::check,
    search::{Layout, Streams},
};
use crate::{
    Encoding, Result,
    store::{Content, Image, Imaged, Tag},
    sums::{
        Alphabet,
        stream::{self, Stream},
    },
};
use bytes::Bytes;
use std::borrow::Cow;

/// What a builder hands over: a Wheeler graph, taken on trust.
pub(crate) struct Arrays<'a> {
    pub kind: Kind,
    pub letters: Letters,
    pub out_degrees: &'a dyn Stream,
    pub in_degrees: &'a dyn Stream,
    pub labels: &'a dyn Stream,
    pub annotation: NewAnnotation<'a>,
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
            Arrays { kind, letters, out_degrees, in_degrees, labels, annotation: NewAnnotation::None },
            encoding,
            1,
        )
    }

    pub(crate) fn assemble(arrays: Arrays, encoding: Encoding, threads: usize) -> Result<Self> {
        let Arrays { out_degrees, in_degrees, labels, .. } = arrays;
        let streams = Streams { out_degrees, in_degrees, labels };
        let mut sections = Layout::encode(streams, encoding, threads, &|| arrays.annotation.encode())?;
        sections.insert(0, (Tag::GRAPH, arrays.kind.encode(arrays.letters, arrays.annotation.word_count())?));
        // The degrees do not show whether these two were named, and a graph cut from this one must know.
        if matches!((arrays.kind, encoding), (Kind::DeBruijn { .. }, Encoding::Sparse | Encoding::Dense)) {
            sections.push((Tag::ENCODING, Bytes::new()));
        }
        Self::from_image(Image::assemble(Content::Graph, &sections)?)
    }

    /// The encoding that a de Bruijn graph's builder was asked for.
    pub(crate) fn requested_encoding(&self) -> Encoding {
        match self.out_degrees().encoding() {
            Encoding::Sparse | Encoding::Dense if self.image.optional(Tag::ENCODING).is_none() => {
                Encoding::Auto
            }
            named => named,
        }
    }

    /// Makes the graph of the stored strands a canonical one.
    pub(crate) fn with_twins(self, section: Bytes) -> Result<Self> {
        Self::from_image(self.image.with((Tag::TWINS, section))?)
    }
}

impl Imaged for Graph {
    const CONTENT: Content = Content::Graph;

    fn from_image(image: Image) -> Result<Self> {
        let (kind, letters, word_count) = image.section(Tag::GRAPH)?.read_all(Kind::open)?;
        let layout = Layout::open(|byte| letters.fold(byte), |tag| image.section(tag))?;
        let size = [layout.vertex_count(), layout.in_degrees().total()];
        let annotation = Annotation::open(&image, kind, word_count, size)?;
        let parts = image.parts();
        Ok(Self { kind, letters, layout, annotation, parts, image })
    }

    fn image(&self) -> Result<Cow<'_, Image>> {
        Ok(Cow::Borrowed(&self.image))
    }

    fn image_size(&self) -> usize {
        self.image.bytes().len()
    }
}
