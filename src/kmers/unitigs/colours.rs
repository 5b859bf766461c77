//! Cutting a unitig where its colour set changes.

use super::batch::Path;
use crate::{
    Graph, Result,
    coordinates::OrientedId,
    store::memory::{self, Grow},
};

/// Hands on the longest pieces of a path that have one set each. The path must list its k-mers.
pub(super) fn each_piece(
    graph: &Graph,
    path: &mut Path,
    is_cycle: bool,
    mut give: impl FnMut(&mut Path) -> Result<()>,
) -> Result<()> {
    let k = graph.kmer_len()?;
    let mut sets = memory::filled(0, path.kmers.len())?;
    graph.kmer_index()?.sets_along(graph.colours()?, &path.kmers, &mut sets);
    let Some(first_change) = sets.iter().position(|&set| set != sets[0]) else {
        path.colour_set = sets.first().copied();
        return give(path);
    };
    if is_cycle {
        path.rotate_letters(first_change, k)?;
        path.kmers.rotate_left(first_change);
        sets.rotate_left(first_change);
    }
    let mut piece = Path::default();
    let mut start = 0;
    for same in sets.chunk_by(u32::eq) {
        let kmers = &path.kmers[start..][..same.len()];
        piece.letters.clear();
        piece.letters.try_extend(&path.letters[start..][..same.len() + k - 1])?;
        piece.kmers.clear();
        piece.kmers.try_extend(kmers)?;
        piece.ends = [kmers[0], kmers[kmers.len() - 1]].map(|oriented| OrientedId(oriented).id());
        piece.total_count =
            graph.kmer_index()?.total_count(kmers.iter().map(|&oriented| OrientedId(oriented).id()));
        piece.colour_set = Some(same[0]);
        give(&mut piece)?;
        start += same.len();
    }
    Ok(())
}
