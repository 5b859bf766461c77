//! The maximal paths without a branch.
//!
//! A vertex is *plain* if one k-mer enters it and one leaves. Each k-mer that leaves any other
//! vertex starts a path, and the k-mers that no such path visits lie on isolated cycles.
//!
//! On both strands, a path can turn round at a palindrome and run back along its own reverse
//! complement. It is cut there, so that no unitig holds a k-mer twice: at a palindromic vertex
//! (odd k), or on both sides of a palindromic k-mer (even k).

use super::ids::Kmers;
use crate::{
    Graph, Range, Result,
    bits::{Cpu, cpu::on_cpu},
    graph::{owner, span},
    store::memory::{self, Grow},
};

/// One unitig, borrowed from its [`Unitigs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unitig<'a> {
    /// At least k capital letters. An isolated cycle ends with its first k - 1 again.
    pub sequence: &'a [u8],
    /// The id of the first k-mer.
    pub first_kmer: u64,
    /// The id of the last k-mer.
    pub last_kmer: u64,
}

/// The unitigs of a de Bruijn graph. Every k-mer is in exactly one; on both strands, it or its
/// reverse complement is.
///
/// ```
/// use wheeler::{Builder, Encoding};
///
/// let mut builder = Builder::de_bruijn(4, false)?;
/// builder.add(b"GATTACA")?;
/// let mut unitigs = builder.finish(Encoding::Auto)?.unitigs()?;
/// assert_eq!(unitigs.next_unitig()?.map(|unitig| unitig.sequence), Some(&b"GATTACA"[..]));
/// assert_eq!(unitigs.next_unitig()?, None);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Debug)]
pub struct Unitigs {
    graph: Graph,
    walk: Walk,
}

#[derive(Debug, Default)]
struct Walk {
    /// A bit per in-edge.
    visited: Vec<u64>,
    /// The next in-edge whose target may start paths, and the positions of the last one's unused labels.
    scanned: u64,
    starts: Range,
    /// The next in-edge to start a cycle from.
    in_edge: u64,
    /// The current path, and the first of its k-mers that is in no unitig yet.
    letters: Vec<u8>,
    given: usize,
    is_cycle: bool,
}

impl Graph {
    /// The unitigs of a de Bruijn graph. Takes one bit of memory per edge.
    pub fn unitigs(&self) -> Result<Unitigs> {
        self.kmers()?;
        let visited = memory::filled(0, self.edge_count().div_ceil(64) as usize)?;
        Ok(Unitigs { graph: self.clone(), walk: Walk { visited, ..Walk::default() } })
    }
}

fn complement(letter: u8) -> u8 {
    match letter {
        b'A' => b'T',
        b'C' => b'G',
        b'G' => b'C',
        _ => b'A',
    }
}

fn reverse_complement(letters: &[u8]) -> impl ExactSizeIterator<Item = u8> {
    letters.iter().rev().map(|&letter| complement(letter))
}

impl Kmers<'_> {
    /// The positions of the labels that follow `in_edge`, and whether they and it are the only
    /// edges of the vertex between.
    #[inline(always)]
    fn way_on(self, cpu: impl Cpu, in_edge: u64) -> (Range, bool) {
        let (graph, edges) = (self.graph, self.is_kmer.len());
        let vertex = owner(&graph.in_degrees, cpu, in_edge);
        let merges = |other: u64| other < edges && owner(&graph.in_degrees, cpu, other) == vertex;
        let outs = span(&graph.out_degrees, cpu, vertex);
        let is_plain = outs.len() == 1 && !merges(in_edge.wrapping_sub(1)) && !merges(in_edge + 1);
        (outs.within(outs.start.saturating_add(4)), is_plain)
    }

    /// Whether a path must be cut before its k-mer number `index`.
    fn cuts_before(self, letters: &[u8], index: usize) -> bool {
        let is_palindrome =
            |window: Option<&[u8]>| window.is_some_and(|w| reverse_complement(w).eq(w.iter().copied()));
        let window = |start: usize, len: usize| letters.get(start..start + len);
        self.both_strands
            && match self.k % 2 {
                1 => is_palindrome(window(index, self.k - 1)),
                _ => {
                    is_palindrome(window(index, self.k))
                        || index > 0 && is_palindrome(window(index - 1, self.k))
                }
            }
    }
}

