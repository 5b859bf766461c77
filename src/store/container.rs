//! The file image: a header, a table of sections, and the sections.

use super::{Part, Reader, Words, memory, section::ALIGNMENT};
use crate::{Result, error::fail};
use bytes::Bytes;
use xxhash_rust::xxh3::xxh3_64;

const MAGIC: [u8; 8] = *b"\x89WHEELR\n";
const VERSION: u64 = 1;
/// Six words: magic, version, checksum, length, content, number of sections.
pub(super) const HEADER_BYTES: usize = 48;
/// The checksum covers everything after itself; magic and version are compared directly.
const CHECKED_FROM: usize = 24;
/// Three words: tag, offset, length.
const ENTRY_BYTES: usize = 24;
/// Keeps opening a constant-time operation whatever the table claims.
const MAX_SECTIONS: u64 = 256;
/// A reader may skip an unknown section only if its tag has this bit.
const OPTIONAL: u64 = 1 << 32;

/// What an image holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Sums = 1,
    Graph = 2,
}

impl Content {
    fn describe(self) -> &'static str {
        match self {
            Self::Sums => "partial sums",
            Self::Graph => "a graph",
        }
    }
}

/// Names a section, in the table and in messages.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tag {
    number: u64,
    pub name: &'static str,
}

impl Tag {
    pub const SUMS: Self = Self { number: 1, name: "sums" };
    pub const GRAPH: Self = Self { number: 2, name: "graph" };
    pub const OUT_DEGREES: Self = Self { number: 3, name: "out-degrees" };
    pub const IN_DEGREES: Self = Self { number: 4, name: "in-degrees" };
    pub const LABELS: Self = Self { number: 5, name: "labels" };
    pub const KMERS: Self = Self { number: 6, name: "k-mers" };
    pub const WORDS: Self = Self { number: 7, name: "word ends" };
    pub const SAMPLED: Self = Self { number: 8, name: "sampled vertices" };
    pub const POSITIONS: Self = Self { number: 9, name: "sampled positions" };
    pub const LINES: Self = Self { number: 10, name: "lines" };
    pub const TWINS: Self = Self { number: 11, name: "twin vertices" };
    pub const COUNTS: Self = Self { number: 12, name: "counts" };
    pub const PLANES: Self = Self { number: 13, name: "planes" };
    pub const COLOUR_MARKS: Self = Self { number: 14, name: "colour marks" };
    pub const COLOUR_SETS: Self = Self { number: 15, name: "colour sets" };
    pub const COLOUR_NAMES: Self = Self { number: 16, name: "colour names" };
    pub const COLOURS: [Self; 3] = [Self::COLOUR_MARKS, Self::COLOUR_SETS, Self::COLOUR_NAMES];
    const LAST_REQUIRED: u64 = Self::COLOUR_NAMES.number;
    pub const PREFIXES: Self = Self { number: OPTIONAL | 1, name: "prefix table" };
    // `OPTIONAL | 2` is taken: 1.0.0 wrote a table there that only steered its prefetching.
    pub const SORTED_PREFIXES: Self = Self { number: OPTIONAL | 3, name: "prefix table" };
    pub const ENCODING: Self = Self { number: OPTIONAL | 4, name: "named encoding" };
    pub const LINE_SUMS: Self = Self { number: OPTIONAL | 5, name: "out-edges of lines" };
    pub const POSITION_PREFIXES: Self = Self { number: OPTIONAL | 6, name: "prefix table" };
    /// The sections of a graph that queries read.
    const QUERIED: [Self; 18] = [
        Self::PLANES,
        Self::LINES,
        Self::LINE_SUMS,
        Self::OUT_DEGREES,
        Self::IN_DEGREES,
        Self::LABELS,
        Self::PREFIXES,
        Self::SORTED_PREFIXES,
        Self::POSITION_PREFIXES,
        Self::KMERS,
        Self::TWINS,
        Self::COUNTS,
        Self::COLOUR_MARKS,
        Self::COLOUR_SETS,
        Self::COLOUR_NAMES,
        Self::WORDS,
        Self::SAMPLED,
        Self::POSITIONS,
    ];

    /// Reads this tag's section among those that are not yet part of an image.
    pub fn find(self, sections: &[(Self, Bytes)]) -> Result<Reader> {
        self.reader(sections.iter().find(|(tag, _)| tag.number == self.number).map(|(_, bytes)| bytes))
    }

    fn reader(self, section: Option<&Bytes>) -> Result<Reader> {
        match section {
            Some(bytes) => Ok(Reader::new(self.name, bytes.clone())),
            None => fail!(Corrupt, "the table is damaged: the {} section is missing", self.name),
        }
    }
}

/// `image` must have a header.
fn check_sum(image: &[u8]) -> Result<()> {
    if xxh3_64(&image[CHECKED_FROM..]).to_le_bytes() != image[CHECKED_FROM - 8..CHECKED_FROM] {
        fail!(Corrupt, "altered or damaged: the checksum does not match the contents");
    }
    Ok(())
}

/// A whole file in memory, its header and table checked.
#[derive(Clone)]
pub struct Image {
    bytes: Bytes,
    sections: Vec<(u64, Bytes)>,
}

impl Image {
    /// The size of the image that [`Self::assemble`] makes of sections of these sizes.
    pub(crate) fn size_for(sections: impl ExactSizeIterator<Item = usize>) -> usize {
        let table_end = HEADER_BYTES + ENTRY_BYTES * sections.len();
        sections.fold(table_end, |end, len| end.next_multiple_of(ALIGNMENT) + len)
    }

