//! What sort of graph an index holds, and how it reads letters.

use crate::{
    Error, NewerFeature, Result,
    bits::cpu::{on_cpu, prefetch_early},
    error::fail,
    store::{Reader, Writer},
};
use bytes::Bytes;

/// The longest k-mer.
pub(crate) const MAX_K: u32 = 255;

pub(crate) fn check_k(k: u32) -> Result<()> {
    if !(2..=MAX_K).contains(&k) {
        fail!(InvalidArgument, "k is {k}, but must be from 2 to {MAX_K}");
    }
    Ok(())
}

/// Which builder made a graph.
///
/// ```
/// use wheeler::{Builder, Encoding, Kind};
///
/// assert_eq!(Builder::trie().finish(Encoding::Auto)?.kind(), Kind::Trie);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any Wheeler graph, from arrays or edges.
    General,
    /// The k-mers are the edges and the (k-1)-mers the vertices.
    DeBruijn {
        /// The length of a k-mer.
        k: u32,
        /// Whether every sequence's reverse complement was added.
        both_strands: bool,
    },
    /// One vertex per distinct prefix of some words.
    Trie,
    /// One path per sequence.
    Paths,
    /// One cycle per sequence.
    Cycles,
}

impl Kind {
    /// As the file and the C interface have it.
    pub(crate) const fn number(self) -> u32 {
        match self {
            Self::General => 0,
            Self::DeBruijn { .. } => 1,
            Self::Trie => 2,
            Self::Paths => 3,
            Self::Cycles => 4,
        }
    }

    /// Whether it has no labels but A, C, G and T, and each vertex's in order.
    pub(super) fn is_regular(self) -> bool {
        matches!(self, Self::DeBruijn { .. })
    }

    pub(super) fn describe(self) -> &'static str {
        ["a general graph", "a de Bruijn graph", "a trie", "a collection of paths", "a collection of cycles"]
            [self.number() as usize]
    }

    /// The graph section.
    pub(super) fn encode(self, letters: Letters, word_count: u64) -> Result<Bytes> {
        let (k, both_strands) = match self {
            Self::DeBruijn { k, both_strands } => (k, both_strands),
            _ => (0, false),
        };
        let mut out = Writer::default();
        for number in [self.number(), letters as u32, k, both_strands.into()] {
            out.number(number.into())?;
        }
        out.number(word_count).map(|()| out.finish())
    }

    pub(super) fn open(from: &mut Reader) -> Result<(Self, Letters, u64)> {
        let (kind, letters) = (from.number()?, from.number()?);
        let k = from.number_up_to(MAX_K.into(), "k")? as u32;
        let both_strands = from.number_up_to(1, "the strand flag")? == 1;
        let word_count = from.number()?;
        from.require(kind != 1 || k >= 2, "k is below 2")?;
        let kinds =
            [Self::General, Self::DeBruijn { k, both_strands }, Self::Trie, Self::Paths, Self::Cycles];
        match (kinds.get(kind as usize), Letters::ALL.get(letters as usize)) {
            (Some(&kind), Some(&letters)) => Ok((kind, letters, word_count)),
            _ => Err(Error::too_new(NewerFeature::GraphKind { kind, letters })),
        }
    }
}

/// How a graph's edges are stored. That decides how fast it is searched, and never changes an answer.
///
/// ```
/// use wheeler::{Encoding, Graph, GraphLayout};
///
/// let graph = Graph::from_arrays(&[2, 0, 0], &[0, 1, 1], b"AC", Encoding::Fast)?;
/// assert_eq!(graph.layout(), GraphLayout::Planes);
/// assert_eq!(graph.recode(Encoding::Hk)?.layout().to_string(), "components");
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphLayout {
    /// The paper's four components. It holds any graph, and is the slowest.
    Components = 0,
    /// What [`Encoding::Auto`](crate::Encoding::Auto) gives a graph with few branches whose edges nearly all have one of
    /// four labels.
    Lines = 1,
    /// What [`Encoding::Fast`](crate::Encoding::Fast) gives a graph whose edges nearly all have one of four labels.
    Planes = 2,
}

impl std::fmt::Display for GraphLayout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(["components", "lines", "planes"][*self as usize])
    }
}

/// How a graph reads letters, in building and in every query.
///
/// ```
/// use wheeler::Letters;
///
/// assert_eq!(Letters::Dna.count_skipped(b"GAUUACAnGATT"), 3);
/// assert_eq!(Letters::Rna.count_kmers(b"GAUUACAnGATT", 5), 3);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Letters {
    /// As they are. The default for tries, paths and cycles.
    Bytes = 0,
    /// With a to z taken for A to Z.
    FoldCase = 1,
    /// A, C, G and T in either case. Any other letter, N and U included, keeps its place in the
    /// sequence but matches nothing. The default for de Bruijn graphs.
    Dna = 2,
    /// As [`Dna`](Self::Dna), with U taken for T.
    Rna = 3,
}

