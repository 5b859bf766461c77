//! Which unitigs follow which. They do where k - 1 letters overlap, so their sequences alone tell.

use super::{
    super::ids::{Strands, reverse_complement},
    batch::Batch,
};
use crate::{
    ABSENT, Result,
    graph::{MAX_K, nucleotide_number},
    store::memory,
};
use xxhash_rust::xxh3::xxh3_64;

/// The first k letters of an oriented unitig or, if `is_end`, the last k.
fn end<'a>(batch: &Batch, oriented: usize, is_end: bool, kmer: &'a mut [u8]) -> &'a [u8] {
    let (sequence, is_reversed) = (batch.sequence(oriented / 2), oriented % 2 == 1);
    let stored = if is_end == is_reversed {
        &sequence[..kmer.len()]
    } else {
        &sequence[sequence.len() - kmer.len()..]
    };
    match is_reversed {
        true => kmer.iter_mut().zip(reverse_complement(stored)).for_each(|(slot, letter)| *slot = letter),
        false => kmer.copy_from_slice(stored),
    }
    kmer
}

/// `batch` must hold all the unitigs.
pub(super) fn link(batch: &mut Batch, k: usize, strands: Strands) -> Result<()> {
    let [mut one, mut other] = [[0; MAX_K as usize]; 2];
    let (one, other) = (&mut one[..k], &mut other[..k]);
    // The end of one oriented unitig meets the start of another. Sorted, they lie together.
    let side = |side: usize| (xxh3_64(&end(batch, side / 2, side % 2 == 1, one)[side % 2..][..k - 1]), side);
    let mut sides = memory::collect((0..4 * batch.len()).map(side))?;
    sides.sort_unstable();
    let mut links = memory::filled([[ABSENT; 4]; 2], batch.len())?;
    let mut palindromes = memory::filled(0u8, batch.len())?;
    for meeting in sides.chunk_by(|a, b| a.0 == b.0) {
        let those = |kind| meeting.iter().filter(move |(_, side)| side % 2 == kind).map(|(_, side)| side / 2);
        // A damaged graph could give any number of equal ends.
        for (from, to) in those(1).flat_map(|from| those(0).take(16).map(move |to| (from, to))) {
            let (last, first) = (end(batch, from, true, one), end(batch, to, false, other));
            if last[1..] == first[..k - 1] && (strands != Strands::One || from % 2 == to % 2) {
                // A palindrome comes twice, and is given as it stands.
                let letter = usize::from(nucleotide_number(first[k - 1]));
                let slot = &mut links[from / 2][from % 2][letter];
                palindromes[from / 2] |= u8::from(*slot == to as u64 ^ 1) << (4 * (from % 2) + letter);
                *slot = (to as u64).min(*slot);
            }
        }
    }
    batch.links = links;
    batch.palindromes = palindromes;
    Ok(())
}
