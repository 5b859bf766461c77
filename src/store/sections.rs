//! The one table of a file's sections. Opening, saving, recoding and reporting sizes all follow it.

use super::Reader;
use crate::{Result, error::fail};
use bytes::Bytes;

/// A reader may skip an unknown section only if its number has this bit.
const OPTIONAL: u64 = 1 << 32;

/// What a section is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// It says what the file holds. No query reads it, so no size counts it.
    Description,
    /// It stores the edges. Recoding makes it anew.
    Layout,
    /// It is the same in every layout. Recoding copies it.
    Annotation,
}

/// Names a section, in the file and in messages.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tag {
    pub(super) number: u64,
    pub name: &'static str,
    pub role: Role,
    /// A file has its sections by rising rank, and those of one rank as they were encoded.
    pub rank: u8,
}

macro_rules! sections {
    ($($tag:ident = $number:expr, $name:literal, $role:ident, $rank:literal;)+) => {
        impl Tag {
            $(pub const $tag: Self = Self { number: $number, name: $name, role: Role::$role, rank: $rank };)+
            /// In the order in which sizes are reported.
            pub const ALL: &[Self] = &[$(Self::$tag),+];
        }
    };
}

// `OPTIONAL | 2` is taken: 1.0.0 wrote a table there that only steered its prefetching.
sections! {
    // tag              number        name                  role         rank
    SUMS              = 1,            "sums",               Description, 0;
    GRAPH             = 2,            "graph",              Description, 0;
    ENCODING          = OPTIONAL | 4, "named encoding",     Description, 0;
    PLANES            = 13,           "planes",             Layout,      0;
    LINES             = 10,           "lines",              Layout,      0;
    LINE_SUMS         = OPTIONAL | 5, "out-edges of lines", Layout,      0;
    OUT_DEGREES       = 3,            "out-degrees",        Layout,      0;
    IN_DEGREES        = 4,            "in-degrees",         Layout,      0;
    LABELS            = 5,            "labels",             Layout,      0;
    IRREGULAR         = 17,           "irregular vertices", Layout,      0;
    PREFIXES          = OPTIONAL | 1, "prefix table",       Layout,      0;
    SORTED_PREFIXES   = OPTIONAL | 3, "prefix table",       Layout,      0;
    POSITION_PREFIXES = OPTIONAL | 6, "prefix table",       Layout,      0;
    KMERS             = 6,            "k-mers",             Annotation,  0;
    TWINS             = 11,           "twin vertices",      Annotation,  1;
    COUNTS            = 12,           "counts",             Annotation,  0;
    COLOUR_MARKS      = 14,           "colour marks",       Annotation,  2;
    COLOUR_SETS       = 15,           "colour sets",        Annotation,  2;
    COLOUR_CHAINS     = 18,           "colour chains",      Annotation,  2;
    COLOUR_NAMES      = 16,           "colour names",       Annotation,  3;
    FIRST_LETTERS     = OPTIONAL | 7, "first letters",      Annotation,  4;
    UNITIG_MARKS      = OPTIONAL | 8, "unitig marks",       Annotation,  5;
    WORDS             = 7,            "word ends",          Annotation,  0;
    SAMPLED           = 8,            "sampled vertices",   Annotation,  0;
    POSITIONS         = 9,            "sampled positions",  Annotation,  0;
    CONTENTS          = OPTIONAL | 9, "names and gaps",     Annotation,  1;
    NAMES             = OPTIONAL | 10, "names",             Annotation,  1;
}

impl Tag {
    /// Whether a file with a section of this number needs a later release.
    pub(super) fn is_newer(number: u64) -> bool {
        let is_required = |number: u64| number & OPTIONAL == 0;
        let required = Self::ALL.iter().map(|tag| tag.number).filter(|&known| is_required(known));
        is_required(number) && Some(number) > required.max()
    }

    /// Reads this tag's section among those that are not yet part of an image.
    pub fn find(self, sections: &[(Self, Bytes)]) -> Result<Reader> {
        self.reader(sections.iter().find(|(tag, _)| *tag == self).map(|(_, bytes)| bytes))
    }

    pub(super) fn reader(self, section: Option<&Bytes>) -> Result<Reader> {
        match section {
            Some(bytes) => Ok(Reader::new(self.name, bytes.clone())),
            None => fail!(Corrupt, "the table is damaged: the {} section is missing", self.name),
        }
    }
}