impl Letters {
    const ALL: [Self; 4] = [Self::Bytes, Self::FoldCase, Self::Dna, Self::Rna];

    #[inline(always)]
    pub(crate) fn are_nucleotides(self) -> bool {
        matches!(self, Self::Dna | Self::Rna)
    }

    /// The label that `letter` stands for.
    #[inline(always)]
    pub(crate) fn fold(self, letter: u8) -> u8 {
        match (self, letter.to_ascii_uppercase()) {
            (Self::Bytes, _) => letter,
            (Self::Rna, b'U') => b'T',
            (_, capital) => capital,
        }
    }

    /// Whether `letter` gets no edge.
    #[inline(always)]
    pub(crate) fn skips(self, letter: u8) -> bool {
        let is = |capital: u8| letter & !0x20 == capital;
        self.are_nucleotides() & !(is(b'A') | is(b'C') | is(b'G') | is(b'T') | is(b'U') & (self == Self::Rna))
    }

    /// How many of `letters` come before the first that is skipped.
    pub(crate) fn leading_nucleotides(self, letters: &[u8]) -> usize {
        /// So far ahead, the next call is likely to read.
        const AHEAD: usize = 2048;
        if !self.are_nucleotides() {
            return letters.len();
        }
        let also = if self == Self::Rna { b'U' } else { b'T' };
        on_cpu!(|cpu| {
            let mut clean = 0;
            for block in letters.as_chunks().0 {
                prefetch_early(block.as_ptr().wrapping_add(AHEAD));
                if !cpu.are_nucleotides(block, also) {
                    break;
                }
                clean += block.len();
            }
            if letters.len() - clean < 64
                && letters.last_chunk().is_some_and(|last| cpu.are_nucleotides(last, also))
            {
                return letters.len();
            }
            // Looked at one by one, each letter would be a branch that cannot be predicted.
            if letters.len() < 64 && !letters.iter().fold(false, |any, &letter| any | self.skips(letter)) {
                return letters.len();
            }
            clean + letters[clean..].iter().take_while(|&&letter| !self.skips(letter)).count()
        })
    }

    /// How many letters of `sequence` match nothing, as N does in DNA.
    pub fn count_skipped(self, sequence: &[u8]) -> u64 {
        self.fragment_lens(sequence).count() as u64 - 1
    }

    /// How many k-mers `sequence` has: its windows of `k` letters without one that is skipped.
    pub fn count_kmers(self, sequence: &[u8], k: usize) -> u64 {
        self.fragment_lens(sequence).map(|len| (len + 1).saturating_sub(k) as u64).sum()
    }

    /// The lengths of what lies before, between and after the skipped letters.
    fn fragment_lens(self, sequence: &[u8]) -> impl Iterator<Item = usize> {
        let mut rest = Some(sequence);
        std::iter::from_fn(move || {
            let letters = rest?;
            // A long run of N needs no scan for each letter.
            let starts_skipped = letters.first().is_some_and(|&first| self.skips(first));
            let len = if starts_skipped { 0 } else { self.leading_nucleotides(letters) };
            rest = letters.get(len + 1..);
            Some(len)
        })
    }
}

impl TryFrom<u32> for Letters {
    type Error = Error;

    /// From the number of a `WG_LETTERS_` constant.
    fn try_from(number: u32) -> Result<Self> {
        let Some(&letters) = Self::ALL.get(number as usize) else {
            fail!(InvalidArgument, "{number} is no known way of reading letters")
        };
        Ok(letters)
    }
}

/// 0 to 3 for A, C, G and T in either case, which bits 1 and 2 tell apart. U agrees with T.
#[inline(always)]
pub(crate) fn nucleotide_number(letter: u8) -> u8 {
    (letter >> 1 ^ letter >> 2) & 3
}

const BASES: [u8; 256] = {
    let codes = b"-ACMGRSVTWYHKDBN";
    let mut bases = [0; 256];
    let mut set = 1;
    while set < codes.len() {
        bases[codes[set] as usize] = set as u8;
        bases[codes[set].to_ascii_lowercase() as usize] = set as u8;
        set += 1;
    }
    bases[b'U' as usize] = 8;
    bases[b'u' as usize] = 8;
    bases
};

/// A bit for each of A, C, G and T that an IUPAC letter stands for; none for any other byte.
#[inline(always)]
pub(crate) fn bases_of(letter: u8) -> u8 {
    BASES[usize::from(letter)]
}
