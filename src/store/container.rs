//! The file image: a header, a table of sections, and the sections.

use super::{Part, Reader, Role, Tag, Words, memory, section::ALIGNMENT};
use crate::{Error, NewerFeature, Result, error::fail};
use bytes::Bytes;
use xxhash_rust::xxh3::xxh3_64;

pub(crate) const MAGIC: [u8; 8] = *b"\x89WHEELR\n";
const VERSION: u64 = 1;
/// Six words: magic, version, checksum, length, content, number of sections.
pub(super) const HEADER_BYTES: usize = 48;
/// The checksum covers everything after itself; magic and version are compared directly.
const CHECKED_FROM: usize = 24;
/// Three words: tag, offset, length.
const ENTRY_BYTES: usize = 24;
/// Keeps opening a constant-time operation whatever the table claims.
const MAX_SECTIONS: u64 = 256;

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

    pub(crate) fn assemble(content: Content, mut sections: Vec<(Tag, Bytes)>) -> Result<Self> {
        sections.sort_by_key(|(tag, _)| tag.rank);
        let len = Self::size_for(sections.iter().map(|(_, bytes)| bytes.len()));
        let bytes = memory::aligned(len, |image| {
            let mut head = vec![u64::from_le_bytes(MAGIC), VERSION, 0];
            head.extend([len as u64, content as u64, sections.len() as u64]);
            let mut end = HEADER_BYTES + ENTRY_BYTES * sections.len();
            for (tag, bytes) in &sections {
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

    /// The length that the header at the front of `head` promises.
    pub(super) fn promised_len(head: &[u8]) -> Result<u64> {
        let got = head.len();
        if got == 0 {
            fail!(Corrupt, "the data is empty");
        }
        if !head.starts_with(&MAGIC[..got.min(MAGIC.len())]) {
            return Err(Error::NotAnIndex { file: None });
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
            found => Err(Error::too_new(NewerFeature::Version { found, known: VERSION })),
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
            None => return Err(Error::too_new(NewerFeature::Content(words.get(4)))),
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
            if Tag::is_newer(tag) {
                return Err(Error::too_new(NewerFeature::Section(tag)));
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

    /// Opens the structure that takes up a section, if there is that section.
    pub(crate) fn open_if_any<T>(
        &self,
        tag: Tag,
        open: impl FnOnce(&mut Reader) -> Result<T>,
    ) -> Result<Option<T>> {
        self.optional(tag).map(|from| from.read_all(open)).transpose()
    }

    /// Those of its sections that the table has, in the table's order.
    fn known_sections(&self) -> impl Iterator<Item = (Tag, Bytes)> {
        Tag::ALL.iter().filter_map(|&tag| Some((tag, self.optional(tag)?.bytes().clone())))
    }

    /// The sections that recoding copies.
    pub(crate) fn annotations(&self) -> Vec<(Tag, Bytes)> {
        self.known_sections().filter(|(tag, _)| tag.role == Role::Annotation).collect()
    }

    /// The names and sizes of the sections that a graph's queries read.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let queried = self.known_sections().filter(|(tag, _)| tag.role != Role::Description);
        queried.map(|(tag, bytes)| Part { name: tag.name, bytes: bytes.len() as u64 }).collect()
    }

    /// An image without some sections, and with some more. Those that this release does not know are left out too.
    pub(crate) fn with_sections(
        &self,
        content: Content,
        dropped: &[Tag],
        more: Vec<(Tag, Bytes)>,
    ) -> Result<Self> {
        let mut sections = Vec::from_iter(self.known_sections().filter(|(tag, _)| !dropped.contains(tag)));
        sections.sort_by_key(|(tag, _)| self.sections.iter().position(|(number, _)| *number == tag.number));
        sections.extend(more);
        Self::assemble(content, sections)
    }
}
