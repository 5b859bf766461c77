//! A de Bruijn graph without its padding: k-mers by id.
//!
//! In-edges are in colexicographic order, so a k-mer's id is the number of k-mers among the
//! in-edges before it: a sum over the bits that tell k-mers from padding.

use crate::{
    Graph, Kind, Letters, Result, Sums,
    annotations::{Contents, Counts, FirstLetters, Twins},
    coordinates::{InEdge, KmerId, Position},
    error::fail,
    graph::{Annotation, nucleotide_number, search::Layout},
};

/// The id of a k-mer that is not in the graph.
pub const ABSENT: u64 = u64::MAX;

/// What a de Bruijn graph holds of a k-mer and its reverse complement, or a text of a sequence and its.
///
/// ```
/// use wheeler::{Builder, Encoding, Strands};
///
/// let mut builder = Builder::with_strands(5, Strands::Both)?;
/// builder.add(b"GATTACA")?;
/// let graph = builder.finish(Encoding::Auto)?;
/// assert_eq!((graph.k(), graph.strands(), graph.kmer_count()), (Some(5), Some(Strands::Both), 6));
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strands {
    /// Those that occurred.
    One,
    /// Both, if either occurred.
    Both,
    /// One that stands for both.
    Canonical,
}

impl Strands {
    pub(crate) fn describe(self) -> &'static str {
        ["one strand", "both strands", "canonical k-mers"][self as usize]
    }
}

/// Of nucleotides in either case, as capitals.
pub(crate) fn reverse_complement(letters: &[u8]) -> impl ExactSizeIterator<Item = u8> + DoubleEndedIterator {
    letters.iter().rev().map(|&letter| b"TGCA"[usize::from(nucleotide_number(letter))])
}

/// Refuses what cannot be a share of a sequence's k-mers.
pub(super) fn check_fraction(fraction: f64) -> Result<()> {
    if !(0.0..=1.0).contains(&fraction) {
        fail!(InvalidArgument, "the fraction is {fraction}, but must be from 0 to 1");
    }
    Ok(())
}

/// The fewest of some k-mers that are at least a fraction of them, which is from 0 to 1.
pub(super) fn fraction_of(kmers: u64, fraction: f64) -> u64 {
    // The quotient decides. A product could round the other way, as 0.07 * 100 does.
    let nearly = ((fraction * kmers as f64) as u64).saturating_sub(1);
    (nearly..kmers).find(|&some| some as f64 / kmers as f64 >= fraction).unwrap_or(kmers)
}

#[derive(Clone, Copy)]
pub(super) struct KmerIndex<'a> {
    pub k: usize,
    pub strands: Strands,
    pub letters: Letters,
    pub layout: &'a Layout,
    /// Per in-edge, 1 for a k-mer and 0 for padding.
    pub is_kmer: &'a Sums,
    pub twins: Option<&'a Twins>,
    pub counts: Option<&'a Counts>,
    pub first_letters: Option<&'a FirstLetters>,
}