impl Walk {
    /// Marks `in_edge`, and says whether it was unmarked.
    #[inline(always)]
    fn visit(&mut self, in_edge: u64) -> bool {
        let (word, bit) = (in_edge as usize / 64, 1 << (in_edge % 64));
        self.visited.get_mut(word).is_some_and(|word| std::mem::replace(word, *word | bit) & bit == 0)
    }

    /// The first in-edge of the next path, or failing that of the next cycle.
    #[inline(always)]
    fn next_start(&mut self, cpu: impl Cpu, kmers: Kmers) -> Option<u64> {
        let graph = kmers.graph;
        loop {
            let in_edge = if !self.starts.is_empty() {
                self.starts.start += 1;
                graph.cross(self.starts.start - 1).1
            } else if self.scanned < kmers.is_kmer.len() {
                let (positions, is_plain) = kmers.way_on(cpu, self.scanned);
                if !is_plain || kmers.id(cpu, self.scanned).is_none() {
                    self.starts = positions;
                }
                self.scanned += 1;
                continue;
            } else if self.in_edge < kmers.is_kmer.len() {
                (self.is_cycle, self.in_edge) = (true, self.in_edge + 1);
                self.in_edge - 1
            } else {
                return None;
            };
            if self.visit(in_edge) && kmers.id(cpu, in_edge).is_some() {
                return Some(in_edge);
            }
        }
    }

    /// Spells the next path or cycle. False if there is none.
    fn next_path(&mut self, kmers: Kmers) -> Result<bool> {
        let (graph, walk) = (kmers.graph, &mut *self);
        on_cpu!(|cpu| {
            let Some(mut in_edge) = walk.next_start(cpu, kmers) else { return Ok(false) };
            walk.given = 0;
            walk.letters.resize(kmers.k, 0);
            kmers.spell(in_edge, &mut walk.letters);
            while let (positions, true) = kmers.way_on(cpu, in_edge) {
                let label;
                (label, in_edge) = graph.cross(positions.start);
                if !walk.visit(in_edge) {
                    break;
                }
                walk.letters.try_push(label as u8)?;
            }
            Ok(true)
        })
    }

    fn kmer_count(&self, k: usize) -> usize {
        (self.letters.len() + 1).saturating_sub(k)
    }

    /// Starts a cycle at a cut, if it has one. If not, and its reverse complement, which is then
    /// another cycle, has been given, drops it.
    fn settle_cycle(&mut self, graph: &Graph, kmers: Kmers) -> Result<()> {
        let (k, count) = (kmers.k, self.kmer_count(kmers.k));
        if let Some(cut) = (0..count).find(|&index| kmers.cuts_before(&self.letters, index)) {
            self.letters.make_room(cut)?;
            self.letters.extend_from_within(k - 1..k - 1 + cut);
            self.letters.drain(..cut);
            self.is_cycle = false;
            return Ok(());
        }
        let opposite = memory::collect(reverse_complement(&self.letters[..k]))?;
        let in_edge = kmers.in_edge(id_of(graph, &opposite)?)?;
        if self.visited[in_edge as usize / 64] >> (in_edge % 64) & 1 == 1 {
            self.given = count;
        }
        Ok(())
    }
}

fn id_of(graph: &Graph, kmer: &[u8]) -> Result<u64> {
    let mut id = [0];
    graph.lookup_kmers(kmer, &mut id).map(|()| id[0])
}

impl Unitigs {
    /// The next unitig, or `None` at the end.
    pub fn next_unitig(&mut self) -> Result<Option<Unitig<'_>>> {
        let (graph, walk) = (&self.graph, &mut self.walk);
        let kmers = graph.kmers()?;
        let k = kmers.k;
        let piece = loop {
            let (start, count) = (walk.given, walk.kmer_count(k));
            if start == count {
                if !walk.next_path(kmers)? {
                    return Ok(None);
                }
                if walk.is_cycle && kmers.both_strands {
                    walk.settle_cycle(graph, kmers)?;
                }
                continue;
            }
            walk.given =
                (start + 1..count).find(|&index| kmers.cuts_before(&walk.letters, index)).unwrap_or(count);
            let piece = start..walk.given + k - 1;
            let letters = &walk.letters[piece.clone()];
            if !kmers.both_strands || walk.is_cycle || letters.iter().copied().le(reverse_complement(letters))
            {
                break piece;
            }
        };
        let sequence = &walk.letters[piece];
        let (first_kmer, last_kmer) =
            (id_of(graph, &sequence[..k])?, id_of(graph, &sequence[sequence.len() - k..])?);
        Ok(Some(Unitig { sequence, first_kmer, last_kmer }))
    }
}