    pub(crate) fn assemble(content: Content, sections: &[(Tag, Bytes)]) -> Result<Self> {
        let len = Self::size_for(sections.iter().map(|(_, bytes)| bytes.len()));
        let bytes = memory::aligned(len, |image| {
            let mut head = vec![u64::from_le_bytes(MAGIC), VERSION, 0];
            head.extend([len as u64, content as u64, sections.len() as u64]);
            let mut end = HEADER_BYTES + ENTRY_BYTES * sections.len();
            for (tag, bytes) in sections {
                let start = end.next_multiple_of(ALIGNMENT);
                end = start + bytes.len();
                image[start..end].copy_from_slice(bytes);
                head.extend([tag.number, start as u64, bytes.len() as u64]);
            }
            for (slot, word) in image.as_chunks_mut().0.iter_mut().zip(head) {
                *slot = word.to_le_bytes();
            }
            let checksum = xxh3_64(&image[CHECKED_FROM..]);
            image[CHECKED_FROM - 8..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
            Ok(())
        })?;
        Self::open(bytes, content, false)
    }

    /// An image with some more sections, after its own.
    pub(crate) fn with_sections(&self, content: Content, more: Vec<(Tag, Bytes)>) -> Result<Self> {
        let own =
            self.sections.iter().map(|(number, bytes)| (Tag { number: *number, name: "" }, bytes.clone()));
        Self::assemble(content, &Vec::from_iter(own.chain(more)))
    }

    /// The length that the header at the front of `head` promises.
    pub(super) fn promised_len(head: &[u8]) -> Result<u64> {
        let got = head.len();
        if got == 0 {
            fail!(Corrupt, "the data is empty");
        }
        if !head.starts_with(&MAGIC[..got.min(MAGIC.len())]) {
            fail!(Corrupt, "not a libwheeler index: the magic number is missing");
        }
        let Some(head) = head.first_chunk::<HEADER_BYTES>() else {
            fail!(Corrupt, "truncated: {got} bytes are less than a header");
        };
        let word = |index: usize| u64::from_le_bytes(head.as_chunks().0[index]);
        match word(1) {
            0 => fail!(Corrupt, "the header is damaged: there is no format version 0"),
            VERSION if word(3) < HEADER_BYTES as u64 => {
                fail!(Corrupt, "the header is damaged: its length is too small")
            }
            VERSION => Ok(word(3)),
            newer => fail!(NewerFormat, "format version {newer} is newer than this library's {VERSION}"),
        }
    }

    /// How much of `bytes` the image at its front takes up.
    pub(super) fn leading_len(bytes: &[u8]) -> Result<usize> {
        Ok(Self::promised_len(bytes)?.min(bytes.len() as u64) as usize)
    }

    /// Checks the header at the front of `head` against the `len` bytes that there are in all.
    pub(super) fn check_len(head: &[u8], len: u64) -> Result<()> {
        let promised = Self::promised_len(head)?;
        if len < promised {
            fail!(Corrupt, "truncated: {len} bytes of the {promised} that the header promises");
        }
        if len > promised {
            fail!(Corrupt, "altered: more data follows the {promised} bytes that the header promises");
        }
        Ok(())
    }

    pub(crate) fn open(bytes: Bytes, content: Content, verify: bool) -> Result<Self> {
        let len = bytes.len() as u64;
        Self::check_len(&bytes, len)?;
        let words = Words::new(bytes.clone());
        if verify {
            check_sum(&bytes)?;
        }
        match [Content::Sums, Content::Graph].into_iter().find(|&known| known as u64 == words.get(4)) {
            Some(found) if found == content => {}
            Some(found) => {
                fail!(Corrupt, "wrong kind: it holds {}, not {}", found.describe(), content.describe())
            }
            None => fail!(NewerFormat, "content kind {} is newer than this library", words.get(4)),
        }

        let count = words.get(5);
        if count > MAX_SECTIONS || (HEADER_BYTES + ENTRY_BYTES * count as usize) as u64 > len {
            fail!(Corrupt, "the header is damaged: a table of {count} sections does not fit");
        }
        let mut sections = Vec::new();
        for entry in 0..count {
            let [tag, start, size] = [0, 1, 2].map(|field| words.get(6 + 3 * entry + field));
            if start > len || size > len - start || !start.is_multiple_of(ALIGNMENT as u64) {
                fail!(Corrupt, "the table is damaged: section {entry} is misplaced");
            }
            if tag & OPTIONAL == 0 && tag > Tag::LAST_REQUIRED {
                fail!(NewerFormat, "the required section with tag {tag} is newer than this library");
            }
            sections.push((tag, bytes.slice(start as usize..(start + size) as usize)));
        }
        Ok(Self { bytes, sections })
    }

    /// Opens a private copy of `bytes`.
    pub(crate) fn copy(bytes: &[u8], content: Content, verify: bool) -> Result<Self> {
        Self::check_len(bytes, bytes.len() as u64)?;
        Self::open(memory::aligned_copy(bytes)?, content, verify)
    }

    /// Compares the checksum, which opening may have skipped.
    pub(crate) fn verify(&self) -> Result<()> {
        check_sum(&self.bytes)
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn section(&self, tag: Tag) -> Result<Reader> {
        tag.reader(self.sections.iter().find(|(number, _)| *number == tag.number).map(|(_, bytes)| bytes))
    }

    pub(crate) fn optional(&self, tag: Tag) -> Option<Reader> {
        self.section(tag).ok()
    }

    /// The names and sizes of a graph's sections.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let part = |tag: Tag| {
            self.optional(tag).map(|reader| Part { name: tag.name, bytes: reader.bytes().len() as u64 })
        };
        Tag::QUERIED.into_iter().filter_map(part).collect()
    }
}
