//! Where the k-mers lie in the unitigs.
//!
//! With the unitigs laid end to end, each k-mer has a *place*. Only [marked](super::marks) k-mers have theirs stored: the last
//! of each stretch that a unitig has on one strand, and others so that none is far from a mark.
//!
//! Space: about 37 bits for each mark, and 10 for each unitig.

use super::Marks;
use crate::{
    Encoding, Result, Sums,
    store::{Reader, Writer},
    sums::{self, Favour, stream},
};
use bytes::Bytes;

/// A k-mer's place, above three flags.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place(pub u64);

impl Place {
    const REVERSED: u64 = 1;
    const LAST: u64 = 2;
    const PALINDROME: u64 = 4;
    const SHIFT: u32 = 3;

    /// `is_reversed` says whether the unitig spells the reverse complement of what is stored.
    pub fn new(number: u64, is_reversed: bool, ends_stretch: bool) -> Self {
        Self(
            number << Self::SHIFT
                | (Self::REVERSED * u64::from(is_reversed))
                | (Self::LAST * u64::from(ends_stretch)),
        )
    }

    /// For a k-mer that reads the same on both strands, and so is a unitig by itself.
    pub fn of_palindrome(number: u64) -> Self {
        Self(number << Self::SHIFT | Self::PALINDROME | Self::LAST)
    }

    /// Whether the edge after it, if there is just one, need not be its neighbour in the unitig.
    #[inline(always)]
    pub fn ends_stretch(self) -> bool {
        self.0 & Self::LAST != 0
    }

    /// How many k-mers come before it.
    #[inline(always)]
    pub fn number(self) -> u64 {
        self.0 >> Self::SHIFT
    }

    /// Whether the k-mer, or else its reverse complement, lies on the reverse complement of its unitig.
    #[inline(always)]
    pub fn is_against(self, is_reversed: bool) -> bool {
        (self.0 & Self::REVERSED != 0) != (is_reversed & (self.0 & Self::PALINDROME == 0))
    }

    /// The place of the k-mer so many edges further along the same stretch, unless that is its last.
    #[inline(always)]
    pub fn moved(self, steps: isize) -> Self {
        let distance = (steps as i64) << Self::SHIFT;
        let change = if self.0 & Self::REVERSED != 0 { -distance } else { distance };
        Self(self.0.wrapping_add_signed(change) & !Self::LAST)
    }
}

pub(crate) struct UnitigMarks {
    /// Their numbers are [`Place`]s.
    pub marks: Marks,
    /// The number of k-mers in each unitig.
    pub lens: Sums,
}

impl UnitigMarks {
    /// `marks` is what a [`MarksBuilder`](super::MarksBuilder) gave.
    pub fn encode(marks: &[u8], lens: &[u32]) -> Result<Bytes> {
        let mut out = Writer::default();
        out.nested(marks)?;
        out.nested(&sums::encode(&stream::of(lens), Encoding::Auto, Favour::Search)?)?;
        Ok(out.finish())
    }

    pub fn open(from: &mut Reader, edges: u64, kmers: u64) -> Result<Self> {
        let marks = from.nested()?.read_all(|from| Marks::open(from, edges))?;
        let lens = Sums::open(from.nested()?)?;
        let fits = lens.len() <= lens.total() && lens.total() <= kmers && lens.is_empty() == (kmers == 0);
        from.require(fits, "it is for another number of k-mers")?;
        Ok(Self { marks, lens })
    }
}
