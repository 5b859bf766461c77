//! From the three arrays to an image, and from an image to a graph.

use super::{
    Annotation, Graph, Kind, Letters, NewAnnotation,
    check::{check_targets, check_totals},
    search::{Irregular, Layout, Sections, Streams},
};
use crate::{
    Encoding, Error, Result,
    error::fail,
    parallel,
    store::{Content, Image, Imaged, Reader, Tag},
    sums::{
        Alphabet,
        stream::{self, Stream},
    },
};
use bytes::Bytes;
use std::{borrow::Cow, sync::Arc};

/// What a builder hands over: a Wheeler graph, taken on trust.
pub(crate) struct Arrays<'a> {
    pub kind: Kind,
    pub letters: Letters,
    pub out_degrees: &'a dyn Stream,
    pub in_degrees: &'a dyn Stream,
    pub labels: &'a dyn Stream,
    pub alphabet: &'a Alphabet,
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
        let (outs, ins) = (out_degrees.len(), in_degrees.len());
        if outs != ins {
            fail!(InvalidArgument, "there are {outs} out-degrees but {ins} in-degrees");
        }
        let edges = labels.len() as u64;
        let labels = &stream::of(labels);
        let streams = Streams {
            out_degrees: &stream::of(out_degrees),
            in_degrees: &stream::of(in_degrees),
            labels,
            alphabet: &Alphabet::of(labels)?,
            is_regular: false,
        };
        check_totals(streams.out_degrees, streams.in_degrees, edges)?;
        check_targets(streams.in_degrees, streams.alphabet)?;
        let sections = Layout::encode(streams, encoding, 1, &|| Ok(Vec::new()))?;
        Self::from_sections(Kind::General, Letters::Bytes, 0, encoding, sections)
    }

    pub(crate) fn assemble(arrays: Arrays, encoding: Encoding, threads: usize) -> Result<Self> {
        let Arrays { kind, letters, out_degrees, in_degrees, labels, alphabet, annotation } = arrays;
        let streams = Streams { out_degrees, in_degrees, labels, alphabet, is_regular: kind.is_regular() };
        let sections = Layout::encode(streams, encoding, threads, &|| annotation.encode())?;
        Self::from_sections(kind, letters, annotation.word_count(), encoding, sections)
    }

    /// Adds the sections that say what the graph is to those of its layout and its annotation.
    fn from_sections(
        kind: Kind,
        letters: Letters,
        word_count: u64,
        encoding: Encoding,
        mut sections: Sections,
    ) -> Result<Self> {
        sections.insert(0, (Tag::GRAPH, kind.encode(letters, word_count)?));
        // The degrees do not show whether these two were named, and a graph cut from this one must know.
        if matches!((kind, encoding), (Kind::DeBruijn { .. }, Encoding::Sparse | Encoding::Dense)) {
            sections.push((Tag::ENCODING, Bytes::new()));
        }
        Self::from_image(Image::assemble(Content::Graph, sections)?)
    }

    pub(crate) fn with_sections(&self, dropped: &[Tag], more: Sections) -> Result<Self> {
        Self::from_image(self.image.with_sections(Content::Graph, dropped, more)?)
    }

    /// Compares the checksum, so that damage is not copied under a new one.
    pub(crate) fn verify(&self) -> Result<()> {
        self.image.verify()
    }

    /// The same graph in another encoding, with the same vertices and ids. Nothing is sorted again. If this
    /// release built the graph, the result is byte for byte what building it in that encoding gives.
    ///
    /// It uses one thread per core, and verifies the checksum even if loading did not.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// builder.add(b"GATTACA")?;
    /// let small = builder.finish(Encoding::Auto)?;
    /// let fast = small.recode(Encoding::Fast)?;
    /// assert_eq!(fast.kmer_successors(0)?, small.kmer_successors(0)?);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn recode(&self, encoding: Encoding) -> Result<Self> {
        self.verify()?;
        self.recode_on(encoding, parallel::threads(0))
    }

    pub(crate) fn recode_on(&self, encoding: Encoding, threads: usize) -> Result<Self> {
        let labels = &stream::from_reads(self.edge_count(), |start, piece| self.read_labels(start, piece));
        let out_degrees = &self.out_degrees().values();
        let in_degrees = &self.in_degrees().values();
        // The encoders trust their arrays, and a checksum can be right for arrays that are wrong.
        let damaged = |error| Error::Corrupt(format!("the graph is damaged: {error}"));
        let check = || check_totals(out_degrees, in_degrees, self.edge_count()).map_err(damaged);
        let alphabet = &parallel::join(threads, &|| Alphabet::of(labels), &check)?;
        check_targets(in_degrees, alphabet).map_err(damaged)?;
        let streams =
            Streams { out_degrees, in_degrees, labels, alphabet, is_regular: self.kind.is_regular() };
        let annotation = || Ok(self.image.annotations());
        let sections = Layout::encode(streams, encoding, threads, &annotation)?;
        Self::from_sections(self.kind, self.letters, self.word_count(), encoding, sections)
    }

    /// The encoding that a de Bruijn graph's builder was asked for.
    pub(crate) fn requested_encoding(&self) -> Encoding {
        match self.out_degrees().encoding() {
            _ if self.image.optional(Tag::PLANES).is_some() => Encoding::Fast,
            Encoding::Sparse | Encoding::Dense if self.image.optional(Tag::ENCODING).is_none() => {
                Encoding::Auto
            }
            named => named,
        }
    }
}

impl Imaged for Graph {
    const CONTENT: Content = Content::Graph;

    fn from_image(image: Image) -> Result<Self> {
        let (kind, letters, word_count) = image.section(Tag::GRAPH)?.read_all(Kind::open)?;
        let shared_letters = if let Kind::DeBruijn { k, .. } = kind { k - 1 } else { 0 };
        let layout = Layout::open(|byte| letters.fold(byte), shared_letters, |tag| image.section(tag))?;
        let open_irregular = |from: &mut Reader| {
            from.require(!kind.is_regular(), "a de Bruijn graph has none")?;
            Irregular::open(from, |byte| letters.fold(byte), &layout).map(Arc::new)
        };
        let irregular = image.open_if_any(Tag::IRREGULAR, open_irregular)?;
        let size = [layout.vertex_count(), layout.in_degrees().total()];
        let annotation = Annotation::open(&image, kind, word_count, size)?;
        let parts = image.parts();
        let regular_limit = if irregular.is_some() { 0 } else { layout.vertex_count().saturating_add(1) };
        Ok(Self { kind, letters, layout, irregular, regular_limit, annotation, parts, image })
    }

    fn image(&self) -> Result<Cow<'_, Image>> {
        Ok(Cow::Borrowed(&self.image))
    }

    fn image_size(&self) -> usize {
        self.image.bytes().len()
    }
}
