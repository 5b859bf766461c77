//! Unitigs as an iterator.

use super::{Unitig, Unitigs};
use crate::{Result, store::memory};

/// A unitig that owns its letters, as the iterator over [`Unitigs`] gives it. The fields are as in a [`Unitig`].
///
/// ```
/// use wheeler::{Builder, Encoding, UnitigOptions};
///
/// let mut builder = Builder::de_bruijn(4, false)?;
/// builder.add(b"GATTAC")?;
/// builder.add(b"GATTG")?;
/// let unitigs = builder.finish(Encoding::Auto)?.unitigs_with(UnitigOptions::default().links(true))?;
/// let all = unitigs.into_iter().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(all[0].sequence, b"GATT");
/// assert_eq!(all[0].successors[0], [2, 4]);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnedUnitig {
    /// At least k capital letters.
    pub sequence: Vec<u8>,
    /// The id of the first k-mer.
    pub first_kmer: u64,
    /// The id of the last k-mer.
    pub last_kmer: u64,
    /// The oriented id of each k-mer, if they were asked for; else empty.
    pub kmers: Vec<u64>,
    /// The counts of its k-mers added up; 0 if the graph has none.
    pub total_count: u64,
    /// Its [`Unitig::successors`], and those of its reverse complement.
    pub successors: [Vec<u64>; 2],
    /// The set that all its k-mers have, if unitigs were asked to end where that changes.
    pub colour_set: Option<u32>,
}

/// The iterator over [`Unitigs`]. It ends after an error. [`OwnedUnitig`] has an example.
#[derive(Debug)]
pub struct OwnedUnitigs(Option<Unitigs>);

impl IntoIterator for Unitigs {
    type Item = Result<OwnedUnitig>;
    type IntoIter = OwnedUnitigs;

    fn into_iter(self) -> OwnedUnitigs {
        OwnedUnitigs(Some(self))
    }
}

impl Iterator for OwnedUnitigs {
    type Item = Result<OwnedUnitig>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.0.as_mut()?.next_unitig().transpose().map(|unitig| copy(unitig?));
        if !matches!(next, Some(Ok(_))) {
            self.0 = None;
        }
        next
    }
}

fn copy(unitig: Unitig) -> Result<OwnedUnitig> {
    Ok(OwnedUnitig {
        sequence: memory::copy_of(unitig.sequence)?,
        first_kmer: unitig.first_kmer,
        last_kmer: unitig.last_kmer,
        kmers: memory::copy_of(unitig.kmers)?,
        total_count: unitig.total_count,
        successors: [false, true].map(|is_reversed| unitig.successors(is_reversed).collect()),
        colour_set: unitig.colour_set,
    })
}
