//! From the three arrays to an image, and from an image to a graph.

use super::{
    Annotation, Graph, Kind, Letters, NewAnnotation,
    check::check,
    search::{Components, Forecast, Prefixes},
};
use crate::{
    Encoding, Result, labels, parallel,
    store::{Content, Image, Imaged, Tag},
    sums::{
        self, Alphabet, Favour,
        stream::{self, Stream},
    },
};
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
        let degrees = |tag, values, favour| Ok(vec![(tag, sums::encode(values, encoding, favour)?)]);
        let encode = |task| match task {
            0 => Ok(vec![(Tag::LABELS, labels::encode(arrays.labels, &Alphabet::of(arrays.labels)?)?)]),
            1 => degrees(Tag::OUT_DEGREES, arrays.out_degrees, Favour::Sum),
            2 => degrees(Tag::IN_DEGREES, arrays.in_degrees, Favour::Search),
            _ => arrays.annotation.encode(),
        };
        let mut sections = parallel::map(threads, 4, &encode)?.concat();
        let graph =
            Components::open(|byte| arrays.letters.fold(byte), |wanted| Tag::find(wanted, &sections))?;
        let prefixes = Prefixes::encode(&graph, sections[0].1.len() as u64)?;
        sections.extend(prefixes.map(|section| (Tag::PREFIXES, section)));
        let forecast = Forecast::encode(&graph.out_degrees, &graph.labels, &graph.in_degrees)?;
        sections.extend(forecast.map(|section| (Tag::FORECAST, section)));
        sections.insert(0, (Tag::GRAPH, arrays.kind.encode(arrays.letters, arrays.annotation.word_count())?));
        Self::from_image(Image::assemble(Content::Graph, &sections)?)
    }
}

impl Imaged for Graph {
    const CONTENT: Content = Content::Graph;

    fn from_image(image: Image) -> Result<Self> {
        let (kind, letters, word_count) = image.section(Tag::GRAPH)?.read_all(Kind::open)?;
        let components = Components::open(|byte| letters.fold(byte), |tag| image.section(tag))?;
        let prefixes = image.optional(Tag::PREFIXES).map(|from| from.read_all(Prefixes::open)).transpose()?;
        let size = [components.vertex_count(), components.labels.len()];
        let annotation = Annotation::open(&image, kind, word_count, size)?;
        let parts = image.parts();
        Ok(Self {
            kind,
            letters,
            components,
            prefixes: prefixes.unwrap_or_default(),
            annotation,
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
