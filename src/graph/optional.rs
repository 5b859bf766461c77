//! The annotations that a de Bruijn graph has only on request.

use super::{Annotation, Graph};
use crate::{Error, Result, error::fail, store::Tag};

/// A choice among the annotations that [`Graph::annotate`] can add. Join them with `|`.
///
/// ```
/// use wheeler::{Annotations, Builder, Encoding};
///
/// let mut builder = Builder::canonical(5)?;
/// builder.add(b"GATTACA")?;
/// let graph = builder.finish(Encoding::Auto)?.annotate(Annotations::FIRST_LETTERS | Annotations::UNITIGS)?;
/// assert!(graph.annotations().contains(Annotations::UNITIGS));
/// assert_eq!((graph.unitig_count(), graph.unitig_len(0)?), (1, 7));
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Annotations(u32);

/// Each annotation with its section.
const SECTIONS: [(Annotations, Tag); 2] =
    [(Annotations::FIRST_LETTERS, Tag::FIRST_LETTERS), (Annotations::UNITIGS, Tag::UNITIG_MARKS)];

impl Annotations {
    /// None at all.
    pub const NONE: Self = Self(0);
    /// With these two bits per k-mer, [`Graph::oriented_successors`] and [`Graph::oriented_predecessors`] take constant time
    /// on either strand.
    pub const FIRST_LETTERS: Self = Self(1);
    /// What [`Graph::kmer_unitigs`] needs. For a genome, it takes about 1.5 bits per k-mer.
    pub const UNITIGS: Self = Self(2);

    /// Whether it has all of `others`.
    pub fn contains(self, others: Self) -> bool {
        others.without(self) == Self::NONE
    }

    pub(crate) fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// As the C interface has it.
    pub(crate) const fn flags(self) -> u32 {
        self.0
    }

    pub(crate) fn tags(self) -> Vec<Tag> {
        SECTIONS.into_iter().filter(|&(one, _)| self.contains(one)).map(|(_, tag)| tag).collect()
    }
}

impl std::ops::BitOr for Annotations {
    type Output = Self;

    fn bitor(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }
}

impl TryFrom<u32> for Annotations {
    type Error = Error;

    /// From some `WG_ANNOTATE_` flags.
    fn try_from(flags: u32) -> Result<Self> {
        let unknown = SECTIONS.iter().fold(Self(flags), |rest, &(known, _)| rest.without(known)).0;
        if unknown != 0 {
            fail!(InvalidArgument, "flags has the unknown bits {unknown:#x}");
        }
        Ok(Self(flags))
    }
}

impl Graph {
    /// Those that [`annotate`](Self::annotate) has added.
    pub fn annotations(&self) -> Annotations {
        let Annotation::Kmers { first_letters, unitigs, .. } = &self.annotation else {
            return Annotations::NONE;
        };
        let chosen = |is_there: bool, one| if is_there { one } else { Annotations::NONE };
        chosen(first_letters.is_some(), Annotations::FIRST_LETTERS)
            | chosen(unitigs.is_some(), Annotations::UNITIGS)
    }
}