impl KmerIndex<'_> {
    #[inline]
    pub fn count(self) -> u64 {
        self.is_kmer.total()
    }

    /// About how many letters of a random string label a path.
    pub fn random_match_len(self) -> isize {
        self.is_kmer.len().max(1).ilog2() as isize / 2 + 1
    }

    /// The id of an edge, unless it is padding.
    #[inline]
    pub fn id(self, edge: Position) -> Option<KmerId> {
        let (before, after) = self.is_kmer.sum_range(self.layout.in_edge(edge).0);
        (before < after).then_some(KmerId(before))
    }

    /// The id of an edge that is known to be a k-mer.
    #[inline(always)]
    pub fn id_of_kmer(self, edge: Position) -> KmerId {
        KmerId(
            self.is_kmer.sum_or_total(self.layout.in_edge(edge).0).min(self.is_kmer.total().wrapping_sub(1)),
        )
    }

    /// Replaces each of some edges by that.
    pub fn ids_of_kmers(self, edges: &mut [u64]) {
        self.layout.prefetch_in_edges(edges);
        self.layout.to_in_edges(edges);
        self.is_kmer.prefetch_sums(edges, 0);
        self.is_kmer.sum_each(edges, 0);
        edges.iter_mut().for_each(|id| *id = (*id).min(self.count().wrapping_sub(1)));
    }

    /// The edge of a k-mer.
    #[inline]
    pub fn edge(self, id: KmerId) -> Result<Position> {
        Ok(self.layout.edge(self.in_edge(id)?))
    }

    /// The same for an id that is known to exist.
    #[inline]
    pub fn edge_of_kmer(self, id: KmerId) -> Position {
        self.layout.edge(InEdge(self.is_kmer.search_clamped(id.0)))
    }

    /// Its number among the in-edges.
    #[inline(always)]
    pub fn in_edge(self, KmerId(id): KmerId) -> Result<InEdge> {
        let count = self.is_kmer.total();
        if id >= count {
            fail!(OutOfRange, "there is no k-mer {id} among {count} k-mers");
        }
        Ok(InEdge(self.is_kmer.search_clamped(id)))
    }

    /// Refuses some ids, which may be absent, unless there is `room` for as many `answers`.
    pub fn check_ids(self, ids: &[u64], room: usize, answers: &'static str) -> Result<()> {
        let count = ids.len();
        if count != room {
            fail!(InvalidArgument, "there are {count} ids but room for {room} {answers}");
        }
        let total = self.count();
        if let Some((index, &id)) = ids.iter().enumerate().find(|&(_, &id)| id >= total && id != ABSENT) {
            fail!(OutOfRange, "ids[{index}] is {id}, but the graph has {total} k-mers");
        }
        Ok(())
    }

    /// Refuses any oriented id that is neither absent nor in the graph.
    pub fn check_oriented(self, oriented: &[u64]) -> Result<()> {
        let total = self.count();
        let unused_bit = u64::from(self.strands != Strands::Canonical);
        let is_wrong =
            |&(_, &id): &(usize, &u64)| (id != ABSENT) & ((id / 2 >= total) | (id & unused_bit != 0));
        let Some((index, &id)) = oriented.iter().enumerate().find(is_wrong) else { return Ok(()) };
        if id / 2 >= total {
            fail!(OutOfRange, "oriented[{index}] is {id}, but the graph has {total} k-mers");
        }
        fail!(
            InvalidArgument,
            "oriented[{index}] is {id}, a reverse complement, which needs a canonical graph"
        )
    }

    /// The counts of some k-mers added up; 0 if there are none.
    pub fn total_count(self, ids: impl Iterator<Item = KmerId>) -> u64 {
        self.counts.map_or(0, |counts| ids.map(|id| u64::from(counts.get(id.0))).sum())
    }

    #[inline(always)]
    pub fn letter(self, symbol: u32) -> u8 {
        self.layout.symbols().label(symbol) as u8
    }
}

impl Graph {
    #[inline]
    pub(super) fn kmer_index(&self) -> Result<KmerIndex<'_>> {
        let (
            Kind::DeBruijn { k, both_strands },
            Annotation::Kmers { is_kmer, twins, counts, first_letters, .. },
        ) = (self.kind(), &self.annotation)
        else {
            return Err(self.wrong_kind("a de Bruijn graph"));
        };
        let (layout, twins, counts) = (&self.layout, twins.as_ref(), counts.as_ref());
        let strands = match (twins, both_strands) {
            (Some(_), _) => Strands::Canonical,
            (None, true) => Strands::Both,
            (None, false) => Strands::One,
        };
        let first_letters = first_letters.as_ref();
        Ok(KmerIndex {
            k: k as usize,
            strands,
            letters: self.letters(),
            layout,
            is_kmer,
            twins,
            counts,
            first_letters,
        })
    }

    /// The length of a k-mer; an error unless this is a de Bruijn graph.
    #[inline]
    pub(crate) fn kmer_len(&self) -> Result<usize> {
        self.kmer_index().map(|kmers| kmers.k)
    }

    /// A k-mer's number among the in-edges.
    pub(crate) fn in_edge_of_kmer(&self, id: KmerId) -> Result<InEdge> {
        self.kmer_index()?.in_edge(id)
    }

    /// The length of a k-mer; `None` unless this is a de Bruijn graph.
    #[inline]
    pub fn k(&self) -> Option<usize> {
        if let Kind::DeBruijn { k, .. } = self.kind() { Some(k as usize) } else { None }
    }

    /// Which strands it holds; `None` unless this is a de Bruijn graph or a text.
    pub fn strands(&self) -> Option<Strands> {
        let of_text =
            |contents: &Contents| if contents.has_both_strands { Strands::Both } else { Strands::One };
        self.kmer_strands().ok().or_else(|| self.stored_contents().map(of_text))
    }

    pub(crate) fn kmer_strands(&self) -> Result<Strands> {
        self.kmer_index().map(|kmers| kmers.strands)
    }

    /// Whether this is a de Bruijn graph in which a k-mer and its reverse complement are one k-mer. Its
    /// [`kind`](Self::kind) has one strand: that is what it stores, and what [`find`](Self::find) sees.
    pub fn is_canonical(&self) -> bool {
        matches!(self.annotation, Annotation::Kmers { twins: Some(_), .. })
    }

    /// The number of k-mers; 0 unless this is a de Bruijn graph.
    pub fn kmer_count(&self) -> u64 {
        if let Annotation::Kmers { is_kmer, .. } = &self.annotation { is_kmer.total() } else { 0 }
    }
}
